"""Basis: both curves, the model through them, and what the gap is made of."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import BP, Ints
from analytics.calibration.region import bid_ask_region
from analytics.calibration.single import Calibration
from analytics.market.tenors import SHORTEST, tenor_label
from analytics.models.base import GAMMA, RHO
from analytics.pricing import DEFAULT_TENORS, Prices
from analytics.quoted import QuotedBasis
from analytics.studies.drivers import Drivers, correlation_reach_bp, split_basis
from app.pages import redenomination
from app.pages.basis import dependence, headline, held_rho, recovery
from app.pages.page import Needs, Page, argument
from app.state.parameters import QUANTO_PARAMETERS
from app.state.settings import Choice
from app.state.state import State
from app.state.values import with_dragged
from app.state.view import View, maybe
from components.blocks import Block, Chart, Column, Table
from components.charts import basis as charts
from components.nodes import Action
from components.text import number

UNIT = Choice("basis.unit", "Basis in", "bp", {"bp": "bp", "relative": "Relative"})


def render(view: View) -> list[Block]:
    market, fit = view.market, maybe(lambda: view.fit)
    ticks = _ticks(view)
    grid = curve_tenors(view, ticks)
    engine, prices = view.engine(grid), view.prices(grid)
    quoted = QuotedBasis.of(market, prices)
    reach = view.cached(("reach", *grid), lambda: correlation_reach_bp(engine), QUANTO_PARAMETERS)
    ghost = view.pinned_prices(grid)
    offer = held_rho.offer(view, fit)
    return [
        headline.lead(view, fit),
        headline.tiles(view, fit, quoted, prices, reach),
        headline.notes(view, curve_tenors(view)[-1], ["rho-held"] if offer.blocks else []),
        offer,
        redenomination.pointer(view),
        Chart(
            "curves",
            f"Does the model fit the {market.contract} quotes?" if quoted.scores.size else "What are the two curves?",
            charts.curves(market, prices, quoted, ticks, _rho_band(view, fit, grid), ghost),
            headline.slider_status(view, fit, quoted),
        ),
        Chart(
            "basis",
            "How wide is the basis?",
            charts.basis_by_tenor(quoted, prices, ticks, view[UNIT] == "relative", ghost),
            _basis_caption(view, quoted),
            controls=[view.field(UNIT)],
        ),
        *view.in_sight("plane", lambda: _plane(view, fit, quoted)),
        *view.in_sight("drivers", lambda: [_drivers(view, grid, ticks)]),
        Chart(
            "reach",
            "Is correlation enough?",
            charts.correlation_reach(prices.tenors, *reach, quoted, ticks),
            "Quotes clear of the band need a jump, at these volatilities. Bars count both currencies' error.",
            span=4,
        ),
        redenomination.on_the_day(view),
        recovery.control(view),
        dependence.section(view, fit),
        *view.in_sight("prices", lambda: [_table(view, prices, np.searchsorted(grid, view.tenors))]),
    ]


def _ticks(view: View) -> tuple[float, ...]:
    """One tenor makes no curve, so the usual ones are drawn round it."""
    return view.tenors if len(view.tenors) > 1 else tuple(sorted({*view.tenors, *DEFAULT_TENORS}))


def _basis_caption(view: View, quoted: QuotedBasis) -> str:
    market = view.market
    parts = [f"Basis is {market.liquid} less {market.contract}."]
    if market.mode == "market" and market.liquid_quotes.quoted.sum() == 1:
        only = tenor_label(market.tenors[market.liquid_quotes.quoted][0])
        parts.append(f"{market.liquid} is taken at its mid, with a flat hazard away from {only}.")
    elif quoted.scores.size:
        parts.append(f"Bars take {market.liquid} at its mids; a red miss is outside one.")
    return " ".join(parts)


def curve_tenors(view: View, more: Sequence[float] = ()) -> tuple[float, ...]:
    """The listed and the quoted tenors, with enough between them to draw a curve."""
    tenors = {*view.tenors, *more, *view.market.tenors.tolist()}
    step = 0.5 if max(tenors) <= 10 else 1.0
    between = np.arange(step, max(tenors), step if max(tenors) > 3 else SHORTEST)
    return tuple(sorted(tenors | set(between[between > min(tenors)].tolist())))


def _rho_band(view: View, fit: Calibration | None, grid: tuple[float, ...]) -> pd.DataFrame | None:
    """Shown where the quotes cannot give ρ."""
    if fit is None or not np.isnan(fit.rho_se) or np.isnan(fit.gamma_se):
        return None
    return view.cached(("rho band", *grid), lambda: fit.rho_band(grid), ["gamma"])


def _plane(view: View, fit: Calibration | None, quoted: QuotedBasis) -> list[Block]:
    options = view.fit_options
    ignored = ("tenor", "tenors", *QUANTO_PARAMETERS)
    region = maybe(
        lambda: view.cached(
            "region", lambda: bid_ask_region(view.market, view.model, options["use"], options["tenors"]), ignored
        )
    )
    if region is None:
        return []
    allowed = "every bid/ask" if quoted.targets.two_sided.all() else "every quote's error"
    if view.model.has_jump():
        pinned = view.pinned
        ghost = maybe(lambda: (pinned.rho, pinned.gamma)) if pinned else None
        title, figure = "Which ρ and γ fit?", charts.plane(region, fit, view.rho, view.gamma, ghost, allowed)
    else:
        title, figure = "Which ρ fits?", charts.rho_line(region, fit, view.rho, allowed)
    if region.is_empty:
        note = f"No point is inside {allowed}."
    else:
        note = f"ρ from {number(region.rho[0], 2)} to {number(region.rho[-1], 2)} fits."
    note += f" {view.market.liquid} is taken at its mids."
    return [Chart("plane", title, figure, f"{note} Click to move the sliders.", span=4, click={"do": "move-sliders"})]


def _drivers(view: View, grid: tuple[float, ...], ticks: tuple[float, ...]) -> Chart:
    shares = split_basis(view.engine(grid), view.gamma, view.rho).shares_bp[:, np.searchsorted(grid, ticks)]
    note = "Shapley values, which sum exactly to the model's basis." + recovery.caption(view)
    return Chart("drivers", "What drives the basis?", charts.drivers(ticks, Drivers(shares)), note, span=4)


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
    return with_dragged(view, values)


PAGE = Page("basis", "Basis", render, [UNIT], {"move-sliders": _move_sliders}, needs=lambda _: Needs(extra=["coupon"]))
