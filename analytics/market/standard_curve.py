"""The ISDA standard discount curve from deposit and swap rates, for any number of days at once."""

import datetime as dt

import numpy as np
import pandas as pd

from analytics.arrays import BP, Bools, Dates, Floats, Ints, floats, join, steps
from analytics.errors import InputError
from analytics.market.curves import Curve
from analytics.market.dates import DAY, days, year_fraction
from analytics.market.swap_conventions import SwapConvention, accrual, overnight_since, swap_convention
from analytics.market.tenors import tenor_label
from analytics.notes import Note

UNDATED = np.datetime64("1800-01-01")
"""The date of a curve that has none. It is before any other, so that it serves every day."""

_ITERATIONS = 60
_TOLERANCE = 1e-14
_LOWEST_FORWARD, _HIGHEST_FORWARD = -1.0, 20.0


class CurveError(InputError):
    """No curve can be built from these deposit and swap rates of one `currency`."""

    def __init__(self, message: str, currency: str) -> None:
        super().__init__(message, currency)
        self.currency = currency

    def __str__(self) -> str:
        return str(self.args[0])


def standard_curve(convention: SwapConvention, dates: Dates, months: Ints, par: Floats) -> tuple[Curve, Ints]:
    """One curve for each trade date, and each one's first rate that no discount factor fits, or −1.

    `par` has a row of decimals for each of `dates` and a column for each of `months`, shortest first; NaN is no rate.
    Each rate r solves r Σ δᵢPᵢ + Pₙ = 1 with P = 1 on the spot date. The forward rate is flat between maturities, and
    the first one reaches back from spot to the trade date.
    """
    paid_in = [_payment_months(convention, int(term)) for term in months]
    grid = np.unique(np.concatenate(paid_in))
    spot = days(np.busday_offset(dates, convention.spot_lag, roll="preceding" if convention.spot_lag else "following"))
    paid = _months_on(spot[:, None], grid)
    times = year_fraction(dates[:, None], paid)
    # −ln P at each payment. Beyond `solved`, the last maturity fitted so far, the last forward rate runs on.
    exponents, solved, at_solved = np.zeros(times.shape), times[:, :1], np.zeros((len(dates), 1))
    failed = np.full(len(dates), -1)
    for pillar, own_months in enumerate(paid_in):
        own, rate = np.searchsorted(grid, own_months[1:]), par[:, pillar, None]
        is_deposit = months[pillar] <= convention.deposit_months
        day_count = convention.deposit_count if is_deposit else convention.swap_count
        flows = np.nan_to_num(rate) * accrual(day_count, paid[:, np.append(0, own[:-1])], paid[:, own])
        flows[:, -1] += 1
        ahead = np.maximum(times - solved, 0.0)
        known = np.where(ahead > 0, at_solved, exponents)
        forward, fits = _forward_rate(flows * np.exp(-known[:, own]), ahead[:, own])
        quoted = np.isfinite(rate)
        failed[(failed < 0) & quoted[:, 0] & ~fits] = pillar
        exponents = np.where(quoted & fits[:, None], known + forward * ahead, exponents)
        solved = np.where(quoted, times[:, own[-1:]], solved)
        at_solved = np.where(quoted, exponents[:, own[-1:]], at_solved)
    nodes = np.searchsorted(grid, join(np.zeros(1, dtype=np.int64), months))
    return Curve(times[:, nodes[1:-1]], steps(exponents[:, nodes]) / steps(times[:, nodes])), failed


def par_curves(rates: pd.DataFrame, currency: str, fixed: Dates, dates: Dates) -> tuple[Curve, list[Note]]:
    """A curve for each of `dates`, from the par rates in one currency's table that are dated as in `fixed`."""
    rates = rates[is_par(rates)]
    curve_dates, row = np.unique(curve_dates_of(rates), return_inverse=True)
    months, column = np.unique(_whole_months(rates, currency), return_inverse=True)
    table = np.full((len(curve_dates), len(months)), np.nan)
    table[row, column] = values = rates["par_rate"].to_numpy(float)
    if (clash := (table[row, column] != values) | np.isinf(values)).any():
        tenor, day = tenor_label(months[column[clash][0]] / 12), _on(curve_dates[row[clash][0]])
        raise CurveError(
            f"The {currency} curve{day} needs one finite {tenor} rate. Keep one curve for each day.", currency
        )
    indices = np.full(len(curve_dates), "", dtype=object)
    if "index" in rates:
        named = rates["index"].fillna("").to_numpy(object)
        indices[row[named != ""]] = named[named != ""]

    source = np.searchsorted(curve_dates, fixed)
    is_recent = np.where(fixed == UNDATED, dates, fixed) >= overnight_since(currency)
    knots, forwards = np.empty((len(dates), len(months) - 1)), np.empty((len(dates), len(months)))
    notes = _slips(table, months, curve_dates, currency)
    for index, recent in sorted(set(zip(indices[source], is_recent.tolist(), strict=True))):
        rows = (indices[source] == index) & (is_recent == recent)
        convention, said = swap_convention(currency, str(index).upper(), recent)
        curve, failed = standard_curve(convention, dates[rows], months, table[source[rows]])
        if (failed >= 0).any():
            day, pillar = source[rows][failed >= 0][0], failed[failed >= 0][0]
            raise CurveError(
                f"The {currency} curve{_on(curve_dates[day])} cannot be built: no discount factor fits its "
                f"{tenor_label(months[pillar] / 12)} rate of {table[day, pillar]:.4%}. Check that rate and its unit.",
                currency,
            )
        knots[rows], forwards[rows] = curve.knots, curve.rates
        notes += said
    return Curve(knots, forwards), list(dict.fromkeys(notes))


