"""The Black volatility at which a CDS option is worth what the model says."""

import math

import numpy as np
import scipy

from analytics.arrays import Floats, floats, join, steps
from analytics.contracts.common import black
from analytics.contracts.outlook import has_outlook, outlook
from analytics.contracts.terms import OPTION_VOLATILITY
from analytics.market.curves import Curve
from analytics.models.base import Model
from analytics.models.lognormal import Lognormal
from analytics.pricing import Engine

# Further from the forward than this many deviations an option is all but worthless, and tells no volatility.
_FURTHEST = 3.5


def implied_volatility(engine: Engine, in_contract: bool, moneyness: float) -> float:
    """For an engine of two contracts, one to the expiry and one to the swap's end, and a strike over the forward.

    A model whose spreads do not move is stood in for by a lognormal hazard on the same curve.
    NaN if no volatility within the limits gives the model's price.
    """
    schedule, model = engine.schedule, engine.model
    at = int(schedule.maturity[0])
    own = engine.solution.contract(model.jump, model.rho) if in_contract else engine.solution.liquid
    if has_outlook(model):
        found = outlook(model, engine.market.curve, in_contract, schedule.times[at:])
    else:
        curve = Curve(schedule.times[1:-1], np.maximum(steps(own) / steps(schedule.times), 0.0))
        found = outlook(stand_in(model), curve, False, schedule.times[at:])
    weights = found.weights / found.weights.sum()
    mean = -scipy.special.logsumexp(-found.hazards, axis=0, b=weights[:, None])
    hazards = np.clip(found.hazards - mean + own[at:] - own[at], -200.0, 200.0)
    legs = (engine.contract_pricer if in_contract else engine.liquid_pricer).legs(join(np.zeros(at), hazards))
    protection, annuity = (weights * steps(leg)[:, 0] for leg in (legs.protection, legs.annuity))
    if not protection.sum() > 0:
        return math.nan
    protection, annuity = protection / protection.sum(), annuity / annuity.sum()
    highest = OPTION_VOLATILITY.limits[1] * math.sqrt(schedule.times[at])
    deviation = _deviation(protection, annuity, 1.0, highest)
    if deviation > 0 and moneyness != 1:
        strike = float(np.clip(moneyness, math.exp(-_FURTHEST * deviation), math.exp(_FURTHEST * deviation)))
        deviation = _deviation(protection, annuity, strike, highest)
    return deviation / math.sqrt(schedule.times[at])


def stand_in(model: Model) -> Lognormal:
    """At the model's σY if it has one, and otherwise at the default."""
    return Lognormal().replace(**{name: value for name, value in model.values().items() if name == "sigma_y"})


def _deviation(protection: Floats, annuity: Floats, strike: float, highest: float) -> float:
    """Of the log spread, from the option that is out of the money. Each leg's states sum to one."""
    side = int(strike < 1)
    value = _positive_part((protection - strike * annuity) * (-1 if side else 1))
    if value < 1e-12:
        return 0.0

    def miss(deviation: float) -> float:
        return float(black(floats(1.0), strike, deviation**2)[side]) - value

    return float(scipy.optimize.brentq(miss, 0.0, highest)) if miss(highest) > 0 else math.nan


def _positive_part(values: Floats) -> float:
    """The sum of the positive part of a smooth function, with the Euler–Maclaurin term for its kink between nodes."""
    crossing = (values[:-1] > 0) != (values[1:] > 0)
    slopes = np.abs(steps(values)[crossing])
    share = np.abs(values[:-1][crossing]) / slopes
    return float(np.maximum(values, 0.0).sum() + slopes @ (share**2 - share + 1 / 6) / 2)
