"""A table of trades as arrays, and the reasons for which a trade cannot be valued."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import BP, Bools, Dates, Floats, Ints
from analytics.errors import InputError
from analytics.inputs.tables import SENIOR
from analytics.market.dates import days, year_fraction
from analytics.market.tenors import LONGEST
from analytics.readers import Reading, words

Texts: TypeAlias = NDArray[np.object_]

COLUMNS = ("trade_id", "entity", "currency", "side", "notional", "coupon_bp", "maturity")
_LARGEST_NOTIONAL = 1e18
_LARGEST_COUPON_BP = 1e5


@dataclass(frozen=True, eq=False)
class Trades:
    """The trades that can be valued. `line` is each one's place in the book, and `row` its entity's in the marks."""

    line: Ints
    row: Ints
    in_contract: Bools
    size: Floats
    """The notional in the trade's own currency: positive for bought protection."""
    coupon: Floats
    maturity: Dates

    @classmethod
    def joined(cls, parts: Sequence["Trades"]) -> Self:
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts] or [[]]) for each in fields(cls)))

    def __getitem__(self, chosen: Bools | Ints | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __len__(self) -> int:
        return len(self.line)


class Book:
    """The user's table, tidied. `reasons` holds the first thing found wrong with each trade, or ''."""

    def __init__(self, table: pd.DataFrame) -> None:
        if missing := [name for name in COLUMNS if name not in table]:
            raise InputError(f"The book lacks the column {', '.join(missing)}. It needs {', '.join(COLUMNS)}.")
        if table.empty:
            raise InputError("The book has no trades.")
        self.ids = table["trade_id"].fillna("").astype(str).to_numpy(object)
        self.entities, self.currencies, self.sides = (
            _tidied(table[name], case) for name, case in (("entity", ""), ("currency", "upper"), ("side", "lower"))
        )
        self.notionals, self.coupons_bp = (
            pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
            for name in ("notional", "coupon_bp")
        )
        self.maturities = _dates(table["maturity"])
        self.sizes: Floats = np.where(self.sides == "sell", -self.notionals, self.notionals)
        self.seniorities = _coded(table, "seniority", words.seniority, SENIOR)
        self.clauses = _coded(table, "clause", words.clause, "")
        self.matured: Bools = np.zeros(len(table), dtype=bool)
        self.reasons: Texts = np.full(len(table), "", dtype=object)
        self._open = np.ones(len(table), dtype=bool)

        self.refuse(self.entities == "", "It names no entity.")
        unknown = [text for text in set(self.clauses) if text and not words.clause(text)]
        self.refuse(np.isin(self.clauses, unknown), "Its clause is not a restructuring clause, such as CR or MM14.")
        self.refuse(self.currencies == "", "It names no currency.")
        codes = [code for code in set(self.currencies) if not re.fullmatch("[A-Z]{3}", code)]
        self.refuse(np.isin(self.currencies, codes), "Its currency is not a code such as USD.")
        self.refuse((self.sides != "buy") & (self.sides != "sell"), "Its side must be buy or sell, of protection.")
        self.refuse(~(np.abs(self.notionals) < _LARGEST_NOTIONAL), "Its notional is missing or not a usable number.")
        self.refuse(self.notionals < 0, "Its notional is negative: the side says whether it is bought or sold.")
        usable_coupon = (self.coupons_bp >= 0) & (self.coupons_bp <= _LARGEST_COUPON_BP)
        self.refuse(~usable_coupon, f"Its coupon must be a number from 0 to {_LARGEST_COUPON_BP:,.0f} bp.")
        self.refuse(np.isnat(self.maturities), "Its maturity is missing or not a date such as 2016-06-20.")

    def refuse(self, lines: Bools, reason: str | Texts) -> None:
        """Leave out these trades, unless they are out already."""
        newly = lines & self._open
        self.reasons[newly] = reason if isinstance(reason, str) else reason[newly]
        self._open &= ~newly

    def refuse_out_of_term(self, date: Dates) -> None:
        matured = self.maturities <= date
        reasons = np.empty(len(matured), dtype=object)
        reasons[matured] = [f"It matured on {day}." for day in self.maturities[matured]]
        self.matured = matured
        self.refuse(matured, reasons)
        too_long = year_fraction(date, self.maturities) > LONGEST + 1
        self.refuse(too_long, f"It runs past the longest standard contract, of {LONGEST:g} years.")

    def __len__(self) -> int:
        return len(self.ids)

    def respell(self, find: Callable[[str], str | None]) -> None:
        """Spell each entity as the quotes do. `find` gives that spelling, or None."""
        codes, names = pd.factorize(self.entities)
        self.entities = np.array([find(name) or name for name in names], dtype=object)[codes]

    def trades(self, lines: Ints, rows: Ints, contract: str) -> Trades:
        """The trades on `lines`, whose entities have these `rows` in a market of that `contract` currency."""
        in_contract = self.currencies[lines] == contract
        return Trades(lines, rows, in_contract, self.sizes[lines], self.coupons_bp[lines] * BP, self.maturities[lines])

    def columns(self) -> dict[str, Texts | Floats | Dates]:
        values = self.ids, self.entities, self.currencies, self.sides, self.notionals, self.coupons_bp, self.maturities
        return {**dict(zip(COLUMNS, values, strict=True)), "seniority": self.seniorities, "clause": self.clauses}


def label(name: str, seniority: str, currency: str = "") -> str:
    """A name, with its seniority unless that is senior, and with a contract currency if one is given."""
    narrowed = " ".join(filter(None, ["" if seniority == SENIOR else seniority, currency]))
    return f"{name} ({narrowed})" if narrowed else name


def unread_note(reading: Reading) -> str:
    """What to say of a book's rows that the reader was told to skip, or ''."""
    count = len({(each.file, each.sheet, each.row) for each in reading.skipped if each.faulty and each.row})
    return f"The totals leave out {count:,} of the book's rows, which could not be read." if count else ""


def _tidied(values: "pd.Series[str]", case: str) -> Texts:
    codes, distinct = pd.factorize(values.to_numpy(object))
    words = [str(word).strip() for word in distinct]
    words = [word.upper() if case == "upper" else word.lower() if case == "lower" else word for word in words]
    return np.array([*words, ""], dtype=object)[codes]


def _coded(table: pd.DataFrame, name: str, code: Callable[[str], str], usual: str) -> Texts:
    if name not in table:
        return np.full(len(table), usual, dtype=object)
    codes, given = pd.factorize(_tidied(table[name], ""))
    return np.array([code(text) or text or usual for text in given], dtype=object)[codes]


def _dates(values: "pd.Series[str]") -> Dates:
    if values.dtype.kind == "M":
        return days(pd.DatetimeIndex(values).tz_localize(None).to_numpy())
    text = values.astype(str).str.strip().str[:10]
    return days(pd.to_datetime(text, format="%Y-%m-%d", errors="coerce").to_numpy())
