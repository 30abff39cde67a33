"""The bar at the top of a page that says which data it shows, takes other data, and shows what was understood."""

from collections.abc import Mapping, Sequence

from analytics.errors import InputError
from analytics.readers import MOST_BYTES, Question
from app import corrections, templates
from app.loading import OPEN, load, offer, slot_of, use
from app.page import Download, Handler, argument
from app.quote_grid import edit_quotes, quote_grid
from app.state import shared
from app.state.datasets import Dataset, File
from app.state.settings import AnySetting
from app.state.state import State
from app.view import View, attempt, maybe
from components.blocks import Block, Controls, Group, Level, Note, Notes
from components.controls import Button, Control, PasteBox, Upload
from components.nodes import Action
from components.preview import skipped_table, understood_table

_TITLES = {"quotes": "Quotes", "rates": "Rate curves", "history": "History", "book": "Book"}
_PASTE_EXAMPLES = {
    "quotes": "Italy 13 Apr 2011\n      USD       EUR\n5Y    129/132   87/94\n10Y   142/147   99/106",
    **{slot: "\n".join(templates.TEMPLATES[slot].splitlines()[:3]) for slot in ("rates", "history", "book")},
}
_MOST_WARNINGS = 3


def data_panel(view: View, slot: str) -> list[Block]:
    """The rate curves have no page of their own, so their panel opens under that of the quotes."""
    blocks = _panel(view, slot)
    if slot in ("quotes", "history"):
        is_shown = view[OPEN["rates"]] or "rates" in view.state.data or "rates" in view.state.drafts
        blocks.append(Group("data-rates-panel", _panel(view, "rates") if is_shown else []))
    return blocks


def _panel(view: View, slot: str) -> list[Block]:
    opened, is_waiting = view[OPEN[slot]], slot in view.state.drafts
    body: list[Block] = []
    if opened == "paste":
        label, action = "Paste from a spreadsheet or a chat", {"do": "paste", "slot": slot}
        body = [Controls(f"data-{slot}-paste", [PasteBox(f"paste-{slot}", label, action, _PASTE_EXAMPLES[slot])])]
    elif opened == "edit" and slot == "quotes":
        body = attempt("quote-grid", lambda: [quote_grid(view)])
    elif opened == "review" and slot in view.state.data and not is_waiting:
        body = maybe(lambda: _review(view, slot)) or []
    description = view.dataset(slot).description or "none, so the flat rates in the side panel apply"
    return [
        Controls(f"data-{slot}", _buttons(view, slot), f"{_TITLES[slot]}: {description}"),
        Notes(f"data-{slot}-notes", _notes(view, slot)),
        Group(f"data-{slot}-draft", _draft(view, slot) if is_waiting else []),
        Group(f"data-{slot}-body", body),
    ]


def _toggle(view: View, slot: str, part: str, label: str, help: str = "") -> Button:
    is_open = view[OPEN[slot]] == part
    closed = "bar" if slot == "rates" and part != "bar" else None
    action = {"do": "apply", "values": {OPEN[slot].key: closed if is_open else part}}
    return Button(f"{part}-{slot}-toggle", label, action, pressed=is_open, help=help)


def _buttons(view: View, slot: str) -> list[Control]:
    controls: list[Control] = []
    if slot == "quotes" and (chosen := maybe(lambda: view.selection)):
        if len(chosen.entities) > 1:
            options = [(name, name) for name in chosen.entities]
            controls.append(view.field(shared.ENTITY, chosen.entity, kind="select", options=options))
        if chosen.days > 1:
            controls.append(view.field(shared.DATE, f"{chosen.date:%Y-%m-%d}"))
    is_own = slot in view.state.data
    hint = "CSV, text, XLSX or XLS, as the vendor saved it. Choose several at once, or drop them on the page."
    action = {"do": "load", "slot": slot}
    controls.append(Upload(f"upload-{slot}", "Upload…", action, MOST_BYTES, takes_drops=slot != "rates", help=hint))
    if is_own or slot in view.state.drafts:
        hint = "Join more files to these, such as the other currency."
        controls.append(Upload(f"add-{slot}", "Add…", {**action, "adds": True}, MOST_BYTES, help=hint))
    controls.append(_toggle(view, slot, "paste", "Paste"))
    if slot == "quotes":
        controls.append(_toggle(view, slot, "edit", "Edit"))
    if is_own:
        controls.append(_toggle(view, slot, "review", "Review", "See and correct how the files were read."))
    if slot in ("quotes", "history") and "rates" not in view.state.data:
        controls.append(_toggle(view, "rates", "bar", "Rates", "Load zero rates or discount factors."))
    download = {"do": "download", "name": f"template-{slot}"}
    controls.append(Button(f"template-{slot}", "Template", download, help="Download a small file to fill in."))
    if is_own:
        label, hint = (
            ("Remove", "Go back to flat rates.") if slot == "rates" else ("Example", "Go back to the example.")
        )
        controls.append(Button(f"example-{slot}", label, {"do": "example", "slot": slot}, help=hint))
    return controls


