"""What the reader promises of any quotes or book. Expected values are written in each file, or worked beside it."""

from pathlib import Path

import pytest

from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, read
from tests.analytics.readers.files import DAY, mids, reading, rows, text, workbook

FORMS = Path(__file__).parents[2] / "data" / "forms"
BOOK = "id,name,ccy,notional,coupon,maturity\nT1,Italy,EUR,5m,100,2016-06-20\nT2,Spain,USD,-2m,100,2016-06-20"


def codes(found):
    return [warning.code for warning in found.warnings]


def points(*files, **options):
    return [row[1:] for row in mids(*files, **options)]


# Every number is accounted for


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("Tenor,USD,Other\n5Y,130,90", "column C (Other)"),
        ("Tenor\tUSD bid\tUSD ask\t\t\n5Y\t129\t132\t\t90", "column E"),
        ("Tenor,USD\n5Y,130\n40Y,150", "'40Y' is outside"),
        ("ccy,5Y,40Y\nUSD,130,150", "column C (40Y)"),
        ("FX vol,0.11\nTenor,USD,EUR\n5Y,130,90", "row 1"),
        ("Tenor,USD,EUR\n5Y,130,90\nRecovery,40%,25%", "row 3"),
        ("Tenor,USD CDS,EUR swap\n5Y,130,3.1", "interest rates"),
        ("ccy,tenor,field,value\nUSD,5Y,mid,130\nUSD,5Y,theo,133", "row 3"),
        ("name,USD 5Y\nAcme,130\nTotal,45", "'Total, 45'"),
        ("Tenor,USD,EUR net\n5Y,130,90", "no other column is in EUR"),
        ("Tenor,USD,Ratio\n5Y,130,0.7", "column C (Ratio)"),
        ("Tenor,USD,FX vol\n5Y,130,0.11", "sigma_z"),
        ("Tenor,USD,Recovery,RR\n5Y,130,0.4,0.25", "column D (RR)"),
        ("Recovery 25%\nTenor,USD,Recovery\n5Y,130,0.4", "recovery of 25"),
        ("Italy, EURUSD 1.44, vol 11%\nTenor,USD,EUR\n5Y,130,90", "row 1"),
        ("Tenor,USD\n5Y,130\nspot 1.44", "row 3"),
    ],
)
def test_numbers_that_are_not_used_bring_a_warning(content, named):
    found = reading(content, date=DAY)
    assert 130 in list(found.quotes["mid_bp"].round(-1))
    assert any(each.code == "unused-numbers" and named in each for each in found.warnings)


def test_numbers_known_to_be_of_no_use_bring_none():
    assert not reading("Tenor,USD,Chg,DV01,Volume\n5Y,130,2,4500,12\nAverage,130,2,4500,12", date=DAY).warnings


def test_each_block_keeps_its_own_name_and_recovery():
    found = reading(FORMS / "stacked-blocks.csv", currency="USD", date=DAY, tenor=5)
    assert rows(found.quotes, "entity", "mid_bp", "recovery") == [
        ("Lyra Steel", 245, 0.4),
        ("Norland Bank", 170, 0.4),
        ("Orbit Foods", 88, 0.4),
        ("Vega Paper", 83, 0.4),
        ("Zeta Motors", 760, 0),
    ]
    found = reading("Name,USD 5Y,Recovery,,Name,USD 5Y\nAcme,130,0.25,,Zeta,90", date=DAY)
    assert rows(found.quotes.fillna(-1), "entity", "mid_bp", "recovery") == [("Acme", 130, 0.25), ("Zeta", 90, -1)]


@pytest.mark.parametrize("titles", ["USD,Recovery,EUR,Recovery", "USD,USD recovery,EUR,Recovery EUR"])
def test_each_currency_keeps_its_own_recovery(titles):
    found = reading(f"Tenor,{titles}\n5Y,130,0.4,90,0.25", date=DAY)
    assert rows(found.quotes, "currency", "recovery") == [("EUR", 0.25), ("USD", 0.4)]


