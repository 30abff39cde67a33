"""Vendors' codes and downloads. The spellings are those of public examples; the numbers are made up."""

import math

import pytest

from analytics.readers import Question, ReadOptions, read
from analytics.readers.layouts.titles import describe
from tests.analytics.readers.files import DAY, mids, reading, rows, text


def rates_of(content, **options):
    return {pair: pytest.approx(rate) for pair, rate in rows(reading(content, **options).fx, "pair", "rate")}


def codes(notes):
    return [note.code for note in notes]


@pytest.mark.parametrize(
    ("title", "entity", "currency", "clause"),
    [
        ("USGV5YUSAB=R", "United States", "USD", "letter B"),
        ("MSFT5YUSAX=MG", "MSFT", "USD", "XR/XR14"),
        ("CSGN5YEUAM=R", "CSGN", "EUR", "MM/MM14"),
        ("CSPA1U5 CBIN Curncy", "Spain", "USD", ""),
        ("CBRZ1U5 CBGN Curncy", "Brazil", "USD", ""),
        ("cUKT1u5 corp", "United Kingdom", "USD", ""),
        ("CKREA1U5 Index", "South Korea", "USD", ""),
        ("CSOAF1U5", "South Africa", "USD", ""),
        ("ROV5EAC(SM)", "Romania", "EUR", "CR/CR14"),
        ("ITG5EAC(SM)", "Italy", "EUR", "CR/CR14"),
        ("ING5EAM(SM)", "ING", "EUR", "MM/MM14"),
        ("AIG5$AR", "AIG", "USD", "MR/MR14"),
        ("COL CDS USD SR 5Y D14 Corp", "COL", "USD", "D14"),
        ("ZETA CO SNR XR1414 5Y $ - CDS PREM. MID", "ZETA CO", "USD", "XR14"),
        ("ZETA CO SNR XR 5Y $DISC - CDS PREM. MID", "ZETA CO", "USD", "XR"),
    ],
)
def test_codes_of_contracts(title, entity, currency, clause):
    found = reading(f"Date,{title}\n{DAY},130\n").quotes
    assert rows(found, "entity", "currency", "tenor_years", "clause", "mid_bp") == [(entity, currency, 5, clause, 130)]


def test_an_unknown_clause_letter_is_a_clause_of_its_own():
    both = f"Date,USGV5YUSAB=R,USGV5YUSAC=R\n{DAY},30,33\n"
    with pytest.raises(Question) as asked:
        reading(both)
    assert sorted(mids(both, clause=choice)[0][-1] for choice in asked.value.choices) == [30, 33]
    assert reading(f"Date,USGV5YUSAB=R,USGV5YEUAC=R\n{DAY},30,33\n").warnings


@pytest.mark.parametrize(
    ("title", "pair"),
    [
        ("CANADIAN $ TO US $ (WMR) - EXCHANGE RATE", "USDCAD"),
        ("US $ TO AUSTRALIAN $ (WMR) - EXCHANGE RATE", "AUDUSD"),
        ("US $ TO UK £ (WMR) - EXCHANGE RATE", "GBPUSD"),
        ("US $ TO ECU/EURO (WMR) - BID SPOT", "EURUSD"),
        ("NORWEGIAN KRONE TO US $(RFV) - EXCHANGE RATE", "USDNOK"),
        ("SWEDISH KRONA TO US (RFV) - EXCHANGE RATE", "USDSEK"),
        ("CIS ROUBLE (MARKET) TO US $ (WMR) - EXCHANGE RATE", "USDRUB"),
        ("NEW TURKISH LIRA TO US $ (WMR) - SPOT OFFERED", "USDTRY"),
        ("TAIWAN NEW $ TO US $ (RFV) - EXCHANGE RATE", "USDTWD"),
        ("UKRAINE HRYVNIA TO US $ (WMR) - EXCHANGE RATE", "USDUAH"),
        ("AUD $ TO EURO - EXCHANGE RATE", "EURAUD"),
        ("CANADIAN $ TO US $ (WMR 156)", "USDCAD"),
        ("Canadian $ To Us $ (Wmr) Exchange Rate", "USDCAD"),
        ("FIJIAN $ TO US $ (WMR) - EXCHANGE RATE", ""),
        ("Canadian dollars per euro", "EURCAD"),
        ("Closing Canadian dollars per euro", "EURCAD"),
        ("Canadian Dollars to One U.S. Dollar", "USDCAD"),
        ("US dollars per Australian dollar", "AUDUSD"),
        ("Hong Kong dollar/Euro", "EURHKD"),
    ],
)
def test_titles_of_exchange_rates(title, pair):
    assert describe(title).pair == pair


