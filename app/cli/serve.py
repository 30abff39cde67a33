import argparse
import errno
import os
import socket
import sys
import threading
import webbrowser

from analytics.errors import InputError
from app.server.settings import ENVIRONMENT_PREFIX, MAKE_A_TOKEN, Settings, is_loopback

SUMMARY = "Serve the dashboard."
EXAMPLE = "quanto-basis serve --port 8060 --no-browser"

_SHARED = {
    "--token": ("TOKEN", "the access token that users must give; as a variable it stays out of the process list"),
    "--allowed-hosts": ("NAMES", "names that the server answers to besides localhost, separated by commas"),
    "--url-prefix": ("PATH", "the path under which a reverse proxy shows the dashboard, such as /quanto/"),
    "--redis-url": ("URL", "keep files in this Redis, and run long jobs on Celery workers"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=int, default=8050, help="default: 8050; 0 takes any free port")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    shared = parser.add_argument_group(
        "a shared server", "Each can also be a variable: --url-prefix is QUANTO_BASIS_URL_PREFIX."
    )
    for flag, (metavar, text) in _SHARED.items():
        shared.add_argument(flag, metavar=metavar, help=text)
    shared.add_argument(
        "--proxy-signs-in", action="store_const", const="true", help="a proxy in front signs users in: need no token"
    )


def run(args: argparse.Namespace) -> None:
    family, address = _resolve(args.host, args.port)
    settings = _settings(args, is_loopback(address))
    with _listen(family, address, args.port) as listener:
        import waitress

        from analytics.readers import MOST_BYTES
        from app.server.application import create_application

        server = waitress.create_server(
            create_application(settings),
            sockets=[listener],
            threads=8,
            connection_limit=400,
            max_request_body_size=2 * MOST_BYTES,  # above the application's own limit, whose message is clearer
            clear_untrusted_proxy_headers=False,  # their presence tells the application that it is being shared
            ident="quanto-basis",
        )
        url = _url(args.host, address, listener.getsockname()[1]) + settings.url_prefix
        print(f"The dashboard is at {url} (Ctrl+C stops it)", file=sys.stderr, flush=True)
        if not args.no_browser and _has_screen():
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        server.run()


def _settings(args: argparse.Namespace, on_loopback: bool) -> Settings:
    names = [flag.removeprefix("--").replace("-", "_") for flag in (*_SHARED, "--proxy-signs-in")]
    flags = {ENVIRONMENT_PREFIX + name.upper(): value for name in names if (value := getattr(args, name)) is not None}
    settings = Settings.from_environment({**os.environ, **flags}, on_loopback)
    if not (on_loopback or settings.token or settings.proxy_signs_in):
        raise InputError(
            f"On {args.host} other machines can reach the dashboard, so it needs an access token: set "
            f"QUANTO_BASIS_TOKEN, or pass --proxy-signs-in if a proxy in front signs users in. "
            f"Make a token with: {MAKE_A_TOKEN}"
        )
    return settings


def _resolve(host: str, port: int) -> tuple[socket.AddressFamily, str]:
    """The host's address, IPv4 if it has one."""
    if not 0 <= port <= 65535:
        raise InputError(f"--port is {port}; it must be from 0 to 65535.")
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise InputError(f"--host {host!r} is not a known name or address.") from error
    return min((family, str(address[0])) for family, _, _, _, address in found)


def _listen(family: socket.AddressFamily, address: str, port: int) -> socket.socket:
    # Bound here, not by waitress, whose way of binding lets two servers take one port on Windows.
    try:
        return socket.create_server((address, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            cause = f"Port {port} is in use, perhaps by a dashboard that is already running."
            raise InputError(f"{cause} Stop that, or choose another: --port {port % 65535 + 1}.") from error
        raise InputError(f"Cannot listen on {address}, port {port}: {error.strerror}.") from error


def _url(host: str, address: str, port: int) -> str:
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address if is_loopback(address) else host.strip("[]"))
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"


def _has_screen() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
