"""Scenarios on the whole book: the user's own, which stay in the workspace, and a few ready-made."""

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.notes import Note
from analytics.risk import Scenario, ScenarioPnl, run_scenario, usual_scenarios
from analytics.risk.scenarios import scenario_table
from analytics.risk.shocks import EXAMPLES, Shock, scenarios_in, scenarios_text
from app.pages.page import argument
from app.pages.risk.inputs import Desk
from app.pages.risk.settings import (
    DRAFT_KIND,
    DRAFT_NAME,
    DRAFT_SIZE,
    DRAFT_WHOSE,
    SCENARIO,
    SCENARIOS,
)
from app.pages.risk.tables import MOST_ROWS, total_row
from app.state.settings import decimal_point
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Chart, Column, Controls, Notes, Table
from components.charts import book as charts
from components.controls import Button, Control
from components.nodes import Action
from components.text import percent

_GRID = "scenario-grid"
_OF_THE_EXAMPLE = "Valmora leaves the euro\tValmora defaults; EUR -30%; spreads +50%"
_SIZES = {"recovery": "30", "spread": "+25", "spread_bp": "+100", "fx": "-30", "gamma": "-0.1"}
_AMOUNTS = [
    Column("pnl", "Profit and loss", 0, signed=True),
    Column("credit", "From credit", 0, signed=True),
    Column("fx", "From FX", 0, signed=True),
]


def render(desk: Desk) -> list[Block]:
    view, (results, refused) = desk.view, outcomes(desk)
    worst = min(results, key=lambda each: np.nan_to_num(each.total))
    chosen = next((each for each in results if each.scenario.name == view[SCENARIO]), worst)
    options = [(each.scenario.name, each.scenario.name) for each in results]
    choice = view.field(SCENARIO, chosen.scenario.name, kind="select", options=options)
    return [
        Controls("scenario-builder", _builder(desk)),
        Notes("scenario-notes", refused),
        chart(desk, results),
        _name_chart(desk, chosen),
        _grid(desk),
        table(desk, results),
        _name_table(desk, chosen, choice),
    ]


def outcomes(desk: Desk) -> tuple[list[ScenarioPnl], list[Note]]:
    """The user's scenarios and then the ready-made ones; and why any cannot be run on this book."""
    own, results, refused = saved(desk), [], []
    usual = [each for each in usual_scenarios(desk.whole_book) if each.name not in {one.name for one in own}]
    for scenario in (*own, *usual):
        try:
            results.append(_run(desk, scenario))
        except InputError as error:
            refused.append(Note(f"'{scenario.name}' is not run. {error}", "scenario-refused", "warning"))
    return results, refused


def saved(desk: Desk) -> list[Scenario]:
    is_untouched = desk.is_the_example and not desk.view.is_set(SCENARIOS)
    return scenarios_in(_OF_THE_EXAMPLE if is_untouched else desk.view[SCENARIOS])


def chart(desk: Desk, results: list[ScenarioPnl]) -> Chart:
    totals = pd.Series({each.scenario.name: each.total for each in results}).dropna().sort_values()
    note = "Without the incomplete names, which the table lists." if any(x.incomplete for x in results) else ""
    note = f"Click a bar to see who loses in it. {note}".strip()
    figure = charts.ranked(totals, "Profit and loss", desk.risk.base)
    return Chart("scenarios", "Which scenario hurts most?", figure, note, click={"do": "risk-choose-scenario"})


def table(desk: Desk, results: list[ScenarioPnl]) -> Table:
    frame = scenario_table(results)
    frame["implied"] = [" ".join(note for note in each.notes if note.level == "note") for each in results]
    frame["implied"] = (frame["status"].replace("ok", "") + " " + frame["implied"]).str.strip()
    columns = [
        Column("scenario", "Scenario"),
        Column("moves", "Moves"),
        _AMOUNTS[0],
        Column("worst_name", "Worst name"),
    ]
    columns += [Column("worst_pnl", "It loses", 0, -1), Column("implied", "Remarks")]
    return Table("scenario-table", f"Scenarios, in {desk.risk.base}", frame, columns)


def add_move(view: View, action: Action) -> State:
    """To the scenario that the builder names. It takes the place of an earlier move of the same thing."""
    desk, kind = Desk(view), view[DRAFT_KIND]
    whose, text = _whose(desk), view[DRAFT_SIZE].strip().removesuffix("%").removesuffix("bp")
    try:
        size = 0.0 if kind == "default" else float(decimal_point(text))
    except ValueError:
        raise InputError(f"The size must be a number, such as {_SIZES[kind]}.") from None
    is_percent = kind in ("recovery", "spread", "fx") or (kind == "gamma" and "%" in view[DRAFT_SIZE])
    shock = Shock(kind, whose, size / 100 if is_percent else size)  # type: ignore[arg-type]
    own = {each.name: each for each in saved(desk)}
    name = " ".join(view[DRAFT_NAME].split())[:80] or next(n for i in range(1, 99) if (n := f"Scenario {i}") not in own)
    earlier = own[name].shocks if name in own else ()
    own[name] = Scenario([*(each for each in earlier if each.subject != shock.subject), shock], name)
    return _with_scenarios(view, list(own.values())).with_settings(
        {DRAFT_NAME.key: name, SCENARIO.key: name, DRAFT_SIZE.key: None}
    )


