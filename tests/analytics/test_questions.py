"""Surfaces, the bid/ask region, drivers and approximations, against direct prices and closed forms."""

import numpy as np
import pytest

from analytics import InputError, Lognormal, Market, price
from analytics.calibration.region import bid_ask_region
from analytics.pricing import Engine
from analytics.studies.approximations import proposition3, spread_rules, table5
from analytics.studies.drivers import basis_drivers, split_basis
from analytics.studies.surface import Axis, spread_surface
from tests.markets import italy, quotes

MODEL = Lognormal(gamma=-0.3, rho=-0.2)
AXES = {
    "rho": Axis("rho", -1, 1),
    "gamma": Axis("gamma", -0.99, 0.5),
    "sigma_y": Axis("sigma_y", 0, 1.2),
    "sigma_z": Axis("sigma_z", 0, 0.4),
    "tenor": Axis("tenor", 0.25, 10),
}


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["market", "parameter"])
@pytest.mark.parametrize("names", ["rho gamma", "gamma sigma_y", "sigma_z sigma_y", "tenor gamma", "rho tenor"])
def test_cells_and_slices_equal_direct_prices(names, mode):
    market, (x, y) = italy().replace(mode=mode), (AXES[name] for name in names.split())
    result = spread_surface(market, MODEL, x, y, tenor=7)

    def direct(**values):
        tenor = values.pop("tenor", 7)
        return price(market, MODEL.replace(**values), tenor).contract_bp[0]

    for i, j in [(0, 0), (3, 37), (22, 11), (39, 1)]:
        assert result.contract_bp[j, i] == pytest.approx(direct(**{x.name: x.values[i], y.name: y.values[j]}), abs=0.01)
        assert result.along_x.contract_bp[i] == pytest.approx(direct(**{x.name: x.values[i]}), abs=0.01)
        assert result.along_y.contract_bp[j] == pytest.approx(direct(**{y.name: y.values[j]}), abs=0.01)
    assert len(result.to_frame()) == len(x.values) * len(y.values)


def test_a_slice_through_a_point_off_the_surface_is_missing():
    result = spread_surface(italy(), MODEL, AXES["rho"], Axis("gamma", 0, 0.5))
    assert np.isnan(result.along_x.contract_bp).all()
    assert np.isfinite(result.along_y.contract_bp).all()


@pytest.mark.parametrize("make", [lambda: Axis("rho", 1, -1), lambda: Axis("rho", -1, 1, 10**6)])
def test_bad_axes_are_refused(make):
    with pytest.raises(InputError, match="rho axis"):
        make()


def test_the_regions_edge_touches_a_bid_or_an_ask():
    market = italy()
    rho, gamma = bid_ask_region(market, MODEL).outline()
    spreads, own = price(market, Lognormal(rho=rho, gamma=gamma)).contract.spread, market.contract_quotes
    assert (np.abs(spreads - own.mid) / (own.ask - own.mid)).max(axis=-1) == pytest.approx(1, abs=2e-3)


def test_quotes_that_no_point_fits_have_an_empty_region():
    market = Market.from_quotes(quotes(USD={1: 100, 2: 100, 3: 100}, EUR={1: (69, 71), 2: (89, 91), 3: (69, 71)}))
    assert bid_ask_region(market, MODEL).is_empty


def test_drivers_of_a_flat_curve_are_the_shapley_values_of_a_product():
    """The contract spread is 300 × (1 + γ) × (1 − R̂)/(1 − R), and each factor gets half of their interaction."""
    market = Market.from_quotes(quotes(USD={5: 300}), convention="continuous", recovery_contract=0.1)
    shares = split_basis(Engine(market, Lognormal(sigma_y=0), np.array([5.0])), -0.2, 0.0).shares_bp[:, 0]
    assert shares == pytest.approx([60 * 1.25, 0, -150 * 0.9, 0], abs=1e-8)


def test_all_four_drivers_sum_to_the_basis():
    market = italy(recovery_contract=0.3, rate_contract=0.06)
    shares = split_basis(Engine(market, MODEL, market.tenors), -0.3, -0.2).shares_bp
    assert shares.sum(axis=0) == pytest.approx(price(market, MODEL).basis_bp, abs=1e-9)
    assert np.abs(shares[:, -1]).min() > 0.5


def test_correlation_alone_explains_21_of_italys_40_bp():
    assert basis_drivers(italy(), MODEL, 5)["no_jump_high_bp"][0] == pytest.approx(21, abs=0.1)


def test_proposition_3_for_a_constant_hazard():
    result = proposition3(italy(), Lognormal(gamma=-0.5, sigma_y=0), spread_bp=600)
    error = 0.5 * np.expm1(-0.1 * result.tenors) / np.expm1(-0.05 * result.tenors) - 1
    assert result.error == pytest.approx(error, abs=1e-9)
    # The error is (e^(−T/20) − 1)/2, which passes 5% at T = 2.107.
    assert result.longest_tenor(0.05) == 25 / 12
    assert (result.longest_tenor(1e-6), result.longest_tenor(1.0)) == (0, 30)


def test_table_5_against_a_spectral_solver():
    errors = table5(Market.without_quotes(), Lognormal(b=-210.45, sigma_y=0.2, sigma_z=0.1)).error
    assert [errors[0, 0, 0], errors[1, 1, 0], errors[5, 2, 0]] == pytest.approx(
        [0.00059410, -0.00422560, -0.00465762], abs=1e-6
    )
    assert errors[3, 1] == pytest.approx(0, abs=1e-12)


def test_the_spread_rules_are_their_formulas_and_invert_them():
    market = Market.from_quotes(quotes(USD={5: 120}), convention="continuous", rate=0.0)
    rules, annuity = spread_rules(market, Lognormal(gamma=-0.3, rho=-0.5), [5]), -np.expm1(-0.1) / 0.02
    assert rules.contract_bp[:, 0] == pytest.approx([84, 120 * (0.7 - 0.03 * annuity), 84 * (1 - 0.075)])
    relative = rules.exact.contract_bp[0] / 120 - 1
    assert rules.inferred_gamma[:, 0] == pytest.approx(
        [relative, relative + 0.03 * annuity, (1 + relative) / 0.925 - 1]
    )
