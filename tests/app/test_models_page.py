"""The Models page on thin quotes, and the papers' presets."""

import numpy as np
import pytest

from analytics import Setup
from components.blocks import Controls
from tests.screens import Screen, error_notes

HEADER = "date,entity,currency,tenor,mid_bp\n"
USD = "2020-01-15,Acme,USD,1Y,100\n2020-01-15,Acme,USD,5Y,100\n"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path).set("page", "models")


def test_one_tenor_holds_rho_at_its_slider(screen):
    """On flat curves with no correlation, 70 against 100 bp is a 30% devaluation in every model but for convexity."""
    screen.load("acme.csv", HEADER + USD + "2020-01-15,Acme,EUR,5Y,70\n")
    frame = screen.blocks()["model-fits"].frame
    assert frame.gamma[:4].to_numpy() == pytest.approx(-0.3, abs=0.01)
    assert screen.set("rho", "-0.5").blocks()["model-fits"].frame.rho[:4].tolist() == [-0.5] * 4


def test_liquid_quotes_alone_follow_the_sliders(screen):
    screen.load("acme.csv", HEADER + USD).set("gamma", "-0.2").set("rho", "0")
    assert "no quotes to fit" in screen.blocks()["answer"].detail
    assert screen.set("gamma", "-0.4").blocks()["model-fits"].frame.basis[0] == pytest.approx(40, abs=1)


def test_a_held_gamma_follows_its_slider(screen):
    screen.blocks()
    screen.set("gamma", "-0.2")
    assert screen.blocks()["model-fits"].frame.gamma[:4].tolist() == [-0.2] * 4


def test_a_models_own_value_is_named_and_can_be_undone(screen):
    blocks = screen.set("model", "gamma").set("gamma.sigma_x", "356").blocks()
    assert "σx (Gamma)" in blocks["model-defaults"].label and "σx = 356%" in blocks["model-values"].frame["values"][4]
    assert "σx = 144.3%" in screen.operate("like-for-like").blocks()["model-values"].frame["values"][4]


@pytest.mark.slow
@pytest.mark.parametrize("tab", ["jaeckel", "yin", "ehlers", "li"])
def test_every_preset_opens_a_page_with_no_error(screen, tab):
    start = screen.set("models.tab", tab).view
    presets = screen.blocks()["paper-presets"]
    assert isinstance(presets, Controls)
    for button in presets.controls:
        screen.view = start
        blocks = screen.operate(button.id).blocks()
        assert "headline" in blocks and not error_notes(blocks) and not screen.errors


def test_a_rising_driver_loses_only_the_spreads_that_it_cannot_reach(screen):
    screen.set("model", "first-passage").set("first-passage.u", "0.1").set("page", "approximations")
    line = screen.blocks()["error-spread"].figure["data"][0]["y"]
    assert np.isfinite(line[0]) and np.isnan(line[-1])


def test_the_markets_basis_between_two_liquid_quotes_costs_no_calibration_of_its_own(screen, monkeypatch):
    """The liquid curve is flat at 100 bp."""
    monkeypatch.setattr(Setup, "calibrate", None)
    screen.load("acme.csv", HEADER + USD + "2020-01-15,Acme,EUR,3Y,70\n").set("tenor", "3")
    assert screen.blocks()["headline"].tiles[-1].value == "30.0 bp"
