"""The way in: any file, whatever its name says, becomes grids of cells."""

import dataclasses
import re
from collections import Counter
from collections.abc import Iterator

from analytics.errors import InputError, Question
from analytics.notes import listing
from analytics.readers.formats import archive, isda
from analytics.readers.formats.grid import Grid, stem_of
from analytics.readers.formats.source import Source
from analytics.readers.formats.text import decoded, other_format, text_grid
from analytics.readers.formats.workbooks.grids import check_unpacked, chosen_sheets, is_workbook, workbook_grids
from analytics.readers.formats.workbooks.sheet import grid_of
from analytics.readers.formats.workbooks.web import is_web_page, web_cells
from analytics.readers.log import Log
from analytics.readers.options import ReadOptions

_PROSE = re.compile(r"read ?me|disclaimer|licen[cs]e|copyright", re.IGNORECASE)


def grids_of(source: Source, options: ReadOptions, log: Log) -> Iterator[Grid]:
    """Each sheet of a file in turn. Text has one, with no name; the files in a ZIP archive count as its sheets."""
    own = options.for_file(source.name)
    if source.data.startswith(archive.GZIP):
        source = archive.gunzipped(source)
    if source.data.startswith(archive.ZIP) and not is_workbook(source):
        return _archived(source, options, log)
    return _grids(source, own.sheet, own.encoding, log)


def _grids(source: Source, sheet: str | None, encoding: str | None, log: Log) -> Iterator[Grid]:
    if is_workbook(source):
        yield from workbook_grids(source, sheet, log)
    elif isda.is_rate_curve(source):
        yield isda.rate_curve_grid(source)
    elif is_web_page(source):
        yield grid_of(source.name, "", web_cells(source.name, decoded(source, encoding, log)), log)
    else:
        yield text_grid(source, encoding, log)


def _archived(source: Source, options: ReadOptions, log: Log) -> Iterator[Grid]:
    files = {path: Source(f"{source.name}: {path}", data) for path, data in archive.members(source).items()}
    paths = [path for path, file in files.items() if _may_hold_a_table(path, file)]
    if not paths:
        held = f"only {listing(list(files))}" if files else "nothing"
        raise InputError(f"{source.name} holds {held}. Give a table as CSV, text or a workbook.")
    if others := [path for path in files if path not in paths]:
        text = f"{source.name}: left out {listing(others)}, since only tables and workbooks are read from an archive."
        report = log.note if all(map(_PROSE.search, others)) else log.warn
        report(text, "archived-file-skipped", source.name)
    check_unpacked(source.name, [files[path] for path in paths])
    counts = Counter(map(stem_of, paths))
    names = {stem_of(path) if counts[stem_of(path)] == 1 else path: path for path in paths}
    only = options.for_file(source.name).sheet
    if len(paths) == 1 and is_workbook(files[paths[0]]):
        yield from workbook_grids(Source(source.name, files[paths[0]].data), only, log)
        return
    for name in chosen_sheets(source.name, list(names), only):
        encoding = options.for_file(source.name, name).encoding
        try:
            for grid in _grids(files[names[name]], None, encoding, log):
                yield dataclasses.replace(grid, file=source.name, sheet=", ".join(filter(None, (name, grid.sheet))))
        except Question as asked:
            raise Question(asked.problem, asked.option, source.name, asked.choices, name) from None


def _may_hold_a_table(path: str, file: Source) -> bool:
    if not file.data.strip() or _PROSE.search(stem_of(path)):
        return False
    if is_web_page(file):
        return b"<table" in file.data.lower()
    return is_workbook(file) or isda.is_rate_curve(file) or not other_format(file)
