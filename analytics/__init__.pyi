from ._version import __version__
from .approximations import proposition3, spread_rules, table5
from .calibration.region import bid_ask_region
from .calibration.single import Calibration, calibrate
from .comparison import compare_models
from .contracts import cds_options, exchange_rates, wrong_way_cva, zero_bonds
from .drivers import basis_drivers
from .errors import InputError
from .history import History, calibrate_history
from .market.curves import Curve
from .market.market import Market
from .market.severity import Severity
from .models import make_model
from .models.base import Model
from .models.cir import CIR
from .models.first_passage import FirstPassage
from .models.gamma import GammaHazard
from .models.garch import Garch
from .models.lognormal import Lognormal
from .models.normal import NormalHazard
from .papers.jaeckel import (
    gamma_copula_check,
    gamma_inverse_problem,
    gamma_long_tenor_limit,
    normal_adjustment,
    normal_against_gamma,
)
from .papers.li_mercurio_resnick import garch_expansion, garch_stationary_density
from .papers.yin import RateCredit
from .pricing import Prices, price
from .readers import Question, ReadWarning, read_book, read_fx, read_quotes, read_rates
from .risk import (
    BookRisk,
    book_risk,
    default_outcomes,
    model_values,
    net_protection,
    region_values,
    spread_fx_grid,
    value_ranges,
)
from .surface import Axis, spread_surface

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
    "Question",
    "RateCredit",
    "ReadWarning",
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
    "model_values",
    "net_protection",
    "normal_adjustment",
    "normal_against_gamma",
    "price",
    "proposition3",
    "read_book",
    "read_fx",
    "read_quotes",
    "read_rates",
    "region_values",
    "spread_fx_grid",
    "spread_rules",
    "spread_surface",
    "table5",
    "value_ranges",
    "wrong_way_cva",
    "zero_bonds",
]
