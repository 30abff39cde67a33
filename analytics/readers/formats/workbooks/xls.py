"""XLS: the binary workbook of Excel 5 to 2003 ([MS-XLS]). It is a run of records, each with a type and a length."""

import functools
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from analytics.readers.formats.workbooks import compound
from analytics.readers.formats.workbooks.sheet import ERROR, YES_OR_NO, Cells, Sheet, Style
from analytics.readers.formats.workbooks.shown import BUILT_IN

_BEGIN, _END, _CONTINUE, _PASSWORD, _DATE_MODE, _CODE_PAGE = 0x809, 0x0A, 0x3C, 0x2F, 0x22, 0x42
_SHEET, _STRINGS, _FORMAT, _STYLE, _ROW, _COLUMNS = 0x85, 0xFC, 0x41E, 0xE0, 0x208, 0x7D
_NUMBER, _PACKED, _PACKED_RUN, _SHARED, _LABEL, _RICH_LABEL = 0x203, 0x27E, 0xBD, 0xFD, 0x204, 0xD6
_TRUTH_OR_ERROR, _FORMULA, _FORMULA_TEXT = 0x205, 0x06, 0x207
_CELLS = frozenset((_NUMBER, _PACKED, _PACKED_RUN, _SHARED, _LABEL, _RICH_LABEL, _TRUTH_OR_ERROR, _FORMULA))
_FONT, _MERGED, _COMMENT, _SHAPE, _SHAPE_TEXT = 0x31, 0xE5, 0x1C, 0x5D, 0x1B6
_EXCEL_97 = 0x600
_STRUCK = 0x08  # among a font's flags


@dataclass
class _Book:
    """What all sheets share. `encoding` is "" from Excel 97 on, when text became Unicode."""

    encoding: str = ""
    is_1904: bool = False
    strings: list[str] = field(default_factory=list)
    styles: list[Style] = field(default_factory=list)

    def text(self, pieces: list[bytes], at: int, length_bytes: int = 2) -> str:
        if not self.encoding:
            return _Strings(pieces, at).read(length_bytes)
        start = at + length_bytes
        return pieces[0][start : start + int.from_bytes(pieces[0][at:start], "little")].decode(self.encoding, "replace")


def sheets(file: bytes) -> list[Sheet]:
    data, book = compound.stream(file, "workbook", "book"), _Book()
    if struct.unpack_from("<H", data, 4)[0] < _EXCEL_97:
        book.encoding = "cp1252"
    codes, styles, font_flags, listed = dict(BUILT_IN), [], [], []
    for kind, pieces in _records(data, 0, len(data)):
        body = pieces[0]
        if kind == _PASSWORD:
            raise ValueError("The workbook is encrypted.")
        if kind == _DATE_MODE:
            book.is_1904 = body[0] == 1
        elif kind == _CODE_PAGE and book.encoding and 874 <= (page := int.from_bytes(body, "little")) <= 1258:
            book.encoding = "cp1252" if page == 1200 else f"cp{page}"
        elif kind == _FORMAT:
            codes[struct.unpack_from("<H", body)[0]] = book.text(pieces, 2, 1 if book.encoding else 2)
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<HH", body))
        elif kind == _FONT:
            font_flags.append(body[2])
        elif kind == _STRINGS:
            book.strings = _Strings(pieces, 8).read_all()
        elif kind == _SHEET:
            listed.append((struct.unpack_from("<I", body)[0], book.text(pieces, 6, 1), body[4] & 3 != 0))
    font_flags.insert(4, 0)  # no font has the number 4
    struck = struck_fonts(font_flags)
    book.styles = [Style(codes.get(code, ""), font in struck) for font, code in styles]
    starts = sorted({start for start, _, _ in listed})
    if len(starts) < len(listed):
        raise ValueError("Two sheets start at one place.")
    ends = dict(zip(starts, [*starts[1:], len(data)], strict=True))
    return [Sheet(name, hidden, functools.partial(_cells, data, at, ends[at], book)) for at, name, hidden in listed]


def struck_fonts(font_flags: list[int]) -> set[int]:
    return {font for font, flags in enumerate(font_flags) if flags & _STRUCK}


def packed_number(body: bytes, at: int) -> float:
    """An "RK" number: thirty bits of an integer or of a double, perhaps in hundredths."""
    (bits,) = struct.unpack_from("<i", body, at)
    number = float(bits >> 2) if bits & 2 else float(struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0])
    return number / 100 if bits & 1 else number


