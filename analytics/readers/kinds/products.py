"""What in a mixed file is not a single-name CDS: indices, swaps and other markets. No option brings them in."""

import re
from collections.abc import Callable

import numpy as np

from analytics.arrays import Bools
from analytics.notes import counted, listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.layouts.instruments import is_a_gap, is_other_market, other_products
from analytics.readers.layouts.layout import VALUE, Field, Layout
from analytics.readers.layouts.tables import NoTable
from analytics.readers.layouts.titles import is_heading_of
from analytics.readers.words import is_index

_OVER = re.compile(words.OVER, re.IGNORECASE)
_LIVE = re.compile(r"live|open|active|new|book|confirm|verif|affirm|match|clear|settl|valid|ok|amend", re.IGNORECASE)
_END_DATE = re.compile(r"unw(?:ou|i)nd|closed?(?: ?out)? ?(?:date|on)|cancel|novation|early term", re.IGNORECASE)
_PRODUCT_TITLE = re.compile(r"type|product|instr|class|gr(?:ou)?p|family|kind|categ|asset|secur", re.IGNORECASE)
_INDEX_TITLE = re.compile(r"(?:cds)?index(?:id|name|series)?")


def quotes_only_indices(layout: Layout) -> bool:
    """Whether the table's rows, its titles or its heading say that it is all of indices."""
    rows = np.zeros(len(layout.table.rows), dtype=bool)
    for field in layout.fields:
        if field.cells.usual_kind == Kind.TEXT and field.role in ("", "entity"):
            is_product = bool(other_products(field.cells))
            if is_product or field.role:
                rows |= field.cells.ints(_is_index_product if is_product else is_index).astype(bool)
    if rows.all() or layout.having("entity"):
        return bool(rows.all())
    titled = [f for f in layout.having(VALUE) if (f.facts.entity or f.facts.name) and f.facts.field != "other"]
    if any(map(_is_titled_index, titled)) or len(titled) > 1:
        return all(map(_is_titled_index, titled))
    return is_headed_index(layout)


def is_headed_index(layout: Layout) -> bool:
    table, facts = layout.table, layout.context.facts
    name = facts.entity or facts.name
    if name.lower() == "main" and name in (layout.sheet, table.grid.stem):
        return False
    starts = (" ".join(line.split()[:count]) for line in table.headings[: table.own_headings] for count in (1, 2))
    return is_index(name) or any(map(is_index, starts))


def without_indices(layout: Layout, fields: list[Field]) -> list[Field]:
    """The columns of quotes whose titles name no index."""
    layout.unaccounted |= {field.index: "it quotes an index." for field in fields if _is_titled_index(field)}
    return [field for field in fields if not _is_titled_index(field)]


def single_names(layout: Layout, are_trades: bool, with_indices: bool = False) -> Bools:
    """The rows to read; the others are reported."""
    keep = np.full(len(layout.table.rows), True)
    found: list[str] = []
    for field in layout.fields:
        if is_other := _test(layout, field, are_trades, with_indices):
            rows = field.cells.ints(is_other).astype(bool)
            found += [field.cells.text(row) for row in np.flatnonzero(rows & keep)[:50]]
            _report(layout, field, rows & keep)
            keep &= ~rows
    examples = listing([shown(text) for text in dict.fromkeys(found)], 3)
    if not keep.any():
        raise NoTable(f"{layout.place} holds no single-name CDS, only {examples}.")
    if found:
        count = counted(int(np.count_nonzero(~keep)), "row")
        layout.warn(f"left out {count} of other products than single-name CDS: {examples}.", "other-products")
    return keep


def live_trades(layout: Layout) -> Bools:
    """The rows of which no status, flag or date says that the trade is over."""
    live = np.full(len(layout.table.rows), True)
    for field in layout.fields:
        if (over := _ended(layout, field)) is not None:
            layout.meanings[field.index] = "status"
            _report_ended(layout, field, over & live)
            live &= ~over
    return live


def _ended(layout: Layout, field: Field) -> Bools | None:
    """The trades that a column says are over, or None if it does not speak of that."""
    cells, title = field.cells, words.squeeze(field.title).removeprefix("is")
    if cells.usual_kind == Kind.DATE and _END_DATE.search(field.title) and not cells.filled.all():
        return cells.filled
    if title in ("active", "live", "open"):
        return cells.ints(lambda text: text.lower() in ("n", "no", "false", "0")).astype(bool)
    if _OVER.match(title) and field.role == "" and cells.usual_kind == Kind.TEXT:
        return cells.ints(lambda text: text.lower() in ("y", "yes", "true", "x")).astype(bool)
    if not (re.search("status|state", title) and field.role == ""):
        return None
    unknown = [shown(text) for text in cells.sample() if not (_OVER.match(text) or _LIVE.match(text))]
    if unknown and title.endswith(("status", "tradestate")):
        layout.warn(f"trades whose status is {listing(unknown, 3)} were read as live, in full.", "status-unknown")
    return cells.ints(lambda text: bool(_OVER.match(text))).astype(bool)


def _report_ended(layout: Layout, field: Field, rows: Bools) -> None:
    def reason(i: int) -> str:
        return f"{shown(field.cells.text(i))} says that the trade is over."

    layout.skip(rows, field, reason, faulty=False, is_unaccounted=True)


def _is_index_product(text: str) -> bool:
    return "index" in text.lower() or is_index(text)


def _is_titled_index(field: Field) -> bool:
    return any(map(is_index, field.titles))


def _test(layout: Layout, field: Field, are_trades: bool, with_indices: bool) -> Callable[[str], bool] | None:
    if field.role == "tenor" and (field.cells.text_kinds == Kind.TEXT).any():  # a line of a dealer's run
        return lambda text: is_other_market(text) or is_index(text) or is_heading_of(words.OTHER_MEASURE, text)
    if field.cells.usual_kind != Kind.TEXT or field.role not in ("", "entity", "pair"):
        return None
    is_beside = layout.has("entity") or any(each.index < field.index for each in layout.having(VALUE))
    if field.role == "pair" and is_beside:
        return None
    if are_trades and _INDEX_TITLE.fullmatch(words.squeeze(field.title)):
        return lambda text: words.squeeze(text) not in ("", "n", "no", "false")
    if (is_other := other_products(field.cells)) and not (are_trades and _is_beside_the_point(layout, field, is_other)):
        layout.meanings.setdefault(field.index, "product")
        return lambda text: is_other(text) and not (with_indices and _is_index_product(text))
    if field.role or any(each.index == field.index for each in layout.having("entity")):
        names = set(field.cells.sample(500))
        return lambda text: (
            is_other_market(text)
            or is_a_gap(text, names)
            or text in ("USD", "EUR")
            or (is_index(text) and not with_indices)
        )
    return None


def _is_beside_the_point(layout: Layout, field: Field, is_other: Callable[[str], bool]) -> bool:
    """Whether a column that names no CDS is of something else, as "Hedged item" is, or calls protection a swap."""
    texts = field.cells.sample()
    if not all(map(is_other, texts)) or any(map(_is_index_product, texts)) or not layout.has("entity"):
        return False
    if field.title and not _PRODUCT_TITLE.search(field.title):
        return True
    others = " ".join(text for each in layout.having("", "side") for text in (each.title, *each.cells.sample(3)))
    return {text.lower() for text in texts} <= {"swap", "swaps"} and bool(re.search("(?i)protection|cds", others))


def _report(layout: Layout, field: Field, rows: Bools) -> None:
    layout.skip(rows, field, lambda i: f"{shown(field.cells.text(i))} is not a single-name CDS.", faulty=False)
