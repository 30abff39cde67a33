"""What a report says, whatever its format."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics import __version__
from analytics.calibration.single import Calibration
from analytics.market.tenors import tenor_label
from analytics.notes import Note, counted
from analytics.origins import Inputs
from app.pages import PAGE, PAGES
from app.pages.basis import page as basis
from app.pages.page import Needs, look_of, sources_of
from app.pages.risk import answer, pnl, review, tables
from app.pages.risk import page as risk
from app.pages.risk.assumptions import input_table
from app.pages.risk.inputs import Desk
from app.state import shared
from app.state.loading import has_own_book
from app.state.view import View, attempt, maybe
from components.blocks import Block, Column, Notes, Progress, Table, flatten
from components.text import day, number
from components.theme import Look


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    look: Look


@dataclass(frozen=True)
class Report:
    """`facts` say what it was made from and by what. In a book's report the first section can stand alone."""

    title: str
    date: dt.date
    is_of_a_book: bool
    facts: Sequence[tuple[str, str]]
    sections: Sequence[Section]


def takes_risk(view: View) -> bool:
    """The risk goes in where the name on show has trades, or the user has a book, or the Risk page is on show."""
    book = view.data.book
    is_wanted = view.name in set(book["entity"]) or bool(view.state.sources) or view[PAGE] == "risk"
    return is_wanted and not book.empty and not view.state.preset


def build_report(view: View, with_risk: bool) -> Report:
    """The book first if it is the user's or on show, and else the fit; then the page on show, and all that went in."""
    page = PAGES[view[PAGE]]
    desk = review.whole_desk(view) if with_risk else None
    is_of_a_book = desk is not None and _book_leads(view, desk)
    # A book's report has the fit of the name on show only where that is all of the book, or is what is being looked at.
    is_whole_book = desk is not None and list(desk.names.values()) == [view.name]
    own = look_of(view, Needs())
    used: list[Needs] = []
    sections: list[Section] = []
    if not is_of_a_book or is_whole_book or page is basis.PAGE:
        used.append(Needs())
        sections.append(Section("Fit", attempt("fit", lambda: _fit(view)), own))
    if desk:
        used.append(risk.book_needs(desk.view))
        of_book = _book_sections(desk, look_of(view, used[-1]), "Summary" if is_of_a_book else "Risk")
        sections = [*of_book, *sections] if is_of_a_book else [*sections, *of_book]
    if page not in (basis.PAGE, risk.PAGE) and (needs := page.needs(view)).data:
        used.append(needs)
        sections.append(
            Section(page.title, _finished(attempt("page", lambda: page.render(view))), look_of(view, needs))
        )
    sources = list(dict.fromkeys(source for needs in used for source in sources_of(view, needs)))
    warnings = [note for source in sources for note in view.context.read(source).warnings]
    warnings += [
        Note(f"{source.description} is not in use. {error}", "unread", "warning")
        for source, error in view.pool.waiting.items()
    ]
    stamps = dict.fromkeys(section.look.stamp for section in sections)
    facts = [
        *([("Preset", view.state.preset.label)] if view.state.preset else []),
        *(("Source", source.description) for source in sources),
        *(("Note", stamp) for stamp in stamps if stamp),
        ("Made", f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M} UTC by quanto-basis {__version__}"),
    ]
    if desk and is_of_a_book:
        return _of_a_book(desk, facts, sections, warnings)
    market = view.market
    names = [view.name, *(desk.names.values() if desk else [])]
    inputs = [_assumptions(view, view.inputs), *(_quotes(view, names, [view.day]) if view.has_quotes else [])]
    inputs += [*_rates(view, market.date), *([_book(view)] if desk else [])]
    sections.append(Section("Inputs and assumptions", [Notes("reading", warnings), *inputs], own))
    facts = [
        ("Model", f"{view.model.title}, {market.mode} mode, {market.convention} convention"),
        ("Currencies", f"{market.liquid} liquid, {market.contract} contract"),
        *facts,
    ]
    title = f"Quanto basis: {market.entity}, {day(market.date)}" if market.entity else "Quanto basis"
    return Report(title, market.date, False, facts, sections)


