"""Entity names: one key for all the ways that vendors write a name."""

import functools
import re
from collections.abc import Iterator
from types import MappingProxyType

from analytics.spelling import plain, word_set

# Name, ISO code, and other spellings: adjectives of the official name, vendors' tickers, local names.
_SOVEREIGNS = """
Abu Dhabi||emiabd
Argentina|AR|argentine argent
Australia|AU|austla
Austria|AT|aust osterreich aut
Bahrain|BH|bhrein bhrain
Belgium|BE|belg belgique belgien
Brazil|BR|brasil brzl
Bulgaria|BG|bgaria
Canada|CA|
Chile|CL|
China|CN|chinagov
Colombia|CO|colom
Croatia|HR|croati croatb
Cyprus|CY|
Czech Republic|CZ|czechia
Denmark|DK|denk
Egypt|EG|arabegypt
Estonia|EE|estoni
Finland|FI|finl
France|FR|french frtr frankreich francia fra
Germany|DE|german dbr grmn deutschland allemagne germania deu
Greece|GR|hellenic griechenland grecia grc
Hong Kong|HK|
Hungary|HU|hungaa rephun
Iceland|IS|icelnd
India|IN|igb
Indonesia|ID|indon
Ireland|IE|irelnd irlnd irish irland irl
Israel|IL|
Italy|IT|italian italia italiana italie italien itly ital ita
Japan|JP|jgb
Kazakhstan|KZ|kazaks
Latvia|LV|
Lithuania|LT|lithun
Malaysia|MY|malays
Mexico|MX|mex unitedmexicanstates utdmexicansts
Morocco|MA|moroc
Netherlands|NL|nethrs neth nether holland nld
New Zealand|NZ|
Norway|NO|
Panama|PA|
Peru|PE|
Philippines|PH|philip
Poland|PL|
Portugal|PT|portuguese portug prt
Qatar|QA|
Romania|RO|romani
Russia|RU|russian
Saudi Arabia|SA|saudi ksa
Serbia|RS|srbia
Slovakia|SK|slovak
Slovenia|SI|sloven
South Africa|ZA|soaf repsou
South Korea|KR|korea
Spain|ES|espana spanien espagne spagna esp
Sweden|SE|swed
Switzerland|CH|swiss
Thailand|TH|thai
Tunisia|TN|btun
Turkey|TR|turkiye
Ukraine|UA|ukrain
United Kingdom|GB|uk ukin ukandni britain greatbritain gbr unitedgreatbritainandnorthernireland utdgtbritnandnthnirlnd
United States|US|usa usgb unitedstatesamerica utdstsamer
Uruguay|UY|urugay orientaluruguay
Venezuela|VE|venz bolivarianvenezuela
Vietnam|VN|vietnm
"""
_STYLES = word_set(
    "republic rep repubblica republique bundesrepublik kingdom kdom federal fed federative federation fedn of the "
    "government govt gov sovereign commonwealth comwlth peoples socialist confederation state st emirate"
)
_STYLED = re.compile(r"^(?:the )?(?:federal )?(?:republic|rep|kingdom|kdom) of (?:the )?(?=.)")


def _words(name: str) -> list[str]:
    return re.sub(r"[\s,()_/-]+", " ", re.sub(r"[.'’]", "", plain(name)).replace("&", " and ")).split()


def _core(name: str) -> str:
    return "".join(word for word in _words(name) if word not in _STYLES)


def _rows() -> Iterator[list[str]]:
    return (line.split("|") for line in _SOVEREIGNS.strip().splitlines())


_BY_SPELLING = MappingProxyType({_core(word): name for name, _, others in _rows() for word in (name, *others.split())})
_BY_CODE = MappingProxyType({code: name for name, code, _ in _rows() if code} | {"UK": "United Kingdom"})


@functools.lru_cache(maxsize=16_384)
def sovereign(name: str) -> str:
    """The short name of the state that `name` stands for, or ""."""
    core = _core(name)
    if core == "united" and "kingdom" not in plain(name):
        return ""
    if core == "aust" and len(_words(name)) > 1 and plain(name).startswith("com"):
        return "Australia"
    if government := re.fullmatch(r"([a-z]{2})gv", core):
        return sovereign_by_code(government[1])
    return _BY_SPELLING.get(core, "")


def sovereign_by_code(code: str) -> str:
    return _BY_CODE.get(code.upper(), "")


@functools.lru_cache(maxsize=16_384)
def entity_key(name: str) -> str:
    """What two names share when they are one entity: "ITALY", "Republic of Italy" and "ITGV" all give "italy"."""
    return _STYLED.sub("", " ".join(_words(sovereign(name) or name))).replace(" ", "") or name


def display_name(name: str) -> str:
    return sovereign(name) or name
