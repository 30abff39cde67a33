"""The Risk page's logic, with no browser. Values are QuantLib 1.44's, on a daily lattice."""

from pathlib import Path

import plotly.graph_objects as go
import pytest

from analytics import Lognormal, read_book, read_quotes
from analytics.models import MODELS
from analytics.risk import batches, book_risk, value_ranges
from app.pages.risk import review
from app.pages.risk.inputs import Desk
from app.pages.risk.settings import TAB
from app.runtime.catalogue import SETTINGS
from app.runtime.downloads import DOWNLOADS
from app.state.sharing import to_link, to_workspace
from components.blocks import Chart
from components.text import amount
from components.theme import Look, themed
from tests.screens import Screen, error_notes

QUOTES = Path("assets/examples/italy-2011-04-13.csv").read_text()
HEADER = "trade_id,entity,currency,side,notional,coupon_bp,maturity\n"
SOLD = "S,Italy,EUR,sell,10000000,100,2016-06-20\n"
DESK = {kind: Path(f"tests/data/desk/{kind}.csv").read_text() for kind in ("book", "quotes", "rates", "fx")}


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path).set("page", "risk")


def with_desk(screen, *kinds):
    for kind in kinds or DESK:
        screen.paste(DESK[kind])
    return screen


def with_book(screen, rows, names=("Italy",)):
    header, _, quotes = QUOTES.partition("\n")
    quotes = header + "\n" + "".join(quotes.replace("Italy", name) for name in names)
    return screen.load("q.csv", quotes, "b.csv", HEADER + rows).set("entity", "Italy").set("spot", "1.45")


def tab(screen, name):
    return screen.set("risk.tab", name).finished()


def values(screen):
    return tab(screen, "trades")["trades"].frame["value"].tolist()[:-1]


def tiles(screen):
    return {tile.label: tile for tile in screen.blocks()["headline"].tiles}


def test_it_opens_on_the_example_and_says_so(screen):
    answer = screen.blocks()["answer"]
    assert answer.text.startswith("The example book")
    assert "EURUSD 1.45" in answer.detail
    assert "assumed: σY 50%, σZ 12%, recovery 40%, flat rates 2%" in answer.detail


def test_four_currencies_and_two_days(screen):
    blocks = with_desk(screen).blocks()
    assert blocks["answer"].text == "The book is worth USD −10.3m. In its worst default, Okushima, it loses USD 6.12m."
    assert tiles(screen)["Profit and loss"].number == pytest.approx(91_196.8, abs=5)
    assert "led by FX" in blocks["waterfall"].note
    assert tiles(screen.set("risk.base", "JPY"))["Value, JPY"].number == pytest.approx(-10_310_916 * 158, rel=1e-5)
    assert "needs two days" in tab(screen.set("date", "2026-12-17"), "pnl")["pnl-notes"].notes[0]


@pytest.mark.slow
def test_a_name_without_its_rate_is_in_no_headline_until_the_rate_is_typed(screen):
    with_desk(screen, "book", "quotes", "rates").operate("spot-EURUSD", value="1.155")
    blocks = screen.operate("spot-GBPUSD", value="1.34").blocks()
    assert blocks["answer"].text.startswith("Without Okushima, which is incomplete, the book is worth USD −10.2m.")
    assert "Okushima" not in blocks["defaults"].figure["data"][0]["y"]
    assert (tiles(screen)["CS01"].number, tiles(screen)["CS01"].detail.split(", ")[-1]) == (
        pytest.approx(-20745.8 + 18143.9 + 2816.9 + 7233.1 - 2624.2, rel=1e-3),
        "without Okushima",
    )
    assert "upside down" in screen.operate("spot-USDJPY", value="0.0063").controls()["spot-USDJPY"].error
    assert "Okushima, it loses USD 6.12m" in screen.operate("spot-USDJPY", value="158").blocks()["answer"].text


@pytest.mark.slow
@pytest.mark.parametrize("first", ["add-examples", "risk-example", None])
def test_a_users_book_never_takes_an_examples_spot_or_trades(screen, first):
    screen = screen.do(first) if first else screen
    screen.paste(HEADER + SOLD).do("add-examples")
    assert len(screen.view.data.book) == 1
    assert screen.controls()["spot-EURUSD"].value == ""


def test_a_liquid_currency_that_is_left_open_is_asked_for(screen):
    screen.load("q.csv", QUOTES.replace("USD", "GBP"), "b.csv", HEADER + SOLD).operate("liquid-0-EUR")
    assert screen.blocks()["answer"].text.startswith("The book is worth EUR")


@pytest.mark.slow
def test_the_sliders_move_their_own_name_and_no_other(screen):
    with_book(screen, SOLD + SOLD.replace("Italy", "Spain"), ["Italy", "Spain"])
    before = values(screen)
    after = values(screen.drag("gamma", -0.32).drag("rho", -0.1))
    assert after == pytest.approx([78519.1, before[1]], abs=60)
    answer = screen.drag("gamma", -0.6).blocks()["answer"]
    assert answer.text.startswith("What-if: The book") and "off their fit for Italy" in answer.detail
    assert values(screen.do("risk-show", value="Spain")) == pytest.approx(after[1:])
    assert screen.view.name == "Spain"


