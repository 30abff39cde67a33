"""Where a model's state can be at a later date, given survival until then, and the survival curve that each state has.

A deterministic part of the hazard is left out wherever it is the same in every state. The caller restores it, by
making the states' mean survival the model's own.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from analytics.arrays import Floats, column, decay_mean, floats, running_sum, steps
from analytics.market.curves import Curve
from analytics.models.barrier import passage_hazard, passage_variance
from analytics.models.base import Model
from analytics.models.cir import CIR
from analytics.models.first_passage import FirstPassage
from analytics.models.garch import Garch
from analytics.models.grids import EvenGrid, variance
from analytics.models.lattice import Lattice
from analytics.models.lognormal import Lognormal
from analytics.models.normal import NormalHazard
from analytics.models.reverting import square_root_terms
from analytics.models.spectral import GarchSolver

# States are evenly spaced in a variable that is about standard normal.
_SCORES = np.linspace(-6.0, 6.0, 61)
_LEAST_VOLATILITY = 1e-6


@dataclass(frozen=True, eq=False)
class Outlook:
    """Each state's weight, and its integrated hazard from the expiry to each later time. The safest come first."""

    weights: Floats
    hazards: Floats


def has_outlook(model: Model) -> bool:
    """The Gamma model's bursts are independent, so its spreads never move. Of a caller's own model nothing is known."""
    return isinstance(model, Lognormal | FirstPassage | CIR | Garch | NormalHazard)


def outlook(model: Model, liquid: Curve | None, in_contract: bool, times: Floats) -> Outlook:
    """In one currency's measure, for `times` that start at the expiry, and a model that `has_outlook`."""
    model = model.resolved(liquid)
    gamma, rho = (float(model.jump), float(model.rho)) if in_contract else (0.0, 0.0)
    values = {name: float(value) for name, value in model.values().items()}
    match model:
        case Lognormal():
            return _lognormal(model, liquid, gamma, rho, times)
        case FirstPassage():
            return _first_passage(model, liquid, rho, times)
        case CIR():
            return _square_root(values, float(model.fx_loading(liquid)) if in_contract else 0.0, 1 + gamma, times)
        case Garch():
            return _garch(values, rho, 1 + gamma, times)
    return _normal(values, 1 + gamma, times)


def _lognormal(model: Lognormal, liquid: Curve | None, gamma: float, rho: float, times: Floats) -> Outlook:
    """The lattice is fitted to this currency's curve. From each x at expiry it then starts again, at 0."""
    expiry, speed, sigma = float(times[0]), float(model.a), float(model.sigma_y)
    before = max(2, math.ceil(expiry * min(max(6, 6 * sigma**2, 6 * speed), 24)))
    step = expiry / before
    after = math.ceil((times[-1] - expiry) / step)
    totals = model.solve(np.arange(before + after + 1) * step, liquid).contract(gamma, rho)
    grid = EvenGrid(speed, step, before + after, float(totals[-1]))
    whole = Lattice(grid, sigma)
    scales = whole.fit(np.maximum(steps(totals), 1e-12))[0]
    x = _SCORES * np.sqrt(variance(speed, expiry))
    later = Lattice(EvenGrid(speed, step, after, float(totals[-1])), sigma)
    fading = np.exp(-speed * step * (np.arange(after) + 0.5))
    hazards = running_sum(later.defaults(scales[before:] * np.exp(sigma * column(x) * fading)))
    nodes, weights = expiry + np.arange(after + 1) * step, grid.density(whole.survivors(scales[:before]), x)
    return Outlook(weights, np.array([np.interp(times, nodes, row) for row in hazards]))


def _normal(values: dict[str, float], scale: float, times: Floats) -> Outlook:
    """Survival and the currency only move the mean of a normal hazard."""
    kappa, ahead = values["kappa"], times - times[0]
    deviation = scale * values["sigma_abs"] * np.sqrt(variance(kappa, times[0]))
    return Outlook(np.exp(-(_SCORES**2) / 2), column(deviation * _SCORES) * ahead * decay_mean(kappa * ahead))


