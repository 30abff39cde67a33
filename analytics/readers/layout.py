"""What each column of a table is: a key that says which point a row is, a series of values, or nothing of use."""

import bisect
import dataclasses
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.arrays import Bools
from analytics.readers import words
from analytics.readers.cells import Kind, is_roll_date, shown
from analytics.readers.context import context_of
from analytics.readers.entities import sovereign
from analytics.readers.grid import Column, letter
from analytics.readers.log import Log
from analytics.readers.options import ReadOptions
from analytics.readers.results import Question, Skipped, counted, place
from analytics.readers.tables import Table
from analytics.readers.titles import Facts, describe, describe_all, from_vendor

VALUE, PARAMETER = "value", "parameter"
_RANKS = {word: rank for rank, word in enumerate(words.ROLES)}
_TEXT_ROLES = ("entity", "currency", "seniority", "clause", "quote_type", "field", "unit", "origin", "pair", "side")
_FILLS_DOWN = ("date", "entity", "currency")


@dataclass(frozen=True, eq=False)
class Field:
    """One column with its meaning. `word` is the title that gave it its role, or the parameter that it holds."""

    index: int
    title: str
    cells: Column
    facts: Facts
    role: str
    word: str = ""

    @property
    def label(self) -> str:
        return f"{letter(self.index)} ({self.title[:60]})" if self.title else letter(self.index)


