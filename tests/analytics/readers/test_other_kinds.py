"""Exchange rates, rate curves and books. Expected values are written in each file, or are closed forms."""

import math

import pytest

from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, read, read_book, read_fx, read_quotes, read_rates
from tests.analytics.readers.files import DAY, reading, rows, text

FX = {
    "plain": ("fx.csv", "date,EURUSD\n2011-04-13,1.4493"),
    "slash": ("fx.csv", "Date;EUR/USD\n13.04.2011;1,4493"),
    "per": ("fx.csv", "date,USD per EUR\n2011-04-13,1.4493"),
    "snake": ("fx.csv", "date,usd_per_eur\n2011-04-13,1.4493"),
    "long": ("data.csv", "date,pair,rate\n2011-04-13,EUR/USD,1.4493"),
    "two-way": ("data.csv", "date,EURUSD bid,EURUSD ask\n2011-04-13,1.4492,1.4494"),
    "ECB": ("eurofxref-hist.csv", "Date,USD,CYP,\n2011-04-13,1.4493,N/A,"),
    "ECB daily": ("eurofxref.csv", "Date, USD, Rows, \n13 April 2011, 1.4493, 1, "),
    "ECB portal": (
        "a.csv",
        '"DATE","TIME PERIOD","US dollar/Euro (EXR.D.USD.EUR.SP00.A)"\n"2011-04-12","12 Apr 2011"\n'
        '"2011-04-13","13 Apr 2011","1.4493"',
    ),
    "ECB SDMX": (
        "a.csv",
        "KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE,DECIMALS\n"
        "EXR.D.USD.EUR.SP00.A,D,USD,EUR,2011-04-13,1.4493,4",
    ),
    "FRED": ("a.csv", "observation_date,DEXUSEU\n2011-04-12,.\n2011-04-13,1.4493"),
    "Bundesbank": (
        "a.csv",
        '"";BBEX3.D.USD.EUR.BB.AC.000;BBEX3.D.USD.EUR.BB.AC.000_FLAGS\nDezimalstellen;4;\nEinheit;USD;\n'
        "Stand vom;14.04.2022 16:01:15 Uhr;\n2011-04-10;.;Kein Wert vorhanden\n2011-04-13;1,4493;",
    ),
    "Yahoo": ("EURUSD=X.csv", "Date,Open,High,Low,Close,Adj Close,Volume\n2011-04-13,1.44,1.46,1.43,1.4493,1.4493,0"),
    "yfinance": ("a.csv", "Price,Close,High\nTicker,EURUSD=X,EURUSD=X\nDate,,\n2011-04-13,1.4493,1.46"),
    "investing.com": ("EUR_USD Historical Data.csv", 'Date,Price,Open,Vol.,Change %\n04/13/2011,1.4493,1.44,"",0.1%'),
    "Bloomberg": ("a.csv", ",EUR Curncy\nDates,PX_LAST\n4/13/2011,1.4493"),
    "Refinitiv": ("a.csv", "Timestamp,EUR=\n13-Apr-2011,1.4493"),
    "Datastream": ("a.csv", "Name,US $ TO EURO (WMR) - EXCHANGE RATE\nCode,USEURSP\n13/04/2011,1.4493"),
}


@pytest.mark.parametrize("vendor", FX)
def test_exchange_rates(vendor):
    name, content = FX[vendor]
    assert rows(reading(text(content, name)).fx, "date", "pair", "rate") == [(DAY, "EURUSD", pytest.approx(1.4493))]


@pytest.mark.parametrize(
    ("name", "title", "pair"),
    [("a.csv", "DEXJPUS", "USDJPY"), ("JPY=X.csv", "Close", "USDJPY"), ("a.csv", "JPY=", "USDJPY")],
)
def test_vendors_that_price_the_dollar(name, title, pair):
    assert list(read_fx(text(f"date,{title}\n2011-04-13,83.8", name))["pair"]) == [pair]


@pytest.mark.parametrize("title", ["rate", "fx", "USD", "Close", "USD/EUR", "USDEUR"])
def test_an_open_or_implausible_direction_is_asked(title):
    source = text(f"date,{title}\n2011-04-13,1.4493", "data.csv")
    with pytest.raises(Question) as asked:
        read_fx(source)
    assert (asked.value.option, asked.value.choices[0]) == ("pair", "EURUSD")
    assert rows(reading(source, pair="EURUSD").fx, "pair", "rate") == [("EURUSD", 1.4493)]


def test_a_weak_currency_named_the_wrong_way_round_is_asked():
    with pytest.raises(Question) as asked:
        reading("date,RUB/USD\n2011-04-13,28.1")
    assert asked.value.choices[0] == "USDRUB"


def test_only_a_correction_for_the_file_turns_a_named_pair_round():
    source = text("date,USDEUR\n2011-04-13,0.95")
    assert list(read_fx(source, pair="EURUSD")["pair"]) == ["USDEUR"]
    assert list(read([source], ReadOptions().correct("quotes.csv", pair="EURUSD")).fx["pair"]) == ["EURUSD"]


