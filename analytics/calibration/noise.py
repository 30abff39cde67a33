"""How the noise in the liquid quotes reaches the fitted ones.

A liquid quote that is off moves the liquid curve, and with it the model's contract spreads. Both slopes have a closed
form when the risky annuities are held still, which is exact to first order on a flat curve. So they cost no pricing.
"""

import numpy as np

from analytics.arrays import Floats, decay_mean, floats, join, steps, take
from analytics.calibration.targets import Targets
from analytics.market.cds import Legs
from analytics.market.market import Market

_ZERO = np.zeros(1)


def curve_noise(market: Market, tenors: Floats) -> Floats:
    """How far the liquid spread at each of `tenors` moves for one standard error in each liquid quote.

    The shape is (..., tenors, quotes), and `tenors` are among the market's. Between two quotes the hazard is flat, so
    the protection leg is linear in the annuity there. In parameter mode the quotes do not set the curve.
    """
    if market.curve is None:
        return np.zeros((len(tenors), 0))
    exponent = join(_ZERO, market.curve.integral(market.tenors) + market.discount.integral(market.tenors))
    pieces = steps(join(_ZERO, market.tenors)) * np.exp(-exponent[..., :-1]) * decay_mean(steps(exponent))
    annuity = join(_ZERO, np.cumsum(pieces, axis=-1))

    # Pillars are numbered from 1, and 0 is today. Past the last one, the piece before it carries on.
    quoted, number = market.liquid_quotes.quoted, np.arange(1, len(market.tenors) + 1)
    own = np.minimum(np.searchsorted(market.tenors, tenors) + 1, len(number))
    pillars = np.where(quoted, number, 0)[..., None, :]
    last = pillars.max(axis=-1, keepdims=True)
    above = np.where(pillars >= own[:, None], pillars, last).min(axis=-1)
    below = np.where(pillars < above[..., None], pillars, 0).max(axis=-1)
    start, end, here = take(annuity, below), take(annuity, above), annuity[..., own]
    share = (here - start) / np.maximum(end - start, 1e-12)
    on_above, on_below = share * end / here, (1 - share) * start / here
    slopes = on_above[..., None] * (number == above[..., None]) + on_below[..., None] * (number == below[..., None])
    return floats(slopes * np.where(quoted, market.liquid_quotes.error(market.quote_error), 0.0)[..., None, :])


def score_noise(targets: Targets, liquid: Legs, contract: Legs, moves: Floats) -> Floats:
    """How far each score moves for one standard error in each liquid quote: (..., targets, quotes).

    `moves` are those of the liquid spreads, as from `curve_noise`. Between two tenors, the contract protection leg
    gains in proportion to what the liquid one gains.
    """
    ours, theirs = (steps(join(_ZERO, legs.protection)) for legs in (liquid, contract))
    overall = contract.protection / np.maximum(liquid.protection, 1e-300)
    has_hazard = ours > 1e-3 * liquid.protection
    ratio = np.where(has_hazard, theirs / np.where(has_hazard, ours, 1.0), overall)
    gains = np.diff(moves * liquid.annuity[..., None], axis=-2, prepend=0.0)
    contract_moves = np.cumsum(ratio[..., None] * gains, axis=-2) / contract.annuity[..., None]
    gaps = contract_moves[..., targets.at, :] - targets.is_basis[:, None] * moves[..., targets.at, :]
    return np.where(targets.quoted[..., None], gaps / targets.error[..., None], 0.0)


def covariance_of_sums(weights: Floats, noise: Floats) -> Floats:
    """The covariance of several weighted sums of the scores. `weights` is (..., sums, targets).

    Each score has a variance of 1 from its own quote, and shares the `noise` of the liquid ones.
    """
    loadings = join(weights, weights @ noise)
    return floats(loadings @ np.swapaxes(loadings, -1, -2))
