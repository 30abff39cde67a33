"""Cells that a workbook shows struck through are no longer live."""

import dataclasses

import numpy as np

from analytics.arrays import Bools
from analytics.notes import listing
from analytics.readers.formats.grid import letter
from analytics.readers.layouts.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.tables import NoTable

_PRICES = (VALUE, PARAMETER, "recovery")


def leave_out_struck(layout: Layout) -> None:
    """A struck price is a gap. Any other struck term, such as a name or a notional, takes its row with it."""
    table = layout.table
    if not any(styling.struck for styling in table.grid.styling.values()):
        return
    struck = {field: rows for field in layout.fields if (rows := table.struck(field.index)).any()}
    dead = np.zeros(len(table.rows), dtype=bool)
    names = {field.index for field in layout.having("entity")}  # an untitled column of codes is among them
    for field, rows in struck.items():
        if field.role not in ("", *_PRICES) or field.index in names:
            dead |= rows
    _report(layout, dead, None)
    if dead.all():
        raise NoTable(f"{layout.place} has only rows that are struck through.")
    _warn_of_struck_titles(layout)
    for field, rows in struck.items():
        if field.role in _PRICES:
            _report(layout, rows & ~dead, field)
            layout.fields[field.index] = dataclasses.replace(field, cells=field.cells.blanked(rows))
    if dead.any():
        layout.keep_rows(np.flatnonzero(~dead))


def _report(layout: Layout, rows: Bools, field: Field | None) -> None:
    layout.skip(rows, field, lambda _: "it is struck through.", faulty=False, is_unaccounted=True)


def _warn_of_struck_titles(layout: Layout) -> None:
    """Over numbers that are not struck, it is not clear what they mean."""
    table, cells = layout.table, []
    for index, styling in table.grid.styling.items():
        struck = set(styling.struck)
        cells += [f"{letter(index)}{row}" for row in table.header if row - 1 in struck]
    if cells:
        layout.warn(f"titles or headings are struck through ({listing(cells)}), but were read.", "struck-titles")
