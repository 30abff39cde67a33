"""Numbers, with either decimal mark, thousands marks and units, alone or as bid/ask."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.readers.cells import NUMBER, TWO_WAY, Kind, shown
from analytics.readers.grid import Column
from analytics.readers.layout import Field, Layout
from analytics.readers.options import CHOICES

BP_IN: Mapping[str, float] = MappingProxyType({"bp": 1.0, "percent": 100.0, "decimal": 10_000.0})

_is_open = re.compile(r"[1-9]\d{0,2}[.,]\d{3}").fullmatch
_SHAPES = str.maketrans("23456789", "11111111")
_WELL_FORMED = {
    "point": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:e[+-]?\d+)?"),
    "comma": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:e[+-]?\d+)?"),
}
_DIGIT_RUN = re.compile(r"[.,]?\d+(?:[.,]\d+)*")


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column's numbers. `second` is the ask of a two-way cell; `scale` is bp for one of a cell's own unit."""

    first: Floats
    second: Floats
    scale: Floats
    unreadable: Bools

    @property
    def single(self) -> Floats:
        """The cells that hold one number."""
        return np.where(np.isnan(self.second), self.first, np.nan)


def decimal_mark(layout: Layout, fields: Iterable[Field], usual: str = "") -> str:
    """The mark by which to read 1,234 and 1.234. Any other number shows its own, and those settle it."""
    given = layout.options.decimal
    if given and "decimal" in layout.corrections:
        return given
    written = "\n".join(_number_texts(field.cells) for field in fields)
    shapes = set(_DIGIT_RUN.findall("\n".join(set(written.translate(_SHAPES).split()))))
    marked = [run for run in shapes if not run.isdigit()]
    shown_marks = {m for m, form in _WELL_FORMED.items() for run in marked if form.fullmatch(run) and not _is_open(run)}
    open_shapes = [run for run in marked if _is_open(run)]
    if len(shown_marks) == 1:
        return shown_marks.pop()
    if given:
        return given
    has_comma = any("," in run for run in open_shapes)
    if not open_shapes or not (has_comma or shown_marks or layout.table.grid.delimiter == ";"):
        return "point"
    if usual and has_comma and not shown_marks:
        return usual
    open_run = next(run[0] for run in _DIGIT_RUN.finditer(written) if _is_open(run[0]))
    either = f"{open_run[:-4]}{open_run[-3:]} or {open_run[:-4]}.{open_run[-3:]}"
    raise layout.ask(
        f": {shown(open_run)} could be {either}. Which is the decimal mark?", "decimal", CHOICES["decimal"]
    )


def read_numbers(cells: Column, mark: str) -> Numbers:
    if mark == "point" and not (np.isnan(cells.plain) & (cells.text_kinds > Kind.MISSING)).any():
        none = np.broadcast_to(np.nan, cells.codes.shape)
        return Numbers(cells.plain[cells.codes], none, none, np.zeros(len(none), dtype=bool))
    first = cells.plain.copy()
    second, scale = np.full((2, len(first)), np.nan)
    is_value = (cells.text_kinds == Kind.NUMBER) | (cells.text_kinds == Kind.TWO_WAY)
    unsure = np.isnan(first)
    if mark == "comma":
        written = np.flatnonzero(cells.texts.astype(bool))
        unsure[written[["." in text for text in cells.texts[written]]]] = True
    for i in np.flatnonzero(is_value & unsure).tolist():
        text = cells.texts[i].strip()
        if cells.text_kinds[i] == Kind.TWO_WAY and (sides := TWO_WAY.fullmatch(text)):
            (bid, bid_scale), (ask, ask_scale) = parse_number(sides[1], mark), parse_number(sides[2], mark)
            if not (math.isnan(bid + ask) or bid_scale < ask_scale or bid_scale > ask_scale):
                first[i], second[i], scale[i] = bid, ask, np.fmax(bid_scale, ask_scale)
        else:
            first[i], scale[i] = parse_number(text, mark)
    unreadable = np.isnan(first) & (cells.text_kinds > Kind.MISSING)
    return Numbers(first[cells.codes], second[cells.codes], scale[cells.codes], unreadable[cells.codes])


def parse_number(text: str, mark: str) -> tuple[float, float]:
    """A number and the scale of its unit; each NaN if there is none."""
    if not (match := NUMBER.fullmatch(text)):
        return math.nan, math.nan
    digits = match[3].lower().replace(" ", "").replace("'", "")
    own = next((each for each in (mark, *_WELL_FORMED) if _WELL_FORMED[each].fullmatch(digits)), None)
    if own is None:
        return math.nan, math.nan
    value = float(digits.replace(",", "") if own == "point" else digits.replace(".", "").replace(",", "."))
    scale = math.nan if not match[4] else BP_IN["bp" if match[4].lower().startswith("b") else "percent"]
    return math.nan if value >= 1e30 else -value if match[1] or match[2] == "-" else value, scale


def _number_texts(cells: Column) -> str:
    is_value = np.isin(cells.text_kinds, (Kind.NUMBER.value, Kind.TWO_WAY.value, Kind.TENOR.value))  # 14.5m is either
    return " ".join(filter(None, cells.texts[is_value].tolist()))
