"""GARCH diffusion hazard with a jump in the exchange rate at default (Li, Mercurio and Resnick)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from analytics.arrays import Floats, Number, floats
from analytics.market.curves import Curve
from analytics.models.base import GAMMA, SIGMA_Y, Health, Model, Solution
from analytics.models.common import (
    EARLY_TIMES,
    KAPPA,
    accuracy_checks,
    mean_hazard,
    monthly,
    positive_hazard,
    survival_checks,
)
from analytics.models.reverting import (
    FIT_TIMES,
    LAMBDA0,
    THETA,
    fit_levels,
    fixed_levels,
    shift_check,
    shifted,
    square_root_hazard,
)
from analytics.models.spectral import GarchSolver
from analytics.parameters import declare


@dataclass(frozen=True, eq=False, kw_only=True)
class Garch(Model):
    """dλ = κ(θ − λ)dt + σY λ dW.

    In the contract currency κ becomes κ − ρσYσZ, κθ stays, and the hazard is scaled by 1 + γ. Prices come from the
    backward equation, not from Li, Mercurio and Resnick's expansions. In market mode a deterministic shift fits the
    liquid curve.

    >>> price(market, Garch(gamma=-0.3, rho=-0.5, sigma_y=0.7), "5Y").contract_bp.round().tolist()
    [87.0]
    """

    name: ClassVar[str] = "garch"
    title: ClassVar[str] = "GARCH diffusion"

    gamma: Number = declare(GAMMA)
    sigma_y: Number = declare(SIGMA_Y)
    lambda0: Number | None = declare(LAMBDA0)
    kappa: Number = declare(KAPPA)
    theta: Number | None = declare(THETA)

    def resolved(self, liquid: Curve | None) -> Self:
        lambda0, theta = self.levels(liquid)
        return self.with_derived(lambda0=lambda0, theta=theta)

    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        return shifted(self._own_hazard(times, *self.levels(liquid)), times, liquid)

    def pricing_times(self, liquid: Curve | None) -> Floats:
        return np.empty(0) if liquid else EARLY_TIMES

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        model, times = self.resolved(liquid), monthly(horizon)
        usual, refined = (shifted(model._own_hazard(times, *model.levels(liquid), n), times, liquid) for n in (1, 2))
        checks = accuracy_checks(usual.contract(self.gamma, self.rho), refined.contract(self.gamma, self.rho))
        if liquid is None:
            positive = positive_hazard("A GARCH hazard cannot go negative.")
            return checks or accuracy_checks(usual.liquid, refined.liquid) or [positive]
        shift = shift_check(model.solve(times, None).liquid, horizon, liquid)
        return [shift, *checks, *survival_checks(model, horizon, liquid)]

    def levels(self, liquid: Curve | None = None) -> tuple[Number, Number]:
        """λ0 and θ: as given, or else fitted to the liquid curve."""
        if self.lambda0 is not None and self.theta is not None:
            return self.lambda0, self.theta
        if liquid is None:
            return fixed_levels(self.lambda0, self.theta)
        # CIR at like volatility is linear in both and close to this model: fit that, then allow for the difference.
        times, sigma = floats(FIT_TIMES), self.sigma_y * np.sqrt(mean_hazard(liquid))
        lambda0, theta = fit_levels(liquid, self.kappa, sigma, self.lambda0, self.theta)
        like_cir = square_root_hazard(times, lambda0, self.kappa * theta, self.kappa, sigma)
        excess = self._own_hazard(times, lambda0, theta)(0.0, 0.0) - like_cir
        return fit_levels(liquid, self.kappa, sigma, self.lambda0, self.theta, excess)

    def _own_hazard(
        self, times: Floats, lambda0: Number, theta: Number, refinement: int = 1
    ) -> Callable[[Number, Number], Floats]:
        pull = self.sigma_y * self.sigma_z
        solver = GarchSolver(
            times, lambda0, self.kappa * theta, self.sigma_y, float(np.max(self.kappa + pull)), refinement
        )
        return lambda gamma, rho: solver.hazard(self.kappa - rho * pull, 1 + gamma)
