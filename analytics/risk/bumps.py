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
LIQUID, OWN = slice(None, -2), slice(-2, None)


@dataclass(frozen=True, eq=False)
class Bumps:
    """Scenarios by entities. A sign is −1 where the bump had to be taken downwards, and NaN where neither way fits."""

    market: Market
    """With each `LIQUID` scenario's recoveries."""
    liquid: Curve
    own: Curve
    signs: Floats


def bump(market: Market, tenors: list[int], rho: Floats, own_wanted: Bools) -> Bumps:
    """`tenors` index the liquid quotes to move one at a time. `own_wanted` picks entities to mark to their own."""
    count = FIRST_TENOR + len(tenors) + 2
    is_own = (np.arange(count) >= count - 2)[:, None]
    shifts = np.zeros((count, 1, len(market.tenors)))
    shifts[[PARALLEL, -1]] = BP
    shifts[FIRST_TENOR + np.arange(len(tenors)), 0, tenors] = BP
    mids = np.where((is_own & own_wanted)[..., None], market.contract_quotes.mid, market.liquid_quotes.mid)
    discount = _choose(is_own & own_wanted, market.discount_contract, market.discount)

    def recoveries(signs: Floats) -> tuple[Floats, Floats]:
        shift = POINT * signs * (np.arange(count) == RECOVERY)[:, None]
        return market.recovery + shift, market.recovery_contract + shift

    def fitted(signs: Floats) -> Market:
        liquid, contract = recoveries(signs)
        moved = market.replace(discount=discount, recovery=np.where(is_own & own_wanted, contract, liquid))
        return with_mids(moved, mids + shifts * signs[..., None])

    signs = np.ones((count, len(rho)))
    highest = np.maximum(market.recovery, market.recovery_contract)
    signs[RECOVERY] = np.where(highest + POINT > TERMS["recovery"].limits[1], -1, 1)
    signs[RHO] = np.where(rho + POINT > 1, -1, 1)
    batch = fitted(signs)
    if (failed := batch.problems != "").any():
        signs = np.where(failed, -signs, signs)
        batch = fitted(signs)
    curve, (liquid, contract) = batch.curve, recoveries(signs)
    assert curve is not None
    signs[batch.problems != ""] = np.nan
    signs[OWN] = np.where(own_wanted, signs[OWN], np.nan)
    return Bumps(
        market.replace(recovery=liquid[LIQUID], recovery_contract=contract[LIQUID]),
        Curve(curve.knots, curve.rates[LIQUID]),
        Curve(curve.knots, curve.rates[OWN]),
        signs,
    )


def _choose(where: Bools, chosen: Curve, other: Curve) -> Curve:
    """One curve or the other in each scenario, on the knots of both."""
    knots = np.union1d(chosen.knots, other.knots)
    starts = np.append(0.0, knots)
    rates = (curve.rates[..., np.searchsorted(curve.knots, starts, side="right")] for curve in (chosen, other))
    return Curve(knots, floats(np.where(where[..., None], *rates)))
