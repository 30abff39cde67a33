"""The command line. Each command is a module here with `SUMMARY`, `EXAMPLE`, `configure(parser)` and `run(args)`."""

import argparse
import codecs
import glob
import importlib
import io
import os
import sys
from collections.abc import Sequence

_COMMANDS = (
    "serve",
    "read",
    "price",
    "calibrate",
    "monitor",
    "redenomination",
    "history",
    "trade",
    "risk",
    "pnl",
    "report",
)
_SPELLINGS = {"γ": "gamma", "ρ": "rho", "σ": "sigma_", "λ": "lambda", "θ": "theta", "κ": "kappa", "−": "-", "±": "+/-"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Bad input gives one message and exit status 2."""
    # The matrices are small: more threads only get in each other's way. This must precede NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal keeps its own encoding, and is given what that lacks in plain letters.
            codecs.register_error("spelt-out", _spelt_out)
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="spelt-out")

    from analytics.errors import InputError
    from app.cli.reading_options import explain

    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or (arguments[0].startswith("--") and arguments[0] not in ("--help", "--version")):
        arguments.insert(0, "serve")
    args = _parser(arguments[0]).parse_args(arguments)
    _expand_patterns(args)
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


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(_SPELLINGS.get(each, "?") for each in error.object[error.start : error.end]), error.end


def _expand_patterns(args: argparse.Namespace) -> None:
    """Windows leaves `*.csv` to the program. Where one file is due, further matches join the command's other files."""
    further = []
    for name in ("book", "fx", "rates"):
        if pattern := getattr(args, name, None):
            first, *others = _matches(pattern)
            setattr(args, name, first)
            further += others
    for name in ("files", "quotes"):
        if isinstance(patterns := getattr(args, name, None), list):
            setattr(args, name, [*further, *(path for pattern in patterns for path in _matches(pattern))])


def _matches(pattern: str) -> list[str]:
    """A pattern that matches nothing stays, to be reported as missing."""
    if os.path.exists(pattern):
        return [pattern]
    return sorted(glob.glob(pattern)) or [pattern]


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
