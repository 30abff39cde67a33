"""Among many names, one whose numbers are not like the others': perhaps a rate or a volatility, whatever its name."""

import re

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.entities import sovereign
from analytics.notes import listing
from analytics.readers.kinds.points import Labels
from analytics.readers.kinds.prices import Quoted, stated_unit
from analytics.readers.layouts.layout import Layout
from analytics.readers.layouts.units import MOST_IN_PERCENT

# Of a name's highest spread, in bp. Only the safest states have stayed below the first.
_TOO_LOW, _LOW, _HIGH = 2, 6, 10_000
_FAR = 10  # times the level of the table's middle name
_PLACEHOLDER = re.compile(r"(?:series|column|col|field|var|value|data|unnamed|x|v)[ _.:]*\d+", re.IGNORECASE)


def check_levels(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """Leave out a name that is too low for a CDS, and warn of one that is far from the others or in another unit."""
    levels, scales = _by_name(table, len(labels.texts))
    names = np.flatnonzero(levels > 0)
    if len(names) < 2:
        return
    _warn_of_placeholders(layout, [labels.texts[code] for code in names])
    lower_middle, upper_middle = np.sort(levels[names])[[(len(names) - 1) // 2, len(names) // 2]]
    units, counts = np.unique(scales[names], return_counts=True)
    is_low = (levels < _LOW) & (levels * _FAR < upper_middle)
    is_high = (levels > _HIGH) & (levels > _FAR * lower_middle)
    is_high &= not layout.having("recovery")  # only a credit has one, and a distressed name does go that high
    is_odd = (levels > 0) & (is_low | is_high | (scales != units[counts.argmax()]))
    is_odd[is_odd] = [not sovereign(labels.texts[code]) for code in np.flatnonzero(is_odd)]
    if not is_odd.any():
        return
    is_too_low = is_odd & is_low & (levels < _TOO_LOW)
    for each in table:
        if stated_unit(layout, each.prices.series) or "unit" in layout.corrections:
            continue
        rows = each.sound & is_too_low[each.points["entity"]]
        if rows.any() and levels.max() < MOST_IN_PERCENT and not layout.options.unit:
            problem = f" states no unit. In bp one name would be at only {levels[is_too_low].min():.3g}."
            raise layout.ask(problem, "unit", ("percent", "bp"))
        _leave_out(layout, each, rows)
    kept = np.flatnonzero(is_odd & (_by_name(table, len(labels.texts))[0] > 0))
    if listed := listing([f"{labels.texts[code]} at {levels[code]:,.6g} bp" for code in kept], 3):
        text = f"{listed}: unlike the other names in size or in unit. If that is a rate or a volatility, leave it out."
        layout.warn(text, "odd-level")


def _warn_of_placeholders(layout: Layout, names: list[str]) -> None:
    if 0 < len(found := [name for name in names if _PLACEHOLDER.fullmatch(name)]) < len(names):
        text = f"{listing(found, 3)}: read as CDS, but named as no entity is. If that is another market, leave it out."
        layout.warn(text, "odd-name")


def _by_name(table: list[Quoted], count: int) -> tuple[Floats, Floats]:
    """Each name's highest spread in bp, or 0, and the least scale of its spreads' units."""
    levels, scales = np.zeros(count), np.full(count, np.inf)
    for each in table:
        for values, own in zip(each.prices.values, each.prices.scales, strict=True):
            if (rows := each.spreads & (values > 0)).any():
                names, scale = each.points["entity"][rows], own[rows].astype(float)
                np.maximum.at(levels, names, values[rows] * scale)
                np.minimum.at(scales, names, scale)
    return levels, scales


def _leave_out(layout: Layout, each: Quoted, rows: Bools) -> None:
    reason = "it is too low for a CDS spread beside the others. If it is one, give its unit."
    fields = each.prices.series.fields
    if rows.any() and not layout.has("entity"):
        layout.unaccounted |= {field.index: reason for field in fields}
    else:
        layout.skip(rows, fields[0], lambda _: reason, faulty=False, is_unaccounted=True)
    each.drop(rows)
