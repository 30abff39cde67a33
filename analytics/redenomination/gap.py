"""One currency's two curves, and the hazard that lies between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.arrays import Bools, Floats, floats
from analytics.market.bootstrap import Bootstrapper
from analytics.market.curves import Curve
from analytics.market.market import Market

_BUMP = 1e-6


@dataclass(frozen=True, eq=False)
class Spreads:
    """One currency's par spreads under one clause, by day and tenor, with NaN where there is none.

    A contract spread that `is_implied` is the liquid one less a quoted quanto spread, and so has the errors of both.
    `own_error` is that of the quote itself.
    """

    mid: Floats
    own_error: Floats
    error: Floats
    is_implied: Bools

    @classmethod
    def liquid(cls, market: Market) -> "Spreads":
        strip = market.liquid_quotes
        error = strip.error(market.quote_error)
        return cls(strip.mid, error, error, np.zeros(error.shape, dtype=bool))

    @classmethod
    def contract(cls, market: Market) -> "Spreads":
        liquid, own, basis = cls.liquid(market), market.contract_quotes, market.quanto_quotes
        is_implied = ~own.quoted & basis.quoted
        error = np.where(is_implied, basis.error(market.quote_error), own.error(market.quote_error))
        mid = np.where(is_implied, liquid.mid - basis.mid, own.mid)
        return cls(mid, error, np.where(is_implied, np.hypot(error, liquid.error), error), is_implied)

    def quanto_error(self, liquid: "Spreads") -> Floats:
        """Of the liquid spread less this one."""
        return np.where(self.is_implied, self.own_error, np.hypot(self.error, liquid.error))


@dataclass(frozen=True, eq=False)
class Gap:
    """Both curves are fitted at the tenors that both have, so that neither's interpolation shows up as a gap."""

    old: Spreads
    new: Spreads
    tenors: Floats
    bootstrapper: Bootstrapper

    @property
    def spread(self) -> Floats:
        """The ISDA basis."""
        return self.new.mid - self.old.mid

    @property
    def error(self) -> Floats:
        return np.hypot(self.new.error, self.old.error)

    @property
    def shared(self) -> Bools:
        return np.isfinite(self.spread)

    @property
    def old_curve(self) -> Curve:
        return self._fits[0][0]

    @property
    def curve(self) -> Curve:
        """The hazard of redenomination. Noise can make a piece of it negative."""
        return Curve(self.old_curve.knots, self._fits[1][0].rates - self.old_curve.rates)

    @property
    def is_fitted(self) -> Bools:
        """For each day, whether there are two curves."""
        return np.asarray(self.shared.any(axis=-1) & self._fits[0][1] & self._fits[1][1])

    def probability(self) -> tuple[Floats, Floats]:
        """1 − p(2014)/p(2003) at each tenor, and its standard error; NaN where the 2014 spread is not the higher."""
        exposure = self.curve.integral(self.tenors)
        known = self.is_fitted[:, None] & (self.spread > 0) & (exposure > 0)
        if not known.any():
            return np.full(known.shape, np.nan), np.full(known.shape, np.nan)
        variance = sum(self._variance(each, fit[0]) for each, fit in zip((self.old, self.new), self._fits, strict=True))
        survival = np.exp(-np.where(known, exposure, np.nan))
        return 1 - survival, floats(survival * np.sqrt(variance))

    @cached_property
    def _fits(self) -> list[tuple[Curve, Bools]]:
        fits = (self.bootstrapper.fit(np.where(self.shared, each.mid, np.nan)) for each in (self.old, self.new))
        return [(fit.curve, fit.failed < 0) for fit in fits]

    def _variance(self, spreads: Spreads, curve: Curve) -> Floats:
        """Of the integrated hazard at each tenor, from a bump of each quote in turn."""
        bumps = _BUMP * np.eye(len(self.tenors))[self.shared.any(axis=0), None, :]
        bumped = self.bootstrapper.fit(np.where(self.shared, spreads.mid, np.nan) + bumps).curve
        slopes = (bumped.integral(self.tenors) - curve.integral(self.tenors)) / _BUMP
        errors = np.where(self.shared, spreads.error, 0.0).T[self.shared.any(axis=0), :, None]
        return floats(((slopes * errors) ** 2).sum(axis=0))
