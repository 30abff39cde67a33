"""From loaded data and what is typed to a ticket or a switch."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from analytics import spelling
from analytics.arrays import BP
from analytics.entities import display_name
from analytics.errors import InputError, Question
from analytics.inputs import setups
from analytics.inputs.assumptions import NOTHING_TYPED, Assumptions
from analytics.inputs.market_data import MarketData
from analytics.inputs.selection import choose_seniority
from analytics.inputs.setups import Setup
from analytics.market.currencies import parse_currency, usual_contract
from analytics.market.dates import DateLike, parse_date
from analytics.market.quotes import QUANTO
from analytics.notes import Note
from analytics.trade.marks import Marks, coupon_to_read_at
from analytics.trade.switch import Switch, write_switch
from analytics.trade.terms import Kind, Level, Trade, blaming, parse_level, parse_number
from analytics.trade.ticket import Ticket, write_ticket


def price_trade(
    trade: Trade,
    data: MarketData | None = None,
    name: str | None = None,
    date: DateLike | None = None,
    *,
    assumptions: Assumptions = NOTHING_TYPED,
    level: str | None = None,
    spread_bp: float | None = None,
    upfront: float | None = None,
    price: float | None = None,
    seniority: str | None = None,
    clause: str | None = None,
) -> Ticket:
    """The ticket of one `trade`, always under the ISDA convention.

    `data` has the quotes and the rates. `name`, `date`, `assumptions`, `seniority` and `clause` are those of
    `MarketData.setup`. `level` is "quotes", for the mids of the trade's own currency, or "model". Unless given it is
    the quotes, but the model where that currency has none, or where γ or ρ is typed.

    Or type the level, as one of a conventional `spread_bp`, an `upfront` in points or a `price`, which is 100 less
    those points. Then no quotes are needed, the `date` is today unless given, and a `name` without quotes gives its
    standard recovery.

    >>> ticket = price_trade(Trade("USD", "10m", "5Y", 100), date="2026-04-10", spread_bp=100)
    >>> round(ticket.price, 6), ticket.accrued_days, round(ticket.cash)
    (100.0, 22, -6111)
    """
    chosen = typed_level(level, spread_bp=spread_bp, upfront=upfront, price=price)
    curves = {"seniority": seniority, "clause": clause}
    marks = find_marks(
        data or MarketData(), [trade.currency], name, date, assumptions, chosen, curves, coupon_bp=trade.coupon_bp
    )
    return write_ticket(marks, trade, chosen)


def price_switch(
    trade: Trade,
    against: str,
    data: MarketData | None = None,
    name: str | None = None,
    date: DateLike | None = None,
    *,
    match: str = "spot",
    quanto_bp: float | None = None,
    assumptions: Assumptions = NOTHING_TYPED,
    level: str | None = None,
    spread_bp: float | None = None,
    upfront: float | None = None,
    price: float | None = None,
    seniority: str | None = None,
    clause: str | None = None,
) -> Switch:
    """The `trade`, and its opposite in the currency `against`. One of the two must be the name's liquid currency.

    `match` sizes the second leg: "spot" for the same notional, "cs01" for the same CS01 on each leg's own spread, or
    "jump" for no gain or loss on a default at the γ that the two levels imply. `quanto_bp` is the liquid conventional
    spread less the other. Unless given, the second level is from the same source as the first, or from the model
    beside a typed one. The exchange rate is in `data` or in `assumptions`.

    `name`, `date`, `seniority` and `clause` choose the curves, and `level`, `spread_bp`, `upfront` and `price` set the
    first leg's level, as in `price_trade`.

    >>> switch = price_switch(Trade("USD", "10m", "5Y"), "EUR", italy, quanto_bp=40)
    >>> switch.second.side, round(switch.second.notional), round(switch.carry)
    ('sell', 6896552, -40556)
    """
    data, chosen = data or MarketData(), typed_level(level, spread_bp=spread_bp, upfront=upfront, price=price)
    quanto = None if quanto_bp is None else parse_number(quanto_bp, "a quanto spread in bp", "bps?")
    curves = {"seniority": seniority, "clause": clause}
    marks = find_marks(
        data,
        [trade.currency, parse_currency(against)],
        name,
        date,
        assumptions,
        chosen,
        curves,
        coupon_bp=trade.coupon_bp,
    )
    return write_switch(marks, trade, data.spot_in(marks.market, assumptions=assumptions), chosen, quanto, match)


def typed_level(source: str | None, **typed: float | str | None) -> Level | str | None:
    """The one level that is given, if any is."""
    kinds: tuple[Kind, ...] = ("spread_bp", "upfront", "price")
    levels = [parse_level(kind, value) for kind in kinds if (value := typed.get(kind)) is not None]
    if len(levels) > 1 or (levels and source is not None):
        raise InputError("Give only one of level, spread_bp, upfront and price.")
    return levels[0] if levels else source


def find_marks(
    data: MarketData,
    currencies: list[str],
    name: str | None,
    date: DateLike | None,
    assumptions: Assumptions,
    level: Level | str | None,
    curves: Mapping[str, Any],
    fit: Mapping[str, Any] | None = None,
    coupon_bp: float | None = None,
) -> Marks:
    """With a typed level, quotes that are missing or cannot be used leave a plain converter.

    `curves` has the keywords `seniority` and `clause` of `MarketData.setup`, and `fit` those of `Setup.calibrate`.
    `coupon_bp` is the trade's.
    """
    if len(set(currencies)) < len(currencies):
        raise InputError(f"Both legs are in {currencies[0]}. A switch is between two currencies.")
    assumptions, is_typed = replace(assumptions, convention="isda", mode="market"), isinstance(level, Level)
    seniority = curves.get("seniority")
    if not data.names or (is_typed and name and not data.find(name)):
        notes = [Note(f"There are no quotes for {name}, so only its standard terms are used.", "no-quotes")]
        plain = plain_marks(data, currencies, name or "", date or dt.date.today(), assumptions, seniority)
        return plain.noting(*notes) if data.names else plain
    liquid, contract = choose_pair(data, currencies, name, assumptions, seniority)
    try:
        setup = data.setup(name, date, assumptions=assumptions, contract=contract, **curves)
    except Question:
        raise
    except InputError as error:
        if not is_typed:
            raise
        chosen = data.select(name, assumptions=assumptions, seniority=seniority, contract=contract)
        day = date or data.latest_day(chosen)
        plain = plain_marks(data, currencies, chosen.name, day, assumptions, chosen.seniority, liquid)
        return plain.noting(Note(f"The quotes are not used. {error}", "no-quotes"))
    if note := coupon_to_read_at(setup.market, coupon_bp):
        at_coupon = assumptions.for_all(coupon=cast(float, coupon_bp) * BP)
        return find_marks(data, currencies, name, date, at_coupon, level, curves, fit).noting(note)
    return fitted_marks(setup, currencies, fit or {})


def choose_pair(
    data: MarketData, currencies: Collection[str], name: str | None, assumptions: Assumptions, seniority: str | None
) -> tuple[str, str | None]:
    """The name's liquid currency, and the contract currency where that is not its usual one."""
    try:
        usual = data.select(name, assumptions=assumptions, seniority=seniority)
        liquid, contract, unusual = usual.liquid, usual.contract, None
    except Question as question:
        if question.option != "contract":
            raise
        contract = unusual = question.choices[0]
        liquid = data.select(name, assumptions=assumptions, seniority=seniority, contract=contract).liquid
    others = [code for code in currencies if code != liquid]
    if len(others) > 1:
        raise InputError(f"One leg of a switch must be in the name's liquid currency, which is {liquid}.")
    return liquid, others[0] if others and others[0] != contract else unusual


