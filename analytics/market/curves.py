"""Discount and survival curves. Both are a piecewise-flat rate, so both are one class."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analytics.arrays import BP, Bools, Floats, Ints, column, floats, join, steps
from analytics.errors import InputError


@dataclass(frozen=True, eq=False)
class Curve:
    """A forward rate or hazard that changes only at `knots`, in years; `rates` has one more entry than `knots`.

    The `rates` are decimals, continuously compounded. Leading axes of either are scenarios. The last rate holds for
    ever.

    >>> Curve.flat(0.02).factor([5.0]).round(4).tolist()
    [0.9048]
    """

    knots: Floats
    rates: Floats

    @classmethod
    def flat(cls, rate: ArrayLike) -> Self:
        """One continuously compounded `rate` for all times, as a decimal."""
        return cls(np.empty(0), column(rate))

    @classmethod
    def from_zero_rates(cls, times: ArrayLike, zero_rates: ArrayLike) -> Self:
        """Continuously compounded `zero_rates`, as decimals, at `times` in years. Discount factors are log-linear."""
        nodes = join(np.zeros(1), floats(times))
        if not (nodes.shape[-1] > 1 and np.all(steps(nodes) > 0) and np.all(np.isfinite(floats(zero_rates)))):
            raise InputError("A curve needs finite rates at positive, increasing times.")
        return cls(nodes[..., 1:-1], steps(join(np.zeros(1), nodes[..., 1:] * floats(zero_rates))) / steps(nodes))

    @classmethod
    def from_discount_factors(cls, times: ArrayLike, factors: ArrayLike) -> Self:
        """The curve through discount `factors` at `times` in years, log-linear between them."""
        if not (np.all(floats(factors) > 0) and np.all(floats(times) > 0)):
            raise InputError("Discount factors and their times must be positive.")
        return cls.from_zero_rates(times, -np.log(floats(factors)) / floats(times))

    def integral(self, times: ArrayLike) -> Floats:
        """∫ rate ds from 0 to each of `times`, in years."""
        return self._weigh(self.exposure(times))

    def factor(self, times: ArrayLike) -> Floats:
        """The discount factor or survival probability at each of `times`, in years."""
        return np.exp(-self.integral(times))

    def first_moment(self, times: ArrayLike) -> Floats:
        """∫ s · rate ds from 0 to each time."""
        spent = self.exposure(times)
        return self._weigh(spent * (self._pieces[0] + spent / 2))

    def exposure(self, times: ArrayLike) -> Floats:
        """Years spent in each flat piece by each time: shape (..., pieces, times)."""
        starts, ends = self._pieces
        return floats(np.maximum(np.minimum(floats(times)[..., None, :], ends) - starts, 0.0))

    def scaled(self, factor: ArrayLike) -> "Curve":
        """With every rate multiplied by `factor`, a decimal."""
        return Curve(self.knots, self.rates * column(factor))

    def bumped(self, size: float = BP) -> "Curve":
        """With every rate that it was made from higher by `size`, a decimal."""
        return Curve(self.knots, self.rates + size)

    def of_rows(self, rows: int | slice | Ints | Bools) -> Self:
        """Some of its scenarios. A curve that has none serves them all."""
        knots, rates = (values[rows] if values.ndim > 1 else values for values in (self.knots, self.rates))
        return replace(self, knots=knots, rates=rates)

    @cached_property
    def _pieces(self) -> tuple[Floats, Floats]:
        """Where each starts and ends."""
        edges = join(np.zeros(1), self.knots, np.full(1, np.inf))[..., None]
        return edges[..., :-1, :], edges[..., 1:, :]

    def _weigh(self, by_piece: Floats) -> Floats:
        if by_piece.ndim == 2:
            return floats(self.rates @ by_piece)
        return floats((self.rates[..., None, :] @ by_piece)[..., 0, :])
