"""Every page, with every model, at the ends of every slider: numbers that Plotly accepts, or a clear message."""

import json
import re
import time

import plotly.graph_objects as go
import pytest

from analytics.models import MODELS
from app.pages import PAGES
from app.side_panel import parameter_fields
from app.state.settings import Choice
from components.blocks import Chart, Lead, Notes, Progress, Tiles
from components.nodes import to_json, walk
from components.theme import Look, themed
from tests.markets import ITALY
from tests.screens import Screen

ONE_QUANTO = "".join(line for line in ITALY.open() if "EUR" not in line) + "2011-04-13,Italy,QUANTO,5Y,37,42\n"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path)


def check(screen, validate=False):
    blocks = screen.blocks()
    while any(isinstance(block, Progress) for block in blocks.values()):
        time.sleep(0.02)
        blocks = screen.blocks()
    nodes = [node for block in blocks.values() for node in walk(block.node(Look()))]
    ids = [node["props"]["id"] for node in nodes if "id" in node["props"]]
    assert len(ids) == len(set(ids))
    words = to_json([node["props"] for node in nodes if node["type"] != "Graph"]).decode()
    assert not re.search(r"\b(nan|inf)\b", words)
    has_answer = any(isinstance(block, Lead | Tiles) for block in blocks.values())
    assert has_answer or any(isinstance(block, Notes) and block.notes for block in blocks.values())
    if validate:
        for chart in (block for block in blocks.values() if isinstance(block, Chart)):
            go.Figure(json.loads(to_json(themed(chart.figure, Look(dark=True, stamp="Simulated data")))))
    return blocks


@pytest.mark.parametrize("page", PAGES)
def test_each_choice_on_each_page_gives_valid_figures(screen, page):
    screen.do("pin").set("page", page)
    check(screen, validate=True)
    for setting in (setting for setting in PAGES[page].settings if isinstance(setting, Choice)):
        for option in setting.options:
            check(screen.set(setting.key, option), validate=True)
        screen.do("apply", values={setting.key: None})


@pytest.mark.parametrize("mode", ["market", "parameter"])
@pytest.mark.parametrize("model", MODELS)
def test_each_end_of_each_slider_on_each_page(screen, model, mode):
    days = "".join(ITALY.read_text().replace("04-13", f"04-{day}").partition("\n")[2] for day in (14, 15))
    screen.load("history", "days.csv", ITALY.read_text() + days).set("model", model).set("mode", mode)
    start = screen.view
    ends = [(field.action["key"], end) for field in parameter_fields(start) for end in field.range[:2]]
    for key, end in [*ends, ("tenor", 0.25), ("tenor", 30)]:
        screen.view = start
        assert screen.set(key, end).errors == {}
        for page in PAGES:
            check(screen.set("page", page))


def test_one_quanto_quote_gives_a_curve_with_a_band_and_holds_rho(screen):
    blocks = check(screen.set("rho", 0.7).load("quotes", "one.csv", ONE_QUANTO), validate=True)
    assert "Any ρ, γ refitted" in [trace["name"] for trace in blocks["curves"].figure["data"]]
    assert "ρ is held at 0" in blocks["basis-notes"].notes[0].text
    assert blocks["headline"].tiles[3].value == "39.5 bp"
    assert screen.set("rho", -0.5).do("calibrate").view.rho == -0.5
    assert screen.blocks()["headline"].tiles[3].value == "39.5 bp"


def test_one_currency_gives_curves_and_says_that_there_is_no_fit(screen):
    screen.load("quotes", "usd.csv", ONE_QUANTO.rpartition("2011")[0])
    assert "no EUR or quanto quote" in check(screen)["basis-notes"].notes[0].text
    assert "no EUR or quanto quote" in screen.do("calibrate").errors["frame"]
    for page in PAGES:
        check(screen.set("page", page))


@pytest.mark.parametrize(("typed", "expected"), [(None, 0.0), (-0.2, -0.2)])
def test_quotes_with_nothing_to_fit_keep_a_typed_gamma_but_not_the_last_names(screen, typed, expected):
    other = ONE_QUANTO.rpartition("2011")[0].replace("Italy", "Spain")
    both = ITALY.read_text() + other.partition("\n")[2]
    for change in (lambda: screen.set("entity", "Spain"), lambda: screen.load("quotes", "spain.csv", other)):
        screen.load("quotes", "both.csv", both)
        if typed:
            screen.set("gamma", typed)
        assert change().view.gamma == expected


def test_the_papers_calibration_goes_through_its_four_quotes(screen):
    view = screen.set("method", "paper").do("calibrate").view
    prices = view.prices((5.0, 10.0))
    assert view.market.mode == "parameter"
    assert [*prices.liquid_bp, *prices.contract_bp] == pytest.approx([130.5, 144.5, 90.5, 102.5], abs=1e-3)


def test_a_changed_assumption_changes_the_fit_but_a_dragged_slider_does_not(screen):
    before = screen.view.fit
    assert screen.set("gamma", -0.6).view.fit.gamma == before.gamma
    # ρ acts only through ρσZ.
    assert screen.set("sigma_z", "6").view.fit.rho_se == pytest.approx(2 * before.rho_se, rel=1e-4)


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("sigma_y", "400", "σY must be from 0% to 300%, not 400"),
        ("rho", "1,000", "'1,000' is not a number"),
        ("rho", "nan", "ρ must be from −1 to 1"),
        ("tenor", "40Y", "outside 3M to 30Y"),
        ("tenors", "1, x", "'x' is not a tenor"),
        ("sensitivity.x_range", "1 to 0", "must rise"),
    ],
)
def test_bad_typing_is_named_beside_its_box(screen, key, typed, message):
    assert message in screen.set(key, typed).errors[key]
    assert key not in screen.set(key, "").errors


@pytest.mark.parametrize(
    ("page", "chart", "live"),
    [
        ("history", "history-gamma", "Implied γ"),
        ("models", "model-basis", "Lognormal"),
        ("sensitivity", "slice-x", "Model"),
    ],
)
def test_a_pinned_line_stays_where_the_live_one_was(screen, page, chart, live):
    def lines():
        return {trace["name"]: trace["y"] for trace in check(screen)[chart].figure["data"]}

    screen.set("page", page)
    before = lines()[live]
    screen.do("pin").set("rate", "9")
    assert lines()["Pinned"] == pytest.approx(before, abs=1e-3, nan_ok=True)
    assert lines()[live] != pytest.approx(before, abs=1e-9, nan_ok=True)
