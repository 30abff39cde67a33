"""What if: maps of one name's default, and of moves in spreads and currencies."""

from dataclasses import replace

import numpy as np

from analytics.entities import entity_key
from analytics.notes import Note
from analytics.risk import BookRisk, default_outcomes, net_protection, spread_fx_grid
from app.pages.risk.inputs import Desk
from app.pages.risk.ranges import range_blocks
from app.state.view import attempt, maybe
from components.blocks import Block, Chart, Group, Notes
from components.charts import risk as charts
from components.text import amount, percent

# Each row of the grid values every name again.
_MOST_NAMES_IN_A_GRID = 30


def render(desk: Desk, wait: bool = False) -> list[Block]:
    if desk.risk.worst_default is None:
        return [Notes("maps-notes", [Note("These need a whole name: one leg of a hedge would mislead.", "none")])]
    name, risk = in_focus(desk), desk.risk.whole()
    some = risk if len(risk.subtotals()) <= _MOST_NAMES_IN_A_GRID else desk.risk.only(name)
    ranges = Group("risk-ranges", attempt("ranges", lambda: range_blocks(desk, wait)))
    return [protection_chart(desk, name), default_chart(desk, name), _grid(desk, some), _tenors(desk, risk), ranges]


def in_focus(desk: Desk) -> str:
    """The name on show if it is whole here; or else the worst default, or the first."""
    valued = {entity_key(name): name for name in desk.risk.whole().subtotals()["entity"]}
    worst = desk.risk.worst_default
    return str(valued.get(entity_key(desk.view.name)) or (worst[0] if worst else next(iter(valued.values()))))


def protection_chart(desk: Desk, name: str) -> Chart:
    one = desk.risk.only(name)
    frame = net_protection(one)
    now, pinned = frame.iloc[len(frame) // 2], desk.pinned
    currency = str(now["currency"])
    ghost = maybe(lambda: net_protection(pinned.risk.only(name), frame["spot"], currency=currency)) if pinned else None
    note = f"Net {amount(now['net_protection'], True)} at spot, and {amount(now['net_after_jump'], True)} after the "
    note += "jump at default. + is bought."
    figure = charts.protection(frame, float(now["spot"]), one.base, currency, ghost)
    return Chart("protection", f"Is the protection on {name} matched?", figure, note)


def default_chart(desk: Desk, name: str) -> Chart:
    one = desk.risk.only(name)
    position = max(one.positions, key=lambda each: (each.trades.in_contract.any(), len(each.trades)))
    row = int(position.trades.row[0])
    marked = float(position.marks.x[row, 0]), float(position.marks.market[row].recovery)
    currency = position.pair[1]
    grid = default_outcomes(one, currency=currency)
    if currency == "USD" or marked[0] > 0.1:
        # Here it is the liquid currency that may fall, which is the contract one rising.
        turned = default_outcomes(one, 1 / (1 + grid.x) - 1, currency=currency)
        grid, currency, marked = replace(turned, x=grid.x), position.pair[0], (1 / (1 + marked[0]) - 1, marked[1])
    note = f"As marked, at {percent(marked[0], 0)} and {percent(marked[1], 0)} recovery, it is "
    note += f"{amount(one.totals['jump_to_default'], True)}."
    if sum(len(each.trades) > 0 for each in one.positions) > 1 and len(set(one.to_frame()["seniority"])) > 1:
        note = f"All seniorities recover alike here. As marked, it is {amount(one.totals['jump_to_default'], True)}."
    figure = charts.default_outcomes(grid, marked, one.base, currency)
    return Chart("default", f"What if {name} defaults?", figure, note)


def _whose(desk: Desk, risk: BookRisk) -> str:
    names = risk.subtotals()["entity"]
    if len(names) == 1:
        return f"For {names[0]}."
    return "Without the incomplete names." if desk.risk.incomplete else "For the whole book."


def _grid(desk: Desk, risk: BookRisk) -> Chart:
    whose = _whose(desk, risk)
    grid = desk.kept(("grid", whose), lambda: spread_fx_grid(risk))
    moving = next(iter(risk.spots)) if len(risk.spots) == 1 else "other currencies"
    note = f"{whose} Full revaluation, with every liquid quote scaled and γ and ρ held."
    if np.isnan(grid.pnl).any():
        note += " A blank row is a move that no curve fits."
    return Chart("spread-fx", f"What if spreads and {moving} move?", charts.spread_fx(grid, risk.base, moving), note)


def _tenors(desk: Desk, risk: BookRisk) -> Chart:
    pinned = desk.pinned.risk.whole().totals if desk.pinned else None
    figure = charts.cs01_by_tenor(risk.subtotals("currency"), risk.tenor_columns, risk.base, pinned)
    note = f"{_whose(desk, risk)} For +1 bp on one liquid quote. Other currencies follow through the model."
    return Chart("cs01", "Where on the curve is the spread risk?", figure, note)
