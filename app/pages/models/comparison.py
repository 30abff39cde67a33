"""All the models on the current quotes: how far apart they put the basis, and what each implies."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.inputs.assumptions import COMMON_PARAMETERS, Assumptions
from analytics.market.tenors import tenor_label
from analytics.models import MODELS
from analytics.models.normal import NormalHazard
from analytics.notes import Note
from analytics.pricing import Engine
from analytics.quoted import QuotedBasis
from analytics.studies.comparison import Comparison, Entry, compare
from app.pages.basis.page import curve_tenors
from app.pages.page import setter
from app.state import shared
from app.state.parameters import MODEL_VALUES, QUANTO_PARAMETERS
from app.state.values import in_force
from app.state.view import TRIED, View
from components.blocks import Block, Chart, Column, Controls, Group, Lead, Notes, Table, Tile, Tiles
from components.charts import models as charts
from components.text import MISSING, bp, day, number, percent


def render(view: View) -> list[Block]:
    # The models are compared on the liquid quotes, whatever sets the curve on other pages.
    view = view.of(
        replace(view.state, tried=Assumptions()).with_settings({shared.MODE.key: None, shared.METHOD.key: None})
    )
    grid = curve_tenors(view)
    comparison = _comparison(view, grid)
    # Only the market's side of it is used, which is the same in every model, and so in the cheapest.
    quoted = view.cached(
        ("quoted", *grid),
        lambda: QuotedBasis.of(view.market, Engine(view.market, NormalHazard(), np.array(grid)).prices()),
        (TRIED, "model", *COMMON_PARAMETERS),
    )
    failures = [
        Note(f"{title} is left out. {reason}", "model-left-out", "warning")
        for title, reason in comparison.failures.items()
    ]
    return [
        _lead(view, comparison),
        _tiles(view, comparison, quoted),
        Notes("model-notes", failures),
        Group("model-typed", _typed(view)),
        Chart(
            "model-basis",
            "Which models reach the market's basis?",
            charts.basis_by_model(comparison, quoted, view.tenors, view.pinned_prices(grid)),
            "Dashed models have no jump. The solid lines differ in width only so that each shows.",
            span=7,
        ),
        Chart(
            "model-implied",
            "What does each imply?",
            charts.implied_parameters(comparison),
            "Bars are one standard error. A point with none is held.",
            span=5,
        ),
        *view.in_sight("model-fits", lambda: [_fits(view, comparison)]),
        *view.in_sight("model-values", lambda: [_values(comparison)]),
        Notes("model-health", _warnings(comparison)),
    ]


def _comparison(view: View, grid: tuple[float, ...]) -> Comparison:
    options = view.fit_options

    def compute() -> Comparison:
        setups = [view.setup_for(name) for name in MODELS]
        held = {name for setup in setups for name in setup.held if name in QUANTO_PARAMETERS}
        return compare(view.market, [setup.model for setup in setups], held, grid, options["use"], options["tenors"])

    return view.cached(("comparison", *grid), compute, (TRIED, "model", "tenor", "tenors"))


def _typed(view: View) -> list[Block]:
    """A typed value makes the comparison uneven: say so, and offer a way back."""
    typed = {
        setting.key: f"{setting.parameter.symbol} ({charts.short_title(MODELS[name].title)})"
        for name, own in MODEL_VALUES.items()
        for key, setting in own.items()
        if key not in COMMON_PARAMETERS and setting.parameter.mode != "parameter" and in_force(view, setting.key)
    }
    if not typed:
        return []
    button = setter("like-for-like", "Compare like for like", dict.fromkeys(typed), "Return these to their defaults.")
    return [Controls("model-defaults", [button], f"Not at their defaults: {', '.join(typed.values())}")]


def _lead(view: View, comparison: Comparison) -> Lead:
    market, label = view.market, tenor_label(view.tenor)
    basis, entries = comparison.basis_bp(view.tenor), comparison.entries
    sentence = f"The models put the {label} basis between {number(basis.min())} and {bp(basis.max())}"
    fitting = [entry for entry in entries if entry.fits_quotes]
    if fitting:
        sentence += f", and {len(fitting)} of the {len(entries)} {'fit' if len(fitting) > 1 else 'fits'} every quote"
    elif entries[0].fit:
        sentence += ", and none fits every quote"
    how = "each calibrated on the exact curve" if entries[0].fit else "no quotes to fit, so each is at the sliders"
    values = entries[0].model.values()
    assumed = ", ".join(
        f"{symbol} {percent(float(values[name]), 0)}{'' if name in entries[0].model.given else ' assumed'}"
        for name, symbol in (("sigma_y", "σY"), ("sigma_z", "σZ"))
    )
    return Lead("answer", f"{sentence}.", f"{market.entity}, {day(market.date)} · {how} · {assumed}")


def _tiles(view: View, comparison: Comparison, quoted: QuotedBasis) -> Tiles:
    label, at = tenor_label(view.tenor), quoted.at(view.tenor)
    gammas = [float(entry.model.jump) for entry in comparison.entries if entry.model.has_jump()]
    among = comparison.range_bp(view.tenor, fitting_only=True)
    fit = comparison.entries[0].fit
    implied = fit is not None and not math.isnan(fit.gamma_se)
    span = " to ".join(dict.fromkeys(number(gamma, 2) for gamma in (min(gammas), max(gammas))))
    tiles = [
        Tile(
            f"Range across models, {label}",
            bp(comparison.range_bp(view.tenor)),
            "highest basis less lowest",
            tone="basis",
        ),
        Tile("Across those that fit", bp(among), "inside every bid/ask" if math.isfinite(among) else "there are none"),
        Tile("Implied jump γ" if implied else "Jump γ, held", span, "in the models that have one", tone="contract"),
        Tile(f"Market basis, {label}", MISSING, "not quoted at this tenor")
        if at is None
        else Tile(f"Market basis, {label}", bp(quoted.basis_bp[at]), error=f"± {number(quoted.error_bp[at])}"),
    ]
    return Tiles("headline", tiles)


def _fits(view: View, comparison: Comparison) -> Table:
    entries = comparison.entries
    frame = comparison.to_frame().assign(
        model=[charts.short_title(entry.model.title) for entry in entries],
        basis=comparison.basis_bp(view.tenor),
        verdict=[_verdict(entry) for entry in entries],
        health=["; ".join(f"{'✓' if c.ok else '⚠'} {c.label} {c.value}" for c in entry.health) for entry in entries],
    )
    columns = [
        Column("model", "Model"),
        Column("gamma", "γ", 3, tone="contract"),
        Column("gamma_se", "± γ", 3),
        Column("rho", "ρ", 2),
        Column("rho_se", "± ρ", 2),
        Column("basis", f"{tenor_label(view.tenor)} basis (bp)", 1, tone="basis"),
        Column("rms_error_bp", "RMS (bp)", 1),
        Column("verdict", "Fit"),
        Column("health", "Health"),
    ]
    note = "Click a model to use it on every page."
    return Table("model-fits", "Fit and health", frame, columns, note, click={"do": "use-model"})


def _verdict(entry: Entry) -> str:
    jump = "" if entry.model.has_jump() else "No jump: "
    if (fit := entry.fit) is None:
        return f"{jump}no quotes".capitalize()
    inside = f"{jump}{fit.quote_count - fit.missed_count} of {fit.quote_count} inside"
    inside += ", ρ on its bound" if abs(fit.rho) == 1 and math.isfinite(fit.rho_se) else ""
    if not fit.missed_count:
        return inside
    quotes = fit.to_frame()
    signs = np.where(quotes["quote"].to_numpy() == "basis", -1, 1)
    shortfall = (signs * quotes["residual_bp"].to_numpy())[~quotes["inside_bid_ask"].to_numpy()]
    worst = shortfall[np.abs(shortfall).argmax()]
    return f"{inside}; up to {bp(abs(worst))} {'short' if worst > 0 else 'over'}"


def _values(comparison: Comparison) -> Table:
    rows = [(charts.short_title(entry.model.title), _own_values(entry)) for entry in comparison.entries]
    note = "All are assumed, or follow from σY and the liquid curve. To change one, choose its model in the side panel."
    columns = [Column("model", "Model"), Column("values", "Its own parameters")]
    return Table("model-values", "The values used", pd.DataFrame(rows, columns=["model", "values"]), columns, note)


def _own_values(entry: Entry) -> str:
    parameters, shown = entry.model.parameters(), []
    for name, value in entry.model.values().items():
        own = parameters[name]
        if name not in (*QUANTO_PARAMETERS, "sigma_z") and own.mode != "parameter" and (value or not own.rare):
            text = f"{float(value) * own.scale:.4g}".replace("-", "−")
            shown.append(f"{own.symbol} = {text}{own.unit.replace('bp', ' bp')}")
    return " · ".join(shown)


def _warnings(comparison: Comparison) -> list[Note]:
    return [
        Note(f"{entry.model.title}: {check.detail}", check.code, "warning")
        for entry in comparison.entries
        for check in entry.health
        if not check.ok
    ]
