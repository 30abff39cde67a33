"""XLSX and XLS workbooks. An XLSX is measured before it is opened, since a small one can unpack to any size."""

import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.readers.grid import Column, Grid, Texts, spelt_number
from analytics.readers.results import Question, place
from analytics.readers.source import MB, MOST_UNPACKED_BYTES, Source, check_shape

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w{1,9}:)?c\s[^<>]{0,80}?\br=["']([A-Za-z]{1,9})(\d{1,12})[^<>]{0,200}(?<!/)>""")


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _OLE))


def workbook_grids(source: Source, only: str | None) -> Iterator[Grid]:
    """Each sheet in turn, or only the one with this name or number."""
    from python_calamine import CalamineWorkbook

    if source.data.startswith(_ZIP):
        _measure(source)
    with _refusing_damage(source):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    for name in _chosen(source, workbook.sheet_names, only):
        with _refusing_damage(source):
            sheet = workbook.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_shape(place(source.name, name), last_row + 1, last_column + 1)
            cells = np.array(sheet.to_python(skip_empty_area=False), dtype=object, ndmin=2)
        yield Grid(source.name, name, [_column(column) for column in cells.T], is_workbook=True)


@contextmanager
def _refusing_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library arrives as a BaseException
        raise _damaged(source) from None


def _damaged(source: Source) -> InputError:
    return InputError(f"{source.name} is damaged, or locked by a password. Open it in Excel and save it again.")


def _chosen(source: Source, names: list[str], only: str | None) -> list[str]:
    if only is None:
        return names
    if named := [name for name in names if name.strip().casefold() == only.casefold()]:
        return named
    if numbered := [name for number, name in enumerate(names, 1) if str(number) == only]:
        return numbered
    raise Question(f"{source.name} has no sheet '{only}'.", "sheet", source.name, names)


def _measure(source: Source) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if (size := sum(member.file_size for member in archive.infolist())) > MOST_UNPACKED_BYTES:
                limit = f"the limit is {MOST_UNPACKED_BYTES // MB} MB"
                raise InputError(f"{source.name} unpacks to {size / MB:,.0f} MB; {limit}. Save it as CSV.")
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{source.name} is not an XLSX workbook. Unpack it, or save it as XLSX or CSV.")
            for member in archive.infolist():
                _measure_part(source.name, archive, member)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        raise _damaged(source) from None


def _measure_part(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """One far-off cell would make the sheet's grid too large to hold."""
    rows = columns = 0
    tail = b""
    with archive.open(member) as part:
        while chunk := part.read(4 * MB):
            if cells := _FILLED_CELL.findall(tail + chunk):
                rows = max(rows, *(int(row) for row in {row for _, row in cells}))
                columns = max(columns, *(_column_number(letters) for letters in {letters for letters, _ in cells}))
                check_shape(f"A sheet of {name}", rows, columns)
            tail = chunk[-400:]


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def _column(cells: Texts) -> Column:
    cells[[cell is True or cell is False for cell in cells]] = "yes/no"
    codes, values = pd.factorize(cells, use_na_sentinel=False)
    return Column.coded(codes, np.array([_text(value) for value in values], dtype=object))


def _text(value: object) -> str:
    if isinstance(value, float):
        return spelt_number(value)
    return value.isoformat()[:10] if isinstance(value, dt.date) else str(value)
