"""Model risk: all the models on one market."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Floats, floats
from analytics.calibration.single import Calibration, calibrate
from analytics.calibration.targets import Targets, Use
from analytics.errors import InputError
from analytics.file_values import with_file_values
from analytics.market.market import Market
from analytics.market.tenors import parse_tenor, parse_tenors, tenor_label
from analytics.models import MODELS
from analytics.models.base import Health, Model
from analytics.models.lognormal import Lognormal
from analytics.origins import Inputs
from analytics.pricing import price, quoted_tenors
from analytics.results import Result, list_inputs, short_table

_SHARED = ("gamma", "rho", "sigma_y", "sigma_z")


@dataclass(frozen=True, eq=False)
class Entry:
    """One `model` of a comparison, with the values it used. `fit` is None where there was no quote to fit it to.

    `basis_bp` is its basis at each of the comparison's tenors, and `health` its checks out to the last.
    """

    model: Model
    fit: Calibration | None
    basis_bp: Floats
    health: list[Health]

    @property
    def fits_quotes(self) -> bool:
        """Whether it was calibrated, and misses no quote."""
        return self.fit is not None and self.fit.missed_count == 0


ComparisonEntry = Entry
"""Its public name."""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Each model's basis on one `market` at `tenors`, in years.

    `entries` are the models that ran. `failures` gives, by title, why a model could not be run.
    """

    tenors: Floats
    entries: tuple[Entry, ...]
    failures: dict[str, str]
    market: Market

    @property
    def inputs(self) -> Inputs:
        """The market's values, then each model's parameters, whose `detail` names the model."""
        found = list(list_inputs(self.market))
        for entry in self.entries:
            own = entry.fit.inputs if entry.fit else list_inputs(self.market, entry.model)
            found += [replace(each, detail=entry.model.name) for each in own if each.name in entry.model.parameters()]
        return Inputs(found)

    def summary(self) -> str:
        """Each model's fit, and its basis at the tenor nearest 5Y."""
        tenor = tenor_label(self.tenors[np.abs(self.tenors - 5).argmin()])
        shown = ["model", "gamma", "gamma_se", "rho", "rho_se", "rms_error_bp", f"basis_{tenor}_bp", "status"]
        failures = [f"{title} could not be run: {reason}" for title, reason in self.failures.items()]
        return "\n".join([f"Comparison: {self.market.title}", short_table(self.to_frame()[shown]), *failures])

    def basis_bp(self, tenor: str | float) -> Floats:
        """Each model's basis at one `tenor` of those compared, in years or as "5Y"."""
        at = np.flatnonzero(np.isclose(self.tenors, parse_tenor(tenor)))
        if not at.size:
            raise InputError(f"The models were compared at {', '.join(map(tenor_label, self.tenors))}, not {tenor}.")
        return floats([entry.basis_bp[at[0]] for entry in self.entries])

    def range_bp(self, tenor: str | float = 5, *, fitting_only: bool = False) -> float:
        """The highest basis less the lowest at `tenor`, in years or as "5Y".

        With `fitting_only` it is over the models that fit every quote, and NaN if none does.
        """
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

    def like(kind: type[Model]) -> Model:
        # A default that both share is left as one, so that it is still known to be assumed.
        own = {name: value for name, value in kind().values().items() if name in shared}
        changed = [name for name in own if name in model.given or not np.array_equal(own[name], shared[name])]
        return kind(**{name: shared[name] for name in changed})

    return [model if kind is type(model) else like(kind) for kind in MODELS.values()]


def compare_models(
    market: Market,
    model: Model | None = None,
    *,
    hold: str | Collection[str] = (),
    tenors: str | float | Iterable[str | float] | None = None,
    use: Use = "both",
) -> Comparison:
    """Calibrate every model to the quotes of `market`, at the volatilities of `model`, and price the basis.

    `model` is the lognormal one at its defaults unless given. `hold` names "gamma" or "rho", to keep at its value, and
    `use` is that of `calibrate`. The basis is priced at `tenors`, in years or as "5Y": the quoted ones unless given.
    With liquid quotes alone there is nothing to calibrate, and each is priced at the γ and ρ of `model`.

    >>> [entry.model.name for entry in compare_models(market).entries if entry.fits_quotes]
    ['lognormal', 'cir', 'garch', 'normal']
    """
    return compare(market, like_models(with_file_values(market, model or Lognormal())), hold, tenors, use)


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
    return Comparison(years, tuple(entries), failures, market)