def test_many_currencies_give_the_pair_in_use():
    source = text("Date,USD,BGN,GBP\n2011-04-14,1.5,120,0.75\n2011-04-13,1.44,121,0.9", "eurofxref.csv")
    assert (len(read_fx(source)), len(read_fx(source, pair="EURGBP"))) == (6, 2)
    assert rows(read_fx(source, contract="EUR"), "date", "rate") == [(DAY, 1.44), ("2011-04-14", 1.5)]
    crossed = read_fx(source, contract="GBP").query("pair == 'GBPUSD'")
    assert list(crossed["rate"]) == pytest.approx([1.6, 2])


def test_a_date_with_two_rates_is_dropped_and_reported():
    found = reading("date,EURUSD\n2011-04-12,1.44\n2011-04-13,1.45\n2011-04-13,1.46")
    assert list(found.fx["rate"]) == [1.44]
    assert "row 3" in found.warnings[0]


RATES = {
    "decimals": "currency,tenor,zero_rate\nUSD,ON,0.01\nUSD,5Y,0.025",
    "percent": "Ccy;Term;Rate (%)\nusd;O/N;1,0\nusd;5 Y;2,5",
    "bare percent": "tenor,USD zero\n1D,1.0\n60M,2.5",
    "tenors across": "Zero rates\ncurrency,1D,5Y\nUSD,1%,2.5%",
    "factors": f"tenor,USD discount factor\n0,1\n1D,{math.exp(-0.01 / 365)!r}\n5,{math.exp(-0.125)!r}",
    "maturities": f"date,ccy,maturity,df\n{DAY},USD,2011-04-14,{math.exp(-0.01 / 365)!r}\n"
    f"{DAY},USD,2016-04-11,{math.exp(-0.125)!r}",
    "pillar dates": f"SOFR curve {DAY}\nDate,Zero Rate\n2011-04-14,1.0\n2016-04-11,2.5",
    "annual": f"USD zero rates, annually compounded\ntenor,rate\n1D,{math.expm1(0.01)!r}\n5Y,{math.expm1(0.025)!r}",
}


@pytest.mark.parametrize("form", RATES)
def test_rate_curves(form):
    rates = reading(text(RATES[form], "data.csv")).rates
    assert list(rates["currency"]) == ["USD", "USD"]
    assert list(rates["tenor_years"]) == pytest.approx([1 / 365, 5])
    assert list(rates["zero_rate"]) == pytest.approx([0.01, 0.025])


def test_rates_by_day_may_be_negative():
    rates = read_rates(text("date,tenor,USD,EUR\n2016-01-04,1Y,0.8,-0.3\n2016-01-05,1Y,0.9,-0.2"))
    assert rows(rates, "currency", "zero_rate") == [("EUR", -0.003), ("USD", 0.008), ("EUR", -0.002), ("USD", 0.009)]


def test_a_rate_in_either_unit_is_asked():
    with pytest.raises(Question) as asked:
        read_rates(text("tenor,USD\n1Y,0.25\n2Y,0.45"))
    assert asked.value.option == "unit"


BOOKS = {
    "plain": "trade_id,entity,currency,side,notional,coupon_bp,maturity\nT1,Italy,USD,buy,14500000,100,2016-06-20\n"
    "T2,Italy,EUR,sell,500000,25,2019-12-20",
    "desk": "Deal No;Trade Date;Reference Entity;Ccy;B/S;Nominal;Fixed Rate;End Date\n"
    "T1;01.02.2011;Republic of Italy;usd;B;14.500.000;1,00%;20.06.2016\n"
    "T2;02.02.2011;ITALY;eur;S;-500.000;0,25%;20.12.2019",
    "shorthand": "ID  Name  Side  Notional  Ccy  Cpn  Maturity\nT1  Italy  Bought  14.5mm  USD  100  Jun-16\n"
    "T2  Italy  Sold  500k  EUR  25  Dec-19",
    "millions": "Ref,Issuer,Ccy,Protection,Notional (m),Spread,Maturity\nT1,Italy,USD,Long,14.5,0.01,42541\n"
    "T2,Italy,EUR,Short,0.5,0.0025,43819\nTotal,,,,15,,",
    "currency with amount": 'Trade,Name,Direction,Amount,Coupon,Expiry\nT1,Italy,Buy,"$14,500,000",100bp,6/20/2016\n'
    'T2,Italy,Sell,"EUR 500,000",25bp,12/20/2019',
}


@pytest.mark.parametrize("form", BOOKS)
def test_books(form):
    book = reading(BOOKS[form]).book
    assert rows(book, *book.columns.drop("source")) == [
        ("T1", "Italy", "USD", "buy", 14_500_000, 100, "2016-06-20", 2),
        ("T2", "Italy", "EUR", "sell", 500_000, 25, "2019-12-20", 3),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sell", "hold", "row 3.*'hold' is not a side"),
        ("sell", "short", "protection or of credit"),
        (",14500000", ",-14500000", "row 2.*notional is negative"),
        (",500000", ",5oo", "row 3.*'5oo' is not a notional"),
        ("2019-12-20", "", "row 3.*needs a date"),
        ("side", "colour", None),
    ],
)
def test_a_bad_trade_stops_the_book(old, new, message):
    source = text(BOOKS["plain"].replace(old, new))
    if message is None:
        assert list(read_book(source)["side"]) == ["buy", "sell"]
        return
    with pytest.raises(InputError, match=message):
        read_book(source)


def test_the_wrong_kind_of_file_is_named():
    with pytest.raises(InputError, match="holds trades, not CDS quotes"):
        read_quotes(text(BOOKS["plain"]))
