"""The book's part of the report: a first page that can stand alone, and then all the detail."""

from dataclasses import replace

import pandas as pd

from analytics.notes import Note
from analytics.risk import BookRisk
from app.pages.risk import answer, limits, maps, overview, pnl, scenarios, tables
from app.pages.risk.inputs import Desk
from app.pages.risk.settings import MEASURES, NAMES, SCOPE
from app.state.view import View, attempt
from components.blocks import Block, Column, Notes, Table

_MOST_DEFAULTS, _MOST_LIMITS, _MOST_NOTES = 5, 5, 8


def whole_desk(view: View) -> Desk:
    """Whatever name the page is showing."""
    return Desk(view.of(view.state.with_settings({SCOPE.key: None})))


def first_page(desk: Desk) -> list[Block]:
    risk, made = desk.risk, desk.pnl
    notes = [note for note in answer.warnings(desk) if note.code not in ("limit-passed", "pinned")]
    notes += [note for note in pnl.notes(made) if note.place not in risk.incomplete] if made else []
    notes += answer.remarks(desk)
    if not made:
        notes.append(Note("There is no profit and loss, for lack of an earlier day's quotes.", "one-day"))
    for origin in ("assumed", "borrowed", "typed", "held", "tried"):
        if words := answer.of_origin(desk, origin):
            notes.insert(0, Note(f"{origin.title()}: {words}.", origin))
    said = Notes("risk-notes", answer.first_few(list(dict.fromkeys(notes)), _MOST_NOTES, "under Inputs"))
    if risk.worst_default is None:
        return [answer.lead(desk), said, *tables.left_out_table(risk)]
    return [
        answer.lead(desk),
        answer.tiles(desk),
        *overview.main_charts(desk),
        _largest(risk.whole()),
        _worst_defaults(risk.whole()),
        limits.passed_table(desk, _MOST_LIMITS),
        said,
    ]


def details(desk: Desk) -> dict[str, list[Block]]:
    """By the title of each section."""
    risk, made = desk.risk, desk.pnl
    if not len(risk.lines):
        return {}
    results, refused = scenarios.outcomes(desk)
    every_limit = limits.passed_table(desk)
    shown = {chart.id for chart in overview.main_charts(desk)}
    sections: dict[str, list[Block]] = {
        "Names and hedges": [
            tables.name_table(desk, None),
            *([replace(every_limit, id="all-limits")] if len(every_limit.frame) > _MOST_LIMITS else []),
            tables.net_hedge_table(risk, None),
            *tables.fx_table(risk),
            *tables.hedge_table(risk, None),
        ],
        "Profit and loss": [pnl.name_table(made, None), pnl.trade_table(made, "", None, [])] if made else [],
        "Scenarios": [
            Notes("scenario-notes", refused),
            scenarios.table(desk, results),
            *(block for block in attempt("maps", lambda: maps.render(desk, wait=True)) if block.id not in shown),
        ],
        "Trades": [
            *(tables.trade_table(risk, kind, most=None) for kind in MEASURES.options),
            *tables.left_out_table(risk),
        ],
    }
    return {title: blocks for title, blocks in sections.items() if blocks}


def _largest(risk: BookRisk) -> Table:
    names, totals, rows = risk.subtotals().set_index("entity"), risk.totals, []
    for measure in ("cs01", "gamma01", "rho01", "fx_delta", "ir01"):
        if len(sizes := names[measure].abs().dropna()) and sizes.max() > 0:
            rows.append((NAMES[measure], totals[measure], name := str(sizes.idxmax()), names[measure][name]))
    columns = [Column("measure", "Measure"), Column("total", "Book", 0, signed=True), Column("entity", "Largest name")]
    columns.append(Column("amount", "Its amount", 0, signed=True))
    frame = pd.DataFrame(rows, columns=[column.key for column in columns])
    return Table("largest-risks", f"Largest risks, in {risk.base}", frame, columns, span=6)


def _worst_defaults(risk: BookRisk) -> Table:
    frame = risk.subtotals().nsmallest(_MOST_DEFAULTS, "jump_to_default")
    columns = [Column("entity", "Name")]
    columns += [Column(key, NAMES[key], 0, signed=True) for key in ("jump_to_default", "net_protection")]
    return Table("worst-defaults", f"Worst defaults, in {risk.base}", frame, columns, span=6)
