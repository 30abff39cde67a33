"""The data drawer: every source, with Review, Edit, Remove and the templates; and all that is typed."""

from collections.abc import Mapping

import pandas as pd

from analytics.errors import InputError, Question
from analytics.inputs.assumptions import BORROW
from analytics.notes import Note, counted
from analytics.readers import MOST_BYTES
from app.pages.page import Handler, argument
from app.panels import corrections, file_grid, file_text, recipes, templates
from app.panels.book_grid import book_grid, edit_book
from app.panels.quote_grid import edit_quotes, quote_grid
from app.panels.talk import view_list
from app.state import loading
from app.state.datasets import Dataset, File
from app.state.parameters import VALUES
from app.state.state import State
from app.state.view import View, attempt, maybe
from components.blocks import Block, Column, Controls, Group, Notes, Table
from components.controls import Button, Control, PasteBox, Upload
from components.nodes import Action
from components.sheet import RecipeShelf

_PARTS = {"sources": "Sources", "quotes": "Edit quotes", "book": "Edit book", "typed": "Typed values", "views": "Views"}
_RUN = "Italy 13 Apr 2011\n      USD       EUR\n5Y    129/132   87/94\n10Y   142/147   99/106"
_ORIGINS = ("typed", "tried")
_MOST_ASSUMED = 10


def toggle(view: View) -> Button:
    is_open, count = "part" in view.state.drawer, len(view.state.sources)
    action = {"do": "drawer", "part": "" if is_open else "sources"}
    hint = "Load, review, edit and remove data. A paste or a drop anywhere on the page is read at once."
    return Button("data", f"Data ({count})" if count else "Data", action, pressed=is_open, help=hint)


def review_button(view: View, source: Dataset, name: str, label: str) -> Button:
    return Button(name, label, {"do": "drawer", "part": "sources", "source": str(loading.listed(view).index(source))})


def drawer(view: View) -> list[Block]:
    if (part := view.state.drawer.get("part")) not in _PARTS:
        return []
    tabs = [
        Button(f"drawer-{name}", label, {"do": "drawer", "part": name}, pressed=name == part)
        for name, label in _PARTS.items()
    ]
    close = Button("close-drawer", "Close", {"do": "drawer", "part": ""}, help="Esc closes it too.")
    body = {"sources": _sources, "quotes": quote_grid, "book": book_grid, "typed": _typed, "views": view_list}[part]
    return [
        Controls("drawer-head", [*tabs, close], style="head"),
        Group(f"drawer-{part}-body", attempt(part, lambda: body(view))),
    ]


def _sources(view: View) -> list[Block]:
    hint = "CSV, text, workbooks or archives, as the vendor saved them. Choose several at once, or drop them anywhere."
    upload = Upload("upload", "Upload files…", {"do": "load"}, MOST_BYTES, primary=True, help=hint)
    downloads = [
        Button(
            f"template-{kind}", label, {"do": "download", "name": f"template-{kind}"}, help="A small file to fill in."
        )
        for kind, label in templates.LABELS.items()
    ]
    sources = loading.listed(view)
    are_examples = not any(source in view.pool.used for source in view.state.sources) and bool(view.pool.used)
    notes = [Note("The examples are on show. They step aside when your own data arrives.", "examples")] * are_examples
    order = sorted(range(len(sources)), key=lambda index: (str(index) != view.state.drawer.get("source"), -index))
    cards = [_source(view, index, sources[index]) for index in order]
    box = PasteBox("paste", "Paste here, or anywhere on the page, from a chat or a spreadsheet", {"do": "paste"}, _RUN)
    return [
        Controls("drawer-add", [upload]),
        Notes("drawer-notes", notes),
        Group("sources", cards),
        Controls("drawer-paste", [box]),
        Controls("templates", downloads, "Templates:"),
        RecipeShelf("recipes"),
    ]


