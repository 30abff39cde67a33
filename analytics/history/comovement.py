"""How a spread and the exchange rate move together, and the basis that this alone would give."""

from dataclasses import astuple, dataclass, replace

import numpy as np

from analytics.arrays import Floats, Number, floats, join, steps
from analytics.history.profile import NODES, at_rho
from analytics.history.series import Returns
from analytics.history.statistics import Estimate, Mean
from analytics.market.curves import Curve
from analytics.models.lognormal import Lognormal
from analytics.pricing import Engine

_WIDEST = 0.4
"""The covariance at the outermost of the nodes."""
_USUAL_LOSS, _HIGHEST_VOLATILITY, _BUMP = 0.6, 1.5, 0.01


@dataclass(frozen=True)
class Comovement:
    """The yearly covariance of the log-returns, with one period's lead and lag; and their volatilities."""

    covariance: Mean
    spread_volatility: float
    fx_volatility: float

    @classmethod
    def of(cls, returns: Returns) -> "Comovement":
        spread, fx = returns.values
        found = Mean.of(_products(returns, spread, fx))
        sigma, sigma_z = volatility(returns, spread), volatility(returns, fx)
        # In a short sample Newey and West's error is often too small, so it is at least that of unrelated returns.
        least = sigma * sigma_z * float(np.sqrt(3 / len(returns)))
        return cls(replace(found, se_newey_west=max(found.se_newey_west, least)), sigma, sigma_z)

    @property
    def correlation(self) -> float:
        return self.correlation_band.value

    @property
    def correlation_band(self) -> Estimate:
        """The covariance's 95% interval, as a correlation."""
        scale = self.spread_volatility * self.fx_volatility
        return Estimate(*np.clip(floats(astuple(self.covariance.estimate())) / scale, -1, 1).tolist())


def volatility(returns: Returns, series: Floats) -> float:
    """Of one of the `returns`' series. Noise makes the plain estimate too high, and smoothing makes it too low.

    The larger of it and the one with lead and lag errs on the side of diffusion.
    """
    return float(np.sqrt(max(_products(returns, series, series).mean(), (series**2).sum() / returns.years.sum())))


def jumpless_spreads(engine: Engine) -> Floats:
    """Contract spreads with no jump, at each of the nodes' covariances along a new first axis.

    A covariance c of the log-hazard with the exchange rate makes the contract hazard exp(c t) times the liquid one.
    """
    times, liquid = join(np.zeros(1), engine.schedule.times), join(np.zeros(1), engine.solution.liquid)
    middles = (times[..., 1:] + times[..., :-1]) / 2
    growth = np.exp(_WIDEST * NODES.reshape(-1, *[1] * liquid.ndim) * middles)
    return engine.contract_pricer.legs(np.cumsum(steps(liquid) * growth, axis=-1)).spread


def jumpless_devaluation(relative: Floats, covariance: Number) -> Floats:
    """1 − contract/liquid at any covariance, from the `relative` basis at the nodes, which is nearly exponential."""
    logs, node = np.log1p(relative), floats(covariance) / _WIDEST
    inside = np.clip(node, -1, 1)
    return -np.expm1(at_rho(logs, inside) + at_rho(logs, inside, 1) * (node - inside))


def elasticity(spread: float, tenor: float, spread_volatility: float) -> float:
    """By what share a spread, given as a decimal, moves when a lognormal hazard of this volatility moves."""
    model = Lognormal(sigma_y=min(spread_volatility, _HIGHEST_VOLATILITY))
    solution = model.solve(floats([0.0, tenor]), Curve.flat(np.clip(spread / _USUAL_LOSS, 1e-4, 1.0)))
    return float(np.log(solution.contract(_BUMP, 0.0)[-1] / solution.liquid[-1]) / np.log1p(_BUMP))


def _products(returns: Returns, x: Floats, y: Floats) -> Floats:
    """Each x times the y of its own period and of the two that touch it, scaled so that their mean is yearly."""
    touching = returns.end[:-1] == returns.start[1:]
    around = y + np.append(0.0, y[:-1] * touching) + np.append(y[1:] * touching, 0.0)
    return floats(x * around / returns.years.mean())
