"""Standard errors against refits of bumped quotes and against simulation; quotes left out; what γ depends on."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from analytics import (
    InputError,
    Lognormal,
    Market,
    MarketData,
    bid_ask_region,
    calibrate,
    calibrate_history,
    gamma_dependence,
    make_model,
    price,
)
from benchmarks.bands import CASES, coverage
from tests.markets import italy, quotes

USD = {1: 50, 3: 96, 5: 130.5, 10: 144.5}


def errors_by_refitting(market, **options):
    """Each quote in turn moves by a fiftieth of its error, with its bid/ask, and the whole fit is made again."""
    fit, shifts = calibrate(market, Lognormal(), **options), []
    for name in ("liquid_quotes", "contract_quotes", "quanto_quotes"):
        strip = getattr(market, name)
        for index in np.flatnonzero(strip.quoted):
            bump = np.where(np.arange(len(strip.mid)) == index, strip.error(0.03) / 50, 0.0)
            moved = replace(strip, bid=strip.bid + bump, ask=strip.ask + bump, mid=strip.mid + bump)
            other = calibrate(market.replace(**{name: moved}), Lognormal(), **options)
            shifts.append([other.gamma - fit.gamma, other.rho - fit.rho])
    return [fit.gamma_se, fit.rho_se], 50 * np.linalg.norm(shifts, axis=0)


@pytest.mark.parametrize(
    ("tenors", "kind", "options"),
    [([1, 3, 5, 10], "EUR", {}), ([1, 2, 4, 7], "EUR", {}), ([1, 5, 10], "QUANTO", {}),
     ([5, 10], "EUR", {"method": "paper"})],
)  # fmt: skip
def test_standard_errors_are_those_of_bumping_every_quote(tenors, kind, options):
    prices = price(Market.from_quotes(quotes(USD=USD)), Lognormal(gamma=-0.3, rho=-0.2), tenors)
    own = dict(zip(tenors, prices.contract_bp if kind == "EUR" else prices.basis_bp, strict=True))
    stated, bumped = errors_by_refitting(Market.from_quotes(quotes(USD=USD, **{kind: own})), **options)
    assert stated == pytest.approx(bumped, rel=0.03)


@pytest.mark.parametrize("case", ["the liquid bid/ask the wider", "mids in both", "EUR liquid, with quanto quotes"])
@pytest.mark.slow
def test_the_bands_cover_the_truth(case):
    assert all(0.93 <= share <= 0.97 for share in coverage(CASES[case], 1000).values())


def test_quotes_outside_the_liquid_tenors_are_left_out_and_named():
    tenors = [1, 3, 5, 10]
    euro = price(Market.from_quotes(quotes(USD=USD)), Lognormal(gamma=-0.25), tenors).contract_bp
    table = quotes(USD={5: USD[5], 10: USD[10]}, EUR=dict(zip(tenors, euro, strict=True)))
    fit = calibrate(Market.from_quotes(table), Lognormal())
    assert fit.gamma == pytest.approx(-0.25, abs=0.04)
    assert fit.left_out["tenor_years"].tolist() == [1, 3]
    assert set(fit.left_out["reason"]) == {"shorter than the first USD quote, 5Y"}
    assert "quotes-left-out" in [note.code for note in fit.notes]
    assert fit.status == "left out 2 quotes outside the USD tenors"


def test_a_fit_to_nothing_but_an_extrapolation_warns():
    fit = calibrate(Market.from_quotes(quotes(USD={5: 130}, EUR={10: 100})), Lognormal())
    assert [note.level for note in fit.notes if note.code == "fit-extrapolated"] == ["warning"]


def test_one_tenor_gives_gammas_range_over_every_rho():
    market = Market.from_quotes(quotes(USD={5: 400}, EUR={5: 280}))

    def root(rho):
        return optimize.brentq(lambda g: price(market, Lognormal(gamma=g, rho=rho), [5]).contract_bp[0] - 280, -0.9, 0)

    fit = calibrate(market, Lognormal())
    assert [fit.gamma_any_rho_low, fit.gamma_any_rho_high] == pytest.approx([root(1), root(-1)], abs=1e-5)
    assert np.isnan(calibrate(italy(), Lognormal()).gamma_any_rho_low)


def test_the_region_allows_for_the_liquid_bid_ask_or_says_that_it_does_not():
    """With no volatility, 1 + γ runs from the contract bid over the liquid ask to the ask over the bid."""
    table = quotes(USD={5: 200}, EUR={5: 150})
    table = table.assign(bid_bp=table["mid_bp"] - 2, ask_bp=table["mid_bp"] + 2)
    market, model = Market.from_quotes(table, convention="continuous"), Lognormal(sigma_y=0)
    for liquid, half, code in ((False, 0, "region-at-liquid-mids"), (True, 2, "region-with-liquid-bid-ask")):
        region = bid_ask_region(market, model, liquid_bid_ask=liquid)
        ends = [region.gamma_low.min(), region.gamma_high.max()]
        assert ends == pytest.approx([148 / (200 + half) - 1, 152 / (200 - half) - 1], abs=3e-4)
        assert region.notes[0].code == code


def test_dependence_on_the_contract_recovery_is_the_credit_triangles():
    market = Market.from_quotes(quotes(USD={5: 200}, EUR={5: 150}), convention="continuous")
    found = pickle.loads(pickle.dumps(gamma_dependence(calibrate(market, Lognormal(sigma_y=0)))))
    ends = found.to_frame().set_index("input")[["gamma_at_low", "gamma_at_high"]]
    assert ends.loc["recovery_contract"].tolist() == pytest.approx([0.75 * 0.6 / 0.65 - 1, 0.75 * 0.6 / 0.55 - 1])
    assert ends.loc["recovery"].tolist() == pytest.approx([-0.25, -0.25])
    assert ends.loc["quotes"].tolist() == pytest.approx(-0.25 + 0.75 * 0.03 * 2**0.5 * np.array([-1, 1]), rel=1e-4)
    assert "EUR recovery alone" in repr(found)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method"), [("lognormal", "exact"), ("lognormal", "paper"), ("cir", "exact"), ("gamma", "exact")]
)
def test_each_end_of_a_range_is_the_calibration_from_scratch(name, method):
    table = quotes(USD=USD, EUR={1: 35, 3: 66, 5: 90, 10: 99})
    fit = calibrate(Market.from_quotes(table), make_model(name), method=method)
    rows = gamma_dependence(fit).to_frame().set_index("input")
    for key, terms, values in (
        ("sigma_y", {}, {"sigma_y": 0.75}),
        ("recovery", {"recovery": 0.55}, {}),
        ("rate", {"rate": 0.03, "rate_contract": 0.02}, {}),
        ("rate_contract", {"rate_contract": 0.03}, {}),
    ):
        alone = calibrate(Market.from_quotes(table, **terms), make_model(name, **values), method=method)
        assert rows.loc[key, "rho_at_high"] == pytest.approx(alone.rho, abs=1e-3)
        if name != "gamma":
            assert rows.loc[key, "gamma_at_high"] == pytest.approx(alone.gamma, abs=1e-4)


def test_an_end_that_cannot_be_fitted_costs_only_itself():
    market = Market.from_quotes(quotes(USD={1: 500, 5: 1350}, EUR={1: 400, 5: 1000}), recovery=0.75)
    found = gamma_dependence(calibrate(market, Lognormal()))
    assert found.to_frame().set_index("input")["gamma_at_high"].isna().to_dict()["recovery"]
    assert [note.code for note in found.notes] == ["range-not-fitted"]
    with pytest.raises(InputError, match="Neither gamma nor rho"):
        gamma_dependence(calibrate(italy(), Lognormal(), hold=("gamma", "rho")))


@pytest.mark.parametrize(
    ("name", "date", "clauses", "warns"),
    [("French Republic", "2018-04-20", None, True), ("Italy", "2018-04-20", ["CR14", ""], True),
     ("Italy", "2018-04-20", ["CR14", "CR14"], False), ("Italy", "2014-09-19", None, False),
     ("Spain", "2018-04-20", None, False)],
)  # fmt: skip
def test_unknown_clauses_are_warned_of_by_every_way_in(name, date, clauses, warns):
    table = quotes(date, USD={5: 90}, EUR={5: 64}).assign(entity=name, **({"clause": clauses} if clauses else {}))
    for notes in (
        Market.from_quotes(table).notes,
        MarketData(table).calibrate().market.notes,
        calibrate_history(table, Lognormal()).notes,
    ):
        assert [note.code for note in notes].count("clauses-unknown") == warns
