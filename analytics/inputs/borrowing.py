"""γ and ρ for a name with no contract quote, from the fits of names that the user picks.

Only the names are stored. They are fitted afresh each time, so a borrowed value is never older than their quotes.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from analytics.arrays import Floats, floats
from analytics.calibration.single import Calibration
from analytics.errors import InputError
from analytics.inputs.assumptions import BORROW, Assumptions, lender_names
from analytics.inputs.setups import Setup
from analytics.market.clauses import prices_both_events
from analytics.notes import Note, listing, of_level
from analytics.origins import Input

if TYPE_CHECKING:
    from analytics.inputs.market_data import MarketData

_STALE = np.timedelta64(7, "D")


@dataclass(frozen=True, eq=False)
class Lender:
    """A name's fit. It `is_inverse` where its currencies have the other roles than the borrower's."""

    setup: Setup
    fit: Calibration
    is_inverse: bool

    @property
    def holds_rho(self) -> bool:
        """Whether its ρ is typed or in its file, and not merely assumed."""
        return "rho" in self.setup.model.given

    @property
    def clauses(self) -> list[str]:
        return [own for own in self.setup.quotes["clause"].unique() if own]

    @property
    def label(self) -> str:
        """Its name, with the clause of the quotes that are used if they state one."""
        about = [*self.clauses, *(["simulated"] if self.setup.is_simulated else [])]
        return self.fit.market.entity + (f" ({', '.join(about)})" if about else "")

    @property
    def values(self) -> Floats:
        """(γ, ρ), for the borrower's pair."""
        return self.turned(floats([self.fit.gamma, self.fit.rho]))

    def turned(self, points: Floats) -> Floats:
        """The lender's (γ, ρ), along the last axis, as the borrower's: 1/Z jumps by −γ/(1 + γ), and has −ρ."""
        gamma, rho = points[..., 0], points[..., 1]
        return np.stack([-gamma / (1 + gamma), -rho], axis=-1) if self.is_inverse else points


@dataclass(frozen=True, eq=False)
class Loan:
    """`values` are the plain means of the `lenders`' γ and ρ, but for a ρ that the borrower has of its own."""

    lenders: tuple[Lender, ...]
    values: dict[str, float]
    notes: tuple[Note, ...]

    @property
    def names(self) -> list[str]:
        return [lender.fit.market.entity for lender in self.lenders]

    @property
    def labels(self) -> str:
        return listing([lender.label for lender in self.lenders], len(self.lenders))

    def given_to(self, setup: Setup) -> Setup:
        """The setup with these values held, and on record as borrowed."""
        detail = f"from {self.labels}"
        market = setup.market.recording(*(Input(name, v, "", "borrowed", detail) for name, v in self.values.items()))
        vars(market)["notes"] = (*market.notes, *self.notes)
        return replace(setup, market=market, model=setup.model.replace(**self.values), held=setup.held | {*self.values})


def with_loan(data: "MarketData", setup: Setup, assumptions: Assumptions, clause: str | None = None) -> Setup:
    """The setup of one name on one day, with whatever that name borrows."""
    loan = loan_for(data, setup, assumptions, clause)
    return loan.given_to(setup) if loan else setup


def loan_for(data: "MarketData", setup: Setup, assumptions: Assumptions, clause: str | None = None) -> Loan | None:
    """None where the name is not set to borrow. One that has no need to borrow gets no values, and a note.

    A lender with several clauses lends under the borrower's own, or else under `clause`.
    """
    if not setup.selections:
        return None
    market, name = setup.market, setup.selections[0].name
    typed = assumptions.of_name(name, setup.selections[0].seniority).get(BORROW)
    if typed is None:
        return None
    wanted = [each for each in ("gamma", "rho") if each in setup.model.parameters() and each not in setup.model.given]
    if market.contract_quotes.quoted.any() or market.quanto_quotes.quoted.any():
        text = f"{name} has {market.contract} quotes of its own, so it borrows nothing."
        return Loan((), {}, (Note(text, "not-borrowed", place=name),))
    if not wanted or wanted[0] != ("gamma" if setup.model.has_jump() else "rho"):
        text = f"{name}'s {'γ' if setup.model.has_jump() else 'ρ'} is typed or in its file, so it borrows nothing."
        return Loan((), {}, (Note(text, "not-borrowed", place=name),))

    lenders, clause = [], next((own for own in setup.quotes["clause"] if own), clause)
    unheld = replace(assumptions.without(BORROW).without("gamma"), mode="market")
    for other in lender_names(str(typed.value), data.find):
        try:
            lenders.append(_lender(data, setup, other, unheld, clause))
        except InputError as error:
            raise InputError(f"{name} cannot borrow from {other}. {error}") from None
    means = dict(zip(("gamma", "rho"), np.mean([each.values for each in lenders], axis=0).tolist(), strict=True))
    values: dict[str, float] = {each: means[each] for each in wanted}
    return Loan(tuple(lenders), values, (*_notes(setup, lenders, values), *_held_notes(name, lenders, assumptions)))


