"""The ISDA convention against published values and against QuantLib 1.44's `IsdaCdsEngine`."""

import datetime as dt

import numpy as np
import pytest
import QuantLib as ql

from analytics.market.bootstrap import Bootstrapper
from analytics.market.cds import Pricer, schedule_for
from analytics.market.curves import Curve
from analytics.market.dates import days, standard_maturity
from analytics.market.schedule import Convention
from benchmarks import quantlib
from tests.markets import italy

ISDA = Convention.ISDA

# Markit's upfronts on 10m at a 100 bp coupon, as recorded in QuantLib's test suite.
MARKIT_CASES = [(0.001, 0.2), (0.001, 0.4), (0.1, 0.2), (0.1, 0.4)]
MARKIT_UPFRONTS = {
    1: [-97798.29358, -97776.11889, 914971.5977, 894985.6298],
    2: [-186921.3594, -186839.8148, 1646623.672, 1579803.626],
    3: [-274298.9203, -274122.4725, 2279730.93, 2147972.527],
    7: [-592420.2297, -591571.2294, 3993550.206, 3545843.418],
    10: [-797501.1422, -795915.9787, 4702034.688, 4042340.999],
}


def markit_discount():
    """The deposits and swaps of 2009-05-21, turned into discount factors by QuantLib."""
    today = ql.Date(21, 5, 2009)
    ql.Settings.instance().evaluationDate = today
    calendar, roll = ql.WeekendsOnly(), ql.ModifiedFollowing
    deposits = {1: 0.003081, 2: 0.005525, 3: 0.007163, 6: 0.012413, 9: 0.014, 12: 0.015488}
    years = [*range(2, 11), 12, 15, 20, 25, 30]
    swaps = [11907, 16990, 21198, 24440, 26937, 28967, 30504, 31719, 32790, 34535, 36217, 36981, 37246, 37605]
    index = ql.IborIndex("ISDA", ql.Period(3, ql.Months), 2, ql.USDCurrency(), calendar, roll, False, ql.Actual360())
    bond = ql.Thirty360(ql.Thirty360.BondBasis)
    helpers = [
        ql.DepositRateHelper(rate, ql.Period(months, ql.Months), 2, calendar, roll, False, ql.Actual360())
        for months, rate in deposits.items()
    ] + [
        ql.SwapRateHelper(rate / 1e6, ql.Period(year, ql.Years), calendar, ql.Semiannual, roll, bond, index)
        for year, rate in zip(years, swaps, strict=True)
    ]
    nodes = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed()).nodes()[1:]
    return Curve.from_discount_factors([(date - today) / 365 for date, _ in nodes], [factor for _, factor in nodes])


@pytest.mark.parametrize("case", range(4))
def test_markit_upfronts_within_one_dollar(case):
    spread, recovery = MARKIT_CASES[case]
    tenors = np.array(list(MARKIT_UPFRONTS), dtype=float)
    bootstrapper = Bootstrapper(ISDA, days("2009-05-21"), tenors, markit_discount(), recovery)
    upfronts = 1e7 * bootstrapper.conventional_upfront(np.full(5, spread), np.full(5, 0.01))
    assert upfronts == pytest.approx([row[case] for row in MARKIT_UPFRONTS.values()], abs=1.0)


@pytest.mark.parametrize(
    ("day", "accrued"),
    {"03-18": 24166.67, "03-19": 0, "03-20": 277.78, "03-23": 1111.11, "06-19": 25555.56, "06-20": 25833.33,
     "06-21": 0, "06-22": 277.78}.items(),
)  # fmt: skip
def test_accrued_premium_as_in_quantlibs_suite(day, accrued):
    schedule = schedule_for(ISDA, days(f"2009-{day}"), days(["2014-06-20"]))
    assert 1e7 * 0.01 * schedule.accrued[0] == pytest.approx(accrued, abs=0.005)


def test_maturities_match_quantlib_on_every_day_around_the_change_of_roll():
    for offset in range(800):
        day = dt.date(2015, 3, 1) + dt.timedelta(offset)
        for months in (3, 6, 9, 12, 60):
            expected = ql.cdsMaturity(quantlib.date(day), ql.Period(months, ql.Months), quantlib.roll_rule(day))
            assert str(standard_maturity(day, months / 12)) == expected.ISO()


