"""From all that is loaded and typed to the risk of the whole book."""

import weakref
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from analytics.calibration.targets import USES, Use
from analytics.errors import InputError
from analytics.inputs.assumptions import BORROW, NOTHING_TYPED, Assumptions, Owner
from analytics.inputs.exchange import Exchange, check_direction, doubtful_rates, loaded_rates, typed_rates
from analytics.inputs.market_data import MarketData
from analytics.market.currencies import market_pair, parse_currency
from analytics.market.dates import DateLike
from analytics.market.tenors import parse_tenors
from analytics.models import MODELS, make_model
from analytics.models.base import Model
from analytics.notes import Note, listing
from analytics.origins import Input
from analytics.pricing import Tenors
from analytics.risk.amounts import Converted
from analytics.risk.batches import Marked, MarkedBatch, Plan, Settings, mark
from analytics.risk.ledger import Ledger
from analytics.risk.positions import MarkedBook
from analytics.risk.result import BookRisk

_SAME_RATE = 1e-4


def value_book(
    data: MarketData,
    date: DateLike | None = None,
    *,
    assumptions: Assumptions = NOTHING_TYPED,
    base: str | None = None,
    tenors: Tenors | None = None,
    use: Use = "both",
    clause: str | None = None,
    reuse: BookRisk | None = None,
) -> BookRisk:
    """Value the book of `data`, over all its names, seniorities and currencies, and measure its risk.

    `date` is the last day on which any of its names has quotes, unless given. `assumptions` has the model and all
    that is typed. Amounts are in the currency `base`: unless given, the names' liquid one, or USD where they differ.
    Each name has a γ and ρ for each contract currency: typed, or else the file's, or else fitted to the `tenors`, in
    years or as "5Y", and to the quotes that `use` names: "contract", "quanto" or "both". Where a curve is
    quoted under several clauses, a trade takes the one in the book's column `clause`, or else this `clause`.

    With an earlier result as `reuse`, only the names whose inputs have changed are valued again, and those priced
    beside them. The figures are those of a fresh valuation.

    >>> value_book(italy, base="EUR").headline
    'The book is worth EUR 401k. If Italy defaults, it gains EUR 3.33m.'
    """
    earlier = reuse.marking if reuse is not None and isinstance(reuse.marking, Marking) else None
    return risk_of(Marking.of(data, date, assumptions, tenors, use, clause, earlier), data, base)


def risk_of(marking: "Marking", data: MarketData, base: str | None) -> BookRisk:
    assumptions = marking.settings.assumptions
    marked, exchange = marking.priced(data)
    currency = marked.usual_base if base is None else parse_currency(base)
    return BookRisk(_model_for_all(assumptions), Converted(marked, exchange, currency), marking=marking)


