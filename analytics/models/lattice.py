"""Survival under a hazard g(t) exp(σ x), where x is an Ornstein–Uhlenbeck process of unit volatility from 0.

The law of x on the survivors is carried on a grid. Each step moves it to the step's middle by one matrix product,
the same for every scenario, and then thins it by that step's defaults. The error is of second order in the step.
"""

import numpy as np

from analytics.arrays import Floats, Number, column, decay_mean, floats

# The grid spacing, in standard deviations of one step. The sampled kernel then has its variance right to 1e-5.
_SPACING = 1.1
# How far the grid reaches, in standard deviations. Little depends on the low tail, where the hazard is near zero.
_BELOW, _ABOVE = 4.5, 5.5
_LEAST_SURVIVAL = 1e-11
# Steps are thinned in blocks that fit the processor's cache, and short enough that survival cannot underflow.
_BLOCK_CELLS, _BLOCK_STEPS = 1 << 15, 24


class Lattice:
    """`depth` is about the largest integrated hazard: the higher it is, the further down the survivors' x lies."""

    def __init__(self, speed: Number, sigma: Number, step: float, count: int, depth: float) -> None:
        self.count = count
        self.middles = (np.arange(count) + 0.5) * step
        speed = floats(speed)
        if speed.size > 1 and np.ptp(speed) == 0:
            speed = floats(speed.flat[0])

        def variance(time: float) -> Floats:
            return time * decay_mean(2 * speed * time)

        spacing = _SPACING * np.sqrt(variance(step).min())
        reach = np.sqrt(variance(count * step).max()) / spacing
        below = np.ceil(reach * np.sqrt(_BELOW**2 + 2 * min(depth, 25.0)))
        x = np.arange(-below, np.ceil(reach * _ABOVE) + 1) * spacing
        centres = column(np.exp(-speed * step)) * x
        self._kernel = _gaussian(x - centres[..., None], variance(step)[..., None, None])
        self._start = _with_variance(x, column(variance(step / 2)))
        self._hazards = np.exp(np.minimum(column(sigma) * x, 200.0))
        self._ones = np.ones(len(x))

    def defaults(self, scales: Floats) -> Floats:
        """Each step's integrated hazard, given `scales`, the integral of g over each step."""
        shape = np.broadcast_shapes(scales.shape[:-1], self._hazards.shape[:-1], self._start.shape[:-1])
        by_step = -np.moveaxis(np.broadcast_to(scales, (*shape, self.count)), -1, 0)[..., None]
        cells = int(np.prod(shape)) * len(self._ones)
        block = int(np.clip(_BLOCK_CELLS // cells, 1, _BLOCK_STEPS))
        laws, buffer = np.empty((2, block + 1, *shape, len(self._ones)))
        laws[0] = self._start
        lost = np.empty((self.count, *shape))
        for first in range(0, self.count, block):
            size = min(block, self.count - first)
            changes = np.multiply(by_step[first : first + size], self._hazards, out=buffer[:size])
            np.maximum(np.expm1(changes, out=changes), _LEAST_SURVIVAL - 1, out=changes)
            for index, change in enumerate(changes):
                change *= laws[index]
                laws[index + 1] = self._move(laws[index] + change)
            mass = self._total(laws[:size])
            lost[first : first + size] = self._total(changes) / mass
            np.multiply(laws[size], 1 / mass[-1][..., None], out=laws[0])
        return np.moveaxis(-np.log1p(lost), 0, -1)

    def fit(self, increments: Floats) -> tuple[Floats, Floats]:
        """Forward induction: the scales that give each step its integrated hazard, and the hazards they do give."""
        shape = np.broadcast_shapes(increments.shape[:-1], self._hazards.shape[:-1], self._start.shape[:-1])
        targets = np.moveaxis(np.broadcast_to(np.minimum(increments, 15.0), (*shape, self.count)), -1, 0)
        law = np.broadcast_to(self._start, (*shape, len(self._ones)))
        scales, achieved = np.empty_like(targets), np.empty_like(targets)
        # The scale over its first-order value changes slowly from step to step, which makes a good first guess.
        excess, growth = np.ones(shape), np.ones(shape)
        for index, target in enumerate(targets):
            first_order = target / ((law * self._hazards) @ self._ones)
            scale = first_order * excess * growth
            for _ in range(40):
                change = np.maximum(np.expm1(-scale[..., None] * self._hazards), _LEAST_SURVIVAL - 1) * law
                lost, kept = change @ self._ones, law + change
                hazard, alive = -np.log1p(lost), kept @ self._ones
                miss = target / hazard
                if np.abs(miss - 1).max() < 1e-6:
                    break
                elasticity = scale * ((kept * self._hazards) @ self._ones) / (alive * hazard)
                scale = scale * miss ** (1 / np.clip(elasticity, 0.05, 1.0))
            scales[index], achieved[index] = scale, hazard
            growth, excess = np.clip(scale / first_order / excess, 1.0, 1.5), scale / first_order
            # Dividing by 1 + lost instead would multiply the rounding error in the mass at every step.
            law = self._move(kept / alive[..., None])
        return np.moveaxis(scales, 0, -1), np.moveaxis(achieved, 0, -1)

    def _total(self, laws: Floats) -> Floats:
        return (laws.reshape(-1, len(self._ones)) @ self._ones).reshape(laws.shape[:-1])

    def _move(self, law: Floats) -> Floats:
        if self._kernel.ndim > 2:
            return floats((law[..., None, :] @ self._kernel)[..., 0, :])
        if law.ndim > 2:
            return (law.reshape(-1, law.shape[-1]) @ self._kernel).reshape(law.shape)
        return law @ self._kernel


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
