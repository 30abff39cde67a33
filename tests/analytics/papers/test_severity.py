import numpy as np
import pytest

from analytics import InputError, Lognormal, Market, calibrate, price, read_quotes
from analytics.market.severity import Severity, tilted_recovery
from analytics.pricing import Engine
from analytics.studies.drivers import split_basis

QUOTES = read_quotes("assets/examples/italy-2011-04-13.csv")


@pytest.mark.parametrize("gamma", [-0.9, -0.3, 0.2])
def test_the_contract_recovery_is_a_simulated_recovery_weighted_by_the_exchange_rate(gamma):
    severity = Severity(2.0, 3.0)
    kept = 1 - np.random.default_rng(5).beta(2.0, 3.0, 1_000_000)
    recovery, fx = kept ** severity.power(0.4), kept ** severity.power(1 + gamma)
    assert (recovery.mean(), fx.mean()) == pytest.approx((0.4, 1 + gamma), abs=1e-3)
    assert severity.contract_recovery(0.4, gamma) == pytest.approx(np.average(recovery, weights=fx), abs=1e-3)
    assert tilted_recovery(0.6, 0.2, gamma) == pytest.approx(np.average(kept, weights=fx), abs=1e-3)


def test_a_uniform_severity_has_a_closed_form():
    """L(u) = 1/(1 + u), so 1 + γ = 1/(1 + x), and the contract recovery (1 + x)/(2 + x) is 1/(2 + γ)."""
    assert Severity(1, 1).transform([1, 3]) == pytest.approx([1 / 2, 1 / 4])
    gammas = np.array([-0.999, -0.2, 0, 10])
    assert tilted_recovery(0.5, 12**-0.5, gammas) == pytest.approx(1 / (2 + gammas), abs=1e-12)


def test_recoveries_agree_with_no_uncertainty():
    assert tilted_recovery(np.array([0.4, 0.4, 0]), np.array([0, 2e-4, 0.2]), -0.3) == pytest.approx(
        [0.4, 0.4, 0], abs=1e-6
    )


def test_prices_drivers_and_calibration_all_follow_it():
    """With a uniform severity it is the same as typing a contract recovery of 1/(2 + γ)."""
    uncertain = Market.from_quotes(QUOTES, "USD", "EUR", recovery=0.5, recovery_sd=12**-0.5)
    fit = calibrate(uncertain, Lognormal(), hold="rho")
    typed = Market.from_quotes(QUOTES, "USD", "EUR", recovery=0.5, recovery_contract=1 / (2 + fit.gamma))
    assert fit.price().contract_bp == pytest.approx(price(typed, fit.model).contract_bp, rel=1e-10)
    assert calibrate(typed, Lognormal(), hold="rho").gamma == pytest.approx(fit.gamma, abs=1e-4)
    ours, theirs = (split_basis(Engine(m, fit.model, np.array([5.0])), fit.gamma, 0.0) for m in (uncertain, typed))
    assert ours.shares_bp == pytest.approx(theirs.shares_bp, abs=1e-8)


def test_an_uncertainty_that_no_recovery_can_have_is_refused():
    with pytest.raises(InputError, match=r"recovery_sd .* is too large"):
        Market.without_quotes(recovery=0.1, recovery_sd=0.35)