def _square_root(values: dict[str, float], loading: float, scale: float, times: Floats) -> Outlook:
    """Among survivors the hazard is a multiple of a noncentral χ². The states are cells of equal width in its root."""
    sigma, start, inflow = max(values["sigma"], _LEAST_VOLATILITY), values["lambda0"], values["kappa"] * values["theta"]
    kappa = values["kappa"] - loading * sigma
    reach = float(square_root_terms(times[:1], kappa, sigma, scale)[0][0])
    # The slope of that term in time, from its Riccati equation.
    slope = max(scale - kappa * reach - sigma**2 * reach**2 / 2, 0.0)
    unit = sigma**2 * reach / (4 * scale)
    freedom, centre = max(4 * inflow / sigma**2, 1e-8), start * slope / scale / unit
    middle, scores = math.sqrt(freedom + centre), np.linspace(-6.5, 6.5, 202)
    if middle > 100:
        levels = middle**2 + math.sqrt(2 * freedom + 4 * centre) * _SCORES
        weights = np.exp(-(_SCORES**2) / 2)
    else:
        edges = np.interp(scores, scores[[0, -1]], [max(middle - 6.5, 0.0), middle + 6.5]) ** 2
        weights = steps(scipy.special.chndtr(edges, freedom, centre))
        # Each cell stands at its own mean, since the law can crowd against zero.
        below = sum(w * scipy.special.chndtr(edges, freedom + more, centre) for w, more in ((freedom, 2), (centre, 4)))
        levels = np.clip(steps(floats(below)) / np.maximum(weights, 1e-300), edges[:-1], edges[1:])
    return Outlook(weights, column(unit * levels) * square_root_terms(times - times[0], kappa, sigma, scale)[0])


def _garch(values: dict[str, float], rho: float, scale: float, times: Floats) -> Outlook:
    """The law of ln λ is carried on a grid that follows it. Each step is lognormal, with two moments right."""
    sigma, inflow = max(values["sigma_y"], _LEAST_VOLATILITY), values["kappa"] * values["theta"]
    kappa, count = values["kappa"] - rho * sigma * values["sigma_z"], 16
    step = times[0] / count
    logs, weights, scores = np.log([values["lambda0"]]), np.ones(1), np.linspace(-6.0, 7.0, 91)
    # The variance of a step is an integral over it, taken at these points.
    shares = (np.arange(16) + 0.5) / 16 * step
    for _ in range(count):
        rates = np.exp(logs)
        weights = weights * np.exp(-scale * (rates - rates.min()) * step / 2)
        elapsed = np.append(shares, step)
        means = column(rates) * np.exp(-kappa * elapsed) + inflow * elapsed * decay_mean(kappa * elapsed)
        growth = np.exp((sigma**2 - 2 * kappa) * (step - shares))
        variances = np.log1p(sigma**2 * step * (means[:, :-1] ** 2 * growth).mean(axis=-1) / means[:, -1] ** 2)
        centres = np.log(means[:, -1]) - variances / 2
        middle = np.average(centres, weights=weights)
        logs = middle + scores * np.sqrt(np.average((centres - middle) ** 2 + variances, weights=weights))
        kernel = scipy.special.softmax(-((logs - column(centres)) ** 2) / column(2 * variances), axis=-1)
        weights = (weights @ kernel) * np.exp(-scale * (np.exp(logs) - np.exp(logs[0])) * step / 2)
    # The curves are smooth in the starting hazard, so a few are solved for.
    starts = np.clip(logs, -16.0, math.log(20.0))
    solved = np.linspace(starts[0], starts[-1] + 1e-9, 13)
    hazards = GarchSolver(times - times[0], np.exp(solved), inflow, sigma, abs(kappa)).hazard(kappa, scale)
    spline = scipy.interpolate.CubicSpline(solved, np.log(np.maximum(hazards, 1e-100)))
    return Outlook(weights, floats(np.exp(spline(starts))))


def _first_passage(model: FirstPassage, liquid: Curve | None, rho: float, times: Floats) -> Outlook:
    """The method of images, with the currency's pull averaged before the expiry and from it to each later time."""
    drift, pull = floats([float(model.u * model.x0)]), rho * float(model.sigma_z)
    fine = np.union1d(times[0] * np.linspace(0.0, 1.0, 200) ** 2, times)
    if liquid is None:
        variances = (model.sigma / model.x0) ** 2 * fine
    else:
        variances = passage_variance(liquid.integral(fine), drift)
    travel = running_sum(np.sqrt(np.maximum(steps(variances), 0.0) * steps(fine)))
    variances, travel = (values[np.searchsorted(fine, times)] for values in (np.maximum(variances, 1e-6), travel))
    centre, deviation = 1 + drift[0] * variances[0] - pull * travel[0], math.sqrt(variances[0])
    edges = np.linspace(max(centre, 0.0) + 6 * deviation, max(centre - 6 * deviation, 0.0), 202)
    x = edges[:-1] + steps(edges) / 2
    weights = scipy.special.softmax(-(((x - centre) / deviation) ** 2) / 2) * -np.expm1(-2 * x / variances[0])
    ahead = np.maximum(variances - variances[0], 1e-12)
    drifts = drift - pull * (travel - travel[0]) / ahead
    return Outlook(weights, passage_hazard(ahead / column(x) ** 2, drifts * column(x)))
