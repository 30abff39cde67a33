"""Wherever the library takes a tenor, "5Y" means five years, and other text is refused by name."""

import inspect
from functools import cache

import pandas as pd
import pytest

import analytics as a
from docs.make_reference import PUBLIC, arguments, members
from tests.markets import ITALY, ROOT, italy

EXAMPLES = ROOT / "assets" / "examples"
DATA = a.MarketData.read(ITALY, EXAMPLES / "eurusd-2011-04-13.csv", EXAMPLES / "example-book.csv")
EARLIER = DATA.quotes.assign(date=pd.Timestamp("2011-04-12"))
TWO_DAYS = a.MarketData(pd.concat([EARLIER, DATA.quotes], ignore_index=True), book=DATA.book)
SPOT = a.Assumptions().for_pair("EURUSD", spot=1.45)
MARKET, MODEL = italy(), a.Lognormal(gamma=-0.3)


@cache
def clauses():
    return a.split_redenomination(a.MarketData.read(EXAMPLES / "simulated-clauses.csv"), date="2023-12-29")


def borrowed(tenors):
    lone = DATA.quotes[DATA.quotes["currency"] == "USD"].assign(entity="Lone")
    data = a.MarketData(pd.concat([DATA.quotes, lone], ignore_index=True))
    return a.indicative_curve(data, "Lone", assumptions=a.Assumptions().for_name("Lone", borrow="Italy"), tenors=tenors)


CALLS = {
    "basis_drivers tenors": lambda t: a.basis_drivers(MARKET, MODEL, t),
    "bid_ask_region tenors": lambda t: a.bid_ask_region(MARKET, MODEL, tenors=t),
    "book_risk tenors": lambda t: a.book_risk(DATA.book, DATA.quotes, a.Lognormal(), 1.45, tenors=t),
    "calibrate tenors": lambda t: a.calibrate(MARKET, MODEL, tenors=t),
    "calibrate_history tenors": lambda t: a.calibrate_history(DATA.quotes, MODEL, tenors=t, profile=False).view(),
    "cds_options expiry": lambda t: a.cds_options(MARKET, MODEL, expiry=t, volatility=0.5),
    "cds_options tenor": lambda t: a.cds_options(MARKET, MODEL, tenor=t, volatility=0.5),
    "compare_models tenors": lambda t: a.compare_models(MARKET, tenors=t),
    "exchange_rates tenors": lambda t: a.exchange_rates(MARKET, MODEL, 1.45, t),
    "explain_pnl tenors": lambda t: a.explain_pnl(TWO_DAYS, assumptions=SPOT, tenors=t),
    "fit_history tenors": lambda t: a.fit_history(DATA, tenors=t, profile=False).view(),
    "gamma_copula_check tenors": lambda t: a.gamma_copula_check(tenors=t, paths=100),
    "gamma_inverse_problem tenor": lambda t: a.gamma_inverse_problem(tenor=t),
    "garch_expansion tenors": lambda t: a.garch_expansion(a.Garch(), t),
    "indicative_curve tenors": borrowed,
    "monitor_names tenor": lambda t: a.monitor_names(DATA, tenor=t),
    "monitor_names tenors": lambda t: a.monitor_names(DATA, tenors=t),
    "normal_adjustment tenor": lambda t: a.normal_adjustment(tenor=t),
    "normal_against_gamma tenors": lambda t: a.normal_against_gamma(tenors=t),
    "price tenors": lambda t: a.price(MARKET, MODEL, t),
    "proposition3 tenors": lambda t: a.proposition3(MARKET, MODEL, t),
    "running_pnl tenors": lambda t: a.running_pnl(TWO_DAYS, assumptions=SPOT, tenors=t),
    "spread_rules tenors": lambda t: a.spread_rules(MARKET, MODEL, t),
    "spread_surface tenor": lambda t: a.spread_surface(MARKET, MODEL, a.Axis("rho", 0, 1), a.Axis("gamma", 0, 1), t),
    "value_book tenors": lambda t: a.value_book(DATA, tenors=t),
    "wrong_way_cva tenor": lambda t: a.wrong_way_cva(MARKET, a.NormalHazard(), 1.45, t),
    "zero_bonds tenors": lambda t: a.zero_bonds(MARKET, MODEL, t),
    "Calibration.price tenors": lambda t: DATA.calibrate().price(t),
    "Calibration.rho_band tenors": lambda t: DATA.calibrate(tenors=5).rho_band(t),
    "Comparison.basis_bp tenor": lambda t: a.compare_models(MARKET).basis_bp(t),
    "Comparison.range_bp tenor": lambda t: a.compare_models(MARKET).range_bp(t),
    "History.view tenor": lambda t: a.fit_history(DATA, profile=False).view(tenor=t),
    "MarketData.calibrate tenors": lambda t: DATA.calibrate(tenors=t),
    "RateCredit.spread_bp tenor": lambda t: a.RateCredit().spread_bp(t),
    "Redenomination.describe tenor": lambda t: clauses().describe(t),
    "Redenomination.to_frame tenor": lambda t: clauses().to_frame(t),
    "Setup.calibrate tenors": lambda t: DATA.setup().calibrate(tenors=t),
    "Setup.calibrate_rows tenors": lambda t: DATA.setups()[0][0].calibrate_rows(tenors=t),
    "Setup.price tenors": lambda t: DATA.setup().price(t),
}


def as_text(result):
    return result.to_frame().to_csv() if hasattr(result, "to_frame") else repr(result)


def test_every_function_that_takes_a_tenor_is_tried():
    functions = {name: each for name, each in PUBLIC.items() if inspect.isfunction(each)}
    for name, kind in PUBLIC.items():
        if inspect.isclass(kind):
            functions |= {f"{name}.{member}": function for member, function, _ in members(kind)}
    taking = {
        f"{name} {argument.name}"
        for name, function in functions.items()
        for argument in arguments(function)
        if argument.name in ("tenor", "tenors", "expiry")
    }
    assert taking | {"History.view tenor"} == set(CALLS)


@pytest.mark.parametrize("name", CALLS)
def test_a_label_is_its_years_and_other_text_is_refused(name):
    call = CALLS[name]
    assert as_text(call("3Y")) == as_text(call(3))
    with pytest.raises(a.InputError, match="'soon'"):
        call("soon")


def test_horizons_may_be_shorter_than_a_swap():
    assert a.proposition3(MARKET, MODEL, ["1M", 0.001, "2Y"]).tenors.tolist() == [0.001, 1 / 12, 2]


def test_jaeckels_figure_6_keeps_each_tenor_with_its_row():
    rows = a.normal_against_gamma(tenors=[10, 1]).set_index("tenor_years")
    assert rows.loc[1].tolist() == pytest.approx(a.normal_against_gamma(tenors=[1]).iloc[0, 1:].tolist())
