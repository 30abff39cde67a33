"""The calibration of one entity on one day, and what it has to say."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats, floats
from analytics.calibration.fitting import Method, RowFits, fit_rows
from analytics.calibration.targets import Use
from analytics.errors import InputError
from analytics.file_values import with_file_parameters
from analytics.market.market import Market
from analytics.market.tenors import parse_tenors
from analytics.models.base import Model
from analytics.notes import Note
from analytics.origins import Input
from analytics.pricing import Engine, Prices, Tenors, price, tenor_array
from analytics.results import Result

_NOISE = 2.0


@dataclass(frozen=True)
class Request:
    """The arguments of `fit_rows` that a calibration was made with."""

    hold: frozenset[str]
    method: Method
    tenors: tuple[float, ...] | None
    use: Use

    def fit(self, market: Market, model: Model) -> RowFits:
        return fit_rows(market, model, self.hold, self.method, self.tenors, self.use)


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Result):
    """The fitted `gamma` and `rho`, with their standard errors `gamma_se` and `rho_se`.

    The errors take in both currencies' quotes, and are NaN for a value that was held. `rms_error_bp` is the root mean
    square miss. `status` is "ok", or says in a few words what `notes` say in full. `market` and `model` reproduce the
    fit: after `method="paper"` the market is in parameter mode.
    """

    market: Market
    model: Model
    gamma: float
    gamma_se: float
    rho: float
    rho_se: float
    rms_error_bp: float
    status: str
    notes: tuple[Note, ...]
    _fits: RowFits = field(repr=False)
    _request: Request = field(repr=False)

    @property
    def covariance(self) -> Floats:
        """Of (γ, ρ): G (Σc + B Σl Bᵀ) Gᵀ with G = (JᵀWJ)⁻¹JᵀW, not rescaled by the residuals.

        Σc and Σl hold the variances of the fitted and of the liquid quotes, and B the slopes of the one in the other.
        """
        return self._fits.covariance

    @property
    def gamma_any_rho_low(self) -> float:
        """The least γ for any ρ from −1 to 1, where ρ is held and the quotes cannot give it; otherwise NaN."""
        return float(self._fits.gamma_any_rho[0])

    @property
    def gamma_any_rho_high(self) -> float:
        """The greatest such γ. `gamma_se` takes the held ρ as known, and is often far narrower than this range."""
        return float(self._fits.gamma_any_rho[1])

    @property
    def left_out(self) -> pd.DataFrame:
        """One row for each quote that was not fitted because it is outside the liquid tenors, with its `reason`."""
        return self._fits.targets.left_out_frame(self.market.liquid)

    @property
    def quote_count(self) -> int:
        """How many quotes were fitted."""
        return len(self._fits.scores)

    @property
    def missed_count(self) -> int:
        """How many of those the fit leaves outside their bid/ask, or their assumed error."""
        return int(self._fits.missed.sum())

    @property
    def tolerance(self) -> str:
        """What fitting a quote means, in words: "inside bid/ask", or with any lone mid "within the error"."""
        return self._fits.targets.tolerance

    def summary(self) -> str:
        lines = [f"Calibration: {self.market.title}, {self.model.name} model"]
        inputs = self.inputs
        for name, value, error in (("gamma", self.gamma, self.gamma_se), ("rho", self.rho, self.rho_se)):
            if found := inputs.find(name):
                lines.append(
                    f"  {name:<6}{value:z7.3f} " + (f"held ({found.origin})" if np.isnan(error) else f"± {error:.3f}")
                )
        if not np.isnan(self.gamma_any_rho_low):
            span = f"{self.gamma_any_rho_low:z.3f} to {self.gamma_any_rho_high:z.3f}"
            lines.append(f"  gamma runs from {span} over all rho, which the quotes cannot give")
        inside = self.quote_count - self.missed_count
        lines.append(f"  {inside} of {self.quote_count} quotes {self.tolerance}; RMS miss {self.rms_error_bp:.2f} bp")
        assumed = [
            f"{each.owner} rate" if each.name == "rate" else each.name for each in inputs if each.origin == "assumed"
        ]
        lines += [f"  Assumed: {', '.join(assumed)}"] if assumed else []
        return "\n".join([*lines, *(f"  {note.level}: {note}" for note in (*self.market.notes, *self.notes))])

    def price(self, tenors: Tenors | None = None) -> Prices:
        """Both curves at the fitted parameters, at `tenors` in years or as "5Y": the quoted ones unless given."""
        return price(self.market, self.model, tenors)

    def rho_band(self, tenors: Tenors | None = None) -> pd.DataFrame:
        """The contract curve, and how far it can move as ρ runs from −1 to 1 with γ fitted again each time.

        `tenors` are in years or as "5Y": the quoted ones unless given.
        """
        years = tenor_array(self.market, tenors)
        rhos = floats([self.rho, -1, -0.5, 0, 0.5, 1])
        gammas = self._fits.refit_gamma(rhos, self._fits.free[..., 0])
        spreads = Engine(self.market, self.model, years).contract(gammas, rhos).spread / BP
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
    """Fit γ and ρ of `model` to the quotes of `market` by least squares, with each half bid/ask as a standard error.

    The errors of γ and ρ take in the liquid quotes' too. A quote outside the liquid tenors is left out, unless there is
    no other. Parameters named in `hold` keep the model's values, and any other that the quotes have a column for is
    held at that, unless it is a volatility or the like that the model was given.

    `tenors` are those to fit, in years or as "5Y": all unless given. `use` is "contract" for contract spreads, "quanto"
    for quoted quanto spreads, or "both". `method` is "exact", which fits the liquid curve exactly, or "paper", that of
    Brigo, Pede and Petrelli: it fits b and y0 too, to 5Y and 10Y unless other tenors are given.

    >>> round(calibrate(market, Lognormal(rho=-0.5), hold="rho").gamma, 2)
    -0.24
    """
    hold = model.held(hold)
    if market.dates.ndim or any(np.ndim(value) for value in model.values().values()):
        raise InputError("calibrate() fits one market and one set of parameters. For many days use a history.")
    market, model, from_file = with_file_parameters(market, model, hold | (model.given - {"gamma", "rho"}))
    hold |= from_file | (market.columns.keys() & model.given)
    request = Request(frozenset(hold), method, None if tenors is None else parse_tenors(tenors), use)
    fits = request.fit(market, model)
    if problem := fits.problems.item():
        raise InputError(problem)
    (gamma, rho), (gamma_se, rho_se) = fits.x.tolist(), fits.errors.tolist()
    found = {name: value for name, value, free in zip(("gamma", "rho"), (gamma, rho), fits.free, strict=True) if free}
    if method == "paper":
        found |= {name: float(fits.engine.model.values()[name]) for name in ("b", "y0") if name not in hold}
    fitted = fits.engine.model.replace(**{name: found[name] for name in found.keys() & {"gamma", "rho"}})
    records = (Input(name, value, "", "fitted") for name, value in found.items())
    market = fits.engine.market.recording(*records)
    rms, status = float(fits.rms_error_bp), fits.statuses().item()
    fit = Calibration(market, fitted, gamma, gamma_se, rho, rho_se, rms, status, _notes(fits), fits, request)
    return fit.of(market, fitted)


def refit(fit: Calibration, market: Market, model: Model) -> RowFits:
    """The same calibration, with the same things held, on rows of other inputs."""
    return fit._request.fit(market, model)


def _notes(fits: RowFits) -> tuple[Note, ...]:
    market, model, targets = fits.engine.market, fits.engine.model, fits.targets
    notes = targets.notes(market)
    if not model.has_jump():
        notes.append(Note(f"The {model.name} model has no jump, so only ρ is fitted.", "no-jump"))
    if reason := fits.unidentified.item():
        cause = "One tenor cannot give both γ and ρ" if reason == "one tenor" else "With no volatility ρ has no effect"
        notes.append(Note(f"{cause}, so ρ is held at {fits.x[1]:g}.", "rho-held"))
    for symbol, value, bound in zip("γρ", fits.x, fits.at_bound, strict=True):
        if bound:
            text = f"{symbol} ended on its bound, {value:g}: the quotes ask for more than the model can give."
            notes.append(Note(text, "at-bound", "warning"))
    if fits.missed.any():
        missed = np.array(targets.labels(market.contract))[fits.missed]
        worst = np.abs(fits.scores * targets.error)[fits.missed].max() / BP
        text = f"The fit misses {', '.join(missed)}, by up to {worst:.1f} bp from the mid."
        if np.all(np.abs(fits.scores) <= _NOISE * np.sqrt(1 + (fits.noise**2).sum(axis=-1))) and fits.noise.any():
            text += " That is within two standard errors, counting the noise in both currencies' quotes."
        notes.append(Note(text, "misses-quotes", "warning"))
    if not fits.converged:
        notes.append(
            Note("The search did not converge, so γ and ρ may not be the best fit.", "not-converged", "warning")
        )
    liquid = market.liquid_quotes
    if not targets.two_sided.all() or (liquid.quoted & ~liquid.two_sided).any():
        text = f"Quotes with no bid/ask have an assumed standard error of {market.quote_error * 100:g}% of mid."
        notes.append(Note(text, "assumed-quote-error"))
    return tuple(notes)
