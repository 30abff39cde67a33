import numpy as np
import pytest

from analytics import InputError
from analytics.papers.ehlers_schoenbucher import Severity, contract_recovery


@pytest.mark.parametrize("gamma", [-0.9, -0.3, 0.2])
def test_the_contract_recovery_is_a_simulated_recovery_weighted_by_the_exchange_rate(gamma):
    severity = Severity(2.0, 3.0)
    kept = 1 - np.random.default_rng(5).beta(2.0, 3.0, 1_000_000)
    recovery, fx = kept ** severity.power(0.4), kept ** severity.power(1 + gamma)
    assert (recovery.mean(), fx.mean()) == pytest.approx((0.4, 1 + gamma), abs=1e-3)
    assert severity.contract_recovery(0.4, gamma) == pytest.approx(np.average(recovery, weights=fx), abs=1e-3)


def test_a_uniform_severity_has_a_closed_form():
    """L(u) = 1/(1 + u), so 1 + γ = 0.8 has x = 1/4, and the contract recovery is (1 + x)/(2 + x)."""
    assert Severity(1, 1).transform([1, 3]) == pytest.approx([1 / 2, 1 / 4])
    assert contract_recovery(0.5, -0.2, 12**-0.5) == pytest.approx(1.25 / 2.25, abs=1e-12)


def test_recoveries_agree_with_no_jump_or_no_uncertainty():
    assert contract_recovery(0.4, 0.0, 0.25) == pytest.approx(0.4, abs=1e-12)
    assert contract_recovery(0.4, -0.3, 0.0) == 0.4
    assert contract_recovery(0.4, -0.3, 2e-4) == pytest.approx(0.4, abs=1e-6)


def test_an_uncertainty_that_no_recovery_can_have_is_refused():
    with pytest.raises(InputError, match=r"only below 30\.0%"):
        contract_recovery(0.1, -0.3, 0.35)
