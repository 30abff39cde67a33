from pathlib import Path

import pytest

QUOTES = Path("assets/examples/italy-2011-04-13.csv").read_text()
BOOK = Path("assets/examples/example-book.csv").read_text()


@pytest.fixture
def risk(visit):
    return visit().open("risk")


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
    assert cell(risk, "EX-2", "Jump to default") == pytest.approx(-5994519, abs=60)
    risk.type("risk.spot", "2.9")
    assert cell(risk, "EX-2", "Value") == pytest.approx(2 * 78519, abs=120)
    assert "assumed" not in risk.text("#answer")


def test_an_edited_book_is_valued_and_travels_in_the_link(risk, visit):
    risk.click("#edit-book")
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
    risk.upload("#upload-quotes", ("q.csv", QUOTES.replace("Italy", name).encode()))
    risk.upload("#upload-book", ("b.csv", BOOK.replace("Italy", name).replace("EX-1", name).encode()))
    for where in ("#answer", "#default-title", "#trades", "#hedges", "#entities"):
        assert name in risk.text(where)
    assert not risk.page.locator("#content b", has_text="x").count()
    guarded = "'" * name.startswith("=") + name
    assert f"\n{guarded},{guarded}," in risk.download("#save-risk")[1].decode()
    risk.choose("risk.tab", "contracts")
    assert name in risk.text("#cva-title")


def test_the_contracts_tab_gives_the_cva_in_three_cases(risk):
    risk.choose("risk.tab", "contracts").type("rho", "-0.5")
    rows = [row.split("\t") for row in risk.page.locator("#cva-table tbody tr").all_inner_texts()]
    assert [row[0] for row in rows] == ["No dependence", "ρ only", "ρ and the jump"]
    alone, correlated, both = (float(row[2]) for row in rows)
    assert alone < correlated < both


def test_the_page_follows_a_drag_before_the_hand_lets_go(risk):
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
