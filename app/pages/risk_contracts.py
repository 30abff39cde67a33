"""The Risk page's second tab: other contracts that depend on default and the currency."""

import math

import numpy as np
import pandas as pd

from analytics.arrays import BP
from analytics.contracts import ExchangeRates, WrongWay, cds_options, exchange_rates, wrong_way_cva, zero_bonds
from analytics.contracts.bonds import KINDS
from analytics.contracts.terms import FX_STRIKE, OPTION_STRIKE, OPTION_VOLATILITY
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.pricing import pricing_warnings
from app.pages.risk_inputs import spot_of
from app.state.settings import Choice, Number, Text
from app.view import View, attempt, maybe
from components.blocks import Block, Chart, Column, Controls, Group, Lead, Note, Notes, Table, Tile, Tiles
from components.charts import risk_contracts as charts
from components.text import bp, day, number, percent

SIDE = Choice("risk.side", "We", "sell", {"sell": "Sell", "buy": "Buy"}, help="The contract currency, forward.")
STRIKE = Number.of(FX_STRIKE, "risk.fx_strike", slider=False)
EXPIRY = Text("risk.expiry", "Option expiry", "1Y", lambda text: tenor_label(parse_tenor(text)), "Such as 3M or 1Y.")
SPREAD = Number.of(OPTION_STRIKE, "risk.option_strike", slider=False)
VOLATILITY = Number.of(OPTION_VOLATILITY, "risk.option_volatility", slider=False)
SETTINGS = SIDE, STRIKE, EXPIRY, SPREAD, VOLATILITY

_BONDS = ("Default-free", "Zero recovery", "Recovery of par", "Recovery of treasury", "Multiple defaults")
_CASES = ("No dependence", "ρ only", "ρ and the jump")


def contract_blocks(view: View) -> list[Block]:
    market, spot, label = view.market, spot_of(view), tenor_label(view.tenor)
    grid = tuple(sorted({*view.tenors, 0.25, *np.arange(1.0, max(view.tenors)).tolist()}))
    rates, at = exchange_rates(market, view.model, spot.rate, grid), grid.index(view.tenor)
    cva = wrong_way_cva(market, view.model, spot.rate, view.tenor, view[STRIKE] if view.is_set(STRIKE) else None)
    side, pinned = int(view[SIDE] == "buy"), view.pinned
    same_pair = pinned and maybe(
        lambda: (pinned.market.liquid, pinned.market.contract) == (market.liquid, market.contract)
    )
    ghost = (
        maybe(lambda: exchange_rates(pinned.market, pinned.model, spot.rate, grid)) if pinned and same_pair else None
    )
    cases = _CASES if view.model.has_jump() else _CASES[:2]
    fields = [view.field(EXPIRY), view.field(SPREAD, placeholder="ATM"), view.field(VOLATILITY, placeholder="σY")]
    return [
        _lead(view, cva, side),
        _tiles(view, cva, side, rates, at),
        Notes("contract-notes", [Note(text, "warning") for text in pricing_warnings(market, view.model, grid[-1])]),
        Chart(
            "cva",
            f"What would {market.entity}'s default cost us?",
            charts.exposure(cva.times, cva.exposure[: len(cases), side] / spot.rate, cases),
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
    text = f"{deal} costs {bp(both, 0)} of CVA, against {bp(alone, 0)} with no dependence."
    at = f"γ = {number(view.gamma, 3)}, " * view.model.has_jump() + f"ρ = {number(view.rho, 2)}"
    assumed = f"assuming σZ {percent(float(view.model.sigma_z), 0)} and no collateral"
    return Lead("answer", text, f"{day(market.date)} · {spot_of(view)} · {view.model.title} at {at} · {assumed}")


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
    note = f"On a forward to {view[SIDE]} {market.contract} at {_rate(cva.strike)}. "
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
        Column("forward_annuity", "Forward annuity", 3),
        Column("payer", "Payer (bp)", 1, 1e4),
        Column("receiver", "Receiver (bp)", 1, 1e4),
        Column("front_end_protection", "Front-end protection (bp)", 1, 1e4),
    ]
    note = (
        f"Black's formula at {percent(options.volatility, 0)} volatility{', assumed' * (volatility is None)}; "
        "prices are upfront. Both lapse on a default before expiry: for a payer that does not, add the front-end "
        "protection."
    )
    title = f"{view[EXPIRY]} options on a {tenor_label(view.tenor)} CDS"
    return Table("options", title, options.to_frame(), columns, note)


def _digits(rate: float) -> int:
    """Five significant figures."""
    return max(4 - math.floor(math.log10(rate)), 2) if rate > 0 else 4


def _rate(rate: float) -> str:
    return number(rate, _digits(rate))
