"""Options to enter a CDS, by Black's formula on the forward spread and the forward annuity."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from analytics.arrays import BP, Dates, Floats, floats
from analytics.contracts.common import black, checked_single, legs_today
from analytics.contracts.implied import implied_volatility, stand_in
from analytics.contracts.outlook import has_outlook
from analytics.contracts.terms import OPTION_STRIKE, OPTION_VOLATILITY
from analytics.errors import InputError
from analytics.market.dates import days, standard_maturity
from analytics.market.market import Market
from analytics.market.schedule import Convention
from analytics.market.tenors import LONGEST, parse_tenor
from analytics.models.base import Model
from analytics.notes import Note
from analytics.pricing import Engine
from analytics.results import Result

VolatilitySource: TypeAlias = Literal["given", "model", "assumed"]

_COLUMNS = (
    "currency", "expiry_years", "volatility", "forward_bp", "strike_bp", "forward_annuity", "payer", "receiver",
    "front_end_protection",
)  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False)
class CdsOptions(Result):
    """The liquid currency's option, then the contract currency's. Values are fractions of the notional.

    `currency` names the two. `expiry_years` is the time to expiry. `forward_bp` is the swap's forward spread,
    `strike_bp` its strike, and `forward_annuity` its risky annuity today. The `receiver` is the right to sell
    protection at the strike. `notes` warn of a volatility that is assumed or missing. Both options lapse if the name
    defaults before expiry. For a payer that does not, add `front_end_protection`.
    """

    currency: tuple[str, str]
    expiry_years: float
    volatility: float
    """Black's yearly volatility of the liquid currency's forward spread, as a decimal."""
    forward_bp: Floats
    strike_bp: Floats
    forward_annuity: Floats
    payer: Floats
    """The right to buy protection at the strike."""
    receiver: Floats
    front_end_protection: Floats
    volatility_contract: float = math.nan
    """The same for the contract currency. A model gives each currency its own."""
    volatility_source: VolatilitySource = "given"
    """It was "given" by the caller, implied by the "model", or "assumed" where the model moves no spreads."""
    notes: tuple[Note, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """One row for each currency, with its own volatility."""
        frame = pd.DataFrame({name: getattr(self, name) for name in _COLUMNS})
        return frame.assign(volatility=[self.volatility, self.volatility_contract])

    def summary(self) -> str:
        origin = {"given": "given", "model": "implied by the model", "assumed": "assumed"}[self.volatility_source]
        return "\n".join([super().summary(), f"The volatility is {origin}.", *self.notes])


def cds_options(
    market: Market,
    model: Model,
    expiry: str | float = "1Y",
    tenor: str | float = "5Y",
    strike_bp: float | None = None,
    volatility: float | None = None,
) -> CdsOptions:
    """The right, at `expiry`, to a CDS that runs `tenor` longer, each in years or as a label such as "3M".

    `market` is one name on one day. `model` gives the contract currency's curve, and the volatility unless that is
    given. `strike_bp` is the swap's spread: unless given, each currency's own forward spread. `volatility` is Black's
    yearly volatility of the forward spread, as a decimal. Unless given, each currency has the one at which Black's
    formula gives the model's own price for this expiry, tenor and strike.

    >>> cds_options(market, model, "6M", "5Y", volatility=0.6).payer.round(3).tolist()
    [0.011, 0.008]
    """
    model = checked_single(market, model)
    start, length = parse_expiry(expiry), parse_tenor(tenor)
    if start + length > LONGEST:
        raise InputError(f"The option's expiry and its swap's tenor come to more than {LONGEST:g} years.")
    engine = Engine(market, model, _terms(market, start, length))
    both = legs_today(engine)
    protection, annuity = (np.stack([getattr(legs, leg) for legs in both]) for leg in ("protection", "annuity"))
    forward_annuity = annuity[:, 1] - annuity[:, 0]
    forward = (protection[:, 1] - protection[:, 0]) / np.where(forward_annuity > 1e-12, forward_annuity, np.nan)
    strike = forward if strike_bp is None else np.full(2, OPTION_STRIKE.check(strike_bp * BP))
    years = float(engine.schedule.pillars[0])
    volatilities, source, notes = _volatilities(engine, forward, strike, volatility)
    call, put = black(np.where(forward < 0, np.nan, forward), strike, volatilities**2 * years)
    return CdsOptions(
        currency=(market.liquid, market.contract),
        expiry_years=years,
        volatility=float(volatilities[0]),
        forward_bp=forward / BP,
        strike_bp=strike / BP,
        forward_annuity=forward_annuity,
        payer=forward_annuity * call,
        receiver=forward_annuity * put,
        front_end_protection=protection[:, 0],
        volatility_contract=float(volatilities[1]),
        volatility_source=source,
        notes=notes,
    ).of(market, engine.model)


def parse_expiry(expiry: str | float) -> float:
    try:
        return parse_tenor(expiry)
    except InputError:
        raise InputError(f"An option's expiry is a whole number of months from 3M to 30Y, not '{expiry}'.") from None


def _volatilities(
    engine: Engine, forward: Floats, strike: Floats, given: float | None
) -> tuple[Floats, VolatilitySource, tuple[Note, ...]]:
    if given is not None:
        return np.full(2, OPTION_VOLATILITY.check(given)), "given", ()
    found = np.full(2, math.nan)
    for row in np.flatnonzero(forward > 0):
        found[row] = implied_volatility(engine, row == 1, strike[row] / forward[row])
    source: VolatilitySource = "model" if has_outlook(engine.model) else "assumed"
    notes = []
    if source == "assumed":
        text = (
            f"The {engine.model.name} model does not move spreads before default. The volatility is assumed to be "
            f"that of a lognormal hazard with σY at {stand_in(engine.model).sigma_y:.0%}."
        )
        notes.append(Note(text, "assumed-option-volatility", "warning"))
    if np.isnan(found).any():
        text = (
            "No Black volatility gives the model's price for this option: its spread can be zero or negative, "
            "or moves too much. Give a volatility to price it."
        )
        notes.append(Note(text, "no-option-volatility", "warning"))
    if (found == 0).any():
        text = "In this model the spread cannot cross the strike by the expiry, so the option has no time value."
        notes.append(Note(text, "no-time-value", "warning"))
    return found, source, tuple(notes)


def _terms(market: Market, start: float, length: float) -> Floats | Dates:
    """A standard swap ends on a standard date, but the option expires on its own."""
    if market.convention is not Convention.ISDA:
        return floats([start, start + length])
    expiry = market.dates + np.timedelta64(round(start * 365), "D")
    return days([expiry, standard_maturity(expiry, length)])
