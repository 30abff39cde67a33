"""Exchange rates that hold only on survival, or only at default (Ehlers and Schönbucher, section 6.2)."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats
from analytics.contracts.common import checked_single, legs_today
from analytics.market.market import Market
from analytics.market.terms import SPOT
from analytics.models.base import Model
from analytics.pricing import Engine, Tenors, tenor_array
from analytics.results import Result


@dataclass(frozen=True, eq=False, repr=False)
class ExchangeRates(Result):
    """Fair rates in liquid units for one contract unit, at each of `tenor_years`.

    The two forwards settle at the tenor exactly. The rest run as the market's CDS of that tenor does.
    """

    tenor_years: Floats
    forward: Floats
    """The ordinary FX forward."""
    cancellable_forward: Floats
    """Cancelled at default: Z D̂ p̂ / (D p)."""
    cancellable_swap: Floats
    """Two streams of payments that stop at default: x̄ = Z Â / A."""
    default_forward: Floats
    """Settles at default, and only then: x̄ Ŝ / S if the recoveries are equal."""
    liquid_fee_bp: Floats
    """Ŝ x̄: the yearly fee in bp of a liquid unit, for protection on one contract unit."""
    contract_fee_bp: Floats
    """S / x̄: the yearly fee in bp of a contract unit, for protection on one liquid unit."""

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({field.name: getattr(self, field.name) for field in fields(self)})


def exchange_rates(market: Market, model: Model, spot: float, tenors: Tenors | None = None) -> ExchangeRates:
    """The forwards, the currency swap and the CDS with its fee in the other currency, for `market` under `model`.

    `spot` is the price of one contract unit in liquid units. `tenors` are in years or as "5Y": the quoted ones unless
    given.

    >>> exchange_rates(market, model, spot=1.45, tenors="5Y").default_forward.round(2).tolist()
    [1.01]
    """
    model = checked_single(market, model)
    rate, years = SPOT.check(spot), tenor_array(market, tenors)
    engine = Engine(market, model, years)
    prices, (liquid, contract) = engine.prices(), legs_today(engine)
    forward = rate * market.discount_contract.factor(years) / market.discount.factor(years)
    swap = rate * contract.annuity / liquid.annuity
    paid_at_default = (
        contract.protection / (1 - market.expected_recovery(model.jump)),
        liquid.protection / (1 - market.recovery),
    )
    return ExchangeRates(
        tenor_years=years,
        forward=forward,
        cancellable_forward=forward * _ratio(1 - prices.contract_default, 1 - prices.liquid_default),
        cancellable_swap=swap,
        default_forward=rate * _ratio(*paid_at_default),
        liquid_fee_bp=contract.spread * swap / BP,
        contract_fee_bp=liquid.spread / swap / BP,
    ).of(market, engine.model)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where the event that the rate depends on cannot happen."""
    return top / np.where(bottom > 1e-12, bottom, np.nan)
