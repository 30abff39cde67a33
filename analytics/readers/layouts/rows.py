"""Which rows of a grid are data, and which are titles, summaries or prose."""

import re

import numpy as np

from analytics.arrays import Bools
from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.grid import Column, Grid
from analytics.readers.layouts.titles import describe

_KEY_TITLES = words.word_set("date dates tenor term maturity currency ccy name entity ticker notional datum laufzeit")
SUMMARY = re.compile(
    r"(?:(?:grand |sub ?)?totals?|sum|summe|average|avg|mean|median|min|max|count|highest|lowest|source|notes?"
    r"|std|st(?:d|andard)?\.? ?dev\w*|variance|recovery|rr|coupon|rows|records|page)"
    r"(?: (?:rate|spreads?|notional|rows|records|trades|of \w+|usd|eur))?(?: ?[:=(%\d].*)?$|#",
    re.IGNORECASE,
)
_QUOTE_IN_PROSE = re.compile(r"\b\d\d?(?:y|yr)\b\D{0,20}\d+(?:[.,]\d+)?(?:/\d|\W*$| ?bp)", re.IGNORECASE)
_SUBTOTAL = re.compile(r"^(?:sub[ -]?)?total\b|\b(?:sub)?total$", re.IGNORECASE)
_A_PROVISO = re.compile(r"\b(?:are|is) as of", re.IGNORECASE)
_ENDS_IN_A_LEVEL = re.compile(r" \d+\.\d+ ?(?:%|bps?)?$")
MARKET_IN_PROSE = re.compile(
    r"\b(?:usd/?[a-z]{3}|[a-z]{3}/?usd|spot|fx|vol|volatility)\b[ :=@]{1,3}\d+(?:[.,]\d+(?![./\d])| ?%)", re.IGNORECASE
)


class Rows:
    """What each row of a grid looks like. An anchor is a date or a tenor in a column that is full of them."""

    def __init__(self, grid: Grid, top: int) -> None:
        """The first `top` rows are known not to be data."""
        self.grid, self.top = grid, top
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
        typical[:top] = False
        self.anchors: list[Column] = []
        for column in grid.columns:
            for kind in (Kind.DATE, Kind.TENOR):
                matches = column.kinds == kind.value
                if 2 * int(np.count_nonzero(matches & typical)) >= max(int(np.count_nonzero(typical)), 1):
                    self.anchors.append(column)
                    self.anchored |= matches
        self.anchored &= ~self.titled | self.valued
        self.anchored[:top] = False
        usual = float(np.median(self.filled[typical])) if typical.any() else np.inf
        self.full = self.filled >= max(2.0, 0.6 * usual)

    def data(self) -> Bools:
        data = self.anchored | (self.valued & ~self.titled & (self.filled > 1))
        data[: self.top] = False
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
            if self.is_subtotal(row) or (SUMMARY.match(cells[0]) and (self.anchors or not has_words)):
                data[row] = False
            elif not data[row] and self.full[row] and not self.titled[row]:
                data[row] = any(re.match(r"\d", cell) for cell in cells[1:]) and not self.is_header(row)
        return data

    def has_unexplained_numbers(self, row: int, is_heading: bool) -> bool:
        cells = [cell for cell in self.grid.cells(row) if cell]
        if not self.valued[row]:
            prose = " ".join(cells)[:300]
            has_level = _QUOTE_IN_PROSE.search(prose) or (_ENDS_IN_A_LEVEL.search(prose) and not SUMMARY.match(prose))
            return bool(MARKET_IN_PROSE.search(prose) or ((has_level or _A_PROVISO.search(prose)) and not is_heading))
        role = words.role(cells[0])
        if role in ("recovery", "coupon"):
            return len(set(cells) - {cells[0]}) > cells.count(cells[0])
        if not role and all(len(cell) == 1 for cell in cells[1:]) and len(cells) > 1:  # "Decimals, 4"
            return False
        # Total is also a company, and only a date or a tenor in the other rows tells the two apart.
        is_a_name = cells[0].lower() == "total" and not self.anchors
        return is_a_name or not (role in ("date", "tenor") or SUMMARY.match(cells[0]) or self.is_subtotal(row))

    def is_subtotal(self, row: int) -> bool:
        """As in "Italy Total": it has a number, but few other cells, and lacks the date or the tenor of the rest."""
        label = next(filter(None, self.grid.cells(row)))
        is_sparse = self.anchors and not self.anchored[row] and not self.full[row]
        return bool(is_sparse and self.valued[row] and _SUBTOTAL.search(label))

    def is_header(self, row: int) -> bool:
        cells = [cell for cell in self.grid.cells(row)[1:] if cell]
        named = sum(describe(cell).names_a_series or bool(words.role(cell)) for cell in cells)
        is_a_summary = self.valued[row] and SUMMARY.match(self.grid.cells(row)[0])
        return bool(cells) and bool(self.titled[row] or (2 * named > len(cells) and not is_a_summary))

    def _looks_like_titles(self, row: int) -> bool:
        return sum(bool(words.role(cell)) for cell in self.grid.cells(row)) > 0


def line_of(grid: Grid, row: int) -> str:
    cells = [cell for cell in grid.cells(row) if cell]
    is_label = len(cells) == 2 and bool(words.role(cells[0]))
    return (f"{cells[0].rstrip(':')}: {cells[1]}" if is_label else ", ".join(cells))[:300]
