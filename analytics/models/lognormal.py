"""Lognormal hazard with a jump in the exchange rate at default (Brigo, Pede and Petrelli)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from analytics.arrays import Floats, Number, column, decay_mean
from analytics.market.curves import Curve
from analytics.models.base import GAMMA, SIGMA_Y, Health, Model, Solution
from analytics.models.lattice import Lattice
from analytics.models.stepping import LiquidSteps, RatioInterpolator, interpolate_smooth, richardson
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Lognormal(Model):
    """λ = exp(Y), with dY = a(b − Y)dt + σY dW.

    In the contract currency Y gains the drift ρσYσZ and the hazard is scaled by 1 + γ, so that

        λ̂(t) = λ(t) (1 + γ) exp(ρ σY σZ (1 − e^(−at))/a)

    path by path. In market mode the mean of Y is whatever fits the liquid curve, and `b` and `y0` play no part.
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
        a_year = self._steps_a_year(horizon, liquid)
        # One step past the horizon, so that a price does not depend on which longer tenors are asked for with it.
        step, count = 1 / a_year, max(math.ceil(horizon * a_year) + 1, 3)
        if liquid is None:
            return self._from_parameters(times, step, count)
        return self._from_curve(times, liquid, step, count)

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        if self._steps_needed(liquid) <= self._steps_a_year(horizon, liquid):
            return [Health("Hazard", "always positive", True, "A lognormal hazard cannot go negative.")]
        detail = "The hazard moves faster than the solver's finest step: spreads may be off by more than 0.1%."
        return [Health("Accuracy", "reduced", False, detail)]

    def _from_curve(self, times: Floats, liquid: Curve, step: float, count: int) -> Solution:
        grids = LiquidSteps(liquid, step, count), LiquidSteps(liquid, step / 2, 2 * count)
        depth = float(grids[0].totals.max())
        lattices = [Lattice(self.a, self.sigma_y, grid.step, len(grid.nodes) - 1, depth) for grid in grids]
        fits = [lattice.fit(grid.increments) for lattice, grid in zip(lattices, grids, strict=True)]
        drifts = [self._quanto_drift(grid.centres) for grid in grids]
        interpolate = RatioInterpolator(liquid, grids[0], times)

        def contract(gamma: Number, rho: Number) -> Floats:
            coarse, fine = (
                lattice.defaults(scales * _multiplier(gamma, rho, drift)) * (grid.increments / achieved)
                for lattice, (scales, achieved), drift, grid in zip(lattices, fits, drifts, grids, strict=True)
            )
            return interpolate(richardson(coarse, fine) / grids[0].increments)

        return Solution(liquid.integral(times), contract)

    def _from_parameters(self, times: Floats, step: float, count: int) -> Solution:
        depth = float(self._median_hazard((np.arange(count) + 0.5) * step).sum(axis=-1).max()) * step
        lattices = [Lattice(self.a, self.sigma_y, step / n, count * n, depth) for n in (1, 2)]
        scales = [self._median_hazard(lattice.middles) * step / n for n, lattice in enumerate(lattices, 1)]
        drifts = [self._quanto_drift(lattice.middles) for lattice in lattices]

        def contract(gamma: Number, rho: Number) -> Floats:
            coarse, fine = (
                lattice.defaults(scale * _multiplier(gamma, rho, drift))
                for lattice, scale, drift in zip(lattices, scales, drifts, strict=True)
            )
            return interpolate_smooth(richardson(coarse, fine), step, times)

        coarse, fine = (lattice.defaults(scale) for lattice, scale in zip(lattices, scales, strict=True))
        return Solution(interpolate_smooth(richardson(coarse, fine), step, times), contract)

    def _median_hazard(self, times: Floats) -> Floats:
        log_hazard = column(self.y0) + column(self.a * (self.b - self.y0)) * self._reverted_time(times)
        return np.exp(np.clip(log_hazard, -200.0, 20.0))

    def _quanto_drift(self, times: Floats) -> Floats:
        """How far Y has moved by each time in the contract currency, for each unit of ρ."""
        return column(self.sigma_y * self.sigma_z) * self._reverted_time(times)

    def _reverted_time(self, times: Floats) -> Floats:
        return times * decay_mean(column(self.a) * times)

    def _steps_a_year(self, horizon: float, liquid: Curve | None) -> int:
        """As many as are needed, up to a limit that keeps the longest tenors quick."""
        return min(self._steps_needed(liquid), 32 if horizon <= 11 else 16)

    def _steps_needed(self, liquid: Curve | None) -> int:
        """Steps a year, from the fastest of the rates at which the hazard diffuses, reverts, drifts and kills."""
        sigma = np.max(self.sigma_y)
        rates = [4 * sigma**2, 6 * np.max(self.a), 10 * sigma * np.max(self.sigma_z)]
        if liquid is not None:
            return max(2, math.ceil(max(*rates, 8 * liquid.rates.max()) - 1e-9))
        rates += [6 * np.max(np.abs(self.a * (self.b - self.y0))), 8 * math.exp(np.max(self.y0))]
        return 4 * max(1, math.ceil(max(rates) / 4 - 1e-9))


def _multiplier(gamma: Number, rho: Number, drift: Floats) -> Floats:
    return (1 + column(gamma)) * np.exp(column(rho) * drift)
