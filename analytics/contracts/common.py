"""What the contracts share."""

import numpy as np
from scipy.special import ndtr

from analytics.arrays import Floats, Number
from analytics.errors import InputError
from analytics.file_values import with_file_values
from analytics.market.cds import Legs
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.models.base import Model
from analytics.pricing import Engine


def checked_single(market: Market, model: Model) -> Model:
    """The model with the file's own parameters, once it and the market are known to be one sound scenario."""
    if market.entities.ndim or any(np.ndim(value) for value in model.values().values()):
        raise InputError("A contract is priced on one market and one set of parameters.")
    return with_file_values(market.checked(), model)


def legs_today(engine: Engine) -> tuple[Legs, Legs]:
    """The liquid and the contract legs, each discounted from cash settlement to today in its own currency."""

    def today(legs: Legs, discount: Curve) -> Legs:
        factor = discount.factor(engine.schedule.settlement)
        return Legs(legs.protection * factor, legs.annuity * factor)

    return today(engine.liquid, engine.market.discount), today(engine.contract(), engine.market.discount_contract)


def with_correlation_scaled(model: Model, scale: Number) -> Model:
    """ρ times `scale`, and so too an FX loading that was given in its place."""
    values = model.values()
    return model.replace(**{name: values[name] * scale for name in ("rho", "loading") if name in values})


def black(forward: Floats, strike: Number, variance: Number) -> tuple[Floats, Floats]:
    """The undiscounted call and put on a lognormal variable whose log has this variance."""
    deviation = np.sqrt(np.maximum(variance, 1e-300))
    upper = np.log(np.maximum(forward, 1e-300) / np.maximum(strike, 1e-300)) / deviation + deviation / 2
    call = forward * ndtr(upper) - strike * ndtr(upper - deviation)
    put = strike * ndtr(deviation - upper) - forward * ndtr(-upper)
    return np.maximum(call, 0.0), np.maximum(put, 0.0)
