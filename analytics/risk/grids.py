"""What the book makes or loses when spreads and the currency move, or the name defaults."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import Bools, Floats, floats
from analytics.errors import InputError
from analytics.market.currencies import parse_currency
from analytics.origins import Inputs
from analytics.results import Result
from analytics.risk.blocks import blocks, with_mids
from analytics.risk.result import BookRisk

SPREAD_MOVES = (-0.5, -0.25, -0.1, 0.0, 0.1, 0.25, 0.5, 1.0, 2.0)
FX_MOVES = (-0.3, -0.2, -0.1, -0.05, 0.0, 0.05, 0.1, 0.2, 0.3)
DEVALUATIONS = (-0.8, -0.7, -0.6, -0.5, -0.4, -0.3, -0.2, -0.1, 0.0, 0.1)
RECOVERIES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)


@dataclass(frozen=True, eq=False, repr=False)
class Grid(Result):
    """Profit and loss `pnl` in the base currency: a row for each `y`, a column for each `x`.

    Those are decimals, and `x_name` and `y_name` say of what.
    """

    x_name: str
    x: Floats
    y_name: str
    y: Floats
    pnl: Floats
    _inputs: Inputs = field(default_factory=Inputs)

    @property
    def inputs(self) -> Inputs:
        """Each value that the book's valuation rests on, with its owner and its origin."""
        return self._inputs

    def to_frame(self) -> pd.DataFrame:
        """One row for each cell."""
        y, x = np.meshgrid(self.y, self.x, indexing="ij")
        return pd.DataFrame({self.y_name: y.ravel(), self.x_name: x.ravel(), "pnl": self.pnl.ravel()})


PnlGrid = Grid
"""Its public name."""


def spread_fx_grid(
    risk: BookRisk,
    spread_moves: ArrayLike = SPREAD_MOVES,
    fx_moves: ArrayLike = FX_MOVES,
    *,
    currency: str | None = None,
) -> Grid:
    """The change in cash when every liquid quote and the exchange rates move by these fractions, γ and ρ held.

    `risk` is the valued book. `spread_moves` are fractions of each quote: 0.5 widens it by half. `fx_moves` are
    fractions of the price of `currency` in the base, or of every other currency's at once. Each row is a full
    revaluation. It is NaN if no curve fits some entity's moved quotes.

    >>> (spread_fx_grid(risk, [0.5], [-0.1, 0.1]).pnl / 1000).round().tolist()
    [[244.0, 141.0]]
    """
    spreads, fx = _moves(spread_moves, "spread"), _moves(fx_moves, "currency")
    converted, moves = risk.converted, _in_currency(risk, currency)
    scales = np.append(1.0, 1 + spreads)[:, None, None]
    # The value of the trades whose currency stays, and of those whose currency moves.
    values = np.zeros((2, len(scales)))
    for position in risk.positions:
        for block in blocks(position.marks, position.trades):
            mids, trades = block.market.liquid_quotes.mid, block.trades
            moved = with_mids(block.market, mids * scales)
            if (failed := moved.problems != "").any():
                moved = with_mids(block.market, mids * np.where(failed[..., None], 1.0, scales))
            engine, sizes = block.engine(moved), trades.size * converted.rates[trades.line]
            legs = engine.liquid, engine.contract(block.gamma, block.rho)
            for at, chosen in enumerate((~moves[trades.line], moves[trades.line])):
                values[at] += block.total(legs[0], sizes * chosen * ~trades.in_contract)
                values[at] += block.total(legs[1], sizes * chosen * trades.in_contract)
            values[0, failed.any(axis=-1)] = np.nan
    accrued = converted.figures["accrued"][risk.lines[moves[risk.lines]]].sum()
    change = values.sum(axis=0)[1:] - values.sum(axis=0)[0]
    pnl = change[:, None] + (values[1, 1:, None] + accrued) * fx
    return Grid("fx_move", fx, "spread_move", spreads, pnl, risk.inputs)


