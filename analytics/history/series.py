"""One entity's spreads and the exchange rate as time series: returns, their correlation and their volatility."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from analytics.arrays import Dates, Floats, Ints, floats, running_sum
from analytics.errors import InputError
from analytics.market.dates import DAY, days

Frequency: TypeAlias = Literal["daily", "weekly"]
FREQUENCIES: tuple[Frequency, ...] = ("daily", "weekly")

Z95 = 1.959963984540054
_WEDNESDAY = np.datetime64("1970-01-07")
_TRADING_DAYS = 252


def gives_pair(fx: pd.DataFrame, liquid: str, contract: str) -> bool:
    """Whether the exchange rates have the pair, either way round or through a third currency."""
    pairs = [{pair[:3], pair[3:]} for pair in fx["pair"].unique()]
    ours, theirs = (set().union(*(pair for pair in pairs if code in pair)) for code in (liquid, contract))
    return bool(ours & theirs)


def exchange_rate(fx: pd.DataFrame, liquid: str, contract: str, dates: Dates) -> tuple[Floats, str]:
    """Z, in liquid units for one contract unit, on each date or NaN; and a sentence on how it was read."""
    if missing := [name for name in ("date", "pair", "rate") if name not in fx]:
        raise InputError(f"The exchange rates lack the column {', '.join(missing)}.")
    fx = fx[fx["rate"] > 0]
    pairs = sorted(map(str, fx["pair"].unique()))

    def price(currency: str, unit: str) -> Floats | None:
        for pair, power in ((currency + unit, 1), (unit + currency, -1)):
            if pair in pairs:
                own = fx[fx["pair"] == pair].drop_duplicates("date", keep="last")
                rates = pd.Series(own["rate"].to_numpy(float), index=days(own["date"]).astype(np.int64))
                return floats(rates.reindex(dates.astype(np.int64)).to_numpy() ** power)
        return None

    meaning = f"The exchange rate is {contract}{liquid}, in {liquid} for one {contract}"
    if (rates := price(contract, liquid)) is not None:
        return rates, f"{meaning}." if contract + liquid in pairs else f"{meaning}: the file's rate, inverted."
    for third in sorted({part for pair in pairs for part in (pair[:3], pair[3:])}):
        top, bottom = price(contract, third), price(liquid, third)
        if top is not None and bottom is not None:
            return top / bottom, f"{meaning}, crossed through {third}."
    have = ", ".join(pairs[:6]) + (", ..." if len(pairs) > 6 else "")
    raise InputError(f"The exchange rates ({have or 'none'}) do not give {contract} against {liquid}.")


@dataclass(frozen=True, eq=False)
class Returns:
    """Log-returns of several series over the same intervals. `start` and `end` index `dates`."""

    dates: Dates
    start: Ints
    end: Ints
    values: Floats
    """One row for each series."""
    dropped: int

    @classmethod
    def of(cls, dates: Dates, *levels: Floats, frequency: Frequency = "daily", regime: Ints | None = None) -> "Returns":
        """Returns are taken after joining the dates. One across a long gap, or a change of `regime`, is dropped.

        A week's observation is its first from Wednesday on, which can be told without looking at later days.
        """
        stacked = np.stack(levels)
        rows = np.flatnonzero((stacked > 0).all(axis=0))
        if frequency == "weekly":
            rows = rows[np.unique((dates[rows] - _WEDNESDAY) // (7 * DAY), return_index=True)[1]]
        start, end = rows[:-1], rows[1:]
        gaps = floats((dates[end] - dates[start]) / DAY)
        kept = gaps <= max(10.0, 3 * _median(gaps))
        if regime is not None:
            kept &= regime[start] == regime[end]
        start, end = start[kept], end[kept]
        return cls(dates, start, end, np.log(stacked[:, end] / stacked[:, start]), int((~kept).sum()))

    def __len__(self) -> int:
        return len(self.end)

    @property
    def years(self) -> Floats:
        """The length of each interval, in trading days over 252."""
        return floats(np.maximum(np.busday_count(self.dates[self.start], self.dates[self.end]), 1) / _TRADING_DAYS)

    def correlation(self, window: int) -> Floats:
        """On each date, that of the first two series' latest `window` returns."""
        x, y = self.values[:2]
        scale = np.sqrt(_covariance(x, x, window) * _covariance(y, y, window))
        return self._as_of(np.clip(_covariance(x, y, window) / scale, -1.0, 1.0))

    def volatility(self, window: int) -> Floats:
        """On each date, the yearly volatility of the first series' latest `window` returns."""
        x = self.values[0]
        return self._as_of(np.sqrt(_covariance(x, x, window) / _median(self.years)))

    def _as_of(self, values: Floats) -> Floats:
        """A window's value stands until the next return is due, so that a holiday leaves no hole."""
        if not len(self):
            return np.full(len(self.dates), np.nan)
        latest = np.searchsorted(self.end, np.arange(len(self.dates)), side="right") - 1
        patience = 4 + _median(floats((self.dates[self.end] - self.dates[self.start]) / DAY))
        fresh = (latest >= 0) & ((self.dates - self.dates[self.end[latest]]) / DAY <= patience)
        return np.where(fresh, values[latest], np.nan)


def fisher_interval(correlation: Floats, count: int) -> tuple[Floats, Floats]:
    """The 95% interval of a correlation of `count` independent normal pairs."""
    centre, reach = np.arctanh(np.clip(correlation, -1 + 1e-12, 1 - 1e-12)), Z95 / np.sqrt(count - 3)
    return np.tanh(centre - reach), np.tanh(centre + reach)


def pearson(x: Floats, y: Floats) -> float:
    """NaN where either series is too short, or does not move."""
    if len(x) < 4 or min(np.ptp(x), np.ptp(y)) == 0:
        return np.nan
    return float(np.corrcoef(x, y)[0, 1])


def days_unchanged(levels: Floats) -> Ints:
    """For each quote, how many before it in a row were the same; 0 where there is none."""
    rows = np.flatnonzero(np.isfinite(levels))
    count = np.arange(len(rows))
    moved = np.diff(levels[rows], prepend=np.nan) != 0
    unchanged = np.zeros(len(levels), dtype=np.int64)
    unchanged[rows] = count - np.maximum.accumulate(np.where(moved, count, 0))
    return unchanged


def _covariance(x: Floats, y: Floats, window: int) -> Floats:
    """Over each trailing window. NaN until it is full, and where a series moved fewer than three times in it."""
    result = np.full(len(x), np.nan)
    if len(x) >= window:
        totals = running_sum(np.stack([x, y, x * y, x != 0, y != 0]))
        sum_x, sum_y, sum_xy, moves_x, moves_y = totals[:, window:] - totals[:, :-window]
        covariance = (sum_xy - sum_x * sum_y / window) / (window - 1)
        moving = (np.minimum(moves_x, moves_y) >= 3) & ((x is not y) | (covariance > 1e-16))
        result[window - 1 :] = np.where(moving, covariance, np.nan)
    return result


def _median(values: Floats) -> float:
    return float(np.median(values)) if len(values) else 1.0
