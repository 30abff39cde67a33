"""The frame round every page: the top bar and the side panel."""

from collections.abc import Sequence
from dataclasses import dataclass

from components.controls import Control
from components.nodes import Node, own, tag


@dataclass(frozen=True)
class PanelSection:
    """A section with a `title` starts folded, and opens itself while one of its fields has an error.

    One with a `heading` is always open, and may have `tools` beside that.
    """

    id: str
    controls: Sequence[Control]
    title: str = ""
    row: bool = False
    heading: str = ""
    tools: Sequence[Control] = ()

    def node(self) -> Node:
        layout = "panel-row" if self.row else "panel-stack"
        body = tag("Div", *(control.node() for control in self.controls), id=self.id, className=layout)
        if self.title:
            return tag("Details", tag("Summary", self.title, id=f"{self.id}-title"), body, className="fold")
        if not self.heading:
            return body
        heading = tag("H2", self.heading, id=f"{self.id}-title")
        return tag("Div", tag("Div", heading, *(tool.node() for tool in self.tools), className="panel-head"), body)


def navigation(pages: Sequence[tuple[str, str]], current: str) -> Node:
    return tag("Nav", own("PageLinks", id="page-links", pages=list(pages), current=current), id="pages")


def toolbar(controls: Sequence[Control], menus: Sequence[tuple[str, Sequence[Control]]], most_bytes: int) -> Node:
    """`most_bytes` is the limit on a file that is dropped or pasted anywhere on the page."""
    folded = [own("Menu", label=title, children=[control.node() for control in items]) for title, items in menus]
    return tag(
        "Div",
        own("UndoButtons"),
        *(control.node() for control in controls),
        *folded,
        own("LookButtons"),
        own("Intake", most_bytes=most_bytes),
        id="toolbar",
    )
