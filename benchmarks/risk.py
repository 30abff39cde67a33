"""All the risk measures of a book, against QuantLib bumping and repricing it in one currency; and how they scale."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import QuantLib as ql

import assets
from analytics import Assumptions, Lognormal, MarketData, read_quotes, value_book
from analytics.market.dates import standard_maturity
from analytics.risk import book_risk
from benchmarks import quantlib
from benchmarks.timing import Ratio, paired

_DAY, _RATE, _RECOVERY, _SPOT = dt.date(2011, 4, 13), 0.02, 0.4, 1.45
_MODEL, _HELD = Lognormal(gamma=-0.32, rho=-0.1), ("gamma", "rho")


def run() -> list[Ratio]:
    italy = read_quotes(Path(assets.__file__).parent / "examples" / "italy-2011-04-13.csv")
    some, many, book = _like(italy, 20), _like(italy, 200), _book(1_000, italy)
    desk = _book(1_000, many)
    pairs = (
        (
            "Risk of 1,000 trades on 200 names, calibration included", _whole(desk, many),
            "QuantLib, bump and reprice each distinct contract", _peer(desk, many), 1 / 3, 5,
        ),
        (
            "Risk of 1,000 trades on one name, from the tables", _ours(book, italy),
            "QuantLib, build, bump and reprice each distinct contract", lambda: _peer(book, italy)(), 1.0, 9,
        ),
        (
            "Risk of 10,000 trades on 20 names", _ours(_book(10_000, some), some),
            "1,000", _ours(_book(1_000, some), some), 12.0, 9,
        ),
    )  # fmt: skip
    return [Ratio(name, other, *paired(ours, peer, count), target) for name, ours, other, peer, target, count in pairs]


def _whole(book: pd.DataFrame, quotes: pd.DataFrame) -> Callable[[], object]:
    """From the two tables to every measure in both currencies, with each name's γ and ρ fitted."""
    assumptions = Assumptions().set("EURUSD", _SPOT)
    return lambda: value_book(MarketData(quotes, book=book), assumptions=assumptions).to_frame()


def _like(quotes: pd.DataFrame, names: int) -> pd.DataFrame:
    """Made-up names, whose spreads are up to four times these."""
    columns = ["bid_bp", "ask_bp", "mid_bp"]
    scaled = (
        quotes.assign(entity=f"Name {number}", **{name: quotes[name] * scale for name in columns})
        for number, scale in enumerate(np.linspace(1, 4, names))
    )
    return pd.concat(scaled, ignore_index=True)


def _book(count: int, quotes: pd.DataFrame) -> pd.DataFrame:
    """Trades in both currencies, on every standard maturity out to ten years."""
    random = np.random.default_rng(count)
    return pd.DataFrame(
        {
            "trade_id": [f"T{number}" for number in range(count)],
            "entity": random.choice(quotes["entity"].unique().tolist(), count),
            "currency": random.choice(["USD", "EUR"], count),
            "side": random.choice(["buy", "sell"], count),
            "notional": random.integers(1, 50, count) * 1e6,
            "coupon_bp": random.choice([25.0, 100.0, 500.0], count),
            "maturity": standard_maturity(np.datetime64(_DAY), random.integers(1, 41, count) / 4),
        }
    )


def _ours(book: pd.DataFrame, quotes: pd.DataFrame) -> Callable[[], object]:
    """From the two tables to the table of every measure."""
    return lambda: book_risk(book, quotes, _MODEL, _SPOT, hold=_HELD).to_frame()


def _peer(book: pd.DataFrame, quotes: pd.DataFrame) -> Callable[[], object]:
    """The value, CS01, CS01 by tenor, recovery01 and IR01. The swaps are built before the work that is returned."""
    discount, raised = (quantlib.flat_discount(_DAY, rate) for rate in (_RATE, _RATE + 1e-4))
    names = []
    for entity, trades in book.drop_duplicates(["entity", "maturity", "coupon_bp"]).groupby("entity"):
        own = quotes[(quotes["entity"] == entity) & (quotes["currency"] == "USD")]
        tenors, mids = own["tenor_years"].tolist(), own["mid_bp"].to_numpy() * 1e-4
        curve = quantlib.bootstrap(_DAY, tenors, mids.tolist(), discount, _RECOVERY)
        swaps = [
            quantlib.swap(_DAY, maturity.date(), coupon * 1e-4, curve, discount, _RECOVERY)
            for maturity, coupon in zip(trades["maturity"], trades["coupon_bp"], strict=True)
        ]
        bumped = [(mids + shift, _RECOVERY, discount) for shift in (0.0, 1e-4, *1e-4 * np.eye(len(mids)))]
        names.append((tenors, swaps, [*bumped, (mids, _RECOVERY + 0.01, discount), (mids, _RECOVERY, raised)]))

    def reprice() -> list[float]:
        values = []
        for tenors, swaps, scenarios in names:
            for spreads, recovery, rates in scenarios:
                curve = quantlib.bootstrap(_DAY, tenors, spreads.tolist(), rates, recovery)
                engine = ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(curve), recovery, rates)
                for swap in swaps:
                    swap.setPricingEngine(engine)
                    values.append(swap.NPV())
        return values

    return reprice
