"""Where a name's standard terms differ from the defaults in use, and how to take them up."""

from collections.abc import Iterable
from dataclasses import dataclass

from analytics.inputs.assumptions import Assumptions, Owner, Value
from analytics.inputs.selection import Selection
from analytics.market.assembly import RECOVERY_DIFFERS
from analytics.market.market import Market
from analytics.market.regions import STANDARD
from analytics.notes import Note

LIQUID_DIFFERS = "standard-liquid-differs"
OFFERED = (RECOVERY_DIFFERS, LIQUID_DIFFERS)
"""The codes of the notes that come with an offer."""


@dataclass(frozen=True)
class Offer:
    """A standard value that is not in use: the `parameter` "recovery", as a decimal, or "liquid", as a currency.

    `note` says so, and `label` is a few words for a button.
    """

    parameter: str
    value: Value
    label: str
    note: Note

    def accept(self, assumptions: Assumptions) -> Assumptions:
        """The `assumptions` with this value for the name."""
        value = STANDARD if self.parameter == "recovery" else self.value
        return assumptions.with_values(Owner(self.note.place), {self.parameter: value})


def offers(market: Market) -> list[Offer]:
    """For the `market` of one name on one day. Nothing is offered over a value that is typed or in the file."""
    terms = market.standard
    found: dict[str, tuple[str, Value, str]] = {
        RECOVERY_DIFFERS: ("recovery", terms.recovery, f"Use {terms.recovery:.0%}"),
        LIQUID_DIFFERS: ("liquid", terms.liquid, f"Take {terms.liquid} as liquid"),
    }
    return [
        Offer(*found[note.code], note) for note in market.notes if note.code in found and note.place == market.entity
    ]


def liquid_notes(stack: Market, selections: Iterable[Selection]) -> list[Note]:
    """For each name that is also quoted in its usual liquid currency, where nobody has chosen another."""
    terms = dict(zip(stack.entities, stack.standards, strict=True))
    notes = []
    for each in selections:
        usual = terms[each.name].liquid if each.name in terms else ""
        is_typed = any(own.name == "liquid" and own.origin == "typed" for own in each.settled)
        if usual != each.liquid and usual in each.currencies and not is_typed:
            text = f"{each.name} is taken as liquid in {each.liquid}, but such a name usually trades most in {usual}."
            notes.append(Note(text, LIQUID_DIFFERS, place=each.name))
    return notes