def random_case(seed):
    rng = np.random.default_rng(seed)
    day = dt.date(2009, 6, 1) + dt.timedelta(int(rng.integers(6000)))
    if seed % 3 == 0:  # on or next to a coupon date
        day = dt.date(day.year, int(rng.choice([3, 6, 9, 12])), int(rng.integers(18, 23)))
    tenors = np.sort(rng.choice([0.5, 1, 2, 3, 4, 5, 7, 10, 20, 30], size=5, replace=False))
    spreads = np.exp(rng.uniform(np.log(0.001), np.log(0.04))) * (tenors / 5) ** rng.uniform(-0.1, 0.15)
    return day, tenors, spreads, rng.uniform(-0.02, 0.08), rng.uniform(0.2, 0.6)


def as_quantlib(day, curve):
    """In short pieces: where hazard plus rate is negative, QuantLib sums a series that is only good for those."""
    offsets = np.union1d(np.rint(curve.knots * 365), np.arange(0, 32 * 365, 180))
    rates = curve.rates[np.searchsorted(np.rint(curve.knots * 365), offsets)]
    return ql.HazardRateCurve([quantlib.date(day) + int(n) for n in offsets], list(rates), ql.Actual365Fixed())


@pytest.mark.parametrize("seed", range(45))
def test_quantlib_reprices_our_bootstrap_and_agrees_on_upfronts(seed):
    day, tenors, spreads, rate, recovery = random_case(seed)
    fitted = Bootstrapper(ISDA, days(day), tenors, Curve.flat(rate), recovery).fit(spreads)
    discount, hazard = quantlib.flat_discount(day, rate), as_quantlib(day, fitted.curve)
    for maturity, spread, upfront in zip(
        standard_maturity(day, tenors), spreads, fitted.legs.upfront(0.05), strict=True
    ):
        swap = quantlib.swap(day, maturity.item(), 0.05, hazard, discount, recovery)
        assert swap.fairSpread() == pytest.approx(spread, abs=1e-10)
        assert swap.fairUpfront() == pytest.approx(upfront, abs=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_we_reprice_quantlibs_bootstrap(seed):
    """Its pillars stand a day after the last payment and ours on the maturity, so the curves are not quite the same."""
    day, tenors, spreads, rate, recovery = random_case(3 * seed + 1)
    nodes = quantlib.bootstrap(day, tenors, spreads, quantlib.flat_discount(day, rate), recovery).nodes()[1:]
    times, hazards = np.array([((date - quantlib.date(day)) / 365, hazard) for date, hazard in nodes]).T
    theirs = Curve(times[:-1], hazards)
    schedule = schedule_for(ISDA, days(day), tenors, theirs)
    legs = Pricer(schedule, Curve.flat(rate), recovery).legs(theirs.integral(schedule.times))
    assert legs.spread == pytest.approx(spreads, abs=1e-9)


def test_italys_survival_agrees_with_quantlibs_bootstrap():
    market = italy()
    discount = quantlib.flat_discount(market.date, 0.02)
    theirs = quantlib.bootstrap(market.date, market.tenors, market.liquid_quotes.mid, discount, 0.4)
    expected = [theirs.survivalProbability(tenor) for tenor in market.tenors]
    assert market.curve.factor(market.tenors) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    ("hazard", "rate", "maturity"),
    [
        (0.02, 0.03, "2020-06-20"),  # a Saturday, paid on Monday
        (0.02, 0.03, "2021-06-20"),  # a Sunday
        (0.005, -0.005, "2022-12-20"),  # hazard and rate cancel
        (0.00501, -0.005, "2022-12-20"),
        (3.0, 0.02, "2020-12-20"),
        (1e-9, 0.0, "2029-12-20"),
    ],
)
def test_awkward_contracts_agree_with_quantlib(hazard, rate, maturity):
    day = dt.date(2019, 12, 19)  # the eve of a coupon date
    schedule = schedule_for(ISDA, days(day), days([maturity]))
    legs = Pricer(schedule, Curve.flat(rate), 0.4).legs(hazard * schedule.times)
    discount = quantlib.flat_discount(day, rate)
    swap = quantlib.swap(
        day, dt.date.fromisoformat(maturity), 0.01, as_quantlib(day, Curve.flat(hazard)), discount, 0.4
    )
    assert legs.upfront(0.01)[0] == pytest.approx(swap.fairUpfront(), abs=1e-10)


def test_a_contract_that_matures_tomorrow_has_about_the_spread_of_the_credit_triangle():
    schedule = schedule_for(ISDA, days("2019-03-19"), np.array([0.25, 5.0]))
    legs = Pricer(schedule, Curve.flat(0.0), 0.4).legs(0.02 * schedule.times)
    assert legs.spread == pytest.approx(0.02 * 0.6 * 360 / 365, rel=0.01)