def test_markit_keeps_its_region_sector_and_country():
    head = "Date,Ticker,Ccy,Spread5y,Sector,Region,Country"
    quotes = reading(f"{head}\n{DAY},CAMP,EUR,0.0129,Government,Europe,Italy").quotes
    assert rows(quotes, "entity", "sector", "region", "country") == [("CAMP", "Government", "Europe", "Italy")]
    assert not {"country", "region", "sector"} & set(reading(f"Date,Country,USD 5Y\n{DAY},Italy,130").quotes)


# A name is a name


@pytest.mark.parametrize("name", ["3M WIDGETS", "Euro Parks", "Delta Air Lines", "NORLAND-MR.PHARMA", "Vega 66"])
@pytest.mark.parametrize(
    "form",
    [
        "date,{0},Orbit Foods\n2011-04-13,130,90",
        "date,{0} USD 5Y,Orbit Foods USD 5Y\n2011-04-13,130,90",
        "date,name,mid\n2011-04-13,{0} USD 5Y,130\n2011-04-13,Orbit Foods USD 5Y,90",
        "Orbit Foods\ndate,mid\n2011-04-13,90\n\n{0}\ndate,mid\n2011-04-13,130",
    ],
)
def test_a_name_stays_whole(name, form):
    found = points(form.format(name), currency="USD", tenor="5Y")
    assert set(found) == {(name, "USD", 5, 130), ("Orbit Foods", "USD", 5, 90)}


def test_a_term_that_the_table_bears_out_is_cut():
    assert points(f"date,3M Acme,5Y Acme\n{DAY},30,130", currency="USD") == [
        ("Acme", "USD", 0.25, 30),
        ("Acme", "USD", 5, 130),
    ]
    assert points(f"date,Acme,Acme chg,Zeta\n{DAY},130,2,90", currency="USD", tenor=5) == [
        ("Acme", "USD", 5, 130),
        ("Zeta", "USD", 5, 90),
    ]


# A number has a kind


def test_a_price_is_an_upfront():
    columns = ("entity", "currency", "tenor_years", "quote_type", "coupon_bp", "mid_bp")
    assert ("Zeta Airways", "EUR", 5, "upfront", 500, -1320) in rows(
        reading(FORMS / "bloomberg-price.csv", date=DAY).quotes, *columns
    )
    ice = reading(FORMS / "ice-prices.csv").quotes
    assert rows(ice, *columns, "clause")[0] == ("Orbit Foods plc", "EUR", 5, "upfront", 500, -1288, "MM14")
    two_way = reading("tenor,USD price,coupon\n5Y,98/99,100", date=DAY).quotes
    assert rows(two_way, "bid_bp", "ask_bp") == [(100, 200)]


def test_a_price_that_may_be_a_spread_is_asked():
    content = f"date,USD 5Y price\n{DAY},113.2"
    with pytest.raises(Question, match="or a price"):
        reading(content)
    assert points(content, quote_type="par")[0][-1] == 113.2
    assert points(content, quote_type="price", coupon_bp=500)[0][-1] == -1320


def test_of_two_coupons_the_one_nearer_par_is_kept():
    lines = [f"2025-04-14,ZETA.SNRFOR.USD.XR14.{each}" for each in ("500.2030-06-20,117", "100.2030-06-20,99")]
    found = reading("\n".join(["date,instrument,price", *lines]))
    assert (rows(found.quotes, "coupon_bp", "mid_bp"), codes(found)) == ([(100, 100)], ["other-coupon"])


