"""Brownian motion from 1 that is stopped at 0, in the clock v of its own variance."""

import math

import numpy as np
import scipy
from numpy.typing import NDArray

from analytics.arrays import Floats, Ints, Number, column, floats, join, running_sum, steps, take
from analytics.market.curves import Curve

# Nodes are even in the cube root of time, since the variance that fits a curve rises most steeply at the start.
_ROOT_STEP = 0.05
_SMALLEST_HAZARD = 1e-10
_DEEPEST = 25.0
_LEAST_DIAGONAL = 1e-3
_GAUSS_POINTS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


def passage_hazard(variance: Floats, drift: Floats) -> Floats:
    """−ln(survival) for a constant drift m: p = Φ((1 + mv)/√v) − e^(−2m) Φ((mv − 1)/√v)."""
    root = np.sqrt(np.maximum(variance, 1e-12))
    above = scipy.special.log_ndtr(1 / root + drift * root)
    returned = np.exp(np.minimum(scipy.special.log_ndtr(drift * root - 1 / root) - 2 * drift - above, -1e-15))
    return floats(-above - np.log1p(-returned))


def passage_variance(integrated: Floats, drift: Floats) -> Floats:
    """The variance at which `passage_hazard` is `integrated`."""
    integrated = np.minimum(integrated, _DEEPEST)
    shape = np.broadcast_shapes(integrated.shape, drift.shape)
    if not drift.any():
        return np.broadcast_to(scipy.special.ndtri(-np.expm1(-integrated) / 2) ** -2.0, shape)
    log_variance, width = np.full(shape, 20.0), 32.0
    for _ in range(48):
        width /= 2
        log_variance += np.where(passage_hazard(np.exp(log_variance), drift) < integrated, width, -width)
    return np.where(integrated > 0, np.exp(log_variance), 0.0)


class FittedDriver:
    """The driver with drift `drift` whose variance v(t) gives the liquid curve.

    In the contract currency it is pulled down by ρσZ c(t), with c = ∫σ dt. Any path that ends below zero has passed
    through it, which ties the law of the default time to the free law of the driver: an integral equation. Weighting
    the end point y by 1 + e^(−2uy) makes its kernel exactly 1 when there is no pull, and close to 1 otherwise.
    """

    def __init__(self, liquid: Curve, drift: Number, times: Floats, refinement: int = 1) -> None:
        self._drift = column(drift)
        curve = Curve(liquid.knots, np.maximum(liquid.rates, _SMALLEST_HAZARD))
        nodes = _nodes(curve, float(times.max()), refinement)
        middles = nodes[..., :-1] + steps(nodes) / 2
        points = np.sort(join(nodes, middles), axis=-1)
        variance, travel = passage_variance(curve.integral(points), self._drift), self._travel(curve, points)

        # Rows are the ends of the intervals. Column 0 is the start, and the others the intervals' middles.
        def gaps(values: Floats) -> Floats:
            return np.maximum(values[..., 2::2, None] - join(values[..., :1], values[..., 1::2])[..., None, :], 0.0)

        self._roots = np.sqrt(np.maximum(gaps(variance), 1e-200))
        self._travel_ratio = gaps(travel) / self._roots * join(np.ones((1, 1)), _root_means(nodes))
        self._spread = _Spreader(liquid, nodes, times)
        self._unpulled = self._node_hazards(0.0)

    def hazard(self, pull: Number) -> Floats:
        """The integrated hazard at the times, for ρσZ = `pull`."""
        return self._spread(self._node_hazards(pull), self._unpulled)

    def _node_hazards(self, pull: Number) -> Floats:
        drift, moved = self._drift[..., None], column(pull)[..., None] * self._travel_ratio
        free = _weighted_tail(moved[..., 0] - 1 / self._roots[..., 0], self._roots[..., 0], self._drift)
        kernel = _weighted_tail(moved[..., 1:], self._roots[..., 1:], drift)
        defaults = np.zeros(free.shape)
        for end in range(free.shape[-1]):
            earlier = np.vecdot(kernel[..., end, :end], defaults[..., :end])
            defaults[..., end] = (free[..., end] - earlier) / np.maximum(kernel[..., end, end], _LEAST_DIAGONAL)
        lost = np.maximum.accumulate(np.clip(running_sum(defaults), 0.0, -math.expm1(-_DEEPEST)), axis=-1)
        return -np.log1p(-lost)

    def _travel(self, curve: Curve, points: Floats) -> Floats:
        """∫σ dt, by Gauss's rule in √t. σ² is the liquid default density over the first-passage density in v."""
        roots = np.sqrt(points)
        rates = steps(curve.integral(points)) / np.maximum(steps(points), 1e-300)
        total = floats(0.0)
        for share in _GAUSS_POINTS:
            root = roots[..., :-1] + share * steps(roots)
            integrated = np.maximum(curve.integral(root**2), 1e-30)
            variance = passage_variance(integrated, self._drift)
            log_density = -((1 + self._drift * variance) ** 2) / (2 * variance) - np.log(2 * np.pi * variance**3) / 2
            sigma = np.sqrt(np.maximum(rates, 0.0) * np.exp(np.minimum(-integrated - log_density, 200.0)))
            total = total + sigma * root * steps(roots)
        return running_sum(total)


