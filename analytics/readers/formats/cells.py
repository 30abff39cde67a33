"""What one cell's text is: a number, a two-way quote, a date, a tenor, a mark for no value, or words."""

import math
import re
import unicodedata
from enum import IntEnum

from analytics.readers import words


class Kind(IntEnum):
    BLANK = 0
    MISSING = 1
    NUMBER = 2
    TWO_WAY = 3
    DATE = 4
    TENOR = 5
    TEXT = 6


MONTHS = words.synonyms(
    m1="jan january januar janv janvier gen gennaio ene enero janeiro",
    m2="feb february februar fev fevr fevrier febbraio febrero fevereiro",
    m3="mar march marz mrz mars marzo marco",
    m4="apr april avr avril aprile abr abril",
    m5="may mai mag maggio mayo maio",
    m6="jun june juni juin giu giugno junio junho",
    m7="jul july juli juil juillet lug luglio julio julho",
    m8="aug august aout ago agosto",
    m9="sep sept september septembre set settembre septiembre setembro",
    m10="oct october okt oktober octobre ott ottobre octubre out outubro",
    m11="nov november novembre noviembre novembro",
    m12="dec december dez dezember decembre dic dicembre diciembre dezembro",
)

_DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)"
_SUFFIX = r"%|bps?|pts?"
NUMBER = re.compile(rf"(\()?([+-])? ?[$€£]?({_DIGITS}(?:e[+-]?\d+)?) ?({_SUFFIX})?(?(1)\))", re.IGNORECASE)
# As accounting systems write a negative number. A short one with no decimals, such as 129-, is a bid with no ask.
TRAILING_MINUS = re.compile(rf"(?=.*[.,]|\d{{5}})({_DIGITS})-")
_SIDE = rf"[+-]?{_DIGITS}(?: ?(?:{_SUFFIX}))?"
TWO_WAY = re.compile(rf"({_SIDE}) ?(?:/|\\|-|x) ?({_SIDE})", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"-?\d{1,30}(?:[.,]\d{1,30})?%?")
_MISSING = re.compile(
    r"[-._=?/: ]+|n[./]?[ad]\.?|n\.?v\.?|nan|nat|null|none|nil|missing|no data|<na>|\\n|@na|#+"
    r"|#(?:n/?[ad]|nv|value|ref|div|name|num|null|error|wert|bezug|valor|spill|calc).*|\$\$er.*"
    r"|unable to (?:collect|resolve).*|the (?:record|universe) .*|retrieving\.*|access denied.*",
    re.IGNORECASE,
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_TIME = r"(?:(?:t|,? |:)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|uhr)? ?(?:z|[a-z]{3,4}|[+-]\d\d(?::?\d\d)?)?|z)?"
_DATE_FORMS = tuple(
    re.compile(_WEEKDAY + form + _TIME)
    for form in (
        r"(?P<y>\d{4}) ?[-/.年년] ?(?P<m>\d\d?|[a-z]+) ?[-/.月월] ?(?P<d>\d\d?)[.日일]?",
        r"(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<y>\d{4}|\d\d)",
        r"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/. ]{0,2}(?:de )?(?P<m>[a-z]+)[-/., ]{0,2}(?:de )?(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]+)[-/. ]{1,2}(?P<d>\d\d?)(?:st|nd|rd|th)?[-/, ]{1,2}(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]+)[-/' ]{0,2}(?P<y>\d{4}|\d\d)",
    )
)
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff]")
_FRACTION = re.compile(r"(\d{1,3}) ([1357])/([248])")
_GLYPH_FRACTION = re.compile(r"(?<=\d) ?([¼½¾⅛⅜⅝⅞])")
_DASHES = str.maketrans("−–—‐‑’", "-----'")
_LONGEST_VALUE = 80


def clean(text: str) -> str:
    """Text as it looks: no padding, no invisible marks, and one kind of space and dash."""
    if not text.isascii():
        text = _GLYPH_FRACTION.sub(lambda part: f"{unicodedata.numeric(part[1]):g}"[1:], text)
        text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    text = " ".join(text.split())
    if text[-2:-1] == "/" and (part := _FRACTION.fullmatch(text)):
        return f"{int(part[1]) + int(part[2]) / int(part[3]):g}"
    if re.match(r"'[-=+@]", text):  # guarded against being taken for a formula
        return text[1:]
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def date_parts(text: str) -> dict[str, str] | None:
    """The pieces of a written date: y with m and d, or with a and b where their order is open."""
    lower = words.plain(text[:_LONGEST_VALUE])
    for form in _DATE_FORMS:
        if match := form.fullmatch(lower):
            parts = match.groupdict()
            if parts.get("m", "").isalpha():
                if parts["m"] not in MONTHS:
                    continue
                parts["m"] = MONTHS[parts["m"]][1:]
            return parts
    return None


def is_roll_date(text: str) -> bool:
    """Whether a written date could be a standard maturity: the 20th of March, June, September or December."""
    parts = date_parts(text) or {"m": "1"}
    readings = [(parts["a"], parts["b"]), (parts["b"], parts["a"])] if "a" in parts else [(parts.get("d"), parts["m"])]
    return any(day in ("20", None) and int(month) % 3 == 0 for day, month in readings)


def kind_of(text: str) -> Kind:
    """The kind of a clean text."""
    if not text:
        return Kind.BLANK
    if _BARE_NUMBER.fullmatch(text):
        return Kind.NUMBER
    if _MISSING.fullmatch(text):
        return Kind.MISSING
    if len(text) > _LONGEST_VALUE:
        return Kind.TEXT
    if date_parts(text):
        return Kind.DATE
    if NUMBER.fullmatch(text) or TRAILING_MINUS.fullmatch(text):
        return Kind.NUMBER
    if TWO_WAY.fullmatch(text):
        return Kind.TWO_WAY
    return Kind.TEXT if math.isnan(words.tenor(text)) else Kind.TENOR


def shown(text: str) -> str:
    """A cell as a message quotes it."""
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"
