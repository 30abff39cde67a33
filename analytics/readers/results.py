"""What a reading gives back: tables, an account of them, and the question that a file leaves open."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

import pandas as pd

from analytics.errors import InputError, Question
from analytics.market.tenors import tenor_label
from analytics.notes import Level, Note, counted, listing

DATE = "datetime64[us]"
_PLACE = {"source": "str", "row": "int64"}
COLUMNS: Mapping[str, Mapping[str, str]] = MappingProxyType(
    {
        "quotes": {"date": DATE, "entity": "str", "currency": "str"}
        | dict.fromkeys(("tenor_years", "bid_bp", "ask_bp", "mid_bp"), "float64")
        | {"quote_type": "str", "coupon_bp": "float64", "recovery": "float64", "seniority": "str", "clause": "str"}
        | _PLACE,
        "fx": {"date": DATE, "pair": "str", "rate": "float64"},
        "rates": {"date": DATE, "currency": "str", "tenor_years": "float64", "zero_rate": "float64"},
        "book": dict.fromkeys(("trade_id", "entity", "currency", "side"), "str")
        | {"notional": "float64", "coupon_bp": "float64", "maturity": DATE}
        | _PLACE,
    }
)
KIND_NAMES: Mapping[str, str] = MappingProxyType(
    {"quotes": "CDS quotes", "fx": "exchange rates", "rates": "interest rates", "book": "trades"}
)


def as_notes(texts: Iterable[str], level: Level) -> tuple[Note, ...]:
    """Each sentence once, as a `Note`."""
    return tuple(text if isinstance(text, Note) else Note(text, "reading", level) for text in dict.fromkeys(texts))


class BadRows(InputError):
    """Faulty rows stopped the reading. The option `bad_rows="skip"` reads the rest."""


class ReadWarning(UserWarning):
    """A file was read, but something in it was left out or deserves a look."""


def place(file: str, sheet: str = "") -> str:
    return f"{file}, sheet '{sheet}'" if sheet else file


@dataclass(frozen=True)
class Skipped:
    """A row, a column or a whole sheet that was left out. `faulty` marks bad data, as against data of no use here."""

    file: str
    sheet: str
    row: int | None
    column: str
    reason: str
    faulty: bool = False

    def __str__(self) -> str:
        row = f", row {self.row}" if self.row else ""
        column = f", column {self.column}" if self.column else ""
        return f"{place(self.file, self.sheet)}{row}{column}: {self.reason}"


@dataclass(frozen=True)
class Understood:
    """What one file or sheet was taken to hold. `columns` pairs each column that was used with its meaning."""

    file: str
    sheet: str
    kind: str
    count: int
    entities: tuple[str, ...] = ()
    currencies: tuple[str, ...] = ()
    tenors: tuple[float, ...] = ()
    pairs: tuple[str, ...] = ()
    first_date: str = ""
    last_date: str = ""
    unit: str = ""
    date_order: str = ""
    decimal: str = ""
    quote_types: tuple[str, ...] = ()
    seniorities: tuple[str, ...] = ()
    clauses: tuple[str, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        facts = [
            counted(self.count, KIND_NAMES[self.kind][:-1]),
            listing(self.entities, 4),
            listing([f"{pair[3:]} per {pair[:3]}" for pair in self.pairs], 3),
            listing(self.currencies),
            listing([tenor_label(tenor) for tenor in self.tenors], 12) if self.kind == "quotes" else "",
            " to ".join(dict.fromkeys((self.first_date, self.last_date))),
            self.unit,
        ]
        return f"{place(self.file, self.sheet)}: {'; '.join(filter(None, facts))}."


def empty(kind: str) -> pd.DataFrame:
    return _blank(kind).copy()


@functools.cache
def _blank(kind: str) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in COLUMNS[kind].items()})


@dataclass(frozen=True, eq=False)
class Reading:
    """Everything in a set of files. A table that none of them holds is empty, with its usual columns.

    `notes` say how the files were taken. `warnings` need the user's eye, and include a count of faulty rows.
    `questions` holds a `Question` for each warning that is of an assumption, with the answers that would settle it.
    """

    quotes: pd.DataFrame = field(default_factory=lambda: empty("quotes"))
    fx: pd.DataFrame = field(default_factory=lambda: empty("fx"))
    rates: pd.DataFrame = field(default_factory=lambda: empty("rates"))
    book: pd.DataFrame = field(default_factory=lambda: empty("book"))
    notes: tuple[Note, ...] = ()
    warnings: tuple[Note, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    understood: tuple[Understood, ...] = ()
    questions: tuple[Question, ...] = ()
