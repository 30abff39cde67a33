"""What a row's instrument is: the terms in a code such as ACME.SNRFOR.USD.CR14.100.2030-06-20, and its product."""

import dataclasses
import re
from collections.abc import Callable, Mapping

import numpy as np

from analytics.market.tenors import tenor_label
from analytics.readers import words
from analytics.readers.formats.grid import Column
from analytics.readers.layouts.names import describe_together
from analytics.readers.layouts.titles import Facts, describe, from_vendor

_TIER, _CLAUSE = r"(?P<seniority>[A-Z0-9]{2,8})", r"(?P<clause>(?:CR|MR|MM|XR)(?:14)?)"
_CODES = (
    # ICE's instrument names
    re.compile(rf"(?P<entity>.+)\.{_TIER}\.(?P<currency>[A-Z]{{3}})\.{_CLAUSE}\.(?P<coupon>\d+)\.(?P<maturity>[\d-]+)"),
    # A risk system's curves, and a fund's holdings
    re.compile(rf"(?P<entity>[^.]+)\.(?P<currency>USD|EUR|GBP|JPY)\.{_TIER}(?:\.{_CLAUSE})?"),
    re.compile(r"CDS (?P<entity>.+?) (?P<coupon>[\d.]+%?) (?P<maturity>\d\d/\d\d/\d{2,4})"),
    # The market data keys of the Open Source Risk Engine
    re.compile(
        rf"CDS/CREDIT_SPREAD/(?P<entity>[^/]+)/{_TIER}/(?P<currency>[A-Z]{{3}})/(?:{_CLAUSE}/)?(?P<tenor>\d+[YM])"
        r"(?:/[\d.]+)?"
    ),
)
_ROLES = ("entity", "currency", "tenor", "maturity", "seniority", "clause", "coupon")
_KEY_OF_A_PRODUCT = re.compile(r"[A-Z_]{2,}/[A-Z_]{3,}(?:/[^/]+){2,}")
_RATE_OR_VOLATILITY = re.compile(
    r"\b(?:vols?|volatility|irs|(?<!default )swaps?|swaptions?|ois|sofr|estr|sonia|euribor|libor)\b", re.IGNORECASE
)
_GOVERNMENT = "(?:treasury|ust|btp|bund|oat|gilt|jgb)s?"
_OTHER_SECURITY = re.compile(
    rf"\b(?:vix|vstoxx|v2x|cvix|asw)\b|\b{_GOVERNMENT} \d|\dy {_GOVERNMENT}\b"
    rf"|\b(?:{_GOVERNMENT}|bonos?) ?[-/] ?{_GOVERNMENT}\b"
    r"|^(?:embi\w*|brent|wti|oil|gold|dxy|move|s&p ?500|spx|dax|ftse ?100"
    r"|(?:euro ?)?stoxx ?\d*|msci (?:em|world)|cpi|gdp)$"
    # Bloomberg's shares, commodities, bonds, stock indices, swaps and currencies
    r"|(?:\b[a-z]{2} equity|\S comdty|\d govt)\b|^(?:spx|sx5e|dax|ukx|nky|indu) index"
    r"|^(?:eusa|eusw|ussw|usso|bpsw|jysw|sfsw)\w?\d|^[a-z]{3} curncy|^(?:usd|eur|gbp|jpy)[ ._-]?[136]m$",
    re.IGNORECASE,
)
_SWITCH = re.compile(r"\b\d\d?s[/ ]?\d\d?s\b|\w vs\.? \w", re.IGNORECASE)  # Italy 5s10s, Acme vs Bolt
_SINGLE_NAME = re.compile(
    r"(?:singlename|sn|sov|sovereign|corp|corporate)?(?:cds|creditdefaultswap)(?:singlename|spread|quote|wap)?|singlename|credit"
)
_PRODUCTS = words.word_set(
    "index cdx cdsindex indexcds itraxx tranche swap swaps irs ois xccy fra swaption cap floor capfloor fx fxspot "
    "fxforward fxoption fxvol fxrate ndf vol volatility bond bonds option future futures deposit termdeposit repo "
    "equity trs loan"
)