@pytest.mark.parametrize("options", [{}, {"currency": "USD", "tenor": 5, "unit": "decimal", "bad_rows": "skip"}])
def test_other_markets_are_never_quotes(options):
    found = reading(FORMS / "ore-market.txt", **options)
    assert set(found.quotes["entity"]) == {"ZETA"} and 93 in list(found.quotes["mid_bp"])
    assert codes(found) == ["other-products"]
    by_name = f"date,name,USD 5Y\n{DAY},Acme,0.013\n{DAY},EURUSD,1.44\n{DAY},EURUSD 1Y vol,0.11"
    by_type = f"date,name,type,USD 5Y\n{DAY},Acme,CDS,0.013\n{DAY},Acme,Bond,0.02"
    across = f"date,Acme USD 5Y,Implied vol\n{DAY},0.013,0.11"
    for content in (by_name, by_type, across):
        assert points(content, **options) == [("Acme", "USD", 5, 130)]
    with pytest.raises(InputError, match="volatilities"):
        reading("Implied volatility\ntenor,mid\n5Y,11", date=DAY, **options)


def test_index_and_swap_trades_are_never_single_names():
    found = reading(FORMS / "strata-trades.csv", bad_rows="skip")
    assert rows(found.book, "trade_id", "entity") == [("T3", "ORBIT")]
    assert "other-products" in codes(found)
    assert list(reading(BOOK.replace("Italy", "iTraxx Europe S15")).book["trade_id"]) == ["T2"]


@pytest.mark.parametrize("index", ["iTraxx Main", "CDX.NA.IG.41", "SovX WE S5", "Xover", "HY", "CDXIG41"])
@pytest.mark.parametrize(
    "form",
    [
        "name,mid\nAcme,130\n{},90",
        "name,type,mid\nAcme,CDS,130\nZeta,Index,90",
        "date,{},Acme\n2011-04-13,90,130",
        "{}\ntenor,price\n5Y,105\n\nAcme\ntenor,mid\n5Y,130",
    ],
)
def test_an_index_among_single_names_is_never_a_quote(index, form):
    found = reading(form.format(index), date=DAY, currency="USD", tenor=5, unit="bp", bad_rows="skip")
    assert (rows(found.quotes, "entity", "mid_bp"), len(found.warnings)) == ([("Acme", 130)], 1)


def test_an_index_is_read_only_from_a_file_with_no_single_name():
    sheets = {name: [["date", "USD 5Y"], [DAY, 130]] for name in ("CDX IG", "Italy")}
    assert list(reading(workbook(**sheets)).quotes["entity"]) == ["Italy"]
    found = reading("SovX WE\ntenor,USD,EUR\n5Y,180,140", date=DAY)
    assert (list(found.quotes["mid_bp"]), codes(found)) == ([140, 180], ["indices"])
    assert not reading(workbook(Main=sheets["Italy"])).warnings
    with pytest.raises(InputError, match="on an index"):
        reading("iTraxx Main\nid,ccy,side,notional,coupon,maturity\nT1,EUR,buy,5m,100,2016-06-20", entity="Acme")


@pytest.mark.parametrize("form", ["name,mid\nAcme,130\nZeta,90\n{},{}", "date,Acme,Zeta,{}\n2011-04-13,130,90,{}"])
@pytest.mark.parametrize(
    ("name", "cell", "count", "warned"),
    [
        ("XQ1", "1.0850/55", 2, ["unused-numbers"]),
        ("XQ1", "0.11", 2, ["unused-numbers"]),
        ("XQ1", "3.2", 3, ["odd-level"]),
        ("XQ1", "11.2%", 3, ["odd-level"]),
        ("XQ1", "15000", 3, ["odd-level"]),
        ("Series3", "12.5", 3, ["odd-name"]),
        ("CDXC Corp", "12.5", 3, []),
        ("Germany", "1.9", 3, []),
    ],
)
def test_another_market_under_a_name_that_says_nothing_is_told_by_its_size(form, name, cell, count, warned):
    found = reading(form.format(name, cell), date=DAY, currency="USD", tenor=5)
    assert (len(found.quotes), codes(found)) == (count, warned)


def test_a_distressed_name_with_a_recovery_is_no_other_market():
    assert not reading(f"name,date,USD 5Y,recovery\nAcme,{DAY},130,0.4\nZeta,{DAY},15000,0.1").warnings


