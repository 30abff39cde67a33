"""Every shape gives the same quotes. Expected values are those written into each file, from Jäckel's Italy run."""

import datetime as dt
from pathlib import Path

import pytest

from analytics import Market
from analytics.market.terms import TERMS
from analytics.models import MODELS
from analytics.readers import Source
from tests.analytics.readers.files import DAY, mids, reading, rows, text, workbook

FORMS = Path(__file__).parents[2] / "data" / "forms"
RUN = [("EUR", 1, 25, 45), ("EUR", 5, 87, 94), ("USD", 1, 45, 55), ("USD", 5, 129, 132)]
MIDS = [(DAY, "Italy", currency, tenor, (bid + ask) / 2) for currency, tenor, bid, ask in RUN]

TWO_WAY = {
    "pipes": "| Tenor | USD | EUR |\n|---|---|---|\n| 1Y | 45/55 | 25/45 |\n| 5Y | 129/132 | 87/94 |",
    "sides in titles": "tenor,USD Bid,USD Ask,eur_bid,EurOffer\n1,45,55,25,45\n5,129,132,87,94",
    "merged titles": ",USD,,EUR,\nTenor,Bid,Ask,Bid,Ask\n1Y,45,55,25,45\n5Y,129,132,87,94",
    "implied sides": "Tenor\tUSD\t\tEUR\t\n1Y\t45\t55\t25\t45\n5Y\t129\t132\t87\t94",
    "side column": "ccy,side,1Y,5Y\nUSD,bid,45,129\nUSD,offer,55,132\nEUR,Bid,25,87\nEUR,Ask,45,94",
    "tenors over sides": ",1Y,,5Y,\nccy,bid,ask,bid,ask\nUSD,45,55,129,132\nEUR,25,45,87,94",
    "tenors across": ",1Y,5Y\nUSD,45/55,129/132\nEUR,25/45,87/94",
    "bare tenors across": "Currency,1,5\nUSD,45/55,129/132\nEUR,25/45,87/94",
    "maturities": "Maturity,USD,EUR\n20-Jun-12,45/55,25/45\n20-Jun-16,129/132,87/94",
    "months of maturity": "       USD      EUR\nJun12  45/55    25/45\nJun16  129/132  87/94",
    "months as a spreadsheet holds them": "Maturity,USD,EUR\n2012-06-01,45/55,25/45\n2016-06-01,129/132,87/94",
    "maturities across": "ccy,2012-06-20,2016-06-20\nUSD,45/55,129/132\nEUR,25/45,87/94",
    "side by side": "USD,,,,EUR,,\nTenor,Bid,Ask,,Tenor,Bid,Ask\n1Y,45,55,,5Y,87,94\n5Y,129,132,,1Y,25,45",
    "stacked": "Italy USD\nTenor,Bid,Ask\n1Y,45,55\n5Y,129,132\n\nItaly EUR\nTenor,Ask,Bid\n1Y,45,25\n5Y,94,87",
    "stacked chat": "ITALY USD\n1y 45/55\n5y 129/132\n\nITALY EUR\n1y 25/45\n5y 87/94\nthanks",
    "currency headings": "Italy CDS\nUSD:\n1y: 45/55\n5y: 129/132\nEUR:\n1y: 25/45\n5y: 87/94",
    "labels inline": "1y USD 45/55 EUR 25/45\n5y USD 129/132 EUR 87/94",
    "one line a curve": "USD 1y 45/55 5y 129/132\nEUR 1y 25/45 5y 87/94",
    "no titles": "Italy 1Y USD 45 55\nItaly 5Y USD 129 132\nItaly 1Y EUR 25 45\nItaly 5Y EUR 87 94",
    "currency last": "Italy 1Y 45/55 USD\nItaly 5Y 129/132 USD\nItaly 1Y 25/45 EUR\nItaly 5Y 87/94 EUR",
    "chat stamps": "[09:01] Desk: Tenor USD EUR\n[09:01] Desk: 1y 45/55 25/45\n[09:02] Desk: 5y 129/132 87/94",
    "aligned pairs": "       USD        EUR\nTenor  Bid  Ask   Bid  Ask\n1Y      45   55    25   45\n"
    "5Y     129  132    87   94",
    "aligned titles": "Tenor  USD Bid  USD Ask  EUR Bid  EUR Ask\n1Y  45  55  25  45\n5Y  129  132  87  94",
    "single spaces": "Tenor USD Bid USD Ask EUR Bid EUR Ask\n1Y 45 55 25 45\n5Y 129 132 87 94",
    "stray accent": "Levels ¯ today\nTenor  USD  EUR\n1Y  45/55  25/45\n5Y  129/132  87/94",
    "aligned commas": "Tenor  USD  EUR\n1Y  45,0/55,0  25,0/45,0\n5Y  129,0/132,0  87,0/94,0",
    "width beside": "ccy,tenor,bid,ask,spread\nUSD,1Y,45,55,10\nUSD,5Y,129,132,3\nEUR,1Y,25,45,20\nEUR,5Y,87,94,7",
    "changes beside": "Tenor,USD,Chg,EUR,Chg\n1Y,45/55,+1,25/45,-2\n5Y,129/132,+3,87/94,unch",
    "merged keys": "Ccy,Tenor,Bid,Ask\nUSD,1Y,45,55\n,5Y,129,132\nEUR,1Y,25,45\n,5Y,87,94",
    "units row": "Tenor,USD,EUR\nyears,%,%\n1,0.45/0.55,0.25/0.45\n5,1.29/1.32,0.87/0.94",
    "footer": "Tenor,USD,EUR\n1Y,45/55,25/45\n5Y,129/132,87/94\nAverage,90,63\nSource: the desk",
    "e-mail": "Hi all,\n\nTenor USD EUR\n1y 45/55 (+2) 25/45 (unch)\n5y 129/132 (-1) 87/94\n\nCall 020 7123 4567",
    "titles repeated": "Tenor,USD,EUR\n1Y,45/55,25/45\nTenor,USD,EUR\n5Y,129/132,87/94",
}


