"""The Risk page's logic, with no browser. Values are QuantLib 1.44's, on a daily lattice."""

import time
from pathlib import Path

import plotly.graph_objects as go
import pytest

from analytics import Lognormal, read_book, read_quotes
from analytics.models import MODELS
from analytics.risk import book_risk, value_ranges
from app.pages.risk import report_blocks
from components.blocks import Chart
from components.text import amount
from components.theme import Look, themed
from tests.screens import Screen

QUOTES = Path("assets/examples/italy-2011-04-13.csv").read_text()
HEADER = "trade_id,entity,currency,side,notional,coupon_bp,maturity\n"
SOLD = "S,Italy,EUR,sell,10000000,100,2016-06-20\n"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path).set("page", "risk")


def with_names(text, names):
    header, _, rows = text.partition("\n")
    return header + "\n" + "".join(rows.replace("Italy", name) for name in names)


def values(screen):
    return screen.blocks()["trades"].frame["value"].tolist()[:-1]


def test_it_opens_on_the_example_and_says_so(screen):
    answer = screen.blocks()["answer"]
    assert answer.text.startswith("The example book")
    assert "EURUSD 1.45 (assumed)" in answer.detail
    assert screen.blocks()["entities"].frame["gamma_se"].item() == pytest.approx(0.049, abs=1e-3)


def test_the_sliders_move_their_own_entity_and_no_other(screen):
    screen.load("quotes", "q.csv", with_names(QUOTES, ["Italy", "Spain"]))
    screen.load("book", "b.csv", with_names(HEADER + SOLD, ["Italy", "Spain"]))
    before = values(screen)
    after = values(screen.set("gamma", "-0.32").set("rho", "-0.1"))
    assert after[0] == pytest.approx(78519.1, abs=60)
    assert after[1] == before[1]
    assert "for Italy, which misses" in screen.set("gamma", "-0.6").blocks()["answer"].detail
    assert "every other entity is calibrated to its own quotes" in screen.blocks()["answer"].detail
    assert values(screen.set("risk.entity", "Spain")) == after[1:]


@pytest.mark.parametrize("model", MODELS)
def test_both_tabs_give_valid_charts_with_every_model_and_a_pin(screen, model):
    screen.do("pin").set("model", model)
    for tab, count in (("book", 5), ("contracts", 2)):
        charts = [block for block in screen.set("risk.tab", tab).blocks().values() if isinstance(block, Chart)]
        assert len(charts) == count
        names = [trace.name for chart in charts for trace in go.Figure(themed(chart.figure, Look())).data]
        assert "Pinned" in names


def test_a_spot_typed_for_one_pair_is_not_used_for_another(screen):
    screen.do("set-spot", value="1.2").load("quotes", "q.csv", QUOTES.replace("EUR", "RUB"))
    assert "Type the spot" in screen.blocks()["risk-error"].notes[0].text
    rows = "L,Italy,RUB,buy,300m,100,2016-06-20\nS,Italy,USD,sell,10m,100,2016-06-20\n"
    figure = screen.load("book", "b.csv", HEADER + rows).do("set-spot", value="0.025").blocks()["protection"].figure
    spot = next(trace for trace in figure["data"] if trace["name"] == "Spot")
    assert (spot["x"][0], spot["y"][0]) == pytest.approx((40, -2.5))  # Jäckel's example, in millions


def test_trades_left_out_are_listed_and_the_totals_say_so(screen):
    blocks = screen.load("book", "b.csv", HEADER + SOLD + SOLD.replace("S,", "Old,").replace("2016", "2010")).blocks()
    assert blocks["left-out"].frame["reason"].tolist() == ["It matured on 2010-06-20."]
    assert "leave out 1 of 2 trades" in blocks["trades"].note
    blocks = screen.load("book", "b.csv", HEADER + SOLD.replace("Italy", "Spain")).blocks()
    assert "no trade that can be valued" in blocks["answer"].text
    assert "headline" not in blocks


def test_a_bad_edit_names_its_row_and_changes_nothing(screen):
    before, good = values(screen), SOLD.strip().split(",")
    screen.do("edit-book", at="book-grid", rows=[good, [""] * 7, [*good[:3], "hold", *good[4:]]])
    assert screen.errors["book-grid"].startswith("Row 3, side:")
    screen.do("edit-book", at="book-grid", rows=[good, ["N", "Italy", "", "", "1m", "100", ""]])
    assert screen.errors["book-grid"] == "Row 2 still needs: currency, side, maturity."
    assert values(screen) == before


def test_a_large_book_shows_its_largest_trades_and_the_total_of_all(screen):
    rows = "".join(f"T{number},Italy,USD,buy,{number}000,100,2016-06-20\n" for number in range(1, 1001))
    frame = screen.load("book", "b.csv", HEADER + rows).blocks()["trades"].frame
    assert frame["trade_id"].iloc[[0, -2]].tolist() == ["T1000", "T501"]
    assert frame["value"].iloc[-1] == pytest.approx(211252.071 / 14.5e6 * 500_500e3)
    assert len(values(screen.set("risk.find", "t999"))) == 1
    assert len({block.id: block for block in report_blocks(screen.view)}["trades-risk"].frame) == 1001


def test_the_ranges_of_many_entities_are_a_job_that_agrees_with_the_library(screen):
    names = ["France", "Italy", "Portugal", "Spain"]
    screen.load("quotes", "q.csv", with_names(QUOTES, names)).load("book", "b.csv", with_names(HEADER + SOLD, names))
    assert "ranges-start" in screen.blocks()
    screen.set("risk.ranges", True)
    while "ranges-progress" in (blocks := screen.blocks()):
        time.sleep(0.1)
    one = read_book("assets/examples/example-book.csv")[1:2], read_quotes("assets/examples/italy-2011-04-13.csv")
    low, high = 4 * value_ranges(book_risk(*one, Lognormal(), 1.45)).loc[0, ["low", "high"]]
    assert f"allow {amount(low)} to {amount(high)}" in blocks["value-range"].note
