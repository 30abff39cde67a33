"""Piecewise-flat hazards from quotes, for any number of curves at once."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Bools, Dates, Floats, Ints, Number, column, floats, join, steps, take
from analytics.market.cds import Legs, Pricer, schedule_for
from analytics.market.curves import Curve
from analytics.market.schedule import Convention, maturity_times

# Default within a day or so: no quote says anything about hazards beyond this.
MAX_HAZARD = 500.0
_BUMP = 1e-7
_SHORT_STEP = 1e-3
_TOLERANCE = 1e-13
# A hundredth of a unit on a notional of 100m.
_BUMP_TOLERANCE = 1e-10
_ITERATIONS = 60
_BORROWED_STEPS = 8


@dataclass(frozen=True, eq=False)
class Bootstrapped:
    """`failed` is the index of the first quote that no hazard fits, or −1. There `legs` is as near as one can get."""

    curve: Curve
    legs: Legs
    failed: Ints
    slopes: Floats
    """For each hazard, along the first axis, each upfront's change with it."""


class Bootstrapper:
    """Standard contracts in one currency, by tenor or maturity and shortest first, to which hazards are fitted."""

    def __init__(
        self,
        convention: Convention,
        dates: Dates,
        terms: Floats | Dates,
        discount: Curve,
        recovery: Number,
        currency: str = "",
    ) -> None:
        self._pillars = maturity_times(convention, dates, terms)
        pieces = Curve(self._pillars[..., :-1], np.zeros(terms.shape[-1]))
        schedule = schedule_for(convention, dates, terms, pieces, discount, currency=currency)
        self._pricer = Pricer(schedule, discount, recovery)
        self._exposure = pieces.exposure(self._pricer.schedule.times)
        self._loss = 1 - column(recovery)
        self._scenarios = np.zeros(
            (*np.broadcast_shapes(dates.shape, discount.rates.shape[:-1], np.shape(recovery)), 1)
        )

    def fit(
        self, coupons: Floats, upfronts: Number = 0.0, floor: float = 0.0, near: Bootstrapped | None = None
    ) -> Bootstrapped:
        """The curve on which each contract is worth its upfront. A par quote is its own coupon; NaN is no quote.

        Newton's method on all pillars at once. The Jacobian is triangular, but for a coupon paid after a weekend, so a
        quote that cannot be fitted does not disturb the ones before it. For small bumps, `near` is the unbumped fit,
        whose hazards and Jacobian save most of the work.
        """
        quoted = np.isfinite(coupons + floats(upfronts) + self._scenarios)
        coupons, upfronts = np.where(quoted, coupons, 0.0), np.where(quoted, upfronts, 0.0)
        owner = _owners(quoted)
        exposure = self._exposure
        if not quoted.all():
            exposure = (owner[..., None, :] == np.arange(owner.shape[-1])[:, None]) @ exposure
        exposure = np.broadcast_to(exposure, (*quoted.shape, exposure.shape[-1]))

        hazards, stride, first_renewal = self._guess(coupons, upfronts, quoted), np.inf, 0
        if near is not None:
            hazards, slopes = np.broadcast_to(near.curve.rates, quoted.shape), near.slopes
            first_renewal = _BORROWED_STEPS
        for count in range(_ITERATIONS):
            # The Jacobian costs a pricing for each pillar. After a short step the last one is still good.
            renew = count == first_renewal or (count > first_renewal and stride > _SHORT_STEP)
            integrals = (hazards[..., None, :] @ exposure)[None, ..., 0, :]
            if renew:
                integrals = np.concatenate([integrals, integrals + _BUMP * np.moveaxis(exposure, -2, 0)])
            legs = self._pricer.legs(integrals)
            errors = np.where(quoted, legs.upfront(coupons) - upfronts, 0.0)
            if renew:
                slopes = (errors[1:] - errors[0]) / _BUMP
            is_fitted = np.abs(errors[0]) < (_TOLERANCE if near is None else _BUMP_TOLERANCE)
            if is_fitted.all():
                break
            moved = _newton_step(hazards, errors[0], slopes, floor)
            if (is_fitted | (np.abs(moved - hazards) < _TOLERANCE)).all():
                break
            hazards, stride = moved, np.abs(moved - hazards).max()
        missed = np.abs(errors[0]) > 1e-9
        return Bootstrapped(
            Curve(self._pillars[..., :-1], take(hazards, owner)),
            Legs(legs.protection[0], legs.annuity[0]),
            np.where(missed.any(axis=-1), missed.argmax(axis=-1), -1),
            slopes,
        )

    def conventional_upfront(self, spreads: Floats, coupons: Floats) -> Floats:
        """The upfront at `coupons` that each conventional spread stands for: each has a flat hazard of its own."""
        count = spreads.shape[-1]
        alone = np.eye(count, dtype=bool).reshape(count, *[1] * (spreads.ndim - 1), count)
        fitted = self.fit(np.where(alone, spreads, np.nan))
        upfronts = np.where(fitted.failed[..., None] < 0, fitted.legs.upfront(coupons), np.inf)
        return np.where(np.isnan(spreads), np.nan, np.diagonal(upfronts, axis1=0, axis2=-1))

    def _guess(self, coupons: Floats, upfronts: Floats, quoted: Bools) -> Floats:
        """The credit triangle, with spread × time as the expected loss."""
        mean = (coupons + upfronts / self._pillars) / self._loss
        expected_loss = np.maximum.accumulate(join(np.zeros(1), np.where(quoted, mean * self._pillars, 0.0)), axis=-1)
        forward = steps(expected_loss) / steps(join(np.zeros(1), self._pillars))
        return floats(np.clip(forward, 0.0, np.clip(2 * mean, 0.0, 5.0)))


def _owners(quoted: Bools) -> Ints:
    """For each piece of the curve, the quote that sets its hazard: the next one, or else the last."""
    index = np.arange(quoted.shape[-1])
    last = np.where(quoted, index, 0).max(axis=-1, keepdims=True)
    return np.asarray(np.minimum.accumulate(np.where(quoted, index, last)[..., ::-1], axis=-1)[..., ::-1])


def _newton_step(hazards: Floats, errors: Floats, slopes: Floats, floor: float) -> Floats:
    """Forward substitution, keeping each hazard within its bounds. `slopes[j]` is the errors' change in hazard j."""
    # Far above its root the value is flat in the hazard, and a full step would be wild.
    ceilings = np.minimum(4 * np.abs(hazards) + 1, MAX_HAZARD)
    moved, own = hazards.copy(), np.maximum(slopes.diagonal(axis1=0, axis2=-1), 1e-12)
    for j, slope in enumerate(slopes):
        hazard = hazards[..., j]
        moved[..., j] = new = np.minimum(np.maximum(hazard - errors[..., j] / own[..., j], floor), ceilings[..., j])
        errors = errors + slope * (new - hazard)[..., None]
    return moved
