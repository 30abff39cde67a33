"""How sure the book's value is: over the (ρ, γ) that the quotes allow, and over the models."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.risk import BookRisk, model_values, region_values, value_ranges
from app.page import preset
from app.pages.risk_inputs import key_of, remembered, scope_of, sliders, terms_of, value
from app.server.store import Store
from app.state.datasets import Dataset
from app.state.settings import Flag
from app.view import View
from components.blocks import Block, Chart, Controls, Note, Notes, Progress
from components.charts import risk as charts
from components.text import amount

WANTED = Flag("risk.ranges", "Work out the ranges of a book on many entities", False)
TASK = "risk-ranges"

_MOST_ENTITIES_AT_ONCE, _MOST_ENTITIES_IN_A_REPORT = 3, 30
_SLOTS = ("book", "quotes", "rates")


def range_blocks(view: View, risk: BookRisk, wait: bool = False) -> list[Block]:
    """The chart. For many entities it is a long job, started by a button, unless the caller will `wait`."""
    count, scope = len(np.unique(risk.trades.row)), scope_of(view)
    # The sliders matter only where they stand in for quotes that are lacking.
    marks = risk.marks
    pair = (0.0, 0.0) if all(marks.has_targets[row] for row in marks.fitting.given) else sliders(view)
    if count <= _MOST_ENTITIES_AT_ONCE or (wait and (view[WANTED] or count <= _MOST_ENTITIES_IN_A_REPORT)):
        name = "ranges", scope, pair
        if view.dragging and key_of(view, name) not in view.context.results:
            return [Progress("ranges-progress", "Working out the ranges…", 0.0)]
        return [_chart(risk, remembered(view, name, lambda: _ranges(risk, lambda _: None)))]
    if wait:
        return [Notes("ranges-omitted", [Note(f"The ranges of the value were not worked out for {count:,} entities.")])]
    if not view[WANTED]:
        start = preset("ranges", "Work them out", {WANTED.key: True})
        label = f"The ranges of the value, over (ρ, γ) and over the models, take a while for {count:,} entities."
        return [Controls("ranges-start", [start], label)]
    arguments = {slot: view.dataset(slot).to_json() for slot in _SLOTS}
    status = view.context.services.jobs.poll(
        TASK, {**arguments, "terms": terms_of(view), "pair": list(pair), "scope": scope}
    )
    if status.state == "failed":
        raise InputError(status.error)
    if status.state == "running":
        cancel = preset("stop-ranges", "Cancel", {WANTED.key: None})
        return [Progress("ranges-progress", "Working out the ranges…", status.progress, [cancel])]
    return [_chart(risk, json.loads(status.result))]


def ranges_task(store: Store, arguments: Mapping[str, Any], progress: Callable[[float], None]) -> bytes:
    terms = arguments["terms"]

    pair = terms["keywords"]["liquid"], terms["keywords"]["contract"]
    book, quotes, rates = (Dataset.from_json(arguments[slot], store).read(store, *pair) for slot in _SLOTS)
    curves = rates.rates if arguments["rates"]["files"] else quotes.rates
    risk = value(terms, tuple(arguments["pair"]), book.book, quotes.quotes, curves)
    scope = arguments["scope"]
    return json.dumps(_ranges(risk.only(scope) if scope else risk, progress)).encode()


def _ranges(risk: BookRisk, progress: Callable[[float], None]) -> dict[str, Any]:
    region = region_values(risk, lambda done: progress(0.4 * done))
    models = model_values(risk, lambda done: progress(0.4 + 0.6 * done))
    return {"ranges": value_ranges(risk, region, models).to_dict("list"), "models": models.to_dict("list")}


def _chart(risk: BookRisk, found: Mapping[str, Any]) -> Chart:
    models = pd.DataFrame(found["models"])
    region, fitting, _ = pd.DataFrame(found["ranges"]).to_dict("records")
    if np.isnan(region["low"]):
        note = "The quotes give no region of (ρ, γ) inside every bid/ask."
    else:
        note = f"The bid/asks allow {amount(region['low'])} to {amount(region['high'])}. {region['remark']}".strip()
    if np.isnan(fitting["low"]):
        note += " No model fits every quote."
    else:
        note += f" The models that fit give {amount(fitting['low'])} to {amount(fitting['high'])}."
    if failed := models.loc[models["value"].isna(), "title"].tolist():
        note += f" Not valued, for want of a fit: {', '.join(failed)}."
    figure = charts.value_range(risk.totals["value"], region["low"], region["high"], models, risk.liquid)
    return Chart("value-range", "How sure is the value?", figure, note, span=12, height="short")
