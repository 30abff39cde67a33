"""The book's tab of the Risk page: the answer, and the charts."""

from dataclasses import replace

import numpy as np

from analytics.readers import entity_key
from analytics.risk import BookRisk, Grid, default_outcomes, net_protection, spread_fx_grid
from analytics.risk.book import unread_note
from app.pages.risk_inputs import entities_of, remembered, scope_of, shown_risk, spot_of
from app.state import shared
from app.view import View, maybe
from components.blocks import Block, Chart, Lead, Note, Notes, Tile, Tiles
from components.charts import risk as charts
from components.text import amount, day, number, percent

_MOST_WARNINGS = 3


def headline(view: View, risk: BookRisk) -> list[Block]:
    return [Lead("answer", _sentence(view, risk), _detail(view, risk)), _tiles(risk), _notes(view, risk)]


def chart_blocks(view: View, risk: BookRisk) -> list[Block]:
    liquid, contract, ghost = risk.liquid, risk.contract, _pinned(view)
    protection = net_protection(risk)
    now = protection.iloc[len(protection) // 2]
    pinned = net_protection(ghost, protection["spot"]) if ghost else None
    name = _defaulter(view, risk)
    one = risk.only(name)
    row = int(one.trades.row[0])
    marked = float(one.marks.x[row, 0]), float(one.marks.market[row].recovery)
    grid = _grid(view, risk)
    blank = " A blank row is a move that no curve fits." * bool(np.isnan(grid.pnl).any())
    return [
        Chart(
            "protection",
            "Is the protection matched?",
            charts.protection(protection, risk.spot, liquid, contract, pinned),
            f"Net {amount(now['net_protection'], True)} at spot, and {amount(now['net_after_jump'], True)} once "
            f"{contract} has jumped. + is bought.",
        ),
        Chart(
            "default",
            f"What if {name} defaults?",
            charts.default_outcomes(default_outcomes(one), marked, liquid, contract),
            f"At {percent(marked[0], 0)} and {percent(marked[1], 0)} recovery, as assumed, it is "
            f"{amount(one.totals['jump_to_default'], True)}: near the outlined cell.",
        ),
        Chart(
            "spread-fx",
            f"What if spreads and {contract} move?",
            charts.spread_fx(grid, liquid, contract),
            f"Full revaluation, with every {liquid} quote scaled and γ and ρ held.{blank}",
        ),
        Chart(
            "cs01",
            "Where on the curve is the spread risk?",
            charts.cs01_by_tenor(
                risk.subtotals("currency"), risk.tenor_columns, liquid, ghost.totals if ghost else None
            ),
            f"For +1 bp on one {liquid} quote. {contract} trades follow through the model.",
        ),
    ]


def _sentence(view: View, risk: BookRisk) -> str:
    subject = "The book" if "book" in view.state.data else "The example book"
    if not len(risk.trades):
        return f"{subject} has no trade that can be valued{' on ' * bool(scope_of(view))}{scope_of(view)}."
    jumps = risk.subtotals().set_index("entity")["jump_to_default"]
    name = str(jumps.idxmin())
    outcome = f"{'loses' if jumps[name] < 0 else 'makes'} {amount(abs(jumps[name]))} {risk.liquid}"
    if len(jumps) > 1:
        worth = f"{amount(risk.totals['value'])} {risk.liquid}"
        return f"{subject} is worth {worth}. In its worst default, {name}, it {outcome}."
    gamma = float(risk.marks.x[risk.trades.row[0], 0]) if risk.trades.in_contract.any() else 0.0
    move = f" and {risk.contract} {'falls' if gamma < 0 else 'rises'} {percent(abs(gamma), 0)}" if gamma else ""
    return f"{subject} {outcome} if {name} defaults{move}."


def _detail(view: View, risk: BookRisk) -> str:
    count, entity = len(risk.trades), view.selection.entity
    parts = [f"{count:,} trade{'s' * (count != 1)}, {day(risk.date)}", str(spot_of(view)), risk.model.title]
    names = [scope_of(view)] if scope_of(view) else list(entities_of(view).values())
    others = sum(entity_key(name) != entity_key(entity) for name in names)
    pair = "γ and ρ" if risk.model.has_jump() else "ρ"
    if others < len(names):
        misses = [text for text in risk.marks.quality.status[list(risk.marks.fitting.given)] if "misses" in text]
        parts.append(f"the sliders set {pair} for {entity}{f', which {misses[0]}' if misses else ''}")
    if others:
        held = " and ".join({"gamma": "γ", "rho": "ρ"}[name] for name in view.held)
        who = "every other entity" if others < len(names) else "each entity here"
        parts.append(f"{who} is calibrated to its own quotes{f', with {held} held at the slider' if held else ''}")
    return " · ".join(parts)


def _tiles(risk: BookRisk) -> Tiles:
    totals, partial = risk.totals, bool(risk.to_frame()["value_market"].count() < len(risk.trades))
    quoted = "some trades lack own quotes" if partial else f"{amount(totals['value_market'])} on own quotes"
    several = len(np.unique(risk.trades.row)) > 1
    return Tiles(
        "headline",
        [
            Tile(f"Value, {risk.liquid}", amount(totals["value"]), quoted),
            Tile("CS01", amount(totals["cs01"], True), f"{risk.liquid} quotes +1 bp", tone="liquid"),
            Tile("γ01", amount(totals["gamma01"], True), "jump +0.01", tone="contract"),
            Tile("ρ01", amount(totals["rho01"], True), "correlation +0.01", tone="contract"),
            Tile("FX delta", amount(totals["fx_delta"], True), f"{risk.contract} +1%", tone="contract"),
            Tile(
                "Jump to default",
                amount(totals["jump_to_default"], True),
                "all at once" if several else "with the FX jump",
            ),
        ],
    )


def _notes(view: View, risk: BookRisk) -> Notes:
    notes = [Note(text) for text in risk.notes]
    if risk.totals_note:
        where = " They are listed below, with their reasons." * (not risk.left_out.empty)
        notes.append(Note(risk.totals_note + where, "warning"))
    if unread := unread_note(view.reading("book")):
        notes.append(Note(unread, "warning"))
    spot = spot_of(view)
    if spot.origin == "assumed" and view.state.data.keys() & {"book", "quotes"}:
        notes.append(
            Note(f"{spot.pair} is assumed to be {number(spot.rate, 4)}. Type the day's rate above.", "warning")
        )
    if view[shared.MODE] == "parameter":
        notes.append(Note("A book is always valued on the curve of the quotes, not on one set by parameters."))
    warnings = [text for text in risk.warnings if "share an id" not in text]
    notes += [Note(text, "warning") for text in warnings[:_MOST_WARNINGS]]
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        notes.append(
            Note(f"And {more:,} more. Choose an entity to see its own; the last table has each fit.", "warning")
        )
    return Notes("risk-notes", notes)


def _defaulter(view: View, risk: BookRisk) -> str:
    """The entity on the sliders if it has trades here, or else the one with the most notional."""
    trades, names = risk.trades, risk.marks.market.entities
    gross = np.bincount(trades.row, np.abs(trades.weights(risk.spot)) + 1, len(names))
    own = [row for row in risk.marks.fitting.given if gross[row]]
    return str(names[own[0] if own else gross.argmax()])


def _grid(view: View, risk: BookRisk) -> Grid:
    """Only the sliders' entity is valued again in a drag."""
    entity = view.selection.entity
    rest = remembered(view, ("grid", scope_of(view)), lambda: spread_fx_grid(risk.without(entity)))
    own = maybe(lambda: risk.only(entity))
    return replace(rest, pnl=rest.pnl + spread_fx_grid(own).pnl) if own else rest


def _pinned(view: View) -> BookRisk | None:
    """Today's book and spot in the pinned scenario, if that is in the same currencies."""
    if (pinned := view.pinned) is None:
        return None
    own = {key: value for key, value in view.state.settings.items() if key.startswith("risk.")}
    settings = {key: value for key, value in pinned.state.settings.items() if not key.startswith("risk.")}
    state = replace(pinned.state, settings=settings | own).with_data("book", view.state.data.get("book"))
    ghost, chosen = maybe(lambda: shown_risk(view.of(state))), view.selection
    alike = ghost and len(ghost.trades) and (ghost.liquid, ghost.contract) == (chosen.liquid, chosen.contract)
    return ghost if alike else None