@pytest.mark.parametrize("form", TWO_WAY)
def test_two_way_shapes(form):
    quotes = reading(TWO_WAY[form], date=DAY, entity="Italy").quotes
    assert rows(quotes, "currency", "tenor_years", "bid_bp", "ask_bp") == RUN
    assert rows(quotes, "date", "entity", "currency", "tenor_years", "mid_bp") == MIDS


SELF_CONTAINED = {
    "series across": "Date,Italy USD 1Y,Italy USD 5Y,italy_eur_1y,ItalyEUR5Y\n13 Apr 2011,50,130.5,35,90.5",
    "three rows of titles": ",Italy,,,\n,USD,,EUR,\nDate,1Y,5Y,1Y,5Y\n20110413,50,130.5,35,90.5",
    "heading": "Republic of Italy CDS as of April 13, 2011 (bp)\n\nTenor,USD,EUR\n1Y,50,35\n5Y,130.5,90.5",
    "labels above": "Entity,Italy\nDate,13/04/2011\nExported,2024-01-31\n\nTenor,USD,EUR\n1Y,50,35\n5Y,130.5,90.5",
    "name in the corner": "Italy 13 Apr 2011,1Y,5Y\nUSD,50,130.5\nEUR,35,90.5",
    "dates across": "name,ccy,tenor,2011-04-13\nItaly,USD,1Y,50\nItaly,USD,5Y,130.5\nItaly,EUR,1Y,35\n"
    "Italy,EUR,5Y,90.5",
    "serial date": "Date;Name;Ccy;1Y;5Y\n40646;ITALY;USD;50;130,5\n40646;Rep Italy;EUR;35;90,5",
    "tenors in months": "date,name,tenor,USD,EUR\n2011-04-13T17:00:00Z,Italy,12,50,35\n"
    "2011-04-13 17:00,Italy,60,130.5,90.5",
    "aligned names": (
        "Date        Name               Ccy  1Y  5Y\n"
        "2011-04-13  Republic of Italy  USD  50  130.5\n2011-04-13  Italy              EUR  35   90.5"
    ),
    "codes down": (
        "Date,Ticker,PX_LAST\n4/13/2011,ITALY CDS USD SR 1Y D14 Corp,50\n4/13/2011,ITALY CDS USD SR 5Y D14 Corp,130.5\n"
        "4/13/2011,ITALY CDS EUR SR 1Y D14 Corp,35\n4/13/2011,ITALY CDS EUR SR 5Y D14 Corp,90.5"
    ),
    "Refinitiv": "Timestamp,ITGV1YUSAC=R,ITGV5YUSAC=R,ITGV1YEUAC=R,ITGV5YEUAC=R\n13-Apr-2011,50,130.5,35,90.5",
    "old Bloomberg": "Date,CITLY1U1 Curncy,CITLY1U5 CBIN Curncy,CITLY1E1 Curncy,CITLY1E5 Curncy\n"
    "13.04.11,50,130.5,35,90.5",
    "Datastream codes": "Code,ITG1$AC(SM),ITG5$AC(SM),ITG1EAC(SM),ITG5EAC(SM)\n13/04/2011,50,130.5,35,90.5",
    "older Datastream": (
        "Name,ITALY SEN 1YR CDS - CDS PREM. MID,ITALY SEN 5YR CDS - CDS PREM. MID,ITALY SEN 1YR CDS,ITALY SEN 5YR CDS\n"
        "Code,ITGVTS1(SM),ITGVTS5(SM),ITGVES1(SM),ITGVES5(SM)\nCURRENCY,U$,U$,E,E\n13/04/2011,50,130.5,35,90.5"
    ),
    "Markit by tenor": (
        "date,ticker,currency,runningcoupon,tenor,parspread,convspreard,upfront,compositedepth5y,creditdv01\n"
        "2011-04-13,ITALY,USD,0.01,Spot,0.002,0.002,-0.001,5,48\n2011-04-13,ITALY,USD,0.01,1Y,0.005,0.0051,-0.006,5,9\n"
        "2011-04-13,ITALY,USD,0.01,5Y,0.01305,0.013,0.01,5,9\n2011-04-13,ITALY,EUR,0.01,1Y,0.0035,0.003,-0.007,5,9\n"
        "2011-04-13,ITALY,EUR,0.01,5Y,0.00905,0.009,-0.004,5,9"
    ),
    "Markit": (
        "Composites by Convention\n\nDate,Ticker,ShortName,Tier,Ccy,DocClause, Spread1y , Spread5y ,Recovery,Country\n"
        "13/Apr/11,ITALY,Rep Italy,SNRFOR,USD,CR,0.005,0.01305,0.4,Italy\n"
        "13/Apr/11,ITALY,Rep Italy,SNRFOR,EUR,CR,0.0035,0.00905,0.4,Italy"
    ),
}


