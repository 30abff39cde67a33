"""The CDS pricer: any convention, any number of survival curves at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.arrays import Dates, Floats, Number, column, decay_mean, floats, join, running_sum, steps, take
from analytics.market.curves import Curve
from analytics.market.dates import days, year_fraction
from analytics.market.schedule import Convention, Coupons, Schedule, schedules


@dataclass(frozen=True, eq=False)
class Legs:
    """Values at cash settlement for a notional of one. The last axis is the contract.

    `protection` is the value of what is paid at default.
    """

    protection: Floats
    annuity: Floats
    """The risky annuity (RPV01), clean of accrued premium."""

    @property
    def spread(self) -> Floats:
        """The par spread, as a decimal."""
        return self.protection / self.annuity

    def upfront(self, coupon: ArrayLike) -> Floats:
        """The principal, or clean upfront, at a `coupon` as a decimal: positive when the buyer of protection pays."""
        return self.protection - floats(coupon) * self.annuity


class Pricer:
    """A schedule under one currency's discount curve and recovery, ready for any survival curve.

    Hazard and interest rate are flat between the schedule's nodes, so each interval integrates in closed form.
    """

    def __init__(self, schedule: Schedule, discount: Curve, recovery: Number) -> None:
        self.schedule = schedule
        self._loss = 1 - column(recovery)
        settlement = discount.integral(schedule.settlement)
        self._interest = discount.integral(schedule.times) - settlement
        self._widths = steps(schedule.times)

        def weight(coupons: Coupons) -> Floats:
            delay = discount.integral(coupons.paid) - settlement - take(self._interest, coupons.observed)
            return coupons.accrual * np.exp(-delay)

        self._regular, self._last = weight(schedule.regular), weight(schedule.last)

    def legs(self, integrated_hazard: Floats) -> Legs:
        """Both legs, from −ln(survival) at `schedule.times`."""
        schedule = self.schedule
        exponent = integrated_hazard + self._interest
        value, decay = np.exp(-exponent), steps(exponent)
        mean = decay_mean(decay)
        at_risk = value[..., :-1] * steps(integrated_hazard)
        protection = self._loss * take(running_sum(at_risk * mean), schedule.maturity)
        if schedule.convention is Convention.CONTINUOUS:
            return Legs(protection, take(running_sum(value[..., :-1] * mean * self._widths), schedule.maturity))

        annuity = take(running_sum(take(value, schedule.regular.observed) * self._regular), schedule.regular_count)
        annuity = annuity + take(value, schedule.last.observed) * self._last - schedule.accrued
        if schedule.accrual_rate:
            owed = schedule.accrual_at_start * mean + schedule.accrual_rate * self._widths * _decay_moment(decay, mean)
            annuity = annuity + take(running_sum(at_risk * owed), schedule.last.observed)
        return Legs(protection, annuity)


def _decay_moment(x: Floats, mean: Floats) -> Floats:
    """∫ s e^(−xs) ds over [0, 1]. Negative rates can put x on either side of zero."""
    small = np.abs(x) < 1e-4
    return np.where(small, 0.5 - x * (1 / 3 - x / 8), (mean * (1 + x) - 1) / np.where(small, 1.0, x))


def schedule_for(
    convention: Convention, trade_dates: Dates, terms: Floats | Dates, *curves: Curve, currency: str = ""
) -> Schedule:
    """A schedule for tenors or for maturity dates on the `currency`'s calendar, with a node at each curve's knots."""
    return schedules_for(convention, trade_dates, terms, *curves, currencies=(currency,))[0]


def schedules_for(
    convention: Convention,
    trade_dates: Dates,
    terms: Floats | Dates,
    *curves: Curve,
    currencies: tuple[str, ...],
    probes: Floats | None = None,
) -> list[Schedule]:
    """The same for several currencies, on times that they share, with a node at each probe too."""
    is_dated = np.issubdtype(terms.dtype, np.datetime64)
    years = year_fraction(trade_dates[..., None], days(terms)) if is_dated else floats(terms)
    return schedules(convention, trade_dates, terms, _nodes(probes, curves, float(years.max())), currencies)


def _nodes(probes: Floats | None, curves: tuple[Curve, ...], horizon: float) -> Floats:
    # A standard contract runs up to a quarter and a weekend past its tenor.
    knots = []
    for curve in curves:
        is_near = curve.knots < horizon + 0.3
        knots.append(np.where(is_near, curve.knots, 0.0)[..., : is_near.sum(axis=-1).max()])
    return join(np.empty(0) if probes is None else probes, *knots)
