"""Other contracts that depend on default and the currency."""

import math

import numpy as np
import pandas as pd

from analytics.arrays import BP
from analytics.contracts import ExchangeRates, WrongWay, cds_options, exchange_rates, wrong_way_cva, zero_bonds
from analytics.contracts.bonds import KINDS
from analytics.contracts.options import parse_expiry
from analytics.contracts.terms import FX_STRIKE, OPTION_STRIKE, OPTION_VOLATILITY
from analytics.errors import InputError
from analytics.market.currencies import market_pair
from analytics.market.tenors import tenor_label
from analytics.pricing import pricing_warnings
from app.state.settings import Choice, Number, Text
from app.state.state import State
from app.state.values import pair_on_show, spot_text
from app.state.view import View, attempt, maybe
from components.blocks import Block, Chart, Column, Controls, Group, Lead, Notes, Table, Tile, Tiles
from components.charts import risk_contracts as charts
from components.nodes import Action
from components.text import bp, day, number, percent

SIDE = Choice("trade.cva_side", "We", "sell", {"sell": "Sell", "buy": "Buy"}, help="The contract currency, forward.")
STRIKE = Number.of(FX_STRIKE, "trade.fx_strike", slider=False)
EXPIRY = Text("trade.expiry", "Option expiry", "1Y", lambda text: tenor_label(parse_expiry(text)), "Such as 3M or 1Y.")
SPREAD = Number.of(OPTION_STRIKE, "trade.option_strike", slider=False)
VOLATILITY = Number.of(OPTION_VOLATILITY, "trade.option_volatility", slider=False)
STRIKE_PAIR = Text("trade.fx_strike_pair", "Whose rate it is", "")
SETTINGS = SIDE, STRIKE, STRIKE_PAIR, EXPIRY, SPREAD, VOLATILITY

_FARTHEST_STRIKE = 20
"""As a multiple of spot. It leaves room for a long forward in a currency with high rates."""
_BONDS = ("Default-free", "Zero recovery", "Recovery of par", "Recovery of treasury", "Multiple defaults")
_VOLATILITY_SOURCES = {
    "given": "the typed volatility",
    "model": "the volatility that the model implies",
    "assumed": "an assumed volatility",
}
_CASES = ("No dependence", "ρ only", "ρ and the jump")


def controls(view: View) -> Controls:
    currency, strike = view.market.contract, _strike(view)
    sides = [(side, f"{label} {currency}") for side, label in SIDE.options.items()]
    fields = [
        view.field(SIDE, label="For the CVA we", options=sides),
        view.field(
            STRIKE,
            math.nan if strike is None else float(f"{_as_quoted(view, strike):.10g}"),
            label=f"at {market_pair(*pair_on_show(view))}",
            symbol="",
            placeholder="forward",
            action={"do": "trade-strike", "at": STRIKE.key},
            help="The forward's rate, as the market quotes the pair.",
        ),
    ]
    return Controls("contract-controls", fields)


def set_strike(view: View, action: Action) -> State:
    """It is stored as liquid units for one contract unit, with the pair that it is for."""
    typed = STRIKE.parse(action.get("value", ""))
    strike = None if typed is None else _as_quoted(view, typed)
    if strike and not 1 / _FARTHEST_STRIKE < strike / float(view.spot.value) < _FARTHEST_STRIKE:
        raise InputError(f"{typed:g} is too far from spot, {spot_text(view)}. Type it the same way round.")
    return view.state.with_settings({STRIKE.key: strike, STRIKE_PAIR.key: "".join(pair_on_show(view))})


def _strike(view: View) -> float | None:
    return view[STRIKE] if view.is_set(STRIKE) and view[STRIKE_PAIR] in ("", "".join(pair_on_show(view))) else None


def _as_quoted(view: View, rate: float) -> float:
    """Between liquid units for one contract unit and the market's way of quoting the pair, in either direction."""
    liquid, contract = pair_on_show(view)
    return rate if market_pair(liquid, contract) == contract + liquid else 1 / rate


