"""The quotes on show as a grid to edit: a row for each tenor, and bid, ask and mid for each currency."""

import math

import pandas as pd

from analytics.errors import InputError
from analytics.market.quotes import QUANTO
from analytics.market.tenors import MOST_TENORS, parse_tenor, tenor_label
from app.loading import use
from app.page import argument
from app.state import shared
from app.state.datasets import Dataset, File
from app.state.settings import decimal_point
from app.state.state import State
from app.view import View
from components.blocks import Column, Table
from components.nodes import Action

_SIDES = ("bid", "ask", "mid")
_AT = "quote-grid"


def quote_grid(view: View) -> Table:
    chosen = view.selection
    cells: dict[float, dict[str, object]] = {}
    for quote in chosen.quotes.sort_values("tenor_years").to_dict("records"):
        row = cells.setdefault(quote["tenor_years"], {"tenor": tenor_label(quote["tenor_years"])})
        for side in ("mid",) if math.isnan(quote["bid_bp"] + quote["ask_bp"]) else ("bid", "ask"):
            row[f"{quote['currency']} {side}"] = f"{quote[f'{side}_bp']:.12g}"
    columns = [Column("tenor", "Tenor")]
    columns += [Column(f"{c} {side}", f"{_name(c)} {side}") for c in _currencies(view) for side in _SIDES]
    return Table(
        _AT,
        f"Quotes for {chosen.entity}, in bp",
        pd.DataFrame(cells.values(), columns=[column.key for column in columns]),
        columns,
        note="Give a bid and an ask, or a mid. Paste a block from a spreadsheet into any cell. Clear a row to drop it.",
        edit={"do": "edit-quotes", "at": _AT},
        error=view.state.errors.get(_AT, ""),
    )


def edit_quotes(view: View, action: Action) -> State:
    """The grid's rows replace this entity's quotes on this day. The rest of the file stays."""
    chosen, rows = view.selection, argument(action, "rows", list)
    if len(rows) > MOST_TENORS:
        raise InputError(f"The grid takes at most {MOST_TENORS} tenors.")
    typed = pd.DataFrame([quote for number, row in enumerate(rows, 1) for quote in _quotes(view, number, row)])
    if typed.empty:
        raise InputError("The grid has no quotes.")
    if (twice := typed[typed.duplicated(["currency", "tenor_years"])]).size:
        raise InputError(f"The tenor {tenor_label(twice['tenor_years'].iloc[0])} stands in two rows.")
    # What the grid does not show, such as the kind of quote and the recovery, carries over by currency.
    hidden = chosen.quotes.drop(columns=["tenor_years", "bid_bp", "ask_bp", "mid_bp"]).drop_duplicates("currency")
    typed = typed.merge(hidden, how="left", on="currency").assign(date=chosen.date, entity=chosen.entity)
    every = view.reading("quotes").quotes
    replaced = chosen.quotes.index[chosen.quotes["currency"].isin(_currencies(view))]
    table = pd.concat([typed.fillna({"quote_type": "par"}), every.drop(index=replaced)]).drop(columns=["source", "row"])
    text = table.replace("", None).dropna(axis=1, how="all").to_csv(index=False, lineterminator="\n")

    old = view.dataset("quotes")
    origin = old.origin if old.origin.endswith(", edited") else f"{old.description}, edited"
    dataset = Dataset((File.keep("edited-quotes.csv", text.encode(), view.context.services.store),), origin=origin)
    kept = {s.key: view[s] for s in (shared.ENTITY, shared.DATE, shared.LIQUID, shared.CONTRACT) if view.is_set(s)}
    return use(view, "quotes", dataset, kept)


def _quotes(view: View, number: int, row: object) -> list[dict[str, object]]:
    currencies = _currencies(view)
    if not (isinstance(row, list) and len(row) == 1 + len(_SIDES) * len(currencies)):
        raise InputError(f"Row {number} has the wrong number of cells.")
    tenor, *cells = (str(cell).strip() for cell in row)
    if not any(cells):
        return []
    try:
        years = parse_tenor(tenor)
        sides = [_sides(_name(currency), cells[3 * i : 3 * i + 3]) for i, currency in enumerate(currencies)]
    except InputError as error:
        raise InputError(f"Row {number} ({tenor or 'no tenor'}): {error}") from None
    return [{"currency": c, "tenor_years": years, **own} for c, own in zip(currencies, sides, strict=True) if own]


def _sides(name: str, cells: list[str]) -> dict[str, float]:
    values = {side: _number(cell, f"{name} {side}") for side, cell in zip(_SIDES, cells, strict=True) if cell}
    if ("bid" in values) != ("ask" in values):
        raise InputError(f"the {name} quote needs both a bid and an ask, or a mid alone.")
    if "bid" in values:
        if values["bid"] > values["ask"]:
            raise InputError(f"the {name} bid, {values['bid']:g}, is above the ask, {values['ask']:g}.")
        if not values["bid"] <= values.setdefault("mid", (values["bid"] + values["ask"]) / 2) <= values["ask"]:
            raise InputError(f"the {name} mid is outside its bid and ask.")
    return {f"{side}_bp": value for side, value in values.items()}


def _number(cell: str, place: str) -> float:
    try:
        value = float(decimal_point(cell))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"the {place}, '{cell[:40]}', is not a number.")
    return value


def _currencies(view: View) -> tuple[str, ...]:
    return view.selection.liquid, view.selection.contract, QUANTO


def _name(currency: str) -> str:
    return "Quanto" if currency == QUANTO else currency
