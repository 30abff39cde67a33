"""A parameter is declared once. Validation, sliders, `--set` and the help all come from the declaration."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from analytics.arrays import Bools, Floats, Number, floats
from analytics.errors import InputError

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Mode: TypeAlias = Literal["market", "parameter"]


@dataclass(frozen=True)
class Parameter:
    """The declaration of one parameter, from which its checks, its slider and its help are made.

    `name` is its keyword, `symbol` and `label` are what the screen calls it, and `help` says what it means. A `default`
    of None is worked out from other inputs. `limits` bound what may be typed or fitted, with the lower one itself
    refused if `excludes_low`. `slider` is only the range worth dragging over, and its step. All of those are decimals,
    whatever the `unit` in which it is shown. `mode` names the only mode in which it acts, and a `rare` one is seldom
    changed.
    """

    name: str
    symbol: str
    label: str
    default: float | None
    limits: tuple[float, float]
    slider: tuple[float, float, float]
    help: str
    unit: Literal["", "%", "bp"] = ""
    excludes_low: bool = False
    mode: Mode | None = None
    rare: bool = False

    @property
    def scale(self) -> float:
        """Displayed units in one."""
        return {"": 1.0, "%": 100.0, "bp": 1e4}[self.unit]

    def allows(self, values: Floats) -> Bools:
        low, high = self.limits
        return np.asarray((values > low if self.excludes_low else values >= low) & (values <= high))

    def check(self, value: Number) -> Number:
        """The value as a float or an array of floats, or an error that gives the limits."""
        if type(value) is float and self.limits[0] < value <= self.limits[1]:
            return value
        try:
            values = floats(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{self.name} must be a number, not {value!r}.") from None
        allowed = self.allows(values)
        if not allowed.all():
            name = self.name if self.name == self.label.lower() else f"{self.name} ({self.label.lower()})"
            raise InputError(f"{name} must be {self.range_text()}, not {values[~allowed].flat[0]:g}.")
        return values if values.ndim else float(values)

    def range_text(self, scale: float = 1.0, unit: str = "") -> str:
        low, high = (f"{limit * scale:g}{unit}" for limit in self.limits)
        return f"above {low} and at most {high}" if self.excludes_low else f"from {low} to {high}"


def declare(parameter: Parameter) -> Any:
    """A dataclass field that carries its declaration."""
    return field(default=parameter.default, metadata={"parameter": parameter})


def declared(owner: "DataclassInstance | type[DataclassInstance]") -> dict[str, Parameter]:
    return dict(_declared(owner if isinstance(owner, type) else type(owner)))


@cache
def _declared(kind: "type[DataclassInstance]") -> Mapping[str, Parameter]:
    return {f.name: f.metadata["parameter"] for f in fields(kind) if "parameter" in f.metadata}


def check_declared(owner: "DataclassInstance") -> None:
    """Check each declared field of a frozen dataclass, and store it as floats."""
    for name, parameter in declared(owner).items():
        value = getattr(owner, name)
        object.__setattr__(owner, name, parameter.default if value is None else parameter.check(value))


def by_name(*parameters: Parameter) -> Mapping[str, Parameter]:
    return {parameter.name: parameter for parameter in parameters}
