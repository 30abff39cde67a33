"""What each column of a table is: a key that says which point a row is, a series of values, or nothing of use."""

import bisect
import dataclasses
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Ints
from analytics.errors import InputError, Question
from analytics.market.tenors import tenor_label
from analytics.notes import counted, listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind, shown
from analytics.readers.formats.grid import Column, letter
from analytics.readers.layouts.context import Context, context_of
from analytics.readers.layouts.instruments import terms_in
from analytics.readers.layouts.names import describe_together
from analytics.readers.layouts.roles import PARAMETER, VALUE, filled_down, role_of
from analytics.readers.layouts.split_keys import split_keys
from analytics.readers.layouts.tables import Table
from analytics.readers.layouts.titles import Facts, combined, describe, from_vendor
from analytics.readers.log import Log
from analytics.readers.options import COLUMN_OPTIONS, Pairs, ReadOptions, in_table
from analytics.readers.results import Skipped, place

__all__ = ["PARAMETER", "REMARKS", "VALUE", "Field", "Layout"]

_RANKS = {word: rank for rank, word in enumerate(words.ROLES)}
AS_READ = "as read"  # in place of a new title, it confirms the old
_FILLS_DOWN = ("date", "entity", "currency")
_LEADING = ("date", "tenor", "maturity")
REMARKS = re.compile(r"comment|note|remark|memo|bemerkung", re.IGNORECASE)
# In the title of a column of currencies that are not the contracts' own.
OF_THE_ACCOUNTS = re.compile(
    r"base|report|fund|portfolio|account|book|settle|collateral|csa|p&?n?l|home", re.IGNORECASE
)
_BLOOMBERG_KEY = re.compile(r" (?:Curncy|Corp|Index|Govt|Equity|Comdty)$")
_QUOTED_AS = {
    "upfront": Facts(quote_type="upfront"),
    "price": Facts(quote_type="price"),
    "quanto": Facts(currency=words.QUANTO),
    "quanto_ratio": Facts(currency=words.QUANTO, quote_type="ratio"),
    "quanto_discount": Facts(currency=words.QUANTO, quote_type="discount"),
    "rate": Facts(field="mid"),
} | {side: Facts(field=side) for side in ("bid", "ask", "mid")}


