"""The standard rate curve, against a QuantLib bootstrap under the same conventions."""

import pickle

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from analytics import InputError, Market, make_model, price
from analytics.market.dates import days
from analytics.market.discounting import discount_curve
from analytics.market.standard_curve import bumped_rates, with_zero_rates
from tests.analytics.market.peer import INDICES, MONTHS, par_table, peer_curve, ql_date

TIMES = np.array([1, 3, 20, 200, 365, 500, 1000, 1826, 3000, 3650, 5000]) / 365


def seeded_rates(seed, level):
    return level + np.cumsum(np.random.default_rng(seed).normal(0, 0.0004, len(MONTHS)))


@pytest.mark.slow
@pytest.mark.parametrize("level", [-0.007, 0.04, 0.4])
@pytest.mark.parametrize(("currency", "index"), INDICES)
def test_the_curve_is_quantlibs(currency, index, level):
    # A Friday, a month-end spot date, a leap day, and a spot date on the 31st.
    for seed, day in enumerate(["2026-04-10", "2021-04-28", "2024-02-27", "2019-01-29"]):
        par = level + (seeded_rates(seed, 0) if level < 0.1 else -np.sqrt(MONTHS) / 300)
        curve = discount_curve(par_table(day, currency, index, par), currency, days(day)).curve
        theirs = peer_curve(day, currency, index, par)
        expected = [theirs.discount(ql_date(day) + round(time * 365)) for time in TIMES]
        assert curve.factor(TIMES) == pytest.approx(expected, abs=2e-10)


def test_a_history_is_each_day_alone_whatever_its_tenors_index_or_kind():
    tables = [
        par_table("2021-04-26", "USD", "LIBOR", seeded_rates(1, 0.01)).iloc[2:],
        pd.DataFrame({"date": pd.Timestamp("2022-03-01"), "currency": "USD", "tenor_years": [1, 4], "zero_rate": 0.02}),
        par_table("2026-04-10", "USD", "SOFR", seeded_rates(2, 0.04)).iloc[[0, 3, 6, 7]],
    ]
    dates = days(["2026-04-10", "2021-04-26", "2022-03-01", "2026-04-10"])
    together = discount_curve(pd.concat(tables), "USD", dates).curve
    for row, table in enumerate([tables[2], *tables]):
        alone = discount_curve(table, "USD", days(dates[row])).curve
        assert together.factor(TIMES)[row] == pytest.approx(alone.factor(TIMES), abs=1e-13)
        assert together.of_rows(row).bumped().factor(TIMES) == pytest.approx(alone.bumped().factor(TIMES), abs=1e-13)


def test_older_rates_are_built_from_the_valuation_date_and_said_to_be_old():
    par = seeded_rates(3, 0.03)
    found = discount_curve(par_table("2026-03-02", "EUR", "ESTR", par), "EUR", days("2026-04-10"))
    theirs = peer_curve("2026-04-10", "EUR", "ESTR", par)
    assert found.curve.factor([5.0]) == pytest.approx(theirs.discount(5.0), abs=1e-10)
    assert [note.code for note in found.notes] == ["old-rate-curve"]


def test_zero_rates_are_filled_in_at_their_tenors():
    par = seeded_rates(4, 0.03)
    table, notes = with_zero_rates(par_table("2026-04-10", "GBP", "SONIA", par))
    theirs = peer_curve("2026-04-10", "GBP", "SONIA", par)
    expected = [theirs.zeroRate(months / 12, ql.Continuous).rate() for months in MONTHS]
    assert table["zero_rate"].tolist() == pytest.approx(expected, abs=1e-9)
    assert not notes


@pytest.mark.parametrize(("day", "index"), [("2014-04-15", "LIBOR"), ("2026-04-10", "SOFR")])
def test_without_an_index_the_date_chooses_and_a_note_says_so(day, index):
    par = seeded_rates(5, 0.03)
    table, notes = with_zero_rates(par_table(day, "USD", "", par))
    assert table["zero_rate"].equals(with_zero_rates(par_table(day, "USD", index, par))[0]["zero_rate"])
    assert [(note.code, index in note) for note in notes] == [("rate-index-assumed", True)]


def test_other_conventions_are_stated():
    (note,) = with_zero_rates(par_table(None, "TRY", "", np.full(len(MONTHS), 0.4)))[1]
    assert (note.code, note.place, "yearly ACT/360" in note) == ("rate-conventions-assumed", "TRY", True)
    table, (note,) = with_zero_rates(par_table("2026-04-10", "USD", "PAR YIELD", np.full(len(MONTHS), 0.04)))
    assert note.code == "par-yields"
    assert table["zero_rate"].iloc[-1] == pytest.approx(2 * np.log(1.02), abs=5e-5)


@pytest.mark.parametrize("rate", [0.45, -3.0])
def test_a_curve_that_cannot_be_built_names_its_currency_and_tenor(rate):
    par = np.where(MONTHS == 60, rate, 0.03)
    with pytest.raises(InputError, match=r"EUR curve of 2026-04-10 cannot be built.* 5Y rate"):
        with_zero_rates(par_table("2026-04-10", "EUR", "ESTR", par))


def test_a_bump_moves_the_rates_that_were_given():
    par = seeded_rates(6, 0.04)
    rates = with_zero_rates(par_table("2026-04-10", "USD", "SOFR", par))[0]
    market = Market.without_quotes(date="2026-04-10", rates=rates, rate_contract=0.01)
    market = pickle.loads(pickle.dumps(market))
    theirs = peer_curve("2026-04-10", "USD", "SOFR", par + 1e-4)
    assert market.discount.bumped().factor([5.0]) == pytest.approx(theirs.discount(5.0), abs=1e-10)
    assert market.discount_contract.bumped().integral([1.0]) == pytest.approx(0.0101)
    assert bumped_rates(rates.drop(columns="par_rate"))["zero_rate"].equals(rates["zero_rate"] + 1e-4)


@pytest.mark.parametrize("convention", ["isda", "quarterly"])
def test_a_stack_of_days_prices_as_each_day_does(convention):
    dates = ["2026-03-18", "2026-04-10"]
    rates = pd.concat(par_table(day, "USD", "SOFR", seeded_rates(seed, 0.04)) for seed, day in enumerate(dates))
    rows = [(pd.Timestamp(day), "Italy", "USD", tenor, 90 + tenor) for day in dates for tenor in (1.0, 5.0)]
    quotes = pd.DataFrame(rows, columns=["date", "entity", "currency", "tenor_years", "mid_bp"])
    model = make_model("lognormal", gamma=-0.3, rho=-0.4)
    stack = Market.stack(quotes, rates=rates, convention=convention)
    for row, day in enumerate(dates):
        alone = price(Market.from_quotes(quotes, date=day, rates=rates, convention=convention), model).contract_bp
        assert price(stack, model).contract_bp[row] == pytest.approx(alone, abs=1e-4)
        assert price(stack[row], model).contract_bp == pytest.approx(alone, abs=1e-9)
