"""Each model's two integrated hazards, by another method than ours.

A solver takes the model's parameters, the times, which are a day apart or closer, and in market mode the liquid
integrated hazard at those times. It returns the liquid and the contract one.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray
from scipy import special
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.linalg import expm, lapack

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Mapping[str, float]
Pair: TypeAlias = tuple[Array, Array]


def lognormal(values: Values, times: Array, liquid: Array | None) -> Pair:
    """The forward equation by sixth-order differences, a day at a time. The contract currency gets its own drift."""
    a, sigma, pull = values["a"], values["sigma_y"], values["rho"] * values["sigma_z"]
    step = float(np.diff(times).max())
    days = np.arange(round(times[-1] / step) + 1) * step
    deviation = np.sqrt(days[-1] * special.exprel(-2 * a * days[-1]))
    spacing = min(deviation / 8, 0.3 / max(sigma, 0.3))
    reach = int((8 * deviation + abs(pull) * days[-1] * special.exprel(-a * days[-1])) / spacing)
    x = np.arange(-reach - reach // 4, reach + 1) * spacing
    first, second = _differences(len(x), spacing)
    hazard = np.exp(sigma * x)

    def run(drift: float, scales: Array, targets: Array | None = None) -> Array:
        """With `targets`, each day's scale is fitted to its integrated hazard, in place."""
        half = _without_dust(expm(((drift - a * x)[:, None] * first + second / 2) * step / 2))
        move, law, lost = _without_dust(half @ half), half[x == 0][0], np.empty(len(scales))
        for day in range(len(scales)):
            if targets is not None:
                scales[day] = scales[day - 1] if day else targets[0]
                for _ in range(30):
                    miss = targets[day] / -np.log1p(law @ np.expm1(-scales[day] * hazard))
                    scales[day] *= miss
                    if abs(miss - 1) < 1e-5:
                        break
            change = law * np.expm1(-scales[day] * hazard)
            lost[day], law = change.sum(), (law + change) @ move
            law /= law.sum()
        return np.append(0.0, np.cumsum(-np.log1p(lost)))

    if liquid is None:
        middles = days[1:] - step / 2
        scales = step * np.exp(values["b"] + (values["y0"] - values["b"]) * np.exp(-a * middles))
        liquid = np.interp(times, days, run(0.0, scales))
    else:
        scales = np.empty(len(days) - 1)
        run(0.0, scales, np.maximum(np.diff(np.interp(days, times, liquid)), 1e-14))
    return liquid, np.interp(times, days, run(pull, (1 + values["gamma"]) * scales))


def cir(values: Values, times: Array, liquid: Array | None) -> Pair:
    """The Riccati equations, integrated numerically."""
    start, kappa, sigma = values["lambda0"], values["kappa"], values["sigma"]

    def hazard(speed: float, scale: float) -> Array:
        b, accrued = _integrate(lambda y: [scale - speed * y[0] - sigma**2 * y[0] ** 2 / 2, y[0]], 2, times)
        return np.asarray(start * b + kappa * values["theta"] * accrued)

    loading = values.get("loading", values["rho"] * values["sigma_z"] / start**0.5)
    return _shifted(hazard(kappa, 1.0), hazard(kappa - loading * sigma, 1 + values["gamma"]), values["gamma"], liquid)


def garch(values: Values, times: Array, liquid: Array | None) -> Pair:
    """The backward equation by sixth-order differences in ln(λ + ε), exact in time."""
    start, kappa, sigma = values["lambda0"], values["kappa"], values["sigma_y"]
    inflow, spacing, step = kappa * values["theta"], 1 / 8, 1 / 96
    at = max(round(np.log1p(start / max(0.05 * inflow, 1e-9 * start)) / spacing), 1)
    epsilon = start / np.expm1(at * spacing)
    rates = epsilon * np.expm1(np.arange(0, np.log(3000 / epsilon), spacing))
    first, second = _differences(len(rates), spacing, open_start=True)
    spread = (sigma * rates / (rates + epsilon)) ** 2 / 2
    count = int(times[-1] / step) + 4

    def hazard(speed: float, scale: float) -> Array:
        drift = (inflow - speed * rates) / (rates + epsilon) - spread
        move = _without_dust(expm((drift[:, None] * first + spread[:, None] * second - np.diag(scale * rates)) * step))
        survival = [np.ones(len(rates))]
        for _ in range(count):
            survival.append(move @ survival[-1])
        return np.asarray(CubicSpline(np.arange(count + 1) * step, -np.log(np.array(survival)[:, at]))(times))

    pulled = hazard(kappa - values["rho"] * sigma * values["sigma_z"], 1 + values["gamma"])
    return _shifted(hazard(kappa, 1.0), pulled, values["gamma"], liquid)


def normal(values: Values, times: Array, liquid: Array | None) -> Pair:
    """The mean and the variance of the integrated hazard, integrated numerically."""
    sigma, scale = values["sigma_abs"], 1 + values["gamma"]
    _, drift, variance = _integrate(lambda y: [1 - values["kappa"] * y[0], y[0], y[0] ** 2], 3, times)
    liquid = values["hazard"] * times if liquid is None else liquid
    mean = liquid + sigma**2 * variance / 2 + values["rho"] * sigma * values["sigma_z"] * drift
    return liquid, scale * mean - (scale * sigma) ** 2 * variance / 2


