"""The options that say how to read files, shared by every command that takes one."""

import argparse
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from analytics.errors import InputError
from analytics.readers import CHOICES, COLUMN_ROLES, KIND_NAMES, BadRows, Question, Reading, ReadOptions, Recipe, read
from analytics.readers.options import COLUMN_OPTIONS
from app.cli.output import tell

# Each field of ReadOptions that takes one value, with its flag's placeholder and help.
_FLAGS = {
    "date": ("DATE", "choose this date from the files, or supply it"),
    "entity": ("NAME", "choose this entity from the files, or supply it"),
    "liquid": ("CCY", "the currency in which the hazard is fitted; default: USD, or the only one quoted"),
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
    "rate_type": (None, "for interest rates that do not say: swap is for deposit and swap rates"),
    "quanto_sign": (None, "how a quoted quanto spread is signed; default: as the two curves show"),
    "bad_rows": (None, "default: stop for a single run or a book, skip in a history"),
    "unit_doubt": (None, "for spreads such as 12 with no unit, which may be in percent; default: warn"),
    "header_row": ("N", "the first row of titles, counted from 1; 0 where there are none"),
    "cell_range": ("CELLS", "the cells to read, such as B3:F20, or B3:F to the last row"),
}
# Each field that takes pairs, with its flag, placeholder and help.
_PAIR_FLAGS = {
    "columns": (
        "column",
        "OLD=NEW",
        "read a column, by title or letter, under another title, or skip it: C=skip",
    ),
    "column_roles": ("column-role", "COLUMN=ROLE", f"what a column is, whatever its title: {', '.join(COLUMN_ROLES)}"),
    "column_units": ("column-unit", "COLUMN=UNIT", "its unit: bp, percent or decimal"),
    "column_currencies": ("column-currency", "COLUMN=CCY", "the currency of its quotes"),
    "column_tenors": ("column-tenor", "COLUMN=TENOR", "the tenor of its quotes"),
    "aliases": ("alias", "NAME=OTHER", "merge two names for one entity"),
}
# These speak of the quotes. A book, a rate curve or an FX series gets them only through --for.
_FOR_QUOTES = ("currency", "tenor", "sheet", "kind", "unit", "header_row", "cell_range", *COLUMN_OPTIONS.values())


def add_reading_options(parser: argparse.ArgumentParser, without: Sequence[str] = ()) -> None:
    """`without` are options whose flags the command uses for something else. They can still be given with --for."""
    parser.set_defaults(flagless=without, **dict.fromkeys(without))
    add = parser.add_argument_group("reading").add_argument
    for name, (metavar, text) in _FLAGS.items():
        if name not in without:
            add(_flag(name), metavar=metavar, choices=CHOICES.get(name), help=text)
    for name, (_, metavar, text) in _PAIR_FLAGS.items():
        add(_flag(name), dest=name, action="append", default=[], metavar=metavar, help=text)
    add(
        "--recipe",
        dest="recipes",
        action="append",
        default=[],
        metavar="FILE",
        help="choices saved by Review or by read --save-recipe; each file takes the first recipe that fits it",
    )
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
    given |= {name: tuple(_split(text, _flag(name)) for text in getattr(args, name)) for name in _PAIR_FLAGS}
    if kind not in (None, "quotes"):
        given |= dict.fromkeys(_FOR_QUOTES) | {"kind": kind}
    return _corrected(ReadOptions(**given), args)


def read_files(
    paths: Sequence[str], args: argparse.Namespace, kind: str | None = None, every_curve: bool = False
) -> Reading:
    """Read the files and print what the reader had to say. `kind` is the table that they must hold."""
    options = reading_options(args, kind)
    try:
        reading = read(paths, options, every_curve=every_curve, recipe=_recipes(paths, args))
    except Question as question:
        raise InputError(_advice(question, options, args, kind)) from None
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


def _advice(question: Question, options: ReadOptions, args: argparse.Namespace, kind: str | None) -> str:
    """The question with the flag that settles it, and that does not also change how another file is read."""
    option, has_others = question.option, len(_files_given(args)) > 1
    target = f"{question.file}[{question.sheet}]" if question.sheet else question.file
    alone = f"--for {shlex.quote(target)} {_flag(option)[2:]}=..."
    is_spent = option in args.flagless or (option != "columns" and getattr(options, option, None) is not None)
    is_for_quotes = kind not in (None, "quotes") and option in _FOR_QUOTES
    if question.file and (is_spent or is_for_quotes or (has_others and option == "columns")):
        return question.asking_for(alone)
    for_one = f" For this {'sheet' if question.sheet else 'file'} alone, give {alone}"
    return explain(question) + (for_one if question.file and (has_others or question.sheet) else "")


def _recipes(paths: Sequence[str], args: argparse.Namespace) -> list[Recipe]:
    """The recipes given, but for those that are for the command's other files, such as its book."""
    others = [file for file in _files_given(args) if file not in paths]
    recipes = map(Recipe.load, args.recipes)
    return [each for each in recipes if not any(map(each.fits, others)) or any(map(each.fits, paths))]


def _flag(option: str) -> str:
    return f"--{_PAIR_FLAGS[option][0] if option in _PAIR_FLAGS else option.replace('_', '-')}"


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
            if field := next((each for each in _PAIR_FLAGS if _flag(each) == f"--{name.lstrip('-')}"), None):
                earlier = options.corrections(key, sheet).get(field, getattr(options, field))
                options = options.correct(key, sheet, **{field: (*earlier, _split(value, name))})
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
