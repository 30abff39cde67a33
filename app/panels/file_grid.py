"""Review's grid: a file's own cells as they were read, what came of them, and the choices for each column."""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from analytics.market.tenors import tenor_label
from analytics.notes import Note, counted
from analytics.readers import COLUMN_ROLES, KIND_NAMES, Review, SheetReview, words
from analytics.readers.options import COLUMN_OPTIONS, in_table
from analytics.readers.results import place
from app.pages.page import Handler, argument
from app.state.loading import index_of, listed, revise_under_review
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Column, Group, Notes, Table
from components.controls import Button, Control, Field
from components.nodes import Action
from components.preview import file_label
from components.sheet import ColumnChoice, Sheet

_ROWS, _COLUMNS, _MOST_RESULTS = 100, 26, 1000
_TENORS = ("3M", "6M", "9M", *(f"{years}Y" for years in (*range(1, 11), 12, 15, 20, 25, 30)))
_ROLE_LABELS = {"entity": "name", "quanto_discount": "quanto % off", "rate": "FX or interest rate", "skip": "leave out"}
_CURRENCIES = dict.fromkeys(("USD", "EUR", "GBP", "JPY", *sorted(words.CURRENCIES)))
_CHOICES = {
    "role": ("Role", [(role, _ROLE_LABELS.get(role, role.replace("_", " "))) for role in COLUMN_ROLES]),
    "unit": ("Unit", [(unit, unit) for unit in ("bp", "percent", "decimal")]),
    "currency": ("Currency", [(code, code) for code in _CURRENCIES]),
    "tenor": ("Tenor", [(tenor, tenor) for tenor in _TENORS]),
}
_RESULTS = {
    "quotes": (
        *(Column("entity", "Name"), Column("date", "Day"), Column("currency", "Currency"), Column("tenor", "Tenor")),
        *(Column(f"{side}_bp", side.title(), 2) for side in ("bid", "ask", "mid")),
        *(Column("quote_type", "Quoted as"), Column("coupon_bp", "Coupon", 0), Column("recovery", "Recovery", 2)),
    ),
    "book": (
        *(Column("entity", "Name"), Column("currency", "Currency"), Column("side", "Side")),
        *(Column("notional", "Notional", 0), Column("coupon_bp", "Coupon", 0), Column("maturity", "Maturity")),
    ),
    "fx": (Column("date", "Day"), Column("pair", "Pair"), Column("rate", "Rate", 4)),
    "rates": (
        *(Column("date", "Day"), Column("currency", "Currency"), Column("tenor_years", "Years", 2)),
        Column("zero_rate", "Zero rate, %", 3, 100),
    ),
}
_COLUMN = re.compile(r"(?:columns?|\) and) ([A-Z]{1,3})\b")
_SAID_ONCE = ("entity", "date", "quote_type", "coupon_bp", "recovery")


def grid(view: View, index: int, found: Review, sheet: SheetReview) -> list[Block]:
    first_row, first_column = _corner(view, index, sheet)
    table = _table(view, index, sheet)
    window = sheet.window(first_row, _ROWS, first_column, _COLUMNS, table)
    options = listed(view)[index].options.for_file(sheet.file, sheet.sheet)
    choices = []
    for name, (label, offered) in _CHOICES.items():
        given = dict(getattr(options, COLUMN_OPTIONS[name]))
        own = {each.letter: given.get(in_table(each.letter, table), "") for each in window.columns}
        choices.append(ColumnChoice(name, label, offered, own))
    target = {"source": index, "file": sheet.file, "sheet": sheet.sheet}
    header = {"do": "correct", **target, "option": "header_row", "at": f"correct-{index}-header_row"}
    column, span = {"do": "correct-column", **target, "table": table}, 7 if found.tables_of(sheet) else 12
    cells = Sheet(f"cells-{index}", window, choices, sheet.header_row, column, header, span, _in_question(found, sheet))
    return [cells, _results(index, found, sheet, window.rows)]


def _in_question(found: Review, sheet: SheetReview) -> list[str]:
    """The letters of this sheet's columns that the error names."""
    problem = str(found.error or "")
    return _COLUMN.findall(problem) if problem.startswith(place(sheet.file, sheet.sheet)) else []


