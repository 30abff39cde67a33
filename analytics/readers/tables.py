"""Find the tables in a grid: their rows of data, their column titles, and the headings around them."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Bools, Ints
from analytics.errors import InputError
from analytics.readers import words
from analytics.readers.cells import Kind, shown
from analytics.readers.grid import Column, Grid
from analytics.readers.log import Log
from analytics.readers.results import place
from analytics.readers.titles import describe, from_vendor

MOST_TABLES = 500
_MOST_HEADINGS = 60
_KEY_TITLES = words.word_set("date dates tenor term maturity currency ccy name entity ticker notional datum laufzeit")
_SUMMARY = re.compile(
    r"(?:grand |sub ?)?totals?\b|(?:sum|summe|average|avg|mean|median|min|max|count|highest|lowest|source|notes?"
    r"|recovery|coupon|rows|records|page)\b|#",
    re.IGNORECASE,
)


class NoTable(InputError):
    """A file or sheet holds nothing to read. That is an error for a file, but not for one sheet among several."""


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    rows: Ints  # as the user counts them
    columns: list[Column]
    titles: list[tuple[str, ...]]  # for each column, from the top down
    own_titles: list[bool]  # False where a column has no title, or only its neighbour's
    headings: list[str]  # the nearest first
    footers: list[str]
    is_later: bool  # whether another table stands above it


def find_tables(grid: Grid, log: Log) -> Iterator[Table]:
    where = place(grid.file, grid.sheet)
    if not any(column.filled.any() for column in grid.columns):
        raise NoTable(f"{where} is empty.")
    rows = _Rows(grid)
    data = rows.data()
    if not data.any():
        raise NoTable(f"{where} has no rows of numbers. A table needs column titles, and quotes below them.")
    first, last = np.flatnonzero(data)[[0, -1]]
    others = np.flatnonzero(~data & (rows.filled > 0))
    header = others[others < first][-_MOST_HEADINGS:].tolist()
    footers = [_line(grid, row) for row in others[others > last][:10]]
    starts, strays = _sections(rows, data, others[(others > first) & (others < last)], header)
    if len(starts) >= MOST_TABLES:
        raise InputError(f"{where} holds more than {MOST_TABLES} tables. Put them under one row of titles.")
    skipped = np.array(strays + others[others > last].tolist(), dtype=np.int64)
    log.skip_rows(grid.file, grid.sheet, skipped + 1, "", lambda i: f"{shown(_line(grid, skipped[i]))} is not data.")

    titles, own, shared = _titles(grid, header)
    headings = shared
    bounds = [first, *starts, last + 1]
    for start, end in itertools.pairwise(bounds):
        if start in starts:
            new_titles, new_own, local = _titles(grid, starts[start])
            titles, own = (new_titles, new_own) if any(new_own) else (titles, own)
            headings = local + shared
        chosen = start + np.flatnonzero(data[start:end])
        yield Table(
            grid,
            chosen + 1,
            [column.take(chosen) for column in grid.columns],
            titles,
            own,
            headings,
            footers,
            start != first,
        )


class _Rows:
    """What each row of a grid looks like. An anchor is a date or a tenor in a column that is full of them."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        count = len(grid.columns[0].codes)
        self.filled = np.zeros(count, dtype=np.int16)
        self.valued, self.anchored, self.titled, self.gapped = np.zeros((4, count), dtype=bool)
        for column in grid.columns:
            self.filled += column.filled
            self.gapped |= column.kinds == Kind.MISSING.value
            self.valued |= (column.kinds == Kind.NUMBER) | (column.kinds == Kind.TWO_WAY)
            texts = np.flatnonzero(column.text_kinds == Kind.TEXT)
            is_title = np.zeros(len(column.texts), dtype=bool)
            is_title[texts] = [text.lower().rstrip(":") in _KEY_TITLES for text in column.texts[texts]]
            self.titled |= is_title[column.codes]
        typical = (self.valued if self.valued.any() else self.filled > 1) & ~self.titled
        self.anchors: list[Column] = []
        for column in grid.columns:
            for kind in (Kind.DATE, Kind.TENOR):
                matches = column.kinds == kind.value
                if 2 * int(np.count_nonzero(matches & typical)) >= max(int(np.count_nonzero(typical)), 1):
                    self.anchors.append(column)
                    self.anchored |= matches
        self.anchored &= ~self.titled | self.valued
        usual = float(np.median(self.filled[typical])) if typical.any() else np.inf
        self.full = self.filled >= max(2.0, 0.6 * usual)

    def data(self) -> Bools:
        data = self.anchored | (self.valued & ~self.titled & (self.filled > 1))
        sure = data & (self.anchored & (self.filled > 1) if self.anchors else self.full)
        if not sure.any():
            return sure
        first = int((sure & self.valued).argmax() if (sure & self.valued).any() else sure.argmax())
        for row in range(first - 1, -1, -1):
            if self.anchored[row] or (data[row] and self.full[row] and not self._looks_like_titles(row)):
                first = row
            elif self.filled[row]:
                break
        data |= self.gapped & (self.filled > 0) & ~self.titled
        data[:first] = False
        doubtful = first + np.flatnonzero(~self.anchored[first:] & (self.filled[first:] > 0))
        for row in doubtful[-1000:] if self.anchors else doubtful[-3:]:
            cells = [cell for cell in self.grid.cells(row) if cell]
            has_words = any(not re.search(r"\d", cell) for cell in cells[1:])
            if _SUMMARY.match(cells[0]) and (self.anchors or not has_words):
                data[row] = False
            elif not data[row] and self.full[row] and not self.titled[row]:
                data[row] = any(re.match(r"\d", cell) for cell in cells[1:]) and not self.is_header(row)
        return data

    def is_header(self, row: int) -> bool:
        cells = [cell for cell in self.grid.cells(row)[1:] if cell]
        named = sum(describe(cell).names_a_series for cell in cells)
        return bool(cells) and bool(self.titled[row] or 2 * named > len(cells))

    def _looks_like_titles(self, row: int) -> bool:
        return sum(bool(words.role(cell)) for cell in self.grid.cells(row)) > 0