@pytest.mark.parametrize(("move", "word"), [(Screen.drag, "tried"), (Screen.set, "held")])
def test_a_gamma_that_is_moved_by_hand_has_one_name_in_the_side_panel_the_tables_and_the_report(screen, move, word):
    panel, blocks = move(screen, "gamma", -0.6).panel(), tab(screen, "inputs")
    origins = blocks["assumptions"].frame.set_index("name")["origin"]
    assert [panel["set-gamma"].tag, panel["set-rho"].tag] == [word, "fitted"]
    assert origins[["FX jump at default γ", "FX–credit correlation ρ"]].tolist() == [word, "fitted"]
    assert blocks["fits"].frame[["gamma_origin", "rho_origin"]].to_numpy().tolist() == [[word, "fitted"]]
    notes = review.first_page(Desk(screen.view))[-1].notes
    assert [note for note in notes if note.code in ("typed", "held", "tried")] == [f"{word.title()}: γ -0.6."]


@pytest.mark.slow
def test_a_spot_or_another_name_on_show_marks_nothing_again_and_a_drag_only_its_own_name(screen, monkeypatch):
    with_desk(screen).set("entity", "Norland").blocks()
    marked, usual = [], batches._mark_group
    monkeypatch.setattr(batches, "_mark_group", lambda *terms: marked.append(list(terms[2])) or usual(*terms))
    screen.set("spot", "1.2").blocks()
    screen.set("entity", "Albany").blocks()
    assert marked == []
    screen.drag("gamma", -0.5).blocks()
    assert marked == [["Albany"], ["Albany"]]
    assert Desk(screen.view).risk.only("Albany").fits[["currency", "gamma"]].to_numpy().tolist() == [["GBP", -0.5]]


@pytest.mark.slow
def test_the_headline_figures_show_their_change_from_the_pinned_scenario(screen):
    """Norland's γ01 is about 44,400 for each 0.01."""
    before = tiles(with_desk(screen).set("entity", "Norland").do("pin"))["Value, USD"]
    after = tiles(screen.set("gamma", "-0.29"))["Value, USD"]
    assert (before.detail, after.detail) == (
        "0 from pinned",
        f"{amount(after.number - before.number, True)} from pinned",
    )
    assert after.number - before.number == pytest.approx(44_400, rel=0.01)


@pytest.mark.slow
def test_a_pin_keeps_the_books_day_when_the_name_on_show_has_only_older_quotes(screen):
    with_desk(screen).paste(QUOTES.replace("2011-04-13", "2026-12-18")).do("apply", values={"date": None})
    assert screen.view.name == "Italy"
    assert {tile.detail.rpartition(", ")[2] for tile in tiles(screen.do("pin")).values()} == {"0 from pinned"}


@pytest.mark.slow
def test_a_scenario_is_built_named_and_kept(screen, tmp_path):
    with_desk(screen).set("risk.tab", "scenarios").set("risk.draft_name", "Exit").set("risk.draft_whose", "Norland")
    screen.operate("add-move").set("risk.draft_kind", "fx").operate("add-move")
    assert "must be a number" in screen.errors["risk.draft_size"]
    screen.set("risk.draft_size", "-50").operate("add-move").do("reset")
    workspace = to_workspace(screen.view.state, SETTINGS, screen.view.context.services.store).decode()
    opened = Screen(tmp_path / "other").do("open-workspace", files=[{"name": "w.json", "text": workspace}])
    blocks = opened.do("risk-choose-scenario", customdata="Exit").blocks()
    assert blocks["scenario-grid"].frame.to_numpy().tolist() == [["Exit", "Norland defaults; EUR −50%"]]
    by_name = blocks["scenario-by-name"].frame.set_index("entity")["pnl"]
    assert by_name["Rhenbank"] == pytest.approx(-0.5 * (70222.39 - 962.5), abs=5)


def test_a_scenario_that_cannot_be_read_or_run_loses_nothing(screen):
    screen.set("risk.tab", "scenarios").do("risk-edit-scenarios", at="grid", rows=[["A", "Spain defaults"], ["", ""]])
    screen.do("risk-edit-scenarios", at="grid", rows=[["A", "Spain defaults"], ["B", "EUR wobbles"]])
    assert screen.errors["grid"].startswith("Row 2: 'EUR wobbles' is not a move")
    assert screen.blocks()["scenario-notes"].notes == ["'A' is not run. The book has no trade on 'Spain'."]


@pytest.mark.slow
def test_a_limit_marks_its_names_and_keeps_its_worth_in_another_base(screen):
    with_desk(screen).set("risk.tab", "limits").operate("set-risk-limit_cs01", value="4k")
    for base in ("USD", "JPY"):
        names = tab(screen.set("risk.base", base), "overview")["names"].frame.set_index("entity")["flag"].dropna()
        assert names[names != ""].to_dict() == {"Rhenbank": "Over the limit: CS01"}
    screen.set("risk.tab", "limits").operate("set-risk-limit_cs01", value="lots")
    assert "not a positive amount" in screen.errors["risk.limit_cs01"]


