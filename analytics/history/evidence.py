"""Is there a devaluation at default, or can diffusion alone explain the basis? (Ehlers and Schönbucher, section 5)"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.history.profile import at_rho
from analytics.history.series import pearson
from analytics.history.statistics import FEWEST, Estimate, Mean, quasi_likelihood, robust_correlation, t_test
from analytics.history.timeline import Timeline
from analytics.market.tenors import tenor_label

LEVEL = 0.05
_COLUMNS = (
    "statistic", "tenor_years", "value", "low", "high", "count", "t", "p", "t_newey_west", "p_newey_west", "lags",
)  # fmt: skip


@dataclass(frozen=True)
class Correlations:
    """Over the whole sample, at the entity's main tenor."""

    sample: Mean
    loading: Estimate
    quasi_likelihood: Estimate
    spread_volatility: float
    fx_volatility: float

    @property
    def historical(self) -> Estimate:
        return self.sample.estimate(limit=1.0)


@dataclass(frozen=True, eq=False)
class Diffusion:
    """Mean devaluations, 1 − contract/liquid: as quoted, and in the model with γ = 0, on the same days.

    The p-value is that of the gap between them at the historical correlation; NaN without one.
    """

    observed: Mean
    _profile: Floats
    p_value: float

    def at(self, rho: Estimate) -> Estimate:
        value, *ends = at_rho(self._profile[:, None], np.array([rho.value, rho.low, rho.high])).tolist()
        return Estimate(value, min(ends), max(ends))

    @property
    def reach(self) -> Estimate:
        """At ρ = 0, and its range over every ρ."""
        return self.at(Estimate(0.0, -1.0, 1.0))

    @property
    def beyond_any_rho(self) -> bool:
        return max(self.reach.low - self.observed.value, self.observed.value - self.reach.high) > self.observed.reach


@dataclass(frozen=True, eq=False)
class Evidence:
    """A part that the data cannot give is None. `verdict` says it all in words."""

    entity: str
    tenor: float
    devaluations: dict[float, Mean]
    correlations: Correlations | None
    diffusion: Diffusion | None
    simulated: bool

    @property
    def rejects_diffusion(self) -> bool | None:
        """At the 5% level; None where the data cannot tell."""
        if self.diffusion is None:
            return None
        if np.isnan(self.diffusion.p_value):
            return True if self.diffusion.beyond_any_rho else None
        return self.diffusion.p_value < LEVEL

    @property
    def verdict(self) -> str:
        if self.diffusion is None:
            return f"There is no verdict: it needs {FEWEST} fitted days with quotes in both currencies."
        test, reach = self.diffusion, self.diffusion.reach
        quoted = f"The {tenor_label(self.tenor)} quotes give a mean devaluation of {_percent(test.observed.value)}."
        most = reach.high if test.observed.value > reach.value else reach.low
        limit = f"No correlation, however strong, takes it past {_percent(most)}."
        if self.correlations is None:
            if self.rejects_diffusion:
                return f"Diffusion alone cannot explain the basis. {quoted} With no jump, {limit.lower()}"
            return (
                f"The quotes alone do not settle it. {quoted} With no jump, correlation could give from "
                f"{_percent(reach.low)} to {_percent(reach.high)}. Exchange rates would tell which it is."
            )
        given = test.at(self.correlations.historical)
        model = (
            f"With no jump, the historical correlation of {_minus(f'{self.correlations.historical.value:.2f}')} gives "
            f"{_percent(given.value)} ({_percent(given.low)} to {_percent(given.high)}), {p_text(test.p_value)}."
        )
        if not self.rejects_diffusion:
            return f"Diffusion alone can explain the basis. {quoted} {model}"
        if test.beyond_any_rho:
            return f"Diffusion alone cannot explain the basis. {quoted} {model} {limit}"
        return (
            f"Diffusion alone cannot explain the basis at the historical correlation. {quoted} {model} "
            "Another correlation could, so the case for a jump rests on that estimate."
        )

    def to_frame(self) -> pd.DataFrame:
        """One row for each statistic, with its 95% interval. That of a mean devaluation is Newey–West's."""
        rows = [_mean_row(tenor, mean) for tenor, mean in self.devaluations.items()]
        if found := self.correlations:
            rows += [
                self._row("historical correlation", found.historical, found.sample.count),
                self._row("quasi-likelihood correlation", found.quasi_likelihood, found.sample.count),
                self._row("quasi-likelihood loading", found.loading, found.sample.count),
            ]
        if test := self.diffusion:
            count, name = test.observed.count, "devaluation with no jump, at"
            if found:
                rows += [
                    self._row(f"{name} historical rho", test.at(found.historical), count) | {"p": test.p_value},
                    self._row(f"{name} quasi-likelihood rho", test.at(found.quasi_likelihood), count),
                ]
            rows.append(self._row(f"{name} any rho", test.reach, count) | {"value": np.nan})
        frame = pd.DataFrame(rows, columns=_COLUMNS).astype({"lags": "Int64"})
        frame.insert(0, "entity", self.entity)
        return frame.assign(origin="simulated") if self.simulated else frame

    def _row(self, name: str, estimate: Estimate, count: int) -> dict[str, str | float]:
        return {"statistic": name, "tenor_years": self.tenor, **vars(estimate), "count": count}


