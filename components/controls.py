"""Things to click, type in and drop files on. Each sends an action; none holds any logic."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from components.nodes import Action, Node, own

Kind: TypeAlias = Literal["slider", "text", "select", "choice", "tabs", "check"]


@dataclass(frozen=True)
class Field:
    """A labelled input that sends `action` with its `value`. `options` are (value, label) pairs."""

    id: str
    kind: Kind
    label: str
    value: str | float | bool
    action: Action
    options: Sequence[tuple[str, str]] = ()
    symbol: str = ""
    unit: str = ""
    range: tuple[float, float, float] | None = None
    digits: int = 0
    tag: str = ""
    help: str = ""
    error: str = ""
    placeholder: str = ""

    def node(self) -> Node:
        return own("Field", **vars(self))


@dataclass(frozen=True)
class Button:
    """`{"do": "download", "name": ...}` saves one of the app's downloads; any other action goes to its handler."""

    id: str
    label: str
    action: Action
    primary: bool = False
    pressed: bool | None = None
    help: str = ""

    def node(self) -> Node:
        return own("Button", **vars(self))


@dataclass(frozen=True)
class Upload:
    """Stores the chosen files on the server, then sends `action` with `files`: a name and a digest for each.

    Files dropped anywhere on the page go to the first upload that `takes_drops`.
    """

    id: str
    label: str
    action: Action
    most_bytes: int
    multiple: bool = True
    takes_drops: bool = False
    primary: bool = False
    help: str = ""

    def node(self) -> Node:
        return own("Upload", **vars(self))


@dataclass(frozen=True)
class PasteBox:
    """Sends `action` with `text`. The browser keeps the text, so that an error loses none of it."""

    id: str
    label: str
    action: Action
    placeholder: str = ""
    button: str = "Read"

    def node(self) -> Node:
        return own("PasteBox", **vars(self))


Control: TypeAlias = Field | Button | Upload | PasteBox
