"""The standard CDS dates, on arrays. Holidays move coupons only, and are in `calendars`."""

import datetime as dt
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from analytics.arrays import Dates, Floats, Ints, floats
from analytics.errors import InputError

DateLike: TypeAlias = str | dt.date | np.datetime64

DAY = np.timedelta64(1, "D")
_HALF_YEARLY_ROLL = np.datetime64("2015-12-20")


def parse_date(date: DateLike) -> np.datetime64:
    """A day from ISO text or from any date object."""
    if isinstance(date, str):
        try:
            date = dt.date.fromisoformat(date.strip())
        except ValueError:
            raise InputError(f"'{date}' is not a date. Write it as 2011-04-13.") from None
    return np.datetime64(str(date)[:10], "D")


def days(dates: ArrayLike) -> Dates:
    return np.asarray(dates, dtype="datetime64[D]")


def year_fraction(start: Dates, end: Dates) -> Floats:
    """ACT/365F."""
    return floats((end - start) / DAY / 365)


def following(dates: Dates) -> Dates:
    return days(np.busday_offset(dates, 0, roll="following"))


def cash_settlement(trade_dates: Dates) -> Dates:
    """Three business days on."""
    return days(np.busday_offset(trade_dates, 3, roll="preceding"))


def twentieth(months: Ints) -> Dates:
    """The 20th of each month, with months counted from January 1970."""
    return days(np.asarray(months).astype("datetime64[M]")) + 19 * DAY


def last_roll_month(dates: Dates) -> Ints:
    """The month of the latest 20 March, June, September or December on or before each date."""
    month = days(dates - 19 * DAY).astype("datetime64[M]").astype(np.int64)
    return np.asarray(month - (month + 1) % 3)


def standard_maturity(trade_dates: ArrayLike, tenors: ArrayLike) -> Dates:
    """The maturity of a standard contract. It rolls quarterly before 2015-12-20, then each March and September."""
    trade = days(trade_dates)
    anchor = last_roll_month(trade)
    skips_roll = (trade >= _HALF_YEARLY_ROLL) & (anchor % 6 == 5)
    return twentieth(anchor + np.where(skips_roll, 0, 3) + np.rint(floats(tenors) * 12).astype(np.int64))
