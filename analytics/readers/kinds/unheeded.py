"""Words are accounted for as numbers are. One that bears on what a number means is applied, or brings a warning.

This runs once a sheet is read. It goes through the words that the reading passed over, in comments, footers and other
columns, and holds the terms that they state against the terms that their rows were given.
"""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd

from analytics.entities import entity_key
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.grid import Grid, letter
from analytics.readers.layouts.dates import day_number
from analytics.readers.layouts.layout import AS_READ, OF_THE_ACCOUNTS, REMARKS, VALUE, Field, Layout
from analytics.readers.log import Log
from analytics.readers.results import place

Terms: TypeAlias = set[tuple[str, object]]  # each a column of the tidy table, and its value

_NOT_LIVE = ("status", "not live")  # no row is read so
_UPFRONT = re.compile(rf"(?<!basis )(?<!data ){words.UPFRONT}", re.IGNORECASE)
_IN_DOUBT = re.compile(rf"{words.OVER}|{words.NOT_FIRM}", re.IGNORECASE)
_OTHER_SIDE = re.compile(
    r"\b(?:counterparty|cpty|dealer|bank|client|their|your)(?:'s)? (?:view|perspective|point of view)"
    r"|\b(?:buy|b) ?(?:=|means) ?(?:long (?:the )?(?:credit|risk)|sell|sold)",
    re.IGNORECASE,
)
_NO_CURRENCIES = words.WORDLIKE_CURRENCIES | {"BHD"}  # which ends the names of Malaysian companies
_SIGNS = re.compile(r"[^\W_]+|[$€£¥]")
# These hold names of the desk's own choosing, or terms of something else than the row's contract.
_ANY_WORDS = re.compile(
    r"book|portfolio|desk|strategy|sector|industry|fund|account|trader|cpty|counterpart|rating|curve|source|oblig|bond"
    r"|isin|csa|collateral|report|settle|base|freq|index|region|country|name|ticker",
    re.IGNORECASE,
)
_SAYS_WHAT_IT_IS = re.compile(
    r"(?:quote ?|data ?|value ?)?(?:type|kind|measure|metric|convention|style)", re.IGNORECASE
)
_UPDATED = re.compile(r"updat|last|as.?of|time", re.IGNORECASE)
_ENTITY_TITLES = ("underlying", "underlyingname", "issuer", "obligor")
_YES = words.word_set("y yes true x yes/no")
_MOST_TEXTS, _WORDS_IN_A_DISCLAIMER = 500, 16


def warn_of_unheeded(grid: Grid, layouts: Sequence[Layout], log: Log) -> None:
    read = [layout for layout in layouts if layout.read_as]
    for layout in read:
        for field in layout.having(""):
            if field.index not in layout.meanings and not field.said and field.cells.usual_kind == Kind.TEXT:
                _check_column(layout, field)
        _check_second_keys(layout)
        _check_second_names(layout)
        _check_times_of_update(layout)
        if layout.kind == "book" and (line := next(filter(_OTHER_SIDE.search, layout.table.lines_around), "")):
            _ask_whose_side(layout, line)
    where = place(grid.file, grid.sheet)
    remarks = [*_unheeded_lines(read), *_comments(grid, layouts, log)]
    if remarks:
        advice = "If it says what a number is, give that a column."
        log.warn(f"{where}: the remark {listing(remarks, 2)} was not applied. {advice}", "remark-not-applied", where)


def stated(text: str) -> Terms:
    """The currencies, tenors and other terms that some words state, wherever in them they stand."""
    found: Terms = set()
    for word in _SIGNS.findall(text[:300]):
        if word.upper() not in _NO_CURRENCIES:
            found.add(("currency", code if (code := words.currency(word)) in words.CURRENCIES else ""))
        if re.fullmatch(r"\d\d?(?:y|yr)", word.lower()):
            found.add(("tenor_years", words.tenor(word)))
        if words.seniority(word) == "subordinated":
            found.add(("seniority", "subordinated"))
    if _UPFRONT.search(text):
        found.add(("quote_type", "upfront"))
    if re.search(r"\bconventional\b", text, re.IGNORECASE):
        found.add(("quote_type", "conventional"))
    if _IN_DOUBT.search(text) and len(text.split()) < _WORDS_IN_A_DISCLAIMER:
        found.add(_NOT_LIVE)
    return {term for term in found if term[1]}


def _are_unheeded(terms: Terms, rows: pd.DataFrame) -> bool:
    """Whether some term is that of none of these rows. A trade has no tenor or kind of quote to differ."""
    if rows.empty:
        return False
    return _NOT_LIVE in terms or any(name in rows and not (rows[name] == value).any() for name, value in terms)


def _rows_of(layout: Layout) -> pd.DataFrame:
    assert layout.read_as
    return layout.read_as()


