"""What a page is: a function from a view to blocks, with the settings and actions that are its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from analytics.errors import InputError
from app.state.settings import AnySetting, Value
from app.state.state import State
from app.view import R, View
from components.blocks import Block
from components.controls import Button
from components.nodes import Action

Handler: TypeAlias = Callable[[View, Action], State]
"""Gives the next state. The action comes from the browser, so take its arguments with `argument`."""

Download: TypeAlias = Callable[[View], tuple[str, bytes]]
"""Gives a file's name and contents."""


@dataclass(frozen=True)
class Page:
    """`slots` are the data that it takes, each with its panel at the top. The first is the one its charts show."""

    name: str
    title: str
    render: Callable[[View], Sequence[Block]]
    settings: Sequence[AnySetting] = ()
    actions: Mapping[str, Handler] = field(default_factory=dict)
    downloads: Mapping[str, Download] = field(default_factory=dict)
    slots: tuple[str, ...] = ("quotes",)


def preset(name: str, label: str, values: Mapping[str, Value | None], help: str = "") -> Button:
    """A button that changes several settings at once. None returns one to its default."""
    return Button(f"preset-{name}", label, {"do": "apply", "values": values}, help=help)


def argument(action: Action, name: str, kind: type[R]) -> R:
    """One of an action's arguments, checked for its type."""
    value = action.get(name)
    if kind is float and type(value) is int and abs(value) < 2**53:
        value = float(value)
    if not isinstance(value, kind):
        raise InputError(f"The request's '{name}' is missing or of the wrong kind.")
    return value
