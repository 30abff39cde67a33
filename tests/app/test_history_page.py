"""The History page without a browser. Expected values are the simulator's truth, or the Basis page's own fit."""

import io

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from analytics.history.simulation import Name, simulate
from analytics.models import MODELS
from app.cli import main
from app.pages.history.inputs import TAB, Inputs
from app.runtime.downloads import DOWNLOADS
from components.blocks import Chart
from components.theme import Look, themed
from tests.screens import Screen, error_notes

NAME = "<b>Aldoria</b>"


@pytest.fixture(scope="module")
def tables():
    quotes, fx = simulate([Name(NAME), Name("Brevania", gamma=(-0.1, -0.1))], 60, 4, tenors=(1, 5), noise=(0, 0))
    quotes = quotes.rename(columns={"tenor_years": "tenor"}).drop(columns="mid_bp")
    return quotes, fx.rename(columns={"rate": "EURUSD"})[["date", "EURUSD"]]


def loaded(directory, quotes, fx=None):
    files = [{"name": "quotes.csv", "text": quotes.to_csv(index=False)}]
    files += [] if fx is None else [{"name": "fx.csv", "text": fx.to_csv(index=False)}]
    screen = Screen(directory).set("page", "history").do("load", files=files)
    assert not screen.view.pool.waiting
    return screen


def drawn(blocks, chart, name):
    return next(trace["y"] for trace in blocks[f"history-{chart}"].figure["data"] if trace["name"] == name)


def each_tab(screen):
    """Every block of every tab, with its figures checked by Plotly."""
    blocks = {}
    for tab in TAB.options:
        blocks |= screen.set(TAB.key, tab).finished()
    for block in blocks.values():
        block.node(Look())
        if isinstance(block, Chart):
            go.Figure(themed(block.figure, Look(stamp="Simulated data")))
    assert error_notes(blocks) == []
    return blocks


@pytest.fixture
def screen(tmp_path, tables):
    return loaded(tmp_path, *tables)


def test_the_tabs_show_the_truth(screen):
    blocks = each_tab(screen)
    assert f"a fall of 25% in EUR against USD if {NAME} defaults" in blocks["answer"].text
    np.testing.assert_allclose(drawn(blocks, "gamma", "Implied γ"), drawn(blocks, "gamma", "True γ"), atol=1e-4)
    np.testing.assert_allclose(drawn(blocks, "rho", "Implied"), -0.4, atol=1e-3)
    assert "10% in EUR against USD if Brevania" in screen.set("entity", "Brevania").finished()["answer"].text


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_a_history(tmp_path, tables, model):
    quotes = tables[0][(tables[0]["date"] < "2021-02-06") & (tables[0]["entity"] == NAME)]
    blocks = each_tab(loaded(tmp_path, quotes, tables[1]).set("model", model))
    assert "25 of 25 days fitted" in blocks["answer"].detail


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kept", "with_fx", "answer"),
    [
        ("currency == 'USD'", True, "has had a correlation of −0."),
        ("currency == 'EUR'", True, "has had a correlation of −0."),
        ("currency == 'EUR'", False, "No day"),
        ("tenor == 5", False, "a fall of 29%"),
        ("date == '2021-01-04'", True, "a fall of 25%"),
    ],
)
def test_thin_files_give_what_they_can(tmp_path, tables, kept, with_fx, answer):
    quotes = tables[0].assign(date=tables[0]["date"].astype(str)).query(kept)
    assert answer in each_tab(loaded(tmp_path, quotes, tables[1] if with_fx else None))["answer"].text


def test_only_what_changes_the_fits_calibrates_again(screen):
    before = Inputs(screen.view).request()
    quick = {
        "window": "20",
        "returns": "weekly",
        "tenor": "5Y",
        "pool": "10",
        "rho_from": "historical",
        "fx_shift": "1",
    }
    for key, value in quick.items():
        screen.set(f"history.{key}", value)
    screen.set("entity", "Brevania").set("gamma", "-0.5").set("sigma_y", "80").set("entity", NAME)
    assert Inputs(screen.view).request() == before
    assert screen.errors == {}
    assert Inputs(screen.set("sigma_y", "70").view).request() != before


