"""From one day's marks to another's, moving one thing at a time."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats, Ints
from analytics.inputs.exchange import Exchange
from analytics.market.bootstrap import Bootstrapper
from analytics.market.curves import Curve
from analytics.market.dates import DAY, days, standard_maturity, year_fraction
from analytics.market.market import Market
from analytics.market.schedule import Convention
from analytics.pricing import Engine
from analytics.risk.amounts import rates_in
from analytics.risk.blocks import blocks
from analytics.risk.book import Texts, Trades
from analytics.risk.positions import MarkedBook, Position

PARTS = ("time", "rates", "spread", "quanto", "fx")
FIGURES = ("pnl", *PARTS, "cash_start", "cash_end", "coupons")
_ENTITIES_A_BLOCK = 128


class Close:
    """A book at the end of one day. Each array has an entry for every line, and amounts are in its own currency.

    `gap` is the value on the trade's own currency's quotes less the model's `value`, or NaN where there are none.
    """

    def __init__(self, marked: MarkedBook, exchange: Exchange, base: str) -> None:
        self.marked, self.exchange, self.day, self.matured = marked, exchange, days(marked.day), marked.book.matured
        count = len(marked.book)
        self.value, self.accrued, self.gap = np.zeros(count), np.zeros(count), np.full(count, np.nan)
        self.position, self.row = np.full(count, -1), np.full(count, -1)
        for number, position in enumerate(marked.positions):
            lines = position.trades.line
            self.position[lines], self.row[lines] = number, position.trades.row
            self.value[lines], self.accrued[lines], self.gap[lines] = position.valued
        self.rates, lacking = rates_in(base, marked.book.currencies, exchange)
        reasons = np.where(self.matured, "", marked.reasons)
        unpriced = np.where(np.isnan(self.value), "The model cannot price it.", lacking)
        self.reasons: Texts = np.where(reasons == "", unpriced, reasons)
        self.lacks_rate: Bools = (reasons == "") & (lacking != "")

    @property
    def live(self) -> Bools:
        """The trades that have a value, and some time to run."""
        return np.asarray((self.reasons == "") & ~self.matured)

    @property
    def whole(self) -> Bools:
        """The trades of the names that lack none."""
        entities = self.marked.book.entities
        return ~pd.Index(entities).isin(list(set(entities[(self.reasons != "") & ~self.matured])))


class Moved(NamedTuple):
    """The model's `values` of some `lines` after each of the first three moves, and where a curve did not fit."""

    lines: Ints
    values: Floats
    inexact: Bools


class Step:
    """The profit and loss of the `chosen` lines, which are live at the start and not refused at the end.

    `figures` are in the base currency, and NaN on other lines. `inexact` are the lines for which no curve fits the
    first day's quotes at the second's date or rates: their sum is exact, but their split is not. What an `earlier` step
    worked out between the very same positions is not worked out again.
    """

    def __init__(self, start: Close, end: Close, chosen: Bools, earlier: "Step | None" = None) -> None:
        self._start, self._end = start, end
        self._moves: dict[tuple[Position, Position], list[Moved]] = {}
        for last in end.marked.positions:
            lines = last.trades.line
            for number in np.unique(start.position[lines[chosen[lines]]]).tolist():
                key = start.marked.positions[number], last
                kept = earlier._moves.get(key) if earlier else None
                self._moves[key] = kept or moves(*key, last.trades[start.position[lines] == number], start.row)
        # A trade that has matured has no value at any stage.
        moved, self.inexact = np.zeros((3, len(chosen))), np.zeros(len(chosen), dtype=bool)
        for each in chain.from_iterable(self._moves.values()):
            moved[:, each.lines], self.inexact[each.lines] = each.values, each.inexact

        self.on_quotes: Bools = np.isfinite(start.gap) & (np.isfinite(end.gap) | end.matured)
        first_gap, last_gap = (np.where(self.on_quotes, np.nan_to_num(each.gap), 0.0) for each in (start, end))
        opening, closing = start.value + start.accrued + first_gap, end.value + end.accrued + last_gap
        coupons = self._coupons()
        stages = [opening, *(moved + end.accrued + first_gap * ~end.matured + coupons), closing + coupons]
        parts = [*np.diff(stages, axis=0) * start.rates, (closing + coupons) * (end.rates - start.rates)]
        found = sum(parts), *parts, opening * start.rates, closing * end.rates, coupons * end.rates
        self.figures: dict[str, Floats] = {
            name: np.where(chosen, values, np.nan) + 0.0 for name, values in zip(FIGURES, found, strict=True)
        }

    def _coupons(self) -> Floats:
        """What was paid: the premium earned over the time, less the rise in the part that is only accrued."""
        start, end, book = self._start, self._end, self._start.marked.book
        last_day = np.minimum(book.maturities, end.day)
        is_isda = all(each.marks.market.convention is Convention.ISDA for each in start.marked.positions)
        years = year_fraction(start.day, last_day) * (365 / 360 if is_isda else 1)
        return np.asarray(-book.sizes * book.coupons_bp * 1e-4 * years + start.accrued - end.accrued)


