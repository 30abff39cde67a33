"""The report as a workbook: a summary, and a sheet for each table with real numbers and dates in its cells."""

import datetime as dt
import math
import re
from io import BytesIO
from typing import Any

import xlsxwriter

from app.report.content import Report
from components.blocks import Lead, Notes, Table, Tiles, flatten

_NAME_LENGTH = 31


def to_xlsx(report: Report) -> bytes:
    file = BytesIO()
    # A user's text must never become a formula or a link.
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(file, options) as book:
        summary, names = book.add_worksheet("Summary"), {"summary", "history"}  # Excel reserves the second
        lines: list[tuple[str, ...]] = [(report.title,), *report.facts]
        for section in report.sections:
            lines += [(), (section.title,)]
            for block in flatten(section.blocks):
                if isinstance(block, Lead):
                    lines += [("", block.text), ("", block.detail)]
                elif isinstance(block, Tiles):
                    lines += [(tile.label, f"{tile.value} {tile.error}".strip(), tile.detail) for tile in block.tiles]
                elif isinstance(block, Notes):
                    lines += [(note.level.title(), note.text) for note in block.notes]
                elif isinstance(block, Table):
                    sheet = book.add_worksheet(_sheet_name(block.title, names))
                    _write_table(book, sheet, block, section.look.stamp)
        _write_summary(book, summary, lines)
    return file.getvalue()


def _write_summary(book: Any, sheet: Any, lines: list[tuple[str, ...]]) -> None:
    bold = book.add_format({"bold": True, "font_size": 13})
    sheet.set_column(0, 2, 34)
    for row, line in enumerate(lines):
        for column, text in enumerate(line):
            sheet.write_string(row, column, text, bold if len(line) == 1 else None)


def _write_table(book: Any, sheet: Any, table: Table, stamp: str) -> None:
    bold = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
    date = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    for j, (column, cells) in enumerate(zip(table.columns, table.cells(), strict=True)):
        numeric = book.add_format({"num_format": "#,##0" + ("." + "0" * column.digits if column.digits else "")})
        is_date = table.frame[column.key].dtype.kind == "M"
        sheet.write_string(0, j, column.label, bold)
        sheet.set_column(j, j, min(max([14, *(len(cell) + 2 for cell in cells if isinstance(cell, str))]), 60))
        for i, cell in enumerate(cells, 1):
            if isinstance(cell, float):
                if math.isfinite(cell):
                    sheet.write_number(i, j, cell, numeric)
            elif cell and is_date:
                sheet.write_datetime(i, j, dt.date.fromisoformat(str(cell)), date)
            elif cell:
                sheet.write_string(i, j, cell)
    sheet.freeze_panes(1, 0)
    for i, text in enumerate(filter(None, [table.title, stamp, table.note]), len(table.frame) + 2):
        sheet.write_string(i, 0, text)


def _sheet_name(title: str, taken: set[str]) -> str:
    """A name that Excel allows and that is not yet taken; it is added to those."""
    base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "", title)[:_NAME_LENGTH].strip(" '") or "Table"
    name, count = base, 1
    while name.lower() in taken:
        count += 1
        name = f"{base[: _NAME_LENGTH - 4]} {count}"
    taken.add(name.lower())
    return name