def weigh_evidence(timeline: Timeline) -> Evidence:
    devaluations = {}
    for tenor in timeline.run.tenors:
        series = -timeline.relative_basis_at(tenor)
        if np.isfinite(series).sum() >= FEWEST:
            devaluations[tenor] = Mean.of(series[np.isfinite(series)])
    correlations = _correlations(timeline)
    diffusion = _diffusion(timeline, correlations)
    return Evidence(timeline.entity, timeline.tenor, devaluations, correlations, diffusion, timeline.run.simulated)


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def _correlations(timeline: Timeline) -> Correlations | None:
    returns = timeline.returns_at(timeline.tenor, timeline.view.returns, timeline.view.fx_shift)
    spread, fx = returns.values
    if len(returns) < FEWEST or np.isnan(pearson(spread, fx)):
        return None
    levels = timeline.spread_series(timeline.tenor)[0] * 1e-4
    loading, correlation = quasi_likelihood(levels[returns.start], levels[returns.end], fx, returns.years)
    volatilities = returns.values.std(axis=-1, ddof=1) / np.sqrt(np.median(returns.years))
    return Correlations(robust_correlation(spread, fx), loading, correlation, *volatilities.tolist())


def _diffusion(timeline: Timeline, correlations: Correlations | None) -> Diffusion | None:
    """The gap's error has two parts: the noise in the quotes, and that in the estimated correlation."""
    quoted, modelled = -timeline.relative_basis, -timeline.profile("jumpless")
    days = np.isfinite(quoted) & np.isfinite(modelled).all(axis=0)
    if days.sum() < FEWEST:
        return None
    quoted, modelled, p_value = quoted[days], modelled[:, days], np.nan
    profile = modelled.mean(axis=-1)
    if correlations:
        rho = correlations.sample
        gap = Mean.of(quoted - at_rho(modelled, rho.value))
        variances = np.array([gap.se_newey_west, float(at_rho(profile, rho.value, 1)) * rho.se_newey_west]) ** 2
        shares = (variances + 1e-30) / (variances + 1e-30).sum()
        freedom = 1 / (shares**2 / [gap.freedom, rho.freedom]).sum()  # Welch and Satterthwaite
        p_value = t_test(gap.value, float(np.sqrt(variances.sum())), freedom)[1]
    return Diffusion(Mean.of(quoted), profile, p_value)


def _mean_row(tenor: float, mean: Mean) -> dict[str, str | float]:
    t, p = t_test(mean.value, mean.se, mean.count - 1)
    t_robust, p_robust = t_test(mean.value, mean.se_newey_west, mean.freedom)
    return {
        "statistic": "mean devaluation", "tenor_years": tenor, **vars(mean.estimate()), "count": mean.count,
        "t": t, "p": p, "t_newey_west": t_robust, "p_newey_west": p_robust, "lags": mean.lags,
    }  # fmt: skip


def _percent(value: float) -> str:
    return _minus(f"{round(value, 3) + 0:.1%}")


def _minus(text: str) -> str:
    return text.replace("-", "−")
