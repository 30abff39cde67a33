"""Who speaks in a chat, and when: what stands before a line's own text."""

import re

from analytics.entities import sovereign
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.chat import is_plain
from analytics.readers.formats.lines import CHAT_PREFIX, Word, words_of
from analytics.readers.log import Log

_LABEL = re.compile(r"\s*([^\W\d_][^\d:]{1,30}): +")
_STAMP = re.compile(r"\[?(\d\d?[/.]\d\d?[/.]\d{2,4}), \d\d?:\d\d(?::\d\d)?(?:\s?[APap][Mm])?(?:\]| -) [^:]{1,40}: ")


def without_senders(name: str, texts: list[str], log: Log) -> list[str]:
    """In `Tom Lee: Italy 5y 54/57` a name follows the colon, so what precedes it is not one. It becomes spaces."""
    texts = [_dated(text) for text in texts]
    _warn_of_timed_labels(name, texts, log)
    leads = [_LABEL.match(text) for text in texts]
    senders = {lead[1] for lead in leads if lead and _is_a_sender(lead[1], words_of(lead.string[lead.end() :]))}
    if senders:
        log.note(f"{name}: {listing(sorted(senders), 3)} was taken for a sender, not for a name.", "sender", name)
    return [
        " " * lead.end() + text[lead.end() :] if lead and lead[1] in senders else text
        for lead, text in zip(leads, texts, strict=True)
    ]


def _dated(text: str) -> str:
    """Of a phone's `[14/03/2025, 09:14] Tom: `, a quote keeps the date."""
    if not (stamp := _STAMP.match(text)):
        return text
    rest = text[stamp.end() :]
    return f"{stamp[1]} {rest}" if any(word.kind == Kind.TWO_WAY for word in words_of(rest)) else rest


def _is_a_sender(label: str, line: list[Word]) -> bool:
    if not line or sovereign(label) or words.role(label) or any(map(is_plain, words_of(label))):
        return False
    if any(word.kind == Kind.TWO_WAY for word in line):
        return not is_plain(line[0]) and bool(line[0].text[0].isupper() or sovereign(line[0].text))
    is_a_heading = len(line) > 1 and bool(sovereign(line[0].text)) and all(map(is_plain, line[1:]))
    return is_a_heading and label.lower() not in ("subject", "re", "note", "run")


def _warn_of_timed_labels(name: str, texts: list[str], log: Log) -> None:
    """`09:14 Enel: 5y 50/55` looks like any sender's line. Where several such give quotes, it matters."""
    labels = set()
    for prefix in filter(None, map(CHAT_PREFIX.match, texts)):
        kinds = [word.kind for word in words_of(prefix.string)] if prefix[1] else []
        if kinds[:1] == [Kind.TENOR] and Kind.TWO_WAY in kinds:
            labels.add(prefix[1])
    if len(labels) > 1:
        text = f"{listing(sorted(labels), 3)} were taken for senders, and their quotes for one name's."
        log.warn(f"{name}: {text} If they are the names, take out the times.", "senders-or-names", name)