def _notes(view: View, slot: str) -> list[Note]:
    if draft := view.state.drafts.get(slot):
        error = _obstacle(view, slot)
        problem = (
            error.problem if isinstance(error, Question) else str(error or f"{draft.description} can be used now.")
        )
        level: Level = "warning" if isinstance(error, Question | None) else "error"
        return [Note(f"{problem} The earlier data is still shown.", level)]
    try:
        warnings = view.reading(slot).warnings
    except InputError as refusal:
        return [Note(str(refusal), "error")]
    if len(warnings) > _MOST_WARNINGS and view[OPEN[slot]] != "review":
        warnings = (
            *warnings[: _MOST_WARNINGS - 1],
            f"Review lists {len(warnings) - _MOST_WARNINGS + 1} more warnings.",
        )
    return [Note(warning, "warning") for warning in warnings]


def _obstacle(view: View, slot: str) -> InputError | None:
    """Why the slot's draft cannot be used. A change in the side panel may have cleared the way."""
    try:
        use(view, slot, view.state.drafts[slot])
    except InputError as error:
        return error
    return None


def _draft(view: View, slot: str) -> list[Block]:
    error = _obstacle(view, slot)
    retry = Button(f"retry-{slot}", "Use it", {"do": "retry", "slot": slot}, primary=True)
    controls = corrections.remedies(view, slot, error) if error else [retry]
    discard = Button(f"discard-{slot}", "Discard", {"do": "discard", "slot": slot}, help="Forget the new files.")
    reading = maybe(lambda: view.read(view.state.drafts[slot]))
    return [
        Controls(f"data-{slot}-answers", [*controls, discard]),
        Group(f"correct-{slot}", corrections.correction_blocks(view, slot, reading), "Correct how it is read"),
    ]


def _review(view: View, slot: str) -> list[Block]:
    reading = view.reading(slot)
    correct = "Correct it" if slot == "rates" else "Correct it, or merge names"
    close = Button(f"close-{slot}", "Close", {"do": "apply", "values": {OPEN[slot].key: None}}, primary=True)
    blocks: list[Block] = [
        understood_table(f"read-{slot}", reading, [*corrections.naming(view, slot, reading), close]),
        Group(f"correct-{slot}", corrections.correction_blocks(view, slot, reading), correct),
    ]
    if reading.skipped:
        title = f"Left out ({len(reading.skipped):,})"
        blocks.append(Group(f"left-out-{slot}", [skipped_table(f"skipped-{slot}", reading)], title))
    return blocks


def _load(view: View, action: Action) -> State:
    store = view.context.services.store
    sent = Dataset.from_json({"files": argument(action, "files", list)}, store)
    files = [File.keep(source.name, source.data, store) for source in sent.sources(store)]
    return load(view, slot_of(action), files, adds=action.get("adds") is True)


def _paste(view: View, action: Action) -> State:
    data = argument(action, "text", str).encode(errors="replace")
    return load(view, slot_of(action), [File.keep("Pasted text", data, view.context.services.store)])


def _example(view: View, action: Action) -> State:
    return use(view, slot := slot_of(action), None).with_settings({OPEN[slot].key: None})


def _discard(view: View, action: Action) -> State:
    return view.state.with_draft(slot_of(action), None)


def _retry(view: View, action: Action) -> State:
    draft = view.state.drafts.get(slot := slot_of(action))
    return offer(view, slot, draft) if draft else view.state


SETTINGS: Sequence[AnySetting] = (*OPEN.values(), *corrections.SETTINGS)
ACTIONS: Mapping[str, Handler] = {
    "load": _load,
    "paste": _paste,
    "example": _example,
    "discard": _discard,
    "retry": _retry,
    "edit-quotes": edit_quotes,
    **corrections.ACTIONS,
}
DOWNLOADS: Mapping[str, Download] = templates.DOWNLOADS