def _source(view: View, index: int, source: Dataset) -> Group:
    error, is_open = view.pool.waiting.get(source), view.state.drawer.get("source") == str(index)
    reading = None if source.edits else maybe(lambda: view.context.read(source))
    assumed = reading.questions[:_MOST_ASSUMED] if reading and is_open and not error else ()
    review = {"do": "drawer", "part": "sources", "source": "" if is_open else str(index)}
    buttons: list[Control] = [Button(f"review-{index}", "Review", review, pressed=is_open)]
    if index < len(view.state.sources):
        buttons.append(Button(f"remove-{index}", "Remove", {"do": "remove-source", "source": index}))
    if error:
        asks = isinstance(error, Question)
        notes = [
            Note(error.problem if isinstance(error, Question) else str(error), "unread", "warning" if asks else "error")
        ]
    else:
        held = loading.holdings(reading, source.kinds) if reading else f"{counted(len(source.edits), 'quote')} changed"
        undated = " It gave no date, so it has that of the day it was pasted." * source.undated
        notes = [Note(f"{held[:1].upper()}{held[1:]}.{undated}", "holdings"), *view.pool.used.get(source, ())]
        if reading and reading.warnings and not is_open:
            notes.append(Note(f"Review lists {counted(len(reading.warnings), 'warning')}.", "warnings", "warning"))
        asked = {question.problem for question in assumed}
        notes += [warning for warning in reading.warnings if warning not in asked] if reading and is_open else ()
    blocks: list[Block] = [
        Controls(f"source-{index}-head", buttons, source.description, style="title"),
        Notes(f"source-{index}-notes", notes),
    ]
    blocks += recipes.offer(view, index, f"source-{index}-offer") if index < len(view.state.sources) else []
    blocks += [
        corrections.assumption(f"source-{index}-assumed-{i}", index, source, each) for i, each in enumerate(assumed)
    ]
    if error and (remedies := corrections.remedies(view, index, error)):
        blocks.append(Controls(f"source-{index}-answers", remedies))
    if is_open and source.edits:
        blocks.append(_edits(source))
    elif is_open:
        blocks += attempt(f"review-{index}", lambda: corrections.review(view, index, reading))
    return Group(f"source-{index}", blocks, style="card")


def _edits(source: Dataset) -> Table:
    columns = [Column("entity", "Name"), Column("date", "Day"), Column("currency", "Currency")]
    columns += [Column("tenor_years", "Years", 2), *(Column(f"{s}_bp", s.title(), 2) for s in ("bid", "ask", "mid"))]
    return Table(
        "edits", "The quotes as edited, in bp", pd.DataFrame(source.edits), columns, "One with no mid is removed."
    )


def _typed(view: View) -> list[Block]:
    state = view.state.without_preset()
    rows = [
        (str(each.owner), *_worded(each.parameter, each.value), origin)
        for origin, values in zip(_ORIGINS, (state.typed, state.tried), strict=True)
        for each in values.typed
    ]
    if not rows:
        return [
            Notes("typed-none", [Note("Nothing is typed: every value is from the files, fitted or assumed.", "none")])
        ]
    titles = ("Owner", "Parameter", "Value", "Origin")
    clear = Button("clear-values", "Clear all", {"do": "clear-values"})
    frame, columns = pd.DataFrame(rows, columns=titles), [Column(title, title) for title in titles]
    note = "To clear one, put its name on show and empty its box in the side panel."
    return [Table("typed-values", "Every value that is typed or being tried", frame, columns, note, controls=[clear])]


def _worded(parameter: str, value: float | str) -> tuple[str, str]:
    if parameter == BORROW:
        return "Borrows γ and ρ from", str(value)
    if parameter not in VALUES or isinstance(value, str):
        return VALUES[parameter].label if parameter in VALUES else f"{parameter.capitalize()} currency", str(value)
    own = VALUES[parameter].parameter
    return f"{own.label} {own.symbol}", f"{value * own.scale:.6g}{own.unit.replace('bp', ' bp')}"


def _drawer(view: View, action: Action) -> State:
    """What it shows is no setting: it is in no link, and is no step to undo."""
    named = {key: str(action[key])[:600] or None for key in ("part", "source") if key in action}
    if "key" in action:
        named[argument(action, "key", str)[:20]] = argument(action, "value", str)[:600] or None
    return view.state.with_drawer(**({"source": None} if "part" in named else {}) | named)


def _load(view: View, action: Action) -> State:
    store = view.context.services.store
    sent = Dataset.from_json({"files": argument(action, "files", list)}, store)
    files = [File.keep(source.name, source.data, store) for source in sent.sources(store)]
    return recipes.with_offer(view.of(loading.add_files(view, files)), action)


def _paste(view: View, action: Action) -> State:
    if not (text := argument(action, "text", str)).strip():
        raise InputError("There is nothing to read in that paste.")
    return recipes.with_offer(view.of(loading.add_paste(view, text)), action)


ACTIONS: Mapping[str, Handler] = {
    "drawer": _drawer,
    "load": _load,
    "paste": _paste,
    "add-examples": lambda view, action: loading.add_examples(view),
    "remove-source": lambda view, action: loading.remove(view, loading.index_of(view, action)),
    "edit-quotes": edit_quotes,
    "edit-book": edit_book,
    **corrections.ACTIONS,
    **file_grid.ACTIONS,
    **file_text.ACTIONS,
    **recipes.ACTIONS,
}
