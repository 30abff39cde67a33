"""The Gamma model's expectation over a Gaussian copula, by the trapezoid rule in the normal variate z.

Moving z by s only changes the rule's weights, so the Gamma quantiles are found once for all correlations. They are
read from a table over the Gamma shape, since inverting the distribution function afresh would cost most of the time.
"""

import math
from functools import cache

import numpy as np
import scipy

from analytics.arrays import Floats, Number, column, decay_mean, floats
from analytics.models.stepping import cubic_weights

_WIDEST_Z = 14
_TAIL_DEVIATIONS = 5.5
_LOG_SHAPES = (-14.0, 11.0)
_LOG_SHAPE_STEP = 0.2
_MOST_NODES_A_UNIT = 24
_SMALLEST = 1e-200


class GammaCopula:
    """Integrated hazards `integrated` at `times`, ready for shifts of z up to `reach` either way."""

    def __init__(self, times: Floats, integrated: Floats, sigma: Number, reach: float, refinement: int = 1) -> None:
        self._integrated = np.clip(integrated, _SMALLEST, 60.0)
        self._exact = integrated
        self._shapes = np.maximum(times, 1e-4) / np.maximum(column(sigma) ** 2, 1e-30)
        # Default turns from unlikely to certain over a range of z that narrows as λ̄σx² grows.
        sharpness = float((self._integrated / self._shapes).max())
        a_unit = refinement * min(3 * 2 ** math.ceil(math.log2(max(1.0, 2 * sharpness))), _MOST_NODES_A_UNIT)
        below = math.hypot(_TAIL_DEVIATIONS, math.sqrt(2 * self._integrated.max())) + reach
        above = _TAIL_DEVIATIONS + 1 + reach
        z, table = _quantile_table(a_unit)
        used = (z > -below) & (z < above)
        self._z = z[used]
        self._log_quantiles = _look_up(table[:, used], np.log(self._shapes))
        self._outcomes = self._outcomes_at(self._integrated)
        # The rule's small error at no shift is divided out, so that no correlation gives no basis.
        self._unshifted = self._expected(self._outcomes, self._weights(np.zeros(1)))

    def quanto(self, shift: Floats) -> Floats:
        """The integrated hazard once z is moved by `shift`."""
        return self._exact * (self._expected(self._outcomes, self._weights(shift)) / self._unshifted)

    def inverse_quanto(self, shift: Floats) -> Floats:
        """The integrated hazard whose quanto by `shift` is the given one: the secant method on logarithms."""
        weights, target = self._weights(shift), np.log(self._unshifted)

        def miss(log_hazard: Floats) -> Floats:
            return np.log(self._expected(self._outcomes_at(np.exp(log_hazard)), weights)) - target

        start = np.log(self._integrated)
        guess, error, slope = start, miss(start), floats(1.0)
        for _ in range(20):
            if np.abs(error).max() < 1e-11:
                break
            step = -error / slope
            guess, previous = guess + step, error
            error = miss(guess)
            moved = np.abs(step) > 1e-12
            slope = np.clip(np.where(moved, (error - previous) / np.where(moved, step, 1.0), 1.0), 0.2, 20.0)
        return floats(self._exact * np.exp(guess - start))

    def _outcomes_at(self, integrated: Floats) -> tuple[Floats, Floats]:
        """The probabilities of default and of survival at each z."""
        exponent = integrated / self._shapes
        log_mean = np.log(np.maximum(integrated * decay_mean(exponent), _SMALLEST)) + exponent
        hazard = np.exp(np.clip(column(log_mean) + self._log_quantiles, -500.0, 6.0))
        return -np.expm1(-hazard), np.exp(-hazard)

    def _weights(self, shift: Floats) -> Floats:
        return np.exp(-((self._z - column(shift)) ** 2) / 2)

    @staticmethod
    def _expected(outcomes: tuple[Floats, Floats], weights: Floats) -> Floats:
        default, survival = (np.vecdot(outcome, weights) for outcome in outcomes)
        return floats(np.log1p(default / survival))


@cache
def _quantile_table(a_unit: int) -> tuple[Floats, Floats]:
    """Nodes z, and the log of the Gamma quantile at Φ(z) over its mean, with one row for each shape."""
    z = np.arange(-_WIDEST_Z * a_unit, _WIDEST_Z * a_unit + 1) / a_unit
    shapes = column(np.exp(np.arange(_LOG_SHAPES[0], _LOG_SHAPES[1] + 2.5 * _LOG_SHAPE_STEP, _LOG_SHAPE_STEP)))
    quantiles = np.hstack(
        [
            scipy.special.gammaincinv(shapes, scipy.special.ndtr(z[z < 0])),
            scipy.special.gammainccinv(shapes, scipy.special.ndtr(-z[z >= 0])),
        ]
    )
    # Small shapes have quantiles that underflow. There the distribution function is x^k/Γ(k + 1).
    near_zero = (scipy.special.log_ndtr(z) + scipy.special.gammaln(shapes + 1)) / shapes
    table = np.where(near_zero < -30, near_zero, np.log(np.maximum(quantiles, 1e-300))) - np.log(shapes)
    z.flags.writeable = table.flags.writeable = False
    return z, table


def _look_up(table: Floats, log_shapes: Floats) -> Floats:
    """The cubic through the four nearest rows. Past the last, the law is as good as normal and only narrows."""
    inside = np.clip(log_shapes, *_LOG_SHAPES)
    position = (inside - _LOG_SHAPES[0]) / _LOG_SHAPE_STEP
    first = np.maximum(position.astype(np.int64) - 1, 0)
    stacked = np.stack(cubic_weights(position - first), axis=-1)
    stacked *= column(np.exp(np.minimum(inside - log_shapes, 0.0) / 2))
    return floats((stacked[..., None, :] @ table[first[..., None] + np.arange(4)])[..., 0, :])
