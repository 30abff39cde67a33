"""Presenting, pictures and the terms of art. At one year the basis is about −γ times Italy's USD spread of 50 bp."""

from xml.etree import ElementTree

import pytest


def charts(dashboard):
    return dashboard.page.eval_on_selector_all(".chart > [id]", "(all) => all.map((chart) => chart.id)")


def press(dashboard, key):
    dashboard.page.keyboard.press(key)
    return dashboard.settle()


def save_view(dashboard, name):
    dashboard.drawer("views").page.fill("#view-name", name)
    return press(dashboard, "Enter").close_drawer()


def test_gamma_is_dragged_on_one_chart_at_full_size(visit):
    dashboard = visit(width=1280, height=720).open()
    page, size = dashboard.page, "document.querySelector('#basis .js-plotly-plot')._fullLayout.font.size"
    usual, every = page.evaluate(size), charts(dashboard)
    dashboard.click("#present")
    assert page.evaluate(size) > 1.3 * usual
    assert page.locator("#panel").bounding_box()["height"] < 80
    assert charts(press(press(dashboard, "ArrowRight"), "ArrowRight")) == ["basis"]
    box = page.locator("#basis").bounding_box()
    assert box["width"] > 1150 and box["height"] > 380 and box["y"] + box["height"] < 650

    track = page.locator("#set-gamma-slider").bounding_box()
    page.mouse.move(track["x"] + 0.45 * track["width"], track["y"] + track["height"] / 2)
    page.mouse.down()
    page.mouse.move(track["x"] + 0.2 * track["width"], track["y"], steps=5)
    gamma = float(dashboard.settle().value("gamma"))
    assert gamma < -0.6
    assert dashboard.traces("basis")["Model"]["y"][0] == pytest.approx(-gamma * 50, abs=0.2)
    page.mouse.up()
    assert charts(press(dashboard, "ArrowLeft")) == ["curves"]
    assert charts(press(dashboard, "Escape")) == every


def test_saved_views_are_a_talk_that_travels_in_the_workspace(dashboard, visit):
    save_view(dashboard.type("gamma", "-0.6").type("rho", "0"), "<b>Deep</b>")
    save_view(dashboard.click("#calibrate").go("sensitivity"), "Surface")
    speaker = visit().open().upload("#open-workspace", dashboard.download("#save-workspace")).click("#present")
    assert (press(speaker, "PageDown").text("#view-on-show"), speaker.value("gamma")) == ("1/2 <b>Deep</b>", "-0.600")
    assert speaker.traces("basis")["Model"]["y"][0] == pytest.approx(30, abs=0.2)
    assert "surface" in charts(press(speaker, "PageDown"))


def test_a_picture_names_its_subject_and_takes_a_title_and_a_source(dashboard):
    dashboard.click("#curves-edit").page.fill("#picture-title", "A <b>third</b> cheaper")
    dashboard.page.fill("#picture-source", "Our desk")
    svg = dashboard.download("#picture-svg")[1].decode()
    for text in ("Our desk", "Italy, EUR against USD", "13 April 2011", "σY 50% assumed", "7 of 7"):
        assert text in svg
    assert "Jäckel" not in svg
    assert "A <b>third</b> cheaper" in "".join(ElementTree.fromstring(svg).itertext())
    dashboard.click("#picture-close").page.reload()
    assert "Our desk" in dashboard.settle().download("#curves-svg")[1].decode()
    svg = dashboard.go("history").download("#history-gamma-svg")[1].decode()
    assert all(text in svg for text in ("Aldoria", "Simulated data", "2021", "window", "σY"))


def test_a_term_explains_itself_on_hover_and_on_focus(dashboard):
    dashboard.page.hover("#headline dt")
    assert "moves at default" in dashboard.page.wait_for_selector("#help").inner_text()
    dashboard.page.focus("#headline dt")
    dashboard.page.keyboard.press("Tab")
    dashboard.page.wait_for_selector("#help:has-text('correlation')")
