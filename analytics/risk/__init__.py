"""The risk of a book of CDS in two currencies: `book_risk` values it, and the rest ask questions of its result."""

from analytics.risk.ranges import model_values, region_values, value_ranges
from analytics.risk.result import BookRisk
from analytics.risk.scenarios import Grid, default_outcomes, net_protection, spread_fx_grid
from analytics.risk.valuation import book_risk

__all__ = [
    "BookRisk",
    "Grid",
    "book_risk",
    "default_outcomes",
    "model_values",
    "net_protection",
    "region_values",
    "spread_fx_grid",
    "value_ranges",
]
