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
    """One currency's par spreads, or quoted basis, by tenor: `bid`, `ask` and `mid`, as decimals.

    They are NaN where there is no quote. `row` is where each stood in its file, or 0.
    """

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
        """Where there is a mid."""
        return np.isfinite(self.mid)

    @property
    def two_sided(self) -> Bools:
        """Where there is a bid, and an ask above it."""
        return self.ask > self.bid

    def error(self, quote_error: Number) -> Floats:
        """Each quote's standard error: half its bid/ask, or else the fraction `quote_error` of its mid."""
        assumed = np.maximum(column(quote_error) * np.abs(self.mid), _SMALLEST_ERROR)
        return np.where(self.two_sided, (self.ask - self.bid) / 2, assumed)

    def __getitem__(self, rows: int | slice | Ints | Bools) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


class QuoteGrid:
    """A tidy table of quotes, pivoted on demand. Rows run by date, then entity."""

    def __init__(self, quotes: pd.DataFrame) -> None:
        if missing := [name for name in _REQUIRED if name not in quotes.columns]:
            raise InputError(f"The quotes lack the column {', '.join(missing)}.")
        if quotes.empty:
            raise InputError("There are no CDS quotes.")
        self._quotes, self._names = quotes, quotes.columns.tolist()
        self._read: dict[str, NDArray[Any]] = {}
        self._currency, currencies = pd.factorize(quotes["currency"].to_numpy(object))
        self._currency_codes = {currency: code for code, currency in enumerate(currencies)}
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
        self.currencies: list[str] = sorted(self._currency_codes.keys() - {QUANTO})
        self.shape = (len(keys), len(self.tenors))

    def strip(self, currency: str) -> Strip:
        bid, ask, mid = (self.cells(name, currency) * BP for name in ("bid_bp", "ask_bp", "mid_bp"))
        if np.isfinite(mid).sum() < np.isfinite(self._numbers("mid_bp")[self._is_in(currency)]).sum():
            raise InputError(f"Two {currency} quotes share a date, entity and tenor.")
        return Strip(bid, ask, mid, np.fmax(self.cells("row", currency), 0).astype(np.int64))

    def cells(self, name: str, currency: str) -> Floats:
        """A numeric column of one currency's quotes."""
        return self._spread(self._numbers(name), self._is_in(currency))

    def is_type(self, quote_type: str, currency: str) -> Bools:
        chosen, found = self._is_in(currency), np.zeros(self.shape, dtype=bool)
        found[self._row[chosen], self._column[chosen]] = self._words("quote_type")[chosen] == quote_type
        return found

    def by_row(self, name: str, *currencies: str) -> Floats | None:
        """A column's value for each date and entity, from these currencies' rows; None if they give none.

        Where several give one, the last of `currencies` wins, and within a currency the last row.
        """
        values, result = self._numbers(name), np.full(self.shape[0], np.nan)
        for currency in currencies if np.isfinite(values).any() else ():
            given = np.isfinite(values) & self._is_in(currency)
            result[self._row[given]] = values[given]
        return None if np.isnan(result).all() else result

    def texts(self, name: str) -> NDArray[np.object_]:
        """A text column's value for each date and entity; '' where it gives none."""
        result = np.full(self.shape[0], "", dtype=object)
        if name in self._names:
            values = self._words(name)
            given = values != ""
            result[self._row[given]] = values[given]
        return result

    def extra_columns(self) -> list[str]:
        own = {*_REQUIRED, "bid_bp", "ask_bp", "coupon_bp", "row"}
        kinds = zip(self._names, self._quotes.dtypes.to_numpy(), strict=True)
        return [str(name) for name, kind in kinds if name not in own and kind == np.float64]

    def _is_in(self, currency: str) -> Bools:
        return np.asarray(self._currency == self._currency_codes.get(currency, len(self._currency_codes)))

    def _numbers(self, name: str) -> Floats:
        if name not in self._names:
            return np.full(len(self._row), np.nan)
        if name not in self._read:
            self._read[name] = self._quotes[name].to_numpy(float)
        return self._read[name]

    def _words(self, name: str) -> NDArray[np.object_]:
        if name not in self._names:
            return np.full(len(self._row), "", dtype=object)
        if name not in self._read:
            self._read[name] = self._quotes[name].to_numpy(object, na_value="")
        return self._read[name]

    def _spread(self, values: NDArray[Any], chosen: Bools) -> Floats:
        cells = np.full(self.shape, np.nan)
        cells[self._row[chosen], self._column[chosen]] = values[chosen]
        return cells
