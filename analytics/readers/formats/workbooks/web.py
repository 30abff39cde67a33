"""A web page of tables, which many systems hand out under a name that ends in .xls. It is read as one sheet."""

import re
from html.parser import HTMLParser

from analytics.errors import InputError
from analytics.readers.formats.source import Source, check_shape
from analytics.readers.formats.workbooks.sheet import Cells

_START = re.compile(
    rb"(?i)(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|head|meta|body|style|div|table)\b"
)
_UNSEEN = ("head", "script", "style", "sup")  # the mark of a footnote is no digit of the number before it
_STRUCK = ("s", "strike", "del")
_LINES = ("p", "div", "br", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6")


def is_web_page(source: Source) -> bool:
    return bool(_START.match(source.data[:500]))


def web_cells(name: str, text: str) -> Cells:
    """Each table below the last, and each line of text between them in the first column."""
    page = _Page(name)
    try:
        page.feed(text)
        page.close()
    except AssertionError:  # the parser's word for a declaration that it does not know
        raise InputError(f"{name} is a damaged web page. Give its table as CSV, text or a workbook.") from None
    if not page.has_table:
        raise InputError(f"{name} is a web page with no table. Give its quotes as CSV, text or a workbook.")
    page.end_cell()
    return page.cells


class _Page(HTMLParser):
    """A cell or a row also ends where the next begins, since a page need not close them."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.cells, self.has_table = name, Cells(), False
        self.row, self.column, self.width, self.height = -1, 0, 1, 1
        self.covered_to: dict[int, int] = {}  # for a column, the last row of the tall cell above
        self.pieces: list[str] = []
        self.is_in_cell = self.is_unseen = self.is_struck = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        style = given.get("style", "").replace(" ", "").lower()
        if tag in _UNSEEN or tag in ("body", "table", "td"):
            self.is_unseen = tag in _UNSEEN
        if tag in ("table", "tr", "td", "th") or (tag in _LINES and not self.is_in_cell):
            self.end_cell()
        if tag == "table":
            self.has_table, self.covered_to = True, {}
        elif tag == "tr":
            self.row, self.column = self.row + 1, 0
            if "display:none" in style or "hidden" in given:
                self.cells.hidden_rows.append((self.row, self.row))
        elif tag in ("td", "th"):
            self.row = max(self.row, 0)
            while self.covered_to.get(self.column, -1) >= self.row:
                self.column += 1
            self.is_in_cell = True
            self.width, self.height = (_span(given.get(name, "")) for name in ("colspan", "rowspan"))
        elif tag in _LINES:
            self.pieces.append(" ")
        self.is_struck |= self.is_in_cell and (tag in _STRUCK or "line-through" in style)

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSEEN:
            self.is_unseen = False
        if tag in ("table", "tr", "td", "th") or (tag in _LINES and not self.is_in_cell):
            self.end_cell()
        if tag == "table":
            self.row += 1  # a blank row sets it apart

    def handle_data(self, data: str) -> None:
        if not self.is_unseen:
            self.pieces.append(data)

    def end_cell(self) -> None:
        text = " ".join("".join(self.pieces).split())
        if self.is_in_cell:
            check_shape(self.name, 1, self.column + self.width)
            self.cells.add(self.row, self.column, text, self.is_struck)
            if self.height > 1:
                last = self.row + self.height - 1
                self.cells.merge(self.row, last, self.column)
                self.covered_to |= dict.fromkeys(range(self.column, self.column + self.width), last)
            self.column += self.width
        elif text:
            self.row += 1
            self.cells.add(self.row, 0, text)
        self.pieces, self.is_in_cell, self.is_struck = [], False, False


def _span(text: str) -> int:
    return max(int(text), 1) if re.fullmatch(r"[0-9]{1,3}", text.strip()) else 1
