"""Trade: a ticket, the quanto switch, a converter, and other contracts that depend on default and the currency."""

import re
from collections.abc import Iterator

import pandas as pd

from analytics.errors import InputError
from analytics.inputs.standard_terms import OFFERED
from analytics.notes import Note
from analytics.trade.marks import FLAT_RATE
from analytics.trade.switch import Switch
from analytics.trade.terms import TermError
from analytics.trade.ticket import Ticket
from app.pages.page import Needs, Page
from app.pages.trade import contracts, form, rates, switch, terms, ticket
from app.pages.trade.terms import TAB, Desk
from app.state.datasets import Dataset, File
from app.state.loading import add_beside
from app.state.state import State
from app.state.view import View, attempt
from components.blocks import Block, Controls, Group, Notes
from components.controls import Button, Control, Field, Label
from components.nodes import Action

_OUT_OF_DATE = "Out of date: this is the last ticket that could be priced. See the message in red."
_BESIDE_A_BOX = ("maturity", "level", "quanto", "match")
# The page says these in its own way, or the line of choices does.
_SAID_ELSEWHERE = frozenset(
    {FLAT_RATE, *OFFERED, "simulated", "no-rate-curve", "other-seniority", "other-currency", "other-clause"}
    | {"unowned-values", "idle-parameter", "assumed-quote-error"}
)


def render(view: View) -> list[Block]:
    if view[TAB] == "contracts":
        blocks = attempt("trade", lambda: [contracts.controls(view), *contracts.contract_blocks(view)])
        return [*_tabs(view), Group("trade-contracts", blocks)]
    return [*_tabs(view), Group(f"trade-{view[TAB]}", _desk_blocks(Desk(view)))]


def _tabs(view: View) -> list[Block]:
    return [Controls("trade-tabs", [view.field(TAB)])]


def _desk_blocks(desk: Desk) -> list[Block]:
    result, problem = _priced(desk)
    term = problem.term if isinstance(problem, TermError) else ""
    rows = form.Form(desk, result, problem).rows()
    rate_blocks = rates.blocks(desk, rates.unread(desk) or (str(problem) if term == "rates" else ""))
    is_stale = result is None or _has_refusal(desk, rows)
    is_told = term in _BESIDE_A_BOX or (term == "rates" and desk.is_plain)
    errors = [Note(str(problem), "no-result", "error")] if problem and not is_told else []
    legs = _legs(result) if result else []
    return [
        Group("trade-form", rows, style="card"),
        Notes("trade-error", errors),
        Controls("trade-stale", [], _OUT_OF_DATE if is_stale else "", "warning"),
        Group("trade-figures", _figures(result) if result else [], is_stale=is_stale),
        Controls("trade-share", _share(result) if result and not is_stale else [], style="share"),
        Notes("trade-notes", _notes(desk, result) if result else []),
        *rate_blocks,
        Group("trade-schedules", [ticket.schedule(leg) for leg in legs], is_stale=is_stale),
    ]


def _priced(desk: Desk) -> tuple[Ticket | Switch | None, InputError | None]:
    try:
        return desk.result, None
    except InputError as problem:
        return None, problem


def _has_refusal(desk: Desk, rows: list[Controls]) -> bool:
    """Whether a box shows something other than what the ticket was priced with."""
    refused = any(isinstance(box, Field) and box.error for row in rows for box in row.controls)
    rate_refused = not desk.has_roles and rates.FLAT_RATE.key in desk.view.state.errors
    return refused or rate_refused or bool(rates.unread(desk))


def _legs(result: Ticket | Switch) -> list[Ticket]:
    return [result.first, result.second] if isinstance(result, Switch) else [result]


def _figures(result: Ticket | Switch) -> list[Block]:
    is_assumed = any(note.code == FLAT_RATE for note in result.notes)
    return switch.figures(result, is_assumed) if isinstance(result, Switch) else ticket.figures(result, is_assumed)


def _share(result: Ticket | Switch) -> list[Control]:
    copy = Button("copy-ticket", "Copy for a chat", {"do": "copy", "from": "ticket-line"})
    add = Button("add-to-book", "Add to the book", {"do": "add-to-book"})
    return [copy, *([add] if _legs(result)[0].entity else []), Label("ticket-line", result.line())]


def _notes(desk: Desk, result: Ticket | Switch) -> list[Note]:
    """The converter has no line of choices, under which the reader's doubts would stand."""
    view, notes = desk.view, [note for note in result.notes if note.code not in _SAID_ELSEWHERE]
    if not _needs(view).data:
        notes += rates.reader_warnings(desk)
    return notes


def _add_to_book(view: View, action: Action) -> State:
    desk = Desk(view)
    if _has_refusal(desk, form.Form(desk, *_priced(desk)).rows()) or desk.is_plain:
        raise InputError("Only a ticket on a loaded name, with no message beside its boxes, can be added to the book.")
    rows = [leg.to_book(name) for leg, name in zip(_legs(desk.result), _new_ids(view), strict=False)]
    book = pd.concat(rows).round({"notional": 0})
    text = book.to_csv(index=False, float_format="%.15g")
    file = File.keep(f"{book['trade_id'].iloc[0]}.csv", text.encode(), view.context.services.store)
    return add_beside(view, Dataset((file,), kinds=("book",)))


def _new_ids(view: View) -> Iterator[str]:
    names = [*view.data.book["trade_id"], *(file.name for source in view.state.sources for file in source.files)]
    last = max((int(found[1]) for name in names if (found := re.match(r"Ticket (\d{1,9})", str(name)))), default=0)
    return (f"Ticket {last + step}" for step in (1, 2))


def _needs(view: View) -> Needs:
    if view[TAB] == "contracts":
        return Needs(extra=["spot"], tables=("fx", "rates"))
    desk = Desk(view)
    if not desk.has_roles:
        return Needs(data=False)
    idle = ("tenor", "tenors", "mode", "convention", "recovery_conversion")
    names = () if desk.is_plain else None
    if desk.is_switch:
        return Needs(idle=idle, extra=["spot"], names=names, tables=("fx", "rates"))
    return Needs(idle=idle)


_ACTIONS = {
    "trade-level": form.set_level,
    "trade-quanto": form.set_quanto,
    "trade-strike": contracts.set_strike,
    "trade-region": form.set_region,
    "trade-rates": rates.paste_rates,
    "trade-flat-rate": rates.set_flat_rate,
    "add-to-book": _add_to_book,
}
PAGE = Page("trade", "Trade", render, [*terms.SETTINGS, *contracts.SETTINGS], _ACTIONS, needs=_needs, tabs=_tabs)
