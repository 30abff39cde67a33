"""A name is a name: a term is cut from either end of one only where the titles beside it bear that out."""

import functools
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from analytics.entities import entity_key, sovereign
from analytics.readers import words
from analytics.readers.layouts.titles import Facts, describe, from_vendor

_TERMS = ("currency", "tenor", "date", "seniority", "clause", "quote_type", "field", "unit", "pair", "topic")
_WORD_START = re.compile(
    r"(?<![^\W_])(?<![&'])[^\W_]|[$€£¥%#]|(?<=[a-z])[A-Z]|(?<=[A-Za-z])\d|(?<=[A-Z]{3})[A-Z](?=[a-z])"
)
_PUNCTUATION = " _,;:|-/*(["
_MOST_WORDS = 16
_CODES = "|".join(sorted(words.CURRENCIES - words.WORDLIKE_CURRENCIES))
_SURE = {
    "currency": rf"(?i:usd|eur(?!o)|quanto)|[$€£]|\b(?:{_CODES})\b",
    "tenor": r"(?<!\d)(?!3M\b)\d+ ?[YyMm]",
    "field": r"(?i)cds|spread|bid|ask|chg",
    "unit": r"bp|%",
    "quote_type": r"(?i)upfront|conv",
    "seniority": r"(?i)\b(?:snr|sr|sub)",
}
_Place = tuple[str, str]  # head, name or tail, and a term


class _Cut(NamedTuple):
    """A title as the terms before its name, the name, and the terms after it."""

    title: str
    start: int
    end: int
    is_context: bool

    @property
    def name(self) -> str:
        return self.title[self.start : self.end].strip(_PUNCTUATION)

    def text(self, part: str) -> str:
        return {"head": self.title[: self.start], "name": self.name, "tail": self.title[self.end :]}[part]

    def terms(self, part: str) -> dict[str, str]:
        text = self.text(part).strip(_PUNCTUATION)
        if not text or _is_a_count(text):
            return {}
        return _terms(describe(text, self.is_context)) | (_terms(describe(text)) if part == "head" else {})

    def places(self) -> dict[_Place, str]:
        return {(part, term): value for part in ("head", "name", "tail") for term, value in self.terms(part).items()}


def describe_together(titles: Sequence[str], settled: Mapping[str, str], is_context: bool = False) -> dict[str, Facts]:
    """The facts in each of some titles that stand side by side, or in one column.

    A term is borne out if most of the names have it in the same place, or if one name has it with several values.
    `settled` holds the terms that the user or a column already gives; "" where that has many values.
    """
    facts = {title: describe(title, is_context) for title in titles}
    cuts = {title: cut for title in facts if (cut := _cut(title, is_context))}
    by_name: dict[str, list[dict[_Place, str]]] = {}
    for title, own in facts.items():
        if title in cuts:
            by_name.setdefault(entity_key(cuts[title].name), []).append(cuts[title].places())
        else:
            anywhere = {(part, term): value for part in ("head", "tail") for term, value in _terms(own).items()}
            by_name.setdefault(entity_key(own.entity or title), []).append(anywhere)
    votes = Counter(place for each in by_name.values() for place in {place for places in each for place in places})
    values = Counter(item for each in by_name.values() for item in {i for places in each for i in places.items()})

    heads = Counter(head for head, _ in {(cut.text("head").lower(), cut.name) for cut in cuts.values()})

    def is_borne_out(cut: _Cut, part: str, term: str, value: str) -> bool:
        place = (part, term)
        if sovereign(cut.name) and not (part == "head" and cut.title.startswith(("3M ", "BP "))):
            return True
        if part == "tail" and (term in ("date", "pair", "topic") or _is_volatility(cut)):
            return True
        if (
            part == "tail"
            and term in ("currency", "tenor")
            and {"currency", "tenor"} <= cut.terms("tail").keys()
            and _is_sure(cut.text("tail"), term)
        ):
            return True
        if len({places.get(place) for places in by_name[entity_key(cut.name)]}) > 1:
            return True
        if part != "tail" and _may_be_in_the_name(cut, part, term):
            is_shared = values[place, value] > max(len(by_name) / 2, 1) and value not in ("other", "0.25")
            is_shared &= value != "last" or heads[cut.text("head").lower()] > 1  # Level and Close mean the same
            return is_shared and term not in cut.terms("tail") and settled.get(term, value) == value
        is_contradicted = values[place, value] == votes[place] and settled.get(term, value) != value
        if part != "tail" and term != "topic" and (term in cut.terms("tail") or is_contradicted):
            return False
        return 2 * votes[place] > len(by_name)

    for title, cut in cuts.items():
        starts = _word_starts(title)
        places = cut.places()
        refused = {place for place, value in places.items() if not is_borne_out(cut, *place, value)}
        if any(part == "name" and term != "topic" for part, term in places.keys() - refused):
            continue  # terms between unknown words, as in "Acme 5Y USD (dealer)"
        while any(("head", term) in refused for term in cut.terms("head")):
            cut = cut._replace(start=max((at for at in starts if at < cut.start), default=0))
        while any(("tail", term) in refused for term in cut.terms("tail")):
            cut = cut._replace(end=min((at for at in starts if at > cut.end), default=len(title)))
        if refused or cut.name[-1].isdigit() or not (is_context or facts[title].entity):
            around = describe(f"{cut.text('head')} {cut.text('tail')}".strip(_PUNCTUATION), is_context)
            facts[title] = around._replace(entity=sovereign(cut.name), name="" if sovereign(cut.name) else cut.name)
    return facts | _lone_terms_as_names(facts)


