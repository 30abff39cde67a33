"""The figures of Jäckel's "Quanto CDS" (2012). Each function's defaults are the figure's own inputs."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammainc, ndtr, ndtri

from analytics.arrays import Floats, floats
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.market.tenors import parse_horizons, parse_tenors
from analytics.models.gamma import GammaHazard
from analytics.models.normal import NormalHazard
from analytics.pricing import price

_TENORS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0)
FIGURE_3 = NormalHazard(hazard=0.03, sigma_abs=0.03, sigma_z=0.15, rho=0.5)
FIGURE_5 = GammaHazard(hazard=0.03, sigma_x=1.0, sigma_z=0.2, rho=0.75)
FIGURE_6_NORMAL = NormalHazard(hazard=0.011 / 0.6, sigma_abs=0.038685, kappa=0.25, sigma_z=0.2, rho=0.3)
FIGURE_6_GAMMA = GammaHazard(hazard=0.011 / 0.6, sigma_x=3.56, sigma_z=0.2, rho=0.3)


def normal_adjustment(
    model: NormalHazard = FIGURE_3, tenor: str | float = 5.0, kappas: ArrayLike | None = None
) -> pd.DataFrame:
    """Jäckel's Figure 3: the relative adjustment of the mean hazard, and the chance of a negative one, against κ.

    `model` is a `NormalHazard`, the figure's unless given. `tenor` is in years or as "5Y". `kappas` are yearly speeds,
    from 0 to 2 unless given. `negative_chance_printed` is eq. 34 as it stands, with V/2 of the wrong sign.

    >>> normal_adjustment(kappas=[0, 1])["adjustment"].round(3).tolist()
    [0.188, 0.06]
    """
    speeds, time = floats(np.linspace(0.0, 2.0, 81) if kappas is None else kappas), floats(parse_horizons([tenor]))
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
    """The relative basis at long tenors by Jäckel's eq. 57, and by eq. 58, which also takes the hazard as small.

    `model` is a `GammaHazard`, at its own flat `hazard`. Eq. 58 is ρσZσx.

    >>> [round(limit, 3) for limit in gamma_long_tenor_limit(GammaHazard(rho=0.5, sigma_z=0.2, sigma_x=1))]
    [0.101, 0.1]
    """
    sigma, hazard = _sigma_x(model), float(model.hazard)
    small = float(model.rho * model.sigma_z) * sigma
    exponent = hazard * sigma**2
    return small * (float(np.expm1(exponent)) / exponent if exponent else 1.0), small


def gamma_copula_check(
    model: GammaHazard = FIGURE_5, tenors: str | float | Iterable[str | float] = _TENORS, paths: int = 100_000
) -> pd.DataFrame:
    """Jäckel's Figure 5: ln p̂/ln p − 1 by the Gaussian copula, by a simulation of the Gamma copula, and its limits.

    `model` is a `GammaHazard` with a ρ of 0 or more, the figure's unless given. `tenors` are in years or as "5Y".
    `paths` is the number of draws at each, which are seeded.

    >>> gamma_copula_check(tenors=[1, 5], paths=1000)["gaussian_copula"].round(2).tolist()
    [0.14, 0.15]
    """
    if not (0 <= model.rho <= 1 and model.hazard > 0 and _sigma_x(model) > 0):
        raise InputError("The Gamma copula needs rho of 0 or more, and hazard and sigma_x above 0.")
    times, rng = floats(parse_horizons(tenors)), np.random.default_rng(2012)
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
    normal: NormalHazard = FIGURE_6_NORMAL,
    gamma: GammaHazard = FIGURE_6_GAMMA,
    tenors: str | float | Iterable[str | float] = _TENORS,
) -> pd.DataFrame:
    """Jäckel's Figure 6: contract spread less liquid spread in bp, which is his sign and minus the basis.

    `normal` is a `NormalHazard` and `gamma` a `GammaHazard`, the figure's unless given. `tenors` are in years or as
    "5Y". The premium is continuous, rates are zero and the recovery is 40%.

    >>> normal_against_gamma(tenors=[5])[["normal_bp", "gamma_bp"]].round().values.tolist()
    [[24.0, 19.0]]
    """
    years = floats(parse_tenors(tenors))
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


def gamma_inverse_problem(model: GammaHazard = FIGURE_6_GAMMA, tenor: str | float = 5.0) -> pd.DataFrame:
    """The basis in bp against ρ, by the direct formula and with a negative ρ treated as Jäckel's inverse problem.

    `model` is a `GammaHazard`, that of his Figure 6 unless given. `tenor` is in years or as "5Y".

    >>> gamma_inverse_problem().iloc[0].round().to_dict()
    {'rho': -1.0, 'direct_bp': 49.0, 'inverse_bp': 45.0}
    """
    rhos = np.linspace(-1.0, 1.0, 41)
    both_ways = model.replace(rho=rhos, inverse=floats([[0], [1]]))
    direct, inverse = price(_plain_market(), both_ways, [tenor]).basis_bp[..., 0]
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
