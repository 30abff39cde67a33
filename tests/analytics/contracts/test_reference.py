"""The CVA and the options' default volatility, against the reference simulations, which keep the liquid numeraire."""

import numpy as np
import pytest

from analytics import InputError, Lognormal, Market, cds_options, make_model, wrong_way_cva
from analytics.arrays import BP
from benchmarks.contracts import cva_errors, setup
from benchmarks.reference.simulation import simulated_options
from tests.markets import italy


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("lognormal", (2000, 1.0, -0.6, -0.5, 0.1)),
        ("cir", (2000, 1.0, -0.6, -0.5, 0.1)),
        ("garch", (2000, 1.0, -0.6, -0.5, 0.1)),
        ("normal", (600, 0.8, -0.3, 0.5, 0.2)),
        ("first-passage", (2000, 1.0, 0.0, -0.5, 0.1)),
    ],
)
@pytest.mark.slow
def test_both_sides_of_the_cva_are_within_two_percent(name, case):
    errors, noise = cva_errors(*setup(name, *case), 10 if name == "normal" else 5, 40_000, steps=100)
    assert noise.max() < 0.01
    assert errors == pytest.approx(0, abs=0.02)


def test_an_exposure_that_a_negative_hazard_would_make_negative_is_warned_of():
    found = wrong_way_cva(*setup("normal", 130, 1.2, -0.5, -0.7, 0.12), 1.0)
    assert found.exposure.min() == 0
    assert [(note.code, note.level) for note in found.notes] == [("negative-exposure", "warning")]
    assert not wrong_way_cva(*setup("lognormal", 130, 1.2, -0.5, -0.7, 0.12), 1.0).notes


@pytest.mark.parametrize(
    ("name", "strike_bp"),
    [
        ("lognormal", None),
        ("lognormal", 2500),
        ("cir", 1500),
        ("garch", None),
        ("normal", 1500),
        ("first-passage", None),
    ],
)
@pytest.mark.slow
def test_an_option_at_the_default_volatility_is_worth_its_simulated_cash_flows(name, strike_bp):
    market, model = setup(name, 2000, 1.0, -0.3, -0.3, 0.1)
    found = cds_options(market, model, 1, 4, strike_bp)
    # Euler's step is slow to converge for a square-root hazard.
    steps = 200 if name == "cir" else 50
    simulated, error = simulated_options(market, model, 1, 4, found.strike_bp * BP, steps, 80_000)
    assert (error / simulated).max() < 0.015
    assert np.all(np.abs(found.payer - simulated) < 3 * error + 0.005 * simulated)
    assert found.volatility_source == "model"


def test_a_calm_spread_has_the_hazards_volatility_less_what_reverts():
    """As σY falls, ln S moves by σY x (1 − e^(−aT))/(aT) on a flat, thin curve, where x is Ornstein–Uhlenbeck."""
    market = Market.without_quotes(convention="continuous", rate=0.0)
    found = cds_options(market, Lognormal(sigma_y=0.05, a=0.5, y0=-8.0, b=-8.0), 1, 4)
    assert found.volatility == pytest.approx(0.05 * (1 - np.exp(-1)) ** 0.5 * (1 - np.exp(-2)) / 2, rel=0.01)


def test_a_model_that_moves_no_spreads_borrows_the_lognormals_volatility_and_says_so():
    found = cds_options(italy(), make_model("gamma", sigma_y=0.8))
    assert found.volatility == pytest.approx(cds_options(italy(), Lognormal(sigma_y=0.8)).volatility, rel=1e-3)
    assert (found.volatility_source, found.notes[0].code) == ("assumed", "assumed-option-volatility")
    assert not cds_options(italy(), make_model("gamma"), volatility=0.4).notes


def test_an_option_with_no_time_value_says_so_and_a_bad_expiry_is_called_an_expiry():
    """A CIR hazard cannot fall below its shift, which keeps Italy's 5Y spread far above 40 bp."""
    options = cds_options(italy(), make_model("cir"), "3M", "5Y", 40)
    assert "no-time-value" in [note.code for note in options.notes]
    with pytest.raises(InputError, match="expiry is a whole number of months"):
        cds_options(italy(), make_model("cir"), "1W")
