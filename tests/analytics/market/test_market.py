"""Markets from quotes. Expected values are closed forms or the quotes themselves."""

import re

import numpy as np
import pandas as pd
import pytest

from analytics import InputError, Lognormal, Market, price, read_quotes
from analytics.market.curves import Curve
from analytics.market.tenors import parse_tenors
from tests.markets import DATA, italy, quotes

STILL = Lognormal(sigma_y=0)


def test_a_flat_hazard_has_the_closed_form_spread_in_each_idealised_convention():
    hazard, rate, model = 0.05, 0.03, Lognormal(sigma_y=0, a=0, y0=np.log(0.05))
    continuous = price(Market.without_quotes(convention="continuous", rate=rate), model, [0.5, 5, 30])
    assert continuous.liquid_bp == pytest.approx(0.6 * hazard * 1e4)
    quarterly = price(Market.without_quotes(convention="quarterly", rate=rate), model, [0.5, 5, 30])
    decay = hazard + rate
    assert quarterly.liquid_bp == pytest.approx(0.6 * hazard / decay * np.expm1(decay / 4) * 4 * 1e4)


@pytest.mark.parametrize("convention", ["isda", "quarterly", "continuous"])
@pytest.mark.parametrize("name", ["steep-distressed", "inverted", "roll-day"])
def test_hard_curves_reprice_their_quotes(name, convention):
    table = read_quotes(DATA / f"{name}.csv")
    prices = price(Market.from_quotes(table, convention=convention), Lognormal())
    assert prices.liquid_bp == pytest.approx(table["mid_bp"].to_numpy(), abs=1e-6)
    assert prices.basis_bp == pytest.approx(0, abs=1e-6)


def test_hazards_may_pass_100_percent():
    market = Market.from_quotes(quotes(USD={1: 30_000}), convention="continuous")
    assert market.curve.rates == pytest.approx([5.0])  # the credit triangle


@pytest.mark.parametrize(
    ("curve", "words", "nudge"),
    [
        ({1: 820, 2: 560, 3: 410, 5: 190}, "too low after 3Y at 410 bp", -0.2),
        ({1: 100, 5: 9000}, "too high after 1Y", 0.2),
    ],
)
def test_a_quote_that_cannot_fit_is_named_with_the_nearest_that_can(curve, words, nudge):
    with pytest.raises(InputError, match=f"The 5Y USD quote .* {words}") as refusal:
        Market.from_quotes(quotes(USD=curve))
    nearest = float(re.search(r"that fits is ([\d.]+) bp", str(refusal.value))[1])
    assert price(Market.from_quotes(quotes(USD=curve | {5: nearest})), STILL, 5).liquid_bp == pytest.approx(nearest)
    with pytest.raises(InputError):
        Market.from_quotes(quotes(USD=curve | {5: nearest + nudge}))


def test_a_stack_gives_each_day_the_curve_that_it_has_alone_whatever_its_neighbours_lack():
    tables = [
        quotes("2015-12-18", USD={1: 50, 3: 90, 5: 130}),
        quotes("2015-12-21", USD={3: 95}),
        quotes("2016-03-21", USD={1: 800, 5: 100}),
        quotes("2016-06-19", USD={1: 60, 5: 140}),
        quotes("2016-06-20", EUR={5: 100}),
    ]
    stack = Market.stack(pd.concat(tables))
    assert [bool(problem) for problem in stack.problems] == [False, False, True, False, True]
    for row in (0, 1, 3):
        alone = Market.from_quotes(tables[row]).curve.factor([0.5, 2, 4, 9])
        assert stack.curve.factor([0.5, 2, 4, 9])[row] == pytest.approx(alone, abs=1e-12)


