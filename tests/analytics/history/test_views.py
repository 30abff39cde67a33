"""The quick part: correlation, pooling, a held ρ, the rules of thumb, the screen and the quality note."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from analytics import InputError, Lognormal, Market, calibrate, price
from analytics.history import calibrate_history
from analytics.history.results import timeline
from analytics.history.rules import rules_by_day
from analytics.history.simulation import Name, simulate
from analytics.pricing import Engine


def series(quotes, currency, tenor):
    return quotes[(quotes["currency"] == currency) & (quotes["tenor_years"] == tenor)].set_index("date")["mid_bp"]


def joined_returns(spreads, fx):
    return np.log(pd.concat([spreads, fx.set_index("date")["rate"]], axis=1, sort=True).dropna()).diff()


def by_pandas(spreads, fx, window):
    returns = joined_returns(spreads, fx)
    return returns["mid_bp"].rolling(window).corr(returns["rate"])


def liquid_only(quotes, fx):
    return calibrate_history(quotes[quotes["currency"] == "USD"], Lognormal(), fx)


def said(history, topic):
    return " ".join(finding.text for finding in history.quality() if finding.topic == topic)


def test_correlation_matches_pandas_after_joining_holidays(simulated):
    quotes, fx = simulated[0][simulated[0]["date"] != "2021-02-10"], simulated[1].drop([20, 61, 62])
    history = liquid_only(quotes, fx).view(window=30, tenor=5)
    expected = by_pandas(series(quotes, "USD", 5), fx, 30)
    np.testing.assert_allclose(history.to_frame().set_index("date")["rho_historical"][expected.index], expected)
    assert "no exchange rate on 3 of 89 days" in said(history, "fx")
    assert "no EUR quotes" in said(history, "currencies")


def test_the_interval_is_scipys(simulated, history):
    returns = joined_returns(series(simulated[0], "USD", 1), simulated[1])[-50:]
    interval = stats.pearsonr(returns["mid_bp"], returns["rate"]).confidence_interval()
    last = history.to_frame().iloc[-1]
    assert last[["rho_historical_low", "rho_historical_high"]].tolist() == pytest.approx(interval)
    assert last["rho_gap"] == last["rho"] - last["rho_historical"]


def test_weekly_returns_run_from_wednesday_to_wednesday(simulated, history):
    spreads = series(simulated[0], "USD", 1)
    expected = by_pandas(spreads[spreads.index.day_of_week == 2], simulated[1], 8).dropna()
    found = history.view(returns="weekly", window=8).to_frame().set_index("date")["rho_historical"]
    np.testing.assert_allclose(found[expected.index], expected)


def test_the_pair_may_be_either_way_round_or_a_cross(simulated, history):
    quotes, fx = simulated
    inverse = fx.assign(pair="USDEUR", rate=1 / fx["rate"])
    yen = 100 + np.arange(len(fx))
    cross = pd.concat([fx.assign(pair="USDJPY", rate=yen), fx.assign(pair="EURJPY", rate=yen * fx["rate"])])
    for rates in (inverse, cross):
        found = liquid_only(quotes, rates).to_frame()["rho_historical"]
        np.testing.assert_allclose(found, history.to_frame()["rho_historical"])
    with pytest.raises(InputError, match=r"\(GBPUSD\) do not give EUR against USD"):
        liquid_only(quotes, fx.assign(pair="GBPUSD"))


def test_contract_quotes_alone_keep_the_sign_of_the_correlation(simulated):
    quotes, fx = simulated
    history = calibrate_history(quotes[quotes["currency"] == "EUR"], Lognormal(), fx)
    np.testing.assert_allclose(history.to_frame()["rho_historical"], by_pandas(series(quotes, "EUR", 1), fx, 50))
    assert "no USD quotes" in said(history, "currencies")


def test_a_tenor_that_vanishes_makes_no_false_return(simulated):
    quotes, fx = simulated
    history = liquid_only(quotes[(quotes["tenor_years"] > 1) | (quotes["date"] < "2021-04-01")], fx)
    assert np.abs(timeline(history).returns.values[0]).max() < 0.13  # the step from 1Y to 5Y is 0.19
    assert "left out: 1." in said(history, "fx")
    assert "USD lacks 1Y on 27" in said(history, "tenors")


def test_a_frozen_quote_has_no_correlation_and_is_reported(simulated):
    quotes, fx = simulated[0].copy(), simulated[1]
    quotes.loc[quotes["date"] >= "2021-04-01", "mid_bp"] = 200.0
    history = liquid_only(quotes, fx).view(window=20)
    assert history.to_frame().iloc[-1][["rho_historical", "stale_days"]].tolist() == pytest.approx(
        [np.nan, 26], nan_ok=True
    )
    assert "stale on 26 of 90 days" in said(history, "stale")


def test_a_stale_basis_and_a_spike_are_reported(simulated, history):
    quotes = simulated[0][simulated[0]["tenor_years"] == 5].drop(columns=["bid_bp", "ask_bp"])
    marked = series(quotes, "USD", 5).to_numpy() - 40
    marked[60] *= 1.3
    quotes.loc[quotes["currency"] == "EUR", "mid_bp"] = marked
    untidy = calibrate_history(quotes, Lognormal(), profile=False)
    assert "basis is stale on 87 of 90 days" in said(untidy, "stale")
    assert "most on 2021-03-29" in said(untidy, "spikes")
    assert said(history, "stale") == said(history, "spikes") == ""


def test_series_a_day_apart_are_noticed_and_can_be_shifted(simulated, history):
    quotes, fx = simulated
    late = liquid_only(quotes, fx.assign(rate=fx["rate"].shift(1).bfill()))
    assert "moved a day earlier" in said(late, "timing")
    mended = late.view(fx_shift=-1)
    np.testing.assert_allclose(mended.to_frame()["rho_historical"][:-1], history.to_frame()["rho_historical"][:-1])
    assert said(mended, "timing") == said(history, "timing") == ""


@pytest.mark.slow
@pytest.mark.parametrize(("liquid_width", "tolerance"), [(1e-3, 0.01), (1.0, 0.02)])
def test_pooling_matches_a_joint_fit_by_scipy(simulated, liquid_width, tolerance):
    """The liquid quotes' share of the error comes from a closed form that holds the annuities still."""
    quotes = simulated[0]
    half = (quotes["ask_bp"] - quotes["bid_bp"]) / 2 * np.where(quotes["currency"] == "USD", liquid_width, 1.0)
    quotes = quotes.assign(bid_bp=quotes["mid_bp"] - half, ask_bp=quotes["mid_bp"] + half)
    market, history = Market.stack(quotes)[slice(84, 90)], calibrate_history(quotes, Lognormal(), simulated[1])
    engine, quoted = Engine(market, Lognormal(), market.tenors), market.contract_quotes

    def scores(x):
        return ((engine.contract(x[1:], x[0]).spread - quoted.mid) / quoted.error(0.03)).ravel()

    best = optimize.least_squares(scores, np.full(7, -0.3), xtol=1e-12)
    liquid, shifts = market.liquid_quotes, []
    for day, tenor in np.ndindex(liquid.mid.shape):
        bump = np.zeros(liquid.mid.shape)
        bump[day, tenor] = 0.01 * liquid.error(0.03)[day, tenor]
        engine = Engine(market.varied(liquid_quotes=replace(liquid, mid=liquid.mid + bump)), Lognormal(), market.tenors)
        shifts.append((scores(best.x) - best.fun) / 0.01)
    gain = np.linalg.pinv(best.jac)
    errors = np.linalg.norm(np.hstack([gain, gain @ np.transpose(shifts)]), axis=1)
    last = history.view(pool=6).to_frame().iloc[-1]
    assert [last["rho"], last["gamma"]] == pytest.approx(best.x[[0, -1]], abs=1e-4)
    assert [last["rho_se"], last["gamma_se"]] == pytest.approx(errors[[0, -1]], rel=tolerance)
    assert last["status"] == "rho pooled over 6 days"


