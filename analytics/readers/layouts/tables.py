"""Find the tables in a grid: their rows of data, their column titles, and the headings around them."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Bools, Ints
from analytics.errors import InputError
from analytics.notes import counted
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.chat import is_remark
from analytics.readers.formats.grid import Column, Grid, Styling, Texts
from analytics.readers.layouts.header import titles_of
from analytics.readers.layouts.instruments import is_other_market
from analytics.readers.layouts.rows import SUMMARY, Rows, line_of
from analytics.readers.layouts.titles import describe, is_heading_of
from analytics.readers.log import MOST_LISTED, Log
from analytics.readers.results import place

MOST_TABLES = 500
_MOST_HEADINGS = 60
_A_TERM = re.compile(rf"{words.TERM_LABEL}\d", re.IGNORECASE)
_ONLY_TERMS = re.compile(rf"(?:{words.TERM_LABEL}[\d.]+ ?(?:%|bps?)?(?:, |$))+", re.IGNORECASE)
_A_PART = re.compile(r"\b(?:end|belly|cont|continued|term|dated|short|long|front|back)\b|\d|[?!]", re.IGNORECASE)
SPREADS = re.compile(r"(?:(?:par |running )?spreads|running):?", re.IGNORECASE)
ENDED = re.compile(rf"{words.OVER}(?: ?(?:/|and|&) ?{words.OVER})?(?: (?:trades|deals|positions))?:?", re.IGNORECASE)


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
    asides: list[str]  # the lines between its rows that were passed over without a warning
    number: int  # among the sheet's stacked tables, from 1
    header: list[int]  # the rows of its titles and headings, as the user counts them
    title_row: int  # the first of those that holds titles, or 0
    own_headings: int  # how many of the headings are its own; the rest stand over the first table
    feet: list[list[str]]  # the cells of the first of the footers, which state its terms below it or among its titles

    @property
    def is_later(self) -> bool:
        return self.number > 1

    @property
    def lines_around(self) -> list[str]:
        return [*self.headings, *self.footers]

    def unmerged(self, index: int) -> Column:
        """A column with each merged cell's text in all of its rows."""
        return self.grid.columns[index].take(self._tops(index)) if self._styling(index).merged else self.columns[index]

    def struck(self, index: int) -> Bools:
        return np.isin(self._tops(index), self._styling(index).struck) & self.unmerged(index).filled

    def format_currencies(self, index: int) -> Texts:
        """The code or sign that each cell's number format shows, or ""."""
        shown_in = self._styling(index).currencies
        return np.array([shown_in.get(row - 1, "") for row in self.rows.tolist()], dtype=object)

    def _styling(self, index: int) -> Styling:
        return self.grid.styling.get(index, Styling())

    def _tops(self, index: int) -> Ints:
        """The grid's row, from 0, that holds the text of each cell. A title that is merged downwards stays a title."""
        rows, merged = self.rows - 1, np.array(self._styling(index).merged, dtype=np.int64).reshape(-1, 2)
        merged = merged[np.isin(merged[:, 0], rows)]
        if not len(merged):
            return rows
        firsts, lasts = merged[np.argsort(merged[:, 0])].T
        at = np.searchsorted(firsts, rows, side="right") - 1
        return np.where((at >= 0) & (rows <= lasts[at]), firsts[at], rows)


def find_tables(grid: Grid, log: Log, header_row: int | None = None) -> Iterator[Table]:
    """`header_row` is the first row of titles, counted from 1, where the user gave it; 0 says that there are none."""
    where = place(grid.file, grid.sheet)
    if not any(column.filled.any() for column in grid.columns):
        raise NoTable(f"{where} is empty.")
    if header_row and not (header_row <= len(grid.columns[0].codes) and any(grid.cells(header_row - 1))):
        raise InputError(f"{where}: row {header_row} is empty, so it cannot be the header row.")
    rows = Rows(grid, header_row or 0)
    data = rows.data()
    if not data.any():
        raise NoTable(f"{where} has no rows of numbers. A table needs column titles, and quotes below them.")
    first, last = np.flatnonzero(data)[[0, -1]]
    others = np.flatnonzero(~data & (rows.filled > 0))
    header = others[others < first][-_MOST_HEADINGS:].tolist()
    feet = _feet(grid, data, others[others > first])
    footers = [line_of(grid, row) for row in others[others > last][:10] if row not in feet]
    between = others[(others > first) & (others < last) & ~np.isin(others, list(feet))]
    starts, strays = _sections(rows, data, between, header, log)
    if len(starts) >= MOST_TABLES:
        raise InputError(f"{where} holds more than {MOST_TABLES} tables. Put them under one row of titles.")
    around = [*others[others < first][:-_MOST_HEADINGS], *others[others > last], *(row for row in feet if row < last)]
    labels = _labels_among(grid, strays, header)
    _report(rows, sorted([*around, *(row for row in strays if row not in labels)]), log)
    _report_labels(grid, list(labels), log)

    header, terms = _without_terms(grid, header)
    titles, own, above = titles_of(grid, header, header_row)
    _report(rows, above, log, are_headings=True)
    shared = [line_of(grid, row) for row in above]
    headings = shared
    bounds = [first, *starts, last + 1]
    for number, (start, end) in enumerate(itertools.pairwise(bounds), 1):
        if start in starts:
            header, terms = _without_terms(grid, starts[start])
            new_titles, new_own, above = titles_of(grid, header, is_later=True)
            _report(rows, above, log, are_headings=True)
            titles, own = (new_titles, new_own) if any(new_own) else (titles, own)
            headings = [line_of(grid, row) for row in above] + shared
        chosen = start + np.flatnonzero(data[start:end])
        own_feet = [*terms, *(row for row, under in feet.items() if start <= under < end)]
        yield Table(
            grid,
            chosen + 1,
            [column.take(chosen) for column in grid.columns],
            titles,
            own,
            headings,
            [line_of(grid, row) for row in own_feet] + footers,
            [line_of(grid, row) for row in strays[:MOST_LISTED] if start < row < end and row not in labels],
            number,
            [row + 1 for row in sorted([*header, *terms])],
            min((row + 1 for row in header if row not in above), default=0),
            len(above),
            [grid.cells(row) for row in own_feet],
        )


