"""The contracts where a closed form is known, and with every model on real quotes."""

import numpy as np
import pytest
import QuantLib as ql
from scipy.integrate import quad

from analytics import InputError, Lognormal, Market, make_model, read_quotes
from analytics.contracts import cds_options, exchange_rates, wrong_way_cva, zero_bonds
from analytics.models import MODELS

HAZARD, GAMMA, RATE, RATE_CONTRACT, SPOT = 0.04, -0.3, 0.03, -0.005, 1.2
FLAT = Market.without_quotes(convention="continuous", rate=RATE, rate_contract=RATE_CONTRACT)
CONSTANT = Lognormal(gamma=GAMMA, sigma_y=0.0, a=0.0, y0=np.log(HAZARD))


@pytest.fixture(scope="module")
def italy():
    return Market.from_quotes(read_quotes("assets/examples/italy-2011-04-13.csv"), rate_contract=0.01)


def annuity(decay, years=5):
    return -np.expm1(-decay * years) / decay


def test_exchange_rates_at_a_constant_hazard():
    rates = exchange_rates(FLAT, CONSTANT, SPOT, 5)
    swap = SPOT * annuity(RATE_CONTRACT + (1 + GAMMA) * HAZARD) / annuity(RATE + HAZARD)
    assert rates.cancellable_forward == pytest.approx(SPOT * np.exp(5 * (RATE - RATE_CONTRACT - GAMMA * HAZARD)))
    assert rates.cancellable_swap == pytest.approx(swap)
    assert rates.default_forward == pytest.approx(swap * (1 + GAMMA))
    assert rates.liquid_fee_bp == pytest.approx(1e4 * 0.6 * HAZARD * (1 + GAMMA) * swap)


def test_bonds_at_a_constant_hazard():
    bonds = zero_bonds(FLAT, CONSTANT, 5)
    rate, hazard = np.array([RATE, RATE_CONTRACT]), HAZARD * np.array([1, 1 + GAMMA])
    survivor = np.exp(-5 * (rate + hazard))
    assert bonds.recovery_of_par[:, 0] == pytest.approx(survivor + 0.4 * hazard * annuity(rate + hazard))
    assert bonds.recovery_of_treasury[:, 0] == pytest.approx(0.6 * survivor + 0.4 * np.exp(-5 * rate))
    assert bonds.multiple_defaults[:, 0] == pytest.approx(np.exp(-5 * (rate + 0.6 * hazard)))


def test_options_against_quantlibs_black_formula():
    options = cds_options(FLAT, CONSTANT, "6M", "5Y", strike_bp=200, volatility=0.6)
    for row, (rate, hazard) in enumerate([(RATE, HAZARD), (RATE_CONTRACT, HAZARD * (1 + GAMMA))]):
        forward_annuity = annuity(rate + hazard, 5.5) - annuity(rate + hazard, 0.5)
        for kind, found in ((ql.Option.Call, options.payer), (ql.Option.Put, options.receiver)):
            assert found[row] == pytest.approx(
                ql.blackFormula(kind, 0.02, 0.6 * hazard, 0.6 * 0.5**0.5, forward_annuity)
            )


@pytest.mark.parametrize("sigma_z", [0.0, 0.12, 0.6])
def test_cva_at_a_constant_hazard_is_a_strip_of_quantlibs_black_options(sigma_z):
    found = wrong_way_cva(FLAT, CONSTANT.replace(sigma_z=sigma_z), SPOT, 5, strike=1.3)
    forward = SPOT * np.exp(5 * (RATE - RATE_CONTRACT))

    def loss(time, gamma, kind):
        at_default = forward * (1 + gamma) * np.exp(-gamma * HAZARD * time)
        exposure = ql.blackFormula(kind, 1.3, at_default, sigma_z * time**0.5, np.exp(-5 * RATE))
        return 0.6 * HAZARD * np.exp(-HAZARD * time) * exposure

    kinds = ql.Option.Put, ql.Option.Call
    expected = [[quad(loss, 0, 5, (gamma, kind))[0] for kind in kinds] for gamma in (0, 0, GAMMA)]
    assert found.cva == pytest.approx(np.array(expected), rel=2e-4, abs=1e-9)


@pytest.mark.parametrize("name", MODELS)
def test_every_model_prices_every_contract(italy, name):
    """With no interest, buying at K loses Z − K at default, net: what the default-only forward prices."""
    market = Market.from_quotes(read_quotes("assets/examples/italy-2011-04-13.csv"), convention="continuous", rate=0)
    model = make_model(name, rho=-0.4, gamma=-0.3 * MODELS[name].has_jump())
    found = wrong_way_cva(market, model, SPOT, 5)
    default = 1 - market.curve.factor([5.0])[0]
    expected = 0.6 * default * (exchange_rates(market, model, SPOT, 5).default_forward[0] - found.strike)
    assert found.cva[2, 1] - found.cva[2, 0] == pytest.approx(expected, rel=1e-3)

    bonds = zero_bonds(italy, model)
    assert np.all(bonds.zero_recovery < bonds.recovery_of_treasury)
    assert np.all(bonds.recovery_of_treasury < bonds.recovery_of_par)
    assert np.isnan(bonds.multiple_defaults).all() == (name == "first-passage")
    assert np.all(cds_options(italy, model).payer > 0)


def test_a_given_cir_loading_acts_as_the_correlation_it_stands_for(italy):
    by_rho = make_model("cir", gamma=-0.3, rho=-0.5, lambda0=0.01)
    by_loading = by_rho.replace(rho=0.0, loading=-0.5 * 0.12 / 0.1)
    assert wrong_way_cva(italy, by_loading, SPOT).cva == pytest.approx(wrong_way_cva(italy, by_rho, SPOT).cva, rel=1e-5)
    assert zero_bonds(italy, by_loading).multiple_defaults == pytest.approx(zero_bonds(italy, by_rho).multiple_defaults)


def test_an_option_on_a_standard_swap_expires_on_its_own_date(italy):
    assert cds_options(italy, Lognormal(), "3M", "5Y").expiry_years == pytest.approx(0.25, abs=1 / 365)


def test_bad_terms_are_named(italy):
    with pytest.raises(InputError, match="spot"):
        exchange_rates(italy, Lognormal(), -1)
    with pytest.raises(InputError, match="more than 30 years"):
        cds_options(italy, Lognormal(), 10, 25)
    with pytest.raises(InputError, match="one set of parameters"):
        zero_bonds(italy, Lognormal(rho=np.zeros(2)))


def test_what_pays_no_recovery_does_not_feel_an_uncertain_one():
    plain, uncertain = (Market.without_quotes(convention="continuous", recovery_sd=sd) for sd in (0.0, 0.25))
    first, second = (exchange_rates(market, CONSTANT, SPOT, 5) for market in (plain, uncertain))
    assert second.default_forward == pytest.approx(first.default_forward)
    assert zero_bonds(uncertain, CONSTANT, 5).recovery_of_par[1] > zero_bonds(plain, CONSTANT, 5).recovery_of_par[1]
