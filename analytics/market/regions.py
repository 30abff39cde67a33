"""The standard terms of a name: its recovery, coupons and liquid currency, by region and seniority."""

import functools
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from analytics import spelling
from analytics.entities import sovereign, sovereign_by_code
from analytics.errors import InputError
from analytics.origins import Origin

STANDARD = "standard"
"""Typed as a recovery, it stands for each name's own."""


class Region(NamedTuple):
    title: str
    coupons_bp: tuple[int, ...]
    senior: float
    subordinated: float
    liquid: str


_TWO, _FOUR = (100, 500), (25, 100, 500, 1000)
# From the assumptions of ISDA's converter. Africa and Oceania stand where vendors' composite recoveries put them.
REGIONS = MappingProxyType(
    {
        "north-america": Region("North American companies", _TWO, 0.4, 0.2, "USD"),
        "europe": Region("European companies and banks", _FOUR, 0.4, 0.2, "EUR"),
        "europe-sovereign": Region("Western European sovereigns", _FOUR, 0.4, 0.2, "USD"),
        "emerging": Region("Emerging Europe, the Middle East, Africa and Latin America", _TWO, 0.25, 0.25, "USD"),
        "asia": Region("Asia without Japan, and Oceania", _TWO, 0.4, 0.2, "USD"),
        "japan": Region("Japanese companies", (25, 100, 500), 0.35, 0.15, "JPY"),
    }
)
_UNKNOWN = Region("", _TWO, 0.4, 0.2, "")
# No standard recovery is published for these states.
_ONLY_LIQUID = {"Japan": "USD", "United States": "EUR", "Canada": ""}
_COUNTRIES = {
    "north-america": "Canada, United States",
    "europe": "Austria, Belgium, Cyprus, Denmark, Finland, France, Germany, Greece, Iceland, Ireland, Italy, "
    "Luxembourg, Netherlands, Norway, Portugal, Spain, Sweden, Switzerland, United Kingdom",
    "emerging": "Abu Dhabi, Argentina, Bahrain, Brazil, Bulgaria, Chile, Colombia, Croatia, Czech Republic, Egypt, "
    "Estonia, Hungary, Israel, Kazakhstan, Latvia, Lithuania, Mexico, Morocco, Panama, Peru, Poland, Qatar, Romania, "
    "Russia, Saudi Arabia, Serbia, Slovakia, Slovenia, South Africa, Tunisia, Turkey, Ukraine, Uruguay, Venezuela",
    "asia": "Australia, China, Hong Kong, India, Indonesia, Malaysia, New Zealand, Philippines, South Korea, Thailand, "
    "Vietnam",
    "japan": "Japan",
}
_SPELLINGS = {
    "north-america": "northamerica, namer, namerica, na, us, usa",
    "europe": "europe, westerneurope, weur, weurope",
    "europe-sovereign": "europesovereign",
    "emerging": "emerging, em, emergingeurope, eeur, easterneurope, cee, ceemea, middleeast, mena, africa, latamer, "
    "latam, latinamerica, caribbean",
    "asia": "asia, asiaexjapan, aej, india, oceania",
    "japan": "japan",
}
_BY_COUNTRY, _BY_SPELLING = (
    {word: region for region, words in table.items() for word in words.split(", ")}
    for table in (_COUNTRIES, _SPELLINGS)
)
_SENIOR, _SUBORDINATED = ("", "senior", "senior non preferred"), ("subordinated", "junior", "preferred")


@dataclass(frozen=True)
class StandardTerms:
    """What the market takes for granted about a name.

    `region` is a key such as "emerging", and `title` its words; both are '' where it is unknown. `recovery`, a decimal,
    is the one at which a conventional spread turns into an upfront, and `origin` says whether it is "standard" or
    "assumed". `coupons_bp` are the usual coupons. `liquid` is the currency in which such names trade most, or ''.
    """

    region: str
    title: str
    recovery: float
    origin: Origin
    coupons_bp: tuple[int, ...]
    liquid: str


def parse_region(text: str) -> str:
    """The key in `REGIONS` for a region as it is typed, such as "emerging" or "Latin America"."""
    if not (region := _BY_SPELLING.get(spelling.squeeze(str(text)))):
        raise InputError(f"'{str(text)[:40]}' is not a region. Choose from {', '.join(REGIONS)}.")
    return region


@functools.lru_cache(maxsize=16_384)
def standard_terms(
    name: str = "", seniority: str = "", region: str = "", sector: str = "", country: str = "", chosen: str = ""
) -> StandardTerms:
    """The terms for `name` at this `seniority`, such as "sub".

    A region that is `chosen` comes first. Then a sovereign is known by its name, and any other name by the `country`,
    `region` and `sector` that its file gives.

    >>> standard_terms("Turkey").recovery, standard_terms("Norland Bank", "sub", "Europe").liquid
    (0.25, 'EUR')
    """
    state = sovereign(name)
    home = state or sovereign(country) or sovereign_by_code(country) or country.strip().title()
    key = _BY_COUNTRY.get(home) or _BY_SPELLING.get(spelling.squeeze(region), "")
    if chosen:
        key = parse_region(chosen)
    elif state or spelling.squeeze(sector).startswith(("gov", "sov")):
        key = {"europe": "europe-sovereign", "north-america": "", "japan": ""}.get(key, key)
    found, tier = REGIONS.get(key, _UNKNOWN), spelling.seniority(seniority) or seniority
    recovery = found.subordinated if tier in _SUBORDINATED else found.senior
    origin: Origin = "standard" if key and tier in (*_SENIOR, "subordinated") else "assumed"
    liquid = found.liquid or _ONLY_LIQUID.get(state, "")
    return StandardTerms(key, found.title, recovery, origin, found.coupons_bp, liquid)