def test_datastream_sides_make_a_mid_and_forwards_are_not_spot():
    titles = ["(BBI) - BID SPOT", "(BBI) - SPOT OFFERED", "1M FWD (BBI) - EXCHANGE RATE"]
    header = ",".join(["Name", *(f"CANADIAN $ TO US $ {title}" for title in titles)])
    assert rates_of(f"{header}\n{DAY},1.26,1.28,1.31\n") == {"USDCAD": 1.27}


def test_an_unknown_currency_is_asked_or_warned_of():
    known, unknown = (f"{name} $ TO US $ (WMR) - EXCHANGE RATE" for name in ("CANADIAN", "FIJIAN"))
    with pytest.raises(Question, match="which exchange rate"):
        reading(f"Name,{unknown}\n{DAY},1.8\n")
    found = reading(f"Name,{known},{unknown}\n{DAY},1.27,1.8\n")
    assert (rows(found.fx, "pair", "rate"), codes(found.warnings)) == ([("USDCAD", 1.27)], ["unused-numbers"])


@pytest.mark.parametrize(
    "content",
    [
        f"date,fx_rate,ccy\n{DAY},71.2,USD\n{DAY},85.1,EUR\n{DAY},0.65,JPY\n",
        f"date,ccy,nominal,rate\n{DAY},USD,1,71.2\n{DAY},EUR,1,85.1\n{DAY},JPY,100,65\n",
        f"date,ccy,unit,rate\n{DAY},USD,1,71.2\n{DAY},EUR,1,85.1\n{DAY},JPY,100,65\n",
        f"date,USD,EUR,JPY\n{DAY},71.2,85.1,0.65\n",
    ],
)
def test_a_central_bank_prices_each_currency_in_its_own(content):
    with pytest.raises(Question) as asked:
        reading(content, kind="fx")
    assert (asked.value.option, asked.value.choices) == ("pair", ())
    found = read([text(content)], ReadOptions(kind="fx", pair="USDRUB"), every_curve=True).fx
    assert rows(found, "pair", "rate") == [("EURRUB", 85.1), ("JPYRUB", 0.65), ("USDRUB", 71.2)]


def test_a_pair_at_an_impossible_level_is_neither_offered_nor_silent():
    content = f"date,fx_rate,ccy\n{DAY},71.2,USD\n"
    with pytest.raises(Question) as asked:
        reading(content)
    assert asked.value.choices == ()
    assert codes(reading(content, pair="EURUSD").warnings) == ["fx-level"]


def test_every_curve_keeps_every_pair_and_crosses_none():
    quotes = text(f"date,entity,currency,tenor,mid_bp\n{DAY},Italy,USD,5Y,130\n{DAY},Italy,GBP,5Y,120\n")
    fx = text(f"Date,USD,JPY,GBP\n{DAY},1.44,121,0.88\n", "eurofxref.csv")
    assert set(read([quotes, fx], every_curve=True).fx["pair"]) == {"EURUSD", "EURJPY", "EURGBP"}
    assert set(read([quotes, fx]).fx["pair"]) == {"EURUSD", "EURGBP", "GBPUSD"}


def test_the_federal_reserves_curve_gives_its_zero_rates():
    found = reading(
        '"Note: a staff research product."\n\nSeries,Compounding Convention,Mnemonic(s)\n'
        "Zero-coupon yield,Continuously Compounded,SVENYXX\nPar yield,Coupon-Equivalent,SVENPYXX\n"
        "Parameters,N/A,BETA0 to TAU2\n\nDate,BETA0,SVEN1F01,SVENF05,SVENPY05,SVENY01,SVENY05,SVENY30,TAU1\n"
        f"2011-04-12,3.9,0.5,1.9,0.84,0.08,0.86,NA,1.5\n{DAY},3.9,0.5,1.9,0.83,0.07,0.85,NA,1.5\n"
    )
    assert rows(found.rates, "date", "currency", "tenor_years", "zero_rate")[2:] == [
        (DAY, "USD", 1, 0.0007),
        (DAY, "USD", 5, 0.0085),
    ]


