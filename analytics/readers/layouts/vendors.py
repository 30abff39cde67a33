"""How vendors name a series, in a column's title, a cell or a file's name. A new vendor is a new row.

A pattern's named groups say what it found: `entity`, or `country` for a state's two letters; `currency`, `years` or
`tenor`, `seniority`, `clause`, `field`; and for an exchange rate, `quote` units for one of `base`. `codes` translates
the vendor's letters for a group, and `fixed` is what every match implies. The first row that fits is taken.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from string import ascii_uppercase

from analytics.readers.layouts.currency_names import MONEY

_CDS = {"topic": "cds", "unit": "bp"}
_REUTERS_CURRENCIES = {"US": "USD", "EU": "EUR", "GB": "GBP", "JP": "JPY", "E": "EUR", "U": "USD", "$": "USD"}
_REUTERS = {
    "currency": _REUTERS_CURRENCIES | {"Y": "JPY"},
    "seniority": {"A": "senior", "B": "sub", "S": "sub"},
    # One letter serves both the 2003 and the 2014 definitions. One whose meaning is not published stays a letter.
    "clause": {letter: f"letter {letter}" for letter in ascii_uppercase}
    | {"C": "CR/CR14", "R": "MR/MR14", "M": "MM/MM14", "X": "XR/XR14"},
    "field": {"SM": "mid", "SB": "bid", "SO": "ask", "SA": "ask"},
}
# These stand for a state only inside Bloomberg's code: COL and SPA alone are companies' tickers.
_BLOOMBERG_STATES = {
    "SPA": "Spain", "BRZ": "Brazil", "UKT": "United Kingdom", "COL": "Colombia", "CHIL": "Chile", "CHIN": "China",
    "TURK": "Turkey", "POLD": "Poland", "KREA": "South Korea", "ISR": "Israel", "RUSS": "Russia", "INO": "Indonesia",
}  # fmt: skip
_DATASTREAM_FX = {
    "field": {"EXCHANGE RATE": "mid", "MIDDLE RATE": "mid", "BID SPOT": "bid", "SPOT OFFERED": "ask"},
}
_DATASTREAM_FIELD = f"(?P<field>{'|'.join(_DATASTREAM_FX['field'])})"
_DOLLAR_RATE = {"currency": "USD", "unit": "percent"}
_NAMED_MONEY = rf"(?:[A-Z.]+ ){{0,3}}(?:{MONEY})s?"
_FRED = {
    "US": "USD", "EU": "EUR", "UK": "GBP", "JP": "JPY", "SZ": "CHF", "CA": "CAD", "AL": "AUD", "NZ": "NZD",
    "SD": "SEK", "NO": "NOK", "DN": "DKK", "CH": "CNY", "HK": "HKD", "KO": "KRW", "SI": "SGD", "TA": "TWD",
    "TH": "THB", "MA": "MYR", "IN": "INR", "BZ": "BRL", "MX": "MXN", "SF": "ZAR", "SL": "LKR", "JA": "JPY",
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
    Vendor(
        "Bloomberg",
        r"^C(?P<entity>[A-Z]{2,5})1(?P<currency>[UE])(?P<years>\d\d?)\b(?:.*?(?P<field>BID|ASK|MID))?",
        _CDS,
        _REUTERS | {"entity": _BLOOMBERG_STATES},
    ),
    # REPUBLIC OF ITALY SNR CR 5Y E - CDS PREM. MID. Some titles repeat the 14, or mark a discontinued series.
    Vendor(
        "Datastream",
        r"^(?P<entity>.+?) (?P<seniority>SNR|SEN|SUB|SEC) (?P<clause>(?:CR|MR|MM|XR)(?:14)?)(?:14)? (?P<tenor>\d+[YM]) "
        r"(?P<currency>\S{1,3}?)(?: ?(?:DISC|DEAD)\.?)?(?: - (?:CDS (?:PREM\.?|SPREAD) )?(?P<field>.+))?$",
        _CDS,
        _REUTERS,
    ),
    # ITG5EAC(SM). A state trades senior and with full restructuring, so ING5EAM is not India.
    Vendor(
        "Datastream",
        r"^(?:(?P<country>[A-Z]{2}(?=G)|BG|RO|SK)[GV](?=..A[CB])|(?P<entity>[A-Z.]{2,4}))(?P<years>[1-57])"
        r"(?P<currency>[E$])(?P<seniority>[AS])(?P<clause>[BCRMX]|[A-Z](?=\())(?:\((?P<field>\w+)\))?$",
        _CDS,
        _REUTERS,
    ),
    # ITGV5YUSAC=R
    Vendor(
        "Refinitiv",
        r"(?<![A-Z])(?:(?P<country>[A-Z]{2})GV|(?P<entity>[A-Z]{1,6}))(?P<tenor>\d\d?[YM])(?P<currency>US|EU|GB|JP)"
        r"(?P<seniority>[ABS])(?P<clause>[A-Z])(?:[=_][A-Z]{1,3})?(?![A-Z])(?:.*?(?P<field>BID|ASK|MID))?",
        _CDS,
        _REUTERS,
    ),
    # Spread5y
    Vendor("Markit", r"^Spread ?(?P<tenor>\d+[ym])$", {"topic": "cds", "field": "spread"}),
    # cds5
    Vendor("", r"^cds[ _]?(?P<years>[1-57]|10|15|20|30)$", {"topic": "cds", "field": "spread"}),
    # The Federal Reserve's fitted Treasury curve: zero rates and par yields, then forwards
    Vendor("Federal Reserve", r"^SVENY(?P<years>\d\d)$", _DOLLAR_RATE | {"topic": "zero"}),
    Vendor("Federal Reserve", r"^SVENPY(?P<years>\d\d)$", _DOLLAR_RATE | {"topic": "swap"}),
    Vendor("Federal Reserve", r"^SVEN1?F(?P<years>\d\d)$", _DOLLAR_RATE | {"topic": "zero", "field": "forward"}),
    # DGS10 and DGS3MO, the Treasury's par yields
    Vendor("FRED", r"^DGS(?:(?P<tenor>\dM)O|(?P<years>\d\d?))$", _DOLLAR_RATE | {"topic": "swap"}),
    # The ECB's zero curve of government bonds
    Vendor(
        "ECB",
        r"\bYC\.B\.U2\.EUR\.\S+\.SR_(?P<tenor>\d+Y(?:\d+M)?|\d+M)\b",
        {"currency": "EUR", "unit": "percent", "topic": "zero"},
    ),
    # USOSFR5 Curncy and EESWE5 Curncy are overnight index swaps
    Vendor(
        "Bloomberg",
        r"^(?P<currency>USOSFR|EESWE)(?P<years>\d\d?)\b",
        {"unit": "percent", "topic": "swap"},
        {"currency": {"USOSFR": "USD", "EESWE": "EUR"}},
    ),
    # EUR3M Curncy and EUR3M= are forward points
    Vendor(
        "Refinitiv or Bloomberg",
        r"^(?:[A-Z]{3}|[A-Z]{6})\+?\d\d?[WMY](?:=$|(?: \w+)? Curncy\b)",
        {"topic": "fx", "field": "forward"},
    ),
    # US dollar/Euro (EXR.D.USD.EUR.SP00.A)
    Vendor("ECB", r"\bEXR\.[A-Z]\.(?P<quote>[A-Z]{3})\.(?P<base>[A-Z]{3})\."),
    Vendor("ECB", rf"^(?P<quote>{_NAMED_MONEY})/(?P<base>Euro)\b"),
    Vendor("ECB", r"^eurofxref", {"base": "EUR"}),
    # BBEX3.D.USD.EUR.BB.AC.000
    Vendor("Bundesbank", r"\bBBEX3\.[A-Z]\.(?P<quote>[A-Z]{3})\.(?P<base>[A-Z]{3})\."),
    # FXUSDCAD
    Vendor("Bank of Canada", r"^FX(?P<base>[A-Z]{3})(?P<quote>CAD)$"),
    # Spot exchange rate, US $ into Sterling
    Vendor("Bank of England", r"Spot exchange rates?\W+(?P<quote>.{3,24}?) into (?P<base>Sterling|Euro|US ?\$)"),
    # DEXUSEU
    Vendor("FRED", r"(?<![A-Z])[DA]?EX(?P<quote>[A-Z]{2})(?P<base>[A-Z]{2})(?![A-Z])", codes=_FRED_CODES),
    # The Federal Reserve's H.10: RXI$US_N.B.EU is dollars for a euro, and RXI_N.B.JA yen for a dollar
    Vendor("Federal Reserve", r"\bRXI\$US_N\.[A-Z]\.(?P<base>[A-Z]{2})$", {"quote": "USD"}, _FRED_CODES),
    Vendor("Federal Reserve", r"\bRXI_N\.[A-Z]\.(?P<quote>[A-Z]{2})$", {"base": "USD"}, _FRED_CODES),
    # JPY=X is yen for a dollar, and EUR=X euros for a dollar
    Vendor("Yahoo", r"(?<![A-Z])(?P<quote>[A-Z]{3})=X\b", {"base": "USD"}),
    # EUR= and EUR Curncy are dollars for a euro, but JPY= is yen for a dollar
    Vendor("Refinitiv or Bloomberg", rf"^(?P<base>{_DOLLAR_LAST})(?:=$|(?: \w+)? Curncy\b)", {"quote": "USD"}),
    Vendor("Refinitiv or Bloomberg", r"^(?P<quote>[A-Z]{3})(?:=$|(?: \w+)? Curncy\b)", {"base": "USD"}),
    # US $ TO EURO (WMR) - EXCHANGE RATE. A forward is of no use, and an unknown currency leaves the pair open.
    Vendor("Datastream", r"[ .]TO .*FWD.*- [A-Z ]+$", {"topic": "fx", "field": "forward"}),
    Vendor(
        "Datastream",
        rf"^(?P<quote>.{{2,24}}?)[ .]TO (?P<base>.{{2,24}}?) ?(?:\(.*\) ?)?(?:DISC\.? ?)?(?:- )?{_DATASTREAM_FIELD}$",
        codes=_DATASTREAM_FX,
    ),
    Vendor("Datastream", rf"[ .]TO .*- {_DATASTREAM_FIELD}$", {"topic": "fx"}, _DATASTREAM_FX),
    Vendor("Datastream", rf"^(?P<quote>{_NAMED_MONEY}) TO (?P<base>{_NAMED_MONEY}) ?\((?:WMR|RFV|BBI|ECB|TR)[^)]*\)$"),
    # Canadian dollars to one U.S. dollar
    Vendor("", rf"(?<![A-Z])(?P<quote>{_NAMED_MONEY}) (?:per|to one) (?:1 )?(?P<base>{_NAMED_MONEY})(?![A-Z])"),
    # 1 EUR = ... USD, and USD per EUR
    Vendor("", r"\b1 ?(?P<base>[A-Z]{3}) ?(?:=|in) ?(?:\.+ ?)?(?P<quote>[A-Z]{3})\b"),
    Vendor("", r"(?P<quote>[A-Z]{3,7}|[$€£])[ _](?:per|pro|to one)[ _](?:1 |US )?(?P<base>[A-Z]{3,6}|[$€£])"),
    Vendor("", r"\b(?:per|base(?: currency)?:?) (?:1 |one )?(?P<base>[A-Z]{3}|euro|US dollar)\b"),
)