@pytest.mark.slow
def test_the_simulated_desk_shows_every_tab_and_travels_in_a_link(screen, tmp_path):
    screen.operate("show-desk").set("date", "2026-03-11")
    for name in TAB.options:
        blocks = tab(screen, name)
        assert error_notes(blocks) == []
        for chart in (block for block in blocks.values() if isinstance(block, Chart)):
            go.Figure(themed(chart.figure, Look()))
    total = tab(screen, "pnl")["running"].figure["data"][0]["y"][-1]
    assert 1e3 * total == pytest.approx(tiles(screen.set("risk.from", "2026-03-09"))["Profit and loss"].number)
    assert Desk(Screen(tmp_path / "other").do("open-link", fragment=to_link(screen.view.state)).view).is_the_example


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_valid_charts_with_every_model_and_a_pin(screen, model):
    blocks = tab(screen.do("pin").set("model", model), "maps")
    charts = [block for block in blocks.values() if isinstance(block, Chart)]
    assert len(charts) == 5
    assert "Pinned" in [trace.name for chart in charts for trace in go.Figure(themed(chart.figure, Look())).data]


def test_a_spot_typed_for_one_pair_is_not_used_for_another(screen):
    rows = "L,Italy,RUB,buy,300m,100,2016-06-20\nS,Italy,USD,sell,10m,100,2016-06-20\n"
    screen.set("spot", "1.2").load("q.csv", QUOTES.replace("EUR", "RUB"), "b.csv", HEADER + rows)
    assert "headline" not in screen.blocks()
    assert screen.controls()["spot-USDRUB"].value == ""
    figure = screen.set("spot", "40").blocks()["protection"].figure
    spot = next(trace for trace in figure["data"] if trace["name"] == "Spot")
    assert (spot["x"][0], spot["y"][0]) == pytest.approx((40, -2.5))  # Jäckel's example, in millions


def test_trades_left_out_are_listed_and_the_totals_say_so(screen):
    blocks = tab(with_book(screen, SOLD + SOLD.replace("S,", "Old,").replace("2016", "2010")), "trades")
    assert blocks["left-out"].frame["reason"].tolist() == ["It matured on 2010-06-20."]
    assert "leave out 1 of 2 trades" in blocks["trades"].note
    blocks = with_book(screen.do("remove-source", source=0), SOLD.replace("Italy", "Spain")).blocks()
    assert blocks["answer"].text == "No trade could be valued."
    assert "headline" not in blocks


def test_a_bad_edit_names_its_row_and_changes_nothing(screen):
    before, good = values(screen), [*SOLD.strip().split(","), ""]
    screen.do("edit-book", at="book-grid", rows=[good, [""] * 8, [*good[:3], "hold", *good[4:]]])
    assert screen.errors["book-grid"].startswith("Row 3, side:")
    screen.do("edit-book", at="book-grid", rows=[good, ["N", "Italy", "", "", "1m", "100", "", ""]])
    assert screen.errors["book-grid"] == "Row 2 still needs: currency, side, maturity."
    assert values(screen) == before


def test_a_large_book_shows_its_largest_trades_and_the_total_of_all(screen):
    rows = "".join(f"T{number},Italy,USD,buy,{number}000,100,2016-06-20\n" for number in range(1, 1001))
    frame = tab(with_book(screen, rows), "trades")["trades"].frame
    assert frame["trade_id"].iloc[[0, -2]].tolist() == ["T1000", "T501"]
    assert frame["value"].iloc[-1] == pytest.approx(211252.071 / 14.5e6 * 500_500e3)
    assert len(values(screen.set("risk.find", "t999"))) == 1
    assert len(review.details(Desk(screen.view))["Trades"][0].frame) == 1001


def test_every_csv_from_the_server_is_marked_as_utf8_for_excel(screen):
    with_book(screen, SOLD.replace("S,", "Société,"))
    assert "Société" in DOWNLOADS["risk.csv"](screen.view)[1].decode("utf-8-sig")
    for name in ("risk.csv", *(name for name in DOWNLOADS if "template" in name)):
        assert DOWNLOADS[name](screen.view)[1][:4] in [b"\xef\xbb\xbf" + bytes([letter]) for letter in range(33, 127)]


@pytest.mark.slow
def test_the_ranges_of_many_names_are_a_job_that_agrees_with_the_library(screen):
    names = ["France", "Italy", "Portugal", "Spain"]
    assert "ranges-start" in tab(with_book(screen, "".join(SOLD.replace("Italy", n) for n in names), names), "maps")
    one = read_book("assets/examples/example-book.csv")[1:2], read_quotes("assets/examples/italy-2011-04-13.csv")
    low, high = 4 * value_ranges(book_risk(*one, Lognormal(), 1.45)).loc[0, ["low", "high"]]
    assert f"allow {amount(low)} to {amount(high)}" in screen.set("risk.ranges", True).finished()["value-range"].note