class Layout:
    """A table with its columns recognised, the options in force for it, and the means to report on it."""

    def __init__(self, table: Table, options: ReadOptions, log: Log) -> None:
        self.table, self.log = table, log
        self.file, self.sheet = table.grid.file, table.grid.sheet
        self.place = place(self.file, self.sheet)
        self.options = options.for_file(self.file, self.sheet)
        self.corrections = options.corrections(self.file, self.sheet)
        self.meanings: dict[int, str] = {}
        self.left_out: dict[int, str] = {}
        self.fields: list[Field] = []
        roles: set[str] = set()
        for index in range(len(table.columns)):
            self.fields.append(self._recognise(index, roles))
            roles.add(self.fields[-1].role)
        corners = [f.title for f in self.fields if _is_corner(f)]
        self.context = context_of(table, corners, has_names_across=self._take_titles_as_names())

    def having(self, *roles: str) -> list[Field]:
        return [field for field in self.fields if field.role in roles]

    def has(self, *roles: str) -> bool:
        """Whether there is a key column in any of these roles."""
        return any(role in self._keys for role in roles)

    def key(self, role: str, value: Field | None = None) -> Field | None:
        """The column in this role. Where it is repeated along the table, the one that stands before `value`."""
        if not (fields := self._keys.get(role)):
            return None
        before = bisect.bisect(fields, value.index if value else -1, key=lambda field: field.index)
        chosen = fields[max(before - 1, 0)]
        self.meanings.setdefault(chosen.index, role.replace("_", " "))
        return chosen

    def ask(self, problem: str, option: str, choices: tuple[str, ...] = ()) -> Question:
        return Question(f"{self.place}{problem}", option, self.file, choices, self.sheet)

    def note(self, text: str) -> None:
        self.log.notes.append(f"{self.place}: {text}")

    def warn(self, text: str) -> None:
        self.log.warnings.append(f"{self.place}: {text}")

    def skip(self, rows: Bools, field: Field | None, reason: Callable[[int], str], faulty: bool = True) -> None:
        """Report the rows marked. `reason` takes a row's position in the table."""
        if rows.any():
            at, label = np.flatnonzero(rows), field.label if field else ""
            self.log.skip_rows(self.file, self.sheet, self.table.rows[at], label, lambda i: reason(at[i]), faulty)

    def refuse(self, rows: Bools, field: Field, what: str) -> None:
        """Report cells that are not `what` they should be."""
        self.skip(
            rows,
            field,
            lambda i: f"{shown(field.cells.text(i))} is not {what}." if field.cells.text(i) else f"it needs {what}.",
        )

    def note_blanks(self, rows: Bools, field: Field) -> None:
        if count := int(np.count_nonzero(rows)):
            reason = f"{counted(count, 'row')} with no value."
            self.log.skipped.append(Skipped(self.file, self.sheet, None, field.label, reason))

    def overflowing(self) -> Bools:
        """Report rows with more numbers than titles, as a decimal comma makes in a file split by commas."""
        rows = np.zeros(len(self.table.rows), dtype=bool)
        titled = [field.index for field in self.fields if self.table.own_titles[field.index]]
        if self.table.grid.delimiter == "," and titled:
            for field in self.fields[titled[-1] + 1 :]:
                rows |= (field.cells.kinds == Kind.NUMBER) & (not field.title)
        self.skip(rows, None, lambda _: "it has more cells than there are titles. Is a comma inside a number or name?")
        return rows

    def account(self) -> tuple[tuple[str, str], ...]:
        """The columns that were used, with their meanings. The others are reported as skipped."""
        for field in self.fields:
            if field.index not in self.meanings and (field.title or field.cells.filled.any()):
                usual = "it is not needed." if field.cells.filled.any() else "it holds no values."
                reason = self.left_out.get(field.index, usual)
                self.log.skipped.append(Skipped(self.file, self.sheet, None, field.label, reason))
        return tuple((self.fields[index].label, meaning) for index, meaning in sorted(self.meanings.items()))

    @cached_property
    def _keys(self) -> dict[str, list[Field]]:
        keys = {}
        for role in {field.role for field in self.fields} - {VALUE, PARAMETER, ""}:
            fields = self.having(role)
            best = min(fields, key=lambda field: _RANKS.get(field.word, len(_RANKS)))
            is_repeat = role in ("date", "tenor", "maturity", "currency")
            keys[role] = [f for f in fields if f.word == best.word or (is_repeat and not f.word and not _named(f))]
        return keys

    def _take_titles_as_names(self) -> bool:
        """Where most titles are bare names, so are "3M" and "Delta Air Lines". Returns whether that is the case."""
        fields = [field for field in self.having(VALUE) if field.title]
        names = {f.facts.name or f.facts.entity for f in fields if not f.facts._replace(entity="").names_a_series}
        has_price = any(f.facts.field in ("last", "mid") and not (f.facts.name or f.facts.entity) for f in fields)
        if self.having("entity") or has_price or len(names - {""}) < max(2, 0.6 * len(fields)):
            return False
        for field in fields:
            facts = field.facts
            if field.title == "3M" or (facts.field == "other" and facts.name and facts.name not in names):
                self.fields[field.index] = dataclasses.replace(field, facts=Facts(name=field.title))
        return True

    def _recognise(self, index: int, roles_before: set[str]) -> Field:
        cells, titles = self.table.columns[index], self.table.titles[index]
        shown_title = _shown_title(titles)
        renamed = {key.casefold(): title for key, title in self.options.columns}
        for name in (letter(index), shown_title, *titles):
            if name.casefold() in renamed:
                titles = (renamed[name.casefold()],)
                break
        facts = describe_all("EUR" if title == "E" and len(titles) > 1 else title for title in titles)  # Datastream
        if titles == ("skip",):
            self.left_out[index] = "you left it out."
            return Field(index, shown_title, cells, facts, "")
        if not cells.filled.any():
            return Field(index, shown_title, cells, facts, "")
        role, word = _role(titles, facts, cells, is_leading=VALUE not in roles_before)
        if role in _FILLS_DOWN and not {role, VALUE} & roles_before and (filled := _filled_down(cells)):
            self.note(f"blank cells in column {letter(index)} were taken to repeat the cell above.")
            cells = filled
        return Field(index, shown_title, cells, facts, role, word)


def _shown_title(titles: tuple[str, ...]) -> str:
    if coded := next((title for title in titles if from_vendor(title)), ""):
        return f"{coded} {titles[-1]}" if titles[-1] != coded and describe(titles[-1]).field else coded
    return " ".join(dict.fromkeys(titles[-2:]))


def _is_corner(field: Field) -> bool:
    """Whether a key column's title speaks of the whole table, as "Italy" does over a column of tenors."""
    return field.role in ("date", "tenor", "currency") and bool(field.title) and not field.word