def default_outcomes(
    risk: BookRisk,
    devaluations: ArrayLike = DEVALUATIONS,
    recoveries: ArrayLike = RECOVERIES,
    *,
    currency: str | None = None,
) -> Grid:
    """Jump to default at each realised jump of the currency and each realised recovery, the same in all currencies.

    `devaluations` and `recoveries` are decimals, and a fall of the currency is negative. The first stand in for each
    name's γ: of every contract currency, or of `currency` alone while the others jump by their own. Every entity in
    `risk` defaults at once: `risk.only(entity)` gives one name's.

    >>> (default_outcomes(risk, [-0.5, 0], [0.4]).pnl / 1e6).round(1).tolist()
    [[5.1, -0.6]]
    """
    jumps, recovered = _moves(devaluations, "currency"), np.atleast_1d(floats(recoveries))
    if not np.all((recovered >= 0) & (recovered <= 1)):
        raise InputError("A realised recovery must be from 0 to 1.")
    converted, lines = risk.converted, risk.lines
    currencies, liquids = converted.marked.book.currencies[lines], converted.marked.liquids[lines]
    base_gammas, wanted = converted.base_gammas[lines], currency and parse_currency(currency)
    own_moves = (currencies != liquids) & ((currencies == wanted) | (not wanted))
    base_moves = (liquids != risk.base) & np.isfinite(base_gammas) & (wanted in (None, risk.base))
    base_factors = 1 + np.nan_to_num(base_gammas)
    own = np.where(own_moves, 1 + jumps[:, None], converted.jumps[lines] * base_factors)
    base = np.where(base_moves, 1 + jumps[:, None], base_factors)
    # A base that is worth nothing measures nothing, but for the trades that are in it.
    factors = np.where(currencies == risk.base, 1.0, own / np.where(base > 0, base, np.nan))
    protection, accrued, cash = (converted.figures[name][lines] for name in ("net_protection", "accrued", "cash"))
    pnl = (1 - recovered)[:, None] * (factors @ protection) + factors @ accrued - cash.sum()
    return Grid("realised_gamma", jumps, "realised_recovery", recovered, pnl, risk.inputs)


def net_protection(risk: BookRisk, spots: ArrayLike | None = None, *, currency: str | None = None) -> pd.DataFrame:
    """Protection bought less protection sold, in the base currency, at each price of one `currency` in the base.

    `risk` is the valued book. Unless given, the currency is the one with the most notional, and `spots`, in base units
    for one of it, run from half to one and a half times its price. `contract_protection` is what is in that currency,
    and `liquid_protection` all the rest, at today's rates. `net_after_jump` is what stands once the currencies have
    also jumped as they would at each name's default.

    >>> net_protection(risk, [1.2, 1.0])["net_protection"].round().tolist()
    [3250000.0, 5850000.0]
    """
    converted, lines = risk.converted, risk.lines
    currencies, protection = converted.marked.book.currencies[lines], converted.figures["net_protection"][lines]
    if currency is None:
        gross = {code: np.abs(protection[currencies == code]).sum() for code in risk.spots}
        usual = risk.contract if np.isfinite(risk.spot) and risk.liquid == risk.base else risk.base
        currency = max(gross, key=gross.__getitem__, default=usual)
    else:
        _in_currency(risk, currency := parse_currency(currency))
    today = float(converted.exchange.rate(currency + risk.base).value)
    rates = today * np.linspace(0.5, 1.5, 21) if spots is None else np.atleast_1d(floats(spots))
    if not np.all(np.isfinite(rates) & (rates > 0)):
        raise InputError("An exchange rate must be a positive number.")
    moves, after = (currencies == currency) & (currency != risk.base), protection * converted.jumps[lines]
    rest, moved = protection[~moves].sum(), protection[moves].sum() * rates / today
    return pd.DataFrame(
        {
            "spot": rates,
            "inverse_spot": 1 / rates,
            "liquid_protection": rest,
            "contract_protection": moved,
            "net_protection": rest + moved,
            "net_after_jump": after[~moves].sum() + after[moves].sum() * rates / today,
            "currency": currency,
        }
    )


def _in_currency(risk: BookRisk, currency: str | None) -> Bools:
    """The lines of the book that are in this currency, or in any but the base."""
    currencies = risk.converted.marked.book.currencies
    if currency is None:
        return np.asarray(currencies != risk.base)
    if (code := parse_currency(currency)) == risk.base:
        raise InputError(f"{code} is the base currency, against which the others move. Choose another currency.")
    return np.asarray(currencies == code)


def _moves(moves: ArrayLike, what: str) -> Floats:
    values = np.atleast_1d(floats(moves))
    if values.ndim > 1 or not np.all((values >= -1) & (values <= 100)):
        raise InputError(f"A {what} move is a fraction from −1 to 100: −0.2 is a fall of 20%.")
    return values
