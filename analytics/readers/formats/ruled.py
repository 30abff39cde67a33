"""Tables set out in straight columns, with gutters of two spaces or more. One space there is part of a cell."""

import itertools
import re
from typing import NamedTuple

from analytics.readers import words
from analytics.readers.formats.cells import Kind, clean, kind_of

_CELL = re.compile(r"\S+(?: \S+)*")
_VALUES = (Kind.NUMBER, Kind.TWO_WAY)
_MOST_LINES = 100_000


class _Cell(NamedTuple):
    text: str
    kind: Kind
    start: int
    end: int


def split(text: str) -> list[list[str]] | None:
    """One list of cells for each line; or None unless every table has one line of titles and straight columns."""
    first = [line for line in map(str.strip, text[:50_000].split("\n")) if line]
    if 8 * sum("  " in line for line in first) < len(first) or "\t" in text or text.count("\n") > _MOST_LINES:
        return None
    rows: list[list[str]] = []
    for is_table, run in itertools.groupby(map(_cells, text.split("\n")), key=lambda line: len(line) > 1):
        lines = list(run)
        if is_table and _is_ruled(lines):
            rows += [[cell.text for cell in line] for line in lines]
        elif is_table or any(
            _may_be_a_row(line[0].text, at == 0 and bool(rows)) for at, line in enumerate(lines) if line
        ):
            return None
        else:
            rows += [[line[0].text if line else ""] for line in lines]
    return rows if any(len(row) > 1 for row in rows) else None


def _cells(line: str) -> list[_Cell]:
    return [_Cell(text := clean(match[0]), kind_of(text), *match.span()) for match in _CELL.finditer(line)]


def _is_ruled(lines: list[list[_Cell]]) -> bool:
    titles, *body = lines
    if not body or any(len(line) != len(titles) for line in body) or any(cell.kind in _VALUES for cell in titles):
        return False
    if any(cell.text[-1:] in (",", ";", "|", "") for cell in titles):  # padded, but split by something else
        return False
    columns = list(zip(*lines, strict=True))
    spans = [(min(cell.start for cell in column), max(cell.end for cell in column)) for column in columns]
    is_straight = all(left[1] < right[0] for left, right in itertools.pairwise(spans))
    has_values = all(any(cell.kind in _VALUES for cell in line) for line in body)
    return is_straight and has_values and all(map(_holds_one_thing, columns))


def _holds_one_thing(column: tuple[_Cell, ...]) -> bool:
    """Whether each cell is one value or word. Several words are one cell under a title such as Name."""
    title, *cells = column
    has_phrases = any(cell.kind == Kind.TEXT and " " in cell.text for cell in cells)
    has_terms = any(re.search(r"\d", cell.text) or any(map(words.currency, cell.text.split())) for cell in cells)
    return not (has_phrases and has_terms) or words.role(title.text) == "entity"


def _may_be_a_row(line: str, is_under_a_table: bool) -> bool:
    """Whether a line with no gutter may hold quotes, where a heading holds only a name, a date and terms."""
    kinds = [kind_of(word) for word in line.split()]
    numbers = sum(kind in _VALUES for kind in kinds)
    return Kind.TWO_WAY in kinds or bool(numbers and (is_under_a_table or kinds[0] in (Kind.TENOR, Kind.DATE)))