@dataclass(frozen=True, eq=False)
class Marking:
    """The marks of a book on one day, and what they were made from."""

    plan: Plan
    date: DateLike | None
    rates: pd.DataFrame
    settings: Settings
    batches: tuple[MarkedBatch, ...]
    source: "weakref.ref[MarketData] | None"
    """A result does not keep a long history alive, nor take it into a pickle."""

    @staticmethod
    def of(
        data: MarketData,
        date: DateLike | None,
        assumptions: Assumptions,
        tenors: Tenors | None,
        use: Use,
        clause: str | None,
        earlier: "Marking | None" = None,
        ledger: Ledger | None = None,
    ) -> "Marking":
        if not isinstance(data, MarketData):
            raise InputError("data must be a MarketData, such as MarketData.read('book.csv', 'quotes.csv').")
        if use not in USES:
            raise InputError(f"'{use}' is not a kind of quote to fit. Choose from {', '.join(USES)}.")
        if earlier and earlier.source and earlier.source() is data and str(earlier.date) == str(date):
            plan = earlier.plan
        else:
            plan = Plan(data, date)
        fitted = None if tenors is None else tuple(parse_tenors(tenors))
        settings = Settings(plan.day, replace(assumptions, mode="market"), fitted, use, clause or None, ledger)
        before, owners = earlier.standing(data.rates, settings) if earlier else ({}, set())
        owners |= {each.owner for each in assumptions.typed if each.parameter == BORROW}
        batches = []
        for batch in plan.batches:
            kept = before.get(batch.holdings[0].number)
            if kept is None or not kept.batch.is_same(batch):
                batches.append(mark(batch, data, settings, {}))
            elif any(map(kept.depends_on, owners)):
                batches.append(mark(batch, data, settings, kept.groups))
            else:
                batches.append(replace(kept, batch=batch))
        return Marking(plan, date, data.rates, settings, tuple(batches), weakref.ref(data))

    def batches_moved_by(self, rates: pd.DataFrame, settings: Settings) -> int:
        """How many would be marked again under these rates and `settings`."""
        before, owners = self.standing(rates, settings)
        return sum(any(map(each.depends_on, owners)) for each in before.values()) if before else len(self.batches)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "source": None}

    def standing(self, rates: pd.DataFrame, settings: Settings) -> tuple[dict[int, MarkedBatch], set[Owner]]:
        """The batches by their first holding, unless the new rates or settings end them all; and what differs."""
        old, new = self.settings.assumptions, settings.assumptions
        if replace(self.settings, assumptions=new) != settings or not (rates is self.rates or rates.equals(self.rates)):
            return {}, set()
        if (old.model, old.convention) != (new.model, new.convention):
            return {}, set()
        owners = {each.owner for each in set(old.typed) ^ set(new.typed) if each.parameter != "spot"}
        return {each.batch.holdings[0].number: each for each in self.batches}, owners

    def priced(self, data: MarketData) -> tuple[MarkedBook, Exchange]:
        """The book with its marks, and the day's exchange rates."""
        plan, assumptions = self.plan, self.settings.assumptions
        groups = [group for each in self.batches for group in each.groups.values()]
        positions = [position for each in groups for position in each.positions]
        refused = {line: reason for each in groups for line, reason in each.refused.items()}
        notes = [*plan.notes, *data.unowned(assumptions)]
        marked = MarkedBook.of(plan.book, plan.day, plan.curves, positions, refused, notes, plan.is_simulated)

        typed = {each.owner.pair: float(each.value) for each in assumptions.typed if each.parameter == "spot"}
        bare = {} if "" not in typed else _bare_spot(typed.pop(""), marked, assumptions)
        in_file, unlike = _column_spots(groups)
        loaded = [*in_file, *loaded_rates(data.fx, plan.day)]
        of_files = Exchange(loaded, plan.day)
        exchange = Exchange([*typed_rates(typed), *typed_rates(bare), *loaded], plan.day, of_files)
        codes = sorted({*plan.book.currencies[plan.book.reasons == ""], *(each.pair[0] for each in positions)})
        used = exchange.used_for(first + second for first, second in combinations(codes, 2))
        unlike += doubtful_rates(used, of_files, data.fx, plan.day)
        questions = {name: question for each in self.batches for name, question in each.questions.items()}
        return replace(marked, notes=(*marked.notes, *unlike, *_overruled(exchange)), questions=questions), exchange


def _model_for_all(assumptions: Assumptions) -> Model:
    known = MODELS[assumptions.model].parameters()
    typed = {name: float(each.value) for name, each in assumptions.of_name("").items() if name in known}
    return make_model(assumptions.model, **typed)


def _bare_spot(spot: float, marked: MarkedBook, assumptions: Assumptions) -> dict[str, float]:
    """The one pair that a spot with no owner can be for: the one traded, or else the one chosen or quoted."""
    positions = [each for each in marked.positions if each.trades.in_contract.any()] or [
        each for each in marked.positions if each.has_contract.any()
    ]
    pairs = {each.pair for each in positions}
    chosen = assumptions.of_name("").get("contract")
    narrowed = {
        each.pair for each in positions if (each.pair[1] == chosen.value if chosen else each.marks.has_targets.any())
    }
    if len(pairs) > 1 and len(narrowed) != 1:
        named = sorted({market_pair(*pair) for pair in pairs})
        raise InputError(
            f"spot needs a single pair of currencies, and the book has {listing(named)}"
            f"{'' if len(named) > 1 else ' both ways round'}. Give each rate under its pair's name, such as {named[0]}."
        )
    found = {contract + liquid: spot for liquid, contract in (narrowed if len(pairs) > 1 else pairs)}
    for pair in found:
        check_direction(pair, spot)
    return found


def _column_spots(groups: Iterable[Marked]) -> tuple[list[Input], list[Note]]:
    """The rates in the quotes' column `spot`. One on which the names disagree is not used."""
    by_pair: dict[str, list[float]] = {}
    for group in groups:
        for (pair, _), spot in group.spots.items():
            by_pair.setdefault(pair, []).append(spot)
    rates, notes = [], []
    for pair, spots in sorted(by_pair.items()):
        if np.ptp(spots) <= _SAME_RATE * min(spots):
            rates.append(Input("spot", spots[0], pair, "file"))
        else:
            text = f"The column spot gives {pair} from {min(spots):g} to {max(spots):g} on one day, so it is not used."
            notes.append(Note(text, "spots-differ", "warning", pair))
    return rates, notes


def _overruled(exchange: Exchange) -> list[Note]:
    """A warning for each typed rate that the other typed ones contradict."""
    notes = []
    for each in exchange.passed_over:
        if each.origin == "typed":
            used = float(exchange.rate(each.owner).value)
            if abs(used / float(each.value) - 1) > _SAME_RATE:
                text = f"{each.owner} = {each.text} is not used: the other typed rates make it {used:.6g}."
                notes.append(Note(text, "spot-overruled", "warning", each.owner))
    return notes
