"""Estimators against statsmodels and SciPy; bands and tests against their stated rates on seeded simulations."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from analytics import Lognormal, make_model
from analytics.history import calibrate_history
from analytics.history.simulation import Name, simulate
from analytics.history.statistics import quasi_likelihood

pytestmark = pytest.mark.slow


def covered(frame, name, truth):
    frame = frame.dropna(subset=f"{name}_low")
    return (frame[f"{name}_low"] <= frame[truth]) & (frame[truth] <= frame[f"{name}_high"])


def assert_rate(hits, rate):
    """The count is within the central 99% of its binomial law."""
    low, high = stats.binom.interval(0.99, len(hits), rate)
    assert low <= np.sum(hits) <= high


def test_the_mean_devaluation_matches_scipy_and_statsmodels(history):
    series = -history.to_frame()["relative_basis"]
    row = history.evidence().to_frame().set_index(["statistic", "tenor_years"]).sort_index().loc["mean devaluation", 5]
    plain = stats.ttest_1samp(series, 0)
    robust = sm.OLS(series, np.ones(len(series))).fit(cov_type="HAC", cov_kwds={"maxlags": int(row["lags"])})
    assert row[["value", "t", "t_newey_west"]].tolist() == pytest.approx(
        [series.mean(), plain.statistic, robust.tvalues.iloc[0]]
    )
    assert row["p"] == pytest.approx(plain.pvalue, rel=1e-6, abs=0)


def test_quasi_likelihood_recovers_a_simulated_cir_model():
    """Ehlers and Schönbucher's eq. 23, by Euler steps."""
    paths, count, step, sigma, loading, own = 400, 500, 1 / 252, 0.1, -0.3, 0.09
    shocks = np.random.default_rng(5).standard_normal((2, count, paths)) * np.sqrt(step)
    hazard = np.full((count + 1, paths), 0.04)
    for day in range(count):
        now = hazard[day]
        hazard[day + 1] = now + 0.8 * (0.04 - now) * step + sigma * np.sqrt(now) * shocks[0, day]
    fx = loading * np.sqrt(hazard[:-1]) * shocks[0] + own * shocks[1]
    truth = (-((1 + own**2 / (loading**2 * hazard[:-1])) ** -0.5)).mean(axis=0)

    found = [quasi_likelihood(h[:-1], h[1:], z, np.full(count, step)) for h, z in zip(hazard.T, fx.T, strict=True)]
    assert_rate([estimate.low <= loading / sigma <= estimate.high for estimate, _ in found], 0.95)
    assert_rate([rho.low <= true <= rho.high for (_, rho), true in zip(found, truth, strict=True)], 0.95)
    assert np.mean([rho.value for _, rho in found]) == pytest.approx(truth.mean(), abs=0.005)


def test_the_bands_of_gamma_and_rho_cover_the_truth():
    quotes, fx = simulate([Name("Aldoria", (150, 400), (-0.15, -0.3))], 1000, 1, tenors=(1, 3, 5), noise=(1, 1))
    history = calibrate_history(quotes, Lognormal(), fx)
    for frame in (history.to_frame(), history.view(pool=5).to_frame()[4::5]):
        assert_rate(covered(frame, "gamma", "true_gamma"), 0.95)
        assert_rate(covered(frame, "rho", "true_rho"), 0.95)


def test_the_band_of_historical_correlation_covers_the_truth():
    model = make_model("normal")
    quotes, fx = simulate([Name("Aldoria")], 10_000, 1, model, tenors=(1,), noise=(0, 0))
    history = calibrate_history(quotes[quotes["currency"] == "USD"], model, fx).view(window=25)
    assert_rate(covered(history.to_frame()[::25], "rho_historical", "true_rho"), 0.95)


def test_diffusion_alone_is_rejected_at_most_at_the_stated_rate_when_there_is_no_jump():
    """On one tenor the test allows for a slope and a gap that these quotes do not have, so it may reject less often."""
    model, names = make_model("normal"), [Name(str(index), gamma=(0, 0)) for index in range(8)]
    runs = [simulate(names, 80, seed, model, tenors=(5,)) for seed in range(25)]
    histories = [calibrate_history(quotes, model, fx) for quotes, fx in runs]
    p_values = pd.Series([own.evidence(name).diffusion.p_value for own in histories for name in own.entities])
    assert np.sum(p_values < 0.05) <= stats.binom.interval(0.99, len(p_values), 0.05)[1]
    assert_rate(p_values < 0.5, 0.5)


def test_the_verdict_finds_a_jump_with_or_without_exchange_rates(simulated, history):
    for own in (history, calibrate_history(simulated[0][simulated[0]["tenor_years"] == 5], Lognormal())):
        assert own.evidence().rejects_diffusion
        assert own.evidence().verdict.startswith("Diffusion alone cannot explain the basis. The 5Y quotes give")


def test_the_verdict_finds_no_jump_where_there_is_none():
    quotes, fx = simulate([Name("Aldoria", gamma=(0, 0))], 100, 1, tenors=(5,))
    assert calibrate_history(quotes, Lognormal(), fx).evidence().verdict.startswith("Diffusion alone can explain")
    assert calibrate_history(quotes, Lognormal()).evidence().verdict.startswith("The quotes alone do not settle it")
    assert calibrate_history(quotes[:20], Lognormal(), fx).evidence().verdict.startswith("There is no verdict")
