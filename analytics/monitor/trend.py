"""What a name's past quotes say of its latest one. Nothing here needs a fit."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Dates, Floats, floats
from analytics.history.series import days_unchanged
from analytics.history.statistics import FEWEST

# A day's change may span Easter. A month's starts from the last quote in the week before.
_DAY_BACK = np.timedelta64(1, "D"), np.timedelta64(5, "D")
_MONTH_BACK = np.timedelta64(30, "D"), np.timedelta64(37, "D")
_YEAR = np.timedelta64(365, "D")


@dataclass(frozen=True, eq=False)
class Trend:
    """The quotes in bp at one tenor, on the days that have both currencies'. The last is the day on show."""

    tenor: float
    dates: Dates
    liquid: Floats
    contract: Floats

    @property
    def basis(self) -> Floats:
        return np.round(self.liquid - self.contract, 9)

    @property
    def last_year(self) -> Floats:
        """The basis, for a sparkline."""
        return floats(self.basis[self.dates >= self.dates[-1] - _YEAR])

    @property
    def earlier(self) -> dict[str, int]:
        """Where the day before and the month before are, for each that was quoted."""
        found = {}
        for name, (least, most) in (("day", _DAY_BACK), ("month", _MONTH_BACK)):
            index = int(np.searchsorted(self.dates, self.dates[-1] - least, side="right")) - 1
            if index >= 0 and self.dates[-1] - self.dates[index] <= most:
                found[name] = index
        return found

    def figures(self) -> dict[str, float]:
        """The changes, and the relative basis against its own past year."""
        basis = self.basis
        found = {f"basis_{name}_change_bp": round(basis[-1] - basis[at], 9) for name, at in self.earlier.items()}
        found |= {"trend_tenor_years": self.tenor, "stale_days": days_unchanged(self.contract)[-1]}
        known = (self.dates >= self.dates[-1] - _YEAR) & (self.liquid > 0)
        relative = np.round(self.contract[known] / self.liquid[known] - 1, 12)
        if known[-1] and len(relative) > FEWEST and np.ptp(year := relative[:-1]) > 0:
            found["z_score"] = (relative[-1] - year.mean()) / year.std(ddof=1)
            found["percentile"] = np.mean(np.sign(relative[-1] - year) + 1) / 2
        return found
