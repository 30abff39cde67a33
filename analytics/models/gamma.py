"""Gamma hazard (Jäckel): an integrated hazard with independent, positive increments."""

import math
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from analytics.arrays import Floats, Number, column, floats
from analytics.errors import InputError
from analytics.market.curves import Curve
from analytics.models.base import Health, Model, Solution
from analytics.models.common import (
    HAZARD,
    MATCHED_SIGMA_Y,
    MATCHED_TENOR,
    accuracy_checks,
    monthly,
    positive_hazard,
    survival_checks,
)
from analytics.models.copula import GammaCopula
from analytics.parameters import Parameter, declare

_SIGMA_X = Parameter(
    "sigma_x", "σx", "Gamma volatility", None, (0.0, 10.0), (0.0, 5.0, 0.01),
    "The Gamma process has mean T and variance σx²T. Unless given, 5σY/√3, which matches the variance at 5Y.", "%",
)  # fmt: skip
_INVERSE = Parameter(
    "inverse", "inv", "Negative ρ by the inverse problem", 0.0, (0.0, 1.0), (0.0, 1.0, 1.0),
    "1 treats a negative ρ as Jäckel does: the liquid curve is the quanto of the contract one, at −ρ. "
    "0 uses the formula directly.", rare=True,
)  # fmt: skip

_SIGMA_WITHOUT_CURVE = 1.5


@dataclass(frozen=True, eq=False, kw_only=True)
class GammaHazard(Model):
    """The integrated hazard is νG(T), with G a Gamma process, joined to the exchange rate by a Gaussian copula.

        p̂(T) = E[exp(−ν G⁻¹(Φ(z + ρ σZ √T)))],    ν = (exp(λ̄σx²) − 1)/σx²,    λ̄ = Λ(T)/T

    The exchange rate has no jump at default.

    >>> price(market, GammaHazard(rho=-0.5, sigma_x=3.0), "5Y").contract_bp.round().tolist()
    [112.0]
    """

    name: ClassVar[str] = "gamma"
    title: ClassVar[str] = "Gamma hazard"

    sigma_y: Number = declare(MATCHED_SIGMA_Y)
    hazard: Number = declare(HAZARD)
    sigma_x: Number | None = declare(_SIGMA_X)
    inverse: Number = declare(_INVERSE)

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.any(self.inverse % 1):
            raise InputError("inverse must be 0 (the direct formula) or 1 (the inverse problem).")

    def resolved(self, liquid: Curve | None) -> Self:
        return self.with_derived(sigma_x=self._sigma(liquid))

    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        return self._solve(times, liquid, refinement=1)

    def correlated_volatility(self) -> Number:
        return self.sigma_z * self._sigma(None)

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        usual, refined = (self._solve(monthly(horizon), liquid, n).contract(0.0, self.rho) for n in (1, 2))
        positive = positive_hazard("A Gamma process never falls.")
        return (accuracy_checks(usual, refined) + survival_checks(self, horizon, liquid)) or [positive]

    def _solve(self, times: Floats, liquid: Curve | None, refinement: int) -> Solution:
        integrated = (liquid or Curve.flat(self.hazard)).integral(times)
        reach = column(self.sigma_z) * np.sqrt(times)
        copula = GammaCopula(times, integrated, self._sigma(liquid), float(reach.max()), refinement)

        def contract(gamma: Number, rho: Number) -> Floats:
            shift = column(rho) * reach
            hazard = copula.quanto(shift)
            if np.any(inverted := (shift < 0) & (column(self.inverse) > 0)):
                hazard = np.where(inverted, copula.inverse_quanto(np.abs(shift)), hazard)
            return hazard + np.zeros_like(column(gamma) + column(self.inverse))

        return Solution(integrated, contract)

    def _sigma(self, liquid: Curve | None) -> Number:
        if self.sigma_x is not None:
            return self.sigma_x
        return _SIGMA_WITHOUT_CURVE if liquid is None else floats(self.sigma_y * MATCHED_TENOR / math.sqrt(3))
