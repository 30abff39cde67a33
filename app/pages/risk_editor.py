"""The book as a grid to edit."""

import csv
import io
import re

from analytics.errors import InputError
from analytics.risk.book import COLUMNS
from app.loading import use
from app.page import argument
from app.state.datasets import Dataset, File
from app.state.state import State
from app.view import View
from components.blocks import Column, Table
from components.nodes import Action

_AT = "book-grid"
_LABELS = ("Trade", "Entity", "Currency", "Side", "Notional", "Coupon (bp)", "Maturity")
_NAME = "edited-book.csv"


def book_grid(view: View) -> Table:
    book = view.reading("book").book
    exact = {name: [f"{value:.15g}" for value in book[name].tolist()] for name in ("notional", "coupon_bp")}
    return Table(
        _AT,
        "The book",
        book.assign(**exact),
        [Column(key, label) for key, label in zip(COLUMNS, _LABELS, strict=True)],
        note="Side is buy or sell, of protection. A notional may be written 10m. Paste a block from a spreadsheet into "
        "any cell. Clear a row to drop it.",
        edit={"do": "edit-book", "at": _AT},
        error=view.state.errors.get(_AT, ""),
    )


def edit_book(view: View, action: Action) -> State:
    """The grid's rows become the book, through the same reader as a file."""
    rows = []
    for number, row in enumerate(argument(action, "rows", list), 1):
        if not (isinstance(row, list) and len(row) == len(COLUMNS)):
            raise InputError(f"Row {number} has the wrong number of cells.")
        cells = [str(cell).strip() for cell in row]
        if any(cells) and (lacking := [label for label, cell in zip(_LABELS[1:], cells[1:], strict=True) if not cell]):
            raise InputError(f"Row {number} still needs: {', '.join(lacking).lower()}.")
        rows.append(cells if any(cells) else [])
    if not any(rows):
        raise InputError("The grid has no trades.")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
    old = view.dataset("book")
    origin = old.origin if old.origin.endswith(", edited") else f"{old.description}, edited"
    file = File.keep(_NAME, text.getvalue().encode(errors="replace"), view.context.services.store)
    try:
        state = use(view, "book", Dataset((file,), origin=origin))
    except InputError as error:
        raise InputError(_in_grid_terms(str(error))) from None
    if (read := len(view.of(state).reading("book").book)) != (typed := sum(map(bool, rows))):
        raise InputError(f"Only {read} of the {typed} rows could be read as trades.")
    return state


def _in_grid_terms(message: str) -> str:
    """The file has a header above the grid's first row, and letters for its columns."""
    place = re.escape(_NAME) + r", row (\d+)(?:, column \w+ \((\w+)\))?"
    return re.sub(place, lambda found: f"Row {int(found[1]) - 1}{f', {found[2]}' if found[2] else ''}", message)
