"""The part of a grid that the user marked, such as B3:F20."""

import dataclasses

import numpy as np

from analytics.readers.formats.grid import Grid
from analytics.readers.layouts.titles import Facts, describe
from analytics.readers.options import ReadOptions, parse_range

_MOST_HEADINGS = 20


def within_range(grid: Grid, options: ReadOptions) -> Grid:
    """The grid, blank outside `cell_range`. Cells keep their rows and letters, and the header row stays.

    So does the day that is stated above the header row, if there is just one.
    """
    if not (options.cell_range and grid.columns):
        return grid
    rows, columns = parse_range(options.cell_range)
    numbers = np.arange(len(grid.columns[0].codes))
    inside = ((numbers >= rows.start) & (numbers < rows.stop)) | (numbers + 1 == options.header_row)
    dated = _dates_above(grid, options.header_row or 0)
    kept = []
    for index, column in enumerate(grid.columns):
        stays = inside & (index in columns)
        if len(dated) == 1 and dated[0][1] == index:
            stays[dated[0][0]] = True
        kept.append(column.blanked(~stays))
    return dataclasses.replace(grid, columns=kept)


def _dates_above(grid: Grid, header_row: int) -> list[tuple[int, int]]:
    """The row and the column of each date in the few lines of headings, which hold nothing else."""
    if not 1 < header_row <= min(_MOST_HEADINGS, len(grid.columns[0].codes)):
        return []
    found = {}
    for row in range(header_row - 1):
        cells = grid.cells(row)
        for index, cell in enumerate(cells):
            if cell and (facts := describe(cell, True)).date:
                found[row, index] = facts == Facts(date=facts.date) and sum(map(bool, cells)) == 1
    return list(found) if all(found.values()) else []
