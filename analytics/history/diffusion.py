"""The test for a jump: the quoted basis against the one that the data's own co-movement gives with γ = 0."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.arrays import BP, Floats, Number, floats
from analytics.history.comovement import Comovement, elasticity, jumpless_devaluation, volatility
from analytics.history.statistics import COSINES, FEWEST, Estimate, Mean, half_life, slow_error, t_test
from analytics.history.timeline import Timeline
from analytics.models.base import SIGMA_Y, SIGMA_Z

FEWEST_RETURNS = 40
_UNKNOWN_SLOPE = 0.25
"""The error, as a share of the basis with no jump, from not knowing how the hazard rises before the main tenor."""
_LASTING = 0.1
"""A gap lasts if its half-life is over this share of the sample."""


@dataclass(frozen=True, eq=False)
class Diffusion:
    """Mean devaluations, 1 − contract/liquid: `observed` in the quotes, and with no jump, on the same days.

    `return_count` is how many returns the spread and the exchange rate share, or None with no rates. With too few,
    `comovement` is None and the volatilities are at least the model's. `p_value` is that of the gap
    between the two devaluations; NaN without a co-movement, or where the sample cannot tell. `half_life` is the
    gap's, in days, and `gap_lasts` says whether that is too long for the sample to average it out.
    """

    observed: Mean
    comovement: Comovement | None
    spread_volatility: float
    fx_volatility: float
    return_count: int | None
    _profile: Floats
    _elasticity: float
    p_value: float = np.nan
    half_life: float = np.nan
    gap_lasts: bool = False

    def at(self, rho: Estimate) -> Estimate:
        """With no jump, at a correlation and at the sample's volatilities."""
        scale = self.spread_volatility * self.fx_volatility
        return self._at_covariance(Estimate(rho.value * scale, rho.low * scale, rho.high * scale))

    @property
    def explained(self) -> Estimate | None:
        """With no jump, at the sample's covariance: what the test sets against the quotes."""
        return self._at_covariance(self.comovement.covariance.estimate()) if self.comovement else None

    @property
    def reach(self) -> Estimate:
        """At ρ = 0, and its range over every ρ."""
        return self.at(Estimate(0.0, -1.0, 1.0))

    @property
    def beyond_any_rho(self) -> bool:
        return max(self.reach.low - self.observed.value, self.observed.value - self.reach.high) > self.observed.reach

    def _daily(self, covariance: Number) -> Floats:
        """Whether a spread's covariance is already damped as its basis is depends on the model: this is half-way."""
        return jumpless_devaluation(self._profile, floats(covariance)[..., None] * (1 + self._elasticity) / 2)

    def _at_covariance(self, found: Estimate) -> Estimate:
        value, *ends = (float(self._daily(each).mean()) for each in (found.value, found.low, found.high))
        return Estimate(value, min(ends), max(ends))


def weigh_diffusion(line: Timeline) -> Diffusion | None:
    """None where there are too few fitted days with quotes in both currencies."""
    quoted, profile = -line.relative_basis, line.profile("jumpless")
    days = np.isfinite(quoted) & np.isfinite(profile).all(axis=0)
    if days.sum() < FEWEST:
        return None
    quoted, moves, own_moves = quoted[days], line.moves(with_fx=True), line.moves(with_fx=False)
    comovement = Comovement.of(moves) if len(moves) >= FEWEST_RETURNS and moves.values.any(axis=-1).all() else None
    if comovement:
        sigma, sigma_z = comovement.spread_volatility, comovement.fx_volatility
    else:
        assumed_y, sigma_z = (_typical(line, each.name, each.default or 0.0) for each in (SIGMA_Y, SIGMA_Z))
        # With no covariance the verdict is a bound, so the larger volatility is the safe one.
        sigma = max(assumed_y, volatility(own_moves, own_moves.values[0]) if len(own_moves) >= FEWEST else 0.0)
        sigma_z = max(sigma_z, volatility(moves, moves.values[1]) if len(moves) >= FEWEST else 0.0)
    damping = elasticity(float(line.columns["liquid_bp"][days].mean()) * BP, line.tenor, sigma)
    count = len(moves) if line.run.has_fx else None
    test = Diffusion(Mean.of(quoted), comovement, sigma, sigma_z, count, profile[:, days], damping)
    shorter = line.quoted("liquid")[days][:, np.array(line.run.tenors) < line.tenor].any(axis=-1)
    doubt = np.hypot((1 - damping) / (1 + damping), _UNKNOWN_SLOPE * (1 - shorter.mean()))
    return _tested(test, quoted, comovement.covariance, float(doubt)) if comovement else test


def _tested(test: Diffusion, quoted: Floats, covariance: Mean, doubt: float) -> Diffusion:
    """The gap's error has three parts: its own slow noise, the covariance's error, and the model's, a share `doubt`."""
    gap = quoted - test._daily(covariance.value)
    shifts = np.array([covariance.se_newey_west, covariance.value * doubt])
    ends = [test._daily(covariance.value + sign * shifts).mean(axis=-1) for sign in (1, -1)]
    variances = np.array([slow_error(gap), *((ends[0] - ends[1]) / 2)]) ** 2 + 1e-30
    shares = variances / variances.sum()
    freedom = 1 / (shares**2 / [COSINES, covariance.freedom, np.inf]).sum()  # Welch and Satterthwaite
    p_value = t_test(float(gap.mean()), float(np.sqrt(variances.sum())), freedom)[1]

    life, size = half_life(gap)
    # A gap that is small beside the other errors can mislead no one, however long it lasts.
    lasts = life > _LASTING * len(gap) and size > np.sqrt(variances[1:].sum()) / 2
    cannot_tell = lasts and not test.beyond_any_rho
    return replace(test, p_value=np.nan if cannot_tell else p_value, half_life=life, gap_lasts=bool(lasts))


def _typical(line: Timeline, name: str, otherwise: float) -> float:
    """The mean of a parameter that the days were fitted with, if the model has it."""
    values = line.columns[name][np.isfinite(line.columns[name])]
    return float(values.mean()) if len(values) else otherwise
