"""The bar at the top of a page that says which data it shows, and takes other data."""

from collections.abc import Mapping, Sequence

from analytics.errors import InputError
from analytics.readers import MOST_BYTES
from app.loading import offer, use
from app.page import Download, Handler, argument
from app.quote_grid import edit_quotes, quote_grid
from app.state import shared
from app.state.datasets import SLOTS, Dataset, File
from app.state.settings import AnySetting, Choice
from app.state.state import State
from app.view import View, attempt, maybe
from components.blocks import Block, Controls, Group, Note, Notes
from components.controls import Button, Control, PasteBox, Upload
from components.nodes import Action

_TITLES = {"quotes": "Quotes", "rates": "Rate curves", "history": "History", "book": "Book"}
_OPEN = {slot: Choice(f"data.{slot}", "Panel", "", {"": "", "paste": "Paste", "edit": "Edit"}) for slot in SLOTS}


def data_panel(view: View, slot: str) -> list[Block]:
    opened = view[_OPEN[slot]]
    body: list[Block] = []
    if opened == "paste":
        box = PasteBox(f"paste-{slot}", "Paste from a spreadsheet or a chat", {"do": "paste", "slot": slot})
        body = [Controls(f"data-{slot}-paste", [box])]
    elif opened == "edit":
        body = attempt("quote-grid", lambda: [quote_grid(view)])
    label = f"{_TITLES[slot]}: {view.dataset(slot).description}"
    return [
        Controls(f"data-{slot}", _buttons(view, slot), label),
        Notes(f"data-{slot}-notes", _notes(view, slot)),
        Group(f"data-{slot}-body", body),
    ]


def _buttons(view: View, slot: str) -> list[Control]:
    def toggle(part: str, label: str) -> Button:
        is_open = view[_OPEN[slot]] == part
        action = {"do": "apply", "values": {_OPEN[slot].key: None if is_open else part}}
        return Button(f"{part}-{slot}-toggle", label, action, pressed=is_open)

    controls: list[Control] = []
    if slot == "quotes" and (chosen := maybe(lambda: view.selection)):
        if len(chosen.entities) > 1:
            options = [(name, name) for name in chosen.entities]
            controls.append(view.field(shared.ENTITY, chosen.entity, kind="select", options=options))
        if chosen.days > 1:
            controls.append(view.field(shared.DATE, f"{chosen.date:%Y-%m-%d}"))
    controls.append(Upload(f"upload-{slot}", "Upload…", {"do": "load", "slot": slot}, MOST_BYTES, takes_drops=True))
    controls.append(toggle("paste", "Paste"))
    if slot == "quotes":
        controls.append(toggle("edit", "Edit"))
    if slot in view.state.data:
        controls.append(Button(f"example-{slot}", "Back to the example", {"do": "example", "slot": slot}))
    return controls


def _notes(view: View, slot: str) -> list[Note]:
    try:
        if draft := view.state.drafts.get(slot):
            use(view, slot, draft)
        return [Note(warning, "warning") for warning in view.reading(slot).warnings]
    except InputError as error:
        return [Note(str(error), "error")]


def _load(view: View, action: Action) -> State:
    store = view.context.services.store
    sent = [File.from_json(file, store) for file in argument(action, "files", list)]
    files = tuple(File.keep(file.name, file.contents(store), store) for file in sent)
    return offer(view, _slot(action), Dataset(files))


def _paste(view: View, action: Action) -> State:
    file = File.keep("pasted text", argument(action, "text", str).encode(errors="replace"), view.context.services.store)
    return offer(view, _slot(action), Dataset((file,)))


def _example(view: View, action: Action) -> State:
    return use(view, _slot(action), None)


def _slot(action: Action) -> str:
    if (slot := argument(action, "slot", str)) not in SLOTS:
        raise InputError(f"'{slot[:40]}' is not a kind of data.")
    return slot


SETTINGS: Sequence[AnySetting] = tuple(_OPEN.values())
ACTIONS: Mapping[str, Handler] = {"load": _load, "paste": _paste, "example": _example, "edit-quotes": edit_quotes}
DOWNLOADS: Mapping[str, Download] = {}
