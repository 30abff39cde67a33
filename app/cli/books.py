"""What the commands on a book share: their arguments, and what they say of trades that are left out."""

import argparse
import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from analytics.calibration.targets import USES
from analytics.errors import InputError
from analytics.market.currencies import market_pair
from analytics.notes import Note, listing
from analytics.risk.batches import book_day, book_days
from app.cli.loading import Loaded, load
from app.cli.options import add_model_options
from app.cli.output import add_format, tell, tell_notes
from app.cli.reading_options import add_reading_options


def add_book_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", help="trade_id, entity, currency, side, notional, coupon_bp, maturity")
    parser.add_argument("quotes", nargs="*", metavar="QUOTES", help="not needed where BOOK holds them too")
    parser.add_argument("--fx", metavar="FILE", help="exchange rates; or type each, as --set USDJPY=155")
    parser.add_argument("--base", metavar="CCY", help="of all amounts; default: the liquid currency, or else USD")
    group = parser.add_argument_group("calibration")
    group.add_argument("--tenors", help="the tenors to fit gamma and rho to, such as 5,10; default: all")
    group.add_argument("--use", choices=USES, help="contract quotes, quoted quanto spreads, or both (default)")
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def load_book(args: argparse.Namespace) -> Loaded:
    loaded = load(args, args.quotes or [args.book], extra=["spot"], sliders=True)
    loaded.tell_idle("market")
    if loaded.is_workspace and not args.date and len(loaded.data.book):
        return replace(loaded, date=str(book_day(book_days(loaded.data), str(loaded.settings.get("date", "")))))
    return loaded


def valuing(loaded: Loaded, args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that `value_book` and `explain_pnl` share."""
    fit = {name: value for name, value in loaded.fit.items() if name != "method"}
    fit["clause"] = loaded.curves.get("clause")
    return {"assumptions": loaded.assumptions, "base": args.base or loaded.settings.get("risk.base") or None, **fit}


def refuse_rates(faults: Sequence[str]) -> None:
    if faults:
        raise InputError(" ".join(faults))


def require_rates(currencies: Sequence[str], base: str, day: dt.date, is_one_pair: bool = False) -> None:
    """A total without a whole currency is of no use to a script, and one option mends it."""
    if lacking := [market_pair(code, base) for code in currencies]:
        bare = ", or --set spot=... for the price of one contract unit" if is_one_pair else ""
        raise InputError(
            f"The book needs {listing(lacking)} on {day}. Give --fx FILE, or --set {lacking[0]}=...{bare}."
        )


def tell_left_out(left_out: pd.DataFrame, args: argparse.Namespace) -> None:
    if args.entity and len(left_out):
        tell([f"Only the quotes of {args.entity} are used, as --entity asks."])
    trades = zip(left_out["trade_id"], left_out["reason"], strict=True)
    tell_notes(Note(f"Trade {name} is left out. {why}", "left-out", "warning") for name, why in trades)


def in_whole_units(frame: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    return frame.assign(**{name: [f"{x:z,.0f}" if pd.notna(x) else "" for x in frame[name]] for name in names})
