"""The one-dimensional reduction against the paper's full two-dimensional PDE, solved by code of its own."""

import pytest

from benchmarks.adi import Cell, Grid, converged_bp, spread_bp
from benchmarks.pde import SAMPLES, our_surface, sampled

SETUPS = {
    "Figure 3": Cell(),
    "volatile": Cell(sigma_y=0.7, sigma_z=0.2),
    "reverting, with two rates": Cell(sigma_y=0.5, a=0.3, b=-3.0, rate=0.04, rate_contract=0.01, quarters=40),
}


@pytest.mark.slow
@pytest.mark.parametrize("setup", SETUPS.values(), ids=SETUPS)
def test_surface_agrees_with_the_pde(setup):
    ours = our_surface(setup).contract_bp
    assert [ours[place] for place in SAMPLES] == pytest.approx([converged_bp(c) for c in sampled(setup)], abs=0.01)


def test_pde_agrees_with_a_spectral_solver_at_figure_3():
    assert converged_bp(Cell()) == pytest.approx(100.311856, abs=1e-4)
    assert converged_bp(Cell(rho=-1.0)) == pytest.approx(95.5354103, abs=1e-4)


def test_pde_converges_at_second_order():
    cell = Cell(gamma=-0.4, rho=0.6, sigma_y=0.5)
    coarse, middle, fine = (spread_bp(cell, Grid(40 * n + 1, n)) for n in (1, 2, 4))
    assert (coarse - middle) / (middle - fine) == pytest.approx(4, rel=0.05)


def test_three_exchange_rate_nodes_are_as_good_as_many():
    cell = Cell(gamma=-0.4, rho=0.6, sigma_y=0.5, rate=0.03)
    assert spread_bp(cell, Grid(41, 1, z_nodes=3)) == pytest.approx(spread_bp(cell, Grid(41, 1, z_nodes=61)), abs=1e-8)
