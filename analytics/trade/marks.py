"""What one name's quotes and model say of a contract, in either of its two currencies."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from analytics.arrays import BP, floats
from analytics.errors import InputError
from analytics.market.assembly import unknown_recovery_note
from analytics.market.curves import Curve
from analytics.market.dates import standard_maturity
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.models.base import GAMMA, Model
from analytics.notes import Note
from analytics.origins import Input, Inputs
from analytics.pricing import Engine, pricing_warnings
from analytics.results import conversion_input, list_inputs
from analytics.trade.converter import POINT, Converter
from analytics.trade.terms import TermError, Trade

FLAT_RATE = "assumed-flat-rate"

_GAMMAS = (-1 + 1e-9, GAMMA.limits[1])


@dataclass(frozen=True, eq=False)
class Marks:
    """One name on one day, under the ISDA convention, with γ and ρ in the `model` as they are to be used.

    A `market` with no quotes makes it a plain converter. `fit_notes` bear on whatever is taken from the model.
    """

    market: Market
    model: Model
    seniority: str = ""
    fit_notes: tuple[Note, ...] = ()
    is_simulated: bool = False

    @property
    def has_quotes(self) -> bool:
        return bool(self.market.tenors.size)

    @cached_property
    def inputs(self) -> Inputs:
        return list_inputs(self.market, self.model)

    @property
    def knows_quanto(self) -> bool:
        """Whether γ, or ρ in a model with no jump, is more than a default."""
        found = self.inputs.find("gamma" if self.model.has_jump() else "rho")
        return found is not None and found.origin != "assumed"

    def noting(self, *notes: Note) -> "Marks":
        return replace(self, market=self.market.varied(notes=(*notes, *self.market.notes)))

    def is_quoted(self, currency: str) -> bool:
        market = self.market
        return bool((market.liquid_quotes if currency == market.liquid else market.contract_quotes).quoted.any())

    def usual_source(self, currency: str) -> str:
        """A currency's own quotes, unless it has none, or γ or ρ is typed so that the model is asked for."""
        is_typed = any(each.name in ("gamma", "rho") and each.origin == "typed" for each in self.inputs)
        if currency == self.market.liquid or not self.has_quotes:
            return "quotes"
        return "quotes" if self.is_quoted(currency) and not is_typed else "model"

    def converter(self, trade: Trade) -> Converter:
        market, currency = self.market, trade.currency
        if currency not in (market.liquid, market.contract):
            raise TermError(f"The trade is in {currency}, not in {market.liquid} or {market.contract}.", "currency")
        maturity = trade.matures(market.date)
        coupon = self._usual_coupon(currency, maturity) if trade.coupon_bp is None else trade.coupon_bp * BP
        discount = market.discount if currency == market.liquid else market.discount_contract
        recovery = float(conversion_input(market, currency).value)
        return Converter(currency, market.date, maturity, coupon, discount, recovery)

    def recovery(self, currency: str) -> float:
        """What is expected at default."""
        market = self.market
        return float(market.recovery if currency == market.liquid else market.expected_recovery(self.model.jump))

    def rate(self, currency: str) -> Input:
        return next(each for each in self.inputs if (each.name, each.owner) == ("rate", currency))

    def quoted(self, contract: Converter) -> float:
        """The upfront on the curve of the currency's own mids."""
        own = self._own_market(contract.currency)
        assert own.curve is not None
        return contract.upfront_on(own.curve, float(own.recovery))

    def modelled(self, contract: Converter, curve: Curve | None = None) -> tuple[float, float, float]:
        """The model's upfront, and its change for +0.01 on γ and on ρ. `curve` stands in for the liquid one."""
        engine, model = Engine(self.market, self.model, contract.maturities, curve), self.model
        if contract.currency == self.market.liquid:
            return float(engine.liquid.upfront(contract.coupon)[0]), 0.0, 0.0
        way = 1 if model.rho + POINT <= 1 else -1
        gammas = model.jump + floats([0, POINT if model.has_jump() else 0, 0])
        upfronts = engine.contract(gammas, model.rho + floats([0, 0, way * POINT])).upfront(contract.coupon)[:, 0]
        value, by_gamma, by_rho = upfronts.tolist()
        return value, by_gamma - value if model.has_jump() else math.nan, way * (by_rho - value)

    def curve_through(self, contract: Converter, upfront: float) -> Curve | None:
        """The liquid hazards, scaled so that the model gives this upfront; None if no scale does."""
        base = self.market.curve
        if base is None or not np.all(base.rates > 0):
            base = Curve.flat(0.02)

        def miss(log_scale: float) -> float:
            curve = base.scaled(math.exp(log_scale))
            if contract.currency == self.market.liquid:
                return contract.upfront_on(curve, float(self.market.recovery)) - upfront
            engine = Engine(self.market, self.model, contract.maturities, curve)
            return float(engine.contract().upfront(contract.coupon)[0]) - upfront

        for reach in (0.5, 3.0, 7.0):
            if not math.isnan(found := _root(miss, -2 * reach, reach)):
                return base.scaled(math.exp(found))
        return None

    def implied_gamma(self, contract: Converter, upfront: float, curve: Curve) -> float:
        """With ρ held, the γ at which the contract currency has this upfront on the liquid `curve`; or NaN."""
        if not self.model.has_jump():
            return math.nan
        engine = Engine(self.market, self.model, contract.maturities, curve)
        return _root(lambda gamma: float(engine.contract(gamma).upfront(contract.coupon)[0]) - upfront, *_GAMMAS)

    def notes(self, contract: Converter, source: str) -> list[Note]:
        """What a ticket must say, where its level is from the "quotes", the "model" or "typed"."""
        market, currency, notes = self.market, contract.currency, []
        if self.is_simulated and source != "typed":
            notes.append(Note("The quotes are simulated.", "simulated", "warning"))
        if (rate := self.rate(currency)).origin == "assumed":
            text = f"The cash rests on an assumed flat {currency} rate of {float(rate.value) * 100:g}%."
            advice = "To match the ISDA converter, load the day's deposit and swap rates."
            notes.append(Note(f"{text} {advice}", FLAT_RATE, "warning", currency))
        if conversion_input(market, currency).origin == "assumed":
            notes.append(unknown_recovery_note(market.entity, market.standard))
        if source == "quotes" and currency not in market.as_quoted:
            text = "The quotes are read as par spreads, so the conventional spread differs from their mid."
            notes.append(Note(f"{text} If they are conventional, correct their quote type.", "par-quotes"))
        quoted_at = self._usual_coupon(currency, contract.maturity)
        if source == "quotes" and currency in market.as_quoted and abs(quoted_at - contract.coupon) > 1e-12:
            text = f"The quotes are for a {quoted_at / BP:g} bp coupon. At {contract.coupon / BP:g} bp the same curve"
            notes.append(Note(f"{text} gives another conventional spread.", "other-coupon", "warning"))
        if source == "model":
            notes += self.model_notes(contract)
        if source != "typed" and self.has_quotes:
            notes += self._beyond_quotes(contract, currency if source == "quotes" else market.liquid)
        other = market.contract if currency == market.liquid else market.liquid
        kept = [note for note in market.notes if note.place != other or source == "model"]
        return notes + [note for note in kept if note.code != "converted-to-par"]

    def model_notes(self, contract: Converter) -> list[Note]:
        market, years = self.market, (contract.maturity - contract.date).days / 365
        if contract.currency == market.liquid:
            return []
        notes = [note for note in pricing_warnings(market, self.model, years) if note.code != "extrapolated"]
        if not self.knows_quanto:
            symbol = "γ" if self.model.has_jump() else "ρ"
            text = f"No quote gives {symbol} for {market.contract}, so it is assumed to be 0. Type one."
            notes.append(Note(text, "quanto-assumed", "warning", market.contract))
        return [*notes, *self.fit_notes]

    def _own_market(self, currency: str) -> Market:
        market = self.market
        if not self.is_quoted(currency):
            advice = f"{'Take the model, or type' if self.has_quotes else 'Type'} a spread, an upfront or a price."
            whose = f" for {market.entity} on {market.date}" if market.entity else ""
            raise TermError(f"There are no {currency} quotes{whose}. {advice}", "level")
        own = market if currency == market.liquid else market.swapped()
        own = own if own.mode == "market" else own.varied(mode="market")
        if problem := own.problems.item():
            raise TermError(problem, "level")
        return own

    def _usual_coupon(self, currency: str, maturity: dt.date) -> float:
        """That of the quote which is nearest in maturity."""
        market = self.market
        if (quotes := market.as_quoted.get(currency)) is None or not (given := np.isfinite(quotes.coupons)).any():
            return float(market.coupon)
        gaps = np.abs(standard_maturity(market.dates, market.tenors[given]) - np.datetime64(maturity))
        return float(quotes.coupons[given][gaps.argmin()])

    def _beyond_quotes(self, contract: Converter, currency: str) -> list[Note]:
        market = self.market
        tenors = market.tenors[(market.liquid_quotes if currency == market.liquid else market.contract_quotes).quoted]
        first, last = standard_maturity(market.dates, tenors[[0, -1]]).tolist()
        if first <= contract.maturity <= last:
            return []
        where, tenor = ("Before", tenors[0]) if contract.maturity < first else ("Past", tenors[-1])
        text = f"{where} the {tenor_label(tenor)} {currency} quote the hazard is taken as flat."
        return [Note(text, "extrapolated", "warning")]


def coupon_to_read_at(market: Market, coupon_bp: float | None) -> Note | None:
    """Conventional spreads that name no coupon are taken to be for the trade's own. Where that is so, a note of it."""
    if coupon_bp is None or abs(coupon_bp * BP - float(market.coupon)) < 1e-12:
        return None
    is_given = "coupon" in market.columns or Inputs(market.settled).find("coupon")
    if is_given or not any((own.conventional & np.isnan(own.coupons)).any() for own in market.as_quoted.values()):
        return None
    text = f"The conventional spreads name no coupon, so they are taken to be for this trade's {coupon_bp:g} bp."
    return Note(
        f"{text} A book takes them at {float(market.coupon) / BP:g} bp, unless the coupon is set.", "quoted-coupon"
    )


def _root(miss: Callable[[float], float], low: float, high: float) -> float:
    """NaN where there is none between the two, or where the model cannot be solved there."""
    try:
        if miss(low) <= 0 <= miss(high):
            return float(scipy.optimize.brentq(miss, low, high, xtol=1e-11))
    except InputError:
        pass
    return math.nan
