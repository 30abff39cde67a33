"""What the valuation of a book gives back."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Dates, Floats, Ints, floats
from analytics.errors import InputError
from analytics.market.dates import year_fraction
from analytics.models.base import Model
from analytics.pricing import pricing_warnings
from analytics.readers import entity_key
from analytics.risk.book import COLUMNS, Texts, Trades
from analytics.risk.marks import Marks
from analytics.risk.measures import HEDGES, MEASURES, measure_book, tenor_columns

VALUED = "ok"
_MOST_HEALTH_CHECKS = 10


@dataclass(frozen=True, eq=False)
class BookRisk:
    """Amounts are in the liquid currency at `spot`, from the holder's side. `notes` say what was assumed."""

    spot: float
    model: Model
    notes: tuple[str, ...]
    marks: Marks = field(repr=False)
    trades: Trades = field(repr=False)
    _table: Mapping[str, Texts | Floats | Dates] = field(repr=False)
    _warnings: tuple[str, ...] = field(repr=False)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What is missing or doubtful, apart from the trades in `left_out`."""
        return *self._warnings, *_doubts(self.marks, self.trades)

    @property
    def date(self) -> dt.date:
        return self.marks.market.date

    @property
    def liquid(self) -> str:
        return self.marks.market.liquid

    @property
    def contract(self) -> str:
        return self.marks.market.contract

    @property
    def tenor_columns(self) -> list[str]:
        """The columns of CS01 by tenor, shortest first: `cs01_1Y` and so on."""
        return list(tenor_columns(self.marks.market))

    def to_frame(self) -> pd.DataFrame:
        """One row for each trade in the book. One that is left out has no figures, and its reason as its status."""
        return self._frame([*COLUMNS, *MEASURES, *self.tenor_columns, "status"])

    @property
    def totals(self) -> dict[str, float]:
        """Each measure summed over the trades that have it; NaN if none has. See `totals_note`."""
        columns = {name: floats(self._table[name]) for name in (*MEASURES, *self.tenor_columns)}
        return {name: np.nan if np.isnan(x).all() else float(np.nansum(x)) for name, x in columns.items()}

    @property
    def totals_note(self) -> str:
        """What the totals leave out, or ''."""
        count, valued = len(self._table["status"]), self.trades.line
        sentences = []
        if out := count - len(valued):
            sentences.append(f"The totals leave out {out:,} of {count:,} trade{'s' * (count > 1)}.")
        if unquoted := int(np.isnan(floats(self._table["value_market"])[valued]).sum()):
            subject, more = ("Those", " more") if out else ("The totals", "")
            trades = f"{unquoted:,}{more} trade{'s' * (unquoted > 1)}"
            sentences.append(f"{subject} marked to quotes leave out {trades} with no usable {self.contract} curve.")
        return " ".join(sentences)

    @property
    def left_out(self) -> pd.DataFrame:
        """The trades that could not be valued, each with its `reason`."""
        out = self._frame([*COLUMNS, "status"], self._table["status"] != VALUED)
        return out.rename(columns={"status": "reason"})

    @property
    def fits(self) -> pd.DataFrame:
        """Each entity's γ and ρ. A standard error is NaN where the parameter was held or given."""
        frame = self.marks.to_frame()
        return frame[frame["entity"].isin(set(self._table["entity"]))].reset_index(drop=True)

    def subtotals(self, by: str = "entity") -> pd.DataFrame:
        """The totals of each `entity` or each `currency`, with its count of valued trades."""
        if by not in ("entity", "currency"):
            raise InputError(f"Subtotals are by entity or by currency, not by '{by}'.")
        codes, names = pd.factorize(self._table[by][self.trades.line], sort=True)
        sums = {}
        for name in (*MEASURES, *self.tenor_columns):
            values = floats(self._table[name])[self.trades.line]
            known = np.bincount(codes, np.isfinite(values), len(names)) > 0
            sums[name] = np.where(known, np.bincount(codes, np.nan_to_num(values), len(names)), np.nan)
        return pd.DataFrame({by: names, "trades": np.bincount(codes, minlength=len(names)), **sums})

    def hedges(self) -> pd.DataFrame:
        """For each contract-currency trade, the liquid notional to buy (to sell, if negative), and what stays open.

        The hedge has the trade's maturity and coupon. It has no γ01, ρ01 or FX delta, so those stay open in full.
        """
        kept = ["trade_id", "entity", "maturity", "net_protection", *HEDGES, "gamma01", "rho01", "fx_delta"]
        return self._frame(kept, self.trades.line[self.trades.in_contract])

    def only(self, entity: str) -> "BookRisk":
        """The part of the book that is on one entity."""
        if not (chosen := self._lines_on(entity)).any():
            raise InputError(f"The book has no trade on {entity}.")
        return self._part(chosen)

    def without(self, entity: str) -> "BookRisk":
        """The rest of the book."""
        return self._part(~self._lines_on(entity))

    def at(self, entity: str, gamma: float, rho: float) -> "BookRisk":
        """The risk with another γ and ρ for an entity that was `given` its own. Only its trades are valued again."""
        names = self.marks.market.entities
        row = next((row for row in self.marks.fitting.given if entity_key(names[row]) == entity_key(entity)), None)
        if row is None:
            raise InputError(f"{entity} was not given its γ and ρ, or has no quotes or trades.")
        self.model.replace(gamma=gamma, rho=rho)
        if (gamma, rho) == self.marks.fitting.given[row]:
            return self
        marks, trades = self.marks.regiven(row, (gamma, rho)), self.trades[self.trades.row == row]
        figures, _ = measure_book(marks, trades, self.spot, len(self._table["status"]))
        changed = np.isfinite(figures["net_protection"])
        fresh = {name: np.where(changed, values, floats(self._table[name])) for name, values in figures.items()}
        return replace(self, marks=marks, _table={**self._table, **fresh})

    def _lines_on(self, entity: str) -> Bools:
        codes, names = pd.factorize(self._table["entity"])
        exact = names == entity
        return np.asarray(exact if exact.any() else [entity_key(name) == entity_key(entity) for name in names])[codes]

    def _part(self, chosen: Bools) -> "BookRisk":
        trades = self.trades[chosen[self.trades.line]]
        table = {name: values[chosen] for name, values in self._table.items()}
        return replace(self, _table=table, trades=replace(trades, line=(np.cumsum(chosen) - 1)[trades.line]))

    def _frame(self, names: Iterable[str], lines: Bools | Ints | slice = slice(None)) -> pd.DataFrame:
        return pd.DataFrame({name: self._table[name][lines] for name in names})


def _doubts(marks: Marks, trades: Trades) -> list[str]:
    """Fits that are not clean, and the model's own warnings for the entities with the most notional."""
    market, status = marks.market, marks.quality.status
    exposure = np.bincount(trades.row, np.abs(trades.size) * trades.in_contract, len(market.entities))
    rows = [int(row) for row in np.argsort(-exposure, kind="stable") if exposure[row]]
    # A given pair is the user's own choice, and `fits` says how it stands against the quotes.
    fitted = [row for row in rows if row not in marks.fitting.given or not marks.has_targets[row]]
    doubts = [f"{market.entities[row]}, γ and ρ: {status[row]}." for row in fitted if status[row] != "ok"]
    for row in rows[:_MOST_HEALTH_CHECKS]:
        horizon = float(year_fraction(market.dates, trades.maturity[trades.row == row].max()))
        # A standard contract runs up to a quarter past its tenor, and its quote covers that.
        own = pricing_warnings(*marks.entity(row), max(horizon - 0.26, 0.25))
        doubts += [f"{market.entities[row]}: {warning}" for warning in own]
    return doubts
