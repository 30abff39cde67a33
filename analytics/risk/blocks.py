"""Trades priced together. Legs are worked out once for each entity and maturity, whatever the number of trades."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytics.arrays import Floats, Ints, Number, column
from analytics.market.cds import Legs, Pricer, schedule_for
from analytics.market.curves import Curve
from analytics.market.dates import DAY, standard_maturity
from analytics.market.market import Market
from analytics.pricing import Engine
from analytics.risk.book import Trades
from analytics.risk.marks import Marks

HEDGE_TENOR = 5.0


class Block:
    """Some entities' trades. Scenarios lead, then come the entity and the maturity. `places` index all the trades."""

    def __init__(self, marks: Marks, trades: Trades, places: Ints) -> None:
        self.places, self.trades = places, trades[places]
        self.rows, self.entity = np.unique(self.trades.row, return_inverse=True)
        # The standard contract of a net hedge is priced with the trades.
        wanted = np.append(self.trades.maturity, standard_maturity(marks.market.dates, HEDGE_TENOR))
        self.maturities, terms = np.unique(wanted, return_inverse=True)
        self._term, self._standard = terms[:-1], terms[-1]
        self.market, self.model = marks.market_of(self.rows), marks.model_of(self.rows)
        self.gamma, self.rho = marks.x[self.rows].T

    def engine(self, market: Market | None = None) -> Engine:
        return Engine(market or self.market, self.model, self.maturities)

    def liquid_legs(self, market: Market, curve: Curve) -> tuple[Legs, Floats]:
        """With no model, since every model prices the liquid curve as it is; and the accrued on a coupon of one."""
        terms = market.convention, market.dates, self.maturities, market.discount, curve
        schedule = schedule_for(*terms, currency=market.liquid)
        return Pricer(schedule, market.discount, market.recovery).legs(curve.integral(schedule.times)), schedule.accrued

    def upfronts(self, legs: Legs) -> Floats:
        """Each trade's principal on these legs, for bought protection on a notional of one."""
        at = (..., self.entity, self._term)
        return legs.protection[at] - self.trades.coupon * legs.annuity[at]

    def standard_upfronts(self, legs: Legs) -> Floats:
        """For each trade, the same for the standard contract on its entity, at the standard coupon."""
        return legs.upfront(column(self.market.coupon))[..., self.entity, self._standard]

    def modelled(self, engine: Engine, gamma: Floats, rho: Floats) -> Floats:
        """Each trade's principal in its own currency, as `upfronts` gives it."""
        liquid = self.upfronts(engine.liquid)
        if not self.trades.in_contract.any():
            return liquid
        return np.where(self.trades.in_contract, self.upfronts(engine.contract(gamma, rho)), liquid)

    def accrued(self, engine: Engine) -> Floats:
        """Each trade's accrued premium in its own currency, which has its own holidays."""
        years = np.where(self.trades.in_contract, engine.contract_schedule.accrued, engine.schedule.accrued)
        return -self.trades.size * self.trades.coupon * years

    def of_trades(self, values: Number) -> Floats:
        """From a value for each entity, or one for all, to one for each trade."""
        return np.broadcast_to(values, self.rows.shape)[self.entity]

    def total(self, legs: Legs, sizes: Floats) -> Floats:
        """The sum of the trades' principals, without an axis for the trades."""
        shape = len(self.rows), len(self.maturities)
        cells = self.entity * shape[1] + self._term
        protection, premium = (
            np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)
            for weights in (sizes, sizes * self.trades.coupon)
        )
        return np.asarray((legs.protection * protection - legs.annuity * premium).sum(axis=(-2, -1)))


def blocks(marks: Marks, trades: Trades, most: int = 26) -> Iterator[Block]:
    """The trades of at `most` that many entities at a time. The more scenarios are priced, the fewer fit the cache."""
    # A trade on its last day may still be in the coupon period that all others have just left.
    last_day = trades.maturity <= marks.market.dates + DAY
    # An entity with a given γ and ρ is priced apart, so that it can be priced again alone to the same last digit.
    given = np.isin(trades.row, list(marks.fitting.given))
    kinds = last_day + 2 * np.where(given, 1 + trades.row, 0)
    for group in (kinds == kind for kind in np.unique(kinds)):
        # A model costs most at long maturities, so entities whose contract trades end together are priced together.
        latest = np.zeros(len(marks.x), dtype=np.int64)
        np.maximum.at(latest, trades.row[group], (trades.maturity.astype(np.int64) * trades.in_contract)[group])
        held = np.unique(trades.row[group])
        for rows in marks.alike(held[np.argsort(latest[held], kind="stable")], most):
            yield Block(marks, trades, np.flatnonzero(group & np.isin(trades.row, rows)))


def with_mids(market: Market, mids: Floats) -> Market:
    """The market with other liquid quotes, which may add scenarios in front."""
    return market.varied(liquid_quotes=replace(market.liquid_quotes, mid=mids))
