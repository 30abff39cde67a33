"""Spreads such as 12 with no unit: a safe name's in bp, unless the table looks like a distressed name's in percent."""

import re

from analytics.arrays import Floats
from analytics.readers.layouts import units
from analytics.readers.layouts.layout import VALUE, Layout

_NARROWEST_BP = 0.25  # of a dealer's bid and ask
_INVERTED = 1.1  # the spreads up to 2Y over those from 5Y on
_DAILY_CHANGE = re.compile(r"(?:1d |daily )?(?:chg|chng|change)(?: 1d)?(?: \(?bps?\)?)?$", re.IGNORECASE)


def may_be_percent(layout: Layout, spreads: Floats) -> bool:
    is_low = units.typical(spreads)[1] < units.MOST_IN_PERCENT
    return is_low and not layout.options.unit and units.evident_spread_unit(spreads) == "bp"


def ask_if_in_doubt(layout: Layout, values: Floats, tenors: Floats) -> None:
    """`values` are the bids, the asks and the mids as written, with a column for each of the `tenors`."""
    middle = units.typical(values.ravel())[0]
    if doubt := _doubt(layout, values, tenors, middle):
        problem = f"A spread of {middle:.4g} could be {100 * middle:,.0f} bp, since at {middle:.4g} bp {doubt}."
        raise layout.ask(f" states no unit. {problem}", "unit", ("percent", "bp"))


def _doubt(layout: Layout, values: Floats, tenors: Floats, middle: float) -> str:
    widths = values[1] - values[0]
    if (width := units.typical(widths[widths > 0])[0]) < _NARROWEST_BP:
        return f"its bid and ask would be only {width:.2g} bp apart"
    for field in layout.having(VALUE):
        is_change = field.titles and _DAILY_CHANGE.search(field.titles[-1])
        if is_change and (change := units.typical(field.cells.plain)[0]) > middle / 4:
            return f"it would have moved by {change:.3g} bp in a day"
    short, long = (units.typical(values[:, rows].ravel())[0] for rows in (tenors <= 2, tenors >= 5))
    return "the curve would hardly be inverted" if short > _INVERTED * long else ""
