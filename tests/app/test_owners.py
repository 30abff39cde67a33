"""Every value stays with its owner, and nothing that was loaded is lost.

Fitted values are those of a fresh screen that holds nothing else, or the acceptance values for Jäckel's Italy run.
"""

import io

import pandas as pd
import pytest

from analytics import Assumptions, InputError, Lognormal, Market, MarketData, calibrate, read_quotes
from analytics.history.simulation import Name, simulate
from app.cli import main
from app.runtime.downloads import DOWNLOADS
from tests.markets import ITALY
from tests.screens import Screen

SPAIN = "Spain 13 Apr 2011\n     USD      EUR\n1Y  120/124  100/104\n5Y  229/232  157/161\n10Y  242/247  150/155\n"
JAPAN = "date,entity,tenor,USD,JPY\n2011-04-13,Japan,1Y,30,20\n2011-04-13,Japan,5Y,80,50\n"
BOOK = "trade_id,entity,currency,side,notional,coupon_bp,maturity\nS,Italy,EUR,sell,10000000,100,2016-06-20\n"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path)


@pytest.fixture
def command(tmp_path, capsys):
    """Runs a command with each text as a file. It gives the exit status, the table and what was said."""

    def run(*arguments):
        for number, text in enumerate(arguments):
            (tmp_path / f"{number}.csv").write_text(text)
        status = main([str(tmp_path / f"{n}.csv") if "\n" in text else text for n, text in enumerate(arguments)])
        out, err = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if status == 0 else None, err

    return run


def with_column(name, value):
    header, *rows = ITALY.read_text().splitlines()
    return "\n".join([f"{header},{name}", *(f"{row},{value}" for row in rows)]) + "\n"


def history_of(name):
    quotes, _ = simulate([Name(name)], 30, 1, tenors=(5,), noise=(0, 0))
    return quotes.rename(columns={"tenor_years": "tenor"})[["date", "entity", "currency", "tenor", "mid_bp"]].to_csv(
        index=False
    )


@pytest.mark.slow
def test_one_names_fitted_rho_is_not_held_for_anothers_history(screen):
    before = screen.load("h.csv", history_of("Italy")).set("page", "history").finished()["answer"]
    assert screen.set("page", "basis").paste(SPAIN).view.rho < -0.5
    assert screen.set("page", "history").set("entity", "Italy").finished()["answer"] == before


def test_a_files_rho_is_held_by_the_page_the_command_and_the_library(screen, command, tmp_path):
    text = with_column("rho", -0.8)
    (path := tmp_path / "run.csv").write_text(text)
    gammas = [
        screen.load("run.csv", text).view.fit.gamma,
        command("calibrate", text, "--format", "csv")[1]["gamma"].item(),
        MarketData.read(path).calibrate().gamma,
        calibrate(Market.from_quotes(read_quotes(path)), Lognormal()).gamma,
    ]
    assert gammas == pytest.approx([gammas[0]] * 4, abs=1e-6)
    assert gammas[0] == pytest.approx(-0.191, abs=4e-3)
    assert screen.panel()["set-rho"].tag == "from file"


def test_a_files_exchange_rate_is_used_by_the_page_and_the_command(screen, command):
    text = with_column("EURUSD", 1.2)
    assert screen.load("run.csv", text).view.spot.value == 1.2
    in_file = command("risk", BOOK, text, "--format", "csv")[1]["value"]
    typed = command("risk", BOOK, ITALY.read_text(), "--set", "EURUSD=1.2", "--format", "csv")[1]["value"]
    assert in_file.tolist() == typed.tolist()


def test_which_of_gbp_and_eur_is_liquid_is_asked_everywhere(screen, command, tmp_path):
    text = ITALY.read_text().replace("USD", "GBP")
    assert screen.load("run.csv", text).blocks()["answer"].text == "Which is Italy's liquid currency?"
    status, _, said = command("calibrate", text)
    assert (status, "--liquid" in said) == (2, True)
    with pytest.raises(InputError, match="option 'liquid'") as raised:
        MarketData.read(tmp_path / "1.csv").calibrate()
    assert "--" not in str(raised.value)
    answered = MarketData.read(tmp_path / "1.csv").calibrate(assumptions=Assumptions().for_name("Italy", liquid="GBP"))
    assert screen.operate("liquid-GBP").view.fit.gamma == answered.gamma == pytest.approx(-0.324, abs=4e-3)


