"""Small files made in memory, and the facts that the tests compare."""

import io

import openpyxl

from analytics.readers import ReadOptions, Source, read

DAY = "2011-04-13"


def text(content, name="quotes.csv"):
    return Source(name, content.encode())


def workbook(name="quotes.xlsx", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return Source(name, data.getvalue())


def reading(*files, **options):
    return read([text(file) if isinstance(file, str) else file for file in files], ReadOptions(**options))


def rows(frame, *columns):
    frame = frame.assign(**{name: frame[name].dt.strftime("%Y-%m-%d") for name in frame.select_dtypes("datetime")})
    return list(frame[list(columns)].itertuples(index=False, name=None))


def mids(*files, **options):
    return rows(reading(*files, **options).quotes, "date", "entity", "currency", "tenor_years", "mid_bp")
