"""Each closed form and solver against a slow, independent calculation, across the sliders' ranges."""

import csv

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad, solve_ivp

from analytics import InputError, Market, make_model, price
from analytics.market.curves import Curve
from analytics.market.terms import TERMS
from analytics.models.reverting import square_root_terms
from benchmarks.reference import solvers

TIMES = np.array([0.0, 0.25, 1.0, 5.0, 10.0, 30.0])
CURVE = Curve(np.array([1.2, 3.2, 5.2]), np.array([0.008, 0.02, 0.032, 0.027]))


def contract(model, curve=None, times=TIMES):
    return model.solve(times, curve).contract(model.jump, model.rho)


def failing(model, curve=None, horizon=10):
    return [check.code for check in model.health(horizon, curve) if not check.ok]


def test_reference_prices_in_parameter_mode():
    """Each row names its source: Riccati equations, a spectral solver, quadrature, a closed form or a paper."""
    with open("tests/data/models.csv", encoding="utf-8", newline="") as file:
        cases = list(csv.DictReader(file))
    assert len(cases) > 150
    for case in cases:
        given = {name: float(value) for name, value in (pair.split("=") for pair in case["parameters"].split())}
        terms = {name: given.pop(name) for name in TERMS if name in given}
        market = Market.without_quotes(convention=case["convention"], **terms)
        frame = price(market, make_model(case["model"], **given), float(case["tenor_years"])).to_frame()
        assert frame[case["column"]].item() == pytest.approx(float(case["value"]), abs=float(case["tolerance"])), case


@pytest.mark.parametrize("kappa", [-20, -0.3, -1e-9, 0, 1e-9, 0.1, 10])
@pytest.mark.parametrize("sigma", [1e-4, 0.07, 2])
def test_cir_solves_its_riccati_equation_for_any_sign_of_kappa(kappa, sigma):
    def slopes(_, y):
        return [0.7 - kappa * y[0] - sigma**2 * y[0] ** 2 / 2, y[0]]

    exact = solve_ivp(slopes, (0, 30), [0, 0], "LSODA", TIMES, rtol=1e-11, atol=1e-14).y
    assert np.array(square_root_terms(TIMES, kappa, sigma, 0.7)) == pytest.approx(exact, rel=1e-6)


def test_cir_with_no_volatility_and_no_reversion_is_a_flat_hazard():
    assert contract(make_model("cir", kappa=0, sigma=0, lambda0=0.03)) == pytest.approx(0.03 * TIMES, rel=1e-5)


def test_a_given_loading_stands_in_for_rho():
    by_rho = make_model("cir", lambda0=0.04, rho=-0.5, sigma_z=0.2)
    by_loading = make_model("cir", lambda0=0.04, rho=0.9, loading=-0.5)
    assert contract(by_loading) == pytest.approx(contract(by_rho), rel=1e-12)
    assert "loading-given" in failing(by_loading)


@pytest.mark.parametrize("kappa", [0, 1e-7, 3e-4, 0.011, 0.25, 10])
def test_normal_moments_agree_with_their_integrals(kappa):
    def reverted(s):
        return -np.expm1(-kappa * s) / kappa if kappa else s

    model = make_model("normal", kappa=kappa, sigma_abs=0.01, rho=-0.5, gamma=-0.3, sigma_z=0.2, hazard=0.02)
    variance = np.array([1e-4 * quad(lambda s: reverted(s) ** 2, 0, t)[0] for t in TIMES])
    drift = np.array([-0.5 * 0.01 * 0.2 * quad(reverted, 0, t)[0] for t in TIMES])
    mean = 0.02 * TIMES + variance / 2
    assert contract(model) == pytest.approx(0.7 * (mean + drift) - 0.49 * variance / 2, rel=1e-8)
    assert model.negative_chance(TIMES)[1:] == pytest.approx(stats.norm.cdf(0, mean[1:], variance[1:] ** 0.5), 1e-6)


def rough_spreads(survival):
    return (1 - survival[1:]) / np.cumsum(survival[1:] + survival[:-1])


@pytest.mark.slow
def test_garch_agrees_with_finite_differences_across_its_sliders():
    rng = np.random.default_rng(0)
    for _ in range(25):
        start, theta = np.exp(rng.uniform(np.log(5e-4), np.log(0.2), 2))
        kappa, sigma = rng.choice([0, 0.1, 0.5, 2]), rng.choice([0.1, 0.5, 1, 1.5])
        rho, gamma = rng.uniform(-1, 1), rng.uniform(-0.99, 0.5)
        model = make_model("garch", lambda0=start, theta=theta, kappa=kappa, sigma_y=sigma, rho=rho, gamma=gamma)
        exact = np.exp(-solvers.garch(model.values(), np.arange(121) / 4, None)[1])
        ours = np.exp(-contract(model, times=np.arange(121) / 4))
        assert rough_spreads(ours) == pytest.approx(rough_spreads(exact), rel=3e-4)
        assert not failing(model, horizon=30)