def test_a_name_that_seems_too_low_is_read_once_its_unit_is_given():
    file = text(f"date,Acme USD 5Y,Zeta USD 5Y\n{DAY},130,1.5")
    assert list(read([file], ReadOptions().correct("quotes.csv", unit="bp")).quotes["mid_bp"]) == [130, 1.5]
    assert list(reading(file, column_units={"C": "percent"}).quotes["mid_bp"]) == [130, 150]


@pytest.mark.parametrize("cell", ["2000000-", '"2,000,000.00-"', "2m-", "2000000- USD"])
def test_a_minus_may_follow_a_notional(cell):
    assert rows(reading(BOOK.replace("-2m", cell)).book, "side", "notional") == [("buy", 5e6), ("sell", 2e6)]


def test_a_minus_may_follow_an_upfront_but_a_lone_bid_is_not_negative():
    assert points("tenor;USD upfront;coupon\n5Y;1,25-;100", date=DAY)[0][-1] == -125
    for cells in ("37-\n10Y,38", "37.5-\n10Y,38/42"):
        with pytest.raises(InputError, match="is not a number"):
            reading(f"tenor,Quanto bp\n5Y,{cells}", date=DAY)


def test_two_recoveries_for_one_curve_are_a_conflict():
    with pytest.raises(InputError, match=r"two recoveries, 0\.25 and 0\.4"):
        reading(FORMS / "two-recoveries.csv")


# A discount of 30% of 130 is 39, and so is 130 less 0.7 of 130.
@pytest.mark.parametrize(
    "columns",
    [
        "Quanto\n5Y,130,30%",
        "Quanto %\n5Y,130,30",
        "Quanto discount\n5Y,130,0.3",
        "Quanto ratio\n5Y,130,0.7",
        "Quanto ratio\n5Y,130,70%",
        "EUR/USD ratio\n5Y,130,0.7",
        "EUR as % of USD\n5Y,130,70",
        f"USD/EUR ratio\n5Y,130,{1 / 0.7}",
        "EUR,Quanto\n5Y,130,91,0.7",
        "EUR,Quanto %\n5Y,130,91,70",
        "Quanto %,Quanto bp\n5Y,130,30,39",
    ],
)
def test_a_relative_quanto_comes_out_in_bp(columns):
    quotes = reading(f"Tenor,USD,{columns}", date=DAY).quotes
    assert list(quotes.query("currency == 'QUANTO'")["mid_bp"]) == pytest.approx([39])


@pytest.mark.parametrize(("choice", "expected"), [(0, 39), (1, 91), (3, 0.7)])
def test_a_quanto_that_may_be_relative_is_asked(choice, expected):
    content = "Tenor,USD,Quanto\n5Y,130,0.7"
    with pytest.raises(Question) as asked:
        reading(content, date=DAY)
    answer = [asked.value.choices[choice].split("=")]
    assert points(content, date=DAY, columns=answer)[0][1:] == ("QUANTO", 5, expected)


def test_a_two_way_ratio_keeps_its_bid_below_its_ask():
    quotes = reading("Tenor,USD,Quanto ratio\n5Y,100,0.68/0.72", date=DAY).quotes
    assert rows(quotes, "bid_bp", "ask_bp")[0] == (28, 32)


def test_signed_notionals_give_the_side():
    found = reading(BOOK)
    assert (rows(found.book, "side", "notional"), codes(found)) == ([("buy", 5e6), ("sell", 2e6)], ["signed-notional"])
    found = reading(BOOK, columns={"notional": "notional (positive sells)"})
    assert (list(found.book["side"]), codes(found)) == (["sell", "buy"], [])
    with pytest.raises(Question, match="no side column"):
        reading(BOOK.replace("-2m", "2m"))


# Every question can be answered


def test_one_odd_name_does_not_stop_the_rest():
    found = reading(FORMS / "clause-differs-by-tenor.csv")
    assert 91 in list(found.quotes["mid_bp"]) and codes(found) == ["other-clause"]
    titles = ",".join(f"Name {letter * 3} USD 5Y bp" for letter in "ABCDEFGHIJ")
    found = reading(f"date,{titles}\n{DAY}{',130' * 9},0.01")
    assert (len(found.quotes), codes(found)) == (9, ["unused-numbers"])


