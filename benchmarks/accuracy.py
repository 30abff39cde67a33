"""Every model's spreads against the reference solvers, on seeded draws from the sliders, at rates up to 30%."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics import InputError, Market, Model, price
from analytics.arrays import Floats
from analytics.models import MODELS
from benchmarks.reference.prices import reference_prices
from benchmarks.timing import Ratio

_TENORS = (0.25, 0.5, 1, 2, 5, 10)
_LONG_TENORS = (*_TENORS, 20, 30)
_DRAWS = 30
# Drawn apart, or left to their defaults.
_NOT_DRAWN = ("loading", "inverse", "b", "a")
_FITTED = ("lambda0", "theta", "sigma", "sigma_abs", "sigma_x")


@dataclass(frozen=True, eq=False)
class Draw:
    market: Market
    model: Model
    tenors: tuple[float, ...]

    def warned(self) -> bool:
        checks = self.model.resolved(self.market.curve).health(self.tenors[-1], self.market.curve)
        return any(check.code == "reduced-accuracy" for check in checks)

    def errors(self) -> Floats:
        """By tenor, the worse currency's error as a share of the spread, or of 100 bp if that is more."""
        sides = ["liquid_bp", "contract_bp"]
        ours = price(self.market, self.model, self.tenors).to_frame()[sides].to_numpy()
        exact = reference_prices(self.market, self.model, self.tenors)[sides].to_numpy()
        return np.asarray((np.abs(ours - exact) / np.maximum(np.abs(exact), 100)).max(axis=1))


def draws(kind: type[Model], mode: str, count: int = _DRAWS) -> Iterator[Draw]:
    """Every fifth runs to 30Y. Quotes that no hazard fits, and curves that the model cannot reach, are drawn again."""
    rng = np.random.default_rng(7)
    while count:
        try:
            draw = Draw(_market(rng, mode), _model(rng, kind, mode), _TENORS if count % 5 else _LONG_TENORS)
            price(draw.market, draw.model, draw.tenors)
        except InputError:
            continue
        count -= 1
        yield draw


def _market(rng: np.random.Generator, mode: str) -> Market:
    # Half a year, from a roll to two days before the next. QuantLib has no spread for a contract with one day left.
    day = pd.Timestamp("2020-03-20") + pd.offsets.BDay(int(rng.integers(130)))
    rate, rate_contract = rng.uniform(-0.01, 0.08), rng.uniform(-0.01, 0.3)
    convention = str(rng.choice(["isda", "isda", "quarterly", "continuous"]))
    if mode == "parameter":
        return Market.without_quotes(date=day, convention=convention, rate=rate, rate_contract=rate_contract)
    level = math.exp(rng.uniform(math.log(10), math.log(2000)))
    tenors = np.array([0.5, 1, 3, 5, 10])[rng.integers(2) :]
    mids = level * (tenors / 5) ** rng.uniform(-0.15, 0.4 if level < 1000 else 0.0)
    quotes = pd.DataFrame({"date": day, "entity": "Drawn", "currency": "USD", "tenor_years": tenors, "mid_bp": mids})
    return Market.from_quotes(quotes, convention=convention, rate=rate, rate_contract=rate_contract)


def _model(rng: np.random.Generator, kind: type[Model], mode: str) -> Model:
    values = {
        name: rng.uniform(*parameter.slider[:2])
        for name, parameter in kind.parameters().items()
        if parameter.mode in (None, mode) and name not in _NOT_DRAWN and not (mode == "market" and name in _FITTED)
    }
    if kind.name == "lognormal":
        values["a"] = rng.uniform(0, 1) if rng.random() < 0.5 else 1e-4
        values["b"] = values.get("y0", 0.0) + rng.uniform(-2, 2) * (500 if values["a"] == 1e-4 else 1)
    return kind().replace(**values)


def run() -> Iterator[Ratio]:
    for kind in MODELS.values():
        for mode in ("market", "parameter"):
            drawn = list(draws(kind, mode))
            worst = np.array([draw.errors().max() for draw in drawn if not draw.warned()])
            # QuantLib cannot price a curve whose hazard is negative.
            found = worst[np.isfinite(worst)]
            counts = f"{len(found)} draws, {len(drawn) - len(worst)} more warned of"
            name = f"worst {kind.name} error, {mode} mode (median {np.median(found):.0e}; {counts})"
            yield Ratio(name, "0.1% of the spread", found.max(), 1e-3, 1.0, "")
