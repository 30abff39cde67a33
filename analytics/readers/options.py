"""The user's choices and corrections."""

import dataclasses
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Self, TypeAlias, TypedDict

from analytics.errors import InputError
from analytics.market.dates import parse_date
from analytics.market.tenors import parse_tenor
from analytics.readers import words

Pairs: TypeAlias = tuple[tuple[str, str], ...]
Corrections: TypeAlias = tuple[tuple[str, Any], ...]

CHOICES: Mapping[str, tuple[str, ...]] = MappingProxyType(
    {
        "kind": ("quotes", "fx", "rates", "book", "skip"),
        "unit": ("bp", "percent", "decimal"),
        "date_order": ("dmy", "mdy", "ymd"),
        "decimal": ("point", "comma"),
        "quote_type": ("par", "conventional", "upfront", "price"),
        "rate_type": ("zero", "swap"),
        "quanto_sign": ("liquid-contract", "contract-liquid"),
        "bad_rows": ("skip", "stop"),
        "unit_doubt": ("warn", "ask"),
    }
)
COLUMN_ROLES = (
    *("date", "entity", "currency", "tenor", "maturity", "seniority", "clause", "coupon", "recovery"),
    *("bid", "ask", "mid", "upfront", "price", "quanto", "quanto_ratio", "quanto_discount"),
    *("trade_id", "side", "notional", "pair", "rate", "skip"),
)
COLUMN_OPTIONS: Mapping[str, str] = MappingProxyType(
    {"role": "column_roles", "unit": "column_units", "currency": "column_currencies", "tenor": "column_tenors"}
)
_RANGE = re.compile(r"([A-Z]{0,3})([1-9]\d{0,6})?:([A-Z]{0,3})([1-9]\d{0,6})?")
_SPELLINGS = {"bps": "bp", "%": "percent", "points": "percent", ".": "point", ",": "comma"}
FOR_ALL_FILES = ("files", "fallbacks", "aliases", "liquid", "contract")


class ReadKeywords(TypedDict, total=False):
    """The fields of `ReadOptions`, as the keywords of `read_quotes` and its kin."""

    date: str | None
    entity: str | None
    currency: str | None
    tenor: str | float | None
    seniority: str | None
    clause: str | None
    sheet: str | None
    unit: str | None
    date_order: str | None
    decimal: str | None
    encoding: str | None
    pair: str | None
    quote_type: str | None
    coupon_bp: float | None
    quanto_sign: str | None
    bad_rows: str | None
    liquid: str | None
    contract: str | None
    columns: Pairs
    aliases: Pairs
    files: tuple[tuple[str, Corrections], ...]
    header_row: int | None
    cell_range: str | None
    column_roles: Pairs
    column_units: Pairs
    column_currencies: Pairs
    column_tenors: Pairs
    rate_type: str | None
    unit_doubt: str | None


