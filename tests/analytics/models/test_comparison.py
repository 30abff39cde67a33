import numpy as np
import pytest

from analytics import InputError, Lognormal, Market, calibrate, make_model, read_quotes
from analytics.studies.comparison import compare_models

QUOTES = read_quotes("assets/examples/italy-2011-04-13.csv")
ITALY = Market.from_quotes(QUOTES, "USD", "EUR")


def test_on_italy_the_models_with_a_jump_fit_and_the_others_fall_short():
    """The dealer's 5Y quanto spread is 37/42, and γ = −0.324 ± 0.054 is the lognormal model's reference value."""
    comparison = compare_models(ITALY)
    frame = comparison.to_frame().set_index("model")
    assert [entry.fits_quotes for entry in comparison.entries] == [True] * 4 + [False] * 2
    assert frame.gamma.iloc[:4].to_numpy() == pytest.approx(-0.324, abs=0.049)
    assert frame.basis_5Y_bp.iloc[:4].between(37, 43).all()
    assert np.isnan(frame.gamma["gamma"]) and "rho at bound" in frame.status["gamma"]
    assert comparison.range_bp("5Y") == pytest.approx(frame.basis_5Y_bp.max() - frame.basis_5Y_bp["gamma"])
    assert comparison.range_bp(5, fitting_only=True) < 1


def test_volatilities_and_held_values_reach_every_model_that_has_them():
    entries = compare_models(ITALY, Lognormal(sigma_y=0.8, sigma_z=0.2, rho=-0.3), hold="rho").entries
    assert {(e.model.rho, e.model.sigma_z, e.model.values().get("sigma_y", 0.8)) for e in entries} == {(-0.3, 0.2, 0.8)}


def test_with_liquid_quotes_alone_the_models_are_priced_as_they_stand():
    market = Market.from_quotes(QUOTES.query("currency == 'USD'"), "USD", "EUR")
    comparison = compare_models(market, Lognormal(gamma=-0.3), tenors="1,5")
    assert comparison.basis_bp(1) == pytest.approx([0.3 * 50] * 4 + [0, 0], abs=0.05)
    assert np.isnan(comparison.range_bp(1, fitting_only=True))


def test_a_model_that_cannot_run_is_named_and_the_rest_go_on():
    comparison = compare_models(ITALY, make_model("first-passage", u=3))
    assert len(comparison.entries) == 5 and "u·x0 must be below" in comparison.failures["First passage"]
    with pytest.raises(InputError, match="needs USD quotes"):
        compare_models(Market.without_quotes())


@pytest.mark.parametrize(("name", "own"), [("cir", "sigma"), ("normal", "sigma_abs"), ("gamma", "sigma_x")])
def test_rho_is_held_just_where_the_models_own_volatility_is_zero(name, own):
    assert "rho held" in calibrate(ITALY, make_model(name, **{own: 0})).status
    assert "rho held" in calibrate(ITALY, make_model(name, sigma_y=0)).status
    assert "rho held" not in calibrate(ITALY, make_model(name, sigma_y=0, **{own: 0.02})).status


def test_rho_is_held_where_the_loading_is_given():
    assert "rho held" in calibrate(ITALY, make_model("cir", loading=-0.3)).status
