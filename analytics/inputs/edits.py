"""Changing single quotes. All else about the quote, and all other data, stays as it was."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analytics.inputs.market_data import MarketData
from analytics.inputs.tables import POINT
from analytics.readers.results import DATE

_KEY = [*POINT, "clause"]
_SOURCE = "Edits"


class QuoteEdit(NamedTuple):
    """A quote as it is to stand, in bp. With no `mid_bp` it is removed."""

    entity: str
    seniority: str
    currency: str
    date: str
    tenor_years: float
    clause: str
    bid_bp: float | None = None
    ask_bp: float | None = None
    mid_bp: float | None = None
    quote_type: str = "par"
    coupon_bp: float | None = None

    @property
    def point(self) -> tuple[object, ...]:
        return self[: len(_KEY)]


def edited(data: MarketData, edits: Sequence[QuoteEdit]) -> MarketData:
    """A new quote takes its curve's recovery and other columns, and a changed one keeps its own."""
    changes = pd.DataFrame(edits).astype(
        {"date": DATE} | dict.fromkeys(("bid_bp", "ask_bp", "mid_bp", "coupon_bp"), float)
    )
    changes["entity"] = [data.find(name) or name for name in changes["entity"]]
    quotes = data.quotes
    is_edited = pd.MultiIndex.from_frame(quotes[_KEY]).isin(pd.MultiIndex.from_frame(changes[_KEY]))
    others = [name for name in quotes if name not in changes]
    curve = [name for name in _KEY if name != "tenor_years"]
    near = quotes[quotes["entity"].isin(changes["entity"]) & quotes["date"].isin(changes["date"])]
    of_curve = changes[curve].merge(near.groupby(curve, as_index=False)[others].first(), how="left")[others]
    of_point = changes[_KEY].merge(near[[*_KEY, *others]], how="left")[others]
    is_known = np.isfinite(of_point["row"].to_numpy(float))
    rows = pd.concat([changes, of_point.where(pd.Series(is_known), of_curve, axis=0)], axis=1)
    rows = rows.assign(source=_SOURCE, row=0).dropna(subset="mid_bp")
    table = pd.concat([quotes[~is_edited], rows], ignore_index=True)
    return MarketData(table, data.fx, data.rates, data.book, data.notes)
