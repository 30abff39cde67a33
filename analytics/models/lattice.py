"""Survival under a hazard g(t) exp(σ x), where x is an Ornstein–Uhlenbeck process of unit volatility from 0.

The law of x on the survivors is carried on a grid. Each step moves it to the step's middle by one matrix product,
the same for every scenario, and then thins it by that step's defaults. The error is of second order in the step.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain
from typing import TypeAlias

import numpy as np

from analytics.arrays import Floats, Number, floats
from analytics.models.grids import EvenGrid, HermiteGrid

_Map: TypeAlias = Callable[[Floats], Floats]

_LEAST_SURVIVAL, _NO_SURVIVORS = 1e-11, 1e-290
_MOST_HAZARD = 15.0
# Newton's method squares the miss, so after a step from within this there is no need to look again.
_NEAR = 1e-2
_ITERATIONS = 40


class Lattice:
    """Its arguments and results have the steps along their last axis. Inside, the scenarios are the last."""

    def __init__(self, grid: EvenGrid | HermiteGrid, sigma: Number) -> None:
        self._grid, self._count = grid, len(grid.spans)
        self._shape = np.broadcast_shapes(np.shape(sigma), grid.start.shape[1:])
        self._rates = -np.exp(np.minimum(np.multiply.outer(grid.x, sigma), 200.0))

    def defaults(self, scales: Floats) -> Floats:
        """Each step's integrated hazard, given `scales`, the integral of g over each step."""
        shape = np.broadcast_shapes(scales.shape[:-1], self._shape)
        scales, law = self._flat_steps(scales, shape), _flat(self._grid.start, shape)
        alive, lost = np.empty((2, *scales.shape))
        for index, (move, rates, total) in enumerate(self._steps(shape)):
            law = move(law)
            change = rates * scales[index]
            np.expm1(change, out=change)
            change *= law
            alive[index], lost[index] = total(law), total(change)
            law += change
        shares = np.divide(lost, alive, out=np.full_like(lost, -1.0), where=alive > _NO_SURVIVORS)
        return _hazards(shares).T.reshape(*shape, self._count)

    def fit(self, increments: Floats) -> tuple[Floats, Floats]:
        """Forward induction: the scales that give each step its integrated hazard, and the hazards they do give."""
        shape = np.broadcast_shapes(increments.shape[:-1], self._shape)
        targets, law = self._flat_steps(np.minimum(increments, _MOST_HAZARD), shape), _flat(self._grid.start, shape)
        scales, shares = np.empty((2, *targets.shape))
        # The scale over its target changes slowly from step to step, which makes a good first guess.
        multiple = growth = np.ones(targets.shape[1:])
        for index, (move, rates, total) in enumerate(self._steps(shape)):
            law, target = move(law), targets[index]
            law /= total(law)
            scale, is_near = target * multiple * growth, False
            for _ in range(_ITERATIONS):
                change = np.maximum(np.expm1(rates * scale), _LEAST_SURVIVAL - 1) * law
                share, kept, scales[index] = total(change), law + change, scale
                if is_near:
                    break
                hazard = -np.log1p(share)
                miss, elasticity = target / hazard, -scale * total(kept * rates) / ((1 + share) * hazard)
                scale = scale * miss ** (1 / np.maximum(elasticity, 0.05))
                is_near = not np.count_nonzero(abs(miss - 1) > _NEAR)
            growth, multiple = np.minimum(np.maximum(scale / target / multiple, 0.5), 2.0), scale / target
            shares[index], law = share, kept
        return scales.T.reshape(*shape, self._count), _hazards(shares).T.reshape(*shape, self._count)

    def survivors(self, scales: Floats) -> Floats:
        """For one scenario, the survivors' law after as many steps as `scales`."""
        law = self._grid.start
        for scale, (move, rates, total) in zip(scales, self._steps(()), strict=False):
            law = move(law) * np.maximum(np.exp(rates * scale), _LEAST_SURVIVAL)
            law /= total(law)
        return law

    def _steps(self, shape: tuple[int, ...]) -> Iterator[tuple[_Map, Floats, _Map]]:
        """For each step: what moves a law to it, minus exp(σ x) at its nodes, and what sums a law over them."""
        rates = _flat(self._rates, shape) if self._rates.ndim > 1 or not shape else self._rates[:, None]
        moves = (
            kernel.dot if kernel.ndim == 2 else partial(_move_each, kernel, shape) for kernel in self._grid.kernels
        )
        for move, span in zip(chain([np.array], moves), self._grid.spans, strict=True):
            own = rates[span]
            yield move, own, _summing(len(own))

    def _flat_steps(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        return _flat(values.transpose(-1, *range(values.ndim - 1)), shape)


def _flat(values: Floats, shape: tuple[int, ...]) -> Floats:
    """The first axis, followed by one for all the scenarios of this `shape`, if there are any."""
    full = np.empty((len(values), *shape))
    full[...] = values.reshape(len(values), *[1] * (full.ndim - values.ndim), *values.shape[1:])
    return full.reshape(len(values), -1) if shape else full


@cache
def _summing(size: int) -> _Map:
    """A product with ones, which is quicker than `sum`."""
    return np.ones(size).dot


def _move_each(kernels: Floats, shape: tuple[int, ...], law: Floats) -> Floats:
    """Where the scenarios differ in mean reversion, each has its own kernel."""
    return floats((kernels @ law.T.reshape(*shape, -1, 1)).reshape(law.T.shape).T)


def _hazards(shares: Floats) -> Floats:
    """From each step's change in the survivors, as a share of them."""
    return floats(-np.log1p(np.minimum(np.maximum(shares, _LEAST_SURVIVAL - 1), 0.0)))
