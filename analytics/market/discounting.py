"""A currency's discount curve on each day, from a table of zero rates or of deposit and swap rates."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from analytics.arrays import BP, Bools, Dates, Floats, Ints
from analytics.market.curves import Curve
from analytics.market.standard_curve import UNDATED, bumped_rates, curve_dates_of, is_par, par_curves
from analytics.notes import Note

# A curve stands over a long weekend or a run of holidays without remark.
_FRESH_FOR = np.timedelta64(5, "D")


class Discounting(NamedTuple):
    """`found` is whether each day had rates. `detail` says in a few words what the curve was made from."""

    curve: Curve
    found: Bools
    notes: list[Note]
    detail: str


@dataclass(frozen=True, eq=False)
class ParCurve(Curve):
    """A curve that keeps the deposit and swap rates that it was built from, so that a bump can move those."""

    table: pd.DataFrame
    currency: str
    dates: Dates

    def bumped(self, size: float = BP) -> Curve:
        return _discounting(bumped_rates(self.table, size), self.currency, self.dates).curve

    def of_rows(self, rows: int | slice | Ints | Bools) -> Self:
        return replace(super().of_rows(rows), dates=np.asarray(self.dates[rows])) if self.dates.ndim else self


def discount_curve(rates: pd.DataFrame, currency: str, dates: Dates) -> Discounting | None:
    """The latest curve on or before each date; None if the currency has no rates. An undated curve serves every day.

    Deposit and swap rates are built into the standard curve from each date's own spot date.
    """
    own = rates[rates["currency"] == currency]
    return None if own.empty else _discounting(own, currency, dates)


def _discounting(own: pd.DataFrame, currency: str, dates: Dates) -> Discounting:
    stamps = curve_dates_of(own)
    curve_dates = np.unique(stamps)
    wanted, position = np.unique(dates, return_inverse=True)
    position = position.reshape(dates.shape)
    latest = np.searchsorted(curve_dates, wanted, side="right") - 1
    fixed = curve_dates[np.maximum(latest, 0)]
    used = np.isin(stamps, fixed)
    own, stamps = own[used], stamps[used]
    from_par = np.isin(fixed, stamps[is_par(own)])
    notes: list[Note] = []
    if not from_par.any():
        curve = _zero_curves(own, stamps, fixed).of_rows(position)
    else:
        curve, notes = par_curves(own, currency, fixed[from_par], wanted[from_par])
        if not from_par.all():
            curve = _merged(from_par, curve, _zero_curves(own, stamps, fixed[~from_par]))
        knots = curve.knots[0] if len(wanted) == 1 else curve.knots[position]
        curve = ParCurve(knots, curve.rates[position], own, currency, dates)
    if curve_dates[0] == UNDATED and (fixed != UNDATED).all():
        text = f"An undated {currency} curve is loaded, but a dated one comes first. Date it to use it."
        notes.append(Note(text, "undated-curve-unused", "warning", currency))
    ages = np.where((fixed == UNDATED) | (latest < 0), np.timedelta64(0, "D"), wanted - fixed)
    if ages.max() > _FRESH_FOR:
        oldest = ages.argmax()
        text = f"The {currency} rates used on {wanted[oldest]} are those of {fixed[oldest]}, the latest loaded by then."
        notes.append(Note(text, "old-rate-curve", place=currency))
    source = "par rates" if from_par.all() else "rates" if from_par.any() else "zero rates"
    day = f" of {fixed[0]}" if fixed[0] == fixed[-1] != UNDATED else ""
    return Discounting(curve, np.asarray(latest[position] >= 0), notes, f"a curve from {source}{day}")


def _zero_curves(own: pd.DataFrame, stamps: Dates, fixed: Dates) -> Curve:
    tenors, zeros = own["tenor_years"].to_numpy(float), own["zero_rate"].to_numpy(float)
    needed, position = np.unique(fixed, return_inverse=True)
    # More knots leave a log-linear curve as it was, so all days can share the union of their tenors.
    times = np.unique(tenors[np.isin(stamps, needed)])
    table = np.empty((len(needed), len(times)))
    for row, day in enumerate(needed):
        points = np.flatnonzero(stamps == day)
        points = points[np.argsort(tenors[points])]
        table[row] = Curve.from_zero_rates(tenors[points], zeros[points]).integral(times) / times
    return Curve.from_zero_rates(times, table[position])


def _merged(is_first: Bools, first: Curve, second: Curve) -> Curve:
    """The rows of two sets of curves as one. The set with fewer knots gains some that change nothing."""
    count = max(first.rates.shape[-1], second.rates.shape[-1])
    knots, rates = np.empty((len(is_first), count - 1)), np.empty((len(is_first), count))

    def padded(values: Floats, width: int) -> Floats:
        return np.pad(values, [(0, 0), (width - values.shape[-1], 0)])

    for rows, curve in ((is_first, first), (~is_first, second)):
        knots[rows], rates[rows] = padded(np.atleast_2d(curve.knots), count - 1), padded(curve.rates, count)
    return Curve(knots, rates)
