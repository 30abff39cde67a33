"""A made-up desk: invented names, quotes, rates and trades. `python -m analytics.risk.simulation DIR` writes it."""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from analytics.arrays import Floats, floats
from analytics.market.dates import standard_maturity, year_fraction

# Three weeks that cross a roll and a coupon date.
_DAYS = np.busday_offset(np.datetime64("2026-03-09"), np.arange(15))
_TENORS = np.array([1, 3, 5, 7, 10])
_SEED = 3
_VOLATILITIES = 0.5 * 0.12


class _Name(NamedTuple):
    """`spread_bp` is the first day's 5Y. With no `contract` currency quoted, the file gives γ and ρ."""

    name: str
    seniority: str
    liquid: str
    contract: str
    spread_bp: float
    recovery: float
    gamma: float
    rho: float


_NAMES = (
    _Name("Valmora", "senior", "USD", "EUR", 185, 0.4, -0.3, -0.1),
    _Name("Estrada", "senior", "USD", "EUR", 110, 0.4, -0.22, -0.05),
    _Name("Okushima", "senior", "USD", "JPY", 48, 0.35, -0.42, 0.35),
    _Name("Avalon", "senior", "USD", "GBP", 62, 0.4, -0.25, -0.05),
    _Name("Rhenbank", "senior", "EUR", "", 95, 0.4, 0.1, 0.3),
    _Name("Rhenbank", "sub", "EUR", "", 190, 0.2, 0.1, 0.3),
)
_SPOTS = {"EURUSD": (1.16, 4), "GBPUSD": (1.34, 4), "USDJPY": (155.0, 2)}
_RATES = {"USD": (3.6, 3.9), "EUR": (2.0, 2.7), "GBP": (3.7, 4.1), "JPY": (0.9, 1.7)}
_BOOK = """\
VAL-1,Valmora,senior,EUR,buy,43000000,100,2030-12-20
VAL-2,Valmora,senior,USD,sell,50000000,100,2030-12-20
VAL-3,Valmora,senior,USD,buy,4000000,100,2028-06-20
EST-1,Estrada,senior,EUR,sell,25000000,100,2030-12-20
EST-2,Estrada,senior,USD,buy,20000000,100,2030-12-20
EST-3,Estrada,senior,EUR,buy,5000000,25,2035-12-20
OKU-1,Okushima,senior,JPY,buy,4000000000,100,2030-06-20
OKU-2,Okushima,senior,USD,sell,20000000,100,2030-06-20
AVA-1,Avalon,senior,GBP,buy,15000000,25,2029-12-20
AVA-2,Avalon,senior,USD,sell,12000000,100,2032-12-20
RHE-1,Rhenbank,senior,EUR,buy,15000000,100,2030-12-20
RHE-2,Rhenbank,senior,USD,sell,12000000,100,2028-12-20
RHE-3,Rhenbank,sub,EUR,sell,6000000,100,2030-12-20
"""


def example_files() -> dict[str, str]:
    """The text of each file, by its name."""
    random = np.random.default_rng(_SEED)
    market = _walk(random, 0.02)
    quotes = pd.concat(_quotes(each, market, random) for each in _NAMES).sort_values("date", kind="stable")
    spots = {
        pair: (spot * np.exp(_walk(random, 0.004) + market * (0.1 if pair[:3] == "USD" else -0.1))).round(places)
        for pair, (spot, places) in _SPOTS.items()
    }
    rates = [
        pd.DataFrame({"date": _DAYS, "currency": code, "tenor": tenor, "zero_rate_pct": (level + walk).round(3)})
        for code, levels in _RATES.items()
        for walk in [_walk(random, 0.03)]
        for tenor, level in zip(("1Y", "10Y"), levels, strict=True)
    ]
    columns = ["trade_id", "entity", "seniority", "currency", "side", "notional", "coupon_bp", "maturity"]
    tables = {
        "book": pd.DataFrame([line.split(",") for line in _BOOK.splitlines()], columns=columns),
        "quotes": quotes,
        "fx": pd.DataFrame({"date": _DAYS, **spots}),
        "rates": pd.concat(rates).sort_values("date", kind="stable"),
    }
    return {
        f"simulated-desk-{kind}.csv": table.assign(origin="simulated").to_csv(index=False, lineterminator="\n")
        for kind, table in tables.items()
    }


def _walk(random: np.random.Generator, step: float) -> Floats:
    return floats(np.append(0.0, np.cumsum(random.normal(0.0, step, len(_DAYS) - 1))))


def _quotes(name: _Name, market: Floats, random: np.random.Generator) -> pd.DataFrame:
    """Contract spreads follow the rule of thumb (1 + γ)(1 + ρ σY σZ T/2), so that no model is favoured."""
    years = year_fraction(_DAYS[:, None], standard_maturity(_DAYS[:, None], _TENORS))
    liquid = name.spread_bp * np.exp(market + _walk(random, 0.012))[:, None] * (years / 5) ** 0.35
    curves = {name.liquid: liquid}
    if name.contract:
        gamma = name.gamma + _walk(random, 0.002)[:, None]
        curves[name.contract] = liquid * (1 + gamma) * (1 + name.rho * _VOLATILITIES * years / 2)
    given = {} if name.contract else {"gamma": name.gamma, "rho": name.rho}
    half = max(0.012 * name.spread_bp, 1.0)
    return pd.concat(
        pd.DataFrame(
            {
                "date": np.repeat(_DAYS, len(_TENORS)),
                "entity": name.name,
                "seniority": name.seniority,
                "currency": currency,
                "tenor": [f"{tenor}Y" for tenor in _TENORS] * len(_DAYS),
                "bid_bp": (mids - half).ravel().round(1),
                "ask_bp": (mids + half).ravel().round(1),
                "recovery": name.recovery,
                **given,
            }
        )
        for currency, mids in curves.items()
    )


if __name__ == "__main__":
    for file, text in example_files().items():
        Path(sys.argv[1], file).write_text(text, encoding="utf-8", newline="")