@dataclass(frozen=True)
class ReadOptions:
    """How to read a set of files. Every field is optional, and `ReadOptions(**options.to_dict())` survives JSON.

    `date`, `entity`, `currency`, `tenor` (in years or as "5Y"), `seniority` and `clause` choose from a file or supply
    what it lacks. `sheet` is the name or number of the only sheet to read. `liquid` and `contract` are the two
    currencies. `aliases` pairs a name with the name to merge it into.

    These settle what a file leaves open:

    - `kind`: "quotes", "fx", "rates" or "book".
    - `unit` of the quotes: "bp", "percent" or "decimal".
    - `date_order`: "dmy", "mdy" or "ymd".
    - `decimal`, the mark: "point" or "comma".
    - `encoding`, such as "cp1251".
    - `pair`: "EURUSD" where the numbers are USD per EUR.
    - `quote_type`: "par", "conventional", "upfront" or "price".
    - `coupon_bp`: the running coupon of upfronts, conventional spreads or trades.
    - `quanto_sign`: "liquid-contract" or "contract-liquid".
    - `rate_type`: "zero", or "swap" for deposit and swap rates.
    - `bad_rows`: "skip" or "stop". Unless given, a bad row stops a single run or a book, and is skipped in a history.
    - `unit_doubt`: "warn", the default, or "ask", for spreads such as 12 with no unit, which may be in percent.

    `header_row` is the number of the first row of titles, counted from 1, or 0 where there are none. `cell_range` is
    the cells to read: "B3:F20", or with open ends "B3:F", "3:20" and "B:F".

    Five options pair a column's letter or title with a value: `columns` with the title to read it by, or "skip";
    `column_roles` with a role such as "bid" or "date"; and `column_units`, `column_currencies` and `column_tenors` with
    its own of each. Where tables are stacked, "B#2" is column B of the second alone.

    `files` pairs "file" or "file[sheet]" with options that overrule what it says; `correct` adds to them. `fallbacks`
    pairs a file with what to take where no other option or cell says.

    >>> ReadOptions(unit="%", tenor="6M").to_dict()
    {'tenor': 0.5, 'unit': 'percent'}
    """

    date: str | None = None
    entity: str | None = None
    currency: str | None = None
    tenor: str | float | None = None
    seniority: str | None = None
    clause: str | None = None
    sheet: str | None = None
    kind: str | None = None
    unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    pair: str | None = None
    quote_type: str | None = None
    coupon_bp: float | None = None
    quanto_sign: str | None = None
    bad_rows: str | None = None
    liquid: str | None = None
    contract: str | None = None
    columns: Pairs = ()
    aliases: Pairs = ()
    files: tuple[tuple[str, Corrections], ...] = ()
    header_row: int | None = None
    cell_range: str | None = None
    column_roles: Pairs = ()
    column_units: Pairs = ()
    column_currencies: Pairs = ()
    column_tenors: Pairs = ()
    fallbacks: tuple[tuple[str, Corrections], ...] = ()
    rate_type: str | None = None
    unit_doubt: str | None = None

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            try:
                checked = field.default if value is None or value == "" else _check(field.name, value)
            except InputError:
                raise
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"The reading option '{field.name}' cannot be {value!r}.") from None
            object.__setattr__(self, field.name, checked)

    def to_dict(self) -> dict[str, Any]:
        """The fields that are set."""
        return {name: value for name, value in vars(self).items() if value is not None and value != ()}

    def correct(self, file: str, in_sheet: str = "", /, **changes: object) -> Self:
        """These options with `changes` for one `file`, or for its sheet `in_sheet`. `None` withdraws a correction."""
        key = f"{file}[{in_sheet}]" if in_sheet else file
        files = dict(self.files)
        files[key] = tuple((dict(files.get(key, ())) | changes).items())
        return dataclasses.replace(self, files=tuple(files.items()))

    def correct_column(self, file: str, in_sheet: str, column: str, /, **changes: str | None) -> Self:
        """These options with `changes` to the `role`, `unit`, `currency` or `tenor` of one column of a `file`.

        `in_sheet` is "" for a text file, and `column` is a letter or a title. `None` withdraws a change.
        """
        if unknown := [name for name in changes if name not in COLUMN_OPTIONS]:
            raise InputError(f"A column has no '{unknown[0]}'. It has a {', '.join(COLUMN_OPTIONS)}.")
        own, changed = self.for_file(file, in_sheet), {}
        for name, value in changes.items():
            pairs = dict(getattr(own, COLUMN_OPTIONS[name])) | {column: value}
            changed[COLUMN_OPTIONS[name]] = tuple(pair for pair in pairs.items() if pair[1])
        return self.correct(file, in_sheet, **changed)

    def corrections(self, file: str, sheet: str = "") -> dict[str, Any]:
        """The options given for this `file` or `sheet` alone."""
        files = dict(self.files)
        return dict(files.get(file, ())) | dict(files.get(f"{file}[{sheet}]", ()))

    def for_file(self, file: str, sheet: str = "") -> Self:
        """The options in force for one `file` or `sheet`."""
        fallbacks = dict(self.fallbacks).get(file, ())
        own = {name: value for name, value in fallbacks if getattr(self, name) in (None, ())}
        own |= self.corrections(file, sheet)
        return dataclasses.replace(self, files=(), fallbacks=(), **own) if own else self


def in_table(column: str, table: int) -> str:
    """The name of a column, given by its letter, in one of a sheet's stacked tables; or in all of them, for table 0."""
    return f"{column}#{table}" if table else column


def parse_range(text: str) -> tuple[range, range]:
    """The rows and the columns, counted from 0, of a range such as B3:F20."""
    if match := _RANGE.fullmatch(text):
        left, right = (sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(each))) for each in match.group(1, 3))
        rows = range(int(match[2] or 1) - 1, int(match[4] or 10**9))
        columns = range((left or 1) - 1, right or 10**9)
        if rows and columns:
            return rows, columns
    raise InputError(f"'{text}' is not a range of cells. Write it as B3:F20, or as B3:F to read to the last row.")


