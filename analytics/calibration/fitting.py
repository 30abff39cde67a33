"""γ and ρ for every row of a market at once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import BP, Bools, Floats, floats
from analytics.calibration.least_squares import least_squares
from analytics.calibration.noise import covariance_of_sums, curve_noise, score_noise
from analytics.calibration.paper import PAPER_TENORS, fit_liquid_parameters
from analytics.calibration.targets import Targets, Use
from analytics.errors import InputError
from analytics.market.cds import Legs
from analytics.market.market import Market
from analytics.models.base import GAMMA, RHO, Model
from analytics.notes import counted
from analytics.pricing import Engine

Method: TypeAlias = Literal["exact", "paper"]
METHODS: tuple[Method, ...] = ("exact", "paper")

BOUNDS = np.array([-0.9999, RHO.limits[0]]), np.array([GAMMA.limits[1], RHO.limits[1]])
_NAMES = ("gamma", "rho")
_UNKNOWN_VARIANCE = 1e14


@dataclass(frozen=True, eq=False)
class RowFits:
    """The last axis of `x`, `free` and `covariance` is (γ, ρ). Rows with a problem hold NaN in `x`."""

    engine: Engine
    targets: Targets
    x: Floats
    free: Bools
    covariance: Floats
    """From the noise in both currencies' quotes, and not rescaled by the residuals."""
    scores: Floats
    noise: Floats
    """How far each score moves for one standard error in each liquid quote."""
    converged: Bools
    unidentified: NDArray[np.str_]
    """Why ρ had to be held though it was not asked to be, or ''."""
    problems: NDArray[np.object_]

    @property
    def errors(self) -> Floats:
        """Standard errors; NaN for a parameter that was held."""
        return np.sqrt(np.abs(np.diagonal(self.covariance, axis1=-2, axis2=-1)))

    @property
    def rho_is_open(self) -> Bools:
        """Rows whose γ is fitted at a held ρ that their quotes could not have given, whoever chose its value."""
        return np.asarray(self.free[..., 0] & ((self.targets.tenor_count < 2) | (self.unidentified != "")))

    @cached_property
    def gamma_any_rho(self) -> Floats:
        """The least and the greatest γ for ρ from −1 to 1, along the last axis; NaN unless `rho_is_open`."""
        if not self.rho_is_open.any():
            return np.full(self.x.shape, np.nan)
        return self.span_over_rho(self.refit_gamma(floats([-1.0, 1.0]), self.rho_is_open))

    def span_over_rho(self, gammas: Floats) -> Floats:
        """`gamma_any_rho`, from the best γ at several ρ along the first axis."""
        ends = np.minimum(gammas.min(axis=0), self.x[..., 0]), np.maximum(gammas.max(axis=0), self.x[..., 0])
        return np.where(self.rho_is_open[..., None], np.stack(ends, axis=-1), np.nan)

    def refit_gamma(self, rhos: Floats, rows: Bools) -> Floats:
        """The best γ with ρ held at each of `rhos`, along a new first axis. It moves only on `rows`."""
        gamma, rho = np.broadcast_arrays(np.nan_to_num(self.x[..., 0]), rhos.reshape(-1, *[1] * rows.ndim))
        start, liquid = np.stack([gamma, rho], axis=-1), self.engine.liquid.spread

        def scores(x: Floats) -> Floats:
            contract = self.engine.contract(x[..., 0], x[..., 1]).spread
            return np.where(rows[..., None], self.targets.scores(liquid, contract), 0.0)

        free = np.broadcast_to(rows[..., None] & [True, False], start.shape)
        return least_squares(scores, start, BOUNDS, free).x[..., 0]

    @property
    def at_bound(self) -> Bools:
        return np.asarray(self.free & ((self.x <= BOUNDS[0] + 1e-9) | (self.x >= BOUNDS[1] - 1e-9)))

    @property
    def missed(self) -> Bools:
        """Quotes that the model leaves outside their bid/ask, or outside the assumed error of a mid."""
        return np.abs(self.scores) > 1 + 1e-6

    @property
    def rms_error_bp(self) -> Floats:
        quoted = self.targets.quoted
        squares = np.where(quoted, self.scores * self.targets.error, 0.0) ** 2
        rms = np.sqrt(squares.sum(axis=-1) / np.maximum(quoted.sum(axis=-1), 1)) / BP
        return np.where(self.problems == "", rms, np.nan)

    def statuses(self) -> NDArray[np.object_]:
        """For each row 'ok', or what the user should know, or why there is no fit."""
        statuses = self.problems.copy()
        at_bound, missed, quoted = self.at_bound, self.missed.sum(axis=-1), self.targets.quoted.sum(axis=-1)
        left_out = np.broadcast_to(self.targets.left_out.quoted.sum(axis=-1), statuses.shape)
        extrapolated = np.broadcast_to(self.targets.extrapolated, statuses.shape)
        outside = f"outside the {self.engine.market.liquid} tenors"
        for row in map(tuple, np.argwhere(statuses == "")):
            remarks = [f"{name} at bound" for name, bound in zip(_NAMES, at_bound[row], strict=True) if bound]
            if self.unidentified[row]:
                remarks.append(f"rho held: {self.unidentified[row]}")
            if left_out[row]:
                remarks.append(f"left out {counted(int(left_out[row]), 'quote')} {outside}")
            if extrapolated[row]:
                remarks.append(f"extrapolated: every quote is {outside}")
            if missed[row]:
                remarks.append(f"misses {missed[row]} of {quoted[row]} quotes")
            if not self.converged[row]:
                remarks.append("not converged")
            statuses[row] = "; ".join(remarks) or "ok"
        return statuses


