"""The figures of Jäckel's "Quanto CDS" (2012). Each function's defaults are the figure's own inputs."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammainc, ndtr, ndtri

from analytics.arrays import Floats, floats
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.models.gamma import GammaHazard
from analytics.models.normal import NormalHazard
from analytics.pricing import price

_TENORS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0)
FIGURE_3 = NormalHazard(hazard=0.03, sigma_abs=0.03, sigma_z=0.15, rho=0.5)
FIGURE_5 = GammaHazard(hazard=0.03, sigma_x=1.0, sigma_z=0.2, rho=0.75)
FIGURE_6_NORMAL = NormalHazard(hazard=0.011 / 0.6, sigma_abs=0.038685, kappa=0.25, sigma_z=0.2, rho=0.3)
FIGURE_6_GAMMA = GammaHazard(hazard=0.011 / 0.6, sigma_x=3.56, sigma_z=0.2, rho=0.3)


def normal_adjustment(
    model: NormalHazard = FIGURE_3, tenor: float = 5.0, kappas: ArrayLike | None = None
) -> pd.DataFrame:
    """Figure 3: the relative adjustment of the mean hazard, and the chance of a negative hazard, against κ.

    `negative_chance_printed` is eq. 34 as it stands, with V/2 of the wrong sign.
    """
    speeds, time = floats(np.linspace(0.0, 2.0, 81) if kappas is None else kappas), floats([tenor])
    model = model.replace(kappa=speeds)
    solution = model.solve(time, None)
    mean, variance = model.mean_and_variance(time)
    printed = ndtr((variance / 2 - mean) / np.sqrt(np.maximum(variance, 1e-300)))
    return pd.DataFrame(
        {
            "kappa": speeds,
            "adjustment": (solution.contract(model.gamma, model.rho) / solution.liquid - 1)[:, 0],
            "negative_chance": model.negative_chance(time)[:, 0],
            "negative_chance_printed": printed[:, 0],
        }
    )


def gamma_long_tenor_limit(model: GammaHazard) -> tuple[float, float]:
    """The relative basis at long tenors by eq. 57, and by eq. 58, which also takes the hazard as small."""
    sigma, hazard = _sigma_x(model), float(model.hazard)
    small = float(model.rho * model.sigma_z) * sigma
    exponent = hazard * sigma**2
    return small * (float(np.expm1(exponent)) / exponent if exponent else 1.0), small


def gamma_copula_check(
    model: GammaHazard = FIGURE_5, tenors: ArrayLike = _TENORS, paths: int = 100_000
) -> pd.DataFrame:
    """Figure 5: ln p̂/ln p − 1 by the Gaussian copula, a seeded simulation of the Gamma copula, and its limits."""
    if not (0 <= model.rho <= 1 and model.hazard > 0 and _sigma_x(model) > 0):
        raise InputError("The Gamma copula needs rho of 0 or more, and hazard and sigma_x above 0.")
    times, rng = floats(tenors), np.random.default_rng(2012)
    solution = model.solve(times, None)
    simulated = floats([_simulate_gamma_copula(model, time, paths, rng) for time in times])
    return pd.DataFrame(
        {
            "tenor_years": times,
            "gaussian_copula": solution.contract(0.0, model.rho) / solution.liquid - 1,
            "gamma_copula": simulated[:, 0] / solution.liquid - 1,
            "gamma_copula_se": simulated[:, 1] / solution.liquid,
            **dict(zip(("limit_eq_57", "limit_eq_58"), gamma_long_tenor_limit(model), strict=True)),
        }
    )


def normal_against_gamma(
    normal: NormalHazard = FIGURE_6_NORMAL, gamma: GammaHazard = FIGURE_6_GAMMA, tenors: ArrayLike = _TENORS
) -> pd.DataFrame:
    """Figure 6: contract spread less liquid spread, which is the paper's sign and minus the basis."""
    years = floats(tenors)
    by_normal, by_gamma = (price(_plain_market(), model, years) for model in (normal, gamma))
    return pd.DataFrame(
        {
            "tenor_years": years,
            "normal_bp": -by_normal.basis_bp,
            "gamma_bp": -by_gamma.basis_bp,
            "long_tenor_limit_bp": by_gamma.liquid_bp * gamma_long_tenor_limit(gamma)[1],
            "negative_chance": normal.negative_chance(years),
        }
    )


def gamma_inverse_problem(model: GammaHazard = FIGURE_6_GAMMA, tenor: float = 5.0) -> pd.DataFrame:
    """The basis against ρ, by the direct formula and with a negative ρ treated as the inverse problem."""
    rhos = np.linspace(-1.0, 1.0, 41)
    direct, inverse = price(_plain_market(), model.replace(rho=rhos, inverse=floats([[0], [1]])), tenor).basis_bp[
        ..., 0
    ]
    return pd.DataFrame({"rho": rhos, "direct_bp": direct, "inverse_bp": inverse})


def _plain_market() -> Market:
    return Market.without_quotes(convention="continuous", rate=0.0, recovery=0.4)


def _sigma_x(model: GammaHazard) -> float:
    return float(model.resolved(None).values()["sigma_x"])


def _simulate_gamma_copula(model: GammaHazard, time: float, paths: int, rng: np.random.Generator) -> Floats:
    """−ln p̂ and its standard error. A share ρ of the hazard's Gamma process also drives the exchange rate."""
    rho, hazard, variance = float(model.rho), float(model.hazard), _sigma_x(model) ** 2
    shape = time / variance
    common, apart = rng.gamma(rho * shape, size=paths), rng.gamma((1 - rho) * shape, size=paths)
    score = ndtri(np.clip(gammainc(shape, common + apart), 1e-15, 1 - 1e-15))
    reach = float(model.sigma_z) * np.sqrt(time)
    # The hazard's own part integrates out, and the means of the exchange rate and of the common part are known.
    survival = np.exp(-rho * hazard * time)
    surprise = np.exp(-np.expm1(hazard * variance) * common) / survival - 1
    covariance = surprise * np.expm1(reach * score - reach**2 / 2)
    ratio = 1 + covariance.mean()
    return floats([hazard * time - np.log(ratio), covariance.std() / np.sqrt(paths) / ratio])
