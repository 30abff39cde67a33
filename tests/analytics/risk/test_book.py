"""What is left out of a book, and what the user is told."""

import numpy as np
import pandas as pd
import pytest

from analytics import InputError, Lognormal
from analytics.risk import book_risk, default_outcomes, net_protection, spread_fx_grid, value_ranges

SPOT = 1.45


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"maturity": "2011-03-20"}, "It matured on 2011-03-20."),
        ({"maturity": "2011-04-13"}, "It matured on 2011-04-13."),
        ({"maturity": "2116-06-20"}, "past the longest"),
        ({"maturity": "soon"}, "maturity is missing"),
        ({"entity": "Spain"}, "no quotes on 2011-04-13"),
        ({"entity": None}, "names no entity"),
        ({"currency": "GBP"}, "not USD or EUR"),
        ({"side": "long"}, "buy or sell"),
        ({"notional": -1e6}, "negative"),
        ({"notional": np.inf}, "notional is missing"),
        ({"coupon_bp": "x"}, "coupon must be"),
    ],
)
def test_a_trade_that_cannot_be_valued_is_listed_and_left_out_of_the_totals(book, quotes, change, reason):
    risk = book_risk(pd.concat([book[1:2].assign(trade_id="X", **change), book]), quotes, Lognormal(), SPOT)
    assert risk.left_out["trade_id"].tolist() == ["X"]
    assert reason in risk.left_out["reason"][0]
    assert risk.to_frame().loc[0, "value":"cs01_10Y"].isna().all()
    assert risk.totals == pytest.approx(book_risk(book, quotes, Lognormal(), SPOT).totals)
    assert risk.totals_note == "The totals leave out 1 of 5 trades."


def test_without_contract_quotes_a_contract_trade_needs_gamma(book, quotes):
    usd = quotes[quotes["currency"] == "USD"]
    risk = book_risk(book, usd, Lognormal(), SPOT)
    assert risk.left_out["trade_id"].tolist() == ["T2", "T3"]
    assert "no EUR or quanto quote to fit gamma" in risk.left_out["reason"][0]

    held = book_risk(book, usd, Lognormal(gamma=-0.3), SPOT, hold="gamma")
    assert held.left_out.empty
    assert held.to_frame()["value_market"].isna().tolist() == [False, True, True, False]
    assert held.totals_note == "The totals marked to quotes leave out 2 trades with no usable EUR curve."
    assert [warning.code for warning in held.warnings] == ["unchecked-fit"]


def test_one_entitys_bad_quotes_leave_the_others_valued(book, two_names):
    bad = (two_names["entity"] == "Ruritania") & (two_names["currency"] == "USD") & (two_names["tenor_years"] == 5)
    quotes = two_names.assign(mid_bp=two_names["mid_bp"].mask(bad, 20))
    risk = book_risk(pd.concat([book, book.assign(entity="Ruritania")]), quotes, Lognormal(), SPOT)
    assert risk.left_out["reason"].str.contains("5Y USD quote").tolist() == [True] * 4
    assert risk.totals == pytest.approx(book_risk(book, quotes, Lognormal(), SPOT).totals)


def test_contract_quotes_that_no_curve_fits_give_no_market_value(book, quotes):
    bad = (quotes["currency"] == "EUR") & (quotes["tenor_years"] == 5)
    risk = book_risk(book, quotes.assign(mid_bp=quotes["mid_bp"].mask(bad, 20)), Lognormal(), SPOT)
    assert risk.to_frame()["value_market"].isna().tolist() == [False, True, True, False]
    assert any("The 5Y EUR quote" in warning for warning in risk.warnings)


@pytest.mark.parametrize("change", [{"entity": "Spain"}, {"maturity": "2010-06-20"}])
def test_a_book_with_nothing_to_value_has_no_totals(book, quotes, change):
    risk = book_risk(book.assign(**change), quotes, Lognormal(), SPOT)
    assert len(risk.left_out) == 4
    assert np.isnan(risk.totals["value"])
    assert risk.hedges().empty
    assert risk.subtotals().empty
    assert value_ranges(risk)[["low", "high"]].isna().all(axis=None)
    assert not spread_fx_grid(risk).pnl.any()
    assert not default_outcomes(risk).pnl.any()
    assert not net_protection(risk)["net_protection"].any()


def test_a_history_values_the_book_on_its_last_day_and_says_so(book, quotes):
    history = pd.concat([quotes.assign(date=pd.Timestamp("2011-04-12"), mid_bp=500.0), quotes])
    risk = book_risk(book, history, Lognormal(), SPOT)
    assert risk.totals == book_risk(book, quotes, Lognormal(), SPOT).totals
    assert "2011-04-13, the last day" in risk.notes[0]
    assert str(book_risk(book, history, Lognormal(), SPOT, date="2011-04-12").date) == "2011-04-12"


def test_a_repeated_id_is_counted_and_told(book, quotes):
    risk = book_risk(pd.concat([book[:1]] * 2), quotes, Lognormal(), SPOT)
    assert risk.totals["net_protection"] == 29e6
    assert "share an id" in risk.warnings[0]


def test_bad_arguments_are_named(book, quotes):
    for arguments, words in [
        ((book.drop(columns="side"), quotes, Lognormal(), SPOT), "lacks the column side"),
        ((book[:0], quotes, Lognormal(), SPOT), "no trades"),
        ((book, quotes, Lognormal(), 0), "spot"),
        ((book, quotes[quotes["currency"] == "EUR"], Lognormal(), SPOT), "no USD quotes"),
    ]:
        with pytest.raises(InputError, match=words):
            book_risk(*arguments)


def test_a_change_to_the_subtotals_that_were_handed_out_changes_no_later_ones(book, quotes):
    risk = book_risk(book, quotes, Lognormal(), SPOT)
    first = risk.subtotals()
    first.loc[0, "jump_to_default"] = 0.0
    whole = pytest.approx(risk.to_frame()["jump_to_default"].sum())
    assert risk.subtotals()["jump_to_default"].item() == whole
    assert risk.worst_default == ("Italy", whole)
