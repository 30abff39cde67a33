"""Saved views. Expected values are those typed."""

import pytest

from app.runtime.catalogue import SETTINGS
from app.state.sharing import to_link, to_workspace
from components.glossary import explain
from tests.markets import ITALY
from tests.screens import Screen

SPAIN = ITALY.read_text().replace("Italy", "Spain")


@pytest.fixture
def screen(tmp_path):
    screen = Screen(tmp_path).load("italy.csv", ITALY.read_text()).set("gamma", "-0.5").do("save-view", value="One")
    return screen.do("pin").load("spain.csv", SPAIN).set("page", "sensitivity").do("save-view", value="Two")


def test_a_view_comes_back_on_the_live_data_and_the_users_settings_after_it(screen):
    own = screen.set("sigma_y", "80").set("page", "models").without_messages()
    view = screen.do("step-view", by=1).view
    assert (screen.page.name, view.name, view.gamma, view.pinned) == ("basis", "Italy", -0.5, None)
    assert view.data.names == ("Italy", "Spain")
    view = screen.do("step-view", by=1).do("step-view", by=1).view
    assert (screen.page.name, view.name, view.pinned.data.names) == ("sensitivity", "Spain", ("Italy",))
    assert screen.operate("leave-view").without_messages() == own


def test_views_are_reordered_changed_and_removed(screen):
    assert screen.do("move-view", name="Two", by=-1).view.state.talk.names == ["Two", "One"]
    screen.do("show-view", name="One").set("gamma", "-0.1").operate("update-view").operate("leave-view")
    assert screen.do("show-view", name="One").view.gamma == -0.1
    assert (screen.do("remove-view", name="One").view.state.talk.names, screen.view.name) == (["Two"], "Spain")


def test_a_view_says_when_its_name_is_gone(screen):
    screen.do("remove-source", source=1).do("show-view", name="Two")
    assert "saved on Spain" in screen.frame()["view-gone"].notes[0]


def test_links_and_workspaces_hold_the_talk(screen, tmp_path):
    state = screen.do("show-view", name="Two").without_messages()
    saved = to_workspace(state, SETTINGS, screen.view.context.services.store).decode()
    assert Screen(tmp_path / "a").do("open-link", fragment=to_link(state)).view.state == state
    assert Screen(tmp_path / "b").do("open-workspace", files=[{"name": "w.json", "text": saved}]).view.state == state


@pytest.mark.parametrize(
    ("label", "terms"),
    [
        ("Hedge leaves γ01 of", ["γ01"]),
        ("ISDA basis (bp)", ["ISDA basis"]),
        ("Name", []),
        ("ρ and γ", ["ρ", "γ, the jump"]),
    ],
)
def test_a_label_explains_its_own_terms(label, terms):
    assert [line.partition(":")[0] for line in explain(label).splitlines()] == terms
