"""One trade's figures."""

import math

from analytics.trade.terms import notional_text
from analytics.trade.ticket import Ticket
from components.blocks import Block, Column, Group, Lead, Table, Tile, Tiles
from components.text import MISSING, bp, day, number, percent

SOURCES = {"quotes": "the quotes' mid", "model": "the model's level", "typed": "the typed level"}


def money(amount: float, currency: str) -> str:
    return f"{currency} {number(abs(amount), 0)}"


def figures(ticket: Ticket, is_assumed: bool) -> list[Block]:
    """`is_assumed` is whether the cash rests on an assumed flat rate."""
    return [_lead(ticket, is_assumed), _cash(ticket, is_assumed), _risks(ticket)]


def schedule(ticket: Ticket) -> Group:
    frame = ticket.coupons()
    columns = [
        Column("start", "Accrues from"),
        Column("end", "To"),
        Column("days", "Days", 0),
        Column("paid", "Paid on"),
        Column("amount", f"We {'pay' if ticket.side == 'buy' else 'receive'} ({ticket.currency})", 2),
    ]
    note = "ACT/360, until default. The first is paid in full, which is why the seller rebates the accrued."
    name = f"{ticket.currency.lower()}-coupons"
    table = Table(name, f"{ticket.currency} coupons", frame.assign(amount=frame["amount"].abs()), columns, note)
    return Group(f"{name}-fold", [table], f"{ticket.currency} coupon schedule")


def _lead(ticket: Ticket, is_assumed: bool) -> Lead:
    deal = f"{'Buying' if ticket.side == 'buy' else 'Selling'} {ticket.currency} {notional_text(ticket.notional)} of"
    deal += f" {ticket.entity} protection" if ticket.entity else " protection"
    cash = f"{'pay' if ticket.cash >= 0 else 'receive'} {money(ticket.cash, ticket.currency)}"
    text = f"{deal} at {bp(ticket.spread_bp, 2)}, we {cash}{' on an assumed rate' if is_assumed else ''}."
    parts = [
        f"Traded {day(ticket.date)} at {SOURCES[ticket.level]}",
        f"matures {day(ticket.maturity)}",
        f"{ticket.coupon_bp:g} bp coupon",
        f"on {ticket.rates}",
    ]
    return Lead("answer", text, " · ".join(parts))


def _cash(ticket: Ticket, is_assumed: bool) -> Tiles:
    def who(amount: float) -> str:
        return f"{ticket.currency}, {'we pay' if amount >= 0 else 'we receive'}"

    payer = "buyer" if (ticket.cash >= 0) == (ticket.side == "buy") else "seller"
    rates = "; rate assumed" if is_assumed else ""
    days = f"{ticket.accrued_days} day{'' if ticket.accrued_days == 1 else 's'}"
    return Tiles(
        "headline",
        [
            Tile("Price", number(ticket.price, 4), f"{number(ticket.upfront, 4)} points upfront"),
            Tile("Principal", number(ticket.principal, 0), who(ticket.principal)),
            Tile("Accrued", number(ticket.accrued, 0), f"{days}, paid by the seller"),
            Tile("Cash", number(ticket.cash, 0), f"the {payer} pays{rates}", tone="basis"),
            Tile("Settles", f"{ticket.settlement.day} {ticket.settlement:%b %Y}", "three weekdays on"),
        ],
    )


def _risks(ticket: Ticket) -> Tiles:
    def quanto(label: str, value: float, symbol: str) -> Tile:
        if math.isnan(value):
            return Tile(label, MISSING, "needs quotes" if math.isnan(ticket.rho01) else "the model has no jump")
        return Tile(label, number(value, 0), f"for +0.01 on {symbol}" if value else f"{symbol} does not act on it")

    return Tiles(
        "ticket-risk",
        [
            Tile("CS01", number(ticket.cs01, 0), "for +1 bp of spread"),
            Tile("IR01", number(ticket.ir01, 2), "for +1 bp on all rates"),
            Tile("Recovery01", number(ticket.recovery01, 2), "for +1 point of it"),
            quanto("γ01", ticket.gamma01, "γ"),
            quanto("ρ01", ticket.rho01, "ρ"),
            Tile(
                "Jump to default",
                number(ticket.jump_to_default, 0),
                f"at {percent(ticket.default_recovery, 0)} recovery",
            ),
        ],
    )
