from pathlib import Path

import pandas as pd
import pytest

from analytics import MarketData, read_quotes, value_book
from analytics.risk.book import COLUMNS


@pytest.fixture(scope="session")
def quotes():
    return read_quotes("assets/examples/italy-2011-04-13.csv")


@pytest.fixture(scope="session")
def two_names(quotes):
    """Italy, and a made-up name at three times its USD spreads, with a narrower basis and no 4Y or 7Y quote."""
    other = quotes[~quotes["tenor_years"].isin([4, 7])].assign(entity="Ruritania")
    scale = other["currency"].map({"USD": 3.0, "EUR": 3.6})
    other = other.assign(**{name: other[name] * scale for name in ("bid_bp", "ask_bp", "mid_bp")})
    return pd.concat([quotes, other], ignore_index=True)


@pytest.fixture(scope="session")
def book():
    return pd.DataFrame(
        [
            ("T1", "Italy", "USD", "buy", 14.5e6, 100, "2016-06-20"),
            ("T2", "Italy", "EUR", "sell", 10e6, 100, "2016-06-20"),
            ("T3", "Italy", "EUR", "buy", 5e6, 25, "2019-12-20"),
            ("T4", "Italy", "USD", "sell", 2e6, 500, "2011-12-20"),
        ],
        columns=COLUMNS,
    )


@pytest.fixture(scope="session")
def four():
    """Four made-up names in four currencies on two days, with γ and ρ in the file."""
    return MarketData.read(*Path("tests/data/desk").glob("*.csv"))


@pytest.fixture(scope="session")
def desk():
    return MarketData.read(*Path("assets/examples").glob("simulated-desk-*.csv"))


@pytest.fixture(scope="session")
def desk_risk(desk):
    return value_book(desk)
