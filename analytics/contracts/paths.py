"""Options on the exchange rate at default, from a fixed set of paths of the hazard.

Given a path, the chance of default in each bucket is known and the rate is lognormal, so an option is Black's. The
paths are Sobol points on the principal components of a Brownian motion. The leading ones are drawn wider and weighted
back, since a few paths of high hazard can hold most of the defaults. The same inputs always give the same result.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from analytics.arrays import Floats, Number, column, decay_mean, floats, steps
from analytics.contracts.common import black
from analytics.market.curves import Curve
from analytics.models.base import Model
from analytics.models.cir import CIR
from analytics.models.garch import Garch
from analytics.models.lognormal import Lognormal

_PATHS = 4096
_WIDENING = (1.5, 1.25, 1.1)
# An option's excess over Black's changes slowly, so it is worked out in one bucket of so many.
_STRIDE = 3
_MOST_HAZARD = 30.0


@dataclass(frozen=True, eq=False)
class _Bucket:
    """On each path: the bucket's integrated hazard, and the log move of the rate that the hazard's noise has made."""

    hazard: Floats
    move: Floats


def has_paths(model: Model) -> bool:
    """Whether the hazard of this resolved model is random, with a long tail."""
    if isinstance(model, CIR):
        return bool(model.sigma)
    return isinstance(model, Lognormal | Garch) and bool(model.sigma_y)


def path_options(model: Model, liquid: Curve | None, edges: Floats, means: Floats, strike: float) -> Floats:
    """The put and the call on Z over its forward, given default in each bucket: with ρ only, then with the jump too.

    `edges` bound the buckets, and are even in the root of time. `means` are the exact means of Z in those two cases.
    """
    times, values = (edges[1:] + edges[:-1]) / 2, {name: float(value) for name, value in model.values().items()}
    noises, weights, within = _unit_paths(len(times))
    noises, totals = noises * np.sqrt(edges[-1]), model.solve(edges, liquid).liquid
    if isinstance(model, CIR):
        loading = float(model.fx_loading(liquid))
        buckets = _square_root(values, loading, edges, noises)
        explained = loading**2 * values["lambda0"]
    else:
        paths = _lognormal if isinstance(model, Lognormal) else _garch
        buckets = paths(values, edges, noises)
        explained = (values["rho"] * values["sigma_z"]) ** 2
    rest, jumps = max(values["sigma_z"] ** 2 - explained, 0.0), floats([[0.0], [values["gamma"]]])

    plain = np.stack(black(means, strike, values["sigma_z"] ** 2 * times)[::-1], axis=1)
    integrated, excess, at = np.zeros(_PATHS), [], []
    for index, (bucket, target) in enumerate(zip(buckets, steps(totals), strict=True)):
        fit = _scaled if isinstance(model, Lognormal) else _shifted
        hazard = fit(bucket.hazard, weights, float(np.clip(target, 1e-14, 10.0)))
        lost = -np.expm1(-hazard)
        if index % _STRIDE == _STRIDE // 2 or index == len(times) - 1:
            # The jump's compensator runs until the moment of default, which falls somewhere within the bucket.
            at_default = integrated - np.log1p(-np.roll(within, index) * lost)
            rates = scipy.special.softmax(bucket.move - jumps * np.minimum(at_default, _MOST_HAZARD), axis=-1)
            chances = weights * lost / (weights @ lost)
            rates *= column(means[:, index] / (rates @ chances))
            excess.append(black(rates, strike, rest * times[index])[1] @ chances - plain[:, 0, index])
            at.append(index)
        integrated, weights = integrated + hazard, weights * (1 - lost)
        weights = weights / weights.sum()
    # Both laws have one mean, so the call has the put's excess.
    filled = [np.interp(np.arange(len(times)), at, case) for case in np.transpose(excess)]
    return floats(np.maximum(plain + np.array(filled)[:, None, :], 0.0))


def _scaled(shape: Floats, weights: Floats, target: float) -> Floats:
    """The multiple of `shape` that gives the survivors this integrated hazard. Newton's method rises to it."""
    scale = target / (weights @ shape)
    for _ in range(30):
        change = np.expm1(-scale * shape)
        miss = target + np.log1p(weights @ change)
        if miss < 1e-3 * target:
            break
        scale += miss * (weights @ (1 + change)) / (weights @ ((1 + change) * shape))
    return floats(scale * shape)