def test_cancelling_hides_the_results_until_it_is_run_again(screen):
    blocks = screen.do("cancel-history").blocks()
    assert blocks["answer"].text == "The calibration was cancelled."
    assert not {"history-progress", "history-gamma"} & blocks.keys()
    again = dict(blocks["history-cancelled"].controls[0].action)
    assert "history-gamma" in screen.do(again.pop("do"), **again).finished()


def test_an_empty_period_can_be_mended(screen):
    blocks = screen.set("history.more", True).set("history.start", "2022").finished()
    assert "no quotes in that period" in blocks["history-notes"].notes[0]
    assert blocks["history-more-controls"].controls[0].value == "2022-01-01"
    assert screen.set("history.start", "2021-02-01").finished()["answer"].detail.startswith(f"{NAME}, 1 February")


def test_a_failure_and_a_bad_window_leave_the_controls(screen):
    blocks = screen.set("history.sigma_y", "column").set("history.window", "20.5").finished()
    assert "no sigma_y column" in blocks["history-error"].notes[0]
    assert "whole number" in blocks["history-controls"].controls[0].error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kept", "settings"),
    [
        ("tenor > 0", {}),
        ("tenor > 0", {"history.sigma_y": "realised", "history.sigma_z": "realised"}),
        ("tenor == 5", {"rho": "-0.6"}),
        ("tenor == 5", {"history.rho_from": "historical"}),
        ("tenor > 0", {"method": "paper", "fit_tenors": "1, 5"}),
    ],
)
def test_a_day_opens_on_the_basis_page_with_the_same_fit(tmp_path, tables, kept, settings):
    screen = loaded(tmp_path, tables[0].query(kept), tables[1]).set("entity", "Brevania")
    for key, value in settings.items():
        screen.set(key, value)
    gamma = drawn(screen.finished(), "gamma", "Implied γ")[55]
    view = screen.do("open-day", x="2021-03-22").view
    assert (view.state.settings["page"], view.market.entity, str(view.market.date)) == (
        "basis",
        "Brevania",
        "2021-03-22",
    )
    assert [view.gamma, view.fit.gamma] == pytest.approx([gamma, gamma], abs=1e-4)


@pytest.mark.slow
def test_a_flagged_day_is_dropped_with_a_click_shown_as_dropped_and_restored(tmp_path, tables):
    quotes = tables[0].query("tenor == 5").copy()
    quotes.loc[(quotes["date"] == "2021-02-10") & (quotes["currency"] == "EUR"), ["bid_bp", "ask_bp"]] *= 1.5
    screen = loaded(tmp_path, quotes, tables[1])
    assert "of the 5Y spread" in screen.finished()["history-rho"].note
    assert "set-history-tenor" not in screen.controls()
    blocks = screen.operate("history-review").finished()
    assert blocks["history-flagged"].frame[["when", "state"]].to_numpy().tolist() == [["2021-02-10", "kept"]]

    screen.do("toggle-days", value="2021-02-10").operate("history-drop", value="2021-01-05..2021-01-07")
    blocks = each_tab(screen)
    assert blocks["answer"].text.endswith("4 days are dropped.")
    assert blocks["history-flagged"].frame["state"].tolist() == ["dropped"] * 2
    assert len(blocks["history-gamma"].figure["layout"]["shapes"]) == 2
    assert np.isnan(drawn(blocks, "gamma", "Implied γ")).sum() == 4
    assert not np.isnan(drawn(blocks, "names-gamma", "Brevania")).any()

    assert "drops none" in screen.operate("history-drop", value="1999-01-04").errors["history-drop"]
    assert (
        screen.do("toggle-days", value="2021-01-05 to 2021-01-07").blocks()["answer"].text.endswith("day is dropped.")
    )
    assert screen.operate("history-restore").blocks()["answer"].text.endswith("given ρ = 0.00.")


