"""Against the formula columns of Yin's Tables 2 to 9 (percent and bp), and against a simulation."""

import numpy as np
import pandas as pd
import pytest

from analytics import InputError, Market, make_model, price
from analytics.market.curves import Curve
from analytics.studies.papers.yin import RISING_VOLATILITY, RateCredit


def table(number):
    rows = pd.read_csv("tests/data/yin-tables.csv").query(f"table == {number}")
    assert len(rows) >= 15
    return rows.rho.to_numpy(), rows.value.to_numpy()


def test_table_2_to_all_its_digits():
    rho, printed = table(2)
    assert (100 * RateCredit(rho=rho).survival(5)[:, 0]).round(4).tolist() == printed.tolist()
    model = make_model("first-passage", x0=1, sigma=0.4, u=0.1, sigma_z=0.2, rho=-rho)
    survival = 1 - price(Market.without_quotes(), model, 5).contract_default[:, 0]
    assert (100 * survival).round(4).tolist() == printed.tolist()


def test_table_3():
    rho, printed = table(3)
    model = RateCredit(rho=rho)
    assert 100 * np.exp(0.05) * model.default_probability(4, 5)[:, 0] == pytest.approx(printed, rel=1e-3)
    assert model.exact_default_probability(4, 5) == pytest.approx(model.default_probability(4, 5)[:, 0], rel=1e-8)


def test_table_4_takes_the_bond_volatility_half_a_year_too_far():
    rho, printed = table(4)
    overrun = RateCredit(rho=rho, nu=RISING_VOLATILITY.integral([4.5])[0] / 4)
    assert 100 * np.exp(0.05) * overrun.default_probability(4, 5)[:, 0] == pytest.approx(printed, rel=1e-3)


@pytest.mark.parametrize(("number", "tenor"), [(5, 5), (6, 4), (7, 3), (8, 2), (9, 1)])
def test_tables_5_to_9(number, tenor):
    rho, printed = table(number)
    assert RateCredit(rho=rho).spread_bp(tenor) == pytest.approx(printed, rel=1e-3)


@pytest.mark.parametrize("rho", [-1, 0.8])
def test_piecewise_volatility_agrees_with_a_simulation_where_the_formula_does_not(rho):
    sigmas, nus = np.repeat([0.45, 0.3], [3, 7]), RISING_VOLATILITY.rates
    rng, driver, alive = np.random.default_rng(4), np.ones(300_000), [1.0]
    for half, (sigma, nu) in enumerate(zip(sigmas, nus, strict=True)):
        drift = 0.1 * sigma**2 + rho * sigma * nu * (half < 8)
        driver, before = driver + drift / 2 + sigma * rng.standard_normal(len(driver)) / 2**0.5, driver
        alive.append(alive[-1] * -np.expm1(-4 * np.maximum(driver, 0) * np.maximum(before, 0) / sigma**2))
    lost = alive[8] - alive[10]
    close = pytest.approx(lost.mean(), abs=4 * lost.std() / len(lost) ** 0.5)
    model = RateCredit(rho=rho, nu=RISING_VOLATILITY, sigma=Curve(np.array([1.5]), np.array([0.45, 0.3])))
    assert model.exact_default_probability(4, 5) == close
    assert model.default_probability(4, 5)[0] != close


def test_bad_input_is_refused():
    for bad in ({"x0": -1}, {"rho": 2}, {"nu": -0.1}, {"sigma": 0}):
        with pytest.raises(InputError, match=next(iter(bad))):
            RateCredit(**bad)
    with pytest.raises(InputError, match="end after it starts"):
        RateCredit().exact_default_probability(5, 4)
