"""A sheet's filled cells, gathered one by one, and the grid that they make."""

import datetime as dt
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Ints
from analytics.errors import InputError
from analytics.notes import counted, listing
from analytics.readers.formats.cells import clean, shown
from analytics.readers.formats.grid import Column, Grid, Styling, Texts, letter
from analytics.readers.formats.source import check_filled, check_shape
from analytics.readers.formats.workbooks.shown import MONTH_ALONE, Look, look_of, spelt
from analytics.readers.log import Log
from analytics.readers.results import place

YES_OR_NO, ERROR = "yes/no", "#N/A"
_CHEAP_CELLS = 1_000_000  # a grid of this size is built however empty it is
_MOST_STRAYS, _FAR = 100, 200
_BARE_FRACTION = re.compile(r"[-+(]?\d?[.,]\d+\)?(?: ?[$€£])?")
# What Excel puts before a comment's own text: a notice for its older versions, or the author's name.
_BEFORE_A_COMMENT = re.compile(r"\[Threaded comment\].*?Comment:|[^:\n]{1,40}:\s*\n", re.DOTALL)
_MONTH_NAMES = {3: "Mar", 6: "Jun", 9: "Sep", 12: "Dec"}


class Style(NamedTuple):
    number_format: str = ""
    is_struck: bool = False


@dataclass
class Cells:
    """Rows and columns count from 0. A cell gives its style by its place in `styles`."""

    styles: Sequence[Style] = ()
    is_1904: bool = False
    rows: "array[int]" = field(default_factory=lambda: array("i"))
    columns: "array[int]" = field(default_factory=lambda: array("i"))
    codes: "array[int]" = field(default_factory=lambda: array("i"))
    texts: dict[str, int] = field(default_factory=lambda: {"": 0})
    hidden_rows: list[tuple[int, int]] = field(default_factory=list)  # the first and the last of each run
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    styling: defaultdict[int, Styling] = field(default_factory=lambda: defaultdict(Styling))
    unsaved_formulas: int = 0
    text_under_percent: list[str] = field(default_factory=list)  # numbers stored as text, which no format changes
    rescaled: str = ""  # an example of a number that is shown in thousands or millions without a sign of it

    def style(self, number: int) -> Style:
        return self.styles[number] if number < len(self.styles) else Style()

    def add(self, row: int, column: int, text: str, is_struck: bool = False) -> None:
        if text and not text.isspace():
            self.rows.append(row)
            self.columns.append(column)
            self.codes.append(self.texts.setdefault(text, len(self.texts)))
            if is_struck:
                self.styling[column].struck.append(row)

    def add_text(self, row: int, column: int, text: str, style: int) -> None:
        number_format, is_struck = self.style(style)
        self.add(row, column, text, is_struck)
        if "%" in number_format and _BARE_FRACTION.fullmatch(clean(text)):
            self.text_under_percent.append(f"{clean(text)} in {letter(column)}{row + 1}")

    def add_number(self, row: int, column: int, number: float, style: int, look: Look | None = None) -> None:
        """`look` is for a workbook that tells how the number is shown, and not its format."""
        number_format, is_struck = self.style(style)
        look = look or look_of(number_format, number)
        text = spelt(number, look, self.is_1904)
        self.add(row, column, text, is_struck)
        if look.scale != 1 and not look.unit and number:
            self.rescaled = f"{number:,.15g} as {text}"
        if look.currency:
            self.styling[column].currencies[row] = look.currency

    def comment(self, row: int, column: int, text: str) -> None:
        before = _BEFORE_A_COMMENT.match(text := text[:2000].strip())
        if own := clean(text[before.end() :] if before else text)[:300]:
            self.styling[column].comments[row] = own

    def merge(self, first_row: int, last_row: int, column: int) -> None:
        """Only its height is kept: a title that is merged across is known by the titles below it."""
        if last_row > first_row:
            self.styling[column].merged.append((first_row, last_row))


class Sheet(NamedTuple):
    name: str
    is_hidden: bool
    cells: Callable[[], Cells]


