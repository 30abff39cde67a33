"""One trade's price, cash and risk, in its own currency."""

import datetime as dt
import math
from dataclasses import dataclass, fields

import pandas as pd

from analytics.arrays import BP
from analytics.errors import InputError
from analytics.market.curves import Curve
from analytics.notes import Note
from analytics.origins import Inputs, joined
from analytics.results import Result, conversion_input
from analytics.trade.converter import POINT, Converter
from analytics.trade.doubts import doubts
from analytics.trade.marks import Marks
from analytics.trade.terms import Level, TermError, Trade, blaming, notional_text

SOURCES = ("quotes", "model")

_NOT_COLUMNS = ("seniority", "is_simulated", "notes")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Ticket(Result):
    """A priced trade. Amounts are in its `currency`, and signed for its `side`.

    It is on `entity` at `seniority`, traded on `date`, with its `notional`, `coupon_bp` and `maturity`. The premium has
    accrued for `accrued_days`. `is_simulated` says whether the price rests on made-up quotes, and `notes` say what was
    assumed or is doubtful. `level` says whether the price is from the "quotes", from the "model", or "typed".
    `spread_bp` is the conventional spread at the converter's `recovery`, `upfront` is in points, and `price` is 100
    less that. `cash` is `principal` plus `accrued`; we pay it on the `settlement` date where it is positive. `rates`
    says what it was discounted on.

    `cs01`, `ir01` and `recovery01` are our gain for 1 bp on the conventional spread, for 1 bp on every deposit and swap
    rate, and for 0.01 of recovery, with that spread held. `gamma01` and `rho01` are the model's, for 0.01 on each, and
    NaN with no quotes. `jump_to_default` is our gain on a default today at `default_recovery`, net of the principal.
    """

    entity: str
    date: dt.date
    side: str
    currency: str
    notional: float
    coupon_bp: float
    maturity: dt.date
    level: str
    spread_bp: float
    upfront: float
    price: float
    principal: float
    accrued: float
    accrued_days: int
    cash: float
    settlement: dt.date
    cs01: float
    ir01: float
    recovery01: float
    gamma01: float
    rho01: float
    jump_to_default: float
    recovery: float
    default_recovery: float
    rates: str
    seniority: str
    is_simulated: bool
    notes: tuple[Note, ...]
    _contract: Converter
    _inputs: Inputs

    @property
    def inputs(self) -> Inputs:
        """Each value that this rests on, with its owner and its origin."""
        return self._inputs

    @property
    def size(self) -> float:
        """The notional, negative for a seller."""
        return self.notional if self.side == "buy" else -self.notional

    def to_frame(self) -> pd.DataFrame:
        """One row."""
        names = [each.name for each in fields(self) if each.name not in _NOT_COLUMNS and each.name[0] != "_"]
        frame = pd.DataFrame([{name: getattr(self, name) for name in names}])
        frame = frame.assign(origin="simulated") if self.is_simulated else frame
        return frame.astype(dict.fromkeys(("date", "maturity", "settlement"), "datetime64[s]"))

    def coupons(self) -> pd.DataFrame:
        """One row for each coupon: its first and last day, their count, the day it is paid, and what we pay."""
        periods = self._contract.periods
        return periods.assign(amount=self.size * self._contract.coupon * periods["days"] / 360)

    def to_book(self, trade_id: str = "T1") -> pd.DataFrame:
        """The trade as a book of one row, such as `value_book` takes, under the name `trade_id`."""
        terms = self.to_frame()[["entity", "currency", "side", "notional", "coupon_bp", "maturity"]]
        terms.insert(0, "trade_id", trade_id)
        return terms.assign(seniority=self.seniority) if self.seniority else terms

    def line(self) -> str:
        """The ticket as one line of text, for a chat."""
        name = " ".join(filter(None, [self.entity, "" if self.seniority == "senior" else self.seniority]))
        is_standard = self.maturity.day == 20
        terms = (
            f"{self.side.capitalize()} {self.currency} {notional_text(round(self.notional))} {name or 'CDS'} "
            f"{self.maturity:{'%b%y' if is_standard else '%d%b%y'}} {self.coupon_bp:g} bp coupon"
        )
        source = {"quotes": " (mid)", "model": " (model)"}.get(self.level, "")
        parts = [
            f"{terms} @ {self.spread_bp:.2f} bp{source}, price {self.price:.4f}",
            f"we {'pay' if self.cash >= 0 else 'receive'} {self.currency} {abs(self.cash):,.0f} on {self.settlement} "
            f"(principal {self.principal:z,.0f}, accrued {self.accrued:z,.0f} for {self.accrued_days}d)",
            f"traded {self.date}, recovery {self.recovery * 100:.4g}%, {self.rates}",
        ]
        return " | ".join([*parts, *(["simulated quotes"] if self.is_simulated else [])])

    def summary(self) -> str:
        """A few lines for a terminal or a notebook. `to_frame` has all the figures."""
        names = ("cs01", "ir01", "recovery01", "gamma01", "rho01", "jump_to_default")
        risks = ", ".join(f"{name} {value:z,.0f}" for name in names if not math.isnan(value := getattr(self, name)))
        lines = [*self.line().split(" | "), risks, *(f"{note.level}: {note}" for note in self.notes)]
        return "Ticket: " + "\n  ".join(lines)


