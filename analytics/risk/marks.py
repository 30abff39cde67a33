"""Each entity's market, γ and ρ on the day of the valuation."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Floats, Ints
from analytics.calibration.fitting import fit_rows
from analytics.calibration.rows import model_rows, with_file_parameters
from analytics.calibration.targets import Targets, Use
from analytics.market.market import Market
from analytics.models.base import Model
from analytics.risk.book import Texts

_ENTITIES_A_BLOCK = 8
_BOTH = frozenset({"gamma", "rho"})
_ASSUMED = "assumed: no quote to fit"


@dataclass(frozen=True)
class Fitting:
    """How γ and ρ are settled. `given` maps a row of the market to the (γ, ρ) that it takes without a fit."""

    hold: frozenset[str] = frozenset()
    given: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    tenors: Sequence[float] | None = None
    use: Use = "both"


@dataclass(frozen=True, eq=False)
class Quality:
    """How well each row's γ and ρ fit. A standard error is NaN for a parameter that was not fitted."""

    errors: Floats
    rms_error_bp: Floats
    status: Texts


class Marks:
    """A stack with one row for each entity, calibrated. The last axis of `x` is (γ, ρ).

    `has_targets` says where there are quotes to fit. `known` says where γ and ρ are settled, by those quotes or by
    the user, so that contract-currency trades can be valued.
    """

    def __init__(self, market: Market, model: Model, fitting: Fitting) -> None:
        self.market, self.model, from_file = with_file_parameters(market, model, fitting.hold)
        self.fitting, count = fitting, len(market.entities)
        hold = fitting.hold | from_file | (set() if model.has_jump() else {"gamma"})
        self.x = np.column_stack([np.broadcast_to(value, count) for value in (self.model.jump, self.model.rho)])
        is_given = np.zeros(count, dtype=bool)
        for row, pair in fitting.given.items():
            self.x[row], is_given[row] = pair, True

        usable = self.market.problems == ""
        self.has_targets: Bools = usable & Targets.of(market, fitting.use, fitting.tenors).quoted.any(axis=-1)
        self.known: Bools = self.has_targets | usable & (is_given | (("gamma" if model.has_jump() else "rho") in hold))
        status = np.where(usable, np.where(self.known, _ASSUMED, self._lacking), self.market.problems).astype(object)
        self._quality = Quality(np.full((count, 2), np.nan), np.full(count, np.nan), status)
        self._fixed = is_given | (hold >= _BOTH)
        self._fit(self.has_targets & ~self._fixed, hold)

    @cached_property
    def quality(self) -> Quality:
        """Rows with nothing to fit are compared with their quotes only when this is asked for."""
        self._fit(self.has_targets & self._fixed, _BOTH)
        return self._quality

    def regiven(self, row: int, pair: tuple[float, float]) -> "Marks":
        """A copy in which a row that was given its (γ, ρ) has another. No other row is fitted again."""
        other = copy(self)
        other.fitting = replace(self.fitting, given={**self.fitting.given, row: pair})
        other.x, other._quality = self.x.copy(), deepcopy(self._quality)
        other.x[row] = pair
        vars(other).pop("quality", None)
        return other

    @property
    def problems(self) -> Texts:
        """Why each row is not `known`, or ''."""
        return np.where(self.known, "", self._quality.status)

    def market_of(self, rows: Ints) -> Market:
        """`rows` rise. The whole stack is kept as it is, with the curve that it has already fitted."""
        return self.market if len(rows) == len(self.x) else self.market[rows]

    def model_of(self, rows: Ints | int) -> Model:
        return model_rows(self.model, np.asarray(rows))

    def entity(self, row: int) -> tuple[Market, Model]:
        """One entity's plain market, and the model at its γ and ρ."""
        gamma, rho = self.x[row].tolist()
        return self.market[row], self.model_of(row).replace(gamma=gamma, rho=rho)

    def to_frame(self) -> pd.DataFrame:
        x, quality = np.where(self.known[:, None], self.x, np.nan), self.quality
        return pd.DataFrame(
            {
                "entity": self.market.entities,
                "gamma": x[:, 0],
                "gamma_se": quality.errors[:, 0],
                "rho": x[:, 1],
                "rho_se": quality.errors[:, 1],
                "rms_error_bp": quality.rms_error_bp,
                "status": quality.status,
            }
        )

    @property
    def _lacking(self) -> str:
        contract, needed = self.market.contract, "gamma" if self.model.has_jump() else "rho"
        wanted = {"both": f"{contract} or quanto", "contract": contract, "quanto": "quanto"}[self.fitting.use]
        where = " at the chosen tenors" if self.fitting.tenors else ""
        return f"There is no {wanted} quote{where} to fit {needed} to, and it is not set."

    def _fit(self, chosen: Bools, hold: frozenset[str]) -> None:
        quality = self._quality
        for rows in alike(self.market, np.flatnonzero(chosen)):
            jump = {"gamma": self.x[rows, 0]} if self.model.has_jump() else {}
            model = self.model_of(rows).replace(rho=self.x[rows, 1], **jump)
            fits = fit_rows(self.market_of(rows), model, hold, tenors=self.fitting.tenors, use=self.fitting.use)
            self.x[rows], quality.errors[rows] = fits.x, fits.errors
            quality.rms_error_bp[rows], quality.status[rows] = fits.rms_error_bp, fits.statuses()


def alike(market: Market, rows: Ints) -> Iterator[Ints]:
    """The rows in blocks of like spreads, since the widest name in a block sets the solver's step for all."""
    if len(rows) > _ENTITIES_A_BLOCK:
        rows = rows[np.argsort(np.nanmax(market.liquid_quotes.mid[rows], axis=-1), kind="stable")]
    for first in range(0, len(rows), _ENTITIES_A_BLOCK):
        yield np.sort(rows[first : first + _ENTITIES_A_BLOCK])
