"""Yin's first-passage CDS under correlation between interest rates and credit (2011)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, owens_t

from analytics.arrays import BP, Floats, Number, column, floats
from analytics.errors import InputError
from analytics.market.curves import Curve
from analytics.market.tenors import parse_tenor
from analytics.models.barrier import passage_hazard
from analytics.models.base import RHO
from analytics.models.first_passage import FirstPassage

# Table 4's bond volatility: 10% at first, and five points more each half year.
RISING_VOLATILITY = Curve(np.arange(1, 10) / 2, 0.1 + 0.05 * np.arange(10))
# Table 1 as a quanto model, at the paper's ρ of 1.
TABLE_1 = FirstPassage(x0=1.0, sigma=0.4, u=0.1, sigma_z=0.2, rho=-1.0)
_NODES = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class RateCredit:
    """Yin's CDS under correlation between interest rates and credit. The defaults are the paper's Table 1.

    The name defaults when x0 + u∫σ²dt + ∫σdW reaches zero: `x0` is the start and `u` the drift for each unit of
    variance. `sigma` is that driver's yearly volatility and `nu` a discount bond's, as decimals or as a
    piecewise-constant `Curve`. `rho` is the paper's, a decimal or an array: the correlation of the driver with the
    bond, and so minus this library's ρ. The flat, continuous `rate` and the `recovery` are decimals.

    >>> RateCredit(rho=-1).spread_bp("5Y").round().tolist()
    491.0
    """

    x0: float = 1.0
    sigma: float | Curve = 0.4
    u: float = 0.1
    nu: float | Curve = 0.2
    rho: Number = 0.0
    rate: float = 0.05
    recovery: float = 0.4

    def __post_init__(self) -> None:
        FirstPassage(x0=self.x0, u=self.u, sigma=_curve(self.sigma).rates)
        object.__setattr__(self, "rho", RHO.check(self.rho))
        nu = _curve(self.nu).rates
        if not (np.all((nu >= 0) & (nu <= 1)) and 0 <= self.recovery < 1 and abs(self.rate) <= 1):
            raise InputError("nu must be from 0 to 1, recovery from 0 to below 1, and rate from −1 to 1.")

    def survival(self, times: ArrayLike) -> Floats:
        """The probability of survival to `times`, in years, under each one's forward measure (eq. 2.8, Table 2).

        With varying volatility the drift is averaged.
        """
        variance, covariance = self._moments(times)
        drift = self.u + covariance / np.maximum(variance, 1e-300)
        return np.exp(-passage_hazard(variance / self.x0**2, drift * self.x0))

    def default_probability(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """Of default between `starts` and `ends`, in years, with the drift moved only up to the start (eq. 2.10).

        Tables 3 and 4 show this times exp(rate × 1 year). With varying volatility the drift is averaged.
        """
        _check_periods(starts, ends)
        (before, covariance), (total, _) = self._moments(starts), self._moments(ends)
        before = np.maximum(before, 1e-10 * total)
        drift, after = self.u + covariance / before, total - before

        def defaults(mean: Floats) -> Floats:
            """Of a driver that is normal at the start, over its positive values."""
            mirrored = np.exp(2 * self.u * (self.u * before - mean))
            direct = _below_later(mean, -self.u * after, before, total)
            return direct + mirrored * _below_later(mean - 2 * self.u * before, self.u * after, before, total)

        image = np.exp(-2 * drift * self.x0) * defaults(drift * before - self.x0)
        return floats(defaults(drift * before + self.x0) - image)

    def exact_default_probability(self, start: float, end: float) -> Floats:
        """Of default between `start` and `end`, in years, with no averaging of the drift.

        The driver's density is carried across each span of constant volatility.
        """
        _check_periods(start, end)
        if start == 0:
            return self.default_probability([start], [end])[..., 0]
        knots = np.union1d(_curve(self.sigma).knots, _curve(self.nu).knots)
        variances, covariances = self._moments(np.concatenate([[0.0], knots[knots < start], [start, end]]))
        spans, moves = np.diff(variances), np.diff(covariances + self.u * variances)
        top = self.x0 + np.abs(moves[..., :-1]).sum(axis=-1).max() + 8 * np.sqrt(variances[-2])
        count = int(np.clip(4 * top / np.sqrt(np.abs(spans).min() + 1e-12), _NODES, 5 * _NODES))
        nodes, weights = np.polynomial.legendre.leggauss(count)
        grid, levels, mass = (nodes + 1) * top / 2, floats([self.x0]), np.ones(1)
        for span, move in zip(spans[:-1], np.moveaxis(moves, -1, 0)[:-1], strict=True):
            free = np.exp(-((grid - column(levels) - column(column(move))) ** 2) / (2 * span))
            kernel = free * -np.expm1(-2 * column(levels) * grid / span) / np.sqrt(2 * np.pi * span)
            levels, mass = grid, (mass[..., None, :] @ kernel)[..., 0, :] * weights * top / 2
        return floats(mass @ -np.expm1(-passage_hazard(spans[-1] / grid**2, self.u * grid)))

    def spread_bp(self, tenor: str | float) -> Floats:
        """The par spread of Tables 5–9 at `tenor`, in years or as "5Y".

        Premiums are quarterly, and a default is discounted from the start of its quarter.
        """
        years = parse_tenor(tenor)
        dates = np.append(np.arange(0.0, years - 1e-9, 0.25), years)
        discount = np.exp(-self.rate * dates)
        protection = (1 - self.recovery) * self.default_probability(dates[:-1], dates[1:]) @ discount[:-1]
        return floats(protection / (self.survival(dates[1:]) @ (np.diff(dates) * discount[1:])) / BP)

    def _moments(self, times: ArrayLike) -> tuple[Floats, Floats]:
        """∫σ²dt, and ρ∫σν dt."""
        sigma, nu, at = _curve(self.sigma), _curve(self.nu), np.atleast_1d(floats(times))
        return _product(sigma, sigma).integral(at), column(self.rho) * _product(sigma, nu).integral(at)


def _check_periods(starts: ArrayLike, ends: ArrayLike) -> None:
    if not (np.all(floats(starts) >= 0) and np.all(floats(ends) > floats(starts))):
        raise InputError("Each period must start at 0 or later, and end after it starts.")


def _curve(volatility: float | Curve) -> Curve:
    return volatility if isinstance(volatility, Curve) else Curve.flat(volatility)


def _product(first: Curve, second: Curve) -> Curve:
    knots = np.union1d(first.knots, second.knots)
    a, b = (curve.rates[np.searchsorted(curve.knots, np.append(knots, np.inf))] for curve in (first, second))
    return Curve(knots, a * b)


def _below_later(mean: Floats, level: Floats, before: Floats, total: Floats) -> Floats:
    """P(X > 0 and X + noise < level), where X has variance `before` and the sum has variance `total`."""
    return _bivariate_normal(mean / np.sqrt(before), (level - mean) / np.sqrt(total), -np.sqrt(before / total))


def _bivariate_normal(h: Floats, k: Floats, correlation: Floats) -> Floats:
    """The distribution function, from Owen's T."""
    h, k = (np.where(value == 0, 1e-100, value) for value in (h, k))
    root = np.sqrt(1 - correlation**2)
    tails = owens_t(h, (k / h - correlation) / root) + owens_t(k, (h / k - correlation) / root)
    return floats((ndtr(h) + ndtr(k)) / 2 - tails - ((h < 0) != (k < 0)) / 2)
