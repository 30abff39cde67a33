"""The frame round every page: the top bar and the side panel."""

from collections.abc import Sequence
from dataclasses import dataclass

from components.controls import Control
from components.nodes import Node, own, tag


@dataclass(frozen=True)
class PanelSection:
    """A titled section starts folded, and opens itself while one of its fields has an error."""

    id: str
    controls: Sequence[Control]
    title: str = ""
    row: bool = False

    def node(self) -> Node:
        layout = "panel-row" if self.row else "panel-stack"
        body = tag("Div", *(control.node() for control in self.controls), id=self.id, className=layout)
        return tag("Details", tag("Summary", self.title), body, className="fold") if self.title else body


def navigation(pages: Sequence[tuple[str, str]], current: str) -> Node:
    return tag("Nav", own("PageLinks", id="page-links", pages=list(pages), current=current), id="pages")


def toolbar(controls: Sequence[Control], menus: Sequence[tuple[str, Sequence[Control]]]) -> Node:
    folded = [own("Menu", label=title, children=[control.node() for control in items]) for title, items in menus]
    return tag("Div", *(control.node() for control in controls), *folded, own("LookButtons"), id="toolbar")
