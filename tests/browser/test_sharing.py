"""Links, workspaces, pins, pictures and reports, each taken to a fresh browser."""

import csv
import io
import struct

import numpy as np
import openpyxl
import pytest

from app.pages import PAGES
from tests.browser.support import serving_dashboard
from tests.markets import ITALY, ROOT

BOOK = (ROOT / "assets" / "examples" / "example-book.csv").read_bytes()


@pytest.fixture(scope="module")
def other_server(tmp_path_factory):
    """One that has seen none of a test's files, since each test that uses it has files of its own."""
    with serving_dashboard(tmp_path_factory.mktemp("other")) as url:
        yield url


def renamed(name):
    return "run.csv", ITALY.read_bytes().replace(b"Italy", name.encode())


def what_shows(dashboard):
    return dashboard.text("#content"), dashboard.value("model"), dashboard.value("gamma"), dashboard.value("sigma_y")


def test_a_link_opens_the_same_view_elsewhere_and_survives_a_reload(dashboard, visit, other_server):
    addresses = []
    dashboard.page.on("request", lambda request: addresses.append(request.url))
    dashboard.load(renamed("Atlantis")).choose("model", "cir").type("sigma_y", "70")
    dashboard.type("gamma", "-0.4123").click("#pin").go("sensitivity").share("#copy-link")
    link, shown = dashboard.page.evaluate("navigator.clipboard.readText()"), what_shows(dashboard)
    assert "Atlantis" in shown[0]
    assert len(link) < 1500
    assert what_shows(visit(other_server).open(link.partition("#")[2])) == shown

    dashboard.page.reload()
    assert what_shows(dashboard.settle()) == shown
    assert not any("Atlantis" in address or "s=" in address for address in addresses)
    dashboard.page.go_back()
    dashboard.page.wait_for_selector("#curves")
    assert dashboard.settle().value("gamma") == "-0.4123"


def test_a_link_that_the_browser_will_not_copy_is_shown_instead(dashboard):
    dashboard.page.evaluate("() => { navigator.clipboard.writeText = undefined; document.execCommand = () => false; }")
    dashboard.share("#copy-link")
    assert dashboard.page.input_value("#uncopied") == dashboard.page.url
    assert "Link copied" not in dashboard.text("body")


def test_a_link_cut_short_says_so(dashboard, visit):
    assert "cut short" in visit().open(dashboard.page.url.partition("#")[2][:-9]).text("#frame-notes")


def test_data_too_large_for_a_link_says_so_and_travels_in_the_workspace(dashboard, visit, other_server):
    noise = np.random.default_rng(1).uniform(50, 60, 3000)
    extra = "".join(f"2011-04-13,Name {i},USD,5Y,{bid:.5f},61\n" for i, bid in enumerate(noise))
    dashboard.load(("many.csv", ITALY.read_bytes() + extra.encode())).type("rho", "0.25")
    dashboard.share("#copy-link")
    assert "many.csv) is too large for a link" in dashboard.text("#say-problem")
    workspace = dashboard.download("#say-problem button:first-of-type")

    colleague = visit(other_server).open(dashboard.page.url.partition("#")[2])
    assert "does not have many.csv. Load that file again" in colleague.text("main")
    assert what_shows(colleague.upload("#open-workspace", workspace)) == what_shows(dashboard)


def test_a_pinned_scenario_stays_as_a_ghost(dashboard):
    before = dashboard.traces("basis")["Model"]["y"]
    after = dashboard.click("#pin").type("gamma", "-0.6").type("rho", "0").traces("basis")
    assert after["Pinned"]["y"] == pytest.approx(before)
    assert after["Model"]["y"][0] == pytest.approx(0.6 * 50, abs=0.1)
    assert "Pinned" not in dashboard.click("#pin").traces("basis")


def test_a_chart_saves_as_pictures_and_data_and_a_table_copies(dashboard):
    name, png = dashboard.download("#curves-png")
    assert (name[-4:], struct.unpack(">II", png[16:24])) == (".png", (3200, 1800))
    svg = dashboard.download("#curves-svg")[1].decode()
    assert all(text in svg for text in ("Does the model fit", "Jäckel", "Par spread (bp)"))
    rows = csv.DictReader(io.StringIO(dashboard.download("#curves-csv")[1].decode("utf-8-sig")))
    (quote,) = [row for row in rows if (row["series"], row["Tenor"]) == ("EUR quotes", "5")]
    assert [float(quote[key]) for key in ("low", "Par spread (bp)", "high")] == pytest.approx([87, 90.5, 94])
    copied = dashboard.click("#prices-copy").page.evaluate("navigator.clipboard.readText()").splitlines()
    assert (len(copied), float(copied[5].split("\t")[1])) == (8, pytest.approx(130.5))


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>"])
def test_an_entitys_name_stays_text_everywhere(dashboard, browser, tmp_path, name):
    dashboard.load(renamed(name))
    assert f"if {name} defaults" in dashboard.text("#answer")
    dashboard.go("risk").load(("book.csv", BOOK.replace(b"Italy", name.encode()))).type("spot", "1.45")
    for page in PAGES:
        bold = dashboard.go(page).page.locator("main b, main tspan[style*=bold]").all_text_contents()
        assert "x" not in bold
    dashboard.go("risk")
    saved = [
        dashboard.download(f"#{button.get_attribute('id')}")[1] for button in dashboard.page.locator("[id$=-csv]").all()
    ]
    cells = [cell for file in saved for row in csv.reader(io.StringIO(file.decode("utf-8-sig"))) for cell in row]
    assert name in {cell.lstrip("'") for cell in cells}
    assert not any(cell.startswith("=") for cell in cells)

    workbook = openpyxl.load_workbook(io.BytesIO(dashboard.download("#report-xlsx")[1]))
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row if cell.value == name} == {"s"}

    (tmp_path / "report.html").write_bytes(dashboard.download("#report-html")[1])
    with browser.new_context(offline=True) as offline:
        report = offline.new_page()
        report.goto((tmp_path / "report.html").as_uri())
        report.wait_for_selector("body[data-drawn]")
        assert report.inner_text("h1") == f"Book review: {name}, 13 April 2011"
        assert "x" not in report.locator("b").all_text_contents()
        assert min(report.evaluate("[...document.images].map((image) => image.naturalWidth)")) > 500
