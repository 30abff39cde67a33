"""Each entity's market, γ and ρ on the day of the valuation."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from analytics.arrays import Bools, Floats, Ints
from analytics.calibration.fitting import fit_rows
from analytics.calibration.rows import model_rows
from analytics.calibration.targets import Targets, Use
from analytics.file_values import with_file_parameters
from analytics.market.market import Market
from analytics.models.base import Model
from analytics.origins import Input, Inputs, Origin
from analytics.results import list_inputs
from analytics.risk.book import Texts
from analytics.risk.ledger import Ledger

_ENTITIES_A_FIT = 128
# Above this hazard the solvers take finer steps, which must not change another entity's figures.
_DISTRESSED = 0.2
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
    the user, so that contract-currency trades can be valued. What is in the `ledger` is not worked out again.
    """

    def __init__(self, market: Market, model: Model, fitting: Fitting, ledger: Ledger | None = None) -> None:
        self.ledger = ledger
        self.market, self.model, _ = with_file_parameters(market, model, fitting.hold | (model.given - _BOTH))
        self.fitting, count = fitting, len(market.entities)
        hold = fitting.hold | (set() if model.has_jump() else {"gamma"})
        has_gamma, has_rho = (self._in_file(name) | (name in hold) for name in ("gamma", "rho"))
        self.x = np.column_stack([np.broadcast_to(value, count) for value in (self.model.jump, self.model.rho)])
        is_given = np.zeros(count, dtype=bool)
        for row, pair in fitting.given.items():
            self.x[row], is_given[row] = pair, True

        usable = self.market.problems == ""
        self.has_targets: Bools = usable & Targets.of(market, fitting.use, fitting.tenors).quoted.any(axis=-1)
        self.known: Bools = self.has_targets | usable & (is_given | (has_gamma if model.has_jump() else has_rho))
        self._borrowed = {each.name: each.detail for each in market.settled if each.origin == "borrowed"}
        unfitted = next((f"borrowed {lenders}" for lenders in self._borrowed.values()), _ASSUMED)
        status = np.where(usable, np.where(self.known, unfitted, self._lacking), self.market.problems).astype(object)
        self._quality = Quality(np.full((count, 2), np.nan), np.full(count, np.nan), status)
        self._inputs: dict[bytes, Inputs] = {}
        self._fixed = is_given | has_gamma & has_rho
        self._fit(self.has_targets & ~self._fixed, hold)

    @cached_property
    def quality(self) -> Quality:
        """Rows with nothing to fit are compared with their quotes only when this is asked for."""
        self._fit(self.has_targets & self._fixed, _BOTH)
        return self._quality

    @cached_property
    def assumed_rates(self) -> list[Input]:
        """The flat interest rates that nobody gave."""
        lacking = np.isnan(np.broadcast_to(self.market.columns.get("rate", np.nan), self.market.entities.shape))
        inputs = list_inputs(self.market[int(lacking.argmax())])
        return [each for each in inputs if each.name == "rate" and each.origin == "assumed"]

    def regiven(self, row: int, pair: tuple[float, float]) -> "Marks":
        """A copy in which a row is given this (γ, ρ). No other row is fitted again."""
        other = copy(self)
        other.ledger = None
        other.fitting = replace(self.fitting, given={**self.fitting.given, row: pair})
        other.x, other._quality = self.x.copy(), deepcopy(self._quality)
        other.x[row], other._fixed = pair, self._fixed | (np.arange(len(self.x)) == row)
        vars(other).pop("quality", None)
        return other

    @property
    def problems(self) -> Texts:
        """Why each row is not `known`, or ''."""
        return np.where(self.known, "", self._quality.status)

    def inputs_of(self, rows: Ints) -> Inputs:
        """Those rows' values before any fit, which are kept: listing them takes as long as pricing."""
        if (key := rows.tobytes()) not in self._inputs:
            self._inputs[key] = list_inputs(self.market_of(rows), self.model_of(rows)) if rows.size else Inputs()
        return self._inputs[key]

    def market_of(self, rows: Ints) -> Market:
        """`rows` rise. The whole stack is kept as it is, with the curve that it has already fitted."""
        return self.market if len(rows) == len(self.x) else self.market[rows]

    def model_of(self, rows: Ints | int) -> Model:
        return model_rows(self.model, np.asarray(rows))

    def entity(self, row: int) -> tuple[Market, Model]:
        """One entity's plain market, and the model at its γ and ρ."""
        gamma, rho = self.x[row].tolist()
        return self.market[row], self.model_of(row).replace(gamma=gamma, rho=rho)

    def origin(self, name: str, row: int) -> Origin:
        """Where a row's "gamma" or "rho" came from."""
        if name in self._borrowed:
            return "borrowed"
        if name in self.fitting.hold or row in self.fitting.given:
            return "typed"
        if name == "gamma" and not self.model.has_jump():
            return "derived"
        if name in self.market.columns and np.isfinite(self.market.columns[name][row]):
            return "file"
        return "assumed" if np.isnan(self._quality.errors[row, int(name == "rho")]) else "fitted"

    def columns(self, rows: Ints) -> dict[str, Texts | Floats]:
        """The fits of some rows, as the columns of a table."""
        x, quality = np.where(self.known[:, None], self.x, np.nan)[rows], self.quality
        return {
            "entity": self.market.entities[rows],
            "gamma": x[:, 0],
            "gamma_se": quality.errors[rows, 0],
            "rho": x[:, 1],
            "rho_se": quality.errors[rows, 1],
            "rms_error_bp": quality.rms_error_bp[rows],
            "status": quality.status[rows],
        }

    def alike(self, rows: Ints, most: int = _ENTITIES_A_FIT) -> Iterator[Ints]:
        """The rows in blocks that a solver would give the same steps one by one, since a block shares its steps.

        Each block has at most `most` rows that were near each other in `rows`, and has them in rising order.
        """
        curve = self.market.curve
        assert curve is not None
        is_apart = curve.rates.max(axis=-1) > _DISTRESSED
        varying = [v for name, v in self.model.values().items() if isinstance(v, np.ndarray) and name not in _BOTH]
        groups: dict[tuple[float, ...], list[int]] = {}
        for row in rows.tolist():
            groups.setdefault((row if is_apart[row] else -1, *(v[row] for v in varying)), []).append(row)
        for group in groups.values():
            yield from map(np.sort, np.array_split(np.array(group), math.ceil(len(group) / most)))

    def _in_file(self, name: str) -> Bools:
        return np.broadcast_to(np.isfinite(self.market.columns.get(name, np.nan)), self.market.entities.shape)

    @property
    def _lacking(self) -> str:
        contract, needed = self.market.contract, "gamma" if self.model.has_jump() else "rho"
        wanted = {"both": f"{contract} or quanto", "contract": contract, "quanto": "quanto"}[self.fitting.use]
        where = " at the chosen tenors" if self.fitting.tenors else ""
        return f"There is no {wanted} quote{where} to fit {needed} to, and it is not set."

    def _fit(self, chosen: Bools, hold: frozenset[str]) -> None:
        if self.ledger is None:
            return self._fit_afresh(chosen, hold)
        arrays = self.known, self.x, self._quality.errors, self._quality.rms_error_bp, self._quality.status

        def compute() -> list[object]:
            self._fit_afresh(chosen, hold)
            return [each.tolist() for each in arrays]

        for each, values in zip(arrays, self.ledger.under("fit", chosen, sorted(hold)).entry(compute), strict=True):
            each[...] = values
        return None

    def _fit_afresh(self, chosen: Bools, hold: frozenset[str]) -> None:
        quality = self._quality
        for rows in self.alike(np.flatnonzero(chosen)):
            jump = {"gamma": self.x[rows, 0]} if self.model.has_jump() else {}
            model = self.model_of(rows).replace(rho=self.x[rows, 1], **jump)
            fits = fit_rows(self.market_of(rows), model, hold, tenors=self.fitting.tenors, use=self.fitting.use)
            failed = fits.problems != ""
            self.known[rows[failed & ~self._fixed[rows]]] = False
            self.x[rows[~failed]], quality.errors[rows] = fits.x[~failed], fits.errors
            quality.rms_error_bp[rows], quality.status[rows] = fits.rms_error_bp, fits.statuses()