def test_freds_treasury_yields_are_par_rates():
    found = reading(f"observation_date,DGS6MO,DGS5\n{DAY},0.11,2.2\n").rates
    assert rows(found, "currency", "tenor_years", "par_rate") == [("USD", 0.5, 0.0011), ("USD", 5, 0.022)]


@pytest.mark.parametrize("title", ["t", "Time", "year_frac"])
def test_a_modellers_curve_by_time_in_years(title):
    found = reading(f"{title},zero,df\n0,0.01,1\n5,0.02,{math.exp(-0.1)}\n", currency="USD")
    assert rows(found.rates, "tenor_years", "zero_rate") == [(5, pytest.approx(0.02))]
    assert not found.warnings


def test_a_titles_currency_against_a_column_of_currencies_brings_a_warning():
    content = f"date,entity,currency,tenor,Spread ($)\n{DAY},Italy,USD,5Y,130\n{DAY},Spain,EUR,5Y,90\n"
    assert list(reading(content).quotes["currency"]) == ["USD", "EUR"]
    content = content.replace("$", "USD")
    assert codes(reading(content).warnings) == ["currency-in-title"]
    assert not reading(content.replace("EUR", "USD")).warnings


@pytest.mark.parametrize(
    ("content", "options", "rates"),
    [
        ("Date,FXUSDCAD\n{0},1.39", {}, {"USDCAD": 1.39}),
        ('Date,"Spot exchange rate, US $ into Sterling XUDLUSS"\n{0},1.317', {}, {"GBPUSD": 1.317}),
        ("Date,Canadian dollar,Swiss franc\n{0},1.57,0.93", {"pair": "EURCAD"}, {"EURCAD": 1.57}),
        ("Date,base,quote,rate\n{0},EUR,USD,1.13\n{0},USD,JPY,143", {}, {"EURUSD": 1.13, "USDJPY": 143}),
        ("Date,to,from,rate\n{0},USD,EUR,1.13", {}, {"EURUSD": 1.13}),
        ("Date,EURUSD\n{0},1.1398/02", {}, {"EURUSD": 1.14}),
        ("Date,EURUSD BGN Curncy,EURUSDV1Y Curncy,EUR3M Curncy\n{0},1.13,8.1,60", {}, {"EURUSD": 1.13}),
    ],
)
def test_tables_of_exchange_rates(content, options, rates):
    found = reading(content.format(DAY), **options)
    assert dict(rows(found.fx, "pair", "rate")) == pytest.approx(rates)
    assert found.quotes.empty


def test_a_canadian_dollar_is_not_offered_as_the_us_one():
    with pytest.raises(Question) as asked:
        reading(f"Date,Canadian dollar\n{DAY},1.39\n", kind="fx")
    assert asked.value.choices == ("USDCAD", "EURCAD")


def test_bloombergs_overnight_swaps():
    found = reading(f"Date,USOSFR5 BGN Curncy,EESWE10 Curncy\n{DAY},3.7,0.1\n")
    assert rows(found.rates, "index", "tenor_years", "par_rate") == [("ESTR", 10, 0.001), ("SOFR", 5, 0.037)]
    assert found.fx.empty


def test_the_ecbs_zero_curve():
    found = reading(f"DATE,10-year maturity - Government bond (YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y)\n{DAY},2.61\n")
    assert rows(found.rates, "currency", "tenor_years", "zero_rate") == [("EUR", 10, 0.0261)]


def test_each_currency_takes_its_own_best_column():
    found = reading(f"tenor,USD df,EUR zero\n5Y,{math.exp(-0.2)},2.9\n").rates
    assert dict(rows(found, "currency", "zero_rate")) == pytest.approx({"USD": 0.04, "EUR": 0.029})


def test_a_swaps_bid_and_ask_make_its_mid():
    assert reading("tenor,SOFR bid,SOFR ask\n5Y,4.2,4.22\n").rates["par_rate"].tolist() == [0.0421]
