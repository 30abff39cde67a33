"""The slow part. The truth is the simulator's, unless a test names another source."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from analytics import InputError, Lognormal, Market, calibrate, price
from analytics.history import calibrate_history
from analytics.history.option_volatility import black_volatility
from analytics.history.results import from_bytes, to_bytes
from analytics.history.simulation import Name, simulate
from analytics.market.dates import days
from analytics.models import MODELS
from analytics.pricing import Engine


def first_days(quotes, count):
    return quotes[pd.factorize(quotes["date"])[0] < count].copy()


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_each_model_recovers_its_own_truth(name):
    model = MODELS[name]()
    quotes, fx = simulate([Name("Aldoria")], 24, 1, model, tenors=(1, 5), noise=(0, 0))
    history = calibrate_history(quotes, model, fx)
    for frame in (history.to_frame(), history.view(pool=5).to_frame()):
        np.testing.assert_allclose(frame["gamma"], -0.25 * model.has_jump(), atol=1e-4)
        np.testing.assert_allclose(frame["rho"], -0.4, atol=2e-3)
    assert history.evidence().diffusion.observed.count == 24


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_a_day_ties_with_its_own_calibration(simulated, method):
    quotes = first_days(simulated[0], 4)
    row = calibrate_history(quotes, Lognormal(), method=method).to_frame().iloc[2]
    alone = calibrate(Market.from_quotes(quotes, date=row["date"]), Lognormal(), method=method)
    assert row[["gamma", "gamma_se", "rho", "rho_se"]].tolist() == pytest.approx(
        [alone.gamma, alone.gamma_se, alone.rho, alone.rho_se], abs=1e-5
    )


def test_bad_days_get_a_status_and_leave_the_others_alone(simulated, history):
    quotes = first_days(simulated[0], 6)
    day, usd = pd.factorize(quotes["date"])[0], quotes["currency"] == "USD"
    quotes.loc[(day == 1) & usd & (quotes["tenor_years"] == 5), "mid_bp"] = 5.0
    quotes.loc[(day == 2) & usd & (quotes["tenor_years"] == 10), "mid_bp"] = 9e4
    frame = calibrate_history(quotes[~((day == 3) & usd) & ~((day == 4) & ~usd)], Lognormal()).to_frame()
    for row, cause in enumerate(["negative hazard", "too high", "no USD quote", "no EUR or quanto quote"], 1):
        assert cause in frame["status"][row]
    assert frame[["gamma", "rho", "gamma_low"]][1:5].isna().all(axis=None)
    np.testing.assert_allclose(frame["gamma"][[0, 5]], history.to_frame()["gamma"][[0, 5]], atol=1e-6)


def test_a_quoted_basis_serves_as_well_as_the_contract_quote(simulated, history):
    quotes = first_days(simulated[0], 3)
    usd, eur = (quotes[quotes["currency"] == currency].reset_index(drop=True) for currency in ("USD", "EUR"))
    sides = {ours: usd["mid_bp"] - eur[theirs] for ours, theirs in [("bid_bp", "ask_bp"), ("ask_bp", "bid_bp")]}
    basis = eur.assign(currency="QUANTO", mid_bp=usd["mid_bp"] - eur["mid_bp"], **sides)
    frame, columns = calibrate_history(pd.concat([usd, basis]), Lognormal()).to_frame(), ["gamma", "relative_basis"]
    np.testing.assert_allclose(frame[columns], history.to_frame()[columns][:3], atol=1e-6)


def test_columns_set_volatilities_and_rates_day_by_day(simulated):
    quotes = first_days(simulated[0], 3)
    day = pd.factorize(quotes["date"])[0]
    quotes = quotes.assign(sigma_y=np.array([0.3, 0.8, np.nan])[day], rate_contract=np.array([0.0, 0.06, 0.02])[day])
    history = calibrate_history(quotes, Lognormal())
    frame = history.to_frame()
    plain = quotes.drop(columns=["sigma_y", "rate_contract"])
    alone = calibrate(Market.from_quotes(plain, date=frame["date"][1], rate_contract=0.06), Lognormal(sigma_y=0.8))
    assert frame["rho"][1] == pytest.approx(alone.rho, abs=1e-4)
    assert frame["sigma_y"].tolist() == [0.3, 0.8, 0.5]
    assert "The file gives no sigma_y on 1 of 3 rows; there 0.5 is assumed." in history.notes
    assert set(calibrate_history(quotes, Lognormal(), hold="sigma_y").to_frame()["sigma_y"]) == {0.5}


def test_realised_volatilities_match_pandas_and_leave_the_first_window_empty(simulated):
    quotes, fx = first_days(simulated[0], 55), simulated[1]
    frame = calibrate_history(quotes, Lognormal(), fx, sigma_y_from="realised", sigma_z_from="realised").to_frame()
    for name, levels in (("sigma_y", frame["liquid_bp"]), ("sigma_z", fx["rate"][:55])):
        np.testing.assert_allclose(frame[name], np.log(levels).diff().rolling(50).std() * np.sqrt(252), rtol=1e-9)
    assert frame["gamma"].isna().tolist() == [True] * 50 + [False] * 5
    assert "too few recent returns" in frame["status"][0]


def test_a_day_that_lacks_a_volatility_keeps_its_historical_correlation(simulated):
    quotes, fx = simulated[0][simulated[0]["tenor_years"] == 5], simulated[1]
    plain, realised = (calibrate_history(quotes, Lognormal(), fx, sigma_z_from=s) for s in ("auto", "realised"))
    np.testing.assert_allclose(realised.to_frame()["rho_historical"], plain.to_frame()["rho_historical"])


@pytest.mark.parametrize("name", MODELS)
def test_wild_quotes_never_stop_a_run(simulated, name):
    quotes, random = first_days(simulated[0], 24).drop(columns=["bid_bp", "ask_bp"]), np.random.default_rng(1)
    wild = random.random(len(quotes)) < 0.12
    quotes.loc[wild, "mid_bp"] = random.choice([0.0, 1e-4, 1.0, 900.0, 1e6, np.nan], wild.sum())
    history = calibrate_history(quotes, MODELS[name](), simulated[1])
    for view in (history, history.view(pool=5, window=5, rho_from="historical")):
        frame = view.to_frame()
        assert (frame["gamma"].isna() == frame["status"].str.match("[A-Z]")).all()
        assert 0 < frame["gamma"].count() < len(frame) == 24
        assert view.quality()
        assert len(view.screen()) == 1


@pytest.mark.parametrize(("sigma", "a"), [(0.5, 1e-4), (1.0, 1e-4), (0.8, 0.5)])
def test_option_volatility_matches_a_quadrature_of_the_payoff(sigma, a):
    """The option is priced over the log-hazard at expiry, and Black's formula is inverted."""
    expiry, y0, b = 1 / 12, -3.5, -3.5 - (1000 if a < 0.01 else 0)
    model, blank = Lognormal(sigma_y=sigma, a=a, b=b, y0=y0), Market.without_quotes()
    z = np.linspace(-6, 6, 401)
    y = b + (y0 - b) * np.exp(-a * expiry) + z * sigma * np.sqrt(-np.expm1(-2 * a * expiry) / (2 * a))
    legs = Engine(blank, model.replace(y0=y), np.array([5 - expiry])).liquid
    weights = stats.norm.pdf(z) * np.exp(-expiry * (np.exp(y0) + np.exp(y)) / 2) * legs.annuity[:, 0]
    forward = np.average(legs.spread[:, 0], weights=weights)
    call = np.average(np.maximum(legs.spread[:, 0] - forward, 0), weights=weights)
    black = 2 * stats.norm.ppf((call / forward + 1) / 2) / np.sqrt(expiry)

    curve = price(blank, model, [0.5, 1, 2, 3, 4, 5]).to_frame().rename(columns={"liquid_bp": "mid_bp"})
    quotes = curve[["tenor_years", "mid_bp"]].assign(date=days("2021-01-04"), entity="Aldoria", currency="USD")
    market = Market.from_quotes(quotes, convention="quarterly")
    assert black_volatility(market, sigma, a) == pytest.approx(black, rel=0.01)


