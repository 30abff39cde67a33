"""How the deposits and swaps of each index pay, as the ISDA standard curve takes them."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from analytics.arrays import Dates, Floats, floats
from analytics.market.dates import DAY, days
from analytics.notes import Note

DayCount: TypeAlias = Literal["ACT/360", "ACT/365F", "ACT/ACT ISDA", "30/360"]

PAR_YIELD = "PAR YIELD"


@dataclass(frozen=True)
class SwapConvention:
    """A rate starts `spot_lag` weekdays after the trade. Up to `deposit_months` it pays once, and beyond that every
    `period_months`."""

    spot_lag: int
    deposit_count: DayCount
    period_months: int
    swap_count: DayCount
    deposit_months: int = 12

    def __str__(self) -> str:
        start = f"spot at T+{self.spot_lag}"
        deposits = f"one payment to {self.deposit_months}M on {self.deposit_count}"
        return f"{start}, {deposits}, then {'yearly' if self.period_months == 12 else 'half-yearly'} {self.swap_count}"


_OVERNIGHT = SwapConvention(2, "ACT/360", 12, "ACT/360")
_SONIA = SwapConvention(0, "ACT/ACT ISDA", 12, "ACT/ACT ISDA")
_EURIBOR = SwapConvention(2, "ACT/360", 12, "30/360")
# These reproduce ISDA's test grids and Bloomberg's screens. SONIA is usually described as ACT/365F, which does not.
_STANDARD = {
    ("USD", "SOFR"): _OVERNIGHT,
    ("EUR", "ESTR"): _OVERNIGHT,
    ("CHF", "SARON"): _OVERNIGHT,
    ("GBP", "SONIA"): _SONIA,
    ("AUD", "AONIA"): replace(_SONIA, spot_lag=1),
    ("JPY", "TONA"): replace(_SONIA, spot_lag=2),
    ("USD", "LIBOR"): SwapConvention(2, "ACT/360", 6, "30/360"),
    ("EUR", "EURIBOR"): _EURIBOR,
    ("JPY", "LIBOR"): SwapConvention(2, "ACT/360", 6, "ACT/ACT ISDA"),
}
# The swap market's usual terms, which no published CDS value has confirmed.
_USUAL = {
    ("GBP", "LIBOR"): SwapConvention(0, "ACT/365F", 6, "ACT/365F"),
    ("CHF", "LIBOR"): _EURIBOR,
    ("EUR", "LIBOR"): _EURIBOR,
    ("AUD", "BBSW"): SwapConvention(1, "ACT/365F", 6, "ACT/365F"),
    ("CAD", "CORRA"): SwapConvention(1, "ACT/365F", 6, "ACT/365F"),
}
_INDICES = {
    "USD": ("LIBOR", "SOFR"),
    "EUR": ("EURIBOR", "ESTR"),
    "GBP": ("LIBOR", "SONIA"),
    "CHF": ("LIBOR", "SARON"),
    "JPY": ("LIBOR", "TONA"),
    "AUD": ("BBSW", "AONIA"),
}


def overnight_since(currency: str) -> np.datetime64:
    """The converter moved to overnight rates between mid-2021 and late 2022, and the dollar went last."""
    return np.datetime64("2022-10-01" if currency == "USD" else "2022-01-01")


def swap_convention(currency: str, index: str, is_recent: bool) -> tuple[SwapConvention, list[Note]]:
    """The conventions, and a note of whatever had to be assumed. `is_recent` chooses the index where there is none."""
    notes = []
    if index == PAR_YIELD:
        months = 12 if currency in ("EUR", "CHF") else 6
        found = SwapConvention(1, "ACT/ACT ISDA", months, "ACT/ACT ISDA", months)
        text = (
            f"The {currency} rates are government par yields, built as bonds ({found}). "
            "The standard curve is made of swap rates, so cash will differ from the converter's."
        )
        return found, [Note(text, "par-yields", "warning", currency)]
    if index == "OIS" and currency in _INDICES:
        index = _INDICES[currency][1]
    if not index and currency in _INDICES:
        earlier, overnight = _INDICES[currency]
        index, when = (overnight, "from") if is_recent else (earlier, "before")
        text = f"The {currency} par rates name no index. They are taken as {index}, as {when} "
        notes.append(Note(f"{text}{overnight_since(currency)}.", "rate-index-assumed", place=currency))
    if (currency, index) in _STANDARD:
        return _STANDARD[currency, index], notes
    found = _USUAL.get((currency, index), _OVERNIGHT)
    text = f"The standard conventions of {f'{currency} {index}'.strip()} rates are not known here. Assumed: {found}."
    return found, [*notes, Note(text, "rate-conventions-assumed", "warning", currency)]


def accrual(day_count: DayCount, start: Dates, end: Dates) -> Floats:
    """The fraction of a year for which a rate is paid."""
    if day_count == "ACT/ACT ISDA":
        return _in_years(end) - _in_years(start)
    if day_count == "30/360":
        months = (end.astype("datetime64[M]") - start.astype("datetime64[M]")).astype(np.int64)
        first, last = np.minimum(_day_of_month(start), 30), _day_of_month(end)
        return floats((30 * months + np.where(first == 30, np.minimum(last, 30), last) - first) / 360)
    return floats((end - start) / DAY / (360 if day_count == "ACT/360" else 365))


def _in_years(dates: Dates) -> Floats:
    year = dates.astype("datetime64[Y]")
    return floats(year.astype(np.int64) + (dates - days(year)) / (days(year + 1) - days(year)))


def _day_of_month(dates: Dates) -> Floats:
    return floats((dates - days(dates.astype("datetime64[M]"))) / DAY + 1)
