"""Which point each cell of a series is: from the row's keys, the column's title, the headings or the user."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from analytics.arrays import Bools, Dates, Floats, Ints
from analytics.market.tenors import LONGEST, SHORTEST, tenor_label
from analytics.readers import words
from analytics.readers.formats.cells import Kind, is_roll_date, shown
from analytics.readers.formats.grid import Column
from analytics.readers.kinds.points import Labels, Points
from analytics.readers.layouts.dates import Calendar, read_tenors, tenors_to
from analytics.readers.layouts.layout import Field, Layout
from analytics.readers.layouts.series import Series
from analytics.readers.layouts.titles import describe, named_pair

USUAL_CURRENCIES = ("USD", "EUR", "GBP", "JPY")
USUAL_TENORS = ("5Y", "1Y", "3Y", "10Y")
_UNKNOWN = -1


class Keys:
    """Reads each key column once, however many series share it."""

    def __init__(self, layout: Layout, series: list[Series], labels: Labels) -> None:
        self.layout, self.labels, self.series = layout, labels, series
        self.count = len(layout.table.rows)
        self.name_is_a_guess = False
        self._columns: dict[tuple[str, int], Ints] = {}
        self._tenors: dict[int, Floats] = {}
        self._reported: dict[tuple[int, str], Bools] = {}

    @cached_property
    def calendar(self) -> Calendar:
        used = [self.layout.key(role, each.fields[0]) for each in self.series for role in ("date", "maturity")]
        return Calendar(self.layout, dict.fromkeys(filter(None, used)), (each.facts.date for each in self.series))

    def states(self, role: str, series: Series) -> bool:
        """Whether the file or the user gives this series a currency, or a tenor."""
        layout = self.layout
        has_column = layout.has(role) or (role == "tenor" and (layout.has("maturity") or self._matures(series)))
        in_titles = getattr(series.facts, role) or getattr(layout.context.facts, role)
        return bool(has_column or in_titles or getattr(layout.options, role))

    def of(self, series: Series, quoted: Bools) -> tuple[Points, Bools]:
        """The keys of each row, and the rows where they are sound. Only `quoted` rows are reported."""
        points: Points = {"entity": self._entities(series)}
        sound = quoted.copy()
        points["currency"] = self._words("currency", series, _currency)
        points["seniority"] = self._words("seniority", series, lambda text: words.seniority(text) or text)
        points["clause"] = self._words("clause", series, lambda text: words.clause(text) or text)
        points["quote_type"] = self._words("quote_type", series, _quote_type)
        for each in series.fields:
            if (in_points := _in_points(each.cells)).any():
                points["quote_type"] = np.where(in_points, self.labels.code("upfront"), points["quote_type"])
        if (against := self._against(series)).any():
            points["against"] = against
        points["date"] = self._dates(series, sound)
        points["tenor_years"] = self._tenor_years(series, points["date"], sound)
        layout, first = self.layout, series.fields[0]
        if field := layout.key("entity", first):
            self._refuse(sound, points["entity"] == 0, field, "an entity's name")
        if field := layout.key("currency", first):
            self._refuse(sound, points["currency"] <= 0, field, "a currency")
            self._check_against_title(series, field, quoted)
        if field := layout.key("quote_type", first):
            self._refuse(sound, points["quote_type"] < 0, field, "par, conventional, upfront or price")
        for role in ("origin", "region", "sector"):
            if field := layout.key(role, first):
                points[role] = self._column(field, role, str)
        for field in layout.having("entity"):
            if field.word == "country" and layout.key("entity", first) is not field:
                points["country"] = self._column(field, "country", str)
                layout.meanings.setdefault(field.index, "country")
        return points, sound

    def _against(self, series: Series) -> Ints:
        """The pair of each quanto whose title, label, heading or column of currencies names one."""
        layout, liquid = self.layout, self.layout.options.liquid or "USD"
        facts, heading, field = series.facts, layout.context.facts, layout.key("currency", series.fields[0])
        if field and not facts.currency:
            return self._column(field, "against", lambda text: named_pair(describe(text), liquid))
        if facts.currency == words.QUANTO and not named_pair(facts, liquid):
            if field:
                return self._column(field, "beside", lambda text: named_pair(describe(f"{text} quanto"), liquid))
            facts = facts._replace(against=heading.currency)
        elif not facts.currency and heading.against:
            facts = heading
            text = f"the quotes under '{facts.against} quanto' were read as its gap to {liquid}."
            layout.warn(f"{text} If they are spreads, head them '{facts.against}'.", "quanto-heading")
        return np.full(self.count, self.labels.code(named_pair(facts, liquid)), dtype=np.int32)

    def _check_against_title(self, series: Series, field: Field, quoted: Bools) -> None:
        """The title's currency wins, but "Price ($)" over rows in euros may be no more than a habit."""
        titled = series.facts.currency
        if titled in ("", words.QUANTO) or any(each.facts.currency != titled for each in self.series):
            return
        if others := set(field.cells.strings(words.currency)[quoted]) - {"", titled}:
            self.layout.warn(
                f"column {series.fields[0].label} was read as all in {titled}, by its title, but column {field.label} "
                f"also has {', '.join(sorted(others))}. If it gives the currency, take {titled} out of the title.",
                "currency-in-title",
            )

    def tickers(self) -> dict[str, str]:
        tickers: dict[str, str] = {}
        for field in self.layout.having("entity"):
            names = self.layout.key("entity", field)
            if (
                names
                and field.index != names.index
                and field.word != names.word
                and field.word in ("ticker", "bbgticker", "redcode", "shortname")
            ):
                rows = np.unique(field.cells.codes, return_index=True)[1]
                tickers |= {field.cells.text(row): names.cells.text(row) for row in rows}
        return tickers

    def _refuse(self, sound: Bools, bad: Bools, field: Field, what: str) -> None:
        self.layout.refuse(self._newly(sound, bad, field, what), field, what)

    def _newly(self, sound: Bools, bad: Bools, field: Field, what: str) -> Bools:
        """Take bad rows out of `sound`, and return those that no other series has reported."""
        reported = self._reported.setdefault((field.index, what), np.zeros(self.count, dtype=bool))
        new = sound & bad & ~reported
        reported |= new
        sound &= ~bad
        return new

    def _column(self, field: Field, what: str, meaning: Callable[[str], str | None]) -> Ints:
        def code(text: str) -> int:
            return _UNKNOWN if (label := meaning(text) if text else "") is None else self.labels.code(label)

        if (what, field.index) not in self._columns:
            self._columns[what, field.index] = field.cells.ints(code).astype(np.int32)
        return self._columns[what, field.index]

    @cached_property
    def _has_many_names(self) -> bool:
        return len({each.facts.entity or each.facts.name for each in self.series}) > 1

    @cached_property
    def _titles_are_roll_dates(self) -> bool:
        return all(is_roll_date(each.facts.date) for each in self.series)

    def _entities(self, series: Series) -> Ints:
        context = self.layout.context.facts
        if (field := self.layout.key("entity", series.fields[0])) and not series.facts.entity:
            return self._column(field, "entity", str)
        name = series.facts.entity or (series.facts.name if self._has_many_names else context.entity)
        if not name:
            name, self.name_is_a_guess = series.facts.name or context.name, True
        return np.full(self.count, self.labels.code(name), dtype=np.int32)

    def _words(self, role: str, series: Series, meaning: Callable[[str], str | None]) -> Ints:
        layout = self.layout
        if title := getattr(series.facts, role):
            return np.full(self.count, self.labels.code(title), dtype=np.int32)
        if field := layout.key(role, series.fields[0]):
            return self._column(field, role, meaning)
        return np.full(self.count, self.labels.code(self._for_table(role)), dtype=np.int32)

    def _for_table(self, role: str) -> str:
        layout = self.layout
        written, given = getattr(layout.context.facts, role), getattr(layout.options, role)
        if given and (not written or role in layout.corrections):
            layout.log.supplied |= {role} - set(layout.corrections)
            return str(given)
        if written and role in ("currency", "tenor"):
            value = tenor_label(float(written)) if role == "tenor" else written
            layout.note(f"the {role}, {value}, is from its heading or its name.", f"{role}-from-heading")
        return str(written)

    def _matures(self, series: Series) -> bool:
        """Whether the date in a column's title is its maturity."""
        if not series.facts.date or series.facts.tenor or self.layout.has("tenor", "maturity"):
            return False
        return self.layout.has("date") or self._titles_are_roll_dates

    def _dates(self, series: Series, sound: Bools) -> Dates:
        if field := self.layout.key("date", series.fields[0]):
            dates = self.calendar.column(field)
            self._refuse(sound, np.isnat(dates), field, "a date")
            return dates
        if series.facts.date and not self._matures(series):
            if np.isnat(date := self.calendar.one(series.facts.date)):
                skip = tuple(self.layout.retitled(field, "skip") for field in series.fields)
                raise self.layout.ask(f": the title {shown(series.facts.date)} is not a full date.", "columns", skip)
        elif np.isnat(date := self.calendar.of_table()):
            raise self.layout.ask(" does not say what day its quotes are from.", "date")
        return np.full(self.count, date)

    def _tenor_years(self, series: Series, dates: Dates, sound: Bools) -> Floats:
        layout, first = self.layout, series.fields[0]
        field = None if series.facts.tenor else layout.key("tenor", first) or layout.key("maturity", first)
        if field and field.role == "tenor":
            if field.index not in self._tenors:
                self._tenors[field.index] = _in_years(layout, field)
            years = self._tenors[field.index]
        elif field:
            years = self._from_maturities(self.calendar.column(field), dates)
        elif self._matures(series):
            years = self._from_maturities(np.full(self.count, self.calendar.one(series.facts.date, True)), dates)
        else:
            years = np.full(self.count, float(series.facts.tenor or self._for_table("tenor")))
        months = np.rint(years * 12)
        outside = (months < SHORTEST * 12) | (months > LONGEST * 12)
        if field:
            bad = ~outside & ~(np.abs(years * 12 - months) <= 0.1)
            self._refuse(sound, bad, field, "a date" if field.role == "maturity" else "a tenor, such as 5Y or 6M")
            new = self._newly(sound, outside, field, "range")

            def reason(i: int) -> str:
                return f"{shown(field.cells.text(i))} is outside 3M to 30Y."

            layout.skip(new & (years == 0), field, reason, faulty=False)  # Markit's "Spot"
            layout.skip(new & (years != 0), field, reason, faulty=False, is_unaccounted=True)
        elif (outside | np.isnan(years)).any():
            sound &= ~outside & ~np.isnan(years)
            if not sound.any():
                layout.unaccounted |= {each.index: "its tenor is outside 3M to 30Y." for each in series.fields}
        return months / 12

    def _from_maturities(self, maturities: Dates, dates: Dates) -> Floats:
        if (maturities == maturities.astype("datetime64[M]")).all():  # a spreadsheet holds Jun-16 as 1 June
            maturities = maturities + np.timedelta64(19, "D")
        years, misses = tenors_to(maturities, dates)
        if (misses > 4).any():
            odd = maturities[np.argmax(misses > 4)]
            self.layout.warn(
                f"maturities such as {odd} are not on the 20th, and were moved to the nearest that is.",
                "maturity-moved",
            )
        return years


