"""The real `serve` in a real browser: a restart under an open page, a URL prefix, and signing in."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.app.server.harness import free_port, serving
from tests.app.server.user import flat_quotes

TOKEN = "a-token-for-tests-only"
SMALL, LARGE = (
    ("small.csv", flat_quotes("Smallland", 200, -0.2)),
    ("large.csv", flat_quotes("Bigland", 400, -0.4, 400)),
)


def expect_only(dashboard, *expected):
    """The browser itself reports a refused request on its console."""
    dashboard.problems[:] = [text for text in dashboard.problems if not any(part in text for part in expected)]


def test_an_open_page_outlives_the_server(visit, tmp_path):
    port = free_port()
    small, large = visit(f"http://127.0.0.1:{port}/"), visit(f"http://127.0.0.1:{port}/")
    with serving(tmp_path, port):
        small.open().load(SMALL)
        large.open().load(LARGE)

    large.page.fill("#set-tenor", "10")
    large.page.press("#set-tenor", "Enter")
    expect(large.page.locator("#say-connection")).to_contain_text("out of date")
    with serving(tmp_path, port):
        assert "Market basis, 10Y\n160.0 bp" in large.settle().text("#headline")
        expect(large.page.locator("#say-connection")).to_have_count(0)

    shutil.rmtree(tmp_path / "cache")
    with serving(tmp_path, port):
        assert "Market basis, 1Y\n40.0 bp" in small.type("tenor", "1").text("#headline")
        assert "This server does not have large.csv. Load that file again." in large.type("tenor", "1").text("main")
        assert "160.0" not in large.text("main")
        assert "Market basis, 1Y\n160.0 bp" in large.load(LARGE).text("#headline")
    expect_only(large, "ERR_CONNECTION")


@pytest.fixture(scope="module")
def private_url(tmp_path_factory):
    port = free_port()
    with serving(tmp_path_factory.mktemp("private"), port, "--url-prefix", "/desk/quanto", token=TOKEN):
        yield f"http://127.0.0.1:{port}/desk/quanto/"


def sign_in(dashboard, url, token=TOKEN):
    dashboard.page.goto(url)
    dashboard.page.get_by_label("Access token").fill(token)
    dashboard.page.keyboard.press("Enter")
    return dashboard


def test_a_link_survives_signing_in(visit, private_url):
    sender = sign_in(visit(private_url), private_url).settle()
    link = sender.load(SMALL).type("gamma", "-0.55").page.url

    colleague = sign_in(visit(private_url), link, "not-the-right-token")
    expect(colleague.page.get_by_role("alert")).to_have_text("That is not this server's token.")
    sign_in(colleague, link).settle()
    assert float(colleague.value("gamma")) == -0.55
    assert "Smallland" in colleague.text("#answer")
    for each in (sender, colleague):
        expect_only(each, "401")


def test_every_page_works_under_the_prefix_and_the_security_policy(visit, private_url):
    dashboard = visit(private_url)
    paths = []
    dashboard.page.on("request", lambda request: request.url.startswith("http") and paths.append(request.url))
    sign_in(dashboard, private_url).settle()
    assert "32% (± 5) fall" in dashboard.text("#answer")
    assert b"Italy" in dashboard.download("#save-workspace")[1]
    for name in dashboard.page.eval_on_selector_all("[id^=go-]", "(links) => links.map((link) => link.id)"):
        dashboard.click(f"#{name}")
    dashboard.go("sensitivity").choose("sensitivity.style", "surface")
    expect(dashboard.page.locator("#surface canvas").first).to_be_visible()
    assert [path for path in paths if not path.startswith(private_url)] == []
    expect_only(dashboard, "401")
