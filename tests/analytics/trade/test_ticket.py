"""A ticket against a second ISDA converter on made-up rates, against QuantLib, and against the book's own valuation."""

import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from analytics import Assumptions, InputError, MarketData, Trade, price_trade, value_book
from analytics.trade.terms import TermError, notional_text, parse_day
from tests.analytics.market.peer import MONTHS, WEEKENDS, par_table, peer_curve, ql_date
from tests.markets import DATA, ITALY, quotes

DAY = "2026-04-10"


@pytest.fixture(scope="module")
def rates():
    return MarketData.read(DATA / "par-rates.csv")


@pytest.fixture(scope="module")
def italy():
    return MarketData.read(ITALY)


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize(
    ("currency", "maturity", "coupon", "spread", "recovery", "expected"),
    [
        ("USD", "5Y", 100, 420, 0.25, (1324041.73, 1317930.61, 3712.11006, -320.790771)),
        ("EUR", "Jun36", 25, 61.5, 0.4, (314578.218, 313050.44, 8359.18288, -152.308059)),
        ("JPY", "20/06/2031", 100, 25, 0.35, (-377286.584, -382564.361, 5178.35176, 99.5169601)),
        ("GBP", "Dec28", 500, 310, 0.4, (-458192.651, -488748.207, 2510.50929, 61.7299674)),
    ],
)
def test_it_ties_out_with_a_second_converter(rates, currency, maturity, coupon, spread, recovery, expected):
    terms = {"data": rates, "date": DAY, "assumptions": Assumptions().for_all(recovery=recovery)}
    bought = price_trade(Trade(currency, "10m", maturity, coupon), spread_bp=spread, **terms)
    assert (bought.principal, bought.cash, bought.cs01, bought.ir01) == pytest.approx(expected, abs=0.05)
    assert bought.jump_to_default == pytest.approx(1e7 * (1 - recovery) - expected[0], abs=0.05)
    assert (bought.settlement, bought.notes) == (dt.date(2026, 4, 15), ())
    sold = Trade(currency, "10m", maturity, coupon, "sell")
    for level in ({"upfront": expected[0] / 1e5}, {"price": 100 - expected[0] / 1e5}):
        ticket = price_trade(sold, **level, **terms)
        assert (ticket.spread_bp, ticket.price) == pytest.approx((spread, bought.price), abs=1e-4)
        assert (ticket.principal, ticket.cash, ticket.cs01, ticket.ir01) == pytest.approx(-np.array(expected), abs=0.05)


def peer_ticket(day, maturity, coupon, spread, recovery, par):
    discount = ql.YieldTermStructureHandle(peer_curve(day, "EUR", "ESTR", par))
    today, count = ql_date(day), ql.Actual360()
    rule = ql.Period(3, ql.Months), WEEKENDS, ql.Following, ql.Unadjusted, ql.DateGeneration.CDS, False
    schedule = ql.Schedule(today, ql_date(maturity), *rule)

    def swap(rate):
        dates = today + 1, WEEKENDS.advance(today, 3, ql.Days)
        terms = schedule, ql.Following, count, True, True, *dates, ql.FaceValueClaim(), ql.Actual360(True), True, today
        return ql.CreditDefaultSwap(ql.Protection.Buyer, 1e7, 0.0, rate, *terms)

    hazard = swap(spread).impliedHazardRate(
        0, discount, ql.Actual365Fixed(), recovery, 1e-12, ql.CreditDefaultSwap.ISDA
    )
    curve = ql.FlatHazardRate(today, ql.QuoteHandle(ql.SimpleQuote(hazard)), ql.Actual365Fixed())
    traded = swap(coupon)
    traded.setPricingEngine(ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(curve), recovery, discount))
    return 1e7 * traded.fairUpfront(), [(flow.date().ISO(), flow.amount()) for flow in traded.coupons()]


@pytest.mark.parametrize("seed", range(6))
def test_principal_recovery01_and_coupons_are_quantlibs(seed):
    random = np.random.default_rng(seed)
    day = np.busday_offset("2023-01-03", int(random.integers(700)))
    par = [-0.005, 0.03, 0.4][seed % 3] + random.uniform(0, 0.001, len(MONTHS))
    spread, recovery = random.uniform(20, 2000), random.uniform(0.1, 0.6)
    data, assumptions = MarketData(rates=par_table(day, "EUR", "ESTR", par)), Assumptions().for_all(recovery=recovery)
    trade = Trade("EUR", 1e7, int(random.integers(1, 11)), 500)
    ticket = price_trade(trade, data, date=day, assumptions=assumptions, spread_bp=spread)
    (principal, coupons), (bumped, _) = (
        peer_ticket(day, ticket.maturity, 0.05, spread / 1e4, each, par) for each in (recovery, recovery + 0.01)
    )
    assert (ticket.principal, ticket.recovery01) == pytest.approx((principal, bumped - principal), abs=0.5)
    ours = ticket.coupons()
    assert ours["paid"].dt.strftime("%Y-%m-%d").tolist() == [paid for paid, _ in coupons]
    assert ours["amount"].tolist() == pytest.approx([amount for _, amount in coupons])


