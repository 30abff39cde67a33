"""A 41×41 parameter-mode surface against the paper's two-dimensional PDE.

We solve a few cells and interpolate the rest, so the PDE is charged for only as many: it is timed on five and scaled.
Its grid is the quickest of a ladder on which its worst error at those cells is no more than ours, both measured against
its own converged value. It is extrapolated, as ours is: at this accuracy that is quicker than one fine grid.
"""

import dataclasses
import functools
import itertools
from unittest import mock

import numpy as np

from analytics import Lognormal, Market
from analytics.pricing import Engine
from analytics.studies.surface import Axis, Surface, spread_surface
from benchmarks.adi import Cell, Grid, converged_bp, extrapolated_bp
from benchmarks.timing import Ratio, paired, seconds

RHO, GAMMA = Axis("rho", -1.0, 1.0), Axis("gamma", -0.99, 0.0)
SAMPLES = ((0, 0), (3, 37), (17, 23), (37, 3), (40, 40))
"""Rows and columns. The inner three lie between the nodes that the surface is filled from."""

_Y_NODES = (15, 21, 25, 31, 35, 41, 51, 61, 71, 81, 101, 121, 161)
_STEPS_A_QUARTER = (1, 2)
_DEVIATIONS = (4.0, 5.0, 6.0)


def our_surface(cell: Cell) -> Surface:
    market = Market.without_quotes(rate=cell.rate, rate_contract=cell.rate_contract, recovery=cell.recovery)
    model = Lognormal(sigma_y=cell.sigma_y, sigma_z=cell.sigma_z, a=cell.a, b=cell.b, y0=cell.y0)
    return spread_surface(market, model, RHO, GAMMA, cell.quarters / 4)


def solved_cells(cell: Cell) -> int:
    with mock.patch("analytics.studies.surface.Engine", wraps=Engine) as engine:
        our_surface(cell)
    return sum(np.broadcast(call.args[1].gamma, call.args[1].rho).size for call in engine.call_args_list)


def sampled(cell: Cell) -> list[Cell]:
    return [dataclasses.replace(cell, gamma=GAMMA.values[row], rho=RHO.values[column]) for row, column in SAMPLES]


def _solve(cells: list[Cell], grid: Grid) -> list[float]:
    return [extrapolated_bp(cell, grid) for cell in cells]


def _worst(spreads: list[float], exact: list[float]) -> float:
    return max(abs(spread - value) for spread, value in zip(spreads, exact, strict=True))


def _compare(name: str, setup: Cell) -> Ratio:
    cells = sampled(setup)
    exact = [converged_bp(cell) for cell in cells]
    our_error = _worst([our_surface(setup).contract_bp[place] for place in SAMPLES], exact)
    ladder = itertools.starmap(Grid, itertools.product(_Y_NODES, _STEPS_A_QUARTER, _DEVIATIONS))
    errors = {grid: _worst(_solve(cells, grid), exact) for grid in ladder}
    grid = min(
        (grid for grid, error in errors.items() if error <= our_error),
        key=lambda grid: min(seconds(functools.partial(_solve, cells, grid)) for _ in range(3)),
    )
    ours, peer = paired(lambda: our_surface(setup), lambda: _solve(cells, grid))
    return Ratio(
        f"41×41 parameter-mode surface, {name}, error {our_error:.2g} bp",
        f"ADI for {solved_cells(setup)} cells, on {grid.y_nodes}×{grid.z_nodes} nodes"
        f" and {grid.steps_a_quarter * setup.quarters} steps,"
        f" extrapolated, error {errors[grid]:.2g} bp",
        ours,
        peer / len(cells) * solved_cells(setup),
        target=1,
    )


def run() -> list[Ratio]:
    return [_compare("the paper's Figure 3", Cell()), _compare("σY 50%", Cell(sigma_y=0.5, sigma_z=0.12))]
