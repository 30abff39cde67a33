"""The request queue on its own, and what the client takes from Dash's inner workings."""

import re

import pytest

from tests.markets import ROOT

ASSETS = ROOT / "assets"
DRAG = {"do": "set", "dragged": True}


@pytest.fixture
def sent(browser):
    """Runs the queue on a blank page. A step is an action to add, or the name of one of its other methods."""
    with browser.new_context() as context:
        page = context.new_page()
        page.add_script_tag(path=ASSETS / "1-queue.js")
        yield lambda *steps: page.evaluate(
            """(steps) => {
                const sent = [], queue = quanto.makeQueue((action) => sent.push(action.value ?? action.do));
                steps.forEach((step) => (typeof step === "string" ? queue[step]() : queue.add(step)));
                return sent;
            }""",
            list(steps),
        )


def test_a_drag_sends_its_first_value_and_then_only_its_latest(sent):
    drag = [{**DRAG, "key": "gamma", "value": value} for value in range(1, 6)]
    assert sent(*drag) == [1]
    assert sent(*drag, "answered", "answered") == [1, 5]


def test_nothing_else_is_dropped_or_reordered(sent):
    actions = [
        {"do": "paste"},
        {**DRAG, "key": "gamma", "value": 1},
        {**DRAG, "key": "rho", "value": 2},
        {"do": "set", "key": "rho", "value": 3},
        {"do": "undo"},
        {"do": "undo"},
    ]
    assert sent(*actions, *["answered"] * 6) == ["paste", 1, 2, 3, "undo", "undo"]


def test_polls_do_not_pile_up_and_a_refusal_clears_the_way(sent):
    assert sent(*[{"do": "poll"}] * 4, *["answered"] * 4) == ["poll", "poll"]
    assert sent({"do": "paste"}, {"do": "pin"}, "abandon", {"do": "reset"}, "answered") == ["paste", "reset"]


def test_dash_still_has_the_config_element_the_update_route_and_set_props(dashboard):
    with dashboard.page.expect_request(lambda request: "/_dash-update-component" in request.url):
        dashboard.go("method")
    config = dashboard.page.evaluate("JSON.parse(document.getElementById('_dash-config').textContent)")
    assert config["requests_pathname_prefix"] == "/"
    assert dashboard.page.evaluate("typeof dash_clientside.set_props") == "function"
    leaning = [path.name for path in ASSETS.glob("*.js") if re.search(rb"_dash-|dash_clientside", path.read_bytes())]
    assert leaning == ["0-dash.js"]
