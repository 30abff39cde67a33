"""What a dealer's run has besides its table: talk between the lines, and odd lines such as `5y quanto 12/18`."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from analytics.entities import sovereign
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.lines import VALUES, Word, is_data, is_term, join_names, phrases_of, words_of
from analytics.readers.log import Log

_KEYS = (Kind.TENOR, Kind.DATE)
_TALK = words.word_set(
    "i im i'm we you u me us my your our is are was were am be been have has had can could will would do does did not "
    "no yes ok any anything anyone what where how if but just now still only too also very lmk pls plz please thx tks "
    "thanks cheers sorry fyi btw hi hello morning for traded trades trading lifted hit paid given done axe axed axes "
    "good firm wider tighter unch yesterday yday earlier today looks seeing see call"
)
_OF_THE_CURVE = words.word_set(
    "long longer short shorter front back belly wings steepener steepeners flattener flatteners cont continued rest "
    "further area run runs axe axes wider tighter quiet illiquid"
)
_FILLERS = words.word_set(
    "the of off on out end ends term dated dates tenors curve bid offered mkt market here indic and"
)
_UNCHANGED = re.compile(r"unch\w*", re.IGNORECASE)  # in place of the change on the day
_EXTRA = re.compile(r"[+-]\d+(?:[.,]\d+)?|\d+m{0,2}x\d+m{0,2}|unch\w*", re.IGNORECASE)
# No spread under 100 has moved by 500 in a day.
_ON_A_COUPON = re.compile(rf"(?i).*{words.UPFRONT} \+{words.COUPON}|-?\d\d?(?:\.\d+)? ?/ ?-?\d\d?(?:\.\d+)? \+500")
_FRACTION = re.compile(r"(?<![\d./])(\d{1,3}) ([1357])/([248])(?![\d.])")
_LEAD_INS = words.word_set("now and also for in ok what how about any")


class Aside(NamedTuple):
    """A line in a run that has a label of its own: another currency, a seniority, or "quanto"."""

    number: int
    label: str
    keys: list[str]
    quote: str

    @property
    def is_sub(self) -> bool:
        return words.seniority(self.label.split()[0]) == "subordinated"


def is_plain(word: Word) -> bool:
    """Whether it is a word of the market's or of talk, and so no name."""
    text = word.text.lower()
    is_listed = any(text in known for known in (_TALK, _FILLERS, _OF_THE_CURVE, words.QUOTE_TYPES, words.ROLES))
    return is_listed or is_term(word)


def with_decimals(text: str) -> str:
    """Where a run quotes `14 1/2 / 15 1/2`, its fractions become decimals. Elsewhere `20 3/4` may be two quotes."""
    if not re.search(rf"{_FRACTION.pattern} ?[/-] ?\d", text):
        return text
    return _FRACTION.sub(lambda part: f"{int(part[1]) + int(part[2]) / int(part[3]):g}", text)


def with_coupons(text: str) -> str:
    """`22/24 pts + 500` becomes `22/24 pts +500`, so that its coupon is one word."""
    return re.sub(rf"(?i)(\d ?{words.UPFRONT} \+) ({words.COUPON})", r"\1\2 ", text)


def is_remark(line: str) -> bool:
    """Whether a line speaks only of the curve, as "long end" does. It is then no name, heading or row of titles."""
    said = set(re.findall(r"[^\W_]+", re.sub(r"\b\d\d?y\b", "", line[:200].lower())))
    return bool(said & _OF_THE_CURVE) and not said - _OF_THE_CURVE - _FILLERS - _TALK


