"""Limits: one for each measure, which every name is held to."""

from dataclasses import replace

import pandas as pd

from analytics.errors import InputError
from analytics.notes import Note, listing
from analytics.readers import words
from analytics.risk import limits_passed
from analytics.risk.limits import parse_limit
from app.pages.page import argument
from app.pages.risk.inputs import Desk
from app.pages.risk.settings import LIMITS, NAMES
from app.state.state import State
from app.state.view import View, maybe
from components.blocks import Block, Column, Controls, Table
from components.nodes import Action

_OF_THE_EXAMPLE = {"jump_to_default": "4m USD", "cs01": "4k USD"}


def render(desk: Desk) -> list[Block]:
    base = desk.risk.base
    fields = [
        replace(
            desk.view.field(setting, _typed(desk, measure).removesuffix(f" {base}"), placeholder="none"),
            action={"do": "risk-limit", "measure": measure, "base": base, "at": setting.key},
        )
        for measure, setting in LIMITS.items()
    ]
    label = f"The most that one name may have, in {base}, such as 4m or 10k:"
    return [Controls("limit-words", [], label), Controls("limit-fields", fields), passed_table(desk)]


def passed(desk: Desk) -> pd.DataFrame:
    return desk.kept(("limits", *amounts(desk).items()), lambda: limits_passed(desk.risk, amounts(desk)))


def amounts(desk: Desk) -> dict[str, float]:
    """In the base, at spot. One in a currency with no rate is missing."""
    found = {}
    for measure in LIMITS:
        amount, _, currency = _typed(desk, measure).rpartition(" ")
        pair = currency + desk.risk.base
        if amount and (rate := maybe(lambda pair=pair: desk.risk.converted.exchange.rate(pair))):  # type: ignore[misc]
            found[measure] = parse_limit(amount, NAMES[measure]) * float(rate.value)
    return found


def passed_notes(desk: Desk) -> list[Note]:
    notes, frame = [], passed(desk)
    if unjudged := [NAMES[each] for each in LIMITS if _typed(desk, each) and each not in amounts(desk)]:
        text = f"The limit on {listing(unjudged)} is not checked: its currency has no rate against {desk.risk.base}."
        notes.append(Note(text, "limit-unchecked", "warning"))
    if len(frame):
        by_measure = frame.groupby("measure", sort=False)["entity"]
        parts = [
            f"{NAMES[str(measure)].replace('Jump', 'jump')} ({listing(names.tolist(), 3)})"
            for measure, names in by_measure
        ]
        notes.append(Note(f"Over the limit on {', '.join(parts)}.", "limit-passed", "warning"))
    return notes


def passed_table(desk: Desk, most: int | None = None) -> Table:
    frame = passed(desk)
    shown = frame.assign(
        measure=frame["measure"].map(NAMES), status=frame["complete"].map({True: "", False: "incomplete"})
    )
    columns = [Column("entity", "Name"), Column("measure", "Measure"), Column("amount", "Amount", 0, signed=True)]
    columns += [Column("limit", "Limit", 0), Column("used", "Used (%)", 0, 100, tone="bad")]
    columns += [] if frame["complete"].all() else [Column("status", "Status")]
    if not amounts(desk):
        note = "No limit is set."
    elif frame.empty:
        note = f"No name is over the limit on {listing([NAMES[each] for each in amounts(desk)], 9)}."
    else:
        note = "A limit is on the size either way, but that on jump to default is on a loss only."
    if most and len(frame) > most:
        note = f"The furthest {most} of {len(frame):,}. {note}"
    return Table("limits", f"Names over a limit, in {desk.risk.base}", shown[:most], columns, note)


def set_limit(view: View, action: Action) -> State:
    """An amount is in the base unless it names a currency."""
    if (setting := LIMITS.get(argument(action, "measure", str))) is None:
        raise InputError("That measure takes no limit.")
    text = " ".join(argument(action, "value", str).split())[:40]
    if not text:
        return view.state.with_settings({setting.key: "" if Desk(view).is_the_example else None})
    if text.rpartition(" ")[2].upper() not in words.CURRENCIES:
        text = f"{text} {argument(action, 'base', str)}"
    return view.state.with_settings({setting.key: setting.check(text)})


def _typed(desk: Desk, measure: str) -> str:
    is_untouched = desk.is_the_example and not desk.view.is_set(LIMITS[measure])
    return _OF_THE_EXAMPLE.get(measure, "") if is_untouched else desk.view[LIMITS[measure]]
