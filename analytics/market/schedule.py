"""The three premium conventions, each turned into times and weights that one pricer can sum."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analytics.arrays import Dates, Floats, Ints, floats, join, take
from analytics.errors import InputError
from analytics.market import dates as calendar
from analytics.market.dates import DAY

_ACT_360 = 365 / 360
_HALF_DAY = 0.5 / 365
# The pricer takes the hazard as flat between nodes, so a smoothly varying one needs them this close.
_NODES_A_YEAR = 16


class Convention(StrEnum):
    """How the premium is paid. Protection pays 1 − R at the time of default in all three."""

    ISDA = "isda"
    QUARTERLY = "quarterly"
    CONTINUOUS = "continuous"


def parse_convention(name: str) -> Convention:
    try:
        return Convention(name)
    except ValueError:
        raise InputError(f"'{name}' is not a convention. Choose from {', '.join(Convention)}.") from None


@dataclass(frozen=True, eq=False)
class Coupons:
    """Each pays `accrual` at time `paid` if the name is alive at node `observed`."""

    observed: Ints
    paid: Floats
    accrual: Floats


@dataclass(frozen=True, eq=False)
class Schedule:
    """A strip of contracts on one grid of `times`. They share the `regular` coupons, and each has its own `last`."""

    convention: Convention
    times: Floats
    maturity: Ints
    """The node at which each contract's protection ends."""
    pillars: Floats
    """The time of each maturity, where a bootstrapped hazard changes, as in the ISDA standard model."""
    regular: Coupons
    regular_count: Ints
    last: Coupons
    accrual_at_start: Floats
    """Premium owed on a default at the start of each interval, for a coupon of one."""
    accrual_rate: float
    accrued: Floats
    """Premium rebated at settlement, for a coupon of one."""
    settlement: Floats
    probes: Ints
    """The nodes of the times that the caller asked to have on the grid."""


def tenor_schedule(convention: Convention, trade_dates: Dates, tenors: Floats, probes: Floats) -> Schedule:
    """Standard contracts of the given tenors."""
    if convention is Convention.ISDA:
        return _isda(trade_dates, calendar.standard_maturity(trade_dates[..., None], tenors), probes)
    return _idealised(convention, tenors, probes)


def dated_schedule(convention: Convention, trade_dates: Dates, maturities: Dates, probes: Floats) -> Schedule:
    """Contracts with the given maturity dates, all after the trade date."""
    if convention is Convention.ISDA:
        return _isda(trade_dates, maturities, probes)
    return _idealised(convention, calendar.year_fraction(trade_dates[..., None], maturities), probes)


def _isda(trade_dates: Dates, maturities: Dates, probes: Floats) -> Schedule:
    """Dates are observed at the end of the day, so an event at the start of a day is placed one day earlier."""
    trade = trade_dates[..., None]
    step_in = trade + DAY
    # A contract that matures on its step-in date is still in the period before.
    first = _period_month(np.minimum(step_in, maturities.min(axis=-1, keepdims=True) - DAY))
    count = (calendar.last_roll_month(maturities - DAY) - first) // 3
    bounds = calendar.following(calendar.twentieth(first + 3 * np.arange(count.max() + 2)))
    last_start, last_paid = take(bounds, count), calendar.following(maturities)

    def time(dates: Dates) -> Floats:
        return calendar.year_fraction(trade, dates)

    eves = time(bounds - DAY)
    ends = np.maximum(eves[..., 1:], 0.0)
    middles = (np.maximum(eves[..., :-1], 0.0) + ends) / 2
    times, (maturity, observed, last_observed, probed, _) = _grid(
        time(maturities), ends, time(last_paid - DAY), probes, middles
    )
    period = (ends[..., None, :-1] <= times[..., :-1, None]).sum(axis=-1)
    return Schedule(
        convention=Convention.ISDA,
        times=times,
        maturity=maturity,
        pillars=time(maturities),
        regular=Coupons(observed, time(bounds[..., 1:]), floats(np.diff(bounds) / DAY / 360)),
        regular_count=count,
        last=Coupons(last_observed, time(last_paid), floats(((maturities - last_start) / DAY + 1) / 360)),
        accrual_at_start=(times[..., :-1] - take(eves, period) + _HALF_DAY) * _ACT_360,
        accrual_rate=_ACT_360,
        accrued=floats((step_in - bounds[..., :1]) / DAY / 360),
        settlement=time(calendar.cash_settlement(trade)),
        probes=probed,
    )


def _period_month(dates: Dates) -> Ints:
    """The month in which the coupon period around each date began."""
    month = calendar.last_roll_month(dates)
    return np.where(calendar.following(calendar.twentieth(month)) > dates, month - 3, month)


def _idealised(convention: Convention, maturities: Floats, probes: Floats) -> Schedule:
    horizon = maturities.max()
    count = np.ceil(maturities * 4 - 1e-9).astype(np.int64) - 1
    quarters = np.arange(1, count.max() + 1) / 4
    filler = np.arange(1, np.ceil(horizon * _NODES_A_YEAR)) / _NODES_A_YEAR
    times, (maturity, observed, probed, _) = _grid(maturities, quarters, probes, filler)
    share = float(convention is Convention.QUARTERLY)
    return Schedule(
        convention=convention,
        times=times,
        maturity=maturity,
        pillars=maturities,
        regular=Coupons(observed, quarters, np.full(quarters.shape, share / 4)),
        regular_count=count,
        last=Coupons(maturity, maturities, share * (maturities - count / 4)),
        accrual_at_start=np.zeros(1),
        accrual_rate=0.0,
        accrued=np.zeros(1),
        settlement=np.zeros(1),
        probes=probed,
    )


def _grid(*groups: Floats) -> tuple[Floats, list[Ints]]:
    """Zero and all the times in order, and where each group's times went."""
    points = join(np.zeros(1), *groups)
    if points.ndim == 1:
        times, position = np.unique(points, return_inverse=True)
    else:
        # Rows keep their repeats, as intervals of no width, so that all have one length.
        order = np.argsort(points, axis=-1, kind="stable")
        times, position = take(points, order), np.argsort(order, axis=-1)
    edges = np.cumsum([1, *(group.shape[-1] for group in groups)])
    return times, [position[..., edges[i] : edges[i + 1]] for i in range(len(groups))]