@pytest.mark.parametrize(("day", "accrued"), [("03-18", 24166.67), ("03-19", 0), ("03-20", 277.78), ("06-21", 0)])
def test_accrued_is_as_published(day, accrued):
    """From QuantLib's test suite."""
    ticket = price_trade(Trade("USD", 1e7, "Jun14", 100), date=f"2009-{day}", spread_bp=100)
    assert -ticket.accrued == pytest.approx(accrued, abs=0.01)


def test_quotes_and_model_agree_with_the_book(italy):
    trade, typed = Trade("EUR", "25m", "Dec17", 100, "sell"), Assumptions().for_pair("EURUSD", spot=1.45)
    quoted, modelled = (price_trade(trade, italy, level=level) for level in (None, "model"))
    row = value_book(MarketData(italy.quotes, book=quoted.to_book()), assumptions=typed, base="EUR").to_frame().iloc[0]
    assert (quoted.level, modelled.level) == ("quotes", "model")
    assert (quoted.principal, quoted.cash) == pytest.approx((row["value_market"], row["cash_market"]), abs=5)
    ours = modelled.principal, modelled.gamma01, modelled.rho01
    assert ours == pytest.approx((row["value"], row["gamma01"], row["rho01"]), abs=5)
    assert price_trade(trade, italy, assumptions=Assumptions().for_all(gamma=-0.5)).level == "model"


def test_a_conventional_quote_comes_back_at_its_own_coupon():
    table = quotes(DAY, "Turkey", USD={1: 200, 5: 420}).assign(quote_type="conventional", coupon_bp=500.0)
    ticket = price_trade(Trade("USD"), MarketData(table))
    assert (ticket.spread_bp, ticket.coupon_bp, ticket.recovery) == pytest.approx((420, 500, 0.25), abs=1e-5)
    assert "extrapolated" not in codes(ticket)
    assert "extrapolated" in codes(price_trade(Trade("USD", maturity="7Y"), MarketData(table)))


def test_a_typed_level_takes_the_names_terms_on_any_day(rates):
    old = MarketData(quotes("2020-01-06", "Acme", USD={5: 90}).assign(recovery=0.25), rates=rates.rates)
    for data, name in ((rates, "Turkey"), (old, "Acme")):
        ticket = price_trade(Trade("USD"), data, name, DAY, spread_bp=420)
        assert (ticket.principal, ticket.jump_to_default) == pytest.approx((1324041.73, 6175958.27), abs=0.05)
        assert np.isnan(ticket.gamma01)


def test_gamma01_follows_a_typed_level():
    """With no correlation the contract hazard is (1 + γ)λ, so 0.01 on γ is 0.01/(1 + γ) of the spread."""
    data, typed = MarketData(quotes(DAY, USD={5: 100})), Assumptions().for_all(gamma=-0.2, rho=0.0, sigma_y=0.0)
    ticket = price_trade(Trade("EUR"), data, assumptions=typed, spread_bp=400)
    assert ticket.gamma01 == pytest.approx(ticket.cs01 * 400 * 0.01 / 0.8, rel=0.003)


def test_it_says_what_is_assumed(italy):
    ticket = price_trade(Trade("GBP"), italy)
    assert {"assumed-flat-rate", "quanto-assumed"} <= codes(ticket)
    assert "an assumed flat rate of 2%" in pickle.loads(pickle.dumps(ticket)).line()
    assert "\n" not in ticket.line()
    assert repr(ticket).startswith("Ticket: Buy GBP 10m Italy Jun16 100 bp coupon @ ")
    typed = price_trade(Trade("USD"), italy, assumptions=Assumptions().for_currency("USD", rate=0.03))
    assert codes(typed) == {"par-quotes"}
    assert "simulated" in price_trade(Trade("USD"), MarketData(italy.quotes.assign(origin="simulated"))).line()


