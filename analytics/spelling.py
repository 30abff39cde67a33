"""Words compared whatever their case, accents and spacing."""

import re
import unicodedata
from collections.abc import Mapping
from types import MappingProxyType


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def synonyms(**spellings: str) -> Mapping[str, str]:
    """Each spelling with its meaning, in the order given."""
    return MappingProxyType({word: meaning for meaning, text in spellings.items() for word in text.split()})


def plain(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f").casefold()


def squeeze(text: str) -> str:
    """Lower-case letters and digits alone."""
    return re.sub(r"[\W_]+", "", plain(text))


_SENIORITIES = synonyms(
    senior="snrfor senior snr sr sen seniorunsecured srunsec snrunsec",
    subordinated="sublt2 subordinated subordinate sub subs subord lt2",
    senior_non_preferred="snrlac sla snp seniornonpreferred",
    secured="secdom secured seniorsecured",
    junior="jrsubut2 junior",
    preferred="preft1",
)


def seniority(text: str) -> str:
    return _SENIORITIES.get(squeeze(text), "").replace("_", " ")
