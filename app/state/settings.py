"""A setting is declared once: its key in the state, its default, how it is checked, and the field that edits it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias, TypeVar

from analytics.arrays import floats
from analytics.errors import InputError
from analytics.parameters import Parameter
from components.controls import Field
from components.nodes import Action

Value: TypeAlias = str | float | bool
T = TypeVar("T", str, float, bool)

_LONGEST_TEXT = 1000


@dataclass(frozen=True)
class Setting(ABC, Generic[T]):
    """The key is stored in links and workspace files, so it must never change. A page's keys start with its name."""

    key: str
    label: str
    default: T

    @abstractmethod
    def check(self, stored: object) -> T:
        """A value from a link, a workspace or a preset."""

    @abstractmethod
    def field(self, value: T) -> Field: ...

    def parse(self, typed: object) -> T | None:
        """A value from the field. None returns the setting to its default."""
        return self.check(typed)

    @property
    def action(self) -> Action:
        return {"do": "set", "key": self.key, "at": self.key}

    @property
    def field_id(self) -> str:
        return "set-" + self.key.replace(".", "-")


@dataclass(frozen=True)
class Number(Setting[float]):
    """Stored as a decimal and shown in the parameter's unit. The default is NaN where it is worked out."""

    parameter: Parameter
    slider: bool = True

    @classmethod
    def of(cls, parameter: Parameter, key: str = "", slider: bool = True) -> "Number":
        default = math.nan if parameter.default is None else parameter.default
        return cls(key or parameter.name, parameter.label, default, parameter, slider)

    def check(self, stored: object) -> float:
        if isinstance(stored, bool) or not isinstance(stored, int | float):
            raise InputError(f"{self.key} must be a number.")
        return float(self.parameter.check(stored))

    def parse(self, typed: object) -> float | None:
        parameter = self.parameter
        text = str(typed).strip()[:40]
        if not text:
            return None
        unit, scale = ("%", 100.0) if text.endswith("%") else ("bp", 1e4) if text.endswith("bp") else ("", 0.0)
        try:
            value = float(f"{float(decimal_point(text.removesuffix(unit))) / (scale or parameter.scale):.15g}")
        except ValueError:
            raise InputError(f"{parameter.symbol or self.label}: '{text}' is not a number.") from None
        if not parameter.allows(floats(value)):
            limits = parameter.range_text(parameter.scale, parameter.unit.replace("bp", " bp"))
            raise InputError(f"{parameter.symbol or self.label} must be {limits}, not {text}.".replace("-", "−"))
        return value

    def field(self, value: float) -> Field:
        parameter = self.parameter
        low, high, step = (round(bound * parameter.scale, 10) for bound in parameter.slider)
        return Field(
            self.field_id,
            "slider" if self.slider else "text",
            self.label,
            float(f"{value * parameter.scale:.12g}") if math.isfinite(value) else "",
            self.action,
            symbol=parameter.symbol,
            unit=parameter.unit,
            range=(low, high, step),
            digits=len(f"{step:.10f}".rstrip("0").partition(".")[2]),
            help=parameter.help,
        )


@dataclass(frozen=True)
class Choice(Setting[str]):
    """`options` maps each stored value to its label."""

    options: Mapping[str, str]
    kind: Literal["select", "choice", "tabs"] = "choice"
    help: str = ""

    def check(self, stored: object) -> str:
        if not (isinstance(stored, str) and stored in self.options):
            raise InputError(f"{self.label} must be one of {', '.join(self.options)}.")
        return stored

    def field(self, value: str) -> Field:
        return Field(self.field_id, self.kind, self.label, value, self.action, [*self.options.items()], help=self.help)


@dataclass(frozen=True)
class Text(Setting[str]):
    """`tidy` checks the text and gives the form to keep. Also for a choice among options that the data supplies."""

    tidy: Callable[[str], str] = str
    help: str = ""

    def check(self, stored: object) -> str:
        if not (isinstance(stored, str) and len(stored) <= _LONGEST_TEXT):
            raise InputError(f"{self.label} must be text of at most {_LONGEST_TEXT} characters.")
        return self.tidy(stored) if stored.strip() else self.default

    def field(self, value: str) -> Field:
        return Field(self.field_id, "text", self.label, value, self.action, help=self.help)


@dataclass(frozen=True)
class Flag(Setting[bool]):
    help: str = ""

    def check(self, stored: object) -> bool:
        if not isinstance(stored, bool):
            raise InputError(f"{self.label} must be true or false.")
        return stored

    def field(self, value: bool) -> Field:
        return Field(self.field_id, "check", self.label, value, self.action, help=self.help)


AnySetting: TypeAlias = Setting[float] | Setting[str] | Setting[bool]


def decimal_point(text: str) -> str:
    """A decimal comma as a point. '1,000' could be either a thousand or one, so it stays as it is and is refused."""
    text = text.replace("−", "-")
    whole, _, fraction = text.strip().partition(",")
    return text if len(fraction) == 3 and whole.strip("+-0") else text.replace(",", ".")
