"""The lognormal model's two grids, on either side of the point where it changes from one to the other."""

import numpy as np
import pytest

from analytics import Lognormal, Market, price
from analytics.models.grids import EvenGrid, HermiteGrid
from analytics.models.lattice import Lattice
from analytics.studies.surface import Axis, spread_surface
from benchmarks.reference.prices import reference_prices
from tests.markets import italy, quotes

STEP, COUNT = 0.125, 40


@pytest.mark.parametrize("speed", [0.0, 0.4])
@pytest.mark.parametrize("kind", ["even", "hermite"])
def test_a_tiny_hazard_has_the_mean_of_a_lognormal(kind, speed):
    """Closed form: E[exp(σ x)] = exp(σ² Var(x) / 2)."""
    grid = EvenGrid(speed, STEP, COUNT, 0.0) if kind == "even" else HermiteGrid(speed, STEP, COUNT, 0.5)
    times = (np.arange(COUNT) + 0.5) * STEP
    variances = -np.expm1(-2 * speed * times) / (2 * speed) if speed else times
    found = Lattice(grid, 0.5).defaults(np.full(COUNT, 1e-9))
    assert found == pytest.approx(1e-9 * np.exp(0.5**2 * variances / 2), rel=2e-4, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(("level", "sigma_y"), [(150, 1.5), (950, 1.0), (1200, 1.0)])
def test_a_volatile_hazard_at_a_long_tenor(level, sigma_y):
    """Against the finite-difference solver. Too few survive at the widest level for the Hermite grid."""
    market, model = Market.from_quotes(quotes(USD={5: level})), Lognormal(gamma=-0.5, rho=0.6, sigma_y=sigma_y)
    exact = reference_prices(market, model, (1, 10))["contract_bp"].to_numpy()
    assert price(market, model, (1, 10)).contract_bp == pytest.approx(exact, rel=1e-4)


def test_a_longer_tenor_that_changes_the_grid_leaves_a_short_one_as_it_was():
    market, model = Market.from_quotes(quotes(USD={5: 800})), Lognormal(gamma=-0.3, rho=-0.5)
    assert price(market, model, [5, 30]).contract_bp[0] == pytest.approx(price(market, model, 5).contract_bp, rel=2e-5)


@pytest.mark.slow
def test_a_surface_keeps_its_tolerance_over_the_whole_range_of_both_bent_axes():
    """Against rows priced on their own, with no filling."""
    x, y = Axis("gamma", -0.99, 0.5), Axis("sigma_y", 0.05, 1.5)
    found = spread_surface(italy(), Lognormal(rho=-0.5), x, y).contract_bp
    rows = [price(italy(), Lognormal(rho=-0.5, gamma=x.values, sigma_y=v), 5).contract_bp[:, 0] for v in y.values[::3]]
    assert found[::3] == pytest.approx(np.array(rows), abs=0.005 + 2e-5 * found.max())
