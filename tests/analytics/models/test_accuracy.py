"""Short tenors, high rates and surfaces, against the reference solvers, which share no grid with ours."""

import numpy as np
import pandas as pd
import pytest

from analytics import Market, book_risk, calibrate, calibrate_history, make_model, price, read_quotes
from analytics.models import MODELS
from analytics.studies.surface import Axis, spread_surface
from benchmarks.reference.prices import reference_prices
from tests.markets import DATA, italy, quotes

SHORT = (0.25, 0.5, 1)


@pytest.fixture(scope="module")
def high_rate():
    return Market.from_quotes(read_quotes(DATA / "high-rate.csv"), rate_contract=0.22, recovery=0.25)


@pytest.mark.parametrize("name", ["lognormal", "cir", "garch", "normal", "gamma"])
def test_short_tenors_at_a_high_contract_rate(high_rate, name):
    model = make_model(name, gamma=-0.6 * MODELS[name].has_jump(), rho=-0.7, sigma_z=0.3)
    model = model.replace(sigma_y=0.6) if "sigma_y" in model.parameters() else model
    exact = reference_prices(high_rate, model, SHORT)["contract_bp"].to_numpy()
    allowed = {"abs": 0.02} if name == "lognormal" else {"rel": 2e-4}
    assert price(high_rate, model, SHORT).contract_bp == pytest.approx(exact, **allowed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "mode", "axis", "tenor"),
    [
        ("garch", "market", "theta", 5),
        ("garch", "market", "lambda0", 1),
        ("cir", "market", "theta", 1),
        ("first-passage", "parameter", "sigma", 1),
    ],
)
def test_a_surface_keeps_its_tolerance_across_a_kink_or_a_steep_rise(name, mode, axis, tenor):
    """Against each row priced on its own, with no filling."""
    market = italy() if mode == "market" else Market.without_quotes()
    model = make_model(name, gamma=-0.3 * MODELS[name].has_jump())
    x, y = Axis("rho", -1, 1), Axis(axis, *model.parameters()[axis].slider[:2])
    found = spread_surface(market, model, x, y, tenor).contract_bp
    rows = [price(market, model.replace(rho=x.values[::8], **{axis: v}), tenor).contract_bp[:, 0] for v in y.values]
    assert found[:, ::8] == pytest.approx(np.array(rows), abs=0.005 + 2e-5 * found.max())


def test_first_passage_at_short_tenors_on_a_curve(high_rate):
    model = make_model("first-passage", rho=-0.7, sigma_z=0.3)
    exact = reference_prices(high_rate, model, SHORT)["contract_bp"].to_numpy()
    assert price(high_rate, model, SHORT).contract_bp == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("convention", ["continuous", "quarterly"])
@pytest.mark.parametrize("x0", [0.01, 0.05, 0.2])
def test_first_passage_from_close_to_the_barrier(convention, x0):
    """Most defaults then come within days."""
    market = Market.without_quotes(convention=convention, rate_contract=0.2)
    model, tenors = make_model("first-passage", x0=x0, rho=-0.5), (*SHORT, 5)
    exact = reference_prices(market, model, tenors)["contract_bp"].to_numpy()
    assert price(market, model, tenors).contract_bp == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("name", ["cir", "garch"])
def test_a_hazard_that_moves_fast_in_its_first_months(name):
    market = Market.without_quotes(convention="continuous", rate_contract=0.3)
    model = make_model(name, lambda0=0.001, theta=0.2, kappa=2.0, gamma=0.5)
    exact = reference_prices(market, model, SHORT)["contract_bp"].to_numpy()
    assert price(market, model, SHORT).contract_bp == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize(
    "model",
    [
        make_model("garch", lambda0=0.06, theta=0.11, kappa=1.9, sigma_y=0.1),
        make_model("lognormal", y0=-1.5, b=-0.3, a=0.63, sigma_y=0.63, gamma=-0.7),
    ],
    ids=["garch", "lognormal"],
)
def test_a_standard_contract_with_days_left(model):
    market = Market.without_quotes(date="2020-09-14", convention="isda")
    exact = reference_prices(market, model, [0.25])["contract_bp"].to_numpy()
    assert price(market, model, 0.25).contract_bp == pytest.approx(exact, rel=1e-4)


def test_a_day_that_first_passage_cannot_reach_fails_alone_and_says_why():
    levels = {"2011-04-11": 100, "2011-04-12": 3000, "2011-04-13": 100}
    days = pd.concat(quotes(day, USD={1: s, 5: 1.1 * s}, EUR={1: 0.9 * s, 5: 0.95 * s}) for day, s in levels.items())
    model = make_model("first-passage", u=0.3)
    found = calibrate_history(days, model).to_frame()
    assert "can never default with a probability above 54.9%" in found["status"][1]
    assert np.isnan(found["rho"][1])
    assert found["rho"][0] == pytest.approx(calibrate(Market.from_quotes(days[:4]), model).rho, abs=1e-4)


@pytest.mark.parametrize("hold", [(), ("rho",)])
def test_a_name_that_first_passage_cannot_reach_loses_only_its_contract_trades(hold):
    levels = {"A": 100, "B": 3000}
    names = pd.concat(quotes(entity=e, USD={1: s, 5: 1.1 * s}, EUR={5: 0.95 * s}) for e, s in levels.items())
    terms = {"side": "buy", "notional": 1e7, "coupon_bp": 100.0, "maturity": pd.Timestamp("2016-06-20")}
    book = pd.DataFrame({"trade_id": list("1234"), "entity": list("AABB"), "currency": ["USD", "EUR"] * 2, **terms})
    found = book_risk(book, names, make_model("first-passage", u=0.3, rho=-0.4), 1.45, hold=hold).to_frame()
    assert found["value"].isna().tolist() == [False, False, False, True]
    assert "can never default" in found["status"][3]
