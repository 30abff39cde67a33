"""The trade as it is typed on the page, and the market in which it is priced."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from analytics.arrays import BP
from analytics.errors import InputError
from analytics.inputs.assumptions import Assumptions, Owner
from analytics.inputs.market_data import MarketData
from analytics.market.currencies import market_pair, parse_currency
from analytics.market.regions import REGIONS
from analytics.market.terms import TERMS
from analytics.origins import Input
from analytics.trade.desk import find_marks, plain_marks
from analytics.trade.marks import Marks, coupon_to_read_at
from analytics.trade.switch import Switch, write_switch
from analytics.trade.terms import (
    Kind,
    Level,
    Trade,
    notional_text,
    parse_coupon,
    parse_day,
    parse_level,
    parse_maturity,
    parse_notional,
    parse_number,
)
from analytics.trade.ticket import SOURCES, Ticket, write_ticket
from app.state import shared
from app.state.settings import Choice, Number, Text
from app.state.values import pair_on_show
from app.state.view import TRIED, View, maybe

KINDS: tuple[Kind, ...] = ("spread_bp", "upfront", "price")


def read_level(stored: str) -> Level | str | None:
    """A level is stored as its source, such as "model", or as what was typed, such as "price 98.5"."""
    kind, _, value = stored.partition(" ")
    if kind in KINDS:
        return parse_level(kind, value)
    if stored and stored not in SOURCES:
        raise InputError(f"'{stored[:40]}' is not a level.")
    return stored or None


def _tidy_level(stored: str) -> str:
    level = read_level(stored)
    return f"{level.kind} {level.value:.12g}" if isinstance(level, Level) else stored


def _shortest(parse: Callable[[str], float]) -> Callable[[str], str]:
    return lambda text: f"{parse(text):.12g}"


def _quanto(text: str) -> float:
    return parse_number(text, "a quanto spread in bp", "bps?")


TAB = Choice(
    "trade.tab", "Show", "ticket",
    {"ticket": "Ticket", "switch": "Quanto switch", "converter": "Converter", "contracts": "Other contracts"}, "tabs",
)  # fmt: skip
SIDE = Choice("trade.side", "Protection", "buy", {"buy": "Buy", "sell": "Sell"})
NOTIONAL = Text("trade.notional", "Notional", "10m", lambda text: notional_text(parse_notional(text)), "Such as 25m.")
ROLE = Choice("trade.role", "Currency", "liquid", {"liquid": "Liquid", "contract": "Contract"})
MATURITY = Text("trade.maturity", "Maturity", "5Y", parse_maturity, "Such as 5Y, Jun31 or 20/06/2031.")
COUPON = Text("trade.coupon", "Coupon (bp)", "", _shortest(parse_coupon), "Empty takes the quotes' own, or else 100.")
LEVEL = Text("trade.level", "Level from", "", _tidy_level)
QUANTO = Text(
    "trade.quanto", "Quanto (bp)", "", _shortest(_quanto),
    "The liquid currency's conventional spread less the other's. Typed, it sets the second leg's level.",
)  # fmt: skip
LEVEL_OF = Text("trade.level_of", "Whose level it is", "")
QUANTO_OF = Text("trade.quanto_of", "Whose quanto it is", "")
MATCH = Choice("trade.match", "Match by", "spot", {"spot": "Spot", "cs01": "CS01", "jump": "Jump to default"})
# The converter's own.
CURRENCY = Text("trade.currency", "Currency", "USD", parse_currency)
DATE = Text("trade.date", "Trade date", "", parse_day, "Such as 2026-04-10 or 10 Apr 2026. Empty is today.")
PLAIN_LEVEL = Text("trade.converter_level", "Level", "spread_bp 150", _tidy_level)
REGION = Choice(
    "trade.region", "Region", "", {"": "Unknown", **{key: each.title for key, each in REGIONS.items()}}, "select",
    "The region gives the standard recovery and coupons.",
)  # fmt: skip
TIER = Choice("trade.seniority", "Seniority", "senior", {"senior": "Senior", "subordinated": "Sub"})
RECOVERY = Number.of(TERMS["recovery_conversion"], "trade.recovery", slider=False)
SETTINGS = (
    TAB, SIDE, NOTIONAL, ROLE, MATURITY, COUPON, LEVEL, QUANTO, MATCH, CURRENCY, DATE, PLAIN_LEVEL, REGION, TIER,
    RECOVERY, LEVEL_OF, QUANTO_OF,
)  # fmt: skip


@dataclass(frozen=True)
class Desk:
    """What the page's tab makes of a view. What cannot be had raises `InputError` when it is asked for."""

    view: View

    @property
    def is_switch(self) -> bool:
        return self.view[TAB] == "switch"

    @property
    def is_plain(self) -> bool:
        """Whether it is a converter, which knows no name."""
        return self.view[TAB] == "converter" or not self.view.has_quotes

    @property
    def has_roles(self) -> bool:
        """Whether the trade is in one of the two currencies on show."""
        return self.is_switch or not self.is_plain

    @property
    def level_setting(self) -> Text:
        return PLAIN_LEVEL if self.is_plain else LEVEL

    @property
    def level(self) -> Level | str | None:
        """A name's level counts only for the name, day and currency that it was typed on."""
        is_ours = self.is_plain or self.view[LEVEL_OF] in ("", self.subject(self.currencies[0]))
        return read_level(self.view[self.level_setting]) if is_ours else None

    @property
    def quanto(self) -> str:
        """Likewise for the name, day and pair."""
        return self.view[QUANTO] if self.view[QUANTO_OF] in ("", self.subject(*pair_on_show(self.view))) else ""

    def subject(self, *currencies: str) -> str:
        view = self.view
        return " ".join([*currencies, *([] if self.is_plain else [str(view.day), view.seniority, view.name[:200]])])

    @property
    def date(self) -> str:
        return self.view[DATE] or str(dt.date.today()) if self.is_plain else str(self.view.day)

    @cached_property
    def currencies(self) -> list[str]:
        """The trade's, and in a switch the other leg's after it."""
        if not self.has_roles:
            return [self.view[CURRENCY]]
        pair = list(pair_on_show(self.view))[:: -1 if self.view[ROLE] == "contract" else 1]
        return pair if self.is_switch else pair[:1]

    @property
    def trade(self) -> Trade:
        view = self.view
        return Trade(self.currencies[0], view[NOTIONAL], view[MATURITY], view[COUPON] or None, view[SIDE])

    @cached_property
    def marks(self) -> Marks:
        return self._plain_marks() if self.is_plain else self._named_marks()

    @cached_property
    def result(self) -> Ticket | Switch:
        if not self.is_switch:
            return write_ticket(self.marks, self.trade, self.level)
        view, market = self.view, self.marks.market
        try:
            spot = view.data.spot_in(market, assumptions=view.assumptions)
        except InputError as error:
            raise InputError(f"{error} Its box, {market_pair(*self.currencies)}, is in the side panel.") from None
        quanto = float(self.quanto) if self.quanto else None
        return write_switch(self.marks, self.trade, spot, self.level, quanto, view[MATCH])

    @property
    def _data(self) -> MarketData:
        """A paper's set-up has nothing to do with the loaded rates."""
        return MarketData() if self.view.state.preset and not self.view.has_quotes else self.view.data

    def _plain_marks(self) -> Marks:
        """The converter takes only what a currency owns from the side panel. A switch needs the model too."""
        view, typed = self.view, self.view.assumptions
        if not self.is_switch:
            typed = Assumptions(typed=tuple(each for each in typed.typed if each.parameter == "rate"))
        own = {"region": view[REGION] or None, "recovery_conversion": view[RECOVERY] if view.is_set(RECOVERY) else None}
        typed = typed.with_values(Owner(), own)
        liquid = pair_on_show(view)[0] if self.is_switch else None
        return plain_marks(self._data, self.currencies, "", self.date, typed, view[TIER], liquid)

    def _named_marks(self) -> Marks:
        """A ticket is on the quotes and under the ISDA convention, whatever the other pages use."""
        view = self.view.of(self.view.state.with_settings({shared.MODE.key: None, shared.CONVENTION.key: None}))
        coupon_bp = self.trade.coupon_bp
        note = maybe(lambda: coupon_to_read_at(view.setup.market, coupon_bp))
        if not (note and coupon_bp is not None):
            return self._marks_of(view)
        typed = view.state.typed.with_values(Owner(view.name), {"coupon": coupon_bp * BP})
        return self._marks_of(view.of(replace(view.state, typed=typed))).noting(note)

    def _marks_of(self, view: View) -> Marks:
        try:
            market = view.market
        except InputError:
            # Where the rates are at fault, this says so. With a typed level, bad quotes can be done without.
            plain_marks(view.data, self.currencies, view.name, view.day, view.assumptions, view.seniority)
            curves = {"seniority": view.seniority, "clause": view[shared.CLAUSE] or None}
            return find_marks(view.data, self.currencies, view.name, view.day, view.assumptions, self.level, curves)
        records = [Input(name, value, "", "fitted") for name, value in view.fitted.items()]
        records += [Input(name, value, "", "typed", TRIED) for name, value in view.tried.items()]
        fit = maybe(lambda: view.fit)
        marks = Marks(market.recording(*records), view.model, view.seniority, is_simulated=view.setup.is_simulated)
        return replace(marks, fit_notes=fit.notes) if fit and not view.tried else marks
