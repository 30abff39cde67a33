from pathlib import Path

import pytest

QUOTES = Path("assets/examples/italy-2011-04-13.csv").read_text()
BOOK = Path("assets/examples/example-book.csv").read_text()


@pytest.fixture
def risk(visit):
    return visit().open("risk").choose("risk.tab", "trades")


def cell(risk, trade, column):
    """The figure in the table of trades."""
    at = risk.page.locator("#trades th").all_inner_texts().index(column)
    text = risk.page.locator("#trades tr", has_text=trade).locator("td").nth(at).inner_text()
    return float(text.replace(",", "").replace("−", "-"))


def test_the_figures_follow_the_sliders_and_the_spot(risk):
    """QuantLib 1.44's ISDA engine on a daily lattice."""
    assert "example book" in risk.text("#answer")
    risk.type("gamma", "-0.32").type("rho", "-0.1")
    assert cell(risk, "EX-2", "Value") == pytest.approx(78519, abs=60)
    assert cell(risk, "EX-2", "Jump to default") == pytest.approx(-5994519 - 0.32 * 1.45 * 1e5 * 24 / 360, abs=60)
    risk.type("spot", "2.9")
    assert cell(risk, "EX-2", "Value") == pytest.approx(2 * 78519, abs=120)


def test_a_pasted_book_in_four_currencies_gives_the_headline_the_waterfall_and_the_report(visit, browser, tmp_path):
    """Sums of QuantLib 1.44's values for the seven trades."""
    risk = visit().open("risk")
    for kind in ("book", "quotes", "fx", "rates"):
        risk.paste(Path(f"tests/data/desk/{kind}.csv").read_text())
    headline = "The book is worth USD −10.3m. In its worst default, Okushima, it loses USD 6.12m."
    assert risk.text("#answer h2") == headline
    bars = risk.traces("waterfall")["Profit and loss"]
    assert bars["x"] == ["Time", "Rates", "Spreads", "Quanto", "FX", "Total"]
    assert bars["y"] == pytest.approx([-1.988, -4.563, -32.161, 0, 129.909, 91.197], abs=0.01)

    (tmp_path / "report.html").write_bytes(risk.download("#report-html")[1])
    # The printable part of an A4 page.
    with browser.new_context(offline=True, viewport={"width": 703, "height": 1016}) as offline:
        report = offline.new_page()
        report.emulate_media(media="print")
        report.goto((tmp_path / "report.html").as_uri())
        report.wait_for_selector("body[data-drawn]")
        assert report.inner_text("h1") == "Book review: 4 names, 22 December 2026"
        first = report.locator("section").first
        for words in (headline, "made USD 91.2k", "Largest risks", "−6,117,0", "over a limit", "Assumed: σY 50%"):
            assert words in first.inner_text()
        assert first.bounding_box()["y"] + first.bounding_box()["height"] < 1016


def test_an_edited_book_is_valued_and_travels_in_the_link(risk, visit):
    risk.drawer("book")
    box = risk.page.locator('#book-grid [data-cell="0,4"]')
    box.fill("lots")
    box.press("Enter")
    risk.settle()
    assert "Row 1, notional" in risk.text("#book-grid-error")
    assert box.input_value() == "lots"
    box.fill("29m")
    box.press("Enter")
    risk.settle()
    assert cell(risk, "EX-1", "Value") == pytest.approx(2 * 211252.07, abs=1)
    assert visit().open(risk.page.url.partition("#")[2]).text("#trades") == risk.text("#trades")


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>"])
def test_names_stay_text(risk, name):
    risk.load(("q.csv", QUOTES.replace("Italy", name).encode()))
    risk.load(("b.csv", BOOK.replace("Italy", name).replace("EX-1", name).encode())).type("spot", "1.45")
    for tab, where in {"overview": "#default-title", "scenarios": "#scenarios", "hedges": "#net-hedges"}.items():
        assert name in risk.choose("risk.tab", tab).text(where)
        assert not risk.page.locator("#content :is(b, tspan[style*=bold])", has_text="x").count()
    assert name in risk.choose("risk.tab", "trades").text("#answer")
    guarded = "'" * name.startswith("=") + name
    assert f"\n{guarded},{guarded}," in risk.download("#save-risk")[1].decode()
    risk.go("trade").choose("trade.tab", "contracts")
    assert name in risk.text("#cva-title")


def test_the_contracts_tab_gives_the_cva_in_three_cases(risk):
    risk.go("trade").choose("trade.tab", "contracts").type("rho", "-0.5")
    rows = [row.split("\t") for row in risk.page.locator("#cva-table tbody tr").all_inner_texts()]
    assert [row[0] for row in rows] == ["No dependence", "ρ only", "ρ and the jump"]
    alone, correlated, both = (float(row[2]) for row in rows)
    assert alone < correlated < both


def test_the_page_follows_a_drag_before_the_hand_lets_go(risk):
    risk.choose("risk.tab", "overview")
    slider = (
        risk.page.locator(".field", has=risk.page.locator("#set-gamma")).locator("input[type=range]").bounding_box()
    )
    middle, top = slider["y"] + slider["height"] / 2, risk.page.locator("#protection").bounding_box()["y"]
    risk.page.mouse.move(slider["x"] + 0.45 * slider["width"], middle)
    risk.page.mouse.down()
    risk.page.mouse.move(slider["x"] + 0.2 * slider["width"], middle, steps=10)
    risk.settle()
    gamma = float(risk.value("gamma").replace("−", "-"))
    assert gamma < -0.6
    # The example is short 13m EUR and long 18.85m USD, which is the same at 1.45.
    assert risk.traces("protection")["Spot"]["y"] == pytest.approx([0, -18.85 * gamma], abs=0.01)
    assert risk.page.locator("#protection").bounding_box()["y"] == top
    risk.page.mouse.up()
