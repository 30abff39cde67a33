"""Each contract against a simulation of its cash flows, all in the liquid currency's measure.

The simulation changes no measure and shares no code with the pricer: it draws the hazard, the default times and an
exchange rate that jumps at each default, converts each payment at that day's rate, and discounts it.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import gammaincinv, ndtr

from analytics import Market, make_model
from analytics.contracts import cds_options, exchange_rates, wrong_way_cva, zero_bonds
from analytics.pricing import Engine

SPOT, RATE, RATE_CONTRACT, RECOVERY, RECOVERY_CONTRACT = 1.45, 0.03, 0.01, 0.4, 0.3
YEARS, STEPS, PATHS = 5, 60, 200_000
STEP = YEARS / STEPS
TERMS = {"rate": RATE, "rate_contract": RATE_CONTRACT, "recovery": RECOVERY, "recovery_contract": RECOVERY_CONTRACT}
MARKET = Market.without_quotes(convention="quarterly", **TERMS)
SIGMA_Z = 0.15
HAZARD, SIGMA_Y = 0.05, 0.5


def lognormal(gamma=-0.35, rho=-0.5):
    return make_model("lognormal", gamma=gamma, rho=rho, sigma_y=SIGMA_Y, sigma_z=SIGMA_Z, a=0.0, y0=np.log(HAZARD))


def lognormal_step(hazard, noise):
    return hazard * np.exp(SIGMA_Y * noise)


def simulate(gamma, rho, move=lognormal_step, seed=1):
    """A path's `fx` is the rate as it would be with no default so far; a default multiplies it by 1 + γ."""
    random = np.random.default_rng(seed)
    hazard, total, shock = np.full(PATHS, HAZARD), np.zeros(PATHS), np.zeros(PATHS)
    threshold, default, fx_at_default = random.exponential(size=PATHS), np.full(PATHS, np.inf), np.zeros(PATHS)
    quarterly_fx, hazards = [], {}

    def fx(time, shock, total):
        return SPOT * np.exp((RATE - RATE_CONTRACT - SIGMA_Z**2 / 2) * time + SIGMA_Z * shock - gamma * total)

    for step in range(1, STEPS + 1):
        credit, other = random.standard_normal((2, PATHS)) * np.sqrt(STEP)
        moved, noise = move(hazard, credit), rho * credit + np.sqrt(1 - rho**2) * other
        gain = (hazard + moved) / 2 * STEP
        now = np.flatnonzero(np.isinf(default) & (total + gain >= threshold))
        share = (threshold[now] - total[now]) / gain[now]
        default[now] = (step - 1 + share) * STEP
        bridge = share * noise[now] + np.sqrt(share * (1 - share) * STEP) * random.standard_normal(len(now))
        fx_at_default[now] = (1 + gamma) * fx(default[now], shock[now] + bridge, threshold[now])
        hazard, total, shock = moved, total + gain, shock + noise
        if step % (STEPS // YEARS // 4) == 0:
            quarterly_fx.append(fx(step * STEP, shock, total))
            hazards[round(step * STEP, 2)] = hazard
    quarters = np.arange(1, 4 * YEARS + 1)[:, None] / 4
    defaulted = default <= YEARS
    return SimpleNamespace(
        default=default,
        defaulted=defaulted,
        at_default=np.exp(-RATE * np.minimum(default, YEARS)) * defaulted,
        fx_at_default=fx_at_default,
        coupons=0.25 * np.exp(-RATE * quarters) * (default > quarters),
        fx=np.array(quarterly_fx),
        hazards=hazards,
        count=defaulted * (1 + random.poisson(np.maximum(total - threshold, 0))),
    )


@pytest.fixture(scope="module")
def paths():
    return simulate(-0.35, -0.5)


def assert_worth(flows, value=0.0, error_at_most=1.5e-3):
    """Within 3.5 standard errors, and these must be small enough for that to mean something."""
    error = flows.std() / np.sqrt(len(flows))
    assert error < error_at_most
    assert flows.mean() == pytest.approx(value, abs=3.5 * error)


@pytest.fixture(scope="module")
def rates():
    return exchange_rates(MARKET, lognormal(), SPOT, YEARS)


@pytest.mark.slow
def test_a_forward_cancelled_at_default_is_fair(paths, rates):
    assert_worth(~paths.defaulted * (paths.fx[-1] - rates.cancellable_forward))
    assert rates.cancellable_forward > 1.1 * rates.forward


def test_a_currency_swap_cancelled_at_default_is_fair(paths, rates):
    assert_worth((paths.coupons * (paths.fx - rates.cancellable_swap)).sum(axis=0), error_at_most=4e-3)


def test_a_forward_that_settles_at_default_is_fair(paths, rates):
    assert_worth(paths.at_default * (paths.fx_at_default - rates.default_forward), error_at_most=5e-4)


def test_contract_protection_for_a_liquid_fee_is_fair(paths, rates):
    protection = (1 - RECOVERY_CONTRACT) * paths.at_default * paths.fx_at_default
    assert_worth(protection - rates.liquid_fee_bp * 1e-4 * paths.coupons.sum(axis=0))


def test_liquid_protection_for_a_contract_fee_is_fair(paths, rates):
    fees = rates.contract_fee_bp * 1e-4 * (paths.coupons * paths.fx).sum(axis=0)
    assert_worth((1 - RECOVERY) * paths.at_default - fees)


def test_liquid_bonds(paths):
    bonds, final = zero_bonds(MARKET, lognormal(), YEARS), np.exp(-RATE * YEARS)
    survivor = final * ~paths.defaulted
    assert_worth(survivor, bonds.zero_recovery[0, 0])
    assert_worth(survivor + RECOVERY * paths.at_default, bonds.recovery_of_par[0, 0])
    assert_worth(survivor + RECOVERY * final * paths.defaulted, bonds.recovery_of_treasury[0, 0])
    assert_worth(final * RECOVERY**paths.count, bonds.multiple_defaults[0, 0])


def test_contract_bonds(paths):
    bonds, final = zero_bonds(MARKET, lognormal(), YEARS), np.exp(-RATE * YEARS)
    survivor = final * ~paths.defaulted * paths.fx[-1] / SPOT
    recovered = RECOVERY_CONTRACT * paths.at_default * paths.fx_at_default / SPOT
    treasury = np.exp(-RATE_CONTRACT * np.maximum(YEARS - paths.default, 0))
    assert_worth(survivor, bonds.zero_recovery[1, 0])
    assert_worth(survivor + recovered, bonds.recovery_of_par[1, 0])
    assert_worth(survivor + recovered * treasury, bonds.recovery_of_treasury[1, 0])
    face_in_liquid = (RECOVERY_CONTRACT * (1 - 0.35)) ** paths.count * paths.fx[-1] / SPOT
    assert_worth(final * face_in_liquid, bonds.multiple_defaults[1, 0])


def test_multiple_defaults_in_the_gamma_model():
    random, sigma, rho = np.random.default_rng(2), 1.5, 0.6
    credit, other = random.standard_normal((2, PATHS))
    total = np.expm1(HAZARD * sigma**2) * gammaincinv(YEARS / sigma**2, ndtr(credit))
    count = random.poisson(total)
    fx = np.exp(SIGMA_Z * np.sqrt(YEARS) * (rho * credit + np.sqrt(1 - rho**2) * other) - SIGMA_Z**2 * YEARS / 2)
    bonds = zero_bonds(MARKET, make_model("gamma", hazard=HAZARD, sigma_x=sigma, rho=rho, sigma_z=SIGMA_Z), YEARS)
    assert_worth(np.exp(-RATE * YEARS) * RECOVERY**count, bonds.multiple_defaults[0, 0])
    assert_worth(np.exp(-RATE_CONTRACT * YEARS) * fx * RECOVERY_CONTRACT**count, bonds.multiple_defaults[1, 0])


@pytest.mark.parametrize("row", [0, 1], ids=["liquid", "contract"])
def test_cds_options(paths, row):
    """The holder exercises on the spread at expiry, and the swap's cash flows are then drawn along the path.

    Black's volatility is that of the simulated spread, which is a little below the hazard's.
    """
    levels = np.log(HAZARD) + np.linspace(-3, 3, 61)
    later = Engine(MARKET, lognormal().replace(y0=levels), np.array([4.0]))
    spreads = (later.liquid, later.contract())[row].spread[:, 0]
    spread = np.exp(np.interp(np.log(paths.hazards[1.0]), levels, np.log(spreads)))
    fx, fx_at_default = (paths.fx / SPOT, paths.fx_at_default / SPOT) if row else (1.0, 1.0)
    payout = (1 - (RECOVERY, RECOVERY_CONTRACT)[row]) * paths.at_default * fx_at_default
    protection, annuity = payout * (paths.default > 1), (paths.coupons * fx)[4:].sum(axis=0)

    strike_bp = 350.0
    options = cds_options(MARKET, lognormal(), 1, 4, strike_bp, volatility=np.log(spread).std())
    swap = protection - strike_bp * 1e-4 * annuity
    assert_worth(annuity, options.forward_annuity[row], error_at_most=4e-3)
    assert_worth(protection - options.forward_bp[row] * 1e-4 * annuity)
    assert_worth(payout * (paths.default <= 1), options.front_end_protection[row])
    assert_worth(swap * (spread > strike_bp * 1e-4), options.payer[row], error_at_most=5e-4)
    assert_worth(-swap * (spread < strike_bp * 1e-4), options.receiver[row], error_at_most=5e-4)


def assert_cva(paths, found, case):
    left = np.maximum(YEARS - paths.default, 0)
    bought = paths.fx_at_default * np.exp(-RATE_CONTRACT * left) - found.strike * np.exp(-RATE * left)
    for side, sign in enumerate((-1, 1)):
        loss = (1 - RECOVERY) * paths.at_default * np.maximum(sign * bought, 0)
        assert_worth(loss, found.cva[case, side], error_at_most=4e-4)


@pytest.mark.slow
def test_wrong_way_cva_in_each_case(paths):
    found = wrong_way_cva(MARKET, lognormal(), SPOT, YEARS)
    assert_cva(simulate(0.0, 0.0), found, 0)
    assert_cva(simulate(0.0, -0.5), found, 1)
    assert_cva(paths, found, 2)
    assert np.all(np.diff(found.cva[:, 0]) > 0)


def test_cva_off_the_market_forward_and_the_contingent_cds(paths):
    found = wrong_way_cva(MARKET, lognormal(), SPOT, YEARS, strike=1.1)
    assert_cva(paths, found, 2)
    fee = found.to_frame().query("side == 'sell' and dependence == 'rho and jump'")["contingent_cds_bp"].item()
    assert_worth(fee * 1e-4 * SPOT * paths.coupons.sum(axis=0), found.cva[2, 0], error_at_most=2e-5)


@pytest.mark.slow
def test_cva_under_a_garch_hazard():
    def move(hazard, noise):
        return (hazard + 0.3 * (0.08 - hazard) * STEP) * np.exp(SIGMA_Y * noise - SIGMA_Y**2 * STEP / 2)

    own = {"lambda0": HAZARD, "kappa": 0.3, "theta": 0.08, "sigma_y": SIGMA_Y}
    model = make_model("garch", gamma=-0.2, rho=0.6, sigma_z=SIGMA_Z, **own)
    assert_cva(simulate(-0.2, 0.6, move), wrong_way_cva(MARKET, model, SPOT, YEARS), 2)


def test_cva_under_first_passage():
    """Given the time of default the credit noise is known, and what is left of the currency's is independent."""
    random, x0, sigma, u, rho = np.random.default_rng(3), 1.0, 0.4, -0.3, 0.7
    default = random.wald(x0 / (-u * sigma**2), (x0 / sigma) ** 2, PATHS)
    time = np.minimum(default, YEARS)
    noise = rho * (x0 + u * sigma**2 * time) / sigma + np.sqrt((1 - rho**2) * time) * random.standard_normal(PATHS)
    fx = SPOT * np.exp((RATE - RATE_CONTRACT - SIGMA_Z**2 / 2) * time + SIGMA_Z * noise)
    paths = SimpleNamespace(default=default, fx_at_default=fx, at_default=np.exp(-RATE * time) * (default <= YEARS))
    model = make_model("first-passage", x0=x0, sigma=sigma, u=u, rho=rho, sigma_z=SIGMA_Z)
    assert_cva(paths, wrong_way_cva(MARKET, model, SPOT, YEARS), 2)
