"""A table that quotes most of its points twice, as one of several dealers does, and how to choose among them."""

import dataclasses
import itertools
import re

import numpy as np
import pandas as pd

from analytics.entities import sovereign
from analytics.errors import InputError
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.kinds.prices import Quoted
from analytics.readers.layouts.layout import REMARKS, Field, Layout
from analytics.readers.layouts.titles import describe

_POINT = ("date", "entity", "currency", "tenor_years", "seniority", "clause")
_SOURCE = re.compile(r"dealer|broker|contributor|source|cpty|counterparty", re.IGNORECASE)
_NAMES = re.compile(r"bank|counterpart|descri|name|group|client|insurer", re.IGNORECASE)
_NO_NAMES = re.compile(
    r"dealer|broker|contributor|source|rating|moody|outlook|status|type|area|zone|class|trader|day|month", re.IGNORECASE
)
_ONLY = re.compile(r"source \(only (.+)\)", re.IGNORECASE)
_FIRST_ROWS, _MANY_SERIES = 2000, 10


def ask_of_clashes(layout: Layout, table: list[Quoted]) -> None:
    """Among many series, one that clashes does not stop the rest. Upfronts may be quoted at several coupons."""
    if len(table) >= _MANY_SERIES or layout.has("field"):
        return
    frames = {each: _frame(each) for each in table if each.spreads.any()}
    for (one, ours), (other, theirs) in itertools.combinations(frames.items(), 2):
        if _are_titled_apart(one, other):
            continue
        both = ours.merge(theirs, on=[*_POINT, "at"])
        if 2 * (both["level_x"] != both["level_y"]).sum() > max(len(ours), len(theirs)):
            fields = [each.prices.series.fields[0] for each in (one, other)]
            problem = f": columns {fields[0].label} and {fields[1].label} give different quotes for the same points."
            skips = tuple(layout.retitled(field, "skip") for field in reversed(fields))
            raise layout.ask(f"{problem} Leave one out, or title it with what sets it apart.", "columns", skips)
    for frame in frames.values():
        distinct = frame.drop_duplicates([*_POINT, "level", "width"])
        if not distinct.duplicated(list(_POINT), keep=False).all():
            continue
        for field in layout.having(""):
            labelled = distinct.assign(label=field.cells.codes[distinct["at"]])
            is_a_label = field.cells.usual_kind == Kind.TEXT and not (field.said or REMARKS.match(field.title))
            is_apart = is_a_label and len(distinct) and not labelled.duplicated([*_POINT, "label"]).any()
            if is_apart and (_SOURCE.search(field.title) or not layout.has("entity")):
                raise question_of_rows(layout, field, ("entity",))
            if is_apart and labelled["label"].duplicated().any():
                raise _question_of_sources(layout, field, "which of these")


def keep_one_source(layout: Layout) -> None:
    """The answer to the question above is a title such as "source (only JPM)". Call it before any column is used."""
    for field in layout.fields:
        if field.said and field.titles and (only := _ONLY.fullmatch(field.titles[-1])):
            rows = field.cells.strings(str.casefold) == only[1].casefold()
            if not rows.any():
                raise InputError(f"{layout.place}, column {field.label}: there is no quote from {shown(only[1])}.")
            layout.fields[field.index] = dataclasses.replace(field, role="")
            layout.meanings[field.index] = f"source, of which only {only[1]} is read"
            layout.skip(~rows, field, lambda _: "it is from another source.", faulty=False)
            layout.keep_rows(np.flatnonzero(rows))


def warn_of_names_under_a_state(layout: Layout, names: list[str]) -> None:
    """Under the heading "Italy USD", JPM and GS are more likely dealers than names."""
    state = layout.context.facts.entity
    is_headed = bool(state) and any(describe(line, True).entity == state for line in layout.table.headings)
    if is_headed and sovereign(state) and not any(map(sovereign, names)):
        text = f"it is headed {state}, but its quotes were read as those of {listing(names, 3)}."
        advice = f"If that is who quotes, keep one's quotes, and merge that name into {state}."
        layout.warn(f"{text} {advice}", "names-under-a-state")


def check_names_beside_countries(layout: Layout) -> None:
    """A column of countries gives the entities only if no other column does, whatever that one's title."""
    countries = layout.key("entity")
    if not countries or countries.word not in words.COUNTRY_TITLES or countries.said:
        return
    for field in layout.having(""):
        texts = field.cells.sample(12) if field.cells.usual_kind == Kind.TEXT and not field.said else []
        names = [text for text in texts if re.match(r"[A-Z].*[a-z]", text) and not describe(text, True).entity]
        if 2 * len(names) > len(texts) and not (_NO_NAMES.search(field.title) or REMARKS.match(field.title)):
            choices = tuple(layout.retitled(each, "entity") for each in (field, countries))
            doubt = f"the quotes may be those of {shown(names[0])} in column {field.label}, or of its country."
            if _NAMES.search(field.title):
                raise layout.ask(f": {doubt} Which column names the entity?", "columns", choices)
            layout.assume(f"{doubt} They were read as the country's.", "names-assumed", "columns", choices[::-1])
            return


def question_of_rows(layout: Layout, field: Field, roles: tuple[str, ...]) -> InputError:
    """For rows that only this column tells apart. `roles` are what it may be."""
    if _SOURCE.search(field.title):
        return _question_of_sources(layout, field, "whose quotes")
    choices = tuple(layout.retitled(field, role) for role in roles if not field.said)
    lacking = "names" if roles == ("entity",) else "dates, tenors or names"
    return layout.ask(f" has no column of {lacking} to tell its rows apart.", "columns", choices)


def _question_of_sources(layout: Layout, field: Field, which: str) -> InputError:
    sources = (name for name in field.cells.sample(12) if not set(name) & set("=;"))
    choices = tuple(layout.retitled(field, f"source (only {name})") for name in sources)
    return layout.ask(f", column {field.label}: {which} are to be read?", "columns", choices)


def _are_titled_apart(one: Quoted, other: Quoted) -> bool:
    ours, theirs = one.prices.series.facts, other.prices.series.facts
    return bool(ours.currency and theirs.currency and ours.currency != theirs.currency)


def _frame(each: Quoted) -> pd.DataFrame:
    at = np.flatnonzero(each.spreads[:_FIRST_ROWS])
    bid, ask, mid = each.prices.values[:, at]
    levels = np.nanmean([bid, ask, mid], axis=0)
    return pd.DataFrame(
        {name: each.points[name][at] for name in _POINT} | {"at": at, "level": levels, "width": ask - bid}
    )