def gamma(values: Values, times: Array, liquid: Array | None) -> Pair:
    """Quadrature over the default threshold, at Chebyshev points of each stretch over which the hazard is flat."""
    totals = values["hazard"] * times if liquid is None else liquid
    pull = values["rho"] * values["sigma_z"]

    def ratios(roots: Array) -> Array:
        points = zip(roots, np.interp(roots**2, times, totals), strict=True)
        return np.array([gamma_at(root**2, total, values["sigma_x"], pull * root) / total for root, total in points])

    rates = np.diff(totals) / np.diff(times)
    ends = np.unique([0.0, times[-1], *times[1:-1][np.abs(np.diff(rates)) > 1e-6 * rates[1:]], min(0.1, times[-1])])
    contract = np.zeros(len(times))
    for low, high in pairwise(ends):
        inside = (times > low) & (times <= high)
        contract[inside] = Chebyshev.interpolate(ratios, 15, np.sqrt([low, high]))(np.sqrt(times[inside]))
    return totals, contract * totals


def gamma_at(time: float, integrated: float, sigma: float, shift: float) -> float:
    """Default comes when νG passes an exponential threshold; the copula moves G's normal score by `shift`."""
    grid = np.linspace(-30, 4, 2001 if time < 100 * sigma**2 else 20_001)
    threshold = np.exp(grid)
    score = -special.ndtri(special.gammaincc(time / sigma**2, threshold / np.expm1(integrated / time * sigma**2)))
    return float(-np.log1p(-np.trapezoid(threshold * np.exp(-threshold) * special.ndtr(shift - score), grid)))


def first_passage(values: Values, times: Array, liquid: Array | None) -> Pair:
    """The closed form; or on a curve, the forward equation in the driver's own clock, by Crank–Nicolson."""
    pull, u = values["rho"] * values["sigma_z"], values["u"] * values["x0"]
    variances = passage_clock(values, times, liquid)
    if liquid is None:
        drifts = u, u - pull / values["sigma"] * values["x0"]
        own, pulled = (-np.log1p(-_passed(variances, drift)) for drift in drifts)
        return own, pulled
    travel = np.sqrt(np.diff(variances) * np.diff(times))
    # The grid's error is nearly the same with the pull and without, and is divided out.
    pulled, unpulled = (_passage_steps(np.diff(variances), u, -push * travel) for push in (pull, 0.0))
    return liquid, np.append(0.0, np.cumsum(np.diff(liquid) * pulled / unpulled))


def passage_clock(values: Values, times: Array, liquid: Array | None) -> Array:
    """The variance at each time of a driver that starts from 1. On a curve it is read from a fine table."""
    if liquid is None:
        return np.maximum((values["sigma"] / values["x0"]) ** 2 * times, 1e-12)
    u = values["u"] * values["x0"]
    table = np.geomspace(0.004, 1e7 if u == 0 else 50 / u**2, 400_000)
    return np.append(0.0, np.interp(np.log(-np.expm1(-liquid[1:])), np.log(_passed(table, u)), table))


def _passed(variances: Array, drift: float) -> Array:
    root = np.sqrt(variances)
    return np.asarray(
        special.ndtr(-1 / root - drift * root) + np.exp(special.log_ndtr(drift * root - 1 / root) - 2 * drift)
    )


def _passage_steps(variances: Array, u: float, pushes: Array) -> Array:
    """Each step's integrated hazard, for a driver from 1 that gains these variances and is moved by `pushes`."""
    spacing = np.arcsinh(1.0) / 200
    x = np.sinh(np.arange(0, np.arcsinh(2 + 8 * variances.sum() ** 0.5 + np.abs(pushes).sum()), spacing))
    left, right = np.diff(x)[:-1], np.diff(x)[1:]
    law, hazards = (np.arange(1, len(x) - 1) == 200).astype(float), np.zeros(len(variances))
    for index, (variance, push) in enumerate(zip(variances, pushes, strict=True)):
        # The first step is cut finely enough to smooth the start.
        parts = int(variance / spacing**2) + 1 if index == 0 else 1
        move = u * variance + push
        down = (variance - move * right) / (left * (left + right)) / (2 * parts)
        up = (variance + move * left) / (right * (left + right)) / (2 * parts)
        up[-1] = 0.0
        for _ in range(parts):
            mean = lapack.dgtsv(-up[:-1], 1 + down + up, -down[1:], law)[3]
            hazards[index] -= np.log1p(-2 * down[0] * mean[0])
            law = (2 * mean - law) / (1 - 2 * down[0] * mean[0])
    return hazards


def _differences(size: int, spacing: float, open_start: bool = False) -> Pair:
    """The first and second derivative on seven points. Nothing moves at the edges, unless the start is open."""
    first, second = np.zeros((2, size, size))
    for row in range(0 if open_start else 3, size - 3):
        near = np.arange(7) + max(row - 3, 0)
        weights = np.linalg.inv(np.vander(near - row, increasing=True))
        first[row, near], second[row, near] = weights[1] / spacing, 2 * weights[2] / spacing**2
    return first, second


def _without_dust(matrix: Array) -> Array:
    return np.where(np.abs(matrix) < 1e-40, 0.0, matrix)


def _integrate(slopes: Callable[[Array], list[float]], size: int, times: Array) -> Array:
    solved = solve_ivp(lambda _, y: slopes(y), (0, times[-1]), np.zeros(size), "LSODA", times, rtol=1e-11, atol=1e-14)
    return np.asarray(solved.y, dtype=np.float64)


def _shifted(own: Array, pulled: Array, jump: float, liquid: Array | None) -> Pair:
    return (own, pulled) if liquid is None else (liquid, pulled + (1 + jump) * (liquid - own))


SOLVERS: dict[str, Callable[[Values, Array, Array | None], Pair]] = {
    "lognormal": lognormal,
    "cir": cir,
    "garch": garch,
    "normal": normal,
    "gamma": gamma,
    "first-passage": first_passage,
}
