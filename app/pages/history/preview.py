"""A quick, rough history for new inputs: a few days are fitted again, and the last exact result moves as they did."""

import json
from dataclasses import replace

import numpy as np

from analytics.arrays import Dates, Floats, Ints
from analytics.history import History
from analytics.history.results import timeline
from analytics.history.timeline import Timeline
from analytics.inputs.market_data import MarketData
from app.pages.history.inputs import Inputs
from app.pages.history.job import Request, histories
from app.pages.page import results_id
from app.state.view import View, maybe

DAYS = 16
_AS_QUOTED = ("liquid_bp", "contract_bp", "tenor_years", "fx", "true_", "file_")
_GAMMA, _POSITIVE = (-1.0, np.inf), (0.0, np.inf)
_BOUNDS = {"gamma": _GAMMA, "gamma_any_rho_low": _GAMMA, "rho": (-1.0, 1.0), "gamma_se": _POSITIVE, "rho_se": _POSITIVE}


def remembered(inputs: Inputs, exact: History) -> Timeline:
    """The inputs' result as the page shows it. The store says which it is, since the next request may go elsewhere."""
    view, request = inputs.view, inputs.request()
    store, stored = view.context.services.store, json.dumps(vars(request)).encode()
    if store.get(_key(view)) != stored:
        store.put(_key(view), stored)
    return view.context.large_results.get(("timeline", request.digest, inputs.choices), lambda: timeline(exact))


def last_result(inputs: Inputs) -> Timeline | None:
    """The latest exact history of the curves on show, whatever values it had."""
    view, choices = inputs.view, inputs.choices
    if (stored := view.context.services.store.get(_key(view))) is None:
        return None
    last = Request(**json.loads(stored))
    (exact,) = histories(view, [last], start=False)
    if not isinstance(exact, History):
        return None
    key = "timeline", last.digest, choices
    return maybe(lambda: view.context.large_results.get(key, lambda: timeline(exact.view(**vars(choices)))))


def preview(inputs: Inputs, last: Timeline) -> Timeline | None:
    """None where a few days cannot be fitted alone, as with a realised volatility."""
    view, request, choices = inputs.view, inputs.request(), last.view
    fitted = np.flatnonzero(np.isfinite(last.columns["gamma"]))
    if not fitted.size or "realised" in (request.options["sigma_y_from"], request.options["sigma_z_from"]):
        return None
    dates = last.dates[fitted[np.unique(np.linspace(0, len(fitted) - 1, DAYS).round().astype(int))]]
    has_profile = choices.pool > 1 or choices.rho_from == "historical" or choices.rho is not None
    memo = view.context.results

    def fit() -> Timeline:
        data = memo.get(("sample", _key(view), dates.tobytes()), lambda: _on_days(view, dates))
        return timeline(request.fit(data, profile=has_profile))

    sample = maybe(lambda: memo.get(("preview", request.digest, dates.tobytes(), has_profile), fit))
    return sample and _moved(last, sample)


def _key(view: View) -> str:
    chosen = view.selection
    curves = view.name, chosen.seniority, chosen.liquid, chosen.contract, view.curves["clause"] or ""
    return f"last-history:{results_id(view, *curves)}"


def _on_days(view: View, dates: Dates) -> MarketData:
    quotes = view.data.quotes_of(view.name)
    return MarketData(quotes[quotes["date"].isin(dates)], rates=view.data.rates)


def _moved(line: Timeline, sample: Timeline) -> Timeline:
    rows, has_fit = np.searchsorted(line.dates, sample.dates), np.isfinite(line.whole["gamma"])
    columns = dict(line.whole)
    for name in line.whole.keys() & sample.whole.keys():
        if not name.startswith(_AS_QUOTED):
            values = np.clip(_like(line.whole[name], rows, sample.whole[name]), *_BOUNDS.get(name, (-np.inf, np.inf)))
            columns[name] = np.where(has_fit | np.isfinite(line.whole[name]), values, np.nan)
    before = np.maximum(np.searchsorted(rows, np.arange(len(has_fit)), side="right") - 1, 0)
    run = replace(sample.run, tenors=line.run.tenors, has_fx=line.run.has_fx)
    status = np.where(has_fit, sample.status[before], line.status)
    return Timeline.of(line.entity, line.dates, columns, status, run, line.view)


def _like(old: Floats, rows: Ints, new: Floats) -> Floats:
    """A series that is `new` on these `rows`: the multiple of `old` that fits best, and the rest interpolated."""
    days, known = np.arange(len(old)), np.isfinite(new)
    both = known & np.isfinite(old[rows])
    if not both.any():
        return np.interp(days, rows[known], new[known]) if known.any() else np.full(len(old), np.nan)
    rows, new = rows[both], new[both]
    centred = old[rows] - old[rows].mean()
    slope = centred @ new / (centred @ centred) if np.ptp(old[rows]) > 1e-9 else 1.0
    return slope * old + np.interp(days, rows, new - slope * old[rows])
