"""What pages are made of. A page is a list of blocks on a grid of twelve columns; the report prints the same blocks.

Every block has an id, unique on its page. All text is shown as text, except the Markdown of `Prose`.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from analytics.notes import Note
from components.controls import Control
from components.glossary import explain
from components.nodes import Action, Node, core, kept, own, tag
from components.sheet import RecipeShelf, Sheet, TextEditor
from components.theme import Figure, Look, themed

Tone: TypeAlias = Literal["", "good", "bad", "liquid", "contract", "basis"]

_GRAPH = {"displayModeBar": False, "responsive": True, "showTips": False}


@dataclass(frozen=True)
class Lead:
    """The page's answer in one sentence."""

    id: str
    text: str
    detail: str = ""

    def node(self, look: Look) -> Node:
        stamp = tag("Span", look.stamp, className="stamp") if look.stamp else None
        return tag("Div", tag("H2", self.text, stamp), tag("P", self.detail), id=self.id, className="lead")


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str = ""
    error: str = ""
    """Such as "± 0.05"."""
    tone: Tone = ""
    number: float | None = None
    """The value in full, for a workbook, where its text is rounded."""


@dataclass(frozen=True)
class Tiles:
    """Headline figures."""

    id: str
    tiles: Sequence[Tile]

    def node(self, look: Look) -> Node:
        return own(
            "Tiles",
            id=self.id,
            tiles=[vars(tile) | {"help": explain(f"{tile.label} {tile.error}")} for tile in self.tiles],
        )


@dataclass(frozen=True)
class Notes:
    """With no notes it takes no room. Keep it on the page even then: a block that comes and goes redraws them all."""

    id: str
    notes: Sequence[Note]

    def node(self, look: Look) -> Node:
        return own(
            "Notes", id=self.id, notes=[{"text": f"{note}", "level": note.level} for note in dict.fromkeys(self.notes)]
        )


@dataclass(frozen=True)
class Controls:
    """A row of controls, after an optional label."""

    id: str
    controls: Sequence[Control]
    label: str = ""
    style: Literal["", "line", "head", "title", "banner", "warning", "form", "share"] = ""

    def node(self, look: Look) -> Node:
        label = tag("Span", self.label, className="controls-label") if self.label else None
        controls = (control.node() for control in self.controls)
        return tag("Div", label, *controls, id=self.id, className=f"controls {self.style}".strip())


@dataclass(frozen=True)
class Chart:
    """`title` is the question that it answers. A click sends `click` with the point's `x`, `y` and `customdata`."""

    id: str
    title: str
    figure: Figure
    note: str = ""
    span: int = 6
    height: Literal["short", "normal", "tall", "whole"] = "normal"
    controls: Sequence[Control] = ()
    click: Action | None = None
    subject: str = ""
    """Whose it is, of when and on what assumptions, where that is not the page's. It heads the chart when alone."""

    def node(self, look: Look) -> Node:
        words = {"title": self.title, "stamp": look.stamp, "source": look.source, "help": explain(self._labels())}
        tools = own("ChartTools", id=f"{self.id}-tools", chart=self.id, subject=self.subject, **words)
        graph = core("Graph", id=self.id, figure=themed(self.figure, look), config=_GRAPH, responsive=True)
        frame = own("ChartFrame", children=[graph], chart=self.id, height=self.height, click=self.click)
        return _card(self.id, self.title, self.note, self.span, [*(c.node() for c in self.controls), tools], frame)

    def _labels(self) -> str:
        axes = (self.figure["layout"].get(name, {}) for name in ("yaxis", "xaxis"))
        titles = (axis.get("title", {}).get("text", "") for axis in axes)
        return " ".join([self.title, *titles, *(trace.get("name", "") for trace in self.figure["data"])])


@dataclass(frozen=True)
class Column:
    """A table's column. A number is shown as `scale` × value to `digits` places; None is for text."""

    key: str
    label: str
    digits: int | None = None
    scale: float = 1.0
    signed: bool = False
    tone: Tone = ""
    is_sparkline: bool = False
    """For text that is numbers with spaces between them, which are drawn as a small line."""


@dataclass(frozen=True, eq=False)
class Table:
    """It sorts, pages, copies and downloads in the browser.

    With `edit` it is a grid that takes typing and pasted blocks, and sends that action with `rows` of text. With
    `click`, a row's first cell is a button that sends it with `value`. The last `totals` rows stay at the foot.
    """

    id: str
    title: str
    frame: pd.DataFrame
    columns: Sequence[Column]
    note: str = ""
    span: int = 12
    controls: Sequence[Control] = ()
    edit: Action | None = None
    click: Action | None = None
    totals: int = 0
    error: str = ""
    indicative: Sequence[str] = ()
    """The first cells of the rows that are shown in italics, since their figures are not the market's."""

    def cells(self) -> list[list[object]]:
        """The values by column, scaled, with dates as ISO text."""
        return [_cells(self.frame[column.key], column) for column in self.columns]

    def node(self, look: Look) -> Node:
        columns = [vars(column) | {"help": explain(column.label)} for column in self.columns]
        behaviour = {
            "indicative": list(self.indicative),
            "edit": self.edit,
            "click": self.click,
            "totals": self.totals,
            "error": self.error,
        }
        table = own("Table", id=self.id, title=self.title, columns=columns, cells=self.cells(), **behaviour)
        tools = own("TableTools", id=f"{self.id}-tools", table=self.id, title=self.title, stamp=look.stamp)
        return _card(self.id, self.title, self.note, self.span, [*(c.node() for c in self.controls), tools], table)


