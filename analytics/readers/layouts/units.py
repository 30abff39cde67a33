"""Units: stated by a cell or a title, given by the user, plain from the size of the numbers, or else asked."""

import numpy as np

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.readers.layouts.layout import VALUE, Field, Layout
from analytics.readers.layouts.numbers import BP_IN, read_numbers
from analytics.readers.options import CHOICES

UNIT_NAMES = {"bp": "bp", "percent": "percent", "decimal": "decimals"}
# Never above 1 in size, so a column with 25 in it is in percent.
_SHARES = ("recovery_contract", "recovery_conversion", "recovery_sd", "quote_error", "rho", "rate", "rate_contract")
MOST_IN_PERCENT = 30  # spreads that all stay below it are read as bp, but may be a distressed name's in percent


def typical(values: Floats) -> tuple[float, float]:
    """The median size and the greatest, zeros apart."""
    sizes = np.abs(values[:: max(1, len(values) // 50_000)])
    sizes = sizes[sizes > 0]
    return (float(np.median(sizes)), float(sizes.max())) if len(sizes) else (np.nan, np.nan)


def evident_spread_unit(values: Floats) -> str:
    """The unit in which these can be CDS spreads, or "" where two would do, as for 1.3."""
    middle, most = typical(values)
    if middle < 0.05:
        return "decimal"
    is_open = middle < 3 or (middle < 10 and most < 50)
    return "" if is_open else "bp"


def spread_unit(layout: Layout, values: Floats, stated: str, neighbours: str = "") -> str:
    """The unit of some spreads. `neighbours` is that of the table's other spreads, for when these leave it open."""
    middle, most = typical(values)
    given, evident = layout.options.unit, evident_spread_unit(values)
    is_obeyed = given and ("unit" in layout.corrections or (not stated and 0.2 <= middle * BP_IN[given] <= 8000))
    if given and is_obeyed:
        if given != "bp" and middle >= MOST_IN_PERCENT:  # the answer for another table may have reached this one
            text = f"spreads such as {middle:.4g} were read as {middle * BP_IN[given]:,.0f} bp, by the unit given."
            layout.warn(text, "unit-given")
        return given
    if stated:
        # A spreadsheet holds a cell shown as 1.3% as 0.013.
        least = 5 if stated == "percent" and layout.table.grid.is_workbook else 0.2
        # A file's name may have "pct" in it for any reason.
        most_bp = 100 * MOST_IN_PERCENT if stated == layout.context.hints.unit else 8000
        if not (middle * BP_IN[stated] < least or (stated != "bp" and middle * BP_IN[stated] > most_bp)):
            if given and given != stated:
                layout.note(
                    f"it says that it is in {UNIT_NAMES[stated]}, so it was not read in {UNIT_NAMES[given]}.",
                    "unit-stated",
                )
            return stated
        if given:
            return given
        problem = f" says {UNIT_NAMES[stated]}, but a spread of {middle:.4g} looks like another unit."
        raise layout.ask(problem, "unit", CHOICES["unit"])
    if given and not evident:
        return given
    is_near_percent = most < MOST_IN_PERCENT if evident == "bp" else middle >= 0.02
    if evident and is_near_percent and not neighbours:
        has_sides = any(field.facts.field == "bid" or field.cells.has_two_way for field in layout.having(VALUE))
        if layout.options.unit_doubt == "ask" and not (given or has_sides):  # a bid/ask's width has had its say
            raise _which(layout, middle, (evident, "percent"))
        text = f"it states no unit. Spreads such as {middle:.4g} were read as {UNIT_NAMES[evident]}, not percent."
        layout.assume(f"{text} If that is wrong, give the unit.", "unit-assumed", "unit", (evident, "percent"))
    elif evident and (given or not neighbours):
        layout.note(
            f"it states no unit. Spreads such as {middle:.4g} were read as {UNIT_NAMES[evident]}.", "unit-assumed"
        )
    if evident or neighbours:
        return evident or neighbours
    raise _which(layout, middle, ("percent", "decimal") if middle < 0.5 else ("bp", "percent"))


def _which(layout: Layout, spread: float, likely: tuple[str, str]) -> InputError:
    either = " or ".join(f"{spread * BP_IN[unit]:,.4g} bp" for unit in likely)
    return layout.ask(f" states no unit, and a spread of {spread:.4g} could be {either}.", "unit", CHOICES["unit"])


def upfront_unit(layout: Layout, values: Floats, stated: str, spread_units: set[str]) -> str:
    """Upfronts are in points, which are percent, unless their size says that they may not be."""
    middle, most = typical(values)
    given = layout.options.unit
    if given and (not stated or "unit" in layout.corrections):
        return given
    if stated and not (stated == "percent" and layout.table.grid.is_workbook and most < 0.2):
        return stated
    if not given and most < 1 and spread_units == {"decimal"}:
        return "decimal"
    if given or not (most < 1 or most > 100):
        return given or "percent"
    raise layout.ask(f": an upfront of {middle:.4g} may not be in points (percent).", "unit", CHOICES["unit"])


def coupons_bp(values: Floats, scale: Floats | float, stated: str) -> Floats:
    """Coupons are few, so their size gives their unit: 100, 1 and 0.01 are all 100 bp."""
    most = typical(np.where(np.isnan(scale), values, np.nan))[1]
    unit = next((unit for unit, limit in (("decimal", 0.1), ("percent", 10)) if most <= limit), "bp")
    unit = stated if stated and (stated, unit) != ("percent", "decimal") else unit
    return np.round(values * np.where(np.isnan(scale), BP_IN[unit], scale), 10)


def coupons_in(field: Field, mark: str, unit: str = "") -> Floats:
    """A column of coupons, in bp. `unit` is the one given for the whole file."""
    numbers = read_numbers(field.cells, mark)
    if "unit" in field.said:
        return np.round(numbers.single * np.where(np.isnan(numbers.scale), BP_IN[field.facts.unit], numbers.scale), 10)
    return coupons_bp(numbers.single, numbers.scale, unit or field.facts.unit)


def fractions(field: Field, mark: str) -> Floats:
    """A column of recoveries or parameters, as decimals."""
    numbers = read_numbers(field.cells, mark)
    values, most = numbers.single, typical(np.where(np.isnan(numbers.scale), numbers.single, np.nan))[1]
    is_share = field.role == "recovery" or field.word in _SHARES
    in_percent = (field.facts.unit == "percent" and (most > 1 or not is_share)) or (is_share and most > 1.5)
    unit = (
        field.facts.unit if "unit" in field.said or field.facts.unit == "bp" else "percent" if in_percent else "decimal"
    )
    scale = np.where(np.isnan(numbers.scale), BP_IN[unit], numbers.scale)
    return np.where(scale == 10_000, values, np.round(values * scale / 10_000, 14))
