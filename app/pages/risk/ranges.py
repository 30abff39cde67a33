"""How sure the book's value is: over the (ρ, γ) that the quotes allow, and over the models."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.notes import Note
from analytics.risk import BookRisk
from app.jobs.jobs import JobStatus
from app.pages.page import setter, while_running
from app.pages.risk import jobs
from app.pages.risk.inputs import Desk
from app.pages.risk.settings import RANGES
from components.blocks import Block, Chart, Controls, Notes, Progress
from components.charts import risk as charts
from components.text import amount

_MOST_NAMES_AT_ONCE, _MOST_NAMES_UNASKED, _MOST_NAMES_IN_A_REPORT = 1, 3, 30
_LABEL = "Working out the ranges…"


def range_blocks(desk: Desk, wait: bool = False) -> list[Block]:
    """Of the whole names. For many it is a long job, started by a button, unless the caller will `wait`."""
    risk, view = desk.risk.whole(), desk.view
    if not (count := len(risk.subtotals())):
        return []
    # The ranges are about the quotes, so a γ or ρ that is only being tried does not move them.
    fitted = desk.untried
    if count <= _MOST_NAMES_AT_ONCE or (wait and (view[RANGES] or count <= _MOST_NAMES_IN_A_REPORT)):
        if view.dragging and ("ranges", fitted.key, fitted.scope) not in view.context.results:
            return while_running(view, "value-range", Progress("ranges-progress", _LABEL, 0.0))
        return [_chart(risk, fitted.kept("ranges", lambda: jobs.ranges_of(fitted.risk.whole())))]
    if wait:
        text = f"The ranges of the value were not worked out for {count:,} names."
        return [Notes("ranges-omitted", [Note(text, "omitted")])]
    if count > _MOST_NAMES_UNASKED and not view[RANGES]:
        label = f"The ranges of the value, over (ρ, γ) and over the models, take a while for {count:,} names."
        return [Controls("ranges-start", [setter("ranges", "Work them out", {RANGES.key: True})], label)]
    cancel = [setter("stop-ranges", "Cancel", {RANGES.key: None})] if count > _MOST_NAMES_UNASKED else []
    if isinstance(found := jobs.ranges(fitted), JobStatus):
        return while_running(view, "value-range", Progress("ranges-progress", _LABEL, found.progress, cancel))
    return [_chart(risk, found)]


def _chart(risk: BookRisk, found: Mapping[str, pd.DataFrame]) -> Chart:
    models = found["models"]
    region, fitting, _ = found["ranges"].to_dict("records")
    if np.isnan(region["low"]):
        note = "The quotes give no region of (ρ, γ) inside every bid/ask."
    else:
        note = f"The bid/asks allow {amount(region['low'])} to {amount(region['high'])}. {region['remark']}"
    if np.isnan(fitting["low"]):
        note += " No model fits every quote."
    else:
        note += f" The models that fit give {amount(fitting['low'])} to {amount(fitting['high'])}."
    if failed := models.loc[models["value"].isna(), "title"].tolist():
        note += f" Not valued, for want of a fit: {', '.join(failed)}."
    figure = charts.value_range(risk.totals["value"], region["low"], region["high"], models, risk.base)
    return Chart("value-range", "How sure is the value?", figure, note, span=12, height="short")
