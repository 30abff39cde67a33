"""From hazards on a solver's even steps to integrated hazards at any times."""

import numpy as np

from analytics.arrays import Floats, Number, column, join, running_sum, steps, take
from analytics.market.curves import Curve

# Keeps the ratio of two hazards defined where the liquid one is zero.
_SMALLEST_HAZARD = 1e-10


def richardson(coarse: Floats, fine: Floats) -> Floats:
    """Each half step's integrated hazard, less its share of the second-order error that the two runs show."""
    return np.maximum(fine + np.repeat((fine[..., 0::2] + fine[..., 1::2] - coarse) / 6, 2, axis=-1), 0.0)


def richardson_by_halves(coarse: Floats, fine: Floats, increments: Floats) -> Floats:
    """The same, as a ratio to the liquid `increments` of those halves."""
    error = (fine[..., 0::2] + fine[..., 1::2] - coarse) / (3 * (increments[..., 0::2] + increments[..., 1::2]))
    return np.maximum(fine / increments + np.repeat(error, 2, axis=-1), 0.0)


def cubic_weights(u: Floats) -> tuple[Floats, ...]:
    """Lagrange's weights at `u` on the nodes 0, 1, 2 and 3."""
    return (
        -(u - 1) * (u - 2) * (u - 3) / 6,
        u * (u - 2) * (u - 3) / 2,
        -u * (u - 1) * (u - 3) / 2,
        u * (u - 1) * (u - 2) / 6,
    )


def interpolate_smooth(increments: Floats, step: float, times: Floats, initial: Number) -> Floats:
    """A smooth integrated hazard at `times`, by the cubic through the four nearest nodes.

    In the first step it is the quartic that also starts at the `initial` hazard, on which a contract of days rests.
    """
    totals = running_sum(increments)
    first = np.clip(np.floor(times / step).astype(np.int64) - 1, 0, totals.shape[-1] - 4)
    *weights, last = cubic_weights(times / step - first)
    cubic = take(totals, first + 3) * last
    for offset, weight in enumerate(weights):
        cubic = cubic + take(totals, first + offset) * weight
    slope, u = totals[..., 1:4] @ (3, -3 / 2, 1 / 3), np.minimum(times / step, 1.0)
    quartic = cubic + column(slope - initial * step) * (u * (u - 1) * (u - 2) * (u - 3) / 6)
    return np.maximum.accumulate(quartic, axis=-1)


class LiquidSteps:
    """A liquid curve on even steps: each step's integrated hazard, and the time on which that is centred."""

    def __init__(self, liquid: Curve, step: float, count: int) -> None:
        self.step = step
        self.curve = Curve(liquid.knots, np.maximum(liquid.rates, _SMALLEST_HAZARD))
        self.nodes = np.arange(count + 1) * step
        self.totals, self.moments = self.curve.integral(self.nodes), self.curve.first_moment(self.nodes)
        self.increments = np.maximum(steps(self.totals), _SMALLEST_HAZARD * step)
        self.centres = np.clip(steps(self.moments) / self.increments, self.nodes[:-1], self.nodes[1:])


class RatioInterpolator:
    """The contract integrated hazard at any times, from its ratio to the liquid one over each step.

    Forward hazards jump at the pillars but their ratio is smooth, so within a step the ratio is taken as linear.
    """

    def __init__(self, liquid: Curve, grid: LiquidSteps, times: Floats) -> None:
        self._index = np.minimum(np.floor(times / grid.step).astype(np.int64), len(grid.nodes) - 2)
        self._increments = steps(liquid.integral(grid.nodes))
        self._within = liquid.integral(times) - take(running_sum(self._increments), self._index)
        moment = liquid.first_moment(times) - take(liquid.first_moment(grid.nodes), self._index)
        self._lever = moment - take(grid.centres, self._index) * self._within
        self._gaps = np.maximum(across(grid.centres), grid.step / 4)

    def __call__(self, ratios: Floats) -> Floats:
        slopes = take(across(ratios) / self._gaps, self._index)
        start = take(running_sum(ratios * self._increments), self._index)
        return np.maximum.accumulate(start + take(ratios, self._index) * self._within + slopes * self._lever, axis=-1)


def across(values: Floats) -> Floats:
    """The next value less the one before; at the ends, less or from the value itself."""
    return join(values[..., 1:], values[..., -1:]) - join(values[..., :1], values[..., :-1])
