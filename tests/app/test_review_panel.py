"""Review's grid, the choices above its columns, and recipes. Expected values are written in each file."""

import base64

import pytest

from app.runtime.downloads import DOWNLOADS
from tests.analytics.readers.files import DAY, workbook
from tests.screens import Screen

ODD = "ref 77,88,99\nwhen,Px A,Px B\n2011-04-13,1.29,90"


@pytest.fixture
def screen(tmp_path):
    return Screen(tmp_path)


def say(screen, letter, **choices):
    for name, value in choices.items():
        action = dict(screen.frame()["cells-0"].column)
        screen.do(action.pop("do"), **action, letter=letter, name=name, value=value)
    return screen


def corrected(screen):
    screen.load("monday.csv", ODD).operate("correct-0-header_row", value="2")
    return say(say(screen, "B", currency="USD", tenor="5Y", unit="percent"), "C", currency="EUR", tenor="5Y")


def mids(screen):
    return list(screen.view.data.quotes["mid_bp"])


def test_a_file_that_cannot_be_read_is_shown_and_put_right_with_review_still_open(screen):
    assert screen.load("monday.csv", ODD).frame()["cells-0"].window.cells[2][1].text == "1.29"
    frame = corrected(screen).frame()
    assert mids(screen) == list(frame["results-0"].frame["mid_bp"]) == [90, 129]
    assert [cell.state for cell in frame["cells-0"].window.cells[2]] == ["used"] * 3
    assert [(each.unit, each.currency) for each in frame["cells-0"].window.columns[1:]] == [
        ("percent", "USD"),
        ("bp", "EUR"),
    ]
    assert mids(say(screen, "C", role="skip")) == [129]
    assert "not a range" in screen.operate("correct-0-cell_range", value="x").errors["correct-0-cell_range"]


def test_each_of_the_readers_notes_has_a_line_of_its_own(screen):
    frame = (
        screen.load("run.txt", "Italy 13 Apr 2011\ntenor,USD\n5y,258/61")
        .do("drawer", part="sources", source="0")
        .frame()
    )
    assert {note.code for note in frame["read-0-notes"].notes} == {"date-from-heading", "shorthand", "unit-assumed"}


def test_each_sheet_is_shown_with_its_own_quotes(screen):
    book = workbook(A=[["date", "Italy USD 5Y"], [DAY, 130]], B=[["date", "Italy EUR 5Y"], [DAY, 90]])
    screen.do("load", files=[{"name": book.name, "base64": base64.b64encode(book.data).decode()}])
    screen.do("drawer", part="sources", source="0").operate("choose-table", value="quotes.xlsx [B]")
    assert list(screen.frame()["results-0"].frame["mid_bp"]) == [90]
    assert list(say(screen, "B", currency="GBP").view.data.quotes["currency"]) == ["GBP", "USD"]


def test_a_long_file_turns_to_the_row_to_check(screen):
    lines = [f"{DAY},Name {number},{'13x' if number == 140 else 130}" for number in range(150)]
    screen.load("a.csv", "\n".join(["date,name,USD 5Y", *lines])).do("drawer", part="sources", source="0")
    frame = screen.operate("rows-0-3").frame()
    assert (frame["cells-0"].window.rows[0], frame["cells-0"].window.cells[0][2].state) == (142, "faulty")
    assert list(frame["results-0"].frame["row"]) == list(range(143, 152))


def test_a_recipe_is_offered_for_its_own_layout_alone_and_is_not_used_unasked(screen):
    name, saved = DOWNLOADS["recipe"](corrected(screen).view)
    recipes = ["not a recipe", saved.decode()]
    screen.operate("remove-0").do("paste", text=ODD.replace("Px B", "Px C"), recipes=recipes)
    assert name == "monday-recipe.json" and "offer-0" not in screen.frame()
    screen.operate("remove-0").do("paste", text=ODD.replace("1.29", "1.35"), recipes=recipes)
    assert "column B: percent, USD, 5Y" in screen.frame()["offer-0"].label and screen.view.pool.waiting
    assert mids(screen.operate("offer-0-use", recipes=recipes)) == [90, 135] and "offer-0" not in screen.frame()


def test_an_uploaded_recipe_that_does_not_fit_says_where(screen):
    files = [{"name": "r.json", "text": DOWNLOADS["recipe"](corrected(screen).view)[1].decode()}]
    screen.operate("remove-0").load("b.csv", ODD.replace("Px B", "Px C")).operate("open-recipe-0", files=files)
    assert "column C is 'Px C', not 'Px B'" in "".join(screen.errors.values())


def test_review_stays_open_when_a_question_is_answered_after_choices_in_the_grid(screen):
    screen.load("a.csv", "ref\ndate,Italy USD 5Y\n2011-04-13,1.3").operate("correct-0-header_row", value="2")
    screen.do("correct", source=0, file="a.csv", sheet="", option="unit", value="percent", adds=True)
    assert list(screen.frame()["results-0"].frame["mid_bp"]) == [130]


def test_the_page_asks_about_a_spread_that_may_be_in_percent(screen):
    screen.load("acme.csv", f"Date,Name,Ccy,Tenor,Mid\n{DAY},Acme,USD,5Y,12")
    assert not screen.view.data.find("Acme")
    assert mids(screen.operate("answer-0-unit-1")) == [1200]


def test_the_columns_in_question_are_marked_in_a_grid_of_full_width(screen):
    cells = screen.load("two.csv", f"Date,Name,Ccy,Tenor,Mid,Mid\n{DAY},Acme,USD,5Y,130,120").frame()["cells-0"]
    assert (cells.marked, cells.span) == (["E", "F"], 12)


def test_choices_may_be_for_one_of_stacked_tables(screen):
    screen.load("a.csv", "Italy 13 Apr 2011\nTenor,Mid\n5Y,130\n10Y,145\n\nTenor,Mid\n5Y,90\n10Y,102")
    assert screen.controls()["table-0"].options[2] == ("2", "table 2, rows 7 to 8")
    say(screen, "B", currency="USD").operate("table-0", value="2")
    assert mids(say(screen, "B", currency="EUR")) == [90, 102, 130, 145]
    assert screen.frame()["cells-0"].window.columns[1].currency == "EUR"
    assert screen.operate("table-0", value="1").frame()["cells-0"].window.columns[1].currency == "USD"


def test_an_assumption_is_answered_beside_its_warning(screen):
    screen.load("b.csv", "Name,Ccy,Coupon,Maturity,Notional\nItaly,EUR,100,2016-06-20,5m\nItaly,USD,100,2016-06-20,-3m")
    screen.do("add-examples").set("page", "risk")
    assert [button.label for button in screen.frame()["assumed-0"].controls] == ["Positive buys", "Positive sells"]
    assert list(screen.operate("assumed-0-1").view.data.book["side"]) == ["sell", "buy"]
    assert "assumed-0" not in screen.frame()


def test_text_that_cannot_be_read_is_mended_where_it_is(screen):
    screen.load("run.txt", "13 Apr 2011\nItaly USD 5y 54/57\nSpain 31/34\n98/103")
    box = screen.frame()["text-0"]
    assert "cells-0" not in screen.frame() and box.text.endswith("98/103")
    action = dict(box.action)
    screen.do(action.pop("do"), **action, text="13 Apr 2011\nItaly USD 5y 54/57\nSpain USD 5y 31/34")
    assert mids(screen) == [55.5, 32.5] and screen.view.state.sources[0].description == "run.txt, edited"
    assert "text-0" in screen.frame()
