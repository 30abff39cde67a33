"""What the book makes or loses when spreads and the currency move, or the name defaults."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import Floats, floats
from analytics.errors import InputError
from analytics.risk.blocks import blocks, with_mids
from analytics.risk.result import BookRisk

SPREAD_MOVES = (-0.5, -0.25, -0.1, 0.0, 0.1, 0.25, 0.5, 1.0, 2.0)
FX_MOVES = (-0.3, -0.2, -0.1, -0.05, 0.0, 0.05, 0.1, 0.2, 0.3)
DEVALUATIONS = (-0.8, -0.7, -0.6, -0.5, -0.4, -0.3, -0.2, -0.1, 0.0, 0.1)
RECOVERIES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)


@dataclass(frozen=True, eq=False)
class Grid:
    """Profit and loss in the liquid currency: a row for each `y`, a column for each `x`."""

    x_name: str
    x: Floats
    y_name: str
    y: Floats
    pnl: Floats

    def to_frame(self) -> pd.DataFrame:
        y, x = np.meshgrid(self.y, self.x, indexing="ij")
        return pd.DataFrame({self.y_name: y.ravel(), self.x_name: x.ravel(), "pnl": self.pnl.ravel()})


def spread_fx_grid(risk: BookRisk, spread_moves: ArrayLike = SPREAD_MOVES, fx_moves: ArrayLike = FX_MOVES) -> Grid:
    """The change in value when every liquid quote and the exchange rate move by these fractions, γ and ρ held.

    Each row is a full revaluation. It is NaN if no curve fits some entity's moved quotes.
    """
    spreads, fx = _moves(spread_moves, "spread"), _moves(fx_moves, "currency")
    scales = np.append(1.0, 1 + spreads)[:, None, None]
    liquid, contract = np.zeros(len(scales)), np.zeros(len(scales))
    for block in blocks(risk.marks, risk.trades):
        mids, trades = block.market.liquid_quotes.mid, block.trades
        moved = with_mids(block.market, mids * scales)
        if (failed := moved.problems != "").any():
            moved = with_mids(block.market, mids * np.where(failed[..., None], 1.0, scales))
        engine = block.engine(moved)
        liquid += np.where(failed.any(axis=-1), np.nan, block.total(engine.liquid, trades.size * ~trades.in_contract))
        contract += block.total(engine.contract(block.gamma, block.rho), trades.size * trades.in_contract * risk.spot)
    pnl = (liquid[1:] - liquid[0])[:, None] + (contract[1:, None] * (1 + fx) - contract[0])
    return Grid("fx_move", fx, "spread_move", spreads, pnl)


def default_outcomes(
    risk: BookRisk, devaluations: ArrayLike = DEVALUATIONS, recoveries: ArrayLike = RECOVERIES
) -> Grid:
    """Jump to default at each realised jump of the currency and each realised recovery, the same in both currencies.

    Every entity in `risk` defaults at once: `risk.only(entity)` gives one name's.
    """
    jumps, recovered = _moves(devaluations, "currency"), np.atleast_1d(floats(recoveries))
    if not np.all((recovered >= 0) & (recovered <= 1)):
        raise InputError("A realised recovery must be from 0 to 1.")
    liquid, contract = _notionals(risk)
    value = risk.totals["value"] if len(risk.trades) else 0.0
    pnl = (1 - recovered)[:, None] * (liquid + contract * risk.spot * (1 + jumps)) - value
    return Grid("realised_gamma", jumps, "realised_recovery", recovered, pnl)


def net_protection(risk: BookRisk, spots: ArrayLike | None = None) -> pd.DataFrame:
    """Protection bought less protection sold, in the liquid currency, at each exchange rate.

    `net_after_jump` is what stands once the currency has also jumped by each entity's γ. The rates run from half to
    one and a half times spot unless given.
    """
    rates = risk.spot * np.linspace(0.5, 1.5, 21) if spots is None else np.atleast_1d(floats(spots))
    if not np.all(np.isfinite(rates) & (rates > 0)):
        raise InputError("An exchange rate must be a positive number.")
    trades, (liquid, contract) = risk.trades, _notionals(risk)
    devalued = float((trades.size * (1 + risk.marks.x[trades.row, 0]))[trades.in_contract].sum())
    return pd.DataFrame(
        {
            "spot": rates,
            "inverse_spot": 1 / rates,
            "liquid_protection": liquid,
            "contract_protection": contract * rates,
            "net_protection": liquid + contract * rates,
            "net_after_jump": liquid + devalued * rates,
        }
    )


def _notionals(risk: BookRisk) -> tuple[float, float]:
    """Net notional of each currency, in that currency."""
    size, in_contract = risk.trades.size, risk.trades.in_contract
    return float(size[~in_contract].sum()), float(size[in_contract].sum())


def _moves(moves: ArrayLike, what: str) -> Floats:
    values = np.atleast_1d(floats(moves))
    if values.ndim > 1 or not np.all((values >= -1) & (values <= 100)):
        raise InputError(f"A {what} move is a fraction from −1 to 100: −0.2 is a fall of 20%.")
    return values
