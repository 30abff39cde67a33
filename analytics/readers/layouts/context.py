"""What holds for a whole table: the facts in its headings, its sheet's name and its file's name."""

import re
from dataclasses import dataclass

from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.chat import is_remark
from analytics.readers.layouts.names import describe_together
from analytics.readers.layouts.tables import SPREADS, Table, is_upfront_label
from analytics.readers.layouts.titles import Facts, describe

_NOT_THE_QUOTE_DATE = re.compile(
    r"export|generat|print|creat|download|retriev|updat|start|from|inicial|final|matur|stand vom"
    r"|(?<!month.)(?<!quarter.)(?<!year.)\bend\b(?!.of.(?:day|month))",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"(?:source|note|from|to|sent|author|user|frequency|sep=|```)", re.IGNORECASE)
_NOT_IN_A_NAME = re.compile(r"\d{3}|\d[.,:/]\d|^[\d\W]+$|[a-z]\d")
FOOTNOTE = re.compile(r"(\*{1,3}|[†‡]|\(\d\)) ?")
_BLOOMBERG_MESSAGE = re.compile(r"From: .* At: ")
_A_VOLATILITY = re.compile(r"\b(?:fx )?vol(?:atility)?[ :=@,]{1,3}\d+(?:[.,]\d+)?(?![\w./-]) ?%?", re.IGNORECASE)
_A_MARKET = re.compile(r"\b(?:swaps?|rates|zero|ois|sofr|estr|libor|euribor|yields?|fx)\b", re.IGNORECASE)
_TERMS = re.compile(
    rf"(?:{words.TERM_LABEL}"
    rf"|(?P<upfront>{words.UPFRONT}) ?\+ ?|\b(?=\d+ ?(?:bps?)? (?:running|coupon)))"
    r"(?P<value>\d+(?:[.,]\d+)?) ?(?P<unit>%|bps?)?(?(1)|(?: ?(?:running|coupon))?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Context:
    facts: Facts
    hints: Facts  # all that the file's name suggests
    terms: dict[str, tuple[float, str]]  # a recovery or a coupon stated for the whole table, with its unit
    doubted: frozenset[str]  # the terms that are stated twice, with different values
    text: str  # all of it, in lower case
    withheld: str  # a kind of quote that only another name's heading, above, states


def context_of(table: Table, corner_titles: list[str], has_names_across: bool) -> Context:
    """Nearer headings win over farther ones, and those over the names of the sheet and the file.

    A file's name is a loose label for the columns of many entities, which need not share a contract. There it gives
    the currency and the tenor only if it has the currency's code in capitals.
    """
    stem = table.grid.stem
    lines = [*corner_titles, *table.headings]
    read = [_heading(_A_VOLATILITY.sub(" ", _without_terms(line)), table.is_later) for line in lines]
    foreign = _of_another_name(read, len(corner_titles) + table.own_headings) if table.is_later else range(0)
    facts = Facts()
    for at, found in enumerate(read):
        if at in foreign:
            found = Facts(currency=found.currency, tenor=found.tenor, date=found.date, topic=found.topic)
        facts = facts.otherwise(found._replace(entity="") if facts.name and table.is_later else found)
    withheld = "" if facts.quote_type else next((read[at].quote_type for at in foreign if read[at].quote_type), "")
    if table.is_later and table.own_headings and facts.quote_type == "upfront":
        if SPREADS.fullmatch(table.headings[0]):
            facts = facts._replace(quote_type="")
        elif _follows_a_section_of_upfronts(table, read[len(corner_titles)]):
            facts, withheld = facts._replace(quote_type=""), "upfront"
    headings = [line for at, line in enumerate(lines) if at not in foreign and at >= len(corner_titles)]
    facts = facts.otherwise(_heading(table.grid.sheet))
    in_name = hints = _heading(stem)
    if has_names_across and not in_name.entity and in_name.currency not in stem:
        in_name = in_name._replace(currency="", tenor="")
    facts = facts.otherwise(in_name._replace(entity="") if facts.name and table.is_later else in_name)
    if table.is_later and table.headings and _is_of_a_market(table.headings[0]):
        facts = facts._replace(entity="", name="")  # that of the quotes above
    for line in table.footers:
        facts = facts.otherwise(Facts(unit=describe(_without_terms(line), True).unit if "%" not in line else ""))
    terms: dict[str, tuple[float, str]] = {}
    doubted = set()
    for line in [*headings, *(line for line in table.footers if not _is_of_some_names(line, table))]:
        for match in _TERMS.finditer(line):
            value, unit = float(match["value"].replace(",", ".")), (match["unit"] or "").lower()
            role = words.role(match[1] or "coupon")
            is_other = terms.setdefault(role, (value, words.UNITS.get(unit, "")))[0] != value
            if is_other and (line in table.footers or not table.is_later):
                doubted.add(role)
    text = " ".join([*headings, table.grid.sheet, stem]).lower()
    return Context(facts, hints, terms, frozenset(doubted), text, withheld)


def _without_terms(line: str) -> str:
    return _TERMS.sub(lambda match: "upfront " if match["upfront"] else " ", line)


def _follows_a_section_of_upfronts(table: Table, own: Facts) -> bool:
    """In a list of names, a label such as "Investment grade" ends the section that "Upfront + 500" opened."""
    is_by_name = all(column.usual_kind != Kind.TENOR for column in table.columns)
    is_labelled = any(map(is_upfront_label, table.headings[table.own_headings :][:1]))
    return is_by_name and is_labelled and bool(own.name) and not own.quote_type


def _is_of_some_names(footer: str, table: Table) -> bool:
    """Whether it is a footnote of upfronts, whose mark stands beside the names that it speaks of."""
    if not ((note := FOOTNOTE.match(footer)) and describe(footer, True).quote_type):
        return False
    return any(text.endswith(note[1]) for column in table.columns for text in column.sample(500))


def _of_another_name(headings: list[Facts], own: int) -> range:
    """Where a table names its entity, the first table's name and the lines under that keep their terms to it."""
    naming = [at for at, facts in enumerate(headings) if facts.name or facts.entity]
    first = next((at for at in naming if at >= own), own - 1)
    return range(own, first + 1) if naming and naming[0] < own else range(0)


def _is_of_a_market(heading: str) -> bool:
    """As "Swap rates" and "FX" are."""
    facts = describe(heading, True)
    return not (facts.name or facts.entity or facts.topic == "cds") and bool(_A_MARKET.search(heading))


def _heading(line: str, is_later: bool = False) -> Facts:
    if is_remark(line):
        return Facts()
    if sent := _BLOOMBERG_MESSAGE.match(line):
        return Facts(date=describe(line[sent.end() :], True).date)
    titled = describe(line.strip(" :"))
    if is_later and titled == Facts(currency=words.QUANTO, against=titled.against):
        return titled
    label, _, value = line.partition(":")
    role = words.role(label) if value else ""
    text = value.strip() if role else line
    facts = describe_together([text], {}, is_context=True)[text]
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
    is_short = len(name) <= 40 and len(name.split()) <= 4
    is_titled = 2 * sum(word[0].isupper() for word in name.split()) > len(name.split())
    is_name = len(name) >= 3 and (is_short or (is_later and is_titled)) and not _NOT_IN_A_NAME.search(name)
    is_aside = (_ASIDE.match(line) and ":" in line) or line.startswith(("sep=", "```"))
    return facts._replace(name=name if is_name and not (is_aside or role or facts.entity) else "")
