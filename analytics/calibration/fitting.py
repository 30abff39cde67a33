"""γ and ρ for every row of a market at once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import BP, Bools, Floats, floats
from analytics.calibration.least_squares import least_squares
from analytics.calibration.paper import PAPER_TENORS, fit_liquid_parameters
from analytics.calibration.targets import Targets, Use
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.models.base import GAMMA, RHO, Model
from analytics.pricing import Engine

Method: TypeAlias = Literal["exact", "paper"]
METHODS: tuple[Method, ...] = ("exact", "paper")

BOUNDS = np.array([-0.9999, RHO.limits[0]]), np.array([GAMMA.limits[1], RHO.limits[1]])
_NAMES = ("gamma", "rho")


@dataclass(frozen=True, eq=False)
class RowFits:
    """The last axis of `x`, `free` and `covariance` is (γ, ρ). Rows with a problem hold NaN in `x`."""

    engine: Engine
    targets: Targets
    x: Floats
    free: Bools
    covariance: Floats
    scores: Floats
    jacobian: Floats
    converged: Bools
    unidentified: NDArray[np.str_]
    """Why ρ had to be held though it was not asked to be, or ''."""
    problems: NDArray[np.object_]

    @property
    def errors(self) -> Floats:
        """Standard errors; NaN for a parameter that was held."""
        return np.sqrt(np.abs(np.diagonal(self.covariance, axis1=-2, axis2=-1)))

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
        for row in map(tuple, np.argwhere(statuses == "")):
            remarks = [f"{name} at bound" for name, bound in zip(_NAMES, at_bound[row], strict=True) if bound]
            if self.unidentified[row]:
                remarks.append(f"rho held: {self.unidentified[row]}")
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
    """Weighted least squares on each row. What is in `hold` keeps the model's value, which may differ by row."""
    if method not in METHODS:
        raise InputError(f"'{method}' is not a calibration method. Choose from {', '.join(METHODS)}.")
    if method == "paper":
        tenors = tenors or PAPER_TENORS
        market, model = fit_liquid_parameters(market, model, tenors, hold)
    targets = Targets.of(market, use, tenors)
    engine = Engine(market, model, targets.tenors if targets.at.size else np.array([5.0]))
    wanted = {"both": f"{market.contract} or quanto", "contract": market.contract, "quanto": "quanto"}[use]
    lacking = f"There is no {wanted} quote to fit{' at the chosen tenors' if tenors else ''}."
    problems = np.where((market.problems == "") & (targets.tenor_count == 0), lacking, market.problems).astype(object)
    usable = np.asarray(problems == "")

    fit_gamma = model.has_jump() and "gamma" not in hold
    powerless = floats(engine.model.correlated_volatility()) == 0
    reason = np.where(powerless, "no volatility", np.where(fit_gamma & (targets.tenor_count < 2), "one tenor", ""))
    unidentified = np.where(usable & ("rho" not in hold), reason, "")
    free = np.stack([usable & fit_gamma, usable & ("rho" not in hold) & (unidentified == "")], axis=-1)

    liquid = engine.liquid.spread
    gamma = _rough_gamma(targets, liquid) if fit_gamma else model.jump
    start = np.stack([np.broadcast_to(value, usable.shape) for value in (gamma, model.rho)], axis=-1)
    start[..., 1] = np.where(free[..., 1], 0.0, start[..., 1])
    start[..., 0] = np.clip(start[..., 0], BOUNDS[0][0], BOUNDS[1][0]) if fit_gamma else start[..., 0]

    def scores(x: Floats) -> Floats:
        return np.where(usable[..., None], targets.scores(liquid, engine.contract(x[..., 0], x[..., 1]).spread), 0.0)

    best = least_squares(scores, start, BOUNDS, free)
    x = np.where(usable[..., None], best.x, np.nan)
    return RowFits(
        engine,
        targets,
        x,
        free,
        best.covariance(free),
        best.residuals,
        best.jacobian,
        best.converged,
        unidentified,
        problems,
    )


def _rough_gamma(targets: Targets, liquid: Floats) -> Floats:
    """The weighted relative basis."""
    own = liquid[..., targets.at]
    weights = np.where(targets.quoted, own / targets.error**2, 0.0)
    top = np.where(targets.quoted, weights * targets.implied_contract(liquid), 0.0).sum(axis=-1)
    return floats(top / np.maximum((weights * own).sum(axis=-1), 1e-300) - 1)
