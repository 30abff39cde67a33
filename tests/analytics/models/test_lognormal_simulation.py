"""The one-dimensional reduction against a simulation of both factors under the liquid measure.

The simulation knows nothing of the change of measure: it draws the hazard, the default and the exchange rate with its
jump and compensator, converts each contract-currency cash flow at the simulated rate, and discounts in the liquid one.
"""

import numpy as np
import pytest

from analytics import Lognormal, Market, price

pytestmark = pytest.mark.slow

RATE, RATE_CONTRACT, RECOVERY, TENOR = 0.04, 0.01, 0.4, 5


def simulated_legs(model, paths=200_000, steps_a_quarter=6):
    rng, step = np.random.default_rng(2011), 0.25 / steps_a_quarter
    y, log_z = np.full(paths, model.y0), np.zeros(paths)
    budget, alive = rng.exponential(size=paths), np.ones(paths, dtype=bool)
    protection, annuity = np.zeros(paths), np.zeros(paths)
    for index in range(TENOR * 4 * steps_a_quarter):
        credit, other = rng.standard_normal((2, paths)) * step**0.5
        fx = model.rho * credit + (1 - model.rho**2) ** 0.5 * other
        next_y = y + model.a * (model.b - y) * step + model.sigma_y * credit
        hazard = (np.exp(y) + np.exp(next_y)) / 2 * step
        defaults = alive & (budget < hazard)
        lived = np.where(defaults, budget / hazard, 1.0)
        drift = (RATE - RATE_CONTRACT - model.sigma_z**2 / 2) * step - model.gamma * hazard * lived
        log_z = log_z + drift + model.sigma_z * fx
        value = np.exp(log_z - RATE * (index + 1) * step)
        # The discounted value of a contract unit falls at that currency's rate, so step it back to the default.
        at_default = value * (1 + model.gamma) * np.exp(RATE_CONTRACT * (1 - lived) * step)
        protection += defaults * (1 - RECOVERY) * at_default
        y, budget, alive = next_y, budget - hazard, alive & ~defaults
        if (index + 1) % steps_a_quarter == 0:
            annuity += alive * 0.25 * value
    return protection, annuity


@pytest.mark.parametrize(("gamma", "rho"), [(-0.4, -0.7), (0.3, 0.6)])
def test_contract_cds_from_its_simulated_cash_flows(gamma, rho):
    model = Lognormal(gamma=gamma, rho=rho, sigma_y=0.6, sigma_z=0.25, a=0.05, b=-3.0, y0=-3.0)
    market = Market.without_quotes(rate=RATE, rate_contract=RATE_CONTRACT, recovery=RECOVERY)
    legs, flipped = (price(market, each, TENOR).contract for each in (model, model.replace(rho=-rho)))
    protection, annuity = simulated_legs(model)
    for sample, exact, wrong in (
        (protection, legs.protection, flipped.protection),
        (annuity, legs.annuity, flipped.annuity),
    ):
        error = sample.std() / len(sample) ** 0.5
        assert abs(sample.mean() - exact[0]) < 3 * error
        assert abs(sample.mean() - wrong[0]) > 20 * error  # so the test does tell the drift's sign