@pytest.mark.parametrize("hazard", [5e-4, 0.02, 0.2])
@pytest.mark.parametrize("sigma", [0.05, 1.44, 5])
@pytest.mark.parametrize("rho", [-1, 0.6])
def test_gamma_agrees_with_another_quadrature_across_its_sliders(hazard, sigma, rho):
    model = make_model("gamma", hazard=hazard, sigma_x=sigma, rho=rho, sigma_z=0.4)
    exact = [solvers.gamma_at(t, hazard * t, sigma, rho * 0.4 * t**0.5) for t in TIMES[1:]]
    assert contract(model)[1:] == pytest.approx(exact, rel=1e-4)


def test_gamma_with_no_volatility_has_no_basis():
    assert contract(make_model("gamma", sigma_x=0, rho=-1)) == pytest.approx(0.02 * TIMES, rel=1e-9)


def test_the_inverse_problem_undoes_a_positive_correlation():
    model = make_model("gamma", hazard=0.03, sigma_x=3, sigma_z=0.2, inverse=1)
    for time, found in zip(TIMES[1:], contract(model.replace(rho=-0.6))[1:], strict=True):
        assert solvers.gamma_at(time, found, 3, 0.12 * time**0.5) == pytest.approx(0.03 * time, rel=1e-4)
    assert contract(model.replace(rho=0.6)) == pytest.approx(contract(model.replace(rho=0.6, inverse=0)))
    with pytest.raises(InputError, match="inverse must be 0"):
        model.replace(inverse=0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("factor", "u", "pull", "time"),
    [
        (1, 0, -0.12, 0.25),
        (1, 0, -0.12, 5),
        (1, 0, 0.4, 10),
        (1, 0, -0.4, 30),
        (0.1, 0, 0.12, 4),
        (8, 0, -0.12, 5),
        (1, -1, -0.2, 7),
        (1, 0.4, 0.2, 7),
    ],
)
def test_first_passage_on_a_curve_agrees_with_finite_differences(factor, u, pull, time):
    curve, model = CURVE.scaled(factor), make_model("first-passage", u=u, rho=pull / 0.4, sigma_z=0.4)
    ours = -np.expm1(-contract(model, curve, np.array([0.0, time]))[-1])
    times = np.union1d(np.geomspace(1e-9, 0.25, 600), np.linspace(0, time, 1500))
    exact = solvers.first_passage(model.values(), times, curve.integral(times))[1][-1]
    assert ours == pytest.approx(-np.expm1(-exact), rel=5e-4)


def test_a_drift_that_cannot_reach_the_curve_is_refused_with_the_limit():
    """The curve defaults by 30Y with probability 1 − e^(−0.7832), and −ln of that over 2 is 0.305."""
    with pytest.raises(InputError, match=r"u·x0 must be below 0\.305"):
        contract(make_model("first-passage", u=0.2, x0=2), CURVE)


def test_a_curve_out_of_reach_fails_only_its_own_row():
    model, curves = make_model("first-passage", u=0.2, rho=-0.5), CURVE.scaled([1, 8, 0.5])
    solution = model.solve(TIMES, curves)
    hazards = solution.contract(0.0, model.rho)
    assert np.isnan(hazards[1]).all()
    assert [bool(problem) for problem in solution.problems] == [False, True, False]
    assert "can never default with a probability above 67.0%" in solution.problems[1]
    assert hazards[[0, 2]] == pytest.approx(np.array([contract(model, CURVE.scaled(f)) for f in (1, 0.5)]), rel=1e-9)


def test_defaults_on_a_curve_put_the_models_at_like_volatility():
    mean = CURVE.integral([5.0])[0] / 5
    assert make_model("cir", sigma_y=0.8).resolved(CURVE).sigma == pytest.approx(0.8 * mean**0.5)
    assert make_model("normal", sigma_y=0.8).resolved(CURVE).sigma_abs == pytest.approx(0.8 * mean)
    assert make_model("gamma", sigma_y=0.8).resolved(CURVE).sigma_x == pytest.approx(4 / 3**0.5)


@pytest.mark.parametrize("name", ["cir", "garch"])
@pytest.mark.parametrize("given", [(), ("lambda0",), ("theta",)])
def test_levels_are_recovered_from_the_models_own_curve(name, given):
    truth = make_model(name, lambda0=0.012, theta=0.05, **({"sigma": 0.07} if name == "cir" else {}))
    times = np.arange(121) / 12
    curve = Curve(times[1:-1], np.diff(truth.solve(times, None).liquid) * 12)
    fitted = truth.replace(**{key: None for key in ("lambda0", "theta") if key not in given}).resolved(curve)
    assert (fitted.lambda0, fitted.theta) == pytest.approx((0.012, 0.05), rel=0.01)


def test_health_names_what_is_wrong():
    assert failing(make_model("cir", kappa=0.1, theta=0.03, sigma=0.1)) == ["feller-condition"]
    assert failing(make_model("cir", kappa=0.2, theta=0.03, sigma=0.1)) == []
    for name in ("cir", "garch"):
        assert "negative-shift" in failing(make_model(name, lambda0=0.03, theta=0.03), CURVE)
        assert "negative-shift" not in failing(make_model(name, lambda0=0.005, theta=0.01), CURVE)
    assert failing(make_model("normal", sigma_abs=0.04, rho=-0.9, sigma_z=0.3)) == ["negative-hazard", "survival-rises"]
    assert failing(make_model("normal", sigma_abs=0.002)) == []
    assert "reduced-accuracy" in failing(make_model("first-passage", rho=-1, sigma_z=1), CURVE.scaled(60), 30)
