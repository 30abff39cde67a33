"""Numbers, with either decimal mark, thousands marks and units, alone or as bid/ask."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.readers.formats.cells import NUMBER, TRAILING_MINUS, TWO_WAY, Kind, shown
from analytics.readers.formats.grid import Column
from analytics.readers.layouts.layout import Field, Layout
from analytics.readers.options import CHOICES

BP_IN: Mapping[str, float] = MappingProxyType({"bp": 1.0, "percent": 100.0, "decimal": 10_000.0})

_is_open = re.compile(r"[1-9]\d{0,2}[.,]\d{3}").fullmatch
_SHAPES = str.maketrans("23456789", "11111111")
_WELL_FORMED = {
    "point": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:e[+-]?\d+)?"),
    "comma": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:e[+-]?\d+)?"),
}
_PLAIN = re.compile(r"(\d{1,9})(?:[.,](\d{1,9}))?(?![\d.,' ]*\d)")
_WIDEST_SHORTHAND = 0.2  # of the bid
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

    @property
    def middle(self) -> Floats:
        """Each cell's one number, or the mean of its two."""
        return np.where(np.isnan(self.second), self.first, (self.first + self.second) / 2)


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
    unsure, has_two_way = np.isnan(first), cells.has_two_way
    if mark == "comma":
        written = np.flatnonzero(cells.texts.astype(bool))
        unsure[written[["." in text for text in cells.texts[written]]]] = True
    for i in np.flatnonzero(is_value & unsure).tolist():
        text = cells.texts[i].strip()
        if cells.text_kinds[i] == Kind.TWO_WAY and (sides := TWO_WAY.fullmatch(text)):
            (bid, bid_scale), (ask, ask_scale) = parse_number(sides[1], mark), parse_number(sides[2], mark)
            ask = _in_full(sides[1], sides[2], bid, ask)
            if not (math.isnan(bid + ask) or bid_scale < ask_scale or bid_scale > ask_scale):
                first[i], second[i], scale[i] = bid, ask, np.fmax(bid_scale, ask_scale)
        elif not has_two_way and (negative := TRAILING_MINUS.fullmatch(text)):  # among bid/asks it is a lone bid
            first[i] = -parse_number(negative[1], mark)[0]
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
    if value >= 1e30:
        return math.nan, scale
    return -value if match[1] or match[2] == "-" else value, scale


def note_shorthand(layout: Layout, field: Field, mark: str) -> None:
    """Tell of the first cell in a column whose ask is written in short."""
    for text in field.cells.texts[field.cells.text_kinds == Kind.TWO_WAY][:1000].tolist():
        if sides := TWO_WAY.fullmatch(text.strip()):
            bid, ask = parse_number(sides[1], mark)[0], parse_number(sides[2], mark)[0]
            if not math.isnan(ask) and (whole := _in_full(sides[1], sides[2], bid, ask)) != ask:
                layout.note(f"dealers' shorthand such as {shown(text)} was read as {bid:g}/{whole:g}.", "shorthand")
                return


def warn_of_lost_percent(layout: Layout, field: Field, numbers: Numbers) -> None:
    """A cell that has lost its format shows 0.325 among its neighbours' 28%."""
    is_percent = numbers.scale == BP_IN["percent"]
    if not is_percent.any():
        return
    least = np.abs(numbers.first[is_percent]).min()
    is_fraction = np.isnan(numbers.scale) & (numbers.first != 0) & (np.abs(numbers.first) < min(1, least / 5))
    if is_fraction.any():
        at = int(is_fraction.argmax())
        cell = f"{shown(field.cells.text(at))} in row {layout.table.rows[at]}"
        text = f"column {field.label} has percentages, but also {cell}, with no % sign. Check its unit."
        layout.warn(text, "percent-sign-missing")


def _in_full(bid_text: str, ask_text: str, bid: float, ask: float) -> float:
    """The ask, of which a dealer writes only the last digits: 258/61, 398/02 or 1.4492/94.

    Only a narrow quote is shorthand. Any other is left as written, so that 105/95 is still crossed.
    """
    left, right = _PLAIN.match(bid_text), _PLAIN.match(ask_text)
    if not (left and right and bid > 0) or (bid <= ask <= 3 * bid and not re.match(r"0\d", ask_text)):
        return ask
    digits, decimals = len(right[1]), len(left[2] or "")
    if not right[2] and 2 <= digits <= decimals:
        step, short = 10.0 ** (digits - decimals), ask / 10**decimals
    elif ask < bid and (digits < len(left[1]) or right[1].startswith("0")):
        step, short = 10.0**digits, ask
    else:
        return ask
    width = round(short - bid, 10) % step
    return round(bid + width, 10) if 1e-9 < width <= min(step / 2, _WIDEST_SHORTHAND * bid) + 1e-9 else ask


def _number_texts(cells: Column) -> str:
    is_value = np.isin(cells.text_kinds, (Kind.NUMBER.value, Kind.TWO_WAY.value, Kind.TENOR.value))  # 14.5m is either
    return " ".join(cells.texts[is_value & cells.texts.astype(bool)].tolist())
