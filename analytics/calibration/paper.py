"""The first half of the calibration of Brigo, Pede and Petrelli: b and y0 from the liquid quotes.

The liquid spreads do not depend on γ or ρ, so the four-parameter fit splits exactly into two fits of two.
"""

from collections.abc import Collection, Sequence

import numpy as np

from analytics.arrays import Floats, column, floats
from analytics.calibration.least_squares import least_squares
from analytics.calibration.targets import chosen_tenors
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.models.base import Model
from analytics.models.lognormal import Lognormal
from analytics.pricing import Engine

PAPER_TENORS = (5.0, 10.0)
_STEEPEST_DRIFT = 2.5
_BUMP = 1e-6
_METHOD = "The calibration of Brigo, Pede and Petrelli"


def fit_liquid_parameters(
    market: Market, model: Model, tenors: Sequence[float], hold: Collection[str] = ()
) -> tuple[Market, Lognormal, Floats]:
    """The market in parameter mode, with rows that could not be fitted flagged, and the model at their b and y0.

    Also how far its liquid spread at each of the market's tenors moves for one standard error in each quote that it
    was fitted to: (..., tenors, quotes), and 0 at a tenor that was not chosen.
    """
    if not isinstance(model, Lognormal):
        raise InputError(f"{_METHOD} is for the lognormal model, not {model.name}. Use the exact one.")
    if np.min(model.a) <= 0:
        raise InputError(f"{_METHOD} needs a above 0, since the drift that it fits is a·b.")
    fitted = np.array([name not in hold for name in ("b", "y0")])
    chosen = chosen_tenors(market, tenors)
    quotes = market.liquid_quotes
    mid, error = quotes.mid[..., chosen], quotes.error(market.quote_error)[..., chosen]
    quoted = mid > 0
    labels = " and ".join(tenor_label(tenor) for tenor in tenors)
    lacking = f"{_METHOD} needs {market.liquid} quotes at two tenors; it was asked to use {labels}."
    flaws = np.where((market.flaws == "") & (quoted.sum(axis=-1) < fitted.sum()), lacking, market.flaws).astype(object)
    market = market.replace(mode="parameter", flaws=flaws)
    if not (fitted.any() and np.any(flaws == "")):
        return market, model, np.zeros((len(chosen), 0))
    quoted &= np.asarray(flaws == "")[..., None]
    mid, weights = np.where(quoted, mid, 0.01), np.where(quoted, mid / error, 0.0)

    # The unknown is the drift a·b: with a tiny a, b itself is badly scaled.
    def at(x: Floats) -> Lognormal:
        return model.replace(b=np.clip(x[..., 0] / model.a, *Lognormal.parameters()["b"].limits), y0=x[..., 1])

    def spreads(x: Floats) -> Floats:
        return Engine(market, at(x), market.tenors[chosen]).liquid.spread

    def scores(x: Floats) -> Floats:
        return weights * np.log(spreads(x) / mid)

    level = np.log(mid[..., 0] / (1 - floats(market.recovery)))
    guess = np.broadcast_arrays(model.a * level - model.sigma_y**2 / 4, level, model.a * model.b, model.y0)
    start = np.where(fitted, np.stack(guess[:2], axis=-1), np.stack(guess[2:], axis=-1))
    low, high = Lognormal.parameters()["y0"].limits
    reach = _STEEPEST_DRIFT + np.max(model.a) * -low
    bounds = np.array([-reach, low]), np.array([reach, high])
    free = fitted & (column(flaws == "") > 0)
    best = least_squares(scores, start, bounds, free, tolerance=1e-5)
    missed = (quoted.sum(axis=-1) <= fitted.sum()) & (np.abs(best.residuals).max(axis=-1) > 1e-3)
    flaws = np.where(missed, f"No b and y0 fit the {market.liquid} quotes at {labels}.", flaws).astype(object)
    bumped = spreads(best.x + _BUMP * np.eye(3, 2).reshape(3, *[1] * (best.x.ndim - 1), 2))
    slopes = np.moveaxis(bumped[:2] - bumped[2], 0, -1) / _BUMP
    moves = np.eye(len(chosen))[:, chosen] @ slopes @ best.gain(free)
    return market.replace(flaws=flaws), at(best.x), moves
