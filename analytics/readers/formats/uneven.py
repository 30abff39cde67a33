"""A run whose lines do not all say the same things before their bid/ask."""

import re

from analytics.entities import sovereign
from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.chat import is_plain
from analytics.readers.formats.lines import Word, is_term, words_of
from analytics.readers.log import Log

_ORDER = ("name", "currency", "tenor")
_NEXT_NAME = re.compile(r"(?<=[\d)])(?: *\| *| {2,})(?=[A-Z][A-Za-z&.]+(?: [A-Za-z&.]+){0,3} +[\d.]+/\d)")
_LONGEST_RUN = 50_000  # characters


def evened(
    name: str, run: list[tuple[int, list[Word]]], rows: list[list[str]], log: Log
) -> list[tuple[int, list[Word]]]:
    """The same run with one shape for every line, where the lines themselves show how. `rows` has all the file's lines.

    After `Italy USD 5y 54/57`, `10y 98/03` takes the name and currency. Among lines such as `Brazil 178/180`,
    `Brazil 10y 268/273` keeps its term with its name, where the reader looks for it.
    """
    keys = [_keys(line) for _, line in run]
    if len({len(line) for _, line in run}) < 2 or not all(keys):
        return run
    if all("name" in each for each in keys):
        return [(number, [_as_one(line[:-1]), line[-1]]) for number, line in run]
    if "tenor" not in keys[0] or any(each.keys() - keys[0].keys() for each in keys):
        return run
    lines, last = [run[0]], keys[0]
    for (number, line), own in zip(run[1:], keys[1:], strict=True):
        between = [word for row in rows[lines[-1][0] + 1 : number] for word in " ".join(row).strip("?").split()]
        changes_subject = between and (own.keys() != {"currency", "tenor"} or any(map(sovereign, between)))
        if own.keys() != last.keys() and ("name" in own or changes_subject):
            return run
        last = last | own
        lines.append((number, [*(last[key] for key in _ORDER if key in last), line[-1]]))
    log.note(
        f"{name}: a line that leaves out the name, the currency or the tenor takes that of the line above.",
        "filled-down",
        name,
    )
    return [(run[0][0], [*(keys[0][key] for key in _ORDER if key in keys[0]), run[0][1][-1]]), *lines[1:]]


def one_to_a_line(name: str, text: str, log: Log) -> str:
    """A run with several names on each line, such as `Enel 39/43   Eni 41/45`, with each on a line of its own."""
    if len(text) > _LONGEST_RUN or "\t" in text:
        return text
    lines = [_NEXT_NAME.split(line) for line in text.split("\n")]
    crowded = [[words_of(part) for part in parts] for parts in lines if len(parts) > 1]
    quotes = [quote for line in crowded for quote in line]
    is_named = all(
        quote and not is_plain(quote[0]) and sum(w.kind == Kind.TWO_WAY for w in quote) == 1 for quote in quotes
    )
    if len(crowded) < 2 or not is_named or len({line[1][0].text for line in crowded}) < len(crowded):
        return text
    log.note(
        f"{name}: it has several names to a line. Each was given a row, so rows are not lines.", "lines-split", name
    )
    return "\n".join(part for parts in lines for part in parts)


def _keys(line: list[Word]) -> dict[str, Word]:
    """What stands before the bid/ask; or nothing, if the line has any other form."""
    found = {_kind_of(word): word for word in line[:-1]}
    return found if line[-1].kind == Kind.TWO_WAY and len(found) == len(line) - 1 and "" not in found else {}


def _kind_of(word: Word) -> str:
    if word.kind == Kind.TENOR:
        return "tenor"
    return "currency" if words.currency(word.text) else "" if is_term(word) else "name"


def _as_one(line: list[Word]) -> Word:
    return Word(" ".join(word.text for word in line), Kind.TEXT, line[0].start, line[-1].end)
