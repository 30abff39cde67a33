import argparse

import pandas as pd

from analytics.errors import InputError
from analytics.origins import joined
from analytics.redenomination.split import names_with_both_clauses, split_redenomination
from app.cli.loading import load, tell_inputs
from app.cli.options import add_model_options
from app.cli.output import add_format, is_table, rounded, tell, write
from app.cli.reading_options import add_reading_options, explain

SUMMARY = "Tell default from redenomination, for names quoted under both the 2003 and the 2014 terms."
EXAMPLE = "quanto-basis redenomination quotes.csv --entity Italy --show tenors"

_FOR_READING = ("date", "entity", "tenor", "isda", "quanto_basis_2003", "probability", "status")
_JUMPS = ("gamma_default", "gamma_default_se", "gamma_redenomination", "gamma_redenomination_se")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="+", metavar="QUOTES")
    parser.add_argument(
        "--show",
        choices=("days", "tenors"),
        default="days",
        help="each day at one tenor, with the jumps at default and at redenomination (default); or every tenor",
    )
    parser.add_argument("--at", default="5Y", metavar="TENOR", help="that one tenor, or the nearest; default: 5Y")
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    if args.clause:
        raise InputError("--clause keeps one clause, and this needs both. To label a file, use --for FILE clause=CR14.")
    loaded = load(args, args.quotes)
    loaded.tell_idle("market")
    names = [loaded.name] if args.entity and loaded.name else names_with_both_clauses(loaded.data)
    if not names:
        raise InputError(
            "No name is quoted under both the 2003 and the 2014 terms, such as CR and CR14, in one currency on one "
            "day. Give the quotes a clause column, or label each file: --for FILE clause=CR14."
        )
    found = []
    for name in names:
        try:
            found.append(split_redenomination(loaded.data, name, assumptions=loaded.assumptions))
        except InputError as error:
            if name == names[-1] and not found:
                raise
            tell([f"{name} is left out. {explain(error)}"], "warning")
    tell_inputs((note for each in found for note in each.notes), joined(each.inputs for each in found))
    tables = [each.by_tenor() if args.show == "tenors" else each.to_frame(args.at) for each in found]
    frame = pd.concat(
        table.assign(name_is_covered=each.is_covered) for each, table in zip(found, tables, strict=True)
    ).sort_values("date", kind="stable")
    if is_table(args) and len(frame) == 1 and args.show == "days":
        print(found[0].describe(args.at))
    else:
        write(_for_reading(frame) if is_table(args) else frame, args)


def _for_reading(frame: pd.DataFrame) -> pd.DataFrame:
    """What fits a terminal: the liquid currency's figures where it has any. --format csv has every column."""
    other = "_contract" if frame["isda_basis_liquid_bp"].notna().all() else "no other"
    shown = [
        name for name in frame if (str(name).startswith(_FOR_READING) or name in _JUMPS) and other not in str(name)
    ]
    frame = frame[shown].dropna(axis="columns", how="all")
    return rounded(frame, 4)