def with_zero_rates(rates: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """The table with a `zero_rate` beside each `par_rate`, and notes on any conventions that had to be assumed.

    A zero rate is continuous, ACT/365F, at `tenor_years` from the row's date, or from today where it has none. It is
    for reading: a price builds its curve from the par rates again, for its own day.
    """
    par = is_par(rates)
    if not par.any():
        return rates, []
    zeros = rates["zero_rate"].to_numpy(float, copy=True) if "zero_rate" in rates else np.full(len(rates), np.nan)
    notes = []
    for currency in rates["currency"][par].unique():
        rows = par & (rates["currency"] == currency).to_numpy()
        fixed, day = np.unique(curve_dates_of(rates[rows]), return_inverse=True)
        dates = np.where(fixed == UNDATED, np.datetime64(dt.date.today()), fixed)
        curves, said = par_curves(rates[rows], currency, fixed, dates)
        tenors, tenor = np.unique(rates["tenor_years"].to_numpy(float)[rows], return_inverse=True)
        zeros[rows] = (curves.integral(tenors) / tenors)[day, tenor]
        notes += said
    return rates.assign(zero_rate=zeros), notes


def bumped_rates(rates: pd.DataFrame, size: float = BP) -> pd.DataFrame:
    """The table with each input moved by `size`, a decimal: par rates where there are any, else zero rates.

    The zero rate beside a par rate is left empty, as it no longer holds.
    """
    moved = {name: rates[name] + size for name in ("par_rate", "zero_rate") if name in rates}
    if "zero_rate" in moved:
        moved["zero_rate"] = moved["zero_rate"].mask(is_par(rates))
    return rates.assign(**moved)


def is_par(rates: pd.DataFrame) -> Bools:
    return rates["par_rate"].notna().to_numpy() if "par_rate" in rates else np.zeros(len(rates), dtype=bool)


def curve_dates_of(rates: pd.DataFrame) -> Dates:
    stamps = days(rates["date"].to_numpy()) if "date" in rates else np.full(len(rates), UNDATED)
    return np.where(np.isnat(stamps), UNDATED, stamps)


def _slips(table: Floats, months: Ints, dates: Dates, currency: str) -> list[Note]:
    """A warning of a rate that stands far above or below both its neighbours, as after a slipped decimal."""
    by_tenor = pd.DataFrame(table.T)
    before, after = by_tenor.ffill().shift(1).to_numpy().T, by_tenor.bfill().shift(-1).to_numpy().T
    beyond = np.maximum(table - np.maximum(before, after), np.minimum(before, after) - table)
    is_odd = beyond > np.maximum(0.005, 0.4 * np.minimum(np.abs(before), np.abs(after)))
    if not is_odd.any():
        return []
    at = np.unravel_index(np.where(is_odd, np.abs(2 * table - before - after), 0.0).argmax(), table.shape)
    rate = f"The {currency} {tenor_label(months[at[1]] / 12)} rate{_on(dates[at[0]])} is {table[at]:.3%}"
    return [Note(f"{rate}, between {before[at]:.3%} and {after[at]:.3%}. Check it.", "odd-rate", "warning", currency)]


def _whole_months(rates: pd.DataFrame, currency: str) -> Ints:
    years = rates["tenor_years"].to_numpy(float)
    months = np.rint(years * 12)
    if (odd := ~((months >= 1) & (months <= 1212) & (np.abs(years * 12 - months) < 0.1))).any():
        raise CurveError(
            f"The {currency} par rate at {years[odd][0]:.4g} years needs a tenor of whole months to 100Y.", currency
        )
    return np.asarray(months, dtype=np.int64)


def _payment_months(convention: SwapConvention, term: int) -> Ints:
    """Months from spot to the start and to each payment. An odd period comes first."""
    period = term if term <= convention.deposit_months else convention.period_months
    return np.array([0, *range(term, 0, -period)[::-1]], dtype=np.int64)


def _months_on(start: Dates, months: Ints) -> Dates:
    """Modified following, with weekends the only holidays."""
    first = start.astype("datetime64[M]")
    same_day = np.minimum(days(first + months) + (start - days(first)), days(first + months + 1) - DAY)
    return days(np.busday_offset(same_day, 0, roll="modifiedfollowing"))


def _forward_rate(values: Floats, ahead: Floats) -> tuple[Floats, Bools]:
    """By Newton's method, each row's rate f at which Σ value · exp(−f · ahead) is one; and whether there is any."""
    forward = np.zeros((len(values), 1))
    for _ in range(_ITERATIONS):
        terms = values * np.exp(-forward * ahead)
        error = terms.sum(axis=-1, keepdims=True) - 1
        if np.abs(error).max() < _TOLERANCE:
            break
        slope = np.maximum((terms * ahead).sum(axis=-1, keepdims=True), 1e-300)
        forward = floats(np.clip(forward + error / slope, _LOWEST_FORWARD, _HIGHEST_FORWARD))
    return forward, np.asarray((np.abs(error) < 1e-11) & (forward < _HIGHEST_FORWARD))[:, 0]


def _on(day: np.datetime64) -> str:
    return "" if day == UNDATED else f" of {day}"
