"""The dashboard in Chromium. Spreads are the reference values of QuantLib's ISDA engine on a daily lattice."""

import pytest

from analytics import Lognormal, price
from tests.markets import DATA, ITALY, italy


def drawn_at(dashboard, chart, name, x):
    trace = dashboard.traces(chart)[name]
    return trace["y"][trace["x"].index(x)]


def click_chart(dashboard, chart, x, y):
    dashboard.page.locator(f"#{chart}").scroll_into_view_if_needed()
    left, top = dashboard.page.evaluate(
        """([id, x, y]) => {
            const plot = document.querySelector(`#${id} .js-plotly-plot`), box = plot.getBoundingClientRect();
            const { xaxis, yaxis } = plot._fullLayout;
            return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
        }""",
        [chart, x, y],
    )
    dashboard.page.mouse.move(left, top, steps=3)
    dashboard.page.wait_for_timeout(150)
    dashboard.page.mouse.click(left, top)
    dashboard.settle()


def test_it_opens_on_italy_calibrated_with_the_answer_above_the_fold(dashboard):
    assert "The market prices a 32% (± 5) fall in EUR against USD if Italy defaults." in dashboard.text("#answer")
    for figure in ("−0.324 ± 0.054", "0.00 ± 0.33", "7 of 7 inside", "40.0 bp", "quoted 87.0 / 94.0", "21.0 bp"):
        assert figure in dashboard.text("#headline")
    assert "Jäckel" in dashboard.text("#choice-line")
    box = dashboard.page.locator("#curves-card").bounding_box()
    assert box["y"] + box["height"] <= 900


def test_typed_values_give_the_reference_spreads_and_calibrate_returns(dashboard):
    dashboard.type("gamma", "-30%").type("rho", "-0,4")
    assert drawn_at(dashboard, "curves", "EUR model", 1) == pytest.approx(34.5136254, abs=0.03)
    assert "34.51" in dashboard.text("#prices")
    assert dashboard.text("#set-gamma-origin").startswith("held")
    assert dashboard.click("#calibrate").value("gamma") == "-0.324"


def test_a_value_beyond_the_slider_is_taken_and_a_bad_one_is_kept_with_its_message(dashboard):
    dashboard.type("gamma", "2").type("rho", "0")
    beyond = drawn_at(dashboard, "curves", "EUR model", 1)
    assert beyond == pytest.approx(150, abs=0.5)
    dashboard.type("gamma", "-1.2")
    assert "γ must be above −1" in dashboard.text("#set-gamma-error")
    assert (dashboard.value("gamma"), drawn_at(dashboard, "curves", "EUR model", 1)) == ("-1.2", beyond)
    assert dashboard.click("#reset").value("gamma") == "-0.324"
    assert not dashboard.page.query_selector("#set-gamma-error")


def test_charts_repaint_during_a_fast_drag_and_end_on_its_last_value(dashboard):
    page = dashboard.page
    page.evaluate(
        """async () => {
            const plot = document.querySelector('#curves .js-plotly-plot');
            const slider = document.getElementById('set-gamma-slider');
            const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set;
            window.drawn = new Set();
            window.pulledBack = 0;
            plot.on('plotly_afterplot', () => drawn.add(plot.data.find((t) => t.name === 'EUR model').y[0]));
            // A new value on every frame, until enough have been drawn or the track runs out.
            for (let step = 1; step <= 1200 && drawn.size < 6; step++) {
                window.last = (-0.9 + step / 1000).toFixed(3);
                setValue.call(slider, last);
                slider.dispatchEvent(new Event('input', { bubbles: true }));
                await new Promise(requestAnimationFrame);
                pulledBack += Number(slider.value) !== Number(last);
            }
            window.whileMoving = drawn.size;
        }"""
    )
    assert page.evaluate("[whileMoving >= 6, pulledBack]") == [True, 0]
    dashboard.settle()
    last = float(page.evaluate("last"))
    assert float(dashboard.value("gamma")) == last
    expected = price(italy(), Lognormal(gamma=last, rho=-0.00234), 5).contract_bp[0]
    assert drawn_at(dashboard, "curves", "EUR model", 5) == pytest.approx(expected, abs=0.01)


