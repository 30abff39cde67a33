"""One entity's days under one view: its correlation, and its fits with ρ pooled or held."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Bools, Dates, Floats, Ints, floats
from analytics.errors import InputError
from analytics.history.dropping import dropped_days
from analytics.history.profile import Pooled, at_rho, pool_rho
from analytics.history.series import Z95, Frequency, Returns, days_unchanged, fisher_interval
from analytics.history.table import ANY_RHO, Columns, Run, by_node, by_tenor
from analytics.history.view import View

DROPPED = "dropped"
_NOT_QUOTED = frozenset({"tenor_years", "fx", "true_gamma", "true_rho"})
_ONE_TENOR = "rho held: one tenor"
_TRUE_AT_ANY_RHO = ("gamma at bound", "left out", "extrapolated", "not converged")


@dataclass(frozen=True, eq=False)
class Fits:
    """`values` holds γ, ρ, their errors, the fit's error and the model's relative basis at 1Y and 5Y."""

    values: dict[str, Floats]
    status: NDArray[np.object_]
    rho_source: NDArray[np.object_]
    """'fitted', 'pooled', 'typed' or 'historical'; '' on a day with no fit."""
    rho_origin: NDArray[np.object_]
    """The same, but that a held ρ which nobody typed is 'assumed' or 'file'."""


@dataclass(frozen=True, eq=False)
class Timeline:
    entity: str
    dates: Dates
    columns: Columns
    status: NDArray[np.object_]
    run: Run
    view: View
    dropped: Bools
    """The days that the user has dropped. They have no numbers in `columns`."""
    whole: Columns
    """The columns as they were before any day was dropped."""

    @classmethod
    def of(
        cls, entity: str, dates: Dates, columns: Columns, status: NDArray[np.object_], run: Run, view: View
    ) -> "Timeline":
        dropped, kept = dropped_days(view.drop, entity, dates, columns["liquid_bp"], columns["contract_bp"]), columns
        if dropped.any():
            kept = {key: own if key in _NOT_QUOTED else np.where(dropped, np.nan, own) for key, own in columns.items()}
        return cls(entity, dates, kept, np.where(dropped, DROPPED, status), run, view, dropped, columns)

    @property
    def tenor(self) -> float:
        """The tenor of the spreads and basis that stand for this entity."""
        return float(self.columns["tenor_years"][0])

    @property
    def relative_basis(self) -> Floats:
        return self.relative_basis_at(self.tenor)

    def relative_basis_at(self, tenor: float) -> Floats:
        """As quoted."""
        liquid, contract = (self.columns[by_tenor(name, tenor)] for name in ("liquid_bp", "contract_bp"))
        return contract / np.where(liquid > 0, liquid, np.nan) - 1

    def quoted(self, side: str) -> Bools:
        """Which tenors `side`, 'liquid' or 'contract', has on each day."""
        return np.isfinite(np.column_stack([self.columns[by_tenor(f"{side}_bp", t)] for t in self.run.tenors]))

    def profile(self, name: str) -> Floats:
        if by_node(name)[0] not in self.columns:
            raise InputError("Pooling, a historical ρ and the test for a jump need a history made with profile=True.")
        return np.stack([self.columns[key] for key in by_node(name)])

    @cached_property
    def has_liquid(self) -> bool:
        return bool(self.quoted("liquid").any())

    @cached_property
    def stale_days(self) -> Ints:
        """For how many days running the staler of the two quotes has not moved."""
        return np.maximum(days_unchanged(self.columns["liquid_bp"]), days_unchanged(self.columns["contract_bp"]))

    def spread_series(self, tenor: float) -> tuple[Floats, Ints]:
        """The liquid spread, the model's where unquoted; and a code that changes when the quotes behind it do.

        An entity with no liquid quotes has no model, so a contract-currency quote stands in.
        """
        tenor = self.correlated_tenor(tenor)
        if not self.has_liquid:
            own = self.columns[by_tenor("contract_bp", tenor)]
            return own, np.zeros(len(own), dtype=np.int64)
        own, quoted = self.columns[by_tenor("liquid_bp", tenor)], self.quoted("liquid")
        tenors, count = np.array(self.run.tenors), len(self.run.tenors)
        below = np.where(quoted & (tenors <= tenor), np.arange(count), -1).max(axis=-1)
        above = np.where(quoted & (tenors >= tenor), np.arange(count), count).min(axis=-1)
        return np.where(np.isnan(own), self.columns[by_tenor("model_bp", tenor)], own), below * (count + 1) + above

    def correlated_tenor(self, tenor: float) -> float:
        """The tenor whose spread is really used when `tenor` is asked for.

        Up to the first liquid quote the hazard is flat, so a shorter spread is that quote under another name. With
        one quoted tenor, every spread is.
        """
        if not self.has_liquid:
            return tenor if np.isfinite(self.columns[by_tenor("contract_bp", tenor)]).any() else self.tenor
        quoted = np.array(self.run.tenors)[self.quoted("liquid").any(axis=0)]
        return float(quoted[0]) if tenor < quoted[0] or len(quoted) == 1 else tenor

    @property
    def correlation_tenor(self) -> float:
        """The tenor of the spread in the historical correlation."""
        return self.correlated_tenor(self.view.tenor)

    def returns_at(self, tenor: float, frequency: Frequency, fx_shift: int) -> Returns:
        """Of the spread and of the exchange rate."""
        spreads, regime = self.spread_series(tenor)
        return Returns.of(
            self.dates, spreads, _shifted(self.columns["fx"], fx_shift), frequency=frequency, regime=regime
        )

    def moves(self, with_fx: bool) -> Returns:
        """Returns of the main tenor's liquid spread, and perhaps of the exchange rate, from one new quote to the next.

        A stale quote then costs a return, and does not hide how the two moved together.
        """
        spreads = self.columns["liquid_bp"]
        fresh = np.where(days_unchanged(spreads) == 0, spreads, np.nan)
        others = [_shifted(self.columns["fx"], self.view.fx_shift)] if with_fx else []
        return Returns.of(self.dates, fresh, *others, frequency=self.view.returns)

    @cached_property
    def returns(self) -> Returns:
        return self.returns_at(self.view.tenor, self.view.returns, self.view.fx_shift)

    @cached_property
    def rho_historical(self) -> Floats:
        if not self.run.has_fx:
            return np.full(len(self.dates), np.nan)
        return np.where(self.dropped, np.nan, self.returns.correlation(self.view.window))

    @cached_property
    def fits(self) -> Fits:
        names = ("gamma", "gamma_se", "rho", "rho_se", "rms_error_bp", "relative_1Y", "relative_5Y", *ANY_RHO)
        values = {name: self.columns[name] for name in names}
        free, fitted = np.isfinite(values["rho_se"]), np.isfinite(values["gamma"])
        in_file = np.isfinite(self.columns.get("file_rho", np.nan))
        held = np.where(in_file, "file", "typed" if self.run.rho_is_typed else "assumed")
        source, origin = (np.where(free, "fitted", np.where(fitted, own, "")).astype(object) for own in ("typed", held))
        fits = Fits(values, self.status, source, origin)
        one_tenor = np.array([_ONE_TENOR in status for status in self.status], dtype=bool)
        if self.view.rho_from == "historical":
            fits = self._held_at_historical(fits, one_tenor)
        elif self.view.rho is not None:
            fits = self._moved(fits, one_tenor, np.full(len(free), self.view.rho), "typed")
        return self._pooled(fits, free, free | one_tenor) if self.view.pool > 1 else fits

    def table(self) -> dict[str, Floats | Ints | NDArray[np.object_]]:
        """The columns of `History.to_frame`."""
        fit, own, historical = self.fits.values, self.columns, self.rho_historical
        low, high = fisher_interval(historical, self.view.window)
        gap = np.where(np.isfinite(fit["rho_se"]), fit["rho"], np.nan) - historical
        return {
            **{name: fit[name] for name in ("gamma", "gamma_se", "rho", "rho_se", "rms_error_bp")},
            "status": self.fits.status,
            "relative_basis": self.relative_basis,
            "rho_historical": historical,
            "rho_historical_low": low,
            "rho_historical_high": high,
            "rho_gap": gap,
            "rho_gap_low": gap - np.hypot(Z95 * fit["rho_se"], high - historical),
            "rho_gap_high": gap + np.hypot(Z95 * fit["rho_se"], historical - low),
            "rho_source": self.fits.rho_source,
            "gamma_low": np.maximum(fit["gamma"] - Z95 * fit["gamma_se"], -1.0),
            "gamma_high": fit["gamma"] + Z95 * fit["gamma_se"],
            "rho_low": np.maximum(fit["rho"] - Z95 * fit["rho_se"], -1.0),
            "rho_high": np.minimum(fit["rho"] + Z95 * fit["rho_se"], 1.0),
            **{name: own[name] for name in ("tenor_years", "liquid_bp", "contract_bp")},
            "basis_bp": np.round(own["liquid_bp"] - own["contract_bp"], 9),
            "stale_days": self.stale_days,
            **{name: own[name] for name in ("sigma_y", "sigma_z", "b", "y0", "true_gamma", "true_rho") if name in own},
            **{name: fit[name] for name in ANY_RHO},
            "rho_origin": self.fits.rho_origin,
            "correlation_tenor_years": np.full(len(gap), self.correlation_tenor if self.run.has_fx else np.nan),
        }

    def _held_at_historical(self, fits: Fits, rows: Bools) -> Fits:
        known = np.isfinite(self.rho_historical)
        moved = self._moved(fits, rows, self.rho_historical, "historical")
        for row in np.flatnonzero(rows):
            held = self.status[row].replace(_ONE_TENOR, "rho held at historical: one tenor")
            moved.status[row] = held if known[row] else "There is no historical correlation at which to hold rho."
        return moved

    def _pooled(self, fits: Fits, informative: Bools, rows: Bools) -> Fits:
        pooled = pool_rho(self.dates, self.profile, informative, self.view.pool)
        rho, count, rows = pooled.rho, pooled.count, rows & (pooled.count > 0)
        moved = self._moved(fits, rows, rho, "pooled", pooled)
        for row in np.flatnonzero(rows):
            remarks = [f"rho pooled over {count[row]} day{'s' * int(count[row] > 1)}"]
            remarks += ["rho at bound"] * int(abs(rho[row]) == 1)
            remarks += [remark for remark in self.status[row].split("; ") if remark.startswith(_TRUE_AT_ANY_RHO)]
            moved.status[row] = "; ".join(remarks)
        return moved

    def _moved(self, fits: Fits, rows: Bools, rho: Floats, source: str, pooled: Pooled | None = None) -> Fits:
        """The fits with ρ put elsewhere on some rows, and γ at its best for that ρ."""
        log_jump = self.profile("log_jump")
        gamma = np.expm1(at_rho(log_jump, rho))
        variance = at_rho(self.profile("gamma_se"), rho) ** 2
        if pooled:
            slope = (1 + gamma) * at_rho(log_jump, rho, 1)
            variance = variance + (slope * pooled.error) ** 2 + 2 * slope * pooled.covariance
        values = {
            "gamma": gamma,
            "gamma_se": np.sqrt(np.maximum(variance, 0.0)),
            "rho": rho,
            "rho_se": pooled.error if pooled else np.full(len(rho), np.nan),
            "rms_error_bp": np.sqrt(np.maximum(at_rho(self.profile("square_error"), rho), 0.0)),
        } | {name: at_rho(self.profile(name), rho) for name in ("relative_1Y", "relative_5Y")}
        values |= {name: np.full(len(rho), np.nan) if pooled else self.columns[name] for name in ANY_RHO}
        values = {name: np.where(rows, value, fits.values[name]) for name, value in values.items()}
        label = np.where(np.isnan(rho), "", source)
        sources, origins = (np.where(rows, label, before) for before in (fits.rho_source, fits.rho_origin))
        return Fits(values, fits.status.copy(), sources, origins)


def _shifted(rates: Floats, shift: int) -> Floats:
    """Each fixing moved to the next date that has one, or with a negative shift to the one before."""
    rows = np.flatnonzero(np.isfinite(rates))
    source = np.arange(len(rows)) - shift
    inside = (source >= 0) & (source < len(rows))
    moved = np.full(len(rates), np.nan)
    moved[rows[inside]] = rates[rows[source[inside]]]
    return floats(moved)