def terms_in(cells: Column, settled: Mapping[str, str]) -> dict[str, Column]:
    """A column for each term in a column of codes, or of names such as "Italy 5Y USD". Empty for plain names."""
    sample = cells.sample(12)
    is_coded = 2 * sum(map(_says_more, sample)) > len(sample)
    if not is_coded and not any(_KEY_OF_A_PRODUCT.fullmatch(text) for text in sample):
        return {}
    texts = dataclasses.replace(cells, codes=np.arange(len(cells.texts))).strings().tolist()
    coded = {text: terms for text in texts if (terms := _in_code(text))}
    others = [text for text in texts if text and text not in coded and not is_other_market(text)]
    found = coded | {text: _in_facts(facts) for text, facts in describe_together(others, settled).items()}
    columns = {}
    for role in _ROLES:
        parts = [found.get(text, {}).get(role) or (text if role == "entity" else "") for text in texts]
        if any(parts):
            columns[role] = Column.coded(cells.codes, np.array(parts, dtype=object))
    return columns if len(columns) > 1 else {}


def is_other_market(name: str) -> bool:
    """Whether a row's name is that of an exchange rate, an interest rate, a volatility or a switch."""
    if _KEY_OF_A_PRODUCT.fullmatch(name):
        return not _in_code(name)
    letters = re.sub(r"^(?:FX[ _]?)?([A-Z]{3})[/_ .-]?([A-Z]{3})(?:V\d|(?![A-Z])).*", r"\1\2", name.upper())
    is_pair = letters[:3] != letters[3:] and {letters[:3], letters[3:]} <= words.CURRENCIES - words.WORDLIKE_CURRENCIES
    is_named = any(pattern.search(name.replace("_", " ")) for pattern in (_RATE_OR_VOLATILITY, _OTHER_SECURITY))
    return ("cds" not in name.lower() and (is_pair or is_named)) or bool(_SWITCH.search(name))


def is_a_gap(text: str, names: set[str]) -> bool:
    """As "Italy-Spain" is, among names that include both."""
    parts = re.split(r" ?[-/] ?", text)
    return len(set(parts)) == 2 and names.issuperset(parts)


def other_products(cells: Column) -> Callable[[str], bool] | None:
    """For a column that gives each row's product, the test for one that is no single-name CDS. Otherwise None."""
    sample = [words.squeeze(text) for text in cells.sample()]
    known = sum(word in _PRODUCTS or bool(_SINGLE_NAME.fullmatch(word)) for word in sample)
    if 2 * known <= len(sample) and not {"cds", "cdswap", "creditdefaultswap"} & set(sample):
        return None

    def is_other(text: str) -> bool:
        word = words.squeeze(text)
        return bool(word) and not (_SINGLE_NAME.fullmatch(word) or word in words.QUOTE_TYPES or words.currency(word))

    return is_other


def _in_code(text: str) -> dict[str, str]:
    match = next(filter(None, (code.fullmatch(text) for code in _CODES)), None)
    return match.groupdict("") if match else {}


def _in_facts(facts: Facts) -> dict[str, str]:
    tenor = tenor_label(float(facts.tenor)) if facts.tenor else ""
    return facts._asdict() | {"entity": facts.entity or facts.name, "tenor": tenor}


def _says_more(text: str) -> bool:
    """Whether a name is followed by a currency's code or a tenor."""
    if known := from_vendor(text):
        return bool(known.tenor or known.currency)
    pieces = text.replace("_", " ").split()[1:]
    has_code = any(piece.upper() in words.CURRENCIES or words.tenor(piece) > 0.1 for piece in pieces)
    return bool(_in_code(text) or (has_code and (describe(text).entity or describe(text).name)))
