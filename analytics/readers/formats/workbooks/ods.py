"""ODS: the OpenDocument spreadsheet. A cell holds its value, and the text that it was last shown as."""

import bisect
import re

from analytics.errors import InputError
from analytics.readers.formats import markup
from analytics.readers.formats.workbooks.package import Package
from analytics.readers.formats.workbooks.sheet import YES_OR_NO, Cells, Sheet, Style
from analytics.readers.formats.workbooks.shown import MONTH_ALONE, UNIT, Look, currency_in

MAIN, _NAMED_STYLES = "content.xml", "styles.xml"
MOST_REPEATED_CELLS = 2_000_000  # a few bytes can ask for any number of copies of a cell
_CELLS = ("table-cell", "covered-table-cell")
_SHOWN_NUMBER = re.compile(r"(\d[\d.,' \u00a0\u202f]*)([^\d)]*)\)?$")


def sheets(package: Package) -> list[Sheet]:
    styles = _Styles()
    if package.has(_NAMED_STYLES):
        markup.walk(
            package.name,
            package.chunks(_NAMED_STYLES),
            lambda tag, attributes: styles.start(tag, markup.unprefixed(attributes)),
            lambda *_: None,
        )
    reader = _Reader(package.name, styles)
    markup.walk(package.name, package.chunks(MAIN), reader.start, reader.end, reader.pieces.append)
    return reader.sheets


class _Styles:
    """The styles met so far. That of a cell takes what it does not state from its parent, which comes before it."""

    def __init__(self) -> None:
        self.of_cells = [Style()]
        self.numbers: dict[str, int] = {}  # the place in `of_cells` of each, by its name
        self.of_hidden_sheets: set[str] = set()
        self._percentages: set[str] = set()
        self._name = ""  # of the style being read

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "style" or tag.endswith("-style"):
            self._name = attributes.get("name", "")
        if tag == "percentage-style":
            self._percentages.add(self._name)
        elif tag == "style" and attributes.get("family") == "table-cell":
            style = self.of_cells[self.numbers.get(attributes.get("parent-style-name", ""), 0)]
            if "data-style-name" in attributes:
                style = style._replace(number_format="0%" if attributes["data-style-name"] in self._percentages else "")
            self.numbers[self._name] = len(self.of_cells)
            self.of_cells.append(style)
        elif tag == "text-properties" and self._name in self.numbers and "text-line-through-style" in attributes:
            number, is_struck = self.numbers[self._name], attributes["text-line-through-style"] != "none"
            self.of_cells[number] = self.of_cells[number]._replace(is_struck=is_struck)
        elif tag == "table-properties" and attributes.get("display") == "false":
            self.of_hidden_sheets.add(self._name)


