"""The report as one HTML file that needs no network."""

from collections.abc import Sequence
from html import escape
from importlib import resources

from plotly.offline import get_plotlyjs

from app.report.content import Report
from components.blocks import Block, Chart, Column, Lead, Notes, Table, Tiles, flatten
from components.nodes import to_json
from components.text import number
from components.theme import Look, themed

_MOST_ROWS, _BRIEF = 1000, 12
# Each chart is drawn once and then shown as a picture, which scales with the printed page.
_DRAW = """
(async () => {
  for (const image of document.querySelectorAll("img[data-chart]")) {
    const figure = JSON.parse(document.getElementById(image.dataset.chart).textContent);
    const width = Number(image.getAttribute("width"));
    image.src = await Plotly.toImage(figure, { format: "svg", width, height: 380 });
  }
  document.body.dataset.drawn = "true";
})();
"""
_POLICY = "default-src 'none'; img-src data: blob:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'"


def to_html(report: Report) -> bytes:
    style = (resources.files("app.report") / "report.css").read_text(encoding="utf-8")
    facts = "".join(f"<dt>{escape(label)}</dt><dd>{escape(text)}</dd>" for label, text in report.facts)
    sections = "".join(
        f"<section><h2>{escape(section.title)}</h2>"
        + "".join(_block(block, section.look, f"chart-{i}-{j}") for j, block in enumerate(flatten(section.blocks)))
        + "</section>"
        for i, section in enumerate(report.sections)
    )
    listed = f'<dl class="facts">{facts}</dl>'
    # A book's first page is its answer, so the list of sources goes to the end.
    body = f'<div class="review">{sections}</div>{listed}' if report.is_of_a_book else listed + sections
    page = (
        f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{escape(report.title)}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><style>{style}</style></head>'
        f"<body><main><h1>{escape(report.title)}</h1>{body}</main>"
        f"<script>{get_plotlyjs()}</script><script>{_DRAW}</script></body></html>"
    )
    return page.encode(errors="replace")


def _block(block: Block, look: Look, name: str) -> str:
    match block:
        case Lead():
            stamp = f" <mark>{escape(look.stamp)}</mark>" if look.stamp else ""
            return f'<div><p class="lead">{escape(block.text)}{stamp}</p>{_note(block.detail)}</div>'
        case Tiles():
            tiles = (
                f"<div><dt>{escape(tile.label)}</dt><dd><b>{escape(tile.value)}</b> {escape(tile.error)}</dd>"
                f"<dd>{escape(tile.detail)}</dd></div>"
                for tile in block.tiles
            )
            return f'<dl class="tiles">{"".join(tiles)}</dl>'
        case Notes():
            return "".join(f'<p class="{note.level}">{escape(note)}</p>' for note in dict.fromkeys(block.notes))
        case Chart():
            return _chart(block, look, name)
        case Table():
            return _table(block, look)
    return ""


def _chart(chart: Chart, look: Look, name: str) -> str:
    # No user's text can close the script element once each < is written as a JSON escape.
    figure = to_json(themed(chart.figure, look)).decode().replace("<", "\\u003c")
    # A caption ends with any invitation to click, which makes no sense on paper.
    note = _note(chart.note.partition("Click ")[0].strip() if chart.click else chart.note)
    wide = chart.span > 8 and chart.height != "short"
    return (
        f'<figure class="{"wide" if wide else ""}"><h3>{escape(chart.title)}</h3>'
        f'<img data-chart="{name}" width="{1040 if wide else 520}" alt="{escape(chart.title)}">'
        f'<script type="application/json" id="{name}">{figure}</script>{note}</figure>'
    )


def _table(table: Table, look: Look) -> str:
    rows = list(zip(*table.cells(), strict=True))
    body, foot = rows[: len(rows) - table.totals], rows[len(rows) - table.totals :]
    note = table.note
    if len(body) > _MOST_ROWS:
        note = f"Only the first {_MOST_ROWS:,} of {len(body):,} rows are printed; the workbook has all. {note}"
    head = "".join(f'<th class="{_align(column)}">{escape(column.label)}</th>' for column in table.columns)
    lines = "".join(_row(row, table.columns, "") for row in body[:_MOST_ROWS])
    lines += "".join(_row(row, table.columns, "total") for row in foot)
    title = table.title + (f" ({look.stamp.lower()})" if look.stamp else "")
    grid = f"<table><thead><tr>{head}</tr></thead>{lines}</table>" if rows else ""
    return f'<div class="table{" half" if table.span <= 6 else ""}"><h3>{escape(title)}</h3>{grid}{_note(note)}</div>'


def _row(row: Sequence[object], columns: Sequence[Column], style: str) -> str:
    texts = (
        number(cell, column.digits or 0, column.signed) if isinstance(cell, float) else escape(str(cell))
        for cell, column in zip(row, columns, strict=True)
    )
    cells = (
        f'<td class="{_align(column)}{" brief" if len(text) <= _BRIEF else ""}">{text}</td>'
        for text, column in zip(texts, columns, strict=True)
    )
    return f'<tr class="{style}">{"".join(cells)}</tr>'


def _align(column: Column) -> str:
    if column.digits is not None:
        return "number"
    return "date" if column.key in ("date", "maturity") else "text"


def _note(text: str) -> str:
    return f'<p class="small">{escape(text)}</p>' if text else ""
