"""Tenors as people write them, and as year fractions."""

import math
import re
from collections.abc import Iterable

from analytics.errors import InputError

SHORTEST, LONGEST = 0.25, 30.0
MOST_TENORS = 120

_TENOR = re.compile(r"(\d+(?:\.\d*)?|\.\d+)\s*(y|yrs?|years?|m|mos?|mths?|months?)?", re.IGNORECASE)


def parse_tenor(tenor: str | float) -> float:
    """Years from `5`, `"5Y"` or `"6M"`, between 3M and 30Y and in whole months."""
    years = _years(tenor)
    if not (math.isfinite(years) and SHORTEST <= years <= LONGEST):
        raise InputError(f"The tenor {tenor} is outside 3M to 30Y.")
    months = round(years * 12)
    if abs(years * 12 - months) > 0.05:
        raise InputError(f"The tenor {tenor} is not a whole number of months. The nearest is {months}M.")
    return months / 12


def parse_tenors(tenors: str | float | Iterable[str | float]) -> tuple[float, ...]:
    """Distinct tenors in years, shortest first, from a list or from text such as `"6M, 1, 5Y"`."""
    years = sorted({parse_tenor(tenor) for tenor in _listed(tenors)})
    if len(years) > MOST_TENORS:
        raise InputError(f"{len(years)} tenors were given; the most is {MOST_TENORS}.")
    return tuple(years)


def parse_horizons(tenors: str | float | Iterable[str | float]) -> tuple[float, ...]:
    """Years in the order given. No swap is priced to them, so they need not be whole months from 3M to 30Y."""
    years = tuple(_years(tenor) for tenor in _listed(tenors))
    if not all(0 < each < math.inf for each in years):
        raise InputError("Tenors must be above 0.")
    return years


def tenor_label(years: float) -> str:
    """`"5Y"` for 5 and `"18M"` for 1.5."""
    months = round(years * 12)
    return f"{months // 12}Y" if months % 12 == 0 else f"{months}M"


def _years(tenor: str | float) -> float:
    if not isinstance(tenor, str):
        return float(tenor)
    match = _TENOR.fullmatch(tenor.strip())
    if not match:
        raise InputError(f"'{tenor.strip()}' is not a tenor. Write it as 5, 5Y or 6M.")
    is_in_months = (match[2] or "y").lower().startswith("m")
    return float(match[1]) / 12 if is_in_months else float(match[1])


def _listed(tenors: str | float | Iterable[str | float]) -> list[str | float]:
    if isinstance(tenors, str):
        tenors = re.split(r"[,;\s]+", re.sub(r"(?<=\d)\s+(?=[a-zA-Z])", "", tenors))
    elif not isinstance(tenors, Iterable):
        tenors = [tenors]
    listed = [tenor for tenor in tenors if tenor != ""]
    if not listed:
        raise InputError("Give at least one tenor, such as 5Y.")
    return listed
