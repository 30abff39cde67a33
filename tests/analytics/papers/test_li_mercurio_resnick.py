import math

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from analytics import InputError, Lognormal
from analytics.models.garch import Garch
from analytics.studies.papers.li_mercurio_resnick import (
    garch_expansion,
    garch_stationary_density,
    simulated_density,
    time_coefficients,
)

TENORS = np.arange(1, 41) / 4
FIGURE_3 = Garch(lambda0=0.007, theta=0.0125, kappa=0.05, sigma_y=0.7)


def test_orders_0_and_2_are_the_papers_closed_forms():
    """Eq. 13, and the integral for Q1 under eq. 18."""
    start, theta, kappa, t = 0.007, 0.0125, 0.05, 5
    s0 = math.exp((theta - start) * -math.expm1(-kappa * t) / kappa - theta * t)

    def integrand(u):
        return (theta + math.exp(-kappa * (t - u)) * (start - theta)) ** 2 * math.expm1(-kappa * u) ** 2 / 2 / kappa**2

    expected = -np.log([s0, s0 * (1 + 0.49 * quad(integrand, 0, t)[0])]) / t * 1e4
    assert garch_expansion(FIGURE_3, [t]).approximate_bp[:2, 0] == pytest.approx(expected, rel=1e-9)


def test_every_order_agrees_with_the_power_series_of_the_backward_equation():
    """Σ TⁿLⁿ1/n!, kept as a polynomial in σ² (rows) and λ (columns), converges for each power of σ."""
    power, term, total = np.arange(60), np.zeros((6, 60)), np.zeros(6)
    term[0, 0] = 1
    for n in range(1, 60):
        total += term @ 0.007**power
        change = -0.05 * power * term
        change[:, :-1] += 0.05 * 0.0125 * (power * term)[:, 1:]
        change[:, 1:] -= term[:, :-1]
        change[1:] += 0.49 / 2 * power * (power - 1) * term[:-1]
        term = change * 8 / n
    expected = -np.log(np.cumsum(total)) / 8 * 1e4
    assert garch_expansion(FIGURE_3, [8]).approximate_bp[:, 0] == pytest.approx(expected, rel=1e-8)


def test_the_time_coefficients_are_those_of_appendix_c():
    x, t, k, v = 0.3, 0.5, 0.7, 0.81
    printed = [
        x,
        k * (t - x),
        k**2 * (x - t) - v * x**2,
        k**3 * (t - x) + v * k * x * (5 * x - 2 * t) - v**2 * x**2,
        k**4 * (x - t)
        - v * k**2 * (17 * x**2 - 12 * t * x + 2 * t**2)
        + v**2 * x * (8 * x**2 + 7 * k * x - 2 * k * t)
        - v**3 * x**2,
        k**5 * (t - x)
        + v * k**3 * (49 * x**2 - 46 * t * x + 12 * t**2)
        - v**2 * k * (94 * x**3 - 34 * t * x**2 + 31 * k * x**2 - 16 * k * t * x + 2 * k * t**2)
        + v**3 * x * (34 * x**2 + 9 * k * x - 2 * k * t)
        - v**4 * x**2,
        k**6 * (x - t)
        - v * k**4 * (129 * x**2 - 144 * t * x + 46 * t**2)
        + v**2 * k**2 * (676 * x**3 - 452 * t * x**2 + 68 * t**2 * x + 111 * k * x**2 - 78 * k * t * x + 16 * k * t**2)
        - v**3 * (184 * x**4 + 498 * k * x**3 - 148 * k * t * x**2 + 49 * k**2 * x**2 - 20 * k**2 * t * x)
        - v**3 * 2 * k**2 * t**2
        + v**4 * x * (114 * x**2 + 11 * k * x - 2 * k * t)
        - v**5 * x**2,
    ]
    ours = time_coefficients(Garch(lambda0=x, theta=t, kappa=k, sigma_y=0.9))
    assert ours * [math.factorial(n + 1) for n in range(7)] == pytest.approx(printed, rel=1e-10)


def test_the_findings_of_section_6():
    """Orders 4 and 6 are within 1 bp to 5Y; Figure 3's lower left diverges; the series in time fails as κ grows."""
    assert (garch_expansion(FIGURE_3, TENORS).holds_to(1.0)[2:] >= 5).all()
    assert 5 < garch_expansion(FIGURE_3.replace(lambda0=0.02, theta=0.025), TENORS).diverges_from < 10
    assert garch_expansion(FIGURE_3.replace(kappa=1), TENORS).diverges_from is None
    slow, fast = (garch_expansion(FIGURE_3.replace(kappa=k), TENORS, "time").holds_to(1.0) for k in (0.05, 1))
    assert fast[-1] < 5 < slow[-1]


def test_a_series_that_gives_no_probability_is_marked():
    wild = garch_expansion(Garch(lambda0=0.2, theta=0.2, kappa=0, sigma_y=1.5), [1, 10, 30])
    assert np.isnan(wild.error_bp).any() and np.isfinite(wild.exact_bp).all()
    assert len(wild.to_frame()) == 3


def test_the_stationary_density_is_scipys_inverse_gamma_and_the_simulations_limit():
    model, edges = FIGURE_3.replace(kappa=0.8), np.linspace(0, 0.04, 21)
    law = stats.invgamma(1 + 1.6 / 0.49, scale=1.6 * 0.0125 / 0.49)
    assert garch_stationary_density(model, edges) == pytest.approx(law.pdf(edges), rel=1e-10)
    assert simulated_density(model, edges, [10])[0] * 0.002 == pytest.approx(np.diff(law.cdf(edges)), abs=0.005)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="stationary density only if"):
        garch_stationary_density(FIGURE_3.replace(kappa=0), [0.01])
    with pytest.raises(InputError, match="needs a GARCH model"):
        garch_expansion(Lognormal(), [1])
