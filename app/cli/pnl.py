import argparse
import sys

import pandas as pd

from analytics.risk import BookPnl, explain_pnl, running_pnl
from analytics.risk.attribution import PARTS
from app.cli.books import (
    add_book_options,
    in_whole_units,
    load_book,
    refuse_rates,
    require_rates,
    tell_left_out,
    valuing,
)
from app.cli.loading import tell_inputs
from app.cli.output import tell, tell_notes, write

SUMMARY = "Explain the profit and loss of a BOOK between two days: time, rates, spreads, quanto and FX."
EXAMPLE = "quanto-basis pnl book.csv quotes.csv --fx fx.csv --from 2026-12-17 --to 2026-12-22"

_SHOWN = ("pnl", *PARTS)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--from", dest="start", metavar="DATE", help="default: the day of quotes before --to")
    parser.add_argument("--to", dest="end", metavar="DATE", help="default: the last day of the quotes")
    parser.add_argument(
        "--show",
        choices=("trades", "totals", "running"),
        default="trades",
        metavar="TABLE",
        help="trades (default); totals (by name); running (the total day by day, from the first day unless --from; "
        "behind counts the trades of names that cannot be valued that day, and missed those that could not at first)",
    )
    add_book_options(parser)


def run(args: argparse.Namespace) -> None:
    loaded = load_book(args)
    options, frame = valuing(loaded, args), None
    if loaded.is_workspace and not (args.start or args.end):
        args.start, args.end = loaded.settings.get("risk.from") or None, loaded.date
    if args.show == "running":
        frame = running_pnl(loaded.data, args.start, args.end, **options)
    found = explain_pnl(loaded.data, args.start if frame is None else frame["date"][0], args.end, **options)
    refuse_rates(found.refused_rates)
    for day, currencies in found.lacking_rates.items():
        require_rates(currencies, found.base, day)
    tell_inputs(found.notes, found.inputs)
    tell_notes(found.warnings)
    tell_left_out(found.left_out, args)
    if frame is None:
        frame = _totals(found) if args.show == "totals" else found.to_frame()
    if (args.format or ("table" if sys.stdout.isatty() else "csv")) == "table":
        frame = in_whole_units(frame.drop(columns=["cash_start", "cash_end", "coupons"], errors="ignore"), _SHOWN)
    write(frame, args)
    label = "Simulated data. " if found.is_simulated else ""
    tell([f"{label}Amounts are in {found.base}." if args.show == "running" else f"{label}{found.headline}"])


def _totals(found: BookPnl) -> pd.DataFrame:
    names, is_whole = found.by_name(), not found.incomplete
    whole = {
        "entity": "TOTAL",
        "trades": names["trades"][names["complete"]].sum(),
        **found.totals,
        "complete": is_whole,
    }
    return pd.DataFrame(
        [*names.to_dict("records"), whole | {"status": "ok" if is_whole else "Of the whole names only."}]
    )
