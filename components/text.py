"""Numbers and dates as the pages write them."""

import datetime as dt
import math

MISSING = "–"


def number(value: float, digits: int = 1, signed: bool = False) -> str:
    """With thousands marks, a true minus sign, and never a negative zero."""
    if not math.isfinite(value):
        return MISSING
    # Halves round away from zero, as in the browser's tables, even where the nearest float lies just short of one.
    rounded = round(float(value) * (1 + 1e-13), digits) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{digits}f}".replace("-", "−")


def percent(value: float, digits: int = 1, signed: bool = False) -> str:
    return number(100 * value, digits, signed) + "%" if math.isfinite(value) else MISSING


def bp(value: float, digits: int = 1, signed: bool = False) -> str:
    return number(value, digits, signed) + " bp" if math.isfinite(value) else MISSING


def day(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"


def amount(value: float, signed: bool = False) -> str:
    """Money to three figures or so: 3,083, 581k, 3.08m."""
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(value) >= max(size * 0.9995, 1e5):
            scaled = float(value) / size
            return number(scaled, (abs(scaled) < 99.95) + (abs(scaled) < 9.995), signed) + suffix
    return number(value, 0, signed)
