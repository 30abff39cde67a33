"""σY from the Black volatility of a short at-the-money option on a 5Y CDS, as in Brigo, Pede and Petrelli.

Over a month the spread is all but lognormal, with σY times its elasticity to today's hazard as its volatility.
"""

import numpy as np

from analytics.arrays import Floats, Number, decay_mean, floats
from analytics.market.market import Market
from analytics.models.base import SIGMA_Y
from analytics.models.lognormal import Lognormal
from analytics.pricing import Engine

_EXPIRY = 1 / 12
_LEFT_AT_EXPIRY = np.array([5 - _EXPIRY])
_SHOCK, _ANY_SIGMA_Z = 1e-4, 0.1


def black_volatility(market: Market, sigma_y: Number, a: Number) -> Floats:
    """The option's volatility in the lognormal model on the market's liquid curve."""
    engine = Engine(market, Lognormal(sigma_y=sigma_y, sigma_z=_ANY_SIGMA_Z, a=a), _LEFT_AT_EXPIRY)
    # A shock to the log-hazard decays as e^(−at), which is a jump together with a quanto drift against it.
    shocked = engine.solution.contract(np.expm1(_SHOCK), -_SHOCK * a / (sigma_y * _ANY_SIGMA_Z))
    ratio = engine.liquid_pricer.legs(shocked).spread / np.maximum(engine.liquid.spread, 1e-300)
    elasticity = np.log(np.maximum(ratio[..., 0], 1.0)) / _SHOCK
    return floats(sigma_y * elasticity * np.sqrt(decay_mean(2 * a * _EXPIRY)))


def fit_sigma_y(market: Market, volatility: Floats, a: Number) -> Floats:
    """The σY that gives each row its option volatility; NaN where none within its limits does."""
    low, high = np.log(1e-3), np.log(SIGMA_Y.limits[1])

    def miss(log_sigma: Floats) -> Floats:
        return floats(np.log(np.maximum(black_volatility(market, np.exp(log_sigma), a), 1e-9) / volatility))

    x = np.clip(np.log(volatility), low, high - 1e-9)
    error, slope = miss(x), np.ones_like(x)
    for _ in range(12):
        step = np.where(np.abs(error) < 1e-4, 0.0, np.clip(x - error / slope, low, high - 1e-9) - x)
        if not np.any(np.abs(step) > 1e-9):
            break
        x, before = x + step, error
        error = miss(x)
        slope = np.clip((error - before) / np.where(step == 0, 1.0, step), 0.1, 2.0)
    return np.where(np.abs(error) < 1e-3, np.exp(x), np.nan)
