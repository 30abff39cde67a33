"""The results of contracts and studies print, pickle and say what they rest on."""

import pickle

import pandas as pd
import pytest

import analytics
from analytics import Axis, Garch, Lognormal
from tests.markets import italy

MODEL = Lognormal(gamma=-0.3)
RESULTS = {
    "CdsOptions": lambda: analytics.cds_options(italy(), MODEL),
    "ExchangeRates": lambda: analytics.exchange_rates(italy(), MODEL, 1.45),
    "WrongWay": lambda: analytics.wrong_way_cva(italy(), MODEL, 1.45),
    "ZeroBonds": lambda: analytics.zero_bonds(italy(), MODEL),
    "Proposition3": lambda: analytics.proposition3(italy(), MODEL, [1, 5]),
    "SpreadRules": lambda: analytics.spread_rules(italy(), MODEL),
    "Surface": lambda: analytics.spread_surface(italy(), MODEL, Axis("rho", -1, 1, 3), Axis("tenor", 1, 5, 3)),
    "Comparison": lambda: analytics.compare_models(italy(), MODEL, tenors=5),
    "Expansion": lambda: analytics.garch_expansion(Garch(), "1,5"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_survives_a_pickle_with_its_summary_and_inputs(name):
    result = RESULTS[name]()
    copy = pickle.loads(pickle.dumps(result))
    assert type(copy) is getattr(analytics, name)
    pd.testing.assert_frame_equal(copy.to_frame(), result.to_frame())
    assert repr(copy) == result.summary()
    assert repr(copy).startswith(name)
    assert {(each.value, each.origin) for each in copy.inputs if each.name == "sigma_y"} == {(0.5, "assumed")}


def test_inputs_give_the_values_that_were_used():
    inputs = analytics.proposition3(italy(), MODEL, [1], gamma=-0.5).inputs
    assert (inputs.find("gamma").value, inputs.find("rho").origin) == (-0.5, "assumed")
    fitted = [each.detail for each in RESULTS["Comparison"]().inputs if (each.name, each.origin) == ("gamma", "fitted")]
    assert fitted == ["lognormal", "cir", "garch", "normal"]
