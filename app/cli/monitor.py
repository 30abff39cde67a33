import argparse

import pandas as pd

from analytics.errors import InputError, Question
from analytics.monitor.indicative import indicative_curve
from analytics.monitor.result import Monitor
from analytics.monitor.run import monitor_names
from app.cli.loading import Loaded, load, tell_inputs
from app.cli.options import add_fit_options, add_model_options
from app.cli.output import add_format, is_table, rounded, tell, write
from app.cli.reading_options import add_reading_options

SUMMARY = "Show where every name stands on its latest day: spreads, basis, gamma, and how they have moved."
EXAMPLE = "quanto-basis monitor quotes.csv --benchmark Germany --set 'Portugal.borrow=Italy; Spain'"

_FOR_READING = [
    "date", "entity", "seniority", "liquid", "contract", "liquid_bp", "contract_bp", "basis_bp", "relative_basis",
    "gamma", "gamma_se", "state", "basis_day_change_bp", "basis_month_change_bp", "z_score", "excess_basis_bp",
]  # fmt: skip


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", nargs="+", metavar="QUOTES")
    parser.add_argument(
        "--show",
        choices=("names", "quotes", "borrowed"),
        default="names",
        help="each name and pair (default); each quote against its fitted curve, rich or cheap; the curve and range "
        "of each name that borrows, as --set 'NAME.borrow=ONE; OTHER' asks",
    )
    parser.add_argument("--benchmark", metavar="NAME", help="add each name's basis less this name's")
    parser.add_argument("--at", default="5Y", metavar="TENOR", help="the tenor of the spreads shown; default: 5Y")
    add_fit_options(parser)
    add_model_options(parser)
    add_reading_options(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> None:
    loaded = _load_with_the_past(args)
    loaded.tell_idle("parameter" if loaded.fit.get("method") == "paper" else "market")
    found = monitor_names(
        loaded.data,
        args.date or str(loaded.settings.get("monitor.date", "")) or None,
        assumptions=loaded.assumptions,
        tenor=args.at,
        clause=args.clause,
        **loaded.fit,
    )
    tell_inputs(found.notes, found.inputs)
    if args.show == "borrowed":
        write(_borrowed(found, loaded), args)
    elif args.show == "quotes":
        write(found.rich_and_cheap(), args)
    else:
        frame = _with_benchmark(found, args.benchmark) if args.benchmark else found.to_frame()
        write(_for_reading(frame) if is_table(args) else frame, args)
        tell([found.headline])


def _load_with_the_past(args: argparse.Namespace) -> Loaded:
    """--date is the last day to use, so the days before it are read too; unless it is there to date the files."""
    if args.date:
        try:
            return load(argparse.Namespace(**vars(args) | {"date": None}), args.quotes)
        except Question as question:
            if question.option != "date":
                raise
    return load(args, args.quotes)


def _with_benchmark(found: Monitor, benchmark: str) -> pd.DataFrame:
    excess = found.against(benchmark).drop(columns=["clause", "tenor_years", "basis_bp"])
    return found.to_frame().merge(excess.rename(columns={"remark": "benchmark_remark"}), how="left")


def _for_reading(frame: pd.DataFrame) -> pd.DataFrame:
    """What fits a terminal. --format csv has every column."""
    frame = frame.filter(_FOR_READING).dropna(axis="columns", how="all")
    frame = frame.drop(columns="seniority") if frame["seniority"].nunique() == 1 else frame
    return rounded(frame, 3)


def _borrowed(found: Monitor, loaded: Loaded) -> pd.DataFrame:
    frame, parts = found.to_frame(), []
    for row in frame[frame["state"] == "borrowed"].to_dict("records"):
        keys = {name: row[name] for name in ("date", "entity", "liquid", "contract", "gamma", "rho")}
        curve = indicative_curve(
            loaded.data, row["entity"], row["date"], assumptions=loaded.assumptions, seniority=row["seniority"]
        )
        parts.append(pd.DataFrame([keys]).merge(curve.to_frame(), how="cross"))
    if not parts:
        raise InputError("No name borrows. For one with no contract quote, give --set 'NAME.borrow=ONE; OTHER'.")
    return pd.concat(parts)