def contract_blocks(view: View) -> list[Block]:
    market, spot, label = view.market, float(view.spot.value), tenor_label(view.tenor)
    grid = tuple(sorted({*view.tenors, 0.25, *np.arange(1.0, max(view.tenors)).tolist()}))
    rates, at = exchange_rates(market, view.model, spot, grid), grid.index(view.tenor)
    cva = wrong_way_cva(market, view.model, spot, view.tenor, _strike(view))
    side, pinned = int(view[SIDE] == "buy"), view.pinned
    same_pair = pinned and maybe(
        lambda: (pinned.market.liquid, pinned.market.contract) == (market.liquid, market.contract)
    )
    ghost = maybe(lambda: exchange_rates(pinned.market, pinned.model, spot, grid)) if pinned and same_pair else None
    cases = _CASES if view.model.has_jump() else _CASES[:2]
    fields = [view.field(EXPIRY), view.field(SPREAD, placeholder="ATM"), view.field(VOLATILITY, placeholder="model")]
    return [
        _lead(view, cva, side),
        _tiles(view, cva, side, rates, at),
        Notes("contract-notes", [*pricing_warnings(market, view.model, grid[-1]), *cva.notes]),
        Chart(
            "cva",
            f"What would {market.entity}'s default cost us?",
            charts.exposure(cva.times, cva.exposure[: len(cases), side] / spot, cases),
            f"Expected exposure on the {label} forward, if the name defaults at that time.",
        ),
        Chart(
            "exchange-rates",
            f"What is {market.contract} worth, given survival or default?",
            charts.exchange_rates(rates, view.tenors, market.liquid, market.contract, ghost),
            "The fair rate of each contract, by its maturity.",
        ),
        _cva_table(view, cva, cases),
        _bond_table(view),
        _rate_table(view, rates, at),
        Controls("option-terms", fields),
        Group("option", attempt("option", lambda: [_option_table(view)])),
    ]


def _lead(view: View, cva: WrongWay, side: int) -> Lead:
    market, (alone, _, both) = view.market, cva.cva[:, side] / cva.spot / BP
    deal = f"{'Buying' if side else 'Selling'} {market.contract} {tenor_label(view.tenor)} forward"
    deal += f" {'from' if side else 'to'} {market.entity}"
    deal += f" at {_rate(_as_quoted(view, cva.strike))}" if _strike(view) else ""
    text = f"{deal} costs {bp(both, 0)} of CVA, against {bp(alone, 0)} with no dependence."
    at = f"γ = {number(view.gamma, 3)}, " * view.model.has_jump() + f"ρ = {number(view.rho, 2)}"
    is_flat = any(each.name == "rate" and each.origin == "assumed" for each in view.inputs)
    assumed = (
        f"assuming σZ {percent(float(view.model.sigma_z), 0)}{', a flat rate' if is_flat else ''} and no collateral"
    )
    return Lead("answer", text, f"{day(market.date)} · {spot_text(view)} · {view.model.title} at {at} · {assumed}")


def _tiles(view: View, cva: WrongWay, side: int, rates: ExchangeRates, at: int) -> Tiles:
    alone, correlated, both = cva.cva[:, side] / cva.spot / BP
    label = tenor_label(view.tenor)

    def times(value: float) -> str:
        return f"{number(value / alone, 2)} times as much" if alone > 1e-6 else "of the notional"

    def against(rate: float) -> str:
        return f"{percent(rate / rates.forward[at] - 1, 1, True)} on the {label} forward"

    jump = Tile("CVA, with the jump", bp(both), times(both), tone="contract")
    return Tiles(
        "headline",
        [
            Tile("CVA, no dependence", bp(alone), "of the notional"),
            Tile("CVA, ρ only", bp(correlated), times(correlated), tone="basis"),
            jump if view.model.has_jump() else Tile(jump.label, "none", "this model has no jump"),
            Tile(
                "Forward cancelled at default",
                _rate(rates.cancellable_forward[at]),
                against(rates.cancellable_forward[at]),
            ),
            Tile("Forward only at default", _rate(rates.default_forward[at]), against(rates.default_forward[at])),
        ],
    )