def _feet(grid: Grid, data: Bools, others: Ints) -> dict[int, int]:
    """The lines of terms, such as "Recovery 40%", that hang under a table, each with the row of data above it."""
    feet: dict[int, int] = {}
    for row in others[: 20 * MOST_TABLES].tolist():
        if (data[row - 1] or row - 1 in feet) and _A_TERM.match(line_of(grid, row)):
            feet[row] = feet.get(row - 1, row - 1)
        elif (
            row > 1 and data[row - 2] and not any(grid.cells(row - 1)) and len(_A_TERM.findall(line_of(grid, row))) > 1
        ):  # one for each block
            feet[row] = row - 2
    return feet


def _without_terms(grid: Grid, header: list[int]) -> tuple[list[int], list[int]]:
    """Part from the rows of titles any row of terms, such as "Recovery 40%", that stands in blocks side by side."""

    def is_of_blocks(row: int) -> bool:
        line = ", ".join(filter(None, grid.cells(row)))
        is_under_names = row - 1 in header and sum(map(bool, grid.cells(row - 1))) > 1
        return bool(_ONLY_TERMS.fullmatch(line)) and (is_under_names or len(_A_TERM.findall(line)) > 1)

    terms = [row for row in header[:-1] if is_of_blocks(row)]
    return [row for row in header if row not in terms], terms


def _labels_among(grid: Grid, strays: list[int], header: list[int]) -> dict[int, None]:
    """The lines between quotes that might say whose, or what, the next ones are."""
    titles = grid.cells(header[-1]) if header else []
    if any(words.role(title) == "entity" for title in titles):
        return {}
    lines = {row: line_of(grid, row) for row in strays[:MOST_LISTED] if row not in header}
    known = {line_of(grid, row) for row in header}
    return {row: None for row, line in lines.items() if line not in known and _may_be_a_label(line)}


def _may_be_a_label(line: str) -> bool:
    return bool(re.search(r"[^\W\d_]{2}", line)) and not SUMMARY.match(line)


def _report_labels(grid: Grid, labels: list[int], log: Log) -> None:
    def reason(i: int) -> str:
        return f"{shown(line_of(grid, labels[i]))} is not data, and the rows after it were read like those before."

    at = np.array(labels, dtype=np.int64) + 1
    log.skip_rows(grid.file, grid.sheet, at, "", reason, faulty=False)
    if labels:
        more = f" So were those after {counted(len(labels) - 1, 'more line')}." if len(labels) > 1 else ""
        where = place(grid.file, grid.sheet)
        log.warn(f"{where}, row {at[0]}: {reason(0)}{more}", "line-between-quotes", where)


def _report(rows: Rows, left_out: list[int], log: Log, are_headings: bool = False) -> None:
    """Rows that are not data. Those with numbers that no label explains bring a warning."""
    grid, at = rows.grid, np.array(left_out, dtype=np.int64)
    unexplained = rows.valued[at]
    unexplained[:MOST_LISTED] = [rows.has_unexplained_numbers(row, are_headings) for row in at[:MOST_LISTED]]

    def report(chosen: Ints, is_unaccounted: bool) -> None:
        def reason(i: int) -> str:
            return f"{shown(line_of(grid, chosen[i]))} is not data."

        log.skip_rows(grid.file, grid.sheet, chosen + 1, "", reason, is_unaccounted=is_unaccounted)

    report(at[unexplained], True)
    if not are_headings:
        report(at[~unexplained], False)


