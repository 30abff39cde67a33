"""Where the quotes cannot give ρ: the way to hold it at the historical correlation."""

from dataclasses import replace

import numpy as np

from analytics.calibration.single import Calibration
from analytics.history import fit_history
from analytics.inputs.market_data import MarketData
from analytics.market.tenors import tenor_label
from app.pages.history.inputs import Inputs
from app.pages.page import setter
from app.state import shared
from app.state.parameters import MODEL_VALUES
from app.state.values import in_force
from app.state.view import TRIED, View, maybe
from components.blocks import Controls, Group
from components.text import number

_IDLE = frozenset({TRIED, "tenor", "tenors", *(value.key for own in MODEL_VALUES.values() for value in own.values())})


def offer(view: View, fit: Calibration | None) -> Group:
    if fit is None or np.isnan(fit.gamma_any_rho_low) or view[shared.MODE] == "parameter":
        return Group("held-rho", [])
    inputs = Inputs(view)
    found = None
    if inputs.has_fx and len(view.days) > 1:
        choices = replace(inputs.choices, rho=None)
        found = maybe(lambda: view.cached(("historical rho", choices), lambda: _historical(inputs), _IDLE))
    if found is None:
        return Group("held-rho", [])
    rho, words = found
    hold, release = setter("hold-rho", f"Hold ρ at {number(rho, 2)}", {"rho": rho}), []
    if in_force(view, "rho"):
        release = [setter("release-rho", "Stop holding it", {"rho": None})]
    if release and number(fit.rho, 2) == number(rho, 2):
        row = Controls("held-rho-offer", release, f"ρ is held at its historical value: {words}.")
    else:
        row = Controls("held-rho-offer", [hold, *release], f"One tenor cannot give ρ. Its historical value is {words}.")
    return Group("held-rho", [row])


def _historical(inputs: Inputs) -> tuple[float, str] | None:
    """On the day on show, as the History page has it; and the same in words. Only the last days are worked out."""
    view, choices = inputs.view, inputs.choices
    days = view.days[view.days <= view.day][-2 * choices.window * (5 if choices.returns == "weekly" else 1) - 10 :]
    own = view.data.quotes_of(view.name)
    # The day after is there for a shifted exchange rate.
    days = np.append(days, view.days[view.days > view.day][:1])
    recent = MarketData(own[own["date"].between(days[0], days[-1])], view.data.fx, view.data.rates)
    history = fit_history(recent, view.name, assumptions=view.assumptions, profile=False, **view.curves)
    drop = inputs.drops_among(days)
    frame = history.view(**vars(replace(choices, pool=0, rho_from="typed", rho=None, start=None, end=None, drop=drop)))
    day = frame.to_frame().set_index("date").loc[view.day].to_dict()
    if np.isnan(rho := day["rho_historical"]):
        return None
    interval = f"95%: {number(day['rho_historical_low'], 2)} to {number(day['rho_historical_high'], 2)}"
    returns = f"{choices.window} {choices.returns} returns of the {tenor_label(day['correlation_tenor_years'])} spread"
    return round(float(rho), 3), f"{number(rho, 2)} ({interval}), from {returns}"
