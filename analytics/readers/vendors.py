"""How vendors name a series, in a column's title, a cell or a file's name. A new vendor is a new row.

A pattern's named groups say what it found: `entity`, or `country` for a state's two letters; `currency`, `years` or
`tenor`, `seniority`, `clause`, `field`; and for an exchange rate, `quote` units for one of `base`. `codes` translates
the vendor's letters for a group, and `fixed` is what every match implies.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

_CDS = {"topic": "cds", "unit": "bp"}
_REUTERS_CURRENCIES = {"US": "USD", "EU": "EUR", "GB": "GBP", "JP": "JPY", "E": "EUR", "U": "USD", "$": "USD"}
_REUTERS = {
    "currency": _REUTERS_CURRENCIES | {"Y": "JPY"},
    "seniority": {"A": "senior", "B": "sub", "S": "sub"},
    # One letter serves both the 2003 and the 2014 definitions.
    "clause": {"C": "CR/CR14", "R": "MR/MR14", "M": "MM/MM14", "X": "XR/XR14"},
    "field": {"SM": "mid", "SB": "bid", "SO": "ask", "SA": "ask"},
}
_FRED = {
    "US": "USD", "EU": "EUR", "UK": "GBP", "JP": "JPY", "SZ": "CHF", "CA": "CAD", "AL": "AUD", "NZ": "NZD",
    "SD": "SEK", "NO": "NOK", "DN": "DKK", "CH": "CNY", "HK": "HKD", "KO": "KRW", "SI": "SGD", "TA": "TWD",
    "TH": "THB", "MA": "MYR", "IN": "INR", "BZ": "BRL", "MX": "MXN", "SF": "ZAR", "SL": "LKR",
}  # fmt: skip
_FRED_CODES = {"base": _FRED, "quote": _FRED}
_DOLLAR_LAST = "EUR|GBP|AUD|NZD"


@dataclass(frozen=True)
class Vendor:
    name: str
    pattern: str
    fixed: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        return re.compile(self.pattern, re.IGNORECASE)

    def match(self, text: str) -> dict[str, str] | None:
        if not (match := self._regex.search(text)):
            return None
        found = {group: value for group, value in match.groupdict().items() if value}
        return dict(self.fixed) | {g: self.codes.get(g, {}).get(value.upper(), value) for g, value in found.items()}


VENDORS = (
    # ITALY CDS USD SR 5Y D14 Corp
    Vendor(
        "Bloomberg",
        r"^(?P<entity>.+?) CDS (?P<currency>[A-Z]{3}) (?P<seniority>SR|SUB|SLA) (?P<tenor>\d+[YM])\b"
        r"(?: (?P<clause>D14))?(?:.*?(?P<field>BID|ASK|MID))?",
        _CDS,
    ),
    # CITLY1U5 Curncy
    Vendor("Bloomberg", r"^C(?P<entity>[A-Z]{2,5})1(?P<currency>[UE])(?P<years>\d\d?)\b", _CDS, _REUTERS),
    # REPUBLIC OF ITALY SNR CR 5Y E - CDS PREM. MID
    Vendor(
        "Datastream",
        r"^(?P<entity>.+?) (?P<seniority>SNR|SEN|SUB|SEC) (?P<clause>(?:CR|MR|MM|XR)(?:14)?) (?P<tenor>\d+[YM]) "
        r"(?P<currency>\S{1,3})(?: - (?:CDS (?:PREM\.?|SPREAD) )?(?P<field>.+))?$",
        _CDS,
        _REUTERS,
    ),
    # ITG5EAC(SM)
    Vendor(
        "Datastream",
        r"^(?:(?P<country>[A-Z]{2})G|(?P<entity>[A-Z.]{2,4}))(?P<years>[1-57])(?P<currency>[E$])(?P<seniority>[AS])"
        r"(?P<clause>[CRMX])(?:\((?P<field>\w+)\))?$",
        _CDS,
        _REUTERS,
    ),
    # ITGV5YUSAC=R
    Vendor(
        "Refinitiv",
        r"(?<![A-Z])(?:(?P<country>[A-Z]{2})GV|(?P<entity>[A-Z]{1,6}))(?P<tenor>\d\d?[YM])(?P<currency>US|EU|GB|JP)"
        r"(?P<seniority>[ABS])(?P<clause>[CRMX])(?:[=_][A-Z]{1,3})?(?![A-Z])(?:.*?(?P<field>BID|ASK|MID))?",
        _CDS,
        _REUTERS,
    ),
    # Spread5y
    Vendor("Markit", r"^Spread ?(?P<tenor>\d+[ym])$", {"topic": "cds", "field": "spread"}),
    # cds5
    Vendor("", r"^cds[ _]?(?P<years>[1-57]|10|15|20|30)$", {"topic": "cds", "field": "spread"}),
    # US dollar/Euro (EXR.D.USD.EUR.SP00.A)
    Vendor("ECB", r"\bEXR\.[A-Z]\.(?P<quote>[A-Z]{3})\.(?P<base>[A-Z]{3})\."),
    Vendor("ECB", r"^(?P<quote>US dollar|UK pound sterling|Pound sterling|Japanese yen|Swiss franc)/(?P<base>Euro)\b"),
    Vendor("ECB", r"^eurofxref", {"base": "EUR"}),
    # BBEX3.D.USD.EUR.BB.AC.000
    Vendor("Bundesbank", r"\bBBEX3\.[A-Z]\.(?P<quote>[A-Z]{3})\.(?P<base>[A-Z]{3})\."),
    # DEXUSEU
    Vendor("FRED", r"(?<![A-Z])[DA]?EX(?P<quote>[A-Z]{2})(?P<base>[A-Z]{2})(?![A-Z])", codes=_FRED_CODES),
    # JPY=X is yen for a dollar, and EUR=X euros for a dollar
    Vendor("Yahoo", r"(?<![A-Z])(?P<quote>[A-Z]{3})=X\b", {"base": "USD"}),
    # EUR= and EUR Curncy are dollars for a euro, but JPY= is yen for a dollar
    Vendor("Refinitiv or Bloomberg", rf"^(?P<base>{_DOLLAR_LAST})(?:=$|(?: \w+)? Curncy\b)", {"quote": "USD"}),
    Vendor("Refinitiv or Bloomberg", r"^(?P<quote>[A-Z]{3})(?:=$|(?: \w+)? Curncy\b)", {"base": "USD"}),
    # US $ TO EURO (WMR) - EXCHANGE RATE
    Vendor("Datastream", r"^(?P<quote>.{3,16}?) TO (?P<base>.{3,16}?) (?:\(.*\) )?- EXCHANGE RATE"),
    # 1 EUR = ... USD, and USD per EUR
    Vendor("", r"\b1 ?(?P<base>[A-Z]{3}) ?(?:=|in) ?(?:\.+ ?)?(?P<quote>[A-Z]{3})\b"),
    Vendor("", r"(?P<quote>[A-Z]{3,7}|[$€£])[ _](?:per|pro|to one)[ _](?:1 |US )?(?P<base>[A-Z]{3,6}|[$€£])"),
    Vendor("", r"\b(?:per|base(?: currency)?:?) (?:1 |one )?(?P<base>[A-Z]{3}|euro|US dollar)\b"),
)
