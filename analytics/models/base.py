"""What every model is: from a liquid curve and parameters to a contract curve, over arrays of scenarios."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats, Number, check_shapes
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
_NOT_OF_THE_HAZARD = frozenset({"gamma", "rho", "sigma_z", "loading", "inverse"})


@dataclass(frozen=True, eq=False)
class Solution:
    """Integrated hazards, −ln(survival), at the times asked for.

    `contract(gamma, rho)` is apart so that a calibration pays only once for fitting the liquid curve. Its arguments
    broadcast against the scenarios, and may add axes in front.

    Where the model cannot fit one of a stack of liquid curves, that row's `contract` is NaN and `problems` says why.
    Other rows have ''. A single curve that it cannot fit is an `InputError`.
    """

    liquid: Floats
    contract: Callable[[Number, Number], Floats]
    problems: NDArray[np.object_] | str = ""


@dataclass(frozen=True)
class Health:
    """One check of a model at its parameters: its `label`, and its outcome in a few words as `value`.

    `detail` is a sentence, and a warning where `ok` is false. `code` names the check for programs, whether it passes or
    fails. It does not change when the text is reworded.
    """

    label: str
    value: str
    ok: bool
    detail: str
    code: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(ABC):
    """What the six models share. Parameters are keywords, as decimals, and `parameters()` describes each.

    Any parameter may be an array of scenarios. All broadcast against each other and against the liquid curve. `name` is
    what `make_model` calls a model, and `title` what the screen does.
    """

    name: ClassVar[str]
    title: ClassVar[str]

    rho: Number = declare(RHO)
    sigma_z: Number = declare(SIGMA_Z)

    if not TYPE_CHECKING:

        def __new__(cls, **values: Any) -> Self:
            model = super().__new__(cls)
            vars(model)["_given"] = frozenset(name for name, value in values.items() if value is not None)
            return model

    def __post_init__(self) -> None:
        check_declared(self)
        check_shapes({name: np.shape(value) for name, value in self.values().items() if not isinstance(value, float)})

    @property
    def given(self) -> frozenset[str]:
        """The parameters that were set, as against left to their defaults. A file's column does not overrule them."""
        return frozenset(vars(self)["_given"])

    @property
    def derived(self) -> frozenset[str]:
        """The parameters that were worked out from the others and the liquid curve."""
        return frozenset(vars(self).get("_derived", ()))

    @abstractmethod
    def solve(self, times: Floats, liquid: Curve | None) -> Solution:
        """Market mode fits the model to `liquid`; parameter mode passes None. `times` rise from 0 in each scenario."""

    def resolved(self, liquid: Curve | None) -> Self:
        """The model with each parameter that was left to its default worked out, from a market's curve `liquid`."""
        return self

    def pricing_times(self, liquid: Curve | None) -> Floats:
        """Times, in years, that the pricer adds to its own nodes, between which it takes the hazard as flat."""
        return np.empty(0)

    def unreachable(self, horizon: float, liquid: Curve | None) -> NDArray[np.object_] | str:
        """The `problems` that a solution out to `horizon` years would have, without solving."""
        return ""

    def health(self, horizon: float, liquid: Curve | None) -> list[Health]:
        """Checks of one scenario, out to `horizon` years. `liquid` is a market's `curve`: None in parameter mode."""
        return []

    def correlated_volatility(self) -> Number:
        """The product of the volatilities through which ρ acts, once resolved. Where it is zero, ρ has no effect."""
        return self.sigma_z * self.values().get("sigma_y", 1.0)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        """Each parameter's meaning, default and limits, by name."""
        return declared(cls)

    @classmethod
    def has_jump(cls) -> bool:
        """Whether the exchange rate can jump at default, that is, whether the model has a γ."""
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
        """A copy with other `values` of its parameters, as decimals. A γ of zero is accepted by every model.

        What was worked out from the hazard's parameters is worked out afresh when one of those changes.
        """
        known = self.parameters()
        for name, value in values.items():
            if name not in known and not (name == "gamma" and isinstance(value, float | int) and value == 0):
                lacks = "has no jump, so gamma must be 0" if name == "gamma" else f"has no parameter '{name}'"
                raise InputError(f"The {self.name} model {lacks}. It takes {', '.join(known)}.")
        changes = {name: value for name, value in values.items() if name in known}
        kept = self.derived if changes.keys() <= _NOT_OF_THE_HAZARD else frozenset()
        given = {name for name in self.given | changes.keys() if changes.get(name, 0.0) is not None}
        return self._copy(dict.fromkeys(self.derived - kept) | changes, given, kept)

    def with_derived(self, **values: Number) -> Self:
        """For `resolved`: a copy with these values for the parameters that have none."""
        found = {name: value for name, value in values.items() if getattr(self, name) is None}
        return self._copy(found, self.given, self.derived | found.keys()) if found else self

    def _copy(self, changes: Mapping[str, Any], given: Collection[str], derived: Collection[str]) -> Self:
        model = replace(self, **changes)
        vars(model).update(_given=frozenset(given), _derived=frozenset(derived))
        return model