def _named(field: Field) -> bool:
    return bool(field.facts.name) and "unnamed" not in field.title.lower()


def _role(titles: tuple[str, ...], facts: Facts, cells: Column, is_leading: bool) -> tuple[str, str]:
    """A column's role by its title, unless its cells say otherwise."""
    kind, word = cells.usual_kind, ""
    for title in reversed(titles):
        if kind == Kind.NUMBER and (name := words.parameter(title)):
            return PARAMETER, name
        word = words.role_word(title) or words.role_word(re.sub(r"[._ ]?\d+$", "", title))
        if word or (kind == Kind.NUMBER and describe(title).names_a_series):
            break
    role = words.ROLES.get(word, "")
    is_day_count = kind == Kind.NUMBER and _are_day_numbers(cells)
    if role in ("trade_id", "notional") and (role == "notional" or kind != Kind.DATE):
        return role, word
    if role in ("tenor", "maturity"):
        return "maturity" if kind == Kind.DATE or (is_day_count and word != "days") else "tenor", word
    if kind == Kind.DATE or (is_day_count and is_leading and (role in ("date", "entity", "currency") or not titles)):
        return ("date", word) if role == "date" else ("maturity" if _are_roll_dates(cells) else "date", "")
    if role == "date" and kind != Kind.TENOR and ("dat" in word or is_day_count) and word != "data":
        return role, word
    if kind == Kind.NUMBER:
        is_name = role == "entity" and is_leading and word in ("entity", "name", "ticker")
        return (role, word) if role in ("coupon", "recovery", "side") or is_name else (VALUE, "")
    if role in ("coupon", "recovery", "origin"):
        return role, word
    if kind == Kind.TENOR and role != "entity":
        return "tenor", ""
    if titles and from_vendor(titles[0]) and facts.field == "other":
        return "", ""
    content = _role_by_content(cells)
    if role in _TEXT_ROLES:
        return (content, word) if (role, content) in (("entity", "pair"), ("side", "field")) else (role, word)
    if content:
        return content, ""
    if facts.names_a_series and any(re.match(r"[+-]?\d", text) for text in cells.sample()):
        return VALUE, ""
    return "entity" if is_leading and not facts.name and cells.filled.mean() > 0.9 else "", ""


def _role_by_content(cells: Column) -> str:
    tests: dict[str, Callable[[str], object]] = {
        "currency": words.currency,
        "seniority": words.seniority,
        "clause": lambda text: len(text) <= 4 and text.upper() not in ("NR", "FR", "FULL") and words.clause(text),
        "field": lambda text: words.FIELDS.get(text.lower()) in ("bid", "ask", "mid"),
        "quote_type": lambda text: words.squeeze(text) in words.QUOTE_TYPES,
        "side": lambda text: len(text) > 1 and words.squeeze(text) in words.SIDES,
        "pair": lambda text: describe(text).pair and not describe(text).tenor,
        "entity": lambda text: sovereign(text) or (from_vendor(text) or Facts()).entity,
    }
    sample = cells.sample(12)
    return next((role for role, test in tests.items() if 2 * sum(bool(test(t)) for t in sample) > len(sample)), "")


def _are_day_numbers(cells: Column) -> bool:
    """Whether the numbers are a spreadsheet's serial days, or dates such as 20110413."""
    numbers = cells.plain[~np.isnan(cells.plain)]
    middle = float(np.median(numbers[:1000])) if len(numbers) else 0
    return 25_000 < middle < 80_000 or 19_500_000 < middle < 21_500_000


def _are_roll_dates(cells: Column) -> bool:
    sample = cells.sample(12)
    return len(sample) > 1 and all(map(is_roll_date, sample))


def _filled_down(cells: Column) -> Column | None:
    """A key that is written once for each group of rows, as merged cells and pivot tables leave it."""
    blank = cells.kinds == Kind.BLANK
    if blank[0] or blank.mean() < 0.5 or (cells.usual_kind == Kind.DATE and not blank[1]):
        return None
    return cells.take(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