@pytest.mark.slow
def test_names_share_a_chart_and_events_are_marked_as_text(screen):
    screen.set("history.events", "2021-02-01 <i>Vote</i>; 1999-01-04 Long before").set(TAB.key, "names")
    blocks = screen.finished()
    np.testing.assert_allclose(drawn(blocks, "names-gamma", "&lt;b&gt;Aldoria&lt;/b&gt;"), -0.25, atol=1e-3)
    np.testing.assert_allclose(drawn(blocks, "names-gamma", "Brevania"), -0.1, atol=1e-3)
    labels = blocks["history-names-gamma"].figure["layout"]["annotations"]
    assert [(label["x"], label["text"]) for label in labels] == [("2021-02-01", "&lt;i&gt;Vote&lt;/i&gt;")]
    assert len(screen.operate("history-without-0").finished()["history-names-basis-bp"].figure["data"]) == 1
    assert (
        len(screen.operate("history-add-name", value="Brevania").finished()["history-names-basis-bp"].figure["data"])
        == 2
    )
    assert "a date, year first" in screen.set("history.events", "Vote").errors["history.events"]


def test_the_command_takes_a_workspaces_choices_unless_an_option_overrules_them(tmp_path, tables, capsys):
    screen = loaded(tmp_path, tables[0].query("tenor == 5"), tables[1]).set("rho", 0.3).set("sigma_y", 65)
    for key, value in {"rho_from": "historical", "window": 20, "fx_shift": "1", "start": "2021-01-11"}.items():
        screen.set(f"history.{key}", value)
    assert "σY 65% · σZ 12% assumed" in screen.finished()["answer"].detail
    page = Inputs(screen.do("drop-days", value="2021-03-01").view).history().to_frame()
    (saved := tmp_path / "w.json").write_bytes(DOWNLOADS["workspace"](screen.view)[1])

    def command(*options):
        main(["history", str(saved), "--entity", NAME, *options])
        return pd.read_csv(io.StringIO(capsys.readouterr().out))

    np.testing.assert_allclose(command()[["gamma", "rho"]], page[["gamma", "rho"]], atol=1e-9)
    assert set(command("--rho-from", "typed")["rho"].dropna()) == {0.3}


@pytest.mark.slow
def test_names_on_one_chart_say_what_they_share_and_where_they_differ(screen):
    screen.set("entity", "Brevania").set("sigma_y", 90).set("rho", -0.8).set("entity", NAME)
    detail = screen.set(TAB.key, "names").finished()["answer"].detail.split(" · ")
    assert detail[0].startswith(f"{NAME}, Brevania; 4 January 2021")
    assert {"EUR against USD", "σZ 12% assumed"} < set(detail)
    assert detail[-2:] == [f"{NAME}: σY 50% assumed", "Brevania: ρ held at −0.80, σY 90%"]


@pytest.mark.slow
def test_a_stale_or_dropped_day_is_said_to_be_so_on_the_other_pages(tmp_path, tables):
    quotes = tables[0].query("tenor == 5 and entity == 'Brevania'").copy()
    quotes.loc[(quotes["date"] > "2021-03-15") & (quotes["currency"] == "USD"), ["bid_bp", "ask_bp"]] = [199.0, 201.0]
    screen = loaded(tmp_path, quotes)

    def codes(page):
        return {note.code for note in screen.set("page", page).finished()[f"{page}-notes"].notes}

    assert "day-flagged" in codes("basis")
    codes("history")
    screen.do("drop-days", value="stale")
    assert "day-dropped" in codes("basis")
    assert "days-dropped" in codes("monitor")


@pytest.mark.slow
def test_one_day_is_drawn_on_an_axis_of_days(tmp_path):
    axis = Screen(tmp_path).set("entity", "Italy").set("page", "history").finished()["history-gamma"].figure["layout"]
    assert axis["xaxis"]["range"] == ["2011-04-12", "2011-04-14"]