def moves(start: Position, end: Position, trades: Trades, first_rows: Ints) -> list[Moved]:
    """`trades` are those of `end` that were in `start`. `first_rows` has, by line, their rows there."""
    if start.marks.ledger is None or end.marks.ledger is None:
        return list(_moves(start, end, trades, first_rows))
    stored = start.marks.ledger.under("moves", end.marks.ledger.heading, trades.line).entry(
        lambda: [[part.tolist() for part in each] for each in _moves(start, end, trades, first_rows)]
    )
    return [Moved(*map(np.array, each)) for each in stored]


def _moves(start: Position, end: Position, trades: Trades, first_rows: Ints) -> Iterator[Moved]:
    for block in blocks(end.marks, trades, _ENTITIES_A_BLOCK):
        rows = np.empty(len(block.rows), dtype=np.int64)
        rows[block.entity] = first_rows[block.trades.line]
        first, last, model = start.marks.market_of(rows), block.market, start.marks.model_of(rows)
        later = first.varied(dates=last.dates)
        at_new_rates = later.varied(discount=last.discount, discount_contract=last.discount_contract)
        (aged, failed), (refitted, failed_again) = _aged_curve(first, later), _aged_curve(first, at_new_rates)
        values = [
            block.modelled(Engine(market, model, block.maturities, curve), *start.marks.x[rows].T)
            for market, curve in ((later, aged), (at_new_rates, refitted), (last, None))
        ]
        yield Moved(block.trades.line, block.trades.size * np.array(values), (failed | failed_again)[block.entity])


def _aged_curve(first: Market, later: Market) -> tuple[Curve, Bools]:
    """The first day's quotes, each kept with its maturity date, fitted at a later date; and where that fails."""
    quoted = first.liquid_quotes.quoted
    ends: NDArray[Any]
    spare: NDArray[Any]
    if first.convention is Convention.ISDA:
        ends = standard_maturity(first.dates, first.tenors)
        kept, spare = ends > later.dates + DAY, standard_maturity(later.dates, [1.0])
    else:
        ends = first.tenors - year_fraction(first.dates, later.dates)
        kept, spare = ends > 1 / 365, np.ones(1)
    kept &= quoted.any(axis=0)
    terms = ends[kept] if kept.any() else spare
    mids = first.liquid_quotes.mid[:, kept] if kept.any() else np.full((len(quoted), 1), np.nan)
    # A name whose quotes have all run out keeps its longest spread.
    longest = first.liquid_quotes.mid[np.arange(len(quoted)), np.where(quoted, np.arange(len(ends)), 0).max(axis=-1)]
    mids[:, 0] = np.where(np.isnan(mids).all(axis=-1), longest, mids[:, 0])
    fitted = Bootstrapper(later.convention, later.dates, terms, later.discount, later.recovery, later.liquid).fit(mids)
    return fitted.curve, fitted.failed >= 0
