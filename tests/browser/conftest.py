import os

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.browser import NoBrowserError, launch
from tests.browser.support import Dashboard, serving_dashboard

# This list takes the place of Playwright's own, so it repeats those that keep Chromium off the network and predictable.
UNWANTED = [
    *("AimEnabled", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PreconnectToSearch"),
    *("DestroyProfileOnBrowserClose", "HttpsUpgrades", "LensOverlay", "PaintHolding", "Translate"),
    # Pages for the address bar of each window, and a process that waits for another site.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"),
]
FLAGS = [
    "--disable-gpu",  # Plain drawing is cheaper than an emulated graphics card.
    "--js-flags=--no-turbofan",  # No page lives long enough to repay the optimising compiler.
    f"--disable-features={','.join(UNWANTED)}",
]


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright, *FLAGS)
        except NoBrowserError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server_url(tmp_path_factory):
    with serving_dashboard(tmp_path_factory.mktemp("cache")) as url:
        yield url


@pytest.fixture(scope="session")
def idle_tabs():
    """A new profile spends seconds on compiling Plotly, so tabs are emptied and used again."""
    return []


@pytest.fixture
def visit(browser, server_url, idle_tabs):
    """Gives empty browser profiles. Each must end with no console error and no request to another host.

    Ask for a `new` one to change it in a way that `Dashboard.empty` does not undo, as by a script that runs on load.
    """
    opened, kept = [], []

    def empty_profile(url=server_url, new=False, **window):
        dashboard = Dashboard(browser, url, tab=idle_tabs.pop() if idle_tabs and not new else None, **window)
        opened.append(dashboard)
        if not new:
            kept.append(dashboard)
        return dashboard

    yield empty_profile
    problems = [problem for each in opened for problem in each.problems]
    for each in reversed(opened):
        if each in kept:
            idle_tabs.append(each.empty())
        else:
            each.context.close()
    assert problems == []


@pytest.fixture
def dashboard(visit):
    return visit().open()
