import numpy as np
import pandas as pd
import pytest

from analytics import Lognormal, Market, calibrate, make_model
from analytics.models import MODELS
from analytics.pricing import Engine
from analytics.risk import (
    book_risk,
    default_outcomes,
    model_values,
    net_protection,
    region_values,
    spread_fx_grid,
    value_ranges,
)

SPOT, BOTH = 1.45, ("gamma", "rho")
MODEL = Lognormal(gamma=-0.32, rho=-0.1)


@pytest.fixture(scope="module")
def risk(book, quotes):
    return book_risk(book, quotes, MODEL, SPOT, hold=BOTH)


def test_jaeckels_notional_mismatch(book, quotes):
    """Quanto CDS (2012), section 2: long 300m RUB against short 10m USD."""
    trades = book[:2].assign(currency=["RUB", "USD"], side=["buy", "sell"], notional=[300e6, 10e6])
    risk = book_risk(trades, quotes[quotes["currency"] == "USD"], Lognormal(gamma=-0.5), 1 / 30, hold="gamma")
    frame = net_protection(risk, [1 / 30, 1 / 40, 1 / 20])
    assert frame["net_protection"].tolist() == pytest.approx([0, -2.5e6, 5e6], abs=1e-6)
    assert frame["inverse_spot"].tolist() == pytest.approx([30, 40, 20])
    assert frame["net_after_jump"][0] == pytest.approx(-5e6)
    assert risk.totals["net_protection"] == pytest.approx(0, abs=1e-6)


def test_each_cell_of_the_grid_is_a_fresh_valuation(book, two_names):
    both = pd.concat([book, book[1:].assign(entity="Ruritania")])
    risk = book_risk(both, two_names, MODEL, SPOT, hold=BOTH)
    for cell in spread_fx_grid(risk, [-0.5, 0, 1], [-0.2, 0]).to_frame().itertuples():
        quotes = two_names.assign(mid_bp=two_names["mid_bp"] * (1 + cell.spread_move))
        fresh = book_risk(both, quotes, MODEL, SPOT * (1 + cell.fx_move), hold=BOTH)
        assert cell.pnl == pytest.approx(fresh.totals["cash"] - risk.totals["cash"], rel=2e-4)


def test_a_move_that_no_curve_fits_is_blank(risk):
    assert np.isnan(spread_fx_grid(risk, [0.1, 99], [0]).pnl[:, 0]).tolist() == [False, True]


def test_the_outcome_of_default_by_hand(risk):
    grid = default_outcomes(risk, [-0.32, -0.6], [0.4, 0.1])
    assert grid.pnl[0, 0] == pytest.approx(risk.totals["jump_to_default"])
    accrued_in_eur = (10e6 * 0.01 - 5e6 * 0.0025) * 24 / 360
    payout = 0.9 * (12.5e6 - 5e6 * 1.45 * 0.4) - 0.6 * 1.45 * accrued_in_eur
    assert grid.pnl[1, 1] == pytest.approx(payout - risk.totals["value"])


def test_the_range_over_the_region_against_a_search_of_the_plane(book, quotes):
    """No pair on a fine grid that fits all seven EUR quotes lies outside the range, and both ends are reached."""
    market, eur = Market.from_quotes(quotes), quotes[quotes["currency"] == "EUR"]
    engine = Engine(market, Lognormal(), market.tenors)

    def priced(gamma, rho):
        """How far outside the worst bid/ask each pair is, in bp, and the value of 10m of sold 5Y protection."""
        legs = engine.contract(gamma, rho)
        outside = np.maximum(eur["bid_bp"].to_numpy() - 1e4 * legs.spread, 1e4 * legs.spread - eur["ask_bp"].to_numpy())
        return outside.max(axis=-1), -10e6 * SPOT * legs.upfront(0.01)[..., 4]

    found = region_values(book_risk(book[1:2], quotes, Lognormal(), SPOT)).iloc[0]
    outside, values = priced(*np.meshgrid(np.linspace(-0.42, -0.22, 81), np.linspace(-0.6, 0.6, 41)))
    assert (outside <= 0).sum() > 50
    assert found["low"] - 1 <= values[outside <= 0].min() < values[outside <= 0].max() <= found["high"] + 1
    for end in ("low", "high"):
        outside, value = priced(found[f"gamma_{end}"], found[f"rho_{end}"])
        assert outside == pytest.approx(0, abs=0.01)
        assert value == pytest.approx(found[end], abs=1)


def test_quotes_that_allow_no_pair_give_no_range(book, quotes):
    tight = quotes.assign(bid_bp=quotes["mid_bp"] - 0.1, ask_bp=quotes["mid_bp"] + 0.1)
    risk = book_risk(book, tight, Lognormal(), SPOT)
    assert region_values(risk)["status"].tolist() == ["no pair is inside every bid/ask"]
    assert value_ranges(risk).loc[0, ["low", "high"]].isna().all()


def test_each_model_is_calibrated_afresh_at_the_same_volatility(book, quotes):
    risk = book_risk(book[1:2], quotes, Lognormal(sigma_z=0.1), SPOT, given={"Italy": (-0.9, 0.9)})
    frame = model_values(risk).set_index("model")
    for name in MODELS:
        fit = calibrate(Market.from_quotes(quotes), make_model(name, sigma_z=0.1))
        assert frame["value"][name] == pytest.approx(-10e6 * SPOT * fit.price(5).contract.upfront(0.01)[0], abs=1)
        assert frame["fits"][name] == (fit.missed_count == 0)
    ranges = value_ranges(risk).set_index("over")
    assert ranges.loc["all models", ["low", "high"]].tolist() == [frame["value"].min(), frame["value"].max()]
