"""A simulated name under both clauses. `python -m analytics.redenomination.simulation DIR` writes the example."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.arrays import BP, Dates, Floats, floats
from analytics.market.cds import Pricer
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.models.lognormal import Lognormal
from analytics.pricing import Engine

EXAMPLE = "simulated-clauses.csv"
GAMMA_DEFAULT, GAMMA_REDENOMINATION, RHO = -0.15, -0.45, -0.35

_NAME = "Dravonia"
_DAYS, _SEED = 250, 5
_TENORS = floats([1, 3, 5, 10])
_HALF_SPREAD = 0.008
_STEP = np.sqrt(1 / 252)


def example_file(fx: pd.DataFrame) -> str:
    """A year with a scare of redenomination in its middle, on the last days of the simulated exchange rates `fx`."""
    model, random = Lognormal(rho=RHO), np.random.default_rng(_SEED)
    dates = fx["date"].to_numpy("datetime64[D]")[-_DAYS:]
    fx_shocks = np.diff(np.log(fx["EURUSD"].to_numpy()))[-_DAYS:] / (model.sigma_z * _STEP)
    scare = np.exp(-(((np.arange(_DAYS) / _DAYS - 0.55) / 0.16) ** 2))
    curves = []
    for calm, rise in ((0.022, 0.4), (0.008, 1.2)):
        shocks = RHO * fx_shocks + np.sqrt(1 - RHO**2) * random.standard_normal(_DAYS)
        level = calm * np.exp(rise * scare + model.sigma_y * _STEP * np.cumsum(shocks))
        curves.append(Curve(_TENORS[:-1], level[:, None] * (_TENORS / 5) ** 0.2))
    half = _HALF_SPREAD * (1 + 0.6 * np.abs(np.log(_TENORS / 5)))
    tables = []
    for (currency, clause), truth in _spreads(dates, model, *curves).items():
        mid = truth * (1 + 0.5 * half * random.standard_normal(truth.shape))
        table = {
            "date": np.repeat(dates, len(_TENORS)),
            "entity": _NAME,
            "currency": currency,
            "clause": clause,
            "tenor": np.tile([tenor_label(tenor) for tenor in _TENORS], _DAYS),
            "bid_bp": (mid - truth * half).ravel().round(1),
            "ask_bp": (mid + truth * half).ravel().round(1),
            "origin": "simulated",
        }
        tables.append(pd.DataFrame(table))
    return pd.concat(tables).sort_values("date", kind="stable").to_csv(index=False, lineterminator="\n")


def _spreads(dates: Dates, model: Lognormal, default: Curve, redenomination: Curve) -> dict[tuple[str, str], Floats]:
    """In bp. The events are independent, so their integrated hazards add in either currency."""
    market = Market.stack(
        pd.DataFrame({"date": dates, "entity": "", "currency": "USD", "tenor_years": 5.0, "mid_bp": 100.0})
    )
    first, second = (Engine(market, model, _TENORS, curve) for curve in (default, redenomination))
    hazards: dict[str, tuple[Pricer, Floats, Floats]] = {
        "USD": (first.liquid_pricer, first.solution.liquid, second.solution.liquid),
        "EUR": (
            first.contract_pricer,
            first.solution.contract(GAMMA_DEFAULT, RHO),
            second.solution.contract(GAMMA_REDENOMINATION, RHO),
        ),
    }
    return {
        (currency, clause): pricer.legs(hazard).spread / BP
        for currency, (pricer, own, more) in hazards.items()
        for clause, hazard in (("CR", own), ("CR14", own + more))
    }


if __name__ == "__main__":
    rates = pd.read_csv(Path(sys.argv[1], "simulated-history-fx.csv"), parse_dates=["date"])
    Path(sys.argv[1], EXAMPLE).write_text(example_file(rates), encoding="utf-8", newline="")
