"""The ISDA converter: between a conventional spread and an upfront, on one flat hazard."""

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import BP, Dates, floats
from analytics.market.bootstrap import Bootstrapped, Bootstrapper
from analytics.market.cds import Pricer, schedule_for
from analytics.market.curves import Curve
from analytics.market.dates import DAY, cash_settlement, days
from analytics.market.schedule import Convention, coupon_periods
from analytics.trade.terms import Level, TermError

POINT = 0.01


@dataclass(frozen=True, eq=False)
class Converter:
    """One contract of notional one, for a buyer. All values are decimals, and an upfront is clean."""

    currency: str
    date: dt.date
    maturity: dt.date
    coupon: float
    discount: Curve
    recovery: float

    @property
    def maturities(self) -> Dates:
        return days([str(self.maturity)])

    def upfront(self, spread: float) -> float:
        """NaN where no hazard gives the spread."""
        fitted = self._fit(spread, 0.0)
        return float(fitted.legs.upfront(self.coupon)[0]) if fitted.failed < 0 else math.nan

    def spread(self, upfront: float) -> float:
        """NaN where no hazard gives the upfront."""
        fitted = self._fit(self.coupon, upfront)
        return float(fitted.legs.spread[0]) if fitted.failed < 0 and fitted.legs.annuity[0] > 0 else math.nan

    def upfront_on(self, hazard: Curve, recovery: float) -> float:
        """On a whole curve, which has a recovery of its own."""
        schedule = schedule_for(
            Convention.ISDA, self._day, self.maturities, hazard, self.discount, currency=self.currency
        )
        legs = Pricer(schedule, self.discount, recovery).legs(hazard.integral(schedule.times))
        return float(legs.upfront(self.coupon)[0])

    def convert(self, level: Level) -> tuple[float, float]:
        """The conventional spread and the upfront, or an error that says which levels are possible."""
        if level.kind == "spread_bp":
            spread = level.value * BP
            if spread < 0 or math.isnan(upfront := self.upfront(spread)):
                cause = "It cannot be negative" if spread < 0 else "Even a default today is worth less"
                raise TermError(f"No hazard gives a spread of {level.value:,.10g} bp. {cause}.", "level")
            return spread, upfront
        upfront = (100 - level.value if level.kind == "price" else level.value) * POINT
        if abs(upfront) > 100 or math.isnan(spread := self.spread(upfront)):
            low, high = math.ceil(self.upfront(0.0) * 1e4) / 100, 100 * (1 - self.recovery)
            what = f"{level.value:.10g} points upfront"
            if level.kind == "price":
                what, low, high = f"a price of {level.value:.10g}", 100 - high, 100 - low
            terms = f"{self.recovery * 100:.4g}% recovery and this coupon"
            raise TermError(f"No hazard gives {what}. At {terms} it lies between {low:.2f} and {high:.2f}.", "level")
        return spread, upfront

    def sensitivities(self, spread: float) -> dict[str, float]:
        """The upfront's change for 1 bp on the spread, 1 bp on every rate, and a point of recovery."""
        upfront = self.upfront(spread)
        step = POINT if self.recovery < 0.985 else -POINT  # A recovery must stay below 1.
        return {
            "cs01": self.upfront(spread + BP) - upfront,
            "ir01": replace(self, discount=self.discount.bumped()).upfront(spread) - upfront,
            "recovery01": (replace(self, recovery=self.recovery + step).upfront(spread) - upfront) * POINT / step,
        }

    @cached_property
    def periods(self) -> pd.DataFrame:
        """Each coupon's first and last day of accrual, their count, and the day on which it is paid."""
        bounds, count, last_paid = coupon_periods(self._day[None], self.maturities, self.currency)
        starts = bounds[: count[0] + 1]
        ends, paid = np.append(starts[1:] - DAY, self.maturities), np.append(starts[1:], last_paid)
        return pd.DataFrame({"start": starts, "end": ends, "days": (ends - starts) // DAY + 1, "paid": paid})

    @property
    def accrued_days(self) -> int:
        """From the start of the period up to and with the trade date."""
        return int((pd.Timestamp(self.date) - self.periods["start"].iloc[0]).days) + 1

    @property
    def settlement(self) -> dt.date:
        return dt.date.fromisoformat(str(cash_settlement(self._day)))

    @property
    def _day(self) -> Dates:
        return days(str(self.date))

    def _fit(self, coupon: float, upfront: float) -> Bootstrapped:
        return self._bootstrapper.fit(floats([coupon]), floats([upfront]))

    @cached_property
    def _bootstrapper(self) -> Bootstrapper:
        return Bootstrapper(Convention.ISDA, self._day, self.maturities, self.discount, self.recovery, self.currency)
