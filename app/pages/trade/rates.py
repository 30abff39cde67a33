"""The rate curves that a ticket is discounted on, and the boxes that change them."""

from dataclasses import replace

import numpy as np

from analytics.errors import InputError, Question
from analytics.market.standard_curve import CurveError
from analytics.notes import Note
from analytics.trade.ticket import rates_text
from app.pages.page import Needs, argument, sources_of
from app.pages.trade.terms import Desk
from app.state.datasets import Dataset
from app.state.loading import PASTED, add_beside, pasted
from app.state.parameters import TERM_VALUES
from app.state.state import State
from app.state.view import View, maybe
from components.blocks import Block, Chart, Controls, Group, Notes
from components.charts.trade import rate_curves
from components.controls import Control, PasteBox, Tool
from components.nodes import Action

FLAT_RATE = replace(TERM_VALUES["rate"], key="trade.rate", slider=False)

_ONLY_RATES = ("rates",)


def unread(desk: Desk) -> str:
    """Why the rates that came last for this trade, through its box or any other way, are not in use; or ''."""
    view = desk.view
    if refusal := view.state.errors.get(_box_key(desk)):
        return refusal
    error = view.pool.waiting.get(view.state.sources[-1]) if view.state.sources else None
    return str(error) if isinstance(error, CurveError) and error.currency in desk.currencies else ""


def reader_warnings(desk: Desk) -> list[Note]:
    """Those of the latest source that has the trade's rates."""
    view = desk.view
    for source in reversed(sources_of(view, Needs(names=()))):
        if (reading := view.context.read(source)).rates["currency"].isin(desk.currencies).any():
            return list(reading.warnings)
    return []


def blocks(desk: Desk, fault: str) -> list[Block]:
    """`fault` is why the rates cannot be used, or ''."""
    currency = desk.currencies[0]
    box = PasteBox(
        "trade-rates",
        "Paste the day's deposit and swap rates",
        {"do": "trade-rates", "at": _box_key(desk)},
        f"Such as:\n\ntenor,{currency} swap rate (%)\n6M,3.65\n1Y,3.58\n5Y,3.71",
        "Use these rates",
        is_refused=_box_key(desk) in desk.view.state.errors,
    )
    errors = [Note(fault, "no-rates", "error")] if fault else []
    entry: list[Block] = [
        Controls("rates-paste", [box]),
        Notes("rates-error", errors),
        Controls("rates-flat", _flat_rate(desk)),
    ]
    return [Group("rate-curves", _chart(desk), span=7), Group("rates-entry", entry, style="card", span=5)]


def paste_rates(view: View, action: Action) -> State:
    """Unless they say otherwise they are swap rates, of the trade's currency and date. They replace a flat rate."""
    desk, text = Desk(view), argument(action, "text", str)
    if not text.strip():
        return view.state
    source = _reading_as(replace(pasted(view, text), kinds=_ONLY_RATES), kind="rates", rate_type="swap")
    answers = {"currency": desk.currencies[0], "date": desk.date}
    while True:
        try:
            rates = view.context.read(source).rates
            break
        except Question as question:
            if question.option not in answers:
                raise InputError(f"{question.problem} Say so in the rates' titles.") from None
            source = _reading_as(source, **{question.option: answers.pop(question.option)})
    if rates["date"].isna().all():
        source = _reading_as(source, date=desk.date)
    state = add_beside(view, source)
    for currency in rates["currency"].unique():
        state = replace(state, typed=state.typed.for_currency(currency, rate=None))
    return state


def _box_key(desk: Desk) -> str:
    return f"trade.rates.{desk.currencies[0]}"


def set_flat_rate(view: View, action: Action) -> State:
    rate = FLAT_RATE.parse(action.get("value", ""))
    return replace(view.state, typed=view.state.typed.for_currency(Desk(view).currencies[0], rate=rate))


def _reading_as(source: Dataset, **options: str) -> Dataset:
    return replace(source, options=source.options.correct(PASTED, "", **options))


def _flat_rate(desk: Desk) -> list[Control]:
    """Where there is a side panel, it has this box."""
    if desk.has_roles:
        return []
    view, currency = desk.view, desk.currencies[0]
    typed = [each for each in view.state.typed.typed if (each.owner.currency, each.parameter) == (currency, "rate")]
    action = {"do": "trade-flat-rate", "at": FLAT_RATE.key}
    field = view.field(
        FLAT_RATE,
        float(typed[0].value) if typed else np.nan,
        label=f"Or a flat {currency} rate",
        symbol="",
        action=action,
        tag="typed" if typed else "",
        tools=[Tool("↺", {**action, "value": ""}, "Clear the flat rate")] if typed else [],
        help="Continuous, ACT/365F. It overrides a loaded curve.",
    )
    return [field]


def _chart(desk: Desk) -> list[Block]:
    if (marks := maybe(lambda: desk.marks)) is None:
        return []
    market, maturity = marks.market, maybe(lambda: desk.trade.matures(marks.market.date))
    horizon = max(10, np.ceil((maturity - market.date).days / 365) if maturity else 0)
    years = np.arange(1, 12 * horizon + 1) / 12
    curves = {market.liquid: market.discount, market.contract: market.discount_contract}
    shown = [code for code in curves if code in desk.currencies or marks.has_quotes]
    zeros = {code: curves[code].integral(years) / years for code in shown}
    note = " ".join(f"{code} is on {rates_text(marks, code)}." for code in shown)
    chart = rate_curves(years, zeros, market.liquid)
    return [Chart("rate-chart", "Which rates discount the cash?", chart, note, span=12, height="short")]
