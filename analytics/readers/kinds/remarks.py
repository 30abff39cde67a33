"""Terms that stand beside a few of a table's quotes: after a name, in a column of remarks, a footnote or a comment."""

import itertools
import re

import numpy as np

from analytics.arrays import Bools
from analytics.entities import entity_key, sovereign
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.grid import letter
from analytics.readers.kinds.points import Labels
from analytics.readers.kinds.prices import Quoted
from analytics.readers.layouts.context import FOOTNOTE
from analytics.readers.layouts.layout import Layout

_ONLY_UPFRONT = re.compile(
    rf"(?=.*{words.UPFRONT})(?:(?:quoted|trades?|trading|in|as|%|{words.UPFRONT})[ .,]*)+"
    r"(?:(?:\+|plus|with|/)? ?(\d{2,4}) ?(?:bps?)? ?(?:running|coupon|cpn)?)?\.?",
    re.IGNORECASE,
)
_NAME_AND_TERM = re.compile(
    r"(?P<name>.+?)[ ,-]+(?P<bracket>\()?(?:in )?(?:(?P<currency>GBP|JPY|CHF|AUD|CAD|[$€£¥]|(?i:usd|eur|quanto))"
    rf"|(?P<tenor_years>(?:[12]?\d|30)(?i:y|yr))|(?P<quote_type>(?i:{words.UPFRONT}).{{0,25}}?))\)?"
)
_A_CODE = re.compile(r"(?<![A-Za-z])(?:USD|EUR|GBP|JPY)(?![A-Za-z])")
_MOST_TEXTS = 200


