import argparse

SUMMARY = "Serve the dashboard."
EXAMPLE = "quanto-basis serve --port 8060 --no-browser"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
    parser.add_argument("--port", type=int, default=8050, help="default: 8050")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(args: argparse.Namespace) -> None:
    import waitress

    from app.dashboard import create_dashboard
    from app.server.services import local_services

    waitress.serve(create_dashboard(local_services()).server, host=args.host, port=args.port)
