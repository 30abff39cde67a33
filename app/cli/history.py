import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import pandas as pd

from analytics.errors import InputError
from analytics.history import History, fit_history
from analytics.history.dropping import Drop
from analytics.history.series import FREQUENCIES
from analytics.history.view import RHO_SOURCES, View
from analytics.history.volatility import SOURCES, Source
from analytics.inputs.assumptions import Assumptions, Typed, parse_key
from app.cli.loading import Loaded, load, tell_inputs
from app.cli.options import add_fit_options, add_model_options
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options

SUMMARY = "Fit gamma and rho for every day, and set the implied correlation against the historical one."
EXAMPLE = "quanto-basis history quotes.csv --fx eurusd.csv --window 60 --pool 20"

_MOST_ENTITIES_NOTED = 6


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="+", metavar="QUOTES")
    parser.add_argument("--fx", metavar="FILE", help="a series of exchange rates, quoted either way round")
    parser.add_argument(
        "--show",
        choices=("days", "screen", "evidence", "rules", "quality", "flagged"),
        default="days",
        help="each day (default); each entity's latest day; the tests for a jump; the rules of thumb; "
        "the data's flaws; the spikes and stale stretches that --drop takes",
    )
    parser.add_argument("--start", metavar="DATE", help="leave out the days before this one")
    parser.add_argument("--end", metavar="DATE", help="leave out the days after this one")
    parser.add_argument(
        "--drop",
        action="append",
        default=[],
        metavar="DAYS",
        help="drop 2012-03-05, 2012-03-05..2012-03-20, spikes or stale; Italy:stale for one name; may be repeated",
    )
    add = parser.add_argument_group("historical correlation").add_argument
    add("--window", type=int, metavar="N", help=f"how many returns; default: {View.window}")
    add("--returns", choices=FREQUENCIES, help=f"default: {View.returns}")
    add("--correlation-tenor", metavar="TENOR", help="default: 1Y, or the shortest quoted if longer")
    add("--fx-shift", type=int, choices=(-1, 0, 1), help="move the exchange rates this many days later")
    add = parser.add_argument_group("rho and the volatilities").add_argument
    add("--pool", type=int, metavar="DAYS", help="fit one rho to this many trailing business days")
    add("--rho-from", choices=RHO_SOURCES, help="where rho is held on a day with one tenor")
    for name, choices in SOURCES.items():
        option = ", or option_vol" if "option" in choices else ""
        add(f"--{name.replace('_', '-')}-from", choices=choices, help=f"auto: --set or a column{option}")
    add_fit_options(parser)
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    loaded = load(args, args.quotes, extra=("option_vol",))
    loaded.tell_idle("parameter" if loaded.fit.get("method") == "paper" else "market")
    if args.rho_from == "historical" and "rho" in loaded.assumptions.of_name(""):
        raise InputError("--set rho and --rho-from historical both say where to hold rho. Give one.")
    view, saved = _view(args, loaded), loaded.settings
    has_typed_flag = any(parse_key(text.partition("=")[0].strip())[1] == "rho" for text in args.set)
    if view.rho_from == "historical" and not args.rho_from and (has_typed_flag or loaded.data.fx.empty):
        view = replace(view, rho_from="typed")
    at_historical, assumptions = view.rho_from == "historical", loaded.assumptions
    if at_historical and loaded.is_workspace and not has_typed_flag:
        assumptions = _without_one_tenor_rho(loaded)
    history = fit_history(
        loaded.data,
        loaded.name if args.entity else None,
        assumptions=assumptions,
        sigma_y_from=args.sigma_y_from or cast(Source, saved.get("history.sigma_y", "auto")),
        sigma_z_from=args.sigma_z_from or cast(Source, saved.get("history.sigma_z", "auto")),
        profile=view.pool > 1 or at_historical or args.show == "evidence",
        progress=_progress_line(),
        **loaded.curves,
        **loaded.fit,
    ).view(**vars(view))
    tell_inputs(history.notes, [each for each in history.inputs if not (at_historical and each.name == "rho")])
    if args.show != "quality":
        _tell_quality(history)
    write(_table(history, args.show), args)


def _view(args: argparse.Namespace, loaded: Loaded) -> View:
    """An option comes first, and then what a workspace had on its History page."""
    options = vars(args) | {"tenor": args.correlation_tenor}
    chosen: dict[str, Any] = {}
    for name in ("window", "tenor", "returns", "pool", "rho_from", "fx_shift", "start", "end"):
        value = loaded.settings.get(f"history.{name}") if options[name] is None else options[name]
        if value is not None:
            chosen[name] = int(value) if name in ("window", "pool", "fx_shift") else value
    data = loaded.data
    saved = [Drop.parse(text) for text in str(loaded.settings.get("history.drop", "")).split(";") if text.strip()]
    # A workspace may keep choices for quotes that it no longer has.
    names = [[name for name in data.names if drop.is_for(name)] for drop in saved]
    drops = [
        str(drop)
        for drop, own in zip(saved, names, strict=True)
        if any(drop.kind or drop.between(data.days(name)).any() for name in own)
    ]
    return View(**chosen, drop=[*drops, *args.drop])


def _without_one_tenor_rho(loaded: Loaded) -> Assumptions:
    """As on the page, a name with one tenor takes the historical ρ whatever was typed for it."""
    counts = loaded.data.quotes.groupby("entity")["tenor_years"].nunique()

    def is_overruled(each: Typed) -> bool:
        name = loaded.data.find(each.owner.name)
        own = counts[[name]] if name else counts
        return each.parameter == "rho" and bool((own == 1).all())

    return replace(loaded.assumptions, typed=tuple(each for each in loaded.assumptions.typed if not is_overruled(each)))


def _table(history: History, show: str) -> pd.DataFrame:
    if show == "days":
        return history.to_frame()
    if show == "screen":
        return history.screen()
    if show == "flagged":
        return history.flagged()
    if show == "rules":
        return pd.concat(map(history.rules, history.entities))
    if show == "quality":
        rows = [{"entity": name, **vars(finding)} for name in history.entities for finding in history.quality(name)]
        return pd.DataFrame(rows, columns=["entity", "topic", "text", "serious"])
    evidence = [history.evidence(name) for name in history.entities]
    for found in evidence:
        tell([f"{found.entity}: {found.verdict}"], "verdict")
    return pd.concat(found.to_frame() for found in evidence)


def _tell_quality(history: History) -> None:
    for name in history.entities[:_MOST_ENTITIES_NOTED]:
        for finding in history.quality(name):
            tell([f"{name}: {finding.text}"], "warning" if finding.serious else "note")
    if (more := len(history.entities) - _MOST_ENTITIES_NOTED) > 0:
        tell([f"--show quality lists the same for the other {more} entities."])


def _progress_line() -> Callable[[int, int], None]:
    """On a terminal, one line that is redrawn and then wiped. In a log, a line every few seconds."""
    terminal, last = sys.stderr.isatty(), time.monotonic()

    def show(done: int, total: int) -> None:
        nonlocal last
        text = f"calibrating: {done:,} of {total:,} days"
        if terminal:
            print(f"\r{text if done < total else ' ' * len(text)}\r", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - last > 3:
            last = time.monotonic()
            print(text, file=sys.stderr, flush=True)

    return show
