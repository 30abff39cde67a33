"""What a page is: a function from a view to blocks, with the settings and actions that are its own."""

import hashlib
import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from analytics.errors import InputError
from app.state.datasets import Dataset
from app.state.settings import AnySetting, Value
from app.state.state import State
from app.state.view import R, View, maybe
from components.blocks import Block, Kept, Progress
from components.controls import Button, Control
from components.nodes import Action
from components.theme import Look

Handler: TypeAlias = Callable[[View, Action], State]
"""Gives the next state. The action comes from the browser, so take its arguments with `argument`."""

Download: TypeAlias = Callable[[View], tuple[str, bytes]]
"""Gives a file's name and contents."""


@dataclass(frozen=True)
class Needs:
    """What a page, on its present tab, takes from the data and from the side panel. Only that is shown around it."""

    data: bool = True
    """False for a page that is the same for everyone: it has no side panel and no line of choices."""
    idle: Collection[str] = ()
    """The keys of the side panel's controls that would change nothing here, and "date" if the day would not."""
    extra: Collection[str] = ()
    """Keys that only some pages use: "spot" and "coupon"."""
    names: Collection[str] | None = None
    """Whose quotes it shows, where that is not just the name on show."""
    tables: Collection[str] = ("rates",)
    """The kinds of table that it uses besides quotes."""
    choices: Sequence[Control] = ()
    """The page's own controls for the line above the answer."""
    refits: bool = False
    """True where the page makes its own fits, so that a dragged γ or ρ can only act by being held."""


@dataclass(frozen=True)
class Page:
    """Opening a page that takes no presets leaves the paper's set-up that is on show."""

    name: str
    title: str
    render: Callable[[View], Sequence[Block]]
    settings: Sequence[AnySetting] = ()
    actions: Mapping[str, Handler] = field(default_factory=dict)
    downloads: Mapping[str, Download] = field(default_factory=dict)
    needs: Callable[[View], Needs] = lambda view: Needs()
    takes_presets: bool = True
    kept: Collection[AnySetting] = ()
    """Those of its settings that are the user's work, which Reset leaves alone."""
    tabs: Callable[[View], Sequence[Block]] = lambda view: ()
    """What stays above an open question, where one of its tabs can do without the answer."""


def sources_of(view: View, needs: Needs) -> list[Dataset]:
    """The sources that the page's figures rest on."""
    if not needs.data or (view.state.preset and not view.has_quotes):
        return []
    pool, names = view.pool, {view.name} if needs.names is None else set(needs.names)

    def is_used(source: Dataset) -> bool:
        if pool.names[source]:
            return not names.isdisjoint(pool.names[source])
        reading = maybe(lambda: view.context.read(source))
        return any(len(getattr(reading, kind, ())) for kind in needs.tables if kind in source.kinds)

    return [source for source in pool.used if is_used(source)]


def look_of(view: View, needs: Needs) -> Look:
    """With the stamp and the credit that the page's charts must carry."""
    names = {view.name} if needs.names is None else set(needs.names)
    simulated = needs.data and not names.isdisjoint(view.pool.simulated)
    source = "; ".join(dict.fromkeys(source.description for source in sources_of(view, needs)))
    return Look(
        stamp="Simulated data" if simulated else "",
        source=source or (view.state.preset.label if view.state.preset else ""),
    )


def results_id(view: View, *subject: str) -> str:
    """For the group of a page's results, so that the last ones are kept only for the same data and `subject`."""
    about = json.dumps([subject, [source.to_json() for source in view.pool.used]])
    return f"results-{hashlib.blake2b(about.encode(), digest_size=6).hexdigest()}"


def while_running(view: View, chart: str, bar: Progress) -> list[Block]:
    """In place of a chart that is being worked out: in a drag the last one, dimmed; and else the progress."""
    return [Kept(f"{chart}-card")] if view.dragging and chart in view.context.shown else [bar]


def setter(name: str, label: str, values: Mapping[str, Value | None], help: str = "") -> Button:
    """A button that changes several settings or values at once. None returns one to its default."""
    return Button(name, label, {"do": "apply", "values": values}, help=help)


def argument(action: Action, name: str, kind: type[R]) -> R:
    """One of an action's arguments, checked for its type."""
    value = action.get(name)
    if kind is float and type(value) is int and abs(value) < 2**53:
        value = float(value)
    if not isinstance(value, kind):
        raise InputError(f"The request's '{name}' is missing or of the wrong kind.")
    return value
