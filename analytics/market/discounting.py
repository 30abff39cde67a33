"""A currency's discount curve on each day, from a table of zero rates."""

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Dates
from analytics.market.curves import Curve
from analytics.market.dates import days


def discount_curve(rates: pd.DataFrame, currency: str, dates: Dates) -> tuple[Curve, Bools] | None:
    """The latest curve on or before each date, and whether there was one; None if the currency has no rates.

    An undated curve serves every day.
    """
    own = rates[rates["currency"] == currency]
    if own.empty:
        return None
    stamps = days(own["date"]) if "date" in own else np.full(len(own), np.datetime64("NaT", "D"))
    curve_dates, which = np.unique(np.where(np.isnat(stamps), np.datetime64("1800-01-01"), stamps), return_inverse=True)
    tenors, zeros = own["tenor_years"].to_numpy(float), own["zero_rate"].to_numpy(float)
    latest = np.searchsorted(curve_dates, dates, side="right") - 1
    needed, position = np.unique(np.maximum(latest, 0), return_inverse=True)

    # More knots leave a log-linear curve as it was, so all days can share the union of their tenors.
    times = np.unique(tenors[np.isin(which, needed)])
    table = np.empty((len(needed), len(times)))
    for row, index in enumerate(needed):
        points = np.flatnonzero(which == index)
        points = points[np.argsort(tenors[points])]
        table[row] = Curve.from_zero_rates(tenors[points], zeros[points]).integral(times) / times
    return Curve.from_zero_rates(times, table[position.reshape(dates.shape)]), np.asarray(latest >= 0)
