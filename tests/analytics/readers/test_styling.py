"""Strikes, merged cells, comments and currencies in number formats. Expected values are what a spreadsheet shows.

`styled.xlsx` and `commented.xlsx` were written by XlsxWriter, and saved as XLS and ODS by LibreOffice.
"""

from pathlib import Path

import pytest

from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, Source, review
from analytics.readers.formats.files import grids_of
from analytics.readers.formats.grid import Styling
from analytics.readers.log import Log
from tests.analytics.readers.files import DAY, reading, rows
from tests.analytics.readers.packed import binary, formatted

FORMS = Path(__file__).parents[2] / "data" / "forms"
QUOTES = (["name", "tenor", "USD", "EUR", "comment"], ["Italy", "5Y", 130, 90, "old"], ["Spain", "5Y", 200, 150])
TITLES = ["id", "name", "side", "coupon", "maturity", "notional", "ccy"]


def sheet(*lines, **styling):
    return Source("a.xlsx", formatted(*lines, **styling))


def book(*trades, **styling):
    """Each trade is its notional and, if the book has that column, its currency."""
    lines = [[f"T{i}", "Italy", "buy", 100, "2030-06-20", *trade] for i, trade in enumerate(trades)]
    return sheet(TITLES[: len(lines[0])], *lines, **styling)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_gives_its_styling(ending):
    found = reading(FORMS / f"styled.{ending}")
    assert rows(found.book, "trade_id", "entity", "currency", "notional") == [
        ("T1", "Italy", "EUR", 5e6),
        ("T2", "Italy", "USD", 6e6),
        ("T4", "Spain", "GBP", 8e6),
        ("T5", "Japan", "JPY", 9e8),
        ("T6", "Nestlé", "CHF", 2e6),
    ]
    assert [each.code for each in found.warnings][:2] == ["text-under-percent", "unused-numbers"]
    assert "0.325 in G2" in found.warnings[0] and "row 4: it is struck through" in found.warnings[1]


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_gives_its_comments(ending):
    found = reading(FORMS / f"commented.{ending}")
    assert rows(found.quotes, "mid_bp", "quote_type") == [(3850, "upfront"), (183, "par"), (85, "par")]
    assert found.quotes["coupon_bp"].iloc[0] == 500
    assert ["the remark 'in €, stale' on C3 was not applied." in each for each in found.warnings] == [True]


def test_a_threaded_comment_is_read_past_its_notice():
    comment = f"[Threaded comment]\n\n{'A notice for older versions. ' * 12}\n\nComment:\n    UF +500"
    found = reading(sheet(["name", "USD 5Y"], ["Peru", 85], ["Ecuador", 21], comments={"A3": comment}), date=DAY)
    assert rows(found.quotes, "mid_bp", "quote_type") == [(2100, "upfront"), (85, "par")] and not found.warnings


def test_a_comment_on_one_of_several_quotes_is_not_applied_to_it_alone():
    lines = [["tenor", "USD"], ["3Y", 31], ["5Y", 38]]
    found = reading(sheet(*lines, comments={"B2": "pts upfront + 500"}), date=DAY)
    assert list(found.quotes["quote_type"]) == ["par", "par"] and "on B2 was not applied" in found.warnings[0]


def test_a_binary_workbook_gives_its_styling():
    (grid,) = grids_of(Source("a.xlsb", binary(5e6, "[$€-407] #,##0")), ReadOptions(), Log())
    assert grid.styling == {1: Styling(struck=[2], merged=[(2, 3)], currencies={2: "EUR"}, comments={2: "stale"})}


@pytest.mark.parametrize(
    ("struck", "mids", "warning"),
    [
        ("A2 B2 C2 D2 E2", [150, 200], "row 2: it is struck through"),
        ("B2", [150, 200], "row 2: it is struck through"),
        ("D2", [130, 150, 200], "row 2, column D (EUR): it is struck through"),
        ("D1", [90, 130, 150, 200], "struck through (D1), but were read"),
        ("E2", [90, 130, 150, 200], ""),
    ],
)
def test_a_struck_quote_is_not_live(struck, mids, warning):
    found = reading(sheet(*QUOTES, struck=struck.split()), date=DAY)
    assert list(found.quotes["mid_bp"]) == mids
    assert [warning in each for each in found.warnings] == ([True] if warning else [])


@pytest.mark.parametrize("cell", ["A2", "B2", "F2"])
def test_a_trade_with_a_struck_term_is_left_out_and_review_says_why(cell):
    found = review([book([5e6, "EUR"], [6e6, "EUR"], struck=[cell])])
    assert list(found.reading.book["trade_id"]) == ["T1"]
    assert {tuple(each)[1:] for each in found.sheets[0].window().cells[1]} == {("unaccounted", "it is struck through.")}


def test_a_book_that_is_all_struck_is_refused():
    with pytest.raises(InputError, match="only rows that are struck through"):
        reading(book([5e6, "EUR"], struck=["A2"]))


def test_a_merged_cell_holds_for_each_of_its_rows():
    lines = [["Italy", "5Y", 130, 0.25], ["", "10Y", 140, ""], ["Spain", "5Y", 200, 0.4], ["Peru", "5Y", 99, 0.4]]
    file = sheet(["name", "tenor", "USD", "recovery"], *lines, merged=["A2:A3", "D2:D3"])
    assert ("Italy", 140, 0.25) in rows(reading(file, date=DAY).quotes, "entity", "mid_bp", "recovery")
    file = sheet(["name", "tenor", "USD", "recovery"], *lines, merged=["A2:A3"], struck=["A2"])
    assert list(reading(file, date=DAY).quotes["entity"]) == ["Peru", "Spain"]


def test_a_merged_notional_is_not_counted_twice():
    with pytest.raises(InputError, match=r"row 3.*needs a notional"):
        reading(book([5e6, "EUR"], ["", "EUR"], merged=["F2:F3"]))


@pytest.mark.parametrize(
    ("code", "given", "currency"),
    [
        ("[$€-407] #,##0", "USD", "EUR"),
        ("#,##0\\ €", None, "EUR"),
        ("[$EUR] #,##0", None, "EUR"),
        ('#,##0 "CHF"', None, "CHF"),
        ('_-"£"* #,##0_-', None, "GBP"),
        ("$#,##0", None, "USD"),
        ("[$$-1009]#,##0", "CAD", "CAD"),
        ("[$¥-411]#,##0", None, "JPY"),
        ("[$-409]#,##0_€", "GBP", "GBP"),
    ],
)
def test_a_notionals_format_gives_its_currency(code, given, currency):
    assert rows(reading(book([(5e6, code)]), currency=given).book, "currency", "notional") == [(currency, 5e6)]


@pytest.mark.parametrize("notional", [(5e6, "$#,##0"), (5e6, "[$£-809]#,##0"), "$5,000,000"])
def test_a_notional_shown_in_another_currency_than_its_trades_is_asked(notional):
    file = book([(1e6, "[$€-407]#,##0"), "EUR"], [notional, "EUR"])
    with pytest.raises(Question, match=r"row 3.*but the trade is in EUR") as asked:
        reading(file)
    found = reading(file, columns=[asked.value.choices[0].split("=")])
    assert rows(found.book, "currency", "notional") == [("EUR", 1e6), ("EUR", 5e6)]
