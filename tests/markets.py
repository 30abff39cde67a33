"""Quotes and markets that many tests share."""

from pathlib import Path

import pandas as pd

from analytics import Market, read_quotes

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
ITALY = ROOT / "assets" / "examples" / "italy-2011-04-13.csv"


def italy(**terms):
    return Market.from_quotes(read_quotes(ITALY), **terms)


def quotes(date="2011-04-13", entity="Example", **by_currency):
    """`USD={5: 130, 10: (142, 147)}`: a mid, or a bid and an ask, in bp."""
    rows = []
    for currency, curve in by_currency.items():
        for tenor, quote in curve.items():
            bid, ask = quote if isinstance(quote, tuple) else (float("nan"),) * 2
            mid = (bid + ask) / 2 if isinstance(quote, tuple) else quote
            rows.append((pd.Timestamp(date), entity, currency, float(tenor), float(bid), float(ask), float(mid)))
    return pd.DataFrame(rows, columns=["date", "entity", "currency", "tenor_years", "bid_bp", "ask_bp", "mid_bp"])
