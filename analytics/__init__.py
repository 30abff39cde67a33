"""Quanto CDS analytics. The names in `__all__` are the library's interface; all else is internal.

market = Market.from_quotes(read_quotes("italy.csv"), liquid="USD", contract="EUR")
fit = calibrate(market, Lognormal(sigma_y=0.5, sigma_z=0.12))
fit.gamma, fit.gamma_se
"""

from analytics._version import __version__
from analytics.approximations import proposition3, spread_rules, table5
from analytics.calibration.region import bid_ask_region
from analytics.calibration.single import Calibration, calibrate
from analytics.comparison import compare_models
from analytics.contracts import cds_options, exchange_rates, wrong_way_cva, zero_bonds
from analytics.drivers import basis_drivers
from analytics.errors import InputError
from analytics.history import History, calibrate_history
from analytics.market.curves import Curve
from analytics.market.market import Market
from analytics.market.severity import Severity
from analytics.models import make_model
from analytics.models.base import Model
from analytics.models.cir import CIR
from analytics.models.first_passage import FirstPassage
from analytics.models.gamma import GammaHazard
from analytics.models.garch import Garch
from analytics.models.lognormal import Lognormal
from analytics.models.normal import NormalHazard
from analytics.papers.jaeckel import (
    gamma_copula_check,
    gamma_inverse_problem,
    gamma_long_tenor_limit,
    normal_adjustment,
    normal_against_gamma,
)
from analytics.papers.li_mercurio_resnick import garch_expansion, garch_stationary_density
from analytics.papers.yin import RateCredit
from analytics.pricing import Prices, price
from analytics.readers import read_book, read_fx, read_quotes, read_rates
from analytics.risk import BookRisk, book_risk, default_outcomes, net_protection, spread_fx_grid, value_ranges
from analytics.surface import Axis, spread_surface

__all__ = [
    "CIR",
    "Axis",
    "BookRisk",
    "Calibration",
    "Curve",
    "FirstPassage",
    "GammaHazard",
    "Garch",
    "History",
    "InputError",
    "Lognormal",
    "Market",
    "Model",
    "NormalHazard",
    "Prices",
    "RateCredit",
    "Severity",
    "__version__",
    "basis_drivers",
    "bid_ask_region",
    "book_risk",
    "calibrate",
    "calibrate_history",
    "cds_options",
    "compare_models",
    "default_outcomes",
    "exchange_rates",
    "gamma_copula_check",
    "gamma_inverse_problem",
    "gamma_long_tenor_limit",
    "garch_expansion",
    "garch_stationary_density",
    "make_model",
    "net_protection",
    "normal_adjustment",
    "normal_against_gamma",
    "price",
    "proposition3",
    "read_book",
    "read_fx",
    "read_quotes",
    "read_rates",
    "spread_fx_grid",
    "spread_rules",
    "spread_surface",
    "table5",
    "value_ranges",
    "wrong_way_cva",
    "zero_bonds",
]
