"""A model and a market give a curve in each currency; one pricer values both."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from analytics.arrays import BP, Dates, Floats, Number, check_shapes, column, floats, join, take
from analytics.file_values import with_file_values
from analytics.market.cds import Legs, Pricer, schedules_for
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.tenors import parse_tenors, tenor_label
from analytics.models.base import Model
from analytics.notes import Note
from analytics.results import Result

Tenors: TypeAlias = str | float | Iterable[str | float]

DEFAULT_TENORS = (1.0, 2.0, 3.0, 5.0, 7.0, 10.0)


class Engine:
    """A model fitted to a market, ready to price one strip of contracts at any γ and ρ.

    `terms` are tenors in years or maturity dates. `curve` stands in for the market's liquid curve. `schedule` is the
    liquid currency's and `contract_schedule` the other's: they share their times, and differ only over a holiday.
    """

    def __init__(self, market: Market, model: Model, terms: Floats | Dates, curve: Curve | None = None) -> None:
        shapes = {name: np.shape(value) for name, value in model.values().items() if not isinstance(value, float)}
        check_shapes(market.shapes | shapes if shapes else {})
        self._made_from = market, model, terms, curve
        curve = curve or market.curve
        self.market, self.model = market, model.resolved(curve)
        self._probes = np.empty(0) if np.issubdtype(terms.dtype, np.datetime64) else floats(terms)
        curves = [market.discount, market.discount_contract, *([curve] if curve else [])]
        probes = join(self._probes, self.model.pricing_times(curve))
        currencies = market.liquid, market.contract
        self.schedule, self.contract_schedule = schedules_for(
            market.convention, market.dates, terms, *curves, currencies=currencies, probes=probes
        )
        self.solution = self.model.solve(self.schedule.times, curve)
        self.liquid_pricer = Pricer(self.schedule, market.discount, market.recovery)
        self.contract_pricer = Pricer(self.contract_schedule, market.discount_contract, market.recovery_contract)
        self.liquid: Legs = self.liquid_pricer.legs(self.solution.liquid)

    def __reduce__(self) -> tuple[Any, ...]:
        """A solution holds functions, so a pickle keeps what it was solved from."""
        return Engine, self._made_from

    def contract(self, gamma: Number | None = None, rho: Number | None = None) -> Legs:
        """The contract currency's legs, at the model's own γ and ρ unless others are given."""
        return self._contract_legs(self._hazard(gamma, rho), gamma)

    def prices(self, gamma: Number | None = None, rho: Number | None = None) -> "Prices":
        """Everything about each tenor."""
        hazard = self._hazard(gamma, rho)
        at_tenors = self.schedule.probes[..., : self._probes.shape[-1]]
        return Prices(
            tenors=self._probes,
            liquid=self.liquid,
            contract=self._contract_legs(hazard, gamma),
            liquid_default=-np.expm1(-take(self.solution.liquid, at_tenors)),
            contract_default=-np.expm1(-take(hazard, at_tenors)),
            gamma=self.model.jump if gamma is None else gamma,
            coupon=self.market.coupon,
            accrued=self.schedule.accrued * column(self.market.coupon),
            contract_accrued=self.contract_schedule.accrued * column(self.market.coupon),
        )

    def _contract_legs(self, hazard: Floats, gamma: Number | None) -> Legs:
        legs = self.contract_pricer.legs(hazard)
        if not np.any(self.market.recovery_sd):
            return legs
        loss = 1 - self.market.expected_recovery(self.model.jump if gamma is None else gamma)
        return Legs(legs.protection * column(loss / (1 - self.market.recovery_contract)), legs.annuity)

    def _hazard(self, gamma: Number | None, rho: Number | None) -> Floats:
        return self.solution.contract(
            self.model.jump if gamma is None else gamma, self.model.rho if rho is None else rho
        )


@dataclass(frozen=True, eq=False, repr=False)
class Prices(Result):
    """Both currencies' contracts, by tenor along the last axis. Any axes before it are scenarios.

    `tenors` are in years. `liquid` and `contract` are each currency's legs. `liquid_default` and `contract_default` are
    the probabilities of default by the tenor exactly. `gamma` is the jump that was used, and `coupon` the standard
    coupon, as decimals.
    """

    tenors: Floats
    liquid: Legs
    contract: Legs
    liquid_default: Floats
    contract_default: Floats
    gamma: Number
    coupon: Number
    accrued: Floats
    """Premium accrued at the standard coupon, which the seller rebates: cash is principal less this."""
    contract_accrued: Floats | None = None
    """The same in the contract currency, where a holiday may have moved the last coupon."""

    @property
    def liquid_bp(self) -> Floats:
        """The liquid currency's par spread."""
        return self.liquid.spread / BP

    @property
    def contract_bp(self) -> Floats:
        """The contract currency's par spread."""
        return self.contract.spread / BP

    @property
    def basis_bp(self) -> Floats:
        """Liquid spread minus contract spread, as dealers quote it."""
        return self.liquid_bp - self.contract_bp

    @property
    def relative_basis(self) -> Floats:
        """Contract spread over liquid spread, less one."""
        return ratio(self.contract.spread, self.liquid.spread) - 1

    @property
    def default_ratio(self) -> Floats:
        """(1 − p̂)/(1 − p), which Proposition 3 takes to be 1 + γ."""
        return ratio(self.contract_default, self.liquid_default)

    @property
    def prop3_error(self) -> Floats:
        """(1 + γ) over the exact ratio of default probabilities, less one."""
        return ratio(1 + column(self.gamma), self.default_ratio) - 1

    def to_frame(self) -> pd.DataFrame:
        """One row for each tenor. Upfronts and accrued are fractions of notional at the standard coupon."""
        columns = {
            "tenor_years": self.tenors,
            "liquid_bp": self.liquid_bp,
            "contract_bp": self.contract_bp,
            "basis_bp": self.basis_bp,
            "relative_basis": self.relative_basis,
            "liquid_survival": 1 - self.liquid_default,
            "contract_survival": 1 - self.contract_default,
            "prop3_error": self.prop3_error,
            "liquid_annuity": self.liquid.annuity,
            "contract_annuity": self.contract.annuity,
            "liquid_upfront": self.liquid.upfront(column(self.coupon)),
            "contract_upfront": self.contract.upfront(column(self.coupon)),
            "accrued": self.accrued,
            "contract_accrued": self.accrued if self.contract_accrued is None else self.contract_accrued,
        }
        arrays = np.broadcast_arrays(*columns.values())
        frame = pd.DataFrame({name: values.ravel() for name, values in zip(columns, arrays, strict=True)})
        if arrays[0].ndim > 1:
            frame.insert(0, "scenario", np.arange(len(frame)) // len(self.tenors))
        return frame


def price(market: Market, model: Model, tenors: Tenors | None = None) -> Prices:
    """Price standard contracts in both currencies, on the rates, recovery and liquid curve of `market`.

    `model` gives the contract currency's curve, and in parameter mode the liquid one too. `tenors` are in years or as
    "5Y": unless given the quoted ones, or with no quotes 1, 2, 3, 5, 7 and 10.

    >>> price(market, Lognormal(gamma=-0.3), "1Y,5Y").basis_bp.round(1).tolist()
    [15.0, 37.5]
    """
    engine = Engine(market, with_file_values(market, model), tenor_array(market, tenors))
    return engine.prices().of(market, engine.model)


def pricing_warnings(market: Market, model: Model, horizon: float) -> list[Note]:
    """What a user should know about prices out to `horizon` years."""
    checks = model.resolved(market.curve).health(horizon, market.curve)
    warnings = [Note(check.detail, check.code, "warning") for check in checks if not check.ok]
    if market.mode == "market" and horizon > (longest := market.tenors[market.liquid_quotes.quoted].max()):
        text = f"Past the {tenor_label(longest)} {market.liquid} quote the hazard is taken as flat."
        warnings.append(Note(text, "extrapolated", "warning"))
    return warnings


def tenor_array(market: Market, tenors: Tenors | None) -> Floats:
    return floats(quoted_tenors(market) if tenors is None else parse_tenors(tenors))


def quoted_tenors(market: Market) -> tuple[float, ...]:
    return tuple(market.tenors.tolist()) or DEFAULT_TENORS


def ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where there is nothing to compare with."""
    return top / np.where(np.abs(bottom) < 1e-100, np.nan, bottom)
