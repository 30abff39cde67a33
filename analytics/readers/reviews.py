"""A file's own grid, with how each cell was read. It is there even when the reading fails or asks a question."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from analytics.arrays import Ints
from analytics.errors import InputError
from analytics.market.tenors import tenor_label
from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.grid import Grid, letter
from analytics.readers.layouts.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.titles import Facts
from analytics.readers.log import Mark
from analytics.readers.options import COLUMN_ROLES, ReadOptions, parse_range
from analytics.readers.reader import File, Trace, read_traced
from analytics.readers.results import KIND_NAMES, Reading

CELL_STATES = ("used", "heading", "unneeded", "unaccounted", "faulty", "pending", "blank")
_MOST_ROWS, _MOST_COLUMNS = 500, 200
_KEY_ROLES = ("date", "entity", "currency", "tenor", "maturity", "coupon", "recovery", "side", "notional", "")


class Cell(NamedTuple):
    """`state` is one of `CELL_STATES`. `meaning` is what a used cell was used as, or why another was left out."""

    text: str
    state: str
    meaning: str = ""


class ColumnReading(NamedTuple):
    """How a column was taken. `role`, `unit`, `currency` and `tenor` are as the options take them, or ""."""

    letter: str
    title: str = ""
    state: str = "blank"
    meaning: str = ""
    role: str = ""
    unit: str = ""
    currency: str = ""
    tenor: str = ""


class Window(NamedTuple):
    """`cells[i][j]` stands in row `rows[i]`, counted from 1, and in `columns[j]`."""

    rows: tuple[int, ...]
    columns: tuple[ColumnReading, ...]
    cells: tuple[tuple[Cell, ...], ...]


class _Table(NamedTuple):
    rows: Ints
    header: list[int]
    columns: list[ColumnReading]


@dataclass(frozen=True, eq=False)
class SheetReview:
    """One text file or sheet. `header_row` is the first row of its titles, or 0 where none was found."""

    file: str
    sheet: str
    row_count: int
    column_count: int
    header_row: int
    _grid: Grid = field(repr=False)
    _tables: list[_Table] = field(repr=False)
    _marks: list[Mark] = field(repr=False)
    _range: str = field(repr=False)

    @property
    def table_rows(self) -> tuple[tuple[int, int], ...]:
        """The first and the last row of numbers in each of its stacked tables, counted from 1."""
        return tuple((int(table.rows[0]), int(table.rows[-1])) for table in self._tables)

    def window(
        self, first_row: int = 1, rows: int = 50, first_column: int = 1, columns: int = 50, table: int = 0
    ) -> Window:
        """At most 500 `rows` and 200 `columns`, from `first_row` and `first_column`, which count from 1.

        The columns are described as they were read in this `table`, counted from 1; or else in the first on show.
        """
        numbers = range(max(first_row, 1), self.row_count + 1)[: min(max(rows, 0), _MOST_ROWS)]
        indices = range(max(first_column, 1) - 1, self.column_count)[: min(max(columns, 0), _MOST_COLUMNS)]
        marked = self._marked(numbers)
        cells = tuple(self._row(number, indices, marked) for number in numbers)
        on_show = (each for each in self._tables if each.rows[-1] >= numbers.start)
        chosen = self._tables[table - 1] if 0 < table <= len(self._tables) else next(on_show, None)
        heads = tuple(chosen.columns[index] if chosen else ColumnReading(letter(index)) for index in indices)
        return Window(tuple(numbers), heads, cells)

    def flagged_rows(self) -> Ints:
        """The rows, counted from 1, that are faulty or were left out with a warning."""
        rows = [mark.rows for mark in self._marks if mark.state != "unneeded"]
        return np.unique(np.concatenate([np.zeros(0, dtype=np.int64), *rows]))

    def _marked(self, numbers: range) -> dict[tuple[int, str], tuple[str, str]]:
        """The state and the reason by row and column letter, which is "" for a whole row. The gravest wins."""
        marked = {}
        for mark in sorted(self._marks, key=lambda mark: CELL_STATES.index(mark.state)):
            reasons = {each.row: each.reason for each in mark.listed}
            column = mark.listed[0].column.partition(" ")[0]
            for row in mark.rows[(mark.rows >= numbers.start) & (mark.rows < numbers.stop)].tolist():
                marked[row, column] = (mark.state, reasons.get(row, "it is like the rows listed above."))
        return marked

    def _row(self, number: int, indices: range, marked: dict[tuple[int, str], tuple[str, str]]) -> tuple[Cell, ...]:
        table = next((each for each in self._tables if _holds(each.rows, number)), None)
        rows, columns = parse_range(self._range or ":")
        is_heading = any(number in each.header for each in self._tables)
        whole = marked.get((number, ""))
        for column in table.columns if table else ():
            if column.role in _KEY_ROLES:  # a row with no sound key is lost whole
                whole = whole or marked.get((number, column.letter))

        def cell(index: int) -> Cell:
            cells = self._grid.columns[index]
            text, own = cells.text(number - 1), marked.get((number, letter(index)))
            if index not in columns or not (number - 1 in rows or is_heading):
                return Cell(text, "unneeded", "it is outside the range.") if text else Cell("", "blank")
            if own:
                return Cell(text, *own)
            if cells.text_kinds[cells.codes[number - 1]] <= Kind.MISSING:
                return Cell(text, "blank")
            if is_heading and not (whole and whole[0] != "unneeded"):
                return Cell(text, "heading")
            if table and not (whole and table.columns[index].state in ("used", "pending")):
                return Cell(text, table.columns[index].state, table.columns[index].meaning)
            return Cell(text, *(whole or ("pending", "")))

        return tuple(map(cell, indices))


@dataclass(frozen=True, eq=False)
class Review:
    """The `reading`, or else the `error` that `read` would raise; and every sheet that could be opened."""

    reading: Reading | None
    error: InputError | None
    sheets: tuple[SheetReview, ...]

    def tables_of(self, sheet: SheetReview) -> dict[str, pd.DataFrame]:
        """What came of one `sheet`, by kind. Exchange rates and rate curves are those of all the files, joined."""
        tables = {}
        for each in self.reading.understood if self.reading else ():
            if (each.file, each.sheet) == (sheet.file, sheet.sheet) and each.kind not in tables:
                table: pd.DataFrame = getattr(self.reading, each.kind)
                if "sheet" in table:
                    table = table[(table["source"] == sheet.file) & (table["sheet"] == sheet.sheet)]
                tables[each.kind] = table
        return {kind: tables[kind] for kind in KIND_NAMES if kind in tables}

    def __repr__(self) -> str:
        return f"Review of {len(self.sheets)} sheet(s): {self.error or 'read'}"


def review(sources: Iterable[File], options: ReadOptions | None = None, *, every_curve: bool = False) -> Review:
    """Read as `read` does, with the same arguments, and keep each sheet's grid. Bad input is returned, not raised."""
    options, trace = options or ReadOptions(), Trace()
    reading, error = None, None
    try:
        reading = read_traced(sources, options, every_curve, trace)
    except InputError as raised:
        error = raised.with_traceback(None)
    marks: dict[tuple[str, str], list[Mark]] = {}
    for mark in trace.marks:
        marks.setdefault((mark.listed[0].file, mark.listed[0].sheet), []).append(mark)
    sheets = []
    for grid, layouts in trace.sheets:
        tables = [_Table(each.table.rows, each.table.header, _columns(each)) for each in layouts]
        shape = (len(grid.columns[0].codes) if grid.columns else 0, len(grid.columns))
        top = layouts[0].table.title_row if layouts else 0
        cell_range = options.for_file(grid.file, grid.sheet).cell_range or ""
        own = marks.get((grid.file, grid.sheet), [])
        sheets.append(SheetReview(grid.file, grid.sheet, *shape, top, grid, tables, own, cell_range))
    return Review(reading, error, tuple(sheets))


