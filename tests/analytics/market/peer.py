"""QuantLib, set to the standard conventions."""

import numpy as np
import pandas as pd
import QuantLib as ql

MONTHS = np.array([1, 3, 6, 12, 18, 24, 36, 60, 84, 120, 180])
WEEKENDS = ql.WeekendsOnly()
_ACT_360, _ACT_ACT, _BOND = ql.Actual360(), ql.ActualActual(ql.ActualActual.ISDA), ql.Thirty360(ql.Thirty360.BondBasis)
# The spot lag, the deposits' day count, and the months and day count of the swaps' fixed leg.
INDICES = {
    ("USD", "SOFR"): (2, _ACT_360, 12, _ACT_360),
    ("EUR", "ESTR"): (2, _ACT_360, 12, _ACT_360),
    ("CHF", "SARON"): (2, _ACT_360, 12, _ACT_360),
    ("GBP", "SONIA"): (0, _ACT_ACT, 12, _ACT_ACT),
    ("AUD", "AONIA"): (1, _ACT_ACT, 12, _ACT_ACT),
    ("JPY", "TONA"): (2, _ACT_ACT, 12, _ACT_ACT),
    ("USD", "LIBOR"): (2, _ACT_360, 6, _BOND),
    ("EUR", "EURIBOR"): (2, _ACT_360, 12, _BOND),
    ("JPY", "LIBOR"): (2, _ACT_360, 6, _ACT_ACT),
}


def ql_date(day):
    return ql.DateParser.parseISO(str(day))


def par_table(day, currency, index, par):
    columns = {"currency": currency, "tenor_years": MONTHS / 12, "zero_rate": np.nan, "par_rate": par, "index": index}
    return pd.DataFrame({"date": pd.Timestamp(day), **columns})


def peer_curve(day, currency, index, par):
    """A swap's floating leg is worth par at spot, so each swap is a bond at 100."""
    lag, deposit_count, period, swap_count = INDICES[currency, index]
    ql.Settings.instance().evaluationDate = today = ql_date(day)
    spot, roll = WEEKENDS.advance(today, lag, ql.Days), ql.ModifiedFollowing
    helpers = []
    for months, rate in zip(MONTHS.tolist(), par.tolist(), strict=True):
        if months <= 12:
            term = ql.Period(months, ql.Months)
            helpers.append(ql.DepositRateHelper(rate, term, lag, WEEKENDS, roll, False, deposit_count))
            continue
        paid = [WEEKENDS.advance(spot, each, ql.Months, roll) for each in range(months, 0, -period)]
        schedule = ql.Schedule([spot, *paid[::-1]], WEEKENDS, roll)
        at_par = ql.QuoteHandle(ql.SimpleQuote(100.0))
        helpers.append(ql.FixedRateBondHelper(at_par, lag, 100.0, schedule, [rate], swap_count, roll))
    curve = ql.PiecewiseFlatForward(today, helpers, ql.Actual365Fixed())
    curve.enableExtrapolation()
    return curve
