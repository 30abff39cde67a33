"""A run whose lines do not all say the same things before their bid/ask."""

from analytics.entities import sovereign
from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.lines import Word, is_term
from analytics.readers.log import Log

_ORDER = ("name", "currency", "tenor")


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
    if not all("tenor" in each for each in keys) or any(each.keys() - keys[0].keys() for each in keys):
        return run
    lines, last = [run[0]], keys[0]
    for (number, line), own in zip(run[1:], keys[1:], strict=True):
        between = [word for row in rows[lines[-1][0] + 1 : number] for word in " ".join(row).strip("?").split()]
        changes_subject = between and ("currency" not in own or any(map(sovereign, between)))
        if own.keys() != last.keys() and ("name" in own or changes_subject):
            return run
        last = last | own
        lines.append((number, [*(last[key] for key in _ORDER if key in last), line[-1]]))
    log.note(f"{name}: a line with no name or currency takes that of the line above.", "filled-down", name)
    return [(run[0][0], [*(keys[0][key] for key in _ORDER if key in keys[0]), run[0][1][-1]]), *lines[1:]]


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
