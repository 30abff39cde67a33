"""Where each entity stands on its latest day."""

import numpy as np

from analytics.arrays import Floats
from analytics.history.statistics import FEWEST
from analytics.history.timeline import Timeline

_MONTH, _WEEK, _YEAR = (np.timedelta64(count, "D") for count in (30, 7, 365))


def screen_row(line: Timeline) -> dict[str, object]:
    """The latest day with a basis. Changes are over a month, and the z-score is against the year before."""
    fit, own, relative = line.fits.values, line.columns, line.relative_basis
    quoted = np.flatnonzero(np.isfinite(relative))
    now = quoted[-1] if len(quoted) else len(relative) - 1
    today = line.dates[now]
    month_ago = (line.dates <= today - _MONTH) & (line.dates >= today - _MONTH - _WEEK)
    year = relative[(line.dates < today) & (line.dates >= today - _YEAR) & np.isfinite(relative)]
    basis = np.round(own["liquid_bp"] - own["contract_bp"], 9)

    def change(values: Floats) -> float:
        before = values[month_ago & np.isfinite(values)]
        return float(values[now] - before[-1]) if len(before) else np.nan

    comparable = len(year) >= FEWEST and np.ptp(year) > 0
    return {
        "entity": line.entity,
        "date": today,
        **{name: own[name][now] for name in ("tenor_years", "liquid_bp", "contract_bp")},
        "basis_bp": basis[now],
        "basis_change_bp": change(basis),
        "relative_basis": relative[now],
        "z_score": (relative[now] - year.mean()) / year.std(ddof=1) if comparable else np.nan,
        "percentile": np.mean(np.sign(relative[now] - year) + 1) / 2 if comparable else np.nan,
        **{name: fit[name][now] for name in ("gamma", "gamma_se", "rho", "rho_se")},
        "gamma_change": change(fit["gamma"]),
        "rho_change": change(np.where(np.isfinite(fit["rho_se"]), fit["rho"], np.nan)),
        "rho_historical": line.rho_historical[now],
        "stale_days": line.stale_days[now],
        "status": line.fits.status[now],
    }