def _check_column(layout: Layout, field: Field) -> None:
    """A column of flags states the term in its title, for each row that has a yes."""
    if _ANY_WORDS.search(field.title) and not REMARKS.match(field.title):
        return
    codes = np.flatnonzero(field.cells.text_kinds > Kind.TWO_WAY)[:_MOST_TEXTS].tolist()
    texts = {code: str(field.cells.texts[code]) for code in codes}
    said = {
        code: terms for code, text in texts.items() if (terms := stated(field.title if text.lower() in _YES else text))
    }
    is_a_code = layout.kind == "quotes" and len(texts) > 1 and bool(_SAYS_WHAT_IT_IS.fullmatch(field.title))
    if is_a_code and all(len(text) <= 2 for text in texts.values()):
        text = f"column {field.label} tells {listing([*map(shown, texts.values())], 3)} apart, but all were read alike."
        layout.assume(text, "remark-not-applied", "columns", (layout.retitled(field, AS_READ),))
    if not said:
        return
    rows = _rows_of(layout)
    in_column = field.cells.codes[np.searchsorted(layout.table.rows, rows["row"])]
    distinct = rows.assign(code=in_column).drop_duplicates(
        ["code", *rows.columns.difference(["row", "date", "entity"])]
    )
    for code, terms in said.items():
        if _are_unheeded(terms, own := distinct[distinct["code"] == code]):
            text = f"{shown(texts[code])} in row {own['row'].iloc[0]}, column {field.label}, was not applied."
            titles = ["status"] * (layout.kind == "book" and _NOT_LIVE in terms) + [AS_READ]
            choices = tuple(layout.retitled(field, title) for title in titles)
            layout.assume(
                f"{text} If it says what a number is, give that a column.", "remark-not-applied", "columns", choices
            )
            return


def _check_second_keys(layout: Layout) -> None:
    """Of two columns of currencies, one was used. If the other differs, it may have been the right one."""
    for role, meaning in (("currency", words.currency), ("seniority", words.seniority)):
        columns = [field for field in layout.fields if field.role == role]
        used = [field for field in columns if field.index in layout.meanings]
        for other in (field for field in columns if field not in used and len(used) == 1 and not used[0].said):
            ours, theirs = (field.cells.strings(meaning) for field in (used[0], other))
            if not OF_THE_ACCOUNTS.search(other.title) and ((ours != theirs) & (theirs != "")).any():
                text = f"column {used[0].label} was read as the {role}, though column {other.label} differs."
                choices = tuple(layout.retitled(field, "skip") for field in (other, used[0]))
                layout.assume(text, "second-key", "columns", choices)


def _check_second_names(layout: Layout) -> None:
    """A column titled only "Name" may hold the trade's own name, beside the entity under "Underlying"."""
    used = layout.key("entity")
    if not used or used.word != "name" or used.said:
        return
    for other in layout.having("entity"):
        if (
            other.word in _ENTITY_TITLES
            and (used.cells.strings(entity_key) != other.cells.strings(entity_key)).mean() > 0.5
        ):
            text = f"column {used.label} was read as the entity, and not column {other.label}."
            layout.assume(
                text, "second-key", "columns", tuple(layout.retitled(each, "entity") for each in (used, other))
            )


def _check_times_of_update(layout: Layout) -> None:
    """A screen shows a time for what was updated today, and a date for what is older."""
    for field in layout.having("", "date", VALUE) if layout.kind == "quotes" else ():
        if field.index in layout.meanings or field.said or not _UPDATED.search(field.title):
            continue
        if not (field.cells.text_kinds == Kind.DATE).any():
            continue
        quotes = _rows_of(layout)
        at = np.searchsorted(layout.table.rows, quotes["row"])
        readings = [field.cells.ints(functools.partial(day_number, order=order)) for order in ("dmy", "mdy")]
        is_old = np.maximum(*readings)[at].view("datetime64[D]") < quotes["date"].to_numpy()  # in either order
        if is_old.any():
            first = int(is_old.argmax())
            quote, updated = quotes.iloc[first], shown(field.cells.text(at[first]))
            text = f"row {quote['row']} was dated {quote['date']:%Y-%m-%d}, though column {field.label} has {updated}."
            layout.assume(text, "stale-quote", "columns", (layout.retitled(field, AS_READ),))


def _ask_whose_side(layout: Layout, line: str) -> None:
    if (side := layout.key("side")) and not side.said:
        choices = tuple(layout.retitled(side, title) for title in (AS_READ, "side (reversed)"))
        text = f"despite {shown(line)}, buy was read as protection that you bought."
        layout.assume(text, "side-assumed", "columns", choices)


def _unheeded_lines(layouts: Sequence[Layout]) -> Iterator[str]:
    """Of the lines below and between the rows, and the names that end in a term.

    Each speaks of the names in it or marked by it, or else of the whole sheet.
    """
    lines = dict.fromkeys(line for each in layouts for line in (*each.table.footers, *each.table.asides, *each.marked))
    said = {line: terms for line in lines if (terms := stated(line)) and not any(line in e.applied for e in layouts)}
    if not said:
        return
    rows = pd.concat(
        [_rows_of(layout).drop(columns=["row", "date"], errors="ignore").drop_duplicates() for layout in layouts]
    )
    for line, terms in list(said.items())[:_MOST_TEXTS]:
        meant = {name for layout in layouts for name in layout.marked.get(line, ())}
        meant = meant or {name for name in rows["entity"].unique() if name and name in line}
        if any(_are_unheeded(terms, own) for own in [rows[rows["entity"] == name] for name in meant] or [rows]):
            yield shown(line)


def _comments(grid: Grid, layouts: Sequence[Layout], log: Log) -> Iterator[str]:
    """The comments on a workbook's cells that hold a term or a number, and were not applied. The rest get a note."""
    idle = []
    for index, styling in sorted(grid.styling.items()):
        for row, text in styling.comments.items():
            cell = f"{letter(index)}{row + 1}"
            if text.startswith("=") or any(cell in layout.applied for layout in layouts):  # an add-in's own formula
                continue
            if stated(text) or re.search(r"[\d%]", text):
                yield f"{shown(text)} on {cell}"
            else:
                idle.append(cell)
    if idle:
        where = place(grid.file, grid.sheet)
        log.note(f"{where}: the comments on {listing(idle, 3)} were not read.", "cell-comments", where)
