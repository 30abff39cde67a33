"""A book on one day, with each trade given to the market, γ and ρ on which it is valued."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from analytics.arrays import Bools, Floats, Ints, floats
from analytics.errors import Question
from analytics.market.dates import year_fraction
from analytics.notes import Note
from analytics.risk.book import Book, Texts, Trades
from analytics.risk.marks import Marks
from analytics.risk.measures import measure, value


@dataclass(frozen=True, eq=False)
class Position:
    """The trades on some names that share a seniority and a pair of currencies.

    A name with several contract currencies has a row in several positions, and its liquid trades are in one of them.
    """

    marks: Marks
    trades: Trades
    seniority: str
    curves: Ints
    """For each row of the marks, the number that its name and seniority have in the book."""
    has_contract: Bools
    """Whether the contract currency is one of the row's own. Otherwise it is there only to make a pair."""
    clause: str = ""
    """The restructuring clause that its trades name, if they do."""

    @property
    def pair(self) -> tuple[str, str]:
        """The liquid and the contract currency."""
        return self.marks.market.liquid, self.marks.market.contract

    @cached_property
    def measured(self) -> tuple[dict[str, Floats], list[Note]]:
        if (ledger := self.marks.ledger) is None:
            return measure(self.marks, self.trades)

        def compute() -> tuple[object, object]:
            figures, warnings = measure(self.marks, self.trades)
            return {name: values.tolist() for name, values in figures.items()}, [note.parts() for note in warnings]

        figures, warnings = ledger.under("measured", self.trades.line).entry(compute)
        return {name: floats(values) for name, values in figures.items()}, [Note(*parts) for parts in warnings]

    @cached_property
    def valued(self) -> Floats:
        if (ledger := self.marks.ledger) is None:
            return value(self.marks, self.trades)
        return floats(ledger.under("valued", self.trades.line).entry(lambda: value(self.marks, self.trades).tolist()))

    def given(self, row: int, pair: tuple[float, float]) -> Self:
        """With this (γ, ρ) for one row. Only that row's trades are valued again."""
        other, own = replace(self, marks=self.marks.regiven(row, pair)), self.trades.row == row
        figures, warnings = self.measured
        figures = {name: values.copy() for name, values in figures.items()}
        for name, values in measure(other.marks, self.trades[own])[0].items():
            figures[name][own] = values
        vars(other)["measured"] = figures, warnings
        return other


@dataclass(frozen=True, eq=False)
class MarkedBook:
    """`curves` numbers each line's name and seniority, or is −1. `reasons` says why a line is in no position."""

    book: Book
    day: np.datetime64
    curves: Ints
    positions: tuple[Position, ...]
    reasons: Texts
    notes: tuple[Note, ...]
    is_simulated: bool
    questions: Mapping[str, Question] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        book: Book,
        day: np.datetime64,
        curves: Ints,
        positions: Sequence[Position],
        refused: Mapping[int, str],
        notes: Iterable[Note],
        simulated: bool,
    ) -> Self:
        """`refused` has the reasons, by line, that the book itself does not."""
        reasons = book.reasons.copy()
        reasons[list(refused)] = list(refused.values())
        notes = (*notes, *(note for position in positions for note in position.marks.market.notes))
        return cls(book, day, curves, tuple(positions), reasons, tuple(dict.fromkeys(notes)), simulated)

    @cached_property
    def liquids(self) -> Texts:
        """Each line's liquid currency, or '' where its name has none."""
        found = np.full(self._curve_count, "", dtype=object)
        for position in self.positions:
            found[position.curves] = position.pair[0]
        return found[self.curves]

    @property
    def usual_base(self) -> str:
        """The names' liquid currency, or USD where they differ."""
        liquids = {position.pair[0] for position in self.positions}
        return liquids.pop() if len(liquids) == 1 else "USD"

    def gammas(self, currency: str) -> Floats:
        """For each line, the jump of `currency` at its name's default: 0 for the liquid one, NaN where it has none."""
        found = np.full(self._curve_count, np.nan)
        for position in self.positions:
            if position.pair[0] == currency:
                found[position.curves] = 0.0
            elif position.pair[1] == currency:
                settled = position.marks.known & position.has_contract
                found[position.curves[settled]] = position.marks.x[settled, 0]
        return found[self.curves]

    @property
    def _curve_count(self) -> int:
        """With a spare one at the end, for the lines numbered −1."""
        return max([int(self.curves.max()), *(int(each.curves.max()) for each in self.positions)]) + 2


def settle(marks: Marks, trades: Trades) -> tuple[Trades, dict[int, str]]:
    """The trades that the marks can value, and by line why they cannot value the others."""
    market = marks.market
    # Names are solved together, out to the last maturity of any, and to the payment that may follow it by some days.
    horizon = float(year_fraction(market.dates.min(), trades.maturity).max(initial=0.0)) + 0.02
    problems = np.where(marks.known, marks.model.unreachable(horizon, market.curve), marks.problems)
    out = (market.problems != "")[trades.row] | trades.in_contract & (problems != "")[trades.row]
    return trades[~out], dict(zip(trades.line[out].tolist(), problems[trades.row[out]], strict=True))


def last_day_note(day: np.datetime64) -> Note:
    return Note(f"The book is valued on {day}, the last day of the quotes.", "last-day")
