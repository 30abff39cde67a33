"""The grid as it was read, the user's choices over it, and recipes. Expected values are written in each file."""

import json
import pickle

import pytest

from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, ReadWarning, Recipe, Source, read, read_quotes, review
from tests.analytics.readers.files import DAY, mids, rows, text, workbook

RUN = "Italy 13 Apr 2011\nTenor,USD,EUR,Chg,Other\n1Y,50,35,1,7\n5Y,12g,90,2,8\n40Y,150,110,3,9\nthanks"
ODD = "ref 77,88,99,11\nwhen,Px A,Px B,Px C\n2011-04-13,1.29,1.32,90\n2011-04-14,1.30,1.34,91\n2011-04-15,7,7,7"


def states(sheet, **window):
    return [[cell.state for cell in row] for row in sheet.window(**window).cells]


def choices(name="quotes.csv"):
    options = ReadOptions(tenor="5Y").correct(name, header_row=2, cell_range="A2:D4")
    options = options.correct_column(name, "", "B", role="bid", unit="%", currency="USD")
    options = options.correct_column(name, "", "C", role="ask", unit="percent", currency="usd")
    return options.correct_column(name, "", "Px C", role="mid", unit="bp", currency="EUR", tenor="3")


def test_each_cell_has_its_state():
    found = review([text(RUN)], ReadOptions(bad_rows="skip"))
    (sheet,) = pickle.loads(pickle.dumps(found)).sheets
    assert (found.error, len(found.reading.quotes), sheet.header_row, sheet.row_count) == (None, 3, 2, 6)
    assert states(sheet) == [
        ["heading", "blank", "blank", "blank", "blank"],
        ["heading"] * 5,
        ["used", "used", "used", "unneeded", "unaccounted"],
        ["used", "faulty", "used", "unneeded", "unaccounted"],
        ["unaccounted", "unaccounted", "unaccounted", "unneeded", "unaccounted"],
        ["unneeded", "blank", "blank", "blank", "blank"],
    ]
    window = sheet.window(first_row=4, rows=1, first_column=2, columns=2)
    assert window.cells == ((("12g", "faulty", "'12g' is not a number."), ("90", "used", "EUR mid")),)
    assert [(each.letter, each.role, each.currency) for each in window.columns] == [
        ("B", "mid", "USD"),
        ("C", "mid", "EUR"),
    ]
    assert (window.rows, list(sheet.flagged_rows())) == ((4,), [4, 5])


def test_the_grid_is_there_when_the_reading_fails_or_asks():
    found = review([text(RUN), text("tenor,USD\n5Y,130", "b.csv"), text("no numbers", "c.csv"), Source("d", b"%PDF-1")])
    assert found.reading is None and "12g" in str(found.error)
    assert [sheet.file for sheet in found.sheets] == ["quotes.csv", "b.csv", "c.csv"]
    assert states(found.sheets[0], first_row=4, rows=1, columns=3) == [["pending", "faulty", "pending"]]
    assert states(found.sheets[2]) == [["pending"]]
    asked = review([workbook(A=[["tenor", "USD"], ["5Y", 130]], B=[["tenor", "EUR"], ["5Y", 90]])])
    assert isinstance(asked.error, Question) and [sheet.sheet for sheet in asked.sheets] == ["A", "B"]


def test_a_clash_between_files_marks_its_row():
    found = review([text(f"date,Italy USD 5Y\n{DAY},{mid}", f"{mid}.csv") for mid in (130, 131)])
    assert states(found.sheets[0])[1] == ["faulty", "faulty"]


def test_what_the_user_says_wins_and_survives_json():
    options = ReadOptions(**json.loads(json.dumps(choices().to_dict())))
    assert options == choices()
    found = review([text(ODD)], options)
    assert rows(found.reading.quotes, "currency", "tenor_years", "mid_bp") == [
        ("EUR", 3, 90),
        ("USD", 5, 130.5),
        ("EUR", 3, 91),
        ("USD", 5, 132),
    ]
    assert [row[0] for row in states(found.sheets[0])] == ["unneeded", "heading", "used", "used", "unneeded"]


def test_a_column_is_what_the_user_says_whatever_its_title():
    content = f"date,Acme EUR 1Y chg (%),recovery\n{DAY},130,90"
    said = {"column_units": {"B": "bp"}, "column_currencies": {"B": "USD"}, "column_tenors": {"B": "5Y"}}
    assert mids(content, column_roles={"B": "mid", "C": "skip"}, **said) == [(DAY, "Acme", "USD", 5, 130)]
    assert mids("5,130\n10,140", header_row=0, column_roles={"A": "tenor"}, currency="USD", date=DAY)[0][3:] == (5, 130)