def test_upfronts_give_back_the_par_spreads_in_each_currency_on_its_own_rates():
    terms = {"rate": 0.06, "rate_contract": -0.01}
    prices = price(italy(**terms), Lognormal(gamma=-0.3, sigma_y=0))
    upfronts = {
        currency: dict(zip(prices.tenors, 1e4 * legs.upfront(0.05), strict=True))
        for currency, legs in (("USD", prices.liquid), ("EUR", prices.contract))
    }
    market = Market.from_quotes(quotes(**upfronts).assign(quote_type="upfront", coupon_bp=500.0), **terms)
    assert market.liquid_quotes.mid == pytest.approx(prices.liquid.spread, abs=1e-12)
    assert market.contract_quotes.mid == pytest.approx(prices.contract.spread, abs=1e-10)


def test_conventional_spreads_keep_their_flat_curve_upfronts():
    spreads, rate = {1: 200, 5: 400, 10: 450}, 0.02
    market = Market.from_quotes(quotes(USD=spreads).assign(quote_type="conventional"), convention="continuous")
    tenors, spread = np.array(list(spreads)), np.array(list(spreads.values())) / 1e4
    decay = spread / 0.6 + rate
    expected = (spread - 0.01) * -np.expm1(-decay * tenors) / decay
    assert price(market, STILL).liquid.upfront(0.01) == pytest.approx(expected, abs=1e-10)


def test_each_currency_takes_the_latest_rate_curve_on_or_before_its_day():
    rows = [
        ("2011-01-03", "USD", 1, 0.5),
        ("2011-04-01", "USD", 1, 0.01),
        ("2011-04-01", "USD", 5, 0.03),
        ("2012-01-02", "USD", 2, 0.9),
    ]
    rates = pd.DataFrame(rows, columns=["date", "currency", "tenor_years", "zero_rate"]).astype(
        {"date": "datetime64[us]"}
    )
    market = italy(rates=rates, rate_contract=0.04)
    assert market.discount.integral([1, 3, 5]) == pytest.approx([0.01, 0.08, 0.15])
    assert market.discount_contract.integral([2]) == pytest.approx(0.08)
    assert [(note.code, note.place) for note in market.notes] == [("old-rate-curve", "USD"), ("no-rate-curve", "EUR")]
    with pytest.raises(InputError, match="no USD curve on or before"):
        italy(rates=rates.iloc[3:])


def test_discount_factors_are_joined_log_linearly():
    assert Curve.from_discount_factors([1, 3], [1.01, 0.9]).factor([1, 2, 3]) == pytest.approx([1.01, 0.909**0.5, 0.9])


def test_the_files_recovery_serves_unless_one_is_typed():
    table = quotes(USD={5: 300}).assign(recovery=0.25)
    assert Market.from_quotes(table, convention="continuous").curve.rates == pytest.approx([0.04])
    assert Market.from_quotes(table, convention="continuous", recovery=0.5).curve.rates == pytest.approx([0.06])


def test_tenors_sort_as_numbers():
    assert parse_tenors("10Y, 1y,6 M;3m 2") == (0.25, 0.5, 1, 2, 10)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: parse_tenors("5, 31"), "31 is outside 3M to 30Y"),
        (lambda: parse_tenors("five"), "'five' is not a tenor"),
        (lambda: parse_tenors("2.6"), "The nearest is 31M"),
        (lambda: italy(recovery=1.0), "recovery .* from 0 to 0.99"),
        (lambda: italy(rate=float("nan")), "rate"),
        (lambda: italy(colour=1), "no term 'colour'"),
        (lambda: italy(liquid="JPY"), "no JPY quotes, only EUR, USD"),
        (lambda: italy(contract="USD"), "must differ"),
        (lambda: italy(date="2011-04-14"), "no quotes on 2011-04-14"),
        (lambda: italy(entity="Spain"), "no quotes for Spain"),
        (
            lambda: Market.from_quotes(pd.concat([quotes(USD={5: 1}), quotes("2012-01-02", USD={5: 1})])),
            "option 'date'",
        ),
        (lambda: Market.from_quotes(pd.concat([quotes(USD={5: 1})] * 2)), "Two USD quotes"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
