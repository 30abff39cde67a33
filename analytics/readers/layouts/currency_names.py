"""Currencies by their names in words, as vendors of exchange rates write them: CANADIAN $, SOUTH AFRICA RAND."""

import re

from analytics.readers import words

# How the name of each currency's country begins.
_COUNTRIES = words.synonyms(
    USD="unitedstates", GBP="uk british unitedkingdom", JPY="japan", CHF="swiss", AUD="australia", CAD="canad",
    NZD="newzealand nz", SEK="swed", NOK="norw", DKK="danish denmark", ISK="iceland", PLN="polish poland",
    CZK="czech", HUF="hungar", RON="newromania romania", BGN="bulgaria", HRK="croatia", RSD="serbia",
    RUB="russia cis", UAH="ukrain", KZT="kazakh", TRY="newturk turk", ILS="israel", ZAR="southafrica", EGP="egypt",
    NGN="nigeria", KES="kenya", MAD="morocc", TND="tunisia", AED="uae", SAR="saudi", QAR="qatar", KWD="kuwait",
    BHD="bahrain", OMR="oman", CNY="chin", HKD="hongkong", TWD="taiwan newtaiwan", KRW="southkorea korea",
    SGD="singapore", MYR="malaysia", THB="thai", IDR="indonesia", PHP="philippine", VND="vietnam", INR="india",
    PKR="pakistan", LKR="srilanka", BRL="brazil", MXN="mexic", ARS="argentin", CLP="chile", COP="colombia",
    PEN="peru", UYU="uruguay",
)  # fmt: skip
MONEY = (
    r"[$£¥€]|dollar|euro|pound|sterling|yen|franc|kron(?:a|e|er|or)|koruna|zloty|forint|leu|lev|kuna|dinar|ro?uble|"
    r"hryvnia|tenge|lira|shekel|rand|naira|shilling|dirham|riy?al|yuan|renminbi|won|ringgit|baht|rupiah|peso|dong|"
    r"rupee|real|reais|sol"
)
_NAME = re.compile(rf"(?P<country>[a-z. ]+?) ?(?:{MONEY})s?")
_OTHER_SPELLINGS = {"us": "USD", "ecu/euro": "EUR", "euro/ecu": "EUR"}


def named_currency(text: str) -> str:
    """The ISO code for a code, a sign, or a country followed by its money; or ""."""
    name = words.plain(text).replace("(market)", "").strip()
    if known := words.currency(name) or _OTHER_SPELLINGS.get(name, ""):
        return known
    if not (match := _NAME.fullmatch(name)):
        return ""
    parts = re.findall("[a-z]+", match["country"])
    for country in ("".join(parts[at:]) for at in range(len(parts))):  # other words may come first
        start = max(filter(country.startswith, _COUNTRIES), key=len, default="")  # Ukraine is not the UK
        if code := words.currency(country) or _COUNTRIES.get(start, ""):
            return code
    return ""
