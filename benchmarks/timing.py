"""Paired timing: the work and its peer take turns, so that a machine's drift cancels."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass

from analytics.market.schedule import _of_one_day


@dataclass(frozen=True)
class Ratio:
    """`ours` over `peer`, both in `unit`. It should be at most `target`."""

    name: str
    peer_name: str
    ours: float
    peer: float
    target: float
    unit: str = "s"

    @property
    def value(self) -> float:
        return self.ours / self.peer


def seconds(work: Callable[[], object]) -> float:
    _of_one_day.cache_clear()  # The peers work out their coupon dates afresh in each round, so we do too.
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def paired(ours: Callable[[], object], peer: Callable[[], object], rounds: int = 15) -> tuple[float, float]:
    """Median seconds of each, after one warm-up."""
    ours(), peer()
    times = [(seconds(ours), seconds(peer)) for _ in range(rounds)]
    return statistics.median(t[0] for t in times), statistics.median(t[1] for t in times)
