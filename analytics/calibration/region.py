"""The (ρ, γ) that keep the model inside every bid/ask."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, floats
from analytics.calibration.noise import curve_noise, score_noise
from analytics.calibration.targets import Targets, Use
from analytics.chebyshev import fill
from analytics.errors import InputError
from analytics.file_values import with_file_values
from analytics.market.market import Market
from analytics.market.tenors import parse_tenors
from analytics.models.base import GAMMA, Model
from analytics.notes import Note
from analytics.pricing import Engine
from analytics.results import Result

_RHO_POINTS, _GAMMA_POINTS = 201, 81


@dataclass(frozen=True, eq=False, repr=False)
class Region(Result):
    """At each `rho`, the γ from `gamma_low` to `gamma_high` fit every quote. All three are empty if none does.

    `worst` is the largest miss, in half bid/asks, with a row for each of `gammas` and a column for each of `rhos`.
    `notes` say whether the liquid bid/ask is allowed for, and which quotes are left out.
    """

    rho: Floats
    gamma_low: Floats
    gamma_high: Floats
    rhos: Floats
    gammas: Floats
    worst: Floats
    notes: tuple[Note, ...] = ()

    @property
    def is_empty(self) -> bool:
        """Whether no (ρ, γ) fits every quote."""
        return not self.rho.size

    def outline(self) -> tuple[Floats, Floats]:
        """(ρ, γ) once round the edge."""
        return np.concatenate([self.rho, self.rho[::-1]]), np.concatenate([self.gamma_low, self.gamma_high[::-1]])

    def to_frame(self) -> pd.DataFrame:
        """One row for each ρ at which some γ fits."""
        return pd.DataFrame({"rho": self.rho, "gamma_low": self.gamma_low, "gamma_high": self.gamma_high})


BidAskRegion = Region
"""Its public name, since a name has a region too."""


def bid_ask_region(
    market: Market,
    model: Model,
    use: Use = "both",
    tenors: str | float | Iterable[str | float] | None = None,
    *,
    liquid_bid_ask: bool = False,
) -> Region:
    """The (ρ, γ) at which `model` is inside the bid/ask of each quote that `calibrate` fits for `use` and `tenors`.

    The liquid curve is at its mids, which is right for marking a contract-currency trade. To ask which γ the quotes
    allow, set `liquid_bid_ask`: each bid/ask is then widened by as much as the liquid quotes can move that spread
    within theirs. A quote with no bid/ask gets its assumed error either side. A model with no jump has γ = 0.

    `market` has the quotes, and `tenors` are in years or as "5Y".

    >>> region = bid_ask_region(market, model)
    >>> region.gamma_low.min().round(1).item(), region.gamma_high.max().round(1).item()
    (-0.4, -0.3)
    """
    targets = Targets.of(market, use, None if tenors is None else parse_tenors(tenors))
    if not targets.at.size:
        raise InputError(f"There is no {market.contract} or quanto quote to fit.")
    engine = Engine(market, with_file_values(market, model), targets.tenors)
    liquid = engine.liquid.spread
    rhos = np.linspace(-1, 1, _RHO_POINTS)
    gammas = _gammas(targets, liquid) if model.has_jump() else np.zeros(1)

    allowed = np.ones(len(targets.at))
    if liquid_bid_ask:
        near = engine.contract(np.clip(_ratio(targets, liquid) - 1, gammas[0], gammas[-1]), 0.0)
        allowed += np.abs(score_noise(targets, engine.liquid, near, curve_noise(market, targets.tenors))).sum(axis=-1)
        note = Note(f"The region allows for the {market.liquid} bid/ask too.", "region-with-liquid-bid-ask")
    else:
        text = f"The region takes the {market.liquid} quotes at their mids, and does not allow for their bid/ask."
        note = Note(text, "region-at-liquid-mids")

    def scores_at(nodes: list[Floats]) -> Floats:
        return targets.scores(liquid, engine.contract(*nodes).spread) / allowed

    scores = fill(scores_at, [gammas, rhos], absolute=2e-3, relative=0.0)
    # Every score rises with γ, so at each ρ each quote allows one interval, and the region is what they share.
    low = np.maximum(_crossing(gammas, scores, -1).max(axis=-1), gammas[0])
    high = np.minimum(_crossing(gammas, scores, 1).min(axis=-1), gammas[-1])
    inside = low <= high
    notes = note, *targets.notes(market)
    region = Region(rhos[inside], low[inside], high[inside], rhos, gammas, np.abs(scores).max(axis=-1), notes)
    return region.of(market, engine.model)


def _crossing(gammas: Floats, scores: Floats, level: float) -> Floats:
    """The γ at which each score passes `level` along the first axis; infinite where that is off the grid."""
    below = (scores < level).sum(axis=0)
    before, after = np.maximum(below - 1, 0), np.minimum(below, len(gammas) - 1)
    start, end = (np.take_along_axis(scores, index[None], axis=0)[0] for index in (before, after))
    within = gammas[before] + (gammas[after] - gammas[before]) * (level - start) / np.maximum(end - start, 1e-12)
    return floats(np.select([below == 0, below == len(gammas)], [-np.inf, np.inf], within))


def _ratio(targets: Targets, liquid: Floats) -> float:
    """The typical contract spread over the liquid one."""
    return float(np.median(targets.implied_contract(liquid) / np.maximum(liquid[targets.at], 1e-8)))


def _gammas(targets: Targets, liquid: Floats) -> Floats:
    """A range round the quotes' relative basis, wide enough for correlation to do its worst, and taking in zero."""
    ratio = _ratio(targets, liquid)
    low, high = np.clip([min(0.5 * ratio - 1, -0.2), max(1.6 * ratio - 1, 0.05)], -0.99, GAMMA.limits[1])
    return np.linspace(max(np.floor(low * 20) / 20, -0.99), np.ceil(high * 20) / 20, _GAMMA_POINTS)
