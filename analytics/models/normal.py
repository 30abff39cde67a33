"""Normal hazard (Jäckel), with a jump in the exchange rate at default."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import scipy

from analytics.arrays import Floats, Number, column, decay_mean, floats
from analytics.market.curves import Curve
from analytics.models.base import GAMMA, Health, Model, Solution
from analytics.models.common import HAZARD, KAPPA, MATCHED_SIGMA_Y, bounded, mean_hazard, survival_checks, within_limits
from analytics.parameters import Parameter, declare

_SIGMA_ABS = Parameter(
    "sigma_abs", "σ", "Absolute volatility", None, (0.0, 5.0), (0.0, 0.1, 0.0001),
    "Yearly standard deviation of the hazard. Unless given, σY times the mean liquid hazard to 5Y.", "bp",
)  # fmt: skip

_SIGMA_WITHOUT_CURVE = 0.01
_TOLERATED_CHANCE = 0.05
# Below this κt the closed forms lose digits to cancellation, and their series take over.
_SMALL = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class NormalHazard(Model):
    """λ is a deterministic curve plus x, with dx = −κx dt + σ dW.

    The integrated hazard is normal, with variance V and mean Λ + V/2. In the contract currency its mean gains Ξ:

        p̂ = exp(−(1 + γ)(Λ + V/2 + Ξ) + (1 + γ)² V/2)

    >>> price(market, NormalHazard(gamma=-0.3, rho=-0.5, sigma_abs=0.01), "5Y").contract_bp.round().tolist()
    [87.0]
    """

    name: ClassVar[str] = "normal"
    title: ClassVar[str] = "Normal hazard"

    gamma: Number = declare(GAMMA)
    sigma_y: Number = declare(MATCHED_SIGMA_Y)
    hazard: Number = declare(HAZARD)
    kappa: Number = declare(KAPPA)
    sigma_abs: Number | None = declare(_SIGMA_ABS)

    def resolved(self, liquid: Curve | None) -> Self:
        return self.with_derived(sigma_abs=self._sigma(liquid))

    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        integrated, variance = self.mean_and_variance(times, liquid)
        covariance = self.fx_covariance(times, liquid)

        def contract(gamma: Number, rho: Number) -> Floats:
            jump = column(gamma)
            return bounded((1 + jump) * (integrated + column(rho) * covariance - jump * variance / 2))

        return Solution(integrated, contract)

    def negative_chance(self, times: Floats, liquid: Curve | None = None) -> Floats:
        """The probability that the integrated hazard is below zero: Φ(−(Λ + V/2)/√V).

        `times` is an array, in years. `liquid` is a market's `curve`; with none, the flat `hazard` stands for it.
        """
        integrated, variance = self.mean_and_variance(times, liquid)
        chance = scipy.special.ndtr(-(integrated + variance / 2) / np.sqrt(np.maximum(variance, 1e-300)))
        return floats(np.where(variance > 0, chance, 0.0))

    def correlated_volatility(self) -> Number:
        return self.sigma_z * self._sigma(None)

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        chance = float(self.negative_chance(floats([horizon]), liquid).max())
        detail = f"The normal model's integrated hazard is negative at {horizon:g}Y with probability {chance:.1%}."
        value = f"{chance:.1%} at {horizon:g}Y"
        negative = Health("Negative hazard", value, chance <= _TOLERATED_CHANCE, detail, "negative-hazard")
        return [negative, *survival_checks(self, horizon, liquid)]

    def mean_and_variance(self, times: Floats, liquid: Curve | None = None) -> tuple[Floats, Floats]:
        """Λ = −ln p, and V."""
        variance = column(self._sigma(liquid)) ** 2 * times**3 * _variance_shape(column(self.kappa) * times)
        return (liquid or Curve.flat(self.hazard)).integral(times), variance

    def fx_covariance(self, times: Floats, liquid: Curve | None = None) -> Floats:
        """Ξ for a ρ of one: the covariance of the integrated hazard with ln Z."""
        return column(self._sigma(liquid) * self.sigma_z) * times**2 * _drift_shape(column(self.kappa) * times)

    def _sigma(self, liquid: Curve | None) -> Number:
        if self.sigma_abs is not None:
            return self.sigma_abs
        return _SIGMA_WITHOUT_CURVE if liquid is None else within_limits(_SIGMA_ABS, self.sigma_y * mean_hazard(liquid))


def _drift_shape(x: Floats) -> Floats:
    """(x − 1 + e^(−x))/x², which is 1/2 at zero."""
    series = 1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x / 720)))
    return np.where(x < _SMALL, series, (1 - decay_mean(x)) / np.maximum(x, _SMALL))


def _variance_shape(x: Floats) -> Floats:
    """(x − 2(1 − e^(−x)) + (1 − e^(−2x))/2)/x³, which is 1/3 at zero."""
    series = 1 / 3 - x * (1 / 4 - x * (7 / 60 - x * (1 / 24 - x * 31 / 2520)))
    return np.where(x < _SMALL, series, (1 - 2 * decay_mean(x) + decay_mean(2 * x)) / np.maximum(x, _SMALL) ** 2)