def test_the_mouse_and_the_keyboard_move_a_slider_and_the_zoom_stays(dashboard):
    page, plot = dashboard.page, "document.querySelector('#curves .js-plotly-plot')"
    area = page.locator("#curves .nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 60, area["y"] + 60)
    page.mouse.down()
    page.mouse.move(area["x"] + 250, area["y"] + 220, steps=4)
    page.mouse.up()
    zoomed = page.evaluate(f"{plot}._fullLayout.xaxis.range")
    assert zoomed[1] < 8

    track = page.locator("#set-gamma-slider").bounding_box()
    page.mouse.move(track["x"] + track["width"] / 2, track["y"] + track["height"] / 2)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=10)
    page.mouse.up()
    assert dashboard.settle().value("gamma") == "0.500"
    page.keyboard.press("ArrowLeft")
    assert dashboard.settle().value("gamma") == "0.499"
    assert page.evaluate(f"{plot}._fullLayout.xaxis.range") == zoomed


def test_a_good_file_takes_the_examples_place_and_a_bad_one_leaves_it(dashboard):
    dashboard.load(("run.csv", ITALY.read_bytes().replace(b"Italy", b"Atlantis")))
    assert "32% (± 5) fall in EUR against USD if Atlantis defaults" in dashboard.text("#answer")
    dashboard.load(DATA / "negative-hazard.csv")
    assert "The 5Y USD quote (190 bp, row 5) is too low after 3Y at 410 bp" in dashboard.text("main")
    assert "32% (± 5) fall" in dashboard.choose("entity", "Atlantis").text("#answer")


def test_the_grid_takes_edits_and_pasted_blocks_and_keeps_a_bad_entry(dashboard):
    page = dashboard.drawer("quotes").page
    cell = page.get_by_label("EUR bid, row 5")
    cell.fill("9x")
    cell.press("Enter")
    assert "Row 5 (5Y): the EUR bid, '9x', is not a number" in dashboard.settle().text("#quote-grid-error")
    assert cell.input_value() == "9x"
    assert "40.0 bp" in dashboard.text("#headline")

    page.evaluate("navigator.clipboard.writeText('80\\t86\\n90\\t96\\n')")
    cell.press("ControlOrMeta+V")
    assert "47.5 bp" in dashboard.settle().text("#headline")
    assert drawn_at(dashboard, "curves", "EUR quotes", 7) == pytest.approx(93)
    assert not page.query_selector("#quote-grid-error")


def test_clicks_on_the_plane_and_on_the_surface_move_the_sliders(dashboard):
    click_chart(dashboard, "plane", 0.6, -0.5)
    assert (float(dashboard.value("rho")), float(dashboard.value("gamma"))) == pytest.approx((0.6, -0.5), abs=0.025)
    click_chart(dashboard.go("sensitivity"), "surface", -0.5, -0.1)
    assert (float(dashboard.value("rho")), float(dashboard.value("gamma"))) == pytest.approx((-0.5, -0.1), abs=0.025)


def test_the_papers_presets_show_the_spectral_solvers_numbers(visit):
    dashboard = visit().open("sensitivity")
    assert "Market quote, 90.5 bp" in dashboard.traces("surface")
    grid = dashboard.click("#preset-figure-3").traces("surface")["EUR spread (bp)"]
    assert (grid["y"][0], grid["z"][-1][0], grid["z"][-1][-1]) == pytest.approx((-0.99, 95.5354, 105.4065), abs=0.01)
    assert dashboard.choose("sensitivity.style", "surface").traces("surface")["Sliders"]["type"] == "scatter3d"
    dashboard.go("approximations").click("#preset-figure-7").type("tenor", "1Y")
    assert "−3.04%" in dashboard.text("#headline")
    assert "−5.11" in dashboard.text("#table-5")


def test_the_method_page_typesets_its_formulas(visit):
    dashboard = visit().open("method")
    dashboard.page.wait_for_function("!document.querySelector('main').innerText.includes('$')")
    dashboard.page.wait_for_selector("mjx-container[display] svg")
    assert not dashboard.page.query_selector("[data-mjx-error]")


def test_what_is_out_of_sight_catches_up_after_a_drag(dashboard):
    dashboard.page.focus("#set-gamma-slider")
    dashboard.page.keyboard.press("End")
    assert dashboard.settle().traces("plane")["Sliders"]["y"] == [0.5]
    assert f"{price(italy(), Lognormal(gamma=0.5, rho=-0.00234), 1).contract_bp[0]:.2f}" in dashboard.text("#prices")
