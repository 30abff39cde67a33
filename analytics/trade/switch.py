"""The quanto switch: protection bought in one currency and sold in the other."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import BP, Floats, floats
from analytics.errors import InputError
from analytics.market.currencies import market_pair
from analytics.market.curves import Curve
from analytics.notes import Note
from analytics.origins import Input, Inputs, joined
from analytics.results import Result
from analytics.trade.converter import POINT, Converter
from analytics.trade.marks import Marks
from analytics.trade.terms import Level, TermError, Trade, blaming
from analytics.trade.ticket import Ticket, spread_of, ticket_at, write_ticket

MATCHES = ("spot", "cs01", "jump")

_FIGURES = ("spot", "quanto_bp", "implied_gamma", "net_cash", "carry", "net_coupons", "net_cs01", "break_even")


@dataclass(frozen=True, eq=False, repr=False)
class Switch(Result):
    """Two tickets of one maturity and coupon, and their sum in the liquid currency.

    `first` is the trade that was given, and `second` its opposite, sized by `match`. `liquid` and `contract` are the
    same two, by currency, and `notes` are those of both. `spot` is the price of one contract unit in liquid units.
    `implied_gamma` is the γ at which the model gives both levels, with ρ held; it is NaN where none does. A devaluation
    is the share of its value that the contract currency loses at default, that is −γ.
    """

    first: Ticket
    second: Ticket
    liquid: Ticket
    contract: Ticket
    match: str
    spot: float
    implied_gamma: float
    notes: tuple[Note, ...]
    _inputs: Inputs

    @property
    def inputs(self) -> Inputs:
        """Each value that this rests on, with its owner and its origin."""
        return self._inputs

    @property
    def quanto_bp(self) -> float:
        """The liquid currency's conventional spread less the contract currency's."""
        return self.liquid.spread_bp - self.contract.spread_bp

    @property
    def net_cash(self) -> float:
        """We pay it where it is positive."""
        return self.net("cash")

    @property
    def net_cs01(self) -> float:
        """Our gain for 1 bp on both conventional spreads."""
        return self.net("cs01")

    @property
    def carry(self) -> float:
        """What we earn in a year, or to maturity if that is sooner, with each leg running at its spread."""
        return self._running("spread_bp")

    @property
    def net_coupons(self) -> float:
        """The part of the carry that is paid as coupons. The rest is in the upfront."""
        return self._running("coupon_bp")

    @property
    def break_even(self) -> float:
        """The devaluation at which a default today neither gains nor loses. Above 1, none can be that deep."""
        unmoved, worthless = self.at_default([0.0, 1.0])
        return float(unmoved / (unmoved - worthless))

    @property
    def spot_text(self) -> str:
        """The exchange rate as the market quotes it, such as "USDJPY 155"."""
        pair = market_pair(self.liquid.currency, self.contract.currency)
        return f"{pair} {self.spot if pair[:3] == self.contract.currency else 1 / self.spot:.6g}"

    def net(self, name: str) -> float:
        """The sum of both tickets' amount of this `name`, such as "principal", at spot."""
        return float(getattr(self.liquid, name) + self.spot * getattr(self.contract, name))

    def at_default(self, devaluation: ArrayLike) -> Floats:
        """Our profit on a default today at each `devaluation`, a decimal, after the cash that was paid."""
        received = self.contract.jump_to_default + self.contract.cash
        return floats(self.net("jump_to_default") - self.spot * received * floats(devaluation))

    def to_frame(self) -> pd.DataFrame:
        """One row for each leg, in its own currency, and beside both the switch's figures in the liquid currency."""
        legs = pd.concat([self.first.to_frame(), self.second.to_frame()], ignore_index=True)
        return legs.assign(net_currency=self.liquid.currency, **{name: getattr(self, name) for name in _FIGURES})

    def line(self) -> str:
        """Both tickets and their sum as one line of text, for a chat."""
        return " || ".join([self._headline(), self.first.line(), self.second.line()])

    def summary(self) -> str:
        """A few lines for a terminal or a notebook. `to_frame` has all the figures."""
        legs = [leg.line().partition(" | ")[0] for leg in (self.first, self.second)]
        figures = f"carry {self.carry:z,.0f}, break-even devaluation {self.break_even:z.1%}"
        figures += "" if math.isnan(self.implied_gamma) else f", implied gamma {self.implied_gamma:z.3f}"
        return "\n  ".join([self._headline(), *legs, figures, *(f"{note.level}: {note}" for note in self.notes)])

    def _headline(self) -> str:
        liquid, contract = self.liquid.currency, self.contract.currency
        cash = f"{'pay' if self.net_cash >= 0 else 'receive'} {liquid} {abs(self.net_cash):,.0f}"
        quanto = f"{liquid} over {contract} {self.quanto_bp:z.2f} bp"
        return f"Switch: {quanto}, net we {cash} at {self.spot_text}"

    def _running(self, rate: str) -> float:
        years = min((self.first.maturity - self.first.date).days, 365) / 360
        liquid, contract = (leg.size * getattr(leg, rate) * BP for leg in (self.liquid, self.contract))
        return round(float(-(liquid + self.spot * contract) * years), 4) + 0.0  # Adding zero turns −0.0 into 0.0.


