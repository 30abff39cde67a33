"""Things to click, type in and drop files on. Each sends an action; none holds any logic."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from components.nodes import Action, Node, own, tag

Kind: TypeAlias = Literal["slider", "text", "select", "choice", "tabs", "check"]


@dataclass(frozen=True)
class Tool:
    """A small button beside a field's tag."""

    label: str
    action: Action
    help: str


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
    """Where the value came from."""
    help: str = ""
    error: str = ""
    placeholder: str = ""
    tools: Sequence[Tool] = ()
    style: Literal["", "narrow", "wide"] = ""

    def node(self) -> Node:
        return own("Field", **vars(self) | {"tools": [vars(tool) for tool in self.tools]})


@dataclass(frozen=True)
class Label:
    """Quiet text at the end of a row, cut short where there is no room."""

    id: str
    text: str

    def node(self) -> Node:
        return tag("Span", self.text, id=self.id, className="aside", title=self.text)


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
    """Stores the chosen files on the server, then sends `action` with `files`: a name and a digest for each."""

    id: str
    label: str
    action: Action
    most_bytes: int
    multiple: bool = True
    primary: bool = False
    help: str = ""

    def node(self) -> Node:
        return own("Upload", **vars(self))


@dataclass(frozen=True)
class PasteBox:
    """Sends `action` with `text`. The text becomes a source even if it cannot be read, so none of it is lost.

    Where `is_refused` is not None, the box keeps its text until that is taken, and sends its emptying too.
    """

    id: str
    label: str
    action: Action
    placeholder: str = ""
    button: str = "Read"
    is_refused: bool | None = None

    def node(self) -> Node:
        return own("PasteBox", **vars(self))


Control: TypeAlias = Field | Label | Button | Upload | PasteBox
