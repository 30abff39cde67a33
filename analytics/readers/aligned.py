"""Text whose columns are set apart by spaces, as in a chat or an e-mail."""

import functools
import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from analytics.readers import words
from analytics.readers.cells import Kind, clean, kind_of
from analytics.readers.log import Log
from analytics.readers.results import listing
from analytics.readers.source import MOST_COLUMNS, check_shape

_NUMBER = r"[+\-−]?\d[\d.,]{0,24}(?<![.,])(?: ?(?:%|bps?\b))?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_WORD = re.compile(
    rf"(?:\d\d? {_MONTH} (?:19|20)\d\d|{_MONTH} \d\d?,? (?:19|20)\d\d|\d{{4}}-\d\d-\d\d \d\d:\d\d(?::\d\d)?"
    rf"|{_NUMBER}(?:\s{{0,6}}/\s{{0,6}}|\s{{0,6}}[-–—]\s{{1,6}}){_NUMBER}"
    rf"|\d{{1,3}}(?:[.,]\d\d?)? (?:y|yrs?|years?|m|mos?|months?)|{_NUMBER}|#N/A N/A)(?=[,;:]?(?:\s|$))"
    r"|[$€£](?=\d)|[^\s:]{1,12}:(?=\d+[/.]\d)|\S+",
    re.IGNORECASE,
)
_CHAT_PREFIX = re.compile(r"^(?:>+ |[*•] |\s{0,4}[\[(]?\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?[\])]? (?:[^\d:]{1,40}: )?)")
_ASIDE = re.compile(r"[@|]?|\((?:[+-]\d[\d.,]*|unch\w*|uc)\)", re.IGNORECASE)  # such as the change on the day
_VALUES = (Kind.NUMBER, Kind.TWO_WAY)


class Word(NamedTuple):
    text: str
    kind: Kind
    start: int
    end: int


def words_of(line: str) -> list[Word]:
    line = _CHAT_PREFIX.sub(lambda prefix: " " * len(prefix[0]), line.expandtabs())
    matches = itertools.islice(_WORD.finditer(line), 4 * MOST_COLUMNS)
    found = (Word(*_examined(match[0]), *match.span()) for match in matches)
    return [word for word in found if not _ASIDE.fullmatch(word.text)]


def split(name: str, text: str, log: Log) -> list[list[str]]:
    """One list of cells for each line. A line of prose is one cell."""
    lines = text.split("\n")
    rows = [[line] for line in lines]
    headers: list[tuple[int, list[Word]]] = []
    body: list[tuple[int, list[Word]]] = []
    above: list[tuple[int, list[Word]]] = []
    for number, line in enumerate(lines):
        found = words_of(line)
        if _is_data(found) and not (body and _is_sign_off(found, body[-1][1])):
            if new := _headers(above):
                _place(name, headers, body, rows, log)
                headers, body = new, []
            body.append((number, _join_names(found)))
            above = []
        elif any(word.kind > Kind.MISSING for word in found):
            above = [*above[-1:], (number, found)]
    _place(name, headers, body, rows, log)
    check_shape(name, len(rows), max(map(len, rows)))
    return rows


@functools.lru_cache(maxsize=4096)
def _examined(raw: str) -> tuple[str, Kind]:
    text = clean(raw.rstrip(",;:"))
    return text, kind_of(text)


def _is_data(line: list[Word]) -> bool:
    kinds = [word.kind for word in line]
    if not line or words.role(line[0].text) in ("date", "tenor", "maturity", "currency", "entity", "recovery"):
        return False
    values, keys = sum(kind in _VALUES for kind in kinds), kinds.count(Kind.TENOR) + kinds.count(Kind.DATE)
    if not values and kinds[0] in (Kind.TENOR, Kind.DATE):  # a row whose numbers are all mistyped or missing
        return any(word.kind == Kind.MISSING or (word.kind == Kind.TEXT and word.text[0].isdigit()) for word in line)
    return values > 0 and (Kind.TWO_WAY in kinds or 2 * (values + keys) >= len(line) or values + keys > 1)


def _is_sign_off(line: list[Word], above: list[Word]) -> bool:
    """Prose with numbers in it, such as a phone number, below rows that have dates or tenors."""
    has_key = [any(word.kind in (Kind.TENOR, Kind.DATE) for word in each) for each in (line, above)]
    return has_key == [False, True] and not _is_term(line[0]) and all(word.kind != Kind.TWO_WAY for word in line)


