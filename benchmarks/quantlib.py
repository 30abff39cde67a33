"""QuantLib's ISDA engine, set up as a desk would: the peer of the benchmarks and the oracle of the tests."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import QuantLib as ql


def date(day: dt.date) -> Any:
    return ql.Date(day.day, day.month, day.year)


def roll_rule(day: dt.date) -> Any:
    return ql.DateGeneration.CDS2015 if day >= dt.date(2015, 12, 20) else ql.DateGeneration.CDS


def flat_discount(day: dt.date, rate: float) -> Any:
    """Also moves QuantLib's global evaluation date to `day`."""
    ql.Settings.instance().evaluationDate = date(day)
    return ql.YieldTermStructureHandle(ql.FlatForward(date(day), rate, ql.Actual365Fixed()))


def bootstrap(day: dt.date, tenors: Sequence[float], spreads: Sequence[float], discount: Any, recovery: float) -> Any:
    """A piecewise-flat hazard curve from par spreads, fully calculated."""
    helpers = [
        ql.SpreadCdsHelper(
            float(spread), ql.Period(round(tenor * 12), ql.Months), 0, ql.WeekendsOnly(), ql.Quarterly, ql.Following,
            roll_rule(day), ql.Actual360(), recovery, discount, True, True, ql.Date(), ql.Actual360(True), True,
            ql.CreditDefaultSwap.ISDA,
        )
        for tenor, spread in zip(tenors, spreads, strict=True)
    ]  # fmt: skip
    curve = ql.PiecewiseFlatHazardRate(date(day), helpers, ql.Actual365Fixed())
    curve.enableExtrapolation()
    curve.nodes()
    return curve


def swap(day: dt.date, maturity: dt.date, coupon: float, hazard: Any, discount: Any, recovery: float) -> Any:
    """Bought protection on a notional of one."""
    calendar = ql.WeekendsOnly()
    schedule = ql.Schedule(
        date(day), date(maturity), ql.Period(ql.Quarterly), calendar, ql.Following, ql.Unadjusted,
        ql.DateGeneration.CDS, False,
    )  # fmt: skip
    contract = ql.CreditDefaultSwap(
        ql.Protection.Buyer, 1.0, 0.0, coupon, schedule, ql.Following, ql.Actual360(), True, True, date(day),
        calendar.advance(date(day), 3, ql.Days), ql.FaceValueClaim(), ql.Actual360(True), True, date(day),
    )  # fmt: skip
    contract.setPricingEngine(ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(hazard), recovery, discount))
    return contract
