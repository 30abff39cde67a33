"""A book on several names, seniorities and currencies."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analytics import Assumptions, InputError, MarketData, limits_passed, value_book
from analytics.risk.book import COLUMNS
from analytics.risk.simulation import example_files

# QuantLib 1.44's ISDA engine on a daily lattice, in USD.
MEASURES = ["value", "accrued", "cs01", "ir01", "fx_delta", "jump_to_default"]
REFERENCE = {
    "N1": [-1823856.94, 2777.77778, -20745.8103, 452.287456, 0, -28176143.1],
    "N2": [-8511820.22, -13795.8333, 18143.9363, 2168.49365, -85256.1605, 29375259],
    "O1": [-532688.171, -1054.85232, 3762.09439, 98.7009177, -5337.43023, 7321137.54],
    "A1": [26989.9054, -186.111111, 2816.85806, -4.2366937, 268.037943, 6003056.62],
    "R1": [70222.3868, -962.5, 7233.07535, -16.0097154, 692.598868, 9211130.74],
    "R2": [22030.2462, 666.666667, -2624.15351, -2.34992805, 0, -7222030.25],
}


def changed(data, **tables):
    return MarketData(**{"quotes": data.quotes, "fx": data.fx, "rates": data.rates, "book": data.book} | tables)


@pytest.mark.parametrize("trade", REFERENCE)
def test_four_currencies_against_quantlib(four, trade):
    found = value_book(four).to_frame().set_index("trade_id").loc[trade, MEASURES]
    assert found.tolist() == pytest.approx(REFERENCE[trade], rel=2e-3, abs=1)


def test_the_shipped_example_is_what_its_program_writes_and_is_whole(desk, desk_risk):
    for name, text in example_files().items():
        assert Path("assets/examples", name).read_text() == text
    assert desk_risk.is_simulated
    assert (desk_risk.base, desk_risk.incomplete, len(desk_risk.lines)) == ("USD", {}, len(desk.book))


@pytest.mark.parametrize("base", ["EUR", "JPY", "GBP"])
def test_values_in_two_bases_differ_only_by_spot(desk, desk_risk, base):
    rate = desk.exchange_rate(f"USD{base}", desk_risk.date).value
    other, names = value_book(desk, base=base, reuse=desk_risk), ["value", "cash", "cs01", "ir01", "gamma01"]
    assert other.to_frame()[names].to_numpy() == pytest.approx(rate * desk_risk.to_frame()[names].to_numpy(), rel=1e-12)


def test_a_jump_to_default_in_the_contract_currency_by_hand(four):
    """In euros, Norland's dollar trade grows by 1/(1 + γ) at the default, and its euro trade stays."""
    rows = value_book(four, base="EUR").to_frame().set_index("trade_id")
    usd, eur = rows.loc["N1"], rows.loc["N2"]
    assert usd["jump_to_default"] == pytest.approx((-30e6 / 1.155 + usd["accrued"]) / 0.7 - usd["cash"])
    assert eur["jump_to_default"] == pytest.approx(0.6 * 43e6 - eur["value"])


@pytest.mark.slow
@pytest.mark.parametrize(("hedge", "closed", "open_"), [("cs01", "cs01", "jump"), ("jump", "jump_to_default", "cs01")])
@pytest.mark.parametrize("base", ["USD", "EUR"])
def test_adding_the_net_hedges_closes_their_measure(desk, desk_risk, base, hedge, closed, open_):
    hedges = value_book(desk, base=base, reuse=desk_risk).net_hedges()
    size = hedges[f"{hedge}_hedge"]
    cover = hedges.assign(trade_id="H", currency=hedges["liquid"], side=np.where(size > 0, "buy", "sell"))
    book = pd.concat([desk.book, cover.assign(notional=size.abs())[[*COLUMNS, "seniority"]]])
    after = value_book(changed(desk, book=book), base=base).net_hedges()
    assert len(after) == 6
    assert after[closed].tolist() == pytest.approx([0] * 6, abs=1e-6 * hedges[closed].abs().max())
    left = after[{"jump": "jump_to_default"}.get(open_, open_)]
    assert left.tolist() == pytest.approx(hedges[f"{hedge}_hedge_leaves_{open_}"].tolist(), rel=1e-5)


def test_fx_delta_by_currency_and_its_hedge(four):
    found = value_book(four).fx_deltas().set_index("currency")
    assert found["fx_delta"].tolist() == pytest.approx([-85256.16 + 692.6, 268.04, -5337.43], rel=2e-3)
    assert found.loc["JPY", "hedge"] == pytest.approx(533743 * 158, rel=1e-3)


def test_a_name_without_its_rate_is_incomplete_and_is_not_ranked(four):
    """Okushima's dollar hedge alone would be the worst default, at 13.4m."""
    risk = value_book(changed(four, fx=four.fx[four.fx["pair"] != "USDJPY"]))
    assert (list(risk.incomplete), risk.lacking_rates) == (["Okushima"], ["JPY"])
    assert risk.worst_default == ("Norland", pytest.approx(29375259 - 28176143, abs=1e3))
    assert risk.headline.startswith("Without Okushima, which is incomplete, the book is worth USD −10.2m.")
    assert risk.net_hedges().set_index("entity").loc["Okushima", ["cs01_hedge", "jump_hedge"]].isna().all()


