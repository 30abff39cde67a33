"""What CIR and GARCH share: the drift κ(θ − λ), and a deterministic shift that fits a market curve exactly."""

from collections.abc import Callable

import numpy as np

from analytics.arrays import BP, Floats, Number, column, decay_mean, floats, steps
from analytics.market.curves import Curve
from analytics.models.base import Health, Solution
from analytics.models.common import bounded, mean_hazard, monthly, within_limits
from analytics.parameters import Parameter

LAMBDA0 = Parameter(
    "lambda0", "λ₀", "Hazard today", None, (1e-6, 10.0), (0.0001, 0.2, 0.0001),
    "Where the random part of the hazard starts. Unless given, it is fitted to the liquid curve.", "bp",
)  # fmt: skip
THETA = Parameter(
    "theta", "θ", "Long-run level", None, (0.0, 10.0), (0.0, 0.2, 0.0001),
    "The level to which the hazard reverts. Unless given, it is fitted to the liquid curve.", "bp",
)  # fmt: skip

_LAMBDA0_WITHOUT_CURVE, _THETA_WITHOUT_CURVE = 0.02, 0.03
FIT_TIMES = (1.0, 2.0, 3.0, 5.0, 7.0, 10.0)
# A fitted λ0 or θ is at least this share of the mean hazard. CIR's FX loading grows without bound as λ0 falls.
_LEAST_SHARE = 0.1
_NEGLIGIBLE_SHIFT = 0.5 * BP


def square_root_terms(times: Floats, kappa: Number, sigma: Number, scale: Number = 1.0) -> tuple[Floats, Floats]:
    """B and its integral, in −ln E[exp(−scale ∫λ)] = λ0 B + κθ ∫B for a CIR hazard, with κ of either sign or zero."""
    source, curvature = column(scale), column(scale) * column(sigma) ** 2
    speed = np.where(column(kappa) ** 2 + curvature < 1e-14, 1e-7, column(kappa))
    # Either root solves the Riccati equation. The one with κ's sign keeps κ + root clear of zero.
    root = np.copysign(np.sqrt(speed**2 + 2 * curvature), speed)
    # B has long settled by this time, after which the exponentials would overflow.
    early = np.minimum(times, 300 / np.abs(root))
    span = early * decay_mean(root * early)
    bend = curvature / (root + speed) * span
    bend = np.where(bend == 0, 1e-300, bend)
    loading = source * span / (1 - bend)
    return loading, 2 * source / (root + speed) * (early + span * (np.log1p(-bend) / bend)) + loading * (times - early)


def square_root_hazard(
    times: Floats, lambda0: Number, drift: Number, kappa: Number, sigma: Number, scale: Number = 1.0
) -> Floats:
    """−ln E[exp(−scale ∫λ)] for dλ = (drift − κλ)dt + σ√λ dW."""
    start, accrued = square_root_terms(times, kappa, sigma, scale)
    return column(lambda0) * start + column(drift) * accrued


def fixed_levels(lambda0: Number | None, theta: Number | None) -> tuple[Number, Number]:
    """λ0 and θ in parameter mode, where there is no curve to fit them to."""
    return _LAMBDA0_WITHOUT_CURVE if lambda0 is None else lambda0, _THETA_WITHOUT_CURVE if theta is None else theta


def fit_levels(
    liquid: Curve, kappa: Number, sigma: Number, lambda0: Number | None, theta: Number | None, excess: Number = 0.0
) -> tuple[Number, Number]:
    """Whichever of λ0 and θ is None, by least squares on the mean hazards of a CIR model to `FIT_TIMES`.

    `excess` is how far another model's integrated hazards lie above CIR's, for a fit of that model.
    """
    times = floats(FIT_TIMES)
    loading, accrued = square_root_terms(times, kappa, sigma)
    first, second, target = loading / times, column(kappa) * accrued / times, (liquid.integral(times) - excess) / times
    least = _LEAST_SHARE * mean_hazard(liquid)

    def dot(a: Floats, b: Floats) -> Floats:
        return floats((a * b).sum(axis=-1))

    def best(shape: Floats, rest: Floats, parameter: Parameter) -> Floats:
        return within_limits(parameter, np.maximum(dot(shape, rest) / (dot(shape, shape) + 1e-300), least))

    if theta is None:
        # Against the part of θ's shape that λ0 cannot mimic, θ has its value of the joint fit.
        apart = second - first * column(dot(first, second) / dot(first, first))
        start = best(first, target - column(best(apart, target, THETA)) * second, LAMBDA0)
        start_used = start if lambda0 is None else lambda0
        return start_used, best(second, target - column(start_used) * first, THETA)
    return best(first, target - column(theta) * second, LAMBDA0) if lambda0 is None else lambda0, theta


def shifted(own: Callable[[Number, Number], Floats], times: Floats, liquid: Curve | None) -> Solution:
    """The solution from `own(gamma, rho)`, the random part's integrated hazard. The shift is scaled by 1 + γ too."""
    unshifted = own(0.0, 0.0)
    if liquid is None:
        return Solution(bounded(unshifted), lambda gamma, rho: bounded(own(gamma, rho)))
    fitted = liquid.integral(times)
    shift = fitted - unshifted
    return Solution(fitted, lambda gamma, rho: bounded(own(gamma, rho) + (1 + column(gamma)) * shift))


def shift_check(unshifted: Floats, horizon: float, liquid: Curve) -> Health:
    """`unshifted` is the random part's integrated hazard on `monthly` times."""
    times = monthly(horizon)
    shift = steps(liquid.integral(times) - unshifted) / steps(times)
    lowest, when = float(shift.min()), times[np.unravel_index(shift.argmin(), shift.shape)[-1]]
    if lowest > -_NEGLIGIBLE_SHIFT:
        detail = "The shift that fits the liquid curve keeps the hazard positive."
        return Health("Shift", "never negative", True, detail, "negative-shift")
    detail = (
        f"The shift that fits the liquid curve falls to −{-lowest / BP:.0f} bp near {when:.1f} years, "
        "so the hazard can go negative."
    )
    return Health("Negative shift", f"−{-lowest / BP:.0f} bp", False, detail, "negative-shift")
