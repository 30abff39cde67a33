"""What is titled as a currency pair, but is no spot rate: a forward, a ratio of spreads or a quanto."""

import re

import numpy as np
import pandas as pd

from analytics.arrays import Bools
from analytics.readers.kinds.fx_levels import has_been, is_far_off
from analytics.readers.layouts.layout import VALUE, Field, Layout
from analytics.readers.layouts.tables import NoTable
from analytics.readers.layouts.units import typical

_FIRST_ROWS = 2000
_HIGHEST_RATIO = 2


def spot_rows(layout: Layout) -> Bools | None:
    """In a table of exchange rates by tenor, the rows of spot rates. None for any other table."""
    tenors, values = layout.having("tenor"), layout.having(VALUE)
    if not tenors or layout.having("entity"):
        return None
    is_headed = layout.context.facts.pair and re.search(r"\b(?:forwards?|fwds?)\b", layout.context.text)
    if not (
        layout.having("pair")
        or len(layout.having("currency")) == 2
        or is_headed
        or (values and all(field.facts.pair for field in values))
    ):
        return None
    rows = tenors[0].cells.ints(lambda text: text.lower() in ("spot", "sp")).astype(bool)
    return rows if rows.any() or is_headed else None


def without_forwards(layout: Layout) -> None:
    if (rows := spot_rows(layout)) is None:
        return
    if not rows.any():
        raise NoTable(f"{layout.place} holds forwards, and no spot rate.")
    tenor = layout.having("tenor")[0]
    layout.meanings[tenor.index] = "tenor"
    layout.skip(~rows, tenor, lambda _: "it is a forward, not a spot rate.", faulty=False)
    layout.keep_rows(np.flatnonzero(rows))


def ask_if_no_rate(layout: Layout, field: Field) -> None:
    """For a column beside quotes."""
    pair, level = field.facts.pair, typical(field.cells.plain)[0]
    if not pair or field.said or not (doubt := _doubt(layout, field, level)):
        return
    ratio, quanto = f"{field.title} ratio", f"{pair[:3]}-{pair[3:]} quanto bp"
    if pair[3:] == (layout.options.liquid or "USD"):
        quanto = f"{pair[3:]}-{pair[:3]} quanto bp"
    titles = [quanto] if level > _HIGHEST_RATIO else [ratio]
    titles += [each for each in (pair[3:] + pair[:3], pair) if level > 0 and has_been(each, level)][:1]
    choices = tuple(layout.retitled(field, title) for title in (*titles, "skip"))
    raise layout.ask(f", column {field.label}: {doubt}. What is it?", "columns", choices)


def _doubt(layout: Layout, field: Field, level: float) -> str:
    pair = field.facts.pair
    if any(text.endswith("%") for text in field.cells.sample()):
        return "a percentage is no exchange rate"
    is_a_quotient = "/" in field.title and not layout.options.pair
    if level > 0 and is_a_quotient and (is_far_off(pair, level) or (level < 1 and not has_been(pair, level))):
        return f"that exchange rate has never been at {level:.4g}"
    if len(dates := layout.having("date")) == 1:
        days = pd.Series(field.cells.plain[field.cells.codes[:_FIRST_ROWS]]).groupby(dates[0].cells.codes[:_FIRST_ROWS])
        if (days.max() > 1.01 * days.min()).mean() > 0.5:
            return "it differs from row to row on one day, as no exchange rate does"
    return ""
