"""The bid, ask and mid of each series in a table, in bp, with the faulty ones reported."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats
from analytics.readers import units, words
from analytics.readers.layout import Field, Layout
from analytics.readers.numbers import BP_IN, read_numbers
from analytics.readers.series import Series
from analytics.readers.titles import describe

SIDES = ("bid", "ask", "mid")


@dataclass(eq=False)
class Prices:
    """`values` has a row for each side. `scales` is the bp for one of each value, and NaN until that is known."""

    series: Series
    values: Floats
    scales: NDArray[np.float32]
    unreadable: Bools

    @property
    def quoted(self) -> Bools:
        return np.asarray(~np.isnan(self.values).all(axis=0) & ~self.unreadable)

    def unscaled(self, rows: Bools) -> Floats:
        """The values of these rows that have no unit yet; of a long series, a sample."""
        at = np.flatnonzero(rows & (np.isnan(self.scales) & ~np.isnan(self.values)).any(axis=0) if rows.any() else rows)
        values, scales = (each[:, at[:: 1 + len(at) // 50_000 | 1]] for each in (self.values, self.scales))
        return np.asarray(values[np.isnan(scales) & ~np.isnan(values)])

    def scale(self, rows: Bools, unit: str) -> None:
        np.copyto(self.scales, BP_IN[unit], where=np.isnan(self.scales) & rows)

    def in_bp(self) -> Floats:
        if ((self.scales != 1) & ~np.isnan(self.values)).any():
            return np.where(self.scales == 1, self.values, np.round(self.values * self.scales, 10))
        return self.values


def read_prices(layout: Layout, series: Series, mark: str) -> Prices:
    count = len(layout.table.rows)
    values, scales = np.full((3, count), np.nan), np.full((3, count), np.nan, dtype=np.float32)
    unreadable = np.zeros(count, dtype=bool)
    for side, field in enumerate((series.bid, series.ask, series.mid)):
        if not field:
            continue
        numbers = read_numbers(field.cells, mark)
        layout.refuse(numbers.unreadable, field, "a number")
        unreadable |= numbers.unreadable
        two_way = ~np.isnan(numbers.second)
        if not two_way.any() and np.isnan(values[side]).all():
            values[side], scales[side] = numbers.first, numbers.scale
            continue
        single = ~np.isnan(numbers.single)
        for rows, to, cells in (
            (single, side, numbers.first),
            (two_way, 0, numbers.first),
            (two_way, 1, numbers.second),
        ):
            values[to, rows], scales[to, rows] = cells[rows], numbers.scale[rows]
    if (field := layout.key("field")) and not (series.bid or series.ask):
        _move_to_sides(layout, field, values, scales)
    if field := layout.key("unit"):
        by_row = field.cells.floats(lambda text: BP_IN.get(describe(text).unit, np.nan))
        scales = np.where(np.isnan(scales), by_row, scales).astype(np.float32)
    return Prices(series, values, scales, unreadable)


def settle_units(layout: Layout, table: list[tuple[Prices, Bools, Bools, Bools]]) -> list[str]:
    """Scale every price, and return the units found. Each entry marks its spreads, its upfronts and its bases."""
    found = {
        u for prices, *_, bases in table for u, scale in BP_IN.items() if ((prices.scales == scale) & ~bases).any()
    }
    by_title: dict[str, list[tuple[Prices, Bools, Floats]]] = {}
    for prices, spreads, _, _ in table:
        if len(sample := prices.unscaled(spreads)):
            by_title.setdefault(_stated(layout, prices.series), []).append((prices, spreads, sample))
    usual = ""
    for stated, members in sorted(by_title.items(), reverse=True):
        unit = units.spread_unit(layout, np.concatenate([sample for *_, sample in members]), stated, usual)
        usual = usual or unit
        highest = max(units.typical(sample)[0] for *_, sample in members)
        for prices, rows, sample in members:
            own = _own_unit(layout, prices, sample, unit, highest) if not stated else unit
            if stated and len(members) > 1 and {units.evident_spread_unit(sample), unit} == {"bp", "decimal"}:
                own = units.spread_unit(layout, sample, stated)
            prices.scale(rows, own)
            found.add(own)
    for prices, _, upfronts, bases in table:
        stated = _stated(layout, prices.series, for_upfront=True)
        if len(sample := prices.unscaled(upfronts)):
            found.add(unit := units.upfront_unit(layout, sample, stated, found))
            prices.scale(upfronts, unit)
        if bases.any():
            _scale_bases(layout, prices, bases, found)
    return sorted(found)


def _own_unit(layout: Layout, prices: Prices, sample: Floats, usual: str, highest: float) -> str:
    """The unit of one column that states none: the table's, unless the column shows another."""
    evident, facts, field = units.evident_spread_unit(sample), prices.series.facts, prices.series.fields[0]
    if "unit" in layout.corrections:
        return usual
    if {evident, usual} == {"bp", "decimal"}:
        return units.spread_unit(layout, sample, "")
    if not evident and (prices.scales == BP_IN["percent"]).any():
        return "percent"
    middle = units.typical(sample)[0]
    if usual == "bp" and facts.currency and not (facts.entity or facts.name) and middle < min(2, highest / 30):
        choices = tuple(f"{field.title}={field.title} {unit}" for unit in ("%", "bp"))
        raise layout.ask(
            f", column {field.label}: is {middle:g} in percent, or in bp like the rest?", "columns", choices
        )
    return usual


def _scale_bases(layout: Layout, prices: Prices, bases: Bools, spread_units: set[str]) -> None:
    """A basis is in its spreads' unit. In percent beside spreads in bp it is a share of them, and is left out."""
    stated = "" if "unit" in layout.corrections else _stated(layout, prices.series)
    sample, field = prices.unscaled(bases), prices.series.fields[0]
    is_percent = stated == "percent" or ((prices.scales == BP_IN["percent"]) & bases).any()
    if is_percent and spread_units and "percent" not in spread_units:
        layout.warn(f"the basis in column {field.label} is in percent, not bp. A relative basis is not read.")
        layout.left_out[field.index] = "it is a relative basis."
        prices.values[:, bases] = np.nan
    elif len(sample):
        unit = stated or min(spread_units, default="") or units.spread_unit(layout, sample, "")
        if unit == "bp" and not stated and np.abs(sample).max() < 1:
            layout.warn(f"the basis in column {field.label} was read as bp. If it is a ratio, skip the column.")
        prices.scale(bases, unit)
        if not spread_units:
            spread_units.add(unit)


def _stated(layout: Layout, series: Series, for_upfront: bool = False) -> str:
    """The unit in the titles. A heading's "bp" speaks of the spreads, and not of an upfront beside them."""
    in_title = functools.reduce(lambda unit, field: unit or field.facts.unit, series.fields, "")
    return in_title or ("" if for_upfront else layout.context.facts.unit)


def _move_to_sides(layout: Layout, field: Field, values: Floats, scales: NDArray[np.float32]) -> None:
    """Where a column says which side each row is."""

    def side_of(text: str) -> int:
        meaning = words.FIELDS.get(text.lower()) or describe(text).field
        return SIDES.index(meaning) if meaning in SIDES else 2 if meaning in ("last", "spread") or not text else -1

    sides = field.cells.ints(side_of)
    layout.skip(sides < 0, field, lambda i: f"'{field.cells.text(i)}' is not a bid, an ask or a mid.", faulty=False)
    for side in (0, 1):
        rows = (sides == side) & ~np.isnan(values[2])
        values[side, rows], scales[side, rows] = values[2, rows], scales[2, rows]
    values[2, sides != 2] = np.nan