@dataclass(frozen=True)
class Progress:
    """While one is on the page, the browser asks for the page again three times a second.

    One that `floats` takes no room. Its `stamp`, such as "Preview", goes on the answer and on all that can be exported.
    """

    id: str
    label: str
    fraction: float
    controls: Sequence[Control] = ()
    floats: bool = False
    stamp: str = ""

    def node(self, look: Look) -> Node:
        waiting = ", waiting for a free worker" if look.waiting else ""
        text = tag("Span", f"{self.label} {self.fraction:.0%}{waiting}", id=f"{self.id}-text")
        meter = tag("Progress", id=f"{self.id}-bar", value=str(self.fraction), max="1", aria_label=self.label)
        style = "progress card floating" if self.floats else "progress card"
        return tag("Div", text, meter, *(c.node() for c in self.controls), id=self.id, className=style)


@dataclass(frozen=True)
class Kept:
    """The browser keeps what it shows under this `id`, dimmed as out of date, and soon asks for the page again."""

    id: str
    kind: Literal["Div", "Tiles", "Notes"] = "Div"

    def node(self, look: Look) -> Node:
        return kept(self.id, self.kind)


@dataclass(frozen=True)
class Prose:
    """The project's own Markdown, with typeset formulas. Never put a user's text in it."""

    id: str
    title: str
    markdown: str
    span: int = 12

    def node(self, look: Look) -> Node:
        text = core("Markdown", id=self.id, children=self.markdown, mathjax=True, className="prose")
        return _card(self.id, self.title, "", self.span, [], text)


@dataclass(frozen=True)
class Group:
    """Blocks that come and go without disturbing the rest of the page. With a title, they fold away under it."""

    id: str
    blocks: "Sequence[Block]"
    title: str = ""
    style: Literal["plain", "card"] = "plain"
    span: int = 12
    is_stale: bool = False
    """It is dimmed. With no blocks, the browser keeps those that it shows."""

    def node(self, look: Look) -> Node:
        inner = [block.node(look) for block in self.blocks]
        if self.is_stale:
            node = tag("Div", *inner, id=self.id, className=f"grid group {self.style} span-{self.span} stale")
            if not inner:
                del node["props"]["children"]
            return node
        if not self.title:
            return tag("Div", *inner, id=self.id, className=f"grid group {self.style} span-{self.span}")
        summary, body = tag("Summary", self.title, id=f"{self.id}-title"), f"{self.id}-body"
        return tag("Details", summary, tag("Div", *inner, id=body, className="grid"), id=self.id, className="fold")


Block: TypeAlias = (
    Lead | Tiles | Notes | Controls | Chart | Table | Progress | Kept | Prose | Group | Sheet | RecipeShelf | TextEditor
)


def flatten(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Group):
            yield from flatten(block.blocks)
        else:
            yield block


def keeping(blocks: Sequence[Block], ids: Collection[str]) -> list[Block]:
    """With a `Kept` for each card and group that has one of these `ids`."""

    def one(block: Block) -> Block:
        if isinstance(block, Chart | Table) and f"{block.id}-card" in ids:
            return Kept(f"{block.id}-card")
        if isinstance(block, Group):
            return Kept(block.id) if block.id in ids else replace(block, blocks=keeping(block.blocks, ids))
        return block

    return [one(block) for block in blocks]


def _card(name: str, title: str, note: str, span: int, tools: list[Node], body: Node) -> Node:
    head = tag(
        "Div", tag("H3", title, id=f"{name}-title"), tag("Div", *tools, className="tools"), className="card-head"
    )
    foot = tag("P", note, id=f"{name}-note", className="card-note")
    return tag("Div", head, body, foot, id=f"{name}-card", className=f"card span-{span}")


def _cells(values: "pd.Series[Any]", column: Column) -> list[object]:
    if column.digits is not None:
        return list((values.to_numpy(float, na_value=float("nan")) * column.scale).tolist())
    text = np.datetime_as_string(values.to_numpy(), "D") if values.dtype.kind == "M" else values
    return ["" if missing else str(value) for value, missing in zip(text.tolist(), pd.isna(values.array), strict=True)]
