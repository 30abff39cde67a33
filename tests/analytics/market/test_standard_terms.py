"""Standard recoveries and holidays. The values are those of ISDA's converter assumptions and of the calendars."""

import pickle
import subprocess
import sys

import pandas as pd
import pytest

from analytics import Assumptions, InputError, Market, MarketData, make_model, price
from analytics.inputs.standard_terms import offers
from analytics.market.regions import standard_terms

NOTHING = Assumptions()


def quotes(name, currency="USD", **columns):
    row = {"date": pd.Timestamp("2026-04-10"), "entity": name, "currency": currency, "tenor_years": 5.0}
    return pd.DataFrame([row | {"mid_bp": 420.0, "quote_type": "conventional", "coupon_bp": 100.0} | columns])


def upfront(table, assumptions=NOTHING):
    return MarketData(table).setup(assumptions=assumptions).price().to_frame()["liquid_upfront"].item()


@pytest.mark.parametrize(
    ("words", "recovery", "liquid", "origin"),
    [
        (("Republic of Turkey",), 0.25, "USD", "standard"),
        (("Italy",), 0.4, "USD", "standard"),
        (("Norland Bank", "sub", "Europe"), 0.2, "EUR", "standard"),
        (("Kawa Motors", "", "Asia", "Industrials", "Japan"), 0.35, "JPY", "standard"),
        (("Kawa Bank", "SUBLT2", "", "", "JP"), 0.15, "JPY", "standard"),
        (("Andes Copper", "sub", "Lat.Amer"), 0.25, "USD", "standard"),
        (("Japan",), 0.4, "USD", "assumed"),
        (("United States",), 0.4, "EUR", "assumed"),
        (("Acme", "sub"), 0.2, "", "assumed"),
    ],
)
def test_terms_go_by_region_and_seniority(words, recovery, liquid, origin):
    terms = standard_terms(*words)
    assert (terms.recovery, terms.liquid, terms.origin) == (recovery, liquid, origin)


def test_a_conventional_spread_is_converted_at_the_standard_recovery():
    """With one quote the model's curve is flat too, so a recovery that is typed gives the converter's upfront."""
    at_25, at_40 = (upfront(quotes("Acme"), Assumptions().for_all(recovery=each)) for each in (0.25, 0.4))
    assert at_25 - at_40 > 0.004
    assert upfront(quotes("Turkey")) == pytest.approx(at_25, abs=1e-10)
    assert upfront(quotes("Acme")) == pytest.approx(at_40, abs=1e-10)
    assert upfront(quotes("Acme"), Assumptions().for_name("Acme", region="emerging")) == pytest.approx(at_25, abs=1e-10)
    assert upfront(quotes("Turkey", recovery=0.4)) == pytest.approx(at_40, abs=1e-10)
    both = Assumptions().for_all(recovery=0.4, recovery_conversion=0.25)
    assert upfront(quotes("Acme"), both) == pytest.approx(at_25, abs=1e-10)


def test_the_standard_recovery_is_offered_and_not_imposed():
    data = MarketData(quotes("Turkey"))
    market = data.setup().market
    (offer,) = offers(market)
    assert (market.recovery, offer.label) == (0.4, "Use 25%")
    taken = data.setup(assumptions=pickle.loads(pickle.dumps(offer)).accept(Assumptions()))
    assert (taken.market.recovery, taken.inputs.find("recovery").origin, offers(taken.market)) == (0.25, "standard", [])
    assert not offers(data.setup(assumptions=Assumptions().for_all(recovery=0.4)).market)


def test_the_usual_liquid_currency_is_offered():
    data = MarketData(pd.concat([quotes("Norland Bank", code, region="Europe") for code in ("USD", "EUR")]))
    (offer,) = offers(data.setup().market)
    assert data.setup(assumptions=offer.accept(Assumptions())).market.liquid == "EUR"


def test_an_unknown_region_is_refused():
    with pytest.raises(InputError, match="'Atlantis' is not a region"):
        Assumptions().for_name("Acme", region="Atlantis")


@pytest.mark.parametrize(
    ("currency", "date", "days"),
    [("JPY", "2026-04-10", 19), ("EUR", "2026-04-10", 22), ("USD", "2022-06-21", 1), ("EUR", "2022-06-21", 2)],
)
def test_holidays_move_coupons_in_either_role(currency, date, days):
    """20 March 2026 is Tokyo's equinox holiday, and Juneteenth was kept on Monday 20 June 2022."""
    for pair, column in (((currency, "GBP"), "accrued"), (("GBP", currency), "contract_accrued")):
        market = Market.without_quotes(*pair, date=date, convention="isda")
        assert price(market, make_model("lognormal"), 5).to_frame()[column].item() == pytest.approx(0.01 * days / 360)


def test_the_calendar_library_is_loaded_only_when_needed():
    code = "import sys, analytics.inputs.market_data; sys.exit('holidays' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
