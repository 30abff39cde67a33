"""Trades priced together. Legs are worked out once for each entity and maturity, whatever the number of trades."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytics.arrays import Floats, Ints
from analytics.market.cds import Legs
from analytics.market.dates import DAY
from analytics.market.market import Market
from analytics.pricing import Engine
from analytics.risk.book import Trades
from analytics.risk.marks import Marks, alike


class Block:
    """Some entities' trades. Scenarios lead, then come the entity and the maturity. `places` index all the trades."""

    def __init__(self, marks: Marks, trades: Trades, places: Ints) -> None:
        self.places, self.trades = places, trades[places]
        self.rows, self.entity = np.unique(self.trades.row, return_inverse=True)
        self.maturities, self._term = np.unique(self.trades.maturity, return_inverse=True)
        self.market, self.model = marks.market_of(self.rows), marks.model_of(self.rows)
        self.gamma, self.rho = marks.x[self.rows].T

    def engine(self, market: Market | None = None) -> Engine:
        return Engine(market or self.market, self.model, self.maturities)

    def upfronts(self, legs: Legs) -> Floats:
        """Each trade's principal on these legs, for bought protection on a notional of one."""
        at = (..., self.entity, self._term)
        return legs.protection[at] - self.trades.coupon * legs.annuity[at]

    def total(self, legs: Legs, sizes: Floats) -> Floats:
        """The sum of the trades' principals, without an axis for the trades."""
        shape = len(self.rows), len(self.maturities)
        cells = self.entity * shape[1] + self._term
        protection, premium = (
            np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)
            for weights in (sizes, sizes * self.trades.coupon)
        )
        return np.asarray((legs.protection * protection - legs.annuity * premium).sum(axis=(-2, -1)))


def blocks(marks: Marks, trades: Trades) -> Iterator[Block]:
    # A trade on its last day may still be in the coupon period that all others have just left.
    last_day = trades.maturity <= marks.market.dates + DAY
    # An entity with a given γ and ρ is priced apart, so that it can be priced again alone to the same last digit.
    given = np.isin(trades.row, list(marks.fitting.given))
    kinds = last_day + 2 * np.where(given, 1 + trades.row, 0)
    for group in (kinds == kind for kind in np.unique(kinds)):
        for rows in alike(marks.market, np.unique(trades.row[group])):
            yield Block(marks, trades, np.flatnonzero(group & np.isin(trades.row, rows)))


def with_mids(market: Market, mids: Floats) -> Market:
    """The market with other liquid quotes, which may add scenarios in front."""
    return market.replace(liquid_quotes=replace(market.liquid_quotes, mid=mids))
