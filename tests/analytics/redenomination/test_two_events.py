"""Default or redenomination, against a simulation of the two events that shares no code with the library."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

from analytics import Assumptions, InputError, MarketData, split_redenomination
from analytics.redenomination import simulation
from tests.markets import ROOT, quotes

TENORS = (1, 3, 5, 7, 10)
GAMMA_DEFAULT, GAMMA_REDENOMINATION, RHO = -0.15, -0.45, -0.4
SIGMA_Y, SIGMA_Z, RECOVERY, RATE = 0.4, 0.15, 0.4, 0.02
TERMS = Assumptions(convention="continuous").for_all(sigma_y=SIGMA_Y, sigma_z=SIGMA_Z, a=0.0)


def table(curves, date="2018-04-20", entity="Italy"):
    """`curves` maps (currency, clause) to what `quotes` takes."""
    return pd.concat(
        quotes(date, entity, **{currency: curve}).assign(clause=clause) for (currency, clause), curve in curves.items()
    )


@pytest.fixture(scope="module")
def world():
    """Both event times are drawn, and the exchange rate jumps at each. Everything is valued in the liquid currency."""
    random, paths, step = np.random.default_rng(3), 200_000, 0.25
    jumps, level = np.array([[GAMMA_DEFAULT], [GAMMA_REDENOMINATION]]), np.array([[0.04], [0.025]])
    thresholds = -np.log(random.permuted(np.tile((np.arange(paths) + 0.5) / paths, (2, 1)), axis=1))
    motion, exposure, fx = np.zeros((2, paths)), np.zeros((2, paths)), np.ones(paths)
    survival, chance = {key: [1.0] for key in [(c, k) for c in ("USD", "EUR") for k in ("CR", "CR14")]}, [0.0]
    for _ in range(int(10 / step)):
        moves = random.standard_normal((3, paths)) * np.sqrt(step)
        moved, shock = motion + moves[:2], RHO * (moves[0] + moves[1]) + np.sqrt(1 - 2 * RHO**2) * moves[2]
        gained = level * step * (np.exp(SIGMA_Y * motion) + np.exp(SIGMA_Y * moved)) / 2
        at_risk = np.clip(thresholds - exposure, 0, gained)
        struck = (exposure < thresholds) & (exposure + gained >= thresholds)
        fx *= np.exp(SIGMA_Z * shock - SIGMA_Z**2 * step / 2) * ((1 + jumps * struck) * np.exp(-jumps * at_risk)).prod(
            0
        )
        motion, exposure = moved, exposure + gained
        alive = exposure < thresholds
        for clause, lives in (("CR", alive[0]), ("CR14", alive.all(axis=0))):
            survival["USD", clause].append(lives.mean())
            survival["EUR", clause].append((fx * lives).mean() / fx.mean())
        chance.append(1 - alive[1].mean())

    def spreads(p):
        p, discount = np.array(p), np.exp(-RATE * step * (np.arange(len(p) - 1) + 0.5))
        protection, annuity = np.cumsum(-np.diff(p) * discount), np.cumsum(step * (p[1:] + p[:-1]) / 2 * discount)
        return {t: 1e4 * (1 - RECOVERY) * (protection / annuity)[int(t / step) - 1] for t in TENORS}

    return {key: spreads(p) for key, p in survival.items()}, [chance[int(t / step)] for t in TENORS]


@pytest.mark.slow
def test_both_jumps_and_the_chance_are_those_of_the_simulation(world):
    curves, chances = world
    found = split_redenomination(MarketData(table(curves)), assumptions=TERMS.for_all(rho=RHO))
    row = found.to_frame().iloc[0]
    assert row["gamma_default"] == pytest.approx(GAMMA_DEFAULT, abs=0.01)
    assert row["gamma_redenomination"] == pytest.approx(GAMMA_REDENOMINATION, abs=0.015)
    np.testing.assert_allclose(found.by_tenor()["probability_liquid"], chances, atol=0.004)
    assert row["isda_basis_liquid_bp"] == pytest.approx(curves["USD", "CR14"][5] - curves["USD", "CR"][5])
    assert row["quanto_basis_2003_bp"] == pytest.approx(curves["USD", "CR"][5] - curves["EUR", "CR"][5])
    assert row["status"] == "ok"
    assert "jump at redenomination" in repr(pickle.loads(pickle.dumps(found)))


@pytest.mark.parametrize("as_quanto", [False, True])
@pytest.mark.slow
def test_errors_are_the_scatter_over_noisy_quotes(world, as_quanto):
    """300 days of the same curves, each quote off by its own half bid/ask."""
    random, curves = np.random.default_rng(4), dict(world[0])
    if as_quanto:
        for clause in ("CR", "CR14"):
            euro = curves.pop(("EUR", clause))
            curves["QUANTO", clause] = {t: curves["USD", clause][t] - euro[t] for t in TENORS}
    days = pd.DataFrame({"date": pd.bdate_range("2018-01-01", periods=300)})
    noisy = table(curves).drop(columns="date").merge(days, how="cross")
    half = np.where(noisy["currency"] == "USD", 2.0, 1.5)
    mid = noisy["mid_bp"] + half * random.standard_normal(len(noisy))
    noisy = noisy.assign(mid_bp=mid, bid_bp=mid - half, ask_bp=mid + half)
    frame = split_redenomination(MarketData(noisy), assumptions=TERMS).to_frame()
    names = "gamma_default", "gamma_redenomination", "gamma_difference", "probability_liquid", "probability_contract"
    for name in names:
        assert frame[name].std() / frame[f"{name}_se"].mean() == pytest.approx(1, abs=0.12), name
    for name in ("isda_basis_contract", "quanto_basis_2014"):
        assert frame[f"{name}_bp"].std() / frame[f"{name}_se_bp"].mean() == pytest.approx(1, abs=0.12), name
    assert frame["gamma_redenomination"].mean() == pytest.approx(GAMMA_REDENOMINATION, abs=0.02)


def test_one_currency_gives_the_chance_of_the_credit_triangle_and_no_jump():
    curves = {("USD", "CR14"): {5: 92}, ("EUR", "CR14"): {1: 20, 5: 66}, ("EUR", "CR"): {5: 45}}
    row = split_redenomination(MarketData(table(curves)), assumptions=TERMS).to_frame().iloc[0]
    assert row["probability_contract"] == pytest.approx(1 - np.exp(-5 * 21e-4 / 0.6), rel=1e-6)
    assert (row["isda_basis_contract_bp"], row["quanto_basis_2014_bp"]) == (21, 26)
    assert row[["probability_liquid", "gamma_default", "gamma_redenomination"]].isna().all()
    assert row["status"] == "the jumps need all four curves"


def test_one_tenor_gives_the_ratio_of_the_gaps_and_its_range_over_rho():
    curves = {("USD", "CR"): {5: 100}, ("USD", "CR14"): {5: 160}, ("EUR", "CR"): {5: 85}, ("EUR", "CR14"): {5: 115}}
    data = MarketData(table(curves))
    row = split_redenomination(data, assumptions=TERMS.for_all(sigma_y=0.0)).to_frame().iloc[0]
    assert row["gamma_default"] == pytest.approx(-0.15, abs=1e-4)
    assert row["gamma_redenomination"] == pytest.approx(30 / 60 - 1, abs=1e-4)
    # The short-time rule: the ratio is (1 + γ)(1 + ρ σY σZ T/2).
    row = split_redenomination(data, assumptions=TERMS).to_frame().iloc[0]
    ends = row[["gamma_redenomination_any_rho_low", "gamma_redenomination_any_rho_high"]].to_numpy(float)
    np.testing.assert_allclose(ends, 0.5 * np.exp([-0.15, 0.15]) - 1, atol=0.01)


@pytest.mark.parametrize("higher", [95, 100, 103])
def test_no_clear_gap_gives_no_jump_and_a_gap_below_zero_no_chance(higher):
    curves = {("USD", "CR"): {5: 100}, ("USD", "CR14"): {5: higher}, ("EUR", "CR"): {5: 85}, ("EUR", "CR14"): {5: 86}}
    row = split_redenomination(MarketData(table(curves))).to_frame().iloc[0]
    assert np.isnan(row["gamma_redenomination"])
    assert np.isnan(row["probability_liquid"]) == (higher <= 100)
    assert "not clearly above" in row["status"]


def test_a_contract_gap_below_zero_would_need_a_fall_of_over_100_percent_and_gives_no_jump():
    curves = {("USD", "CR"): {5: 60}, ("USD", "CR14"): {5: 92}, ("EUR", "CR"): {5: 45}, ("EUR", "CR14"): {5: 40}}
    row = split_redenomination(MarketData(table(curves))).to_frame().iloc[0]
    assert row[["gamma_redenomination", "gamma_difference", "probability_contract"]].isna().all()
    assert "no jump at redenomination gives" in row["status"]


def test_a_typed_gamma_moves_neither_jump_and_a_typed_rho_that_the_quotes_refute_gives_no_second(world):
    data = MarketData(table({key: {t: (s - 1, s + 1) for t, s in curve.items()} for key, curve in world[0].items()}))
    found = split_redenomination(data, assumptions=TERMS.for_all(rho=RHO).for_name("Italy", gamma=-0.4))
    jumps = found.to_frame()[["gamma_default", "gamma_redenomination"]].iloc[0]
    np.testing.assert_allclose(jumps, [GAMMA_DEFAULT, GAMMA_REDENOMINATION], atol=0.015)
    assert "gamma-not-held" in [note.code for note in found.notes]
    row = split_redenomination(data, assumptions=TERMS.for_all(rho=1.0)).to_frame().iloc[0]
    assert np.isnan(row["gamma_redenomination"])
    assert "far from its fit" in row["status"]


def test_another_name_is_warned_of_and_one_clause_is_refused():
    curves = {("USD", "CR"): {5: 100}, ("USD", "CR14"): {5: 110}}
    found = split_redenomination(MarketData(table(curves, entity="Spain")))
    assert not found.is_covered
    assert ("not-redenomination", "warning") in [(note.code, note.level) for note in found.notes]
    with pytest.raises(InputError, match="not quoted under both"):
        split_redenomination(MarketData(table({("USD", "CR14"): {5: 100}, ("EUR", "CR"): {5: 60}})))


@pytest.mark.slow
def test_the_example_is_the_simulators_and_gives_back_its_jumps():
    folder = ROOT / "assets" / "examples"
    made = simulation.example_file(pd.read_csv(folder / "simulated-history-fx.csv", parse_dates=["date"]))
    shipped = pd.read_csv(folder / simulation.EXAMPLE)
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(made)), shipped, rtol=5e-3)
    frame = split_redenomination(MarketData.read(folder / simulation.EXAMPLE)).to_frame()
    truth = [simulation.GAMMA_DEFAULT, simulation.GAMMA_REDENOMINATION, simulation.RHO]
    np.testing.assert_allclose(frame[["gamma_default", "gamma_redenomination", "rho"]].mean(), truth, atol=0.01)
