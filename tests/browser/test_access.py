"""Every page on a projector, by axe-core and by keyboard."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from app.pages import PAGES

_VIOLATIONS = "() => axe.run({ resultTypes: ['violations'] }).then((results) => results.violations)"
_OVERFLOWING = """() => [...document.querySelectorAll('html, main, #panel, .card, .tile')]
    .filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.id || box.className || box.tagName)"""


@pytest.mark.parametrize("dark", [False, True])
def test_no_page_has_a_serious_finding_or_spills_sideways(visit, dark):
    dashboard = visit(width=1280, height=720, dark=dark).open()
    dashboard.page.evaluate(Axe().axe_script)
    for page in PAGES:
        dashboard.go(page).page.evaluate("document.querySelectorAll('.fold').forEach((fold) => (fold.open = true))")
        dashboard.page.wait_for_timeout(300)
        violations = dashboard.page.evaluate(_VIOLATIONS)
        serious = [(v["id"], v["nodes"][0]["html"]) for v in violations if v["impact"] in ("serious", "critical")]
        assert (page, serious, dashboard.page.evaluate(_OVERFLOWING)) == (page, [], [])


def test_the_keyboard_alone_reaches_and_works_the_controls(dashboard):
    keyboard = dashboard.page.keyboard

    def tab_to(name):
        for _ in range(120):
            keyboard.press("Tab")
            if dashboard.page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab never reaches {name}")

    tab_to("set-rho-slider")
    keyboard.press("End")
    assert dashboard.settle().value("rho") == "1.00"
    tab_to("calibrate")
    keyboard.press("Enter")
    assert "Calibrated" in dashboard.settle().text("#curves-note")
    for name in ("set-entity", "curves-png", "prices-copy", "go-sensitivity"):
        tab_to(name)
    keyboard.press("Enter")
    assert dashboard.settle().page.title().startswith("Sensitivity")
