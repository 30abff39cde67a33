"""The bid, ask and mid of each series in a table, in bp, with the faulty ones reported."""

import dataclasses
import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats
from analytics.readers import words
from analytics.readers.kinds.doubts import ask_if_in_doubt, may_be_percent
from analytics.readers.kinds.points import Labels, Points
from analytics.readers.layouts import units
from analytics.readers.layouts.layout import Field, Layout
from analytics.readers.layouts.numbers import BP_IN, note_shorthand, read_numbers, warn_of_lost_percent
from analytics.readers.layouts.series import Series
from analytics.readers.layouts.titles import describe

SIDES = ("bid", "ask", "mid")
_MANY_SERIES = 10  # of so many, one in an odd unit is left out, and does not stop the rest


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


@dataclass(eq=False)
class Quoted:
    """A series with its keys, and which of its rows are sound. Those are spreads, upfronts or quoted bases."""

    prices: Prices
    points: Points
    sound: Bools
    spreads: Bools = dataclasses.field(init=False)
    upfronts: Bools = dataclasses.field(init=False)
    bases: Bools = dataclasses.field(init=False)

    def classify(self, labels: Labels) -> None:
        types, bases = self.points["quote_type"], self.points["currency"] == labels.code(words.QUANTO)
        types[bases] = labels.code("par")
        upfronts = types == labels.code("upfront")
        self.spreads, self.upfronts = self.sound & ~upfronts & ~bases, self.sound & upfronts
        self.bases = self.sound & bases

    def as_written(self) -> Floats:
        """The bid, ask, mid and tenor of the first spreads that have no unit yet."""
        at = np.flatnonzero(self.spreads)[:5000]
        values = np.where(np.isnan(self.prices.scales[:, at]), self.prices.values[:, at], np.nan)
        return np.vstack([values, self.points["tenor_years"][at]])

    def drop(self, rows: Bools) -> None:
        kept = ~rows
        for mask in (self.sound, self.spreads, self.upfronts, self.bases):
            mask &= kept


def prices_to_upfronts(layout: Layout, each: Quoted, labels: Labels) -> None:
    """A price is 100 less the points upfront, so its bid is the upfront's ask."""
    rows, field = each.points["quote_type"] == labels.code("price"), each.prices.series.fields[0]
    if not rows.any():
        return
    values = each.prices.values
    bad = rows & each.sound & ((values < 2) | (values > 200)).any(axis=0)
    layout.refuse(bad, field, "a price per 100")
    each.sound &= ~bad
    values[:, rows] = 100 - values[[1, 0, 2]][:, rows]
    each.prices.scales[:, rows] = BP_IN["percent"]
    each.points["quote_type"][rows] = labels.code("upfront")
    layout.note("its prices were read per 100 of notional, as upfronts of 100 less the price.", "price-as-upfront")


def read_prices(layout: Layout, series: Series, mark: str, usable: Bools) -> Prices:
    """Only `usable` rows are reported."""
    count = len(layout.table.rows)
    values, scales = np.full((3, count), np.nan), np.full((3, count), np.nan, dtype=np.float32)
    unreadable = np.zeros(count, dtype=bool)
    for side, field in enumerate((series.bid, series.ask, series.mid)):
        if not field:
            continue
        numbers = read_numbers(field.cells, mark)
        layout.refuse(numbers.unreadable & usable, field, "a number")
        unreadable |= numbers.unreadable
        note_shorthand(layout, field, mark)
        warn_of_lost_percent(layout, field, numbers)
        if "unit" in field.said:
            scale = np.where(np.isnan(numbers.scale), BP_IN[field.facts.unit], numbers.scale)
            numbers = dataclasses.replace(numbers, scale=scale)
        two_way = ~np.isnan(numbers.second)
        if not two_way.any() and np.isnan(values[side]).all():
            values[side], scales[side] = numbers.first, numbers.scale
            continue
        if side == 1 and (twice := two_way & ~np.isnan(values[1]) & (values[1] != numbers.second)).any():
            layout.skip(twice & usable, field, lambda _: "it has two bids and two asks.")
            unreadable |= twice
        single = ~np.isnan(numbers.single)
        for rows, to, cells in (
            (single, side, numbers.first),
            (two_way, 0, numbers.first),
            (two_way, 1, numbers.second),
        ):
            values[to, rows], scales[to, rows] = cells[rows], numbers.scale[rows]
    if (field := layout.key("field", series.fields[0])) and not (series.bid or series.ask):
        _move_to_sides(layout, field, values, scales)
    for field in filter(None, (layout.key(role, series.fields[0]) for role in ("unit", "currency"))):
        if field.role == "unit" or any(describe(text).unit for text in field.cells.sample()):  # "Quanto bp"
            by_row = field.cells.floats(lambda text: BP_IN.get(describe(text).unit, np.nan))
            scales = np.where(np.isnan(scales), by_row, scales).astype(np.float32)
    return Prices(series, values, scales, unreadable)


