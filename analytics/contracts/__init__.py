"""Contracts that depend on default and on the currency, priced from the model's two survival curves."""

from analytics.contracts.bonds import ZeroBonds, zero_bonds
from analytics.contracts.cva import WrongWay, wrong_way_cva
from analytics.contracts.exchange import ExchangeRates, exchange_rates
from analytics.contracts.options import CdsOptions, cds_options

__all__ = [
    "CdsOptions",
    "ExchangeRates",
    "WrongWay",
    "ZeroBonds",
    "cds_options",
    "exchange_rates",
    "wrong_way_cva",
    "zero_bonds",
]
