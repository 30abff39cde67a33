import numpy as np
import pytest
from scipy import stats

from analytics import InputError
from analytics.models.gamma import GammaHazard
from analytics.studies.papers.jaeckel import (
    gamma_copula_check,
    gamma_inverse_problem,
    gamma_long_tenor_limit,
    normal_adjustment,
    normal_against_gamma,
)

FIGURE_5 = GammaHazard(hazard=0.03, sigma_x=1.0, sigma_z=0.2, rho=0.75)


def test_figure_3_follows_equations_20_33_and_34():
    kappa = np.array([0.1, 0.5, 2])
    frame, x = normal_adjustment(kappas=kappa), 5 * kappa
    variance = 0.03**2 / kappa**3 * (x - 2 * (1 - np.exp(-x)) + (1 - np.exp(-2 * x)) / 2)
    assert frame.adjustment.to_numpy() == pytest.approx(0.5 * 0.15 * (1 - (1 - np.exp(-x)) / x) / kappa)
    for column, sign in (("negative_chance_printed", 1), ("negative_chance", -1)):
        assert frame[column].to_numpy() == pytest.approx(stats.norm.cdf((sign * variance / 2 - 0.15) / variance**0.5))


def test_the_gamma_model_tends_to_equations_57_and_58():
    assert gamma_long_tenor_limit(FIGURE_5) == pytest.approx((0.15 * np.expm1(0.03) / 0.03, 0.15))
    faint = FIGURE_5.replace(hazard=1e-4, rho=0.02, sigma_x=0.5)
    solution = faint.solve(np.array([30.0]), None)
    assert solution.contract(0, 0.02) / solution.liquid - 1 == pytest.approx(0.02 * 0.2 * 0.5, rel=0.005)


def test_the_gamma_copula_simulation_is_exact_at_full_correlation():
    """At ρ = 1 both copulas are comonotone, so the simulation must meet the quadrature."""
    frame = gamma_copula_check(FIGURE_5.replace(rho=1, sigma_x=2), [0.5, 5], 50_000)
    assert (abs(frame.gamma_copula - frame.gaussian_copula) < 4 * frame.gamma_copula_se).all()
    assert (frame.gamma_copula_se < 0.02 * frame.gaussian_copula).all()


def test_figure_5_finds_the_gaussian_copula_close():
    frame = gamma_copula_check(tenors=[1, 5, 10], paths=50_000)
    assert frame.gamma_copula.to_numpy() == pytest.approx(frame.gaussian_copula.to_numpy(), rel=0.05)
    with pytest.raises(InputError, match="rho of 0 or more"):
        gamma_copula_check(FIGURE_5.replace(rho=-0.1))


def test_figure_6():
    """The Gamma spreads are by adaptive quadrature. The paper's normal volatility meets the Gamma limit at 5Y."""
    frame = normal_against_gamma(tenors=[1, 5, 10])
    assert frame.gamma_bp.to_numpy() == pytest.approx([13.19913, 19.29495, 21.18238], abs=0.002)
    assert frame.long_tenor_limit_bp.to_numpy() == pytest.approx(110 * 0.3 * 0.2 * 3.56)
    assert frame.normal_bp[1] == pytest.approx(frame.long_tenor_limit_bp[1], rel=0.005)


def test_the_inverse_problem_differs_only_for_negative_correlation():
    frame = gamma_inverse_problem()
    assert (frame.query("rho >= 0").eval("direct_bp - inverse_bp") == 0).all()
    assert (frame.query("rho < 0").eval("direct_bp > inverse_bp > 0")).all()