@pytest.mark.parametrize(
    ("maturity", "level", "term", "message"),
    [
        ("Jun24", {"spread_bp": 50}, "maturity", "2024-06-20 is not after the trade date"),
        ("Jun70", {"spread_bp": 50}, "maturity", "past the longest"),
        ("5Y", {"price": 30}, "level", r"No hazard gives a price of 30\. At 40% recovery .* 40\.00 and 104\.99"),
        ("5Y", {"price": 106}, "level", "No hazard gives a price of 106"),
        ("5Y", {"upfront": 1e200}, "level", "No hazard gives"),
        ("5Y", {"spread_bp": -5}, "level", "cannot be negative"),
        ("5Y", {"spread_bp": 1e9}, "level", "Even a default today"),
        ("5Y", {}, "level", "There are no USD quotes"),
    ],
)
def test_an_error_names_its_term(maturity, level, term, message):
    with pytest.raises(TermError, match=message) as caught:
        price_trade(Trade("USD", maturity=maturity), date=DAY, **level)
    assert pickle.loads(pickle.dumps(caught.value)).term == term


def test_a_curve_that_cannot_be_built_is_laid_to_the_rates():
    table = par_table(DAY, "EUR", "ESTR", np.where(MONTHS == 120, 0.9, 0.02))
    with pytest.raises(TermError, match="no discount factor fits its 10Y") as caught:
        price_trade(Trade("EUR"), MarketData(rates=table), date=DAY, spread_bp=50)
    assert caught.value.term == "rates"


@pytest.mark.parametrize(
    "typed",
    ["5Y", "5", 5, "60m", "Jun31", "JUN-31", "june 2031", "M31", "20/06/2031", "6/20/31", "20.06.31", "20Jun31",
     "2031-06-20", "20310620", "Jun 20, 2031", dt.date(2031, 6, 20), pd.Timestamp("2031-06-20")],
)  # fmt: skip
def test_maturities_as_traders_type_them(typed):
    assert Trade("USD", maturity=typed).matures(dt.date(2026, 4, 10)) == dt.date(2031, 6, 20)


@pytest.mark.parametrize("typed", ["25m", "25MM", "25 mio", "25,000,000", "25 000 000", "0.025bn", "25,000k", 25e6])
def test_notionals_as_traders_type_them(typed):
    assert notional_text(Trade("USD", typed).notional) == "25m"


@pytest.mark.parametrize(
    "terms",
    [{"notional": "-5m"}, {"notional": "25x"}, {"notional": "nan"}, {"notional": True}, {"notional": "1e999"},
     {"maturity": "Jux31"}, {"maturity": "31/06/2031"}, {"maturity": "05/06/2031"}, {"maturity": "2031"},
     {"coupon_bp": -1}, {"coupon_bp": "wide"}, {"side": "long"}],
)  # fmt: skip
def test_what_cannot_be_read_is_refused(terms):
    with pytest.raises(InputError):
        Trade("USD", **terms)


def test_a_day_is_read_only_one_way():
    assert {parse_day(text) for text in ("10 Apr 2026", "2026-04-10", "Apr 10 26")} == {DAY}
    with pytest.raises(InputError, match="could be 10 Apr or 04 Oct"):
        parse_day("10/04/2026")


def test_conventional_spreads_that_name_no_coupon_are_for_the_trades(rates):
    table = quotes(DAY, "Carnival", USD={1: 150, 3: 380, 5: 600}).assign(quote_type="conventional")
    unnamed, named = (
        price_trade(Trade("USD", coupon_bp=500), MarketData(each, rates=rates.rates))
        for each in (table, table.assign(coupon_bp=100.0))
    )
    assert unnamed.spread_bp == pytest.approx(600, abs=1e-5)
    assert unnamed.cash == pytest.approx(price_trade(Trade("USD", coupon_bp=500), rates, date=DAY, spread_bp=600).cash)
    assert ("quoted-coupon" in codes(unnamed), "other-coupon" in codes(named)) == (True, True)


def test_likely_slips_are_remarked_on():
    typed = Assumptions().for_all(recovery=0.004, rate=0.00037)
    ticket = price_trade(Trade("UDS", 25, "2031-07-21", 1), date="2026-04-11", assumptions=typed, spread_bp=0.02)
    slips = ("currency", "notional", "spread", "recovery", "rate", "date", "coupon", "maturity")
    assert codes(ticket) == {f"unusual-{slip}" for slip in slips}


@pytest.mark.parametrize("rate", [0.00375, 0.075])
def test_a_rate_far_from_both_its_neighbours_is_remarked_on(rate):
    table = par_table(DAY, "GBP", "SONIA", np.where(MONTHS == 60, rate, 0.0375))
    (note,) = price_trade(Trade("GBP"), MarketData(rates=table), "Italy", DAY, spread_bp=50).notes
    assert (note.code, "GBP 5Y rate" in note) == ("odd-rate", True)
