"""What a comment or a footnote says of some rows' quotes. An upfront is applied; any other term brings a warning."""

import math
import re
from collections.abc import Iterator

import numpy as np

from analytics.arrays import Bools
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.kinds.points import Labels
from analytics.readers.kinds.prices import Quoted
from analytics.readers.layouts.context import FOOTNOTE
from analytics.readers.layouts.layout import REMARKS, Field, Layout
from analytics.readers.layouts.titles import describe

_UPFRONT = re.compile(r"(?<![a-z])(?:up[- ]?front|upf|p?uf|pts|points)(?![a-z])", re.IGNORECASE)
_ONLY_UPFRONT = re.compile(
    r"(?:(?:quoted|trades?|trading|in|as|up[- ]?front|upf|p?uf|pts|points|%)[ .,]*)+"
    r"(?:(?:\+|plus|with|/)? ?(\d{2,4}) ?(?:bps?)? ?(?:running|coupon|cpn)?)?\.?",
    re.IGNORECASE,
)
_MOST_TEXTS = 200


def apply_remarks(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """Call it before the quotes are classified."""
    upfront = labels.code("upfront")
    has_upfronts = any((each.points["quote_type"] == upfront).any() for each in table)
    bare = [each for each in table if _may_be_upfront(each)]
    unapplied = []
    for text, rows, field in _remarks(layout, table, labels):
        only = _ONLY_UPFRONT.fullmatch(text.strip("() ")) if _UPFRONT.search(text) else None
        if only and bare and rows.any() and not any((each.prices.values[:, rows] >= 100).any() for each in bare):
            for each in bare:
                each.points["quote_type"] = np.where(rows, upfront, each.points["quote_type"]).astype(np.int32)
                if only[1]:
                    each.points["coupon_bp"] = np.where(rows, float(only[1]), each.points["coupon_bp"])
            layout.meanings |= {field.index: "quote type"} if field else {}
            layout.note(f"by {shown(text)}, row {layout.table.rows[rows][0]} is in points upfront.", "remark-applied")
        elif (_UPFRONT.search(text) and not has_upfronts) or (rows.any() and _states_a_term(text, field)):
            unapplied.append(f"{shown(text)}{f' for row {layout.table.rows[rows][0]}' if rows.any() else ''}")
    if unapplied:
        more = f", nor were {len(unapplied) - 1} more like it" if len(unapplied) > 1 else ""
        text = f"the remark {unapplied[0]} was not applied{more}. If it says what a quote is, give that a column."
        layout.warn(text, "remark-not-applied")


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


def _remarks(layout: Layout, table: list[Quoted], labels: Labels) -> Iterator[tuple[str, Bools, Field | None]]:
    """Each remark with the rows that it speaks of, and its column. A footnote's mark is taken off its names."""
    for field in layout.having(""):
        if field.cells.usual_kind == Kind.TEXT and not field.said:
            for code in np.flatnonzero(field.cells.text_kinds > Kind.TWO_WAY)[:_MOST_TEXTS]:
                text = str(field.cells.texts[code])
                if _UPFRONT.search(text) or _states_a_term(text, field):
                    yield text, field.cells.codes == code, field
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
        yield text, rows, None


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
