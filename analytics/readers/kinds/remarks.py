"""What a comment or a footnote says of some rows' quotes. An upfront is applied; any other term brings a warning."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from analytics.arrays import Bools
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.grid import Grid, letter
from analytics.readers.kinds.points import Labels
from analytics.readers.kinds.prices import Quoted
from analytics.readers.layouts.context import FOOTNOTE
from analytics.readers.layouts.layout import REMARKS, Field, Layout
from analytics.readers.layouts.titles import describe
from analytics.readers.log import Log
from analytics.readers.results import place

_UPFRONT = re.compile(words.UPFRONT, re.IGNORECASE)
_ONLY_UPFRONT = re.compile(
    rf"(?=.*{words.UPFRONT})(?:(?:quoted|trades?|trading|in|as|%|{words.UPFRONT})[ .,]*)+"
    r"(?:(?:\+|plus|with|/)? ?(\d{2,4}) ?(?:bps?)? ?(?:running|coupon|cpn)?)?\.?",
    re.IGNORECASE,
)
_WEIGHTY = re.compile(rf"{words.UPFRONT}|{words.OVER}|stale|\d", re.IGNORECASE)
_MOST_TEXTS = 200


class _Remark(NamedTuple):
    text: str
    rows: Bools
    field: Field | None  # the column of remarks that it stands in


def apply_remarks(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """Call it before the quotes are classified."""
    has_upfronts = any((each.points["quote_type"] == labels.code("upfront")).any() for each in table)
    unapplied = []
    for text, rows, field in _remarks(layout, table, labels):
        if _make_upfronts(layout, table, text, rows, labels):
            layout.meanings |= {field.index: "quote type"} if field else {}
        elif (_UPFRONT.search(text) and not has_upfronts) or (rows.any() and _states_a_term(text, field)):
            unapplied.append(f"{shown(text)}{f' for row {layout.table.rows[rows][0]}' if rows.any() else ''}")
    if unapplied:
        more = f", nor were {len(unapplied) - 1} more like it" if len(unapplied) > 1 else ""
        text = f"the remark {unapplied[0]} was not applied{more}. If it says what a quote is, give that a column."
        layout.warn(text, "remark-not-applied")
    _apply_comments(layout, table, labels)


def report_comments(grid: Grid, layouts: Sequence[Layout], log: Log) -> None:
    """The comments on a workbook's cells that were not applied. One that may change a cell's meaning is a warning."""
    applied = {cell for layout in layouts for cell in layout.applied_comments}
    left = {
        f"{letter(index)}{row + 1}": text
        for index, styling in sorted(grid.styling.items())
        for row, text in styling.comments.items()
        if (row, index) not in applied
    }
    where = place(grid.file, grid.sheet)
    if weighty := [f"{shown(text)} on {cell}" for cell, text in left.items() if _is_weighty(text)]:
        log.warn(f"{where}: the comment {listing(weighty, 2)} was not applied.", "remark-not-applied", where)
    elif left:
        log.note(f"{where}: the comments on {listing(list(left), 3)} were not read.", "cell-comments", where)


def _is_weighty(comment: str) -> bool:
    facts = describe(comment, True)
    return bool(_WEIGHTY.search(comment) or facts.currency or facts.seniority or facts.unit)


def _make_upfronts(layout: Layout, table: list[Quoted], text: str, rows: Bools, labels: Labels) -> bool:
    """Whether the text says only that these rows are upfronts, and they can be. If so they now are."""
    only = _ONLY_UPFRONT.fullmatch(text.strip("() "))
    bare = [each for each in table if _may_be_upfront(each)]
    if not (only and bare and rows.any()) or any((each.prices.values[:, rows] >= 100).any() for each in bare):
        return False
    for each in bare:
        points = each.points
        points["quote_type"] = np.where(rows, labels.code("upfront"), points["quote_type"]).astype(np.int32)
        if only[1]:
            points["coupon_bp"] = np.where(rows, float(only[1]), points["coupon_bp"])
    layout.note(f"by {shown(text)}, row {layout.table.rows[rows][0]} is in points upfront.", "remark-applied")
    return True


def _apply_comments(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """A comment on one of a name's quotes may speak of them all, so it is applied only where that is all it has."""
    styled = layout.table.grid.styling
    comments = [(row, index, text) for index in styled for row, text in styled[index].comments.items()]
    for row, index, text in [each for each in comments if _UPFRONT.search(each[2])][:_MOST_TEXTS]:
        rows = layout.table.rows == row + 1
        quoted = [each for each in table if each.sound[rows].any()]
        on_price = [each for each in quoted if any(field.index == index for field in each.prices.series.fields)]
        if not (meant := on_price or quoted):
            continue
        name = meant[0].points["entity"][rows][0]
        of_name = sum(np.count_nonzero(each.sound & (each.points["entity"] == name)) for each in table)
        is_one_name = all(each.points["entity"][rows][0] == name for each in meant)
        if is_one_name and of_name == len(meant) and _make_upfronts(layout, meant, text, rows, labels):
            layout.applied_comments.add((row, index))


