"""What the title of a book's notionals, or the text around the table, says of their scale and their sign."""

import re

from analytics.readers import words
from analytics.readers.formats.cells import shown
from analytics.readers.layouts.layout import Field, Layout

MULTIPLES = {
    **dict.fromkeys(("k", "000", "000s", "thousands"), 1e3),
    **dict.fromkeys(("m", "mm", "mn", "mio", "mln", "mil", "million", "millions"), 1e6),
    **dict.fromkeys(("b", "bn", "billions"), 1e9),
}
_SCALE = re.compile(
    r"(?<![\d.,])(?<!\d )\b(thousands|millions|billions|000s?)\b"
    r"|(?:\bin |\b(?:usd|eur|gbp|jpy) ?|[$€£] ?)(k|m[mn]?|mio|bn)\b"
)
_NOTIONALS = words.word_set("notional notionals nominal nominals")
_OF_AMOUNTS = _NOTIONALS | words.word_set(
    "all amounts figures values sizes units positions book trades cds are is in of shown expressed local currency"
)
_SIGN = re.compile(r"(positive|\+(?! ?\d))|negative|[-−]ve\b|[-−](?= ?[)=/])|(?<=[/,;] )[-−] ")
_SIDE = re.compile(
    r"\b(?:(buys?|bought|long protection|short (?:risk|credit))|sells?|sold|short protection|long (?:risk|credit))\b"
)


def multiple_of(layout: Layout, notional: Field) -> float:
    """What a notional of 1 stands for. A scale that may be another column's is not applied, and brings a warning."""
    titled = re.findall(r"[a-z0-9]+", " ".join((notional.title, *notional.titles)).lower())
    if multiple := next((MULTIPLES[word] for word in titled if word in MULTIPLES), None):
        return multiple
    sentences = [part for line in layout.table.lines_around for part in line.split(";") if _SCALE.search(part.lower())]
    for sentence in sentences:
        of_notionals = [part for part in sentence.lower().split(",") if _NOTIONALS & _other_words(part)]
        for phrase in (sentence.lower(), *of_notionals):
            is_alone = all(word in _OF_AMOUNTS or words.currency(word) for word in _other_words(phrase))
            if is_alone and (match := _SCALE.search(phrase)):
                multiple = MULTIPLES[match[1] or match[2]]
                layout.note(f"by {shown(sentence)}, a notional of 1 is {multiple:,.0f}.", "scale-from-heading")
                return multiple
    for sentence in sentences:
        text = f"{shown(sentence)} was not applied to the notionals. If it is of them, say so in their title."
        layout.warn(text, "scale-not-applied")
    return 1


def side_of_positive(layout: Layout, notional: Field) -> str:
    """Buy or sell, by a legend such as "Bought (+) / sold (-)"; or "". Its signs and its sides pair off in order."""
    for line in (" ".join(notional.titles), *layout.table.lines_around):
        signs, sides = (pattern.findall(line.lower()) for pattern in (_SIGN, _SIDE))
        buys = {bool(plus) == bool(buy) for plus, buy in zip(signs, sides, strict=False)}
        if len(signs) == len(sides) and len(buys) == 1:
            return "buy" if buys.pop() else "sell"
    return ""


def _other_words(phrase: str) -> set[str]:
    return set(re.findall("[a-z]+", _SCALE.sub(" ", phrase)))
