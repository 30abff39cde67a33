"""First passage of a credit driver to zero (Yin)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats, Number, column
from analytics.errors import InputError
from analytics.market.curves import Curve
from analytics.models.barrier import FittedDriver, out_of_reach, passage_hazard
from analytics.models.base import Health, Model, Solution
from analytics.models.common import EARLY_TIMES, accuracy_checks, bounded, monthly, positive_hazard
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

_RISING_TIMES = 2.0 ** (np.arange(-28 * 32, 2 * 32) / 32)


@dataclass(frozen=True, eq=False, kw_only=True)
class FirstPassage(Model):
    """X = x0 + uσ²t + σW defaults on reaching zero. In the contract currency u becomes u − ρσZ/σ.

    A default that can be seen coming admits no jump in the exchange rate. In market mode σ varies with time so as to
    fit the liquid curve, and the drift that then varies too is solved for, not averaged.

    >>> price(market, FirstPassage(rho=-0.5), "5Y").contract_bp.round().tolist()
    [107.0]
    """

    name: ClassVar[str] = "first-passage"
    title: ClassVar[str] = "First passage"

    x0: Number = declare(_DISTANCE)
    sigma: Number = declare(_SIGMA)
    u: Number = declare(_DRIFT)

    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        return self._solve(times, liquid, refinement=1)

    def pricing_times(self, liquid: Curve | None) -> Floats:
        """Defaults come on the time scale (x0/σ)², which may be hours, so the nodes rise in a fixed ratio."""
        if liquid is not None:
            return EARLY_TIMES
        return _RISING_TIMES[np.searchsorted(_RISING_TIMES, 1e-3 * np.min(self.x0 / self.sigma) ** 2) :]

    def unreachable(self, horizon: float, liquid: Curve | None) -> NDArray[np.object_] | str:
        return out_of_reach(liquid, self.u * self.x0, np.array([horizon])) if liquid else ""

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        sound = positive_hazard("A first-passage survival probability can only fall.")
        if liquid is None:
            return [sound]
        usual, refined = (self._solve(monthly(horizon), liquid, n).contract(0.0, self.rho) for n in (1, 2))
        return accuracy_checks(usual, refined) or [sound]

    def _solve(self, times: Floats, liquid: Curve | None, refinement: int) -> Solution:
        if liquid is not None:
            return self._from_curve(times, liquid, refinement)
        variance = column(self.sigma / self.x0) ** 2 * times

        def contract(gamma: Number, rho: Number) -> Floats:
            drift = (self.u - rho * self.sigma_z / self.sigma) * self.x0
            return bounded(passage_hazard(variance, column(drift))) + np.zeros_like(column(gamma))

        return Solution(bounded(passage_hazard(variance, column(self.u * self.x0))), contract)

    def _from_curve(self, times: Floats, liquid: Curve, refinement: int) -> Solution:
        problems = out_of_reach(liquid, self.u * self.x0, times)
        failed = np.asarray(problems != "")
        if failed.any() and liquid.rates.ndim == 1:
            raise InputError(problems[failed][0])
        # A row that fails is solved with no drift, which reaches any curve, and then struck out.
        drift = np.where(failed, 0.0, self.u * self.x0) if failed.any() else self.u * self.x0
        driver, struck = FittedDriver(liquid, drift, times, refinement), column(np.where(failed, np.nan, 0.0))

        def contract(gamma: Number, rho: Number) -> Floats:
            return driver.hazard(rho * self.sigma_z) + struck + np.zeros_like(column(gamma))

        return Solution(liquid.integral(times), contract, problems)