def edit_scenarios(view: View, action: Action) -> State:
    found: dict[str, Scenario] = {}
    for number, row in enumerate(argument(action, "rows", list), 1):
        if not (isinstance(row, list) and len(row) == 2):
            raise InputError(f"Row {number} has the wrong number of cells.")
        name, moves = (" ".join(str(cell).split()) for cell in row)
        if name or moves:
            try:
                scenario = Scenario(moves, name[:80])
            except InputError as error:
                raise InputError(f"Row {number}: {error}") from None
            if found.setdefault(scenario.name, scenario) is not scenario:
                raise InputError(f"Row {number}: an earlier scenario has that name.")
    return _with_scenarios(view, list(found.values()))


def choose(view: View, action: Action) -> State:
    return view.state.with_settings({SCENARIO.key: SCENARIO.check(argument(action, "customdata", str))})


def _with_scenarios(view: View, scenarios: list[Scenario]) -> State:
    return view.state.with_settings({SCENARIOS.key: SCENARIOS.check(scenarios_text(scenarios))})


def _run(desk: Desk, scenario: Scenario) -> ScenarioPnl:
    memo, key = desk.view.context.large_results, ("scenarios", desk.key, desk.scope)
    known: dict[Scenario, ScenarioPnl] = memo.get(key, dict)
    if scenario not in known:
        known[scenario] = run_scenario(desk.risk, scenario)
    return known[scenario]


def _owners(desk: Desk) -> list[tuple[str, str]]:
    kind = desk.view[DRAFT_KIND]
    if kind == "fx":
        base = desk.risk.base
        return [(code, code) for code in (*(each for each in desk.currencies if each != base), base)]
    names = [(name, name) for name in desk.names.values()]
    return names if kind == "default" else [("", "All names"), *names]


def _whose(desk: Desk) -> str:
    offered = [value for value, _ in _owners(desk)]
    return desk.view[DRAFT_WHOSE] if desk.view[DRAFT_WHOSE] in offered else offered[0]


def _builder(desk: Desk) -> list[Control]:
    view, kind = desk.view, desk.view[DRAFT_KIND]
    size = [] if kind == "default" else [view.field(DRAFT_SIZE, placeholder=f"such as {_SIZES[kind]}")]
    at = DRAFT_NAME.key if kind == "default" else DRAFT_SIZE.key
    return [
        view.field(DRAFT_NAME, placeholder="a name for it"),
        view.field(DRAFT_KIND),
        view.field(DRAFT_WHOSE, _whose(desk), kind="select", options=_owners(desk)),
        *size,
        Button("add-move", "Add the move", {"do": "risk-add-move", "at": at}, primary=True),
    ]


def _grid(desk: Desk) -> Table:
    own = [("" if each.name == each.moves else each.name, each.moves) for each in saved(desk)]
    return Table(
        _GRID,
        "Your scenarios",
        pd.DataFrame(own, columns=["name", "moves"]),
        [Column("name", "Name"), Column("moves", "Moves")],
        f"They stay in the workspace. Clear a row to drop it. Moves are written as: {EXAMPLES}.",
        edit={"do": "risk-edit-scenarios", "at": _GRID},
        error=desk.view.state.errors.get(_GRID, ""),
    )


def _name_chart(desk: Desk, result: ScenarioPnl) -> Chart:
    names = result.by_name().query("complete").set_index("entity")["pnl"]
    moved = [f"{code} {percent(move, 1, True)}" for code, move in result.fx_moves.items() if move]
    note = result.headline + (f" Against {desk.risk.base}: {', '.join(moved)}." if moved else "")
    note = " ".join([note, *(each for each in result.notes if each.level == "warning")])
    shown = names[names.abs().nlargest(charts.MOST_BARS).index].sort_values()
    figure = charts.ranked(shown, "Profit and loss", desk.risk.base)
    return Chart("scenario-names", f"Who loses in '{result.scenario.name}'?", figure, note)


def _name_table(desk: Desk, result: ScenarioPnl, choice: Control) -> Table:
    frame = result.by_name()
    totals = frame.query("complete")[["pnl", "credit", "fx"]].sum(min_count=1).to_dict()
    shown = frame.assign(status=frame["status"].mask(frame["complete"], "")).sort_values("pnl")[:MOST_ROWS]
    columns = [Column("entity", "Name"), *_AMOUNTS, *([Column("status", "Status")] if result.incomplete else [])]
    note = "From credit is at today's exchange rates, and from FX is what their move then adds."
    note += f" These are the worst {MOST_ROWS} of {len(frame):,} names." if len(frame) > MOST_ROWS else ""
    rows = pd.concat([shown, total_row("entity", totals, result.incomplete)])
    return Table("scenario-by-name", f"By name, in {desk.risk.base}", rows, columns, note, controls=[choice], totals=1)
