"""What a report says, whatever its format."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from analytics import __version__
from analytics.calibration.single import Calibration
from analytics.market.tenors import tenor_label
from analytics.readers import entity_key
from app.catalogue import PAGE
from app.pages import PAGES, basis, risk
from app.side_panel import parameter_fields
from app.state import shared
from app.view import View, attempt, maybe
from components.blocks import Block, Column, Note, Notes, Progress, Table, flatten
from components.text import day
from components.theme import Look


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    look: Look


@dataclass(frozen=True)
class Report:
    """`facts` say what it was made from and by what."""

    title: str
    facts: Sequence[tuple[str, str]]
    sections: Sequence[Section]


def build_report(view: View, with_risk: bool) -> Report:
    """The fit, the risk if asked for, the page on show if it is another, and then all that went in."""
    market, page, own = view.market, PAGES[view[PAGE]], view.look(("quotes",))
    fit = maybe(lambda: view.fit)
    sections = [Section("Fit", [*basis.render(view), *(_fit_tables(fit) if fit else [])], own)]
    slots = ["quotes", "rates"]
    if with_risk:
        slots.append("book")
        sections.append(Section("Risk", attempt("risk", lambda: risk.report_blocks(view)), view.look(risk.PAGE.slots)))
    if page.slots and page not in (basis.PAGE, risk.PAGE):
        slots += page.slots
        sections.append(
            Section(page.title, _finished(attempt("page", lambda: page.render(view))), view.look(page.slots))
        )
    warnings = [Note(text, "warning") for slot in dict.fromkeys(slots) for text in _warnings(view, slot)]
    inputs = [_assumptions(view), _quotes(view), *_rates(view), *([_book(view)] if with_risk else [])]
    sections.append(Section("Inputs and assumptions", [Notes("reading", warnings), *inputs], own))
    sources = [(f"Source of the {slot}", view.dataset(slot).description) for slot in dict.fromkeys(slots)]
    facts = [
        ("Model", f"{view.model.title}, {market.mode} mode, {market.convention} convention"),
        ("Currencies", f"{market.liquid} liquid, {market.contract} contract"),
        *((label, text) for label, text in sources if text),
        *([("Note", own.stamp)] if own.stamp else []),
        ("Made", f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M} UTC by quanto-basis {__version__}"),
    ]
    return Report(f"Quanto basis: {market.entity}, {day(market.date)}", facts, sections)


def _warnings(view: View, slot: str) -> tuple[str, ...]:
    return maybe(lambda: view.reading(slot).warnings) or ()


def _finished(blocks: Sequence[Block]) -> list[Block]:
    unfinished = Note("This part was still being calculated when the report was made.", "warning")
    return [Notes(block.id, [unfinished]) if isinstance(block, Progress) else block for block in flatten(blocks)]


def _fit_tables(fit: Calibration) -> list[Block]:
    implied = pd.DataFrame(
        {"name": ["Jump γ", "Correlation ρ"], "value": [fit.gamma, fit.rho], "error": [fit.gamma_se, fit.rho_se]}
    ).iloc[0 if fit.model.has_jump() else 1 :]
    frame = fit.to_frame()
    described = {
        "tenor": frame["tenor_years"].map(tenor_label),
        "quote": frame["quote"].map({"contract": fit.market.contract, "basis": "Quanto"}),
        "inside": frame["inside_bid_ask"].map({True: "yes", False: "no"}),
        "error_is": frame["error_assumed"].map({True: "assumed", False: "half bid/ask"}),
    }
    figures = {"market_bp": "Market", "model_bp": "Model", "residual_bp": "Miss", "error_bp": "Error"}
    columns = [Column("tenor", "Tenor"), Column("quote", "Quote")]
    columns += [Column(key, f"{label} (bp)", 2) for key, label in figures.items()]
    columns += [Column("error_is", "Error is"), Column("inside", "Inside")]
    heads = [Column("name", "Parameter"), Column("value", "Value", 4), Column("error", "Standard error", 4)]
    note = f"Status: {fit.status}. Root mean square miss: {fit.rms_error_bp:.2f} bp. A held parameter has no error."
    return [
        Table("implied", "Calibration", implied, heads, note),
        Table("fitted", "Quotes at the calibration", frame.assign(**described), columns),
    ]


def _assumptions(view: View) -> Table:
    fit = maybe(lambda: view.fit)
    implied = {"γ": (fit.gamma, fit.gamma_se), "ρ": (fit.rho, fit.rho_se)} if fit else {}
    rows = []
    for field in parameter_fields(view):
        value, error = implied.get(field.symbol, (0.0, float("nan")))
        is_fitted = pd.notna(error) and isinstance(field.value, float) and abs(field.value - value) < 1e-9
        origin = "calibrated" if is_fitted else field.tag or "assumed"
        rows.append((f"{field.label} {field.symbol}", None if field.value == "" else field.value, field.unit, origin))
    columns = [
        Column("name", "Parameter"),
        Column("value", "Value", 4),
        Column("unit", "Unit"),
        Column("origin", "Origin"),
    ]
    method, use = (setting.options[view[setting]].lower() for setting in (shared.METHOD, shared.USE))
    note = f"Calibration: {method}, to {use}"
    note += f" at {view[shared.FIT_TENORS]}." if view[shared.FIT_TENORS] else "."
    return Table("assumptions", "Assumptions", pd.DataFrame(rows, columns=[c.key for c in columns]), columns, note)


def _quotes(view: View) -> Table:
    """The day's quotes of the entity on show, and of the book's."""
    chosen, every = view.selection, view.reading("quotes").quotes
    in_book = set(map(entity_key, view.reading("book").book["entity"])) if "book" in view.state.data else set()
    names = [name for name in chosen.entities if name == chosen.entity or entity_key(name) in in_book]
    frame = every[(every["date"] == chosen.date) & every["entity"].isin(names)]
    texts = {"date": "Date", "entity": "Entity", "currency": "Currency", "tenor": "Tenor", "quote_type": "Kind"}
    columns = [Column(key, label) for key, label in texts.items()]
    columns += [Column(f"{side}_bp", f"{side.title()} (bp)", 2) for side in ("bid", "ask", "mid")]
    return Table("quotes", "Quotes", frame.assign(tenor=frame["tenor_years"].map(tenor_label)), columns)


def _rates(view: View) -> list[Table]:
    rates = view.market_options["rates"]
    known = rates[~(rates["date"] > view.selection.date)]
    latest = known[known["date"].isna() | (known["date"] == known.groupby("currency")["date"].transform("max"))]
    columns = [Column("date", "Date"), Column("currency", "Currency"), Column("tenor_years", "Years", 3)]
    columns.append(Column("zero_rate", "Zero rate (%)", 4, 100))
    return [Table("rates", "Rate curves", latest, columns)] if len(latest) else []


def _book(view: View) -> Table:
    columns = [
        Column(key, label)
        for key, label in (("trade_id", "Trade"), ("entity", "Entity"), ("currency", "Currency"), ("side", "Side"))
    ]
    columns += [
        Column("notional", "Notional", 0),
        Column("coupon_bp", "Coupon (bp)", 1),
        Column("maturity", "Maturity"),
    ]
    return Table("book", "Book", view.reading("book").book, columns, view.dataset("book").description)