def test_the_columns_of_a_book_can_be_given_their_roles():
    roles = dict(zip("ABCDE", ("entity", "side", "notional", "coupon", "maturity"), strict=True))
    options = ReadOptions(column_roles=roles, column_units={"D": "bp"}, column_currencies={"C": "EUR"})
    book = read([text("who,how,much,at,until\nAcme,buy,5000000,5,2016-06-20")], options).book
    assert rows(book, "entity", "currency", "notional", "coupon_bp") == [("Acme", "EUR", 5e6, 5)]


def test_a_choice_can_be_withdrawn_and_a_bad_one_is_refused():
    options = ReadOptions().correct_column("a.xlsx", "S", "B", unit="bp")
    assert options.correct_column("a.xlsx", "S", "B", unit=None) == ReadOptions()
    for bad in (
        {"header_row": -1},
        {"cell_range": "F9:B2"},
        {"column_roles": {"B": "x"}},
        {"column_tenors": {"B": "x"}},
    ):
        with pytest.raises(InputError):
            ReadOptions(**bad)
    with pytest.raises(InputError, match="row 9 is empty"):
        mids(ODD, header_row=9)


def test_a_recipe_reads_the_next_file_of_its_layout():
    short = ODD.rpartition("\n")[0]
    saved = Recipe.of(text(short), choices().correct("quotes.csv", entity="Italy", date=DAY)).to_json()
    assert "Italy" not in saved and DAY not in saved
    recipe, longer = Recipe.from_json(saved), text(short + "\n2011-04-15,1.40,1.42,95", "next.csv")
    assert recipe.fits(longer)
    assert list(read([longer], recipe.apply(longer)).quotes["mid_bp"]) == [90, 130.5, 91, 132, 95, 141]


@pytest.mark.parametrize("other", [ODD.replace("Px A,Px B", "Px B,Px A"), "\n" + ODD, ODD.replace(",Px C", ""), ""])
def test_a_recipe_does_not_fit_another_layout(other):
    recipe = Recipe.of(text(ODD), choices())
    assert recipe.fits(text(ODD)) and not recipe.fits(text(other))


def test_a_recipe_does_not_cut_a_longer_table_short():
    table = ODD.rpartition("\n")[0]
    recipe = Recipe.of(text(f"{table}\n\nlimit,1,2,3"), choices())
    with pytest.raises(InputError, match="does not end where"):
        recipe.apply(text(f"{table}\n2011-04-15,1.40,1.42,95\n\nlimit,1,2,3"))


@pytest.mark.parametrize("saved", ["", "[]", '{"recipe": 2}', '{"recipe": 1, "sheets": [3]}', b"\xff"])
def test_what_is_not_a_recipe_is_refused(saved):
    with pytest.raises(InputError, match="not a recipe"):
        Recipe.from_json(saved)


def test_two_recipes_each_keep_to_their_own_files(tmp_path):
    one, other = text(f"date,Italy\n{DAY},130", "a.csv"), text(f"day,Italy\n{DAY},90", "b.csv")
    Recipe.of(one, ReadOptions(currency="USD", tenor=5)).save(path := tmp_path / "a.json")
    plain = text(f"date,Italy JPY 1Y\n{DAY},40", "c.csv")
    with pytest.warns(ReadWarning, match="No recipe fits c.csv"):
        quotes = read_quotes(one, other, plain, recipe=[path, Recipe.of(other, ReadOptions(currency="EUR", tenor=3))])
    assert rows(quotes, "currency", "tenor_years", "mid_bp") == [("EUR", 3, 90), ("JPY", 1, 40), ("USD", 5, 130)]


@pytest.mark.parametrize("said", [{"currency": "USD"}, {"column_currencies": {"B": "USD"}}])
def test_a_recipe_does_not_overrule_what_the_first_file_never_said(said):
    table = f"date,Italy 5Y\n{DAY},130"
    recipe = Recipe.of(text(table), ReadOptions().correct("quotes.csv", **said))
    for other in (text("EUR\n" + table), text(table, "italy EUR.csv")):
        with pytest.raises(InputError, match="its currency is 'EUR', not blank"):
            read([other], recipe=recipe)


def test_what_is_given_beside_a_recipe_wins():
    recipe = Recipe.of(text(ODD), choices())
    quotes = read_quotes(text(ODD), recipe=recipe, column_currencies={"B": "GBP", "C": "GBP"})
    assert set(quotes["currency"]) == {"GBP", "EUR"}
