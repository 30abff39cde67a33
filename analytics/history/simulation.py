"""Simulated histories whose true γ and ρ are known. `python -m analytics.history.simulation DIR` writes the example."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.arrays import BP, Dates, Floats, Number, floats
from analytics.calibration.rows import BLOCK, model_rows
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.models.base import Model
from analytics.models.lognormal import Lognormal
from analytics.pricing import Engine

_DAY = 1 / 252
_CYCLE = 780


@dataclass(frozen=True)
class Name:
    """An invented entity. Each pair is a value in calm times and at the height of the crisis.

    `half_spread` is half the bid/ask as a share of the 5Y mid; it is wider at the other tenors.
    """

    name: str
    spread_bp: tuple[float, float] = (200.0, 200.0)
    gamma: tuple[float, float] = (-0.25, -0.25)
    rho: tuple[float, float] = (-0.4, -0.4)
    half_spread: float = 0.01


EXAMPLE_NAMES = (
    Name("Aldoria", (140.0, 480.0), (-0.16, -0.32), (-0.25, -0.65), 0.006),
    Name("Brevania", (230.0, 620.0), (-0.22, -0.28), (-0.15, -0.5), 0.025),
    Name("Corvane Bank", (90.0, 210.0), (0.0, 0.0), (-0.45, -0.45), 0.012),
)
_EXAMPLE_SEED = 11


def simulate(
    names: Sequence[Name],
    days: int,
    seed: int,
    model: Model | None = None,
    tenors: Sequence[float] = (1, 3, 5, 7, 10),
    noise: tuple[float, float] = (0.0, 1.0),
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """USD and EUR quotes, and EURUSD, on successive business days, with a crisis in the middle of every three years.

    USD spreads are lognormal and correlated with EURUSD by ρ. EUR spreads are the model's on that day's curve.
    `noise` is the standard deviation of each currency's mids about the truth, in half bid/asks.
    """
    model, years, random = model or Lognormal(), floats(tenors), np.random.default_rng(seed)
    dates = np.busday_offset(np.datetime64("2021-01-04"), np.arange(days))
    crisis = np.exp(-(((np.arange(days) % _CYCLE / _CYCLE - 0.5) / 0.15) ** 2))
    fx_shocks = random.standard_normal(days)
    rates = 1.25 * np.exp(np.cumsum(model.sigma_z * np.sqrt(_DAY) * fx_shocks) - 0.1 * crisis)
    tables = []
    for name in names:
        level, gamma, rho = (a + (b - a) * crisis for a, b in (np.log(name.spread_bp), name.gamma, name.rho))
        shocks = rho * fx_shocks + np.sqrt(1 - rho**2) * random.standard_normal(days)
        liquid = _curves(level + _wander(shocks, model.values().get("sigma_y", 0.5)), years)
        own = model.replace(rho=rho, gamma=gamma if model.has_jump() else 0.0)
        half = name.half_spread * (1 + 0.6 * np.abs(np.log(years / 5)))
        spreads = liquid, _contract_spreads(dates, years, liquid, own)
        for currency, truth, size in zip(("USD", "EUR"), spreads, noise, strict=True):
            mid = truth * (1 + size * half * random.standard_normal(truth.shape))
            table = _table(dates, years, mid).assign(entity=name.name, currency=currency)
            table["bid_bp"], table["ask_bp"] = (mid - truth * half).ravel(), (mid + truth * half).ravel()
            table["true_gamma"] = np.repeat(np.broadcast_to(own.jump, days), len(years))
            table["true_rho"] = np.repeat(rho, len(years))
            tables.append(table)
    quotes = pd.concat(tables).sort_values(["date", "entity", "currency"], kind="stable", ignore_index=True)
    fx = pd.DataFrame({"date": dates, "pair": "EURUSD", "rate": rates})
    return quotes.assign(origin="simulated"), fx.assign(origin="simulated")


def example_files() -> dict[str, str]:
    """The shipped example by file name, untidy as real data is: late tenors, stale spells, gaps and holidays."""
    quotes, fx = simulate(EXAMPLE_NAMES, _CYCLE, _EXAMPLE_SEED, tenors=(1, 3, 5, 10), noise=(0.1, 1.0))
    day = pd.factorize(quotes["date"])[0]
    thin, in_euro = quotes["entity"] == "Brevania", quotes["currency"] == "EUR"
    stale = thin & in_euro & (day >= 640) & (day < 652)
    quotes.loc[stale, ["bid_bp", "ask_bp"]] = (
        quotes[stale].groupby("tenor_years")[["bid_bp", "ask_bp"]].transform("first")
    )
    quotes = quotes[~(thin & (((day < 120) & (quotes["tenor_years"] != 5)) | (in_euro & (day >= 420) & (day < 428))))]

    shown = quotes.assign(tenor=quotes["tenor_years"].map(tenor_label))
    shown = shown.round({"bid_bp": 1, "ask_bp": 1, "true_gamma": 3, "true_rho": 3})
    shown.loc[shown.duplicated(["date", "entity"]), ["true_gamma", "true_rho"]] = np.nan
    columns = ["date", "entity", "currency", "tenor", "bid_bp", "ask_bp", "true_gamma", "true_rho", "origin"]
    fx = fx[~fx["date"].dt.strftime("%m-%d").isin(["01-01", "05-01", "12-25", "12-26"])]
    fx = fx.assign(EURUSD=fx["rate"].round(4))
    return {
        "simulated-history.csv": shown[columns].to_csv(index=False, lineterminator="\n"),
        "simulated-history-fx.csv": fx[["date", "EURUSD", "origin"]].to_csv(index=False, lineterminator="\n"),
    }


def _wander(shocks: Floats, volatility: Number) -> Floats:
    """The log-spread about its level. It reverts in about a year, so that long histories stay plausible."""
    path = shocks * volatility * np.sqrt(_DAY)
    for day in range(1, len(path)):
        path[day] += path[day - 1] * (1 - _DAY)
    return floats(path)


def _curves(log_spread: Floats, tenors: Floats) -> Floats:
    """Curves through the 5Y spread that are steep when it is low and flatten as it rises."""
    steepness = np.clip(0.12 - 0.07 * (log_spread - np.log(200.0)), -0.05, 0.3)
    return floats(np.exp(log_spread)[:, None] * (tenors / 5) ** steepness[:, None])


def _contract_spreads(dates: Dates, tenors: Floats, liquid: Floats, model: Model) -> Floats:
    market = Market.stack(_table(dates, tenors, liquid).assign(entity="", currency="USD"))
    blocks = [slice(first, first + BLOCK) for first in range(0, len(dates), BLOCK)]
    engines = (Engine(market[rows].checked(), model_rows(model, rows), tenors) for rows in blocks)
    return np.concatenate([engine.contract().spread for engine in engines]) / BP


def _table(dates: Dates, tenors: Floats, mids: Floats) -> pd.DataFrame:
    rows = {"date": np.repeat(dates, len(tenors)), "tenor_years": np.tile(tenors, len(dates)), "mid_bp": mids.ravel()}
    return pd.DataFrame(rows)


if __name__ == "__main__":
    for file, text in example_files().items():
        Path(sys.argv[1], file).write_text(text, encoding="utf-8", newline="")
