"""How often the 95% bands of γ and ρ cover the truth, on seeded quotes with noise of the size that they state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics import Assumptions, Lognormal, Market, MarketData, price
from analytics.history.series import Z95
from benchmarks.timing import Ratio

_TENORS = np.array([1.0, 3.0, 5.0, 7.0, 10.0])
_SPREADS = np.array([120.0, 170.0, 210.0, 225.0, 235.0])
_DATE = pd.Timestamp("2012-05-03")
_MID = 0.03
_DRAWS = 4000


@dataclass(frozen=True)
class Case:
    """Each kind of quote's noise, as a share of it, which is also its half bid/ask. At 3% there is only a mid."""

    liquid: float
    contract: float | None
    quanto: float | None = None
    pair: tuple[str, str] = ("USD", "EUR")
    gamma: float = -0.25
    rho: float = -0.3


CASES = {
    "noise in the contract currency": Case(0.0005, 0.02),
    "noise in the liquid currency": Case(0.02, 0.0005),
    "equal bid/asks": Case(0.015, 0.015),
    "the liquid bid/ask the wider": Case(0.025, 0.01),
    "mids in both": Case(_MID, _MID),
    "liquid mids and contract bid/asks": Case(_MID, 0.01),
    "quanto quotes": Case(0.02, None, 0.05),
    "quanto mids": Case(_MID, None, _MID),
    "contract and quanto quotes": Case(0.02, 0.02, 0.05),
    "EUR liquid": Case(0.02, 0.015, None, ("EUR", "USD"), 1 / 3, 0.3),
    "EUR liquid, with quanto quotes": Case(0.02, None, 0.05, ("EUR", "USD"), 1 / 3, 0.3),
}


def coverage(case: Case, draws: int, seed: int = 1) -> dict[str, float]:
    """The share of `draws` in which each band holds the truth."""
    random, (liquid, contract) = np.random.default_rng(seed), case.pair
    exact = pd.DataFrame({"date": _DATE, "entity": "", "currency": liquid, "tenor_years": _TENORS, "mid_bp": _SPREADS})
    truth = price(Market.from_quotes(exact, liquid, contract), Lognormal(gamma=case.gamma, rho=case.rho))
    tables = []
    for currency, values, noise in (
        (liquid, truth.liquid_bp, case.liquid),
        (contract, truth.contract_bp, case.contract),
        ("QUANTO", truth.basis_bp, case.quanto),
    ):
        if noise is not None:
            half = np.tile(noise * np.abs(values), draws)
            mid = np.tile(values, draws) + half * random.standard_normal(len(half))
            table = pd.DataFrame({"tenor_years": np.tile(_TENORS, draws), "mid_bp": mid, "currency": currency})
            table["entity"] = [f"Draw {row // len(_TENORS)}" for row in range(len(mid))]
            tables.append(table if noise == _MID else table.assign(bid_bp=mid - half, ask_bp=mid + half))
    data = MarketData(pd.concat(tables).assign(date=_DATE, quanto_from=liquid))
    setups, _ = data.setups(assumptions=Assumptions().for_all(liquid=liquid), contract=contract)
    fits = pd.concat(setup.calibrate_rows() for setup in setups)
    return {
        name: float(((fits[name] - getattr(case, name)).abs() <= Z95 * fits[f"{name}_se"]).mean())
        for name in ("gamma", "rho")
    }


def run() -> list[Ratio]:
    return [
        Ratio(f"{name}'s band covers {share:.1%} with {label}, off 95% by", "the limit", abs(share - 0.95), 0.02, 1, "")
        for label, case in CASES.items()
        for name, share in coverage(case, _DRAWS).items()
    ]