@pytest.mark.parametrize("form", SELF_CONTAINED)
def test_shapes_that_need_no_options(form):
    assert mids(SELF_CONTAINED[form]) == MIDS


@pytest.mark.parametrize("name", ["chat-paste.txt", "dealer-run.txt", "european-excel.csv", "tenors-across.txt"])
def test_sample_forms_match_the_dealer_run(name):
    found = mids(Source(name, (FORMS / name).read_bytes()), date=DAY, entity="Italy")
    assert [row for row in found if row[2] != "QUANTO" and row[3] in (1, 5)] == MIDS
    assert sum(row[2] != "QUANTO" for row in found) == 14


def test_one_file_for_each_currency_named_in_the_file_name():
    usd = text("Tenor,Mid\n1Y,50\n5Y,130.5", "italy_usd_2011-04-13.csv")
    assert mids(usd, text("Tenor,Mid\n1Y,35\n5Y,90.5", "Italy EUR 20110413.txt")) == MIDS


def test_one_sheet_for_each_currency_beside_a_sheet_of_prose():
    def sheet(one, five):
        return [["Date", "Name", "1Y", "5Y"], [dt.datetime(2011, 4, 13, 17), "Italy", one, five]]

    found = reading(workbook(USD=sheet(50, 130.5), EUR=sheet(35, 90.5), Notes=[["Read me"]], Blank=[]))
    assert rows(found.quotes, "date", "entity", "currency", "tenor_years", "mid_bp") == MIDS
    assert [each.sheet for each in found.skipped] == ["Notes", "Blank"]


