import datetime as dt

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from scipy.optimize import brentq

from analytics import Lognormal, Market, calibrate, make_model, price
from analytics.models import MODELS
from analytics.risk import book_risk
from benchmarks import quantlib

DAY, SPOT, BOTH = dt.date(2011, 4, 13), 1.45, ("gamma", "rho")
MODEL = Lognormal(gamma=-0.32, rho=-0.1)

# 24 days of premium, from the 21st of March to the step-in, in USD.
ACCRUED = np.array([-14.5e6 * 0.01, 10e6 * 0.01 * SPOT, -5e6 * 0.0025 * SPOT, 2e6 * 0.05]) * 24 / 360
IS_EUR = np.array([0, 1, 1, 0])
# QuantLib 1.44's ISDA engine on a daily lattice. The value's tolerance is 0.05 bp of spread, or so.
REFERENCE = {
    "value": [211252.071, 78519.1064, 400281.192, 61990.1034],
    "jump_to_default": [8488747.93, -5994519.11, 2557718.81, -1261990.1] - 0.32 * ACCRUED * IS_EUR,
    "cs01": [6833.74305, -4857.7835, 3700.68171, -141.322488],
    "gamma01": [0, -8824.2349, 6841.50892, 0],
    "rho01": [0, -1131.18729, 1344.16178, 0],
    "recovery01": [-154.274129, -231.56332, -107.341978, -3.02164128],
    "fx_delta": [0, 785.191064, 4002.81192, 0] + 0.01 * ACCRUED * IS_EUR,
}


def moved(quotes, bp, where=True):
    return quotes.assign(mid_bp=quotes["mid_bp"] + bp * ((quotes["currency"] == "USD") & where))


def quantlib_curve(tenors, spreads, discount, recovery):
    """Hazards that change at each maturity, as in the ISDA model. QuantLib's own bootstrap changes them a day later."""
    maturities = [dt.date(2011 + round(tenor), 6, 20) for tenor in tenors]

    def curve(hazards):
        dates = [quantlib.date(day) for day in (DAY, *maturities[: len(hazards)])]
        found = ql.HazardRateCurve(dates, [hazards[0], *hazards], ql.Actual365Fixed())
        found.enableExtrapolation()
        return found

    def upfront(hazard, maturity, spread):
        return quantlib.swap(DAY, maturity, spread, curve([*hazards, hazard]), discount, recovery).fairUpfront()

    hazards = []
    for maturity, spread in zip(maturities, spreads, strict=True):
        hazards.append(brentq(upfront, 0, 1, (maturity, spread), xtol=1e-14))
    return curve(hazards)


def quantlib_values(book, quotes, currency, rate, recovery, shifts=0.0):
    """Each trade's principal and accrued in its own currency, from the holder's side, on this currency's quotes."""
    own = quotes[quotes["currency"] == currency]
    discount = quantlib.flat_discount(DAY, rate)
    spreads = ((own["mid_bp"] + shifts) * 1e-4).tolist()
    curve = quantlib_curve(own["tenor_years"].tolist(), spreads, discount, recovery)
    rows = []
    for trade in book.itertuples():
        swap = quantlib.swap(
            DAY, dt.date.fromisoformat(trade.maturity), trade.coupon_bp * 1e-4, curve, discount, recovery
        )
        size = trade.notional * (1 if trade.side == "buy" else -1)
        rows.append((size * swap.fairUpfront(), -size * swap.accrualRebate().amount()))
    return np.array(rows).T


@pytest.mark.parametrize("measure", REFERENCE)
def test_reference_values(book, quotes, measure):
    found = book_risk(book, quotes, MODEL, SPOT, hold=BOTH).to_frame()[measure]
    tolerance = {"abs": 60} if measure in ("value", "jump_to_default") else {"rel": 5e-3}
    assert found.tolist() == pytest.approx(REFERENCE[measure], **tolerance)


@pytest.mark.parametrize(("currency", "rate", "recovery", "fx"), [("USD", 0.03, 0.4, 1), ("EUR", -0.004, 0.25, SPOT)])
def test_marks_to_a_trades_own_quotes_tie_out_with_quantlib(book, quotes, currency, rate, recovery, fx):
    terms = {"rate": 0.03, "rate_contract": -0.004, "recovery_contract": 0.25}
    frame = book_risk(book, quotes, Lognormal(), SPOT, **terms).to_frame().query("currency == @currency")
    trades = book[book["currency"] == currency]
    principal, accrued = fx * quantlib_values(trades, quotes, currency, rate, recovery)
    bumped = fx * quantlib_values(trades, quotes, currency, rate, recovery, 1.0)[0]
    assert frame["value_market"].tolist() == pytest.approx(principal, abs=1)
    assert frame["accrued"].tolist() == pytest.approx(accrued, abs=0.01)
    assert frame["cash_market"].tolist() == pytest.approx(principal + accrued, abs=1)
    assert frame["cs01_market"].tolist() == pytest.approx(bumped - principal, abs=0.05)
    assert frame["market_gap"].tolist() == pytest.approx(principal - frame["value"], abs=1)


