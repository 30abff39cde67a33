"""The Monitor and the redenomination blocks, as pages and as commands.

With σY = 0, a flat curve and a continuous premium, γ is the relative basis, which is read off the quotes.
"""

import io

import numpy as np
import pandas as pd
import pytest

from app.cli import main
from tests.screens import Screen

QUOTES = """date,entity,currency,tenor,bid_bp,ask_bp
2012-01-05,Italy,USD,5Y,498,502
2012-01-05,Italy,EUR,5Y,398,402
2012-01-04,Italy,USD,5Y,478,482
2012-01-04,Italy,EUR,5Y,390,394
2012-01-05,Germany,USD,5Y,99,101
2012-01-05,Germany,EUR,5Y,59,61
2012-01-05,Germany,GBP,5Y,89,91
2012-01-05,Portugal,USD,5Y,990,1010
"""
BOOK = "trade_id,entity,currency,side,notional,coupon_bp,maturity\nP1,Portugal,EUR,buy,10000000,100,2017-03-20\n"
CLAUSES = """date,entity,currency,clause,tenor,bid_bp,ask_bp
2018-04-20,Italy,USD,CR,5Y,99,101
2018-04-20,Italy,USD,CR14,5Y,159,161
2018-04-20,Italy,EUR,CR,5Y,84,86
2018-04-20,Italy,EUR,CR14,5Y,114,116
"""
PLAIN = ["--set", "sigma_y=0", "--convention", "continuous"]


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (("quotes", QUOTES), ("book", BOOK), ("clauses", CLAUSES)):
        (tmp_path / f"{name}.csv").write_text(text)

    def run(*arguments, status=0):
        assert main([*arguments, *PLAIN]) == status
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if out else None), err

    return run


def plain_screen(tmp_path, text):
    screen = Screen(tmp_path).load("quotes.csv", text).set("convention", "continuous")
    return screen.set("scope", "all").set("sigma_y", "0").set("scope", "name")


def test_the_command_lists_each_pair_against_a_benchmark_and_keeps_the_past_before_a_date(command):
    frame, told = command("monitor", "quotes.csv", "--benchmark", "germany", "--date", "2012-01-05")
    np.testing.assert_allclose(frame["gamma"], [-0.4, -0.1, -0.2, np.nan], atol=1e-5)
    assert frame.loc[2, ["excess_basis_bp", "basis_day_change_bp"]].tolist() == [60, 12]
    assert "deepest fall at default for Germany EUR: EUR by 40%" in told
    assert "has no quotes" in command("monitor", "quotes.csv", "--benchmark", "Spain", status=2)[1]


def test_the_book_is_valued_as_at_the_borrowed_gamma_and_says_so(command):
    borrow, book = (
        ("--set", "Portugal.borrow=Italy; Germany"),
        ("risk", "book.csv", "quotes.csv", "--set", "EURUSD=1.3"),
    )
    borrowed, told = command(*book, *borrow)
    typed = command(*book, "--set", "Portugal.gamma=-0.3")[0]
    assert borrowed["value"].item() == pytest.approx(typed["value"].item(), rel=1e-5)
    assert "It borrows γ = −0.300" in told
    assert command(*book, *borrow, "--show", "fits")[0]["gamma_origin"].tolist() == ["borrowed"]
    curve = command("monitor", "quotes.csv", *borrow, "--show", "borrowed")[0]
    assert curve["contract_bp"].item() == pytest.approx(700, rel=1e-5)


def test_the_redenomination_command(command):
    row = command("redenomination", "clauses.csv")[0].iloc[0]
    found = row[["isda_basis_liquid_bp", "probability_liquid", "gamma_default", "gamma_redenomination"]]
    np.testing.assert_allclose(found.to_numpy(float), [60, 1 - np.exp(-0.05), -0.15, -0.5], atol=1e-5)
    assert "No name is quoted under both" in command("redenomination", "quotes.csv", status=2)[1]


@pytest.mark.slow
def test_a_click_opens_the_rows_own_pair_and_day(tmp_path):
    screen = plain_screen(tmp_path, QUOTES).set("page", "monitor")
    table = screen.finished()["monitor-names"]
    assert table.frame["label"].tolist() == ["Germany EUR", "Germany GBP", "Italy", "Portugal"]
    assert table.frame["excess_basis_bp"][2] == 60
    assert table.frame["spark"][2] == "88 100"
    view = screen.do("open-entity", value="Germany GBP").view
    assert (screen.page.name, view.name, view.gamma) == ("basis", "Germany", pytest.approx(-0.1, abs=1e-5))
    view = screen.set("page", "monitor").set("monitor.date", "2012-01-04").do("open-entity", customdata="Italy").view
    assert str(view.day) == "2012-01-04"


@pytest.mark.slow
def test_what_is_borrowed_on_the_page_follows_its_lenders_onto_basis(tmp_path):
    screen = plain_screen(tmp_path, QUOTES).set("page", "monitor")
    screen.operate("borrow-from", value="Italy").operate("borrow-from", value="Germany")
    assert screen.finished()["borrowed-table"].frame.set_index("tenor")["contract_bp"]["5Y"] == pytest.approx(700)
    screen.operate("lender-1").do("open-entity", value="Portugal")
    assert (screen.view.gamma, screen.panel()["set-gamma"].tag) == (pytest.approx(-0.2), "borrowed")
    assert "borrow" in screen.blocks()["answer"].text
    screen.paste("date,entity,currency,tenor,spread_bp\n2012-01-05,Italy,EUR,5Y,450").set("entity", "Portugal")
    assert screen.view.gamma == pytest.approx(-0.1)


@pytest.mark.slow
def test_basis_and_history_tell_the_two_events_apart(tmp_path):
    later = CLAUSES.partition("\n")[2].replace("04-20", "04-23").replace("159,161", "179,181")
    screen = plain_screen(tmp_path, CLAUSES + later).set("date", "2018-04-20")
    blocks = screen.blocks()
    assert "if Italy defaults or redenominates" in blocks["answer"].text
    assert blocks["redenomination-answer"].detail.startswith("EUR falls 50% at redenomination and falls 15% at default")
    assert blocks["redenomination-answer"].text.endswith("a chance of redenomination of about 4.9%.")
    assert [tile.value for tile in blocks["redenomination-tiles"].tiles] == [
        "60.0 bp",
        "15.0 bp",
        "4.9%",
        "−0.150",
        "−0.500",
    ]
    traces = screen.set("page", "history").finished()["redenomination-jumps"].figure["data"]
    jumps = next(trace["y"] for trace in traces if trace["name"] == "At redenomination")
    np.testing.assert_allclose(jumps, [30 / 60 - 1, 30 / 80 - 1], atol=1e-5)


def test_another_names_gap_is_not_called_redenomination(tmp_path):
    blocks = plain_screen(tmp_path, CLAUSES.replace("Italy", "Spain")).blocks()
    said = [blocks["redenomination-answer"].text, *(tile.label for tile in blocks["redenomination-tiles"].tiles)]
    assert not any("redenomination" in text for text in said)
    assert "not-redenomination" in [note.code for note in blocks["redenomination-notes"].notes]
