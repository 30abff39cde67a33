"""Two grids on which to carry the law of x, an Ornstein–Uhlenbeck process of unit volatility from 0.

A law has the nodes along its first axis, and stands at the middle of a step. Each grid has the first law as `start`,
each step's nodes as a slice of `x` in `spans`, and the matrices that take each law to the next as `kernels`.
"""

import functools
import math
from itertools import pairwise

import numpy as np

from analytics.arrays import Floats, Number, column, decay_mean, floats

# The even grid's spacing, in standard deviations of one step. The sampled kernel then has its variance right to 1e-5.
_SPACING = 1.1
# How far it reaches, in standard deviations. Little depends on the low tail, where the hazard is near zero.
_BELOW, _ABOVE = 4.5, 5.5

_ORDERS = (8, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256, 320)
_HERMITE_REACH = 5.7


def variance(speed: Number, time: Number) -> Floats:
    """Of x."""
    return floats(time * decay_mean(2 * floats(speed) * time))


class EvenGrid:
    """Evenly spaced nodes that stand still. Every weight is positive, so it serves any hazard.

    `depth` is about the largest integrated hazard: the higher it is, the further down the survivors' x lies.
    """

    def __init__(self, speed: Number, step: float, count: int, depth: float) -> None:
        speed = floats(speed)
        if speed.size > 1 and np.ptp(speed) == 0:
            speed = floats(speed.flat[0])
        spacing = _SPACING * np.sqrt(variance(speed, step).min())
        reach = np.sqrt(variance(speed, count * step).max()) / spacing
        below = np.ceil(reach * np.sqrt(_BELOW**2 + 2 * min(depth, 25.0)))
        self.x = x = np.arange(-below, np.ceil(reach * _ABOVE) + 1) * spacing
        self.spans = [slice(None)] * count
        centres = column(np.exp(-speed * step)) * x
        kernel = _gaussian(x - centres[..., None], variance(speed, step)[..., None, None])
        self.kernels = [np.ascontiguousarray(np.swapaxes(kernel, -1, -2))] * (count - 1)
        self._half_centres, self._half_variance = column(np.exp(-speed * step / 2)) * x, variance(speed, step / 2)
        self.start = np.moveaxis(_with_variance(x, column(self._half_variance)), -1, 0)

    def density(self, law: Floats, x: Floats) -> Floats:
        """Of one law, at these `x` half a step later, up to a factor."""
        return floats(law @ np.exp(-((x - column(self._half_centres)) ** 2) / (2 * self._half_variance)))


class HermiteGrid:
    """Gauss–Hermite nodes that spread with the law, and grow in number with the variance of the log-hazard.

    The chance of having survived is a smooth function of x, and a step multiplies its n-th Hermite coefficient by the
    n-th power of the correlation between the two times (Mehler's formula). That needs a quarter of the even grid's
    nodes. But its error is absolute, so it serves only while a good share survive.
    """

    def __init__(self, speed: float, step: float, count: int, sigma: float) -> None:
        deviations = np.sqrt(variance(speed, (np.arange(count) + 0.5) * step))
        rules = [_hermite(min(n for n in _ORDERS if n >= _order(sigma * each))) for each in deviations]
        self.x = np.concatenate([nodes * each for (nodes, _), each in zip(rules, deviations, strict=True)])
        ends = np.cumsum([0, *(len(nodes) for nodes, _ in rules)]).tolist()
        self.spans = [slice(first, last) for first, last in pairwise(ends)]
        self.start = rules[0][1][0] ** 2
        correlations = math.exp(-speed * step) * deviations[:-1] / deviations[1:]
        self.kernels = [
            (after[: len(before)] * after[0]).T @ (column(correlation ** np.arange(len(before))) * before / before[0])
            for (_, before), (_, after), correlation in zip(rules, rules[1:], correlations, strict=False)
        ]

    @staticmethod
    def reaches(speed: float, horizon: float, sigma: float) -> bool:
        """Whether its largest rule is enough."""
        return _order(sigma * math.sqrt(variance(speed, horizon))) <= _ORDERS[-1]


# It depends on no quote, and on σY only through a rounded bound.
hermite_grid = functools.lru_cache(maxsize=32)(HermiteGrid)


def _order(deviation: float) -> float:
    """The order of rule that keeps spreads to about 1e-6, where the log-hazard has this standard deviation."""
    return 5 + 10 * deviation**2


@functools.cache
def _hermite(order: int) -> tuple[Floats, Floats]:
    """The nodes that matter, and there each orthonormal polynomial times the root of the weight (Golub–Welsch)."""
    nodes, vectors = np.linalg.eigh(np.diag(np.sqrt(np.arange(1.0, order)), -1))
    near = np.abs(nodes) < _HERMITE_REACH
    return nodes[near], vectors[:, near] * np.sign(vectors[0, near])


def _gaussian(distance: Floats, variance: Floats) -> Floats:
    exponent = distance**2 / (2 * variance)
    # Far tails are cut to zero: subnormal numbers would slow every product.
    weights = np.where(exponent < 70, np.exp(-np.minimum(exponent, 70)), 0.0)
    return floats(weights / weights.sum(axis=-1, keepdims=True))


def _with_variance(x: Floats, variance: Floats) -> Floats:
    """A normal law of half a step is too narrow for the grid to sample its variance, so that is put right."""
    law = _gaussian(x, variance)
    second, fourth = column(law @ x**2), column(law @ x**4)
    return floats(law * (1 + (variance - second) / (fourth - second**2) * (x**2 - second)))
