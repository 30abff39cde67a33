"""A book's names in batches, each marked on its own, so that a change to one name costs one batch.

The batches follow from the data alone. Marking one again therefore gives just what a fresh valuation does.
"""

from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import Dates, Ints
from analytics.calibration.targets import Use
from analytics.errors import InputError, Question
from analytics.inputs.assumptions import BORROW, Assumptions, Owner
from analytics.inputs.borrowing import with_loan
from analytics.inputs.market_data import MarketData
from analytics.inputs.selection import Selection, choose_liquid, select
from analytics.inputs.setups import Setup, stacks, typed_for
from analytics.market.currencies import usual_contract
from analytics.market.dates import DateLike, days, parse_date
from analytics.market.quotes import QUANTO, is_simulated
from analytics.notes import Note, listing
from analytics.readers import entity_key
from analytics.risk.book import Book
from analytics.risk.ledger import Ledger
from analytics.risk.marks import Fitting, Marks
from analytics.risk.positions import Position, last_day_note, settle

CURVES_A_BATCH = 128
# These say what else is loaded for a name, and a book takes all that its trades need.
_NOT_FOR_A_BOOK = ("other-seniority", "other-currency")


@dataclass(frozen=True)
class Holding:
    """The trades on one name at one seniority, and `clause`. `lines` are their places in the book, by currency."""

    number: int
    name: str
    seniority: str
    clause: str
    quoted: Mapping[str, frozenset[str]]
    """The currencies in which the name is quoted, at each of its seniorities."""
    lines: Mapping[str, list[int]]


@dataclass(frozen=True, eq=False)
class Batch:
    """Some holdings, and their names' quotes of the day."""

    holdings: tuple[Holding, ...]
    quotes: pd.DataFrame
    book: Book

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(entity_key(holding.name) for holding in self.holdings)

    def is_same(self, other: "Batch") -> bool:
        if other is self:
            return True
        lines = [line for holding in self.holdings for own in holding.lines.values() for line in own]
        return (
            self.holdings == other.holdings
            and all(
                np.array_equal(getattr(self.book, name)[lines], getattr(other.book, name)[lines])
                for name in ("sizes", "coupons_bp", "maturities")
            )
            and self.quotes.equals(other.quotes)
        )


class Plan:
    """All of a valuation that does not depend on the assumptions."""

    def __init__(self, data: MarketData, date: DateLike | None) -> None:
        self.book = book = Book(data.book)
        book.respell(data.find)
        stamps = book_days(data)
        self.day = stamps[-1] if date is None else parse_date(date)
        self.notes = [last_day_note(self.day)] if date is None and len(stamps) > 1 else []
        quotes = data.quotes[data.quotes["date"] == self.day]
        if quotes.empty:
            raise InputError(f"There are no quotes on {self.day}. They run from {stamps[0]} to {stamps[-1]}.")
        rows = {str(name): np.asarray(own) for name, own in quotes.groupby("entity").indices.items()}
        book.refuse_out_of_term(days(self.day))
        unquoted = np.array([name not in rows for name in book.entities])
        book.refuse(unquoted, f"Its entity has no quotes on {self.day}.")

        self.curves: Ints = np.full(len(book), -1)
        holdings = list(self._holdings(data))
        # Names with the same currencies are priced together, so they go into the same batches.
        holdings.sort(key=lambda own: (own.seniority, sorted({*own.quoted.get(own.seniority, ()), *own.lines})))
        self.batches = []
        for first in range(0, len(holdings), CURVES_A_BATCH):
            own = tuple(holdings[first : first + CURVES_A_BATCH])
            chosen = np.unique(np.concatenate([rows[holding.name] for holding in own]))
            self.batches.append(Batch(own, quotes.iloc[chosen].reset_index(drop=True), book))
        self.is_simulated = is_simulated(data.book) or any(is_simulated(batch.quotes) for batch in self.batches)

    def _holdings(self, data: MarketData) -> Iterator[Holding]:
        book = self.book
        lines: dict[tuple[str, str, str], dict[str, list[int]]] = {}
        for line in np.flatnonzero(book.reasons == "").tolist():
            own = lines.setdefault((book.entities[line], book.seniorities[line], book.clauses[line]), {})
            own.setdefault(book.currencies[line], []).append(line)
        for number, ((name, tier, clause), own) in enumerate(sorted(lines.items())):
            self.curves[[line for some in own.values() for line in some]] = number
            yield Holding(number, name, tier, clause, data.currencies(name), own)


def book_days(data: MarketData) -> Dates:
    """The days on which any of the book's names has quotes, or else any name has; oldest first."""
    if data.quotes.empty:
        raise InputError("There are no CDS quotes to value the book on.")
    names = {data.find(str(name)) for name in data.book["entity"].dropna().unique()} - {None}
    own = data.quotes["entity"].isin(list(names)) if 0 < len(names) < len(data.names) else slice(None)
    return days(np.sort(data.quotes["date"][own].unique()))


