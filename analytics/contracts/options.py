"""Options to enter a CDS, by Black's formula on the forward spread and the forward annuity."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from analytics.arrays import BP, Dates, Floats, floats
from analytics.contracts.common import black, check_single, legs_today
from analytics.contracts.terms import OPTION_STRIKE, OPTION_VOLATILITY
from analytics.errors import InputError
from analytics.market.dates import days, standard_maturity
from analytics.market.market import Market
from analytics.market.schedule import Convention
from analytics.market.tenors import LONGEST, parse_tenor
from analytics.models.base import SIGMA_Y, Model
from analytics.pricing import Engine


@dataclass(frozen=True, eq=False)
class CdsOptions:
    """The liquid currency's option, then the contract currency's. Values are fractions of the notional.

    Both options lapse if the name defaults before expiry. For a payer that does not, add `front_end_protection`.
    """

    currency: tuple[str, str]
    expiry_years: float
    volatility: float
    forward_bp: Floats
    strike_bp: Floats
    forward_annuity: Floats
    payer: Floats
    """The right to buy protection at the strike."""
    receiver: Floats
    front_end_protection: Floats

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({field.name: getattr(self, field.name) for field in fields(self)})


def cds_options(
    market: Market,
    model: Model,
    expiry: str | float = "1Y",
    tenor: str | float = "5Y",
    strike_bp: float | None = None,
    volatility: float | None = None,
) -> CdsOptions:
    """The right, at `expiry`, to a CDS that runs `tenor` longer.

    Unless given, the strike is each currency's own forward spread and the volatility is the model's σY.
    """
    check_single(market, model)
    start, length = parse_tenor(expiry), parse_tenor(tenor)
    if start + length > LONGEST:
        raise InputError(f"The option's expiry and its swap's tenor come to more than {LONGEST:g} years.")
    if volatility is None:
        volatility = float(model.values().get("sigma_y", SIGMA_Y.default or 0.0))
    volatility = float(OPTION_VOLATILITY.check(volatility))
    engine = Engine(market, model, _terms(market, start, length))
    both = legs_today(engine)
    protection, annuity = (np.stack([getattr(legs, leg) for legs in both]) for leg in ("protection", "annuity"))
    forward_annuity = annuity[:, 1] - annuity[:, 0]
    forward = (protection[:, 1] - protection[:, 0]) / np.where(forward_annuity > 1e-12, forward_annuity, np.nan)
    strike = forward if strike_bp is None else np.full(2, OPTION_STRIKE.check(strike_bp * BP))
    years = float(engine.schedule.pillars[0])
    call, put = black(np.where(forward < 0, np.nan, forward), strike, volatility**2 * years)
    return CdsOptions(
        currency=(market.liquid, market.contract),
        expiry_years=years,
        volatility=volatility,
        forward_bp=forward / BP,
        strike_bp=strike / BP,
        forward_annuity=forward_annuity,
        payer=forward_annuity * call,
        receiver=forward_annuity * put,
        front_end_protection=protection[:, 0],
    )


def _terms(market: Market, start: float, length: float) -> Floats | Dates:
    """A standard swap ends on a standard date, but the option expires on its own."""
    if market.convention is not Convention.ISDA:
        return floats([start, start + length])
    expiry = market.dates + np.timedelta64(round(start * 365), "D")
    return days([expiry, standard_maturity(expiry, length)])
