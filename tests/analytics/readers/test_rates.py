"""Deposit and swap rates, and rate curves. Expected values are written in each file, or are closed forms."""

import pytest

from analytics.errors import InputError
from analytics.readers import ReadOptions, Source, read
from tests.analytics.readers.files import reading, rows, text
from tests.analytics.readers.packed import zipped

PAR = {
    "long": "date,currency,index,tenor,par_rate\n2026-04-10,USD,SOFR,6M,0.0412\n2026-04-10,USD,SOFR,40Y,0.0395",
    "paste": "USD SOFR swaps\n6M 4.12\n40Y 3.95",
    "index alone": "SOFR\n6m 4.12%\n40y 3.95%",
    "title": "Tenor;SOFR swap rate\n6M;4,12\n40Y;3,95",
    "OIS": "tenor,USD OIS\n6M,4.12\n40Y,3.95",
    "across": "SOFR swaps\ndate,6M,40Y\n2026-04-10,4.12,3.95",
    "instruments": "Instrument,Tenor,Rate\nSOFR deposit,6M,4.12\nSOFR swap,40Y,3.95",
    "with maturities": "date,tenor,maturity,SOFR\n2026-04-10,6M,2026-10-14,4.12\n2026-04-10,40Y,2066-04-14,3.95",
    "maturities alone": "date,maturity,SOFR\n2026-04-10,2026-10-14,4.12\n2026-04-10,2066-04-14,3.95",
}


def pars(*files, **options):
    return rows(reading(*files, **options).rates, "currency", "index", "tenor_years", "par_rate")


@pytest.mark.parametrize("form", PAR)
def test_par_rates(form):
    assert pars(text(PAR[form], "data.txt")) == [("USD", "SOFR", 0.5, 0.0412), ("USD", "SOFR", 40, 0.0395)]


def test_zero_rates_have_the_columns_that_they_had():
    rates = reading("SOFR curve\ntenor,zero rate\n1Y,4.1\n5Y,4.2").rates
    assert list(rates) == ["date", "currency", "tenor_years", "zero_rate"]


def test_government_yields_are_par_yields():
    source = text('Date,"6 Mo","10 Yr"\n04/13/2026,4.1,4.4', "daily-treasury-rates.csv")
    assert pars(source) == [("USD", "PAR YIELD", 0.5, 0.041), ("USD", "PAR YIELD", 10, 0.044)]


def test_of_two_curves_for_a_day_the_overnight_one_is_used():
    found = reading("tenor,USD LIBOR,USD SOFR\n1Y,4.4,4.1\n2Y,4.5,4.2")
    assert list(found.rates["par_rate"]) == [0.041, 0.042]
    assert "several-rate-curves" in [warning.code for warning in found.warnings]


def curve_xml(currency, **blocks):
    point = "<curvepoint><tenor>{}</tenor><maturitydate>2030-01-01</maturitydate><parrate>{}</parrate></curvepoint>"
    body = "".join(f"<{name}>{point.format(*each)}</{name}>" for name, each in blocks.items())
    head = f"<effectiveasof>2021-04-26</effectiveasof><currency>{currency}</currency>"
    return f'<?xml version="1.0"?>\n<interestRateCurve>{head}{body}</interestRateCurve>'


def test_the_converters_xml_and_zip():
    libor = curve_xml("EUR", deposits=("6M", "-0.0051"), swaps=("30Y", "0.0047"))
    assert pars(text(libor, "a.xml")) == [("EUR", "EURIBOR", 0.5, -0.0051), ("EUR", "EURIBOR", 30, 0.0047)]
    files = {"InterestRates_GBP_20210423.xml": curve_xml("GBP", ois=("1Y", "0.4")), "Disclaimer.txt": "1 2\n3 4"}
    rates = reading(Source("InterestRates_GBP_20210423.zip", zipped(files))).rates
    assert rows(rates, "date", "index", "par_rate") == [("2021-04-26", "SONIA", 0.4)]


def test_xml_with_entities_or_cut_short_is_refused():
    xml = curve_xml("USD", ois=("1Y", "&rate;"))
    with pytest.raises(InputError, match="document type"):
        reading(xml.replace("\n", '<!DOCTYPE a [<!ENTITY rate "0.04">]>'))
    with pytest.raises(InputError, match="damaged"):
        reading(curve_xml("USD", ois=("1Y", "0.04"))[:-30])


def test_rates_that_do_not_say_what_they_are_are_never_silently_zero_rates():
    bare = Source("rates.csv", b"currency,tenor,rate\nUSD,1Y,3.5%\nUSD,5Y,3.7%")
    as_zero, as_swap = (read([bare], ReadOptions(kind="rates", rate_type=kind)) for kind in (None, "swap"))
    assert as_zero.rates["zero_rate"].tolist() == [0.035, 0.037]
    assert as_swap.rates["par_rate"].tolist() == [0.035, 0.037]
    assert ["zero-rates-assumed" in {note.code for note in each.notes} for each in (as_zero, as_swap)] == [True, False]
