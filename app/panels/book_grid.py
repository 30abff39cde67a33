"""The book as a grid to edit."""

import csv
import io
import re

from analytics.errors import InputError
from app.pages.page import argument
from app.state.datasets import File
from app.state.loading import replace_book
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Column, Table
from components.nodes import Action

_AT = "book-grid"
_LABELS = {
    "trade_id": "Trade", "entity": "Name", "currency": "Currency", "side": "Side", "notional": "Notional",
    "coupon_bp": "Coupon (bp)", "maturity": "Maturity", "seniority": "Seniority",
}  # fmt: skip
_OPTIONAL = ("trade_id", "seniority", "clause")
_NAME = "edited-book.csv"


def _labels(view: View) -> dict[str, str]:
    return _LABELS | ({"clause": "Clause"} if "clause" in view.data.book else {})


def book_grid(view: View) -> list[Block]:
    book, labels = view.data.book, _labels(view)
    exact = {name: [f"{value:.15g}" for value in book[name].tolist()] for name in ("notional", "coupon_bp")}
    table = Table(
        _AT,
        "The book",
        book.assign(**exact).reindex(columns=list(labels)),
        [Column(key, label) for key, label in labels.items()],
        note="Side is buy or sell, of protection. A notional may be written 10m. Paste a block from a spreadsheet into "
        "any cell. Clear a row to drop it.",
        edit={"do": "edit-book", "at": _AT},
        error=view.state.errors.get(_AT, ""),
    )
    return [table]


def edit_book(view: View, action: Action) -> State:
    """The grid's rows become the book, through the same reader as a file."""
    rows, labels = [], _labels(view)
    for number, row in enumerate(argument(action, "rows", list), 1):
        if not (isinstance(row, list) and len(row) == len(labels)):
            raise InputError(f"Row {number} has the wrong number of cells.")
        cells = dict(zip(labels, (str(cell).strip() for cell in row), strict=True))
        lacking = [labels[key].lower() for key, cell in cells.items() if not cell and key not in _OPTIONAL]
        if any(cells.values()) and lacking:
            raise InputError(f"Row {number} still needs: {', '.join(lacking)}.")
        rows.append(list(cells.values()) if any(cells.values()) else [])
    if not any(rows):
        raise InputError("The grid has no trades.")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([list(labels), *rows])
    try:
        state = replace_book(
            view, File.keep(_NAME, text.getvalue().encode(errors="replace"), view.context.services.store)
        )
    except InputError as error:
        raise InputError(_in_grid_terms(str(error))) from None
    if (read := len(view.of(state).data.book)) != (typed := sum(map(bool, rows))):
        raise InputError(f"Only {read} of the {typed} rows could be read as trades.")
    return state


def _in_grid_terms(message: str) -> str:
    """The file has a header above the grid's first row, and letters for its columns."""
    place = re.escape(_NAME) + r", row (\d+)(?:, column \w+ \((\w+)\))?"
    return re.sub(place, lambda found: f"Row {int(found[1]) - 1}{f', {found[2]}' if found[2] else ''}", message)