def apply_remarks(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """Call it before the quotes are classified. What is not applied is warned of later."""
    _apply_terms_in_names(layout, table, labels)
    for field in layout.having(""):
        if field.cells.usual_kind == Kind.TEXT and not field.said:
            for code in np.flatnonzero(field.cells.text_kinds > Kind.TWO_WAY)[:_MOST_TEXTS]:
                if _is_upfront(text := str(field.cells.texts[code])):
                    _make_upfronts(layout, table, text, field.cells.codes == code, labels)
    for line in layout.table.footers:
        _apply_footer(layout, table, line, labels)
    _apply_comments(layout, table, labels)


def _is_upfront(text: str) -> re.Match[str] | None:
    return _ONLY_UPFRONT.fullmatch(text.strip("() "))


def _make_upfronts(layout: Layout, table: list[Quoted], text: str, rows: Bools, labels: Labels) -> bool:
    """Whether the text says only that these rows are upfronts, and they can be. If so they now are."""
    only, bare = _is_upfront(text), [each for each in table if _may_be_upfront(each)]
    if not (only and bare and rows.any()) or any((each.prices.values[:, rows] >= 100).any() for each in bare):
        return False
    for each in bare:
        points = each.points
        points["quote_type"] = np.where(rows, labels.code("upfront"), points["quote_type"]).astype(np.int32)
        if only[1]:
            points["coupon_bp"] = np.where(rows, float(only[1]), points["coupon_bp"])
    layout.note(f"by {shown(text)}, row {layout.table.rows[rows][0]} is in points upfront.", "remark-applied")
    return True


def _may_be_upfront(each: Quoted) -> bool:
    series = each.prices.series
    is_spread = any(field.facts.field == "spread" or field.facts.unit == "bp" for field in series.fields)
    return not (is_spread or series.facts.quote_type or series.facts.currency == words.QUANTO)


def _apply_terms_in_names(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """Among plain names, "Italy EUR" is Italy in euros: the name is a state's or another row's, or has a bracket."""
    names = labels.distinct(table[0].points["entity"]) if layout.has("entity") else []
    matches = list(filter(None, map(_NAME_AND_TERM.fullmatch, names)))
    whole = set(names) - {match[0] for match in matches}
    layout.marked |= {name: {name} for name in whole if _A_CODE.search(name)}
    known = {entity_key(name) for name in names} if matches else set()
    for match, each in itertools.product(matches, table):
        is_borne_out = match["bracket"] or sovereign(match["name"]) or entity_key(match["name"]) in known
        if not (is_borne_out and _apply_term(layout, each, match, labels)):
            layout.marked[match[0]] = {match[0]}


def _apply_term(layout: Layout, each: Quoted, match: re.Match[str], labels: Labels) -> bool:
    points, term = each.points, str(match.lastgroup)
    rows = points["entity"] == labels.code(match[0])
    if not _is_open(layout, each, term):
        return False
    if term != "quote_type":
        value = labels.code(words.currency(match[term])) if term == "currency" else words.tenor(match[term])
        points[term] = np.where(rows, value, points[term]).astype(points[term].dtype)
        layout.note(f"{shown(match[0])} was read as {match['name']}, {match[term]}.", "term-in-name")
    elif not _make_upfronts(layout, [each], match[term], rows, labels):
        return False
    points["entity"] = np.where(rows, np.int32(labels.code(match["name"])), points["entity"])
    return True


def _is_open(layout: Layout, each: Quoted, term: str) -> bool:
    """Whether no column or title gives this term, so that only the table's own is overruled."""
    roles = ("tenor", "maturity") if term == "tenor_years" else (term,)
    return not (layout.has(*roles) or getattr(each.prices.series.facts, roles[0]))


def _apply_footer(layout: Layout, table: list[Quoted], line: str, labels: Labels) -> None:
    """A footnote's mark is taken off its names."""
    rows = np.zeros(len(layout.table.rows), dtype=bool)
    if note := FOOTNOTE.match(line):
        for each in table:
            names = each.points["entity"]
            each.points["entity"] = labels.translate(names, lambda name: _unmarked(name, note[1]))
            rows |= (is_marked := each.points["entity"] != names)
            layout.marked.setdefault(line, set()).update(labels.distinct(each.points["entity"][is_marked]))
    text = line[note.end() :] if note else line
    if not rows.any() and re.search(words.UPFRONT, text.lower()) and len(table) <= _MOST_TEXTS:
        text, rows = _without_names(text, table, labels)
    if _make_upfronts(layout, table, text, rows, labels):
        layout.applied.add(line)


def _without_names(line: str, table: list[Quoted], labels: Labels) -> tuple[str, Bools]:
    """The rest of "Note: Argentina and Ecuador trade upfront", with those names' rows."""
    names = table[0].points["entity"]
    rest, rows = re.sub(r"(?i)^(?:note|nb):? ", "", line), np.zeros(len(names), dtype=bool)
    for name in labels.distinct(names) if len(np.unique(names)) > 1 else ():
        if name in rest:
            rest, rows = rest.replace(name, ""), rows | (names == labels.code(name))
    return re.sub(r"^(?:\W|and\b|is\b|are\b)+", "", rest), rows


def _unmarked(name: str, mark: str) -> str:
    bare = name.removesuffix(mark)
    return name if bare.endswith("*") else bare.strip()


def _apply_comments(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """A comment on one of a name's quotes may speak of them all, so it is applied only where that is all it has."""
    styled = layout.table.grid.styling
    comments = [(row, index, text) for index in styled for row, text in styled[index].comments.items()]
    for row, index, text in [each for each in comments if _is_upfront(each[2])][:_MOST_TEXTS]:
        rows = layout.table.rows == row + 1
        quoted = [each for each in table if each.sound[rows].any()]
        on_price = [each for each in quoted if any(field.index == index for field in each.prices.series.fields)]
        if not (meant := on_price or quoted):
            continue
        name = meant[0].points["entity"][rows][0]
        of_name = sum(np.count_nonzero(each.sound & (each.points["entity"] == name)) for each in table)
        is_one_name = all(each.points["entity"][rows][0] == name for each in meant)
        if is_one_name and of_name == len(meant) and _make_upfronts(layout, meant, text, rows, labels):
            layout.applied.add(f"{letter(index)}{row + 1}")
