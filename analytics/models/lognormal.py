"""Lognormal hazard with a jump in the exchange rate at default (Brigo, Pede and Petrelli)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from analytics.arrays import Floats, Number, column, decay_mean
from analytics.market.curves import Curve
from analytics.models.base import GAMMA, SIGMA_Y, Health, Model, Solution
from analytics.models.common import EARLY_TIMES, positive_hazard, reduced_accuracy
from analytics.models.grids import EvenGrid, HermiteGrid, hermite_grid
from analytics.models.lattice import Lattice
from analytics.models.stepping import (
    LiquidSteps,
    RatioInterpolator,
    interpolate_smooth,
    richardson,
    richardson_by_halves,
)
from analytics.parameters import Parameter, declare

_SPEED = Parameter(
    "a", "a", "Mean reversion", 1e-4, (0.0, 5.0), (0.0, 1.0, 0.0001),
    "Yearly speed at which the log-hazard returns to its level.", rare=True,
)  # fmt: skip
_LEVEL = Parameter(
    "b", "b", "Long-run log-hazard", -210.0, (-1e5, 1e5), (-1000.0, 500.0, 0.05),
    "Level to which the log-hazard reverts. With a tiny a, it is a·b that matters: the drift.", mode="parameter",
)  # fmt: skip
_START = Parameter(
    "y0", "y₀", "Log-hazard today", -4.089, (-15.0, 2.0), (-8.0, 0.0, 0.001),
    "The log of today's hazard: −4.089 is about 100 bp at 40% recovery.", mode="parameter",
)  # fmt: skip
_MILD_DEPTH, _MILD_HAZARD = 2.0, 0.25


@dataclass(frozen=True, eq=False, kw_only=True)
class Lognormal(Model):
    """λ = exp(Y), with dY = a(b − Y)dt + σY dW.

    In the contract currency Y gains the drift ρσYσZ and the hazard is scaled by 1 + γ, so that

        λ̂(t) = λ(t) (1 + γ) exp(ρ σY σZ (1 − e^(−at))/a)

    path by path. In market mode the mean of Y is whatever fits the liquid curve, and `b` and `y0` play no part.

    >>> price(market, Lognormal(gamma=-0.3, rho=-0.5, sigma_y=0.6), "5Y").contract_bp.round().tolist()
    [84.0]
    """

    name: ClassVar[str] = "lognormal"
    title: ClassVar[str] = "Lognormal hazard"

    gamma: Number = declare(GAMMA)
    sigma_y: Number = declare(SIGMA_Y)
    a: Number = declare(_SPEED)
    b: Number = declare(_LEVEL)
    y0: Number = declare(_START)

    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        horizon = float(times.max())
        if liquid is None:
            return self._from_parameters(times, *_steps(horizon, self._steps_a_year(horizon, None)))
        return self._from_curve(times, liquid, horizon)

    def pricing_times(self, liquid: Curve | None) -> Floats:
        return np.empty(0) if liquid else EARLY_TIMES

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        if self._steps_needed(liquid) <= self._steps_a_year(horizon, liquid):
            return [positive_hazard("A lognormal hazard cannot go negative.")]
        detail = "The hazard moves faster than the solver's finest step: spreads may be off by more than 0.1%."
        return [reduced_accuracy(detail)]

    def _from_curve(self, times: Floats, liquid: Curve, horizon: float) -> Solution:
        depth = float(liquid.integral([horizon + 1]).max())
        is_mild = self._is_mild(horizon, depth) and liquid.rates.max() <= _MILD_HAZARD
        step, count = _steps(horizon, self._steps_a_year(horizon, liquid, is_mild))
        grids = LiquidSteps(liquid, step, count), LiquidSteps(liquid, step / 2, 2 * count)
        lattices = self._lattices(step, count, depth, is_mild)
        fits = [lattice.fit(grid.increments) for lattice, grid in zip(lattices, grids, strict=True)]
        drifts = [self._quanto_drift(grid.centres) for grid in grids]
        interpolate = RatioInterpolator(liquid, grids[1], times)

        def contract(gamma: Number, rho: Number) -> Floats:
            coarse, fine = (
                lattice.defaults(scales * _multiplier(gamma, rho, drift)) * (grid.increments / achieved)
                for lattice, (scales, achieved), drift, grid in zip(lattices, fits, drifts, grids, strict=True)
            )
            return interpolate(richardson_by_halves(coarse, fine, grids[1].increments))

        return Solution(liquid.integral(times), contract)

    def _from_parameters(self, times: Floats, step: float, count: int) -> Solution:
        depth = float(self._median_hazard((np.arange(count) + 0.5) * step).sum(axis=-1).max()) * step
        lattices = self._lattices(step, count, depth, self._is_mild(step * (count - 1), depth))
        middles = [(np.arange(count * n) + 0.5) * step / n for n in (1, 2)]
        scales = [self._median_hazard(each) * step / n for n, each in enumerate(middles, 1)]
        drifts = [self._quanto_drift(each) for each in middles]

        def contract(gamma: Number, rho: Number) -> Floats:
            coarse, fine = (
                lattice.defaults(scale * _multiplier(gamma, rho, drift))
                for lattice, scale, drift in zip(lattices, scales, drifts, strict=True)
            )
            return interpolate_smooth(richardson(coarse, fine), step / 2, times, (1 + gamma) * np.exp(self.y0))

        coarse, fine = (lattice.defaults(scale) for lattice, scale in zip(lattices, scales, strict=True))
        return Solution(interpolate_smooth(richardson(coarse, fine), step / 2, times, np.exp(self.y0)), contract)

    def _is_mild(self, horizon: float, depth: float) -> bool:
        """Whether the Hermite grid serves: one mean reversion for all, and a good share of survivors at the horizon."""
        speed = float(np.max(self.a))
        is_shared = speed == np.min(self.a)
        return is_shared and depth <= _MILD_DEPTH and HermiteGrid.reaches(speed, horizon + 1.5, self._sigma_bound())

    def _lattices(self, step: float, count: int, depth: float, is_mild: bool) -> list[Lattice]:
        """One with these steps, and one with each halved."""
        if not is_mild:
            return [Lattice(EvenGrid(self.a, step / n, count * n, depth), self.sigma_y) for n in (1, 2)]
        speed, bound = float(np.max(self.a)), self._sigma_bound()
        return [Lattice(hermite_grid(speed, step / n, count * n, bound), self.sigma_y) for n in (1, 2)]

    def _sigma_bound(self) -> float:
        """Rounded up, so that near values share a grid."""
        return max(0.5, math.ceil(4 * np.max(self.sigma_y)) / 4)

    def _median_hazard(self, times: Floats) -> Floats:
        log_hazard = column(self.y0) + column(self.a * (self.b - self.y0)) * self._reverted_time(times)
        return np.exp(np.clip(log_hazard, -200.0, 20.0))

    def _quanto_drift(self, times: Floats) -> Floats:
        """How far Y has moved by each time in the contract currency, for each unit of ρ."""
        return column(self.sigma_y * self.sigma_z) * self._reverted_time(times)

    def _reverted_time(self, times: Floats) -> Floats:
        return times * decay_mean(column(self.a) * times)

    def _steps_a_year(self, horizon: float, liquid: Curve | None, is_mild: bool = False) -> int:
        """As many as are needed, up to a limit that keeps the longest tenors quick."""
        return min(self._steps_needed(liquid, is_mild), 32 if horizon <= 11 else 16)

    def _steps_needed(self, liquid: Curve | None, is_mild: bool = False) -> int:
        """Steps a year, from the fastest of the rates at which the hazard diffuses, reverts, drifts and kills.

        The even grid's spacing follows the step, so it needs more of them than the diffusion itself does.
        """
        sigma = np.max(self.sigma_y)
        rates = [
            4 * sigma * (min(sigma, 1.0) if is_mild else sigma),
            6 * np.max(self.a),
            10 * sigma * np.max(self.sigma_z),
        ]
        if liquid is not None:
            return max(2, math.ceil(max(*rates, 8 * liquid.rates.max()) - 1e-9))
        rates += [6 * np.max(np.abs(self.a * (self.b - self.y0))), 8 * math.exp(np.max(self.y0))]
        return 4 * max(1, math.ceil(max(rates) / 4 - 1e-9))


def _steps(horizon: float, a_year: int) -> tuple[float, int]:
    """Their length and number. One goes past the horizon, so that a price does not depend on the longer tenors."""
    return 1 / a_year, max(math.ceil(horizon * a_year) + 1, 3)


def _multiplier(gamma: Number, rho: Number, drift: Floats) -> Floats:
    return (1 + column(gamma)) * np.exp(column(rho) * drift)