def _holds(rows: Ints, number: int) -> bool:
    return bool(rows[min(int(np.searchsorted(rows, number)), len(rows) - 1)] == number)


def _columns(layout: Layout) -> list[ColumnReading]:
    columns = []
    for each in layout.fields:
        role, facts = _role(layout, each), layout.taken_as.get(each.index, Facts()).otherwise(each.facts)
        if each.index in layout.unaccounted:
            state, meaning = "unaccounted", layout.unaccounted[each.index]
        elif each.index in layout.meanings and layout.is_accounted:
            state, meaning = "used", layout.meanings[each.index]
        elif each.index in layout.left_out:
            state, meaning, role = "unneeded", layout.left_out[each.index], role if each.said else ""
        else:
            state, meaning = "pending" if each.cells.filled.any() else "blank", role.replace("_", " ")
        terms = ("", "", "")
        if each.role in (VALUE, PARAMETER, "coupon", "recovery", "notional"):
            currency = facts.currency if facts.currency in words.CURRENCIES else ""
            terms = (facts.unit, currency, tenor_label(float(facts.tenor)) if facts.tenor else "")
        columns.append(ColumnReading(letter(each.index), each.title, state, meaning, role, *terms))
    return columns


def _role(layout: Layout, column: Field) -> str:
    """The column's role as one of `COLUMN_ROLES`, or ""."""
    facts = column.facts
    if column.role != VALUE or facts.field == "other":
        return "skip" if "skip" in column.said else column.role if column.role in COLUMN_ROLES else ""
    if facts.currency == words.QUANTO:
        return f"quanto_{facts.quote_type}" if facts.quote_type in ("ratio", "discount") else "quanto"
    if layout.kind in ("fx", "rates") or facts.pair:
        return "rate"
    if layout.kind == "book" or column.index in layout.unaccounted:
        return ""
    if facts.field in ("bid", "ask"):
        return facts.field
    return facts.quote_type if facts.quote_type in ("upfront", "price") else "mid"
