"""The Models page on thin quotes, and the papers' presets."""

import pytest

from components.blocks import Controls, Notes
from tests.screens import Screen

HEADER = "date,entity,currency,tenor,mid_bp\n"
USD = "2020-01-15,Acme,USD,1Y,100\n2020-01-15,Acme,USD,5Y,100\n"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path).set("page", "models")


def click(screen, block, name):
    button = next(each for each in screen.blocks()[block].controls if each.id == f"preset-{name}")
    return screen.do("apply", values=dict(button.action["values"]))


def test_one_tenor_holds_rho_at_its_slider(screen):
    """On flat curves with no correlation, 70 against 100 bp is a 30% devaluation in every model but for convexity."""
    screen.load("quotes", "acme.csv", HEADER + USD + "2020-01-15,Acme,EUR,5Y,70\n")
    frame = screen.blocks()["model-fits"].frame
    assert frame.gamma[:4].to_numpy() == pytest.approx(-0.3, abs=0.01)
    assert screen.set("rho", "-0.5").blocks()["model-fits"].frame.rho[:4].tolist() == [-0.5] * 4


def test_liquid_quotes_alone_follow_the_sliders(screen):
    screen.load("quotes", "acme.csv", HEADER + USD).set("gamma", "-0.2").set("rho", "0")
    assert "no quotes to fit" in screen.blocks()["answer"].detail
    assert screen.set("gamma", "-0.4").blocks()["model-fits"].frame.basis[0] == pytest.approx(40, abs=1)


def test_a_held_gamma_follows_its_slider(screen):
    screen.blocks()
    screen.set("hold_gamma", True).set("gamma", "-0.2")
    assert screen.blocks()["model-fits"].frame.gamma[:4].tolist() == [-0.2] * 4


def test_values_left_by_a_preset_are_named_and_can_be_undone(screen):
    click(screen.set("models.tab", "jaeckel"), "paper-presets", "jaeckel-6-gamma")
    blocks = screen.set("page", "models").set("models.tab", "comparison").blocks()
    assert "σx (Gamma)" in blocks["model-defaults"].label and "σx = 356%" in blocks["model-values"].frame["values"][4]
    assert "σx = 144.3%" in click(screen, "model-defaults", "like-for-like").blocks()["model-values"].frame["values"][4]


@pytest.mark.parametrize("tab", ["jaeckel", "yin", "ehlers", "li"])
def test_every_preset_opens_a_page_with_no_error(screen, tab):
    start = screen.set("models.tab", tab).view
    presets = screen.blocks()["paper-presets"]
    assert isinstance(presets, Controls)
    for button in presets.controls:
        screen.view = start
        blocks = click(screen, "paper-presets", button.id.removeprefix("preset-")).blocks()
        errors = [n.text for b in blocks.values() if isinstance(b, Notes) for n in b.notes if n.level == "error"]
        assert "headline" in blocks and not errors and not screen.errors


def test_a_rising_driver_loses_only_the_chart_that_it_cannot_reach(screen):
    screen.set("model", "first-passage").set("first-passage.u", "0.1").set("page", "approximations")
    assert {"error-tenor", "error-spread-error"} <= screen.blocks().keys()
