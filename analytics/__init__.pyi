from ._version import __version__
from .calibration.dependence import Dependence, gamma_dependence
from .calibration.region import BidAskRegion, bid_ask_region
from .calibration.single import Calibration, calibrate
from .contracts import (
    CdsOptions,
    ExchangeRates,
    WrongWay,
    ZeroBonds,
    cds_options,
    exchange_rates,
    wrong_way_cva,
    zero_bonds,
)
from .errors import InputError, Question
from .history import History, calibrate_history, fit_history
from .history.evidence import Evidence
from .history.quality import Finding
from .inputs.assumptions import Assumptions
from .inputs.market_data import MarketData
from .inputs.setups import Setup
from .market.cds import Legs
from .market.curves import Curve
from .market.market import Market
from .market.quotes import Strip
from .market.regions import StandardTerms
from .market.severity import Severity
from .models import make_model
from .models.base import Health, Model
from .models.cir import CIR
from .models.first_passage import FirstPassage
from .models.gamma import GammaHazard
from .models.garch import Garch
from .models.lognormal import Lognormal
from .models.normal import NormalHazard
from .monitor.indicative import IndicativeCurve, indicative_curve
from .monitor.result import Monitor
from .monitor.run import monitor_names
from .notes import Note
from .origins import Input, Inputs
from .parameters import Parameter
from .pricing import Prices, price
from .readers import ReadOptions, ReadWarning, Recipe, read_book, read_fx, read_quotes, read_rates
from .redenomination.split import Redenomination, split_redenomination
from .results import Result
from .risk import (
    BookPnl,
    BookRisk,
    Scenario,
    ScenarioPnl,
    book_risk,
    default_outcomes,
    explain_pnl,
    limits_passed,
    model_values,
    net_protection,
    region_values,
    run_scenario,
    running_pnl,
    spread_fx_grid,
    usual_scenarios,
    value_book,
    value_ranges,
)
from .risk.grids import PnlGrid
from .studies.approximations import Proposition3, SpreadRules, proposition3, spread_rules, table5
from .studies.comparison import Comparison, ComparisonEntry, compare_models
from .studies.drivers import basis_drivers
from .studies.papers.jaeckel import (
    gamma_copula_check,
    gamma_inverse_problem,
    gamma_long_tenor_limit,
    normal_adjustment,
    normal_against_gamma,
)
from .studies.papers.li_mercurio_resnick import Expansion, garch_expansion, garch_stationary_density
from .studies.papers.yin import RateCredit
from .studies.surface import Axis, Spreads, Surface, spread_surface
from .trade.desk import price_switch, price_trade
from .trade.switch import Switch
from .trade.terms import Trade
from .trade.ticket import Ticket

__all__ = [
    "CIR",
    "Assumptions",
    "Axis",
    "BidAskRegion",
    "BookPnl",
    "BookRisk",
    "Calibration",
    "CdsOptions",
    "Comparison",
    "ComparisonEntry",
    "Curve",
    "Dependence",
    "Evidence",
    "ExchangeRates",
    "Expansion",
    "Finding",
    "FirstPassage",
    "GammaHazard",
    "Garch",
    "Health",
    "History",
    "IndicativeCurve",
    "Input",
    "InputError",
    "Inputs",
    "Legs",
    "Lognormal",
    "Market",
    "MarketData",
    "Model",
    "Monitor",
    "NormalHazard",
    "Note",
    "Parameter",
    "PnlGrid",
    "Prices",
    "Proposition3",
    "Question",
    "RateCredit",
    "ReadOptions",
    "ReadWarning",
    "Recipe",
    "Redenomination",
    "Result",
    "Scenario",
    "ScenarioPnl",
    "Setup",
    "Severity",
    "SpreadRules",
    "Spreads",
    "StandardTerms",
    "Strip",
    "Surface",
    "Switch",
    "Ticket",
    "Trade",
    "WrongWay",
    "ZeroBonds",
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
    "explain_pnl",
    "fit_history",
    "gamma_copula_check",
    "gamma_dependence",
    "gamma_inverse_problem",
    "gamma_long_tenor_limit",
    "garch_expansion",
    "garch_stationary_density",
    "indicative_curve",
    "limits_passed",
    "make_model",
    "model_values",
    "monitor_names",
    "net_protection",
    "normal_adjustment",
    "normal_against_gamma",
    "price",
    "price_switch",
    "price_trade",
    "proposition3",
    "read_book",
    "read_fx",
    "read_quotes",
    "read_rates",
    "region_values",
    "run_scenario",
    "running_pnl",
    "split_redenomination",
    "spread_fx_grid",
    "spread_rules",
    "spread_surface",
    "table5",
    "usual_scenarios",
    "value_book",
    "value_ranges",
    "wrong_way_cva",
    "zero_bonds",
]
