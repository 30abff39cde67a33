"""The Monitor's work, on any set of names, a block of them at a time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from analytics.calibration.fitting import Method
from analytics.calibration.rows import BLOCK
from analytics.calibration.targets import Use
from analytics.errors import InputError, Question
from analytics.inputs.assumptions import BORROW, Assumptions, Owner
from analytics.inputs.borrowing import loan_for
from analytics.inputs.market_data import MarketData
from analytics.inputs.setups import Setup, restacked, typed_for
from analytics.market.clauses import unknown_clauses
from analytics.market.dates import DateLike, parse_date
from analytics.market.quotes import is_simulated
from analytics.market.tenors import parse_tenor, parse_tenors
from analytics.models import MODELS
from analytics.monitor.curves import Line, every_pair, lines_of
from analytics.monitor.fits import Plan, Stack, fit_lines
from analytics.monitor.indicative import curve_of
from analytics.monitor.piece import Past, Piece
from analytics.monitor.result import Monitor
from analytics.notes import Note, counted, listing
from analytics.origins import Input

# The first two do not hold where all of a name's curves have a row. The last is said once for all stacks.
_NOT_AS_THEY_ARE = ("other-seniority", "other-currency", "clauses-unknown")


def monitor_names(
    data: MarketData,
    date: DateLike | None = None,
    *,
    assumptions: Assumptions | None = None,
    tenor: str | float = 5.0,
    clause: str | None = None,
    method: Method = "exact",
    tenors: str | float | Sequence[str | float] | None = None,
    use: Use = "both",
    progress: Callable[[int, int], object] | None = None,
) -> Monitor:
    """Where every name in `data` stands, in each of its pairs, on its latest day with a basis up to `date`.

    One day of quotes is enough. `assumptions` and `clause` are those of `MarketData.setup`. `tenor` is that of the
    spreads on show, in years or as "5Y". `method`, `tenors` and `use` are those of `calibrate`, whose γ and ρ these
    are. `progress(done, total)` is called as names finish; to cancel, raise from it.

    >>> found = monitor_names(italy)
    >>> found.to_frame()[["basis_bp", "gamma"]].round(3).values.tolist()
    [[40.0, -0.324]]
    """
    plan = Plan(method, None if tenors is None else parse_tenors(tenors), use, parse_tenor(tenor))
    typed = assumptions or Assumptions()
    earlier, notes = up_to(data, date)
    piece = Run.of(earlier, earlier.names, typed, clause, plan).piece(progress)
    return Monitor.of_pieces([piece], plan.tenor, MODELS[typed.model].has_jump(), [*notes, *data.unowned(typed)])


@dataclass(frozen=True, eq=False)
class _Block:
    """Some lines of a stack. `first` is the place of the first among all lines."""

    stack: Stack
    lines: list[Line]
    first: int
    plan: Plan

    @cached_property
    def fitted(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A row for each line, and one for each of their quotes."""
        figures, misses = fit_lines(self.stack, self.lines, self.plan)
        is_unlike = np.array([line.is_unlike for line in self.lines]) & ~np.isnan(figures["gamma"])
        figures["state"] = np.where(is_unlike, "clauses differ", figures["state"])
        figures["status"] = np.where(
            is_unlike, "the currencies' clauses differ; " + figures["status"], figures["status"]
        )
        places = pd.RangeIndex(self.first, self.first + len(self.lines))
        frame = pd.DataFrame(_quoted(self.stack.setup, self.lines) | figures, places)
        return frame, misses.set_axis(misses.index + self.first)


def _blocks_of(stack: Stack, assumptions: Assumptions, plan: Plan, first: int) -> list[_Block]:
    lines = list(lines_of(stack.setup, assumptions, plan.tenor))
    size = BLOCK // (1 + max(len(line.earlier) for line in lines))
    return [_Block(stack, lines[at : at + size], first + at, plan) for at in range(0, len(lines), size)]