class _Reader:
    def __init__(self, name: str, styles: _Styles) -> None:
        self.name, self.styles = name, styles
        self.sheets: list[Sheet] = []
        self.cells = Cells()
        self.row_style = ""  # for the cells that name none, as `column_styles` are
        self.column_styles: list[tuple[int, str]] = []  # each with the first column that has it
        self.row = self.column = self.repeated = self.comment_start = 0
        self.height = 1
        self.attributes: dict[str, str] = {}
        self.pieces: list[str] = []

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        attributes = markup.unprefixed(prefixed)
        is_hidden = attributes.get("visibility", "visible") != "visible"
        if tag in _CELLS:
            self.attributes = attributes
            self.pieces.clear()
        elif tag in ("p", "s", "tab", "line-break"):
            self.pieces.append("\n" if tag == "p" else " ")
        elif tag == "annotation":
            self.comment_start = len(self.pieces)
        elif tag == "table-row":
            self.column, self.height = 0, _count(attributes, "number-rows-repeated")
            self.row_style = attributes.get("default-cell-style-name", "")
            if is_hidden:
                self.cells.hidden_rows.append((self.row, self.row + self.height - 1))
        elif tag == "table-column":
            first, self.column = self.column, self.column + _count(attributes, "number-columns-repeated")
            self.column_styles.append((first, attributes.get("default-cell-style-name", "")))
            if is_hidden:
                self.cells.hidden_columns.append((first, self.column - 1))
        elif tag == "table":
            cells = self.cells = Cells(self.styles.of_cells)
            self.row, self.column, self.column_styles = 0, 0, []
            is_hidden = attributes.get("style-name") in self.styles.of_hidden_sheets
            self.sheets.append(Sheet(attributes.get("name", ""), is_hidden, lambda: cells))
        else:
            self.styles.start(tag, attributes)

    def end(self, tag: str, _: str) -> None:
        if tag in _CELLS:
            width = _count(self.attributes, "number-columns-repeated")
            if tag == "table-cell":
                self._add("".join(self.pieces).strip(), width)
            self.column += width
        elif tag == "annotation":
            _, _, text = "".join(self.pieces[self.comment_start :]).partition("\n")  # its author and date come first
            self.cells.comment(self.row, self.column, text)
            del self.pieces[self.comment_start :]
        elif tag == "table-row":
            self.row += self.height

    def _add(self, shown: str, width: int) -> None:
        attributes, kind = self.attributes, self.attributes.get("value-type")
        is_number = "value" in attributes and kind not in ("string", "error")
        text = "" if is_number else self._text(shown)
        if not (is_number or text):
            return
        self.repeated += width * self.height - 1
        if self.repeated > MOST_REPEATED_CELLS:
            raise InputError(f"{self.name} repeats more than {MOST_REPEATED_CELLS:,} cells. Save it as CSV.")
        self.cells.merge(self.row, self.row + _count(attributes, "number-rows-spanned") - 1, self.column)
        number = float(attributes["value"]) if is_number else 0.0
        look = _look(number, shown, kind == "percentage")._replace(currency=currency_in(shown)) if is_number else None
        for column in range(self.column, self.column + width):
            style = self._style(column)
            for row in range(self.row, self.row + self.height):
                if look:
                    self.cells.add_number(row, column, number, style, look)
                else:
                    self.cells.add_text(row, column, text, style)

    def _style(self, column: int) -> int:
        name = self.attributes.get("style-name") or self.row_style
        if not name and (after := bisect.bisect(self.column_styles, column, key=lambda each: each[0])):
            name = self.column_styles[after - 1][1]
        return self.styles.numbers.get(name, 0)

    def _text(self, shown: str) -> str:
        """Of a cell that is no number."""
        attributes = self.attributes
        if "date-value" in attributes:
            is_month = re.fullmatch(r"[^\W\d]{3,}\W*\d+", shown) and shown[-2:] == attributes["date-value"][2:4]
            return attributes["date-value"][:10] + (MONTH_ALONE if is_month else "")
        if "boolean-value" in attributes:
            return YES_OR_NO
        self.cells.unsaved_formulas += "formula" in attributes and not (self.pieces or "value-type" in attributes)
        return shown or attributes.get("string-value", "")


def _count(attributes: dict[str, str], name: str) -> int:
    if not 0 < (count := int(attributes.get(name, 1))) < 2**31:
        raise ValueError("Not a count.")
    return count


def _look(number: float, shown: str, is_percentage: bool) -> Look:
    """The scale is that at which the number rounds to what is shown, with a point or a comma as the decimal mark."""
    if not (match := _SHOWN_NUMBER.search(shown[-80:])) or re.search(r"\d[eE/][+-]?\d", shown):
        return Look("number", 100, "%") if is_percentage else Look()
    unit = match[2].strip() if UNIT.fullmatch(match[2].strip()) else ""
    digits = re.sub(r"[^\d.,]", "", match[1])
    readings = [digits.replace(",", ""), digits.replace(".", "").replace(",", ".")]
    for scale in (100, 1) if is_percentage or unit == "%" else (1, 1e-3, 1e-6, 1e-9):
        for reading in (each for each in readings if each.count(".") <= 1):
            if abs(abs(number) * scale - float(reading)) <= 0.51 * 10 ** -len(reading.partition(".")[2]):
                return Look("number", scale, "%" if is_percentage else unit)
    return Look("number", 100, "%") if is_percentage else Look()
