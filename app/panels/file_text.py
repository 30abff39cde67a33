"""Review's last resort: the text of a paste or a small file, to mend where it is."""

from collections.abc import Mapping
from dataclasses import replace

from analytics.errors import InputError
from app.pages.page import Handler, argument
from app.state.datasets import Dataset, File
from app.state.loading import PASTED, index_of, listed, revise_under_review
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Group
from components.nodes import Action
from components.sheet import TextEditor


def editor(index: int, source: Dataset, name: str, is_folded: bool) -> list[Block]:
    """Nothing for a workbook, a large file or an example."""
    file = next((each for each in source.files if each.name == name), None)
    text = file.to_json().get("text", "") if file else ""
    if not text or "\0" in text or (source.origin and name != PASTED and not source.origin.endswith(", edited")):
        return []
    box = TextEditor(f"text-{index}", text, {"do": "retype", "source": index, "file": name})
    return [Group(f"text-{index}-fold", [box], "Edit the text" if is_folded else "")]


def _retype(view: View, action: Action) -> State:
    index, name, text = index_of(view, action), argument(action, "file", str), argument(action, "text", str)
    source = listed(view)[index]
    if not text.strip():
        raise InputError("The text is empty. To take the source away, press Remove.")
    edited = File.keep(name, text.encode(errors="replace"), view.context.services.store)
    files = tuple(edited if file.name == name else file for file in source.files)
    origin = source.origin or f"{source.description}, edited"
    return revise_under_review(view, index, replace(source, files=files, origin=origin), name)


ACTIONS: Mapping[str, Handler] = {"retype": _retype}
