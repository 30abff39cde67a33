"""One set of properties over all six models. The expected values are the quotes, or follow from no arbitrage."""

import numpy as np
import pytest

from analytics import InputError, Market, calibrate, price, read_quotes
from analytics.market.curves import Curve
from analytics.models import MODELS
from analytics.pricing import pricing_warnings

TENORS = (0.25, 1, 5, 10, 30)
ITALY = Market.from_quotes(read_quotes("assets/examples/italy-2011-04-13.csv"), "USD", "EUR")
MARKETS = {"market": ITALY, "parameter": Market.without_quotes()}

pytestmark = pytest.mark.parametrize("kind", MODELS.values(), ids=list(MODELS))
both_modes = pytest.mark.parametrize("market", MARKETS.values(), ids=list(MARKETS))


def scaled(factor):
    quotes = read_quotes("assets/examples/italy-2011-04-13.csv")
    quotes[["bid_bp", "ask_bp", "mid_bp"]] *= factor
    return Market.from_quotes(quotes, "USD", "EUR")


def acting(kind, market):
    return {name: p for name, p in kind.parameters().items() if p.mode in (None, market.mode)}


def random_model(kind, market, rng):
    """Each parameter from the lower, more usual part of its slider; γ and ρ from all of theirs."""
    values = {}
    for name, parameter in acting(kind, market).items():
        low, high, _ = parameter.slider
        if name not in ("loading", "inverse", "b"):
            values[name] = low + (high - low) * rng.uniform(0, 1 if name in ("gamma", "rho") else 0.6)
    return kind(**values)


@pytest.mark.parametrize("factor", [0.05, 1, 8])
def test_the_liquid_quotes_reprice(kind, factor):
    market = scaled(factor)
    model = random_model(kind, market, np.random.default_rng(1))
    assert price(market, model).liquid_bp == pytest.approx(market.liquid_quotes.mid * 1e4, rel=1e-8)


@both_modes
def test_no_jump_and_no_correlation_give_no_basis(kind, market):
    rng = np.random.default_rng(2)
    for _ in range(4):
        prices = price(market, random_model(kind, market, rng).replace(gamma=0, rho=0), TENORS)
        assert prices.basis_bp == pytest.approx(0, abs=1e-6)


@both_modes
def test_survival_falls_or_the_model_warns(kind, market):
    rng = np.random.default_rng(3)
    for _ in range(8):
        model = random_model(kind, market, rng)
        prices = price(market, model, np.arange(1, 41) / 4)
        assert (np.diff(prices.liquid_default) >= -1e-12).all()
        if (np.diff(prices.contract_default) < -1e-9).any():
            assert any("survival probability rises" in text for text in pricing_warnings(market, model, 10))


@both_modes
def test_the_basis_falls_as_rho_or_gamma_rises(kind, market):
    for name in {"rho", "gamma"} & kind.parameters().keys():
        basis = price(market, kind(**{name: np.linspace(-0.9, 0.9, 7)}), (1, 5, 10)).basis_bp
        assert (np.diff(basis, axis=0) < 0).all()
        assert (basis[:3] > 0).all()


def test_a_calibration_recovers_the_parameters_behind_its_quotes(kind):
    truth = kind(rho=-0.4).replace(gamma=-0.25 if kind.has_jump() else 0)
    quotes = read_quotes("assets/examples/italy-2011-04-13.csv").query("currency != 'QUANTO'")
    for column, offset in (("bid_bp", -3), ("mid_bp", 0), ("ask_bp", 3)):
        quotes.loc[quotes.currency == "EUR", column] = price(ITALY, truth).contract_bp + offset
    fit = calibrate(Market.from_quotes(quotes, "USD", "EUR"), kind())
    assert (fit.gamma, fit.rho) == pytest.approx((truth.jump, -0.4), abs=1e-4)
    assert kind.has_jump() or any("no jump" in note for note in fit.notes)


@pytest.mark.slow
@both_modes
def test_every_parameter_broadcasts(kind, market):
    rhos = np.array([-0.6, 0.0, 0.5])
    for name, parameter in acting(kind, market).items():
        low, high, _ = parameter.slider
        values = [0.0, 1.0] if name == "inverse" else [low + (high - low) * share for share in (0.3, 0.55)]
        if name != "rho":
            grid = price(market, kind(rho=rhos, **{name: np.array(values)[:, None]}), (1, 5)).contract_bp
            one_by_one = [[price(market, kind(rho=r, **{name: v}), (1, 5)).contract_bp for r in rhos] for v in values]
            assert np.broadcast_to(grid, (2, 3, 2)) == pytest.approx(np.array(one_by_one), rel=3e-4), name


def test_curves_and_times_may_have_a_row_a_day(kind):
    curves = Curve(np.array([[1.1, 3.1], [1.0, 3.0]]), np.array([[0.01, 0.02, 0.03], [0.06, 0.05, 0.04]]))
    times = np.array([[0, 0, 0.5, 1.1, 1.1, 5.1], [0, 0.2, 0.5, 1.0, 3.0, 5.0]])
    gammas, rhos = np.full((3, 2), -0.2 if kind.has_jump() else 0.0), np.linspace(-0.8, 0.7, 6).reshape(3, 2)
    together = kind().solve(times, curves).contract(gammas, rhos)
    assert together.shape == (3, 2, 6)
    for trial, day in np.ndindex(3, 2):
        alone = kind().solve(times[day], Curve(curves.knots[day], curves.rates[day]))
        assert together[trial, day] == pytest.approx(alone.contract(gammas[0, 0], rhos[trial, day]), rel=1e-4)


@pytest.mark.slow
@both_modes
def test_each_end_of_each_range_gives_numbers_or_a_message(kind, market):
    base = kind(rho=-0.5).replace(gamma=-0.3 if kind.has_jump() else 0)
    for name, parameter in acting(kind, market).items():
        for value in {*parameter.limits, *parameter.slider[:2]}:
            # The lognormal lattice is slow at its limits, which its own tests cover.
            if kind.name == "lognormal" and value not in parameter.slider[:2]:
                continue
            try:
                model = base.replace(**{name: value})
                prices = price(market, model, TENORS)
            except InputError as error:
                assert name in str(error)
                continue
            assert np.isfinite([prices.liquid_bp, prices.contract_bp, prices.contract_default]).all(), (name, value)
            assert all(check.code and check.detail.endswith(".") for check in model.health(10, market.curve))


def test_a_curve_with_no_hazard_at_first_is_priced(kind):
    curve, times = Curve(np.array([1.0, 2.0, 3.0]), np.array([0.0, 0.03, 0.0, 0.02])), np.arange(21) / 4
    solution = kind().solve(times, curve)
    assert solution.contract(0.0, 0.0) == pytest.approx(curve.integral(times), abs=1e-9)
    assert 0.7 < solution.contract(0.0, -0.5)[-1] / solution.liquid[-1] < 1
    # The years without hazard must not disturb their neighbours.
    assert np.diff(solution.contract(0.0, -0.5))[4:8] == pytest.approx(0.03 / 4, rel=0.25)
