import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from scipy.optimize import brentq

from analytics import Assumptions, InputError, MarketData, explain_pnl, running_pnl, value_book
from analytics.market.dates import standard_maturity
from analytics.models import MODELS
from analytics.risk.attribution import PARTS
from analytics.risk.book import COLUMNS
from benchmarks import quantlib

# QuantLib 1.44's ISDA engine on a daily lattice, in USD.
REFERENCE = {
    "N1": [11537.3195, 4366.2479, -67619.1837, 0, 0],
    "N2": [-12128.0653, -9316.31324, 62132.4717, 0, 118874.37],
    "O1": [-671.653871, 967.890192, -21219.7168, 0, 11228.836],
    "A1": [-621.579777, 12.1272176, -9776.04805, 0, 136.833871],
    "R1": [-2729.81425, 131.584471, -44022.0861, 0, -330.729049],
    "R2": [1436.26212, 8.98783254, 12039.1228, 0, 0],
}
TENORS = [1, 3, 5, 7, 10]


def run(day, currency, spreads, name="Ruritania", tenors=TENORS):
    columns = {"date": pd.Timestamp(day), "entity": name, "currency": currency}
    return pd.DataFrame({**columns, "tenor_years": np.array(tenors, dtype=float), "mid_bp": spreads})


def trades(*rows):
    return pd.DataFrame([(f"T{at}", "Ruritania", *row) for at, row in enumerate(rows)], columns=COLUMNS)


def quantlib_cash(day, spreads, maturity, coupon, scale=1.0, clean=False):
    """Of bought protection on a notional of one, on the hazards that fit the spreads, times `scale`."""
    day, discount = dt.date.fromisoformat(day), quantlib.flat_discount(dt.date.fromisoformat(day), 0.02)
    ends = standard_maturity(np.datetime64(day), TENORS).tolist()

    def swap(hazards, maturity, coupon):
        dates = [quantlib.date(each) for each in (day, *ends[: len(hazards)])]
        curve = ql.HazardRateCurve(dates, [hazards[0], *hazards], ql.Actual365Fixed())
        curve.enableExtrapolation()
        return quantlib.swap(day, maturity, coupon, curve, discount, 0.4)

    hazards = []
    for end, spread in zip(ends, spreads, strict=True):
        hazards.append(brentq(lambda h, *terms: swap([*hazards, h], *terms).fairUpfront(), 0, 1, (end, spread * 1e-4)))
    priced = swap([scale * hazard for hazard in hazards], maturity, coupon)
    return priced.fairUpfront() - (0 if clean else priced.accrualRebate().amount())


def test_each_part_against_quantlib_across_a_coupon_date(four):
    found = explain_pnl(four)
    parts = found.to_frame().set_index("trade_id").loc[list(REFERENCE), list(PARTS)]
    assert parts.to_numpy() == pytest.approx(np.array(list(REFERENCE.values())), abs=5)
    assert found.headline.startswith("The book made USD 91.2k from 2026-12-17 to 2026-12-22, led by FX")
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


