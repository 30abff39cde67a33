"""History: γ and ρ day by day, and implied against historical correlation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.history.evidence import weigh_evidence
from analytics.history.quality import inspect
from analytics.history.results import timeline
from analytics.history.timeline import Timeline
from analytics.market.dates import parse_date
from analytics.notes import Note, listing, of_level
from app.jobs.store import PassingError
from app.pages import redenomination
from app.pages.history import comparing, dropping, headline, preview, tabs
from app.pages.history.events import parse_events
from app.pages.history.inputs import CANCELLED, EVENTS, MORE, SETTINGS, SIGMA_Y, SIGMA_Z, TAB, Inputs
from app.pages.history.job import UnfinishedError
from app.pages.page import Needs, Page, argument, results_id, setter
from app.state import shared
from app.state.choosing import showing
from app.state.state import Preset, State
from app.state.values import with_typed
from app.state.view import View, attempt, maybe
from components.blocks import Block, Controls, Group, Kept, Notes, Progress
from components.controls import Button, Control
from components.nodes import Action

_MOST_SEARCHED = 200
_SYMBOLS = {"sigma_y": "σY", "sigma_z": "σZ", "rho": "ρ"}


@dataclass(frozen=True)
class _Shown:
    """What stands above the controls, and under the tabs; the button for flagged days; and a floating progress bar."""

    top: Sequence[Block]
    body: Sequence[Block]
    review: Sequence[Control] = ()
    waiting: Sequence[Block] = ()


def render(view: View) -> list[Block]:
    """While a job runs, a preview stands in for its results; or else the last ones, dimmed; or else its progress."""
    inputs = Inputs(view)
    name = results_id(view, view.name, view[TAB])
    try:
        shown = _results(inputs, name)
    except UnfinishedError as unfinished:
        shown = _meanwhile(inputs, name, unfinished)
    except InputError as error:
        notes = Notes("history-notes", [Note(str(error), "no-result", "error")])
        why = (
            "The server cannot give a result now."
            if isinstance(error, PassingError)
            else "These choices give no result."
        )
        shown = _Shown([*headline.waiting(why), notes], [])
    return [
        *shown.top,
        Group("history-others", _others(view)),
        Controls("history-controls", [*inputs.controls(), *shown.review]),
        Group("history-choices", [Controls("history-more-controls", inputs.more_controls())] if view[MORE] else []),
        Controls("history-tabs", [view.field(TAB)]),
        Group("history-chooser", attempt("names", lambda: comparing.chooser(view)) if view[TAB] == "names" else []),
        Group("history-body", shown.body),
        Group("history-waiting", shown.waiting),
    ]


def _others(view: View) -> list[Block]:
    """For a name with one day of quotes, the way to those that have more."""
    if len(view.days) > 1:
        return []
    names = list(islice((name for name in view.data.names[:_MOST_SEARCHED] if len(view.data.days(name)) > 1), 6))
    buttons = [setter(f"history-of-{i}", name, {shared.ENTITY.key: name}) for i, name in enumerate(names)]
    advice = (
        "These have more:"
        if names
        else "Drop a file of daily quotes on the page, with exchange rates if you have them."
    )
    return [Controls("history-names", buttons, f"{view.name} has one day of quotes. {advice}")]


def _results(inputs: Inputs, name: str) -> _Shown:
    view = inputs.view
    compared = comparing.compared(view) if view[TAB] == "names" and not _is_cancelled(inputs) else None
    history = inputs.history()
    line, days = preview.remembered(inputs, history), history.to_frame()
    evidence, findings = weigh_evidence(line), inspect(line)
    top: list[Block] = list(headline.answer(line, days, evidence, redenomination.event(view), view.tenor))
    if compared:
        top, body = compared
    elif view[TAB] == "time":
        body = [tabs.through_time(view, line, days, findings, _pinned_days(view), inputs.marks(line))]
        if split := redenomination.through_time(view, days["date"]):
            body = [redenomination.pointer(view), *body, split]
    elif view[TAB] == "evidence":
        body = tabs.jump_evidence(line, evidence)
    elif view[TAB] == "rules":
        body = tabs.rules_of_thumb(line)
    else:
        body = tabs.data_quality(line, days, findings, dropping.blocks(view, line))
    serious = [finding for finding in findings if finding.serious and finding.topic != "loose" and view[TAB] != "data"]
    warnings = [Note(finding.text, finding.topic, "warning") for finding in serious]
    warnings += of_level(line.run.notes, "warning") if view[TAB] != "data" else ()
    if view[TAB] == "names":
        warnings = [note if line.entity in note else note.about(line.entity) for note in warnings]
    first, last = map(str, line.dates[[0, -1]])
    outside = [str(event) for event in parse_events(view[EVENTS]) if not first <= event.date <= last]
    if outside and view[TAB] in ("time", "names"):
        warnings.append(Note(f"Outside {line.entity}'s dates: {listing(outside)}.", "event-outside"))
    return _Shown([*top, Notes("history-notes", warnings)], [Group(name, body)], _review(inputs, line))


def _meanwhile(inputs: Inputs, name: str, unfinished: UnfinishedError) -> _Shown:
    view, status = inputs.view, unfinished.status
    if status and unfinished.is_running and name in view.context.shown:
        notes, last = Kept("history-notes", "Notes"), preview.last_result(inputs)
        review = _review(inputs, last) if last else []
        if last and view[TAB] == "time" and (line := preview.preview(inputs, last)):
            days = pd.DataFrame({"date": line.dates, **line.table()})
            body = [tabs.through_time(view, line, days, [], _pinned_days(view, waits=False), inputs.marks(line))]
            if "redenomination" in view.context.shown:
                body = [redenomination.pointer(view), *body, Kept("redenomination")]
            top = headline.preview(line, days, redenomination.event(view), view.tenor, preview.DAYS)
            bar = _progress("This is a preview. Calibrating every day:", status.progress)
            return _Shown([*top, notes], [Group(name, body)], review, [replace(bar, floats=True, stamp="Preview")])
        bar = replace(_progress("These results are out of date. Calibrating:", status.progress), floats=True)
        return _Shown([Kept("answer"), Kept("headline", "Tiles"), notes], [Kept(name)], review, [bar])
    top = headline.waiting(_waiting_sentence(inputs, unfinished))
    return _Shown([*top, Notes("history-notes", [])], _unfinished(unfinished))


def _review(inputs: Inputs, line: Timeline) -> list[Control]:
    """It follows from the quotes, so it is the same all through a drag."""
    view = inputs.view
    key = "review", view.state.sources, view.selection, view.curves["clause"], line.view
    return view.context.results.get(key, lambda: dropping.review_button(line))


def _is_cancelled(inputs: Inputs) -> bool:
    return inputs.view[CANCELLED] == inputs.request().digest


def _pinned_days(view: View, waits: bool = True) -> pd.DataFrame | None:
    """The pinned scenario's history. If that has yet to be calibrated, the page `waits` for it."""
    if view.pinned is None:
        return None
    own = {setting.key: view.state.settings.get(setting.key) for setting in SETTINGS}
    state = view.pinned.state.with_settings(
        own if view.pinned.state.settings.get("page") != "history" else {CANCELLED.key: view[CANCELLED]}
    )
    try:
        return maybe(lambda: Inputs(view.of(state)).history().to_frame())
    except UnfinishedError as unfinished:
        if waits and unfinished.is_running:
            raise
        return None


