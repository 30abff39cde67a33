"""Recovery that depends on devaluation (Ehlers and Schönbucher, sections 4.2 and 4.3)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaln

from analytics.arrays import Floats, floats
from analytics.errors import InputError
from analytics.models.base import GAMMA
from analytics.parameters import Parameter

RECOVERY_SD = Parameter(
    "recovery_sd", "sR", "Recovery uncertainty", 0.0, (0.0, 0.5), (0.0, 0.35, 0.005),
    "Standard deviation of the recovery. Above zero, a harsher default brings both a lower recovery and a deeper "
    "devaluation, so the contract currency expects to recover more.", "%",
)  # fmt: skip

# Below this the two recoveries differ by less than 1e-7, and the Beta law is too narrow to compute with.
_LEAST_DEVIATION = 1e-4


@dataclass(frozen=True)
class Severity:
    """A default's severity z, with a Beta(alpha, beta) law. It sets 1 + γ(z) = (1 − z)^x and R(z) = (1 − z)^u."""

    alpha: float
    beta: float

    def __post_init__(self) -> None:
        if not (0 < self.alpha < math.inf and 0 < self.beta < math.inf):
            raise InputError(f"A severity needs alpha and beta above 0, not {self.alpha:g} and {self.beta:g}.")

    @classmethod
    def of_recovery(cls, mean: float, deviation: float) -> Self:
        """The severity whose 1 − z is the recovery itself (u = 1), with that mean and standard deviation."""
        widest = math.sqrt(max(mean * (1 - mean), 0.0))
        if not 0 < deviation < widest:
            raise InputError(
                f"A recovery with a mean of {mean:.0%} can have an uncertainty only below {widest:.1%}, "
                f"not {deviation:.1%}."
            )
        total = (widest / deviation) ** 2 - 1
        return cls((1 - mean) * total, mean * total)

    def transform(self, power: ArrayLike) -> Floats:
        """L(u) = E[(1 − z)^u]: the liquid recovery at u, and 1 + γ at x."""
        if np.any(floats(power) <= -self.beta):
            raise InputError(f"This severity has a finite transform only for powers above {-self.beta:g}.")
        return floats(np.exp(betaln(self.alpha, self.beta + floats(power)) - betaln(self.alpha, self.beta)))

    def power(self, mean: float) -> float:
        """The power at which the transform equals `mean`, by bisection on ln(beta + power)."""
        if not mean > 0:
            raise InputError(f"No power of 1 − z has a mean of {mean:g}.")
        target = math.log(mean) + betaln(self.alpha, self.beta)
        position, width = 0.0, 512.0
        for _ in range(62):
            width /= 2
            position += width if betaln(self.alpha, math.exp(position)) > target else -width
        return math.exp(position) - self.beta

    def contract_recovery(self, recovery: float, gamma: float) -> float:
        """L(u + x)/L(x), with u and x such that the liquid recovery and the mean jump are those given."""
        GAMMA.check(gamma)
        u, x = self.power(recovery), self.power(1 + gamma)
        tilted = max(self.beta + x, 1e-300)
        return math.exp(betaln(self.alpha, tilted + u) - betaln(self.alpha, tilted))


def contract_recovery(recovery: float, gamma: float, recovery_sd: float) -> float:
    """The recovery that the contract currency expects, when one severity drives both recovery and devaluation.

    >>> round(contract_recovery(0.4, -0.3, 0.25), 3)
    0.462
    """
    if RECOVERY_SD.check(recovery_sd) < _LEAST_DEVIATION:
        return recovery
    return Severity.of_recovery(recovery, recovery_sd).contract_recovery(recovery, gamma)