def test_the_quanto_part_with_quotes_in_both_currencies_against_quantlib():
    """At ρ = 0 and a still hazard, the model's EUR hazard is 1 + γ times the USD one."""
    days, end = ["2026-05-05", "2026-05-12"], dt.date(2030, 12, 20)
    usd, eur = np.array([[80, 120, 160, 180, 200], [90, 135, 170, 195, 210]]), np.array([[60, 85, 115, 130, 140]] * 2)
    eur[1] -= 6
    quotes = pd.concat(run(day, *own) for at, day in enumerate(days) for own in (("USD", usd[at]), ("EUR", eur[at])))
    fx = pd.DataFrame({"date": pd.to_datetime(days), "pair": "EURUSD", "rate": [1.2, 1.1]})
    data = MarketData(quotes, fx, book=trades(("EUR", "buy", 10e6, 100, str(end))))
    found = explain_pnl(data, assumptions=Assumptions().for_all(gamma=-0.3, rho=0, sigma_y=0.01)).totals
    quoted = [10e6 * quantlib_cash(day, eur[at], end, 0.01) for at, day in enumerate(days)]
    modelled = [10e6 * quantlib_cash(day, usd[at], end, 0.01, 0.7) for at, day in enumerate(days)]
    assert found["quanto"] == pytest.approx(1.2 * (quoted[1] - modelled[1] - quoted[0] + modelled[0]), abs=2)
    assert abs(found["quanto"]) > 50_000
    assert found["pnl"] == pytest.approx(1.1 * quoted[1] - 1.2 * quoted[0], abs=2)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_the_parts_sum_to_the_change_in_cash_and_the_coupons(desk, model):
    """The coupon of 2026-03-20 is for the 88 days from Monday 2025-12-22."""
    data = MarketData(desk.quotes, desk.fx, desk.rates, desk.book.query("entity in ['Valmora', 'Rhenbank']"))
    days, options = ["2026-03-17", "2026-03-24"], {"assumptions": Assumptions(model), "base": "GBP"}
    first, last = (value_book(data, day, **options).to_frame() for day in days)
    first_cash, last_cash = (each["cash_market"].fillna(each["cash"]) for each in (first, last))
    coupons = -last["net_protection"] * last["coupon_bp"] * 1e-4 * 88 / 360
    found = explain_pnl(data, *days, **options).to_frame()
    assert found["pnl"].tolist() == pytest.approx((last_cash + coupons - first_cash).tolist(), abs=20)
    assert found[list(PARTS)].sum(axis=1).tolist() == pytest.approx(found["pnl"].tolist(), abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_a_roll_is_no_spread_move(seed):
    """The second day's quotes are the par spreads that the first day's curve gives to the new maturities.

    The trade is struck at par: the annuity of any other moves a little with the pillars, which is interpolation.
    """
    random = np.random.default_rng(seed)
    spreads = random.uniform(40, 400) * np.cumprod(random.uniform(1.1, 1.3, 5))
    ends = standard_maturity(np.datetime64("2026-03-20"), TENORS).tolist()
    low, high = (
        np.array([quantlib_cash("2026-03-18", spreads, end, coupon, clean=True) for end in ends])
        for coupon in (0.0001, 0.01)
    )
    rolled = 1 + 99 * low / (low - high)
    book = trades(("USD", "buy", 10e6, rolled[2], str(ends[2])))

    def spread_part(later):
        quotes = pd.concat([run("2026-03-18", "USD", spreads), run("2026-03-20", "USD", later)])
        return explain_pnl(MarketData(quotes, book=book)).totals["spread"]

    assert abs(spread_part(rolled)) < 0.01 * abs(spread_part(spreads))


@pytest.mark.parametrize(("convention", "years"), [("isda", 93 / 360), ("quarterly", 5 / 365)])
def test_a_trade_that_matures_between_the_days_pays_its_last_coupon(convention, years):
    """The last period runs from 2026-03-20 to 2026-06-20, and counts that day too."""
    quotes = pd.concat(run(day, "USD", [100] * 5) for day in ("2026-06-15", "2026-06-24"))
    book = trades(("USD", "sell", 10e6, 500, "2026-06-20"), ("USD", "buy", 1e6, 100, "2026-06-15"))
    found = explain_pnl(MarketData(quotes, book=book), assumptions=Assumptions(convention=convention))
    row = found.to_frame().iloc[0]
    assert row["coupons"] == pytest.approx(10e6 * 0.05 * years)
    assert (row["time"], row["cash_end"]) == pytest.approx((row["coupons"] - row["cash_start"], 0))
    assert row["pnl"] == pytest.approx(10e6 * 0.01 * 5 / 360, rel=0.03)  # the spread earned
    assert (found.incomplete, found.left_out["reason"].tolist()) == ({}, ["It matured on 2026-06-15."])


def test_days_so_far_apart_that_every_quote_has_run_out():
    quotes = pd.concat(run(day, "USD", [150], tenors=[1]) for day in ("2020-01-06", "2023-01-05"))
    totals = explain_pnl(MarketData(quotes, book=trades(("USD", "buy", 10e6, 100, "2025-06-20")))).totals
    assert totals["spread"] == pytest.approx(0, abs=0.01)
    assert totals["coupons"] == pytest.approx(-1e5 * (dt.date(2022, 12, 20) - dt.date(2019, 12, 20)).days / 360)


def test_a_name_unquoted_on_one_day_is_incomplete_and_catches_up_in_the_running_total(desk):
    gap = (desk.quotes["entity"] == "Avalon") & (desk.quotes["date"] == "2026-03-26")
    book = desk.book.query("entity in ['Avalon', 'Estrada']")
    data = MarketData(desk.quotes[~gap], desk.fx, desk.rates, book)
    assert explain_pnl(data).headline.startswith("Without Avalon, which is incomplete, the book")
    running = running_pnl(data, "2026-03-24")
    assert running["behind"].tolist() == [0, 0, 2, 0]
    assert running["pnl"].iloc[-1] == pytest.approx(explain_pnl(data, "2026-03-24").totals["pnl"])
    assert running[list(PARTS)].sum(axis=1).tolist() == pytest.approx(running["pnl"].tolist())


def test_a_typed_rate_stands_for_both_days_and_that_is_said(four):
    found = explain_pnl(four, assumptions=Assumptions().set("USDJPY", 150))
    assert found.by_name().set_index("entity").loc["Okushima", "fx"] == 0
    assert [note.code for note in found.warnings] == ["spot-over-file", "spot-over-file", "one-spot-for-both"]


@pytest.mark.parametrize(
    ("days", "words"),
    [
        ((None, "2026-12-17"), "needs two days"),
        (("2026-12-22", "2026-12-17"), "earlier day"),
        (("2026-12-18", None), "nearest day with some is 2026-12-17"),
    ],
)
def test_bad_days(four, days, words):
    with pytest.raises(InputError, match=words):
        explain_pnl(four, *days)
