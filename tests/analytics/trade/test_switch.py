"""The switch against closed forms, and against the book's own valuation."""

import pickle

import pandas as pd
import pytest

from analytics import Assumptions, InputError, MarketData, Trade, price_switch, price_trade, value_book
from tests.markets import ITALY

TYPED = Assumptions().for_pair("EURUSD", spot=1.25)
PLAIN = {"date": "2026-04-10", "assumptions": TYPED.for_all(sigma_y=0.0), "spread_bp": 200, "quanto_bp": 60}


@pytest.fixture(scope="module")
def italy():
    return MarketData.read(ITALY)


def test_by_hand_with_no_quotes():
    """On flat hazards and one rate curve the spreads are in the ratio 1 + γ, but for the accrual's curvature."""
    switch = price_switch(Trade("USD"), "EUR", **PLAIN)
    usd, eur = (price_trade(Trade(code), date="2026-04-10", spread_bp=bp) for code, bp in (("USD", 200), ("EUR", 140)))
    assert (switch.second.side, switch.second.notional, switch.second.spread_bp) == ("sell", 8e6, 140)
    assert switch.implied_gamma == pytest.approx(-0.3, abs=2e-4)
    assert switch.net_cash == pytest.approx(usd.cash - eur.cash)
    assert (switch.carry, switch.net_coupons) == pytest.approx((-60_000 * 365 / 360, 0))
    paid_out = 6e6 - 1e7 * 0.01 * 22 / 360
    assert switch.at_default([0, 0.5]) == pytest.approx([-switch.net_cash, paid_out / 2 - switch.net_cash])
    assert switch.break_even == pytest.approx(switch.net_cash / paid_out)
    assert (switch.inputs.find("y0"), switch.inputs.find("sigma_z").origin) == (None, "assumed")
    assert "USD over EUR 60.00 bp" in repr(pickle.loads(pickle.dumps(switch)))


def test_from_the_other_leg_it_is_the_same_switch():
    one = price_switch(Trade("USD"), "EUR", **PLAIN)
    other = price_switch(Trade("EUR", "8m", side="sell"), "USD", **PLAIN | {"spread_bp": 140})
    for name in ("net_cash", "carry", "break_even", "implied_gamma", "quanto_bp"):
        assert getattr(other, name) == pytest.approx(getattr(one, name))


@pytest.mark.slow
@pytest.mark.parametrize("first", [Trade("USD"), Trade("EUR", side="sell"), Trade("EUR", coupon_bp=500)])
def test_each_match_leaves_none_of_its_own_risk(italy, first):
    def switch(match):
        against = "EUR" if first.currency == "USD" else "USD"
        return price_switch(first, against, italy, assumptions=TYPED, match=match)

    by_jump = switch("jump")
    assert switch("spot").net("size") == pytest.approx(0, abs=1e-3)
    assert switch("cs01").net_cs01 == pytest.approx(0, abs=1e-6)
    assert by_jump.break_even == pytest.approx(-by_jump.implied_gamma)
    book = pd.concat([by_jump.first.to_book("A"), by_jump.second.to_book("B")])
    held = TYPED.for_all(gamma=by_jump.implied_gamma, rho=italy.calibrate().rho)
    risk = value_book(MarketData(italy.quotes, book=book), assumptions=held).to_frame()
    assert risk["jump_to_default"].sum() == pytest.approx(0, abs=50)


@pytest.mark.parametrize("currencies", [("USD", "EUR"), ("EUR", "USD")])
def test_beside_a_typed_level_the_other_keeps_the_models_gamma(italy, currencies):
    typed = TYPED.for_all(gamma=-0.4, rho=-0.3)
    switch = price_switch(Trade(currencies[0]), currencies[1], italy, assumptions=typed, spread_bp=300)
    assert (switch.second.level, switch.implied_gamma) == ("model", pytest.approx(-0.4, abs=1e-6))


@pytest.mark.parametrize(
    ("against", "changes", "message"),
    [
        ("USD", {}, "Both legs are in USD"),
        ("EUR", {"quanto_bp": 250}, "puts EUR out of reach"),
        ("EUR", {"quanto_bp": None}, "Type the quanto spread"),
        ("EUR", {"match": "delta"}, "not a way to match"),
        ("GBP", {}, "no exchange rate between GBP and USD"),
    ],
)
def test_what_cannot_be_priced_is_refused(against, changes, message):
    with pytest.raises(InputError, match=message):
        price_switch(Trade("USD"), against, **PLAIN | changes)