def test_an_edit_changes_that_quote_alone(screen):
    text = (
        "date,entity,currency,tenor,mid_bp,quote_type,coupon_bp,EURUSD\n"
        "2011-04-13,Acme,USD,1Y,300,conventional,100,1.3\n2011-04-13,Acme,USD,5Y,300,upfront,500,1.3\n"
        "2011-04-13,Acme,EUR,1Y,250,par,,1.3\n2011-04-13,Acme,EUR,5Y,480,conventional,500,1.3\n"
    )
    start = screen.load("q.csv", text).do("drawer", part="quotes").view
    grid = screen.frame()["quote-grid"].frame
    assert screen.do("edit-quotes", rows=grid.to_numpy().tolist()).view.state == start.state
    grid.loc[0, "EUR mid"] = "240"
    edited = screen.do("edit-quotes", rows=grid.to_numpy().tolist()).view
    assert edited.market.liquid_quotes.mid.tolist() == start.market.liquid_quotes.mid.tolist()
    kept = edited.data.quotes.set_index(["currency", "tenor_years"]).sort_index()
    assert kept["mid_bp"].tolist() == [240, 480, 300, 300]
    assert kept["quote_type"].tolist() == ["par", "conventional", "conventional", "upfront"]
    assert kept["coupon_bp"].tolist()[1:] == [500, 100, 500]
    assert edited.spot.value == 1.3


def test_a_rate_stays_with_its_currency_and_a_spot_with_its_pair(screen):
    screen.load("italy.csv", ITALY.read_text()).do("set-liquid", value="EUR")
    screen.set("rate", "2").set("rate_contract", "4").set("spot", "1.45")
    inputs = screen.load("japan.csv", JAPAN).set("spot", "83").view.inputs
    rates = [inputs.find("rate", currency) for currency in ("USD", "JPY")]
    assert [(rate.value, rate.origin) for rate in rates] == [(0.04, "typed"), (0.02, "assumed")]
    assert screen.view.spot.value == pytest.approx(1 / 83)
    assert screen.set("entity", "Italy").view.spot.value == pytest.approx(1 / 1.45)


def test_a_typed_gamma_is_there_on_coming_back_to_its_name(screen):
    screen.load("italy.csv", ITALY.read_text()).set("gamma", "-0.4")
    assert screen.paste(SPAIN).panel()["set-gamma"].tag == "fitted"
    field = screen.set("entity", "Italy").panel()["set-gamma"]
    assert (field.value, field.tag) == (-0.4, "held")


@pytest.mark.slow
@pytest.mark.parametrize(("page", "preset"), [("approximations", "figure-7"), ("sensitivity", "figure-3")])
@pytest.mark.parametrize("leave", ["paste", "button", "quotes"])
def test_a_preset_leaves_nothing_behind(screen, tmp_path, page, preset, leave):
    plain = Screen(tmp_path / "plain").set("scope", "all").set("sigma_y", "70")
    screen.set("scope", "all").set("sigma_y", "70").set("page", page).operate(f"preset-{preset}")
    assert "Your own settings are set aside" in screen.frame()["preset-banner"].label
    if leave == "paste":
        plain.paste(SPAIN), screen.paste(SPAIN)
    else:
        screen.operate("leave-preset") if leave == "button" else screen.set("mode", "market")
    assert "preset-banner" not in screen.frame()
    assert screen.view.inputs == plain.view.inputs
    assert screen.set("page", "basis").blocks()["headline"] == plain.blocks()["headline"]