@dataclass(frozen=True, eq=False)
class Run:
    """Some names, with their curves chosen. `piece` fits them."""

    _data: MarketData
    _assumptions: Assumptions
    _clause: str | None
    _plan: Plan
    _stacks: dict[Stack, list[_Block]]
    _refused: list[dict[str, object]]
    _simulated: list[str]

    @classmethod
    def of(
        cls, data: MarketData, names: Sequence[str], assumptions: Assumptions, clause: str | None, plan: Plan
    ) -> "Run":
        setups, refusals = every_pair(data, names, assumptions, clause)
        stacks, first = {}, 0
        for stack in map(Stack, setups):
            stacks[stack] = _blocks_of(stack, assumptions, plan, first)
            first += sum(len(block.lines) for block in stacks[stack])
        refused: list[dict[str, object]] = [
            {
                "date": data.days(each.name)[-1],
                "entity": each.name,
                "seniority": each.seniority,
                "state": "failed",
                "status": each.error.problem if isinstance(each.error, Question) else str(each.error),
            }
            for each in refusals
        ]
        simulated = _simulated(data.quotes[data.quotes["entity"].isin(names)])
        return cls(data, assumptions, clause, plan, stacks, refused, simulated)

    def retyped(self, assumptions: Assumptions, plan: Plan) -> "Run":
        """Under another plan, and other values of the same typed terms and model parameters.

        The curves are not chosen again, and a stack that nothing moves keeps its fits.
        """
        stacks = {}
        for old, blocks in self._stacks.items():
            before, after = (_typed_values(old.setup, each) for each in (self._assumptions, assumptions))
            stack, moved = old, {name: value for name, value in after.items() if value != before[name]}
            if has_other_terms := not moved.keys() <= old.setup.held:
                stack = Stack(restacked(old.setup, self._data.rates, assumptions))
            elif moved:
                stack = Stack(_with_parameters(old.setup, moved))
            if plan != self._plan or (has_other_terms and stack.setup.market.as_quoted):
                # The lines have the par spreads at the tenor, and those that were converted move with the terms.
                stacks[stack] = _blocks_of(stack, assumptions, plan, blocks[0].first)
            else:
                stacks[stack] = [replace(block, stack=stack) for block in blocks] if moved else blocks
        return replace(self, _assumptions=assumptions, _plan=plan, _stacks=stacks)

    def piece(self, progress: Callable[[int, int], object] | None = None) -> Piece:
        setups = [stack.setup for stack in self._stacks]
        blocks = [block for own in self._stacks.values() for block in own]
        notes = [note for setup in setups for note in setup.notes if note.code not in _NOT_AS_THEY_ARE]
        notes += _unknown_clauses(setups)
        frames, misses, pasts = [], [], [line.past for block in blocks for line in block.lines]
        for block in blocks:
            frame, missed = block.fitted
            if frame["state"].iloc[0] == "no basis":
                frame = frame.assign(**self._borrowed(block.stack.setup, block.lines[0], notes))
            frames.append(frame)
            misses.append(missed)
            if progress:
                progress(block.first + len(block.lines), len(pasts))
        rows = pd.concat([*frames, pd.DataFrame(self._refused)] if self._refused else frames, ignore_index=True)
        rows["simulated"] = rows["entity"].isin(self._simulated)
        pasts += [Past(np.empty(0, "datetime64[D]"), np.empty(0), np.empty(0))] * len(self._refused)
        return Piece(rows, pd.concat(misses) if misses else pd.DataFrame(), pasts, notes, partial(_given, setups))

    def _borrowed(self, stack: Setup, line: Line, notes: list[Note]) -> dict[str, float | str]:
        """The cells that borrowing sets. A name that borrows has values of its own, so its stack holds no other."""
        chosen, assumptions = line.selection, self._assumptions
        if BORROW not in assumptions.of_name(chosen.name, chosen.seniority):
            return {}
        setup = self._data.setup(
            chosen.name,
            stack.market.dates[line.row],
            assumptions=assumptions.without(BORROW),
            seniority=chosen.seniority,
            clause=self._clause,
            contract=None if chosen.takes_quanto else chosen.contract,
        )
        try:
            loan = loan_for(self._data, setup, assumptions, self._clause)
        except InputError as error:
            notes.append(Note(str(error), "borrow-failed", "warning", chosen.name))
            return {"state": "failed", "status": str(error)}
        notes += loan.notes if loan else ()
        if not (loan and loan.values):
            return {}
        curve = curve_of(setup, loan, self._plan.tenor)
        spreads = curve.to_frame().iloc[0]
        return {
            "contract_bp": spreads["contract_bp"],
            "contract_low_bp": spreads["low_bp"],
            "contract_high_bp": spreads["high_bp"],
            "spreads_from": "borrowed",
            "gamma": curve.gamma,
            "gamma_borrowed_low": curve.gamma_low,
            "gamma_borrowed_high": curve.gamma_high,
            "rho": curve.rho,
            "state": "borrowed",
            "status": f"borrowed from {spreads['borrowed_from']}",
        }


