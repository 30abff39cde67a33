"""XLSX and XLSM: Office Open XML (ECMA-376)."""

import functools
import re

from analytics.readers.formats import markup
from analytics.readers.formats.workbooks.package import Package
from analytics.readers.formats.workbooks.sheet import ERROR, YES_OR_NO, Cells, Sheet, Style
from analytics.readers.formats.workbooks.shown import BUILT_IN

MAIN = "xl/workbook.xml"
_TRUE = ("1", "true")
_AREA = re.compile(r"([A-Z]{1,3}\d{1,7}):([A-Z]{1,3}\d{1,7})")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")


def sheets(package: Package) -> list[Sheet]:
    links, elements = package.links(MAIN), package.elements(MAIN, "sheet", "workbookPr")
    is_1904 = any(attributes.get("date1904") in _TRUE for _, _, attributes in elements)
    strings = _strings(package, links.get("sharedStrings", "xl/sharedStrings.xml"))
    styles = _styles(package, links.get("styles", "xl/styles.xml"))

    def cells(link: str) -> Cells:
        reader = _SheetReader(Cells(styles, is_1904), strings)
        if link:  # a module of macros has no part
            markup.walk(package.name, package.chunks(links[link]), reader.start, reader.end)
            _add_comments(package, package.comments_of(links[link]), reader.cells)
        return reader.cells

    return [
        Sheet(sheet["name"], sheet.get("state", "visible") != "visible", functools.partial(cells, sheet["id"]))
        for tag, _, sheet in elements
        if tag == "sheet"
    ]


def _styles(package: Package, path: str) -> list[Style]:
    elements = package.elements(path, "numFmt", "xf", "font", "strike") if package.has(path) else []
    own = {int(each["numFmtId"]): each["formatCode"] for _, parent, each in elements if parent == "numFmts"}
    codes = {**BUILT_IN, **own}
    font, is_of_cells, struck_fonts = -1, False, set()
    for tag, parent, each in elements:
        if tag == "font":
            is_of_cells = parent == "fonts"  # the others are those of conditional formats
            font += is_of_cells
        elif tag == "strike" and is_of_cells and each.get("val", "1") in _TRUE:
            struck_fonts.add(font)
    return [
        Style(codes.get(int(each.get("numFmtId", 0)), ""), int(each.get("fontId", 0)) in struck_fonts)
        for _, parent, each in elements
        if parent == "cellXfs"
    ]


def _strings(package: Package, path: str) -> list[str]:
    strings: list[str] = []
    runs: list[str] = []

    def end(tag: str, text: str) -> None:
        if tag == "t":
            runs.append(text)
        elif tag == "rPh":  # the run before was a guide to pronunciation
            del runs[-1:]
        elif tag == "si":
            strings.append(_unescaped("".join(runs)))
            runs.clear()

    if package.has(path):
        markup.walk(package.name, package.chunks(path), lambda *_: None, end)
    return strings


def _add_comments(package: Package, path: str, cells: Cells) -> None:
    reference = ""
    runs: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal reference
        if tag == "comment":
            reference = attributes["ref"].partition(":")[0]

    def end(tag: str, text: str) -> None:
        if tag == "t":
            runs.append(text)
        elif tag == "comment":
            cells.comment(*_place(reference), _unescaped("".join(runs)))
            runs.clear()

    if package.has(path):
        markup.walk(package.name, package.chunks(path), start, end)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@functools.lru_cache(maxsize=16_384)
def _column_number(letters: str) -> int:
    if not re.fullmatch(r"[A-Za-z]{1,3}", letters):
        raise ValueError("Not a column.")
    return sum((ord(each) - ord("A") + 1) * 26**power for power, each in enumerate(reversed(letters.upper()))) - 1


def _place(reference: str) -> tuple[int, int]:
    """The row and the column of a cell such as B3, from 0."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column_number(letters)


class _SheetReader:
    """A row or a cell that does not give its place follows the one before."""

    def __init__(self, cells: Cells, strings: list[str]) -> None:
        self.cells, self.strings = cells, strings
        self.row = self.column = -1
        self.attributes: dict[str, str] = {}
        self.runs: list[str] = []
        self.has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self.attributes, self.runs, self.has_formula = attributes, [], False
            if reference := attributes.get("r"):
                self.row, self.column = _place(reference)
            else:
                self.column += 1
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.cells.hidden_rows.append((self.row, self.row))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self.cells.hidden_columns.append((int(attributes["min"]) - 1, int(attributes["max"]) - 1))
        elif tag == "mergeCell" and (corners := _AREA.fullmatch(attributes.get("ref", ""))):
            (top, left), (bottom, _) = map(_place, corners.groups())
            self.cells.merge(top, bottom, left)

    def end(self, tag: str, text: str) -> None:
        if tag in ("v", "t"):
            self.runs.append(text)
        elif tag == "c":
            self._add("".join(self.runs), self.attributes.get("t", "n"))
        elif tag == "f":
            self.has_formula = True
        elif tag == "rPh":
            del self.runs[-1:]

    def _add(self, value: str, kind: str) -> None:
        style = int(self.attributes.get("s") or 0)
        if not value:
            self.cells.unsaved_formulas += self.has_formula and kind != "str"
        elif kind == "n" and (number := _number(value)) is not None:
            self.cells.add_number(self.row, self.column, number, style)
        elif kind == "s":
            self.cells.add_text(self.row, self.column, self.strings[int(value)], style)
        else:
            text = {"b": YES_OR_NO, "e": ERROR, "d": value[:10]}.get(kind) or _unescaped(value)
            self.cells.add_text(self.row, self.column, text, style)


def _number(value: str) -> float | None:
    try:
        return float(value)
    except ValueError:
        return None