def test_bloomberg_series_each_with_its_own_dates():
    day = dt.date(2011, 4, 13)
    sheet = [
        ["ITALY CDS USD SR 5Y D14 Corp", None, None, None, "SPAIN CDS EUR SR 5Y D14 Corp"],
        ["Date", "PX_BID", "PX_ASK", None, "Date", "PX_LAST"],
        [day, 129, 132, None, day + dt.timedelta(1), 170.125],
        [day + dt.timedelta(1), "#N/A N/A", "#N/A N/A"],
    ]
    assert mids(workbook(Sheet1=sheet)) == [(DAY, "Italy", "USD", 5, 130.5), ("2011-04-14", "Spain", "EUR", 5, 170.125)]


DATASTREAM = [
    ["Start", dt.date(2011, 4, 12)],
    ["Frequency", "D"],
    [
        "Name",
        "KINGDOM OF SPAIN SNR CR 5Y E - CDS PREM. MID",
        "KINGDOM OF SPAIN SNR CR 5Y E - RESTRUCTURING TYPE",
        "#ERROR",
    ],
    ["Code", "ESG5EAC(SM)", "ESG5EAC(RT)"],
    ["CURRENCY", "E", "E"],
    [dt.date(2011, 4, 12), "NA", "NA", "$$ER: E100,INVALID CODE"],
    [dt.date(2011, 4, 13), 8.5, "CR"],
]
UNLABELLED = [["Date", "Spain", "Unicredit"], [dt.date(2011, 4, 13), 200, 150]]


def test_a_sheet_with_no_currency_is_skipped_when_another_supplies_the_entity():
    found = reading(workbook(First=UNLABELLED, Second=DATASTREAM), entity="spain")
    assert rows(found.quotes, "entity", "currency", "mid_bp", "seniority", "clause", "row") == [
        ("Spain", "EUR", 8.5, "senior", "CR", 7)
    ]
    assert any("'First' names no currency" in note for note in found.warnings)


def test_a_supplied_currency_does_not_filter_the_other_file():
    files = workbook("a.xlsx", Sheet1=UNLABELLED), workbook("b.xlsx", Sheet1=DATASTREAM)
    assert [row[2:] for row in mids(*files, entity="Spain", currency="USD", tenor="5Y")] == [
        ("EUR", 5, 8.5),
        ("USD", 5, 200),
    ]


def test_investing_com_with_the_contract_in_the_name():
    lines = '"Date","Price","Open","High","Low","Change %"\n"03/17/2023","1,067.71","950.00","1,100.00","900.00","5.1%"'
    assert mids(text(lines, "ABCD5YEUAM=R Overview.csv")) == [("2023-03-17", "ABCD", "EUR", 5, 1067.71)]
    assert mids(text(lines, "Italy CDS 5 Years USD Historical Data.csv")) == [
        ("2023-03-17", "Italy", "USD", 5, 1067.71)
    ]


def test_runs_of_several_names_in_one_message():
    message = "Italy\n    USD  EUR\n5y  130  90\n\nUnicredit\n    USD  EUR\n5y  170  150\n\nIntesa\n5y  160  140"
    assert [(row[1], row[4]) for row in mids(message, date=DAY) if row[2] == "USD"] == [
        ("Intesa", 160),
        ("Italy", 130),
        ("Unicredit", 170),
    ]


@pytest.mark.parametrize("gap", ["\nIntesa\n", "Intesa\nTenor,USD\n", ",\nIntesa,\nTenor,USD\n"])
def test_a_second_name_with_other_tenors_does_not_join_the_first(gap):
    found = mids(f"Unicredit\nTenor,USD\n5Y,170\n{gap}3Y,140", date=DAY)
    assert [row[1::3] for row in found] == [("Intesa", 140), ("Unicredit", 170)]