def paging(view: View, index: int, sheet: SheetReview) -> list[Control]:
    """For a sheet that has several tables, or is larger than the grid."""
    first_row, first_column = _corner(view, index, sheet)
    rows_key, columns_key = _keys(index)
    controls: list[Control] = []
    if len(sheet.table_rows) > 1:
        tables = [
            (str(number), f"table {number}, " + (f"rows {first} to {last}" if last > first else f"row {first}"))
            for number, (first, last) in enumerate(sheet.table_rows, 1)
        ]
        go, chosen = {"do": "drawer", "key": f"table-{index}"}, str(_table(view, index, sheet))
        hint = "Which of the stacked tables the choices above the columns are for."
        controls.append(
            Field(f"table-{index}", "select", "Choices for", chosen, go, [("0", "all tables"), *tables], help=hint)
        )
    if sheet.row_count > _ROWS:
        hint = f"The grid shows {_ROWS} of the {sheet.row_count:,} rows."
        go = {"do": "drawer", "key": rows_key}
        controls.append(Field(f"first-row-{index}", "text", "From row", str(first_row), go, help=hint))
        steps = {"‹": (first_row - _ROWS, "Earlier rows"), "›": (first_row + _ROWS, "Later rows")}
        steps["»"] = (sheet.row_count - _ROWS + 1, "The last rows")
        if len(flagged := sheet.flagged_rows()):
            later = flagged[flagged > first_row]
            steps["Next to check"] = (int(later[0] if len(later) else flagged[0]), "A row that is faulty or not used")
        for number, (label, (row, hint)) in enumerate(steps.items()):
            controls.append(Button(f"rows-{index}-{number}", label, {**go, "value": str(max(row, 1))}, help=hint))
    if sheet.column_count > _COLUMNS:
        starts = range(1, sheet.column_count + 1, _COLUMNS)
        spans = [(str(start), f"{start} to {min(start + _COLUMNS - 1, sheet.column_count)}") for start in starts]
        go = {"do": "drawer", "key": columns_key}
        controls.append(Field(f"first-column-{index}", "select", "Columns", str(first_column), go, spans))
    return controls


def _keys(index: int) -> tuple[str, str]:
    return f"row-{index}", f"column-{index}"


def _table(view: View, index: int, sheet: SheetReview) -> int:
    """The stacked table that the choices are for, or 0 for all."""
    text, count = view.state.drawer.get(f"table-{index}", "")[:9], len(sheet.table_rows)
    return int(text) if text.isdecimal() and count > 1 and int(text) <= count else 0


def _corner(view: View, index: int, sheet: SheetReview) -> tuple[int, int]:
    """The first row and column on show. One that this sheet does not have gives way to its first."""
    typed = (view.state.drawer.get(key, "").replace(",", "").strip()[:9] for key in _keys(index))
    row, column = (int(text) if text.isdecimal() else 1 for text in typed)
    fits_row = 1 <= row <= sheet.row_count and sheet.row_count > _ROWS
    return row if fits_row else 1, column if 1 <= column <= sheet.column_count else 1


def _results(index: int, found: Review, sheet: SheetReview, rows: tuple[int, ...]) -> Block:
    kind, frame = next(iter(found.tables_of(sheet).items()), ("", pd.DataFrame()))
    if not kind:
        why = "Nothing came of this sheet." if found.reading else "Nothing is read yet."
        text = f"{why} Click a row's number to make it the header row, and say above each column what it holds."
        return Group(f"results-{index}-none", [Notes(f"results-{index}-why", [Note(text, "unread")])], "", "card", 12)
    count, columns = len(frame), list(_RESULTS[kind])
    said: list[str] = []
    if "row" in frame:
        frame = frame[frame["row"].between(rows[0], rows[-1])].sort_values("row", kind="stable")
        columns.insert(0, Column("row", "Row", 0))
    frame = frame.head(_MOST_RESULTS)
    if kind == "quotes":
        frame = frame.assign(tenor=frame["tenor_years"].map(tenor_label))
        columns, said = _without_repeats(frame, columns)
    title = counted(count, KIND_NAMES[kind][:-1]) + (", in bp" if kind == "quotes" else "")
    which = ", from the rows on show" if "row" in frame else ""
    part = f"These are {len(frame):,} of them{which}." if len(frame) < count else ""
    return Table(f"results-{index}", title, frame, columns, " ".join(filter(None, [*said, part])), span=5)


def _without_repeats(quotes: pd.DataFrame, columns: list[Column]) -> tuple[list[Column], list[str]]:
    """The columns worth their room, and a sentence for each that has one value throughout."""
    kept, said = [], []
    for column in columns:
        values = quotes[column.key].drop_duplicates()
        if column.key in _SAID_ONCE and len(values) == 1 and pd.notna(value := values.iloc[0]):
            text = f"{value:%Y-%m-%d}" if column.key == "date" else f"{value:g}" if column.digits is not None else value
            said.append(f"{column.label}: {text}.")
        elif values.notna().any():
            kept.append(column)
    return kept or columns, said


def _correct_column(view: View, action: Action) -> State:
    index = index_of(view, action)
    source = listed(view)[index]
    file, sheet, letter, name, value = (
        argument(action, key, str)[:255] for key in ("file", "sheet", "letter", "name", "value")
    )
    column = in_table(letter, argument(action, "table", int))
    options = source.options.correct_column(file, sheet, column, **{name: value or None})
    return revise_under_review(view, index, replace(source, options=options), file_label(file, sheet))


ACTIONS: Mapping[str, Handler] = {"correct-column": _correct_column}
