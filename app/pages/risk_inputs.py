"""From a view to the risk of its book."""

import json
import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd

from analytics.contracts.terms import SPOT as SPOT_PARAMETER
from analytics.errors import InputError
from analytics.models import make_model
from analytics.readers import entity_key
from analytics.risk import BookRisk, book_risk
from app.state import shared
from app.state.settings import Number, Text
from app.state.state import State
from app.view import QUANTO_PARAMETERS, View, maybe
from components.controls import Field
from components.nodes import Action

T = TypeVar("T")

SPOT = Number.of(SPOT_PARAMETER, "risk.spot", slider=False)
SPOT_PAIR = Text("risk.spot_pair", "The pair that the spot was typed for", "")
SCOPE = Text("risk.entity", "Show", "", help="The whole book, or the trades on one entity.")

# About the rate on the day of the example quotes.
_ASSUMED = {"EURUSD": 1.45, "USDEUR": 1 / 1.45}


@dataclass(frozen=True)
class Spot:
    """`origin` is "typed", "from the file" or "assumed"."""

    pair: str
    rate: float
    origin: str

    def __str__(self) -> str:
        return f"{self.pair} {self.rate:.6g}{' (assumed)' * (self.origin == 'assumed')}"


def spot_of(view: View) -> Spot:
    chosen = view.selection
    pair = chosen.contract + chosen.liquid
    if view.is_set(SPOT) and view[SPOT_PAIR] in ("", pair):
        return Spot(pair, view[SPOT], "typed")
    key = "spot", view.dataset("quotes"), chosen.entity, chosen.date, pair
    if (rate := view.context.results.get(key, lambda: _spot_in_file(view))) is not None:
        return Spot(pair, rate, "from the file")
    if pair not in _ASSUMED:
        raise InputError(f"Type the spot above: the price of one {chosen.contract} in {chosen.liquid}.")
    return Spot(pair, _ASSUMED[pair], "assumed")


def spot_field(view: View) -> Field:
    chosen, spot = view.selection, maybe(lambda: spot_of(view))
    label, tag = (
        f"Spot, {chosen.liquid} per {chosen.contract}",
        "" if not spot or spot.origin == "typed" else spot.origin,
    )
    action = {**SPOT.action, "do": "set-spot"}
    return view.field(SPOT, spot.rate if spot else math.nan, label=label, tag=tag, action=action)


def set_spot(view: View, action: Action) -> State:
    """A spot belongs to its pair, and must not pass for another's when the quotes change."""
    pair = view.selection.contract + view.selection.liquid
    return view.state.with_settings({SPOT.key: SPOT.parse(action.get("value")), SPOT_PAIR.key: pair})


def _spot_in_file(view: View) -> float | None:
    chosen, fx = view.selection, view.reading("quotes").fx
    if "spot" in chosen.quotes and (chosen.quotes["spot"] > 0).any():
        return float(chosen.quotes["spot"].max())
    for pair, power in ((chosen.contract + chosen.liquid, 1), (chosen.liquid + chosen.contract, -1)):
        if len(rates := fx.loc[(fx["pair"] == pair) & (fx["date"] == chosen.date), "rate"]):
            return float(rates.iloc[-1] ** power)
    return None


def terms_of(view: View) -> dict[str, Any]:
    """All that the valuation depends on, as JSON, but for the files and the sliders' own γ and ρ."""
    chosen, name, fit = view.selection, view[shared.MODEL], view.fit_options
    held = [key for key in view.held if key in shared.MODEL_SETTINGS[name]]
    parameters = {
        key: view[setting]
        for key, setting in shared.MODEL_SETTINGS[name].items()
        if key in held or (view.is_set(setting) and key not in QUANTO_PARAMETERS)
    }
    keywords = {key: value for key, value in view.market_options.items() if key != "rates"}
    keywords |= {"liquid": chosen.liquid, "contract": chosen.contract, "date": f"{chosen.date:%Y-%m-%d}"}
    keywords |= {"spot": spot_of(view).rate, "hold": list(parameters), "tenors": fit["tenors"], "use": fit["use"]}
    return {"model": name, "parameters": parameters, "entity": chosen.entity, "keywords": keywords}


def sliders(view: View) -> tuple[float, float]:
    """γ and ρ of the entity on show, even if its own quotes cannot be fitted."""
    settings = shared.MODEL_SETTINGS[view[shared.MODEL]]
    typed = view[settings["gamma"]] if "gamma" in settings else 0.0, view[settings["rho"]]
    return maybe(lambda: (view.gamma, view.rho)) or typed


def value(
    terms: Mapping[str, Any], pair: tuple[float, float], book: pd.DataFrame, quotes: pd.DataFrame, rates: pd.DataFrame
) -> BookRisk:
    model = make_model(terms["model"], **terms["parameters"])
    return book_risk(book, quotes, model, given={terms["entity"]: pair}, rates=rates, **terms["keywords"])


def remembered(view: View, name: object, compute: Callable[[], T], large: bool = False) -> T:
    """A result that is kept while the sliders for γ and ρ move."""
    return (view.context.large_results if large else view.context.results).get(key_of(view, name), compute)


def key_of(view: View, name: object) -> Hashable:
    return name, json.dumps(terms_of(view)), *(view.dataset(slot) for slot in ("book", "quotes", "rates"))


def whole_risk(view: View) -> BookRisk:
    """The sliders stand for the entity on show. Every other one is calibrated to its own quotes."""
    terms, pair = terms_of(view), sliders(view)
    tables = view.reading("book").book, view.reading("quotes").quotes, view.market_options["rates"]
    risk = remembered(view, "risk", lambda: value(terms, pair, *tables), large=True)
    return risk.at(terms["entity"], *pair) if risk.marks.fitting.given else risk


def entities_of(view: View) -> dict[str, str]:
    """The book's entities, by their keys."""

    def compute() -> dict[str, str]:
        return {entity_key(name): name for name in sorted(view.reading("book").book["entity"].unique())}

    return view.context.results.get(("book entities", view.dataset("book")), compute)


def scope_of(view: View) -> str:
    """The chosen entity, or '' for the whole book."""
    return entities_of(view).get(entity_key(view[SCOPE]), "") if view[SCOPE] else ""


def shown_risk(view: View) -> BookRisk:
    risk = whole_risk(view)
    return risk.only(scope) if (scope := scope_of(view)) else risk