@pytest.mark.slow
def test_a_second_paste_the_examples_and_a_click_on_a_day_keep_what_was_pasted(screen):
    screen.paste(SPAIN).paste(JAPAN).load("h.csv", history_of("Atlantis"))
    assert screen.view.data.names == ("Atlantis", "Japan", "Spain")
    screen.do("add-examples").set("page", "history").finished()
    assert screen.do("open-day", x="2021-01-08").view.state.settings["page"] == "basis"
    assert {"Atlantis", "Italy", "Japan", "Spain"} <= set(screen.view.data.names)


def test_a_later_quote_for_the_same_point_wins_and_says_so(screen):
    view = screen.paste(SPAIN).paste("Spain 13 Apr 2011\n     USD      EUR\n5Y  239/242  167/171\n").view
    assert "replace" in view.state.message
    assert (view.market.liquid_quotes.mid * 1e4).tolist() == pytest.approx([122, 240.5, 244.5])


def test_the_side_panel_has_only_what_acts_on_the_page(screen):
    assert "set-spot" not in screen.panel()
    assert "set-spot" in screen.set("page", "trade").set("trade.tab", "switch").panel()
    assert screen.set("page", "method").panel() == {}


def test_two_nameless_runs_are_two_names_but_a_second_currency_joins_its_first(screen):
    screen.paste("     USD\n1Y  80/86\n5Y  170/176").paste("     EUR\n1Y  58/66\n5Y  122/130")
    assert screen.view.data.names == ("Unnamed",)
    screen.paste("     USD      EUR\n3Y  100/104  90/94\n7Y  160/166  145/151")
    assert (screen.view.name, screen.view.market.tenors.tolist()) == ("Unnamed 2", [3, 7])
    assert "name-it" in screen.controls()


def test_calibrate_on_one_name_keeps_what_is_typed_for_all(screen):
    screen.paste(JAPAN).paste(SPAIN).set("scope", "all").set("rho", "-0.2").set("scope", "name").set("gamma", "-0.5")
    assert "stays held: ρ" in screen.do("calibrate").view.state.message
    assert ("gamma" in screen.view.fitted, screen.set("entity", "Japan").view.rho) == (True, -0.2)


def test_what_was_typed_on_the_example_goes_with_it_but_not_what_was_typed_on_a_file(screen):
    screen.set("gamma", "-0.6").load("italy.csv", ITALY.read_text())
    assert ("went with them" in screen.view.state.message, "gamma" in screen.view.fitted) == (True, True)
    screen.set("gamma", "-0.4").do("remove-source", source=0).load("mended.csv", ITALY.read_text())
    assert screen.view.gamma == -0.4


def test_a_paste_of_talk_adds_nothing(screen):
    assert screen.paste("hello, are you there?").view.state.sources == ()


def test_edits_go_with_the_last_file_of_their_name(screen):
    grid = screen.paste(JAPAN).paste(SPAIN).do("drawer", part="quotes").frame()["quote-grid"].frame
    grid.loc[0, "EUR bid"] = "99"
    screen.do("edit-quotes", rows=grid.to_numpy().tolist()).do("remove-source", source=1)
    assert screen.view.data.names == ("Japan",)


def test_a_page_with_fits_of_its_own_has_no_other_gamma_beside_it(screen):
    field = screen.set("page", "history").panel()["set-gamma"]
    assert (field.value, field.tag) == ("", "not held")


def test_a_pin_of_another_name_says_whose_it_is(screen):
    assert screen.paste(SPAIN).do("pin").frame()["source-notes"].notes == []
    assert "Spain on 13 April 2011, EUR against USD" in screen.paste(JAPAN).frame()["source-notes"].notes[0]


def test_a_command_goes_on_past_what_the_page_left_out_and_says_what_set_leaves(screen, tmp_path, capsys):
    screen.paste(SPAIN).set("recovery", "35").paste("call me at 5")
    (saved := tmp_path / "w.json").write_bytes(DOWNLOADS["workspace"](screen.view)[1])
    assert main(["calibrate", str(saved), "--set", "recovery=0.1"]) == 0
    said = capsys.readouterr().err
    assert "Left out of w.json: Paste 2" in said and "own recovery stands for Spain" in said
