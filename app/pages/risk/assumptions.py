"""What the valuation rests on, and what it still needs to be told."""

from dataclasses import replace

import pandas as pd

from analytics.errors import InputError
from analytics.inputs.assumptions import Owner
from analytics.market.currencies import market_pair, parse_pair
from analytics.notes import counted
from analytics.origins import ALL, Inputs
from app.pages.page import argument
from app.pages.risk import tables
from app.pages.risk.answer import remarks, warnings
from app.pages.risk.inputs import Desk
from app.state import shared
from app.state.parameters import MODEL_VALUES, VALUES
from app.state.settings import decimal_point
from app.state.state import State
from app.state.values import origin_word
from app.state.view import TRIED, View, maybe
from components.blocks import Block, Column, Controls, Notes, Table
from components.controls import Button, Control, Field, Tool
from components.nodes import Action

_ORIGINS = {"file": "from the file", "derived": "follows from the others", "standard": "market standard"}
_MOST_QUESTIONS = 3


def render(desk: Desk) -> list[Block]:
    risk = desk.risk
    others = {*desk.currencies, *risk.converted.marked.liquids[risk.lines]} - {risk.base, *risk.lacking_rates}
    fields = [_spot_field(desk, code) for code in sorted(others)]
    return [
        Controls("spots", fields, "Exchange rates" if fields else ""),
        tables.fit_table(desk),
        input_table(desk.view, desk.inputs, tables.MOST_ROWS),
        Notes("all-notes", [*warnings(desk), *remarks(desk)][: tables.MOST_ROWS]),
    ]


def questions(desk: Desk) -> list[Block]:
    """A box for each exchange rate that is lacking, and buttons for each liquid currency that is left open."""
    risk, blocks = desk.risk, []
    if lacking := risk.lacking_rates:
        label = f"The book needs {counted(len(lacking), 'exchange rate')} on {risk.date}. Paste a file, or type:"
        blocks.append(Controls("lacking-spots", [_spot_field(desk, code) for code in lacking], label))
    for at, (name, question) in enumerate(list(risk.questions.items())[:_MOST_QUESTIONS]):
        answers: list[Control] = [
            Button(f"liquid-{at}-{code}", code, {"do": "risk-liquid", "name": name, "value": code})
            for code in question.choices
        ]
        blocks.append(Controls(f"liquid-{at}", answers, f"Which is {name}'s liquid currency?", "warning"))
    return [*blocks]


def input_table(view: View, inputs: Inputs, most: int | None = None, note: str = "") -> Table:
    rows = []
    for each in [each for each in inputs if not isinstance(each.value, str)][:most]:
        parameter = (MODEL_VALUES[view[shared.MODEL]].get(each.name) or VALUES[each.name]).parameter
        origin = _ORIGINS.get(each.origin, origin_word(each))
        origin += f" ({each.detail})" if each.detail not in ("", TRIED) else ""
        name = "Exchange rate" if each.name == "spot" else f"{parameter.label} {parameter.symbol}"
        owner = each.owner.capitalize() if each.owner == ALL else each.owner
        rows.append((name, float(each.value) * parameter.scale, parameter.unit, owner, origin))
    columns = [Column("name", "Parameter"), Column("value", "Value", 4), Column("unit", "Unit")]
    columns += [Column("owner", "Owner"), Column("origin", "Origin")]
    note = f"These are the first {most:,}. The report has all." if len(rows) == most else note
    return Table("assumptions", "Assumptions", pd.DataFrame(rows, columns=[c.key for c in columns]), columns, note)


def set_spot(view: View, action: Action) -> State:
    pair, text = parse_pair(argument(action, "pair", str)), str(action.get("value", "")).strip()[:40]
    try:
        rate = float(decimal_point(text)) if text else None
    except ValueError:
        raise InputError(f"'{text}' is not a number.") from None
    return replace(view.state, typed=view.state.typed.for_pair(pair, spot=rate))


def set_liquid(view: View, action: Action) -> State:
    owner, currency = Owner(argument(action, "name", str)[:200]), argument(action, "value", str)
    return replace(view.state, typed=view.state.typed.with_values(owner, {"liquid": currency}))


def _spot_field(desk: Desk, currency: str) -> Field:
    pair = market_pair(currency, desk.risk.base)
    exchange, at = desk.risk.converted.exchange, f"risk.spot.{pair}"
    found, problem = maybe(lambda: exchange.rate(pair)), exchange.fault(pair)
    action = {"do": "risk-spot", "pair": pair, "at": at}
    typed = desk.view.state.typed.of_owner(Owner(pair=pair)).get("spot")
    is_typed = typed is not None
    tag = "" if found is None else "typed" if is_typed else "crossed" if found.origin == "typed" else "from file"
    return Field(
        f"spot-{pair}",
        "text",
        pair,
        found.text if found else f"{typed.value:g}" if typed and typed.owner.pair == pair else "",
        action,
        tag=tag,
        help=f"The price of one {pair[:3]} in {pair[3:]}.",
        error=desk.view.state.errors.get(at, problem),
        tools=[Tool("↺", {**action, "value": ""}, f"Clear {pair}")] if is_typed else [],
    )
