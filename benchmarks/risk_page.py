"""The Risk page on 2,000 names: what a new spot or another name on show costs, against a move of γ."""

import datetime as dt
import itertools
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analytics.market.dates import standard_maturity
from app.runtime.screen import respond
from app.server.local import local_services
from app.state.context import Context
from benchmarks.monitor import desk_quotes
from benchmarks.timing import Ratio, paired, seconds

_NAMES = 2000


def run() -> list[Ratio]:
    quotes = desk_quotes(_NAMES)
    names = quotes["entity"].unique().tolist()
    with tempfile.TemporaryDirectory() as folder:
        context = Context(local_services(Path(folder)))
        shown: dict[str, Any] = {}

        def send(*actions: dict[str, Any]) -> None:
            answer = respond({**shown, "actions": list(actions)}, context)
            shown.update(state=answer["state"], shown=answer["shown"])
            if answer["state"].get("errors"):
                raise RuntimeError(answer["state"]["errors"])
            if answer["jobs"]:
                time.sleep(0.1)
                send({"do": "poll"})

        def each(key: str, values: Iterable[object], **more: bool) -> Callable[[], None]:
            """Every call has a value that no earlier one had, so none is answered from memory."""
            fresh = iter(values)
            return lambda: send({"do": "set", "key": key, "value": next(fresh), **more})

        files = {"quotes.csv": quotes, "book.csv": _book(names, quotes["date"].max())}
        load = {"do": "load", "files": [{"name": n, "text": table.to_csv(index=False)} for n, table in files.items()]}
        send(load, {"do": "set", "key": "spot", "value": 1.1}, {"do": "set", "key": "page", "value": "risk"})
        # In a drag that is under way, which is the cheapest move of γ.
        drag = each("gamma", itertools.count(-0.3, 0.001), dragged=True)
        spot, move = paired(each("spot", itertools.count(1.2, 0.001)), drag, 7)
        name = statistics.median(map(seconds, [each("entity", names[1:])] * 7))
    return [
        Ratio("Risk page on 2,000 names: a new spot", "a move of γ", spot, move, 2.0),
        Ratio("Risk page on 2,000 names: another name on show", "a move of γ", name, move, 2.0),
    ]


def _book(names: list[str], day: dt.date) -> pd.DataFrame:
    """On each name, protection bought in one currency and sold in the other."""
    count = 2 * len(names)
    tenors = np.random.default_rng(2).integers(2, 21, count) / 2
    columns: dict[str, Any] = {"trade_id": [f"T{number}" for number in range(count)], "entity": np.repeat(names, 2)}
    columns |= {"currency": ["EUR", "USD"] * len(names), "side": ["buy", "sell"] * len(names)}
    maturities = standard_maturity(np.datetime64(day, "D"), tenors)
    return pd.DataFrame({**columns, "notional": 10_000_000, "coupon_bp": 100, "maturity": maturities})
