"""Basis: both curves, the model through them, and what the gap is made of."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import BP, Ints
from analytics.calibration.region import bid_ask_region
from analytics.calibration.single import Calibration
from analytics.drivers import Drivers, correlation_reach_bp, split_basis
from analytics.market.tenors import SHORTEST, tenor_label
from analytics.models.base import GAMMA, RHO
from analytics.pricing import Prices
from analytics.quoted import QuotedBasis
from app.page import Page, argument
from app.pages import basis_headline as headline
from app.pages import basis_recovery
from app.state.settings import Choice
from app.state.state import State
from app.view import QUANTO_PARAMETERS, View, maybe
from components.blocks import Block, Chart, Column, Table
from components.charts import basis as charts
from components.nodes import Action
from components.text import number

UNIT = Choice("basis.unit", "Basis in", "bp", {"bp": "bp", "relative": "Relative"})


def render(view: View) -> list[Block]:
    market, fit = view.market, maybe(lambda: view.fit)
    grid = curve_tenors(view)
    engine, prices = view.engine(grid), view.prices(grid)
    quoted = QuotedBasis.of(market, prices)
    reach = view.cached(("reach", *grid), lambda: correlation_reach_bp(engine), QUANTO_PARAMETERS)
    ghost = view.pinned_prices(grid)
    listed = np.searchsorted(grid, view.tenors)
    split = Drivers(split_basis(engine, view.gamma, view.rho).shares_bp[:, listed])
    return [
        headline.lead(view, fit),
        headline.tiles(view, fit, quoted, prices, reach),
        headline.notes(view, grid[-1]),
        Chart(
            "curves",
            f"Does the model fit the {market.contract} quotes?",
            charts.curves(market, prices, view.tenors, _rho_band(view, fit, grid), ghost),
            headline.slider_status(view, fit, quoted),
        ),
        Chart(
            "basis",
            "How wide is the basis?",
            charts.basis_by_tenor(quoted, prices, view.tenors, view[UNIT] == "relative", ghost),
            f"Basis is {market.liquid} less {market.contract}. A red miss is outside the bid/ask.",
            controls=[view.field(UNIT)],
        ),
        *_plane(view, fit),
        Chart(
            "drivers",
            "What drives the basis?",
            charts.drivers(view.tenors, split, view.model.has_jump()),
            "Shapley values, which sum exactly to the model's basis.",
            span=4,
        ),
        Chart(
            "reach",
            "Is correlation enough?",
            charts.correlation_reach(prices.tenors, *reach, quoted, view.tenors),
            "Quotes outside the band need a jump, at these volatilities.",
            span=4,
        ),
        basis_recovery.control(view),
        _table(view, prices, listed),
    ]


def curve_tenors(view: View) -> tuple[float, ...]:
    """The listed and the quoted tenors, with enough between them to draw a curve."""
    tenors = {*view.tenors, *view.market.tenors.tolist()}
    step = 0.5 if max(tenors) <= 10 else 1.0
    between = np.arange(step, max(tenors), step if max(tenors) > 3 else SHORTEST)
    return tuple(sorted(tenors | set(between[between > min(tenors)].tolist())))


def _rho_band(view: View, fit: Calibration | None, grid: tuple[float, ...]) -> pd.DataFrame | None:
    """Shown where the quotes cannot give ρ."""
    if fit is None or not np.isnan(fit.rho_se) or np.isnan(fit.gamma_se):
        return None
    return view.cached(("rho band", *grid), lambda: fit.rho_band(grid), ["gamma"])


def _plane(view: View, fit: Calibration | None) -> list[Block]:
    options = view.fit_options
    ignored = ("tenor", "tenors", *QUANTO_PARAMETERS)
    region = maybe(
        lambda: view.cached(
            "region", lambda: bid_ask_region(view.market, view.model, options["use"], options["tenors"]), ignored
        )
    )
    if region is None:
        return []
    if view.model.has_jump():
        pinned = view.pinned
        ghost = maybe(lambda: (pinned.rho, pinned.gamma)) if pinned else None
        title, figure = "Which ρ and γ fit?", charts.plane(region, fit, view.rho, view.gamma, ghost)
    else:
        title, figure = "Which ρ fits?", charts.rho_line(region, fit, view.rho)
    if region.is_empty:
        note = "No point is inside every bid/ask."
    else:
        note = f"ρ from {number(region.rho[0], 2)} to {number(region.rho[-1], 2)} fits."
    return [Chart("plane", title, figure, f"{note} Click to move the sliders.", span=4, click={"do": "move-sliders"})]


def _table(view: View, prices: Prices, listed: Ints) -> Table:
    market = view.market
    frame = prices.to_frame().iloc[listed]
    mids = dict(zip(market.tenors, market.contract_quotes.mid / BP, strict=True))
    added: dict[str, Any] = {
        "tenor": [tenor_label(tenor) for tenor in view.tenors],
        "quote": [mids.get(tenor, np.nan) for tenor in view.tenors],
        "liquid_default": prices.liquid_default[listed],
        "contract_default": prices.contract_default[listed],
    }

    def pair(key: str, label: str, digits: int, scale: float = 1.0) -> list[Column]:
        return [
            Column(f"liquid_{key}", f"{market.liquid} {label}", digits, scale, tone="liquid"),
            Column(f"contract_{key}", f"{market.contract} {label}", digits, scale, tone="contract"),
        ]

    columns = [
        Column("tenor", "Tenor"),
        *pair("bp", "model (bp)", 2),
        Column("quote", f"{market.contract} mid (bp)", 2, tone="contract"),
        Column("basis_bp", "Basis (bp)", 2, tone="basis"),
        Column("relative_basis", "Relative (%)", 1, 100, tone="basis"),
        *pair("upfront", "upfront (%)", 3, 100),
        *pair("annuity", "annuity", 3),
        *pair("default", "default (%)", 2, 100),
    ]
    accrued = number(100 * float(prices.accrued[0]), 3)
    note = (
        f"Upfronts are the principal at a {market.coupon / BP:g} bp coupon, positive when the buyer pays; "
        f"cash is that less {accrued}% accrued. Default probabilities are to the tenor exactly."
    )
    return Table("prices", "The model's contracts", frame.assign(**added), columns, note)


def _move_sliders(view: View, action: Action) -> State:
    values = {"rho": float(RHO.check(round(argument(action, "x", float), 3)))}
    if view.model.has_jump():
        values["gamma"] = float(GAMMA.check(round(argument(action, "y", float), 4)))
    return view.state.with_settings(values)


PAGE = Page("basis", "Basis", render, [UNIT], {"move-sliders": _move_sliders})