def _sections(rows: _Rows, data: Bools, between: Ints, header: list[int]) -> tuple[dict[int, list[int]], list[int]]:
    """The first row of each later table, with its headings and titles; and the rows of text that start none."""
    grid = rows.grid
    data_rows = np.flatnonzero(data)
    breaks: dict[int, list[int]] = {}
    for row, start in zip(between.tolist(), data_rows[np.searchsorted(data_rows, between)].tolist(), strict=True):
        breaks.setdefault(start, []).append(row)
    titles = grid.cells(header[-1]) if header else []
    has_entity = any(words.role(title) == "entity" for title in titles)
    starts, strays, previous = {}, [], int(data_rows[0])
    for start, lines in breaks.items():
        new = [row for row in lines[-_MOST_HEADINGS:] if grid.cells(row) != titles]
        facts = [describe(_line(grid, row), True) for row in new]
        is_new = any(rows.is_header(row) for row in new) or any(
            fact.entity or fact.currency or fact.date or fact.seniority for fact in facts
        )
        if new and not is_new and not has_entity:  # perhaps a name, over a table that starts afresh
            restarts = [anchor.codes[start] in anchor.codes[previous:start][:10_000] for anchor in rows.anchors]
            is_new = len(new) < len(lines) or not rows.filled[lines[0] - 1] or (bool(restarts) and all(restarts))
        if is_new:
            starts[start], previous = lines[-_MOST_HEADINGS:], start
            titles = grid.cells(lines[-1]) if rows.is_header(lines[-1]) else titles
            if len(starts) >= MOST_TABLES:
                break
        else:
            strays += lines
    return starts, strays


def _titles(grid: Grid, header: list[int]) -> tuple[list[tuple[str, ...]], list[bool], list[str]]:
    """Each column's stack of titles, whether it has any of its own, and the headings."""
    left = next(j for j, column in enumerate(grid.columns) if column.filled.any())
    stacks: list[list[str]] = [[] for _ in grid.columns]
    own = [False] * len(grid.columns)
    headings: list[str] = []
    for row in reversed(header):
        cells = grid.cells(row)
        filled = [j for j, cell in enumerate(cells) if cell]
        is_label = filled == [left, left + 1] and any(own) and not _is_unit_row(stacks)
        if filled == [left] or is_label or (headings and cells[left] and len(filled) < sum(own) / 2):
            headings.append(_line(grid, row))
            continue
        above = ""
        for j, cell in enumerate(cells):
            # A merged cell holds its text in its first column alone.
            spreads = above and not words.role(above)
            below = [describe(title) for title in stacks[j]] if spreads else []
            is_beside_its_dates = spreads and not below and cells[j - 1] and from_vendor(above)
            if cell or is_beside_its_dates or (below and not any(fact.entity or fact.pair for fact in below)):
                stacks[j].insert(0, cell or above)
            above = cell or above
        own = [had or bool(cell) for had, cell in zip(own, cells, strict=True)]
    return [tuple(stack) for stack in stacks], own, headings


def _is_unit_row(stacks: list[list[str]]) -> bool:
    """Whether the only titles so far are units, so that the names of the columns are still to come."""
    facts = [describe(title) for stack in stacks for title in stack]
    has_role = any(words.role(title) for stack in stacks for title in stack)
    return not has_role and any(fact.unit for fact in facts) and not any(fact.names_a_series for fact in facts)


def _line(grid: Grid, row: int) -> str:
    cells = [cell for cell in grid.cells(row) if cell]
    is_label = len(cells) == 2 and bool(words.role(cells[0]))
    return (f"{cells[0].rstrip(':')}: {cells[1]}" if is_label else ", ".join(cells))[:300]
