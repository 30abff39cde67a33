"""The risk of a book of CDS in any currencies: `value_book` values it, and the rest ask questions of its result."""

from analytics.risk.grids import Grid, default_outcomes, net_protection, spread_fx_grid
from analytics.risk.limits import limits_passed
from analytics.risk.one_pair import book_risk
from analytics.risk.pnl import BookPnl, explain_pnl, running_pnl
from analytics.risk.ranges import model_values, region_values, value_ranges
from analytics.risk.result import BookRisk
from analytics.risk.scenarios import ScenarioPnl, run_scenario, usual_scenarios
from analytics.risk.shocks import Scenario
from analytics.risk.valuation import value_book

__all__ = [
    "BookPnl",
    "BookRisk",
    "Grid",
    "Scenario",
    "ScenarioPnl",
    "book_risk",
    "default_outcomes",
    "explain_pnl",
    "limits_passed",
    "model_values",
    "net_protection",
    "region_values",
    "run_scenario",
    "running_pnl",
    "spread_fx_grid",
    "usual_scenarios",
    "value_book",
    "value_ranges",
]
