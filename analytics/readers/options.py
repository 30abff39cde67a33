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
        "kind": ("quotes", "fx", "rates", "book"),
        "unit": ("bp", "percent", "decimal"),
        "date_order": ("dmy", "mdy", "ymd"),
        "decimal": ("point", "comma"),
        "quote_type": ("par", "conventional", "upfront"),
        "quanto_sign": ("liquid-contract", "contract-liquid"),
        "bad_rows": ("skip", "stop"),
    }
)
_SPELLINGS = {"bps": "bp", "%": "percent", "points": "percent", ".": "point", ",": "comma"}
_FOR_ALL_FILES = ("files", "aliases", "liquid", "contract")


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


@dataclass(frozen=True)
class ReadOptions:
    """How to read a set of files. Every field is optional, and `ReadOptions(**options.to_dict())` survives JSON.

    `date`, `entity`, `currency`, `tenor`, `seniority` and `clause` choose from a file or supply what it lacks. The
    other fields settle what a file leaves open. To overrule what one file says, use `correct`.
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
    pair: str | None = None  # "EURUSD" where the numbers are USD per EUR
    quote_type: str | None = None
    coupon_bp: float | None = None
    quanto_sign: str | None = None
    bad_rows: str | None = None  # by default a bad row stops a single run or a book, and is skipped in a history
    liquid: str | None = None
    contract: str | None = None
    columns: Pairs = ()  # (a column's title or letter, the title to read it by, or "skip")
    aliases: Pairs = ()  # (a name, the name to merge it into)
    files: tuple[tuple[str, Corrections], ...] = ()  # ("file" or "file[sheet]", its own options)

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
        """These options with changes for one file, or for one sheet of it. `None` withdraws a correction."""
        key = f"{file}[{in_sheet}]" if in_sheet else file
        files = dict(self.files)
        files[key] = tuple((dict(files.get(key, ())) | changes).items())
        return dataclasses.replace(self, files=tuple(files.items()))

    def corrections(self, file: str, sheet: str = "") -> dict[str, Any]:
        """The options given for this file or sheet alone."""
        files = dict(self.files)
        return dict(files.get(file, ())) | dict(files.get(f"{file}[{sheet}]", ()))

    def for_file(self, file: str, sheet: str = "") -> Self:
        """The options in force for one file or sheet."""
        own = self.corrections(file, sheet)
        return dataclasses.replace(self, files=(), **own) if own else self


def _check(name: str, value: Any) -> object:
    if name in CHOICES:
        choice = str(value).strip().lower()
        choice = _SPELLINGS.get(choice, choice)
        if choice not in CHOICES[name]:
            raise InputError(f"'{value}' is not a choice for {name}. Use one of {', '.join(CHOICES[name])}.")
        return choice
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
    }
    if name in ("currency", "liquid", "contract"):
        return _word(words.currency, value, "a currency, such as USD")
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
    allowed = [field.name for field in dataclasses.fields(ReadOptions) if field.name not in _FOR_ALL_FILES]
    checked = []
    for file, corrections in _items(files):
        own = dict(_items(corrections))
        if unknown := [name for name in own if name not in allowed]:
            raise InputError(f"'{unknown[0]}' is not an option for one file. Those are {', '.join(allowed)}.")
        if given := ReadOptions(**own).to_dict():
            checked.append((file, tuple(given.items())))
    return tuple(checked)
