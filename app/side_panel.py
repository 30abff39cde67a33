"""The controls that every page shares."""

import math

from analytics.market.market import Market
from app.state import shared
from app.state.settings import Number
from app.view import QUANTO_PARAMETERS, View, maybe
from components.controls import Button, Field
from components.shell import PanelSection


def side_panel(view: View) -> list[PanelSection]:
    market = maybe(lambda: view.market)
    main, rare = _model_fields(view, market)
    buttons = [
        Button(
            "calibrate", "Calibrate", {"do": "calibrate", "at": "frame"}, True, help="Move γ and ρ to the best fit."
        ),
        Button("reset", "Reset", {"do": "reset"}, help="Return the settings to their defaults. Your data stays."),
    ]
    holds = [
        view.field(flag) for name, flag in shared.HOLD.items() if name in shared.MODEL_SETTINGS[view[shared.MODEL]]
    ]
    fit = [view.field(shared.METHOD), view.field(shared.USE), view.field(shared.FIT_TENORS, placeholder="All")]
    return [
        PanelSection("panel-model", [view.field(shared.MODEL), view.field(shared.MODE)]),
        PanelSection("panel-sliders", [*main, view.field(shared.TENOR)]),
        PanelSection("panel-buttons", buttons, row=True),
        PanelSection("panel-holds", holds, row=True),
        PanelSection("panel-tenors", [view.field(shared.TENORS, placeholder="As quoted")]),
        PanelSection(
            "panel-terms", [view.field(shared.CONVENTION), *_term_fields(view, market)], "Recovery, rates, convention"
        ),
        *([PanelSection("panel-rare", rare, "More of the model")] if rare else []),
        PanelSection("panel-fit", [*fit, *_currency_fields(view, market)], "Calibration and currencies"),
    ]


def parameter_fields(view: View) -> list[Field]:
    """Every number in the panel that a price depends on, each with where it came from as its tag."""
    main, rare = _model_fields(view, view.market)
    return [*main, *rare, *_term_fields(view, view.market)]


def _model_fields(view: View, market: Market | None) -> tuple[list[Field], list[Field]]:
    """Sliders for the parameters that act in this mode: the usual ones, and those that fold away."""
    settings = shared.MODEL_SETTINGS[view[shared.MODEL]]
    values = maybe(lambda: view.parameter_values) or {}
    main: list[Field] = []
    rare: list[Field] = []
    for name in dict.fromkeys([*(name for name in shared.COMMON_PARAMETERS if name in settings), *settings]):
        setting, parameter = settings[name], settings[name].parameter
        if parameter.mode not in (None, view[shared.MODE]):
            continue
        label = "" if name in QUANTO_PARAMETERS else _provenance(view, setting, market)
        shown = None if view.is_set(setting) else values.get(name)
        (rare if parameter.rare else main).append(view.field(setting, shown, tag=label, placeholder="auto"))
    return main, rare


def _term_fields(view: View, market: Market | None) -> list[Field]:
    fields: list[Field] = []
    for name, setting in shared.TERM_SETTINGS.items():
        shown, label = None, _provenance(view, setting, market)
        if market and name.startswith("rate"):
            currency = market.liquid if name == "rate" else market.contract
            curve = market.discount if name == "rate" else market.discount_contract
            shown = float(curve.integral([view.tenor])[0] / view.tenor)
            label = "from curve" if (view.market_options["rates"]["currency"] == currency).any() else label
        elif market:
            shown = float(getattr(market, name))
        fields.append(view.field(setting, shown, tag=label))
    return fields


def _currency_fields(view: View, market: Market | None) -> list[Field]:
    liquid, contract = (market.liquid, market.contract) if market else ("", "")
    quoted = maybe(lambda: view.selection.currencies) or ()
    options = [(currency, currency) for currency in quoted]
    return [view.field(shared.LIQUID, liquid, kind="select", options=options), view.field(shared.CONTRACT, contract)]


def _provenance(view: View, setting: Number, market: Market | None) -> str:
    """Nothing here is observed in the quotes: it is assumed, unless the file gives it or it follows from the rest."""
    if view.is_set(setting):
        return "assumed"
    if market and setting.parameter.name in market.columns:
        return "from file"
    return "derived" if math.isnan(setting.default) else "assumed"
