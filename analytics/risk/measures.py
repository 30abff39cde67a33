"""Every measure of every trade in a block, from one batch of bumped markets."""

from collections.abc import Callable

import numpy as np

from analytics.arrays import BP, Floats, floats
from analytics.market.cds import Pricer, schedule_for
from analytics.market.market import Market
from analytics.market.tenors import tenor_label
from analytics.market.terms import TERMS
from analytics.risk.blocks import Block, with_mids

MEASURES = (
    "value", "accrued", "cash", "value_market", "cash_market", "market_gap", "cs01", "cs01_market", "gamma01", "rho01",
    "recovery01", "fx_delta", "spread_fx_cross", "jump_to_default", "net_protection",
)  # fmt: skip
HEDGES = ("cs01_hedge", "cs01_hedge_leaves_jump", "jump_hedge", "jump_hedge_leaves_cs01")

_POINT = 0.01
# The scenarios, after the market as it is. One for each tenor follows.
_PARALLEL, _RECOVERY, _GAMMA, _RHO, _FIRST_TENOR = 1, 2, 3, 4, 5


def tenor_columns(market: Market) -> dict[str, int]:
    """The name of the CS01 to each liquid tenor, and that tenor's place in the market."""
    quoted = np.flatnonzero(market.liquid_quotes.quoted.any(axis=0))
    return {f"cs01_{tenor_label(market.tenors[at])}": int(at) for at in quoted}


def measure(block: Block, spot: float) -> tuple[dict[str, Floats], list[str]]:
    """The measures and the hedges, in the liquid currency; and why any of them is missing."""
    trades, tenors = block.trades, tenor_columns(block.market)
    bumped, directions = _bumped_market(block, list(tenors.values()))
    engine = block.engine(bumped)
    scenario = np.arange(len(directions))[:, None]
    gamma = block.gamma + _POINT * (scenario == _GAMMA) * block.model.has_jump()
    rho = block.rho + _POINT * (scenario == _RHO) * np.nan_to_num(directions)
    liquid = block.upfronts(engine.liquid)
    own = np.where(trades.in_contract, block.upfronts(engine.contract(gamma, rho)), liquid)

    weights, signs = trades.weights(spot), directions[:, block.entity]
    value, changes = weights * own[0], weights * (own - own[0]) * signs
    changes[_GAMMA : _RHO + 1] *= trades.in_contract
    accrued = -weights * trades.coupon * engine.schedule.accrued
    quoted, quoted_cs01, warnings = _on_contract_quotes(block)
    value_market = np.where(trades.in_contract, weights * quoted, value)
    loss, loss_contract = (1 - np.broadcast_to(r, block.rows.shape)[block.entity] for r in _recoveries(block.market))
    payout = np.where(trades.in_contract, loss_contract * (1 + block.gamma[block.entity]), loss)
    columns = {
        "value": value,
        "accrued": accrued,
        "cash": value + accrued,
        "value_market": value_market,
        "cash_market": value_market + accrued,
        "market_gap": value_market - value,
        "cs01": changes[_PARALLEL],
        "cs01_market": np.where(trades.in_contract, weights * quoted_cs01, changes[_PARALLEL]),
        "gamma01": changes[_GAMMA],
        "rho01": changes[_RHO],
        "recovery01": changes[_RECOVERY],
        "fx_delta": _POINT * value * trades.in_contract,
        "spread_fx_cross": _POINT * changes[_PARALLEL] * trades.in_contract,
        "jump_to_default": weights * payout - value,
        "net_protection": weights,
        **dict(zip(tenors, changes[_FIRST_TENOR:], strict=True)),
    }
    for name in block.market.entities[np.isnan(directions).any(axis=0)]:
        warnings.append(f"{name}: a bump either way leaves quotes that no curve fits, so some measures are missing.")
    unit_cs01 = (liquid[_PARALLEL] - liquid[0]) * signs[_PARALLEL]
    return columns | _hedges(columns["cs01"], columns["jump_to_default"], unit_cs01, loss - liquid[0]), warnings