def write_ticket(marks: Marks, trade: Trade, level: Level | str | None = None) -> Ticket:
    """`level` is one that is typed, or "quotes" or "model"; unless given it is the usual one of those two."""
    contract = marks.converter(trade)
    if isinstance(level, Level):
        return ticket_at(marks, trade, contract, *contract.convert(level), "typed")
    source = level or marks.usual_source(trade.currency)
    if source not in SOURCES:
        raise InputError(f"'{source[:40]}' is not a level. Choose from {', '.join(SOURCES)}.")
    with blaming("level"):
        upfront = marks.quoted(contract) if source == "quotes" else marks.modelled(contract)[0]
    return ticket_at(marks, trade, contract, spread_of(contract, upfront, source), upfront, source)


def spread_of(contract: Converter, upfront: float, source: str) -> float:
    if math.isnan(spread := contract.spread(upfront)):
        problem = f"No conventional spread gives the {upfront / POINT:.2f} points upfront of the {source}"
        raise TermError(f"{problem} at a conversion recovery of {contract.recovery * 100:.4g}%.", "level")
    return spread


def ticket_at(
    marks: Marks,
    trade: Trade,
    contract: Converter,
    spread: float,
    upfront: float,
    source: str,
    curve: Curve | None = None,
) -> Ticket:
    """`curve` is the liquid one to which the model is fitted, where that is not the market's."""
    market, currency = marks.market, trade.currency
    size = trade.notional if trade.side == "buy" else -trade.notional
    accrued = -contract.coupon * contract.accrued_days / 360
    coupons_bp = market.standard.coupons_bp if market.standard.region else ()
    notes = [
        *doubts(contract, trade.notional, spread, marks.rate(currency), coupons_bp),
        *marks.notes(contract, source),
    ]
    by_gamma = by_rho = math.nan
    if marks.has_quotes or source == "model":
        try:
            by_gamma, by_rho = _quanto_risks(marks, contract, upfront if source == "typed" else None, curve)
        except InputError as error:
            notes.append(Note(f"There is no γ01 or ρ01. {error}", "no-model", "warning"))
    amounts = contract.sensitivities(spread) | {
        "principal": upfront,
        "accrued": accrued,
        "cash": upfront + accrued,
        "gamma01": by_gamma,
        "rho01": by_rho,
        "jump_to_default": 1 - marks.recovery(currency) - upfront,
    }
    own = [marks.rate(currency), conversion_input(market, currency)]
    names = ("recovery", "recovery_contract") if currency == market.contract else ("recovery",)
    if source == "model" or (marks.has_quotes and currency == market.contract):
        own += marks.inputs
    elif marks.has_quotes:
        own += [each for each in marks.inputs if each.name in names]
    return Ticket(
        entity=market.entity,
        date=market.date,
        side=trade.side,
        currency=currency,
        notional=trade.notional,
        coupon_bp=round(contract.coupon / BP, 8),
        maturity=contract.maturity,
        level=source,
        spread_bp=round(spread / BP, 10),
        upfront=upfront / POINT,
        price=100 - upfront / POINT,
        accrued_days=contract.accrued_days,
        settlement=contract.settlement,
        recovery=contract.recovery,
        default_recovery=marks.recovery(currency),
        rates=rates_text(marks, currency),
        seniority=marks.seniority,
        is_simulated=marks.is_simulated and source != "typed",
        notes=tuple(dict.fromkeys(notes)),
        _contract=contract,
        _inputs=joined([own]),
        **{name: size * value + 0.0 for name, value in amounts.items()},
    )


def _quanto_risks(marks: Marks, contract: Converter, typed: float | None, curve: Curve | None) -> tuple[float, float]:
    """They grow with the spread, so beside a `typed` upfront the liquid curve is first scaled to meet it."""
    if contract.currency == marks.market.liquid:
        return 0.0, 0.0
    if curve is None and typed is not None and (curve := marks.curve_through(contract, typed)) is None:
        raise InputError("The model cannot reach the typed level.")
    return marks.modelled(contract, curve)[1:]


def rates_text(marks: Marks, currency: str) -> str:
    """What the currency is discounted on, in a few words."""
    rate, market = marks.rate(currency), marks.market
    if rate.origin == "file" and (record := Inputs(market.settled).find("rate", currency)):
        return record.detail.partition(":")[0]
    return f"{'an assumed' if rate.origin == 'assumed' else 'a'} flat rate of {float(rate.value) * 100:.6g}%"