def _records(data: bytes, at: int, end: int) -> Iterator[tuple[int, list[bytes]]]:
    """The records of the section that begins here, each with its continuations. Charts within it are passed over."""
    depth, last, pieces = 0, 0, [b""]
    while at < end:
        kind, size = struct.unpack_from("<HH", data, at)
        body, at = data[at + 4 : at + 4 + size], at + 4 + size
        if kind == _CONTINUE:
            pieces.append(body)
            continue
        if depth == 1:
            yield last, pieces
        elif depth == 0 and kind != _BEGIN:
            break
        depth += (kind == _BEGIN) - (kind == _END)
        if depth == 0:
            return
        last, pieces = kind, [body]
    raise ValueError("A section has no beginning or no end.")


def _cells(data: bytes, start: int, end: int, book: _Book) -> Cells:
    cells, row, column, style = Cells(book.styles, book.is_1904), 0, 0, 0
    shape, shape_texts = b"", {}  # from Excel 97 on, a comment's text is that of a shape drawn earlier
    for kind, pieces in _records(data, start, end):
        body = pieces[0]
        if kind in _CELLS:
            row, column, style = struct.unpack_from("<3H", body)
        if kind == _NUMBER or (kind == _FORMULA and body[12:14] != b"\xff\xff"):
            cells.add_number(row, column, struct.unpack_from("<d", body, 6)[0], style)
        elif kind in (_PACKED, _PACKED_RUN):
            for i, at in enumerate(range(4, len(body) - 5, 6)):
                cells.add_number(row, column + i, packed_number(body, at + 2), struct.unpack_from("<H", body, at)[0])
        elif kind == _SHARED:
            cells.add_text(row, column, book.strings[struct.unpack_from("<I", body, 6)[0]], style)
        elif kind in (_LABEL, _RICH_LABEL, _FORMULA_TEXT):  # a formula's text follows its cell
            cells.add_text(row, column, book.text(pieces, 0 if kind == _FORMULA_TEXT else 6), style)
        elif kind == _TRUTH_OR_ERROR:
            cells.add(row, column, ERROR if body[7] else YES_OR_NO)
        elif kind == _FORMULA:
            cells.add(row, column, {1: YES_OR_NO, 2: ERROR}.get(body[6], ""))
        elif kind == _ROW and body[12] & 0x20:
            cells.hidden_rows.append(struct.unpack_from("<H", body) * 2)
        elif kind == _COLUMNS and body[8] & 1:
            cells.hidden_columns.append(struct.unpack_from("<HH", body))
        elif kind == _MERGED:
            for top, bottom, left, _ in struct.iter_unpack("<4H", b"".join(pieces)[2:]):
                cells.merge(top, bottom, left)
        elif kind == _SHAPE:
            shape = body[6:8]
        elif kind == _SHAPE_TEXT and len(pieces) > 1:
            shape_texts[shape] = book.text([body[10:12], *pieces[1:]], 0)
        elif kind == _COMMENT:
            text = book.text(pieces, 4) if book.encoding else shape_texts.get(body[6:8], "")
            cells.comment(int.from_bytes(body[:2], "little"), int.from_bytes(body[2:4], "little"), text)
    return cells


class _Strings:
    """Unicode strings in a record. One that runs on into the next piece says again how wide its characters are."""

    def __init__(self, pieces: list[bytes], at: int) -> None:
        self.pieces, self.at = pieces[::-1], at

    def read_all(self) -> list[str]:
        strings = []
        while len(self.pieces) > 1 or self.at < len(self.pieces[0]):
            strings.append(self.read(2))
        return strings

    def read(self, length_bytes: int) -> str:
        length = self._number(length_bytes)
        flags = self._number(1) if length or len(self.pieces) > 1 or self.at < len(self.pieces[0]) else 0
        trailer = 4 * self._number(2) if flags & 8 else 0  # of rich text
        trailer += self._number(4) if flags & 4 else 0  # of pronunciation
        text = ""
        while length:
            if self.at == len(self.pieces[-1]):
                flags = self._number(1)
            width = 2 if flags & 1 else 1
            count = min(length, max((len(self.pieces[-1]) - self.at) // width, 1))
            text += self._take(count * width).decode("utf-16-le" if width == 2 else "latin-1", "replace")
            length -= count
        self._take(trailer)
        return text

    def _number(self, size: int) -> int:
        return int.from_bytes(self._take(size), "little")

    def _take(self, size: int) -> bytes:
        taken = []
        while size > len(self.pieces[-1]) - self.at:
            taken.append(self.pieces.pop()[self.at :])
            size, self.at = size - len(taken[-1]), 0
        self.at += size
        return b"".join([*taken, self.pieces[-1][self.at - size : self.at]])
