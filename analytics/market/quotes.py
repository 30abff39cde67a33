"""Quotes as arrays: one row for each date and entity, one column for each tenor, NaN where there is none."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import BP, Bools, Dates, Floats, Ints, Number, column
from analytics.errors import InputError
from analytics.market.dates import days

QUANTO = "QUANTO"
_REQUIRED = ("date", "entity", "currency", "tenor_years", "mid_bp")
_SMALLEST_ERROR = 0.01 * BP


def is_simulated(quotes: pd.DataFrame) -> bool:
    """Whether the table's `origin` column says so."""
    return "origin" in quotes and any("simul" in str(origin).lower() for origin in quotes["origin"].unique())


@dataclass(frozen=True, eq=False)
class Strip:
    """One currency's par spreads, or quoted basis, as decimals. `row` is where each stood in its file, or 0."""

    bid: Floats
    ask: Floats
    mid: Floats
    row: Ints

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> Self:
        missing = np.full(shape, np.nan)
        return cls(missing, missing, missing, np.zeros(shape, dtype=np.int64))

    @property
    def quoted(self) -> Bools:
        return np.isfinite(self.mid)

    @property
    def two_sided(self) -> Bools:
        return self.ask > self.bid

    def error(self, quote_error: Number) -> Floats:
        """Each quote's standard error: half its bid/ask, or else the assumed share of its mid."""
        assumed = np.maximum(column(quote_error) * np.abs(self.mid), _SMALLEST_ERROR)
        return np.where(self.two_sided, (self.ask - self.bid) / 2, assumed)

    def __getitem__(self, rows: int | slice | Ints | Bools) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


class QuoteGrid:
    """A tidy table of quotes, pivoted on demand. Rows run by date, then entity."""

    def __init__(self, quotes: pd.DataFrame) -> None:
        if missing := [name for name in _REQUIRED if name not in quotes]:
            raise InputError(f"The quotes lack the column {', '.join(missing)}.")
        if quotes.empty:
            raise InputError("There are no CDS quotes.")
        self._quotes = quotes
        self._currency = quotes["currency"].to_numpy(object)
        entity_code, names = pd.factorize(quotes["entity"].to_numpy(object), sort=True)
        stamps = days(quotes["date"].to_numpy())
        keys, self._row = np.unique(stamps.astype(np.int64) * len(names) + entity_code, return_inverse=True)
        self.dates: Dates = days(keys // len(names))
        self.entities: NDArray[np.object_] = np.asarray(names)[keys % len(names)]
        months = np.rint(quotes["tenor_years"].to_numpy(float) * 12)
        if not np.all((months >= 1) & (months <= 1200)):
            raise InputError("Each quote needs a tenor of a month or more.")
        months, self._column = np.unique(months, return_inverse=True)
        self.tenors: Floats = months / 12
        self.currencies: list[str] = sorted(set(self._currency) - {QUANTO})
        self.shape = (len(keys), len(self.tenors))

    def strip(self, currency: str) -> Strip:
        bid, ask, mid = (self.cells(name, currency) * BP for name in ("bid_bp", "ask_bp", "mid_bp"))
        if np.isfinite(mid).sum() < np.isfinite(self._numbers("mid_bp")[self._currency == currency]).sum():
            raise InputError(f"Two {currency} quotes share a date, entity and tenor.")
        return Strip(bid, ask, mid, np.nan_to_num(self.cells("row", currency)).astype(np.int64))

    def cells(self, name: str, currency: str) -> Floats:
        """A numeric column of one currency's quotes."""
        return self._spread(self._numbers(name), self._currency == currency)

    def is_type(self, quote_type: str, currency: str) -> Bools:
        if "quote_type" not in self._quotes:
            return np.zeros(self.shape, dtype=bool)
        matches = self._quotes["quote_type"].to_numpy(object) == quote_type
        return np.asarray(self._spread(matches, self._currency == currency) == 1)

    def by_row(self, name: str, currency: str | None = None) -> Floats | None:
        """A column that has one value for each date and entity; None if it is absent or empty."""
        if name not in self._quotes:
            return None
        values = self._numbers(name)
        given = np.isfinite(values) & (True if currency is None else self._currency == currency)
        result = np.full(self.shape[0], np.nan)
        result[self._row[given]] = values[given]
        return result if given.any() else None

    def extra_columns(self) -> list[str]:
        own = {*_REQUIRED, "bid_bp", "ask_bp", "coupon_bp", "row"}
        return [str(name) for name, kind in self._quotes.dtypes.items() if kind == np.float64 and name not in own]

    def _numbers(self, name: str) -> Floats:
        if name not in self._quotes:
            return np.full(len(self._row), np.nan)
        return self._quotes[name].to_numpy(float)

    def _spread(self, values: NDArray[Any], chosen: Bools) -> Floats:
        cells = np.full(self.shape, np.nan)
        cells[self._row[chosen], self._column[chosen]] = values[chosen]
        return cells
