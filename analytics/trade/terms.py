"""A trade's terms and its level, as traders type them."""

import datetime as dt
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from analytics.errors import InputError, Question
from analytics.market.currencies import parse_currency
from analytics.market.dates import DateLike, parse_date, standard_maturity
from analytics.market.tenors import LONGEST, parse_tenor, tenor_label

Kind: TypeAlias = Literal["spread_bp", "upfront", "price"]

_MULTIPLES = {"": 1, "k": 1e3, "b": 1e9, "bn": 1e9} | dict.fromkeys(("m", "mm", "mn", "mio", "mln", "million"), 1e6)
_LARGEST_NOTIONAL, _LARGEST_COUPON_BP = 1e15, 5000
_MONTHS = "january february march april may june july august september october november december"
_FUTURES_CODES = {"h": "3", "m": "6", "u": "9", "z": "12"}


class TermError(InputError):
    """`term` says which of a trade's terms is at fault, such as "maturity", "level" or "rates"."""

    def __init__(self, message: str, term: str) -> None:
        super().__init__(message, term)
        self.term = term

    def __str__(self) -> str:
        return str(self.args[0])


@contextmanager
def blaming(term: str) -> Iterator[None]:
    """Bad input within it is laid to this term, unless it has one already."""
    try:
        yield
    except (TermError, Question):
        raise
    except InputError as error:
        raise TermError(str(error), term) from None


@dataclass(frozen=True, init=False)
class Trade:
    """A standard CDS.

    `currency` is a code such as "EUR". `notional` is an amount of it, or text such as "25m". `maturity` is a tenor in
    years or as "5Y", a month such as "Jun31", or a date such as "20/06/2031". `coupon_bp` is the running coupon: unless
    given, that of the name's quotes, or else 100. `side` is "buy" or "sell", of protection.

    >>> Trade("eur", "25m", "Jun31")
    Trade(currency='EUR', notional=25000000.0, maturity='2031-06-20', coupon_bp=None, side='buy')
    """

    currency: str
    notional: float
    maturity: str
    coupon_bp: float | None
    side: str

    def __init__(
        self,
        currency: str,
        notional: float | str = 10e6,
        maturity: DateLike | float = "5Y",
        coupon_bp: float | str | None = None,
        side: str = "buy",
    ) -> None:
        if (way := str(side).strip().lower()) not in ("buy", "sell"):
            raise InputError(f"'{str(side)[:40]}' is not a side. Choose buy or sell, of protection.")
        vars(self).update(
            currency=parse_currency(currency),
            notional=parse_notional(notional),
            maturity=parse_maturity(maturity),
            coupon_bp=None if coupon_bp is None else parse_coupon(coupon_bp),
            side=way,
        )

    def matures(self, date: dt.date) -> dt.date:
        """The last day of protection, for a trade made on `date`."""
        if self.maturity[-1] in "YM":
            return dt.date.fromisoformat(str(standard_maturity(np.datetime64(date), parse_tenor(self.maturity))))
        day = dt.date.fromisoformat(self.maturity)
        if day <= date:
            raise TermError(f"The maturity {day} is not after the trade date, {date}.", "maturity")
        if (day - date).days > 365 * (LONGEST + 1):
            raise TermError(f"The maturity {day} is past the longest contract, of {LONGEST:g} years.", "maturity")
        return day


class Level(NamedTuple):
    """A typed conventional spread in bp, points upfront, or a price."""

    kind: Kind
    value: float


