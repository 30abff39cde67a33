"""Discount and survival curves. Both are a piecewise-flat rate, so both are one class."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analytics.arrays import Floats, column, floats, join, steps
from analytics.errors import InputError


@dataclass(frozen=True, eq=False)
class Curve:
    """A forward rate or hazard that changes only at `knots`, in years; `rates` has one more entry than `knots`.

    Leading axes of either are scenarios. The last rate holds for ever.

    >>> Curve.flat(0.02).factor([5.0]).round(4).tolist()
    [0.9048]
    """

    knots: Floats
    rates: Floats

    @classmethod
    def flat(cls, rate: ArrayLike) -> Self:
        return cls(np.empty(0), column(rate))

    @classmethod
    def from_zero_rates(cls, times: ArrayLike, zero_rates: ArrayLike) -> Self:
        """Continuously compounded zero rates, joined by log-linear discount factors."""
        nodes = join(np.zeros(1), floats(times))
        if not (nodes.shape[-1] > 1 and np.all(steps(nodes) > 0) and np.all(np.isfinite(floats(zero_rates)))):
            raise InputError("A curve needs finite rates at positive, increasing times.")
        return cls(nodes[..., 1:-1], steps(join(np.zeros(1), nodes[..., 1:] * floats(zero_rates))) / steps(nodes))

    @classmethod
    def from_discount_factors(cls, times: ArrayLike, factors: ArrayLike) -> Self:
        if not (np.all(floats(factors) > 0) and np.all(floats(times) > 0)):
            raise InputError("Discount factors and their times must be positive.")
        return cls.from_zero_rates(times, -np.log(floats(factors)) / floats(times))

    def integral(self, times: ArrayLike) -> Floats:
        """∫ rate ds from 0 to each time."""
        return self._weigh(self.exposure(times))

    def factor(self, times: ArrayLike) -> Floats:
        """The discount factor or survival probability at each time."""
        return np.exp(-self.integral(times))

    def first_moment(self, times: ArrayLike) -> Floats:
        """∫ s · rate ds from 0 to each time."""
        spent = self.exposure(times)
        return self._weigh(spent * (self._starts() + spent / 2))

    def exposure(self, times: ArrayLike) -> Floats:
        """Years spent in each flat piece by each time: shape (..., pieces, times)."""
        starts = self._starts()
        ends = join(self.knots, np.full(1, np.inf))[..., None]
        return floats(np.maximum(np.minimum(floats(times)[..., None, :], ends) - starts, 0.0))

    def scaled(self, factor: ArrayLike) -> "Curve":
        return Curve(self.knots, self.rates * column(factor))

    def _starts(self) -> Floats:
        return join(np.zeros(1), self.knots)[..., None]

    def _weigh(self, by_piece: Floats) -> Floats:
        if by_piece.ndim == 2:
            return floats(self.rates @ by_piece)
        return floats((self.rates[..., None, :] @ by_piece)[..., 0, :])
