"""The command line. Each command is a module here with `SUMMARY`, `EXAMPLE`, `configure(parser)` and `run(args)`."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

_COMMANDS = ("serve", "read", "price", "calibrate", "history", "risk", "report")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Bad input gives one message and exit status 2."""
    # The matrices are small: more threads only get in each other's way. This must precede NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="replace")

    from analytics.errors import InputError
    from app.cli.reading_options import explain

    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or (arguments[0].startswith("--") and arguments[0] not in ("--help", "--version")):
        arguments.insert(0, "serve")
    args = _parser(arguments[0]).parse_args(arguments)
    try:
        args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(f"quanto-basis: {explain(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser(command: str) -> argparse.ArgumentParser:
    from analytics import __version__

    parser = argparse.ArgumentParser(
        prog="quanto-basis",
        description="The basis between CDS on one name in two currencies. With no command, it serves the dashboard.",
        epilog="example: quanto-basis calibrate quotes.csv",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in [command] if command in _COMMANDS else _COMMANDS:
        module = importlib.import_module(f"app.cli.{name}")
        own = commands.add_parser(
            name,
            help=module.SUMMARY,
            description=module.SUMMARY,
            epilog=f"example:\n  {module.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.configure(own)
        own.set_defaults(run=module.run)
    return parser
