"""What the words around an interest rate say of it: zero or par, and on which index."""

import re
from typing import NamedTuple

from analytics.readers import words

ZERO, PAR = "zero", "par"
PAR_YIELD = "PAR YIELD"
OVERNIGHT = ("SOFR", "ESTR", "SONIA", "SARON", "TONA", "AONIA")

CURVE_NAME = re.compile(r"([A-Z]{3})[-_ ](?i:di?sc\w*|zero)$")
_INDICES = words.synonyms(
    SOFR="sofr usosfr",
    ESTR="estr ester eeswe",
    SONIA="sonia",
    SARON="saron",
    TONA="tona tonar",
    AONIA="aonia",
    LIBOR="libor",
    EURIBOR="euribor",
    EONIA="eonia",
    CORRA="corra",
)
_CURRENCIES = words.synonyms(
    USD="sofr treasury treasuries ust cmt",
    EUR="estr ester eonia euribor bund bunds",
    GBP="sonia gilt gilts",
    JPY="tona tonar jgb jgbs",
    CHF="saron",
    AUD="aonia",
    CAD="corra",
)
_ZERO_WORDS = words.word_set("zero zeros zerorate zerorates zc spot continuous continuously sveny")
_SWAP_WORDS = words.word_set(
    "swapsatz swap swaps swaprate swaprates irs deposit deposits depo depos parrate parrates usosfr eeswe"
)
_GOVERNMENT_WORDS = words.word_set(
    "treasury treasuries ust cmt dgs svenpy government govt bund bunds gilt gilts jgb jgbs"
)


class RateWords(NamedTuple):
    """Each is "" where the text does not say."""

    kind: str = ""  # ZERO or PAR, where the text says which
    benchmark: str = ""  # an index, "OIS" for the currency's overnight one, or PAR_YIELD
    currency: str = ""

    def otherwise(self, other: "RateWords") -> "RateWords":
        return RateWords(*(ours or theirs for ours, theirs in zip(self, other, strict=True)))


def rate_words(text: str) -> RateWords:
    if (curve := CURVE_NAME.match(text)) and curve[1] in words.CURRENCIES:
        return RateWords(ZERO, "", curve[1])
    spaced = words.plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:2000])).replace("€str", "estr")
    found = set(re.findall(r"[a-z]+", re.sub(r"default[ _]swaps?", " ", spaced)))
    is_par = found & _SWAP_WORDS or re.search(r"(?<![a-z])par[ _-](?:rate|yield|curve)|constant[ _-]maturity", spaced)
    index = _only({_INDICES[word] for word in found & _INDICES.keys()})
    if not index and "ois" in found:
        index = "OIS"
    elif not index and not found & _SWAP_WORDS and found & {"yield", "yields", *_GOVERNMENT_WORDS}:
        index = PAR_YIELD
    kind = ZERO if found & _ZERO_WORDS or "sv_c_ym.sr_" in spaced else PAR if is_par else ""
    return RateWords(kind, index, _only({_CURRENCIES[word] for word in found & _CURRENCIES.keys()}))


def overnight_index(currency: str) -> str:
    return next((index for index in OVERNIGHT if _CURRENCIES[index.lower()] == currency), "OIS")


def _only(found: set[str]) -> str:
    return next(iter(found)) if len(found) == 1 else ""
