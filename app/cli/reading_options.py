"""The options that say how to read files, shared by every command that takes one."""

import argparse
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from analytics.readers import CHOICES, KIND_NAMES, BadRows, Question, Reading, ReadOptions, read
from app.cli.output import tell

# Each field of ReadOptions that takes one value, with its flag's placeholder and help.
_FLAGS = {
    "date": ("DATE", "choose this date from the files, or supply it"),
    "entity": ("NAME", "choose this entity from the files, or supply it"),
    "liquid": ("CCY", "the currency in which the hazard is fitted; default: USD"),
    "contract": ("CCY", "the other currency; default: the file's, or EUR"),
    "currency": ("CCY", "the currency of quotes that name none, or the one to choose"),
    "tenor": ("TENOR", "the tenor of quotes that name none, or the one to choose"),
    "seniority": ("TIER", "senior (default) or sub, where a file has both"),
    "clause": ("CLAUSE", "such as CR14, where a curve is quoted under several"),
    "sheet": ("SHEET", "read only the sheet with this name or number"),
    "kind": (None, "what a file holds, where its titles do not say"),
    "unit": (None, "the unit of quotes that state none"),
    "date_order": (None, "for dates such as 04/05/2011"),
    "decimal": (None, "the decimal mark, for numbers such as 1,234"),
    "encoding": ("NAME", "for text that is neither Unicode nor Western European"),
    "pair": ("PAIR", "for an exchange rate that names none: EURUSD is USD per EUR"),
    "quote_type": (None, "default: par"),
    "coupon_bp": ("BP", "the running coupon of upfronts, conventional spreads or trades that give none"),
    "quanto_sign": (None, "how a quoted quanto spread is signed; default: as the two curves show"),
    "bad_rows": (None, "default: stop for a single run or a book, skip in a history"),
}
_PAIR_FLAGS = {"columns": "--column", "aliases": "--alias"}
# These speak of the quotes. A book, a rate curve or an FX series gets them only through --for.
_FOR_QUOTES = ("currency", "tenor", "sheet", "kind", "unit")


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    for name, (metavar, text) in _FLAGS.items():
        add(_flag(name), metavar=metavar, choices=CHOICES.get(name), help=text)
    for name, metavar, text in (
        ("columns", "OLD=NEW", "read the column with this title or letter under another title, or skip it: C=skip"),
        ("aliases", "NAME=OTHER", "merge two names for one entity"),
    ):
        add(_PAIR_FLAGS[name], dest=name, action="append", default=[], metavar=metavar, help=text)
    add(
        "--for",
        dest="corrections",
        action="append",
        nargs=2,
        default=[],
        metavar=("FILE", "OPTION=VALUE"),
        help="an option for one file, or for FILE[SHEET], which overrules what it says: --for eur.csv unit=percent",
    )


def reading_options(args: argparse.Namespace, kind: str | None = None) -> ReadOptions:
    """The flags as options for files that hold this `kind` of table."""
    given: dict[str, Any] = {name: getattr(args, name) for name in _FLAGS}
    if kind not in (None, "quotes"):
        given |= dict.fromkeys(_FOR_QUOTES) | {"kind": kind}
    pairs = {name: tuple(_split(text, flag) for text in getattr(args, name)) for name, flag in _PAIR_FLAGS.items()}
    return _corrected(ReadOptions(**given, columns=pairs["columns"], aliases=pairs["aliases"]), args)


def read_files(paths: Sequence[str], args: argparse.Namespace, kind: str | None = None) -> Reading:
    """Read the files and print what the reader had to say. `kind` is the table that they must hold."""
    options = reading_options(args, kind)
    try:
        reading = read(paths, options)
    except Question as question:
        is_per_file = kind not in (None, "quotes") and question.option in _FOR_QUOTES
        if is_per_file or (len(paths) > 1 and getattr(options, question.option, None)):
            flag = f"--for {shlex.quote(question.file)} {question.option.replace('_', '-')}=..."
            raise InputError(question.asking_for(flag)) from None
        raise
    tell(reading.notes)
    tell(reading.warnings, "warning")
    if kind and getattr(reading, kind).empty:
        held = " and ".join(dict.fromkeys(KIND_NAMES[each.kind] for each in reading.understood))
        raise InputError(f"There are no {KIND_NAMES[kind]} in {', '.join(paths)}, only {held}.")
    return reading


def explain(error: InputError) -> str:
    """The message, naming the flag that would settle an open question."""
    if isinstance(error, Question):
        return error.asking_for(_flag(error.option))
    return f"{error} Mend the file, or give --bad-rows skip." if isinstance(error, BadRows) else str(error)


def _flag(option: str) -> str:
    return _PAIR_FLAGS.get(option, f"--{option.replace('_', '-')}")


def _split(text: str, flag: str) -> tuple[str, str]:
    left, _, right = text.rpartition("=")
    if not left.strip() or not right.strip():
        raise InputError(f"{flag} takes two things joined by =, not '{text}'.")
    return left, right


def _corrected(options: ReadOptions, args: argparse.Namespace) -> ReadOptions:
    for target, setting in args.corrections:
        path, _, sheet = target[:-1].rpartition("[") if target.endswith("]") else (target, "", "")
        files = _files_given(args)
        if not (matches := [file for file in files if path in (file, Path(file).name) or Path(path) == Path(file)]):
            raise InputError(f"--for names {path}, which is not one of the files given.")
        name, _, value = setting.partition("=")
        if not value:
            raise InputError(f"--for takes a file and OPTION=VALUE, such as unit=percent, not '{setting}'.")
        for key in {known_as(file, files) for file in matches}:
            if name == "column":
                columns = (*options.corrections(key, sheet).get("columns", options.columns), _split(value, "column"))
                options = options.correct(key, sheet, columns=columns)
            else:
                options = options.correct(key, sheet, **{name.lstrip("-").replace("-", "_"): value})
    return options


def _files_given(args: argparse.Namespace) -> list[str]:
    values = (getattr(args, name, None) for name in ("files", "quotes", "book", "fx", "rates"))
    return [file for value in values if value for file in ([value] if isinstance(value, str) else value)]


def known_as(file: str, files: list[str]) -> str:
    """The reader knows a file by its last part, or by its whole path where two share that."""
    is_shared = len({Path(other) for other in files if Path(other).name == Path(file).name}) > 1
    return str(Path(file)) if is_shared else Path(file).name