def fitted_marks(setup: Setup, currencies: Collection[str], fit: Mapping[str, Any]) -> Marks:
    """γ and ρ are fitted only where a contract currency is traded and has quotes to fit."""
    market, model = setup.market, setup.model
    notes: tuple[Note, ...] = ()
    has_basis = market.contract_quotes.quoted.any() or market.quanto_quotes.quoted.any()
    if market.contract in currencies and has_basis:
        try:
            found = setup.calibrate(**fit)
            market, model, notes = found.market, found.model, found.notes
        except InputError as error:
            notes = (Note(f"γ and ρ are not fitted. {error}", "not-fitted", "warning"),)
    return Marks(market, model, setup.selections[0].seniority, notes, setup.is_simulated)


def plain_marks(
    data: MarketData,
    currencies: list[str],
    name: str,
    date: DateLike,
    assumptions: Assumptions,
    seniority: str | None = None,
    liquid: str | None = None,
) -> Marks:
    """A converter with no quotes, on the name's own terms. With no curve to fit, there is only one recovery."""
    tier = spelling.seniority(seniority or "senior")
    if not tier:
        raise InputError(f"'{str(seniority)[:40]}' is not a seniority, such as senior or sub.")
    like = pd.DataFrame()
    if name and data.find(name):
        tier = choose_seniority(name, data.currencies(name), seniority)
        own = data.quotes_of(name)
        own = own[(own["seniority"] == tier) & (own["currency"] != QUANTO)]
        like = own[own["date"] == own["date"].max()].drop_duplicates(["currency", "tenor_years"])
    if like.empty:
        row = {"date": parse_date(date), "currency": currencies[0], "tenor_years": 5.0, "mid_bp": np.nan}
        like = pd.DataFrame([row | {"entity": display_name(name), "seniority": tier}])
    if liquid is None:
        typed = assumptions.of_name(name, tier).get("liquid")
        liquid = next(code for code in (typed and str(typed.value), "USD", currencies[0]) if code in currencies)
    contract = next((code for code in currencies if code != liquid), usual_contract(liquid))
    rates = data.rates[data.rates["currency"].isin(currencies)]
    with blaming("rates"):
        setup = setups.terms_only(rates, replace(assumptions, convention="isda"), date, liquid, contract, like)
    market = setup.market
    if (recovery := setup.inputs.find("recovery")) and recovery.origin == "assumed":
        market = market.varied(
            recovery=market.recovery_conversion, recovery_contract=market.recovery_conversion_contract
        )
    return Marks(market, setup.model, tier)
