import pytest

from analytics.history import calibrate_history
from analytics.history.simulation import Name, simulate
from analytics.models.lognormal import Lognormal


@pytest.fixture(scope="package")
def simulated():
    """Quotes and exchange rates for 90 days, with γ = −0.25 and ρ = −0.4."""
    return simulate([Name("Aldoria")], 90, seed=3, tenors=(1, 5, 10))


@pytest.fixture(scope="package")
def history(simulated):
    return calibrate_history(simulated[0], Lognormal(), simulated[1])
