"""Every page, with every model, at the ends of every slider: an answer, in figures that Plotly accepts."""

import functools
import json
import re

import plotly.graph_objects as go
import pytest

from analytics.errors import InputError
from analytics.models import MODELS
from app.pages import PAGES
from app.runtime.screen import respond
from app.state.memo import Memo
from app.state.settings import Choice
from components.blocks import Chart, Lead, Tiles
from components.controls import Field
from components.nodes import to_json, walk
from components.theme import Look, themed
from tests.markets import ITALY
from tests.screens import Screen, error_notes

ONE_QUANTO = "".join(line for line in ITALY.open() if "EUR" not in line) + "2011-04-13,Italy,QUANTO,5Y,37,42\n"
THREE_DAYS = ITALY.read_text() + "".join(
    ITALY.read_text().replace("04-13", f"04-{day}").partition("\n")[2] for day in (14, 15)
)
BOOK = "trade_id,entity,currency,side,notional,coupon_bp,maturity\nS,Italy,EUR,sell,10000000,100,2016-06-20\n"
FX = "date,EURUSD\n2011-04-13,1.45\n2011-04-14,1.44\n2011-04-15,1.46\n"
# The only refusals that the end of a slider may bring.
BEYOND_REACH = {"tenor": "come to more than 30 years", "first-passage.u": "can never default with a probability above"}
# The whole word nan or inf. A pattern that starts with \b is several times slower to search for.
NOT_A_NUMBER = re.compile(r"(?:nan|inf)\b(?<!\w...)")


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path)


@pytest.fixture(scope="module")
def memos():
    """The sweeps share their results, as a server's users do. Several pages are alike in both modes or all models."""
    return {"results": Memo(4000), "large_results": Memo(400), "monitors": Memo(100)}


def with_a_desk(screen):
    return screen.load("days.csv", THREE_DAYS, "book.csv", BOOK, "fx.csv", FX)


def check(screen, validate=False, allowed=None):
    """`allowed` is a pattern for the one refusal that may stand in place of a result."""
    blocks = screen.finished()
    roots = [block.node(Look()) for block in blocks.values()]
    ids = [node["props"]["id"] for root in roots for node in walk(root) if "id" in node["props"]]
    assert len(ids) == len(set(ids))
    assert not NOT_A_NUMBER.search(to_json(roots).decode())
    errors = error_notes(blocks)
    assert [error for error in errors if not (allowed and re.search(allowed, error))] == [], screen.view.state
    assert errors or any(isinstance(block, Lead | Tiles) for block in blocks.values())
    if validate:
        for large in (False, True):
            to_json(respond({"state": screen.view.state.to_json(), "large": large}, screen.view.context))
        for chart in (block for block in blocks.values() if isinstance(block, Chart)):
            validate_figure(to_json(themed(chart.figure, Look(dark=True, stamp="Simulated data"))))
    return blocks


@functools.cache
def validate_figure(text):
    """Most choices leave most figures as they were."""
    go.Figure(json.loads(text))


def test_the_sweeps_fail_on_a_page_that_shows_an_error_in_place_of_its_answer(screen, monkeypatch):
    def refuse(view):
        raise InputError("No surface.")

    monkeypatch.setitem(vars(PAGES["sensitivity"]), "render", refuse)
    with pytest.raises(AssertionError, match="No surface"):
        check(screen.set("page", "sensitivity"))


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_each_choice_on_each_page_gives_valid_figures(screen, page):
    screen.do("pin").set("page", page)
    check(screen, validate=True)
    for setting in (setting for setting in PAGES[page].settings if isinstance(setting, Choice)):
        for option in setting.options:
            # The example has no column of volatilities to take them from.
            lacking = r"no (sigma_.|option_vol) column|option volatility" if option in ("column", "option") else None
            check(screen.set(setting.key, option), validate=True, allowed=lacking)
        screen.do("apply", values={setting.key: None})


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["market", "parameter"])
@pytest.mark.parametrize("model", MODELS)
def test_each_end_of_each_slider_on_each_page(tmp_path, memos, model, mode):
    screen = Screen(tmp_path, **memos)
    start = with_a_desk(screen).set("model", model).set("mode", mode).view
    sliders = [field for field in screen.panel().values() if isinstance(field, Field) and field.kind == "slider"]
    assert {"set-rho", "set-sigma_z", "set-tenor"} <= {field.id for field in sliders}
    for key, end in ((field.action["key"], end) for field in sliders for end in field.range[:2]):
        screen.view = start
        assert screen.drag(key, end).errors == {}
        for page in PAGES:
            check(screen.set("page", page), allowed=BEYOND_REACH.get(key))


@pytest.mark.slow
def test_one_quanto_quote_gives_a_curve_with_a_band_and_holds_rho(screen):
    blocks = check(screen.drag("rho", 0.7).load("one.csv", ONE_QUANTO), validate=True)
    assert "Any ρ, γ refitted" in [trace["name"] for trace in blocks["curves"].figure["data"]]
    assert "ρ is held at 0" in blocks["basis-notes"].notes[0]
    assert blocks["headline"].tiles[3].value == "39.5 bp"
    assert screen.drag("rho", -0.5).view.fit.rho == -0.5
    assert screen.blocks()["headline"].tiles[3].value == "39.5 bp"


@pytest.mark.slow
def test_one_currency_gives_curves_and_says_that_there_is_no_fit(screen):
    screen.load("usd.csv", ONE_QUANTO.rpartition("2011")[0])
    assert "no EUR or quanto quote" in check(screen)["basis-notes"].notes[0]
    assert "no EUR or quanto quote" in screen.do("calibrate").errors["frame"]
    for page in PAGES:
        check(screen.set("page", page), allowed="Type the spot|exchange rate")


@pytest.mark.parametrize("typed", [None, -0.2])
def test_quotes_with_nothing_to_fit_never_take_another_names_gamma(screen, typed):
    screen.load("italy.csv", ITALY.read_text())
    if typed:
        screen.set("gamma", typed)
    screen.load("spain.csv", ONE_QUANTO.rpartition("2011")[0].replace("Italy", "Spain"))
    assert (screen.view.name, screen.view.gamma) == ("Spain", 0.0)


def test_the_papers_calibration_goes_through_its_four_quotes(screen):
    view = screen.set("method", "paper").do("calibrate").view
    prices = view.prices((5.0, 10.0))
    assert view.market.mode == "parameter"
    assert [*prices.liquid_bp, *prices.contract_bp] == pytest.approx([130.5, 144.5, 90.5, 102.5], abs=1e-3)


def test_a_changed_assumption_changes_the_fit_but_a_dragged_slider_does_not(screen):
    before = screen.view.fit
    assert screen.drag("gamma", -0.6).view.fit.gamma == before.gamma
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
@pytest.mark.slow
def test_a_pinned_line_stays_where_the_live_one_was(screen, page, chart, live):
    def lines():
        return {trace["name"]: trace["y"] for trace in check(screen)[chart].figure["data"]}

    screen.set("page", page)
    before = lines()[live]
    screen.do("pin").set("rate", "9")
    assert lines()["Pinned"] == pytest.approx(before, abs=1e-3, nan_ok=True)
    assert lines()[live] != pytest.approx(before, abs=1e-9, nan_ok=True)
