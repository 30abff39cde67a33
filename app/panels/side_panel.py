"""The side panel: the values of the name on show, each with its origin, and only those that act on this page."""

import math
from dataclasses import dataclass, replace

from analytics.inputs.assumptions import COMMON_PARAMETERS, Owner
from analytics.market.currencies import market_pair
from analytics.market.regions import STANDARD
from analytics.origins import Input, Inputs
from app.pages.page import Needs
from app.state import shared
from app.state.parameters import MODEL_VALUES, QUANTO_PARAMETERS, SPOT_VALUE, TERM_VALUES
from app.state.settings import AnySetting, Number
from app.state.values import in_force, pair_on_show
from app.state.view import View, maybe
from components.controls import Button, Control, Field, Tool
from components.shell import PanelSection

_ORIGINS = {"file": "from file", "derived": "follows"}


def side_panel(view: View, needs: Needs) -> list[PanelSection]:
    if not needs.data or not (maybe(lambda: view.selection) or view[shared.MODE] == "parameter" or not view.has_quotes):
        return []
    fields = _Fields(view, needs, maybe(lambda: view.unfitted_inputs if needs.refits else view.inputs) or Inputs())
    liquid, contract = pair_on_show(view)
    whose = "The preset" if view.state.preset else view.name if view[shared.SCOPE] == "name" else ""
    scope = fields.settings(shared.SCOPE) if len(view.data.names) > 1 and not view.state.preset else []
    fit = fields.settings(shared.METHOD, shared.USE, shared.FIT_TENORS) if view.has_quotes else []
    sections = [
        PanelSection("panel-model", fields.settings(shared.MODEL)),
        PanelSection("panel-name", fields.of_name(), heading=whose or "All names", tools=scope),
        PanelSection("panel-buttons", _buttons(view, needs), row=True),
        PanelSection("panel-pair", fields.of_pair(), heading=f"{contract} and {liquid}"),
        PanelSection("panel-tenors", fields.settings(shared.TENOR, shared.TENORS), heading="On show"),
        PanelSection("panel-terms", fields.rare(), f"More about {whose or 'all names'}".replace("The p", "the p")),
        PanelSection("panel-fit", [*fields.settings(shared.MODE, shared.CONVENTION), *fit], "Curve and calibration"),
    ]
    return [section for section in sections if section.controls]


def _buttons(view: View, needs: Needs) -> list[Control]:
    hint = "Let go of γ and ρ, so that the quotes give them."
    calibrate = Button("calibrate", "Calibrate", {"do": "calibrate", "at": "frame"}, primary=True, help=hint)
    reset = Button("reset", "Reset", {"do": "reset"}, help="Clear this name's values, and this page's settings.")
    return [reset] if "rho" in needs.idle or not view.data.names else [calibrate, reset]


@dataclass(frozen=True)
class _Fields:
    view: View
    needs: Needs
    inputs: Inputs

    def settings(self, *settings: AnySetting) -> list[Control]:
        empty = {shared.TENORS.key: "As quoted", shared.FIT_TENORS.key: "All"}
        return [
            self.view.field(setting, placeholder=empty.get(setting.key, ""))  # type: ignore[misc]
            for setting in settings
            if setting.key not in self.needs.idle
        ]

    def of_name(self) -> list[Control]:
        usual = [each for name, each in self._parameters().items() if not each.parameter.rare and name != "sigma_z"]
        return self._values(*usual, TERM_VALUES["recovery"])

    def of_pair(self) -> list[Control]:
        spot = [SPOT_VALUE] if "spot" in self.needs.extra else []
        rates = TERM_VALUES["rate"], TERM_VALUES["rate_contract"]
        return self._values(*spot, MODEL_VALUES[self.view[shared.MODEL]]["sigma_z"], *rates)

    def rare(self) -> list[Control]:
        market, has_jump = maybe(lambda: self.view.market), "gamma" in self._parameters()
        converts = bool(market and market.as_quoted)
        acts = {
            "recovery_contract": True,
            "recovery_sd": has_jump,
            "recovery_conversion": converts or "coupon" in self.needs.extra,
            "quote_error": bool(self.inputs.find("quote_error")),
            "coupon": converts or "coupon" in self.needs.extra,
        }
        terms = [setting for name, setting in TERM_VALUES.items() if acts.get(name)]
        return self._values(*terms, *(each for each in self._parameters().values() if each.parameter.rare))

    def value(self, setting: Number) -> Field:
        view, name = self.view, setting.parameter.name
        liquid, contract = pair_on_show(view)
        currency = {"rate": liquid, "rate_contract": contract}.get(name)
        found = self._spot() if name == "spot" else self.inputs.find("rate" if currency else name, currency)
        typed = in_force(view, setting.key)
        shown = found.value if found else typed[0].value if typed else setting.default
        origin = found.origin if found else "typed" if typed else "" if math.isnan(setting.default) else "assumed"
        tag = _ORIGINS.get(origin, origin)
        tools = []
        if self.needs.refits and name in QUANTO_PARAMETERS and origin != "file" and not typed:
            # The page makes fits of its own, which one number here would contradict.
            shown, tag = math.nan, "not held"
        elif not self.needs.refits and name in view.tried:
            tag = "tried"
            hold = {"do": "apply", "values": {setting.key: view.tried[name]}}
            tools.append(Tool("Hold", hold, "Hold it here, and fit the other again."))
        elif not self.needs.refits and name in view.fitted:
            shown, tag = view.fitted[name], "fitted"
        elif typed and origin == "typed":
            tag = "preset" if view.state.preset else "typed, all" if typed[0].owner == Owner() else "typed"
            tag = "held" if name in QUANTO_PARAMETERS and tag == "typed" else tag
            hint = f"Clear {setting.label.lower()}{' for all names' if tag == 'typed, all' else ''}"
            tools.append(Tool("↺", {"do": "apply", "values": {setting.key: None}}, hint))
        elif origin == "typed":
            tag = "follows"
        elif typed and typed[0].value == STANDARD:
            tools.append(Tool("↺", {"do": "apply", "values": {setting.key: None}}, f"Clear {setting.label.lower()}"))
        elif currency and found and found.origin == "file" and "curve" in found.detail:
            tag = "curve, at 5Y"
        labels = {"label": f"{currency} rate", "symbol": "r"} if currency else {}
        if name == "spot":
            labels = {"label": market_pair(liquid, contract), "symbol": ""}
        number = shown if isinstance(shown, float) else math.nan
        return view.field(setting, number, tag=tag, tools=tools, placeholder="auto" * (name != "spot"), **labels)

    def _spot(self) -> Input | None:
        """As the market quotes it."""
        spot = maybe(lambda: self.view.spot)
        if spot and spot.owner != market_pair(*pair_on_show(self.view)):
            return replace(spot, value=1 / float(spot.value))
        return spot

    def _values(self, *settings: Number) -> list[Control]:
        return [self.value(setting) for setting in settings if setting.key not in self.needs.idle]

    def _parameters(self) -> dict[str, Number]:
        """The model's that act in this mode, the common ones first."""
        own = MODEL_VALUES[self.view[shared.MODEL]]
        market = None if shared.MODE.key in self.needs.idle else maybe(lambda: self.view.market)
        mode = market.mode if market else "market" if shared.MODE.key in self.needs.idle else self.view[shared.MODE]
        names = dict.fromkeys([*(name for name in COMMON_PARAMETERS if name in own), *own])
        return {name: own[name] for name in names if own[name].parameter.mode in (None, mode)}
