"""The role of one column, by its title and its cells."""

import re
from collections.abc import Callable

import numpy as np

from analytics.entities import sovereign
from analytics.readers import words
from analytics.readers.formats.cells import Kind, is_roll_date
from analytics.readers.formats.grid import Column
from analytics.readers.layouts.titles import Facts, describe, from_vendor

VALUE, PARAMETER = "value", "parameter"
_AN_AMOUNT = re.compile(r"\(.*|\bnet\b|notional|nominal|amount|position", re.IGNORECASE)
_SETTINGS = ("date", "currency", "recovery", "notional", "coupon", "maturity")
_TEXT_ROLES = words.word_set("entity currency seniority clause quote_type field unit origin pair side region sector")


def role_of(titles: tuple[str, ...], facts: Facts, cells: Column, is_leading: bool) -> tuple[str, str]:
    """A column's role by its title, unless its cells say otherwise."""
    kind, word = cells.usual_kind, ""
    for title in reversed(titles):
        if kind == Kind.NUMBER and (name := words.parameter(title)):
            return PARAMETER, name
        word = words.role_word(title) or words.role_word(re.sub(r"[._ ]?\d+$", "", title))
        if word or (kind == Kind.NUMBER and describe(title).names_a_series):
            break
    role = words.ROLES.get(word, "")
    if (
        kind == Kind.DATE
        and is_leading
        and sum(words.role(title) in ("entity", "currency", "tenor") for title in titles) > 1
    ):
        return "date", ""  # its titles are the labels of the rows of titles
    if is_leading and titles and _counts_a_term(titles[-1], cells):
        return "tenor", ""
    is_day_count = kind == Kind.NUMBER and _are_day_numbers(cells)
    if role in ("trade_id", "notional") and (role == "notional" or kind != Kind.DATE):
        return role, word
    if role in ("tenor", "maturity"):
        return "maturity" if kind == Kind.DATE or (is_day_count and word != "days") else "tenor", word
    if kind == Kind.DATE or (is_day_count and is_leading and (role in ("date", "entity", "currency") or not titles)):
        return ("date", word) if role == "date" else ("maturity" if _are_roll_dates(cells) else "date", "")
    if role == "date" and kind != Kind.TENOR and ("dat" in word or is_day_count) and word != "data":
        return role, word
    if kind == Kind.NUMBER and word == "position" and any(map(_is_an_amount, cells.sample())):
        return "notional", word
    if kind in (Kind.NUMBER, Kind.TENOR) and not role and side_of_amounts(titles) and facts.field in ("", "other"):
        return "notional", "notional"  # 5m is no tenor there
    if kind == Kind.NUMBER:
        is_name = role == "entity" and is_leading and word in ("entity", "name", "ticker")
        return (role, word) if role in ("coupon", "recovery", "side") or is_name else (VALUE, "")
    if role in ("coupon", "recovery", "origin"):
        return role, word
    if kind == Kind.TENOR and role != "entity":
        return "tenor", ""
    if titles and from_vendor(titles[0]) and facts.field == "other":
        return "", ""
    content = _role_by_content(cells)
    if role in ("entity", "") and sum(words.role(text) in _SETTINGS for text in cells.sample()) > 1:
        return "", ""  # a list of settings stands beside the table
    if role in _TEXT_ROLES:
        return (content, word) if (role, content) in (("entity", "pair"), ("side", "field")) else (role, word)
    if content:
        return content, ""
    if facts.names_a_series and any(re.match(r"[+-]?\d", text) for text in cells.sample()):
        return VALUE, ""
    return "entity" if is_leading and not facts.name and cells.filled.mean() > 0.9 else "", ""


def side_of_amounts(titles: tuple[str, ...]) -> str:
    """The side, or "long" or "short", that a title such as "Protection bought (m)" gives to the amounts below it."""
    said = words.squeeze(_AN_AMOUNT.sub("", titles[-1])) if titles else ""
    is_side = said in ("long", "short") or (said in words.SIDES and said.startswith(("bought", "sold", "protection")))
    return said if is_side or (said in words.SIDES and said.endswith(("protection", "risk"))) else ""


def _is_an_amount(text: str) -> bool:
    """A position of 1 or -1 is only a side."""
    return not re.fullmatch(r"[-+(]?[01](?:[.,]0?0?)?\)?|[-+(]?0[.,]\d+\)?", text)


def _counts_a_term(title: str, cells: Column) -> bool:
    """ "Month" over 6, 12 and 60 is a tenor, but not over dates, nor "Year" over 2011."""
    most = {"month": 360, "year": 100}.get(words.squeeze(title), 0)
    return bool(most) and cells.usual_kind == Kind.NUMBER and not (cells.plain > most).any()


def _role_by_content(cells: Column) -> str:
    tests: dict[str, Callable[[str], object]] = {
        "currency": lambda text: words.currency(text) or describe(text).currency == words.QUANTO,
        "seniority": words.seniority,
        "clause": lambda text: len(text) <= 4 and text.upper() not in ("NR", "FR", "FULL") and words.clause(text),
        "field": lambda text: words.FIELDS.get(text.lower()) in ("bid", "ask", "mid"),
        "quote_type": lambda text: words.squeeze(text) in (*words.QUOTE_TYPES, "price", "cleanprice", "spread"),
        "side": lambda text: len(text) > 1 and words.squeeze(text) in (*words.SIDES, "long", "short"),
        "pair": lambda text: describe(text).pair and not describe(text).tenor,
        "entity": lambda text: sovereign(text) or (from_vendor(text) or Facts()).entity,
    }
    sample = cells.sample(12)
    role = next((role for role, test in tests.items() if 2 * sum(bool(test(t)) for t in sample) > len(sample)), "")
    return role or ("field" if _are_measures(sample) else "")


def _are_measures(texts: list[str]) -> bool:
    """As Spread, CS01 and Recovery are, in a table with one number to a row."""
    fields = ["other" if words.role(text) in ("recovery", "coupon") else describe(text).field for text in texts]
    has_quotes = any(words.squeeze(text) in ("mid", "bid", "ask", "spread", "parspread", "cdsspread") for text in texts)
    return has_quotes and "other" in fields and 2 * sum(map(bool, fields)) > len(fields)


def _are_day_numbers(cells: Column) -> bool:
    """Whether the numbers are a spreadsheet's serial days, or dates such as 20110413."""
    numbers = cells.plain[~np.isnan(cells.plain)]
    middle = float(np.median(numbers[:1000])) if len(numbers) else 0
    return 25_000 < middle < 80_000 or 19_500_000 < middle < 21_500_000


def _are_roll_dates(cells: Column) -> bool:
    sample = cells.sample(12)
    return len(sample) > 1 and all(map(is_roll_date, sample))


def filled_down(cells: Column, is_likely: bool) -> Column | None:
    """A key that is written once for each group of rows, as merged cells and pivot tables leave it.

    A few blanks are more often missing values, unless it `is_likely` that the table is written so.
    """
    blank = cells.kinds == Kind.BLANK
    is_evident = blank.mean() >= 0.5 and not (cells.usual_kind == Kind.DATE and not blank[1:2].all())
    if blank[0] or not blank.any() or not (is_evident or is_likely):
        return None
    return cells.take(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
