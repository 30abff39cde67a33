"""CVA and CDS options from pseudo-random paths in the liquid currency's measure.

The numeraire is not changed: each path carries its exchange rate, with the jump's compensator. Rates are taken as
zero. A model is fitted to the liquid curve on the paths themselves, or CIR by its Riccati equations.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytics import Market, Model
from benchmarks.reference.solvers import Array, cir, passage_clock

_BATCHES = 10


@dataclass(frozen=True)
class Step:
    """On each path, at the end of a step. `log_fx` is without the jump, its compensator and the noise of its own."""

    time: float
    state: Array
    alive: Array
    lost: Array
    """The chance of default within the step."""
    integrated: Array
    log_fx: Array
    at_barrier: Array | None
    """In the first-passage model, `log_fx` at a default within the step, when the driver stands at zero."""


def paths(
    market: Market, model: Model, times: Array, count: int, fork: float = 0.0, widening: float = 0.0, seed: int = 0
) -> Iterator[Step]:
    """Of any model but the Gamma one. The halves of `count` are one until `fork`, and antithetic after it.

    To draw rare paths more often, each has a normal drift of deviation `widening`, and is weighted back.
    """
    rng = np.random.default_rng(seed)
    drift = widening * np.outer([1, -1], np.random.default_rng([seed, 1]).standard_normal(count // 2)).ravel()
    driver = np.zeros(count)
    values = {name: float(value) for name, value in model.resolved(market.curve).values().items()}
    targets = market.curve.integral(times) if market.curve else values["hazard"] * times if "hazard" in values else None
    clock = np.diff(passage_clock(values, times, targets)) if model.name == "first-passage" else None
    shifts = np.diff(targets - cir(values, times, None)[0]) if model.name == "cir" and targets is not None else None
    state = np.full(count, 1.0 if clock is not None else values.get("lambda0", 0.0))
    integrated, log_fx, scale = np.zeros(count), np.zeros(count), times[1] * np.exp(values.get("y0", 0.0))
    for index, dt in enumerate(np.diff(times)):
        if times[index] < fork - dt / 2:
            dw = np.outer([1, -1, 1, -1], rng.standard_normal(count // 4)).ravel() * dt**0.5
        else:
            dw = np.outer([1, -1], rng.standard_normal(count // 2)).ravel() * dt**0.5
        dw += drift * dt
        driver += dw
        weights = np.exp(-((widening * driver) ** 2) / (2 + 2 * widening**2 * times[index + 1]))
        at_barrier, alive = None, weights / weights.mean() * np.exp(-integrated)
        if targets is not None and clock is None:
            alive *= np.exp(-targets[index]) / alive.mean()
        loading, before = np.asarray(values["rho"] * values["sigma_z"]), state
        if clock is not None:
            state = state + values["u"] * values["x0"] * clock[index] - (clock[index] / dt) ** 0.5 * dw
            reach = (before + values["u"] * values["x0"] * clock[index] / 2) * (dt / clock[index]) ** 0.5
            at_barrier = log_fx + loading * reach - loading**2 * dt / 4
            # A Brownian bridge gives the chance of not touching zero within the step.
            gain = -np.log(1e-300 - np.expm1(-2 * np.maximum(state, 0) * np.maximum(before, 0) / clock[index]))
        elif model.name == "lognormal":
            state = state * np.exp(-values["a"] * dt) + dw * np.exp(-values["a"] * dt / 2)
            shape = np.exp(values["sigma_y"] * (state + before) / 2)
            if targets is None:
                reverted = np.exp(-values["a"] * (times[index] + dt / 2))
                scale = dt * np.exp(values["b"] + (values["y0"] - values["b"]) * reverted)
            else:
                for _ in range(3):
                    scale *= np.diff(targets)[index] / -np.log1p(np.average(np.expm1(-scale * shape), weights=alive))
            gain = scale * shape
        else:
            state, gain = _reverting_step(model.name, values, state, dw, dt)
            if model.name == "cir":
                loading = loading * np.sqrt(np.maximum(before, 0) / values["lambda0"])
            if shifts is not None:
                gain += shifts[index]
            elif targets is not None:
                gain += targets[index + 1] + np.log(np.mean(alive * np.exp(-gain)))
        integrated, log_fx = integrated + gain, log_fx + loading * dw - loading**2 * dt / 2
        lost = -alive * np.expm1(-gain)
        yield Step(times[index + 1], state, alive - lost, lost, integrated, log_fx, at_barrier)


def _reverting_step(name: str, values: dict[str, float], state: Array, dw: Array, dt: float) -> tuple[Array, Array]:
    level = np.maximum(state, 0) if name == "cir" else state
    pull = (values.get("theta", 0.0) - level) * -np.expm1(-values["kappa"] * dt)
    if name == "garch":
        moved = state * np.exp(values["sigma_y"] * dw - values["sigma_y"] ** 2 * dt / 2) + pull
    else:
        moved = state + pull + (values["sigma"] * level**0.5 if name == "cir" else values["sigma_abs"]) * dw
    return moved, (level + (np.maximum(moved, 0) if name == "cir" else moved)) * dt / 2


def simulated_cva(
    market: Market, model: Model, years: float, strike: float, steps: int, count: int
) -> tuple[Array, Array]:
    """To sell and to buy one contract unit at a spot of one, and the standard errors.

    The fit to the curve ties a batch's paths together, so the errors come from the scatter of separate batches.
    """
    batches = np.array([_cva(market, model, years, strike, steps, count // _BATCHES, seed) for seed in range(_BATCHES)])
    return batches.mean(axis=0), batches.std(axis=0, ddof=1) / _BATCHES**0.5


def _cva(market: Market, model: Model, years: float, strike: float, steps: int, count: int, seed: int) -> Array:
    """A few paths of high hazard can hold most of the right-way side, so the paths are widened."""
    rng, jump, losses = np.random.default_rng([seed, 2]), float(model.jump), np.zeros(2)
    integrated, log_fx = np.zeros(count), np.zeros(count)
    # The first-passage driver's volatility falls steeply at the start, and a step takes it as constant.
    times = years * np.linspace(0.0, 1.0, steps + 1) ** (3 if model.name == "first-passage" else 1)
    loading = float(model.rho * model.sigma_z)
    for dt, step in zip(np.diff(times), paths(market, model, times, count, 0.0, 2 / years**0.5, seed), strict=True):
        # Default falls where the integrated hazard passes an exponential threshold. The rate is then on a bridge.
        gain = step.integrated - integrated
        passed = -np.log1p(rng.random(count) * np.expm1(-gain))
        share = passed / np.where(gain == 0, 1.0, gain)
        variance = (model.sigma_z**2 - loading**2) * (step.time - dt / 2) + loading**2 * share * (1 - share) * dt
        log_mean = log_fx + share * (step.log_fx - log_fx) + loading**2 * share * (1 - share) * dt / 2
        if step.at_barrier is not None:
            log_mean, variance = step.at_barrier, (model.sigma_z**2 - loading**2) * (step.time - dt / 2)
        mean = (1 + jump) * np.exp(log_mean - jump * np.minimum(integrated + passed, 100))
        upper = (np.log(mean / strike) + variance / 2) / variance**0.5
        call = mean * special.ndtr(upper) - strike * special.ndtr(upper - variance**0.5)
        losses += np.stack([call - mean + strike, call]) @ step.lost / count
        integrated, log_fx = step.integrated, step.log_fx
    return np.asarray((1 - market.recovery) * losses)


def simulated_options(
    market: Market, model: Model, expiry: float, tenor: float, strikes: Array, steps: int, count: int
) -> tuple[Array, Array]:
    """Each currency's payer on a swap with a continuous premium, and the standard errors. `strikes` are decimals.

    The holder knows only the state at expiry. The paths are sorted by it, and exercised above the best threshold.
    """
    jump, dt = float(model.jump), (expiry + tenor) / steps
    protection, annuity, before = np.zeros((2, count)), np.zeros((2, count)), np.ones((2, count))
    integrated, order = np.zeros(count), np.arange(count // 2)
    for step in paths(market, model, np.linspace(0.0, expiry + tenor, steps + 1), count, fork=expiry):
        held = np.stack([step.alive, np.exp(step.log_fx - (1 + jump) * step.integrated)])
        if step.time > expiry + dt / 2:
            gain = step.integrated - integrated
            converted = -np.exp(step.log_fx - (1 + jump) * integrated) * np.expm1(-(1 + jump) * gain)
            protection += np.stack([step.lost, converted])
            annuity += (before + held) * dt / 2
        elif step.time > expiry - dt / 2:
            order = np.argsort((step.state if model.name == "first-passage" else -step.state)[: count // 2])
        before, integrated = held, step.integrated
    swaps = (1 - market.recovery) * protection - strikes[:, None] * annuity
    # The two paths of a fork share their state at expiry.
    swaps = swaps.reshape(2, 2, -1).mean(axis=1)
    thresholds = np.cumsum(swaps[:, order], axis=1).argmax(axis=1)
    fours = (swaps * (np.argsort(order) <= thresholds[:, None])).reshape(2, 2, -1).mean(axis=1)
    return fours.mean(axis=1), fours.std(axis=1) / (count / 4) ** 0.5