@pytest.mark.parametrize("choices", [{"pool": 20}, {"returns": "weekly", "window": 6}])
def test_no_day_uses_a_later_one(simulated, history, choices):
    quotes, fx = simulated
    early = calibrate_history(quotes[quotes["date"] < "2021-03-19"], Lognormal(), fx).view(**choices).to_frame()
    columns = ["gamma", "rho", "rho_se", "rho_historical"]
    np.testing.assert_allclose(early[columns], history.view(**choices).to_frame()[columns][: len(early)], atol=1e-6)


def test_a_period_is_as_if_the_file_had_no_other_days(simulated, history):
    quotes, fx = simulated
    alone = calibrate_history(quotes[quotes["date"].between("2021-02-01", "2021-04-30")], Lognormal(), fx)
    period = history.view(start="2021-02-01", end="2021-04-30")
    pd.testing.assert_frame_equal(period.to_frame(), alone.to_frame(), atol=1e-6)
    pd.testing.assert_frame_equal(period.evidence().to_frame(), alone.evidence().to_frame(), atol=1e-6)
    with pytest.raises(InputError, match="run from 2021-01-04 to 2021-05-07"):
        history.view(start="2022-01-01")


def test_a_history_across_the_change_of_contract_terms_is_flagged(simulated):
    quotes = simulated[0][simulated[0]["tenor_years"] == 5]
    history = calibrate_history(
        quotes.assign(date=quotes["date"] - pd.Timedelta(weeks=335)), Lognormal(), profile=False
    )
    assert "September 2014" in said(history, "clauses")
    assert said(history.view(end="2014-09-19"), "clauses") == ""


