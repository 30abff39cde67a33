"""Every name's pairs of curves, and which of each one's days the Monitor shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import BP, Dates, Floats, Ints
from analytics.errors import InputError, Question
from analytics.inputs.assumptions import BORROW, Assumptions
from analytics.inputs.market_data import MarketData
from analytics.inputs.selection import Selection
from analytics.inputs.setups import Setup
from analytics.market.dates import days
from analytics.market.market import Market
from analytics.monitor.piece import Past
from analytics.monitor.trend import Trend
from analytics.readers.kinds.likeness import difference


@dataclass(frozen=True, eq=False)
class Line:
    """One name in one pair. `row` is its day in the stack, and `earlier` the rows of the day and the month before.

    `trend` has its past under today's clauses. `basis` has every day's quoted one at the Monitor's tenor, in bp.
    """

    selection: Selection
    clause: str
    row: int
    earlier: dict[str, int]
    trend: Trend | None
    basis: tuple[Dates, Floats]

    @property
    def past(self) -> Past:
        return Past(*self.basis, self.trend.last_year if self.trend and len(self.trend.dates) > 1 else np.empty(0))

    @property
    def is_unlike(self) -> bool:
        """Whether the two currencies are surely quoted under different clauses."""
        ours, _, theirs = self.clause.partition(", ")
        return bool(theirs and difference(ours, theirs, is_recent=False))


@dataclass(frozen=True)
class Refusal:
    name: str
    seniority: str
    error: InputError


def every_pair(
    data: MarketData, chosen: Sequence[str], assumptions: Assumptions, clause: str | None
) -> tuple[list[Setup], list[Refusal]]:
    """Stacks that hold each `chosen` name at each of its seniorities, against each of its other currencies."""
    tiers: dict[str, list[str]] = {}
    for name in chosen:
        for tier in data.currencies(name):
            tiers.setdefault(tier, []).append(name)
    stacks, refusals = [], []
    for tier, names in tiers.items():
        found, refused = data.setups(names, assumptions=assumptions, seniority=tier, clause=clause)
        others: dict[str, list[str]] = {}
        for each in (selection for setup in found for selection in setup.selections):
            for code in sorted(set(each.currencies) - {each.liquid, each.contract}):
                others.setdefault(code, []).append(each.name)
        for name, error in refused.items():
            if isinstance(error, Question) and error.option == "contract":
                for code in error.choices:
                    others.setdefault(code, []).append(name)
            else:
                refusals.append(Refusal(name, tier, error))
        for code, own in others.items():
            more, refused = data.setups(own, assumptions=assumptions, seniority=tier, clause=clause, contract=code)
            found += more
            refusals += [Refusal(name, tier, error) for name, error in refused.items()]
        stacks += found
    return stacks, refusals


def quoted_bp(market: Market) -> tuple[Floats, Floats]:
    """The liquid and the contract mids. A quoted quanto spread stands in for a contract quote."""
    liquid = market.liquid_quotes.mid
    contract = np.where(market.contract_quotes.quoted, market.contract_quotes.mid, liquid - market.quanto_quotes.mid)
    # Rounding undoes the trip through decimals, so that a quote reads as it did in the file.
    return np.round(liquid / BP, 9), np.round(contract / BP, 9)


def at_tenor(market: Market, values: Floats, tenor: float) -> Floats:
    """One tenor's column of a stack's `values`; NaN if no row is quoted there."""
    found = np.flatnonzero(np.isclose(market.tenors, tenor))
    return values[:, found[0]] if found.size else np.full(len(values), np.nan)


def lines_of(setup: Setup, assumptions: Assumptions, tenor: float) -> Iterator[Line]:
    """Each name's latest day with a basis. For one that has none, or that borrows, its latest with a liquid quote."""
    market = setup.market
    liquid, contract = quoted_bp(market)
    both, basis = np.isfinite(liquid + contract), at_tenor(market, np.round(liquid - contract, 9), tenor)
    has_liquid = np.asarray(market.liquid_quotes.quoted.any(axis=-1))
    has_basis = has_liquid & (market.contract_quotes.quoted | market.quanto_quotes.quoted).any(axis=-1)
    distance, clauses = np.abs(market.tenors - tenor), _clauses(setup)
    by_name = pd.Series(market.entities).groupby(market.entities).indices
    like = setup.selections[0]
    wanted = has_liquid if BORROW in assumptions.of_name(like.name, like.seniority) else has_basis
    for selection in setup.selections:
        if (rows := by_name.get(selection.name)) is None:
            continue
        rows = np.asarray(rows)
        row = int(next(own for own in (rows[wanted[rows]], rows[has_liquid[rows]], rows) if own.size)[-1])
        trend, earlier = None, {}
        if len(rows) > 1 and both[row].any():
            at = int(np.where(both[row], distance, np.inf).argmin())
            is_alike = (clauses[rows] == clauses[row]) | (clauses[rows] == "") | (clauses[row] == "")
            past: Ints = rows[(rows <= row) & both[rows, at] & is_alike]
            trend = Trend(float(market.tenors[at]), market.dates[past], liquid[past, at], contract[past, at])
            earlier = {name: int(past[index]) for name, index in trend.earlier.items()}
        yield Line(selection, clauses[row], row, earlier, trend, (market.dates[rows], basis[rows]))


def _clauses(setup: Setup) -> np.ndarray:
    """Each row's clause, such as "CR14"; or "CR14, CR" where the contract currency's differs from the liquid one's."""
    market, quotes = setup.market, setup.quotes
    clauses = quotes["clause"].to_numpy(object)
    if len(set(clauses)) == 1:
        return np.full(len(market.dates), clauses[0], dtype=object)
    names = pd.Index(pd.unique(market.entities))

    def keys(dates: ArrayLike, entities: np.ndarray) -> Ints:
        return days(dates).astype(np.int64) * len(names) + names.get_indexer(pd.Index(entities))

    rows = pd.Index(keys(market.dates, market.entities)).get_indexer(
        pd.Index(keys(quotes["date"].to_numpy(), quotes["entity"].to_numpy(object)))
    )
    is_liquid = quotes["currency"].to_numpy(object) == market.liquid
    ours, theirs = np.full((2, len(market.dates)), "", dtype=object)
    for found, is_own in ((ours, is_liquid), (theirs, ~is_liquid)):
        known = np.flatnonzero(is_own & (clauses != ""))
        filled, first = np.unique(rows[known], return_index=True)
        found[filled] = clauses[known[first]]
    differ = (ours != "") & (theirs != "") & (ours != theirs)
    return np.where(differ, ours + ", " + theirs, np.where(ours == "", theirs, ours))
