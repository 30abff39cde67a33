"""The jump at default from the 2003 pair, and at that ρ the jump at redenomination from the two ISDA bases."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Floats, column, floats, join
from analytics.calibration.fitting import BOUNDS, RowFits
from analytics.calibration.least_squares import least_squares
from analytics.market.curves import Curve
from analytics.pricing import Engine
from analytics.redenomination.gap import Gap

_BUMP = 1e-6
_LEAST_HAZARD = 1e-7
_FAR = 3.0
_CLEAR = 2.0
"""Standard errors by which the liquid ISDA basis must be above zero: the jump is a ratio with that below the line."""


def redenomination_jumps(default: RowFits, liquid: Gap, contract: Gap) -> pd.DataFrame:
    """A row for each of the days on which `default` was fitted. `reason` says why a jump is lacking or in doubt."""
    used = liquid.shared & contract.shared
    weights = np.where(used, liquid.error**-2.0, 0.0)
    is_clear = (weights * np.nan_to_num(liquid.spread)).sum(axis=-1) > _CLEAR * np.sqrt(weights.sum(axis=-1))
    scatter = np.sqrt(1 + (default.noise**2).sum(axis=-1))
    cases = {
        "no tenor has all four quotes": ~used.any(axis=-1),
        "the 2003 pair has no fit": default.problems != "",
        "the 2003 pair is far from its fit": (np.abs(default.scores) > _FAR * scatter).any(axis=-1),
        "no hazard fits one of the curves": ~(liquid.is_fitted & contract.is_fitted),
        "the 2014 spreads are not clearly above the 2003 ones": ~is_clear,
    }
    reason = np.select(list(cases.values()), list(cases), "")
    usable = np.asarray(reason == "")
    if not usable.any():
        return pd.DataFrame({"reason": reason})
    used &= usable[:, None]
    scores = _Scores(default, liquid, contract, used)
    start = np.nan_to_num(default.x)
    free = np.column_stack([usable, np.zeros_like(usable)])
    best = least_squares(scores, start, BOUNDS, free)

    # Each estimate is linear in the quotes' errors. Its loadings on them give its variance, and any covariance.
    slope, in_rho = best.jacobian[:, 0], (scores(best.x + np.array([0, _BUMP])) - scores(best.x)) / _BUMP
    gain = -slope / np.maximum((slope**2).sum(axis=-1, keepdims=True), 1e-300)
    of_default = _default_loadings(default)
    own = scores.loadings(best.x, gain) + (gain * in_rho).sum(axis=-1, keepdims=True) * of_default[:, 1]
    gamma = best.x[:, 0]
    columns = {
        "gamma_redenomination": gamma,
        "gamma_redenomination_se": np.linalg.norm(own, axis=-1),
        "gamma_difference": gamma - start[:, 0],
        "gamma_difference_se": np.linalg.norm(own - of_default[:, 0], axis=-1),
    }
    columns |= _over_rho(scores, best.x, usable & default.rho_is_open)
    at_bound = (gamma <= BOUNDS[0][0] + 1e-9) | (gamma >= BOUNDS[1][0] - 1e-9)
    failures = {
        "the search did not converge": ~best.converged,
        "no jump at redenomination gives these ISDA bases": at_bound,
    }
    reason = np.where(usable, np.select(list(failures.values()), list(failures), ""), reason)
    frame = pd.DataFrame({name: np.where(reason == "", values, np.nan) for name, values in columns.items()})
    misses = (reason == "") & (np.abs(best.residuals) > _FAR).any(axis=-1)
    return frame.assign(reason=np.where(misses, "no one jump fits the ISDA basis at every tenor", reason))


class _Scores:
    """The model's ISDA basis in the contract currency less the quoted one, in standard errors, at any (γ, ρ).

    Both currencies' gaps are noisy. Letting the error follow γ, as in Deming's regression, keeps the noise in the
    liquid one from pulling γ towards −1.
    """

    def __init__(self, default: RowFits, liquid: Gap, contract: Gap, used: Bools) -> None:
        self._liquid, self._contract, self._used = liquid, contract, used
        market, between = default.engine.market, liquid.curve
        rates = np.where(used.any(axis=-1, keepdims=True), between.rates, 0.0)
        # A model takes no negative hazard. What noise puts below zero is carried over at the jump alone.
        positive = np.maximum(rates, _LEAST_HAZARD)
        self._engine = Engine(market, default.engine.model, market.tenors, Curve(between.knots, positive))
        times = self._engine.schedule.times
        self._negative = Curve(between.knots, rates - positive).integral(times)
        self._default = contract.old_curve.integral(times)
        loss = 1 - market.expected_recovery(np.nan_to_num(default.x[:, 0]))
        self._loss_ratio = column(loss / (1 - floats(market.recovery_contract)))
        self._base = self._spread(0.0)

    def __call__(self, x: Floats) -> Floats:
        hazard = self._engine.solution.contract(x[..., 0], x[..., 1]) + (1 + x[..., :1]) * self._negative
        miss = self._spread(hazard) - self._base - self._contract.spread
        return np.where(self._used, miss / np.linalg.norm(self._errors(x), axis=0), 0.0)

    def loadings(self, x: Floats, gain: Floats) -> Floats:
        """How far `gain` times the scores moves for one error in each quote, in the order of `_default_loadings`."""
        errors = self._errors(x)
        moves = np.where(self._used, gain * errors / np.linalg.norm(errors, axis=0), 0.0)
        is_implied = self._contract.old.is_implied
        return join(np.where(is_implied, 0.0, moves[0]), np.where(is_implied, moves[0], 0.0), *moves[1:])

    def _errors(self, x: Floats) -> Floats:
        """The miss for one error in the 2003 contract and liquid quotes, and then in the 2014 ones."""
        ratio, liquid, contract = 1 + x[..., :1], self._liquid, self._contract
        parts = (
            contract.old.own_error,
            (contract.old.is_implied - ratio) * liquid.old.error,
            -contract.new.own_error,
            (ratio - contract.new.is_implied) * liquid.new.error,
        )
        return np.stack(np.broadcast_arrays(*parts))

    def _spread(self, hazard: Floats | float) -> Floats:
        return self._engine.contract_pricer.legs(self._default + hazard).spread * self._loss_ratio


def _default_loadings(fits: RowFits) -> Floats:
    """How far the 2003 pair's γ and ρ move for one error in each quote: (days, 2, quotes).

    The quotes are its contract, its quanto and its liquid ones, and then two sets of the 2014 ones, tenor by tenor.
    """
    engine, targets, tenors = fits.engine, fits.targets, fits.engine.market.tenors
    points = np.nan_to_num(fits.x) + _BUMP * np.eye(3, 2)[:, None, :]
    scores = np.nan_to_num(targets.scores(engine.liquid.spread, engine.contract(points[..., 0], points[..., 1]).spread))
    slopes = np.moveaxis(scores[:2] - scores[2], 0, -1) / _BUMP * fits.free[:, None, :]
    gain = np.linalg.pinv(slopes)
    places = np.searchsorted(tenors, targets.tenors[targets.at]) + len(tenors) * targets.is_basis
    own = gain @ np.eye(2 * len(tenors))[places]
    return join(own, -gain @ fits.noise, np.zeros(2 * len(tenors)))


def _over_rho(scores: Callable[[Floats], Floats], x: Floats, rows: Bools) -> dict[str, Floats]:
    if not rows.any():
        return {}
    start = np.stack([np.column_stack([x[:, 0], np.full(len(x), rho)]) for rho in (-1.0, 1.0)])
    free = np.broadcast_to(np.column_stack([rows, np.zeros_like(rows)]), start.shape)
    ends = np.where(rows, least_squares(scores, start, BOUNDS, free).x[..., 0], np.nan)
    return {"gamma_redenomination_any_rho_low": ends.min(axis=0), "gamma_redenomination_any_rho_high": ends.max(axis=0)}
