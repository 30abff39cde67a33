"""A file's own grid, coloured by how each cell was read, and the recipes that a browser keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from analytics.readers import Window
from components.nodes import Action, Node, own
from components.theme import Look

_STATES = {
    "used": "Used",
    "heading": "Title",
    "unneeded": "Not needed",
    "unaccounted": "Not used: check",
    "faulty": "Faulty",
    "pending": "Not read yet",
}
_MOST_CHARACTERS = 200


@dataclass(frozen=True)
class ColumnChoice:
    """One thing that can be said of each column. `given` has what the user said, by the column's letter."""

    name: str
    label: str
    options: Sequence[tuple[str, str]]
    given: Mapping[str, str]


@dataclass(frozen=True)
class Sheet:
    """A choice sends `column` with `letter`, `name` and `value`. A row's number sends `header` with its `value`."""

    id: str
    window: Window
    choices: Sequence[ColumnChoice]
    header_row: int
    column: Action
    header: Action
    span: int = 8
    marked: Sequence[str] = ()
    """The letters of the columns that a question or an error is about."""

    def node(self, look: Look) -> Node:
        cells = [[(c.text[:_MOST_CHARACTERS], c.state, c.meaning) for c in row] for row in self.window.cells]
        present = {state for row in cells for _, state, _ in row}
        return own(
            "Sheet",
            id=self.id,
            rows=self.window.rows,
            columns=[column._asdict() for column in self.window.columns],
            grid=cells,
            choices=[vars(choice) for choice in self.choices],
            legend={state: label for state, label in _STATES.items() if state in present},
            header_row=self.header_row,
            column=self.column,
            header=self.header,
            span=self.span,
            marked=self.marked,
        )


@dataclass(frozen=True)
class TextEditor:
    """A file's text. Its button sends `action` with the `text` as edited."""

    id: str
    text: str
    action: Action

    def node(self, look: Look) -> Node:
        return own("TextEditor", **vars(self))


@dataclass(frozen=True)
class RecipeShelf:
    """The recipes that this browser keeps, each with a way to forget it. With none it takes no room."""

    id: str

    def node(self, look: Look) -> Node:
        return own("RecipeShelf", id=self.id)
