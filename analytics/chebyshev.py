"""Fill a grid from a few Chebyshev nodes an axis, adding nodes until the series has converged."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from analytics.arrays import Floats, floats

FEWEST_NODES = 7
# Terms fall fast if they shrink by this factor in three places.
_FAST_FALL = 30


def fill(
    function: Callable[[list[Floats]], Floats],
    axes: Sequence[Floats],
    absolute: float,
    relative: float,
    first_counts: Sequence[int] = (),
) -> Floats:
    """`function` on every combination of the axes' values, to about the given tolerances.

    It gets one array for each axis, shaped to broadcast, and returns those axes followed by one of its own. Each axis
    starts with the fewest nodes, or with its own from `first_counts`. One that needs as many as it has points is
    evaluated at those.
    """
    counts = list(first_counts) or [FEWEST_NODES] * len(axes)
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
    """Where the terms fall fast, the last is about the error, and the one before shows that it is not small by chance.

    Where they fall slowly, as at a kink, the terms left out come to several times the last third of those kept.
    """
    count = values.shape[axis]
    terms = np.abs(np.moveaxis(_along(_to_series(count), values, axis), axis, 0))
    last, earlier = terms[-2:].max(axis=0), terms[-5:-3].max(axis=0)
    fast = np.maximum(terms[-1], terms[-2] / 10)
    slow = 4 * terms[-(count // 3) :].sum(axis=0)
    return bool(np.all(np.where(last * _FAST_FALL < earlier, np.minimum(fast, slow), slow) <= tolerance))


def _along(matrix: Floats, values: Floats, axis: int) -> Floats:
    return np.moveaxis(np.tensordot(matrix, values, axes=(1, axis)), 0, axis)
