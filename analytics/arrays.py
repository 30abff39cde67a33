"""Array types and broadcasting helpers.

Leading axes are scenarios (surface cells, days, bumps) and broadcast against each other; the last axis is time or
tenor.
"""

from collections.abc import Mapping
from itertools import combinations
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytics.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]
Number: TypeAlias = float | Floats

_Kind = TypeVar("_Kind", bound=np.generic)

BP = 1e-4


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def column(values: ArrayLike) -> Floats:
    """One value for each scenario, shaped to broadcast along the last axis."""
    return floats(values)[..., None]


def take(values: NDArray[_Kind], index: Ints) -> NDArray[_Kind]:
    """`values[..., index]`, where the index may itself differ by scenario."""
    if index.ndim == 1:
        return values.take(index, axis=-1)
    if index.ndim == 2 and values.shape[-2:-1] == index.shape[:1] and _is_within(index, values.shape[-1]):
        # A stack of days or names. One flat index is several times quicker than one for each axis.
        rows, width = values.shape[-2:]
        flat: Ints = index + width * np.arange(rows)[:, None]
        return values.reshape(*values.shape[:-2], rows * width).take(flat, axis=-1)
    depth = max(values.ndim, index.ndim)
    return np.take_along_axis(_deepen(values, depth), _deepen(index, depth), axis=-1)


def join(*parts: NDArray[_Kind]) -> NDArray[_Kind]:
    """Concatenate along the last axis, broadcasting the scenarios."""
    shapes = {part.shape[:-1] for part in parts}
    if len(shapes) > 1:
        shape = np.broadcast_shapes(*shapes)
        parts = tuple(np.broadcast_to(part, (*shape, part.shape[-1])) for part in parts)
    return np.concatenate(parts, axis=-1)


def running_sum(increments: Floats) -> Floats:
    """The cumulative sum along the last axis, with a zero in front."""
    total = np.zeros((*increments.shape[:-1], increments.shape[-1] + 1))
    increments.cumsum(axis=-1, out=total[..., 1:])
    return total


def steps(values: Floats) -> Floats:
    """Differences along the last axis."""
    return values[..., 1:] - values[..., :-1]


def decay_mean(x: ArrayLike) -> Floats:
    """(1 − e^(−x))/x, the mean of e^(−s) over [0, x]: 1 at zero, and valid for either sign."""
    negative = np.where(floats(x) == 0, -1e-300, np.negative(x))
    return floats(np.expm1(negative) / negative)


def check_shapes(shapes: Mapping[str, tuple[int, ...]]) -> None:
    """Refuse arrays of scenarios that do not broadcast, naming two that clash."""
    for (one, ours), (other, theirs) in combinations(shapes.items(), 2):
        if any(a != b and 1 not in (a, b) for a, b in zip(ours[::-1], theirs[::-1], strict=False)):
            raise InputError(
                f"{one} has the shape {ours} and {other} {theirs}, which do not broadcast. "
                "For every combination, give one of them an axis of its own, as in values[:, None]."
            )


def _is_within(index: Ints, size: int) -> bool:
    return bool(index.size and index.min() >= 0 and index.max() < size)


def _deepen(values: NDArray[_Kind], depth: int) -> NDArray[_Kind]:
    return values.reshape((1,) * (depth - values.ndim) + values.shape)
