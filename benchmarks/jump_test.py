"""How often the test for a jump finds one, on seeded histories that have none and on some that do."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from analytics import Lognormal, Market, NormalHazard, calibrate_history, price
from analytics.arrays import Floats, floats
from benchmarks.timing import Ratio

_QUARTERS = 4
_BATCH, _RUNS = 20, 300
_LEVELS = np.linspace(-8.0, 0.0, 33)
_START = np.log(0.033)


@dataclass(frozen=True)
class Case:
    """`gap` is the standard deviation of an AR(1) error in the contract quote, and `noise` that of each day's in both.

    The exchange rate is fixed `early` quarters of a day before the quotes, which are `stale` on that share of days.
    The volatility and the correlation are the 5Y spread's, or if `of_hazard` the hazard's, as the model has it.
    """

    days: int = 250
    gamma: float = 0.0
    rho: float = -0.5
    sigma_y: float = 0.5
    sigma_z: float = 0.12
    gap: float = 0.0
    persistence: float = 0.96
    noise: float = 0.002
    early: int = 0
    stale: float = 0.0
    of_hazard: bool = False


NO_JUMP = {
    "clean quotes": Case(),
    "a short sample": Case(45),
    "a 5% gap with daily persistence 0.96": Case(gap=0.05),
    "the exchange rate fixed a quarter of a day early": Case(500, early=1),
    "volatilities of 100% and 25%": Case(500, sigma_y=1.0, sigma_z=0.25),
    "a hazard whose own volatility is 100%, and so a steep curve": Case(500, sigma_y=1.0, sigma_z=0.25, of_hazard=True),
    "volatilities of 20% and 5%": Case(500, sigma_y=0.2, sigma_z=0.05),
    "a gap whose half-life is a quarter of the sample": Case(gap=0.05, persistence=0.989),
    "quotes stale on half the days, with 1% noise": Case(500, stale=0.5, noise=0.01),
}
JUMP = {
    "clean quotes": Case(500, -0.2),
    "a 5% gap and an early exchange rate": Case(500, -0.2, gap=0.05, early=1),
    "volatilities of 100% and 25%": Case(500, -0.2, sigma_y=1.0, sigma_z=0.25),
}


def outcomes(case: Case, runs: int, seed: int = 1) -> list[bool | None]:
    """Whether diffusion alone is rejected in each run. A batch of runs is laid end to end as one history."""
    random, curves, found = np.random.default_rng(seed), _spreads_by_level(case), []
    for first in range(0, runs, _BATCH):
        count = min(_BATCH, runs - first)
        dates = np.busday_offset(np.datetime64("2001-01-01"), np.arange(count * case.days))
        liquid, contract, rates = _paths(case, count, curves, random)
        quotes = pd.concat(
            pd.DataFrame({"date": dates, "entity": "A", "currency": code, "tenor_years": 5.0, "mid_bp": own.ravel()})
            for code, own in (("USD", liquid), ("EUR", contract))
        )
        fx = pd.DataFrame({"date": dates, "pair": "EURUSD", "rate": rates.ravel()})
        # The test is the same in every model, so the days are fitted with the quickest.
        history = calibrate_history(quotes, NormalHazard(), fx)
        for own in dates.reshape(count, -1):
            found.append(history.view(start=str(own[0]), end=str(own[-1])).evidence().rejects_diffusion)
    return found


def _spreads_by_level(case: Case) -> tuple[Floats, Floats]:
    """The lognormal model's 5Y spreads in both currencies, at each of `_LEVELS` of the log-hazard."""
    model = Lognormal(gamma=case.gamma, rho=case.rho, sigma_y=case.sigma_y, sigma_z=case.sigma_z)
    if case.of_hazard:
        prices = price(Market.without_quotes(date="2012-05-03"), model.replace(y0=_LEVELS, b=0.0), [5])
    else:
        names, spreads = [f"{row:02}" for row in range(len(_LEVELS))], 6000 * np.exp(_LEVELS)
        table = {"date": pd.Timestamp("2012-05-03"), "entity": names, "currency": "USD", "tenor_years": 5.0}
        prices = price(Market.stack(pd.DataFrame(table | {"mid_bp": spreads})), model, [5])
    return prices.liquid_bp[:, 0], prices.contract_bp[:, 0]


def _paths(
    case: Case, runs: int, curves: tuple[Floats, Floats], random: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Both spreads and the exchange rate, a row for each run."""
    own, other = random.standard_normal((2, runs, case.days * _QUARTERS)).cumsum(axis=-1) / np.sqrt(252 * _QUARTERS)
    level = _START + case.sigma_y * own[:, _QUARTERS - 1 :: _QUARTERS]
    rates = case.sigma_z * (case.rho * own + np.sqrt(1 - case.rho**2) * other)
    spreads = np.exp([np.interp(level, _LEVELS, np.log(curve)) for curve in curves])
    spreads *= np.exp(case.noise * random.standard_normal(spreads.shape))
    shocks = random.standard_normal(level.shape)
    shocks[:, 1:] *= np.sqrt(1 - case.persistence**2)
    spreads[1] *= 1 + case.gap * lfilter([1.0], [1.0, -case.persistence], shocks)
    fresh = np.maximum.accumulate(np.where(random.random(level.shape) < case.stale, 0, np.arange(case.days)), axis=-1)
    liquid, contract = np.take_along_axis(spreads, fresh[None], axis=-1)
    return liquid, contract, floats(1.25 * np.exp(rates[:, _QUARTERS - 1 - case.early :: _QUARTERS]))


def run() -> list[Ratio]:
    ratios = []
    for cases, wrong, what in ((NO_JUMP, {True}, "false jumps"), (JUMP, {False, None}, "missed jumps of −0.2")):
        for label, case in cases.items():
            found = outcomes(case, _RUNS)
            name = f"{what} in {case.days} days with {label} (cannot tell: {found.count(None) / _RUNS:.0%})"
            ratios.append(Ratio(name, "the limit", sum(each in wrong for each in found) / _RUNS, 0.1, 1, "of runs"))
    return ratios
