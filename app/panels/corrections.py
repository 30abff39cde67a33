"""Answering the reader's questions and correcting what it understood: the controls, and what they do."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from analytics.errors import InputError
from analytics.readers import (
    CHOICES,
    KIND_NAMES,
    BadRows,
    Question,
    Reading,
    ReadOptions,
    Review,
    SheetReview,
    Understood,
)
from analytics.readers.layouts.layout import AS_READ
from analytics.readers.options import COLUMN_OPTIONS
from app.pages.page import Handler, argument
from app.panels import file_grid, file_text, recipes
from app.state.datasets import Dataset
from app.state.loading import PASTED, index_of, listed, revise, revise_under_review
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Controls, Group
from components.controls import Button, Control, Field
from components.nodes import Action
from components.preview import ORDERS, file_label, reading_notes, skipped_table, understood_table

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
    "rate_type": ("Rates are", ""),
    "encoding": ("Encoding", "cp1251"),
    "sheet": ("Sheet", ""),
    "columns": ("Titles", "C=skip"),
    "header_row": ("Header row", "The first row of titles, or 0 for none. A click on a row's number sets it too."),
    "cell_range": ("Range", "The cells to read, such as B3:F20, or B3:F to the last row."),
}
_OF_THE_GRID = ("header_row", "cell_range")
_FOR_EVERY_KIND = ("date_order", "decimal", "encoding", "columns")
_OPTIONS_OF = {
    "quotes": tuple(name for name in _OPTIONS if name not in ("pair", "sheet", "rate_type", *_OF_THE_GRID)),
    "fx": ("kind", "pair", *_FOR_EVERY_KIND),
    "rates": ("kind", "currency", "date", "unit", "rate_type", *_FOR_EVERY_KIND),
    "book": ("kind", "entity", "currency", "coupon_bp", *_FOR_EVERY_KIND),
    "": tuple(name for name in _OPTIONS if name not in ("sheet", *_OF_THE_GRID)),
}
_WHOLE_FILE = ("date_order", "decimal", "encoding", "sheet")
_VALUE_LABELS = {
    **KIND_NAMES,
    **ORDERS,
    "skip": "nothing: leave it out",
    "upfront": "points upfront",
    "par": "par spreads",
}
_COLUMNS_HINT = "Give a column's letter or title, then =, then a better title or skip: C=skip; D=USD 5Y bid."
_MOST_CHOICES = 12


def assumption(name: str, index: int, source: Dataset, question: Question) -> Block:
    """A warning of what the reader assumed, with the answers that settle it."""
    text = question.problem.replace(PASTED, source.description, 1)
    return Controls(name, _answers(index, question, name), text, style="warning")


def remedies(view: View, index: int, error: InputError) -> list[Control]:
    """The quickest ways past an error."""
    if isinstance(error, BadRows):
        action: Action = {"do": "correct", "source": index, "option": "bad_rows", "value": "skip"}
        return [Button(f"skip-{index}", "Leave those rows out", action, primary=True)]
    if not isinstance(error, Question):
        return []
    at = f"answer-{index}-{error.option}"
    controls = _answers(index, error, at)
    if error.option not in CHOICES:
        label, example = _OPTIONS[error.option]
        action, problem = {**_answering(index, error), "at": at}, view.state.errors.get(at, "")
        controls.insert(0, Field(at, "text", label, "", action, error=problem, placeholder=example))
    return controls


def _answers(index: int, question: Question, name: str) -> list[Control]:
    choices = {choice: _value_label(question.option, choice) for choice in question.choices[:_MOST_CHOICES]}
    if question.option == "date" and not choices:
        choices = {str(today := dt.date.today()): f"Today, {today}"}
    action = _answering(index, question)
    return [Button(f"{name}-{i}", label, {**action, "value": each}) for i, (each, label) in enumerate(choices.items())]


def _answering(index: int, question: Question) -> Action:
    # One clause is preferred in all files, and would drop other entities' quotes if it were the file's own.
    file = "" if question.option == "clause" else question.file
    return {
        "do": "correct",
        "source": index,
        "file": file,
        "sheet": question.sheet,
        "option": question.option,
        "adds": True,
    }


def review(view: View, index: int, reading: Reading | None) -> list[Block]:
    """One file or sheet with what came of it, and the ways to correct that. With no reading, they could not be read."""
    source = listed(view)[index]
    found = view.context.review(source)
    sheets = {file_label(each.file, each.sheet): each for each in found.sheets}
    opened = {each.file for each in found.sheets}
    places = {label: (each.file, each.sheet) for label, each in sheets.items()}
    places |= {file.name: (file.name, "") for file in source.files if file.name not in opened}
    if not places:
        return []
    chooser = _chooser(view, "table", "File", _in_order(list(places), found))
    if len(source.files) == 1:
        chooser = replace(chooser, label="Sheet", options=[(label, places[label][1]) for label, _ in chooser.options])
    (file, sheet), cells = places[str(chooser.value)], sheets.get(str(chooser.value))
    controls: list[Control] = [chooser] if len(places) > 1 else []
    controls += _naming(view, index, reading) if reading else []
    if len(source.files) > 1:
        action = {"do": "remove-file", "source": index, "file": file}
        controls.append(Button(f"remove-file-{index}", "Remove this file", action))
    if cells:
        controls += [*_grid_fields(view, index, cells), *file_grid.paging(view, index, cells)]
        controls += recipes.buttons(view, index, file)
    more = _correction_blocks(view, index, file, sheet, reading)
    blocks: list[Block] = [
        Controls(f"correct-{index}-file", controls),
        Group(f"correct-{index}", more, f"For the whole {'sheet' if sheet else 'file'}: name, date, currency, unit…"),
        *file_text.editor(index, source, file, is_folded=bool(cells)),
        *(file_grid.grid(view, index, found, cells) if cells else ()),
    ]
    if reading:
        blocks += [understood_table(f"read-{index}", reading), reading_notes(f"read-{index}-notes", reading)]
    if reading and reading.skipped:
        title = f"Left out ({len(reading.skipped):,})"
        blocks.append(Group(f"left-out-{index}", [skipped_table(f"skipped-{index}", reading)], title))
    return blocks


def _in_order(labels: list[str], found: Review) -> list[str]:
    """First the one that is asked about, or else those that were read."""
    first = [found.error] if isinstance(found.error, Question) else found.reading.understood if found.reading else ()
    leading = {file_label(each.file, each.sheet) for each in first}
    return sorted(labels, key=lambda label: label not in leading)


def _grid_fields(view: View, index: int, cells: SheetReview) -> list[Control]:
    found = (f"{cells.header_row or 'none'}, as read", "all")
    return [
        replace(_field(view, index, cells.file, cells.sheet, name, None), placeholder=placeholder)
        for name, placeholder in zip(_OF_THE_GRID, found, strict=True)
    ]


def _naming(view: View, index: int, reading: Reading) -> list[Control]:
    """A box for the entity of a run that names none."""
    nameless = next((each for each in reading.understood if each.kind == "quotes" and not each.entities), None)
    if not nameless:
        return []
    field = _field(view, index, nameless.file, nameless.sheet, "entity", nameless)
    return [replace(field, id=f"name-{index}", placeholder="its name")]


def _chooser(view: View, key: str, label: str, choices: Sequence[str]) -> Field:
    """Among things in the drawer. Its value is the one chosen, or else the first."""
    chosen = view.state.drawer.get(key, "")
    options = [(choice, choice) for choice in choices]
    return Field(
        f"choose-{key}",
        "select",
        label,
        chosen if chosen in choices else choices[0],
        {"do": "drawer", "key": key},
        options,
    )


def _correction_blocks(view: View, index: int, file: str, sheet: str, reading: Reading | None) -> list[Block]:
    found = reading.understood if reading else ()
    own = [each for each in found if (each.file, each.sheet) == (file, sheet)]
    names = [name for kind in [each.kind for each in own] or [""] for name in _OPTIONS_OF[kind]]
    if sheet or "sheet" in listed(view)[index].options.corrections(file):
        names.append("sheet")
    fields = [_field(view, index, file, sheet, name, own[-1] if own else None) for name in dict.fromkeys(names)]
    blocks: list[Block] = [Controls(f"correct-{index}-options", fields)]
    if merging := _merging(view, index, found):
        blocks.append(Controls(f"correct-{index}-names", merging))
    return blocks


def _field(view: View, index: int, file: str, sheet: str, name: str, found: Understood | None) -> Field:
    label, example = _OPTIONS[name]
    at = f"correct-{index}-{name}"
    action = {"do": "correct", "source": index, "file": file, "sheet": sheet, "option": name, "at": at}
    given = listed(view)[index].options.corrections(file, sheet).get(name, "")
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
    shown = f"{given:g}" if isinstance(given, float) else str(given)
    placeholder, hint = (example, _COLUMNS_HINT) if name == "columns" else ("as read", example)
    return Field(at, "text", label, shown, action, help=hint, error=error, placeholder=placeholder)


def _value_label(option: str, value: str) -> str:
    if option == "pair":
        return f"{value[3:]} per {value[:3]} ({value})"
    if option == "columns":
        column, _, title = value.rpartition("=")
        if choice := re.search(
            r"\(((?:we are|only) .+|positive buys|positive sells|months|years|sign ignored)\)$", title
        ):
            return choice[1][0].upper() + choice[1][1:]
        labels = {"skip": f"Leave out column {column}", AS_READ: "That is right"}
        return labels.get(title, f"Read {column} as “{title}”")
    if option == "quanto_sign":
        return value.replace("-", " − ")
    return _VALUE_LABELS.get(value, value) if option in CHOICES else value


def _merging(view: View, index: int, found: Sequence[Understood]) -> list[Control]:
    aliases = dict(listed(view)[index].options.aliases)
    names = sorted({name for each in found for name in each.entities} - set(aliases))
    controls: list[Control] = []
    if names and len(every := sorted({*names, *view.data.names})) > 1:
        first = _chooser(view, "merge", "Merge the name", names)
        others = [("", "choose…"), *((name, name) for name in every if name != first.value)]
        action = {"do": "merge", "source": index, "name": first.value}
        controls += [first, Field(f"merge-{index}", "select", "into", "", action, others)]
    for i, (name, target) in enumerate(aliases.items()):
        action = {"do": "merge", "source": index, "name": name, "value": ""}
        controls.append(Button(f"unmerge-{index}-{i}", f"Undo {name} → {target}", action))
    return controls


def _correct(view: View, action: Action) -> State:
    index = index_of(view, action)
    dataset = listed(view)[index]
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
    is_an_answer = bool(action.get("adds")) or option == "bad_rows"
    changed_source = replace(dataset, options=options, undated=dataset.undated and option != "date")
    # Whoever has made choices in the grid will want to check the result, and perhaps to save a recipe.
    in_grid = dataset.options.corrections(file, sheet).keys() & {*_OF_THE_GRID, *COLUMN_OPTIONS.values()}
    if is_an_answer and not in_grid:
        return revise(view, index, changed_source)
    return revise_under_review(view, index, changed_source, file_label(file, str(action.get("sheet", ""))[:255]))


def _renaming(text: str) -> tuple[str, str]:
    old, _, new = text.rpartition("=")
    if not (old.strip() and new.strip()):
        raise InputError(_COLUMNS_HINT)
    return old, new


def _merge(view: View, action: Action) -> State:
    """With no value, the name stands alone again."""
    index = index_of(view, action)
    dataset = listed(view)[index]
    aliases = dict(dataset.options.aliases) | {
        argument(action, "name", str)[:300]: argument(action, "value", str)[:300]
    }
    options = replace(dataset.options, aliases=tuple((name, target) for name, target in aliases.items() if target))
    return revise(view, index, replace(dataset, options=options))


def _remove_file(view: View, action: Action) -> State:
    index, name = index_of(view, action), argument(action, "file", str)
    dataset = listed(view)[index]
    if not (files := tuple(file for file in dataset.files if file.name != name)):
        raise InputError("That is the only file.")
    return revise(view, index, dataset.with_files(files))


ACTIONS: Mapping[str, Handler] = {"correct": _correct, "merge": _merge, "remove-file": _remove_file}
