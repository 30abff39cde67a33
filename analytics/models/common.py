"""What several models share: parameters, the defaults that put them at like volatility, and checks of health."""

from dataclasses import replace

import numpy as np

from analytics.arrays import BP, Floats, Number, floats, steps
from analytics.market.curves import Curve
from analytics.models.base import SIGMA_Y, Health, Model
from analytics.parameters import Parameter

MATCHED_SIGMA_Y = replace(
    SIGMA_Y, mode="market", help="Yearly volatility of the log-hazard. It sets this model's own, unless that is given."
)
KAPPA = Parameter(
    "kappa", "κ", "Reversion", 0.1, (0.0, 10.0), (0.0, 2.0, 0.01),
    "Yearly speed at which the hazard returns to its level.",
)  # fmt: skip
HAZARD = Parameter(
    "hazard", "λ̄", "Hazard", 0.02, (0.0, 5.0), (0.0, 0.2, 0.0001),
    "The flat hazard of the liquid currency: 200 bp is a spread of 120 bp at 40% recovery.", "bp", mode="parameter",
)  # fmt: skip

MATCHED_TENOR = 5.0
# More nodes for the pricer, for a hazard that can move fast in its first year.
EARLY_TIMES = (np.arange(1, 24) / 24) ** 2
# Beyond this an integrated hazard changes no price, and its exponential would leave the range of a float.
_DEEPEST = 200.0
_TOLERATED_ERROR = 1e-3


def mean_hazard(liquid: Curve) -> Floats:
    """λ̄, the mean liquid hazard to the tenor at which the models' volatilities are matched."""
    return liquid.integral([MATCHED_TENOR])[..., 0] / MATCHED_TENOR


def within_limits(parameter: Parameter, value: Number) -> Floats:
    return floats(np.clip(value, *parameter.limits))


def bounded(integrated_hazard: Floats) -> Floats:
    return np.clip(integrated_hazard, -_DEEPEST, _DEEPEST)


def monthly(horizon: float) -> Floats:
    """Times from 0 to the horizon, on which a model is checked."""
    return np.linspace(0.0, horizon, max(round(12 * horizon), 3) + 1)


def survival_checks(model: Model, horizon: float, liquid: Curve | None) -> list[Health]:
    """A warning if the contract currency's survival probability ever rises, and otherwise nothing."""
    times = monthly(horizon)
    rising = steps(model.solve(times, liquid).contract(model.jump, model.rho)) < -1e-10
    if not rising.any():
        return []
    start = times[np.nonzero(rising)[-1].min()]
    detail = (
        f"The contract currency's survival probability rises after {start:.1f} years: its forward hazard is negative "
        "there, so spreads past that tenor admit arbitrage."
    )
    return [Health("Survival", f"rises after {start:.1f}Y", False, detail, "survival-rises")]


def accuracy_checks(integrated_hazard: Floats, refined: Floats) -> list[Health]:
    """A warning if a finer run of the solver moves a spread by more than 0.1%, and otherwise nothing.

    Both are on `monthly` times. The spread is taken as default probability over expected life, from 3M on.
    """
    survival = np.exp(-np.stack(np.broadcast_arrays(integrated_hazard, refined)))
    spreads = (1 - survival[..., 3:]) / (np.cumsum(survival, axis=-1)[..., 3:] / 12)
    error = float((np.abs(spreads[0] - spreads[1]) / np.maximum(np.abs(spreads[1]), BP)).max())
    if error <= _TOLERATED_ERROR:
        return []
    size = f"about {error:.1%}" if error < 0.5 else "half or more"
    return [reduced_accuracy(f"These parameters strain the solver: spreads may be off by {size}.")]


def reduced_accuracy(detail: str) -> Health:
    return Health("Accuracy", "reduced", False, detail, "reduced-accuracy")


def positive_hazard(reason: str) -> Health:
    return Health("Hazard", "always positive", True, reason, "negative-hazard")
