"""The market's own basis, and the model's misses against it."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import BP, Floats
from analytics.calibration.targets import Targets
from analytics.market.market import Market
from analytics.pricing import Prices


@dataclass(frozen=True, eq=False)
class QuotedBasis:
    """One entry for each contract or quanto quote. `error_bp` is its half bid/ask, or the assumed error of a mid.

    The basis of a contract quote is taken from the liquid mid; where there is none, from the model's liquid spread.
    """

    targets: Targets
    liquid_bp: Floats
    basis_bp: Floats
    scores: Floats
    """The model's miss of each quote, in units of its error."""

    @classmethod
    def of(cls, market: Market, prices: Prices) -> "QuotedBasis":
        """`prices` must include every quoted tenor."""
        targets = Targets.of(market)
        priced, own = np.searchsorted(prices.tenors, targets.tenors), np.searchsorted(market.tenors, targets.tenors)
        model_liquid, model_contract = prices.liquid.spread[priced], prices.contract.spread[priced]
        liquid = np.where(market.liquid_quotes.quoted[own], market.liquid_quotes.mid[own], model_liquid)
        basis = liquid[targets.at] - targets.implied_contract(liquid)
        scores = targets.scores(model_liquid, model_contract)
        return cls(targets, liquid[targets.at] / BP, basis / BP, scores)

    @property
    def tenors(self) -> Floats:
        return self.targets.tenors[self.targets.at]

    @property
    def error_bp(self) -> Floats:
        return self.targets.error / BP

    @property
    def inside_count(self) -> int:
        return int((np.abs(self.scores) <= 1 + 1e-6).sum())

    def at(self, tenor: float) -> int | None:
        """The first entry at this tenor, which is the contract quote if there are both."""
        matches = np.flatnonzero(np.isclose(self.tenors, tenor))
        return int(matches[0]) if matches.size else None
