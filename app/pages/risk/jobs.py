"""The Risk page's long jobs, each in parts by name: a large book's values, the running total, and the ranges."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.inputs.assumptions import Assumptions
from analytics.inputs.market_data import MarketData
from analytics.risk import BookRisk, model_values, region_values, value_book, value_ranges
from analytics.risk.batches import Plan, Settings
from analytics.risk.ledger import Ledger
from analytics.risk.parts import overlapping, work_out
from analytics.risk.pnl import running_total
from app.jobs.jobs import JobStatus
from app.jobs.runner import Progress, Task
from app.jobs.store import Store
from app.pages.risk.inputs import Desk
from app.pages.typed import bearing_on
from app.state.memo import Memo
from app.state.pool import data_for_a_job
from app.state.state import sources_from_json, values_from_json, values_to_json
from app.state.view import maybe

VALUES, RUNNING, RANGES = "risk-values", "risk-running", "risk-ranges"
_NAMES_A_PART = 16

_PLANS = Memo(4)


def valuing(desk: Desk) -> JobStatus | None:
    """How the job stands that values this book, or else the pinned one. None once both can answer quickly."""
    return _valuing(desk) or (_valuing(desk.pinned_book) if desk.pinned_book else None)


def running(desk: Desk, start: np.datetime64) -> pd.DataFrame | JobStatus:
    """The table of `running_pnl`."""
    days = [str(day) for day in desk.days[(desk.days >= start) & (desk.days <= desk.day)]]
    names = [desk.scope] if desk.scope else sorted(desk.view.data.book["entity"].fillna("").unique())
    status = _poll(desk, RUNNING, _sets(desk, names), days=days, base=desk.risk.base)
    if status.state != "done":
        return status
    return pd.concat(map(pd.DataFrame, _results(status))).groupby("date", as_index=False).sum()


def ranges(desk: Desk) -> dict[str, pd.DataFrame] | JobStatus:
    """What `ranges_of` gives for the whole names."""
    risk = desk.risk.whole()
    names = risk.subtotals()["entity"].tolist()
    status = _poll(desk, RANGES, _sets(desk, names), base=risk.base)
    if status.state != "done":
        return status
    found = _results(status)
    region, models = (pd.concat(pd.DataFrame(each[name]) for each in found) for name in ("region", "models"))
    models = models.groupby(["model", "title"], as_index=False, sort=False).agg(
        value=("value", lambda values: values.sum(skipna=False)), fits=("fits", "all")
    )
    return {"ranges": value_ranges(risk, region, models), "models": models}


def ranges_of(risk: BookRisk) -> dict[str, pd.DataFrame]:
    models = model_values(risk)
    return {"ranges": value_ranges(risk, region_values(risk), models), "models": models}


def _valuing(desk: Desk) -> JobStatus | None:
    if maybe(lambda: desk.is_quick) is not False:
        return None
    earlier = None if desk.start is None else desk.plan(desk.start)
    parts = []
    for number, batch in enumerate(desk.plan(desk.day).batches):
        names = {holding.name for each in (batch, *overlapping(batch, earlier)) for holding in each.holdings}
        parts.append({"batch": number, "typed": values_to_json(bearing_on(desk.assumptions, names))})
    status = _poll(desk, VALUES, parts, start=earlier and str(earlier.day))
    if status.state != "done":
        return status
    whole = Desk(desk.view, Ledger({name: entry for part in _results(status) for name, entry in part.items()}))
    maybe(lambda: (whole.whole_book, whole.pnl))
    return None


def _sets(desk: Desk, names: Sequence[str]) -> list[dict[str, Any]]:
    """An exchange rate that names no pair, or stands beside the quotes, is read from the names together."""
    typed, quotes = desk.assumptions, desk.view.data.quotes
    spots = tuple(each for each in typed.typed if each.parameter == "spot")
    is_joint = any(not each.owner.pair for each in spots) or ("spot" in quotes and quotes["spot"].notna().any())
    if is_joint:
        return [{"names": [desk.scope] if desk.scope else None, "typed": values_to_json(typed)}]
    sets = [names[first : first + _NAMES_A_PART] for first in range(0, len(names), _NAMES_A_PART)]
    return [
        {"names": own, "typed": values_to_json(Assumptions(typed=bearing_on(typed, own).typed + spots))} for own in sets
    ]


def _poll(desk: Desk, task: str, parts: Sequence[Mapping[str, Any]], **more: Any) -> JobStatus:
    """None is started in the middle of a drag."""
    view, assumptions = desk.view, desk.assumptions
    common = {
        "sources": [source.to_json() for source in view.pool.used],
        "terms": {"model": assumptions.model, "convention": assumptions.convention},
        "fit": {name: desk.options[name] for name in ("tenors", "use", "clause")},
        "day": str(desk.day),
        **more,
    }
    status = view.context.services.jobs.poll_parts(task, common, parts, start=not view.dragging)
    if status.state == "failed":
        raise InputError(status.error)
    return status


def _results(status: JobStatus) -> list[Any]:
    return [json.loads(result) for result in status.results if result]


def _values(store: Store, arguments: Mapping[str, Any], progress: Progress) -> bytes:
    sources = tuple(sources_from_json(arguments["sources"], store))
    data, fit = data_for_a_job(sources, store), arguments["fit"]

    def plan(day: str) -> Plan:
        return _PLANS.get((sources, day), lambda: Plan(data, day))

    today, earlier = plan(arguments["day"]), plan(arguments["start"]) if arguments["start"] else None
    tenors = None if fit["tenors"] is None else tuple(fit["tenors"])
    settings = Settings(today.day, _assumptions(arguments), tenors, fit["use"], fit["clause"])
    return json.dumps(work_out(today.batches[arguments["batch"]], earlier, data, settings, progress).entries).encode()


def _ranges(store: Store, arguments: Mapping[str, Any], progress: Progress) -> bytes:
    options = {"assumptions": _assumptions(arguments), "base": arguments["base"], **arguments["fit"]}
    risk = value_book(_data(store, arguments), arguments["day"], **options).whole()
    region = region_values(risk, lambda done: progress(0.4 * done))
    models = model_values(risk, lambda done: progress(0.4 + 0.6 * done))
    return json.dumps({"region": region.to_dict("list"), "models": models.to_dict("list")}).encode()


def _running(store: Store, arguments: Mapping[str, Any], progress: Progress) -> bytes:
    terms = {"assumptions": _assumptions(arguments), "base": arguments["base"], **arguments["fit"]}
    frame = running_total(_data(store, arguments), np.array(arguments["days"], "datetime64[D]"), progress, **terms)
    frame = frame.drop(columns="base").assign(date=frame["date"].dt.strftime("%Y-%m-%d"))
    return json.dumps(frame.to_dict("list")).encode()


def _data(store: Store, arguments: Mapping[str, Any]) -> MarketData:
    data = data_for_a_job(sources_from_json(arguments["sources"], store), store)
    if arguments["names"] is None:
        return data
    return MarketData(
        data.quotes, data.fx, data.rates, data.book[data.book["entity"].fillna("").isin(arguments["names"])]
    )


def _assumptions(arguments: Mapping[str, Any]) -> Assumptions:
    return replace(values_from_json(arguments["typed"]), **arguments["terms"])


TASKS: Mapping[str, Task] = {VALUES: _values, RUNNING: _running, RANGES: _ranges}