def take_out_chatter(name: str, texts: list[str], lines: list[list[Word]], log: Log) -> dict[int, str]:
    """Remove talk from `lines`, and return what is left of each line of prose that had some, by its number.

    It is reported, with a warning if it holds a number, a currency or a state that could have mattered.
    """
    shapes = {number: _shape(line) for number, line in enumerate(lines) if is_data(line)}
    counts = Counter(shape for number, shape in shapes.items() if not _is_talk(lines[number]))
    if not counts:
        return {}
    usual = counts.most_common(1)[0][0]
    talk: dict[int, list[Word]] = {}
    for number in [number for number, shape in shapes.items() if shape not in counts]:
        quoted = _quoted_part(lines[number], usual)
        talk[number], lines[number] = lines[number][len(quoted) :], quoted
    rows = [number for number in shapes if lines[number]]
    for before, after in itertools.pairwise(rows):
        between = [number for number in range(before + 1, after) if lines[number]]
        if between and _goes_on(lines[before], lines[after]) and _are_chatter([lines[each] for each in between]):
            for number in between:
                talk[number], lines[number] = lines[number], []
    said = {number: " ".join(word.text for word in talk[number]) for number in sorted(talk)}
    # Talk above the first quote may be its heading.
    numbers = [number for number in said if number >= rows[0]]
    for number in said.keys() - numbers:
        lines[number] = [Word(texts[number], Kind.TEXT, 0, len(texts[number]))]
    log.skip_rows(name, "", np.array(numbers) + 1, "", lambda i: f"{shown(said[numbers[i]])} is talk, not a quote.")
    if weighty := [f"{shown(said[number])} in row {number + 1}" for number in numbers if _may_matter(talk[number])]:
        log.warn(f"{name}: {listing(weighty, 3)} was taken for talk, and not read.", "talk-skipped", name)
    # A heading may be put as talk: "and in EUR for you".
    prose = [number for number in set(range(rows[-1])) - set(rows) if _is_talk(lines[number])]
    left = {number: " ".join(_without_talk(words_of(texts[number]))) for number in prose}
    return left | {number: "" for number in numbers if not lines[number]}


def _without_talk(line: list[Word]) -> list[str]:
    talk = [word for word in line if word.text.rstrip(".!?") in _TALK or word.text in ("and", "about")]
    return [word.text.rstrip("?") for word in line if word not in talk]


def without_extras(name: str, body: list[tuple[int, list[Word]]], log: Log) -> list[tuple[int, list[Word]]]:
    """A run with no titles, less the size or the change after each quote: the end of `5y 129/132 10x10 +2`."""
    kept, dropped = [], {}
    for number, line in body:
        end = len(line)
        while end > 1 and _EXTRA.fullmatch(line[end - 1].text):
            end -= 1
        if end == len(line) - 1 and _ON_A_COUPON.fullmatch(f"{line[-2].text} {line[-1].text}"):
            line = [*line[:-1], line[-1]._replace(text=f"upfront {line[-1].text}", kind=Kind.TEXT)]
        elif end < len(line) and line[end - 1].kind == Kind.TWO_WAY and "/" in line[end - 1].text:
            dropped[number + 1], line = shown(" ".join(word.text for word in line[end:])), line[:end]
        kept.append((number, line))
    if dropped:
        examples = listing([f"{text} in row {row}" for row, text in dropped.items()], 2)
        log.warn(f"{name}: {examples} was taken for a size or a change, and not read.", "unused-numbers", name)
    return kept


def with_whole_names(body: list[tuple[int, list[Word]]]) -> list[tuple[int, list[Word]]]:
    """Among lines of a name and a bid/ask, even "Dollar General" and "Phillips 66" are names."""
    named = sum([word.kind for word in line] == [Kind.TEXT, Kind.TWO_WAY] for _, line in body)

    def whole(line: list[Word]) -> list[Word]:
        *name, quote = line
        if len(name) < 2 or quote.kind != Kind.TWO_WAY or len(phrase := phrases_of(name)) > 1:
            return line
        has_terms = any(word.kind in (*_KEYS, Kind.TWO_WAY) or _label(word) for word in name[1:])
        is_a_name = name[0].kind not in (Kind.DATE, Kind.TWO_WAY) and not any(sovereign(word.text) for word in name)
        is_code = name[0].text in words.CURRENCIES or (name[0].kind == Kind.TENOR and name[0].text != "3M")
        return [*phrase, quote] if is_a_name and not (has_terms or is_code) else line

    return [(number, whole(line)) for number, line in body] if 2 * named >= len(body) else body


def without_indices(name: str, body: list[tuple[int, list[Word]]], log: Log) -> list[tuple[int, list[Word]]]:
    """A run by tenor, less a line such as `Main 5y 55/56`."""
    indices = [number for number, line in body if words.is_index(line[0].text) and len(line) > 2]
    rest = [(number, line) for number, line in body if number not in indices]
    if not any(line[0].kind == Kind.TENOR for _, line in rest) or any(len(line) > 3 for _, line in rest):
        return body
    log.skip_rows(name, "", np.array(indices) + 1, "", lambda _: "it quotes an index.", is_unaccounted=True)
    return rest