def up_to(data: MarketData, date: DateLike | None) -> tuple[MarketData, list[Note]]:
    if not data.names:
        raise InputError("There are no CDS quotes.")
    if date is None or parse_date(date) >= data.days()[-1]:
        return data, []
    day = parse_date(date)
    earlier = MarketData(data.quotes[data.quotes["date"] <= day], rates=data.rates)
    if not earlier.names:
        raise InputError(f"There are no quotes on or before {day}. The first are on {data.days()[0]}.")
    later = [name for name in data.names if earlier.find(name) is None]
    text = f"{counted(len(later), 'name')} with no quotes up to {day} left out: {listing(later)}."
    return earlier, [Note(text, "names-left-out")] if later else []


def _unknown_clauses(stacks: list[Setup]) -> list[Note]:
    doubted: dict[tuple[str, str], list[pd.DataFrame]] = {}
    for setup in stacks:
        if any(note.code == "clauses-unknown" for note in setup.notes):
            doubted.setdefault((setup.market.liquid, setup.market.contract), []).append(setup.quotes)
    return [note for pair, quotes in doubted.items() for note in unknown_clauses(pd.concat(quotes), *pair)]


def _typed_values(setup: Setup, assumptions: Assumptions) -> dict[str, float | str]:
    """All that is typed for a stack: by parameter, and each flat rate by its currency."""
    like = setup.selections[0]
    typed = typed_for(assumptions, like.name, like.seniority, like.liquid, like.contract)
    rates = {code: assumptions.of_owner(Owner(currency=code)).get("rate") for code in (like.liquid, like.contract)}
    return {name: each.value for name, each in (typed | rates).items() if each}


def _with_parameters(setup: Setup, values: Mapping[str, float | str]) -> Setup:
    moved = {name: float(value) for name, value in values.items()}
    settled = tuple(replace(each, value=moved.get(each.name, each.value)) for each in setup.market.settled)
    return replace(setup, market=setup.market.varied(settled=settled), model=setup.model.replace(**moved))


def _given(setups: Sequence[Setup]) -> list[Input]:
    return [each for setup in setups for each in setup.inputs]


def _simulated(quotes: pd.DataFrame) -> list[str]:
    if "origin" not in quotes:
        return []
    origins = quotes[["entity", "origin"]].drop_duplicates().groupby("origin")
    return [name for _, own in origins if is_simulated(own) for name in own["entity"]]


def _quoted(setup: Setup, lines: list[Line]) -> dict[str, Any]:
    """The columns that need no fit."""
    market, rows = setup.market, np.array([line.row for line in lines])
    trends = [line.trend.figures() if line.trend else {} for line in lines]
    names = dict.fromkeys(name for trend in trends for name in trend)
    return {
        "date": market.dates[rows],
        "entity": market.entities[rows],
        "seniority": setup.selections[0].seniority,
        "liquid": market.liquid,
        "contract": market.contract,
        "clause": [line.clause for line in lines],
        **{name: [trend.get(name, np.nan) for trend in trends] for name in names},
    }
