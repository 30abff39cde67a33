"""Quanto CDS analytics. The names in `__all__` are the library's interface; all else is internal.

market = Market.from_quotes(read_quotes("italy.csv"), liquid="USD", contract="EUR")
fit = calibrate(market, Lognormal(sigma_y=0.5, sigma_z=0.12))
fit.gamma, fit.gamma_se
"""

from analytics._version import __version__
from analytics.calibration.single import Calibration, calibrate
from analytics.contracts import cds_options, exchange_rates, wrong_way_cva, zero_bonds
from analytics.errors import InputError
from analytics.market.market import Market
from analytics.models import make_model
from analytics.models.base import Model
from analytics.models.lognormal import Lognormal
from analytics.pricing import Prices, price
from analytics.readers import read_book, read_fx, read_quotes, read_rates
from analytics.risk import BookRisk, book_risk, default_outcomes, net_protection, spread_fx_grid, value_ranges

__all__ = [
    "BookRisk",
    "Calibration",
    "InputError",
    "Lognormal",
    "Market",
    "Model",
    "Prices",
    "__version__",
    "book_risk",
    "calibrate",
    "cds_options",
    "default_outcomes",
    "exchange_rates",
    "make_model",
    "net_protection",
    "price",
    "read_book",
    "read_fx",
    "read_quotes",
    "read_rates",
    "spread_fx_grid",
    "value_ranges",
    "wrong_way_cva",
    "zero_bonds",
]
