"""All the curves that a block's measures need, from one bootstrap."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import BP, Bools, Floats, floats
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.terms import TERMS
from analytics.risk.blocks import with_mids

POINT = 0.01
# The scenarios: the market as it is, these four, and one for each tenor. The last two fit the contract currency's own
# quotes, as they are and 1 bp higher.
PARALLEL, RECOVERY, GAMMA, RHO, FIRST_TENOR = 1, 2, 3, 4, 5
# A bump that no curve fits is reversed, and then tried each way at a hundredth of its size.
_RETRIES = (-1.0, -0.01, -1.0)
LIQUID, OWN = slice(None, -2), slice(-2, None)


@dataclass(frozen=True, eq=False)
class Bumps:
    """Scenarios by entities. `sizes` are the bumps as taken, in units of the usual ones; NaN where no curve fits."""

    market: Market
    """With each `LIQUID` scenario's recoveries."""
    liquid: Curve
    own: Curve
    sizes: Floats


def bump(market: Market, tenors: list[int], rho: Floats, own_wanted: Bools) -> Bumps:
    """`tenors` index the liquid quotes to move one at a time. `own_wanted` picks entities to mark to their own."""
    count = FIRST_TENOR + len(tenors) + 2
    is_own = (np.arange(count) >= count - 2)[:, None]
    shifts = np.zeros((count, 1, len(market.tenors)))
    shifts[[PARALLEL, -1]] = BP
    shifts[FIRST_TENOR + np.arange(len(tenors)), 0, tenors] = BP
    mids = np.where((is_own & own_wanted)[..., None], market.contract_quotes.mid, market.liquid_quotes.mid)
    discount = _choose(is_own & own_wanted, market.discount_contract, market.discount)

    def recoveries(sizes: Floats) -> tuple[Floats, Floats]:
        shift = POINT * sizes * (np.arange(count) == RECOVERY)[:, None]
        return market.recovery + shift, market.recovery_contract + shift

    def fitted(sizes: Floats) -> Market:
        liquid, contract = recoveries(sizes)
        moved = market.replace(discount=discount, recovery=np.where(is_own & own_wanted, contract, liquid))
        return with_mids(moved, mids + shifts * sizes[..., None])

    sizes = np.ones((count, len(rho)))
    highest = np.maximum(market.recovery, market.recovery_contract)
    sizes[RECOVERY] = np.where(highest + POINT > TERMS["recovery"].limits[1], -1, 1)
    sizes[RHO] = np.where(rho + POINT > 1, -1, 1)
    batch = fitted(sizes)
    for retry in _RETRIES:
        if not (failed := batch.problems != "").any():
            break
        sizes = np.where(failed, retry * sizes, sizes)
        batch = fitted(sizes)
    curve, (liquid, contract) = batch.curve, recoveries(sizes)
    assert curve is not None
    sizes[batch.problems != ""] = np.nan
    sizes[OWN] = np.where(own_wanted, sizes[OWN], np.nan)
    return Bumps(
        market.replace(recovery=liquid[LIQUID], recovery_contract=contract[LIQUID]),
        Curve(curve.knots, curve.rates[LIQUID]),
        Curve(curve.knots, curve.rates[OWN]),
        sizes,
    )


def _choose(where: Bools, chosen: Curve, other: Curve) -> Curve:
    """One curve or the other in each scenario, on the knots of both."""
    knots = np.union1d(chosen.knots, other.knots)
    starts = np.append(0.0, knots)
    rates = (curve.rates[..., np.searchsorted(curve.knots, starts, side="right")] for curve in (chosen, other))
    return Curve(knots, floats(np.where(where[..., None], *rates)))
