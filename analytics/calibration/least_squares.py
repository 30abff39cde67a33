"""Bounded Gauss–Newton for many small problems at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Bools, Floats, floats

_BUMP = 1e-6
_ITERATIONS = 40


@dataclass(frozen=True, eq=False)
class Minimum:
    """`x` is (..., unknowns), `residuals` (..., observations) and `jacobian` (..., unknowns, observations)."""

    x: Floats
    residuals: Floats
    jacobian: Floats
    converged: Bools

    def gain(self, free: Bools) -> Floats:
        """(JᵀJ)⁻¹Jᵀ: how far each free unknown falls when each residual rises by one; 0 for the others."""
        return floats(np.linalg.solve(_normal_matrix(self.jacobian, free), self.jacobian * free[..., None]))


def least_squares(
    residuals: Callable[[Floats], Floats],
    start: Floats,
    bounds: tuple[Floats, Floats],
    free: Bools,
    tolerance: float = 1e-4,
) -> Minimum:
    """Minimise each problem's sum of squared residuals over its `free` unknowns.

    `residuals` takes x with one more axis in front, so that the Jacobian costs one call. Once a step is within
    `tolerance` it is taken on the linear model, which leaves an error of the order of its square.
    """
    low, high = bounds
    size = start.shape[-1]
    varied = np.flatnonzero(free.reshape(-1, size).any(axis=0))
    bumps = np.eye(size)[varied].reshape(len(varied), *[1] * (start.ndim - 1), size)

    def evaluate(x: Floats) -> tuple[Floats, Floats]:
        bump = np.where(x + _BUMP > high, -_BUMP, _BUMP)
        values = residuals(np.concatenate([x[None], x + bumps * bump]))
        jacobian = np.zeros((*x.shape, values.shape[-1]))
        jacobian[..., varied, :] = np.moveaxis(values[1:] - values[0], 0, -2) / bump[..., varied, None]
        return values[0], jacobian

    x = np.where(free, np.clip(start, low, high), start)
    errors, jacobian = evaluate(x)
    damping = np.ones((*x.shape[:-1], 1))
    for iteration in range(_ITERATIONS + 1):
        step = damping * _bounded_step(errors, jacobian, low - x, high - x, free)
        converged = np.asarray(np.abs(step).max(axis=-1) < tolerance)
        if converged.all() or iteration == _ITERATIONS:
            break
        # A problem that has converged stays where it is, so that its answer does not depend on the others.
        trial = np.where(converged[..., None], x, x + step)
        trial_errors, trial_jacobian = evaluate(trial)
        better = ((trial_errors**2).sum(axis=-1) <= (errors**2).sum(axis=-1))[..., None]
        x, errors = np.where(better, trial, x), np.where(better, trial_errors, errors)
        jacobian = np.where(better[..., None], trial_jacobian, jacobian)
        damping = np.where(converged[..., None], damping, np.where(better, np.minimum(2 * damping, 1), damping / 4))
    step = np.where(converged[..., None], step, 0.0)
    errors = errors + (step[..., None, :] @ jacobian)[..., 0, :]
    return Minimum(np.where(free, np.clip(x + step, low, high), x), errors, jacobian, converged)


def _bounded_step(errors: Floats, jacobian: Floats, low: Floats, high: Floats, free: Bools) -> Floats:
    """The step that minimises the linear model within the bounds: exact for two unknowns, feasible for more."""

    def solve(fixed: Floats, moving: Bools) -> Floats:
        rest = errors + (fixed[..., None, :] @ jacobian)[..., 0, :]
        gradient = (jacobian @ rest[..., None]) * moving[..., None]
        return floats(fixed - np.linalg.solve(_normal_matrix(jacobian, moving), gradient)[..., 0])

    def cost(step: Floats) -> Floats:
        return floats(((errors + (step[..., None, :] @ jacobian)[..., 0, :]) ** 2).sum(axis=-1, keepdims=True))

    unbounded = solve(np.zeros_like(low), free)
    best = np.clip(unbounded, low, high) * free
    if np.array_equal(best, unbounded):
        return best
    clipped = best
    for pinned in np.eye(low.shape[-1], dtype=bool):
        step = np.clip(solve(clipped * pinned, free & ~pinned), low, high) * free
        best = np.where(cost(step) < cost(best), step, best)
    return best


def _normal_matrix(jacobian: Floats, free: Bools) -> Floats:
    """JᵀJ, with the identity for held unknowns, and a ridge just large enough that it can always be inverted."""
    moving = jacobian * free[..., None]
    matrix = moving @ np.swapaxes(moving, -1, -2)
    identity = np.eye(free.shape[-1])
    return floats(matrix + identity * (~free[..., None] + 1e-12 * matrix + 1e-14))
