"""The papers' own figures and tables, at the papers' own inputs."""

from collections.abc import Callable
from functools import wraps
from typing import TypeAlias

import numpy as np
import pandas as pd

from analytics.arrays import floats
from analytics.market.market import Market
from analytics.market.severity import tilted_recovery
from analytics.models.garch import Garch
from analytics.models.lognormal import Lognormal
from analytics.pricing import price
from analytics.studies.papers import jaeckel, yin
from analytics.studies.papers.li_mercurio_resnick import garch_stationary_density, simulated_density
from app.pages.approximations.expansions import FIGURES
from app.pages.presets import model_setup, preset
from app.state.view import View
from components.blocks import Block, Chart, Column, Controls, Lead, Table
from components.charts import papers as charts
from components.text import bp, percent

Section: TypeAlias = Callable[[View], list[Block]]

_FIXED = "At the paper's own inputs."
_OPEN = "Open with the sliders"


def _fixed(build: Callable[[], list[Block]]) -> Section:
    """A section that is the same for every user."""

    @wraps(build)
    def section(view: View) -> list[Block]:
        return view.context.results.get(("paper", build.__name__), build)

    return section


@_fixed
def jaeckel_figures() -> list[Block]:
    checks = {sigma: jaeckel.gamma_copula_check(jaeckel.FIGURE_5.replace(sigma_x=sigma)) for sigma in (1.0, 5.0)}
    setups = {
        "3": ("Figure 3", jaeckel.FIGURE_3),
        "5": ("Figure 5", jaeckel.FIGURE_5),
        "6-normal": ("Figure 6, normal", jaeckel.FIGURE_6_NORMAL),
        "6-gamma": ("Figure 6, Gamma", jaeckel.FIGURE_6_GAMMA),
    }
    buttons = [
        preset(f"jaeckel-{name}", label, "Jäckel", model_setup(model, "continuous") | {"page": "basis"})
        for name, (label, model) in setups.items()
    ]
    return [
        Lead("answer", "A normal hazard gives a wide basis only by going negative. A Gamma hazard need not.", _FIXED),
        Controls("paper-presets", buttons, _OPEN),
        Chart(
            "jaeckel-3",
            "Figure 3: what does a normal adjustment cost?",
            charts.normal_adjustment(jaeckel.normal_adjustment()),
            "Hazard 3%, σ 3%, σZ 15%, ρ 0.5. The printed eq. 34 has V/2 with the wrong sign.",
        ),
        Chart(
            "jaeckel-6",
            "Figure 6: how soon does each model's basis open?",
            charts.normal_against_gamma(jaeckel.normal_against_gamma()),
            "Spread 110 bp, σZ 20%, ρ 0.3. Normal: σ 3.87%, κ 0.25. Gamma: σx 356%, with the limit of eq. 58.",
        ),
        Chart(
            "jaeckel-5",
            "Figure 5: does the Gaussian copula serve?",
            charts.copula_check(checks),
            "Lines: Gaussian copula. Points: Gamma copula. Dotted and dashed: the long-tenor limits of eq. 57 and 58. "
            "Hazard 3%, σZ 20%, ρ 0.75.",
        ),
        Chart(
            "jaeckel-inverse",
            "Does it matter how a negative ρ is treated?",
            charts.inverse_problem(jaeckel.gamma_inverse_problem()),
            "Figure 6's Gamma model. The paper takes the liquid curve as the quanto of the contract one.",
        ),
    ]