class _Spreader:
    """From the nodes to any times. Within an interval, the ratio of the two forward hazards is linear in time."""

    def __init__(self, liquid: Curve, nodes: Floats, times: Floats) -> None:
        self._index: Ints = (nodes[..., None, 1:-1] <= times[..., None]).sum(axis=-1)
        totals, start = liquid.integral(nodes), take(nodes, self._index)
        self._increments = steps(totals)
        self._within = liquid.integral(times) - take(totals, self._index)
        self._lever = self._within * (times - start - take(steps(nodes), self._index)) / 2
        # A ratio is mostly rounding where the liquid hazard is far below its neighbour's, so it counts for less there.
        sizes = self._increments + 1e-30
        growth = sizes[..., 1:] / sizes[..., :-1]
        self._trust_before, self._trust_after = np.minimum(2 / growth, 1.0), np.minimum(2 * growth, 1.0)
        self._gaps = np.maximum(self._across(nodes[..., :-1] + steps(nodes) / 2), steps(nodes) / 2 + 1e-12)

    def _across(self, values: Floats) -> Floats:
        changes, zero = steps(values), np.zeros(1)
        return join(zero, changes * self._trust_before) + join(changes * self._trust_after, zero)

    def __call__(self, pulled: Floats, unpulled: Floats) -> Floats:
        # Where the liquid hazard is too small or too deep to measure a ratio, both sides tend to the same slack.
        slack = 1e-13 * np.exp(unpulled[..., 1:]) * (unpulled[..., 1:] + 1e-30)
        ratios = (steps(pulled) + slack) / (steps(unpulled) + slack)
        slopes = self._across(ratios) / self._gaps
        start = take(running_sum(ratios * self._increments), self._index)
        hazard = start + take(ratios, self._index) * self._within + take(slopes, self._index) * self._lever
        return np.clip(np.maximum.accumulate(hazard, axis=-1), 0.0, 200.0)


def _nodes(curve: Curve, horizon: float, refinement: int) -> Floats:
    """Times even in their cube root, to one past the horizon, with the nearest to each pillar moved onto it."""
    step = _ROOT_STEP / refinement
    roots = np.arange(math.ceil(math.cbrt(horizon) / step) + 2) * step
    nodes = np.broadcast_to(roots**3, (*curve.knots.shape[:-1], len(roots)))
    for knot in np.moveaxis(curve.knots, -1, 0):
        nearest = (np.abs(roots - column(np.cbrt(knot))) <= step / 2) & (roots > 0)
        nodes = np.where(nearest, column(knot), nodes)
    return floats(nodes)


def _root_means(nodes: Floats) -> Floats:
    """The mean of √(t − s) over each interval of s, against its value at the middle, for each end t.

    The kernel leaves 1 as that root, so this takes out the midpoint rule's leading error.
    """
    ages = np.maximum(nodes[..., 1:, None] - nodes[..., None, :], 0.0)
    widths = np.maximum(-steps(ages), 1e-12)
    return floats(-steps(ages**1.5) / (1.5 * widths * np.sqrt(ages[..., 1:] + widths / 2)))


def _weighted_tail(depth: Floats, root: Floats, drift: Floats) -> Floats:
    """E[1 + e^(−2uy); y < 0] for a normal y with deviation `root` and mean u·root² − depth·root."""
    if not drift.any():
        return floats(2 * scipy.special.ndtr(depth))
    lean = drift * root
    return floats(
        scipy.special.ndtr(depth - lean)
        + np.exp(np.clip(2 * lean * depth + scipy.special.log_ndtr(depth + lean), -200.0, 200.0))
    )


def out_of_reach(liquid: Curve, drift: Number, times: Floats) -> NDArray[np.object_]:
    """For each scenario, why a driver with this drift cannot give the curve's defaults by the last time, or ''."""
    default = -np.expm1(-liquid.integral(times[..., -1:])[..., 0])
    default, drift = np.broadcast_arrays(default, drift)
    cap = np.exp(-2 * np.maximum(drift, 0.0))
    problems = np.full(default.shape, "", dtype=object)
    for row in map(tuple, np.argwhere((default >= cap) & (cap < 1))):
        problems[row] = (
            f"With u·x0 = {drift[row]:.3g} the first-passage model can never default with a "
            f"probability above {cap[row]:.1%}, but the liquid curve reaches {default[row]:.1%}. "
            f"u·x0 must be below {math.floor(-np.log(default[row]) / 2 * 1000) / 1000:g}."
        )
    return problems
