"""Conventional spreads and upfronts, as the par spreads that they stand for."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from analytics.arrays import BP, Bools, Floats, Ints, Number, column, floats
from analytics.market.bootstrap import Bootstrapper
from analytics.market.quotes import QuoteGrid, Strip


@dataclass(frozen=True, eq=False)
class AsQuoted:
    """One currency's quotes as the file has them. `coupons` is NaN where it gives none."""

    strip: Strip
    coupons: Floats
    conventional: Bools
    upfront: Bools

    @classmethod
    def of(cls, grid: QuoteGrid, currency: str) -> Self | None:
        """None where all are par spreads."""
        conventional, upfront = grid.is_type("conventional", currency), grid.is_type("upfront", currency)
        if not (conventional.any() or upfront.any()):
            return None
        return cls(grid.strip(currency), grid.cells("coupon_bp", currency) * BP, conventional, upfront)

    def __getitem__(self, rows: int | slice | Ints | Bools) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def as_par(
        self, bootstrapper: Bootstrapper, converter: Bootstrapper, standard_coupon: Number
    ) -> tuple[Strip, Ints]:
        """Par spreads with the same upfronts, on the curve of the mids; and each row's first quote that none fits.

        The `converter` has the recovery at which conventional spreads are quoted, and the `bootstrapper` the model's.
        """
        strip, par = self.strip, ~(self.conventional | self.upfront)
        coupons = np.where(np.isnan(self.coupons), column(standard_coupon), self.coupons)

        def upfronts(quotes: Floats) -> Floats:
            if self.conventional.any():
                converted = converter.conventional_upfront(np.where(self.conventional, quotes, np.nan), coupons)
                # No upfront can pass the whole notional, so this stands for a spread that nothing fits.
                quotes = np.where(self.conventional, np.minimum(converted, 2.0), quotes)
            return quotes

        mid = upfronts(strip.mid)
        # Noisy quotes may imply a slightly negative hazard and still have par spreads.
        fitted = bootstrapper.fit(np.where(par, strip.mid, coupons), np.where(par, 0.0, mid), floor=-1.0)
        annuity = np.maximum(fitted.legs.annuity, 1e-12)

        def spreads(quotes: Floats, values: Floats) -> Floats:
            return floats(np.where(par, quotes, coupons + values / annuity))

        bid, ask = spreads(strip.bid, upfronts(strip.bid)), spreads(strip.ask, upfronts(strip.ask))
        return Strip(bid, ask, spreads(strip.mid, mid), strip.row), fitted.failed