def _hedges(cs01: Floats, jump: Floats, unit_cs01: Floats, unit_jump: Floats) -> dict[str, Floats]:
    """The hedge is a liquid-currency CDS of the same maturity and coupon, of which `unit_` is a notional of one."""
    by_cs01, by_jump = (
        -risk / np.where(np.abs(unit) < 1e-14, np.nan, unit) for risk, unit in ((cs01, unit_cs01), (jump, unit_jump))
    )
    return dict(zip(HEDGES, (by_cs01, jump + by_cs01 * unit_jump, by_jump, cs01 + by_jump * unit_cs01), strict=True))


def _bumped_market(block: Block, tenors: list[int]) -> tuple[Market, Floats]:
    market = block.market
    shifts = np.zeros((_FIRST_TENOR + len(tenors), 1, len(market.tenors)))
    shifts[_PARALLEL] = BP
    shifts[_FIRST_TENOR + np.arange(len(tenors)), 0, tenors] = BP
    recovery_shift = _POINT * (np.arange(len(shifts)) == _RECOVERY)[:, None]

    def build(directions: Floats) -> Market:
        recovery, recovery_contract = (r + recovery_shift * directions for r in _recoveries(market))
        moved = market.replace(recovery=recovery, recovery_contract=recovery_contract)
        return with_mids(moved, market.liquid_quotes.mid + shifts * directions[..., None])

    directions = np.ones((len(shifts), len(block.rows)))
    directions[_RECOVERY] = np.where(np.maximum(*_recoveries(market)) + _POINT > TERMS["recovery"].limits[1], -1, 1)
    directions[_RHO] = np.where(block.rho + _POINT > 1, -1, 1)
    return _either_way(build, directions)


def _either_way(build: Callable[[Floats], Market], directions: Floats) -> tuple[Market, Floats]:
    """The bumped market and each bump's sign. One that no curve fits is reversed; if that fails too it is NaN."""
    market = build(directions)
    if (failed := market.problems != "").any():
        directions = np.where(failed, -directions, directions)
        market = build(directions)
        directions = np.where(market.problems != "", np.nan, directions)
    return market, directions


def _on_contract_quotes(block: Block) -> tuple[Floats, Floats, list[str]]:
    """Each trade's upfront on the curve of the contract currency's own quotes, and its change for 1 bp on them."""
    market = block.market
    wanted = market.contract_quotes.quoted.any(axis=-1) & np.isin(
        block.rows, block.trades.row[block.trades.in_contract]
    )
    if not wanted.any():
        return np.full(len(block.trades), np.nan), np.full(len(block.trades), np.nan), []
    own = market.replace(
        liquid=market.contract,
        liquid_quotes=market.contract_quotes,
        discount=market.discount_contract,
        recovery=market.recovery_contract,
    )
    shifts = floats([0.0, BP])[:, None, None]
    bumped, directions = _either_way(
        lambda signs: with_mids(own, own.liquid_quotes.mid + shifts * signs[..., None]), np.ones((2, len(block.rows)))
    )
    curve = bumped.curve
    assert curve is not None
    schedule = schedule_for(own.convention, own.dates, block.maturities, own.discount, curve)
    base, moved = block.upfronts(Pricer(schedule, own.discount, own.recovery).legs(curve.integral(schedule.times)))
    problems = bumped.problems[0]
    base = np.where((wanted & (problems == ""))[block.entity], base, np.nan)
    warnings = [
        f"{name} is not marked to its {market.contract} quotes. {problem}"
        for name, problem in zip(market.entities[wanted], problems[wanted], strict=True)
        if problem
    ]
    return base, (moved - base) * directions[1, block.entity], warnings


def _recoveries(market: Market) -> tuple[Floats, Floats]:
    return floats(market.recovery), floats(market.recovery_contract)