def test_rows_with_no_key_lead_to_the_column_and_not_to_one_tenor():
    assert points(FORMS / "tenor-titled-month.csv", currency="EUR", date=DAY)[-1][2:] == (5, 97)
    content = "Horizon,USD spread\n1,50\n5,130"
    with pytest.raises(Question) as asked:
        reading(content, date=DAY)
    assert points(content, date=DAY, columns=[asked.value.choices[0].split("=")])[-1][2:] == (5, 130)


def test_an_answer_that_does_not_fit_is_refused_and_not_asked_again():
    with pytest.raises(InputError, match="no quotes for the tenor") as refused:
        read([text(f"date,USD 1Y,USD 5Y\n{DAY},50,130")], ReadOptions().correct("quotes.csv", tenor=3))
    assert not isinstance(refused.value, Question)


def test_a_sheet_of_numbers_that_is_skipped_brings_a_warning():
    found = reading(workbook(Good=[["date", "Italy USD 5Y"], [DAY, 130]], Other=[["date", "Spain"], [DAY, 200]]))
    assert codes(found) == ["unused-sheet"]


@pytest.mark.parametrize("name", ["Dollar Stores", "3M WIDGETS", "Vega 66", "Lyra Steel, Inc"])
def test_a_name_in_straight_columns_stays_whole(name):
    content = f"Reference Entity   Tenor   USD Mid\n{name:19}5Y      130\nItaly              5Y      90"
    assert {(each[0].replace(",", ""), each[-1]) for each in points(content, date=DAY)} == {
        (name.replace(",", ""), 130),
        ("Italy", 90),
    }


@pytest.mark.parametrize("odd", ["Close", "Delta", "SPX Index", "EURUSDV1Y Curncy", "USSW5 Curncy", "ENI IM Equity"])
def test_an_odd_title_among_names_is_left_out_with_a_warning(odd):
    found = reading(f"date,Acme,Next,Gap,{odd}\n{DAY},130,90,80,70", currency="USD", tenor=5)
    assert rows(found.quotes, "entity", "mid_bp") == [("Acme", 130), ("Gap", 80), ("Next", 90)]
    assert odd in found.warnings[0]


@pytest.mark.parametrize("other", ["VIX", "US 10Y Treasury", "USD swap", "EUSA5", "EUR Curncy"])
def test_a_row_of_another_market_is_neither_a_quote_nor_makes_the_table_a_rate_curve(other):
    assert points(f"name,ccy,tenor,mid\nAcme,USD,5Y,130\n{other},USD,5Y,22", date=DAY) == [("Acme", "USD", 5, 130)]


def test_a_remark_is_not_a_name():
    assert points("tenor,USD,comment\n5Y,130,GBP 5Y 110", date=DAY)[0][0] == "Unnamed"


@pytest.mark.parametrize(("cell", "kind"), [("113.2", "price"), ("-13.2", "upfront"), ("-13.2 pts", "")])
def test_each_row_may_have_its_own_kind_of_number(cell, kind):
    found = reading(f"name,USD 5Y,cpn,type\nAcme,{cell},500,{kind}\nZeta,113.2,500,spread", date=DAY)
    assert rows(found.quotes, "quote_type", "mid_bp") == [("upfront", -1320), ("par", 113.2)]


@pytest.mark.parametrize("content", ["tenor,PX USD,cpn\n5Y,113.2,500", "Clean price, 500 running\ntenor,USD\n5Y,113.2"])
def test_a_hint_of_a_price_is_asked(content):
    with pytest.raises(Question, match="or a price"):
        reading(content, date=DAY)
    assert points(content, date=DAY, quote_type="price")[0][-1] == -1320


