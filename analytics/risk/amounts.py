"""From each trade's figures in its own currency to its measures in the base currency."""

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Dates, Floats
from analytics.errors import InputError
from analytics.inputs.exchange import Exchange
from analytics.risk.book import Texts
from analytics.risk.bumps import POINT
from analytics.risk.measures import AMOUNTS, FIGURES, tenor_columns
from analytics.risk.positions import MarkedBook

VALUED = "ok"
MEASURES = (
    "value", "accrued", "cash", "value_market", "cash_market", "market_gap", "cs01", "cs01_market", "gamma01", "rho01",
    "recovery01", "fx_delta", "spread_fx_cross", "jump_to_default", "net_protection", "ir01",
)  # fmt: skip
HEDGES = ("cs01_hedge", "cs01_hedge_leaves_jump", "jump_hedge", "jump_hedge_leaves_cs01")


class Converted:
    """A marked book in a `base` currency. Each array has an entry for every line, NaN for one that is left out.

    `rates` is the price of each trade's currency in the base. `jumps` is the factor by which that price moves at the
    default of the trade's name. `base_gammas` is the base's own jump then, NaN where the name has none for it.
    """

    def __init__(self, marked: MarkedBook, exchange: Exchange, base: str) -> None:
        self.marked, self.exchange, self.base = marked, exchange, base
        book = marked.book
        self.rates, lacking = rates_in(base, book.currencies, exchange)
        self.reasons: Texts = np.where(marked.reasons == "", lacking, marked.reasons)
        self.valued: Bools = self.reasons == ""
        self.lacks_rate: Bools = ~self.valued & (marked.reasons == "")
        self.rates[~self.valued] = np.nan
        self.tenor_columns = _tenor_columns(marked)
        own = _own_figures(marked, self.tenor_columns)
        self.base_gammas = marked.gammas(base)
        liquid_jumps = 1 / (1 + np.nan_to_num(self.base_gammas))
        self.jumps: Floats = (1 + own["gamma"]) * liquid_jumps
        self.payouts: Floats = own["payout"] * self.rates
        self.figures = self._measures(own)

        liquid_rates = rates_in(base, marked.liquids, exchange)[0]
        self.hedge_units: dict[str, tuple[Floats, Floats]] = {}
        for kind in ("like", "standard"):
            value, accrued = own[f"{kind}_value"], own[f"{kind}_accrued"]
            jump = (own["liquid_loss"] + accrued) * liquid_jumps - (value + accrued)
            self.hedge_units[kind] = own[f"{kind}_cs01"] * liquid_rates, jump * liquid_rates
        self.figures |= hedges(self.figures["cs01"], self.figures["jump_to_default"], *self.hedge_units["like"])

    def table(self) -> dict[str, Texts | Floats | Dates]:
        status = np.where(self.valued, VALUED, self.reasons)
        return {**self.marked.book.columns(), "liquid": self.marked.liquids, **self.figures, "status": status}

    def _measures(self, own: dict[str, Floats]) -> dict[str, Floats]:
        found = {name: own[name] * self.rates for name in (*AMOUNTS, *self.tenor_columns)}
        is_foreign = self.marked.book.currencies != self.base
        cash = found["value"] + found["accrued"]
        found |= {
            "cash": cash,
            "cash_market": found["value_market"] + found["accrued"],
            "market_gap": found["value_market"] - found["value"],
            "fx_delta": POINT * cash * is_foreign,
            "spread_fx_cross": POINT * found["cs01"] * is_foreign,
            "jump_to_default": (self.payouts + found["accrued"]) * self.jumps - cash,
            "net_protection": self.marked.book.sizes * self.rates,
        }
        # Adding zero turns −0 into 0.
        return {name: values + 0.0 for name, values in found.items()}


def rates_in(base: str, currencies: Texts, exchange: Exchange) -> tuple[Floats, Texts]:
    """The price of each of `currencies` in the `base`; or NaN, and the reason."""
    codes, distinct = pd.factorize(currencies)
    rates, reasons = np.full(len(distinct), np.nan), np.full(len(distinct), "", dtype=object)
    for at, currency in enumerate(distinct):
        try:
            rates[at] = exchange.rate(currency + base).value if len(currency) == 3 else np.nan
        except InputError as error:
            reasons[at] = str(error)
    return rates[codes], reasons[codes]


def hedges(cs01: Floats, jump: Floats, unit_cs01: Floats, unit_jump: Floats) -> dict[str, Floats]:
    """The notional that closes each risk, and what it leaves of the other. `unit_` is that of a hedge of 1."""
    by_cs01, by_jump = (
        -risk / np.where(np.abs(unit) < 1e-14, np.nan, unit) for risk, unit in ((cs01, unit_cs01), (jump, unit_jump))
    )
    found = by_cs01, jump + by_cs01 * unit_jump, by_jump, cs01 + by_jump * unit_cs01
    return {name: values + 0.0 for name, values in zip(HEDGES, found, strict=True)}


def _tenor_columns(marked: MarkedBook) -> list[str]:
    markets = [position.marks.market for position in marked.positions]
    tenors = {name: market.tenors[at] for market in markets for name, at in tenor_columns(market).items()}
    return sorted(tenors, key=tenors.__getitem__)


def _own_figures(marked: MarkedBook, by_tenor: list[str]) -> dict[str, Floats]:
    count = len(marked.book)
    found = {name: np.full(count, np.nan) for name in FIGURES} | {name: np.zeros(count) for name in by_tenor}
    for position in marked.positions:
        for name, values in position.measured[0].items():
            found[name][position.trades.line] = values
    return found
