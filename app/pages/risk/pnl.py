"""Profit and loss: the waterfall between two days, the running total, and who made it."""

import numpy as np
import pandas as pd

from analytics.notes import Note
from analytics.risk import BookPnl
from analytics.risk.attribution import PARTS
from analytics.risk.tables import name_list
from app.jobs.jobs import JobStatus
from app.pages.page import while_running
from app.pages.risk import jobs
from app.pages.risk.answer import first_few
from app.pages.risk.inputs import Desk
from app.pages.risk.settings import FIND, START, WINDOW
from app.pages.risk.tables import MOST_ROWS, some_rows, total_row
from app.state import shared
from app.state.view import attempt
from components.blocks import Block, Chart, Column, Controls, Group, Notes, Progress, Table
from components.charts import book as charts
from components.controls import Control
from components.text import day

_MOST_DAYS_LISTED = 300
_COLUMNS = [
    Column("pnl", "Profit and loss", 0, signed=True),
    *(Column(part, charts.PART_LABELS[part], 0, signed=True) for part in PARTS),
]


def render(desk: Desk) -> list[Block]:
    if (pnl := desk.pnl) is None:
        text = f"Profit and loss needs two days. Paste or load the quotes of a day before {day(desk.risk.date)}."
        return [Notes("pnl-notes", [Note(text, "one-day")])]
    listed = {*desk.earlier_days[-_MOST_DAYS_LISTED:].tolist(), pnl.start}
    options = [(str(each), day(each)) for each in sorted(listed, reverse=True)]
    since = desk.view.field(START, str(pnl.start), kind="select", options=options)
    ends = sorted({*desk.days[1:][-_MOST_DAYS_LISTED:].tolist(), pnl.end}, reverse=True)
    until = desk.view.field(
        shared.DATE,
        str(pnl.end),
        id="pnl-until",
        label="to",
        kind="select",
        options=[(str(each), day(each)) for each in ends],
    )
    if np.isnan(pnl.totals["pnl"]):
        mend = " Paste or load the exchange rates of both days." if pnl.lacking_rates else ""
        reasons = first_few(notes(pnl)[: len(pnl.incomplete)], 3, "alike")
        said = [Note(sentence(pnl) + mend, "no-pnl", "warning"), *reasons]
        return [Controls("pnl-period", [since, until]), Notes("pnl-notes", said)]
    has_history = len(desk.earlier_days) > 1
    find = desk.view.field(FIND, placeholder="trade or name")
    return [
        Controls("pnl-period", [since, until]),
        waterfall(pnl, 6 if has_history else 12),
        Group("risk-running", attempt("running", lambda: _running(desk)) if has_history else [], span=6),
        Notes("pnl-notes", first_few(notes(pnl), 3, "in the tables")),
        name_table(pnl, MOST_ROWS),
        trade_table(pnl, desk.view[FIND], MOST_ROWS, [find]),
    ]


def waterfall(pnl: BookPnl, span: int = 6) -> Chart:
    figure = charts.waterfall(pnl.totals, pnl.base)
    note = " ".join([sentence(pnl), *(each for each in pnl.warnings if each.code == "one-spot-for-both")])
    return Chart("waterfall", "What drove the profit and loss?", figure, note, span)


def sentence(pnl: BookPnl) -> str:
    return pnl.headline.replace(str(pnl.start), day(pnl.start)).replace(str(pnl.end), day(pnl.end))


def notes(pnl: BookPnl) -> list[Note]:
    lacking = [
        Note(f"{name} is in no total of profit and loss. {why}", "incomplete", "warning", name)
        for name, why in pnl.incomplete.items()
    ]
    own = ("same-book", "one-spot-for-both", "rough-split", "quotes-on-one-day")
    return [*lacking, *(note for note in (*pnl.warnings, *pnl.notes) if note.code in own)]


def name_table(pnl: BookPnl, most: int | None) -> Table:
    frame = pnl.by_name()
    frame = frame.assign(status=frame["status"].mask(frame["complete"], ""))
    shown = frame.loc[frame["pnl"].abs().sort_values(ascending=False, kind="stable").index][:most]
    columns = [Column("entity", "Name"), *_COLUMNS, *([Column("status", "Status")] if pnl.incomplete else [])]
    note = f"The {most:,} largest of {len(frame):,} names. " if most and len(frame) > most else ""
    note += "Time has the coupons. Quanto has γ, ρ and the gap to a trade's own currency's quotes."
    rows = pd.concat([shown, total_row("entity", pnl.totals, pnl.incomplete)])
    return Table("pnl-by-name", f"Profit and loss by name, in {pnl.base}", rows, columns, note, totals=1)


def trade_table(pnl: BookPnl, find: str, most: int | None, controls: list[Control]) -> Table:
    shown, cut = some_rows(pnl.to_frame().query("status == 'ok'"), "pnl", find, most)
    columns = [Column("trade_id", "Trade"), Column("entity", "Name"), Column("currency", "Ccy"), *_COLUMNS]
    columns += [Column("coupons", "Coupons paid", 0, signed=True), Column("marked_to", "Marked to")]
    if pnl.incomplete:
        cut += f" The trades on {name_list(pnl.incomplete)} are in no total."
    title = f"Profit and loss by trade, in {pnl.base}"
    return Table("pnl-by-trade", title, shown, columns, cut.strip(), controls=controls)


def _running(desk: Desk) -> list[Block]:
    view = desk.view
    start = desk.earlier_days[-int(view[WINDOW]) :][0]
    frame = jobs.running(desk, start)
    if isinstance(frame, JobStatus):
        return while_running(view, "running", Progress("risk-running-progress", "Adding up the days…", frame.progress))
    note = f"Today's trades, as if held since {day(start.item())}."
    if desk.risk.incomplete:
        note += f" Without {name_list(desk.risk.incomplete)} while incomplete."
    if frame["missed"].any() or frame["behind"].any():
        note += " A name counts from its first whole day, and catches up after a day on which it has no value."
    controls = [view.field(WINDOW)] if len(desk.earlier_days) > int(WINDOW.default) else []
    figure = charts.running(frame, desk.risk.base)
    return [Chart("running", "How has it added up?", figure, note, 12, controls=controls)]