def test_two_columns_of_recoveries_are_asked():
    content = "tenor,USD,recovery,recovery\n5Y,130,0.4,0.25"
    with pytest.raises(Question, match="two recoveries") as asked:
        reading(content, date=DAY)
    answers = [[choice.split("=")] for choice in asked.value.choices]
    assert [reading(content, date=DAY, columns=each).quotes["recovery"][0] for each in answers] == [0.4, 0.25]


@pytest.mark.parametrize("row", ["Quanto ratio,0.7", "Quanto %,30", "Quanto bp,39"])
def test_a_row_may_say_the_form_of_its_quanto(row):
    assert points(f"ccy,5Y\nUSD,1.30\n{row}", date=DAY, unit="percent")[0][1:] == ("QUANTO", 5, 39)


@pytest.mark.parametrize("title", ["Position", "Net notional"])
def test_a_signed_position_is_a_notional(title):
    content = BOOK.replace("notional", title).replace("m,", "000000,")
    assert rows(reading(content).book, "side", "notional") == [("buy", 5e6), ("sell", 2e6)]


@pytest.mark.parametrize("options", [ReadOptions(entity="Italy"), ReadOptions().correct("quotes.csv", entity="Italy")])
def test_the_answer_names_a_column_that_has_no_name(options):
    file = text(f"date,Italy USD 5Y,EUR 5Y\n{DAY},130,90")
    assert rows(read([file], options).quotes, "entity", "mid_bp") == [("Italy", 90), ("Italy", 130)]


@pytest.mark.parametrize("block", ["Implied vol\ntenor,USD", "Change on day\ntenor,USD", "FX vols\ntenor,EURUSD"])
def test_a_block_of_other_numbers_is_left_out_and_stops_nothing(block):
    found = reading(f"Italy\ntenor,USD\n5Y,130\n\n{block}\n5Y,12", date=DAY)
    assert (list(found.quotes["mid_bp"]), codes(found)) == ([130], ["unused-numbers"])


def test_a_block_of_rates_under_a_names_quotes_is_a_rate_curve():
    found = reading("Italy\ntenor,USD\n5Y,130\n\nZero rates\ntenor,USD\n5Y,2.2%", date=DAY)
    assert (list(found.quotes["mid_bp"]), list(found.rates["zero_rate"])) == ([130], [pytest.approx(0.022)])


@pytest.mark.parametrize("line", ["EURUSD 1.0850/55", "5s10s 12/16", "vol 11.2/11.6", "ref BTP 3.85"])
def test_a_line_of_another_market_under_a_run_brings_a_warning(line):
    found = reading(f"Italy 13 Apr 2011\n     USD      EUR\n5y  129/132  87/94\n{line}")
    assert list(found.quotes["mid_bp"]) == [90.5, 130.5] and line.split()[0] in found.warnings[-1]


def test_an_exchange_rate_at_the_side_costs_no_quote_and_is_no_interest_rate():
    found = reading("tenor,USD,,pair,rate\n5Y,130,,EURUSD,1.44\n10Y,140,,,", date=DAY)
    assert list(found.quotes["mid_bp"]) == [130, 140] and "rate" not in found.quotes


def test_the_exchange_rate_that_is_chosen_is_the_one_used():
    content = f"date,Italy USD 5Y,EURUSD,EUR Curncy\n{DAY},130,1.44,1.45"
    with pytest.raises(Question) as asked:
        reading(content)
    answers = [[choice.split("=")] for choice in asked.value.choices]
    assert [reading(content, columns=each).fx["rate"][0] for each in answers] == [1.44, 1.45]


# Blocks, runs and books keep their terms apart


def block(heading, row, foot=""):
    return f"{heading}\nTenor,USD,EUR\n5Y,{row}\n{foot}\n"


