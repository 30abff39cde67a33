"""The choices that need no new calibration."""

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, TypeAlias

from analytics.errors import InputError
from analytics.history.dropping import Drop
from analytics.history.series import FREQUENCIES, Frequency
from analytics.market.dates import parse_date
from analytics.market.tenors import parse_tenor
from analytics.models.base import RHO

RhoSource: TypeAlias = Literal["typed", "historical"]
RHO_SOURCES: tuple[RhoSource, ...] = ("typed", "historical")

WINDOWS, POOLS = (5, 2500), (0, 2500)


@dataclass(frozen=True)
class View:
    """The historical correlation is over `window` returns of the spread at `tenor`, and of the exchange rate moved
    `fx_shift` days later. ρ is pooled over the last `pool` business days, if any. `rho_from` is where it is held on a
    day whose quotes cannot give it; `rho` stands in for the value that was typed at the calibration. Days before
    `start` and after `end` are left out, as if the file did not have them. Those in `drop`, each written as
    `Drop.parse` reads it, keep their rows and lose their numbers.
    """

    window: int = 50
    tenor: float = 1.0
    returns: Frequency = "daily"
    pool: int = 0
    rho_from: RhoSource = "typed"
    fx_shift: int = 0
    rho: float | None = None
    start: str | None = None
    end: str | None = None
    drop: Collection[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "tenor", parse_tenor(self.tenor))
        for what, value, (low, high) in (
            ("The correlation window", self.window, WINDOWS),
            ("The number of days to pool", self.pool, POOLS),
            ("The shift of the exchange rate", self.fx_shift, (-1, 1)),
        ):
            if not (isinstance(value, Integral) and low <= value <= high):
                raise InputError(f"{what} must be a whole number from {low} to {high}, not {value}.")
        for name in ("start", "end"):
            object.__setattr__(self, name, str(parse_date(date)) if (date := getattr(self, name)) else None)
        drops = self.drop if isinstance(self.drop, Collection) and not isinstance(self.drop, str) else [self.drop]
        object.__setattr__(self, "drop", tuple(dict.fromkeys(str(Drop.parse(each)) for each in drops)))
        if self.rho is not None:
            RHO.check(self.rho)
        if self.returns not in FREQUENCIES:
            raise InputError(f"Returns are {' or '.join(FREQUENCIES)}, not '{self.returns}'.")
        if self.rho_from not in RHO_SOURCES:
            raise InputError(f"A held ρ is {' or '.join(RHO_SOURCES)}, not '{self.rho_from}'.")
