"""The loss on an FX forward whose counterparty is the reference name, and the contingent CDS that covers it.

The model gives every moment of Z at default. Weighting paths by Z^u turns γ into uγ and ρ into uρ, so that

    E[(Z/F)^u ; default in dt] = exp(u(u − 1)σZ² t/2) (1 + γ)^u / (1 + uγ) × dq(t; uγ, uρ)

with F the forward and q the contract currency's default probability. u = 0 is the chance of default, and u = 1 gives
the mean of Z at default exactly. Given the time of default, ln Z is taken as a shifted Gamma variable whose spread and
skew come from u = ⅓ and ⅔. With no dependence that is the normal law, and the exposure is Black's.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincc

from analytics.arrays import BP, Floats, column, floats, steps
from analytics.contracts.common import check_single, legs_today, with_correlation_scaled
from analytics.contracts.terms import FX_STRIKE, SPOT
from analytics.market.market import Market
from analytics.market.tenors import parse_tenor
from analytics.models.base import Model
from analytics.pricing import Engine

CASES = ("no dependence", "rho only", "rho and jump")
SIDES = ("sell", "buy")

_BUCKETS = 120
_POWERS = np.arange(4) / 3
_NO_CHANCE = 1e-13


@dataclass(frozen=True, eq=False)
class WrongWay:
    """For a forward on one contract unit, in liquid units. Arrays run by `CASES`, then by `SIDES`.

    To sell the contract currency to the name is the wrong way when γ is negative: the forward gains as it defaults.
    """

    spot: float
    strike: float
    cva: Floats
    """Also the upfront price of the contingent CDS that makes the loss good."""
    annuity: float
    times: Floats
    exposure: Floats
    """The expected exposure if the name defaults at each of `times`, along the last axis."""

    def to_frame(self) -> pd.DataFrame:
        """`cva_bp` and the contingent CDS's running fee are in bp of the notional at spot."""
        cva = self.cva.T.ravel()
        return pd.DataFrame(
            {
                "side": np.repeat(SIDES, len(CASES)),
                "dependence": np.tile(CASES, len(SIDES)),
                "strike": self.strike,
                "cva": cva,
                "cva_bp": cva / self.spot / BP,
                "contingent_cds_bp": cva / self.spot / self.annuity / BP,
            }
        )


def wrong_way_cva(
    market: Market, model: Model, spot: float, tenor: str | float = "5Y", strike: float | None = None
) -> WrongWay:
    """The CVA with no dependence, with ρ only, and with the jump too, on a forward to sell or to buy one contract unit.

    The forward is struck at the market's unless `strike` is given. It has no collateral, and recovers the liquid R.
    """
    check_single(market, model)
    spot, years = float(SPOT.check(spot)), parse_tenor(tenor)
    final = float(market.discount.factor([years])[0])
    forward = spot * float(market.discount_contract.factor([years])[0]) / final
    strike = forward if strike is None else float(FX_STRIKE.check(strike))
    # Exposure grows as the root of time, so the buckets are even in that.
    edges = years * np.linspace(0.0, 1.0, _BUCKETS + 1) ** 2
    times = (edges[1:] + edges[:-1]) / 2
    chance, cumulants = _law_at_default(market, model, edges, times)
    discounted = final * forward * np.stack(_put_and_call(cumulants, strike / forward), axis=1)
    cva = (1 - market.recovery) * (discounted * chance).sum(axis=-1)
    annuity = float(legs_today(Engine(market, model, floats([years])))[0].annuity[0])
    return WrongWay(spot, strike, floats(cva), annuity, times, discounted / market.discount.factor(times))


def _law_at_default(market: Market, model: Model, edges: Floats, times: Floats) -> tuple[Floats, Floats]:
    """Each bucket's chance of default; and ln E[(Z/F)^u] given default then, by power u, case and bucket."""
    powers = _POWERS[:, None]
    jumps, correlations = floats([0.0, 0.0, 1.0]) * model.jump, floats([0.0, 1.0, 1.0])
    weighted = with_correlation_scaled(model.resolved(market.curve), correlations * powers)
    solution = weighted.solve(edges, market.curve)
    chance = -steps(np.exp(-solution.liquid)).reshape(-1, len(times))[0]
    defaults = -steps(np.exp(-solution.contract(jumps * powers, weighted.rho))) / column(1 + jumps * powers)
    # Where default is all but impossible, or a model's hazard is negative, only the jump is kept.
    defaults = np.where((defaults > _NO_CHANCE).all(axis=0), defaults, 1.0)
    own = column(powers * np.log1p(jumps)) + column(powers * (powers - 1) / 2) * model.sigma_z**2 * times
    return chance, own + np.log(defaults / defaults[0])


def _put_and_call(cumulants: Floats, strike: float) -> tuple[Floats, Floats]:
    """On X = exp(shift + scale × G), with G Gamma of some `shape`: ln E[X^u] = shift u − shape ln(1 − scale u)."""
    bends = np.maximum(np.diff(cumulants, 2, axis=0), 1e-18)
    growth = np.clip(np.sqrt(bends[1] / bends[0]), 0.6, 1.8)
    scale = 3 * (growth - 1) / (2 * growth - 1)
    # The law tends to the normal as the scale goes to zero, and its shape must stay finite on the way.
    scale = np.copysign(np.maximum(np.abs(scale), 1e-4 * np.sqrt(bends[0])), scale)
    shape = bends.sum(axis=0) / np.log1p(2 * scale**2 / 9 / (1 - scale))
    shift = cumulants[-1] + shape * np.log1p(-scale)
    level = np.maximum((np.log(strike) - shift) / scale, 0.0)
    levels = np.stack([level, level * (1 - scale)])
    lower, upper = gammainc(shape, levels), gammaincc(shape, levels)
    below, above = np.where(scale > 0, lower, upper), np.where(scale > 0, upper, lower)
    mean = np.exp(cumulants[-1])
    return np.maximum(strike * below[0] - mean * below[1], 0.0), np.maximum(mean * above[1] - strike * above[0], 0.0)