def fit_rows(
    market: Market,
    model: Model,
    hold: Collection[str] = (),
    method: Method = "exact",
    tenors: Sequence[float] | None = None,
    use: Use = "both",
) -> RowFits:
    """Weighted least squares on each row. What is in `hold` keeps the model's value, which may differ by row.

    So does a γ or ρ on each row where the market has the file's: `with_file_parameters` puts those in the model.
    """
    if method not in METHODS:
        raise InputError(f"'{method}' is not a calibration method. Choose from {', '.join(METHODS)}.")
    if method == "paper":
        tenors = tenors or PAPER_TENORS
        market, model, paper_moves = fit_liquid_parameters(market, model, tenors, hold)
    targets = Targets.of(market, use, tenors)
    engine = Engine(market, model, targets.tenors if targets.at.size else np.array([5.0]))
    wanted = {"both": f"{market.contract} or quanto", "contract": market.contract, "quanto": "quanto"}[use]
    lacking = f"There is no {wanted} quote to fit{' at the chosen tenors' if tenors else ''}."
    problems = np.where((market.problems == "") & (targets.tenor_count == 0), lacking, market.problems).astype(object)
    problems = np.where(problems == "", engine.solution.problems, problems)
    usable = np.asarray(problems == "")

    wants_gamma, wants_rho = (
        usable & (name not in hold) & np.isnan(market.columns.get(name, np.nan)) for name in _NAMES
    )
    fit_gamma = wants_gamma & model.has_jump()
    rho_is_idle = floats(engine.model.correlated_volatility()) == 0
    reason = np.where(rho_is_idle, "no volatility", np.where(fit_gamma & (targets.tenor_count < 2), "one tenor", ""))
    unidentified = np.where(wants_rho, reason, "")
    free = np.stack([fit_gamma, wants_rho & (unidentified == "")], axis=-1)

    liquid = engine.liquid.spread
    gamma = np.where(fit_gamma, np.clip(_rough_gamma(targets, liquid), BOUNDS[0][0], BOUNDS[1][0]), model.jump)
    start = np.stack([gamma, np.where(free[..., 1], 0.0, model.rho)], axis=-1)

    latest = engine.liquid

    def scores(x: Floats) -> Floats:
        nonlocal latest
        legs = engine.contract(x[..., 0], x[..., 1])
        latest = Legs(legs.protection[0], legs.annuity[0])
        return np.where(usable[..., None], targets.scores(liquid, legs.spread), 0.0)

    best = least_squares(scores, start, BOUNDS, free)
    noise = np.zeros((*best.residuals.shape, 0))
    if targets.at.size:
        if method == "paper":
            moves = paper_moves[..., np.searchsorted(market.tenors, targets.tenors), :]
        else:
            moves = curve_noise(market, targets.tenors)
        # The search's last pricing is within its tolerance of the best fit.
        noise = np.where(usable[..., None, None], score_noise(targets, engine.liquid, latest, moves), 0.0)
    covariance = covariance_of_sums(best.gain(free), noise)
    # A parameter that moves no quote has no gain either. It is unknown, not certain.
    covariance += np.eye(2) * np.where(best.jacobian.any(axis=-1), 0.0, _UNKNOWN_VARIANCE)[..., None]
    covariance = np.where(free[..., :, None] & free[..., None, :], covariance, np.nan)
    x = np.where(usable[..., None], best.x, np.nan)
    return RowFits(engine, targets, x, free, covariance, best.residuals, noise, best.converged, unidentified, problems)


def _rough_gamma(targets: Targets, liquid: Floats) -> Floats:
    """The weighted relative basis."""
    own = liquid[..., targets.at]
    weights = np.where(targets.quoted, own / targets.error**2, 0.0)
    top = np.where(targets.quoted, weights * targets.implied_contract(liquid), 0.0).sum(axis=-1)
    return floats(top / np.maximum((weights * own).sum(axis=-1), 1e-300) - 1)
