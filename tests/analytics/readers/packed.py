"""Archives and workbooks made in memory."""

import io
import struct
import zipfile

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def formatted(*rows, hidden=(), struck=(), merged=(), comments=(), **options):
    """An XLSX workbook of one sheet. A cell is a value, or a value and its number format.

    `struck` are cells such as B3, and `merged` ranges such as A2:A3. `comments` gives some cells' comments.
    """
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        sheet = book.add_worksheet()
        for cell, comment in dict(comments).items():
            sheet.write_comment(cell, comment)
        for area in merged:
            sheet.merge_range(area, "")
        for i, row in enumerate(rows):
            sheet.set_row(i, options={"hidden": i in hidden})
            for j, cell in enumerate(row):
                value, code = cell if isinstance(cell, tuple) else (cell, "General")
                style = {"num_format": code, "font_strikeout": xl_rowcol_to_cell(i, j) in struck}
                sheet.write(i, j, value, book.add_format(style))
    return data.getvalue()


def binary(number, code):
    """An XLSB workbook, written from [MS-XLSB]: one number under this format, struck through and merged over B3:B4,
    with a comment.
    """

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    link = '<Relationships><Relationship Id="r" Type="a/worksheet" Target="worksheets/s.bin"/></Relationships>'
    fonts = b"".join(record(43, struct.pack("<HH21x", 220, flags)) for flags in (0, 8))
    styles = b"".join(record(47, struct.pack("<HHH10x", 0, style, font)) for font, style in enumerate((0, 164)))
    cells = record(0, struct.pack("<I13x", 2)) + record(5, struct.pack("<IId", 1, 1, number))
    comment = record(635, struct.pack("<5I16x", 0, 2, 2, 1, 1)) + record(637, b"\1" + wide("Desk:\nstale") + bytes(4))
    to_comments = '<Relationships><Relationship Id="c" Type="a/comments" Target="../comments1.bin"/></Relationships>'
    return zipped(
        {
            "xl/comments1.bin": comment,
            "xl/worksheets/_rels/s.bin.rels": to_comments,
            "xl/workbook.bin": record(156, bytes(8) + wide("r") + wide("Sheet1")),
            "xl/_rels/workbook.bin.rels": link,
            "xl/styles.bin": record(44, b"\xa4\0" + wide(code)) + fonts + record(617) + styles + record(618),
            "xl/worksheets/s.bin": record(145) + cells + record(146) + record(176, struct.pack("<4I", 2, 3, 1, 1)),
        }
    )
