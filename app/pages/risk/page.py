"""Risk: the whole book, in every currency, and what has changed since the day before."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from analytics.notes import counted
from app.pages.page import Needs, Page, argument, results_id
from app.pages.risk import answer, assumptions, jobs, limits, maps, overview, pnl, scenarios, settings, tables
from app.pages.risk.inputs import Desk
from app.pages.risk.settings import BASE, FIND, MEASURES, SCOPE, TAB
from app.report.spreadsheet import to_csv
from app.state import shared
from app.state.choosing import showing
from app.state.datasets import desk_example
from app.state.state import State
from app.state.view import View, attempt, maybe
from components.blocks import Block, Controls, Group, Kept, Lead, Notes, Progress
from components.controls import Button, Control
from components.nodes import Action
from components.text import day

_MOST_DAYS_LISTED, _MOST_WARNINGS = 300, 2
_USUAL_BASES = ("USD", "EUR", "GBP", "JPY", "CHF")
_DESK = Button("show-desk", "Show a simulated desk", {"do": "risk-example"}, help="Five names in four currencies.")


def render(view: View) -> list[Block]:
    if view.data.book.empty:
        edit = Button("open-book", "Type a book", {"do": "drawer", "part": "book"}, primary=True)
        columns = "trade_id, entity, currency, side, notional, coupon_bp and maturity"
        lead = Lead("answer", "There is no book yet.", f"Paste one anywhere, or drop its file. It needs {columns}.")
        return [lead, Controls("no-book", [edit])]
    if not view.has_quotes:
        return [Lead("answer", "The book needs quotes.", "Paste its names' CDS quotes anywhere, or drop their file.")]
    desk, name = Desk(view), results_id(view)
    if (job := jobs.valuing(desk)) is None:
        return [Group(name, _results(desk)), Group("risk-waiting", [])]
    if name in view.context.shown:
        bar = Progress("risk-progress", "These results are out of date. Valuing the book:", job.progress, floats=True)
        return [Kept(name), Group("risk-waiting", [bar])]
    lead = Lead("answer", f"Valuing the book on {counted(len(desk.names), 'name')}…")
    return [lead, Progress("risk-progress", "Valuing the book:", job.progress)]


def _results(desk: Desk) -> list[Block]:
    view = desk.view
    top: list[Block] = [answer.lead(desk), Group("risk-questions", assumptions.questions(desk))]
    plain = _plain(desk)
    notes = [note for note in answer.warnings(desk) if (note.code, note.place) not in plain]
    warnings = Notes("risk-notes", answer.first_few(notes, _MOST_WARNINGS, "under Inputs"))
    if waits := bool(desk.risk.lacking_rates) and desk.risk.worst_default is None:
        # One leg of each hedged pair would only mislead.
        top[0] = Lead("answer", "No name can be valued whole without an exchange rate.")
    if waits or not len(desk.risk.lines):
        return [*top, warnings, *tables.left_out_table(desk.risk)]
    tabs = Controls("risk-tabs", [view.field(TAB)])
    offer = [Controls("desk-offer", [_DESK], "This example has one name and one day.", "banner")]
    return [
        *top,
        *([answer.tiles(desk)] if desk.risk.worst_default else []),
        warnings,
        tabs,
        Group("risk-offer", [] if view.state.sources else offer),
        Group(f"risk-{view[TAB]}-tab", attempt("tab", lambda: _TABS[view[TAB]](desk))),
    ]


def book_needs(view: View) -> Needs:
    desk = Desk(view)
    idle = ["tenor", "tenors", "method", "mode"]
    if choices := maybe(lambda: _choices(desk)) or []:
        idle.append("date")
    names = list(desk.names.values())
    return Needs(idle=idle, extra=["spot"], names=names, tables=("book", "fx", "rates"), choices=choices)


def _plain(desk: Desk) -> set[tuple[str, str]]:
    """By code and name, what needs no warning: what the page is asking for, and a drag that leaves the quotes."""
    converted = desk.risk.converted
    asked = {*desk.risk.questions, *converted.marked.book.entities[converted.lacks_rate]}
    return {("incomplete", name) for name in asked} | {("doubtful-fit", name) for name in desk.tried}


def _choices(desk: Desk) -> list[Control]:
    view = desk.view
    if view.data.book.empty:
        return []
    listed = sorted(
        {*desk.days[-_MOST_DAYS_LISTED:].tolist(), *desk.days[desk.days == desk.day].tolist()}, reverse=True
    )
    base = view[BASE] or maybe(lambda: desk.usual_base) or "USD"
    bases = dict.fromkeys([base, *desk.currencies, *_USUAL_BASES])
    controls: list[Control] = [
        view.field(shared.DATE, str(desk.day), kind="select", options=[(str(each), day(each)) for each in listed]),
        view.field(BASE, base, kind="select", options=[(code, code) for code in sorted(bases)]),
    ]
    if len(desk.names) > 1:
        options = [("", "Whole book"), *((name, name) for name in desk.names.values())]
        controls.append(view.field(SCOPE, desk.scope, kind="select", options=options, action={"do": "risk-show"}))
    return controls


def _hedges(desk: Desk) -> list[Block]:
    risk = desk.risk
    return [tables.net_hedge_table(risk), *tables.fx_table(risk), *tables.hedge_table(risk)]


def _trades(desk: Desk) -> list[Block]:
    view = desk.view
    save = Button("save-risk", "All columns", {"do": "download", "name": "risk.csv"}, help="Every trade, as CSV.")
    controls: list[Control] = [view.field(FIND, placeholder="trade or name"), view.field(MEASURES), save]
    trades = tables.trade_table(desk.risk, view[MEASURES], view[FIND], controls=controls)
    return [replace(trades, id="trades"), Group("risk-left-out", tables.left_out_table(desk.risk))]


def _show(view: View, action: Action) -> State:
    """One name's trades, with its values in the side panel."""
    name = SCOPE.check(argument(action, "value", str))
    state = showing(view, name) if name and view.data.find(name) else view.state
    return state.with_settings({SCOPE.key: name or None})


def _show_desk(view: View, action: Action) -> State:
    if view.state.sources:
        return view.state
    looking = dict.fromkeys(each.key for each in (shared.DATE, shared.MODE, *shared.CURVES, SCOPE))
    state = view.state.with_settings({**looking, shared.ENTITY.key: "Valmora"})
    return replace(state, sources=(desk_example(),), message="This simulated desk steps aside for your data.")


def _download(view: View) -> tuple[str, bytes]:
    risk = Desk(view).risk
    frame = risk.to_frame().assign(base=risk.base)
    return "risk.csv", to_csv(frame.assign(origin="simulated") if risk.is_simulated else frame).encode()


_TABS: Mapping[str, Callable[[Desk], list[Block]]] = {
    "overview": overview.render,
    "pnl": pnl.render,
    "scenarios": scenarios.render,
    "hedges": _hedges,
    "limits": limits.render,
    "trades": _trades,
    "maps": maps.render,
    "inputs": assumptions.render,
}
PAGE = Page(
    "risk",
    "Risk",
    render,
    settings.SETTINGS,
    {
        "risk-show": _show,
        "risk-example": _show_desk,
        "risk-spot": assumptions.set_spot,
        "risk-liquid": assumptions.set_liquid,
        "risk-limit": limits.set_limit,
        "risk-add-move": scenarios.add_move,
        "risk-edit-scenarios": scenarios.edit_scenarios,
        "risk-choose-scenario": scenarios.choose,
    },
    downloads={"risk.csv": _download},
    needs=book_needs,
    takes_presets=False,
    kept=settings.KEPT,
)
