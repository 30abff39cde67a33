"""The lognormal solver against closed forms, and its two modes against each other."""

import numpy as np
import pytest

from analytics import Lognormal, Market, price
from analytics.market.curves import Curve
from analytics.pricing import pricing_warnings
from tests.markets import italy, quotes

TIMES = np.array([0, 0.1, 0.25, 1, 2.6, 5, 10, 30])


def test_with_no_volatility_the_jump_scales_the_hazard():
    curve = italy().curve
    solution = Lognormal(sigma_y=0).solve(TIMES, curve)
    assert solution.contract(-0.3, 0.9) == pytest.approx(0.7 * curve.integral(TIMES), rel=1e-9)


def test_a_tiny_hazard_gives_the_mean_of_the_lognormal():
    """Then 1 − p̂ = (1 + γ) ∫ E[λ̂] dt, and E[λ̂] grows at σY²/2 + ρσYσZ."""
    growth = 0.4**2 / 2 - 0.5 * 0.4 * 0.2
    solution = Lognormal(sigma_y=0.4, sigma_z=0.2, a=0, y0=-15).solve(TIMES[:-1], None)
    expected = 0.7 * np.exp(-15) * np.expm1(growth * TIMES[:-1]) / growth
    assert solution.contract(-0.3, -0.5) == pytest.approx(expected, rel=2e-5)


def test_market_mode_on_the_models_own_curve_is_parameter_mode():
    model = Lognormal(sigma_y=0.8, sigma_z=0.2, a=0.2, b=-3, y0=-4)
    fine = np.linspace(0, 31, 745)
    own = Curve.from_zero_rates(fine[1:], model.solve(fine, None).liquid[1:] / fine[1:])
    fitted, direct = (model.solve(TIMES, curve).contract(-0.4, 0.6) for curve in (own, None))
    assert np.exp(-fitted) == pytest.approx(np.exp(-direct), abs=2e-5)


def test_a_price_does_not_depend_on_the_other_tenors_asked_for():
    model = Lognormal(gamma=-0.3, rho=-0.8)
    together = price(italy(), model, [0.25, 5, 30]).contract_bp
    assert [price(italy(), model, tenor).contract_bp[0] for tenor in (0.25, 5, 30)] == pytest.approx(together, abs=1e-4)


def test_arrays_of_parameters_equal_one_call_each():
    speeds, volatilities = np.array([[0.0], [0.3]]), np.array([0.2, 0.7])
    grid = price(italy(), Lognormal(gamma=-0.3, rho=0.5, a=speeds, sigma_y=volatilities), 5).contract_bp[..., 0]
    each = [
        [price(italy(), Lognormal(gamma=-0.3, rho=0.5, a=a, sigma_y=s), 5).contract_bp[0] for s in volatilities]
        for a in speeds[:, 0]
    ]
    assert grid == pytest.approx(np.array(each), abs=1e-3)


def test_a_zero_hazard_gives_zero_spreads():
    prices = price(Market.from_quotes(quotes(USD={1: 0, 5: 100})), Lognormal(gamma=-0.5, sigma_y=0), [1, 5])
    assert prices.contract_bp == pytest.approx([0, 50], abs=1.0)
    assert np.isnan(prices.prop3_error[0])


@pytest.mark.slow
@pytest.mark.parametrize("level", [0.1, 20_000])
@pytest.mark.parametrize(("sigma_y", "a"), [(0, 0), (0, 5), (3, 0), (3, 5)])
def test_the_corners_of_the_limits_give_numbers_and_a_warning(level, sigma_y, a):
    model = Lognormal(
        sigma_y=sigma_y, sigma_z=1, a=a, b=-4, gamma=np.array([[-0.999999], [10]]), rho=np.array([-1.0, 1.0])
    )
    for market in (Market.from_quotes(quotes(USD={5: level})), Market.without_quotes()):
        spreads = price(market, model, [0.25, 10]).contract_bp
        assert np.all(np.isfinite(spreads) & (spreads >= 0))
        assert np.all(spreads[1] >= spreads[0])
        assert any("solver" in warning for warning in pricing_warnings(market, model, 10)) == (sigma_y == 3)


def test_the_fit_stays_stable_when_survival_is_vanishingly_small():
    curve = Curve.flat(4.0)
    assert Lognormal(sigma_y=0).solve(TIMES, curve).contract(-0.5, 0.0) == pytest.approx(2.0 * TIMES, rel=1e-6)
