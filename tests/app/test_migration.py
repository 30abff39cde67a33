"""Links of format 1. Expected values are those stored in each link."""

import pytest

from tests.app.test_state import link_of
from tests.markets import ITALY
from tests.screens import Screen

HISTORY = "date,entity,tenor,USD,EUR\n2023-04-05,Italy,5Y,110,90\n2023-04-06,Italy,5Y,112,91\n"


@pytest.fixture
def opened(tmp_path):
    def open_link(settings, **slots):
        data = {slot: {"files": [{"name": f"{slot}.csv", "text": text}]} for slot, text in slots.items()}
        screen = Screen(tmp_path).do("open-link", fragment=link_of({"version": 1, "settings": settings, "data": data}))
        assert screen.errors == {}
        return screen

    return open_link


def test_a_slider_at_its_fit_is_the_fit_again_and_one_that_was_moved_or_held_stays(opened):
    assert opened({"gamma": -0.32397, "rho": -0.00234}).view.state.typed.typed == ()
    assert opened({"gamma": -0.5, "rho": -0.00234}).view.tried == {"gamma": -0.5}
    assert opened({"rho": -0.5, "hold_rho": True}).view.fit.rho == -0.5


@pytest.mark.parametrize(
    ("settings", "page"),
    [({"page": "risk", "risk.tab": "contracts"}, "trade"), ({"page": "history", "history.tab": "screen"}, "monitor")],
)
def test_a_tab_that_has_moved_opens_where_it_is_now(opened, settings, page):
    assert opened(settings).page.name == page


def test_the_example_does_not_become_a_day_of_the_users_history(opened):
    view = opened({"gamma": -0.32397}, history=HISTORY).view
    assert (view.name, str(view.day), len(view.data.days("Italy"))) == ("Italy example", "2011-04-13", 2)


def test_rates_stay_with_the_currencies_that_they_were_typed_for(opened):
    inputs = opened({"rate": 0.05, "rate_contract": 0.01}).do("set-liquid", value="EUR").view.inputs
    assert [inputs.find("rate", currency).value for currency in ("USD", "EUR")] == [0.05, 0.01]


def test_a_papers_set_up_opens_as_a_preset(opened):
    paper = {"mode": "parameter", "convention": "quarterly", "rate": 0.0, "sigma_y": 0.2, "sigma_z": 0.1}
    screen = opened({**paper, "gamma": -0.2, "rho": 0.3, "page": "sensitivity"})
    assert (screen.view.gamma, screen.view.rho, screen.view.market.mode) == (-0.2, 0.3, "parameter")
    view = screen.load("run.csv", ITALY.read_text()).view
    assert (view.state.typed.typed, view.assumptions.convention) == ((), "isda")


def test_a_column_that_is_now_held_is_announced(opened):
    text = "".join(f"{line},{'rho' if 'date' in line else -0.8}\n" for line in ITALY.read_text().splitlines())
    assert "own ρ is now held" in opened({}, quotes=text).view.state.message
