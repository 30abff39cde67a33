"""The History page without a browser. Expected values are the simulator's truth, or the Basis page's own fit."""

import time

import numpy as np
import plotly.graph_objects as go
import pytest

from analytics.history.simulation import Name, simulate
from analytics.models import MODELS
from app.pages.history_inputs import TAB, Inputs
from components.blocks import Chart
from components.theme import Look, themed
from tests.screens import Screen

NAME = "<b>Aldoria</b>"


@pytest.fixture(scope="module")
def tables():
    quotes, fx = simulate([Name(NAME), Name("Brevania", gamma=(-0.1, -0.1))], 60, 4, tenors=(1, 5), noise=(0, 0))
    quotes = quotes.rename(columns={"tenor_years": "tenor"}).drop(columns="mid_bp")
    return quotes, fx.rename(columns={"rate": "EURUSD"})[["date", "EURUSD"]]


def loaded(directory, quotes, fx=None):
    files = [{"name": "quotes.csv", "text": quotes.to_csv(index=False)}]
    files += [] if fx is None else [{"name": "fx.csv", "text": fx.to_csv(index=False)}]
    screen = Screen(directory).set("page", "history").do("load", slot="history", files=files)
    assert not screen.view.state.drafts
    return screen


def finished(screen):
    deadline = time.monotonic() + 60
    while "history-progress" in (blocks := screen.blocks()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return blocks


def drawn(blocks, chart, name):
    return next(trace["y"] for trace in blocks[f"history-{chart}"].figure["data"] if trace["name"] == name)


def each_tab(screen):
    """Every block of every tab, with its figures checked by Plotly."""
    blocks = {}
    for tab in TAB.options:
        blocks |= finished(screen.set(TAB.key, tab))
    for block in blocks.values():
        block.node(Look())
        if isinstance(block, Chart):
            go.Figure(themed(block.figure, Look(stamp="Simulated data")))
    assert not {"page-error", "history-error"} & blocks.keys()
    return blocks


@pytest.fixture
def screen(tmp_path, tables):
    return loaded(tmp_path, *tables)


def test_the_tabs_show_the_truth(screen):
    blocks = each_tab(screen)
    assert f"a fall of 25% in EUR against USD if {NAME} defaults" in blocks["answer"].text
    np.testing.assert_allclose(drawn(blocks, "gamma", "Implied γ"), drawn(blocks, "gamma", "True γ"), atol=1e-4)
    np.testing.assert_allclose(drawn(blocks, "rho", "Implied"), -0.4, atol=1e-3)
    np.testing.assert_allclose(blocks["history-screen"].frame["gamma"], [-0.25, -0.1], atol=1e-4)
    assert "10% in EUR against USD if Brevania" in finished(screen.do("open-entity", value="Brevania"))["answer"].text


@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_a_history(tmp_path, tables, model):
    quotes = tables[0][(tables[0]["date"] < "2021-02-06") & (tables[0]["entity"] == NAME)]
    blocks = each_tab(loaded(tmp_path, quotes, tables[1]).set("model", model))
    assert "25 of 25 days fitted" in blocks["answer"].detail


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
    assert Inputs(screen.set("gamma", "-0.5").set("rho", "0.3").view).request() == before
    assert screen.errors == {}
    assert Inputs(screen.set("sigma_y", "70").view).request() != before


def test_cancelling_hides_the_results_until_it_is_run_again(screen):
    blocks = screen.do("cancel-history", everyone=False).blocks()
    assert blocks["answer"].text == "The calibration was cancelled."
    assert not {"history-progress", "history-gamma"} & blocks.keys()
    again = dict(blocks["history-cancelled"].controls[0].action)
    assert "history-gamma" in finished(screen.do(again.pop("do"), **again))


def test_an_empty_period_can_be_mended(screen):
    blocks = finished(screen.set("history.more", True).set("history.start", "2022"))
    assert "no quotes in that period" in blocks["history-notes"].notes[0].text
    assert blocks["history-more-controls"].controls[0].value == "2022-01-01"
    assert finished(screen.set("history.start", "2021-02-01"))["answer"].detail.startswith("1 February 2021 to")


def test_a_failure_and_a_bad_window_leave_the_controls(screen):
    blocks = finished(screen.set("history.sigma_y", "column").set("history.window", "20.5"))
    assert "no sigma_y column" in blocks["history-error"].notes[0].text
    assert "whole number" in blocks["history-controls"].controls[1].error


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
    screen = loaded(tmp_path, tables[0].query(kept), tables[1]).set("history.entity", "Brevania")
    for key, value in settings.items():
        screen.set(key, value)
    gamma = drawn(finished(screen), "gamma", "Implied γ")[55]
    view = screen.do("open-day", x="2021-03-22").view
    assert (view.state.settings["page"], view.market.entity, str(view.market.date)) == (
        "basis",
        "Brevania",
        "2021-03-22",
    )
    assert [view.gamma, view.fit.gamma] == pytest.approx([gamma, gamma], abs=1e-4)
