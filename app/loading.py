"""Putting new files in a slot. Files that cannot be used wait as a draft, and what was loaded before stays."""

from collections.abc import Mapping

from analytics.errors import InputError
from app.fitting import refitted
from app.state import shared
from app.state.datasets import Dataset
from app.state.settings import Value
from app.state.state import State
from app.view import View

_WANTED = {"quotes": "CDS quotes", "rates": "rate curves", "history": "CDS quotes", "book": "trades"}
_ABOUT_THE_OLD_QUOTES = (shared.ENTITY, shared.DATE, shared.LIQUID, shared.CONTRACT, shared.FIT_TENORS)


def offer(view: View, slot: str, dataset: Dataset) -> State:
    """The state with the dataset in use, or else as the slot's draft."""
    try:
        return use(view, slot, dataset)
    except InputError:
        return view.state.with_draft(slot, dataset)


def use(view: View, slot: str, dataset: Dataset | None, choice: Mapping[str, Value] | None = None) -> State:
    """The state with the dataset in use, or the error that prevents it. None brings back the example.

    `choice` has the settings, such as the entity and the date, that choose from new quotes.
    """
    state = view.state.with_data(slot, dataset)
    if slot == "quotes":
        state = state.with_settings({setting.key: None for setting in _ABOUT_THE_OLD_QUOTES} | dict(choice or {}))
    new = view.of(state)
    reading = new.reading(slot)
    if dataset and {"rates": reading.rates, "book": reading.book}.get(slot, reading.quotes).empty:
        raise InputError(f"There are no {_WANTED[slot]} in {dataset.description}.")
    if slot not in ("quotes", "rates"):
        return state
    # In a file of many curves one may be bad, and the user can choose another.
    if len(new.selection.entities) * new.selection.days == 1:
        new.market.checked()
    return refitted(new)
