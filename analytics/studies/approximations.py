"""Proposition 3 of Brigo, Pede and Petrelli and the traders' spread rules, each beside the exact answer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import BP, Floats, Number, column, floats
from analytics.errors import InputError
from analytics.file_values import with_file_values
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.tenors import LONGEST, parse_horizons
from analytics.models.base import GAMMA, RHO, Model
from analytics.pricing import Prices, price, ratio
from analytics.results import Result

TABLE_5_GAMMAS = (-0.99, -0.5, -0.25, 0.0, 0.25, 0.5)
TABLE_5_RHOS = (-0.9, 0.0, 0.9)
TABLE_5_TENORS = (1.0, 4.0, 10.0)
RULES = ("jump_only", "hedging_cost", "short_time")


@dataclass(frozen=True, eq=False, repr=False)
class Proposition3(Result):
    """The `exact` ratio of default probabilities (1 − p̂)/(1 − p), and the 1 + γ that stands in for it.

    It is at each `gamma` and `rho`, and `tenors`, in years, run along the last axis.
    """

    tenors: Floats
    gamma: Floats
    rho: Floats
    exact: Floats

    @property
    def error(self) -> Floats:
        """(1 + γ)/exact − 1, as in Table 5 of Brigo, Pede and Petrelli."""
        return ratio(1 + column(self.gamma), self.exact) - 1

    def longest_tenor(self, tolerance: float) -> float:
        """The last tenor before the error first passes `tolerance`, a decimal; 0 if the first one does.

        It is for one scenario.
        """
        beyond = np.flatnonzero(np.abs(self.error) > tolerance)
        return float(np.append(0.0, self.tenors)[beyond[0] if beyond.size else -1])

    def to_frame(self) -> pd.DataFrame:
        names = "gamma", "rho", "tenor_years", "exact", "approximate", "error"
        values = column(self.gamma), column(self.rho), self.tenors, self.exact, 1 + column(self.gamma), self.error
        return pd.DataFrame({name: v.ravel() for name, v in zip(names, np.broadcast_arrays(*values), strict=True)})


def proposition3(
    market: Market,
    model: Model,
    tenors: str | float | Iterable[str | float] | None = None,
    *,
    gamma: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    spread_bp: ArrayLike | None = None,
) -> Proposition3:
    """Test Proposition 3 of Brigo, Pede and Petrelli: that the two default probabilities are in the ratio 1 + γ.

    The exact ratio is that of `model` on `market`, monthly to 30Y unless `tenors` are given, in years or as "5Y".
    `gamma` and `rho` replace the model's, as decimals, and `spread_bp` replaces the liquid curve by flat ones. They
    broadcast.

    >>> proposition3(market, model).longest_tenor(0.02)
    4.0
    """
    model = with_file_values(market, model)
    return proposition3_at(market, model, tenors, spread_bp)(
        model.jump if gamma is None else gamma, model.rho if rho is None else rho
    )


def proposition3_at(
    market: Market,
    model: Model,
    tenors: str | float | Iterable[str | float] | None = None,
    spread_bp: ArrayLike | None = None,
) -> Callable[[ArrayLike, ArrayLike], Proposition3]:
    """The same as a function of γ and ρ, with the model fitted to the liquid curve once."""
    years = np.arange(1, 12 * LONGEST + 1) / 12 if tenors is None else np.unique(parse_horizons(tenors))
    if years[-1] > LONGEST:
        raise InputError("Tenors must be at most 30 years.")
    curve = market.curve if spread_bp is None else Curve.flat(floats(spread_bp) * BP / (1 - market.recovery))
    resolved = model.resolved(curve)
    solution = resolved.solve(np.append(0.0, years), curve)

    def at(gamma: ArrayLike, rho: ArrayLike) -> Proposition3:
        jump, correlation = floats(GAMMA.check(floats(gamma))), floats(RHO.check(floats(rho)))
        if jump.any() and not model.has_jump():
            raise InputError(f"The {model.name} model has no jump, so gamma must be 0.")
        exact = ratio(np.expm1(-solution.contract(jump, correlation)), np.expm1(-solution.liquid))
        return Proposition3(years, jump, correlation, exact[..., 1:]).of(market, _at(resolved, jump, correlation))

    return at


def _at(model: Model, gamma: Floats, rho: Floats) -> Model:
    """The model at the γ and ρ that were used, which keep their origin if they are its own."""
    own = model.values()
    used = {name: value for name, value in (("gamma", gamma), ("rho", rho)) if name in own}
    return model.replace(**{name: value for name, value in used.items() if not np.array_equal(value, own[name])})


def table5(market: Market, model: Model) -> Proposition3:
    """Brigo, Pede and Petrelli's grid of γ (first axis), ρ (second) and tenor, for any `market` and `model`.

    >>> table5(market, model).error.shape
    (6, 3, 3)
    """
    gammas = TABLE_5_GAMMAS if model.has_jump() else (0.0,)
    return proposition3(market, model, TABLE_5_TENORS, gamma=column(gammas), rho=TABLE_5_RHOS)


@dataclass(frozen=True, eq=False, repr=False)
class SpreadRules(Result):
    """Each rule's spread `contract_bp`, and the `inferred_gamma` that it would read from the `exact` prices.

    The rows are the rules: jump only, hedging cost and short time. The two with a correlation term are NaN for a model
    that has no σY.
    """

    exact: Prices
    contract_bp: Floats
    inferred_gamma: Floats

    @property
    def error_bp(self) -> Floats:
        """Each rule's contract spread less the exact one."""
        return self.contract_bp - self.exact.contract_bp

    def to_frame(self) -> pd.DataFrame:
        columns = {"tenor_years": self.exact.tenors, "exact_bp": self.exact.contract_bp}
        for rule, spread, error, gamma in zip(RULES, self.contract_bp, self.error_bp, self.inferred_gamma, strict=True):
            columns |= {f"{rule}_bp": spread, f"{rule}_error_bp": error, f"{rule}_gamma": gamma}
        return pd.DataFrame(columns)


def spread_rules(
    market: Market, model: Model, tenors: str | float | Iterable[str | float] | None = None
) -> SpreadRules:
    """The relative basis by three rules, with c = ρσYσZ.

    jump only: γ.  hedging cost: γ + c·RPV01(T), as published.  short time: (1 + γ)(1 + cT/2) − 1.

    Each is set beside the exact price of `model` on `market`. `tenors` are in years or as "5Y": the quoted ones unless
    given.

    >>> spread_rules(market, Lognormal(gamma=-0.3), "5Y").inferred_gamma.round(2).tolist()
    [[-0.29], [-0.29], [-0.29]]
    """
    model = with_file_values(market, model)
    exact = price(market, model, tenors)
    covariance = model.rho * model.sigma_z * _hazard_volatility(market, model)
    hedging, drift = covariance * exact.liquid.annuity, 1 + covariance * exact.tenors / 2
    jump, relative = model.jump, exact.relative_basis
    by_rule = np.stack([jump + np.zeros_like(exact.tenors), jump + hedging, (1 + jump) * drift - 1])
    inferred = np.stack([relative, relative - hedging, ratio(1 + relative, drift) - 1])
    return SpreadRules(exact, exact.liquid_bp * (1 + by_rule), inferred).of(market, model.resolved(market.curve))


def _hazard_volatility(market: Market, model: Model) -> Number:
    declared = model.parameters().get("sigma_y")
    return model.values()["sigma_y"] if declared and declared.mode in (None, market.mode) else np.nan
