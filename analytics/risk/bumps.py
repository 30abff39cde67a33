"""All the curves that a block's measures need, each fitted from the unbumped one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analytics.arrays import BP, Bools, Floats, floats
from analytics.market.bootstrap import Bootstrapped, Bootstrapper
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.terms import TERMS

POINT = 0.01
# The scenarios: the market as it is, these five, and one for each tenor.
PARALLEL, RECOVERY, GAMMA, RHO, RATES, FIRST_TENOR = 1, 2, 3, 4, 5, 6
# A bump that no curve fits is reversed, and then tried each way at a hundredth of its size.
_RETRIES = (-1.0, -0.01, -1.0)


@dataclass(frozen=True, eq=False)
class Bumps:
    """Scenarios by entities. `sizes` are the bumps as taken, in units of the usual ones; NaN where no curve fits."""

    market: Market
    """With each scenario's recoveries and rates."""
    curve: Curve
    sizes: Floats


def bump(market: Market, tenors: list[int], rho: Floats) -> Bumps:
    """`tenors` index the liquid quotes to move one at a time, which are all that it has."""
    scenario = np.arange(FIRST_TENOR + len(tenors))[:, None]
    shifts = BP * np.vstack([scenario[:FIRST_TENOR] == np.full(len(tenors), PARALLEL), np.eye(len(tenors))])[:, None]
    discount, discount_contract = (
        _choose(scenario == RATES, curve.bumped(), curve) for curve in (market.discount, market.discount_contract)
    )
    near = _fit(market, tenors, market.discount, market.recovery, 0.0)

    def lift(sizes: Floats) -> Floats:
        return floats(POINT * sizes * (scenario == RECOVERY))

    def fit(sizes: Floats) -> Bootstrapped:
        return _fit(market, tenors, discount, market.recovery + lift(sizes), shifts * sizes[..., None], near)

    sizes = np.ones((len(scenario), len(rho)))
    highest = np.maximum(market.recovery, market.recovery_contract)
    sizes[RECOVERY] = np.where(highest + POINT > TERMS["recovery"].limits[1], -1, 1)
    sizes[RHO] = np.where(rho + POINT > 1, -1, 1)
    fitted, sizes = _with_retries(fit, sizes)
    recoveries = {name: getattr(market, name) + lift(sizes) for name in ("recovery", "recovery_contract")}
    bumped = market.varied(discount=discount, discount_contract=discount_contract, **recoveries)
    sizes[fitted.failed >= 0] = np.nan
    # A bump of the rates has one size. Where it was tried again, it failed.
    sizes[RATES] = np.where(sizes[RATES] == 1, 1, np.nan)
    return Bumps(bumped, fitted.curve, sizes)


def bump_parallel(market: Market) -> Bumps:
    """Two scenarios: the liquid quotes as they are, and 1 bp higher. An entity with no quote has no curve."""
    quoted = market.liquid_quotes.quoted
    tenors, shifts = np.flatnonzero(quoted.any(axis=0)).tolist(), np.array([0.0, BP])[:, None, None]
    near = _fit(market, tenors, market.discount, market.recovery, 0.0)
    fitted, sizes = _with_retries(
        lambda sizes: _fit(market, tenors, market.discount, market.recovery, shifts * sizes[..., None], near),
        np.ones((2, len(quoted))),
    )
    return Bumps(market, fitted.curve, np.where((fitted.failed < 0) & quoted.any(axis=-1), sizes, np.nan))


def _fit(
    market: Market,
    tenors: list[int],
    discount: Curve,
    recovery: Floats | float,
    shifts: Floats | float,
    near: Bootstrapped | None = None,
) -> Bootstrapped:
    terms = market.convention, market.dates, market.tenors[tenors], discount, recovery, market.liquid
    return Bootstrapper(*terms).fit(market.liquid_quotes.mid[..., tenors] + shifts, near=near)


def _with_retries(fit: Callable[[Floats], Bootstrapped], sizes: Floats) -> tuple[Bootstrapped, Floats]:
    fitted = fit(sizes)
    for retry in _RETRIES:
        if not (failed := fitted.failed >= 0).any():
            break
        sizes = np.where(failed, retry * sizes, sizes)
        fitted = fit(sizes)
    return fitted, sizes


def _choose(where: Bools, chosen: Curve, other: Curve) -> Curve:
    """One curve or the other in each scenario, on the knots of both."""
    knots = np.union1d(chosen.knots, other.knots)
    starts = np.append(0.0, knots)
    rates = (curve.rates[..., np.searchsorted(curve.knots, starts, side="right")] for curve in (chosen, other))
    return Curve(knots, floats(np.where(where[..., None], *rates)))
