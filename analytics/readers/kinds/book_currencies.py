"""The currency of each trade in a book, and whether its notional is in that currency."""

import re

import numpy as np

from analytics.arrays import Bools
from analytics.readers import words
from analytics.readers.formats.grid import Texts
from analytics.readers.kinds.keys import USUAL_CURRENCIES
from analytics.readers.layouts.layout import Field, Layout
from analytics.readers.layouts.titles import describe

_OF_TRADES = re.compile(r"\b(?:cds|trades?|book|positions?|deals?|denominated|in)\b|[:-]", re.IGNORECASE)
# The signs that several currencies share, with the usual one first.
_SHARED_SIGNS = {
    "$": ("USD", "AUD", "CAD", "NZD", "HKD", "SGD", "TWD", "MXN", "BRL", "ARS", "CLP", "COP", "UYU"),
    "¥": ("JPY", "CNY", "CNH"),
}


def trade_currencies(layout: Layout, notional: Field) -> Texts:
    """From a column of their own; or else from the notional's text, its title, its number format or the user."""
    if "currency" in notional.said:
        return np.full(len(layout.table.rows), notional.facts.currency, dtype=object)
    if field := layout.key("currency"):
        return field.cells.strings(lambda text: code if (code := words.currency(text)) in words.CURRENCIES else "")
    given = layout.options.currency
    found = notional.cells.strings(_currency_in)
    stated = layout.corrections.get("currency") or notional.facts.currency or _of_heading(layout)
    if not stated:
        formats = layout.table.format_currencies(notional.index)
        found = np.where(found == "", np.array([_meant_by(each, given) for each in formats], dtype=object), found)
    if (found != "").all():
        return found
    if not (usual := stated or given):
        raise layout.ask(" names no currency for its trades.", "currency", USUAL_CURRENCIES)
    layout.log.supplied.add("currency")
    return np.where(found == "", usual, found)


def _of_heading(layout: Layout) -> str:
    """By a heading or a sheet such as "EUR trades". A longer one may speak of the currency of the accounts."""
    lines = [*layout.table.headings[: layout.table.own_headings], layout.sheet]
    codes = (words.currency(_OF_TRADES.sub("", line)) for line in lines)
    return next((code for code in codes if code in words.CURRENCIES), "")


def foreign_notionals(layout: Layout, notional: Field, currencies: Texts, sound: Bools) -> Bools:
    """Report the `sound` rows whose notional is written in another currency than their trade's."""
    if "currency" in notional.said:
        return np.zeros(len(sound), dtype=bool)
    is_converted = re.search(r"\beq", notional.title.lower())  # whatever it has been retitled
    titled = describe(" ".join([notional.title] if is_converted else notional.titles).replace("$", "")).currency
    written = notional.cells.strings(lambda text: _currency_in(text.replace("$", "")) or titled)
    foreign: Bools = sound & (written != "") & (written != currencies)
    layout.skip(foreign, notional, lambda i: f"the notional is in {written[i]}, but the trade is in {currencies[i]}.")
    if "title" not in notional.said and "currency" not in layout.corrections:
        _ask_about_signs(layout, notional, currencies, sound & ~foreign)
    return foreign


def _ask_about_signs(layout: Layout, notional: Field, currencies: Texts, rows: Bools) -> None:
    """A number format or a bare $ may mean that the notional was converted, or be no more than a habit."""
    signs = layout.table.format_currencies(notional.index)
    signs[notional.cells.ints(lambda text: "$" in text or "$" in notional.title).astype(bool)] = "$"
    for i in np.flatnonzero(rows & (signs != "")):
        if _meant_by(signs[i], currencies[i]) != currencies[i]:
            problem = (
                f", row {layout.table.rows[i]}, column {notional.label}: the notional is shown in {signs[i]}, but the "
                f"trade is in {currencies[i]}. Convert it, or say that each notional is in its trade's own currency."
            )
            title = f"{notional.title.replace('$', '').replace('()', '').strip() or 'Notional'} (own currency)"
            raise layout.ask(problem, "columns", (layout.retitled(notional, title),))


def _meant_by(sign: str, likely: str | None) -> str:
    sharing = _SHARED_SIGNS.get(sign, (sign,))
    return likely if likely and likely in sharing else sharing[0]


def _currency_in(text: str) -> str:
    return next(filter(None, map(words.currency, re.findall(r"[A-Za-z]{3}|[$€£¥]", text))), "")
