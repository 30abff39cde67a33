"""The one way in. Expected values are those written in each table, or closed forms."""

import pickle

import numpy as np
import pandas as pd
import pytest

from analytics import (
    CIR,
    Assumptions,
    InputError,
    Lognormal,
    Market,
    MarketData,
    bid_ask_region,
    calibrate,
    default_outcomes,
    price,
    value_book,
)
from tests.markets import ITALY, italy, quotes


@pytest.fixture(scope="module")
def data():
    tables = [
        quotes(entity="Bank", USD={5: 100}, EUR={5: 80}).assign(seniority="senior"),
        quotes(entity="Bank", USD={5: 300}, EUR={5: 150}).assign(seniority="sub"),
        quotes(entity="Japan", USD={5: 50}, JPY={5: 30}, EUR={5: 45}).assign(seniority="senior", recovery=0.35),
        quotes("2011-04-14", "Japan", USD={5: 60}, JPY={5: 42}).assign(seniority="senior", recovery=0.35),
    ]
    return MarketData(pd.concat(tables, ignore_index=True))


@pytest.mark.parametrize(
    ("name", "choices", "gamma"),
    [
        ("Bank", {}, -0.2),
        ("Bank", {"seniority": "sub"}, -0.5),
        ("Japan", {"contract": "JPY"}, -0.3),
        ("Japan", {"contract": "JPY", "date": "2011-04-13"}, -0.4),
        ("Japan", {"contract": "EUR"}, -0.1),
    ],
)
def test_each_curve_of_each_name_and_day_is_reached(data, name, choices, gamma):
    """With a flat hazard that is all but certain and continuous premiums, the spreads' ratio is 1 + γ."""
    certain = Assumptions(convention="continuous").for_all(sigma_y=0.001)
    assert data.calibrate(name, assumptions=certain, **choices).gamma == pytest.approx(gamma, abs=1e-5)


def test_each_value_has_its_owner_and_its_origin(data):
    typed = Assumptions().for_name("Japan", rho=-0.5).for_currency("USD", rate=0.04).for_name("Bank", sigma_y=0.9)
    inputs = data.calibrate("Japan", assumptions=typed, contract="JPY").inputs
    found = {(each.name, each.owner): (each.value, each.origin) for each in inputs}
    assert (
        found.items()
        >= {
            ("rho", "Japan"): (-0.5, "typed"),
            ("recovery", "Japan"): (0.35, "file"),
            ("sigma_y", "Japan"): (0.5, "assumed"),
            ("sigma_z", "USDJPY"): (0.12, "assumed"),
            ("rate", "USD"): (0.04, "typed"),
            ("rate", "JPY"): (0.02, "assumed"),
        }.items()
    )
    assert found["gamma", "Japan"][1] == "fitted"


def test_typed_comes_before_the_file(data):
    setup = data.setup("Japan", assumptions=Assumptions().set("Japan.recovery", 0.2), contract="JPY")
    assert setup.market.recovery == 0.2


def test_a_value_for_a_misspelt_name_is_a_warning_with_a_code(data):
    notes = data.setup("Bank", assumptions=Assumptions().for_name("Japn", rho=0.1)).notes
    assert [(note.code, note.level) for note in notes if "The nearest is Japan" in note] == [
        ("unowned-values", "warning")
    ]


@pytest.mark.parametrize(
    ("key", "value"), [("recovery", 40), ("EUR.gamma", -0.3), ("Italy.volatility", 0.1), ("USDJPY", 0.0065)]
)
def test_a_value_that_cannot_be_is_refused_when_it_is_set(key, value):
    with pytest.raises(InputError):
        Assumptions().set(key, value)


def test_results_can_be_pickled_and_print_a_short_summary():
    data = MarketData.read(ITALY)
    fit = data.calibrate()
    for result in (data, data.setup(), fit, price(fit.market, fit.model), Assumptions().for_name("Italy", rho=0.1)):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert "Italy" in repr(result)
        assert len(repr(result).splitlines()) <= 20


def test_a_region_and_a_grid_of_profits_are_results_too():
    book = MarketData.read(ITALY, ITALY.with_name("example-book.csv"), ITALY.with_name("eurusd-2011-04-13.csv"))
    for result in (bid_ask_region(italy(), Lognormal()), default_outcomes(value_book(book))):
        assert pickle.loads(pickle.dumps(result)).inputs.find("recovery").origin == "assumed"
        assert len(repr(result).splitlines()) <= 20


def test_replace_checks_what_it_is_given():
    with pytest.raises(InputError, match="recovery"):
        italy().replace(recovery=40)


@pytest.mark.parametrize("changes", [{"recovery": 0.25}, {"convention": "isda"}, {"convention": "continuous"}])
def test_replace_gives_the_market_that_those_terms_would_have_made(changes):
    replaced, made = (price(market, Lognormal(), [1, 5]) for market in (italy().replace(**changes), italy(**changes)))
    np.testing.assert_allclose(replaced.liquid_bp, made.liquid_bp, rtol=1e-12)
    # With no jump, no correlation and equal rates there is no basis.
    np.testing.assert_allclose(replaced.contract_bp, [50, 130.5], atol=1e-4)


def test_a_fitted_cir_model_still_follows_sigma_y():
    fit = calibrate(italy(), CIR())
    moved, fresh = fit.model.replace(sigma_y=0.9, rho=-0.5), CIR(sigma_y=0.9, rho=-0.5, gamma=fit.gamma)
    assert price(italy(), moved, 5).contract_bp == pytest.approx(price(italy(), fresh, 5).contract_bp, abs=1e-9)


def test_arrays_that_do_not_broadcast_are_named():
    with pytest.raises(InputError, match=r"gamma.*rho|rho.*gamma"):
        price(Market.without_quotes(), Lognormal(gamma=np.zeros(2), rho=np.zeros(3)), 5)


def test_one_market_is_no_stack():
    with pytest.raises(InputError, match="one name on one day"):
        MarketData.read("assets/examples/italy-2011-04-13.csv").setup().calibrate_rows()
