"""On the Monitor, a name with no contract quote borrows γ and ρ from others."""

from dataclasses import replace

import pandas as pd

from analytics.errors import InputError
from analytics.inputs.assumptions import BORROW, Assumptions, Owner, lender_names
from analytics.market.tenors import tenor_label
from analytics.monitor.indicative import IndicativeCurve, indicative_curve
from analytics.notes import Note
from analytics.pricing import DEFAULT_TENORS
from app.pages.page import Handler, argument
from app.state.settings import Text
from app.state.shared import CLAUSE, COMMON_CURRENCIES
from app.state.state import State
from app.state.view import View, attempt
from components.blocks import Block, Chart, Column, Controls, Notes, Table
from components.charts import monitor as charts
from components.controls import Button, Control, Field
from components.nodes import Action
from components.text import number

BORROWER = Text("monitor.borrower", "Name", "", help="A name with no contract quote.")


def blocks(view: View, frame: pd.DataFrame) -> list[Block]:
    if not frame["state"].isin(["no basis", "borrowed", "failed"]).any():
        return []
    has_lenders = frame["entity"].isin([each.owner.name for each in view.state.typed.typed if each.parameter == BORROW])
    lacks_basis = frame["state"].isin(["no basis", "borrowed"]) | (has_lenders & (frame["state"] == "failed"))
    rows = frame[lacks_basis].drop_duplicates("entity")
    fitted = frame["entity"][frame["gamma"].notna() & ~lacks_basis].unique()
    if rows.empty or not (len(fitted) or has_lenders.any()):
        return []
    chosen = rows["entity"] == view.data.find(view[BORROWER] or view.name)
    row = next(own for own in (rows[chosen], rows[has_lenders[rows.index]], rows) if len(own)).iloc[0]
    name, lenders = row["entity"], _lenders(view, row["entity"])
    codes = dict.fromkeys(code for code in (row["contract"], *COMMON_CURRENCIES) if code != row["liquid"])
    offered = [("", "Add a name…"), *((each, each) for each in fitted if each not in lenders and each != name)]
    stop = {"do": "stop-borrowing", "name": name}
    controls: list[Control] = [
        view.field(BORROWER, name, kind="select", options=[(each, each) for each in rows["entity"]]),
        Field(
            "borrow-currency", "select", "Priced in", row["contract"], {"do": "borrow-currency", "name": name},
            [(code, code) for code in codes],
        ),
        Field("borrow-from", "select", "Borrows from", "", {"do": "borrow", "name": name}, offered),
        *(
            Button(f"lender-{index}", f"{each} ×", stop | {"value": each}, help=f"Stop borrowing from {each}")
            for index, each in enumerate(lenders)
        ),
    ]  # fmt: skip
    head = Controls("borrow-controls", controls, "No contract quote? Borrow γ and ρ.")
    return [head, *(attempt("borrowed", lambda: _curve_blocks(view, row)) if lenders else [])]


def _curve_blocks(view: View, row: "pd.Series[str]") -> list[Block]:
    name, liquid, contract = row["entity"], row["liquid"], row["contract"]
    key = "indicative", view.state.sources, view.assumptions, view[CLAUSE], name, row["date"], row["seniority"]
    curve = view.context.results.get(key, lambda: _curve(view, view.assumptions, name, row["date"], row["seniority"]))
    frame = curve.to_frame()
    columns = [
        Column("tenor", "Tenor"),
        Column("liquid_bp", liquid, 1, tone="liquid"),
        Column("contract_bp", f"{contract}, borrowed", 1, tone="contract"),
        Column("low_bp", "From", 1),
        Column("high_bp", "To", 1),
        Column("basis_bp", "Basis", 1, tone="basis"),
    ]
    about = (
        f"The range spans each lender's own fit, give or take two standard errors: γ from {number(curve.gamma_low, 2)} "
        f"to {number(curve.gamma_high, 2)}. {name} may be unlike them all."
    )
    about += " One lender cannot show how names differ, so add another." if len(curve.lenders) == 1 else ""
    use = f"Basis, Trade and Risk price {name} in {contract} on these values, and say that they are borrowed."
    notes: list[Note] = [
        note for note in curve.notes if note.code.startswith("borrowed") or note.code == "extrapolated"
    ]
    return [
        Notes("borrowed-notes", notes),
        Chart(
            "borrowed-curve",
            f"Where might {name} trade in {contract}?",
            charts.indicative(frame, liquid, contract),
            about,
        ),
        Table(
            "borrowed-table",
            "Indicative spreads (bp)",
            frame.assign(tenor=frame["tenor_years"].map(tenor_label)),
            columns,
            use,
            6,
        ),
    ]


def _curve(view: View, assumptions: Assumptions, name: str, date: str, seniority: str) -> IndicativeCurve:
    """At the quoted tenors; a lone one has the usual ones beside it."""
    own = view.data.quotes_of(name)
    quoted = set(own["tenor_years"][(own["date"] == date) & (own["seniority"] == seniority)])
    tenors = sorted(quoted if len(quoted) > 1 else {*quoted, *DEFAULT_TENORS})
    in_market_mode = replace(assumptions, mode="market")
    return indicative_curve(
        view.data,
        name,
        date,
        assumptions=in_market_mode,
        seniority=seniority,
        clause=view[CLAUSE] or None,
        tenors=tenors,
    )


def _lenders(view: View, name: str) -> list[str]:
    typed = view.state.typed.of_owner(Owner(name)).get(BORROW)
    return lender_names(str(typed.value), view.data.find) if typed else []


def _name(view: View, action: Action, key: str = "name") -> str:
    if (name := view.data.find(argument(action, key, str))) is None:
        raise InputError("That name has no quotes any more.")
    return name


def _with_lenders(view: View, name: str, lenders: list[str]) -> State:
    typed = view.state.typed.for_name(name, borrow="; ".join(lenders) or None)
    return replace(view.state, typed=typed).with_settings({BORROWER.key: name})


def _borrow(view: View, action: Action) -> State:
    name = _name(view, action)
    if not action.get("value"):
        return view.state
    return _with_lenders(view, name, list(dict.fromkeys([*_lenders(view, name), _name(view, action, "value")])))


def _stop(view: View, action: Action) -> State:
    name, other = _name(view, action), argument(action, "value", str)
    return _with_lenders(view, name, [each for each in _lenders(view, name) if each != other])


def _set_currency(view: View, action: Action) -> State:
    name = _name(view, action)
    typed = view.state.typed.for_name(name, contract=argument(action, "value", str))
    return replace(view.state, typed=typed).with_settings({BORROWER.key: name})


ACTIONS: dict[str, Handler] = {"borrow": _borrow, "stop-borrowing": _stop, "borrow-currency": _set_currency}