def _shifted(own: Floats, weights: Floats, target: float) -> Floats:
    """`own` plus the shift that gives the survivors this integrated hazard."""
    return floats(own + target + np.log1p(max(float(weights @ np.expm1(-own)), -1 + 1e-12)))


def _lognormal(values: dict[str, float], edges: Floats, noises: Floats) -> Iterator[_Bucket]:
    speed, x = values["a"], np.zeros(_PATHS)
    for gap, noise, move in zip(_gaps(edges), noises, _moves(values, noises), strict=True):
        x = x * np.exp(-speed * gap) + noise * np.sqrt(decay_mean(2 * speed * gap))
        yield _Bucket(np.exp(values["sigma_y"] * x), move)


def _garch(values: dict[str, float], edges: Floats, noises: Floats) -> Iterator[_Bucket]:
    sigma, hazard = values["sigma_y"], np.full(_PATHS, values["lambda0"])
    for gap, width, noise, move in zip(_gaps(edges), steps(edges), noises, _moves(values, noises), strict=True):
        hazard = _reverted(
            values, _reverted(values, hazard, gap / 2) * np.exp(sigma * noise - sigma**2 * gap / 2), gap / 2
        )
        yield _Bucket(hazard * width, move)


def _square_root(values: dict[str, float], loading: float, edges: Floats, noises: Floats) -> Iterator[_Bucket]:
    """Andersen's quadratic-exponential step, which keeps its mean and variance right where the hazard nears zero."""
    sigma, kappa = values["sigma"], values["kappa"]
    hazard, move = np.full(_PATHS, values["lambda0"]), np.zeros(_PATHS)
    for gap, width, noise in zip(_gaps(edges), steps(edges), noises, strict=True):
        mean, before = np.maximum(_reverted(values, hazard, gap), 1e-30), _reverted(values, hazard, gap / 2)
        spread = np.maximum(sigma**2 * before * gap * decay_mean(2 * kappa * gap) / mean**2, 1e-30)
        score, inverse = noise / np.sqrt(gap), 2 / np.minimum(spread, 1.5)
        centre = inverse - 1 + np.sqrt(inverse * (inverse - 1))
        ratio = (np.sqrt(centre) + score) ** 2 / (1 + centre)
        low = spread > 1.5
        stays = 2 / (spread[low] + 1)
        ratio[low] = np.maximum(np.log(stays) - scipy.special.log_ndtr(-score[low]), 0.0) / stays
        earlier, hazard = hazard, mean * ratio
        move = move + loading * (hazard - mean) * np.exp(kappa * gap / 2) / sigma
        move -= loading**2 * (earlier + hazard) * gap / 4
        yield _Bucket(hazard * width, move)


def _reverted(values: dict[str, float], hazard: Floats, time: Number) -> Floats:
    return floats(values["theta"] + (hazard - values["theta"]) * np.exp(-values["kappa"] * time))


def _moves(values: dict[str, float], noises: Floats) -> Floats:
    return values["rho"] * values["sigma_z"] * np.cumsum(noises, axis=0)


def _gaps(edges: Floats) -> Floats:
    """From today to the first bucket's middle, and from each middle to the next."""
    return np.diff((edges[1:] + edges[:-1]) / 2, prepend=0.0)


@cache
def _unit_paths(count: int) -> tuple[Floats, Floats, Floats]:
    """Brownian steps between the middles of buckets that fill one year; each path's weight; and a uniform for each."""
    times = np.cumsum(_gaps(np.linspace(0.0, 1.0, count + 1) ** 2))
    variances, shapes = np.linalg.eigh(np.minimum.outer(times, times))
    components = (shapes * np.sqrt(variances) * np.sign(shapes[-1]))[:, ::-1]
    points = scipy.stats.qmc.Sobol(count + 1, seed=0).random(_PATHS).T
    scores, widening = scipy.special.ndtri(points[:-1]), column(_WIDENING)
    leading = scores[: len(widening)]
    weights = scipy.special.softmax(((1 - widening**2) * leading**2 / 2).sum(axis=0))
    leading *= widening
    return np.diff(components @ scores, axis=0, prepend=0.0), weights, points[-1]