def grid_of(file: str, sheet: str, cells: Cells, log: Log) -> Grid:
    where = place(file, sheet)
    rows, columns, codes = (np.array(each, dtype=np.int64) for each in (cells.rows, cells.columns, cells.codes))
    texts = _with_months(np.array(list(cells.texts), dtype=object))
    _report(where, cells, rows, columns, log)
    if not len(rows):
        return Grid(file, sheet, [], is_workbook=True)
    if min(rows.min(), columns.min()) < 0:
        raise InputError(f"{where} is damaged: a cell lies outside the sheet.")
    if (rows.max() + 1) * (columns.max() + 1) > max(_CHEAP_CELLS, 10 * len(rows)):
        stray = _far_off(rows) | _far_off(columns)
        if stray.any() and not stray.all():
            _report_strays(where, rows[stray], columns[stray], texts[codes[stray]], log)
            rows, columns, codes = rows[~stray], columns[~stray], codes[~stray]
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    check_shape(where, height, width)
    check_filled(where, height, width, len(rows))
    order = np.argsort(columns, kind="stable")
    groups = np.split(order, np.searchsorted(columns[order], np.arange(1, width)))
    filled = [_column(height, rows[own], codes[own], texts) for own in groups]
    return Grid(file, sheet, filled, is_workbook=True, styling=dict(cells.styling))


def _column(height: int, rows: Ints, codes: Ints, texts: Texts) -> Column:
    """Its texts are listed from the top down, which is how a sample of them is taken."""
    everywhere = np.zeros(height, dtype=np.int64)
    everywhere[rows] = codes
    own, used = pd.factorize(everywhere)
    return Column.coded(own, texts[used])


def _far_off(places: Ints) -> Bools:
    """The last few cells, where a wide gap parts them from the many before."""
    ordered = np.sort(places)
    after_gaps = np.flatnonzero(np.diff(ordered) > _FAR) + 1
    few = after_gaps[len(places) - after_gaps <= np.minimum(_MOST_STRAYS, after_gaps // 2)]
    return places >= ordered[few[0]] if len(few) else np.zeros(len(places), dtype=bool)


def _with_months(texts: Texts) -> Texts:
    """A maturity typed as Jun-31 is stored as the first of that month, and of 1931 at that."""
    marked = [i for i, text in enumerate(texts.tolist()) if re.fullmatch(rf"\d{{4}}-\d\d-\d\d{MONTH_ALONE}", text)]
    dates = [dt.date.fromisoformat(texts[i][:10]) for i in marked]
    are_maturities = all(date.day == 1 and date.month in _MONTH_NAMES for date in dates)
    for i, date in zip(marked, dates, strict=True):
        texts[i] = f"{_MONTH_NAMES[date.month]}-{date:%y}" if are_maturities else date.isoformat()
    return texts


def _report(where: str, cells: Cells, rows: Ints, columns: Ints, log: Log) -> None:
    if cells.unsaved_formulas:
        text = f"it has {counted(cells.unsaved_formulas, 'formula')} with no saved value, read as blank."
        log.warn(f"{where}: {text} Open it in a spreadsheet and save it again.", "formulas-not-saved", where)
    if cells.text_under_percent:
        text = f"cells formatted as percentages hold text ({listing(cells.text_under_percent, 3)}), read as it is shown"
        advice = "If 0.25 there means 25%, convert those cells to numbers."
        log.warn(f"{where}: {text}. {advice}", "text-under-percent", where)
    if cells.rescaled:
        log.warn(f"{where}: its format shows {cells.rescaled}. Such cells were read as shown.", "cells-rescaled", where)
    if hidden := _among(rows, cells.hidden_rows):
        listed = listing([str(row + 1) for row in hidden])
        log.warn(f"{where}: its hidden or filtered rows ({listed}) were read like the others.", "hidden-rows", where)
    if hidden := _among(columns, cells.hidden_columns):
        listed = listing([letter(column) for column in hidden])
        log.note(f"{where}: its hidden columns ({listed}) were read like the others.", "hidden-columns", where)


def _among(places: Ints, runs: list[tuple[int, int]]) -> list[int]:
    if not runs:
        return []
    filled, (firsts, lasts) = np.unique(places), np.sort(np.array(runs), axis=0).T
    covering = np.searchsorted(firsts, filled, side="right") - np.searchsorted(lasts, filled)
    return [int(each) for each in filled[covering > 0]]


def _report_strays(where: str, rows: Ints, columns: Ints, texts: Texts, log: Log) -> None:
    listed = [f"{shown(text)} in {letter(j)}{i + 1}" for i, j, text in zip(rows, columns, texts, strict=True)]
    report = log.warn if any(re.search(r"\d", text) for text in texts) else log.note
    report(f"{where}: left out {listing(listed, 3)}, far from the other cells.", "stray-cells", where)