def parse_number(typed: float | str, what: str, unit: str = "") -> float:
    """`what` names it in an error, and `unit` is a pattern that may follow it. 1,250 has a thousands mark."""
    text = re.sub(rf"\s*(?:{unit})$", "", str(typed).strip().lower().replace("−", "-"))
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(?:[,' \u00a0]\d{3})+(?:\.\d*)?", text):
        text = re.sub(r"[,' \u00a0]", "", text)
    if not (re.fullmatch(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?", text) and len(text) < 40):
        raise InputError(f"'{str(typed).strip()[:40]}' is not {what}.")
    if not math.isfinite(value := float(text.replace(",", "."))):
        raise InputError(f"'{str(typed).strip()[:40]}' is not {what}.")
    return value


def parse_notional(typed: float | str) -> float:
    """From 25000000, "25,000,000", "25m" or "1.5bn"."""
    letters = re.sub(r".*[^a-z]", "", str(typed).strip().lower())
    unit = letters if letters in _MULTIPLES else ""
    value = round(parse_number(typed, "a notional, such as 25m, with no currency", unit) * _MULTIPLES[unit], 6)
    if not 0 < value <= _LARGEST_NOTIONAL:
        advice = " To sell, change the side." if value < 0 else ""
        raise InputError(f"The notional must be above zero and at most 10¹⁵, not {typed}.{advice}")
    return value


def notional_text(value: float) -> str:
    """As short as it can be with nothing lost: 25m, 1.5bn, 12,345,678."""
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if value >= size and value % (size / 100) == 0:
            return f"{value / size:,.10g}{suffix}"
    return f"{value:,.2f}".removesuffix(".00")


def parse_coupon(typed: float | str) -> float:
    """In bp, from 100, "100bp" or "1%"."""
    value = parse_number(typed, "a coupon in bp, such as 100", "bps?|%") * (100 if "%" in str(typed) else 1)
    if not 0 <= value <= _LARGEST_COUPON_BP:
        raise InputError(f"The coupon must be from 0 to {_LARGEST_COUPON_BP:,} bp, not {typed}.")
    return round(value, 10)


def parse_level(kind: Kind, typed: float | str) -> Level:
    what, unit = {
        "spread_bp": ("a spread in bp, such as 120.5", "bps?"),
        "upfront": ("points upfront, such as 2.25", "%|pts?|points"),
        "price": ("a price, such as 97.75", "%"),
    }[kind]
    return Level(kind, parse_number(typed, what, unit))


def parse_maturity(typed: DateLike | float) -> str:
    """A tenor's label, or an ISO date. A month alone stands for its 20th."""
    if isinstance(typed, dt.date | np.datetime64):
        return str(parse_date(typed))
    text = str(typed).strip().lower()
    if re.fullmatch(r"\d{1,2}(?:\.\d+)?|\d{1,3}(?:\.\d+)? ?(?:y|yrs?|years?|m|mos?|mths?|months?)", text):
        return tenor_label(parse_tenor(text))
    if month := re.fullmatch(r"([a-z]+)[ '/-]?(\d\d|\d{4})", text):
        text = f"{month[2] if len(month[2]) == 4 else '20' + month[2]}-{_FUTURES_CODES.get(month[1], month[1])}-20"
    return _day(text, str(typed), "a maturity. Write it as 5Y, Jun31 or 20/06/2031")


def parse_day(typed: str) -> str:
    """An ISO date, from 2026-04-10, 10 Apr 2026 or 20/04/2026. One that could be read two ways is refused."""
    return _day(typed.strip().lower(), typed, "a date. Write it as 2026-04-10 or 10 Apr 2026")


def _day(text: str, typed: str, what: str) -> str:
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = list(compact.groups()) if compact else re.findall(r"\d+|[a-z]+", text)
    readings: set[dt.date | None] = set()
    if len(parts) == 3 and len(text) < 30:
        first, second, last = parts
        orders = [(first, second, last)] if len(first) == 4 else []
        readings = {_date(*order) for order in (*orders, (last, second, first), (last, first, second))}
    found = sorted(filter(None, readings))
    if not found:
        raise InputError(f"'{typed.strip()[:40]}' is not {what}.")
    if len(found) > 1:
        raise InputError(f"'{typed.strip()}' could be {found[0]:%d %b} or {found[1]:%d %b}. Write the month's name.")
    return str(found[0])


def _date(year: str, month: str, day: str) -> dt.date | None:
    named = (number for number, name in enumerate(_MONTHS.split(), 1) if len(month) > 2 and name.startswith(month))
    try:
        date = dt.date(int(year) + (2000 if len(year) == 2 else 0), next(named, 0) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if 1950 <= date.year <= 2150 else None
