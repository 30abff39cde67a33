"""The days on which each currency's contracts pay their coupons."""

import functools

import numpy as np

from analytics.arrays import Dates
from analytics.market.dates import days, following

_JUNETEENTH_FROM = np.datetime64("2022-01-01")
_DECADE = 10


def payment_days(dates: Dates, currency: str, trade_dates: Dates) -> Dates:
    """Each date, or the next business day.

    JPY follows Tokyo, USD traded from 2022 on observes Juneteenth, and all others know only weekends.
    """
    plain = following(dates)
    observes = trade_dates >= _JUNETEENTH_FROM if currency == "USD" else np.asarray(currency == "JPY")
    if not observes.any():
        return plain
    first, last = (day.item().year // _DECADE * _DECADE for day in (plain.min(), plain.max() + 7))
    moved = np.busday_offset(plain, 0, roll="following", busdaycal=_calendar(currency, first, last + _DECADE))
    return days(np.where(observes, moved, plain))


@functools.lru_cache(maxsize=64)
def _calendar(currency: str, first_year: int, end_year: int) -> np.busdaycalendar:
    import holidays

    years = range(first_year, end_year)
    if currency == "JPY":
        return np.busdaycalendar(
            holidays=list(holidays.country_holidays("JP", years=years, categories=("public", "bank")))
        )
    federal = holidays.country_holidays("US", years=years, language="en_US")
    # One that falls on a Sunday is kept on the Monday, but one on a Saturday is not kept on the Friday.
    return np.busdaycalendar(holidays=[day for day in federal.get_named("Juneteenth") if day.day >= 19])
