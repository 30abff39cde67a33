"""Answering the reader's questions and correcting what it understood: the controls, and what they do."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace

from analytics.errors import InputError
from analytics.readers import CHOICES, KIND_NAMES, BadRows, Question, Reading, ReadOptions, Understood
from app.loading import dataset_of, revise, slot_of, working_set
from app.page import Handler, argument
from app.state.datasets import SLOTS
from app.state.settings import AnySetting, Text
from app.state.state import State
from app.view import View
from components.blocks import Block, Controls
from components.controls import Button, Control, Field
from components.nodes import Action
from components.preview import ORDERS, columns_table, file_label

_TABLE = {slot: Text(f"data.{slot}.table", "File", "") for slot in SLOTS}
_MERGED = {slot: Text(f"data.{slot}.merge", "Merge the name", "") for slot in SLOTS}

# Each option's label, and an example of its value where that is typed.
_OPTIONS = {
    "kind": ("Holds", ""),
    "entity": ("Entity", "Italy"),
    "currency": ("Currency", "USD"),
    "tenor": ("Tenor", "5Y"),
    "date": ("Date", "yyyy-mm-dd"),
    "unit": ("Unit", ""),
    "pair": ("FX pair", "EURUSD"),
    "date_order": ("Dates", ""),
    "decimal": ("Decimal mark", ""),
    "quote_type": ("Quoted as", ""),
    "coupon_bp": ("Coupon (bp)", "100"),
    "seniority": ("Seniority", "senior"),
    "clause": ("Clause", "CR14"),
    "quanto_sign": ("Quanto sign", ""),
    "encoding": ("Encoding", "cp1251"),
    "sheet": ("Sheet", ""),
    "columns": ("Columns", "C=skip"),
}
_FOR_EVERY_KIND = ("date_order", "decimal", "encoding", "columns")
_OPTIONS_OF = {
    "quotes": tuple(name for name in _OPTIONS if name not in ("pair", "sheet")),
    "fx": ("kind", "pair", *_FOR_EVERY_KIND),
    "rates": ("kind", "currency", "date", "unit", *_FOR_EVERY_KIND),
    "book": ("kind", "entity", "currency", "coupon_bp", *_FOR_EVERY_KIND),
    "": tuple(name for name in _OPTIONS if name != "sheet"),
}
_WHOLE_FILE = ("date_order", "decimal", "encoding", "sheet")
_VALUE_LABELS = {**KIND_NAMES, **ORDERS, "upfront": "points upfront", "par": "par spreads"}
_COLUMNS_HINT = "Give a column's letter or title, then =, then a better title or skip: C=skip; D=USD 5Y bid."
_MOST_CHOICES = 12


def remedies(view: View, slot: str, error: InputError) -> list[Control]:
    """The quickest ways past an error."""
    if isinstance(error, BadRows):
        action: Action = {"do": "correct", "slot": slot, "option": "bad_rows", "value": "skip"}
        return [Button(f"skip-{slot}", "Leave those rows out", action, primary=True)]
    if not isinstance(error, Question):
        return []
    # One clause is preferred in all files, and would drop other entities' quotes if it were the file's own.
    file = "" if error.option == "clause" else error.file
    target: Action = {
        "do": "correct",
        "slot": slot,
        "file": file,
        "sheet": error.sheet,
        "option": error.option,
        "adds": True,
    }
    at = f"answer-{slot}-{error.option}"
    choices = {choice: _value_label(error.option, choice) for choice in error.choices[:_MOST_CHOICES]}
    if error.option == "date":
        choices = {str(today := dt.date.today()): f"Today, {today}"}
    controls: list[Control] = [
        Button(f"{at}-{i}", label, {**target, "value": choice}) for i, (choice, label) in enumerate(choices.items())
    ]
    if error.option not in CHOICES:
        label, example = _OPTIONS[error.option]
        action, problem = {**target, "at": at}, view.state.errors.get(at, "")
        controls.insert(0, Field(at, "text", label, "", action, error=problem, placeholder=example))
    return controls


def naming(view: View, slot: str, reading: Reading) -> list[Control]:
    """A box for the entity of a run that names none."""
    nameless = next((each for each in reading.understood if each.kind == "quotes" and not each.entities), None)
    if not nameless:
        return []
    field = _field(view, slot, nameless.file, nameless.sheet, "entity", nameless)
    return [replace(field, id=f"name-{slot}", placeholder="its name")]


def correction_blocks(view: View, slot: str, reading: Reading | None) -> list[Block]:
    """For one file or sheet at a time. With no reading, the files could not be read as they stand."""
    dataset = working_set(view, slot)
    found = reading.understood if reading else ()
    unread = [(each.file, each.sheet) for each in (reading.skipped if reading else ()) if not (each.row or each.column)]
    places = [*((each.file, each.sheet) for each in found), *unread] or [(file.name, "") for file in dataset.files]
    places += [_place(key) for key, _ in dataset.options.files if not reading and key.endswith("]")]
    labelled = {file_label(*place): place for place in places}
    label = view[_TABLE[slot]] if view[_TABLE[slot]] in labelled else next(iter(labelled))
    file, sheet = labelled[label]
    own = [each for each in found if (each.file, each.sheet) == (file, sheet)]
    chooser: list[Control] = [view.field(_TABLE[slot], label, kind="select", options=[(x, x) for x in labelled])]
    if len(dataset.files) > 1:
        chooser.append(Button(f"remove-{slot}", "Remove this file", {"do": "remove-file", "slot": slot, "file": file}))
    names = dict.fromkeys(name for kind in [each.kind for each in own] or [""] for name in _OPTIONS_OF[kind])
    fields = [_field(view, slot, file, sheet, name, own[-1] if own else None) for name in names]
    blocks: list[Block] = [Controls(f"correct-{slot}-file", chooser), Controls(f"correct-{slot}-options", fields)]
    if merging := _merging(view, slot, found):
        blocks.append(Controls(f"correct-{slot}-names", merging))
    return [*blocks, columns_table(f"columns-{slot}", own)] if own else blocks


def _place(key: str) -> tuple[str, str]:
    file, _, sheet = key[:-1].rpartition("[")
    return file, sheet


def _field(view: View, slot: str, file: str, sheet: str, name: str, found: Understood | None) -> Field:
    label, example = _OPTIONS[name]
    at = f"correct-{slot}-{name}"
    action = {"do": "correct", "slot": slot, "file": file, "sheet": sheet, "option": name, "at": at}
    given = working_set(view, slot).options.corrections(file, sheet).get(name, "")
    error = view.state.errors.get(at, "")
    if name in CHOICES:
        options = [("", "as read"), *((choice, _value_label(name, choice)) for choice in CHOICES[name])]
        return Field(at, "select", label, given, action, options, error=error)
    if name == "pair" and found and len(found.pairs) == 1:
        pairs = sorted({*found.pairs, found.pairs[0][3:] + found.pairs[0][:3]})
        options = [("", "as read"), *((pair, _value_label(name, pair)) for pair in pairs)]
        return Field(at, "select", "FX direction", given, action, options, error=error)
    if name == "columns":
        given = "; ".join(f"{old}={new}" for old, new in given)
    shown = f"{given:g}" if isinstance(given, float) else given
    placeholder, hint = (example, _COLUMNS_HINT) if name == "columns" else ("as read", example)
    return Field(at, "text", label, shown, action, help=hint, error=error, placeholder=placeholder)


def _value_label(option: str, value: str) -> str:
    if option == "pair":
        return f"{value[3:]} per {value[:3]} ({value})"
    if option == "quanto_sign":
        return value.replace("-", " − ")
    return _VALUE_LABELS.get(value, value) if option in CHOICES else value


def _merging(view: View, slot: str, found: Sequence[Understood]) -> list[Control]:
    aliases = dict(working_set(view, slot).options.aliases)
    names = sorted({name for each in found for name in each.entities} - set(aliases))
    controls: list[Control] = []
    if len(names) > 1:
        first = view[_MERGED[slot]] if view[_MERGED[slot]] in names else names[0]
        others = [("", "choose…"), *((name, name) for name in names if name != first)]
        controls += [
            view.field(_MERGED[slot], first, kind="select", options=[(name, name) for name in names]),
            Field(f"merge-{slot}", "select", "into", "", {"do": "merge", "slot": slot, "name": first}, others),
        ]
    for i, (name, target) in enumerate(aliases.items()):
        action = {"do": "merge", "slot": slot, "name": name, "value": ""}
        controls.append(Button(f"unmerge-{slot}-{i}", f"Undo {name} → {target}", action))
    return controls


def _correct(view: View, action: Action) -> State:
    slot = slot_of(action)
    dataset = working_set(view, slot)
    option, text = argument(action, "option", str), argument(action, "value", str).strip()[:500]
    if option not in (*_OPTIONS, "bad_rows"):
        raise InputError(f"'{option[:40]}' is not a reading option.")
    file = str(action.get("file", ""))[:255]
    sheet = "" if option in _WHOLE_FILE else str(action.get("sheet", ""))[:255]
    value: object = text or None
    if option == "columns":
        earlier = dataset.options.corrections(file, sheet).get("columns", ()) if action.get("adds") else ()
        value = (*earlier, *(_renaming(part) for part in text.split(";") if part.strip()))
    if file:
        options = dataset.options.correct(file, sheet, **{option: value})
    else:
        changed = dataset.options.to_dict()
        changed[option] = value
        options = ReadOptions(**changed)
    return revise(view, slot, replace(dataset, options=options))


def _renaming(text: str) -> tuple[str, str]:
    old, _, new = text.rpartition("=")
    if not (old.strip() and new.strip()):
        raise InputError(_COLUMNS_HINT)
    return old, new


def _merge(view: View, action: Action) -> State:
    """With no value, the name stands alone again."""
    slot = slot_of(action)
    dataset = working_set(view, slot)
    aliases = dict(dataset.options.aliases) | {
        argument(action, "name", str)[:300]: argument(action, "value", str)[:300]
    }
    options = replace(dataset.options, aliases=tuple((name, target) for name, target in aliases.items() if target))
    return revise(view, slot, replace(dataset, options=options))


def _remove_file(view: View, action: Action) -> State:
    slot, name = slot_of(action), argument(action, "file", str)
    dataset = working_set(view, slot)
    if not (files := tuple(file for file in dataset.files if file.name != name)):
        raise InputError("That is the only file.")
    return revise(view, slot, dataset_of(dataset, files))


SETTINGS: Sequence[AnySetting] = (*_TABLE.values(), *_MERGED.values())
ACTIONS: Mapping[str, Handler] = {"correct": _correct, "merge": _merge, "remove-file": _remove_file}
