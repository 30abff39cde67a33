"""Survival under a GARCH hazard, from its backward equation by collocation.

With λ = c·z/(1 − z)³ the half-line becomes 0 < z < 1, and the equation needs no boundary condition at either end.
Survival is a polynomial in z over (1 − z)⁷. That holds 1, λ and λ² exactly, and keeps the sharp fall at huge hazards
and short times from spoiling the rest. The generator is a sum of four fixed matrices and does not change with time, so
each scenario costs one inverse and a few matrix products.
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import Polynomial, chebyshev

from analytics.arrays import Floats, Number, column, floats, steps
from analytics.models.stepping import interpolate_smooth

_POWER, _GROWTH = 3, 7
# One step is a polynomial of this degree in (1 − pole·step·L)⁻¹. At this pole it is L-stable and of sixth order.
_DEGREE, _POLE = 6, 0.1840
_MOST_STEPS_A_YEAR = 32


class GarchSolver:
    """dλ = (inflow − κλ)dt + σλ dW from `start`. The grid and the step suit speeds up to `fastest` either way."""

    def __init__(
        self, times: Floats, start: Number, inflow: Number, sigma: Number, fastest: float, refinement: int = 1
    ) -> None:
        horizon = float(times.max())
        variance = float(np.max(sigma)) ** 2
        size = refinement * 4 * min(4 + max(math.ceil(1.2 * math.sqrt(variance * horizon)), 1), 16)
        rate = max(fastest, variance, 2 * float(np.max(start)))
        a_year = refinement * min(4 * max(1, math.ceil(rate)), _MOST_STEPS_A_YEAR)
        self._times, self._step, self._count = times, 1 / a_year, max(math.ceil(horizon * a_year) + 1, 3)
        # c is near the hazards that matter. With much variance and little inflow, the survivors' sink far below λ0.
        self._unit = floats(2 * (start / (1 + variance * horizon / 8) + inflow * 2 / (1 + fastest)))
        self._inflow, self._variance = inflow / self._unit, floats(sigma) ** 2
        self._start = start
        self._pieces, to_coefficients = _operators(size)
        z = _position(start / self._unit)
        self._reading = _chebyshev_row(2 * z - 1, size) @ to_coefficients / column(1 - z) ** _GROWTH
        self._one = ((1 - chebyshev.chebpts1(size)) / 2) ** _GROWTH

    def hazard(self, kappa: Number, scale: Number) -> Floats:
        """−ln E[exp(−scale ∫λ)] at the times."""
        weights = np.stack(np.broadcast_arrays(self._inflow, kappa, self._variance, scale * self._unit), axis=-1)
        size = self._pieces.shape[-1]
        generator = (weights @ self._pieces.reshape(4, -1)).reshape(*weights.shape[:-1], size, size)
        power = _exponential(generator * self._step)
        # Rows of `readings` are the value at `start` after 0, 1, 2, ... steps. Each pass doubles their number.
        readings = np.broadcast_to(self._reading[..., None, :], (*power.shape[:-2], 1, size))
        while (done := readings.shape[-2]) <= self._count:
            power = power @ power if done > 1 else power
            readings = np.concatenate([readings, readings[..., : self._count + 1 - done, :] @ power], axis=-2)
        survival = np.minimum.accumulate(np.clip(readings @ self._one, 1e-80, 1.0), axis=-1)
        return interpolate_smooth(-steps(np.log(survival)), self._step, self._times, scale * self._start)


def _exponential(matrix: Floats) -> Floats:
    identity = np.eye(matrix.shape[-1])
    resolvent = np.linalg.inv(identity - _POLE * matrix)
    *lower, highest = _step_coefficients()
    total = highest * resolvent
    for coefficient in reversed(lower):
        np.einsum("...ii->...i", total)[...] += coefficient
        total = total @ resolvent
    return floats(total)


@cache
def _step_coefficients() -> tuple[float, ...]:
    """The c_k in e^x ≈ Σ c_k (1 − pole·x)^(−k), for k from 1."""
    exponential = Polynomial([1 / math.factorial(k) for k in range(_DEGREE)])
    numerator = (exponential * Polynomial([1, -_POLE]) ** _DEGREE).cutdeg(_DEGREE - 1)
    return tuple(numerator(Polynomial([1 / _POLE, -1 / _POLE])).coef[::-1])


@cache
def _operators(size: int) -> tuple[Floats, Floats]:
    """∂, −x∂, x²∂²/2 and −x at the nodes, for x = λ/c; and the matrix from values to Chebyshev coefficients."""
    nodes = chebyshev.chebpts1(size)
    to_coefficients = floats(np.linalg.inv(chebyshev.chebvander(nodes, size - 1)))
    first, second = (chebyshev.chebval(nodes, chebyshev.chebder(to_coefficients, order, scl=2.0)).T for order in (1, 2))
    z = column((nodes + 1) / 2)
    pole = _GROWTH / (1 - z)
    first, second = first + pole * np.eye(size), second + 2 * pole * first + pole * (pole + 1 / (1 - z)) * np.eye(size)
    x, stretch = z / (1 - z) ** _POWER, 1 + (_POWER - 1) * z
    # x∂ₓ is `lean` times ∂ in z.
    lean = z * (1 - z) / stretch
    lean_slope = (1 - 2 * z - lean * (_POWER - 1)) / stretch
    diffusion = (lean**2 * second + lean * (lean_slope - 1) * first) / 2
    pieces = np.stack([lean / x * first, -lean * first, diffusion, -x * np.eye(size)])
    pieces.flags.writeable = to_coefficients.flags.writeable = False
    return pieces, to_coefficients


def _position(x: Floats) -> Floats:
    """The z of each x, by Newton's method, which rises to it from zero."""
    z = np.zeros_like(x)
    for _ in range(12):
        z = z - (z - x * (1 - z) ** _POWER) / (1 + _POWER * x * (1 - z) ** (_POWER - 1))
    return z


def _chebyshev_row(point: Floats, size: int) -> Floats:
    return np.cos(column(np.arccos(point)) * np.arange(size))
