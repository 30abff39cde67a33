"""Spreads from the reference solvers: by QuantLib's engine on daily curves under `isda`, and else by quadrature.

Only inputs are read from `analytics`: the parameters, the flat rates, the recoveries and the bootstrapped curve.
"""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd
import QuantLib as ql

from analytics import Market, Model
from benchmarks import quantlib
from benchmarks.reference.solvers import SOLVERS, Array


def reference_prices(market: Market, model: Model, tenors: Sequence[float]) -> pd.DataFrame:
    """The columns of `Prices.to_frame` that depend on the solver, for tenors of whole quarters."""
    standard = market.convention == "isda"
    a_year = 365 if standard else 384
    days = np.arange(int((max(tenors) + 0.3 * standard) * a_year) + 1) / a_year
    # A hazard can change fastest at the very start.
    early = np.geomspace(1e-9, 0.5, 3000)
    times = np.union1d(days, early[early < days[-1]])
    values = {name: float(value) for name, value in model.resolved(market.curve).values().items()}
    hazards = SOLVERS[model.name](values, times, market.curve.integral(times) if market.curve else None)
    rates = market.discount.rates.item(), market.discount_contract.rates.item()
    recoveries = float(market.recovery), float(market.recovery_contract)
    frame = pd.DataFrame({"tenor_years": tenors})
    for name, hazard, rate, recovery in zip(("liquid", "contract"), hazards, rates, recoveries, strict=True):
        if standard:
            spreads = _standard_spreads(market.date, np.interp(days, times, hazard), rate, recovery, tenors)
        else:
            spreads = [(1 - recovery) * _spread(times, hazard, rate, tenor, market.convention) for tenor in tenors]
        frame[f"{name}_bp"] = 1e4 * np.array(spreads)
        frame[f"{name}_survival"] = np.exp(-np.interp(tenors, times, hazard))
    defaults = (1 - frame["contract_survival"]) / (1 - frame["liquid_survival"])
    return frame.assign(prop3_error=(1 + values.get("gamma", 0.0)) / defaults - 1)


def _spread(times: Array, hazard: Array, rate: float, tenor: float, convention: str) -> float:
    """For a loss of one."""
    times, hazard = times[times <= tenor + 1e-12], hazard[times <= tenor + 1e-12]
    protection = np.trapezoid(np.exp(-rate * times), -np.expm1(-hazard))
    if convention == "continuous":
        return float(protection / np.trapezoid(np.exp(-rate * times - hazard), times))
    quarters = np.arange(1, round(4 * tenor) + 1) / 4
    return float(protection / np.exp(-rate * quarters - np.interp(quarters, times, hazard)).sum() * 4)


def _standard_spreads(day: dt.date, daily: Array, rate: float, recovery: float, tenors: Sequence[float]) -> list[float]:
    discount, today = quantlib.flat_discount(day, rate), quantlib.date(day)
    # QuantLib refuses a negative hazard, which some models have. Moving it into the rate would change the contract.
    if np.diff(daily).min() < -1e-12:
        return [np.nan] * len(tenors)
    hazards = (np.maximum(np.diff(daily), 0.0) * 365).tolist()
    curve = ql.HazardRateCurve([today + n for n in range(len(daily))], [hazards[0], *hazards], ql.Actual365Fixed())
    curve.enableExtrapolation()
    ends = (ql.cdsMaturity(today, ql.Period(round(12 * tenor), ql.Months), quantlib.roll_rule(day)) for tenor in tenors)
    spreads = []
    for end in ends:
        swap = quantlib.swap(day, end.to_date(), 0.01, curve, discount, recovery)
        annuity = -(swap.couponLegNPV() + swap.accrualRebateNPV()) / 0.01
        if len(swap.coupons()) == 1:
            # In a contract of one period QuantLib leaves out the last day, which the standard counts.
            paid = swap.coupons()[0].date()
            annuity += discount.discount(paid) * curve.survivalProbability(paid - 1) / 360
        spreads.append(swap.defaultLegNPV() / annuity)
    return spreads
