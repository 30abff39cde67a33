"""History: γ and ρ day by day, and implied against historical correlation."""

import math

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.history.evidence import weigh_evidence
from analytics.history.quality import inspect
from analytics.history.results import timeline
from analytics.market.dates import parse_date
from app.fitting import fitted
from app.loading import use
from app.page import Page, argument
from app.pages import history_headline as headline
from app.pages import history_tabs as tabs
from app.pages.history_inputs import CANCELLED, ENTITY, MORE, SETTINGS, TAB, Inputs
from app.pages.history_job import UnfinishedError
from app.state import shared
from app.state.settings import Value
from app.state.state import State
from app.view import View, maybe
from components.blocks import Block, Controls, Group, Note, Notes, Progress
from components.controls import Button
from components.nodes import Action


def render(view: View) -> list[Block]:
    """Results that do not match the inputs are never shown: while a job runs, its progress stands in their place."""
    inputs = Inputs(view)
    try:
        top, warnings, body = _results(inputs)
    except UnfinishedError as unfinished:
        top, warnings = list(headline.waiting(_waiting_sentence(inputs, unfinished))), []
        body = _unfinished(unfinished, everyone=False)
    except InputError as error:
        top, warnings, body = list(headline.waiting("These choices give no result.")), [Note(str(error), "error")], []
    return [
        *top,
        Notes("history-notes", warnings),
        Controls("history-controls", inputs.controls()),
        Group("history-choices", [Controls("history-more-controls", inputs.more_controls())] if view[MORE] else []),
        Controls("history-tabs", [view.field(TAB)]),
        Group("history-body", body),
    ]


def _results(inputs: Inputs) -> tuple[list[Block], list[Note], list[Block]]:
    view, history = inputs.view, inputs.history()
    line, days = timeline(history), history.to_frame()
    evidence, findings = weigh_evidence(line), inspect(line)
    match view[TAB]:
        case "time":
            body = tabs.through_time(line, days, findings, view.tenor, _pinned_days(view))
        case "evidence":
            body = tabs.jump_evidence(line, evidence)
        case "rules":
            body = tabs.rules_of_thumb(line)
        case "screen":
            body = _screen(inputs)
        case _:
            body = tabs.data_quality(line, days, findings)
    serious = [finding for finding in findings if finding.serious and finding.topic != "loose" and view[TAB] != "data"]
    return list(headline.answer(line, days, evidence)), [Note(finding.text, "warning") for finding in serious], body


def _pinned_days(view: View) -> pd.DataFrame | None:
    """Today's files in the pinned scenario. If that has yet to be calibrated, the page waits for it."""
    if view.pinned is None:
        return None
    state = view.pinned.state.with_data("history", view.state.data.get("history"))
    state = state.with_settings({CANCELLED.key: view[CANCELLED]})
    try:
        return maybe(lambda: Inputs(view.of(state)).history().to_frame())
    except UnfinishedError as unfinished:
        if unfinished.status and unfinished.status.state == "running":
            raise
        return None


def _screen(inputs: Inputs) -> list[Block]:
    """Only this tab needs every entity calibrated."""
    everyone = len(inputs.entities) > 1
    key = ("history screen", inputs.request(everyone).digest, inputs.choices)
    try:
        return tabs.screen(inputs.view.context.results.get(key, lambda: inputs.history(everyone).screen()))
    except UnfinishedError as unfinished:
        return _unfinished(unfinished, everyone)


def _waiting_sentence(inputs: Inputs, unfinished: UnfinishedError) -> str:
    if unfinished.status is None:
        return "The calibration was cancelled."
    if unfinished.status.state == "failed":
        return f"{inputs.entity} cannot be calibrated with these choices."
    return f"Calibrating {inputs.entity}, day by day…"


def _unfinished(unfinished: UnfinishedError, everyone: bool) -> list[Block]:
    status = unfinished.status
    if status is None:
        again = Button("history-resume", "Run again", {"do": "apply", "values": {CANCELLED.key: None}}, primary=True)
        return [Controls("history-cancelled", [again], "Cancelled, so there are no results for these inputs.")]
    if status.state == "failed":
        return [Notes("history-error", [Note(status.error, "error")])]
    cancel = Button("history-cancel", "Cancel", {"do": "cancel-history", "everyone": everyone})
    return [
        Progress("history-progress", "Calibrating all names" if everyone else "Calibrating", status.progress, [cancel])
    ]


def _cancel(view: View, action: Action) -> State:
    request = Inputs(view).request(argument(action, "everyone", bool))
    request.cancel(view.context.services.jobs)
    return view.state.with_settings({CANCELLED.key: request.digest})


def _open_entity(view: View, action: Action) -> State:
    return view.state.with_settings({ENTITY.key: ENTITY.check(argument(action, "value", str)), TAB.key: None})


def _open_day(view: View, action: Action) -> State:
    """The Basis page on that day's quotes, with the sliders at whatever that day's fit took as given."""
    inputs = Inputs(view)
    date = parse_date(
        argument(action, next((key for key in ("value", "customdata") if action.get(key)), "x"), str)[:10]
    )
    try:
        line = timeline(inputs.history())
    except UnfinishedError:
        raise InputError("That day's result is out of date. Wait for the calibration, and click again.") from None
    row = max(int(np.searchsorted(line.dates, date, side="right")) - 1, 0)
    choice: dict[str, Value] = {"page": "basis", shared.ENTITY.key: line.entity, shared.DATE.key: str(line.dates[row])}
    choice |= {kept.key: view[kept] for kept in (shared.LIQUID, shared.CONTRACT, shared.FIT_TENORS) if view[kept]}
    given = {
        name: line.columns[name][row]
        for name, source in line.run.sources.items()
        if source in ("realised", "option") or name in view.state.settings
    }
    if line.fits.rho_source[row] in ("typed", "historical"):
        given["rho"] = line.fits.values["rho"][row]
    opened = use(view, "quotes", view.dataset("history"), choice)
    opened = opened.with_settings({name: float(value) for name, value in given.items() if math.isfinite(value)})
    return maybe(lambda: fitted(view.of(opened))) or opened


PAGE = Page(
    "history",
    "History",
    render,
    SETTINGS,
    {"cancel-history": _cancel, "open-entity": _open_entity, "open-day": _open_day},
    slots=("history",),
)
