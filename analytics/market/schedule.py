"""The three premium conventions, each turned into times and weights that one pricer can sum."""

import functools
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from analytics.arrays import Dates, Floats, Ints, floats, join, take
from analytics.errors import InputError
from analytics.market import dates as calendar
from analytics.market.calendars import payment_days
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


class Periods(NamedTuple):
    """The coupon dates of contracts that share a trade date and a currency."""

    bounds: Dates
    """The start of the first period, and then each regular coupon's date."""
    regular_count: Ints
    """How many regular coupons each contract pays before its last."""
    last_paid: Dates


def schedules(
    convention: Convention, trade_dates: Dates, terms: Floats | Dates, probes: Floats, currencies: tuple[str, ...]
) -> list[Schedule]:
    """One for each currency, all on the same times. `terms` are tenors, or maturity dates after the trade date."""
    if trade_dates.ndim == 0 and terms.ndim == probes.ndim == 1:
        packed = ((array.tobytes(), array.dtype.str) for array in (trade_dates, terms, probes))
        return list(_of_one_day(convention, currencies, *packed))
    return _schedules(convention, trade_dates, terms, probes, currencies)


@functools.lru_cache(maxsize=128)
def _of_one_day(convention: Convention, currencies: tuple[str, ...], *packed: tuple[bytes, str]) -> list[Schedule]:
    """Every fit and every step of a drag asks for the same few, so they are shared, and cannot be written to."""
    trade_date, terms, probes = (np.frombuffer(data, kind) for data, kind in packed)
    made = _schedules(convention, trade_date.reshape(()), terms, probes, currencies)
    for part in (part for schedule in made for part in (schedule, schedule.regular, schedule.last)):
        for value in vars(part).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
    return made


def _schedules(
    convention: Convention, trade_dates: Dates, terms: Floats | Dates, probes: Floats, currencies: tuple[str, ...]
) -> list[Schedule]:
    trade = trade_dates[..., None]
    if convention is not Convention.ISDA:
        return [_idealised(convention, maturity_times(convention, trade_dates, terms), probes)] * len(currencies)
    maturities = _maturities(trade, terms)
    first, *others = (coupon_periods(trade, maturities, currency) for currency in currencies)
    differs = [not all(map(np.array_equal, first, other)) for other in others]
    unlike = [other for other, is_unlike in zip(others, differs, strict=True) if is_unlike]
    ours, *theirs = _isda(trade, maturities, probes, first, unlike)
    return [ours, *(theirs.pop(0) if is_unlike else ours for is_unlike in differs)]


def maturity_times(convention: Convention, trade_dates: Dates, terms: Floats | Dates) -> Floats:
    """Years to each maturity, from tenors or from dates."""
    if convention is not Convention.ISDA and terms.dtype.kind != "M":
        return floats(terms)
    return calendar.year_fraction(trade_dates[..., None], _maturities(trade_dates[..., None], terms))


def _maturities(trade: Dates, terms: Floats | Dates) -> Dates:
    return calendar.days(terms) if terms.dtype.kind == "M" else calendar.standard_maturity(trade, terms)


def coupon_periods(trade: Dates, maturities: Dates, currency: str) -> Periods:
    """`trade` has a last axis of one, along which the `maturities` run."""
    # A contract that matures on its step-in date is still in the period before.
    start = np.minimum(trade + DAY, maturities.min(axis=-1, keepdims=True) - DAY)
    month = calendar.last_roll_month(start)
    first = np.where(payment_days(calendar.twentieth(month), currency, trade) > start, month - 3, month)
    count = (calendar.last_roll_month(maturities - DAY) - first) // 3
    size = count.max() + 2
    paid = payment_days(join(calendar.twentieth(first + 3 * np.arange(size)), maturities), currency, trade)
    return Periods(paid[..., :size], count, paid[..., size:])


def _isda(trade: Dates, maturities: Dates, probes: Floats, first: Periods, others: list[Periods]) -> list[Schedule]:
    """Dates are observed at the end of the day, so an event at the start of a day is placed one day earlier."""

    def time(dates: Dates) -> Floats:
        return calendar.year_fraction(trade, dates)

    def observations(periods: Periods) -> Floats:
        return np.maximum(time(join(periods.bounds[..., 1:], periods.last_paid) - DAY), 0.0)

    pillars, ours = time(maturities), observations(first)
    eves = np.maximum(time(first.bounds - DAY), 0.0)
    extra = [_not_among(observations(periods), ours) for periods in others]
    times, (maturity, our_nodes, probed, *_) = _grid(
        pillars, ours, probes, (eves[..., :-1] + eves[..., 1:]) / 2, *extra
    )
    settlement = time(calendar.cash_settlement(trade))

    def schedule(periods: Periods, nodes: Ints) -> Schedule:
        bounds, count, last_paid = periods
        regular, eves = bounds.shape[-1] - 1, time(bounds - DAY)
        period = (eves[..., None, 1:-1] <= times[..., :-1, None]).sum(axis=-1)
        last_days = (maturities - take(bounds, count)) / DAY + 1
        return Schedule(
            convention=Convention.ISDA,
            times=times,
            maturity=maturity,
            pillars=pillars,
            regular=Coupons(nodes[..., :regular], time(bounds[..., 1:]), floats(np.diff(bounds) / DAY / 360)),
            regular_count=count,
            last=Coupons(nodes[..., regular:], time(last_paid), floats(last_days / 360)),
            accrual_at_start=(times[..., :-1] - take(eves, period) + _HALF_DAY) * _ACT_360,
            accrual_rate=_ACT_360,
            accrued=floats((trade + DAY - bounds[..., :1]) / DAY / 360),
            settlement=settlement,
            probes=probed,
        )

    their_nodes = [(times[..., None, :] < observations(periods)[..., None]).sum(axis=-1) for periods in others]
    return list(map(schedule, [first, *others], [our_nodes, *their_nodes]))


def _not_among(times: Floats, known: Floats) -> Floats:
    """The few times that are new. A row with fewer than the others is filled with zeros."""
    is_new = (times[..., None] != known[..., None, :]).all(axis=-1)
    return np.sort(np.where(is_new, times, 0.0))[..., ::-1][..., : is_new.sum(axis=-1).max()]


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
