"""Square-root hazard with a jump in the exchange rate at default (Ehlers and Schönbucher)."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from analytics.arrays import Floats, Number, floats
from analytics.market.curves import Curve
from analytics.models.base import GAMMA, Health, Model, Solution
from analytics.models.common import (
    EARLY_TIMES,
    KAPPA,
    MATCHED_SIGMA_Y,
    mean_hazard,
    monthly,
    survival_checks,
    within_limits,
)
from analytics.models.reverting import (
    LAMBDA0,
    THETA,
    fit_levels,
    fixed_levels,
    shift_check,
    shifted,
    square_root_hazard,
)
from analytics.parameters import Parameter, declare

_SIGMA = Parameter(
    "sigma", "σ", "CIR volatility", None, (0.0, 5.0), (0.0, 0.5, 0.001),
    "The hazard's volatility is σ√λ. Unless given, σY times the root of the mean liquid hazard to 5Y.",
)  # fmt: skip
_LOADING = Parameter(
    "loading", "c", "FX loading on the hazard", None, (-20.0, 20.0), (-2.0, 2.0, 0.01),
    "The exchange rate moves by c√λ on the hazard's noise. Unless given it is ρσZ/√λ₀; if given, ρ has no effect.",
    rare=True,
)  # fmt: skip

_SIGMA_WITHOUT_CURVE = 0.07


@dataclass(frozen=True, eq=False, kw_only=True)
class CIR(Model):
    """dλ = κ(θ − λ)dt + σ√λ dW, and the exchange rate has a loading c√λ on the same W.

    In the contract currency κ becomes κ − cσ, which may be zero or negative; κθ stays; and the hazard is scaled by
    1 + γ. In market mode a deterministic shift fits the liquid curve.

    >>> price(market, CIR(gamma=-0.3, rho=-0.5, kappa=0.3), "5Y").contract_bp.round().tolist()
    [85.0]
    """

    name: ClassVar[str] = "cir"
    title: ClassVar[str] = "CIR hazard"

    gamma: Number = declare(GAMMA)
    sigma_y: Number = declare(MATCHED_SIGMA_Y)
    lambda0: Number | None = declare(LAMBDA0)
    kappa: Number = declare(KAPPA)
    theta: Number | None = declare(THETA)
    sigma: Number | None = declare(_SIGMA)
    loading: Number | None = declare(_LOADING)

    def resolved(self, liquid: Curve | None) -> Self:
        """With λ₀, θ and σ worked out, from a market's curve `liquid`. `loading` stays None, since it follows ρ."""
        lambda0, theta, sigma = self._levels(liquid)
        return self.with_derived(lambda0=lambda0, theta=theta, sigma=sigma)

    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        lambda0, theta, sigma = self._levels(liquid)

        def own(gamma: Number, loading: Number) -> Floats:
            speed = self.kappa - loading * sigma
            return square_root_hazard(times, lambda0, self.kappa * theta, speed, sigma, 1 + gamma)

        solution = shifted(own, times, liquid)
        return Solution(solution.liquid, lambda gamma, rho: solution.contract(gamma, self._loading(rho, lambda0)))

    def fx_loading(self, liquid: Curve | None) -> Number:
        """c: as given, or else from ρ."""
        return self._loading(self.rho, self._levels(liquid)[0])

    def correlated_volatility(self) -> Number:
        return self.sigma_z * self._levels(None)[2] * (self.loading is None)

    def pricing_times(self, liquid: Curve | None) -> Floats:
        return np.empty(0) if liquid else EARLY_TIMES

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        model = self.resolved(liquid)
        _, theta, sigma = model._levels(liquid)
        checks = [_feller_check(float(np.min(2 * self.kappa * theta)), float(np.max(sigma)) ** 2)]
        if liquid is not None:
            checks.append(shift_check(model.solve(monthly(horizon), None).liquid, horizon, liquid))
        if self.loading is not None:
            detail = "The FX loading is given, so ρ and σZ have no effect."
            checks.append(Health("Loading", "given", False, detail, "loading-given"))
        return checks + survival_checks(model, horizon, liquid)

    def _loading(self, rho: Number, lambda0: Number) -> Number:
        if self.loading is None:
            return floats(rho * self.sigma_z / np.sqrt(lambda0))
        return self.loading + np.zeros_like(floats(rho))

    def _levels(self, liquid: Curve | None) -> tuple[Number, Number, Number]:
        """λ0, θ and σ."""
        sigma = self.sigma
        if liquid is None:
            return *fixed_levels(self.lambda0, self.theta), _SIGMA_WITHOUT_CURVE if sigma is None else sigma
        sigma = within_limits(_SIGMA, self.sigma_y * np.sqrt(mean_hazard(liquid))) if sigma is None else sigma
        if self.lambda0 is not None and self.theta is not None:
            return self.lambda0, self.theta, sigma
        return *fit_levels(liquid, self.kappa, sigma, self.lambda0, self.theta), sigma


def _feller_check(pull: float, variance: float) -> Health:
    terms = f"2κθ = {pull:.3g}, σ² = {variance:.3g}"
    if pull >= variance:
        detail = f"The Feller condition holds ({terms}): λ stays above zero."
        return Health("Feller condition", "holds", True, detail, "feller-condition")
    detail = f"The Feller condition fails ({terms}): λ can touch zero."
    return Health("Feller condition", "fails", False, detail, "feller-condition")
