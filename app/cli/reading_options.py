"""The options that say how to read files, shared by every command that takes one."""

import argparse
from collections.abc import Sequence

from analytics.errors import InputError
from analytics.readers import Question, Reading, ReadOptions, read
from app.cli.output import tell


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument("--date", help="choose this date from the file, or supply it")
    group.add_argument("--entity", help="choose this entity from the file, or supply it")
    group.add_argument("--liquid", metavar="CCY", help="the currency in which the hazard is fitted; default: USD")
    group.add_argument("--contract", metavar="CCY", help="the other currency; default: the file's, or EUR")


def read_files(paths: Sequence[str], args: argparse.Namespace, kind: str | None = None) -> Reading:
    """Read the files and print what the reader had to say. `kind` is the table that they must hold."""
    chosen = {"date": args.date, "entity": args.entity} if kind in (None, "quotes") else {}
    reading = read(paths, ReadOptions(liquid=args.liquid, contract=args.contract, **chosen))
    tell(reading.notes)
    tell(reading.warnings, "warning")
    if kind and getattr(reading, kind).empty:
        raise InputError(f"There are no {kind} in {', '.join(paths)}.")
    return reading


def explain(error: InputError) -> str:
    """The message, naming the flag that would settle an open question."""
    return error.asking_for(f"--{error.option.replace('_', '-')}") if isinstance(error, Question) else str(error)
