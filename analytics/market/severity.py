"""Recovery that depends on devaluation (Ehlers and Schönbucher, sections 4.2 and 4.3)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from analytics.arrays import Floats, Number, floats
from analytics.errors import InputError

# Below this the two recoveries differ by less than 1e-7, and the Beta law is too narrow to compute with.
_LEAST_DEVIATION = 1e-4


@dataclass(frozen=True, eq=False)
class Severity:
    """Ehlers and Schönbucher's severity z of a default, which sets 1 + γ(z) = (1 − z)^x and R(z) = (1 − z)^u.

    It has a Beta law, whose shapes `alpha` and `beta` are pure numbers above 0.

    >>> Severity(alpha=2, beta=3).contract_recovery(recovery=0.4, gamma=-0.3).round(3).tolist()
    0.453
    """

    alpha: Number
    beta: Number

    def __post_init__(self) -> None:
        if not all(np.all(np.isfinite(value) & (value > 0)) for value in (self.alpha, self.beta)):
            raise InputError("A severity needs alpha and beta above 0.")

    def transform(self, power: ArrayLike) -> Floats:
        """L(u) = E[(1 − z)^u] at `power`, a pure number: the liquid recovery at u, and 1 + γ at x."""
        if np.any(floats(power) <= -self.beta):
            raise InputError("A severity has a finite transform only for powers above −beta.")
        return floats(
            np.exp(
                scipy.special.betaln(self.alpha, self.beta + floats(power))
                - scipy.special.betaln(self.alpha, self.beta)
            )
        )

    def power(self, mean: Number) -> Floats:
        """The power at which the transform equals `mean`, a decimal, by bisection on ln(beta + power)."""
        if not np.all(mean > 0):
            raise InputError("A recovery, and 1 + gamma, must be above 0 to be a power of 1 − z.")
        target = floats(np.log(mean) + scipy.special.betaln(self.alpha, self.beta))
        position, width = np.zeros_like(target), 256.0
        for _ in range(60):
            width /= 2
            position = position + np.copysign(width, scipy.special.betaln(self.alpha, np.exp(position)) - target)
        return floats(np.exp(position) - self.beta)

    def contract_recovery(self, recovery: Number, gamma: Number) -> Floats:
        """L(u + x)/L(x), with u and x such that they give the liquid `recovery` and mean jump `gamma`, as decimals."""
        tilted = np.maximum(self.beta + self.power(1 + gamma), 1e-300)
        return floats(
            np.exp(
                scipy.special.betaln(self.alpha, tilted + self.power(recovery))
                - scipy.special.betaln(self.alpha, tilted)
            )
        )


def widest_deviation(recovery: Number) -> Floats:
    """The standard deviation of a recovery that is either all or nothing."""
    return floats(np.sqrt(recovery * (1 - recovery)))


def tilted_recovery(recovery: Number, deviation: Number, gamma: Number) -> Number:
    """The recovery that the contract currency expects, if 1 − z is the recovery itself, with that mean and deviation.

    >>> round(float(tilted_recovery(0.4, 0.25, -0.3)), 3)
    0.462
    """
    if not np.any(deviation):
        return recovery
    deviation = np.minimum(deviation, 0.999 * widest_deviation(recovery))
    uncertain = deviation >= _LEAST_DEVIATION
    mean = np.where(uncertain, recovery, 0.5)
    total = (widest_deviation(mean) / np.maximum(deviation, _LEAST_DEVIATION)) ** 2 - 1
    severity = Severity((1 - mean) * total, mean * total)
    # With u = 1, L(1 + x)/L(x) is the mean of a Beta law whose beta has gained x.
    tilted = severity.beta + severity.power(np.nan_to_num(1 + gamma, nan=1.0))
    return np.where(uncertain, np.minimum(tilted / (severity.alpha + tilted), 1 - 1e-9), recovery)
