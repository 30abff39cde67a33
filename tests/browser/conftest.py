import os

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.browser import NoBrowserError, launch
from tests.browser.support import Dashboard, serving_dashboard


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except NoBrowserError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server_url(tmp_path_factory):
    with serving_dashboard(tmp_path_factory.mktemp("cache")) as url:
        yield url


@pytest.fixture
def visit(browser, server_url):
    """Makes fresh browser profiles. Each must end with no console error and no request to another host."""
    opened = []

    def fresh(url=server_url, **window):
        opened.append(Dashboard(browser, url, **window))
        return opened[-1]

    yield fresh
    for each in opened:
        each.context.close()
    assert [problem for each in opened for problem in each.problems] == []


@pytest.fixture
def dashboard(visit):
    return visit().open()
