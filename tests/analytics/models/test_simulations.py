"""Each model against a simulation of its own dynamics under the liquid measure.

The contract survival probability is E[Z(T) 1{τ > T}]/E[Z(T)]. Given the paths, the compensator of the FX jump and the
chance of no default make exp(−(1 + γ)∫λ). What is compared is p̂ − p on the same paths, which has little noise.
"""

import numpy as np
import pytest
from scipy import stats

from analytics.market.curves import Curve
from analytics.models import make_model

HORIZON, STEPS, PATHS = 5.0, 100, 40_000
DT = HORIZON / STEPS
TIMES = np.arange(STEPS + 1) * DT
CURVE = Curve(np.array([1.0, 3.0]), np.array([0.015, 0.03, 0.05]))
RHO, SIGMA_Z, GAMMA = -0.7, 0.25, -0.3

modes = pytest.mark.parametrize("curve", [None, CURVE], ids=["parameter", "market"])


def noises():
    half = np.random.default_rng(7).standard_normal((STEPS, PATHS // 2)) * np.sqrt(DT)
    return np.hstack([half, -half])


def assert_agrees(model, curve, liquid, contract, bias=1e-4):
    """Within four standard errors of the antithetic pairs, and the bias of the time step."""
    solution = model.solve(np.array([0.0, HORIZON]), curve)
    p, p_hat = np.exp(-solution.liquid[-1]), np.exp(-solution.contract(model.jump, model.rho)[-1])
    for sample, value in ((liquid, p), (contract - liquid, p_hat - p)):
        pairs = sample.reshape(2, -1).mean(axis=0)
        error = 4 * pairs.std() / np.sqrt(len(pairs)) + bias
        assert value == pytest.approx(pairs.mean(), abs=error)
    assert error < 0.1 * abs(p_hat - p)


def diffusions(model):
    """For each model: the start, one step of the hazard, and the exchange rate's loading on the hazard's noise."""
    if model.name == "normal":
        return 0.0, lambda x, dw: x - model.kappa * x * DT + model.sigma_abs * dw, lambda x: RHO * SIGMA_Z

    def pull(x):
        return model.kappa * (model.theta - x) * DT

    if model.name == "garch":
        sigma = model.sigma_y
        return (
            model.lambda0,
            lambda x, dw: x * np.exp(sigma * dw - sigma**2 * DT / 2) + pull(x),
            lambda x: RHO * SIGMA_Z,
        )

    def root(x):
        return np.sqrt(np.maximum(x, 0))

    loading = RHO * SIGMA_Z / np.sqrt(model.lambda0)
    return model.lambda0, lambda x, dw: x + pull(x) + model.sigma * root(x) * dw, lambda x: loading * root(x)


@pytest.mark.slow
@modes
@pytest.mark.parametrize("gamma", [0.0, GAMMA])
@pytest.mark.parametrize("name", ["cir", "garch", "normal"])
def test_diffusing_hazards(name, gamma, curve):
    model = make_model(name, rho=RHO, sigma_z=SIGMA_Z, gamma=gamma).resolved(curve)
    start, advance, loading = diffusions(model)
    hazard, integral, log_fx = np.full(PATHS, start), 0.0, 0.0
    for dw in noises():
        log_fx = log_fx + loading(hazard) * dw - loading(hazard) ** 2 * DT / 2
        hazard, before = advance(hazard, dw), hazard
        integral = integral + (hazard + before) * DT / 2
    if target := curve or (Curve.flat(model.hazard) if name == "normal" else None):
        integral = integral + target.integral([HORIZON])[0] + np.log(np.exp(-integral).mean())
    # E[Z] = 1 is known, so the default side carries all the noise.
    contract = 1 + np.exp(log_fx) * np.expm1(-(1 + gamma) * integral)
    assert_agrees(model, curve, np.exp(-integral), contract)


@modes
def test_gamma_hazard(curve):
    model = make_model("gamma", rho=RHO, sigma_z=SIGMA_Z, sigma_x=1.5, hazard=0.03)
    rng = np.random.default_rng(7)
    paths = rng.gamma(0.25 / 1.5**2, 1.5**2, (20, 4 * PATHS)).sum(axis=0)
    score = stats.norm.isf(stats.gamma.sf(paths, HORIZON / 1.5**2, scale=1.5**2))
    log_fx = SIGMA_Z * np.sqrt(HORIZON) * (RHO * score + np.sqrt(1 - RHO**2) * rng.standard_normal(len(score)))
    mean_hazard = (curve or Curve.flat(0.03)).integral([HORIZON])[0] / HORIZON
    integral = np.expm1(mean_hazard * 1.5**2) / 1.5**2 * paths
    contract = 1 + np.exp(log_fx - SIGMA_Z**2 * HORIZON / 2) * np.expm1(-integral)
    assert_agrees(model, curve, np.exp(-integral), contract)


def clock(u):
    """The variance at which the closed form gives the curve's survival, by interpolation in a fine table."""
    v = np.geomspace(0.01, 20, 20_000)
    default = stats.norm.sf((1 + u * v) / np.sqrt(v)) + np.exp(-2 * u) * stats.norm.cdf((u * v - 1) / np.sqrt(v))
    return np.interp(1 - CURVE.factor(TIMES), np.r_[0, default], np.r_[0, v])


@pytest.mark.slow
@modes
@pytest.mark.parametrize("u", [0.0, -0.5, 0.3])
def test_first_passage(u, curve):
    model = make_model("first-passage", rho=RHO, sigma_z=SIGMA_Z, u=u, sigma=0.35)
    variances = np.diff(clock(u) if curve else 0.35**2 * TIMES)
    driver, alive, log_fx = np.ones(PATHS), 1.0, 0.0
    for variance, dw in zip(variances, noises(), strict=True):
        driver, before = driver + u * variance + np.sqrt(variance / DT) * dw, driver
        # A Brownian bridge gives the chance of not touching zero within the step.
        alive = alive * -np.expm1(-2 * np.maximum(driver, 0) * np.maximum(before, 0) / variance)
        log_fx = log_fx - RHO * SIGMA_Z * dw - (RHO * SIGMA_Z) ** 2 * DT / 2
    assert_agrees(model, curve, alive, 1 - np.exp(log_fx) * (1 - alive), bias=1e-3 if curve else 0.0)