@dataclass(frozen=True, eq=False)
class Field:
    """One column with its meaning. `word` is the title that gave it its role, or the parameter that it holds."""

    index: int
    title: str
    cells: Column
    facts: Facts
    role: str
    word: str = ""
    titles: tuple[str, ...] = ()  # those that it is read by: its own from the top down, or the user's
    said: frozenset[str] = frozenset()  # what the user gave: its title, role, unit, currency or tenor; or skip

    @property
    def has_numbers(self) -> bool:
        return bool(np.isin(self.cells.text_kinds, (Kind.NUMBER.value, Kind.TWO_WAY.value)).any())

    def has_the_numbers_of(self, other: "Field") -> bool:
        ours, theirs = (each.cells.plain[each.cells.codes] for each in (self, other))
        return not np.isnan(ours).all() and np.array_equal(ours, theirs, equal_nan=True)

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
        self.left_out: dict[int, str] = {}  # columns known to be of no use, with the reason
        self.unaccounted: dict[int, str] = {}  # columns of numbers that may matter, but were not used
        self.taken_as: dict[int, Facts] = {}  # the unit, currency and tenor that a column of quotes came to have
        self.applied: set[str] = set()  # the footers, and the cells whose comments, were acted on
        self.marked: dict[str, set[str]] = {}  # the names that a footnote, or the end of a name, speaks of
        self.read_as: Callable[[], pd.DataFrame] | None = None  # the row, name and terms of each quote or trade
        self.kind, self.is_accounted = "", False  # both are set as the table is read
        self.fields: list[Field] = []
        self._in_codes: list[Field] = []
        self._fills_down = False  # whether a key to the left is written once for each group
        roles: set[str] = set()
        for index in range(len(table.columns)):
            self.fields.append(self._recognise(index, roles))
            roles.add(self.fields[-1].role)
        self._join_split_keys()
        self.has_names_across = self._read_titles_together()
        self.fields = [self._as_the_user_said(field) for field in self.fields]
        self._in_codes = self._terms_in_codes()
        corners = [f.title for f in self.fields if _is_corner(f)]
        self.context = context_of(table, corners, self.has_names_across)
        self._in_codes = [self._with_usual_term(field) for field in self._in_codes]

    def having(self, *roles: str) -> list[Field]:
        return [field for field in (*self.fields, *self._in_codes) if field.role in roles]

    def has(self, *roles: str) -> bool:
        """Whether there is a key column in any of these roles."""
        return any(role in self._keys for role in roles)

    def key(self, role: str, value: Field | None = None) -> Field | None:
        """The column in this role, or of this parameter. Where it is repeated along the table, that of `value`."""
        fields = self._keys.get(role, [])
        if value and fields and (role in ("coupon", "recovery") or fields[0].role == PARAMETER):
            fields = self._belonging_to(value, fields)
        if not fields:
            return None
        before = bisect.bisect(fields, value.index if value else -1, key=lambda field: field.index)
        chosen = fields[min(before, len(fields) - 1) if self._follows_values(fields) else max(before - 1, 0)]
        meaning = f"the parameter {role}" if chosen.role == PARAMETER else role.replace("_", " ")
        self.meanings.setdefault(chosen.index, "entity and contract" if chosen in self._in_codes else meaning)
        return chosen

    def context_for(self, value: Field) -> Context:
        """Of several names' blocks side by side, each has only the terms that hang under it."""
        table, starts = self.table, self._block_starts
        if not (table.feet and starts and self._has_several_names):
            return self.context
        block = bisect.bisect(starts, value.index)
        own = [[cell for j, cell in enumerate(row) if bisect.bisect(starts, j) == block] for row in table.feet]
        footers = [" ".join(filter(None, row)) for row in own] + table.footers[len(own) :]
        return context_of(dataclasses.replace(table, footers=footers), [], self.has_names_across)

    def ask(self, problem: str, option: str, choices: tuple[str, ...] = ()) -> InputError:
        """A `Question`; or a plain refusal where this file's answer is already there, and did not settle it."""
        if option == "columns":
            choices = tuple(each for each in choices if each not in map("=".join, self.options.columns))
            if not choices:
                return InputError(f"{self.place}{problem}")
        elif option in self.corrections:
            return InputError(f"{self.place}{problem} The {option} given, {self.corrections[option]}, does not fit.")
        return Question(f"{self.place}{problem}", option, self.file, choices, self.sheet)

    def assume(self, text: str, code: str, option: str, choices: tuple[str, ...]) -> None:
        """Warn of an assumption, and keep the answers that would settle it."""
        self.warn(text, code)
        if isinstance(question := self.ask(f": {text}", option, choices), Question):
            self.log.questions.append(question)

    def doubt_column(self, field: Field, text: str, code: str) -> None:
        """Warn of a column that was used. The user may confirm it, or leave it out."""
        self.assume(text, code, "columns", (self.retitled(field, AS_READ), self.retitled(field, "skip")))

    def retitled(self, field: Field, title: str) -> str:
        """An answer for the option `columns`, which names the column by its title where that is safe."""
        names = [name.casefold() for each in self.fields for name in {letter(each.index), each.title, *each.titles}]
        is_safe = names.count(field.title.casefold()) == 1 and not set(field.title) & set("=;") and not field.said
        return f"{field.title if field.title and is_safe else letter(field.index)}={title}"

    def note(self, text: str, code: str = "reading") -> None:
        self.log.note(f"{self.place}: {text}", code, self.place)

    def warn(self, text: str, code: str = "reading") -> None:
        self.log.warn(f"{self.place}: {text}", code, self.place)

    def skip(
        self,
        rows: Bools,
        field: Field | None,
        reason: Callable[[int], str],
        faulty: bool = True,
        is_unaccounted: bool = False,
    ) -> None:
        """Report the rows marked. `reason` takes a row's position in the table."""
        if rows.any():
            at, label = np.flatnonzero(rows), field.label if field else ""
            self.log.skip_rows(
                self.file, self.sheet, self.table.rows[at], label, lambda i: reason(at[i]), faulty, is_unaccounted
            )

    def leave_out(self, reason: str) -> None:
        """The whole table, with a warning."""
        self.skip(np.full(len(self.table.rows), True), None, lambda _: reason, faulty=False, is_unaccounted=True)

    def keep_rows(self, at: Ints) -> None:
        """Go on with only the rows at these positions. Call it before any column is used."""
        columns = [column.take(at) for column in self.table.columns]
        self.table = dataclasses.replace(self.table, rows=self.table.rows[at], columns=columns)
        for fields in (self.fields, self._in_codes):
            fields[:] = [dataclasses.replace(field, cells=field.cells.take(at)) for field in fields]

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
        """The columns that were used, with their meanings. Other numbers are known to be of no use, or warned of."""
        for field in self.fields:
            if field.index in self.meanings or not (field.title or field.cells.filled.any()):
                continue
            if field.index not in self.left_out and self._may_matter(field):
                is_recovery = field.role == "recovery" and self.kind == "quotes"
                doubt = "another column gives the recovery." if is_recovery else "it is not clear what its numbers are."
                self.unaccounted.setdefault(field.index, doubt)
            usual = "it is not needed." if field.cells.filled.any() else "it holds no values."
            reason = self.unaccounted.get(field.index) or self.left_out.setdefault(field.index, usual)
            self.log.skipped.append(Skipped(self.file, self.sheet, None, field.label, reason))
        for reason in dict.fromkeys(self.unaccounted.values()):
            labels = [self.fields[index].label for index, own in self.unaccounted.items() if own == reason]
            many = "each of columns" if len(labels) > 1 else "column"
            self.warn(f"{many} {listing(labels)} was left out, since {reason}", "unused-numbers")
        self.is_accounted = True
        return tuple((self.fields[index].label, meaning) for index, meaning in sorted(self.meanings.items()))

    def _may_matter(self, field: Field) -> bool:
        if field.role in (VALUE, ""):
            if not field.title and _counts_rows(field.cells):
                return False
            return field.has_numbers and field.facts.field != "other"
        if field.role == "recovery":
            used = (each for each in self.having("recovery") if each.index in self.meanings)
            return field.has_numbers and not any(each.has_the_numbers_of(field) for each in used)
        is_a_term = field in self._keys.get(field.role, ()) and field.role == "tenor"
        return (is_a_term and self.kind == "quotes") or (
            field.has_numbers and (is_a_term or (self.has_names_across and field.role not in _LEADING))
        )

    @cached_property
    def _keys(self) -> dict[str, list[Field]]:
        keys: dict[str, list[Field]] = {}
        for field in self.having(PARAMETER):
            keys.setdefault(field.word, []).append(field)
        for role in {field.role for field in self.fields} - {VALUE, PARAMETER, ""}:
            keys[role] = self._best([field for field in self.fields if field.role == role])
        for field in self._in_codes:
            if field.role not in keys or [each.index for each in keys[field.role]] == [field.index]:
                keys[field.role] = [field]
        return keys

    def _best(self, fields: list[Field]) -> list[Field]:
        """Of the columns in one role, those that the user chose; or the best titled, with its repeats."""
        if said := [field for field in fields if "role" in field.said]:
            return said
        fields = [f for f in fields if not (f.role == "currency" and OF_THE_ACCOUNTS.search(f.title))] or fields
        best = min(fields, key=lambda field: _RANKS.get(field.word, len(_RANKS)))
        if best.role in (*_LEADING, "currency"):
            return [f for f in fields if f.word == best.word or (not f.word and not _named(f))]
        repeats: dict[object, Field] = {}
        for field in fields:
            if field.word == best.word:
                repeats.setdefault((bisect.bisect(self._values, field.index), field.facts.currency), field)
        return list(repeats.values())

    @cached_property
    def _values(self) -> list[int]:
        return [field.index for field in self.having(VALUE) if field.facts.field != "other"]

    @cached_property
    def _block_starts(self) -> list[int]:
        """Where each of several tables that stand side by side begins."""
        repeated = [fields for role in (*_LEADING, "entity") if len(fields := self._keys.get(role, [])) > 1]
        return min(([field.index for field in fields] for fields in repeated), default=[])

    def _follows_values(self, fields: list[Field]) -> bool:
        """Whether each of these columns stands after its numbers, as a recovery does."""
        if len(fields) == 1 or not self._values:
            return False
        return self._values[0] < fields[0].index and self._values[-1] < fields[-1].index

    def _belonging_to(self, value: Field, fields: list[Field]) -> list[Field]:
        """The terms of one currency, or of one block, are not another's."""
        block, currency = bisect.bisect(self._block_starts, value.index), value.facts.currency
        in_block = [field for field in fields if bisect.bisect(self._block_starts, field.index) == block]
        fields = in_block or (fields if len(fields) == 1 and not self._has_several_names else [])
        if not currency:
            return fields
        fields = [f for f in fields if describe(f.titles[-1] if f.titles else "").currency in ("", currency)]
        return [f for f in fields if f.titles and describe(f.titles[-1]).currency] or fields

    @cached_property
    def _has_several_names(self) -> bool:
        names = {field.facts.entity or field.facts.name for field in self.having(VALUE)}
        return len(names) > 1 or len(self._keys.get("entity", [])) > 1

    def _settled(self) -> dict[str, str]:
        """The terms that a column or the user gives, and that a name therefore need not."""
        given = {"tenor": repr(self.options.tenor) if self.options.tenor else None, "currency": self.options.currency}
        roles = {"tenor" if field.role == "maturity" else field.role for field in self.fields}
        return {term: value for term, value in given.items() if value} | dict.fromkeys(roles, "")

    def _read_titles_together(self) -> bool:
        """Read the names in the titles by what all the titles show. Returns whether most columns are bare names."""
        fields = [field for field in self.having(VALUE) if field.titles]
        if self.having("entity"):
            return False
        named = {f: next((t for t in f.titles if describe(t).name or describe(t).entity), f.titles[0]) for f in fields}
        together = describe_together([named[f] for f in fields if "title" not in f.said], self._settled())
        for field, title in named.items():
            if together.get(title, describe(title)) != describe(title):
                stack = [together[title] if each == title else _in_stack(each, field.titles) for each in field.titles]
                self.fields[field.index] = dataclasses.replace(field, facts=combined(stack))
        facts = [self.fields[field.index].facts for field in fields]
        names = {each.name or each.entity for each in facts if not each._replace(entity="").names_a_series}
        return len(names - {""}) >= max(2, 0.6 * len(fields))

    def _terms_in_codes(self) -> list[Field]:
        """A column of codes stands for a column of each term that they hold."""
        for field in sorted(self.fields, key=lambda field: _RANKS.get(field.word, len(_RANKS))):
            is_text = field.role in ("entity", "") and field.cells.usual_kind == Kind.TEXT and "role" not in field.said
            is_aside = field.index in self.left_out or REMARKS.match(field.title)
            if is_text and not is_aside and (terms := terms_in(field.cells, self._settled())):
                return [Field(field.index, field.title, cells, Facts(), role) for role, cells in terms.items()]
        return []

    def _with_usual_term(self, field: Field) -> Field:
        """A code that has no currency or no tenor takes that of the table."""
        if field.role not in ("currency", "tenor") or field.cells.filled.all():
            return field
        if not (usual := getattr(self.context.facts, field.role) or getattr(self.options, field.role)):
            return field
        self.log.supplied |= set() if getattr(self.context.facts, field.role) else {field.role}
        text = tenor_label(float(usual)) if field.role == "tenor" else usual
        texts = np.where(field.cells.text_kinds == Kind.BLANK, text, field.cells.texts)
        return dataclasses.replace(field, cells=Column.coded(field.cells.codes, texts))

    def _join_split_keys(self) -> None:
        for role, (first, *rest), cells in split_keys(self.table.columns, self.table.titles):
            if not any(self.fields[index].said for index in (first, *rest)):
                self.fields[first] = dataclasses.replace(self.fields[first], cells=cells, role=role, word=role)
                for index in rest:
                    self.fields[index] = dataclasses.replace(self.fields[index], role="", word="")
                    self.meanings[index] = f"part of the {role}"

    def _given(self, pairs: Pairs, index: int) -> str:
        """What the user gave for a column, named by its letter or by one of its titles."""
        given, titles = {key.casefold(): value for key, value in pairs}, self.table.titles[index]
        names = (
            (in_table(letter(index), self.table.number), letter(index), _shown_title(titles), *titles) if given else ()
        )
        return next((given[name.casefold()] for name in names if name.casefold() in given), "")

    def _recognise(self, index: int, roles_before: set[str]) -> Field:
        cells, titles = self.table.unmerged(index), self.table.titles[index]
        shown_title, said = _shown_title(titles), set()
        if renamed := self._given(self.options.columns, index):
            titles, said = titles if renamed == AS_READ else (renamed,), {"title"}
        facts = combined([_in_stack(title, titles) for title in titles])
        chosen = self._given(self.options.column_roles, index)
        if (chosen or renamed) == "skip":
            self.left_out[index] = "you left it out."
            return Field(index, shown_title, cells, facts, "", said=frozenset({"skip"}))
        if not cells.filled.any():
            return Field(index, shown_title, cells, facts, "")
        if chosen:
            role, word = VALUE if chosen in _QUOTED_AS else chosen, ""
        else:
            role, word = role_of(titles, facts, cells, is_leading=VALUE not in roles_before)
        if role in (VALUE, "notional"):  # one amount beside several rows is not that of each
            cells = self.table.columns[index]
        if role != VALUE:  # the BP in "BP Marine" above it is not its unit
            own = (describe(title) for title in titles if title == titles[-1] or not describe(title).name)
            facts = facts._replace(unit=next((each.unit for each in own if each.unit), ""))
        is_grouped = self._fills_down or "fill down" in renamed.lower()
        if role in _FILLS_DOWN and not {role, VALUE} & roles_before and (filled := filled_down(cells, is_grouped)):
            self.note(f"blank cells in column {letter(index)} were taken to repeat the cell above.", "filled-down")
            cells, self._fills_down = filled, True
        return Field(index, shown_title, cells, facts, role, word, titles, frozenset(said))

    def _as_the_user_said(self, field: Field) -> Field:
        given = {name: self._given(getattr(self.options, pairs), field.index) for name, pairs in COLUMN_OPTIONS.items()}
        if not (said := {name for name, value in given.items() if value}):
            return field
        facts = field.facts
        if field.role == VALUE:
            is_unknown = facts.field == "other" or not (facts.names_a_series or self.has_names_across)
            facts = facts._replace(field="mid") if is_unknown else facts
            facts = facts._replace(name="") if not self._has_titled_names else facts
        if given["role"] in _QUOTED_AS:
            facts = facts if given["role"] == "rate" else facts._replace(topic="cds", pair="")
            facts = _QUOTED_AS[given["role"]].otherwise(facts)
        tenor = repr(words.tenor(given["tenor"])) if given["tenor"] else ""
        facts = Facts(unit=given["unit"], currency=given["currency"], tenor=tenor).otherwise(facts)
        return dataclasses.replace(field, facts=facts, said=field.said | said)

    @cached_property
    def _has_titled_names(self) -> bool:
        """Whether the words left in the titles are names, once the user has said what some columns are.

        They are not where the user tells the columns apart: "Px A" as the bid and "Px B" as the ask, or as USD and EUR.
        """
        terms = [getattr(self.options, COLUMN_OPTIONS[name]) for name in ("role", "currency", "tenor")]
        values = self.having(VALUE)
        said = {tuple(self._given(pairs, field.index) for pairs in terms) for field in values}
        names = {field.facts.entity or field.facts.name for field in values}
        is_told_apart = len(said - {("", "", "")}) > 1 and len(names) == len(values)
        return not is_told_apart and all(names)


def _counts_rows(cells: Column) -> bool:
    """As the first column that pandas or R writes does."""
    numbers = cells.plain[cells.codes]
    return len(numbers) > 2 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _in_stack(title: str, titles: tuple[str, ...]) -> Facts:
    return describe("EUR" if title == "E" and len(titles) > 1 else title)  # Datastream's row of currencies


def _is_a_ticker(title: str, titles: tuple[str, ...]) -> bool:
    return bool(_BLOOMBERG_KEY.search(title)) and title not in titles[-2:]


def _shown_title(titles: tuple[str, ...]) -> str:
    if coded := next((title for title in titles if from_vendor(title) or _is_a_ticker(title, titles)), ""):
        return f"{coded} {titles[-1]}" if titles[-1] != coded and describe(titles[-1]).field else coded
    return " ".join(dict.fromkeys(titles[-2:]))


def _is_corner(field: Field) -> bool:
    """Whether a key column's title speaks of the whole table, as "Italy" does over a column of tenors."""
    return field.role in ("date", "tenor", "currency") and bool(field.title) and not field.word


def _named(field: Field) -> bool:
    return bool(field.facts.name) and "unnamed" not in field.title.lower()
