import pickle

import pytest

from analytics import Assumptions, InputError, MarketData, Scenario, run_scenario, usual_scenarios, value_book


@pytest.fixture(scope="module")
def risk(four):
    return value_book(four)


def by_trade(result, column="pnl"):
    return result.to_frame().set_index("trade_id")[column]


def test_a_default_and_a_fall_move_every_trade_in_that_currency(risk):
    found, cash = by_trade(run_scenario(risk, "Norland defaults and EUR falls 50%")), by_trade(risk, "cash")
    assert found["N2"] == pytest.approx((0.6 * 43e6 * 1.155 - 13795.83) * 0.5 - cash["N2"])
    assert found["R1"] == pytest.approx(-0.5 * cash["R1"])
    assert found[["O1", "O2", "A1", "R2"]].tolist() == [0] * 4


@pytest.mark.parametrize("name", ["Norland", "Okushima", "Albany", "Rhenbank"])
def test_a_default_alone_is_the_names_jump_to_default(risk, name):
    found = run_scenario(risk, f"{name} defaults").by_name().set_index("entity")["pnl"]
    assert found[name] == pytest.approx(risk.only(name).totals["jump_to_default"])


def test_a_banks_default_moves_the_euro_and_leaves_the_yen(risk):
    found = run_scenario(risk, "Rhenbank defaults, Rhenbank recovery 10%")
    assert found.fx_moves == pytest.approx({"EUR": 1 / 1.12 - 1, "GBP": 0, "JPY": 0})
    assert by_trade(found)["R2"] == pytest.approx(-0.9 * 12e6 - by_trade(risk, "value")["R2"])
    assert [note.code for note in found.notes] == ["implied-jump"]


@pytest.mark.parametrize("base", ["USD", "EUR"])
def test_market_moves_give_what_a_fresh_valuation_does(four, base):
    moves = "spreads +50%; Norland spreads widen 100bp; Albany recovery 25%; Okushima gamma -0.1; EUR -20%"
    before = value_book(four, base=base)
    mids = four.quotes["mid_bp"]
    quotes = four.quotes.assign(mid_bp=(mids * 1.5).mask(four.quotes["entity"] == "Norland", mids + 100))
    typed = Assumptions().set("Albany.recovery", 0.25).set("Okushima.gamma", -0.55).set("EURUSD", 1.155 * 0.8)
    after = value_book(MarketData(quotes, four.fx, four.rates, four.book), assumptions=typed, base=base)
    expected = by_trade(after, "cash") - by_trade(before, "cash")
    assert by_trade(run_scenario(before, moves)).tolist() == pytest.approx(expected.tolist(), rel=1e-4)


def test_a_seniority_can_have_its_own_recovery(desk_risk):
    found = by_trade(run_scenario(desk_risk, "Rhenbank defaults; Rhenbank (sub) recovery 0%; EUR +0%"), "credit")
    value, protection = by_trade(desk_risk, "value"), by_trade(desk_risk, "net_protection")
    assert ((found + value) / protection)[["RHE-1", "RHE-3"]].tolist() == pytest.approx([0.6, 1.0])


def test_a_move_that_no_curve_fits_leaves_its_name_incomplete(risk):
    found = run_scenario(risk, "Norland spreads +9000%; Albany spreads +1bp")
    assert found.headline.startswith("Without Norland, which is incomplete, the book gains")
    assert found.total == pytest.approx(2816.86, rel=2e-3)
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


def test_the_ready_made_ones_run_and_can_be_written_down(desk_risk):
    for each in usual_scenarios(desk_risk):
        assert Scenario(each.moves, each.name) == each
        assert run_scenario(desk_risk, each).total != 0


@pytest.mark.parametrize(
    ("text", "moves"),
    [
        ("Trinidad and Tobago defaults and usd rises by 5%.", "Trinidad and Tobago defaults; USD +5%"),
        ("Korea, Republic of spreads tighten 20 bp, recovery 0.3", "Korea, Republic of spreads −20 bp; recovery 30%"),
        ("Italy's γ falls 10%\nall spreads up 25%", "Italy γ −0.1; spreads +25%"),
    ],
)
def test_words(text, moves):
    assert Scenario(text).moves == moves


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "needs a move"),
        ("EUR 30%", "which way"),
        ("EUR -0.3", "size in %"),
        ("gamma 0.1", "which way"),
        ("spreads +5", "% or in bp"),
        ("recovery 40", "0% to 100%"),
        ("recovery -10%", "a level"),
        ("EUR -100%", "−99.9%"),
        ("EUR -5%; EUR -6%", "same thing"),
        ("Norland wobbles", "not a move"),
        ("Norlnd defaults", "nearest is Norland"),
        ("Norland and Albany default", "no trade on"),
    ],
)
def test_bad_words(risk, text, words):
    with pytest.raises(InputError, match=words):
        run_scenario(risk, text)


def test_a_move_that_stops_at_a_bound_says_for_whom(risk):
    found = run_scenario(risk, "Okushima spreads -20bp; gamma -0.6")
    assert found.notes == ("Some spreads stop at zero for Okushima.", "γ stops just short of −1 for Okushima.")
