"""XLSB: Excel's binary workbook ([MS-XLSB]). Each part is a run of records, each with a type and a length."""

import functools
import struct
from collections.abc import Iterator

from analytics.readers.formats.workbooks.package import Package
from analytics.readers.formats.workbooks.sheet import ERROR, YES_OR_NO, Cells, Sheet, Style
from analytics.readers.formats.workbooks.shown import BUILT_IN
from analytics.readers.formats.workbooks.xls import packed_number, struck_fonts

MAIN = "xl/workbook.bin"
_ROW, _STRING, _FORMAT, _STYLE, _COLUMNS, _PROPERTIES, _SHEET = 0, 19, 44, 47, 60, 153, 156
_FONT, _MERGED, _BEGIN_COMMENT, _COMMENT_TEXT = 43, 176, 635, 637
_BEGIN_CELLS, _END_CELLS, _BEGIN_CELL_STYLES, _END_CELL_STYLES = 145, 146, 617, 618
_VALUES = {1: "blank", 2: "packed", 3: "error", 4: "truth", 5: "number", 6: "text", 7: "shared", 62: "rich"}
_FORMULAS = {8: "text", 9: "number", 10: "truth", 11: "error"}
_SHORT = {kind + 11: _VALUES[kind] for kind in range(1, 8)}  # cells that follow the one before, and give no column
_CELLS = _VALUES | _FORMULAS | _SHORT


def sheets(package: Package) -> list[Sheet]:
    links, book = package.links(MAIN), list(_records(package, MAIN))
    is_1904 = any(kind == _PROPERTIES and body[0] & 1 for kind, body in book)
    shared = _records(package, links.get("sharedStrings", "xl/sharedStrings.bin"))
    strings = [_text(body, 1) for kind, body in shared if kind == _STRING]
    styles = _styles(_records(package, links.get("styles", "xl/styles.bin")))

    def cells(link: str) -> Cells:
        found = _cells(_records(package, links[link]), Cells(styles, is_1904), strings)
        _add_comments(_records(package, package.comments_of(links[link])), found)
        return found

    found = []
    for body in (body for kind, body in book if kind == _SHEET):
        if link := _text(body, 8):  # a module of macros has no part
            found.append(Sheet(_text(body, 12 + 2 * len(link)), body[0] != 0, functools.partial(cells, link)))
    return found


def _records(package: Package, path: str) -> Iterator[tuple[int, bytes]]:
    data, at = b"".join(package.chunks(path)) if package.has(path) else b"", 0
    while at < len(data):
        kind, at = _varying(data, at)
        size, at = _varying(data, at)
        if at + size > len(data):
            raise ValueError("A record is cut short.")
        yield kind, data[at : at + size]
        at += size


def _varying(data: bytes, at: int) -> tuple[int, int]:
    """A number of up to four bytes, seven bits to each, and where it ends."""
    value = 0
    for count in range(4):
        value |= (data[at + count] & 0x7F) << 7 * count
        if data[at + count] < 0x80:
            break
    return value, at + count + 1


def _text(body: bytes, at: int) -> str:
    (length,) = struct.unpack_from("<i", body, at)
    return body[at + 4 : at + 4 + 2 * max(length, 0)].decode("utf-16-le", "replace")


def _styles(records: Iterator[tuple[int, bytes]]) -> list[Style]:
    codes, styles, font_flags, is_cell_style = dict(BUILT_IN), [], [], False
    for kind, body in records:
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", body)[0]] = _text(body, 2)
        elif kind in (_BEGIN_CELL_STYLES, _END_CELL_STYLES):
            is_cell_style = kind == _BEGIN_CELL_STYLES
        elif kind == _STYLE and is_cell_style:
            styles.append(struct.unpack_from("<HH", body, 2))
        elif kind == _FONT:
            font_flags.append(body[2])
    struck = struck_fonts(font_flags)
    return [Style(codes.get(code, ""), font in struck) for code, font in styles]


def _cells(records: Iterator[tuple[int, bytes]], cells: Cells, strings: list[str]) -> Cells:
    row, column, is_open = 0, -1, False
    for kind, body in records:
        if kind in (_BEGIN_CELLS, _END_CELLS):
            is_open = kind == _BEGIN_CELLS
        elif kind == _COLUMNS and body[16] & 1:
            cells.hidden_columns.append(struct.unpack_from("<ii", body))
        elif kind == _MERGED:
            cells.merge(*struct.unpack_from("<3I", body))
        elif is_open and kind == _ROW:
            row, column = struct.unpack_from("<I", body)[0], -1
            if body[11] & 0x10:
                cells.hidden_rows.append((row, row))
        elif is_open and kind in _SHORT:
            column += 1
            _add(cells, row, column, _CELLS[kind], body, strings)
        elif is_open and kind in _CELLS:
            column = struct.unpack_from("<I", body)[0]
            _add(cells, row, column, _CELLS[kind], body[4:], strings)
    if is_open:
        raise ValueError("A sheet is cut short.")
    return cells


def _add_comments(records: Iterator[tuple[int, bytes]], cells: Cells) -> None:
    row = column = 0
    for kind, body in records:
        if kind == _BEGIN_COMMENT:
            row, column = struct.unpack_from("<4xI4xI", body)
        elif kind == _COMMENT_TEXT:
            cells.comment(row, column, _text(body, 1))


def _add(cells: Cells, row: int, column: int, holds: str, body: bytes, strings: list[str]) -> None:
    """`body` is four bytes of style, and then the value."""
    style = int.from_bytes(body[:3], "little")
    if holds in ("number", "packed"):
        number = struct.unpack_from("<d", body, 4)[0] if holds == "number" else packed_number(body, 4)
        cells.add_number(row, column, number, style)
    elif holds == "shared":
        cells.add_text(row, column, strings[struct.unpack_from("<I", body, 4)[0]], style)
    elif holds in ("text", "rich"):
        cells.add_text(row, column, _text(body, 4 if holds == "text" else 5), style)
    elif holds != "blank":
        cells.add(row, column, YES_OR_NO if holds == "truth" else ERROR)
