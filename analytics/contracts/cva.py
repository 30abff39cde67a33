"""The loss on an FX forward whose counterparty is the reference name, and the contingent CDS that covers it.

The model gives every moment of Z at default. Weighting paths by Z^u turns γ into uγ and ρ into uρ, so that

    E[(Z/F)^u ; default in dt] = exp(u(u − 1)σZ² t/2) (1 + γ)^u / (1 + uγ) × dq(t; uγ, uρ)

with F the forward and q the contract currency's default probability. u = 0 is the chance of default, and u = 1 gives
the mean of Z at default exactly. Given the time of default, ln Z is taken as a shifted Gamma variable whose spread and
skew come from u = ⅓ and ⅔. With no dependence that is the normal law, and the exposure is Black's.

A hazard with a long tail skews Z more than that law can follow. There only the mean is kept, and the law around it
comes from the hazard's paths. The normal hazard has a closed form.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincc, ndtr

from analytics.arrays import BP, Floats, column, floats, steps
from analytics.contracts.common import black, checked_single, legs_today, with_correlation_scaled
from analytics.contracts.paths import has_paths, path_options
from analytics.contracts.terms import FX_STRIKE
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.tenors import parse_tenor
from analytics.market.terms import SPOT
from analytics.models.base import Model
from analytics.models.normal import NormalHazard
from analytics.notes import Note
from analytics.pricing import Engine
from analytics.results import Result

CASES = ("no dependence", "rho only", "rho and jump")
SIDES = ("sell", "buy")

_BUCKETS = 120
_POWERS = np.arange(4) / 3
_NO_CHANCE = 1e-13
_NOTED_SHARE = 0.005


@dataclass(frozen=True, eq=False, repr=False)
class WrongWay(Result):
    """The loss on a forward on one contract unit, in liquid units, as are its `spot` and `strike`.

    Arrays run by case (no dependence, ρ only, ρ and the jump), then by side (sell, buy). To sell the contract currency
    to the name is the wrong way when γ is negative: the forward gains as it defaults. `annuity` is the liquid
    currency's risky annuity, and `times` are in years. `notes` warn where the CVA is not reliable.
    """

    spot: float
    strike: float
    cva: Floats
    """Also the upfront price of the contingent CDS that makes the loss good."""
    annuity: float
    times: Floats
    exposure: Floats
    """The expected exposure if the name defaults at each of `times`, along the last axis."""
    notes: tuple[Note, ...] = ()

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

    def summary(self) -> str:
        return "\n".join([super().summary(), *self.notes])


def wrong_way_cva(
    market: Market, model: Model, spot: float, tenor: str | float = "5Y", strike: float | None = None
) -> WrongWay:
    """The CVA with no dependence, with ρ only, and with the jump too, on a forward to sell or to buy one contract unit.

    The counterparty is the name of `market`, and `model` has its γ and ρ. `spot` and `strike` are in liquid units for
    one contract unit, and the strike is the market's forward unless given. The forward settles at `tenor`, in years or
    as "5Y". It has no collateral, and recovers the liquid R.

    >>> wrong_way_cva(market, model, spot=1.45).to_frame().query("side == 'sell'")["cva_bp"].round().tolist()
    [46.0, 46.0, 175.0]
    """
    model = checked_single(market, model)
    spot, years = float(SPOT.check(spot)), parse_tenor(tenor)
    final = float(market.discount.factor([years])[0])
    forward = spot * float(market.discount_contract.factor([years])[0]) / final
    strike = forward if strike is None else float(FX_STRIKE.check(strike))
    # Exposure grows as the root of time, so the buckets are even in that.
    edges = years * np.linspace(0.0, 1.0, _BUCKETS + 1) ** 2
    times = (edges[1:] + edges[:-1]) / 2
    chance, cumulants = _law_at_default(market, model, edges, times)
    options = np.stack(_put_and_call(cumulants, strike / forward), axis=1)
    resolved = model.resolved(market.curve)
    if has_paths(resolved):
        options[1:] = path_options(resolved, market.curve, edges, np.exp(cumulants[-1, 1:]), strike / forward)
    elif isinstance(resolved, NormalHazard):
        options[1:] = _normal_options(resolved, market.curve, edges, times, strike / forward)
    options, notes = _floored(options, chance)
    discounted = final * forward * options
    cva = (1 - market.recovery) * (discounted * chance).sum(axis=-1)
    annuity = float(legs_today(Engine(market, model, floats([years])))[0].annuity[0])
    exposure = discounted / market.discount.factor(times)
    return WrongWay(spot, strike, floats(cva), annuity, times, exposure, notes).of(market, resolved)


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


def _normal_options(model: NormalHazard, liquid: Curve | None, edges: Floats, times: Floats, strike: float) -> Floats:
    """With ρ only, then with the jump. Among survivors ln Z is normal, and default weights it by a line in ln Z."""
    jump = floats([[0.0], [float(model.jump)]])
    (integrated, variance), shared = (
        model.mean_and_variance(times, liquid),
        model.rho * model.fx_covariance(times, liquid),
    )
    spread = np.maximum(jump**2 * variance - 2 * jump * shared + model.sigma_z**2 * times, 1e-300)
    mean = (1 + jump) * np.exp(np.minimum((1 + jump) * (jump * variance / 2 - shared) - jump * integrated, 200.0))
    # The covariance of the hazard with ln Z, over the mean hazard.
    hazards, variances = (steps(values) for values in model.mean_and_variance(edges, liquid))
    covariances = model.rho * steps(model.fx_covariance(edges, liquid)) - jump * variances / 2
    lean = np.where(hazards > _NO_CHANCE, covariances / np.maximum(hazards, _NO_CHANCE), 0.0)
    call, put = black(mean, strike, spread)
    upper = (np.log(np.maximum(mean, 1e-300) / strike) + spread / 2) / np.sqrt(spread)
    return np.stack([put - lean * mean * ndtr(-upper), call + lean * mean * ndtr(upper)], axis=1)


def _floored(options: Floats, chance: Floats) -> tuple[Floats, tuple[Note, ...]]:
    """A negative hazard can make one side's exposure negative. Both are raised alike, which keeps the mean of Z."""
    raised = options - np.minimum(options.min(axis=1, keepdims=True), 0.0)
    if np.all((raised - options) @ chance <= _NOTED_SHARE * np.abs(options @ chance)):
        return raised, ()
    text = (
        "This model's hazard is negative where the forward gains on one side, which would make that exposure "
        "negative. It is held at zero, so the CVA is not reliable. Prefer the lognormal model."
    )
    return raised, (Note(text, "negative-exposure", "warning"),)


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
