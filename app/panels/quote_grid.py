"""The quotes on show as a grid to edit: a row for each tenor, and bid, ask and mid for each currency."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analytics.errors import InputError
from analytics.inputs.edits import QuoteEdit
from analytics.inputs.selection import pair_quotes
from analytics.market.quotes import QUANTO
from analytics.market.tenors import MOST_TENORS, parse_tenor, tenor_label
from app.pages.page import argument
from app.state import shared
from app.state.loading import add_edits
from app.state.settings import decimal_point
from app.state.state import State
from app.state.view import View
from components.blocks import Block, Column, Table
from components.nodes import Action
from components.text import day

_SIDES = ("bid", "ask", "mid")
_TERMS = ("quoted as", "coupon")
_KINDS = ("par", "conventional", "upfront")
_AT = "quote-grid"

_Point = tuple[str, float]


@dataclass(frozen=True)
class _Grid:
    """`quotes` are by currency and tenor. A currency's kind of quote and coupon get columns only where they matter."""

    quotes: Mapping[_Point, Mapping[Any, Any]]
    columns: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, view: View) -> "_Grid":
        chosen, own = view.selection, view.data.quotes_of(view.selection.name)
        own = own[own["date"] == view.day]
        # The rows in use, with each quanto spread signed as its source has it.
        rows = own.loc[pair_quotes(own, chosen, view[shared.CLAUSE] or None)[0].index]
        columns = []
        quoted = set(rows["currency"])
        has_quanto = chosen.takes_quanto and (QUANTO in quoted or chosen.contract not in quoted)
        for currency in (chosen.liquid, chosen.contract, *([QUANTO] if has_quanto else [])):
            all_par = (rows["quote_type"][rows["currency"] == currency] == "par").all()
            columns += [(currency, part) for part in (_SIDES if all_par else (*_SIDES, *_TERMS))]
        return cls({(row["currency"], row["tenor_years"]): row for row in rows.to_dict("records")}, tuple(columns))

    def cells(self, currency: str, tenor: float) -> dict[str, str]:
        """One quote as it is shown."""
        cells = dict.fromkeys((part for own, part in self.columns if own == currency), "")
        if quote := self.quotes.get((currency, tenor)):
            sides = ("mid",) if math.isnan(quote["bid_bp"] + quote["ask_bp"]) else ("bid", "ask")
            is_off_centre = abs(quote["bid_bp"] + quote["ask_bp"] - 2 * quote["mid_bp"]) > 1e-9
            cells |= {side: f"{quote[f'{side}_bp']:.12g}" for side in (_SIDES if is_off_centre else sides)}
            if "coupon" in cells:
                coupon = "" if math.isnan(quote["coupon_bp"]) else f"{quote['coupon_bp']:.12g}"
                cells |= {"quoted as": quote["quote_type"], "coupon": coupon}
        return cells


def quote_grid(view: View) -> list[Block]:
    grid = _Grid.of(view)
    rows = [
        [tenor_label(tenor), *(grid.cells(currency, tenor)[part] for currency, part in grid.columns)]
        for tenor in sorted({tenor for _, tenor in grid.quotes})
    ]
    titles = ["Tenor", *(f"{_name(currency)} {part}" for currency, part in grid.columns)]
    table = Table(
        _AT,
        f"{view.name}, {day(view.day.astype(dt.date))}, in bp",
        pd.DataFrame(rows, columns=titles),
        [Column(title, title) for title in titles],
        note="Give a bid and an ask, or a mid. Paste a block from a spreadsheet into any cell. Clear a row to drop it.",
        edit={"do": "edit-quotes", "at": _AT},
        error=view.state.errors.get(_AT, ""),
    )
    return [table]


def edit_quotes(view: View, action: Action) -> State:
    """Only the quotes whose cells differ are changed, each as an edit of its own."""
    grid, rows = _Grid.of(view), argument(action, "rows", list)
    if len(rows) > MOST_TENORS:
        raise InputError(f"The grid takes at most {MOST_TENORS} tenors.")
    typed: dict[_Point, tuple[int, dict[str, str]]] = {}
    for number, row in enumerate(rows, 1):
        for point, cells in _row(grid, number, row).items():
            if point in typed:
                raise InputError(f"The tenor {tenor_label(point[1])} stands in two rows.")
            typed[point] = number, cells
    if not typed:
        raise InputError("The grid has no quotes.")
    edits = [_edit(view, grid, point, {}) for point in grid.quotes if point not in typed]
    for point, (number, cells) in typed.items():
        try:
            edits += [] if cells == grid.cells(*point) else [_edit(view, grid, point, cells)]
        except InputError as error:
            raise InputError(f"Row {number} ({tenor_label(point[1])}): {error}") from None
    return add_edits(view, edits) if edits else view.state


def _row(grid: _Grid, number: int, row: object) -> dict[_Point, dict[str, str]]:
    if not (isinstance(row, list) and len(row) == 1 + len(grid.columns)):
        raise InputError(f"Row {number} has the wrong number of cells.")
    label, *texts = (str(cell).strip() for cell in row)
    quotes: dict[str, dict[str, str]] = {}
    for (currency, part), text in zip(grid.columns, texts, strict=True):
        quotes.setdefault(currency, {})[part] = text
    quotes = {currency: cells for currency, cells in quotes.items() if any(cells[side] for side in _SIDES)}
    try:
        return {(currency, parse_tenor(label)): cells for currency, cells in quotes.items()}
    except InputError as error:
        raise InputError(f"Row {number} ({label or 'no tenor'}): {error}") from None


def _edit(view: View, grid: _Grid, point: _Point, cells: Mapping[str, str]) -> QuoteEdit:
    """With no cells, the quote is removed. A new one is under the clause of its curve."""
    currency, tenor = point
    curve = [quote for (own, _), quote in grid.quotes.items() if own == currency]
    clause = (grid.quotes.get(point) or next(iter(curve), {"clause": ""}))["clause"]
    edit = QuoteEdit(view.name, view.seniority, currency, str(view.day), tenor, clause)
    if not cells:
        return edit
    name, kind = _name(currency), cells.get("quoted as", "par").lower()
    if kind not in _KINDS:
        raise InputError(f"say whether the {name} quote is par, conventional or upfront.")
    prices = _prices(name, cells)
    if kind != "upfront" and currency != QUANTO and min(prices.values()) < 0:
        raise InputError(f"the {name} spread is negative.")
    coupon = _number(cells["coupon"], f"{name} coupon") if cells.get("coupon") else None
    return edit._replace(
        bid_bp=prices.get("bid"), ask_bp=prices.get("ask"), mid_bp=prices["mid"], quote_type=kind, coupon_bp=coupon
    )


def _prices(name: str, cells: Mapping[str, str]) -> dict[str, float]:
    values = {side: _number(cells[side], f"{name} {side}") for side in _SIDES if cells[side]}
    if ("bid" in values) != ("ask" in values):
        raise InputError(f"the {name} quote needs both a bid and an ask, or a mid alone.")
    if "bid" in values:
        if values["bid"] > values["ask"]:
            raise InputError(f"the {name} bid, {values['bid']:g}, is above the ask, {values['ask']:g}.")
        if not values["bid"] <= values.setdefault("mid", (values["bid"] + values["ask"]) / 2) <= values["ask"]:
            raise InputError(f"the {name} mid is outside its bid and ask.")
    return values


def _number(cell: str, place: str) -> float:
    try:
        value = float(decimal_point(cell))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"the {place}, '{cell[:40]}', is not a number.")
    return value


def _name(currency: str) -> str:
    return "Quanto" if currency == QUANTO else currency
