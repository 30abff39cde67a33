"""The lognormal solver's error against itself at a third of the step, on seeded draws across the parameters' limits.

The error falls as the fourth power of the step, so the finer run stands for the converged solution.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics import InputError, Lognormal, Market, price
from analytics.arrays import Floats
from analytics.market.curves import Curve
from analytics.pricing import pricing_warnings
from benchmarks.timing import Ratio

_TENORS = (0.25, 1, 2, 5, 10, 20, 30)
_DRAWS = 40


@dataclass(frozen=True, eq=False, kw_only=True)
class _Finer(Lognormal):
    def _steps_a_year(self, horizon: float, liquid: Curve | None) -> int:
        return 3 * super()._steps_a_year(horizon, liquid)


def _draw(rng: np.random.Generator, wide: bool, mode: str) -> tuple[Market, dict[str, float]]:
    """Ordinary draws cover the sliders; wide ones the limits."""
    level = math.exp(rng.uniform(math.log(1 if wide else 10), math.log(10_000 if wide else 2000)))
    values = {
        "gamma": rng.uniform(-0.999, 10 if wide and rng.random() < 0.3 else 0.5),
        "rho": rng.uniform(-1, 1),
        "sigma_y": rng.uniform(0, 3 if wide else 1.5),
        "sigma_z": rng.uniform(0, 1 if wide else 0.4),
        "a": rng.uniform(0, 5 if wide else 1) if rng.random() < 0.5 else 1e-4,
    }
    if mode == "parameter":
        y0 = math.log(level * 1e-4 / 0.6)
        b = y0 + rng.uniform(-2, 2) * (500 if values["a"] == 1e-4 else 1)
        return Market.without_quotes(), values | {"y0": y0, "b": b}
    tenors = np.array([1.0, 3, 5, 10])
    mids = level * (tenors / 5) ** rng.uniform(-0.15, 0.4 if level < 1000 else 0.0)
    quotes = {"date": pd.Timestamp("2020-05-04"), "entity": "Drawn", "currency": "USD", "tenor_years": tenors}
    return Market.from_quotes(pd.DataFrame({**quotes, "mid_bp": mids})), values


def errors(wide: bool, mode: str) -> tuple[Floats, int]:
    """Each draw's worst error as a share of the spread, or of 100 bp if that is more; and how many were warned of."""
    rng, found, warned = np.random.default_rng(7), [], 0
    for _ in range(_DRAWS):
        try:
            market, values = _draw(rng, wide, mode)
        except InputError:
            continue
        model = Lognormal().replace(**values)
        if any("solver" in warning for warning in pricing_warnings(market, model, 30)):
            warned += 1
            continue
        ours, finer = price(market, model, _TENORS), price(market, _Finer().replace(**values), _TENORS)
        pairs = (ours.contract_bp, finer.contract_bp), (ours.liquid_bp, finer.liquid_bp)
        found.append(max((np.abs(a - b) / np.maximum(b, 100)).max() for a, b in pairs))
    return np.array(found), warned


def run() -> list[Ratio]:
    ratios = []
    for wide, reach in ((False, "the sliders' ranges"), (True, "the limits")):
        for mode in ("market", "parameter"):
            found, warned = errors(wide, mode)
            name = f"worst lognormal error, {mode} mode, {reach} (median {np.median(found):.1e}, {warned} warned)"
            ratios.append(Ratio(name, "0.1% of the spread", found.max(), 1e-3, 1.0, ""))
    return ratios
