"""The expansions of Li, Mercurio and Resnick against the exact GARCH survival probability."""

import numpy as np
import pandas as pd

from analytics.market.tenors import tenor_label
from analytics.models.garch import Garch
from analytics.studies.papers.li_mercurio_resnick import Expansion, garch_expansion
from app.pages.presets import model_setup, preset
from app.state.parameters import QUANTO_PARAMETERS
from app.state.view import View
from components.blocks import Block, Chart, Column, Controls, Lead, Table, Tile, Tiles
from components.charts import papers as charts
from components.text import bp, percent

_TOLERANCE_BP = 1.0
_NAMES = {"sigma": "σY", "time": "time"}

FIGURES = [
    preset(
        f"expansion-{name}",
        label,
        "Li, Mercurio and Resnick",
        model_setup(Garch(lambda0=lambda0, theta=theta, kappa=kappa, sigma_y=0.7), "continuous")
        | {"page": "approximations", "approximations.tab": "expansions"},
        f"λ₀ {lambda0:.2%}, θ {theta:.2%}, κ {kappa:g}, σY 70%.",
    )
    for name, label, lambda0, theta, kappa in (
        ("slow", "Figures 3, 4: κ 0.05", 0.007, 0.0125, 0.05),
        ("fast", "Figure 3: κ 1", 0.007, 0.0125, 1.0),
        ("wide-slow", "Figure 3: wide, κ 0.05", 0.02, 0.025, 0.05),
        ("wide-fast", "Figure 3: wide, κ 0.5", 0.02, 0.025, 0.5),
        ("time", "Figure 4: κ 0.25", 0.007, 0.0125, 0.25),
    )
]


def render(view: View) -> list[Block]:
    """The GARCH model at the side panel's values, whichever model is chosen there."""
    horizon = max(10.0, *view.tenors)
    tenors = sorted({*np.arange(0.25, horizon + 0.01, 0.25).tolist(), *view.tenors})

    def compute() -> tuple[Garch, Expansion, Expansion]:
        model = view.setup_for(Garch.name).model.resolved(view.market.curve)
        assert isinstance(model, Garch)
        return model, garch_expansion(model, tenors, "sigma"), garch_expansion(model, tenors, "time")

    model, in_sigma, in_time = view.cached(("expansions", *tenors), compute, ("tenor", "tenors", *QUANTO_PARAMETERS))
    expansions = [in_sigma, in_time]
    shaded = "Where it is shaded the series diverges: the highest order is worse than a lower one."
    return [
        _lead(view, model, in_sigma, in_time),
        Tiles("headline", [tile for expansion in expansions for tile in _tiles(expansion, view.tenor)]),
        Controls("expansion-presets", FIGURES),
        *(
            Chart(
                f"expansion-error-{each.variable}",
                f"How far off is each order in {_NAMES[each.variable]}?",
                charts.expansion_errors(each, _TOLERANCE_BP),
                shaded,
            )
            for each in expansions
        ),
        *(
            Chart(
                f"expansion-{each.variable}",
                f"The expansion in {_NAMES[each.variable]} against the exact curve",
                charts.expansion_curves(each),
                "The mean hazard is −ln p(T)/T. A line stops where its order gives no probability.",
            )
            for each in expansions
        ),
        _table(view, expansions),
    ]


def _reach(expansion: Expansion) -> str:
    longest = float(expansion.holds_to(_TOLERANCE_BP)[-1])
    if longest == expansion.tenors[-1]:
        return f"past {longest:g} years"
    return f"to {longest:g} year{'s' * (longest != 1)}" if longest else "nowhere"


def _lead(view: View, model: Garch, in_sigma: Expansion, in_time: Expansion) -> Lead:
    sentence = (
        f"Within {_TOLERANCE_BP:g} bp, order 10 in σY holds {_reach(in_sigma)}, and order 6 in time {_reach(in_time)}."
    )
    start, theta = (bp(float(level) * 1e4, 0) for level in model.levels())
    origin = "assumed" if view.market.mode == "parameter" else f"before its shift to the {view.market.entity} curve"
    values = f"λ₀ {start}, θ {theta}, κ {model.kappa:g}, σY {percent(float(model.sigma_y), 0)}"
    return Lead("answer", sentence, f"Li, Mercurio and Resnick's GARCH hazard, {origin}: {values}")


def _tiles(expansion: Expansion, tenor: float) -> list[Tile]:
    name, start = _NAMES[expansion.variable], expansion.diverges_from
    error = float(expansion.error_bp[-1, np.abs(expansion.tenors - tenor).argmin()])
    shown = bp(error, 3, signed=True) if not abs(error) >= 1e4 else "over 10,000 bp"
    return [
        Tile(
            f"Order {expansion.orders[-1]} in {name}, {tenor_label(tenor)}",
            shown,
            "error in the mean hazard",
            tone="basis",
        ),
        Tile(
            f"The series in {name} diverges",
            f"from {start:g}Y" if start else f"not by {expansion.tenors[-1]:g}Y",
            "a lower order is then better" if start else "its highest order is the best",
        ),
    ]


def _table(view: View, expansions: list[Expansion]) -> Table:
    labels = [tenor_label(tenor) for tenor in view.tenors]
    rows = [
        (f"Order {order} in {_NAMES[each.variable]}", longest, *np.interp(view.tenors, each.tenors, error))
        for each in expansions
        for order, longest, error in zip(each.orders, each.holds_to(_TOLERANCE_BP), each.error_bp, strict=True)
    ]
    columns = [
        Column("order", "Expansion"),
        Column("longest", f"Within {_TOLERANCE_BP:g} bp to (years)", 2),
        *(Column(label, label, 3, signed=True) for label in labels),
    ]
    frame = pd.DataFrame(rows, columns=["order", "longest", *labels])
    return Table("expansion-errors", "Error by order and tenor (bp)", frame, columns)
