"""Calibration against the Italy reference, SciPy's least squares, and quotes made from known parameters."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from analytics import InputError, Lognormal, Market, calibrate, price
from analytics.calibration.fitting import fit_rows
from tests.markets import italy, quotes

USD = {1: 50, 3: 96, 5: 130.5, 10: 144.5}


def made_from(model, **terms):
    prices = price(Market.from_quotes(quotes(USD=USD), **terms), model)
    return dict(zip(USD, prices.contract_bp, strict=True)), dict(zip(USD, prices.basis_bp, strict=True))


def test_italy_as_least_squares_on_a_daily_lattice_gives_it():
    fit = calibrate(italy(), Lognormal(sigma_y=0.5, sigma_z=0.12))
    assert (fit.gamma, fit.rho) == pytest.approx((-0.32397, -0.0023), abs=2e-4)
    assert (fit.gamma_se, fit.rho_se) == pytest.approx((0.05409, 0.33377), rel=0.005)
    assert fit.to_frame()["inside_bid_ask"].tolist() == [True] * 7
    assert (fit.status, fit.notes) == ("ok", ())


@pytest.mark.parametrize("use", ["contract", "quanto", "both"])
@pytest.mark.parametrize(("gamma", "rho"), [(-0.9, 0.8), (-0.2, -0.6), (1.5, 0.1)])
def test_known_parameters_come_back(gamma, rho, use):
    contract, basis = made_from(Lognormal(gamma=gamma, rho=rho), rate_contract=0.0)
    market = Market.from_quotes(quotes(USD=USD, EUR=contract, QUANTO=basis), rate_contract=0.0)
    fit = calibrate(market, Lognormal(), use=use)
    assert (fit.gamma, fit.rho) == pytest.approx((gamma, rho), abs=1e-5)
    assert len(fit.to_frame()) == (8 if use == "both" else 4)
    assert "assumed standard error of 3%" in fit.notes[-1]


@pytest.mark.parametrize("contract", [{1: 45, 3: 60, 5: 70, 10: 50}, {1: 15, 3: 50, 5: 100, 10: 150}])
def test_a_fit_on_a_bound_is_scipys_and_says_so(contract):
    market, mids = Market.from_quotes(quotes(USD=USD, EUR=contract)), np.array(list(contract.values()))

    def scores(x):
        return (price(market, Lognormal(gamma=x[0], rho=x[1])).contract_bp - mids) / (0.03 * mids)

    expected = least_squares(scores, [-0.3, 0], bounds=([-0.99, -1], [1, 1])).x
    fit = calibrate(market, Lognormal())
    assert (fit.gamma, fit.rho) == pytest.approx(tuple(expected), abs=1e-4)
    assert "rho at bound" in fit.status
    assert "misses" in fit.status


@pytest.mark.parametrize(("held", "free"), [("gamma", "rho"), ("rho", "gamma")])
def test_either_may_be_held(held, free):
    truth = {"gamma": -0.25, "rho": 0.4}
    market = Market.from_quotes(quotes(USD=USD, EUR=made_from(Lognormal(**truth))[0]))
    fit = calibrate(market, Lognormal(**{held: truth[held]}), hold=held)
    assert getattr(fit, free) == pytest.approx(truth[free], abs=1e-5)
    assert np.isnan(getattr(fit, f"{held}_se"))


def test_one_quanto_quote_gives_the_whole_curve_with_a_band_that_holds_the_truth():
    contract, basis = made_from(Lognormal(gamma=-0.25, rho=-0.7))
    fit = calibrate(Market.from_quotes(quotes(USD=USD, QUANTO={5: basis[5]})), Lognormal())
    assert (fit.rho, fit.status) == (0, "rho held: one tenor")
    band = fit.rho_band().set_index("tenor_years")
    assert band.loc[5].tolist() == pytest.approx([contract[5]] * 3, abs=1e-4)
    assert all(band.loc[tenor, "low_bp"] < contract[tenor] < band.loc[tenor, "high_bp"] for tenor in (1, 3, 10))


def test_with_no_volatility_rho_is_held_and_gamma_is_the_ratio_of_the_spreads():
    market = Market.from_quotes(quotes(USD={1: 200, 5: 200}, EUR={1: 150, 5: 150}), convention="continuous")
    fit = calibrate(market, Lognormal(sigma_z=0, sigma_y=0))
    assert (fit.gamma, fit.status) == (pytest.approx(-0.25), "rho held: no volatility")
    assert fit.gamma_se == pytest.approx(0.03 * 0.75, rel=1e-5)  # two ratios, each of two mids


def test_the_papers_method_finds_all_four_parameters():
    truth = Lognormal(gamma=-0.3, rho=-0.4, b=-350, y0=-3.2)
    prices = price(Market.without_quotes(date="2012-05-03", convention="isda"), truth, [1, 5, 10])
    spreads = {"USD": prices.liquid_bp * [2, 1, 1], "EUR": prices.contract_bp}  # the 1Y quotes must play no part
    table = quotes("2012-05-03", **{name: dict(zip([1, 5, 10], own, strict=True)) for name, own in spreads.items()})
    model = calibrate(Market.from_quotes(table), Lognormal(), method="paper").model
    assert (model.gamma, model.rho, model.b, model.y0) == pytest.approx((-0.3, -0.4, -350, -3.2), rel=1e-4)


def test_a_bad_row_costs_only_itself():
    good = quotes("2011-04-13", USD=USD, EUR=made_from(Lognormal(gamma=-0.3, rho=0.2))[0])
    others = quotes("2011-04-14", USD={1: 900, 5: 100}, EUR={5: 80}), quotes("2011-04-15", USD=USD)
    fits = fit_rows(Market.stack(pd.concat([good, *others])), Lognormal())
    assert fits.x[0] == pytest.approx([-0.3, 0.2], abs=1e-4)
    assert np.isnan(fits.x[1:]).all()
    assert "negative hazard" in fits.statuses()[1]
    assert "no EUR or quanto quote" in fits.statuses()[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tenors": [20]}, "no EUR or quanto quote to fit at the chosen tenors"),
        ({"use": "quanto"}, "no quanto quote"),
        ({"method": "paper", "tenors": [5]}, "needs USD quotes at two tenors"),
        ({"hold": "kappa"}, "no parameter 'kappa'"),
    ],
)
def test_what_cannot_be_fitted_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        calibrate(italy(), Lognormal(), **options)