def _sections(
    rows: Rows, data: Bools, between: Ints, header: list[int], log: Log
) -> tuple[dict[int, list[int]], list[int]]:
    """The first row of each later table, with its headings and titles; and the rows of text that start none."""
    grid = rows.grid
    data_rows = np.flatnonzero(data)
    breaks: dict[int, list[int]] = {}
    for row, start in zip(between.tolist(), data_rows[np.searchsorted(data_rows, between)].tolist(), strict=True):
        breaks.setdefault(start, []).append(row)
    titles = grid.cells(header[-1]) if header else []
    has_entity = any(words.role(title) == "entity" for title in titles)
    starts, strays, previous = {}, [], int(data_rows[0])
    is_set_apart = len(header) > 1 and _sets_apart(grid, header[-1])
    for start, lines in breaks.items():
        new = [
            row for row in lines[-_MOST_HEADINGS:] if grid.cells(row) != titles and not is_remark(line_of(grid, row))
        ]
        new = [row for row in new if not rows.is_subtotal(row)]
        is_new = any(is_set_apart or rows.is_header(row) or _is_a_heading(line_of(grid, row)) for row in new)
        restarts = [anchor.codes[start] in anchor.codes[previous:start][:10_000] for anchor in rows.anchors]
        repeats_titles = any(grid.cells(row) == titles for row in lines[-_MOST_HEADINGS:])
        if not (new or has_entity):  # the titles again: over the same points a second table, or else a new page
            is_new = repeats_titles and len(restarts) == 1 and restarts[0] and not rows.filled[lines[0] - 1]
        elif not (is_new or has_entity):  # perhaps a name, over a table that starts afresh
            is_apart = not rows.filled[lines[0] - 1] or (not restarts and start - lines[0] > len(lines))
            is_new = repeats_titles or is_apart or (bool(restarts) and all(restarts))
            is_by_tenor = [anchor.kinds[start] for anchor in rows.anchors] == [Kind.TENOR]
            is_new |= is_by_tenor and _is_a_name(grid.cells(new[-1]))
            if is_new and is_by_tenor and not (repeats_titles or restarts[0]):
                _warn_of_new_name(grid, new[-1], log)
        if is_new:
            starts[start], previous = lines[-_MOST_HEADINGS:], start
            is_set_apart = _sets_apart(grid, lines[-1])
            titles = grid.cells(lines[-1]) if rows.is_header(lines[-1]) else titles
            if len(starts) >= MOST_TABLES:
                break
        else:
            strays += lines
    return starts, strays


def _sets_apart(grid: Grid, row: int) -> bool:
    """Whether a line opens a section of upfronts or of closed trades, which the next line of text ends."""
    line = line_of(grid, row)
    return sum(map(bool, grid.cells(row))) == 1 and bool(is_upfront_label(line) or ENDED.fullmatch(line))


def is_upfront_label(line: str) -> bool:
    """As "Distressed (pts upfront + 500)" is, but no heading of a whole run, with its date, tenor or currency."""
    facts = describe(line, True)
    is_bare = not (facts.entity or facts.currency or facts.tenor or facts.date) and len(facts.name.split()) <= 2
    return facts.quote_type == "upfront" and is_bare


def _warn_of_new_name(grid: Grid, row: int, log: Log) -> None:
    """The tenors after the line do not start again, so it may as well be talk."""
    where, line = place(grid.file, grid.sheet), shown(line_of(grid, row))
    text = f"{where}, row {row + 1}: {line} was read as the heading of the quotes below it. "
    text += "If it is talk, take it out, or merge that name into the one above."
    log.warn(text, "line-between-quotes", where)


def _is_a_name(cells: list[str]) -> bool:
    """Quotes filed under a stray name do less harm than one name's quotes in another's curve."""
    line = " ".join(filter(None, cells))
    is_short = sum(map(bool, cells)) == 1 and len(line.split()) <= 3 and len(line) > 2
    return is_short and describe(line, True).name == line and not (SUMMARY.match(line) or _A_PART.search(line))


def _is_a_heading(line: str) -> bool:
    """Whether a line names a state or a term, and is not a sentence that happens to hold one."""
    facts = describe(line, True)
    if len(facts.name.split()) > 2 and facts.name.islower():
        return False
    is_term = words.currency(line) or words.side_in(line)
    is_section = (
        SPREADS.fullmatch(line)
        or ENDED.fullmatch(line)
        or is_upfront_label(line)
        or is_heading_of(words.RISK_OR_CHANGE, line)
    )
    is_market = facts.topic == "volatility" or (len(line.split()) <= 3 and is_other_market(line))
    return bool(facts.entity or facts.currency or facts.date or facts.seniority or is_term or is_market or is_section)