def scale_spreads(layout: Layout, table: list[Quoted]) -> set[str]:
    """Give every spread its unit, and return the units found."""
    found = {u for each in table for u, scale in BP_IN.items() if ((each.prices.scales == scale) & each.spreads).any()}
    by_title: dict[str, list[tuple[Quoted, Floats]]] = {}
    for each in table:
        if len(sample := each.prices.unscaled(each.spreads)):
            by_title.setdefault(stated_unit(layout, each.prices.series), []).append((each, sample))
    usual = ""
    for stated, members in sorted(by_title.items(), reverse=True):
        spreads = np.concatenate([sample for _, sample in members])
        if not (stated or usual) and may_be_percent(layout, spreads):
            written = np.hstack([each.as_written() for each, _ in members])
            ask_if_in_doubt(layout, written[:3], written[3])
        unit = units.spread_unit(layout, spreads, stated, usual)
        usual = usual or unit
        highest = max(units.typical(sample)[0] for _, sample in members)
        for each, sample in members:
            own = _own_unit(layout, each.prices, sample, unit, highest) if not stated else unit
            if stated and len(members) > 1 and {units.evident_spread_unit(sample), unit} == {"bp", "decimal"}:
                if len(members) >= _MANY_SERIES and not layout.options.unit:
                    reason = f"its size does not fit its unit, {units.UNIT_NAMES[stated]}."
                    layout.unaccounted |= {field.index: reason for field in each.prices.series.fields}
                    each.drop(each.spreads)
                    continue
                own = units.spread_unit(layout, sample, stated)
            each.prices.scale(each.spreads, own)
            found.add(own)
    return found


def scale_the_rest(layout: Layout, table: list[Quoted], spread_units: set[str]) -> list[str]:
    """Give the upfronts and the bases their units, and return all the units found. A basis is in its spreads' unit."""
    found = set(spread_units)
    for each in table:
        prices = each.prices
        found |= {unit for unit, scale in BP_IN.items() if ((prices.scales == scale) & each.upfronts).any()}
        if len(sample := prices.unscaled(each.upfronts)):
            unit = units.upfront_unit(layout, sample, stated_unit(layout, prices.series, for_upfront=True), found)
            prices.scale(each.upfronts, unit)
            found.add(unit)
        if len(sample := prices.unscaled(each.bases)):
            stated = "" if "unit" in layout.corrections else stated_unit(layout, prices.series)
            unit = stated or min(spread_units, default="") or units.spread_unit(layout, sample, "")
            prices.scale(each.bases, unit)
            found = found or {unit}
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
        choices = tuple(layout.retitled(field, f"{' '.join(field.titles)} {unit}") for unit in ("%", "bp"))
        raise layout.ask(
            f", column {field.label}: is {middle:g} in percent, or in bp like the rest?", "columns", choices
        )
    return usual


def stated_unit(layout: Layout, series: Series, for_upfront: bool = False) -> str:
    """The unit in the titles. A heading's "bp" speaks of the spreads, and not of an upfront beside them."""
    in_title = functools.reduce(lambda unit, field: unit or field.facts.unit, series.fields, "")
    return in_title or ("" if for_upfront else layout.context.facts.unit)


def _move_to_sides(layout: Layout, field: Field, values: Floats, scales: NDArray[np.float32]) -> None:
    """Where a column says which side each row is."""

    def side_of(text: str) -> int:
        meaning = words.FIELDS.get(text.lower()) or describe(text).field
        if meaning in ("last", "spread") or not text:
            meaning = "mid"
        return SIDES.index(meaning) if meaning in SIDES else -1

    sides = field.cells.ints(side_of)
    is_known = field.cells.ints(lambda text: describe(text).field == "other").astype(bool)

    def reason(i: int) -> str:
        return f"'{field.cells.text(i)}' is not a bid, an ask or a mid."

    layout.skip((sides < 0) & is_known, field, reason, faulty=False)
    layout.skip((sides < 0) & ~is_known, field, reason, faulty=False, is_unaccounted=True)
    for side in (0, 1):
        rows = (sides == side) & ~np.isnan(values[2])
        values[side, rows], scales[side, rows] = values[2, rows], scales[2, rows]
    values[2, sides != 2] = np.nan
