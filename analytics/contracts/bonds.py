"""Zero-coupon bonds of the reference name, under four kinds of recovery (Ehlers and Schönbucher, section 4.2.2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, floats, join
from analytics.contracts.common import checked_single, with_correlation_scaled
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.schedule import Convention
from analytics.models.base import Model
from analytics.models.gamma import GammaHazard
from analytics.pricing import Engine, Tenors, tenor_array
from analytics.results import Result

KINDS = ("default_free", "zero_recovery", "recovery_of_par", "recovery_of_treasury", "multiple_defaults")


@dataclass(frozen=True, eq=False, repr=False)
class ZeroBonds(Result):
    """Prices of a face value of one, each in its own currency: the liquid row, then the contract row, by tenor.

    `currencies` names the two rows, and `tenors` are in years. The `default_free` bond is the discount factor, and that
    with `zero_recovery` pays nothing after a default.
    """

    currencies: tuple[str, str]
    tenors: Floats
    default_free: Floats
    zero_recovery: Floats
    recovery_of_par: Floats
    """R is paid at default."""
    recovery_of_treasury: Floats
    """R is paid at maturity."""
    multiple_defaults: Floats
    """Each default cuts the face value to R times what it was. NaN in a model that has no hazard rate."""

    def to_frame(self) -> pd.DataFrame:
        keys = {"currency": np.repeat(self.currencies, len(self.tenors)), "tenor_years": np.tile(self.tenors, 2)}
        return pd.DataFrame(keys | {kind: getattr(self, kind).ravel() for kind in KINDS})


def zero_bonds(market: Market, model: Model, tenors: Tenors | None = None) -> ZeroBonds:
    """Zero-coupon bonds of the name of `market` in both currencies, under `model` and four kinds of recovery.

    They mature at `tenors`, in years or as "5Y": the quoted ones unless given.

    >>> zero_bonds(market, model, "5Y").recovery_of_par.round(2).tolist()
    [[0.85], [0.87]]
    """
    model = checked_single(market, model)
    years = tenor_array(market, tenors)
    prices = Engine(market.replace(convention=Convention.CONTINUOUS), model, years, market.curve).prices()
    discount = np.stack([market.discount.factor(years), market.discount_contract.factor(years)])
    default = np.stack([prices.liquid_default, prices.contract_default])
    recovery = np.array([[market.recovery], [market.expected_recovery(model.jump)]])
    paid_at_default = np.stack([prices.liquid.protection, prices.contract.protection]) / (1 - recovery)
    survivor = discount * (1 - default)
    return ZeroBonds(
        currencies=(market.liquid, market.contract),
        tenors=years,
        default_free=discount,
        zero_recovery=survivor,
        recovery_of_par=survivor + recovery * paid_at_default,
        recovery_of_treasury=survivor + recovery * discount * default,
        multiple_defaults=discount * np.exp(-_thinned_hazards(market, model, years, 1 - recovery[:, 0])),
    ).of(market, model.resolved(market.curve))


def _thinned_hazards(market: Market, model: Model, years: Floats, losses: Floats) -> Floats:
    """−ln E[exp(−(1 − R) ∫λ)] in each currency: the hazard is scaled path by path, as a jump γ would scale it."""
    times, in_contract = join(np.zeros(1), years), floats([0.0, 1.0])
    both = with_correlation_scaled(model.resolved(market.curve), in_contract)
    if model.has_jump():
        gamma = losses * (1 + in_contract * model.jump) - 1
        return both.solve(times, market.curve).contract(gamma, both.rho)[:, 1:]
    if isinstance(both, GammaHazard):
        # Scaling νG by 1 − R gives the same model on a lower curve.
        variance = max(float(both.values()["sigma_x"]) ** 2, 1e-12)
        exponent = np.minimum(variance * (market.curve or Curve.flat(both.hazard)).integral(years) / years, 700.0)
        lower = Curve.from_zero_rates(years, np.log1p(losses[:, None] * np.expm1(exponent)) / variance)
        return both.solve(times, lower).contract(0.0, both.rho)[:, 1:]
    return np.full((2, len(years)), np.nan)
