"""A number as its format shows it, but with all its digits: 0.3254 under `0%` is "32.54%"."""

import datetime as dt
import functools
import math
import operator
import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from analytics.readers import words
from analytics.readers.formats.grid import spelt_number

# The built-in formats that change what a number means. 27 to 36 and 50 to 58 are East Asian dates and times.
BUILT_IN: Mapping[int, str] = MappingProxyType(
    dict.fromkeys((9, 10), "0%")
    | dict.fromkeys((14, 15, 16, 22, *range(27, 32), *range(34, 37), *range(50, 59)), "d/m/y")
    | dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 46, 47), "h:mm")
    | {17: "mmm-yy"}
)
MONTH_ALONE = "\0"  # ends a date that is shown without its day
UNIT = re.compile(r"%|bps?|pts?|k|m[mn]?|mio|bn|y|yrs?|years?|months?", re.IGNORECASE)

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])*')
_LOCAL_SIGN = re.compile(r"\[\$([^\]-]*)[^\]]*\]")  # as in [$€-407]
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_LAST_SERIAL_DAY = 2_957_000


class Look(NamedTuple):
    """How a number is shown. `kind` is "number", "date", "month" or "time"."""

    kind: str = "number"
    scale: float = 1.0
    unit: str = ""
    currency: str = ""  # a code, or a sign that several currencies share: $ or ¥


def look_of(code: str, number: float) -> Look:
    """A format has up to three sections for numbers: positive, negative and zero, unless they state conditions."""
    sections = _sections(code)
    if len(sections) == 1:
        return sections[0][1]
    if any(condition for condition, _ in sections):
        return next((look for when, look in sections if not when or _TESTS[when[1]](number, float(when[2]))), Look())
    return sections[1 if number < 0 else 0][1]  # zero is often shown as a dash, and keeps the unit of its neighbours


def spelt(number: float, look: Look, is_1904: bool = False) -> str:
    """`is_1904` is for a workbook that counts its days from 1904, as Excel for the Mac once did."""
    if look.kind == "number" or not (math.isfinite(number) and 0 <= number < _LAST_SERIAL_DAY):
        return spelt_number(number * look.scale) + look.unit
    moment = (dt.datetime(1904, 1, 1) if is_1904 else dt.datetime(1899, 12, 30)) + dt.timedelta(number, 0.0005)
    if number < 1 or (look.kind == "time" and number < 1000):
        return f"{moment:%H:%M:%S}"
    return moment.date().isoformat() + (MONTH_ALONE if look.kind == "month" else "")


def currency_in(text: str) -> str:
    """The currency that is shown around a number's digits, or ""."""
    for mark in re.findall(r"[A-Z]{0,2}\$|[€£¥]|[A-Z]{3}", text.replace("￥", "¥")):
        if mark in ("$", "¥"):
            return str(mark)
        if code := words.currency(mark):
            return code if code in words.CURRENCIES else ""
        if mark.endswith("$"):  # as in HK$
            return "$"
    return ""


@functools.lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[tuple[re.Match[str] | None, Look], ...]:
    sections = [section for section in _SECTION.findall(code[:255]) if section and section != "@"][:3] or [""]
    return tuple((_CONDITION.search(section), _look(section)) for section in sections)


def _look(section: str) -> Look:
    bare = _LITERAL.sub("", section).lower().replace("general", "0")
    if not re.search(r"[0#?]", bare) or re.search(r"s\.0", bare):
        if "d" in bare:
            return Look("date")
        if "y" in bare:
            return Look("month" if "m" in bare else "date")
        if re.search("[hs]", bare):
            return Look("time")
        return Look("date" if "m" in bare else "number")
    thousands = re.search(r"[0#?](,+)(?:\.[0#?]*)?[^0#?,]*$", bare)
    scale = 1000.0 ** -len(thousands[1]) if thousands else 1.0
    if "%" in bare:
        return Look("number", scale * 100 ** bare.count("%"), "%")
    visible = _LITERAL.sub(lambda literal: literal[1] or literal[2] or "", section.replace("General", "0"))
    after = re.split(r"[0#?]", visible)[-1].strip(" ,.)")
    currency = currency_in(" ".join([*_LOCAL_SIGN.findall(section), visible]))
    return Look("number", scale, after if UNIT.fullmatch(after) else "", currency)
