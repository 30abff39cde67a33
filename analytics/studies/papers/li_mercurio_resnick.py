"""The GARCH hazard's expansions in volatility and in time, and its law (Li, Mercurio and Resnick, 2018)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike
from scipy.special import gammaln

from analytics.arrays import BP, Floats, decay_mean, floats
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import parse_tenors
from analytics.models.garch import Garch
from analytics.models.spectral import GarchSolver
from analytics.origins import Inputs
from analytics.results import Result, list_inputs, short_table

Variable: TypeAlias = Literal["sigma", "time"]

SIGMA_ORDERS = (0, 2, 4, 6, 8, 10)
TIME_ORDERS = (1, 2, 3, 4, 5, 6)
# The exact solver is good to about this, so smaller errors cannot be ranked.
RESOLUTION_BP = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Expansion(Result):
    """The mean hazard R(T) = −ln p(T)/T of a GARCH `model` at `tenors`, in years.

    It is `exact_bp`, and `approximate_bp` has a row for each of the `orders` in `variable`. An order is NaN where it
    gives a survival probability of zero or less.
    """

    variable: Variable
    orders: tuple[int, ...]
    tenors: Floats
    exact_bp: Floats
    approximate_bp: Floats
    model: Garch

    @property
    def inputs(self) -> Inputs:
        """The hazard's parameters. No market enters."""
        found = list_inputs(Market.without_quotes(), self.model.resolved(None))
        return Inputs(each for each in found if each.name in ("lambda0", "theta", "kappa", "sigma_y"))

    def summary(self) -> str:
        return f"Expansion of the GARCH mean hazard in {self.variable}\n{short_table(self.to_frame())}"

    @property
    def error_bp(self) -> Floats:
        """Each order's mean hazard less the exact one."""
        return self.approximate_bp - self.exact_bp

    @property
    def diverges_from(self) -> float | None:
        """The tenor from which the highest order stays worse than the best of the lower ones, if there is one."""
        size = np.maximum(np.nan_to_num(np.abs(self.error_bp), nan=np.inf), RESOLUTION_BP)
        worse = np.logical_and.accumulate((size[-1] > size[:-1].min(axis=0))[::-1])[::-1]
        return float(self.tenors[worse][0]) if worse.any() else None

    def holds_to(self, tolerance_bp: float = 1.0) -> Floats:
        """For each order, the longest tenor up to which it stays within `tolerance_bp`; 0 if there is none."""
        inside = np.logical_and.accumulate(np.abs(self.error_bp) <= tolerance_bp, axis=-1)
        return floats((inside * self.tenors).max(axis=-1))

    def to_frame(self) -> pd.DataFrame:
        errors = {f"order_{order}_error_bp": row for order, row in zip(self.orders, self.error_bp, strict=True)}
        return pd.DataFrame({"tenor_years": self.tenors, "exact_bp": self.exact_bp, **errors})


def garch_expansion(
    model: Garch, tenors: str | float | Iterable[str | float], variable: Variable = "sigma"
) -> Expansion:
    """Li, Mercurio and Resnick's expansion of the mean hazard of a `Garch` `model`, beside the exact answer.

    `variable` is "sigma", for that in σY to order 10 (eq. 13–18), or "time", for that to order 6 (appendix C). `tenors`
    are in years or as "5Y".

    >>> garch_expansion(Garch(lambda0=0.02, theta=0.025, kappa=0.05), "1,5").exact_bp.round().tolist()
    [201.0, 201.0]
    """
    if variable not in ("sigma", "time"):
        raise InputError(f"The expansion is in 'sigma' or in 'time', not '{variable}'.")
    years = np.unique(parse_tenors(tenors))
    process = start, inflow, kappa, sigma = _process(model)
    exact = GarchSolver(years, start, inflow, sigma, kappa, refinement=2).hazard(kappa, 1.0) / years
    if variable == "sigma":
        return Expansion(variable, SIGMA_ORDERS, years, exact / BP, _in_sigma(years, *process) / BP, model)
    terms = time_coefficients(model)[:, None] * years ** np.arange(len(TIME_ORDERS) + 1)[:, None]
    return Expansion(variable, TIME_ORDERS, years, exact / BP, np.cumsum(terms, axis=0)[1:] / BP, model)


