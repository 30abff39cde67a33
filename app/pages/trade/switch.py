"""A quanto switch's figures."""

import math

import pandas as pd

from analytics.trade.switch import Switch
from analytics.trade.ticket import Ticket
from app.pages.trade.ticket import money
from components.blocks import Block, Chart, Column, Lead, Table, Tile, Tiles
from components.charts.trade import profit_at_default
from components.text import bp, day, number, percent

_MATCHED = {
    "spot": "the same notional at spot",
    "cs01": "the same CS01, each on its own spread",
    "jump": "no gain or loss on a default at the implied γ",
}
# Each row's label, its places, and whether the two legs add up.
_ROWS = {
    "size": ("Protection bought", 0, True),
    "spread_bp": ("Spread (bp)", 2, False),
    "price": ("Price", 4, False),
    "principal": ("Principal", 0, True),
    "accrued": ("Accrued", 0, True),
    "cash": ("Cash, we pay", 0, True),
    "cs01": ("CS01", 0, True),
    "ir01": ("IR01", 0, True),
    "recovery01": ("Recovery01", 0, True),
    "gamma01": ("γ01", 0, True),
    "rho01": ("ρ01", 0, True),
    "jump_to_default": ("Jump to default, at spot", 0, True),
}


def figures(switch: Switch, is_assumed: bool) -> list[Block]:
    """`is_assumed` is whether the cash rests on an assumed flat rate."""
    note = f"A default today at {percent(switch.liquid.default_recovery, 0)} recovery, after the cash paid."
    title = "What would a default make us?"
    chart = Chart("switch-profit", title, profit_at_default(switch), note, span=6)
    return [_lead(switch, is_assumed), _tiles(switch, is_assumed), _legs(switch), chart]


def _lead(switch: Switch, is_assumed: bool) -> Lead:
    liquid, contract, first = switch.liquid.currency, switch.contract.currency, switch.first
    bought, sold = (liquid, contract) if switch.liquid.side == "buy" else (contract, liquid)
    cash = f"{'pay' if switch.net_cash >= 0 else 'receive'} {money(switch.net_cash, liquid)}"
    text = f"Buying {bought} and selling {sold} protection at a quanto of {bp(switch.quanto_bp, 2)}, we {cash}"
    parts = [
        f"Traded {day(first.date)}",
        f"matures {day(first.maturity)}",
        switch.spot_text,
        f"sized for {_MATCHED[switch.match]}",
    ]
    return Lead("answer", f"{text}{' on assumed rates' if is_assumed else ''}.", " · ".join(parts))


def _tiles(switch: Switch, is_assumed: bool) -> Tiles:
    liquid, contract, gamma = switch.liquid.currency, switch.contract.currency, switch.implied_gamma
    cash = f"{liquid}, we {'pay' if switch.net_cash >= 0 else 'receive'}{'; rate assumed' if is_assumed else ''}"
    period = "for a year" if (switch.first.maturity - switch.first.date).days >= 365 else "to maturity"
    even = Tile("Breaks even at a fall of", percent(switch.break_even), f"in {contract}, on a default today")
    if switch.break_even > 1:
        outcome = "gains" if switch.at_default(1.0) > 0 else "loses"
        even = Tile(even.label, "none", f"a default today always {outcome}")
    at_gamma = float(switch.at_default(-gamma))
    return Tiles(
        "headline",
        [
            Tile("Net cash", number(switch.net_cash, 0), cash, tone="basis"),
            Tile(
                f"Carry {period}",
                number(switch.carry, 0, True),
                f"at the spreads; coupons {number(switch.net_coupons, 0, True)}",
            ),
            Tile("Implied γ", number(gamma, 3), "with ρ held" if math.isfinite(gamma) else "none", tone="contract"),
            Tile("Profit on a default", number(at_gamma, 0, True), f"{liquid}, at that γ"),
            even,
        ],
    )


def _legs(switch: Switch) -> Table:
    def column(leg: Ticket) -> list[str]:
        return [number(getattr(leg, name), digits) for name, (_, digits, _) in _ROWS.items()]

    frame = pd.DataFrame(
        {
            "figure": [label for label, *_ in _ROWS.values()],
            "first": column(switch.first),
            "second": column(switch.second),
            "net": [number(switch.net(name), digits) if adds else "" for name, (_, digits, adds) in _ROWS.items()],
        }
    )
    columns = [Column("figure", "Figure")]
    for key, leg in (("first", switch.first), ("second", switch.second)):
        label = f"{leg.side.capitalize()} {leg.currency} ({leg.level})"
        columns.append(Column(key, label, tone="liquid" if leg is switch.liquid else "contract"))
    columns.append(Column("net", f"Net, in {switch.liquid.currency}"))
    note = f"Each leg is in its own currency, with a {switch.first.coupon_bp:g} bp coupon."
    return Table("switch-legs", "The two legs", frame, columns, note, span=6)