def _waiting_sentence(inputs: Inputs, unfinished: UnfinishedError) -> str:
    if unfinished.status is None:
        return "The calibration was cancelled."
    if unfinished.status.state == "failed":
        return f"{inputs.view.name} cannot be calibrated with these choices."
    return f"Calibrating {'each name' if inputs.view[TAB] == 'names' else inputs.view.name}, day by day…"


def _unfinished(unfinished: UnfinishedError) -> list[Block]:
    status = unfinished.status
    if status is None:
        again = Button("history-resume", "Run again", {"do": "apply", "values": {CANCELLED.key: None}}, primary=True)
        return [Controls("history-cancelled", [again], "Cancelled, so there are no results for these inputs.")]
    if status.state == "failed":
        return [Notes("history-error", [Note(status.error, "no-result", "error")])]
    return [_progress("Calibrating", status.progress)]


def _progress(label: str, fraction: float) -> Progress:
    return Progress("history-progress", label, fraction, [Button("history-cancel", "Cancel", {"do": "cancel-history"})])


def _cancel(view: View, action: Action) -> State:
    request = Inputs(view).request()
    request.cancel(view.context.services.jobs)
    return view.state.with_settings({CANCELLED.key: request.digest})


def _open_day(view: View, action: Action) -> State:
    """The Basis page on that day's quotes. What only this page estimated goes with it as a preset."""
    inputs = Inputs(view)
    date = parse_date(
        argument(action, next((key for key in ("value", "customdata") if action.get(key)), "x"), str)[:10]
    )
    try:
        line = timeline(inputs.history())
    except UnfinishedError:
        raise InputError("That day's result is out of date. Wait for the calibration, and click again.") from None
    row = max(int(np.searchsorted(line.dates, date, side="right")) - 1, 0)
    opened = view.of(showing(view, line.entity, page="basis", date=str(line.dates[row]), mode=None))
    estimated = {
        name: line.columns[name][row] for name, source in line.run.sources.items() if source in ("realised", "option")
    }
    if line.fits.rho_source[row] in ("historical", "pooled"):
        estimated["rho"] = line.fits.values["rho"][row]
    estimated = {name: float(value) for name, value in estimated.items() if math.isfinite(value)}
    if not estimated:
        return opened.state
    own = opened.state
    label = f"History's estimate of {' and '.join(_SYMBOLS[name] for name in estimated)} for {line.dates[row]}"
    opened = opened.of(replace(own, preset=Preset(label, State(own.settings, typed=own.typed, tried=own.tried))))
    for name, value in estimated.items():
        opened = opened.of(with_typed(opened, name, value))
    return opened.state


def _needs(view: View) -> Needs:
    sources = {"sigma_y": view[SIGMA_Y], "sigma_z": view[SIGMA_Z]}
    estimated = [name for name, source in sources.items() if source not in ("auto", "typed")]
    names = maybe(lambda: comparing.names_on_show(view)) if view[TAB] == "names" else None
    return Needs(idle=("date", "mode", "tenors", *estimated), names=names, tables=("fx", "rates"), refits=True)


_ACTIONS = {
    "cancel-history": _cancel,
    "open-day": _open_day,
    "drop-days": dropping.drop_days,
    "toggle-days": dropping.toggle_days,
    "restore-days": dropping.restore_days,
    "add-name": comparing.add_name,
    "remove-name": comparing.remove_name,
}

PAGE = Page(
    "history",
    "History",
    render,
    SETTINGS,
    _ACTIONS,
    needs=_needs,
    takes_presets=False,
)
