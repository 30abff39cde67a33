"""The test for a jump on seeded histories whose truth is known. `benchmarks.jump_test` has the long runs."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from analytics import Lognormal, NormalHazard, calibrate_history
from analytics.history.simulation import Name, simulate
from analytics.history.statistics import half_life, slow_error
from benchmarks.jump_test import JUMP, NO_JUMP, outcomes

RUNS = 20


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        NO_JUMP["a 5% gap with daily persistence 0.96"],
        replace(NO_JUMP["clean quotes"], early=3, rho=-0.8),
        replace(NO_JUMP["volatilities of 100% and 25%"], days=250),
    ],
)
def test_a_jump_is_seldom_found_where_there_is_none(case):
    assert outcomes(case, RUNS).count(True) <= stats.binom.ppf(0.99, RUNS, 0.05)


@pytest.mark.slow
def test_a_jump_is_found_where_there_is_one():
    assert outcomes(JUMP["a 5% gap and an early exchange rate"], 10) == [True] * 10


def test_a_gap_that_lasts_leaves_no_verdict_and_no_p_value():
    quotes, fx = simulate([Name("Aldoria", gamma=(0, 0))], 200, 1, NormalHazard(), tenors=(5,))
    drift = np.where(quotes["currency"] == "EUR", np.linspace(1.0, 0.9, len(quotes)), 1.0)
    quotes[["bid_bp", "ask_bp", "mid_bp"]] *= drift[:, None]
    evidence = calibrate_history(quotes, NormalHazard(), fx).evidence()
    assert evidence.rejects_diffusion is None
    assert evidence.verdict.startswith("This sample cannot tell")
    assert np.isnan(evidence.diffusion.p_value)
    assert set(evidence.to_frame()["outcome"]) == {"cannot tell"}


def test_the_test_assumes_neither_volatility(simulated, history):
    other = calibrate_history(simulated[0], Lognormal(sigma_y=0.1, sigma_z=0.4), simulated[1])
    ours, theirs = (own.evidence().diffusion for own in (history, other))
    assert ours.explained.value == pytest.approx(theirs.explained.value, rel=1e-4)
    assert ours.reach.high == pytest.approx(theirs.reach.high, rel=1e-4)


def test_the_basis_with_no_jump_is_the_short_time_rules():
    """With a small hazard and no discounting, contract/liquid is (exp(cT) − 1)/cT at a covariance of c."""
    quotes, fx = simulate([Name("Aldoria", (2, 2))], 60, 1, NormalHazard(), tenors=(5,))
    test = calibrate_history(quotes, NormalHazard(), fx, rate=0.0, convention="continuous").evidence().diffusion
    exponent = 5 * test.comovement.covariance.value
    assert test.explained.value == pytest.approx(1 - np.expm1(exponent) / exponent, rel=0.01)


def test_the_slow_error_gives_a_t_law_and_the_half_life_sees_through_noise():
    random = np.random.default_rng(1)
    series = lfilter([1], [1, -0.9], random.standard_normal((500, 1000)))
    assert stats.kstest([own.mean() / slow_error(own) for own in series], stats.t(3).cdf).pvalue > 0.01
    lives = [half_life(own)[0] for own in series + 2 * random.standard_normal(series.shape)]
    assert np.median(lives) == pytest.approx(np.log(0.5) / np.log(0.9), rel=0.1)


def test_too_few_returns_give_no_p_value_and_the_verdict_counts_them():
    quotes, fx = simulate([Name("Aldoria", gamma=(0, 0))], 100, 1, NormalHazard(), tenors=(5,))
    evidence = calibrate_history(quotes, NormalHazard(), fx[:25]).evidence()
    assert evidence.rejects_diffusion is None
    assert "give 24 returns, and it takes 40" in evidence.verdict