def _is_term(word: Word) -> bool:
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


def _join_names(line: list[Word]) -> list[Word]:
    """Make one cell of "Republic of Italy", but not of "Italy USD"."""
    return _joined(line, lambda last, word: not (_is_term(word) or _is_term(last) or last.text[-1].isdigit()))


def _phrases(line: list[Word]) -> list[Word]:
    return _joined(line, lambda *_: True)


def _by_side(line: list[Word]) -> list[Word]:
    """Make one title of "USD Bid"."""
    return _joined(line, lambda last, word: words.currency(last.text) and words.plain(word.text) in words.FIELDS)


def _headers(above: list[tuple[int, list[Word]]]) -> list[tuple[int, list[Word]]]:
    """Those of the two lines above a table that title its columns."""
    found: list[tuple[int, list[Word]]] = []
    for number, line in reversed(above):
        currencies = [bool(words.currency(word.text)) for word in line]
        has_terms = all(_is_term(word) or words.role(word.text) for word in line[1:]) and not found
        is_titled = words.role(line[0].text) and not found
        is_spaced = len(_phrases(line)) > 1 and (not found or any(currencies))
        is_heading = [word.kind for word in line].count(Kind.DATE) == 1 and not is_titled
        if len(line) < 2 or is_heading or not (all(currencies) or has_terms or is_titled or is_spaced):
            break
        found.insert(0, (number, line))
    return found


def _place(
    name: str,
    headers: list[tuple[int, list[Word]]],
    body: list[tuple[int, list[Word]]],
    rows: list[list[str]],
    log: Log,
) -> None:
    """Cut a table's lines into cells. The fullest lines show where the columns are."""
    if not body:
        return
    width = max(len(line) for _, line in body)
    check_shape(name, len(body), width)
    full = [line for _, line in body if len(line) == width]
    spans = [(min(line[j].start for line in full), max(line[j].end for line in full)) for j in range(width)]
    is_lined_up = all(left[1] <= right[0] for left, right in itertools.pairwise(spans))
    unsure = []
    for number, line in body:
        places = list(range(len(line)))
        if len(line) < width:
            nearest = [_nearest(word, spans) for word in line]
            if is_lined_up and len(set(nearest)) == len(line) and len(_phrases(line)) > 1:
                places = nearest
            elif line[-1].kind in _VALUES and any(word.kind in _VALUES for word in full[0][len(line) :]):
                unsure.append(str(number + 1))
        rows[number] = _cells(line, places, width)
    if unsure:
        log.warnings.append(
            f"{name}: short rows ({listing(unsure)}) are not lined up with the others, so their numbers were put in "
            "the first columns. Check them."
        )
    values = [j for j, word in enumerate(full[0]) if word.kind <= Kind.TWO_WAY]
    for number, line in headers:
        rows[number] = _titles(line, spans, values)


def _titles(line: list[Word], spans: list[tuple[int, int]], values: list[int]) -> list[str]:
    width, phrases = len(spans), _phrases(line)
    has_key_title = bool(words.role(line[0].text))
    is_one_phrase = len(phrases) == 1
    currencies = [j for j, word in enumerate(line) if words.currency(word.text)]
    if is_one_phrase and not has_key_title and len(currencies) == 1 and len(line) != len(values):
        return [phrases[0].text]
    for titles in (line, _by_side(line)) if is_one_phrase else (phrases, line):
        if len(titles) == width and (has_key_title or not _is_term(titles[0]) or len(values) == width):
            return [title.text for title in titles]
        keys = 1 if values and values[0] and (has_key_title or not _is_term(titles[0])) else 0
        if (count := len(titles) - keys) and values and len(values) % count == 0:
            step = len(values) // count
            if step == 1 or all(words.currency(title.text) for title in titles[keys:]):
                return _cells(titles, [0] * keys + values[::step], width)
    if is_one_phrase and not has_key_title:
        return [phrases[0].text]
    return _cells(line, [_nearest(word, spans) for word in line], width)


def _nearest(word: Word, spans: list[tuple[int, int]]) -> int:
    return min(range(len(spans)), key=lambda j: max(spans[j][0], word.start) - min(spans[j][1], word.end))


def _cells(line: list[Word], places: list[int], width: int) -> list[str]:
    cells = [""] * width
    for word, j in zip(line, places, strict=True):
        cells[j] = f"{cells[j]} {word.text}".lstrip()
    return cells
