"""The rows above a table, parted into each column's stack of titles and the headings of the whole."""

from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.grid import Grid
from analytics.readers.layouts.rows import MARKET_IN_PROSE
from analytics.readers.layouts.titles import Facts, describe, from_vendor


def titles_of(
    grid: Grid, header: list[int], header_row: int | None = None, is_later: bool = False
) -> tuple[list[tuple[str, ...]], list[bool], list[int]]:
    """Each column's stack of titles, whether it has any of its own, and the rows of headings, the nearest first."""
    left = next(j for j, column in enumerate(grid.columns) if column.filled.any())
    stacks: list[list[str]] = [[] for _ in grid.columns]
    own = [False] * len(grid.columns)
    headings: list[int] = []
    for row in reversed(header):
        cells = grid.cells(row)
        filled = [j for j, cell in enumerate(cells) if cell]
        is_label = (filled == [left, left + 1] or _is_dated(grid, row, left)) and any(own) and not _is_unit_row(stacks)
        is_apart = is_later and any(own) and len(filled) == 1 and row + 1 not in header
        is_prose = any(own) and any(map(MARKET_IN_PROSE.search, cells))
        is_sparse = bool(headings and cells[left]) and len(filled) < sum(own) / 2
        is_heading = filled == [left] or is_label or is_prose or is_sparse
        if (is_heading or is_apart) if header_row is None else not 0 < header_row <= row + 1:
            headings.append(row)
            continue
        above = ""
        for j, cell in enumerate(_dated_names(cells) if any(own) else cells):
            # A merged cell holds its text in its first column alone.
            spreads = above and not words.role(above)
            below = [describe(title) for title in stacks[j]] if spreads else []
            is_beside_its_dates = spreads and not below and cells[j - 1] and from_vendor(above)
            if cell or is_beside_its_dates or (below and _covers(above, below)):
                stacks[j].insert(0, cell or above)
            above = cell or above
        own = [had or bool(cell) for had, cell in zip(own, cells, strict=True)]
    return [tuple(stack) for stack in stacks], own, headings


def _is_dated(grid: Grid, row: int, left: int) -> bool:
    """Whether a row is a heading with its date further along, perhaps after a label such as "COB"."""
    filled = [j for j, cell in enumerate(grid.cells(row)) if cell]
    kinds = [grid.columns[j].kinds[row] for j in filled]
    is_labelled = len(filled) == 3 and words.role(grid.columns[filled[1]].text(row)) == "date"
    return (len(filled) == 2 or is_labelled) and filled[0] == left and (kinds[0], kinds[-1]) == (Kind.TEXT, Kind.DATE)


def _dated_names(cells: list[str]) -> list[str]:
    """Over a block, the date beside a name does not end that name's reach."""
    joined = list(cells)
    for j, (name, date, after) in enumerate(zip(cells, cells[1:], cells[2:], strict=False)):
        is_name = (describe(name).entity or describe(name).name) and not words.role(name)
        if is_name and not after and describe(date) == Facts(date=date) and date:
            joined[j + 1] = f"{name} {date}"
    return joined


def _covers(title: str, below: list[Facts]) -> bool:
    """Whether a title to the left may be merged over a column. One over a name is a term, and not another name."""
    facts = describe(title)
    is_a_term = bool(facts.currency or facts.tenor) and not (facts.name or facts.entity)
    return not any(each.pair or (each.entity and not is_a_term) for each in below)


def _is_unit_row(stacks: list[list[str]]) -> bool:
    """Whether the only titles so far are units, so that the names of the columns are still to come."""
    facts = [describe(title) for stack in stacks for title in stack]
    has_role = any(words.role(title) for stack in stacks for title in stack)
    return not has_role and any(fact.unit for fact in facts) and not any(fact.names_a_series for fact in facts)
