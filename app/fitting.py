"""Moving the sliders to the calibration."""

import math

from app.state import shared
from app.state.settings import Value
from app.state.state import State
from app.view import View, maybe


def fitted(view: View) -> State:
    """The state with the sliders at the fit, in the mode that the fit was made in."""
    fit = view.fit
    values: dict[str, Value | None] = {"rho": fit.rho, "mode": None}
    if fit.model.has_jump():
        values["gamma"] = fit.gamma
    if fit.market.mode == "parameter":
        own, found = shared.MODEL_SETTINGS[fit.model.name], fit.model.values()
        values |= {"mode": "parameter", **{own[name].key: float(found[name]) for name in ("b", "y0")}}
    return view.state.with_settings(values)


def refitted(view: View) -> State:
    """The same after a change of quotes or model, if there is a fit and the user is not setting the curve by hand."""
    if view[shared.MODE] == "parameter" and view[shared.METHOD] == "exact":
        return view.state
    if "rho" not in view.held:
        # Where one tenor cannot give ρ it is held, and the last question's value must not pass for an answer.
        view = view.of(view.state.with_settings({"rho": None}))
    return maybe(lambda: fitted(view)) or view.state


def unfitted(view: View) -> State:
    """The state before a change of quotes: a γ fitted to the old ones must not pass for an answer about the new."""
    stale = "gamma" not in view.held and maybe(lambda: stands_at_fit(view))
    return view.state.with_settings({"gamma": None}) if stale else view.state


def stands_at_fit(view: View) -> bool:
    fit = view.fit
    near = math.isclose(view.gamma, fit.gamma, abs_tol=5e-4) and math.isclose(view.rho, fit.rho, abs_tol=5e-3)
    return near and view.market.mode == fit.market.mode
