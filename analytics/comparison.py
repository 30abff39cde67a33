"""Model risk: all the models on one market."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, floats
from analytics.calibration.single import Calibration, calibrate
from analytics.calibration.targets import Targets, Use
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import parse_tenor, parse_tenors, tenor_label
from analytics.models import MODELS
from analytics.models.base import Health, Model
from analytics.models.lognormal import Lognormal
from analytics.pricing import price, quoted_tenors

_SHARED = ("gamma", "rho", "sigma_y", "sigma_z")


@dataclass(frozen=True, eq=False)
class Entry:
    """One model, with the values it used. `fit` is None where there was no quote to fit it to."""

    model: Model
    fit: Calibration | None
    basis_bp: Floats
    health: list[Health]

    @property
    def fits_quotes(self) -> bool:
        return self.fit is not None and self.fit.missed_count == 0


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each model's basis at `tenors`. `failures` gives, by title, why a model could not be run."""

    tenors: Floats
    entries: tuple[Entry, ...]
    failures: dict[str, str]

    def basis_bp(self, tenor: str | float) -> Floats:
        """Each model's basis at one of the tenors."""
        at = np.flatnonzero(np.isclose(self.tenors, parse_tenor(tenor)))
        if not at.size:
            raise InputError(f"The models were compared at {', '.join(map(tenor_label, self.tenors))}, not {tenor}.")
        return floats([entry.basis_bp[at[0]] for entry in self.entries])

    def range_bp(self, tenor: str | float = 5, *, fitting_only: bool = False) -> float:
        """The highest basis less the lowest: over all models, or over those that fit every quote (NaN if none)."""
        basis = self.basis_bp(tenor)[[entry.fits_quotes or not fitting_only for entry in self.entries]]
        return float(np.ptp(basis)) if basis.size else np.nan

    def to_frame(self) -> pd.DataFrame:
        """One row for each model. γ is NaN for a model that has no jump."""
        return pd.DataFrame([self._row(entry) for entry in self.entries])

    def _row(self, entry: Entry) -> dict[str, object]:
        model, fit = entry.model, entry.fit
        return {
            "model": model.name,
            "gamma": model.jump if model.has_jump() else np.nan,
            "gamma_se": fit.gamma_se if fit else np.nan,
            "rho": model.rho,
            "rho_se": fit.rho_se if fit else np.nan,
            "rms_error_bp": fit.rms_error_bp if fit else np.nan,
            "status": fit.status if fit else "not calibrated",
            **{f"basis_{tenor_label(t)}_bp": basis for t, basis in zip(self.tenors, entry.basis_bp, strict=True)},
            "warnings": " ".join(check.detail for check in entry.health if not check.ok),
        }


def like_models(model: Model) -> list[Model]:
    """Every model at this one's γ, ρ, σY and σZ, where it has them. This one keeps its own parameters too."""
    shared = {name: value for name, value in model.values().items() if name in _SHARED}
    return [
        model if kind is type(model) else kind(**{name: shared[name] for name in shared if name in kind.parameters()})
        for kind in MODELS.values()
    ]


def compare_models(
    market: Market,
    model: Model | None = None,
    *,
    hold: str | Collection[str] = (),
    tenors: str | float | Iterable[str | float] | None = None,
    use: Use = "both",
) -> Comparison:
    """Calibrate every model to the same quotes, at the volatilities of `model`, and price the basis at `tenors`.

    With liquid quotes alone there is nothing to calibrate, and each is priced at the γ and ρ of `model`.
    """
    return compare(market, like_models(model or Lognormal()), hold, tenors, use)


def compare(
    market: Market,
    models: Iterable[Model],
    hold: str | Collection[str] = (),
    tenors: str | float | Iterable[str | float] | None = None,
    use: Use = "both",
    fit_tenors: Sequence[float] | None = None,
) -> Comparison:
    """The same for models that the caller has set up, and for the quotes at `fit_tenors` only."""
    if market.mode != "market":
        raise InputError(f"The models are compared on one liquid curve, so this needs {market.liquid} quotes.")
    years = np.unique(quoted_tenors(market.checked()) if tenors is None else parse_tenors(tenors))
    held = {hold} if isinstance(hold, str) else set(hold)
    if unknown := held - {"gamma", "rho"}:
        raise InputError(f"Only gamma and rho can be held, not '{min(unknown)}'.")
    has_quotes = bool(Targets.of(market, use, fit_tenors).at.size)
    entries, failures = [], {}
    for model in models:
        try:
            fit = calibrate(market, model, hold=held, tenors=fit_tenors, use=use) if has_quotes else None
            used = fit.model if fit else model.resolved(market.curve)
            entries.append(Entry(used, fit, price(market, used, years).basis_bp, used.health(years[-1], market.curve)))
        except InputError as error:
            failures[model.title] = str(error)
    if not entries:
        raise InputError(next(iter(failures.values())))
    return Comparison(years, tuple(entries), failures)
