"""The two-dimensional pricing PDE of Brigo, Pede and Petrelli (their system 70), by an ADI scheme.

With τ the time to maturity and λ = exp(y), the liquid-currency value v(τ, z, y) of one contract unit paid on survival
starts from v = z and follows

    v_τ = (r − r̂ − γλ) z v_z + ½ σZ² z² v_zz − (r + λ) v  +  a(b − y) v_y + ½ σY² v_yy  +  ρ σY σZ z v_zy

As in the paper, second derivatives vanish on the edges. The scheme is Craig and Sneyd's with central differences, of
second order in time and space. It shares no code with `analytics`, and is given every plain saving: each tridiagonal
system is factorised once, and one sweep gives all premium dates, since the coefficients do not depend on time.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Cell:
    """One contract and one set of parameters. The defaults are the paper's Table 2."""

    gamma: float = 0.0
    rho: float = 0.0
    sigma_y: float = 0.2
    sigma_z: float = 0.1
    a: float = 1e-4
    b: float = -210.0
    y0: float = -4.089
    spot: float = 0.8
    rate: float = 0.0
    rate_contract: float = 0.0
    recovery: float = 0.4
    quarters: int = 20


@dataclass(frozen=True)
class Grid:
    """Node counts are odd, so that today's values are the middle node."""

    y_nodes: int
    steps_a_quarter: int
    deviations: float = 4.0
    """How far the grid reaches either side of today's y, in standard deviations at maturity."""
    z_nodes: int = 3
    """The solution is linear in z, so the fewest nodes that a second difference needs lose nothing."""


class _Tridiagonal:
    """diffusion × ∂² + drift × ∂ − decay along the last axis, as one band over the flattened grid."""

    def __init__(self, drift: Array, diffusion: Array | float, decay: Array | float, spacing: float) -> None:
        first, second = drift / spacing, np.broadcast_to(diffusion / spacing**2, drift.shape)
        below, centre, above = second - first / 2, -2 * second, second + first / 2
        below[:, 0], centre[:, 0], above[:, 0] = 0.0, -first[:, 0], first[:, 0]
        below[:, -1], centre[:, -1], above[:, -1] = -first[:, -1], first[:, -1], 0.0
        self.below, self.centre, self.above = below.ravel()[1:], (centre - decay).ravel(), above.ravel()[:-1]

    def __call__(self, values: Array) -> Array:
        flat = values.ravel()
        result: Array = self.centre * flat
        result[1:] += self.below * flat[:-1]
        result[:-1] += self.above * flat[1:]
        return result.reshape(values.shape)


class _Implicit:
    """Solves (1 − weight × operator) x = values."""

    def __init__(self, operator: _Tridiagonal, weight: float) -> None:
        bands = -weight * operator.below, 1 - weight * operator.centre, -weight * operator.above
        self._factors = lapack.dgttrf(*bands)[:5]

    def __call__(self, values: Array) -> Array:
        solution: Array = lapack.dgttrs(*self._factors, values.reshape(-1, 1))[0]
        return solution.reshape(values.shape)


def survival(cell: Cell, grid: Grid) -> Array:
    """The contract currency's survival probability at each time step, from today to maturity."""
    horizon, dt = cell.quarters / 4, 0.25 / grid.steps_a_quarter
    reach = grid.deviations * cell.sigma_y * math.sqrt(horizon) + abs(cell.a * (cell.b - cell.y0)) * horizon
    ys = np.linspace(cell.y0 - reach, cell.y0 + reach, grid.y_nodes)
    zs = np.linspace(0.0, 2 * cell.spot, grid.z_nodes)
    dy, dz = ys[1] - ys[0], zs[1] - zs[0]
    y, z = np.meshgrid(ys, zs)
    hazard = np.exp(y)

    along_y = _Tridiagonal(cell.a * (cell.b - y), cell.sigma_y**2 / 2, 0.0, dy)
    z_drift = (cell.rate - cell.rate_contract - cell.gamma * hazard) * z
    # The decay goes with z, where it outweighs the compensator's growth and keeps that half of the step stable.
    along_z = _Tridiagonal(z_drift.T, (cell.sigma_z * z.T) ** 2 / 2, cell.rate + hazard.T, dz)
    y_slope = _Tridiagonal(cell.rho * cell.sigma_y * cell.sigma_z * z, 0.0, 0.0, dy)
    z_slope = np.gradient(np.eye(grid.z_nodes), dz, axis=0)
    solve_y, solve_z = _Implicit(along_y, dt / 2), _Implicit(along_z, dt / 2)

    def implicit(change: Array) -> Array:
        return solve_y(solve_z(change.T).T)

    values, today = z, [cell.spot]
    for _ in range(cell.quarters * grid.steps_a_quarter):
        explicit = dt * (along_y(values) + along_z(values.T).T + y_slope(z_slope @ values))
        values = values + implicit(explicit + dt / 2 * y_slope(z_slope @ implicit(explicit)))
        today.append(values[grid.z_nodes // 2, grid.y_nodes // 2])
    discount: Array = np.exp(-cell.rate_contract * dt * np.arange(len(today)))
    return np.array(today, dtype=np.float64) / (cell.spot * discount)


def spread_bp(cell: Cell, grid: Grid) -> float:
    """The par spread in the contract currency: premiums at each quarter's end, protection at default."""
    alive, steps = survival(cell, grid), grid.steps_a_quarter
    discount = np.exp(-cell.rate_contract * np.linspace(0.0, cell.quarters / 4, len(alive)))
    protection = (1 - cell.recovery) * np.sqrt(discount[:-1] * discount[1:]) @ -np.diff(alive)
    return float(1e4 * protection / (0.25 * (discount * alive)[steps::steps].sum()))


def extrapolated_bp(cell: Cell, grid: Grid) -> float:
    """Richardson's limit of the grid and one twice as fine: of fourth order, as the paper's scheme is in space."""
    finer = replace(grid, y_nodes=2 * grid.y_nodes - 1, steps_a_quarter=2 * grid.steps_a_quarter)
    coarse, fine = spread_bp(cell, grid), spread_bp(cell, finer)
    return fine + (fine - coarse) / 3


def converged_bp(cell: Cell) -> float:
    return extrapolated_bp(cell, Grid(401, 8, deviations=7.0))