def _lender(data: "MarketData", setup: Setup, name: str, assumptions: Assumptions, clause: str | None) -> Lender:
    """Fitted on its latest day with a basis, up to the borrower's day, and in the borrower's pair if it has that."""
    ours, day = setup.selections[0], setup.market.dates.max()
    quoted = {code for codes in data.currencies(name).values() for code in codes}
    contract = None
    if {ours.liquid, ours.contract} <= quoted:
        liquid = data.select(name, assumptions=assumptions.for_name(name, contract=ours.contract)).liquid
        contract = ours.liquid if liquid == ours.contract else ours.contract
    theirs = data.select(name, assumptions=assumptions, contract=contract)
    known = data.basis_days(theirs)
    if not (known <= day).any():
        when = f" on or before {day}: its first is on {known[0]}" if known.size else ""
        raise InputError(f"It has no basis{when}.")
    if {theirs.liquid, theirs.contract} != {ours.liquid, ours.contract} and ours.settled[1].origin == "standard":
        raise InputError(
            f"Its γ is for {theirs.contract} against {theirs.liquid}, and nothing says in which currency {ours.name} "
            f"is to be priced against {ours.liquid}. Set its contract currency."
        )
    own = data.setup(name, known[known <= day][-1], assumptions=assumptions, clause=clause, contract=contract)
    is_inverse = theirs.liquid == ours.contract or theirs.contract == ours.liquid
    return Lender(own, own.calibrate(), is_inverse)


def _notes(setup: Setup, lenders: list[Lender], values: dict[str, float]) -> tuple[Note, ...]:
    market, name = setup.market, setup.selections[0].name
    figures = " and ".join(f"{'γ' if each == 'gamma' else 'ρ'} = {value:z.3f}" for each, value in values.items())
    names = listing([each.label for each in lenders])
    text = f"{name} has no {market.contract} quote. It borrows {figures} from {names}, so its prices are indicative."
    if "rho" in values and not any(each.holds_rho or not np.isnan(each.fit.rho_se) for each in lenders):
        text += " That ρ is only assumed: no lender's quotes can give one."
    if any(
        prices_both_events(each.fit.market.entity, ", ".join(each.clauses), each.setup.is_simulated) for each in lenders
    ):
        text += " A γ from CR14 quotes blends default with redenomination."
    notes = [Note(text.replace("= -", "= −"), "borrowed", "warning", name)]
    markets = [each.fit.market for each in lenders]
    if stale := [f"{each.entity} on {each.date}" for each in markets if market.dates.max() - each.dates > _STALE]:
        notes.append(Note(f"{name} borrows from old quotes: {listing(stale)}.", "borrowed-stale", "warning", name))
    for lender in lenders:
        theirs = lender.fit.market
        lead = f"{name} borrows from {theirs.entity}"
        if {theirs.liquid, theirs.contract} != {market.liquid, market.contract}:
            text = f"{lead}, whose γ is for another pair: {theirs.contract} against {theirs.liquid}."
            notes.append(Note(text, "borrowed-other-pair", "warning", name))
        for note in (
            *of_level(lender.fit.notes, "warning"),
            *(each for each in theirs.notes if each.code == "clauses-differ"),
        ):
            notes.append(Note(f"{lead}, whose fit has a warning. {note}", "borrowed-poor-fit", "warning", name))
    return tuple(notes)


def _held_notes(name: str, lenders: list[Lender], assumptions: Assumptions) -> list[Note]:
    """What a lender has that is not from its quotes."""
    texts = []
    for lender in lenders:
        chosen, inputs = lender.setup.selections[0], lender.fit.inputs
        if "gamma" in assumptions.of_name(chosen.name, chosen.seniority, chosen.contract):
            texts.append(f"The γ that is typed for {chosen.name} is not lent: {name} borrows what its quotes give.")
        for parameter, symbol in (("gamma", "γ"), ("rho", "ρ")):
            if (found := inputs.find(parameter)) and found.origin in ("typed", "file"):
                whence = "typed" if found.origin == "typed" else "from its file"
                texts.append(f"The {symbol} that {chosen.name} lends is {whence}, not fitted.")
    return [Note(text, "borrowed-held", place=name) for text in texts]