@_fixed
def yin_tables() -> list[Block]:
    rhos = np.linspace(-1, 1, 21)
    steady, rising = yin.RateCredit(rho=rhos), yin.RateCredit(rho=rhos, nu=yin.RISING_VOLATILITY)
    spreads = {f"{tenor}Y": steady.spread_bp(tenor) for tenor in (5, 4, 3, 2, 1)}
    carry = np.exp(steady.rate)
    constant, averaged = (carry * model.default_probability(4, 5)[:, 0] for model in (steady, rising))
    exact = carry * rising.exact_default_probability(4, 5)
    columns = [
        Column("rho", "The paper's ρ", 1),
        Column("survival", "Table 2: survival to 5Y (%)", 4, 100),
        Column("default", "Table 3: default in year 5 (%)", 4, 100),
        *(Column(tenor, f"Table {number}: {tenor} (bp)", 2) for number, tenor in enumerate(spreads, 5)),
    ]
    frame = pd.DataFrame({"rho": rhos, "survival": steady.survival(5)[:, 0], "default": constant, **spreads})
    setup = model_setup(yin.TABLE_1, "quarterly")
    setup |= {"rate": steady.rate, "page": "basis"}
    worst = percent(np.abs(averaged / exact - 1).max(), 0)
    low, high = spreads["5Y"][[-1, 0]]
    return [
        Lead(
            "answer", f"Correlation with interest rates moves the 5Y spread from {bp(low, 0)} to {bp(high, 0)}.", _FIXED
        ),
        Controls("paper-presets", [preset("yin-table-1", "Table 1, as a quanto CDS", "Yin", setup)], _OPEN),
        Chart(
            "yin-spreads",
            "Tables 5–9: how far does it move a CDS?",
            charts.rate_credit_spreads(rhos, spreads),
            "x₀ 1, σ 0.4, u 0.1, bond volatility ν 20%, r 5%, R 40%. This ρ is minus ours.",
        ),
        Chart(
            "yin-piecewise",
            "Table 4: does the formula survive a varying volatility?",
            charts.averaged_drift(rhos, constant, averaged, exact),
            f"ν rises from 10% to 55% in half-year steps. The formula is off by up to {worst}.",
        ),
        Table("yin-tables", "The tables, recomputed", frame, columns, "Table 3 is times exp(r × 1 year), as printed."),
    ]


@_fixed
def recovery_figures() -> list[Block]:
    gammas, deviations = np.linspace(-0.9, 0.0, 46), (0.0, 0.15, 0.25, 0.35)
    recoveries = {sd: tilted_recovery(0.4, sd, gammas) + np.zeros_like(gammas) for sd in deviations}
    relative = {
        sd: price(Market.without_quotes(recovery_sd=sd), Lognormal(gamma=gammas), 5).relative_basis[:, 0]
        for sd in deviations
    }
    example = percent(float(tilted_recovery(0.4, 0.25, -0.3)), 0)
    four = model_setup(Lognormal(gamma=-0.22, rho=-0.2), "isda") | {"mode": "market", "page": "basis"}
    four |= {"recovery_sd": 0.25, "rate": 0.01, "rate_contract": 0.05}
    return [
        Lead(
            "answer",
            f"If harsh defaults devalue most, a 30% fall lifts the contract recovery from 40% to {example}.",
            "One severity with a Beta law drives both. Assumed: a liquid recovery of 40% ± 25%, and no correlation.",
        ),
        Controls(
            "paper-presets",
            [preset("four-drivers", "All four drivers, on the current quotes", "Ehlers and Schönbucher", four)],
            _OPEN,
        ),
        Chart(
            "recovery-gamma",
            "What recovery does the contract currency expect?",
            charts.by_uncertainty(gammas, recoveries, "Contract recovery (%)"),
            "The defaults that recover least are paid in the cheapest money.",
        ),
        Chart(
            "recovery-basis",
            "How much does that add to the basis?",
            charts.by_uncertainty(gammas, relative, "5Y relative basis (%)"),
            "So the same quotes imply a smaller devaluation. Lognormal hazard, at about 100 bp.",
        ),
    ]


@_fixed
def garch_figures() -> list[Block]:
    edges, years = np.linspace(0, 0.03, 101), (1, 5)
    middles = floats((edges[1:] + edges[:-1]) / 2)

    def chart(name: str, title: str, kappa: float) -> Chart:
        model = Garch(lambda0=0.007, theta=0.0125, kappa=kappa, sigma_y=0.7)
        simulated = dict(zip(years, simulated_density(model, edges, years), strict=True))
        drawn = charts.hazard_densities(middles, garch_stationary_density(model, middles), simulated)
        return Chart(name, title, drawn, f"λ₀ 70 bp, θ 125 bp, σY 70%, κ {kappa:g}.")

    return [
        Lead("answer", "In the long run a GARCH hazard has an inverse gamma law: never zero, with a fat tail.", _FIXED),
        Controls("paper-presets", FIGURES, "The expansions and their errors"),
        chart("garch-density", "Figure 2: how soon does the hazard settle?", 0.1),
        chart("garch-density-fast", "And with the faster reversion of Figure 1?", 0.5),
    ]
