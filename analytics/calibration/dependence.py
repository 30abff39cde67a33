"""What γ depends on: the same calibration, with one assumption at a time moved to each end of a range."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analytics.calibration.single import Calibration, refit
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.models.base import Model
from analytics.notes import Note
from analytics.results import Result, short_table

_VOLATILITIES = ("sigma_y", "sigma_z", "sigma", "sigma_abs", "sigma_x", "loading")
_SPEEDS = ("a", "kappa")
_VOLATILITY_FACTORS = (0.5, 1.5)
_SPEED_STEP, _RECOVERY_STEP, _CONTRACT_RECOVERY_STEP, _RATE_STEP, _GAMMA_STEP = 0.2, 0.15, 0.05, 0.01, 0.1
_RATE_TENOR = 5.0
_COLUMNS = ("input", "label", "value", "low", "high", "range", "gamma_at_low", "gamma_at_high", "rho_at_low",
            "rho_at_high", "status")  # fmt: skip


@dataclass(frozen=True)
class _Move:
    """`apply` gives the inputs with this one at another value. `style` is the format of a value."""

    name: str
    label: str
    value: float
    ends: tuple[float, float]
    style: str
    apply: Callable[[float], tuple[Market, Model]]


@dataclass(frozen=True, eq=False, repr=False)
class Dependence(Result):
    """How far a fit's `gamma` and `rho` move with each assumption. `notes` name any end that could not be fitted."""

    gamma: float
    rho: float
    notes: tuple[Note, ...]
    _table: pd.DataFrame = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for the quotes' own error, and then one for each assumption, the weightiest first.

        `input` runs from `low` to `high` about its `value`, which `range` says in words. `gamma_at_low` and the like
        are the fit at each end, and NaN for a parameter that is held. In the row "quotes" they are one standard error
        either side. `gamma_move` and `rho_move` are the larger distance from the fit.
        """
        return self._table.copy()

    def summary(self) -> str:
        shown = self._table[["label", "range", "gamma_at_low", "gamma_at_high", "rho_at_low", "rho_at_high"]]
        heading = f"What gamma = {self.gamma:z.3f} and rho = {self.rho:z.2f} depend on"
        return "\n".join([heading, short_table(shown.dropna(axis=1, how="all").round(3)), *self.notes])


def gamma_dependence(fit: Calibration) -> Dependence:
    """Make the calibration `fit` again with each assumption at both ends of a range, and the others where they are.

    A volatility runs from half its value to one and a half times it. Mean reversion moves by 0.2 a year, both
    recoveries together by 15 points, the contract currency's alone by 5, and each currency's rates by 1 point. A held ρ
    runs from −1 to 1, and a held γ moves by 0.1. The ranges are for judging by eye, and are not confidence intervals.

    >>> gamma_dependence(fit).to_frame()["input"].tolist()[:2]
    ['quotes', 'recovery_contract']
    """
    centre, errors = np.array([fit.gamma, fit.rho]), np.array([fit.gamma_se, fit.rho_se])
    if np.isnan(errors).all():
        raise InputError("Neither gamma nor rho was fitted, so nothing depends on the assumptions.")
    gammas, rhos = np.clip(centre[:, None] + errors[:, None] * [-1, 1], -1, np.array([[np.inf], [1]]))
    rows = [("quotes", "Error in the quotes", np.nan, np.nan, np.nan, "± 1 standard error", *gammas, *rhos, "ok")]
    notes = []
    # What the model worked out from the liquid curve is worked out again.
    model = fit.model.replace(**dict.fromkeys(fit.model.derived))
    for move in (*_model_moves(fit, model), *_market_moves(fit.market, model)):
        (low, low_status), (high, high_status) = (_fit_at(fit, move, end) for end in move.ends)
        ends = np.where(np.isnan(errors)[:, None], np.nan, np.column_stack([low, high]))
        texts = [format(end, move.style).replace("-", "−") for end in move.ends]
        remarks = {text: status for text, status in zip(texts, (low_status, high_status), strict=True) if status}
        status = "; ".join(f"at {text}: {remark}" for text, remark in remarks.items()) or "ok"
        rows.append((move.name, move.label, move.value, *move.ends, " to ".join(texts), *ends.ravel(), status))
        if np.isnan([low, high]).any():
            notes.append(Note(f"{move.label} has no fit {status}", "range-not-fitted"))
    table = pd.DataFrame(rows, columns=_COLUMNS).round({"low": 12, "high": 12})
    for name, value in zip(("gamma", "rho"), centre, strict=True):
        table[f"{name}_move"] = (table[[f"{name}_at_low", f"{name}_at_high"]] - value).abs().max(axis=1)
    order = table[1:].sort_values(["gamma_move", "rho_move"], ascending=False).index
    table = table.loc[[0, *order]].reset_index(drop=True)
    return Dependence(fit.gamma, fit.rho, tuple(notes), table).of(fit.market, fit.model)


def _fit_at(fit: Calibration, move: _Move, value: float) -> tuple[list[float], str]:
    """(γ, ρ), and what there is to say of them."""
    try:
        fits = refit(fit, *move.apply(value))
    except InputError as error:
        return [np.nan, np.nan], str(error)
    on_bound = [f"{name} at bound" for name, bound in zip(("gamma", "rho"), fits.at_bound, strict=True) if bound]
    return fits.x.tolist(), fits.problems.item() or ", ".join(on_bound)


def _model_moves(fit: Calibration, model: Model) -> Iterator[_Move]:
    market = fit.market

    def move(name: str, low: float, high: float, style: str, held: str = "") -> _Move:
        parameter = model.parameters()[name]
        least = max(parameter.limits[0], -0.99) if name == "gamma" else parameter.limits[0]
        low, high = np.clip(sorted([low, high]), least, parameter.limits[1]).tolist()
        label, value = f"{held or parameter.label} {parameter.symbol}", float(model.values()[name])
        return _Move(name, label, value, (low, high), style, lambda end: (market, model.replace(**{name: end})))

    for name, value in model.values().items():
        if model.parameters()[name].mode not in (None, market.mode):
            continue
        own = float(value)
        if name in _VOLATILITIES and own:
            yield move(name, own * _VOLATILITY_FACTORS[0], own * _VOLATILITY_FACTORS[1], ".0%")
        # In the paper's method the drift is a·b, so a cannot move alone.
        elif name in _SPEEDS and market.mode == "market":
            yield move(name, own - _SPEED_STEP, own + _SPEED_STEP, ".2f")
        elif name == "rho" and np.isnan(fit.rho_se):
            yield move(name, -1.0, 1.0, ".0f", "The held")
        elif name == "gamma" and np.isnan(fit.gamma_se):
            yield move(name, own - _GAMMA_STEP, own + _GAMMA_STEP, "z.2f", "The held")


def _market_moves(market: Market, model: Model) -> Iterator[_Move]:
    ours, theirs = float(market.recovery), float(market.recovery_contract)

    def recoveries(value: float, step: float) -> tuple[float, float]:
        return max(value - step, 0.0), min(value + step, max(value, 0.95))

    def both(end: float) -> tuple[Market, Model]:
        return market.replace(recovery=end, recovery_contract=float(np.clip(theirs + end - ours, 0.0, 0.99))), model

    yield _Move("recovery", "Recovery in both currencies", ours, recoveries(ours, _RECOVERY_STEP), ".0%", both)
    yield _Move(
        "recovery_contract", f"{market.contract} recovery alone", theirs, recoveries(theirs, _CONTRACT_RECOVERY_STEP),
        ".0%", lambda end: (market.replace(recovery_contract=end), model),
    )  # fmt: skip
    yield _rate_move(market, model, "rate", "discount", market.liquid)
    yield _rate_move(market, model, "rate_contract", "discount_contract", market.contract)


def _rate_move(market: Market, model: Model, name: str, curve_name: str, currency: str) -> _Move:
    """The whole curve moves, and its 5Y zero rate stands for it."""
    curve = getattr(market, curve_name)
    rate = float(curve.integral([_RATE_TENOR])[0]) / _RATE_TENOR

    def apply(end: float) -> tuple[Market, Model]:
        return market.replace(**{curve_name: curve.bumped(end - rate)}), model

    return _Move(name, f"{currency} interest rate", rate, (rate - _RATE_STEP, rate + _RATE_STEP), "z.1%", apply)
