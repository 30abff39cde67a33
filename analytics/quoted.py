"""The market's own basis, and the model's misses against it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats
from analytics.calibration.targets import Quotes, Targets
from analytics.market.market import Market
from analytics.notes import Note
from analytics.pricing import Prices


@dataclass(frozen=True, eq=False)
class QuotedBasis:
    """One entry for each contract or quanto quote that a fit can use. `left_out` has the others.

    `error_bp` is a quote's half bid/ask, or the assumed error of a mid.
    The basis of a contract quote is taken from the liquid mid; where there is none, from the model's liquid spread.
    """

    targets: Targets
    liquid_bp: Floats
    basis_bp: Floats
    scores: Floats
    """The model's miss of each quote, in units of its error."""
    basis_error_bp: Floats
    """The standard error of each basis, from the quotes in both currencies."""
    notes: tuple[Note, ...]
    """Which quotes are left out and why, or that all are outside the liquid tenors."""
    _left_out: tuple[str, Floats, Floats]

    @classmethod
    def of(cls, market: Market, prices: Prices) -> "QuotedBasis":
        """`prices` must include every quoted tenor."""
        targets = Targets.of(market)

        def against_liquid(quotes: Quotes) -> tuple[Floats, Floats]:
            own, modelled = np.searchsorted(market.tenors, quotes.tenors), np.searchsorted(prices.tenors, quotes.tenors)
            mids = market.liquid_quotes.mid[own]
            liquid = np.where(np.isnan(mids), prices.liquid.spread[modelled], mids)
            return liquid[quotes.at] / BP, (liquid[quotes.at] - quotes.implied_contract(liquid)) / BP

        priced = np.searchsorted(prices.tenors, targets.tenors)
        scores = targets.scores(prices.liquid.spread[priced], prices.contract.spread[priced])
        left_out = market.liquid, *against_liquid(targets.left_out)
        liquid_errors = market.liquid_quotes.error(market.quote_error)[np.searchsorted(market.tenors, targets.tenors)]
        error = np.hypot(targets.error, np.where(targets.is_basis, 0.0, np.nan_to_num(liquid_errors[targets.at])))
        return cls(targets, *against_liquid(targets), scores, error / BP, tuple(targets.notes(market)), left_out)

    @property
    def left_out(self) -> pd.DataFrame:
        """The rows of `Calibration.left_out`, with the extrapolated `liquid_bp` and the `basis_bp` from it."""
        currency, liquid_bp, basis_bp = self._left_out
        return self.targets.left_out_frame(currency).assign(liquid_bp=liquid_bp, basis_bp=basis_bp)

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
