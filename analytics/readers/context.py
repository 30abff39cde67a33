"""What holds for a whole table: the facts in its headings, its sheet's name and its file's name."""

import re
from dataclasses import dataclass

from analytics.readers import words
from analytics.readers.tables import Table
from analytics.readers.titles import Facts, describe

_NOT_THE_QUOTE_DATE = re.compile(
    r"export|generat|print|creat|download|retriev|updat|start|\bend\b|from|inicial|final|matur|stand vom", re.IGNORECASE
)
_ASIDE = re.compile(r"(?:source|note|from|to|sent|author|user|frequency|sep=|```)", re.IGNORECASE)
_TERMS = re.compile(
    r"\b(recovery|coupon|cpn)(?: rate)?[ :=,]{0,3}(\d+(?:[.,]\d+)?) ?(%|bps?)?|\b(\d+) ?(bps?)? (?:running|coupon)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Context:
    facts: Facts
    hints: Facts  # all that the file's name suggests
    terms: dict[str, tuple[float, str]]  # a recovery or a coupon stated for the whole table, with its unit
    text: str  # all of it, in lower case


def context_of(table: Table, corner_titles: list[str], has_names_across: bool) -> Context:
    """Nearer headings win over farther ones, and those over the names of the sheet and the file.

    A file's name is a loose label for the columns of many entities, which need not share a contract. There it gives
    the currency and the tenor only if it has the currency's code in capitals.
    """
    stem = re.sub(r"\.[A-Za-z]{3,4}$", "", re.split(r"[/\\]", table.grid.file)[-1])
    facts = Facts()
    for line in [*corner_titles, *table.headings]:
        found = _heading(_TERMS.sub(" ", line))
        facts = facts.otherwise(found._replace(entity="") if facts.name and table.is_later else found)
    facts = facts.otherwise(_heading(table.grid.sheet))
    in_name = hints = _heading(stem)
    if has_names_across and not in_name.entity and in_name.currency not in stem:
        in_name = in_name._replace(currency="", tenor="")
    facts = facts.otherwise(in_name._replace(entity="") if facts.name and table.is_later else in_name)
    for line in table.footers:
        facts = facts.otherwise(Facts(unit=describe(_TERMS.sub(" ", line), True).unit if "%" not in line else ""))
    terms: dict[str, tuple[float, str]] = {}
    for line in [*table.headings, *table.footers]:
        for match in _TERMS.finditer(line):
            value, unit = float((match[2] or match[4]).replace(",", ".")), (match[3] or match[5] or "").lower()
            terms.setdefault(words.role(match[1] or "coupon"), (value, words.UNITS.get(unit, "")))
    return Context(facts, hints, terms, " ".join([*table.headings, table.grid.sheet, stem]).lower())


def _heading(line: str) -> Facts:
    label, _, value = line.partition(":")
    role = words.role(label) if value else ""
    facts = describe(value.strip() if role else line, True)
    if role == "entity" and not facts.entity and not facts.pair and facts.name:
        facts = facts._replace(entity=facts.name if facts.names_a_series else value.strip(), name="")
    if role == "currency" and value.strip() == "E":
        facts = facts._replace(currency="EUR")
    if _NOT_THE_QUOTE_DATE.search(re.split(r"\d", line)[0]):
        facts = facts._replace(date="")
    if re.search(r"\d ?%", line):
        facts = facts._replace(unit="")
    if not facts.entity:
        states = {describe(part.strip(), True).entity for part in re.split(r"[,:|]| - ", line)} - {""}
        facts = facts._replace(entity=states.pop() if len(states) == 1 else "")
    name = facts.name
    is_name = 3 <= len(name) <= 40 and len(name.split()) <= 4 and not re.search(r"\d", name)
    is_aside = (_ASIDE.match(line) and ":" in line) or line.startswith(("sep=", "```"))
    return facts._replace(name=name if is_name and not (is_aside or role or facts.entity) else "")