def test_a_rate_that_is_upside_down_is_refused(four):
    with pytest.raises(InputError, match="upside down"):
        Assumptions().set("JPYUSD", 155)
    with pytest.raises(InputError, match="upside down"):
        value_book(changed(four, book=four.book[2:4]), assumptions=Assumptions().set("spot", 155))


def test_ir01_moves_the_deposit_and_swap_rates(book, quotes, tmp_path):
    tenors = {"date": pd.Timestamp("2011-04-13"), "tenor": ["6M", "1Y", "2Y", "5Y", "10Y"]}
    par = pd.concat(pd.DataFrame({**tenors, "currency": code, "par_rate": 0.06}) for code in ("USD", "EUR"))
    held = Assumptions().for_all(gamma=-0.3, rho=0, spot=1.45)

    def frame(shift):
        par.assign(par_rate=par["par_rate"] + shift).to_csv(tmp_path / "rates.csv", index=False)
        rates = MarketData.read(tmp_path / "rates.csv").rates
        return value_book(MarketData(quotes, rates=rates, book=book), assumptions=held).to_frame()

    assert frame(0)["ir01"].tolist() == pytest.approx((frame(1e-4)["value"] - frame(0)["value"]).tolist(), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("typed", [{"Valmora.gamma": -0.5}, {"USDJPY": 140}, {"EUR.rate": 0.01}, {"sigma_y": 0.7}])
def test_reusing_a_valuation_gives_what_a_fresh_one_does(desk, desk_risk, typed):
    assumptions = Assumptions().set(*next(iter(typed.items())))
    reused, fresh = (value_book(desk, assumptions=assumptions, reuse=each).to_frame() for each in (desk_risk, None))
    pd.testing.assert_frame_equal(reused, fresh, check_exact=True)
    assert not fresh["value"].equals(desk_risk.to_frame()["value"])


def test_limits_mark_the_names_that_pass_them(four):
    """Okushima loses 6.1m at its default; Albany gains 6.0m, which is no breach."""
    passed = limits_passed(value_book(four), {"jump_to_default": 5e6, "cs01": 2850})
    found = passed[["entity", "measure"]].to_numpy().tolist()
    assert found == [["Rhenbank", "cs01"], ["Okushima", "jump_to_default"], ["Okushima", "cs01"]]
    with pytest.raises(InputError, match="positive"):
        limits_passed(value_book(four), {"cs01": -1})


def test_it_pickles_and_prints(desk_risk):
    assert repr(pickle.loads(pickle.dumps(desk_risk))) == repr(desk_risk)
    assert "simulated data" in repr(desk_risk)


def test_the_fx_hedge_leaves_out_the_lone_leg_of_an_incomplete_name(four):
    book = pd.concat([four.book, four.book[:1].assign(trade_id="X", currency="CHF")])
    found = value_book(changed(four, book=book)).fx_deltas().set_index("currency")
    assert (found.loc["EUR", "fx_delta"], found.loc["EUR", "complete"]) == (pytest.approx(692.6, abs=0.1), False)


def test_slips_in_an_exchange_rate_are_refused_or_warned_of(four):
    def codes(typed=1.155, data=four):
        risk = value_book(data, assumptions=Assumptions().set("EURUSD", typed))
        return risk.refused_rates or [note.code for note in risk.warnings if note.place == "EURUSD"]

    assert codes() == []
    assert codes(1 / 1.155) == ["EURUSD = 0.865801 is upside down: the loaded rate is 1.155."]
    assert codes(115.5) == ["spot-unheard-of", "spot-over-file"]
    turned = four.fx.assign(rate=four.fx["rate"].replace(1.155, 0.866))
    assert codes(None, changed(four, fx=turned)) == ["spot-unlike-neighbours"]
    with pytest.raises(InputError, match="upside down"):
        Assumptions().set("GBPUSD", 0.775)


def test_each_trade_is_valued_on_its_own_clause(book, quotes, tmp_path):
    """A 5Y trade at 100 bp is worth nothing on a flat 100 bp, and QuantLib's 211,252 on the dealer's run."""
    usd = quotes[quotes["currency"] == "USD"]
    both = pd.concat([usd.assign(clause="CR14"), usd.assign(clause="CR", bid_bp=99, ask_bp=101, mid_bp=100.0)])
    pd.concat([book[:1].assign(clause=each) for each in ("CR14", "CR", "")]).to_csv(tmp_path / "b.csv", index=False)
    with pytest.warns(match="More than one trade"):
        data = MarketData(both, book=MarketData.read(tmp_path / "b.csv").book)
    for clause, last in ((None, 211252.07), ("CR", 0)):
        risk = value_book(data, clause=clause)
        assert risk.to_frame()["value"].tolist() == pytest.approx([211252.07, 0, last], abs=1)
    assert len(risk.net_hedges()) == 3
