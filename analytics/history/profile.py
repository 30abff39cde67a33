"""Each day's best fit as a function of ρ, kept at five values of it.

The fit is so smooth in ρ that the quartic through them gives it anywhere in [−1, 1]. That is what lets ρ be pooled
over a window, or held at a historical value, without calibrating again.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from analytics.arrays import BP, Bools, Dates, Floats, Ints, Number, floats, running_sum
from analytics.calibration.fitting import BOUNDS, RowFits
from analytics.calibration.noise import covariance_of_sums
from analytics.pricing import Engine

NODES = -np.cos(np.pi * np.arange(5) / 4)
_TO_COEFFICIENTS = np.linalg.inv(np.vander(NODES, increasing=True))
_TO_SLOPES = polynomial.polyval(NODES, polynomial.polyder(_TO_COEFFICIENTS)).T
_BUMP = 1e-6
# A last step of this size is taken on the linear model, which leaves an error of the order of 1e-5.
_LAST_STEP = 0.01
_SHORT_STEP = 0.05
_ITERATIONS = 12


def at_rho(values: Floats, rho: Number, derivative: int = 0) -> Floats:
    """A quantity given at `NODES` along the first axis, or its derivative, at any ρ."""
    return floats(polynomial.polyval(rho, polynomial.polyder(_TO_COEFFICIENTS @ values, derivative), tensor=False))


def refit_at_nodes(fits: RowFits, engine: Engine, at: Ints, jumpless: Floats) -> tuple[dict[str, Floats], Floats]:
    """The fit with ρ held at each node, and the contract spreads of each such fit.

    `at` finds the fitted tenors among the engine's. `jumpless` is the contract spreads at the nodes with γ = 0.
    """
    targets, liquid, free = fits.targets, engine.liquid.spread[..., at], fits.free[..., 0]
    gamma = _first_guess(fits, liquid, jumpless[..., at])
    bumped, spreads = engine.contract(np.stack([gamma - _BUMP, gamma]), NODES[:, None]).spread
    rises = (spreads - bumped) / _BUMP
    for iteration in range(_ITERATIONS):
        scores = targets.scores(liquid, spreads[..., at])
        slopes = np.where(targets.quoted, rises[..., at][..., targets.at] / targets.error, 0.0)
        information = np.maximum((slopes**2).sum(axis=-1), 1e-300)
        moved = np.clip(gamma - (scores * slopes).sum(axis=-1) / information, BOUNDS[0][0], BOUNDS[1][0])
        step = np.where(free, moved - gamma, 0.0)
        gamma = gamma + step
        if np.all(np.abs(step) <= _LAST_STEP * (1 + gamma)) or iteration == _ITERATIONS - 1:
            break
        spreads, rises = _after_step(engine, gamma, step, spreads, rises)
    scores = scores + slopes * step[..., None]
    squares = np.where(targets.quoted, scores * targets.error / BP, 0.0) ** 2
    # Two sums of the scores matter: one is the error of γ at this ρ, and the other pulls on a pooled ρ.
    along_rho = np.tensordot(_TO_SLOPES, scores, axes=1)
    covariance = covariance_of_sums(np.stack([slopes / information[..., None], along_rho], axis=-2), fits.noise)
    fitted = {
        "log_jump": np.log1p(gamma),
        "gamma_se": np.where(free, np.sqrt(covariance[..., 0, 0]), np.nan),
        "rho_information": (along_rho**2).sum(axis=-1),
        "pull_variance": covariance[..., 1, 1],
        "pull_covariance": covariance[..., 0, 1],
        "chi_square": (scores**2).sum(axis=-1),
        "square_error": squares.sum(axis=-1) / np.maximum(targets.quoted.sum(axis=-1), 1),
    }
    return fitted, spreads + rises * step[..., None]


def _after_step(engine: Engine, gamma: Floats, step: Floats, before: Floats, rises: Floats) -> tuple[Floats, Floats]:
    """The spreads at the new γ, and their slopes in it. After a short step a parabola gives those without a bump."""
    spreads = engine.contract(gamma, NODES[:, None]).spread
    if np.any(np.abs(step) > _SHORT_STEP * (1 + gamma)):
        return spreads, (spreads - engine.contract(gamma - _BUMP, NODES[:, None]).spread) / _BUMP
    has_moved = np.abs(step)[..., None] > _BUMP
    chord = (spreads - before) / np.where(has_moved, step[..., None], 1.0)
    return spreads, np.where(has_moved, 2 * chord - rises, rises)


@dataclass(frozen=True, eq=False)
class Pooled:
    """On each date: ρ, its standard error, and how many days it rests on. With none, ρ is NaN.

    `covariance` is that of its error with the error of that day's γ at a known ρ.
    """

    rho: Floats
    error: Floats
    covariance: Floats
    count: Ints


def pool_rho(dates: Dates, profile: Callable[[str], Floats], informative: Bools, window: int) -> Pooled:
    """The one ρ that best fits the `informative` days among each date's last `window` business days.

    Each day has its own γ, and errors that are independent of the other days'. `profile` gives a quantity at `NODES`.
    """
    clock = np.busday_count(dates[0], dates)
    first = np.searchsorted(clock, clock - window, side="right")

    def total(values: Floats) -> Floats:
        totals = running_sum(np.where(informative, values, 0.0))
        return floats(totals[..., 1:] - totals[..., first])

    cost, count = total(profile("chi_square")), total(np.ones(len(dates))).astype(np.int64)
    grid = np.linspace(-1.0, 1.0, 21)
    rho = grid[at_rho(cost, grid[:, None]).argmin(axis=0)]
    for _ in range(4):
        curvature = np.maximum(at_rho(cost, rho, 2), 1e-12)
        rho = np.clip(rho - np.clip(at_rho(cost, rho, 1) / curvature, -0.1, 0.1), -1.0, 1.0)
    rho = np.where(count > 0, rho, np.nan)
    information, variance = (
        np.maximum(at_rho(total(profile(name)), rho), 1e-12) for name in ("rho_information", "pull_variance")
    )
    shared = np.where(informative, at_rho(profile("pull_covariance"), rho), 0.0)
    return Pooled(rho, np.sqrt(variance) / information, shared / information, count)


def _first_guess(fits: RowFits, liquid: Floats, jumpless: Floats) -> Floats:
    """Spreads are nearly proportional to 1 + γ, so it moves with ρ as the best multiple of `jumpless` does."""
    targets, (gamma, rho) = fits.targets, np.nan_to_num(fits.x).T
    own = np.where(targets.quoted, jumpless[..., targets.at] / targets.error, 0.0)
    wanted = np.where(targets.quoted, targets.implied_contract(liquid) / targets.error, 0.0)
    logs = np.log(np.clip((own * wanted).sum(axis=-1) / np.maximum((own**2).sum(axis=-1), 1e-300), 1e-4, 1e4))
    guess = np.clip((1 + gamma) * np.exp(logs - at_rho(logs, rho)) - 1, BOUNDS[0][0], BOUNDS[1][0])
    return floats(np.where(fits.free[..., 0], guess, gamma))
