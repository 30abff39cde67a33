"""The Monitor's work, on any set of names, a block of them at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from analytics.calibration.fitting import Method
from analytics.calibration.rows import BLOCK
from analytics.calibration.targets import Use
from analytics.errors import InputError, Question
from analytics.inputs.assumptions import BORROW, Assumptions
from analytics.inputs.borrowing import loan_for
from analytics.inputs.market_data import MarketData
from analytics.inputs.setups import Setup, typed_for
from analytics.market.clauses import unknown_clauses
from analytics.market.dates import DateLike, parse_date
from analytics.market.quotes import is_simulated
from analytics.market.tenors import parse_tenor, parse_tenors
from analytics.models import MODELS
from analytics.monitor.curves import Line, at_tenor, every_pair, lines_of, quoted_bp
from analytics.monitor.fits import Plan, fit_lines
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

    setup: Setup
    lines: list[Line]
    first: int
    plan: Plan

    @cached_property
    def fitted(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        frame, misses = fit_lines(self.setup, self.lines, self.plan)
        if (is_unlike := np.array([line.is_unlike for line in self.lines]) & frame["gamma"].notna()).any():
            status = frame["status"].mask(is_unlike, "the currencies' clauses differ; " + frame["status"].astype("str"))
            frame = frame.assign(state=frame["state"].mask(is_unlike, "clauses differ"), status=status)
        return frame.set_axis(frame.index + self.first), misses.set_axis(misses.index + self.first)


@dataclass(frozen=True, eq=False)
class Run:
    """Some names, with their quotes' own figures. `piece` adds the fits."""

    _data: MarketData
    _assumptions: Assumptions
    _clause: str | None
    _plan: Plan
    _blocks: list[_Block]
    _quoted: pd.DataFrame
    _notes: list[Note]

    @classmethod
    def of(
        cls, data: MarketData, names: Sequence[str], assumptions: Assumptions, clause: str | None, plan: Plan
    ) -> "Run":
        stacks, refusals = every_pair(data, names, assumptions, clause)
        blocks, quoted, first = [], [], 0
        for setup in stacks:
            lines = list(lines_of(setup, assumptions, plan.tenor))
            size = BLOCK // (1 + max(len(line.earlier) for line in lines))
            blocks += [_Block(setup, lines[at : at + size], first + at, plan) for at in range(0, len(lines), size)]
            first += len(lines)
            quoted.append(_quoted(setup, lines, plan.tenor))
        refused = [
            {
                "date": data.days(each.name)[-1],
                "entity": each.name,
                "seniority": each.seniority,
                "state": "failed",
                "status": each.error.problem if isinstance(each.error, Question) else str(each.error),
            }
            for each in refusals
        ]
        rows = pd.concat([*quoted, pd.DataFrame(refused)], ignore_index=True)
        rows["simulated"] = rows["entity"].isin(_simulated(data.quotes[data.quotes["entity"].isin(names)]))
        notes = [note for setup in stacks for note in setup.notes if note.code not in _NOT_AS_THEY_ARE]
        return cls(data, assumptions, clause, plan, blocks, rows, [*notes, *_unknown_clauses(stacks)])

    def retyped(self, assumptions: Assumptions) -> "Run":
        """Under other values of the same typed model parameters. A stack that none of them moves keeps its fits."""
        stacks = {setup: _retyped(setup, assumptions) for setup in dict.fromkeys(each.setup for each in self._blocks)}
        blocks = [
            each if stacks[each.setup] is each.setup else replace(each, setup=stacks[each.setup])
            for each in self._blocks
        ]
        return replace(self, _assumptions=assumptions, _blocks=blocks)

    def piece(self, progress: Callable[[int, int], object] | None = None) -> Piece:
        fitted, misses, notes = [], [], list(self._notes)
        pasts = [line.past for block in self._blocks for line in block.lines]
        for block in self._blocks:
            frame, missed = block.fitted
            if frame["state"].iloc[0] == "no basis":
                frame = frame.assign(**self._borrowed(block.setup, block.lines[0], notes))
            fitted.append(frame)
            misses.append(missed)
            if progress:
                progress(block.first + len(block.lines), len(pasts))
        rows, refused = self._quoted, len(self._quoted) - len(pasts)
        if fitted:
            fits = pd.concat(fitted)
            own = rows[: len(pasts)].drop(columns=fits.columns, errors="ignore")
            rows = pd.concat([pd.concat([own, fits], axis=1), *([rows[len(pasts) :]] if refused else [])])
        pasts += [Past(np.empty(0, "datetime64[D]"), np.empty(0), np.empty(0))] * refused
        given = partial(_given, list(dict.fromkeys(block.setup for block in self._blocks)))
        return Piece(rows, pd.concat(misses) if misses else pd.DataFrame(), pasts, notes, given)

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


def _retyped(setup: Setup, assumptions: Assumptions) -> Setup:
    like, values = setup.selections[0], setup.model.values()
    typed = typed_for(assumptions, like.name, like.seniority, like.liquid, like.contract)
    moved = {name: float(typed[name].value) for name in setup.held if typed[name].value != values[name]}
    if not moved:
        return setup
    settled = tuple(replace(each, value=moved.get(each.name, each.value)) for each in setup.market.settled)
    return replace(setup, market=setup.market.varied(settled=settled), model=setup.model.replace(**moved))


def _given(stacks: Sequence[Setup]) -> list[Input]:
    return [each for setup in stacks for each in setup.inputs]


def _simulated(quotes: pd.DataFrame) -> list[str]:
    if "origin" not in quotes:
        return []
    origins = quotes[["entity", "origin"]].drop_duplicates().groupby("origin")
    return [name for _, own in origins if is_simulated(own) for name in own["entity"]]


def _quoted(setup: Setup, lines: list[Line], tenor: float) -> pd.DataFrame:
    market, rows = setup.market, np.array([line.row for line in lines])
    liquid, contract = (at_tenor(market, mids, tenor)[rows] for mids in quoted_bp(market))
    frame = pd.DataFrame(
        {
            "date": market.dates[rows],
            "entity": market.entities[rows],
            "seniority": setup.selections[0].seniority,
            "liquid": market.liquid,
            "contract": market.contract,
            "clause": [line.clause for line in lines],
            "liquid_bp": liquid,
            "contract_bp": contract,
            "spreads_from": "quoted",
        }
    )
    return frame.join(pd.DataFrame([line.trend.figures() if line.trend else {} for line in lines]))