def test_bloomberg_codes_over_their_dates_alone():
    content = "ITALY CDS USD SR 5Y D14 Corp,,,SPAIN CDS EUR SR 5Y D14 Corp,\n2011-04-13,130,,2011-04-14,190"
    assert mids(content) == [(DAY, "Italy", "USD", 5, 130), ("2011-04-14", "Spain", "EUR", 5, 190)]


def test_runs_of_two_days_in_one_message():
    found = mids("Italy 12 Apr 2011\n5y USD 129/132\n\nItaly 13 Apr 2011\n5y USD 130/133")
    assert [(row[0], row[4]) for row in found] == [("2011-04-12", 130.5), (DAY, 131.5)]


def test_names_across_stay_whole():
    names = ["3M", "<b>x</b>", "=1+1", "AT&T Corp", "Bank of America", "Delta Air Lines", "Marks & Spencer"]
    content = f"Date,{','.join(names)}\n{DAY}{',130' * len(names)}"
    assert [row[1] for row in mids(content, currency="USD", tenor=5)] == names


def test_a_gap_in_aligned_text_keeps_its_column():
    found = reading("     USD      EUR\n1Y   45/55    25/45\n5Y            87/94", date=DAY)
    assert rows(found.quotes, "currency", "tenor_years") == [("EUR", 1), ("EUR", 5), ("USD", 1)]
    assert not found.warnings


def test_a_short_row_that_is_not_lined_up_is_flagged():
    assert "short rows (3)" in reading("Tenor USD EUR\n1Y 45/55 25/45\n5Y 87/94", date=DAY).warnings[0]


def test_parameters_origin_and_an_exchange_rate_beside_the_quotes():
    found = reading("date,USD 5Y,EUR 5Y,Sigma Z,recovery,origin,EURUSD\n2011-04-13,130,90,11%,25,simulated,1.44")
    assert rows(found.quotes, "sigma_z", "recovery", "origin") == [(0.11, 0.25, "simulated")] * 2
    assert rows(found.fx, "pair", "rate") == [("EURUSD", 1.44)]


# A coupon is part of a quote, and is read into `coupon_bp`.
DECLARED = {*TERMS, *(name for model in MODELS.values() for name in model.parameters())} - {"coupon"}


@pytest.mark.parametrize("name", sorted(DECLARED))
def test_every_declared_parameter_can_be_a_column(name):
    found = reading(f"date,currency,tenor,spread_bp,{name}\n2011-04-13,USD,5Y,130,0.25")
    assert name in found.quotes and found.quotes[name].notna().all()


@pytest.mark.parametrize("name", ["recovery_contract", "recovery_sd", "quote_error"])
@pytest.mark.parametrize("cell", ["0.25", "25%", "25"])
def test_a_share_reaches_the_market_as_a_decimal(name, cell):
    found = reading(f"date,USD 5Y,EUR 5Y,{name}\n2011-04-13,130,90,{cell}")
    assert getattr(Market.from_quotes(found.quotes), name) == 0.25


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("tenor,upfront,coupon\n5Y,-2.5,100", ("upfront", -250, 100)),
        ("tenor,Points upfront,Running\n5Y,31/32,500", ("upfront", 3150, 500)),
        ("tenor,type,quote,coupon (%)\n5Y,upfront,12.5,5", ("upfront", 1250, 500)),
        ("tenor,upfront,conventional spread,coupon\n5Y,1.5,130,0.01", ("conventional", 130, 100)),
        ("All with 500 running\ntenor,upfront\n5Y,12.5", ("upfront", 1250, 500)),
    ],
)
def test_quote_types(content, expected):
    quotes = reading(content, date=DAY, currency="USD").quotes
    assert rows(quotes, "quote_type", "mid_bp", "coupon_bp") == [expected]


def test_our_own_output_reads_back():
    quotes = reading(Source("run.txt", (FORMS / "dealer-run.txt").read_bytes()), date=DAY).quotes
    again = reading(quotes.to_csv(index=False)).quotes
    assert again.drop(columns=["source", "row"]).equals(quotes.drop(columns=["source", "row"]))
