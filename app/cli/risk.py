import argparse
import sys
from collections.abc import Callable, Mapping
from types import MappingProxyType

import pandas as pd

from analytics.calibration.targets import USES
from analytics.errors import InputError
from analytics.risk import (
    BookRisk,
    book_risk,
    default_outcomes,
    model_values,
    net_protection,
    region_values,
    spread_fx_grid,
    value_ranges,
)
from analytics.risk.book import unread_note
from app.cli.options import Settings, add_model_options, market_options, settings
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options, read_files

SUMMARY = "Value a BOOK of CDS in both currencies and measure its risk, in the liquid currency at spot."
EXAMPLE = "quanto-basis risk book.csv quotes.csv --set spot=1.45 --show hedges"

_MOST_LISTED = 20
_HEADLINE = ("value", "cs01", "gamma01", "rho01", "recovery01", "fx_delta", "jump_to_default")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("book", metavar="BOOK", help="trade_id, entity, currency, side, notional, coupon_bp, maturity")
    parser.add_argument("quotes", nargs="+", metavar="QUOTES")
    parser.add_argument(
        "--show",
        choices=list(_TABLES),
        default="trades",
        metavar="TABLE",
        help="trades (default); totals; tenors (CS01 by tenor); fits; hedges; protection (against the exchange rate); "
        "grid (spread by FX); default (devaluation by recovery); range (of the value); region; models",
    )
    group = parser.add_argument_group("calibration")
    group.add_argument("--tenors", help="the tenors to fit gamma and rho to, such as 5,10; default: all")
    group.add_argument("--use", choices=USES, default="both", help="contract quotes, quoted quanto spreads, or both")
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    chosen = settings(args, extra=["spot"])
    quotes = read_files(args.quotes, args, "quotes").quotes
    chosen.note_idle("market")
    risk = risk_of(args.book, quotes, args, chosen)
    tell(_assumptions(risk, chosen))
    args.format = args.format or ("table" if sys.stdout.isatty() else "csv")
    if args.format == "table" and args.show in ("trades", "totals", "tenors"):
        write(_for_reading(risk, args.show), args)
    else:
        write(_TABLES[args.show](risk), args)
    if len(risk.trades):
        totals = ", ".join(f"{name} {risk.totals[name]:,.0f}" for name in _HEADLINE)
        tell([f"In total, in {risk.liquid}: {totals}."])
    tell([risk.totals_note] if risk.totals_note else [], "warning")


def risk_of(book_path: str, quotes: pd.DataFrame, args: argparse.Namespace, chosen: Settings) -> BookRisk:
    """The risk of a book file under the options, with its notes and left-out trades told.

    `chosen` is `settings(args, extra=["spot"])`.
    """
    reading = read_files([book_path], args, "book")
    risk = book_risk(
        reading.book,
        quotes,
        chosen.model,
        _spot(chosen, quotes),
        hold=chosen.typed,
        tenors=args.tenors or None,
        use=args.use,
        **market_options(args, chosen),
    )
    out = risk.left_out
    tell(risk.notes)
    tell([f"Only the quotes of {args.entity} are used, as --entity asks."] if args.entity and len(out) else [])
    tell(_some(list(risk.warnings), "warnings"), "warning")
    listed = [f"Trade {name} is left out. {why}" for name, why in zip(out["trade_id"], out["reason"], strict=True)]
    tell(_some(listed, "trades are left out"), "warning")
    tell(filter(None, [unread_note(reading)]), "warning")
    return risk


def _spot(chosen: Settings, quotes: pd.DataFrame) -> float:
    if "spot" in chosen.extra:
        return chosen.extra["spot"]
    if (
        "spot" in quotes
        and len(given := quotes.loc[quotes["date"] == quotes["date"].max(), "spot"].dropna().unique()) == 1
    ):
        return float(given[0])
    raise InputError(
        "A book needs the spot, the price of one contract unit in the liquid currency: --set spot=1.45 for EURUSD."
    )


def _assumptions(risk: BookRisk, chosen: Settings) -> list[str]:
    def told(name: str, value: float, error: float) -> str:
        return f"{name} = {value:.4g} " + ("(held)" if pd.isna(error) else f"± {error:.2g}")

    idle = chosen.typed | risk.marks.market.columns.keys()
    values = risk.model.values()
    notes = [
        f"{name} = {values[name]:g} is assumed." for name in ("sigma_y", "sigma_z") if name in values.keys() - idle
    ]
    names = ("gamma", "rho") if risk.model.has_jump() else ("rho",)
    fits = [
        f"{fit['entity']}: {', '.join(told(name, fit[name], fit[f'{name}_se']) for name in names)}."
        for fit in risk.fits.dropna(subset="rho").to_dict("records")
    ]
    return [f"One {risk.contract} is {risk.spot:g} {risk.liquid}.", *notes, *_some(fits, "fits: see --show fits")]


def _some(messages: list[str], what: str) -> list[str]:
    more = len(messages) - _MOST_LISTED
    return messages if more <= 1 else [*messages[:_MOST_LISTED], f"{more:,} more {what}."]


def _totals(risk: BookRisk) -> pd.DataFrame:
    whole = {"entity": "TOTAL", "trades": len(risk.trades), **risk.totals, "status": risk.totals_note or "ok"}
    return pd.DataFrame([*risk.subtotals().assign(status="").to_dict("records"), whole])


def _tenors(risk: BookRisk) -> pd.DataFrame:
    return risk.to_frame()[["trade_id", "entity", "currency", "cs01", *risk.tenor_columns, "status"]]


def _for_reading(risk: BookRisk, table: str) -> pd.DataFrame:
    """What fits a terminal: the main measures in whole units, with their total."""
    measures = ["cs01", *risk.tenor_columns] if table == "tenors" else ["value", "value_market", "cash", *_HEADLINE[1:]]
    if table == "totals":
        frame = _totals(risk)[["entity", "trades", *measures]]
    else:
        frame = risk.to_frame()[["trade_id", "currency", *measures, "status"]]
        total = {"trade_id": "TOTAL", "currency": "", **risk.totals, "status": risk.totals_note}
        frame = pd.concat([frame, pd.DataFrame([total], columns=frame.columns)])
    return frame.assign(**{name: [f"{x:z,.0f}" if pd.notna(x) else "" for x in frame[name]] for name in measures})


_TABLES: Mapping[str, Callable[[BookRisk], pd.DataFrame]] = MappingProxyType(
    {
        "trades": BookRisk.to_frame,
        "totals": _totals,
        "tenors": _tenors,
        "fits": lambda risk: risk.fits,
        "hedges": BookRisk.hedges,
        "protection": net_protection,
        "grid": lambda risk: spread_fx_grid(risk).to_frame(),
        "default": lambda risk: default_outcomes(risk).to_frame(),
        "range": value_ranges,
        "region": region_values,
        "models": model_values,
    }
)
