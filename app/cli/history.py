import argparse
import sys
import time
from collections.abc import Callable

import pandas as pd

from analytics.errors import InputError
from analytics.history import History, calibrate_history
from analytics.history.series import FREQUENCIES
from analytics.history.view import RHO_SOURCES, View
from analytics.history.volatility import SOURCES
from analytics.market.tenors import parse_tenor
from app.cli.options import add_fit_options, add_model_options, market_options, settings
from app.cli.output import add_format, tell, write
from app.cli.reading_options import add_reading_options, read_files

SUMMARY = "Fit gamma and rho for every day, and set the implied correlation against the historical one."
EXAMPLE = "quanto-basis history quotes.csv --fx eurusd.csv --window 60 --pool 20"

_MOST_ENTITIES_NOTED = 6


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="+", metavar="QUOTES")
    parser.add_argument("--fx", metavar="FILE", help="a series of exchange rates, quoted either way round")
    parser.add_argument(
        "--show",
        choices=("days", "screen", "evidence", "rules", "quality"),
        default="days",
        help="each day (default); each entity's latest day; the tests for a jump; the rules of thumb; the data's flaws",
    )
    parser.add_argument("--start", metavar="DATE", help="leave out the days before this one")
    parser.add_argument("--end", metavar="DATE", help="leave out the days after this one")
    add = parser.add_argument_group("historical correlation").add_argument
    add("--window", type=int, default=View.window, metavar="N", help="how many returns; default: %(default)s")
    add("--returns", choices=FREQUENCIES, default=View.returns, help="default: %(default)s")
    add("--correlation-tenor", default="1Y", metavar="TENOR", help="default: 1Y, the model's spread if unquoted")
    add("--fx-shift", type=int, choices=(-1, 0, 1), default=0, help="move the exchange rates this many days later")
    add = parser.add_argument_group("rho and the volatilities").add_argument
    add("--pool", type=int, default=0, metavar="DAYS", help="fit one rho to this many trailing business days")
    add("--rho-from", choices=RHO_SOURCES, default=View.rho_from, help="where rho is held on a day with one tenor")
    for name, choices in SOURCES.items():
        option = ", or option_vol" if "option" in choices else ""
        add(
            f"--{name.replace('_', '-')}-from", choices=choices, default="auto", help=f"auto: --set or a column{option}"
        )
    add_fit_options(parser)
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    chosen = settings(args, extra=("option_vol",))
    chosen.note_idle("parameter" if args.method == "paper" else "market")
    if args.rho_from == "historical" and "rho" in chosen.typed:
        raise InputError("--set rho and --rho-from historical both say where to hold rho. Give one.")
    view = View(
        args.window,
        parse_tenor(args.correlation_tenor),
        args.returns,
        args.pool,
        args.rho_from,
        args.fx_shift,
        start=args.start,
        end=args.end,
    )
    reading, options = read_files(args.quotes, args, "quotes"), market_options(args, chosen)
    if not reading.rates.empty:
        options.setdefault("rates", reading.rates)
    history = calibrate_history(
        reading.quotes,
        chosen.model,
        read_files([args.fx], args, "fx").fx if args.fx else reading.fx,
        hold=chosen.typed,
        method=args.method,
        tenors=args.tenors,
        use=args.use,
        sigma_y_from=args.sigma_y_from,
        sigma_z_from=args.sigma_z_from,
        option_vol=chosen.extra.get("option_vol"),
        profile=view.pool > 1 or view.rho_from == "historical" or args.show == "evidence",
        progress=_progress_line(),
        **options,
    ).view(**vars(view))
    tell(history.notes)
    if args.show != "quality":
        _tell_quality(history)
    write(_table(history, args.show), args)


def _table(history: History, show: str) -> pd.DataFrame:
    if show in ("days", "screen"):
        return history.to_frame() if show == "days" else history.screen()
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