def _terms(facts: Facts) -> dict[str, str]:
    return {term: value for term in _TERMS if (value := getattr(facts, term))}


def _word_starts(title: str) -> list[int]:
    return [match.start() for match in _WORD_START.finditer(title)]


@functools.lru_cache(maxsize=4096)
def _cut(title: str, is_context: bool) -> _Cut | None:
    """The longest runs of terms at both ends. None for a vendor's code, and for a title with no name."""
    whole, starts = describe(title, is_context), _word_starts(title)
    if not (whole.name or whole.entity) or from_vendor(title) or len(starts) > _MOST_WORDS:
        return None
    if whole.name == title or sovereign(title):
        return _Cut(title, 0, len(title), is_context)

    def is_terms(text: str) -> bool:
        """Whether it is all terms, each said once: "Sterling USD" is the end of a name and a currency."""
        text = text.strip(_PUNCTUATION)
        facts = describe(text, is_context)
        currencies = {words.currency(word) for word in re.split(r"[\s_]+", text)} & words.CURRENCIES
        is_doubled = len(currencies) > 1 and not (facts.pair or facts.currency == words.QUANTO or is_context)
        return bool(_terms(facts) or is_context) and not (facts.name or facts.entity or _is_a_count(text) or is_doubled)

    end = next((at for at in starts[1:] if is_terms(title[at:])), len(title))
    start = next((at for at in reversed(starts) if 0 < at < end and is_terms(title[:at])), 0)
    if _is_bare_number(title[end:], is_context) and not sovereign(title[start:end]):
        end += 2  # Phillips 66
    cut = _Cut(title, start, end, is_context)
    return cut if cut.name else None


def _is_a_count(text: str) -> bool:
    """Digits alone, unless they are a date such as 20110413."""
    return text.isdigit() and not describe(text, True).date


def _is_bare_number(tail: str, is_context: bool) -> bool:
    """Whether it starts with two digits that are no part of a date or a tenor."""
    return bool(re.match(r"\d\d(?: |$)", tail)) and describe(tail, is_context) == describe(tail[2:], is_context)


def _is_volatility(cut: _Cut) -> bool:
    return bool(set(re.findall("[a-z]+", cut.text("tail").lower())) & words.VOLATILITY)


def _may_be_in_the_name(cut: _Cut, part: str, term: str) -> bool:
    """USD, 5Y and Bid are terms anywhere. Euro, 3M and Delta may begin a name that is written as names are."""
    text, first = cut.text(part), cut.name.split()[0]
    is_as_names_are = not (text.islower() or first.islower()) and (part == "name" or bool(re.search(r"\w[ -]$", text)))
    if term == "topic":
        is_generic = words.role(first) or words.parameter(first)
        return is_as_names_are and not is_generic and bool(re.search("(?i)discount|zero", text))
    return is_as_names_are and not _is_sure(text, term)


def _is_sure(text: str, term: str) -> bool:
    return term in ("date", "pair") or (term in _SURE and bool(re.search(_SURE[term], text)))


def _lone_terms_as_names(facts: dict[str, Facts]) -> dict[str, Facts]:
    """Among bare names, 3M, BP and SEK are names too."""
    bare = sum(bool(each.name or each.entity) and not _terms(each) for each in facts.values())
    lone = {title: each for title, each in facts.items() if title.isalnum() and not (each.name or each.entity)}
    if bare < len(lone):
        return {}
    return {
        title: Facts(name=title)
        for title, each in lone.items()
        if title in ("3M", "BP") or each.seniority or each.clause or each.currency not in ("", *words.MAIN_CURRENCIES)
    }