def _in_years(layout: Layout, field: Field) -> Floats:
    years = read_tenors(field)
    is_bare = field.cells.usual_kind == Kind.NUMBER and np.array_equal(years, field.cells.plain[field.cells.codes])
    is_long = years.max() > 50 or (years.min() < years.max() and np.isin(years, (12, 24, 36)).any())
    if (
        is_bare
        and is_long
        and not (years % 3).any()
        and not re.search(r"y(?:ea)?r|\(y\)", " ".join(field.titles).lower())
    ):
        choices = tuple(layout.retitled(field, f"tenor ({unit})") for unit in ("months", "years"))
        layout.assume(
            f"the tenors in column {field.label} were read as months.", "tenors-in-months", "columns", choices
        )
        return years / 12
    return years


def _in_points(cells: Column) -> Bools:
    """The cells such as "13.2 pts", which are upfronts whatever their column is."""
    marked = np.zeros(len(cells.texts), dtype=bool)
    at = np.flatnonzero(np.isnan(cells.plain) & (cells.text_kinds > Kind.MISSING))
    marked[at] = [text.lower().endswith(("pt", "pts")) for text in cells.texts[at]]
    return marked[cells.codes] if marked.any() else marked


def _currency(text: str) -> str | None:
    if describe(text).currency == words.QUANTO and not describe(text).name:
        return words.QUANTO
    return words.currency(text) or ("EUR" if text == "E" else None)


def _quote_type(text: str) -> str | None:
    word = words.squeeze(text)
    if word in ("price", "cleanprice"):
        return "price"
    return words.QUOTE_TYPES.get(word) or describe(text).quote_type or ("" if word == "spread" else None)