@pytest.mark.parametrize(("heading", "row"), [("Greece upfront coupon 100", "35,33"), ("Greece (in %)", "35,33")])
def test_one_names_kind_and_unit_are_not_anothers(heading, row):
    quotes = reading(block(heading, row) + block("Italy", "60,45"), date=DAY, currency="USD").quotes
    assert rows(quotes, "entity", "mid_bp") == [("Greece", 3500), ("Italy", 60)]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (("Greece recovery 20%", "130,90"), ("Spain", "80,60"), [0.2, -1]),
        (("Greece", "130,90"), ("Spain", "80,60", "Recovery 25%"), [-1, 0.25]),
        (("Greece", "130,90", "Recovery 40%\n"), ("Spain", "80,60", "Recovery 25%"), [0.4, 0.25]),
        (("Recovery 30%\nGreece", "130,90"), ("Spain", "80,60"), [0.3, 0.3]),
    ],
)
def test_a_recovery_stays_with_its_block(first, second, expected):
    quotes = reading(block(*first) + block(*second), date=DAY, currency="USD").quotes
    assert list(quotes["recovery"].fillna(-1)) == expected


@pytest.mark.parametrize("extra", ["10x10", "+2", "25mx25m -3"])
def test_a_size_or_a_change_is_not_the_quote(extra):
    run = f"Italy USD 13 Apr 2011\n5y 129/132 {extra}\n10y 142/147 {extra}\n5y EUR 87/94"
    assert [row[1:] for row in points(run)] == [("EUR", 5, 90.5), ("USD", 5, 130.5), ("USD", 10, 144.5)]


@pytest.mark.parametrize(
    ("label", "expected"), [("quanto", ("Italy", "QUANTO")), ("Unicredit", ("Unicredit", "USD")), ("belly", None)]
)
def test_a_label_between_quotes_is_heeded_or_warned_of(label, expected):
    found = reading(f"Italy USD 13 Apr 2011\n5y 129/132\n{label}\n7y 38/42")
    assert rows(found.quotes.query("tenor_years == 7"), "entity", "currency") == [expected or ("Italy", "USD")]
    assert expected or "line-between-quotes" in codes(found)


def trade(titles, cells):
    return f"id,entity,ccy,coupon,maturity,{titles}\nA,Japan,JPY,100,2029-06-20,{cells}"


def test_a_notional_is_in_its_trades_currency():
    assert list(reading(trade("side,Notional USD,Notional", "buy,10m,¥1.5bn")).book["notional"]) == [1.5e9]
    for content in (trade("side,Notional (USD)", "buy,10m"), trade("side,Notional", "buy,USD 10m")):
        with pytest.raises(InputError, match="notional is in USD, but the trade is in JPY"):
            reading(content)


def test_a_trade_that_is_over_is_left_out_with_a_warning():
    found = reading(trade("side,notional,status", "buy,10m,Live\nB,Japan,JPY,100,2029-06-20,buy,5m,Cancelled"))
    assert (list(found.book["trade_id"]), codes(found)) == (["A"], ["unused-numbers"])


def test_a_side_may_be_the_counterpartys_or_stand_in_a_heading():
    with pytest.raises(Question) as asked:
        reading(content := trade("Cpty side,notional", "buy,10m"))
    assert [reading(content, columns=[each.split("=")]).book["side"][0] for each in asked.value.choices] == [
        "buy",
        "sell",
    ]
    both = f"Protection bought\n{trade('notional', '10m')}\n\nProtection sold\n{trade('notional', '5m')}"
    assert list(reading(both).book["side"]) == ["buy", "sell"]


def test_a_sheet_of_other_numbers_is_left_out_and_any_sheet_can_be():
    sheets = {
        name: [["date", f"{entity} USD 5Y"], [DAY, 130]]
        for name, entity in (("A", "Italy"), ("B", "Peru"), ("DV01", "Spain"))
    }
    options = ReadOptions().correct("quotes.xlsx", "B", kind="skip").correct("quotes.xlsx", "C", unit="bp")
    found = read([workbook(**sheets)], options)
    assert list(found.quotes["entity"]) == ["Italy"] and "no-such-sheet" in codes(found)


def test_skipping_is_not_advised_again_when_it_leaves_nothing():
    with pytest.raises(InputError, match="nothing is left") as refused:
        reading("tenor,USD\n5Y,130\n5Y,30", date=DAY, bad_rows="skip")
    assert type(refused.value) is InputError
