"""Every measure of every trade in a block, from one batch of bumped markets."""

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.market.cds import Pricer
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.pricing import Engine
from analytics.risk.blocks import Block, blocks
from analytics.risk.book import Trades
from analytics.risk.bumps import FIRST_TENOR, GAMMA, LIQUID, OWN, PARALLEL, POINT, RECOVERY, RHO, Bumps, bump
from analytics.risk.marks import Marks

MEASURES = (
    "value", "accrued", "cash", "value_market", "cash_market", "market_gap", "cs01", "cs01_market", "gamma01", "rho01",
    "recovery01", "fx_delta", "spread_fx_cross", "jump_to_default", "net_protection",
)  # fmt: skip
HEDGES = ("cs01_hedge", "cs01_hedge_leaves_jump", "jump_hedge", "jump_hedge_leaves_cs01")


def tenor_columns(market: Market) -> dict[str, int]:
    """The name of the CS01 to each liquid tenor, and that tenor's place in the market."""
    quoted = np.flatnonzero(market.liquid_quotes.quoted.any(axis=0))
    return {f"cs01_{tenor_label(market.tenors[at])}": int(at) for at in quoted}


def measure_book(marks: Marks, trades: Trades, spot: float, count: int) -> tuple[dict[str, Floats], list[str]]:
    """Every measure for each of the `count` lines of a book, NaN where it is not among `trades`; and warnings."""
    by_tenor = tenor_columns(marks.market)
    figures = {name: np.full(count, np.nan) for name in (*MEASURES, *by_tenor, *HEDGES)}
    for name in by_tenor:
        figures[name][trades.line] = 0.0
    warnings = []
    for block in blocks(marks, trades):
        columns, missing = _measure(block, spot)
        warnings += missing
        for name, values in columns.items():
            # Adding zero turns −0 into 0.
            figures[name][block.trades.line] = values + 0.0
    return figures, list(dict.fromkeys(warnings))


def _measure(block: Block, spot: float) -> tuple[dict[str, Floats], list[str]]:
    """The measures and the hedges, in the liquid currency; and why any of them is missing."""
    market, trades, tenors = block.market, block.trades, tenor_columns(block.market)
    own_wanted = market.contract_quotes.quoted.any(axis=-1) & np.isin(block.rows, trades.row[trades.in_contract])
    bumps = bump(market, list(tenors.values()), block.rho, own_wanted)
    engine = Engine(bumps.market, block.model, block.maturities, bumps.liquid)
    scenario = np.arange(len(bumps.liquid.rates))[:, None]
    gamma = block.gamma + POINT * (scenario == GAMMA) * block.model.has_jump()
    rho = block.rho + POINT * (scenario == RHO) * bumps.sizes[RHO]
    liquid = block.upfronts(engine.liquid)
    modelled = np.where(trades.in_contract, block.upfronts(engine.contract(gamma, rho)), liquid)
    pricer = Pricer(engine.schedule, market.discount_contract, market.recovery_contract)
    quoted = block.upfronts(pricer.legs(bumps.own.integral(engine.schedule.times)))

    weights, sizes = trades.weights(spot), bumps.sizes[:, block.entity]
    value, changes = weights * modelled[0], weights * (modelled - modelled[0]) / sizes[LIQUID]
    changes[[GAMMA, RHO]] *= trades.in_contract
    accrued = -weights * trades.coupon * engine.schedule.accrued
    quoted = weights * np.where(np.isnan(sizes[OWN]), np.nan, quoted)
    value_market = np.where(trades.in_contract, quoted[0], value)
    loss, loss_contract = (
        1 - np.broadcast_to(recovery, block.rows.shape)[block.entity]
        for recovery in (market.recovery, market.expected_recovery(block.gamma))
    )
    payout = np.where(trades.in_contract, loss_contract * (1 + block.gamma[block.entity]), loss)
    columns = {
        "value": value,
        "accrued": accrued,
        "cash": value + accrued,
        "value_market": value_market,
        "cash_market": value_market + accrued,
        "market_gap": value_market - value,
        "cs01": changes[PARALLEL],
        "cs01_market": np.where(trades.in_contract, (quoted[1] - quoted[0]) / sizes[-1], changes[PARALLEL]),
        "gamma01": changes[GAMMA],
        "rho01": changes[RHO],
        "recovery01": changes[RECOVERY],
        "fx_delta": POINT * value * trades.in_contract,
        "spread_fx_cross": POINT * changes[PARALLEL] * trades.in_contract,
        "jump_to_default": weights * payout - value,
        "net_protection": weights,
        **dict(zip(tenors, changes[FIRST_TENOR:], strict=True)),
    }
    unit_cs01 = (liquid[PARALLEL] - liquid[0]) / sizes[PARALLEL]
    hedges = _hedges(columns["cs01"], columns["jump_to_default"], unit_cs01, loss - liquid[0])
    return columns | hedges, _warnings(market, bumps, own_wanted)


def _hedges(cs01: Floats, jump: Floats, unit_cs01: Floats, unit_jump: Floats) -> dict[str, Floats]:
    """The hedge is a liquid-currency CDS of the same maturity and coupon, of which `unit_` is a notional of one."""
    by_cs01, by_jump = (
        -risk / np.where(np.abs(unit) < 1e-14, np.nan, unit) for risk, unit in ((cs01, unit_cs01), (jump, unit_jump))
    )
    return dict(zip(HEDGES, (by_cs01, jump + by_cs01 * unit_jump, by_jump, cs01 + by_jump * unit_cs01), strict=True))


def _warnings(market: Market, bumps: Bumps, own_wanted: Bools) -> list[str]:
    warnings = [
        f"{name}: a bump either way leaves quotes that no curve fits, so some measures are missing."
        for name in market.entities[np.isnan(bumps.sizes[LIQUID]).any(axis=0)]
    ]
    for row in np.flatnonzero(own_wanted & np.isnan(bumps.sizes[OWN][0])).tolist():
        one = market[row]
        own = one.replace(
            liquid=one.contract,
            liquid_quotes=one.contract_quotes,
            discount=one.discount_contract,
            recovery=one.recovery_contract,
        )
        warnings.append(f"{one.entity} is not marked to its {one.contract} quotes. {own.problems.item()}")
    return warnings