def _cva_table(view: View, cva: WrongWay, cases: tuple[str, ...]) -> Table:
    market, frame = view.market, cva.to_frame()
    own = frame[frame["side"] == view[SIDE]].iloc[: len(cases)].assign(dependence=cases)
    columns = [
        Column("dependence", "Dependence"),
        Column("cva", f"{market.liquid} per 1m {market.contract}", 0, 1e6),
        Column("cva_bp", "Upfront (bp)", 1),
        Column("contingent_cds_bp", "Running (bp)", 1),
    ]
    note = f"On a forward to {view[SIDE]} {market.contract} at {market_pair(*pair_on_show(view))} "
    note += f"{_rate(_as_quoted(view, cva.strike))}. "
    note += "A contingent CDS that makes the loss good costs the CVA, upfront or running."
    return Table("cva-table", "Wrong-way CVA and contingent CDS", own, columns, note, span=6)


def _bond_table(view: View) -> Table:
    market, bonds = view.market, zero_bonds(view.market, view.model, view.tenor)
    prices = np.array([getattr(bonds, kind)[:, 0] for kind in KINDS])
    frame = pd.DataFrame({"bond": _BONDS, "liquid": prices[:, 0], "contract": prices[:, 1]})
    columns = [
        Column("bond", "Bond"),
        Column("liquid", market.liquid, 3, 100, tone="liquid"),
        Column("contract", market.contract, 3, 100, tone="contract"),
    ]
    note = "For a face value of 100." + " This model has no hazard rate, so no second default." * math.isnan(
        prices[-1, 0]
    )
    return Table("bonds", f"{tenor_label(view.tenor)} zero bonds", frame, columns, note, span=6)


def _rate_table(view: View, rates: ExchangeRates, at: int) -> Table:
    liquid, contract = view.market.liquid, view.market.contract
    listed = np.searchsorted(rates.tenor_years, view.tenors)
    frame = rates.to_frame().iloc[listed].assign(tenor=[tenor_label(tenor) for tenor in view.tenors])
    digits = _digits(float(rates.forward[at]))
    columns = [
        Column("tenor", "Tenor"),
        *(Column(key, label, digits) for key, label in charts.RATES.items()),
        Column("liquid_fee_bp", f"{contract} protection, {liquid} fee (bp)", digits - 2, tone="contract"),
        Column("contract_fee_bp", f"{liquid} protection, {contract} fee (bp)", 2, tone="liquid"),
    ]
    note = f"Rates are {liquid} per {contract}. "
    note += "A fee is yearly, in bp of one unit of its currency, for protection on one unit of the other."
    return Table("rates", "Forwards, swaps, and CDS with the fee in the other currency", frame, columns, note)


def _option_table(view: View) -> Table:
    strike_bp = view[SPREAD] / BP if view.is_set(SPREAD) else None
    volatility = view[VOLATILITY] if view.is_set(VOLATILITY) else None
    options = cds_options(view.market, view.model, view[EXPIRY], view.tenor, strike_bp, volatility)
    columns = [
        Column("currency", "Currency"),
        Column("forward_bp", "Forward spread (bp)", 2),
        Column("strike_bp", "Strike (bp)", 2),
        Column("volatility", "Volatility (%)", 1, 100),
        Column("forward_annuity", "Forward annuity", 3),
        Column("payer", "Payer (bp)", 1, 1e4),
        Column("receiver", "Receiver (bp)", 1, 1e4),
        Column("front_end_protection", "Front-end protection (bp)", 1, 1e4),
    ]
    source = _VOLATILITY_SOURCES[options.volatility_source]
    note = (
        f"Black's formula at {source}; prices are upfront. Both lapse on a default before "
        "expiry: for a payer that does not, add the front-end protection."
    )
    note = " ".join([note, *options.notes])
    title = f"{view[EXPIRY]} options on a {tenor_label(view.tenor)} CDS"
    return Table("options", title, options.to_frame(), columns, note)


def _digits(rate: float) -> int:
    """Five significant figures."""
    return max(4 - math.floor(math.log10(rate)), 2) if rate > 0 else 4


def _rate(rate: float) -> str:
    return number(rate, _digits(rate))
