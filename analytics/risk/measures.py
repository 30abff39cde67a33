"""Every figure of every trade in its own currency, from one batch of bumped markets for each block."""

import numpy as np

from analytics.arrays import Floats
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.notes import Note
from analytics.pricing import Engine
from analytics.risk.blocks import Block, blocks
from analytics.risk.book import Trades
from analytics.risk.bumps import FIRST_TENOR, GAMMA, PARALLEL, POINT, RATES, RECOVERY, RHO, Bumps, bump, bump_parallel
from analytics.risk.marks import Marks

AMOUNTS = ("value", "accrued", "value_market", "cs01", "cs01_market", "gamma01", "rho01", "recovery01", "ir01")
"""In the trade's currency, as is `payout`, which it receives at a default. `gamma` is that currency's jump."""
HEDGE_UNITS = tuple(f"{kind}_{name}" for kind in ("like", "standard") for name in ("value", "accrued", "cs01"))
"""Of a notional of one in the liquid currency: on the trade's own terms, and on those of the standard 5Y contract."""
FIGURES = (*AMOUNTS, "payout", "gamma", "liquid_loss", *HEDGE_UNITS)
_WITHOUT_BUMPS = 128


def tenor_columns(market: Market) -> dict[str, int]:
    """The name of the CS01 to each liquid tenor, and that tenor's place in the market."""
    quoted = np.flatnonzero(market.liquid_quotes.quoted.any(axis=0))
    return {f"cs01_{tenor_label(market.tenors[at])}": int(at) for at in quoted}


def measure(marks: Marks, trades: Trades) -> tuple[dict[str, Floats], list[Note]]:
    """The `FIGURES` and the CS01 by tenor of each of `trades`; and why any is missing."""
    figures = {name: np.zeros(len(trades)) for name in (*FIGURES, *tenor_columns(marks.market))}
    warnings = []
    for block in blocks(marks, trades):
        columns, missing = _measure(block)
        warnings += missing
        for name, values in columns.items():
            figures[name][block.places] = values
    figures["value_market"], figures["cs01_market"] = figures["value"].copy(), figures["cs01"].copy()
    places = np.flatnonzero(trades.in_contract)
    for block in blocks(marks, trades[places], _WITHOUT_BUMPS):
        at = places[block.places]
        figures["value_market"][at], figures["cs01_market"][at], unusable = _on_own_quotes(block)
        warnings += unusable
    return figures, warnings


def value(marks: Marks, trades: Trades) -> Floats:
    """Three rows, with no bump: each trade's principal, its accrued, and what its own currency's quotes add or NaN."""
    found = np.zeros((3, len(trades)))
    for block in blocks(marks, trades, _WITHOUT_BUMPS):
        engine = block.engine()
        modelled = block.trades.size * block.modelled(engine, block.gamma, block.rho)
        found[:, block.places] = modelled, block.accrued(engine), _on_own_quotes(block)[0] - modelled
    return found


def _measure(block: Block) -> tuple[dict[str, Floats], list[Note]]:
    market, trades, tenors = block.market, block.trades, tenor_columns(block.market)
    bumps = bump(market, list(tenors.values()), block.rho)
    legs, liquid_accrued = block.liquid_legs(bumps.market, bumps.curve)
    modelled, accrued = block.upfronts(legs), np.where(trades.in_contract, np.nan, liquid_accrued)
    if (quanto := trades.in_contract).any():
        modelled[:, quanto], accrued[quanto] = _in_contract(block, bumps)
    modelled *= trades.size

    sizes = bumps.sizes[:, block.entity]
    value, changes = modelled[0], (modelled - modelled[0]) / sizes
    changes[[GAMMA, RHO]] *= trades.in_contract
    loss, loss_contract = (1 - block.of_trades(r) for r in (market.recovery, market.expected_recovery(block.gamma)))
    columns = {
        "value": value,
        "accrued": -trades.size * trades.coupon * accrued,
        "cs01": changes[PARALLEL],
        "gamma01": changes[GAMMA],
        "rho01": changes[RHO],
        "recovery01": changes[RECOVERY],
        "ir01": changes[RATES],
        "payout": trades.size * np.where(trades.in_contract, loss_contract, loss),
        "gamma": block.of_trades(block.gamma) * trades.in_contract,
        "liquid_loss": loss,
        **dict(zip(tenors, changes[FIRST_TENOR:], strict=True)),
    }
    for kind, upfronts, coupon in (
        ("like", block.upfronts(legs), trades.coupon),
        ("standard", block.standard_upfronts(legs), block.of_trades(market.coupon)),
    ):
        columns[f"{kind}_value"] = upfronts[0]
        columns[f"{kind}_accrued"] = -coupon * liquid_accrued
        columns[f"{kind}_cs01"] = (upfronts[PARALLEL] - upfronts[0]) / sizes[PARALLEL]
    text = "a bump either way leaves quotes that no curve fits, so some measures are missing."
    failed = market.entities[np.isnan(bumps.sizes).any(axis=0)]
    return columns, [Note(text, "bump-failed", "warning").about(name) for name in failed]


def _in_contract(block: Block, bumps: Bumps) -> tuple[Floats, Floats]:
    """The contract trades' principals in each scenario, and their accrued, on a notional and a coupon of one.

    The model is solved only as far as they run.
    """
    trades, entity = block.trades[block.trades.in_contract], block.entity[block.trades.in_contract]
    maturities, term = np.unique(trades.maturity, return_inverse=True)
    engine, scenario = Engine(bumps.market, block.model, maturities, bumps.curve), np.arange(len(bumps.sizes))[:, None]
    gamma = block.gamma + POINT * (scenario == GAMMA) * block.model.has_jump()
    legs = engine.contract(gamma, block.rho + POINT * (scenario == RHO) * bumps.sizes[RHO])
    upfronts = legs.protection[:, entity, term] - trades.coupon * legs.annuity[:, entity, term]
    return upfronts, engine.contract_schedule.accrued


def _on_own_quotes(block: Block) -> tuple[Floats, Floats, list[Note]]:
    """Each contract trade's principal and CS01 on that currency's quotes, or NaN; and why some are of no use."""
    trades, is_quoted = block.trades, np.asarray(block.market.contract_quotes.quoted.any(axis=-1))
    if not (wanted := trades.in_contract & is_quoted[block.entity]).any():
        return np.full(len(trades), np.nan), np.full(len(trades), np.nan), []
    own = block.market.swapped()
    bumps = bump_parallel(own)
    legs, _ = block.liquid_legs(own, bumps.curve)
    sizes = bumps.sizes[:, block.entity]
    value, bumped = np.where(wanted & np.isfinite(sizes), trades.size * block.upfronts(legs), np.nan)
    unusable = [own[row] for row in np.unique(block.entity[wanted & np.isnan(value)]).tolist()]
    notes = []
    for each in unusable:
        text = f"{each.entity} is not marked to its {each.liquid} quotes. {each.problems.item()}"
        notes.append(Note(text, "no-own-curve", "warning", each.entity))
    return value, (bumped - value) / sizes[1], notes