def book_day(dates: Dates, latest: DateLike | None) -> np.datetime64:
    """Of the book's `dates`, the last on or before `latest`; or else the last of all."""
    earlier = dates[dates <= parse_date(latest)] if latest else dates
    return np.datetime64(earlier[-1] if earlier.size else dates[-1], "D")


@dataclass(frozen=True)
class Settings:
    """All that a batch's marks depend on, but for its own quotes and trades, and the rates."""

    day: np.datetime64
    assumptions: Assumptions
    tenors: tuple[float, ...] | None
    use: Use
    clause: str | None = None
    ledger: Ledger | None = field(default=None, compare=False)


@dataclass(eq=False)
class Marked:
    """Some of a batch. `refused` says by line why a trade is in no position. `spots` are by pair and name."""

    positions: list[Position] = field(default_factory=list)
    refused: dict[int, str] = field(default_factory=dict)
    spots: dict[tuple[str, str], float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class MarkedBatch:
    """`groups` are by all that is typed or chosen for them, so that one with the same key need not be marked again."""

    batch: Batch
    groups: Mapping[Hashable, Marked]
    questions: Mapping[str, Question]

    def depends_on(self, owner: Owner) -> bool:
        """Whether a value that is typed for this owner may change these marks."""
        return not owner.name or entity_key(owner.name) in self.batch.keys


@dataclass(frozen=True, eq=False)
class _Pair:
    """A holding in one of its pairs of currencies, and the lines that are valued there."""

    holding: Holding
    selection: Selection
    lines: list[int]
    has_contract: bool
    is_only: bool


def mark(batch: Batch, data: MarketData, settings: Settings, kept: Mapping[Hashable, Marked]) -> MarkedBatch:
    """Each holding's market in each of its pairs, with γ and ρ settled. `kept` are groups that may still stand."""
    unmarked, questions = Marked(), {}
    alike: dict[Hashable, dict[str, _Pair]] = {}
    for holding in batch.holdings:
        try:
            for pair in _pairs(holding, settings.assumptions):
                terms = holding.clause, _terms(pair.selection, settings.assumptions)
                alike.setdefault(terms, {})[holding.name] = pair
        except InputError as error:
            unmarked.refused |= {line: str(error) for lines in holding.lines.values() for line in lines}
            if isinstance(error, Question):
                questions[holding.name] = error
    groups: dict[Hashable, Marked] = {None: unmarked}
    for shared, group in alike.items():
        key = shared, tuple((p.selection, tuple(p.lines), p.has_contract, p.is_only) for p in group.values())
        # What a name borrows follows other names' quotes and values, so it is never kept.
        borrows = any(BORROW in settings.assumptions.of_name(name, p.holding.seniority) for name, p in group.items())
        own = replace(settings, ledger=settings.ledger and _ledger(settings.ledger, settings, key, borrows))
        groups[key] = (None if borrows else kept.get(key)) or _mark_group(Marked(), batch, group, data, own)
    return MarkedBatch(batch, groups, questions)


def _ledger(ledger: Ledger, settings: Settings, group: Hashable, borrows: bool) -> Ledger:
    """For a `group` with this key."""
    typed = settings.assumptions
    terms = settings.day, typed.model, typed.convention, settings.tenors, settings.use, settings.clause
    return ledger.under(*terms, group, [each for each in typed.typed if borrows and each.parameter != "spot"])


def _terms(chosen: Selection, assumptions: Assumptions) -> Hashable:
    """What names must share to be marked together. An exchange rate changes no mark."""
    typed = typed_for(assumptions, chosen.name, chosen.seniority, chosen.liquid, chosen.contract)
    rates = tuple(assumptions.of_owner(Owner(currency=code)).get("rate") for code in (chosen.liquid, chosen.contract))
    own = tuple(each for name, each in sorted(typed.items()) if name != "spot")
    return chosen.seniority, chosen.liquid, chosen.contract, own, rates


def _pairs(holding: Holding, assumptions: Assumptions) -> list[_Pair]:
    name, tier = holding.name, holding.seniority
    if tier not in holding.quoted:
        raise InputError(
            f"{name} has no {tier[:40]} quotes, only {listing(sorted(holding.quoted))}. "
            "A trade is senior unless the book's column seniority says otherwise."
        )
    quoted, typed = holding.quoted[tier], assumptions.of_name(name, tier)
    liquid = str(choose_liquid(name, tuple(sorted(quoted - {QUANTO})), typed.get("liquid")).value)
    usual = str(typed["contract"].value) if "contract" in typed else liquid
    usual = usual_contract(liquid) if usual == liquid else usual
    contracts = {*quoted, *holding.lines, *_typed_currencies(name, assumptions)} - {liquid, QUANTO}
    # With no other currency in sight, a γ that names none is the dollar's, unless the name is liquid in dollars.
    is_own = bool(contracts) or QUANTO in quoted or "contract" in typed or liquid != "USD"
    ordered = sorted(contracts or {usual}, key=lambda code: (code != usual, code))
    return [
        _Pair(
            holding,
            select(name, holding.quoted, assumptions, tier, contract),
            [*holding.lines.get(contract, []), *(holding.lines.get(liquid, []) if contract == ordered[0] else [])],
            is_own,
            len(ordered) == 1,
        )
        for contract in ordered
    ]


def _typed_currencies(name: str, assumptions: Assumptions) -> Collection[str]:
    owners = [each.owner for each in assumptions.typed if each.owner.name and each.owner.currency]
    return {owner.currency for owner in owners if entity_key(owner.name) == entity_key(name)}


def _mark_group(
    marked: Marked,
    batch: Batch,
    group: Mapping[str, _Pair],
    data: MarketData,
    settings: Settings,
) -> Marked:
    """`group` has, by name, pairs of one seniority and the same currencies."""
    chosen = [pair.selection for pair in group.values()]
    clause = next(iter(group.values())).holding.clause or settings.clause
    try:
        setups = stacks(batch.quotes, data.rates, chosen, settings.assumptions, clause)
        reason = f"Its entity has no {chosen[0].seniority} {chosen[0].liquid} quotes on {settings.day}."
    except InputError as error:
        if len(group) > 1:
            for name, pair in group.items():
                _mark_group(marked, batch, {name: pair}, data, settings)
            return marked
        setups, reason = [], str(error)
    stacked = {name for setup in setups for name in setup.market.entities}
    marked.refused |= {line: reason for name, pair in group.items() if name not in stacked for line in pair.lines}
    for setup in setups:
        pairs = [group[name] for name in setup.market.entities]
        marked.positions.append(_position(marked, batch.book, _lent(data, setup, settings, clause), pairs, settings))
        marked.spots |= _file_spots(setup, pairs)
    return marked


def _lent(data: MarketData, setup: Setup, settings: Settings, clause: str | None) -> Setup:
    """A name that cannot borrow keeps its liquid trades, and is told why it has no γ for the others."""
    try:
        return with_loan(data, setup, settings.assumptions, clause)
    except InputError as error:
        note = Note(str(error), "borrow-failed", "warning", setup.selections[0].name)
        return replace(setup, market=setup.market.varied(notes=(*setup.notes, note)))


def _position(marked: Marked, book: Book, setup: Setup, pairs: list[_Pair], settings: Settings) -> Position:
    notes: list[Note] = [note for note in setup.notes if note.code not in _NOT_FOR_A_BOOK]
    if clause := pairs[0].holding.clause:
        notes = [note for note in notes if note.code != "other-clause"]
        quotes = setup.quotes[(setup.quotes["currency"] == setup.market.liquid) & (setup.quotes["clause"] != "")]
        if others := sorted(quotes["entity"][quotes["clause"] != clause].unique()):
            text = f"There are no {clause} quotes for {listing(others)}, so such trades are valued on another clause's."
            notes.append(Note(text, "trade-clause-unquoted", "warning"))
    # With one date for all rows they share one schedule.
    market = setup.market.varied(dates=days(settings.day), notes=tuple(notes))
    ledger = settings.ledger and settings.ledger.under(market.entities)
    marks = Marks(market, setup.model, Fitting(setup.held, {}, settings.tenors, settings.use), ledger)
    lines = np.array([line for pair in pairs for line in pair.lines], dtype=np.int64)
    rows = np.repeat(np.arange(len(pairs)), [len(pair.lines) for pair in pairs])
    trades, refused = settle(marks, book.trades(lines, rows, market.contract))
    marked.refused |= refused
    curves, has_contract = np.array([p.holding.number for p in pairs]), np.array([p.has_contract for p in pairs])
    return Position(marks, trades, pairs[0].holding.seniority, curves, has_contract, clause)


def _file_spots(setup: Setup, pairs: list[_Pair]) -> dict[tuple[str, str], float]:
    """A `spot` column names no currency. Where a name has several, it counts only beside that currency's quotes."""
    market, quotes = setup.market, setup.quotes
    if "spot" not in market.columns:
        return {}
    beside = set(quotes["entity"][(quotes["currency"] == market.contract) & quotes["spot"].notna()])
    return {
        (market.contract + market.liquid, pair.holding.name): float(spot)
        for pair, spot in zip(pairs, market.columns["spot"], strict=True)
        if spot > 0 and pair.has_contract and (pair.is_only or pair.holding.name in beside)
    }