def _may_be_upfront(each: Quoted) -> bool:
    series = each.prices.series
    is_spread = any(field.facts.field == "spread" or field.facts.unit == "bp" for field in series.fields)
    return not (is_spread or series.facts.quote_type or series.facts.currency == words.QUANTO)


def _states_a_term(text: str, field: Field | None) -> bool:
    """Only a footnote or a column of comments is expected to: a sector or a book may be named anything."""
    if field and field.title and not REMARKS.match(field.title):
        return False
    facts = describe(text, True)
    is_short = len(facts.name.split()) <= 1
    has_term = facts.currency or facts.tenor or facts.seniority or facts.clause or facts.quote_type or facts.date
    return bool(has_term and is_short) or not math.isnan(words.tenor(text))


def _remarks(layout: Layout, table: list[Quoted], labels: Labels) -> Iterator[_Remark]:
    """Each remark with the rows that it speaks of. A footnote's mark is taken off its names."""
    for field in layout.having(""):
        if field.cells.usual_kind == Kind.TEXT and not field.said:
            for code in np.flatnonzero(field.cells.text_kinds > Kind.TWO_WAY)[:_MOST_TEXTS]:
                text = str(field.cells.texts[code])
                if _UPFRONT.search(text) or _states_a_term(text, field):
                    yield _Remark(text, field.cells.codes == code, field)
    for line in layout.table.footers:
        rows = np.zeros(len(layout.table.rows), dtype=bool)
        if note := FOOTNOTE.match(line):
            for each in table:
                names = each.points["entity"]
                each.points["entity"] = labels.translate(names, lambda name: _unmarked(name, note[1]))
                rows |= each.points["entity"] != names
        text = line[note.end() :] if note else line
        if not rows.any() and _UPFRONT.search(text) and len(table) <= _MOST_TEXTS:
            text, rows = _without_names(text, table, labels)
        yield _Remark(text, rows, None)


def _without_names(line: str, table: list[Quoted], labels: Labels) -> tuple[str, Bools]:
    """The rest of "Note: Argentina and Ecuador trade upfront", with those names' rows; or else the line and no rows."""
    names = table[0].points["entity"]
    rest, rows = re.sub(r"(?i)^(?:note|nb):? ", "", line), np.zeros(len(names), dtype=bool)
    for name in labels.distinct(names) if len(np.unique(names)) > 1 else ():
        if name in rest:
            rest, rows = rest.replace(name, ""), rows | (names == labels.code(name))
    rest = re.sub(r"^(?:\W|and\b|is\b|are\b)+", "", rest)
    return (rest, rows) if rows.any() and _ONLY_UPFRONT.fullmatch(rest) else (line, rows & False)


def _unmarked(name: str, mark: str) -> str:
    bare = name.removesuffix(mark)
    return name if bare.endswith("*") else bare.strip()
