"""First passage of a credit driver to zero (Yin)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from analytics.arrays import Floats, Number, column
from analytics.market.curves import Curve
from analytics.models.barrier import FittedDriver, passage_hazard
from analytics.models.base import Health, Model, Solution
from analytics.models.common import accuracy_checks, bounded, monthly
from analytics.parameters import Parameter, declare

_DISTANCE = Parameter(
    "x0", "x₀", "Distance to default", 1.0, (0.01, 10.0), (0.2, 3.0, 0.01),
    "Where the credit driver starts. The name defaults when it reaches zero. In market mode only u·x₀ matters.",
)  # fmt: skip
_SIGMA = Parameter(
    "sigma", "σ", "Driver volatility", 0.4, (0.01, 5.0), (0.05, 1.0, 0.01),
    "Yearly volatility of the credit driver. In market mode it varies with time, to fit the liquid curve.",
    mode="parameter",
)  # fmt: skip
_DRIFT = Parameter(
    "u", "u", "Driver drift", 0.0, (-5.0, 5.0), (-1.0, 0.5, 0.01),
    "Drift of the driver for each unit of its variance. Above zero it caps the default probability at exp(−2u·x₀).",
)  # fmt: skip


@dataclass(frozen=True, eq=False, kw_only=True)
class FirstPassage(Model):
    """X = x0 + uσ²t + σW defaults on reaching zero. In the contract currency u becomes u − ρσZ/σ.

    A default that can be seen coming admits no jump in the exchange rate. In market mode σ varies with time so as to
    fit the liquid curve, and the drift that then varies too is solved for, not averaged.
    """

    name: ClassVar[str] = "first-passage"
    title: ClassVar[str] = "First passage"

    x0: Number = declare(_DISTANCE)
    sigma: Number = declare(_SIGMA)
    u: Number = declare(_DRIFT)

    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        return self._solve(times, liquid, refinement=1)

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        sound = Health("Hazard", "always positive", True, "A first-passage survival probability can only fall.")
        if liquid is None:
            return [sound]
        usual, refined = (self._solve(monthly(horizon), liquid, n).contract(0.0, self.rho) for n in (1, 2))
        return accuracy_checks(usual, refined) or [sound]

    def _solve(self, times: Floats, liquid: Curve | None, refinement: int) -> Solution:
        if liquid is None:
            variance = column(self.sigma / self.x0) ** 2 * times

            def hazard(pull: Number) -> Floats:
                return bounded(passage_hazard(variance, column((self.u - pull / self.sigma) * self.x0)))

            integrated, pulled = hazard(0.0), hazard
        else:
            integrated = liquid.integral(times)
            pulled = FittedDriver(liquid, self.u * self.x0, times, refinement).hazard
        return Solution(integrated, lambda gamma, rho: pulled(rho * self.sigma_z) + np.zeros_like(column(gamma)))
