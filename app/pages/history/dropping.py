"""Dropping flagged days on the History page, and taking them back."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Dates, Floats
from analytics.errors import InputError
from analytics.history.dropping import KINDS, STALE, Drop, dropped_days, stretches
from analytics.history.quality import flagged_days
from analytics.history.results import timeline
from analytics.history.table import main_tenor
from analytics.history.timeline import Timeline
from analytics.market.quotes import QUANTO
from analytics.notes import Note, listing
from app.pages.history.events import entries
from app.pages.history.inputs import DROP, TAB, Inputs
from app.pages.history.job import UnfinishedError
from app.pages.page import argument, setter
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Column, Controls, Table
from components.controls import Button, Control, Field
from components.nodes import Action

_TYPED = "history-drop"


def review_button(line: Timeline) -> list[Control]:
    """The way to the list, from any tab."""
    flagged, dropped = flagged_days(line), int(line.dropped.sum())
    kept = int((~flagged["dropped"]).sum())
    label = " · ".join(f"{count:,} {what}" for count, what in ((kept, "flagged"), (dropped, "dropped")) if count)
    help = "Spikes and stale stretches that are flagged and kept, and days that are dropped."
    return [setter("history-review", label, {TAB.key: "data"}, help)] if label else []


def blocks(view: View, line: Timeline) -> list[Block]:
    flagged = flagged_days(line)
    kept = sorted(set(flagged["kind"][~flagged["dropped"]]))
    labels = {"spikes": "Drop every spike", "stale": "Drop every stale stretch"}
    controls: list[Control] = [
        Field(
            _TYPED, "text", "Drop days", "", {"do": "drop-days", "at": _TYPED}, error=view.state.errors.get(_TYPED, ""),
            placeholder="2012-03-05, or 2012-06-01..2012-06-20", style="wide",
        ),
        *(Button(f"history-drop-{kind}", labels[kind], {"do": "drop-days", "value": kind}) for kind in kept),
        *([Button("history-restore", "Restore all", {"do": "restore-days"})] if line.dropped.any() else []),
    ]  # fmt: skip
    rows = _rows(line, flagged)
    columns = [Column("when", "Days"), Column("days", "Count", 0), Column("reason", "Why"), Column("state", "State")]
    note = "Click a date to drop it, or to restore it. A dropped day counts in no correlation, pooled fit or test."
    table = Table("history-flagged", "Flagged and dropped days", rows, columns, note, click={"do": "toggle-days"})
    return [Controls("history-dropping", controls), *([table] if len(rows) else [])]


def day_notes(view: View) -> list[Note]:
    """For a page about one day: a warning if that day is dropped or flagged. It needs no calibration."""
    if not view.has_quotes or len(view.days) < STALE or view.selection.liquid not in view.selection.currencies:
        return []
    dates, liquid, contract = view.context.results.get(
        ("main mids", view.state.sources, view.selection), lambda: _main_mids(view)
    )
    today = dates == view.day
    if dropped_days(entries(view[DROP]), view.name, dates, liquid, contract)[today].any():
        return [Note("This day is dropped on the History page. Its quotes are used here.", "day-dropped", "warning")]
    reasons = {
        "stale": "A quote or the basis has not moved for days, so this day's figures may be stale.",
        "spikes": "The basis leaps on this day alone, so a quote may be bad.",
    }
    flagged = [kind for kind in KINDS if Drop("", kind).covers(dates, liquid, contract)[today].any()]
    return [Note(reasons[kind], "day-flagged", "warning") for kind in flagged]


def dropped_elsewhere(view: View) -> list[Note]:
    """For a page about many names, which takes every day as it is."""
    names = dict.fromkeys(drop.entity or "every name" for drop in map(Drop.parse, entries(view[DROP])))
    text = f"Days of {listing(list(names))} are dropped on the History page. They still count here."
    return [Note(text, "days-dropped", "warning")] if names else []


def _main_mids(view: View) -> tuple[Dates, Floats, Floats]:
    """The days of the name on show, and its mids in both currencies at the tenor that stands for it."""
    chosen, own = view.selection, view.data.quotes_of(view.name)
    own = own[(own["seniority"] == chosen.seniority) & own["currency"].isin([chosen.liquid, chosen.contract, QUANTO])]
    table = own.pivot_table("mid_bp", "date", ["currency", "tenor_years"], aggfunc="last")
    tenors = np.unique(own["tenor_years"])
    liquid, contract, basis = (
        table.reindex(columns=[(code, tenor) for tenor in tenors]).to_numpy(float)
        for code in (chosen.liquid, chosen.contract, QUANTO)
    )
    contract = np.where(np.isnan(contract), liquid - basis, contract)
    main = main_tenor(tenors, np.isfinite(liquid), np.isfinite(contract))
    return table.index.to_numpy().astype("datetime64[D]"), liquid[:, main], contract[:, main]


def drop_days(view: View, action: Action) -> State:
    """More days of the name on show."""
    line, text = _whole_line(view), argument(action, "value", str)
    dropped = line.dropped.copy()
    for drop in map(Drop.parse, entries(text.replace(",", ";"))):
        if not (drop.is_for(line.entity) and (days := _covered(line, drop)).any()):
            raise InputError(f"'{drop}' drops none of {line.entity}'s days, {line.dates[0]} to {line.dates[-1]}.")
        dropped |= days
    return _with_dropped(view, line, dropped)


def toggle_days(view: View, action: Action) -> State:
    line = _whole_line(view)
    days = _covered(line, Drop.parse(argument(action, "value", str).replace(" to ", "..")))
    return _with_dropped(view, line, np.where(days, not line.dropped[days].all(), line.dropped))


def restore_days(view: View, action: Action) -> State:
    return _with_own(view, [])


def _rows(line: Timeline, flagged: pd.DataFrame) -> pd.DataFrame:
    """The flagged days, and the dropped ones that are not among them."""
    rows, others = [], line.dropped.copy()
    for text, reason in zip(flagged["drop"], flagged["reason"], strict=True):
        days = _covered(line, Drop.parse(text))
        state = "dropped" if line.dropped[days].all() else "partly dropped" if line.dropped[days].any() else "kept"
        rows.append((line.dates[days], reason, state))
        others &= ~days
    rows += [(line.dates[own], "Your choice", "dropped") for own in stretches(others)]
    table = [(" to ".join(dict.fromkeys(map(str, dates[[0, -1]]))), len(dates), *rest) for dates, *rest in rows]
    return pd.DataFrame(sorted(table), columns=["when", "days", "reason", "state"])


def _covered(line: Timeline, drop: Drop) -> Bools:
    return drop.covers(line.dates, line.whole["liquid_bp"], line.whole["contract_bp"])


def _whole_line(view: View) -> Timeline:
    try:
        return timeline(Inputs(view).history().view(start=None, end=None))
    except UnfinishedError:
        raise InputError("The history is being calibrated. Wait for it, and try again.") from None


def _with_dropped(view: View, line: Timeline, dropped: Bools) -> State:
    """Written as briefly as it can be: a whole kind by its name, and the rest by their dates."""
    name, drops, rest = line.entity.replace(";", " "), [], dropped.copy()
    for kind in KINDS:
        days = _covered(line, Drop(name, kind))
        if days.any() and dropped[days].all():
            drops.append(Drop(name, kind))
            rest &= ~days
    drops += [Drop(name, "", *map(str, line.dates[own][[0, -1]])) for own in stretches(rest)]
    return _with_own(view, drops)


def _with_own(view: View, drops: Iterable[Drop]) -> State:
    """In place of what was dropped for the name on show."""
    others = [drop for drop in map(Drop.parse, entries(view[DROP])) if not drop.is_for(view.name)]
    try:
        text = DROP.check("; ".join(map(str, [*others, *drops])))
    except InputError:
        raise InputError("That is too many separate stretches. Drop a whole kind, or fewer and longer ones.") from None
    return view.state.with_settings({DROP.key: text or None})