def test_cs01_by_tenor_against_quantlib(book, quotes):
    trades = book[book["currency"] == "USD"].assign(maturity=["2017-03-20", "2012-12-20"])
    risk = book_risk(trades, quotes, Lognormal(), SPOT)
    base = quantlib_values(trades, quotes, "USD", 0.02, 0.4)[0]
    assert risk.tenor_columns == [f"cs01_{tenor}Y" for tenor in (1, 2, 3, 4, 5, 7, 10)]
    for name, shifts in zip(risk.tenor_columns, np.eye(7), strict=True):
        expected = quantlib_values(trades, quotes, "USD", 0.02, 0.4, shifts)[0] - base
        assert risk.to_frame()[name].tolist() == pytest.approx(expected, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_each_measure_is_what_a_fresh_valuation_of_the_bumped_inputs_shows(book, quotes, name):
    model = make_model(name, rho=-0.3, gamma=-0.3 * MODELS[name].has_jump())

    def frame(quotes=quotes, model=model, spot=SPOT, **terms):
        return book_risk(book, quotes, model, spot, hold=BOTH, **terms).to_frame()

    base = frame()
    bumps = {
        "cs01": frame(moved(quotes, 1)),
        "cs01_5Y": frame(moved(quotes, 1, quotes["tenor_years"] == 5)),
        "recovery01": frame(recovery=0.41),
        "gamma01": frame(model=model.replace(gamma=-0.29 * model.has_jump())),
        "rho01": frame(model=model.replace(rho=-0.29)),
        "ir01": frame(rate=0.0201),
        "fx_delta": frame(spot=SPOT * 1.01),
    }
    for measure, bumped in bumps.items():
        assert base[measure].tolist() == pytest.approx(bumped["cash"] - base["cash"], rel=1e-3, abs=0.5), measure
    assert base["spread_fx_cross"].tolist() == pytest.approx(bumps["fx_delta"]["cs01"] - base["cs01"], abs=1e-6)


@pytest.mark.parametrize(("hedge", "closed", "open_"), [("cs01", "cs01", "jump"), ("jump", "jump_to_default", "cs01")])
def test_booking_a_hedge_closes_its_risk_and_leaves_what_it_says(book, quotes, hedge, closed, open_):
    for row in book_risk(book, quotes, MODEL, SPOT, hold=BOTH).hedges().to_dict("records"):
        trade, size = book[book["trade_id"] == row["trade_id"]], row[f"{hedge}_hedge"]
        cover = trade.assign(currency="USD", side="buy" if size > 0 else "sell", notional=abs(size))
        totals = book_risk(pd.concat([trade, cover]), quotes, MODEL, SPOT, hold=BOTH).totals
        assert totals[closed] == pytest.approx(0, abs=1e-3)
        assert totals[{"jump": "jump_to_default"}.get(open_, open_)] == pytest.approx(
            row[f"{hedge}_hedge_leaves_{open_}"]
        )
        assert totals["gamma01"] == pytest.approx(row["gamma01"])


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_each_of_many_entities_is_valued_as_it_is_alone(book, two_names, name):
    both = pd.concat([book, book.assign(entity="RURITANIA")])
    risk = book_risk(both, two_names, make_model(name), SPOT)
    for entity, fit in zip(["Italy", "Ruritania"], risk.fits.to_dict("records"), strict=True):
        own = two_names[two_names["entity"] == entity]
        expected = calibrate(Market.from_quotes(own), make_model(name))
        assert (fit["gamma"], fit["rho"]) == pytest.approx((expected.gamma, expected.rho), abs=1e-3)
        alone = book_risk(book.assign(entity=entity), own, make_model(name), SPOT).totals
        assert {key: risk.only(entity).totals[key] for key in alone} == pytest.approx(alone, rel=1e-3, abs=0.5)
    assert risk.only("Ruritania").totals["cs01_7Y"] == 0


@pytest.mark.slow
def test_entities_beyond_one_block_keep_their_own_figures(book, quotes):
    names = [f"Name {number}" for number in range(40)]
    many = pd.concat([moved(quotes, 200 - 5 * number).assign(entity=name) for number, name in enumerate(names)])
    trades = pd.concat([book.iloc[:1].assign(entity=name) for name in names])
    expected = [quantlib_values(trades[:1], quotes, "USD", 0.02, 0.4, 200 - 5 * number)[0, 0] for number in range(40)]
    assert book_risk(trades, many, MODEL, SPOT, hold=BOTH).to_frame()["value"].tolist() == pytest.approx(
        expected, abs=1
    )


def test_a_given_pair_stands_for_its_entity_alone(book, two_names):
    both = pd.concat([book, book.assign(entity="Ruritania")])
    risk = book_risk(both, two_names, Lognormal(), SPOT, given={"Republic of Italy": (-0.32, -0.1)})
    assert risk.to_frame()["value"][:4].tolist() == pytest.approx(REFERENCE["value"], abs=60)
    assert risk.fits["gamma_se"].isna().tolist() == [True, False]


def test_a_trade_on_its_last_day_does_not_change_the_others_accrued(book, quotes):
    """On the eve of a coupon date the accrued is nil, but for the trade that ends on it."""
    eve = quotes.assign(date=pd.Timestamp("2011-09-19"))
    trades = pd.concat([book[:1], book[:1].assign(maturity="2011-09-20")])
    frame = book_risk(trades, eve, Lognormal(), SPOT).to_frame()
    assert frame["accrued"].tolist() == pytest.approx([0, -14.5e6 * 0.01 * 92 / 360])


def test_a_bump_that_no_curve_fits_is_taken_the_other_way(book, quotes):
    """After 3Y at 410 bp the lowest 5Y quote is near 260 bp, so the 3Y quote can fall 1 bp but not rise."""
    two = quotes[(quotes["currency"] == "USD") & quotes["tenor_years"].isin([3, 5])]
    with pytest.raises(ValueError, match="lowest 5Y") as refusal:
        Market.from_quotes(two.assign(mid_bp=[410, 100]))
    tight = two.assign(mid_bp=[410, float(str(refusal.value).split()[-2]) + 0.1])
    trade = book[:1].assign(maturity="2015-06-20")
    base, down = (quantlib_values(trade, tight, "USD", 0.02, 0.4, np.array([bp, 0]))[0, 0] for bp in (0, -1))
    assert book_risk(trade, tight, Lognormal(), SPOT).totals["cs01_3Y"] == pytest.approx(base - down, abs=0.05)


def test_parameters_on_their_bounds_are_bumped_inwards(book, quotes):
    def totals(rho, recovery):
        low = quotes.assign(mid_bp=quotes["mid_bp"] / 20)
        return book_risk(book, low, Lognormal(rho=rho), SPOT, hold=BOTH, recovery=recovery).totals

    top = totals(1.0, 0.99)
    assert top["rho01"] == pytest.approx(top["value"] - totals(0.99, 0.99)["value"], rel=1e-3)
    assert top["recovery01"] == pytest.approx(top["value"] - totals(1.0, 0.98)["value"], rel=1e-3)


def test_moving_one_entitys_pair_gives_what_a_fresh_valuation_does(book, two_names):
    both = pd.concat([book, book.assign(entity="Ruritania")])
    first, fresh = (book_risk(both, two_names, Lognormal(), SPOT, given={"Italy": x}) for x in [(0, 0), (-0.5, 0.3)])
    before = first.fits
    moved = first.at("Italy", -0.5, 0.3)
    pd.testing.assert_frame_equal(moved.to_frame(), fresh.to_frame(), check_exact=True)
    pd.testing.assert_frame_equal(moved.fits, fresh.fits)
    pd.testing.assert_frame_equal(first.fits, before)
    assert moved.without("Italy").totals == first.only("Ruritania").totals


def test_an_uncertain_recovery_enters_the_jump_to_default_as_it_enters_the_price(book, quotes):
    """The payout is the contract loss, which the protection leg's rise over the plain one gives."""
    plain, uncertain = (Market.from_quotes(quotes, recovery_sd=sd) for sd in (0.0, 0.25))
    loss = 0.6 * (price(uncertain, MODEL, 5).contract.protection / price(plain, MODEL, 5).contract.protection).item()
    totals = book_risk(book[1:2], quotes, MODEL, SPOT, hold=BOTH, recovery_sd=0.25).totals
    assert loss < 0.59
    assert totals["jump_to_default"] + totals["cash"] == pytest.approx((ACCRUED[1] - 10e6 * loss * SPOT) * 0.68)


def test_each_currency_is_discounted_on_its_own_curve(book, quotes):
    """Flat curves given at different tenors are the flat rates, which are tied to QuantLib above."""
    rates = pd.DataFrame({"currency": ["USD"] * 3 + ["EUR"] * 2, "tenor_years": [1, 4, 9, 2.5, 7]})
    rates["zero_rate"] = rates["currency"].map({"USD": 0.03, "EUR": -0.004})
    flat = book_risk(book, quotes, MODEL, SPOT, hold=BOTH, rate=0.03, rate_contract=-0.004).totals
    assert book_risk(book, quotes, MODEL, SPOT, hold=BOTH, rates=rates).totals == pytest.approx(flat, rel=1e-4, abs=0.1)


def test_a_curve_too_tight_for_a_whole_basis_point_still_has_cs01_by_tenor(book, quotes):
    """At about 1 bp the value is linear in the quotes, so the tenors add up to the parallel bump."""
    risk = book_risk(book, quotes.assign(mid_bp=quotes["mid_bp"] / 100), MODEL, SPOT, hold=BOTH)
    frame = risk.to_frame()
    assert frame[risk.tenor_columns].sum(axis=1, skipna=False).tolist() == pytest.approx(frame["cs01"], rel=5e-3)
