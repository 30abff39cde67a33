"""What every model is: from a liquid curve and parameters to a contract curve, over arrays of scenarios."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from analytics.arrays import Floats, Number
from analytics.errors import InputError
from analytics.market.curves import Curve
from analytics.parameters import Parameter, check_declared, declare, declared

GAMMA = Parameter(
    "gamma", "γ", "FX jump at default", 0.0, (-1.0, 10.0), (-0.99, 0.5, 0.001),
    "Relative jump of the contract currency at default. Devaluation is negative.", excludes_low=True,
)  # fmt: skip
RHO = Parameter(
    "rho", "ρ", "FX–credit correlation", 0.0, (-1.0, 1.0), (-1.0, 1.0, 0.01),
    "Correlation of the exchange rate with the hazard. Negative: the currency falls as credit worsens.",
)  # fmt: skip
SIGMA_Y = Parameter(
    "sigma_y", "σY", "Hazard volatility", 0.5, (0.0, 3.0), (0.0, 1.5, 0.01),
    "Yearly volatility of the log-hazard.", "%",
)  # fmt: skip
SIGMA_Z = Parameter(
    "sigma_z", "σZ", "FX volatility", 0.12, (0.0, 1.0), (0.0, 0.4, 0.005),
    "Yearly volatility of the exchange rate.", "%",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Solution:
    """Integrated hazards, −ln(survival), at the times asked for.

    `contract(gamma, rho)` is apart so that a calibration pays only once for fitting the liquid curve. Its arguments
    broadcast against the scenarios, and may add axes in front.
    """

    liquid: Floats
    contract: Callable[[Number, Number], Floats]


@dataclass(frozen=True)
class Health:
    """One check of a model at its parameters. `detail` is a sentence, and a warning where `ok` is false."""

    label: str
    value: str
    ok: bool
    detail: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(ABC):
    """Any parameter may be an array of scenarios. All broadcast against each other and against the liquid curve."""

    name: ClassVar[str]
    title: ClassVar[str]

    rho: Number = declare(RHO)
    sigma_z: Number = declare(SIGMA_Z)

    def __post_init__(self) -> None:
        check_declared(self)

    @abstractmethod
    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        """Market mode fits the model to `liquid`; parameter mode passes None. `times` rise from 0 in each scenario."""

    def resolved(self, liquid: Curve | None) -> Self:
        """The model with each parameter that was left to its default worked out."""
        return self

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        """Checks of one scenario, out to `horizon` years."""
        return []

    def correlated_volatility(self) -> Number:
        """The product of the volatilities through which ρ acts, once resolved. Where it is zero, ρ has no effect."""
        return self.sigma_z * self.values().get("sigma_y", 1.0)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        return declared(cls)

    @classmethod
    def has_jump(cls) -> bool:
        return "gamma" in cls.parameters()

    @property
    def jump(self) -> Number:
        """γ, which is zero for a model that has none."""
        return self.values().get("gamma", 0.0)

    def values(self) -> dict[str, Number]:
        """The parameters that have a value."""
        return {name: value for name in self.parameters() if (value := getattr(self, name)) is not None}

    def held(self, hold: str | Collection[str]) -> frozenset[str]:
        """The names that a calibration is to hold, checked."""
        names = frozenset([hold] if isinstance(hold, str) else hold)
        if unknown := names - {"gamma", *self.parameters()}:
            raise InputError(f"The {self.name} model has no parameter '{min(unknown)}' to hold.")
        return names

    def replace(self, **values: Number | None) -> Self:
        """A copy with other parameters. A γ of zero is accepted by every model."""
        known = self.parameters()
        for name, value in values.items():
            if name not in known and not (name == "gamma" and isinstance(value, float | int) and value == 0):
                lacks = "has no jump, so gamma must be 0" if name == "gamma" else f"has no parameter '{name}'"
                raise InputError(f"The {self.name} model {lacks}. It takes {', '.join(known)}.")
        return replace(self, **{name: value for name, value in values.items() if name in known})  # type: ignore[arg-type]
