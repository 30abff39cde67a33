"""Risk: a book of CDS in both currencies, and other contracts that depend on default and the currency."""

from app.page import Page
from app.pages import risk_contracts as contracts
from app.pages import risk_inputs as inputs
from app.pages import risk_tables as tables
from app.pages.risk_book import chart_blocks, headline
from app.pages.risk_editor import book_grid, edit_book
from app.pages.risk_ranges import WANTED, range_blocks
from app.spreadsheet import to_csv
from app.state.settings import Choice, Flag
from app.view import View, attempt, maybe
from components.blocks import Block, Controls, Group
from components.controls import Button, Control

TAB = Choice("risk.tab", "Tab", "book", {"book": "The book", "contracts": "Other contracts"})
EDITING = Flag("risk.edit", "Edit the book", False)


def render(view: View) -> list[Block]:
    on_book = view[TAB] == "book"
    controls: list[Control] = [view.field(TAB, label=""), inputs.spot_field(view)]
    controls += _book_controls(view) if on_book else _contract_controls(view)
    editor = attempt("book-grid", lambda: [book_grid(view)]) if on_book and view[EDITING] else []
    results = attempt("risk", lambda: _book(view) if on_book else contracts.contract_blocks(view))
    return [Controls("risk-controls", controls), Group("risk-editor", editor), Group(f"risk-{view[TAB]}", results)]


def report_blocks(view: View) -> list[Block]:
    """The whole book with every trade in its tables, whatever the page is showing."""
    view = view.of(view.state.with_settings({inputs.SCOPE.key: None}))
    risk = inputs.whole_risk(view)
    if not len(risk.trades):
        return [*headline(view, risk), *tables.left_out_table(risk)]
    return [
        *headline(view, risk),
        *chart_blocks(view, risk),
        *range_blocks(view, risk, wait=True),
        *(tables.trade_table(risk, kind, most=None) for kind in tables.MEASURES.options),
        *tables.left_out_table(risk),
        *tables.hedge_table(risk, most=None),
        tables.entity_table(view, risk),
    ]


def _book(view: View) -> list[Block]:
    risk = inputs.shown_risk(view)
    if not len(risk.trades):
        lead, _, notes = headline(view, risk)
        return [lead, notes, *tables.left_out_table(risk)]
    ranges = Group("risk-ranges", attempt("ranges", lambda: range_blocks(view, risk)))
    return [*headline(view, risk), *chart_blocks(view, risk), ranges, *tables.tables(view, risk)]


def _book_controls(view: View) -> list[Control]:
    toggle = {"do": "apply", "values": {EDITING.key: None if view[EDITING] else True}}
    controls: list[Control] = [Button("edit-book", EDITING.label, toggle, pressed=view[EDITING])]
    if len(names := maybe(lambda: inputs.entities_of(view)) or {}) > 1:
        options = [("", "The whole book"), *((name, name) for name in names.values())]
        controls.insert(0, view.field(inputs.SCOPE, inputs.scope_of(view), kind="select", options=options))
    return controls


def _contract_controls(view: View) -> list[Control]:
    currency = view.selection.contract
    sides = [(side, f"{label} {currency}") for side, label in contracts.SIDE.options.items()]
    return [
        view.field(contracts.SIDE, label="For the CVA we", options=sides),
        view.field(contracts.STRIKE, label="at", symbol="", placeholder="forward"),
    ]


def _download(view: View) -> tuple[str, bytes]:
    frame = inputs.shown_risk(view).to_frame()
    if view.is_simulated("quotes"):
        frame = frame.assign(origin="simulated")
    return "risk.csv", to_csv(frame).encode()


PAGE = Page(
    "risk",
    "Risk",
    render,
    [
        TAB,
        EDITING,
        WANTED,
        inputs.SPOT,
        inputs.SPOT_PAIR,
        inputs.SCOPE,
        tables.MEASURES,
        tables.FIND,
        *contracts.SETTINGS,
    ],
    {"set-spot": inputs.set_spot, "edit-book": edit_book},
    {"risk.csv": _download},
    slots=("book", "quotes"),
)