def _book_leads(view: View, desk: Desk) -> bool:
    is_wanted = view[PAGE] == "risk" or has_own_book(view) or desk.is_the_example
    return is_wanted and maybe(lambda: desk.risk) is not None


def _of_a_book(desk: Desk, facts: list[tuple[str, str]], sections: list[Section], warnings: list[Note]) -> Report:
    view, valued, names = desk.view, desk.risk, list(desk.names.values())
    days = [desk.day] if desk.start is None else [desk.start, desk.day]
    notes = [*warnings, *answer.warnings(desk), *answer.remarks(desk), *(pnl.notes(desk.pnl) if desk.pnl else [])]
    inputs: list[Block] = [Notes("reading", notes), tables.fit_table(desk, None), _assumptions(view, desk.inputs)]
    inputs += [*_quotes(view, names, days), *_rates(view, valued.date), _book(view)]
    whose = names[0] if len(names) == 1 else counted(len(names), "name")
    model = "Model", f"{valued.model.title}, {view[shared.CONVENTION]} convention, amounts in {valued.base}"
    sections = [*sections, Section("Inputs and assumptions", inputs, sections[0].look)]
    return Report(f"Book review: {whose}, {day(valued.date)}", valued.date, True, [model, *facts], sections)


def _book_sections(desk: Desk, look: Look, title: str) -> list[Section]:
    first = Section(title, attempt("risk", lambda: review.first_page(desk)), look)
    return [first, *(Section(name, own, look) for name, own in (maybe(lambda: review.details(desk)) or {}).items())]


def _fit(view: View) -> list[Block]:
    fit = maybe(lambda: view.fit)
    return [*basis.render(view), *(_fit_tables(fit) if fit else [])]


def _finished(blocks: Sequence[Block]) -> list[Block]:
    unfinished = Note("This part was still being calculated when the report was made.", "unfinished", "warning")
    return [Notes(block.id, [unfinished]) if isinstance(block, Progress) else block for block in flatten(blocks)]


def _fit_tables(fit: Calibration) -> list[Block]:
    implied = pd.DataFrame(
        {"name": ["Jump γ", "Correlation ρ"], "value": [fit.gamma, fit.rho], "error": [fit.gamma_se, fit.rho_se]}
    )
    if not fit.model.has_jump():
        implied = implied[implied["name"] != "Jump γ"]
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
    if np.isfinite(fit.gamma_any_rho_low):
        note += f" For any ρ, γ runs from {number(fit.gamma_any_rho_low, 3)} to {number(fit.gamma_any_rho_high, 3)}."
    unused = fit.left_out.assign(tenor=fit.left_out["tenor_years"].map(tenor_label))
    why = [*columns[:3], Column("reason", "Reason")]
    return [
        Table("implied", "Calibration", implied, heads, note),
        Table("fitted", "Quotes at the calibration", frame.assign(**described), columns),
        *([Table("not-fitted", "Quotes left out of the calibration", unused, why)] if len(unused) else []),
    ]


def _assumptions(view: View, inputs: Inputs) -> Table:
    method, use = (setting.options[view[setting]].lower() for setting in (shared.METHOD, shared.USE))
    note = f"Calibration: {method}, to {use}"
    note += f" at {view[shared.FIT_TENORS]}." if view[shared.FIT_TENORS] else "."
    return input_table(view, inputs, note=note)


def _quotes(view: View, names: list[str], days: list[np.datetime64]) -> list[Table]:
    every = view.data.quotes
    frame = every[every["date"].isin(pd.to_datetime(np.array(days))) & every["entity"].isin(names)]
    texts = {"date": "Date", "entity": "Entity", "currency": "Currency", "tenor": "Tenor", "quote_type": "Kind"}
    texts |= {"seniority": "Seniority"} if frame["seniority"].nunique() > 1 else {}
    columns = [Column(key, label) for key, label in texts.items()]
    columns += [Column(f"{side}_bp", f"{side.title()} (bp)", 2) for side in ("bid", "ask", "mid")]
    return [Table("quotes", "Quotes", frame.assign(tenor=frame["tenor_years"].map(tenor_label)), columns)]


def _rates(view: View, date: dt.date) -> list[Table]:
    rates = view.data.rates
    known = rates[~(rates["date"] > pd.Timestamp(date))]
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
    return Table("book", "Book", view.data.book, columns)