def test_sigma_y_is_fitted_to_each_days_option_volatility(simulated):
    quotes = first_days(simulated[0], 4)
    quotes["option_vol"] = np.array([0.4, 0.9, np.nan, 2.9])[pd.factorize(quotes["date"])[0]]
    frame = calibrate_history(quotes, Lognormal()).to_frame()
    market = Market.from_quotes(quotes, date=frame["date"][1])
    root = optimize.brentq(lambda sigma: black_volatility(market, sigma, 1e-4) - 0.9, 0.5, 2, xtol=1e-6)
    assert frame["sigma_y"][1] == pytest.approx(root, abs=1e-3)
    assert frame["status"][2:].tolist() == [
        "There is no option volatility.",
        "No sigma_y gives this option volatility.",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma_y_from": "column"}, "no sigma_y column"),
        ({"sigma_y_from": "option"}, "needs a CDS option volatility"),
        ({"sigma_z_from": "option"}, "sigma_z cannot come from"),
        ({"sigma_z_from": "realised"}, "needs a series of exchange rates"),
        ({"option_vol": 60.0}, "option_vol"),
        ({"hold": "kappa"}, "no parameter 'kappa'"),
    ],
)
def test_impossible_requests_are_refused(simulated, options, message):
    with pytest.raises(InputError, match=message):
        calibrate_history(simulated[0], Lognormal(), **options)


def test_progress_is_reported_and_can_cancel():
    quotes, seen = simulate([Name("Aldoria")], 300, 1, tenors=(1,))[0], []

    def cancel_second(done, total):
        seen.append((done, total))
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        calibrate_history(quotes, Lognormal(), progress=cancel_second)
    assert seen[0] == (0, 300)
    assert len(seen) == 2
    assert seen[1][0] < 300


def test_the_result_survives_storage(history):
    again = from_bytes(to_bytes(history))
    pd.testing.assert_frame_equal(again.view(pool=5).to_frame(), history.view(pool=5).to_frame())
    assert again.notes == history.notes
