"""The calibration of one entity on one day, and what it has to say."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats
from analytics.calibration.fitting import BOUNDS, Method, RowFits, fit_rows
from analytics.calibration.least_squares import least_squares
from analytics.calibration.targets import Use
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import parse_tenors, tenor_label
from analytics.models.base import Model
from analytics.pricing import Engine, Prices, Tenors, price, tenor_array


@dataclass(frozen=True, eq=False)
class Calibration:
    """γ and ρ with their standard errors, which are NaN for one that was held.

    `market` and `model` reproduce the fit: after the paper's method the market is in parameter mode.
    """

    market: Market
    model: Model
    gamma: float
    gamma_se: float
    rho: float
    rho_se: float
    rms_error_bp: float
    status: str
    notes: tuple[str, ...]
    _fits: RowFits = field(repr=False)

    @property
    def covariance(self) -> Floats:
        """Of (γ, ρ): (JᵀWJ)⁻¹, not rescaled by the residuals."""
        return self._fits.covariance

    @property
    def quote_count(self) -> int:
        return len(self._fits.scores)

    @property
    def missed_count(self) -> int:
        return int(self._fits.missed.sum())

    def price(self, tenors: Tenors | None = None) -> Prices:
        """Both curves at the fitted parameters."""
        return price(self.market, self.model, tenors)

    def rho_band(self, tenors: Tenors | None = None) -> pd.DataFrame:
        """The contract curve, and how far it can move as ρ runs from −1 to 1 with γ fitted again each time."""
        years = tenor_array(self.market, tenors)
        fits = self._fits
        start = np.column_stack([np.full(6, self.gamma), [self.rho, -1, -0.5, 0, 0.5, 1]])

        def scores(x: Floats) -> Floats:
            return fits.targets.scores(fits.engine.liquid.spread, fits.engine.contract(x[..., 0], x[..., 1]).spread)

        x = least_squares(scores, start, BOUNDS, np.broadcast_to([fits.free[0], False], start.shape)).x
        spreads = Engine(self.market, self.model, years).contract(x[:, 0], x[:, 1]).spread / BP
        return pd.DataFrame(
            {"tenor_years": years, "contract_bp": spreads[0], "low_bp": spreads.min(0), "high_bp": spreads.max(0)}
        )

    def to_frame(self) -> pd.DataFrame:
        """One row for each quote that was fitted. `error_bp` is half its bid/ask, unless it is assumed."""
        fits, targets = self._fits, self._fits.targets
        residual = np.where(targets.is_basis, -1, 1) * fits.scores * targets.error
        return pd.DataFrame(
            {
                "tenor_years": targets.tenors[targets.at],
                "quote": np.where(targets.is_basis, "basis", "contract"),
                "market_bp": targets.mid / BP,
                "model_bp": (targets.mid + residual) / BP,
                "residual_bp": residual / BP,
                "error_bp": targets.error / BP,
                "error_assumed": ~targets.two_sided,
                "inside_bid_ask": ~fits.missed,
            }
        )


def calibrate(
    market: Market,
    model: Model,
    *,
    hold: str | Collection[str] = (),
    method: Method = "exact",
    tenors: Tenors | None = None,
    use: Use = "both",
) -> Calibration:
    """Fit γ and ρ to the quotes by least squares, with each quote's half bid/ask as its standard error.

    Parameters named in `hold` keep the model's values. `method="paper"` fits b and y0 too, to 5Y and 10Y unless
    other `tenors` are given. `use` chooses contract-currency quotes, quoted quanto spreads, or both.
    """
    hold = model.held(hold)
    if market.dates.ndim or any(np.ndim(value) for value in model.values().values()):
        raise InputError("calibrate() fits one market and one set of parameters. For many days use a history.")
    fits = fit_rows(market, model, hold, method, None if tenors is None else parse_tenors(tenors), use)
    if problem := fits.problems.item():
        raise InputError(problem)
    (gamma, rho), (gamma_se, rho_se) = fits.x.tolist(), fits.errors.tolist()
    fitted = fits.engine.model.replace(gamma=gamma, rho=rho)
    rms, status = float(fits.rms_error_bp), fits.statuses().item()
    return Calibration(fits.engine.market, fitted, gamma, gamma_se, rho, rho_se, rms, status, _notes(fits), fits)


def _notes(fits: RowFits) -> tuple[str, ...]:
    market, model, targets = fits.engine.market, fits.engine.model, fits.targets
    notes = []
    if not model.has_jump():
        notes.append(f"The {model.name} model has no jump, so only ρ is fitted.")
    if reason := fits.unidentified.item():
        cause = "One tenor cannot give both γ and ρ" if reason == "one tenor" else "With no volatility ρ has no effect"
        notes.append(f"{cause}, so ρ is held at {fits.x[1]:g}.")
    for symbol, value, bound in zip("γρ", fits.x, fits.at_bound, strict=True):
        if bound:
            notes.append(f"{symbol} ended on its bound, {value:g}: the quotes ask for more than the model can give.")
    if fits.missed.any():
        names = np.where(targets.is_basis, "basis", market.contract)
        missed = [f"{tenor_label(targets.tenors[targets.at[i]])} {names[i]}" for i in np.flatnonzero(fits.missed)]
        worst = np.abs(fits.scores * targets.error)[fits.missed].max() / BP
        notes.append(f"The fit misses {', '.join(missed)}, by up to {worst:.1f} bp from the mid.")
    if not fits.converged:
        notes.append("The search did not converge, so γ and ρ may not be the best fit.")
    if not targets.two_sided.all():
        notes.append(f"Quotes with no bid/ask have an assumed standard error of {market.quote_error * 100:g}% of mid.")
    return tuple(notes)
