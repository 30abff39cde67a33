"""Recipes in the dashboard: saved from Review, and offered when a file of their layout arrives."""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import replace

from analytics.errors import InputError
from analytics.notes import listing
from analytics.readers import MOST_BYTES, Recipe, Source
from analytics.readers.recipes import first_fitting
from app.pages.page import Download, Handler, argument
from app.state.datasets import Dataset, File
from app.state.loading import PASTED, index_of, listed, revise, revise_under_review
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Controls
from components.controls import Button, Control, Upload
from components.nodes import Action

_MOST_RECIPES, _MOST_FILES_TRIED = 30, 5


def buttons(view: View, index: int, file: str) -> list[Control]:
    use = {"do": "use-recipe", "source": index}
    hint = "One that was downloaded, or saved by the command line."
    controls: list[Control] = [Upload(f"open-recipe-{index}", "Use a recipe…", use, MOST_BYTES, False, help=hint)]
    options = listed(view)[index].options
    if any(key == file or key.startswith(f"{file}[") for key, _ in (*options.files, *options.fallbacks)):
        keep = "Keep these choices in this browser, and offer them for the next file of this layout."
        controls += [
            Button(f"save-recipe-{index}", "Save recipe", {"do": "save-recipe"}, primary=True, help=keep),
            Button(
                f"download-recipe-{index}",
                "Download it",
                {"do": "download", "name": "recipe"},
                help="As a file, for a colleague or for the command line's --recipe.",
            ),
        ]
    return controls


def with_offer(view: View, action: Action) -> State:
    """Just after a load: the first of the browser's recipes that fits the new source is offered."""
    recipes, source = _sent(action), view.state.sources[-1]
    if not recipes:
        return view.state
    for file in source.files[:_MOST_FILES_TRIED]:
        if recipe := first_fitting(recipes, Source(file.name, file.contents(view.context.services.store))):
            text = f"Your recipe “{recipe.name}” fits {source.description}: {'; '.join(recipe.choices)}."
            return view.state.with_drawer(**{_key(source): text if len(text) < 400 else f"{text[:400]}…"})
    return view.state


def offer(view: View, index: int, name: str) -> list[Block]:
    source = view.state.sources[index]
    if not (source.files and (text := view.state.drawer.get(_key(source)))):
        return []
    answers = [
        Button(f"{name}-use", "Use it", {"do": "use-recipe", "source": index}, primary=True),
        Button(f"{name}-decline", "Not now", {"do": "drawer", "key": _key(source), "value": ""}),
    ]
    return [Controls(name, answers, text, style="banner")]


def _key(source: Dataset) -> str:
    return f"offer-{source.files[0].digest[:12]}"


def _sent(action: Action) -> list[Recipe]:
    """One that cannot be read, as from a later release, is passed over."""
    texts, recipes = action.get("recipes"), []
    for text in texts[:_MOST_RECIPES] if isinstance(texts, list) else ():
        with contextlib.suppress(InputError):
            recipes.append(Recipe.from_json(str(text)))
    return recipes


def _use(view: View, action: Action) -> State:
    """The recipe that was uploaded; or else the browser's own, as offered."""
    index, store = index_of(view, action), view.context.services.store
    source = listed(view)[index]
    uploads = [File.from_json(each, store) for each in argument(action, "files", list)] if "files" in action else []
    recipes = [Recipe.from_json(file.contents(store)) for file in uploads[:1]] or _sent(action)
    if not (recipes and source.files):
        raise InputError("That recipe is no longer there.")
    files, options = source.sources(store), source.options
    fitting = {file: recipe for file in files if (recipe := first_fitting(recipes, file))}
    for file, recipe in (fitting or {files[0]: recipes[0]}).items():  # with none, this raises how they differ
        options = recipe.apply(file, options)
    view = view.of(view.state.with_drawer(**{_key(source): None}))
    source, table = replace(source, options=options), view.state.drawer.get("table", "")
    state = revise_under_review(view, index, source, table) if uploads else revise(view, index, source)
    names = listing([f"“{name}”" for name in dict.fromkeys(recipe.name for recipe in fitting.values())])
    unfit = [file.name for file in files if file not in fitting]
    left = f" It does not fit {listing(unfit)}." if unfit else ""
    return replace(state, message=f"Used the recipe {names}.{left} {state.message}".strip())


def _download(view: View) -> tuple[str, bytes]:
    """Of the file under Review."""
    text = view.state.drawer.get("source", "")
    source = listed(view)[index_of(view, {"source": int(text) if text.isdecimal() else -1})]
    files = source.sources(view.context.services.store)
    if not files:
        raise InputError("There is no file under Review.")
    chosen = view.state.drawer.get("table", "")
    file = next((each for each in files if f"{chosen} [".startswith(f"{each.name} [")), files[0])
    name = source.description if file.name == PASTED else file.name.rpartition(".")[0] or file.name
    stem = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60] or "file"
    return f"{stem}-recipe.json", Recipe.of(file, source.options, name).to_json().encode()


ACTIONS: Mapping[str, Handler] = {"use-recipe": _use}
DOWNLOADS: Mapping[str, Download] = {"recipe": _download}
