"""The (ρ, γ) that keep the model inside every bid/ask."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, floats
from analytics.calibration.targets import Targets, Use
from analytics.chebyshev import fill
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.models.base import GAMMA, Model
from analytics.pricing import Engine

_RHO_POINTS, _GAMMA_POINTS = 201, 81


@dataclass(frozen=True, eq=False)
class Region:
    """At each `rho`, the γ from `gamma_low` to `gamma_high` fit every quote. All three are empty if none does.

    `worst` is the largest miss, in half bid/asks, with a row for each of `gammas` and a column for each of `rhos`.
    """

    rho: Floats
    gamma_low: Floats
    gamma_high: Floats
    rhos: Floats
    gammas: Floats
    worst: Floats

    @property
    def is_empty(self) -> bool:
        return not self.rho.size

    def outline(self) -> tuple[Floats, Floats]:
        """(ρ, γ) once round the edge."""
        return np.concatenate([self.rho, self.rho[::-1]]), np.concatenate([self.gamma_low, self.gamma_high[::-1]])

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"rho": self.rho, "gamma_low": self.gamma_low, "gamma_high": self.gamma_high})


def bid_ask_region(market: Market, model: Model, use: Use = "both", tenors: Sequence[float] | None = None) -> Region:
    """A quote with no bid/ask gets its assumed error either side. A model with no jump has γ = 0 throughout."""
    targets = Targets.of(market, use, tenors)
    if not targets.at.size:
        raise InputError(f"There is no {market.contract} or quanto quote to fit.")
    engine = Engine(market, model, targets.tenors)
    liquid = engine.liquid.spread
    rhos = np.linspace(-1, 1, _RHO_POINTS)
    gammas = _gammas(targets, liquid) if model.has_jump() else np.zeros(1)

    def scores_at(nodes: list[Floats]) -> Floats:
        return targets.scores(liquid, engine.contract(*nodes).spread)

    scores = fill(scores_at, [gammas, rhos], absolute=2e-3, relative=0.0)
    # Every score rises with γ, so at each ρ each quote allows one interval, and the region is what they share.
    low = np.maximum(_crossing(gammas, scores, -1).max(axis=-1), gammas[0])
    high = np.minimum(_crossing(gammas, scores, 1).min(axis=-1), gammas[-1])
    inside = low <= high
    return Region(rhos[inside], low[inside], high[inside], rhos, gammas, np.abs(scores).max(axis=-1))


def _crossing(gammas: Floats, scores: Floats, level: float) -> Floats:
    """The γ at which each score passes `level` along the first axis; infinite where that is off the grid."""
    below = (scores < level).sum(axis=0)
    before, after = np.maximum(below - 1, 0), np.minimum(below, len(gammas) - 1)
    start, end = (np.take_along_axis(scores, index[None], axis=0)[0] for index in (before, after))
    within = gammas[before] + (gammas[after] - gammas[before]) * (level - start) / np.maximum(end - start, 1e-12)
    return floats(np.select([below == 0, below == len(gammas)], [-np.inf, np.inf], within))


def _gammas(targets: Targets, liquid: Floats) -> Floats:
    """A range round the quotes' relative basis, wide enough for correlation to do its worst, and taking in zero."""
    ratio = float(np.median(targets.implied_contract(liquid) / np.maximum(liquid[targets.at], 1e-8)))
    low, high = np.clip([min(0.5 * ratio - 1, -0.2), max(1.6 * ratio - 1, 0.05)], -0.99, GAMMA.limits[1])
    return np.linspace(max(np.floor(low * 20) / 20, -0.99), np.ceil(high * 20) / 20, _GAMMA_POINTS)
