"""Putting new files in a slot. Files that cannot be used wait as a draft, and what was loaded before stays."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from analytics.errors import InputError
from analytics.readers import KIND_NAMES, Question, ReadOptions
from app.fitting import refitted, unfitted
from app.page import argument
from app.state import shared
from app.state.datasets import MOST_FILES, SLOTS, Dataset, File
from app.state.settings import Choice, Value
from app.state.state import State
from app.view import View, maybe
from components.nodes import Action

_PARTS = {"": "", "paste": "Paste", "edit": "Edit", "review": "Review", "bar": "Bar"}
OPEN = {slot: Choice(f"data.{slot}", "Panel", "", _PARTS) for slot in SLOTS}
"""Which part of each slot's panel is open."""

_KINDS = {"quotes": "quotes", "rates": "rates", "history": "quotes", "book": "book"}
_ABOUT_THE_OLD_QUOTES = (shared.ENTITY, shared.DATE, shared.LIQUID, shared.CONTRACT, shared.FIT_TENORS)


def slot_of(action: Action) -> str:
    if (slot := argument(action, "slot", str)) not in SLOTS:
        raise InputError(f"'{slot[:40]}' is not a kind of data.")
    return slot


def working_set(view: View, slot: str) -> Dataset:
    """The files that a correction applies to: the draft if there is one."""
    return view.state.drafts.get(slot) or view.dataset(slot)


def offer(view: View, slot: str, dataset: Dataset, choice: Mapping[str, Value] | None = None) -> State:
    """The state with the dataset in use and open for review, or else as the slot's draft.

    A file that belongs in another slot, such as a rate curve among quotes, goes there.
    """
    view = view.of(view.state.with_draft(slot, None))
    for target, own in _sorted(view, slot, dataset).items():
        try:
            state = use(view, target, own, choice if target == slot else None)
            view = view.of(state.with_settings({OPEN[target].key: "review"}))
        except InputError:
            view = view.of(view.state.with_draft(target, own))
    return view.state


def load(view: View, slot: str, files: Iterable[File], adds: bool = False) -> State:
    """New files replace the slot's, unless they are added. Exchange rates alone replace only its exchange rates."""
    new = _joined(Dataset(options=ReadOptions(kind="rates" if slot == "rates" else None)), tuple(files))
    old, draft = working_set(view, slot), view.state.drafts.get(slot)
    if not (draft or slot in view.state.data):
        return offer(view, slot, new)
    if adds or (draft and _holds_only_fx(view, draft) and not _holds_only_fx(view, new)):
        return revise(view, slot, _joined(old, new.files))
    if _holds_only_fx(view, new):
        found = maybe(lambda: view.read(old).understood) or ()
        kept = [file for file in old.files if {each.kind for each in found if each.file == file.name} != {"fx"}]
        return revise(view, slot, _joined(dataset_of(old, tuple(kept)), new.files))
    return offer(view, slot, new)


def revise(view: View, slot: str, dataset: Dataset) -> State:
    """The same as `offer` for a change to the slot's own files, which keeps the entity and the day on show."""
    if slot in view.state.drafts:
        return offer(view, slot, dataset)
    if slot not in _sorted(view, slot, dataset):
        view = view.of(use(view, slot, None))
    return offer(view, slot, dataset, {s.key: view[s] for s in (shared.ENTITY, shared.DATE) if view.is_set(s)})


def use(view: View, slot: str, dataset: Dataset | None, choice: Mapping[str, Value] | None = None) -> State:
    """The state with the dataset in use, or the error that prevents it. None brings back the example.

    `choice` has the settings, such as the entity and the date, that choose from new quotes.
    """
    state = (unfitted(view) if slot == "quotes" else view.state).with_data(slot, dataset)
    if slot == "quotes":
        state = state.with_settings({setting.key: None for setting in _ABOUT_THE_OLD_QUOTES} | dict(choice or {}))
    new = view.of(state)
    reading = new.reading(slot)
    if dataset and getattr(reading, _KINDS[slot]).empty:
        held = " and ".join(dict.fromkeys(KIND_NAMES[each.kind] for each in reading.understood))
        raise InputError(f"There are no {KIND_NAMES[_KINDS[slot]]} in {dataset.description}, only {held}.")
    if slot not in ("quotes", "rates"):
        return state
    # In a file of many curves one may be bad, and the user can choose another.
    if len(new.selection.entities) * new.selection.days == 1:
        new.market.checked()
    return refitted(new)


def dataset_of(dataset: Dataset, files: tuple[File, ...]) -> Dataset:
    """Some of a dataset's files, with their own corrections."""
    names = {file.name for file in files}
    kept = tuple(entry for entry in dataset.options.files if {entry[0], entry[0].rpartition("[")[0]} & names)
    return replace(dataset, files=files, options=replace(dataset.options, files=kept))


def _joined(old: Dataset, new: tuple[File, ...]) -> Dataset:
    """A file sent again under its name replaces itself. Two that come together under one name are both kept."""
    added: dict[str, File] = {}
    for number, file in enumerate(dict.fromkeys(new), 1):
        name = f"({number}) {file.name}"[:255] if file.name in added else file.name
        added[name] = replace(file, name=name)
    files = {file.name: file for file in old.files} | added
    if not 0 < len(files) <= MOST_FILES:
        raise InputError(f"Load between 1 and {MOST_FILES} files at once.")
    origin = old.origin and f"{old.origin}; {', '.join(added)}"[:300]
    return replace(old, files=tuple(files.values()), origin=origin)


def _holds_only_fx(view: View, dataset: Dataset) -> bool:
    try:
        return {each.kind for each in view.read(dataset).understood} == {"fx"}
    except Question as question:
        return question.option in ("pair", "kind") and len(dataset.files) == 1
    except InputError:
        return False


def _sorted(view: View, slot: str, dataset: Dataset) -> dict[str, Dataset]:
    """The files for each slot, by what they hold."""
    reading = maybe(lambda: view.read(dataset))
    if not reading or slot == "rates":
        return {slot: dataset}
    homes = {"rates": "rates"}
    if slot == "book":
        homes |= dict.fromkeys(("quotes", "fx"), "quotes") if len(reading.quotes) else {}
    elif len(reading.quotes):
        homes["book"] = "book"
    files: dict[str, list[File]] = {}
    for file in dataset.files:
        targets = {homes.get(each.kind, slot) for each in reading.understood if each.file == file.name}
        for target in sorted(targets):
            files.setdefault(target, []).append(file)
    return {target: dataset_of(dataset, tuple(own)) for target, own in files.items()}
