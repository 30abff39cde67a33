"""The report as a workbook: a summary, and a sheet for each table with real numbers and dates in its cells."""

import datetime as dt
import math
import re
from io import BytesIO
from typing import Any, TypeAlias

import xlsxwriter

from app.report.content import Report
from components.blocks import Block, Chart, Lead, Notes, Table, Tile, Tiles, flatten

Line: TypeAlias = tuple[object, ...]

_NAME_LENGTH, _SHORT = 20, 16
_SHEETS = {
    "trades-risk": "Trades", "trades-marks": "Marks", "trades-tenors": "CS01 by tenor", "pnl-by-name": "P&L by name",
    "pnl-by-trade": "P&L by trade", "fx-deltas": "FX delta", "scenario-table": "Scenarios", "fitted": "Fitted quotes",
}  # fmt: skip
_FIGURE = re.compile(r"(?P<digits>[+−-]?\d[\d,]*(?:\.\d+)?)(?P<scale>k|m|bn)? ?(?P<unit>%|bp|[A-Z]{3})?")
_SCALES = {"": 1.0, "k": 1e3, "m": 1e6, "bn": 1e9}


def to_xlsx(report: Report) -> bytes:
    file = BytesIO()
    # A user's text must never become a formula or a link.
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(file, options) as book:
        summary, names = book.add_worksheet("Summary"), {"summary", "history"}  # Excel reserves the second
        lines: list[Line] = [(report.title,), *report.facts]
        for number, section in enumerate(report.sections):
            words: list[Line] = []
            for block in flatten(section.blocks):
                if isinstance(block, Table) and not (report.is_of_a_book and number == 0):
                    _write_table(book, book.add_worksheet(_sheet_name(block, names)), block, section.look.stamp)
                else:
                    words += _lines(block)
            words = [line for line in words if line[:1] not in (("Note",), ("Warning",)) or line not in lines]
            lines += [(), (section.title,), *words] if words else []
        _write_summary(book, summary, lines)
    return file.getvalue()


def _lines(block: Block) -> list[Line]:
    match block:
        case Lead():
            return [("", block.text), ("", block.detail)]
        case Tiles():
            return [(tile.label, *_figures(tile), tile.detail) for tile in block.tiles]
        case Notes():
            return [(note.level.title(), str(note)) for note in dict.fromkeys(block.notes)]
        case Chart() if amounts := block.figure["layout"].get("meta", {}).get("amounts"):
            return [(), (block.title,), ("", block.note), *amounts.items()]
        case Table():
            rows = list(zip(*block.cells(), strict=True))
            head = [tuple(column.label for column in block.columns)] if rows else []
            return [(), (block.title,), *head, *rows, *([("", block.note)] if block.note else [])]
    return []


def _figures(tile: Tile) -> Line:
    """Its value and then any error, each as a number where it is one, and its unit."""
    found = _FIGURE.fullmatch(tile.value)
    if tile.number is not None or not found:
        return (tile.value if tile.number is None else tile.number, *filter(None, [tile.error]))
    error = _FIGURE.fullmatch(tile.error.removeprefix("± "))
    others = ["±", _number(error)] if error else [tile.error]
    return _number(found), *filter(None, [*others, found["unit"]])


def _number(found: re.Match[str]) -> float:
    return float(found["digits"].replace("−", "-").replace(",", "")) * _SCALES[found["scale"] or ""]


def _write_summary(book: Any, sheet: Any, lines: list[Line]) -> None:
    bold = book.add_format({"bold": True, "font_size": 13})
    whole = book.add_format({"num_format": "#,##0", "align": "left"})
    small = book.add_format({"num_format": "General", "align": "left"})
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, 5, 18)
    for row, line in enumerate(lines):
        for column, cell in enumerate(line):
            if not isinstance(cell, float):
                sheet.write_string(row, column, str(cell), bold if len(line) == 1 else None)
            elif math.isfinite(cell):
                sheet.write_number(row, column, cell, whole if abs(cell) >= 100 and cell != round(cell, 2) else small)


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


def _sheet_name(table: Table, taken: set[str]) -> str:
    """A short name that Excel allows and that is not yet taken; it is added to those."""
    is_short = len(table.title) <= _SHORT and not re.search("[,?]", table.title)
    words = table.id.removesuffix("-table").split("-")
    title = table.title if is_short else _SHEETS.get(table.id) or " ".join(words).capitalize()
    base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "", title)[:_NAME_LENGTH].strip(" '") or "Table"
    name, count = base, 1
    while name.lower() in taken:
        count += 1
        name = f"{base[: _NAME_LENGTH - 4]} {count}"
    taken.add(name.lower())
    return name