def write_switch(
    marks: Marks,
    trade: Trade,
    spot: Input,
    level: Level | str | None = None,
    quanto_bp: float | None = None,
    match: str = "spot",
) -> Switch:
    """`level` is the first leg's. The second's is `quanto_bp` away, or else from the same source.

    Beside a typed level, that is the model's, on the liquid curve scaled to meet it.
    """
    if match not in MATCHES:
        raise InputError(f"'{str(match)[:40]}' is not a way to match. Choose from {', '.join(MATCHES)}.")
    market, first = marks.market, write_ticket(marks, trade, level)
    starts_liquid = first.currency == market.liquid
    currency = market.contract if starts_liquid else market.liquid
    side = "sell" if first.side == "buy" else "buy"

    def other(notional: float) -> Trade:
        return Trade(currency, notional, first.maturity, first.coupon_bp, side)

    ours, theirs = marks.converter(trade), marks.converter(other(1.0))
    spread, upfront, source = _second_level(marks, first, ours, theirs, level, quanto_bp)
    sides = [(ours, first.upfront * POINT), (theirs, upfront)]
    liquid_side, contract_side = sides if starts_liquid else sides[::-1]
    curve = marks.curve_through(*liquid_side)
    gamma = _implied_gamma(marks, *contract_side, curve)
    unit = ticket_at(marks, other(1.0), theirs, spread, upfront, source, curve)
    rate = float(spot.value)
    with blaming("match"):
        exposures = [_exposure(marks, leg, match, rate, gamma) for leg in (first, unit)]
        if not (exposures[1] and 0 < (notional := exposures[0] / exposures[1]) < math.inf):
            raise InputError(f"At these levels no {currency} notional matches the first leg in that way.")
    second = ticket_at(marks, other(notional), theirs, spread, upfront, source, curve)
    liquid, contract = (first, second) if starts_liquid else (second, first)
    notes = [*first.notes, *second.notes]
    if math.isnan(gamma) and marks.model.has_jump():
        notes.append(Note("No γ gives these two levels in this model.", "no-implied-gamma", "warning"))
    inputs = joined([first.inputs, second.inputs, marks.inputs, [spot]])
    if not marks.has_quotes and first.level == "typed":
        # The typed level sets the liquid curve, in place of the parameters that would.
        idle = {name for name, each in marks.model.parameters().items() if each.mode == "parameter"}
        inputs = Inputs(each for each in inputs if each.name not in idle)
    return Switch(first, second, liquid, contract, match, rate, gamma, tuple(dict.fromkeys(notes)), inputs)


def _second_level(
    marks: Marks, first: Ticket, ours: Converter, theirs: Converter, level: Level | str | None, quanto_bp: float | None
) -> tuple[float, float, str]:
    """The spread, the upfront and their source."""
    if quanto_bp is not None:
        spread_bp = first.spread_bp + (-quanto_bp if first.currency == marks.market.liquid else quanto_bp)
        try:
            return *theirs.convert(Level("spread_bp", spread_bp)), "typed"
        except TermError as error:
            raise TermError(f"That quanto puts {theirs.currency} out of reach. {error}", "quanto") from None
    if first.level != "typed":
        source = level if marks.is_quoted(theirs.currency) else None
        second = write_ticket(marks, Trade(theirs.currency, 1.0, first.maturity, first.coupon_bp), source)
        return second.spread_bp * BP, second.upfront * POINT, second.level
    if not marks.knows_quanto or (curve := marks.curve_through(ours, first.upfront * POINT)) is None:
        raise TermError(f"Nothing gives the {theirs.currency} level. Type the quanto spread.", "quanto")
    with blaming("quanto"):
        upfront = marks.modelled(theirs, curve)[0]
    return spread_of(theirs, upfront, "model"), upfront, "model"


def _implied_gamma(marks: Marks, contract: Converter, upfront: float, curve: Curve | None) -> float:
    try:
        return marks.implied_gamma(contract, upfront, curve) if curve else math.nan
    except InputError:
        return math.nan


def _exposure(marks: Marks, leg: Ticket, match: str, spot: float, gamma: float) -> float:
    """What is matched, in the liquid currency, as if the leg were bought."""
    amount = {"spot": leg.size, "cs01": leg.cs01, "jump": leg.jump_to_default}[match]
    if leg.currency == marks.market.liquid:
        return float(amount * np.sign(leg.size))
    if match == "jump" and marks.model.has_jump():
        amount += gamma * (leg.jump_to_default + leg.cash)
    return float(spot * amount * np.sign(leg.size))