def time_coefficients(model: Garch) -> Floats:
    """Of R(T) in powers of T, from the constant to the sixth: the paper's A_n/(n + 1)!.

    Survival is Σ TⁿLⁿ1/n! for the generator L, which keeps polynomials in λ polynomial.
    """
    start, inflow, kappa, sigma = _process(model)
    size = len(TIME_ORDERS) + 2
    power = np.arange(size)
    generator = np.diag(sigma**2 * power * (power - 1) / 2 - kappa * power) + np.diag(inflow * power[1:], 1)
    generator -= np.eye(size, k=-1)
    term, survival, logarithm = np.eye(size)[0], np.ones(size), np.zeros(size)
    for n in range(1, size):
        term = generator @ term / n
        survival[n] = polynomial.polyval(start, term)
        logarithm[n] = survival[n] - (power[1:n] * logarithm[1:n]) @ survival[n - 1 : 0 : -1] / n
    return -logarithm[1:]


def garch_stationary_density(model: Garch, hazards: ArrayLike) -> Floats:
    """The hazard's long-run density: inverse gamma, with shape 1 + 2κ/σ² and scale 2κθ/σ².

    `model` is a `Garch`, and `hazards` are the yearly rates at which the density is taken, as decimals.

    >>> garch_stationary_density(Garch(theta=0.025, kappa=0.5), [0.01, 0.02]).round(1).tolist()
    [18.9, 43.9]
    """
    _, inflow, kappa, sigma = _process(model)
    if not (inflow > 0 and sigma > 0):
        raise InputError("The GARCH hazard has a stationary density only if kappa, theta and sigma_y are above 0.")
    shape, scale = 1 + 2 * kappa / sigma**2, 2 * inflow / sigma**2
    level = np.maximum(floats(hazards), 1e-100)
    return floats(np.exp(shape * np.log(scale / level) - scale / level - gammaln(shape) - np.log(level)))


def simulated_density(model: Garch, edges: Floats, years: Iterable[int], paths: int = 100_000) -> Floats:
    """The hazard's density in each bin after each number of whole years, from a seeded simulation."""
    start, inflow, kappa, sigma = _process(model)
    wanted, step, rng = list(years), 1 / 12, np.random.default_rng(2018)
    hazard, densities = np.full(paths, start), []
    for _ in range(max(wanted)):
        for _ in range(12):
            growth = np.exp(sigma * step**0.5 * rng.standard_normal(paths) - (kappa + sigma**2 / 2) * step)
            hazard = (hazard + inflow * step / 2) * growth + inflow * step / 2
        densities.append(np.histogram(hazard, edges)[0] / (paths * np.diff(edges)))
    return floats([densities[year - 1] for year in wanted])


def _process(model: Garch) -> tuple[float, float, float, float]:
    """λ0, κθ, κ and σY."""
    if not isinstance(model, Garch) or any(np.ndim(value) for value in model.values().values()):
        raise InputError("This needs a GARCH model with one value for each parameter.")
    start, theta = model.levels()
    return float(start), float(model.kappa * theta), float(model.kappa), float(model.sigma_y)


def _in_sigma(years: Floats, start: float, inflow: float, kappa: float, sigma: float) -> Floats:
    """p = S0 (1 + Σ σ²ⁱQᵢ). Each Qᵢ is a polynomial in λ/λ0, so eq. 16 is an ordinary equation in its coefficients."""
    from scipy.integrate import solve_ivp

    count, size = len(SIGMA_ORDERS), SIGMA_ORDERS[-1] + 1
    slope, square = np.diag(np.arange(1.0, size), -1), np.eye(size, k=2)
    transport = inflow / start * slope - kappa * np.diag(np.arange(size))

    def rates(time: float, state: Floats) -> Floats:
        q, loading = state[:-1].reshape(count, size), start * time * decay_mean(kappa * time)
        change = q @ transport
        change[1:] += sigma**2 / 2 * (loading**2 * q - 2 * loading * q @ slope + q @ slope @ slope)[:-1] @ square
        return np.append(change, loading * inflow / start)

    initial = np.eye(count * size + 1)[0]
    states = floats(solve_ivp(rates, (0.0, years[-1]), initial, "DOP853", years, rtol=1e-10, atol=1e-15).y)
    factors = np.cumsum(states[:-1].reshape(count, size, -1).sum(axis=1), axis=0)
    leading = start * years * decay_mean(kappa * years) + states[-1]
    return floats((leading - np.log(np.where(factors > 0, factors, np.nan))) / years)
