"""A workbook's sheets as grids. One that is an archive is measured before it is read."""

import re
from collections.abc import Iterator
from contextlib import ExitStack

from analytics.errors import InputError, Question
from analytics.readers.formats.archive import ZIP, opened, refusing_damage
from analytics.readers.formats.grid import Grid
from analytics.readers.formats.source import MB, MOST_UNPACKED_BYTES, Source
from analytics.readers.formats.workbooks import compound, ods, xls, xlsb, xlsx
from analytics.readers.formats.workbooks.package import Package
from analytics.readers.formats.workbooks.sheet import Sheet, grid_of
from analytics.readers.log import Log
from analytics.readers.results import Skipped, place

MOST_SHEETS = 5_000
_READERS = {xlsx.MAIN: xlsx.sheets, xlsb.MAIN: xlsb.sheets, ods.MAIN: ods.sheets}


def is_workbook(source: Source) -> bool:
    if not source.data.startswith(ZIP):
        return source.data.startswith(compound.SIGNATURE)
    with opened(source) as archive:
        return any(map(Package(source.name, archive).has, _READERS))


def workbook_grids(source: Source, only: str | None, log: Log) -> Iterator[Grid]:
    """Each visible sheet in turn, or only the one with this name or number, hidden or not."""
    with ExitStack() as stack:
        with refusing_damage(source.name):
            sheets = _sheets(source, stack)
        if len(sheets) > MOST_SHEETS:
            raise InputError(f"{source.name} has {len(sheets):,} sheets; the limit is {MOST_SHEETS:,}.")
        chosen = chosen_sheets(source.name, [sheet.name for sheet in sheets], only)
        hidden = [sheet.name for sheet in sheets if sheet.is_hidden and only is None]
        has_numbers = False
        for sheet in (sheet for sheet in sheets if sheet.name in chosen and sheet.name not in hidden):
            with refusing_damage(source.name):
                cells = sheet.cells()
            has_numbers = has_numbers or any(re.match(r"[+-]?\d", text) for text in cells.texts)
            yield grid_of(source.name, sheet.name, cells, log)
    if hidden and not has_numbers:
        raise Question(
            f"{source.name} has no numbers on its visible sheets, but has hidden ones.", "sheet", source.name, hidden
        )
    for name in hidden:
        where = place(source.name, name)
        log.note(f"{where} is hidden, and was skipped. To read it, choose it as the sheet.", "hidden-sheet", where)
        log.skipped.append(Skipped(source.name, name, None, "", "it is hidden."))


def chosen_sheets(file: str, names: list[str], only: str | None) -> list[str]:
    if only is None:
        return names
    if named := [name for name in names if name.strip().casefold() == only.casefold()]:
        return named
    if numbered := [name for number, name in enumerate(names, 1) if str(number) == only]:
        return numbered
    raise Question(f"{file} has no sheet '{only}'.", "sheet", file, names)


def check_unpacked(name: str, files: list[Source]) -> None:
    """Hold the workbooks among these files, all together, to the limit on what they unpack to."""
    size = 0
    for file in (file for file in files if file.data.startswith(ZIP)):
        with opened(file) as archive:
            size += sum(member.file_size for member in archive.infolist())
    if size > MOST_UNPACKED_BYTES:
        limit = f"the limit is {MOST_UNPACKED_BYTES // MB} MB"
        raise InputError(f"{name} unpacks to {size / MB:,.0f} MB; {limit}. Save it as CSV.")


def _sheets(source: Source, stack: ExitStack) -> list[Sheet]:
    if not source.data.startswith(ZIP):
        return xls.sheets(source.data)
    check_unpacked(source.name, [source])
    package = Package(source.name, stack.enter_context(opened(source)))
    return next(reader for main, reader in _READERS.items() if package.has(main))(package)
