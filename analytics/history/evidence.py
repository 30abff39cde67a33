"""Is there a devaluation at default, or can diffusion alone explain the basis? (Ehlers and Schönbucher, section 5)"""

from dataclasses import dataclass
from textwrap import fill

import numpy as np
import pandas as pd

from analytics.history.diffusion import FEWEST_RETURNS, Diffusion, weigh_diffusion
from analytics.history.series import pearson
from analytics.history.statistics import FEWEST, Estimate, Mean, quasi_likelihood, robust_correlation, t_test
from analytics.history.timeline import Timeline
from analytics.market.tenors import tenor_label
from analytics.notes import counted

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


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """Whether the history of one `entity` shows a jump at default, from its quotes at `tenor`, in years.

    `simulated` says whether the quotes are made up. `to_frame` leaves out a statistic that the data cannot give.
    """

    entity: str
    tenor: float
    devaluations: dict[float, Mean]
    correlations: Correlations | None
    diffusion: Diffusion | None
    simulated: bool

    @property
    def rejects_diffusion(self) -> bool | None:
        """Whether diffusion alone cannot explain the basis, at the 5% level; None where the data cannot tell."""
        if self.diffusion is None:
            return None
        if np.isnan(self.diffusion.p_value):
            return True if self.diffusion.beyond_any_rho else None
        return self.diffusion.p_value < LEVEL

    @property
    def verdict(self) -> str:
        """The outcome and its grounds, in words."""
        if self.diffusion is None:
            return f"There is no verdict: it needs {FEWEST} fitted days with quotes in both currencies."
        test, reach = self.diffusion, self.diffusion.reach
        quoted = f"The {tenor_label(self.tenor)} quotes give a mean devaluation of {_percent(test.observed.value)}."
        most = reach.high if test.observed.value > reach.value else reach.low
        limit = f"No correlation, however strong, takes it past {_percent(most)}."
        given, found = test.explained, test.comovement
        if given is None or found is None:
            lacking = "There are no exchange rates"
            if test.return_count is not None:
                lacking = (
                    f"The exchange rates and the quotes that moved give {counted(test.return_count, 'return')}, "
                    f"and it takes {FEWEST_RETURNS}"
                )
            lacking += " to measure how the two move together."
            basis = f"That takes σZ as {test.fx_volatility:.0%}. {lacking}"
            if self.rejects_diffusion:
                return f"Diffusion alone cannot explain the basis. {quoted} With no jump, {limit.lower()} {basis}"
            return (
                f"The quotes alone do not settle it. {quoted} With no jump, correlation could give from "
                f"{_percent(reach.low)} to {_percent(reach.high)}. {lacking}"
            )
        model = (
            f"With no jump, the way that the spread and the exchange rate moved together over {test.return_count:,} "
            f"returns (a correlation of {_minus(f'{found.correlation:z.2f}')}, with lead and lag) "
            f"gives {_percent(given.value)} "
            f"({_percent(given.low)} to {_percent(given.high)})"
        )
        if self.rejects_diffusion is None:
            return (
                f"This sample cannot tell whether there is a jump. {quoted} {model}. The gap between the two drifts "
                f"too slowly to average out in {test.observed.count:,} days, and some correlation could explain it."
            )
        model += f", {p_text(test.p_value)}."
        if not self.rejects_diffusion:
            return f"Diffusion alone can explain the basis. {quoted} {model} That does not rule out a small jump."
        if test.beyond_any_rho:
            return f"Diffusion alone cannot explain the basis. {quoted} {model} {limit}"
        return (
            f"Diffusion alone cannot explain the basis at the historical correlation. {quoted} {model} "
            "Another correlation could, so the case for a jump rests on that estimate."
        )

    def __repr__(self) -> str:
        return f"Evidence: {self.entity}{' (simulated)' if self.simulated else ''}\n{fill(self.verdict, 100)}"

    def to_frame(self) -> pd.DataFrame:
        """One row for each statistic, with its 95% interval. That of a mean devaluation is Newey–West's.

        The test for a jump is the row "devaluation with no jump, at historical rho", and `outcome` is its result.
        """
        rows = [_mean_row(tenor, mean) for tenor, mean in self.devaluations.items()]
        if found := self.correlations:
            rows += [
                self._row("historical correlation", found.historical, found.sample.count),
                self._row("quasi-likelihood correlation", found.quasi_likelihood, found.sample.count),
                self._row("quasi-likelihood loading", found.loading, found.sample.count),
            ]
        if test := self.diffusion:
            count, name = test.observed.count, "devaluation with no jump, at"
            if test.comovement and test.explained:
                covariance = test.comovement.covariance
                rows += [
                    self._row("correlation with lead and lag", test.comovement.correlation_band, covariance.count),
                    self._row("covariance with lead and lag", covariance.estimate(), covariance.count),
                    self._row(f"{name} historical rho", test.explained, count) | {"p": test.p_value},
                    self._row("half-life of the gap in days", Estimate(test.half_life, np.nan, np.nan), count),
                ]
            if found:
                rows.append(self._row(f"{name} quasi-likelihood rho", test.at(found.quasi_likelihood), count))
            rows.append(self._row(f"{name} any rho", test.reach, count) | {"value": np.nan})
        frame = pd.DataFrame(rows, columns=_COLUMNS).astype({"lags": "Int64"})
        frame.insert(0, "entity", self.entity)
        frame["outcome"] = {True: "jump", False: "no jump needed", None: "cannot tell"}[self.rejects_diffusion]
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
    diffusion = weigh_diffusion(timeline)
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
