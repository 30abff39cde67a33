"""Fill a grid from a few Chebyshev nodes an axis, adding nodes until the series has converged."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from analytics.arrays import Floats, floats

_FIRST_NODES = 7


def fill(
    function: Callable[[list[Floats]], Floats], axes: Sequence[Floats], absolute: float, relative: float
) -> Floats:
    """`function` on every combination of the axes' values, to about the given tolerances.

    It gets one array for each axis, shaped to broadcast, and returns those axes followed by one of its own. An axis
    on which the series converges too slowly to save work is evaluated point by point.
    """
    counts = [_FIRST_NODES] * len(axes)
    while True:
        direct = [count >= len(axis) for count, axis in zip(counts, axes, strict=True)]
        nodes = [
            axis if exact else axis.min() + np.ptp(axis) * (1 + chebyshev.chebpts2(count)) / 2
            for axis, count, exact in zip(axes, counts, direct, strict=True)
        ]
        nodes = [np.clip(points, axis.min(), axis.max()) for points, axis in zip(nodes, axes, strict=True)]
        values = function(list(np.ix_(*nodes)))
        values = np.broadcast_to(values, (*map(len, nodes), values.shape[-1]))
        tolerance = absolute + relative * np.abs(values).max(axis=tuple(range(len(axes))))
        rough = [i for i in range(len(axes)) if not direct[i] and not _converged(values, i, tolerance)]
        if not rough:
            break
        for i in rough:
            counts[i] += counts[i] // 2
    for i, axis in enumerate(axes):
        if not direct[i]:
            unit = 2 * (axis - axis.min()) / np.ptp(axis) - 1
            values = _along(chebyshev.chebvander(unit, counts[i] - 1) @ _to_series(counts[i]), values, i)
    return values


@cache
def _to_series(count: int) -> Floats:
    return floats(np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts2(count), count - 1)))


def _converged(values: Floats, axis: int, tolerance: Floats) -> bool:
    """The last term is about the error. The one before guards against its being small by chance."""
    tail = _to_series(values.shape[axis])[-2:] * [[0.1], [1.0]]
    return bool(np.all(np.abs(_along(tail, values, axis)) <= tolerance))


def _along(matrix: Floats, values: Floats, axis: int) -> Floats:
    return np.moveaxis(np.tensordot(matrix, values, axes=(1, axis)), 0, axis)
