"""What the valuation of a book gives back."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Ints, floats
from analytics.errors import InputError, Question
from analytics.market.dates import standard_maturity
from analytics.models.base import Model
from analytics.notes import Note, counted
from analytics.origins import Inputs, joined
from analytics.readers import entity_key
from analytics.results import Result
from analytics.risk import remarks
from analytics.risk.amounts import HEDGES, MEASURES, Converted, hedges, rates_in
from analytics.risk.blocks import HEDGE_TENOR
from analytics.risk.book import COLUMNS, Trades
from analytics.risk.marks import Marks
from analytics.risk.positions import Position
from analytics.risk.tables import (
    amounts_table,
    incomplete_names,
    money,
    name_list,
    name_status,
    sums_by,
    the_book,
    total,
)

_FIT_COLUMNS = (
    "entity", "gamma", "gamma_se", "rho", "rho_se", "rms_error_bp", "status", "seniority", "liquid", "currency",
    "gamma_origin", "rho_origin", "clause",
)  # fmt: skip
_STAYS_OPEN = ("gamma01", "rho01", "fx_delta")


@dataclass(frozen=True, eq=False, repr=False)
class BookRisk(Result):
    """A book's value and risk. Amounts are in the `base` currency, from the holder's side.

    `model` has the values that hold for all names. A name with a live trade that cannot be valued is `incomplete`.
    """

    model: Model
    converted: Converted
    chosen: Bools | None = None
    """The lines of the book that this is about, unless it is about all."""
    marking: object = None
    """What a later valuation may use again."""

    @property
    def date(self) -> dt.date:
        """The day of the valuation."""
        return dt.date.fromisoformat(str(self.converted.marked.day))

    @property
    def base(self) -> str:
        """The currency of the amounts."""
        return self.converted.base

    @property
    def liquid(self) -> str:
        """The names' liquid currency, or '' where they differ."""
        return _the_one(liquid for liquid, _ in self._pairs)

    @property
    def contract(self) -> str:
        """The contract currency, or '' where there are several."""
        return _the_one(contract for _, contract in self._pairs)

    @property
    def spot(self) -> float:
        """The price of one contract unit in liquid units; NaN unless there is one pair, and a rate for it."""
        if len(self._pairs) != 1:
            return np.nan
        return float(rates_in(self.liquid, np.array([self.contract], dtype=object), self.converted.exchange)[0][0])

    @property
    def spots(self) -> dict[str, float]:
        """The price in the base of one unit of each other currency that a valued trade is in."""
        rates = dict(zip(self._table["currency"][self.lines], self.converted.rates[self.lines].tolist(), strict=True))
        return {currency: rates[currency] for currency in sorted(rates) if currency != self.base}

    @property
    def lacking_rates(self) -> list[str]:
        """The currencies whose trades are left out only for want of an exchange rate against the base."""
        return sorted(set(self._table["currency"][self.shown & self.converted.lacks_rate]))

    @property
    def refused_rates(self) -> list[str]:
        """Why any of those rates is refused, where it is there."""
        return list(filter(None, (self.converted.exchange.fault(code + self.base) for code in self.lacking_rates)))

    @property
    def is_simulated(self) -> bool:
        """Whether the quotes or the book say that they are made up."""
        return self.converted.marked.is_simulated

    @property
    def questions(self) -> Mapping[str, Question]:
        """By name, what must be answered before its trades can be valued."""
        return self.converted.marked.questions

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """How the data was taken, and what was assumed. `inputs` lists every value."""
        converted = self.converted
        steady = self._table["entity"][self.lines[np.isnan(converted.base_gammas[self.lines])]]
        own = [note for note in converted.marked.notes if note.level == "note"]
        return *own, *remarks.flat_rate_notes(self.positions), *remarks.no_jump_notes(steady, self.base)

    @cached_property
    def warnings(self) -> tuple[Note, ...]:
        """What is missing or doubtful, apart from the trades in `left_out`."""
        marked, names = self.converted.marked, set(self._table["entity"][self.shown])
        found = [note for note in marked.notes if note.level != "note"]
        found += [note for each in marked.positions for note in each.measured[1] if note.place in names]
        found += remarks.repeat_notes(self._table["trade_id"][self.shown])
        return tuple(dict.fromkeys([*found, *remarks.doubts(self.positions, self.converted.rates)]))

    @cached_property
    def inputs(self) -> Inputs:
        """Each value that this rests on, with its owner and its origin."""
        currencies = [*self.spots, *self._table["liquid"][self.lines]]
        spots = remarks.spot_inputs(self.converted.exchange, self.base, currencies)
        return joined(
            [spots, remarks.market_inputs(self.positions, self.base, self.converted.marked.curves[self.lines])]
        )

    @property
    def tenor_columns(self) -> list[str]:
        """The columns of CS01 by tenor, shortest first: `cs01_1Y` and so on."""
        return list(self.converted.tenor_columns)

    def to_frame(self) -> pd.DataFrame:
        """One row for each trade in the book. One that is left out has no figures, and its reason as its status."""
        return self._frame([*COLUMNS, *self._measures, "seniority", "clause", "status"], self.shown)

    @property
    def totals(self) -> dict[str, float]:
        """Each measure summed over the trades that have it; NaN if none has. See `totals_note`."""
        return {name: total(floats(self._table[name])[self.lines]) for name in self._measures}

    @property
    def totals_note(self) -> str:
        """What the totals leave out, or ''."""
        count, sentences = int(self.shown.sum()), []
        if out := count - len(self.lines):
            sentences.append(f"The totals leave out {out:,} of {counted(count, 'trade')}.")
        unquoted = self._table["currency"][self.lines][np.isnan(floats(self._table["value_market"])[self.lines])]
        if unquoted.size:
            subject, noun = ("Those", "more trade") if out else ("The totals", "trade")
            codes = set(unquoted)
            curves = f"no usable {codes.pop()} curve" if len(codes) == 1 else "no usable curve in their own currency"
            sentences.append(f"{subject} marked to quotes leave out {counted(unquoted.size, noun)} with {curves}.")
        return " ".join(sentences)

    @property
    def left_out(self) -> pd.DataFrame:
        """The trades that could not be valued, each with its `reason`."""
        out = self._frame([*COLUMNS, "seniority", "clause", "status"], self.shown & ~self.converted.valued)
        return out.rename(columns={"status": "reason"})

    @cached_property
    def incomplete(self) -> dict[str, str]:
        """The names with a trade that is left out, each with the first reason. A matured trade does not count."""
        converted = self.converted
        return incomplete_names(converted.marked.book, converted.reasons, self.shown)

    @cached_property
    def worst_default(self) -> tuple[str, float] | None:
        """Of the whole names, the one with the lowest jump to default, and that amount. It may be a gain."""
        names, jumps, is_whole = (
            self._by_entity[name].to_numpy() for name in ("entity", "jump_to_default", "complete")
        )
        if not is_whole.any():
            return None
        worst = np.nanargmin(jumps[is_whole])
        return str(names[is_whole][worst]), float(jumps[is_whole][worst])

    @property
    def headline(self) -> str:
        """The value and the worst default, in words that are true of what is left out too."""
        if not len(self.lines):
            return "No trade could be valued."
        if (worst := self.worst_default) is None:
            verb = "is" if len(self.incomplete) == 1 else "are"
            lacks = counted(int(self._missing.sum()), "trade")
            return f"{name_list(self.incomplete)} {verb} incomplete, for lack of {lacks}, so there is no total."
        worth = f"{the_book(self.incomplete)} is worth {money(self.whole().totals['value'], self.base)}."
        change = f"{'loses' if worst[1] < 0 else 'gains'} {money(abs(worst[1]), self.base)}"
        change = change if abs(worst[1]) >= 0.5 else "breaks even"
        if len(set(self._table["entity"][self.whole().lines])) == 1:
            return f"{worth} If {worst[0]} defaults, it {change}."
        return f"{worth} In its worst default, {worst[0]}, it {change}."

    @property
    def fits(self) -> pd.DataFrame:
        """Each name's γ and ρ in each contract `currency`. A standard error is NaN where the value was not fitted."""
        names, parts = set(self._table["entity"][self.shown]), []
        for position in self.converted.marked.positions:
            marks = position.marks
            rows = np.flatnonzero([name in names for name in marks.market.entities] & position.has_contract)
            own = {"seniority": position.seniority, "liquid": position.pair[0], "currency": position.pair[1]}
            own["clause"] = position.clause
            found = marks.columns(rows) | {name: np.full(len(rows), text, dtype=object) for name, text in own.items()}
            for name in ("gamma", "rho"):
                origins = [marks.origin(name, row) if marks.known[row] else "" for row in rows.tolist()]
                found[f"{name}_origin"] = np.array(origins, dtype=object)
            parts.append(found)
        none = [np.empty(0)]
        frame = pd.DataFrame({name: np.concatenate([part[name] for part in parts] or none) for name in _FIT_COLUMNS})
        return frame.sort_values(["entity", "seniority", "currency"], ignore_index=True)

    def subtotals(self, by: str = "entity") -> pd.DataFrame:
        """The totals `by` "entity" or by "currency", each with its count of valued trades.

        `complete` is false where a live trade of it is left out. `by_name` also lists the names with none valued.
        """
        if by not in ("entity", "currency"):
            raise InputError(f"Subtotals are by entity or by currency, not by '{by}'.")
        return (self._by_entity if by == "entity" else self._summed(by)).copy(deep=False)

    def by_name(self) -> pd.DataFrame:
        """Every name in the book, with its totals. The `status` of one that is not `complete` says what it lacks.

        A name has no figures on its own currencies' quotes unless all of its trades have.
        """
        lines = np.flatnonzero(self.shown)
        sums = sums_by({"entity": self._table["entity"]}, self.converted.figures, self._measures, lines)
        unquoted = self._table["entity"][self.lines][np.isnan(floats(self._table["value_market"])[self.lines])]
        on_quotes = ["value_market", "cash_market", "market_gap", "cs01_market"]
        sums.loc[sums["entity"].isin(list(set(unquoted))), on_quotes] = np.nan
        return name_status(sums, self.incomplete)

    def fx_deltas(self) -> pd.DataFrame:
        """For each currency but the base: the net `cash` in it, its `fx_delta`, and the `hedge` that closes that.

        The hedge is an amount of that currency to buy, or to sell if negative. `spot` is its price in the base. Only
        whole names count: `complete` is false where an incomplete one has a trade in that currency too.
        """
        currencies, lines = self._table["currency"], self.whole().lines
        measures, lines = ["cash", "fx_delta", "net_protection"], lines[currencies[lines] != self.base]
        sums = sums_by({"currency": currencies}, self.converted.figures, measures, lines)
        spots = sums["currency"].map(self.spots).astype(float)
        lacking = set(currencies[self.shown & ~self.whole().shown])
        return sums.assign(spot=spots, hedge=-sums["cash"] / spots, complete=~sums["currency"].isin(list(lacking)))

    def hedges(self) -> pd.DataFrame:
        """For each contract-currency trade, the liquid notional to buy (to sell, if negative), and what stays open.

        The hedge has the trade's maturity and coupon, and its notional is in the `liquid` currency. It has no γ01 or
        ρ01, so those stay open in full.
        """
        kept = ["trade_id", "entity", "maturity", "net_protection", *HEDGES, *_STAYS_OPEN, "currency", "liquid"]
        return self._frame(kept, self.lines[(self._table["currency"] != self._table["liquid"])[self.lines]])

    def net_hedges(self) -> pd.DataFrame:
        """For each name and seniority, the standard 5Y notional that closes its CS01, or its jump to default.

        A notional is in the `liquid` currency, to buy if positive. An incomplete name has none.
        """
        converted = self.converted
        keys = {name: self._table[name] for name in ("entity", "seniority", "clause", "liquid")}
        # Any trade of a name knows its standard contract.
        units = dict(zip(("unit_cs01", "unit_jump"), converted.hedge_units["standard"], strict=True))
        names = ["cs01", "jump_to_default", *_STAYS_OPEN[:2], *units]
        sums = name_status(sums_by(keys, converted.figures | units, names, self.lines), self.incomplete)
        risks = (sums[name].where(sums["complete"]).to_numpy(float) for name in ("cs01", "jump_to_default"))
        found = hedges(*risks, *((sums[name] / sums["trades"]).to_numpy(float) for name in units))
        maturity = standard_maturity(converted.marked.day, HEDGE_TENOR)
        coupons = np.zeros(len(converted.valued))
        for position in self.positions:
            own = np.broadcast_to(position.marks.market.coupon, position.curves.shape)
            coupons[position.trades.line] = own[position.trades.row] * 1e4
        coupon = sums_by(keys, {"coupon": coupons}, ["coupon"], self.lines)["coupon"] / sums["trades"]
        frame = sums.assign(**found, maturity=pd.Timestamp(str(maturity)), coupon_bp=coupon.round(6))
        return frame[[*keys, "maturity", "coupon_bp", *names[:2], *HEDGES, *_STAYS_OPEN[:2], "complete", "status"]]

    def only(self, entity: str) -> "BookRisk":
        """The part of the book that is on one `entity`."""
        if not (chosen := self._lines_on(entity)).any():
            raise InputError(f"The book has no trade on {entity}.")
        return replace(self, chosen=chosen)

    def without(self, entity: str) -> "BookRisk":
        """The book less its trades on one `entity`."""
        return replace(self, chosen=self.shown & ~self._lines_on(entity))

    def whole(self) -> "BookRisk":
        """The part of the book that is on whole names."""
        if not self.incomplete:
            return self
        return replace(self, chosen=self.shown & ~pd.Index(self._table["entity"]).isin(list(self.incomplete)))

    def at(self, entity: str, gamma: float, rho: float) -> "BookRisk":
        """The risk with another `gamma` and `rho`, as decimals, for an `entity` that has them.

        Only its trades are valued again.
        """
        self.model.replace(gamma=gamma, rho=rho)
        marked, key, found = self.converted.marked, entity_key(entity), False
        positions = list(marked.positions)
        for at, position in enumerate(positions):
            for row, name in enumerate(position.marks.market.entities):
                if entity_key(name) == key and (position.marks.known[row] or row in position.marks.fitting.given):
                    found = True
                    if position.marks.fitting.given.get(row) != (gamma, rho):
                        positions[at] = position.given(row, (gamma, rho))
        if not found:
            raise InputError(f"{entity} was not given its γ and ρ, or has no quotes or trades.")
        if tuple(positions) == marked.positions:
            return self
        moved = replace(marked, positions=tuple(positions))
        return replace(self, converted=Converted(moved, self.converted.exchange, self.base))

    def summary(self) -> str:
        """A few lines for a terminal or a notebook. `to_frame` has all the figures."""
        names = self.by_name()[["entity", "trades", "value", "cs01", "fx_delta", "jump_to_default", "complete"]]
        heading = f"BookRisk: {self.date}, in {self.base}, {self.model.name} model"
        simulated = ", simulated data" if self.is_simulated else ""
        return f"{heading}{simulated}\n{self.headline}\n{amounts_table(names)}"

    @cached_property
    def lines(self) -> Ints:
        """The places in the book of the trades that are valued."""
        return np.flatnonzero(self.shown & self.converted.valued)

    @cached_property
    def positions(self) -> tuple[Position, ...]:
        """The marks, each with the valued trades that rest on it."""
        kept = self.shown & self.converted.valued
        return tuple(
            replace(each, trades=each.trades[kept[each.trades.line]]) for each in self.converted.marked.positions
        )

    @property
    def marks(self) -> Marks:
        """The marks of a book in one pair, as `book_risk` gives."""
        return self.positions[0].marks

    @property
    def trades(self) -> Trades:
        """The valued trades, as arrays."""
        return Trades.joined([position.trades for position in self.positions])

    @cached_property
    def _table(self) -> Mapping[str, NDArray[Any]]:
        return self.converted.table()

    @cached_property
    def shown(self) -> Bools:
        """The lines of the book that this is about, valued or not."""
        return np.ones(len(self.converted.valued), dtype=bool) if self.chosen is None else self.chosen

    @property
    def _missing(self) -> Bools:
        return self.shown & ~self.converted.valued & ~self.converted.marked.book.matured

    @property
    def _measures(self) -> list[str]:
        return [*MEASURES, *self.converted.tenor_columns]

    @cached_property
    def _pairs(self) -> set[tuple[str, str]]:
        """Those that the trades are in; or else those in which they are valued."""
        return (
            {each.pair for each in self.positions if each.trades.in_contract.any()}
            | {each.pair for each in self.positions if len(each.trades) and each.pair[0] != self.base}
            or {each.pair for each in self.positions if len(each.trades)}
            or {each.pair for each in self.positions}
        )

    @cached_property
    def _by_entity(self) -> pd.DataFrame:
        return self._summed("entity")

    def _summed(self, by: str) -> pd.DataFrame:
        sums = sums_by({by: self._table[by]}, self.converted.figures, self._measures, self.lines)
        lacking = set(self._table[by][self._missing])
        sums["complete"] = np.array([key not in lacking for key in sums[by].tolist()], dtype=bool)
        return sums

    def _lines_on(self, entity: str) -> Bools:
        codes, names = pd.factorize(self._table["entity"])
        exact = names == entity
        matches = exact if exact.any() else [entity_key(name) == entity_key(entity) for name in names]
        return np.asarray(np.asarray(matches)[codes] & self.shown)

    def _frame(self, names: Iterable[str], lines: Bools | Ints) -> pd.DataFrame:
        return pd.DataFrame({name: self._table[name][lines] for name in names})


def _the_one(codes: Iterable[str]) -> str:
    distinct = set(codes)
    return distinct.pop() if len(distinct) == 1 else ""
