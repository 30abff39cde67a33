"""The two rules of thumb against the calibrated parameters (Brigo, Pede and Petrelli, Figures 9 and 10)."""

import numpy as np
import pandas as pd

from analytics.history.series import pearson
from analytics.history.timeline import Timeline

_PAIRS = (("gamma", "relative_1Y"), ("gamma", "relative_5Y"), ("rho", "rho_hedging"))


def rules_by_day(timeline: Timeline) -> pd.DataFrame:
    """γ beside the model's relative basis; and each day's own ρ beside the hedging-cost rule's, from 1Y and 10Y."""
    fit, own = timeline.fits.values, timeline.columns
    rho = np.where(np.isfinite(own["rho_se"]), own["rho"], np.nan)
    scale = own["sigma_y"] * own["sigma_z"] * own["annuity_slope"]
    return pd.DataFrame(
        {
            "date": timeline.dates,
            "entity": timeline.entity,
            **{name: fit[name] for name in ("gamma", "relative_1Y", "relative_5Y")},
            "rho": rho,
            "rho_hedging": own["relative_slope"] / np.where((scale > 0) & np.isfinite(rho), scale, np.nan),
        }
    )


def summarise_rules(by_day: pd.DataFrame) -> pd.DataFrame:
    """Each rule regressed on the parameter it stands for, overall and by year. A perfect one has a slope of one."""
    rows = []
    for period, days in [("all", by_day), *by_day.groupby(by_day["date"].dt.year)]:
        for parameter, rule in _PAIRS:
            x, y = days[[parameter, rule]].dropna().to_numpy().T
            if np.isfinite(correlation := pearson(x, y)):
                slope = correlation * y.std() / x.std()
                line = slope, y.mean() - slope * x.mean(), correlation**2, (y - x).mean()
                rows.append((by_day["entity"].iloc[0], rule, parameter, str(period), len(x), *line))
    columns = ["entity", "rule", "parameter", "period", "count", "slope", "intercept", "r_squared", "mean_error"]
    return pd.DataFrame(rows, columns=columns)