def without_asides(body: list[tuple[int, list[Word]]]) -> tuple[list[tuple[int, list[Word]]], list[Aside]]:
    """Part a run from those of its lines that name a currency or a seniority, when the others do not."""
    run = [(number, line) for number, line in body if not any(map(_label, line))]
    if not run or len(run) == len(body):
        return body, []
    fullest = max((line for _, line in run), key=len)
    kinds = [word.kind for word in fullest if word.kind not in VALUES]
    if Kind.TENOR not in kinds or any(word.kind in VALUES for word in fullest[: len(kinds)]):
        return body, []
    tenors = {word.text.lower() for _, line in run for word in line if word.kind == Kind.TENOR}
    names = {word.text for _, line in run for word in line if word.kind == Kind.TEXT}
    asides = []
    for number, line in body:
        if not (labels := [word for word in line if _label(word)]):
            continue
        keys = [word for word in line if word.kind not in VALUES and word not in labels]
        values = [word.text for word in line if word.kind in VALUES]
        if not keys and kinds == [Kind.TENOR]:  # the tenor is known only if the run has just one
            keys = [Word(min(tenors) if len(tenors) == 1 else "no tenor", Kind.TENOR, 0, 0)]
        if len(labels) > 1 or [word.kind for word in keys] != kinds or not 1 <= len(values) <= 2:
            return body, []
        if any(word.kind == Kind.TEXT and word.text not in names for word in keys):  # as in Dollar Stores
            return body, []
        asides.append(Aside(number, _label(labels[0]), [word.text for word in keys], "/".join(values)))
    return run, asides


def _label(word: Word) -> str:
    """The title of a column for the quotes that this word sets apart."""
    is_a_kind_of_quanto = " " in word.text and words.QUANTO in map(words.currency, word.text.split())
    if word.text.lower() in ("vol", "ratio") or is_a_kind_of_quanto:
        return word.text
    return words.currency(word.text) or (f"{word.text} quote" if words.seniority(word.text) else "")


def _shape(line: list[Word]) -> tuple[str, ...]:
    def part(word: Word) -> str:
        if word.kind in _KEYS:
            return word.kind.name
        if word.kind != Kind.TEXT or word.text[0].isdigit() or _UNCHANGED.fullmatch(word.text):
            return "value"
        return "term" if is_term(word) else "words"

    return tuple(map(part, join_names(line)))


def _is_talk(line: list[Word]) -> bool:
    """A name such as CAN PACK or Toys R Us is told from talk by its capitals."""
    texts = [word.text.rstrip(".!") for word in line if word.kind == Kind.TEXT]
    opens = bool(texts) and texts[0].lower() in _TALK and all(text.islower() for text in texts[1:] if len(text) > 3)
    return opens or any(text in _TALK or text.endswith("?") for text in texts)


def _quoted_part(line: list[Word], usual: tuple[str, ...]) -> list[Word]:
    """The `5y 258/61` of `5y 258/61 good for 25m`; nothing, if the line does not start as the others do."""
    for end in range(1, min(len(line), 40)):
        if line[end].kind != Kind.TEXT or _is_talk(line[:end]):
            continue
        if _shape(line[:end]) == usual:
            return line[:end]
    is_unchanged = len(line) > 2 and line[-2].kind == Kind.TWO_WAY and _UNCHANGED.fullmatch(line[-1].text)
    return line[:-1] if is_unchanged and usual[0] == "words" and not _is_talk(line[:-1]) else []


def _goes_on(before: list[Word], after: list[Word]) -> bool:
    """Whether the tenors keep rising, as they do within one run. A new name or currency starts them again."""
    first, second = ([words.tenor(word.text) for word in line if word.kind == Kind.TENOR] for line in (before, after))
    has_label = any(words.currency(word.text) == words.QUANTO for word in after)
    return bool(first and second) and (second[0] > first[0] or has_label)


def _are_chatter(lines: list[list[Word]]) -> bool:
    has_heading = any(_may_matter(line) and (_turns_to(line) or not _is_talk(line)) for line in lines)
    return any(map(_is_talk, lines)) and not has_heading


def _turns_to(line: list[Word]) -> bool:
    """Whether a line only leads to another state or currency, as "now spain" and "and in euros" do."""
    subject = " ".join(word.text for word in line if word.text.lower() not in _LEAD_INS).rstrip("?")
    return bool(sovereign(subject) or words.currency(subject))


def _may_matter(line: list[Word]) -> bool:
    texts = [word.text.rstrip(".!?") for word in line if word.text not in _TALK]
    has_terms = any(words.seniority(text) or words.plain(text) in words.QUOTE_TYPES for text in texts)
    is_of_another_day = any(word.text.lower() in ("yesterday", "yday", "earlier") for word in line)
    return (
        has_terms
        or is_of_another_day
        or any(re.search(r"\d", text) or words.currency(text) or sovereign(text) for text in texts)
    )
