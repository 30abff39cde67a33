"""A line of free text as words, each with its kind and its place."""

import functools
import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from analytics.entities import sovereign
from analytics.readers import words
from analytics.readers.formats.cells import Kind, clean, kind_of
from analytics.readers.formats.source import MOST_COLUMNS

_NUMBER = r"[+\-−]?\d[\d.,]{0,24}(?<![.,])(?: ?(?:%|bps?\b|pts?\b))?"
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_WORD = re.compile(
    rf"(?:(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri)(?:day)?,? )?"
    rf"(?:\d\d? {MONTH} (?:19|20)?\d\d|{MONTH} \d\d?,? (?:19|20)\d\d|\d{{4}}-\d\d-\d\d(?! \d\d:))"
    rf"|\d{{4}}-\d\d-\d\d \d\d:\d\d(?::\d\d)?"
    rf"|{_NUMBER}(?:\s{{0,6}}/\s{{0,6}}|\s{{0,6}}[-–—]\s{{1,6}}){_NUMBER}"
    rf"|\d{{1,3}}(?:[.,]\d\d?)? (?:y|yrs?|years?|m|mos?|months?)|{_NUMBER}|#N/A N/A|s(?:nr|ub) fins?)(?=[,;:]?(?:\s|$))"
    r"|[$€£](?=\d)|[^\s:]{1,12}:(?=\d+[/.]\d)|\S+",
    re.IGNORECASE,
)
CHAT_PREFIX = re.compile(r"^(?:>+ |[*•] |\s{0,4}[\[(]?\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?[\])]? (?:([^\d:]{1,40}): )?)")
_ASIDE = re.compile(r"[@|]?|\((?:[+-]\d[\d.,]*|unch\w*|uc)\)", re.IGNORECASE)  # such as the change on the day
_NUMERIC = re.compile(r"-?/?\d")  # as in 13O, 129/ and /147
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_A_TERM = re.compile(
    rf"{words.UPFRONT} (?:\+ ?{words.COUPON}|{words.COUPON} (?:running|coupon))|{words.TERM_LABEL}\d", re.IGNORECASE
)
_RELATIVE = ("ratio", "discount")
VALUES = (Kind.NUMBER, Kind.TWO_WAY)


class Word(NamedTuple):
    text: str
    kind: Kind
    start: int
    end: int


def words_of(line: str) -> list[Word]:
    line = CHAT_PREFIX.sub(_blanked, line.expandtabs())
    matches = itertools.islice(_WORD.finditer(line), 4 * MOST_COLUMNS)
    found = (Word(*_examined(match[0]), *match.span()) for match in matches)
    return [word for word in found if not _ASIDE.fullmatch(word.text)]


def _blanked(prefix: re.Match[str]) -> str:
    """A state after a time is what is quoted, and not who speaks."""
    kept = f"{prefix[1]}  " if prefix[1] and sovereign(prefix[1]) else ""
    return kept.rjust(len(prefix[0]))


@functools.lru_cache(maxsize=4096)
def _examined(raw: str) -> tuple[str, Kind]:
    text = clean(raw.rstrip(",;:"))
    return text, kind_of(text)


def is_data(line: list[Word]) -> bool:
    kinds = [word.kind for word in line]
    role = words.role(line[0].text) if line else ""
    starts_a_name = role == "entity" and kinds[1:2] == [Kind.TEXT] and line[1].start == line[0].end + 1  # Credit Suisse
    if not line or (role in ("date", "tenor", "maturity", "currency", "entity", "recovery") and not starts_a_name):
        return False
    values, keys = sum(kind in VALUES for kind in kinds), kinds.count(Kind.TENOR) + kinds.count(Kind.DATE)
    if values == 1 and kinds[1:2] == [Kind.TEXT] and _COMPACT_DATE.fullmatch(line[-1].text):  # 3M Co 20110413
        return False
    if values == 1 and Kind.NUMBER in kinds and _A_TERM.search(" ".join(word.text for word in line)):
        return False
    if not values and kinds[0] in (Kind.TENOR, Kind.DATE):  # a row whose numbers are all mistyped or missing
        return any(word.kind == Kind.MISSING or (word.kind == Kind.TEXT and _NUMERIC.match(word.text)) for word in line)
    return values > 0 and (Kind.TWO_WAY in kinds or 2 * (values + keys) >= len(line) or values + keys > 1)


def is_term(word: Word) -> bool:
    text = words.plain(word.text)
    is_listed = text in words.FIELDS or text in words.SIDES or bool(words.seniority(text) or words.clause(text))
    return word.kind != Kind.TEXT or is_listed or bool(words.currency(text)) or word.text[0].isdigit()


def _joined(line: list[Word], belong_together: Callable[[Word, Word], object]) -> list[Word]:
    """Join neighbours that are one space apart and belong together."""
    joined = line[:1]
    for last, word in itertools.pairwise(line):
        if word.start - last.end <= 1 and belong_together(last, word):
            joined[-1] = Word(f"{joined[-1].text} {word.text}", Kind.TEXT, joined[-1].start, word.end)
        else:
            joined.append(word)
    return joined


def join_names(line: list[Word]) -> list[Word]:
    """Make one cell of "Republic of Italy", and of "JPY quanto ratio", but not of "Italy USD"."""

    def belong_together(last: Word, word: Word) -> bool:
        if words.QUANTO in (words.currency(last.text), words.currency(word.text)):
            return all(words.currency(each.text) or each.text.lower() in _RELATIVE for each in (last, word))
        return not (is_term(word) or is_term(last) or last.text[-1].isdigit())

    return _joined(line, belong_together)


def phrases_of(line: list[Word]) -> list[Word]:
    return _joined(line, lambda *_: True)


def by_side(line: list[Word]) -> list[Word]:
    """Make one title of "USD Bid"."""
    return _joined(line, lambda last, word: words.currency(last.text) and words.plain(word.text) in words.FIELDS)