def test_one_tenor_holds_rho_at_the_typed_or_the_historical_value(simulated):
    quotes = simulated[0][simulated[0]["tenor_years"] == 5]
    typed = calibrate_history(quotes, Lognormal(rho=-0.2), simulated[1])
    assert set(typed.to_frame()["rho"]) == {-0.2}
    assert typed.to_frame()["rho_gap"].isna().all()
    assert "held at the typed value, −0.20" in said(typed, "held")

    again = calibrate_history(quotes, Lognormal(rho=0.6), profile=False).to_frame()
    np.testing.assert_allclose(typed.view(rho=0.6).to_frame()[["gamma", "rho"]], again[["gamma", "rho"]], atol=1e-5)

    history = typed.view(rho_from="historical", window=30)
    frame = history.to_frame()
    last = frame.iloc[-1]
    alone = calibrate(Market.from_quotes(quotes, date=last["date"]), Lognormal(rho=last["rho_historical"]))
    assert [last["gamma"], last["gamma_se"]] == pytest.approx([alone.gamma, alone.gamma_se], abs=5e-5)
    assert frame["gamma"].isna().tolist() == [True] * 30 + [False] * 60
    assert "no historical correlation" in frame["status"][0]
    assert "held at its historical value" in said(history, "held")


def test_wide_quotes_do_not_pin_rho_down():
    quotes, fx = simulate([Name("Brevania", half_spread=0.05)], 30, 1, tenors=(3, 5, 10))
    history = calibrate_history(quotes, Lognormal(), fx)
    assert "do not pin ρ down" in said(history, "loose")
    assert history.view(pool=30).to_frame()["rho_se"].iloc[-1] < history.to_frame()["rho_se"].min() / 4


def test_the_rules_of_thumb_follow_the_papers_formulas(simulated, history):
    by_day = rules_by_day(timeline(history))
    prices = calibrate(Market.from_quotes(simulated[0], date=by_day["date"][7]), Lognormal()).price([1, 5, 10])
    relative, annuity = prices.relative_basis, prices.liquid.annuity
    rule = (relative[2] - relative[0]) / (0.5 * 0.12 * (annuity[2] - annuity[0]))
    assert by_day.loc[7, ["relative_1Y", "relative_5Y", "rho_hedging"]].tolist() == pytest.approx(
        [*relative[:2], rule], abs=1e-5
    )
    line = stats.linregress(by_day["rho"], by_day["rho_hedging"])
    summary = history.rules().set_index(["rule", "period"]).loc["rho_hedging", "all"]
    assert summary[["slope", "intercept", "r_squared"]].tolist() == pytest.approx(
        [line.slope, line.intercept, line.rvalue**2]
    )


def test_an_unquoted_tenor_is_the_models(simulated, history):
    market = Market.from_quotes(simulated[0], date="2021-01-04")
    assert timeline(history).spread_series(3.0)[0][0] == pytest.approx(price(market, Lognormal(), 3).liquid_bp[0])


def test_the_screen_gives_each_entitys_latest_day():
    quotes, fx = simulate([Name("Brevania"), Name("Aldoria")], 40, 2, tenors=(5,))
    history = calibrate_history(quotes[:-2], Lognormal(), fx)
    screen, own = history.screen().set_index("entity"), quotes[quotes["entity"] == "Aldoria"]
    assert screen["date"].astype(str).to_dict() == {"Aldoria": "2021-02-26", "Brevania": "2021-02-25"}
    usd, eur = series(own, "USD", 5), series(own, "EUR", 5)
    relative = (eur / usd - 1).to_numpy()
    assert screen.loc["Aldoria", ["basis_change_bp", "z_score", "percentile"]].tolist() == pytest.approx(
        [
            (usd - eur).iloc[-1] - (usd - eur)["2021-01-27"],
            stats.zmap(relative[-1:], relative[:-1], ddof=1)[0],
            stats.percentileofscore(relative[:-1], relative[-1], "mean") / 100,
        ]
    )
    with pytest.raises(InputError, match="2 entities"):
        history.evidence()


@pytest.mark.parametrize(
    "choices", [{"window": 3}, {"window": 20.5}, {"tenor": 4}, {"returns": "hourly"}, {"pool": -1}, {"rho_from": "x"}]
)
def test_bad_choices_are_refused(history, choices):
    with pytest.raises(InputError):
        history.view(**choices)