def _range(value: object) -> str:
    parse_range(text := re.sub(r"[\s$]", "", str(value).upper()))
    return text


def _header_row(value: object) -> int:
    if not re.fullmatch(r"[0-9]{1,7}", str(value).strip()):
        raise InputError(f"The header row is a row's number, or 0 for none, not '{value}'.")
    return int(str(value))


def _choice(value: object, name: str, choices: tuple[str, ...]) -> str:
    choice = str(value).strip().lower()
    choice = _SPELLINGS.get(choice, choice)
    if choice not in choices:
        raise InputError(f"'{value}' is not a choice for {name}. Use one of {', '.join(choices)}.")
    return choice


def _by_column(check: Callable[[str], str]) -> Callable[[Pairs], Pairs]:
    return lambda pairs: tuple((column, check(value)) for column, value in _pairs(pairs))


def _term(text: str) -> str:
    """A tenor of any length, since a rate curve's run from overnight to 100Y."""
    term = f"{text}Y" if re.fullmatch(r"[\d.]+", text) else text.upper()
    if not words.tenor(term) > 0:
        raise InputError(f"'{text}' is not a tenor. Write it as 5, 5Y or 6M.")
    return term


def _currency(text: object) -> str:
    return _word(words.currency, text, "a currency, such as USD")


def _check(name: str, value: Any) -> object:
    if name in CHOICES:
        return _choice(value, name, CHOICES[name])
    checks: dict[str, Callable[[Any], object]] = {
        "date": lambda date: str(parse_date(date if hasattr(date, "year") else str(date))),
        "tenor": parse_tenor,
        "pair": _pair,
        "coupon_bp": _coupon,
        "encoding": _encoding,
        "seniority": lambda text: _word(words.seniority, text, "a seniority, such as senior or sub"),
        "clause": lambda text: _word(words.clause, text, "a restructuring clause, such as CR or MM14"),
        "columns": _pairs,
        "aliases": _pairs,
        "files": _files,
        "fallbacks": _files,
        "header_row": _header_row,
        "cell_range": _range,
        "column_roles": _by_column(lambda role: _choice(role, "a column's role", COLUMN_ROLES)),
        "column_units": _by_column(lambda unit: _choice(unit, "a column's unit", CHOICES["unit"])),
        "column_currencies": _by_column(_currency),
        "column_tenors": _by_column(_term),
    }
    if name in ("currency", "liquid", "contract"):
        return _currency(value)
    return checks.get(name, lambda text: str(text).strip() or None)(value)


def _word(meaning: Callable[[str], str], text: object, what: str) -> str:
    if found := meaning(str(text)):
        return found
    raise InputError(f"'{text}' is not {what}.")


def _pair(text: object) -> str:
    pair = re.sub(r"[\s/_.-]", "", str(text).upper())
    if pair[:3] == pair[3:] or not {pair[:3], pair[3:]} <= words.CURRENCIES:
        raise InputError(f"'{text}' is not a currency pair. Write EURUSD for a rate in USD per EUR.")
    return pair


def _coupon(value: float | str) -> float:
    if not (math.isfinite(coupon := float(value)) and coupon >= 0):
        raise InputError(f"The coupon must be zero or more, in bp, not {value}.")
    return coupon


def _encoding(name: object) -> str:
    try:
        b"    ".decode(str(name), "ignore")
    except LookupError:
        raise InputError(f"'{name}' is not a text encoding, such as utf-8 or cp1252.") from None
    return str(name)


def _items(pairs: Mapping[str, Any] | Iterable[tuple[str, Any]]) -> list[tuple[str, Any]]:
    return [(str(key), value) for key, value in dict(pairs).items()]


def _pairs(pairs: Pairs) -> Pairs:
    checked = tuple((key.strip(), str(value).strip()) for key, value in _items(pairs))
    if not all(key and value for key, value in checked):
        raise ValueError
    return checked


def _files(files: tuple[tuple[str, Corrections], ...]) -> tuple[tuple[str, Corrections], ...]:
    allowed = [field.name for field in dataclasses.fields(ReadOptions) if field.name not in FOR_ALL_FILES]
    checked = []
    for file, corrections in _items(files):
        own = dict(_items(corrections))
        if unknown := [name for name in own if name not in allowed]:
            raise InputError(f"'{unknown[0]}' is not an option for one file. Those are {', '.join(allowed)}.")
        if given := ReadOptions(**own).to_dict():
            checked.append((file, tuple(given.items())))
    return tuple(checked)
