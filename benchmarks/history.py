"""A history of five tenors: against QuantLib's bootstrap of the liquid curves, and against one ten times as long."""

import tracemalloc
from collections.abc import Callable

import pandas as pd

from analytics.history import calibrate_history
from analytics.history.simulation import Name, simulate
from analytics.models.lognormal import Lognormal
from benchmarks import quantlib
from benchmarks.timing import Ratio, paired

_DAYS = 750
_NAME = Name("Aldoria", spread_bp=(150.0, 450.0))


def _calibration(days: int, profile: bool = False) -> Callable[[], pd.DataFrame]:
    quotes, fx = simulate([_NAME], days, seed=1)
    return lambda: calibrate_history(quotes, Lognormal(), fx, profile=profile).to_frame()


def _bootstraps(days: int) -> Callable[[], None]:
    quotes = simulate([_NAME], days, seed=1)[0]
    curves = [
        (own["date"].iloc[0].date(), own["tenor_years"].tolist(), (own["mid_bp"] * 1e-4).tolist())
        for _, own in quotes[quotes["currency"] == "USD"].groupby("date")
    ]

    def bootstrap_all() -> None:
        for day, tenors, spreads in curves:
            quantlib.bootstrap(day, tenors, spreads, quantlib.flat_discount(day, 0.02), 0.4)

    return bootstrap_all


def _peak_gigabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e9
    finally:
        tracemalloc.stop()


def run() -> list[Ratio]:
    short, long = _calibration(_DAYS), _calibration(10 * _DAYS)
    profiled, bootstraps, peer = _calibration(_DAYS, profile=True), _bootstraps(_DAYS), "QuantLib's 750 bootstraps"
    return [
        Ratio("750 days calibrated", peer, *paired(short, bootstraps, rounds=5), 1.5),
        Ratio("the same with each day's profile in ρ, as on the page", peer, *paired(profiled, bootstraps, 5), 1.5),
        Ratio("7,500 days calibrated", "750 days", *paired(long, short, rounds=3), 12),
        Ratio("peak memory allocated for 7,500 days", "the limit", _peak_gigabytes(long), 1.0, 1, "GB"),
    ]
