"""A word that bears on a number is applied or warned of, wherever it stands. Expected values are in each file."""

import pytest

from analytics.errors import InputError
from analytics.readers import Question
from tests.analytics.readers.files import DAY, mids, reading, rows, text, workbook

HEAD = "CDS 5Y USD 13 Apr 2011\n"
PLACES = {
    "comments": "Name,Mid,Comment\nAcme,182,we hear {} now\nPeru,84,",
    "another column": "Name,Mid,Info\nAcme,182,{} line\nPeru,84,plain",
    "a flag": "Name,Mid,{}?\nAcme,182,Y\nPeru,84,N",
    "a footer": "Name,Mid\nAcme,182\nPeru,84\nNote: Acme is {} today,",
    "a footnote": "Name,Mid\nAcme*,182\nPeru,84\n* {},",
}
TERMS = ("EUR", "£", "10Y", "sub", "upfront", "conventional", "stale", "matured")


def codes(content, **options):
    return {warning.code for warning in reading(content, **options).warnings}


def points(content, **options):
    return [row[1:] for row in mids(content, **options)]


@pytest.mark.parametrize("term", TERMS)
@pytest.mark.parametrize("place", PLACES)
def test_a_term_that_was_not_applied_is_warned_of(place, term):
    assert codes(HEAD + PLACES[place].format(term)) == {"remark-not-applied"}


@pytest.mark.parametrize("term", ["USD", "5Y", "senior", "quiet", "in basis points"])
@pytest.mark.parametrize("place", PLACES)
def test_a_term_that_agrees_with_the_reading_is_not(place, term):
    assert not codes(HEAD + PLACES[place].format(term))


def test_a_footer_is_held_against_every_table_of_the_sheet():
    tables = "Italy 13 Apr 2011\nUSD\n5y 129/132\n\nEUR\n5y 87/94\n\n"
    assert not codes(tables + "USD and EUR levels are indicative") and codes(tables + "all in GBP")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Italy EUR,112", ("Italy", "EUR", 5, 112)),
        ("Acme (€),112", ("Acme", "EUR", 5, 112)),
        ("Bolt 10y,112", ("Bolt", "USD", 10, 112)),
        ("Bolt quanto,12", ("Bolt", "QUANTO", 5, 12)),
        ("Argentina (pts +500),18", ("Argentina", "USD", 5, 1800)),
    ],
)
def test_a_term_after_a_few_names_is_theirs_where_the_table_bears_it_out(line, expected):
    content = f"{HEAD}Name,Mid\nBolt,140\nPeru,84\nChile,77\n{line}"
    assert expected in points(content) and len(points(content)) == 4 and not codes(content)


def test_a_term_after_an_unknown_name_stays_in_it_with_a_warning():
    content = f"{HEAD}Name,Mid\nAcme EUR,112\nPeru,84\nChile,77"
    assert points(content)[0] == ("Acme EUR", "USD", 5, 112) and codes(content) == {"remark-not-applied"}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Italy 13 Apr 2011\nTenor,USD,EUR limit\n5Y,130,900", "title-assumed"),
        ("Italy ASW EUR 13 Apr 2011\nTenor,Mid\n5Y,110", "kind-assumed"),
        ("Italy hazard rates USD 13 Apr 2011\nTenor,Mid\n5y,2.1%\n10y,2.8%", "kind-assumed"),
        ("USD 13 Apr 2011 levels and changes\nName,5Y\nItaly,110", "kind-assumed"),
        (HEAD + "Titre,Country,Mid\nEnel,Italy,41", "names-assumed"),
        (HEAD + "Name,Mid,Last update\nItaly,40,16:31\nChile,70,16:02\nPeru,84,2011-04-08", "stale-quote"),
        (f"USD 5Y\nDate,Italy CDS,Spain CDS,Periphery\n{DAY},40,21,82", "title-assumed"),
        (HEAD + "Name,Mid,Type\nAcme,18,U\nPeru,84,S", "remark-not-applied"),
        (f"Date,Name,Tenor,Ccy,Priced in,Mid\n{DAY},Italy,5Y,USD,EUR,90", "second-key"),
        ("Counterparty view\nName,Ccy,Side,Notional,Coupon,Maturity\nItaly,EUR,Buy,5m,100,2016-06-20", "side-assumed"),
        (
            "Name,Ccy,Side,Notional,Coupon,Maturity\nA,EUR,B,5m,100,2016-06-20\nB,EUR,B,5,100,2016-06-20",
            "small-notional",
        ),
    ],
)
def test_an_assumption_is_warned_of_and_its_first_answer_confirms_it(content, code):
    found = reading(content)
    (question,) = found.questions
    answer = question.choices[0]
    value = (answer.rpartition("=")[::2],) if question.option == "columns" else answer
    confirmed = reading(content, files=(("quotes.csv", ((question.option, value),)),))
    assert codes(content) == {code} and not confirmed.warnings
    assert all(getattr(confirmed, kind).equals(getattr(found, kind)) for kind in ("quotes", "rates", "book"))


@pytest.mark.parametrize("heading", ["CS01 by tenor", "Weekly change in CDS (bp)", "1w change", "DV01 ladder"])
def test_a_table_headed_as_risk_or_as_changes_is_no_quotes(heading):
    other = [[heading, DAY], ["Name", "Ccy", "3Y"], ["Italy", "USD", 850]]
    with pytest.raises(InputError, match="is headed"):
        reading(workbook(Risk=other))
    file = workbook(Marks=[["Date", "Name", "Ccy", "5Y"], [DAY, "Italy", "USD", 55]], Other=other)
    assert points(file) == [("Italy", "USD", 5, 55)] and codes(file) == {"unused-sheet"}
    stacked = f"USD {DAY}\nName,5Y\nItaly,55\n\n{heading}\nName,5Y\nItaly,850\n\nEUR\nName,5Y\nItaly,43"
    assert points(stacked) == [("Italy", "EUR", 5, 43), ("Italy", "USD", 5, 55)]


@pytest.mark.parametrize(
    "content",
    [
        "Big moves in the periphery\nName,5Y\nItaly,140\nSpain,84",
        "Name,5Y\nItaly,140\n\nHigh Yield USD\nName,5Y\nSpain,84",
        "Name,ID,1M,3M,1Y,5Y\nItaly,1,31,32,50,140\nSpain,2,21,22,40,84",
    ],
)
def test_such_words_in_passing_cost_no_quote(content):
    assert {("Italy", "USD", 5, 140), ("Spain", "USD", 5, 84)} <= set(points(f"USD {DAY}\n{content}"))
    assert ("Italy", "USD", 1, 50) in points(f"USD {DAY}\n{content}") or "1Y" not in content


@pytest.mark.parametrize(
    "table",
    [
        "Name,5Y,1D,1W,1M,3M,1Y\nItaly,140,1,4,15,30,22\nSpain,84,2,9,19,17,44",
        "Name,5Y,3M Avg,1Y Min,6M ago\nItaly,140,130,120,150\nSpain,84,90,70,99",
        "Name,5Y\nItaly,140\nSpain,84\nItaly-Spain,56\nItaly vs Spain,56\nItaly 5s10s,30",
        "Tenor,Italy,Spain,Italy-Spain,Average\n5Y,140,84,56,112",
        "Name,Tenor,Measure,Value\nItaly,5Y,Spread,140\nItaly,10Y,CS01,4500\nSpain,7Y,Recovery,40\nSpain,5Y,Spread,84",
        "Date,Italy 5Y,Spain 5Y,Italy 5Y 20d MA\n2011-04-13,140,84,133\nMean,140,84,\nStdev,9,5,",
        "Tenor,Italy,Spain,BTP-Bund\n5Y,140,84,82",
        "Name,5Y,Gross Notional (USD)\nItaly,140,310\nSpain,84,120",
        "Italy\n5y 139/141\nisda basis\n5y 29/32\nSpain\n5y 83/85",
    ],
)
def test_what_is_worked_out_from_quotes_is_no_quote(table):
    assert points(f"USD 13 Apr 2011\n{table}") == [("Italy", "USD", 5, 140), ("Spain", "USD", 5, 84)]


@pytest.mark.parametrize("titles", ["Base Currency,Local Currency", "Portfolio Ccy,Security Ccy", "Ccy,Trade Ccy"])
def test_a_trade_is_never_in_the_currency_of_the_accounts(titles):
    book = reading(f"Name,Side,{titles},Notional,Coupon,Maturity\nItaly,Sell Prot,USD,EUR,9m,100,2016-06-20").book
    assert rows(book, "currency", "side") == [("EUR", "sell")]


def test_a_book_as_of_several_days_is_that_of_the_last():
    book = "As of,Name,Ccy,Side,Notional,Coupon,Maturity\n2011-04-12,Italy,EUR,B,5m,100,2016-06-20\n"
    assert list(reading(f"{book}{DAY},Italy,EUR,B,7m,100,2016-06-20").book["notional"]) == [7e6]
    assert list(reading(f"{book}{DAY},Italy,EUR,B,7m,100,2016-06-20", date="2011-04-12").book["notional"]) == [5e6]
    blotter = "ID,As of,Name,Ccy,Side,Notional,Coupon,Maturity\n1,2011-04-12,Italy,EUR,B,5m,100,2016-06-20\n"
    assert list(reading(f"{blotter}2,{DAY},Italy,EUR,B,7m,100,2016-06-20").book["notional"]) == [5e6, 7e6]
    assert list(reading(f"{book}{DAY},Spain,EUR,B,7m,100,2016-06-20").book["notional"]) == [5e6, 7e6]


def test_a_funds_sections_give_its_sides_and_its_bonds_stay_out():
    titles, trade = "Sec Type,Issuer,Fixed Rate,Maturity,Currency,Current Face,Value ($)", "Italy,1%,2016-06-20,EUR"
    content = (
        f"Credit Default Swaps - Buy Protection\n{titles}\nCDSWAP,{trade},5000000,-9\nCORP,{trade},7000000,8\n\n"
        f"Credit Default Swaps - Sell Protection\n{titles}\nCDSWAP,{trade},(3000000),7"
    )
    assert rows(reading(content).book, "side", "notional") == [("buy", 5e6), ("sell", 3e6)]
    signed = "Name,Ccy,Net Notional Sold,Coupon,Maturity\nItaly,USD,-4m,100,2016-06-20\nItaly,EUR,9m,100,2016-06-20"
    assert list(reading(signed).book["side"]) == ["buy", "sell"]


@pytest.mark.parametrize(("first", "second"), [("0.4", "0.25"), ("40%", "25%")])
def test_a_recovery_among_the_titles_of_blocks_is_no_title(first, second):
    blocks = f"{DAY}\n\nItaly,,,Peru,\nRecovery,{first},,Recovery,{second}\nTenor,USD,,Tenor,USD\n10Y,100,,10Y,61"
    quotes = reading(blocks).quotes
    assert rows(quotes, "entity", "tenor_years", "mid_bp", "recovery") == [
        ("Italy", 10, 100, 0.4),
        ("Peru", 10, 61, 0.25),
    ]


def test_a_key_may_be_spread_over_columns():
    content = "Year,Month,Day,Name,Ccy,Term,Unit,Mid\n2011,4,13,Italy,USD,6,MO,31\n2011,4,13,Italy,USD,5,YR,130"
    assert mids(content) == [(DAY, "Italy", "USD", 0.5, 31), (DAY, "Italy", "USD", 5, 130)]
    swaps = "USD SOFR swaps 13 Apr 2011\nTerm,Unit,Ticker,Mid\n6,MO,USOSFRF,4.2\n12,MO,USOSFR1,4.1\n2,YR,USOSFR2,3.9"
    assert rows(reading(swaps).rates, "currency", "tenor_years") == [("USD", 0.5), ("USD", 1), ("USD", 2)]


@pytest.mark.parametrize(
    "chat",
    [
        "08:31 Ann: where is italy pls\n08:32 Marc: Italy USD 5y 54/57\n08:32 Marc: 10y 98/03\n"
        "08:33 Ann: and in euros?\n08:34 Marc: EUR 5y 41/45",
        "Italy 5y usd 54/57\neur 41/45\nand 10s?\n10y usd 98/103",
        "USD 5Y\nItaly 54/57\nItaly 10y 98/103\nItaly EUR 41/45",
        "Ticker,Name,Bid,Ask\n"
        "CITLY1U5 Curncy,ITALY CDS USD SR 5Y D14,54,57\nCITLY1U10 Curncy,ITALY CDS USD SR 10Y D14,98,103\n"
        "CITLY1E5 Curncy,ITALY CDS EUR SR 5Y D14,41,45",
    ],
)
def test_a_name_and_its_terms_may_be_written_together_or_carried_on(chat):
    assert points(chat, date=DAY) == [("Italy", "EUR", 5, 43), ("Italy", "USD", 5, 55.5), ("Italy", "USD", 10, 100.5)]


def test_a_question_in_a_chat_turns_to_its_name():
    chat = "Italy USD 13 Apr 2011\n3y 33/37\n5y 54/57\nwhat about spain?\n10y 58/64"
    assert points(chat)[-1] == ("Spain", "USD", 10, 61)


def test_an_unchanged_name_keeps_its_row_and_a_coupon_may_stand_apart():
    run = "5Y 13 Apr 2011\n         USD     CHG    EUR\nItaly    54/57   -1     41/45\nFrance   35/37   unch   25/28"
    assert points(run)[:2] == [("France", "EUR", 5, 26.5), ("France", "USD", 5, 36)]
    assert points(HEAD + "Stena 290/305\nAcme 22/24 pts + 500\nTui 245/260")[0] == ("Acme", "USD", 5, 2300)


@pytest.mark.parametrize(("title", "labels"), [("Dealer", ("JPM", "GS")), ("Scenario", ("Base", "Stress"))])
def test_rows_that_only_a_label_tells_apart_are_asked_about_even_at_one_mid(title, labels):
    quotes = {"USD": ("54,57", "53.5,57.5"), "EUR": ("41,45", "40,47")}
    lines = [f"Italy,{code},{own[i]},{label}" for code, own in quotes.items() for i, label in enumerate(labels)]
    content = "\n".join([f"5Y {DAY}", f"Name,Ccy,B Sprd,A Sprd,{title}", *lines])
    with pytest.raises(Question) as asked:
        reading(content)
    found = reading(content, columns=(asked.value.choices[0].rpartition("=")[::2],))
    assert rows(found.quotes, "bid_bp", "ask_bp") == [(41, 45), (54, 57)]


def test_a_unit_in_a_files_name_does_not_overrule_the_numbers_unasked():
    with pytest.raises(Question, match="looks like another unit"):
        reading(text(f"Date,Italy USD 5Y\n{DAY},55.5", "recovery-pct.csv"))
    assert points(text(f"Date,Italy USD 5Y\n{DAY},1.3", "spreads-pct.csv")) == [("Italy", "USD", 5, 130)]


def test_exchange_rates_are_known_by_two_currencies_or_asked_about_by_their_size():
    table = f"Date,From Currency,To Currency,Rate Type,Rate\n{DAY},EUR,USD,Spot,1.0879"
    assert rows(reading(table).fx, "pair", "rate") == [("EURUSD", 1.0879)]
    with pytest.raises(Question, match="or an exchange rate"):
        reading(f"Date,USD,JPY\n{DAY},1.0879,161.88")


@pytest.mark.parametrize(("title", "asks"), [("Bank", True), ("Counterparty", True), ("Firm", False)])
def test_a_company_is_not_taken_for_its_country(title, asks):
    content = f"Date,{title},Country,Ccy,5Y\n{DAY},UniCredit,Italy,EUR,53\n{DAY},Intesa,Italy,EUR,48"
    if asks:
        with pytest.raises(Question, match=f"{title}=entity, Country=entity"):
            reading(content)
    assert points(content, columns=((title, "entity"),) * asks) == [
        ("Intesa", "EUR", 5, 48),
        ("UniCredit", "EUR", 5, 53),
    ]


@pytest.mark.parametrize("subject", ["Closes COB 12 Apr", "marks as of April 12", "Yesterday's closes"])
def test_a_message_may_hold_the_quotes_of_the_day_before(subject):
    mail = f"Sent: 13 April 2011 07:02\nSubject: {subject}\n\nName   Tenor  USD\nItaly  5Y     38/41"
    assert reading(mail).questions[0].choices == (DAY, "2011-04-12")
    assert mids(mail, date="2011-04-12")[0][0] == "2011-04-12"


def test_a_headings_date_may_stand_far_along_its_row():
    content = f"Sovereign 5Y marks,,,COB,{DAY}\n,,,,\n,USD,,EUR,\nName,Bid,Ask,Bid,Ask\nItaly,38,41,28,32"
    assert mids(content) == [(DAY, "Italy", "EUR", 5, 30), (DAY, "Italy", "USD", 5, 39.5)] and not codes(content)


def test_dates_stand_under_the_labels_of_the_rows_of_titles():
    content = f"Name,Italy,Italy\nCurrency,USD,EUR\nTenor,5Y,5Y\n{DAY},40,30\n2011-04-14,41,31"
    assert mids(content)[-1] == ("2011-04-14", "Italy", "USD", 5, 41)


@pytest.mark.parametrize("gap", ["    ", " | "])
def test_several_names_may_share_a_line(gap):
    run = f"EUR 5Y 13 Apr 11\nEnel 39/43 (-1){gap}Eni 41/45 (+1)\nEDF 55/59{gap}Engie 33/37"
    assert {each[0]: each[3] for each in points(run)} == {"Enel": 41, "Eni": 43, "EDF": 57, "Engie": 35}


def test_one_days_exchange_rates_take_the_date_of_their_heading():
    content = f"Month-end FX per 1 USD,{DAY}\nCurrency,Rate\nEUR,0.847\nJPY,146.9"
    assert rows(reading(content).fx, "date", "pair", "rate") == [(DAY, "USDEUR", 0.847), (DAY, "USDJPY", 146.9)]


def test_small_numbers_by_tenor_alone_may_be_rates():
    with pytest.raises(Question, match="CDS quotes or interest rates"):
        reading("Date,6 Mo,1 Yr,5 Yr\n04/13/2011,3.83,3.62,3.59")


def test_sheets_may_be_named_for_their_side_and_share_no_made_up_id():
    lines = [["Name", "Ccy", "Notional", "Coupon", "Maturity"], ["Italy", "EUR", 5e6, 100, "2016-06-20"]]
    found = reading(workbook(Bought=lines, Sold=lines))
    assert list(found.book["side"]) == ["buy", "sell"] and not found.warnings


def test_a_column_that_counts_the_rows_is_of_no_use():
    lines = [f"{number},2011-04-1{number + 1},Italy,40" for number in range(3)]
    assert not codes("\n".join([",date,name,USD 5Y", *lines]))


BOOK = "Name,Ccy,Side,Notional,Maturity,{}\nItaly,EUR,Buy,10m,2016-06-20,{}"


def test_the_markets_spread_is_never_a_trades_coupon():
    for title in ("Current Spread", "Par Spread"):
        with pytest.raises(Question, match="no coupon column"):
            reading(BOOK.format(title, 29))
    for titles in ("coupon_rate,credit_spread", "Fixed Deal Receive Rate,Implied Credit Spread"):
        assert list(reading(BOOK.format(titles, "0.01,0.0029")).book["coupon_bp"]) == [100]
    assert codes(BOOK.format("Spread", 29)) == {"coupon-column"} and not codes(BOOK.format("Spread", 100))


def test_a_heading_or_a_sheet_gives_its_own_trades_their_currency():
    lines = [["Name", "B/S", "Notional", "Coupon", "Maturity"], ["Italy", "B", "5m", "100", "2016-06-20"]]
    table = "\n".join(map(",".join, lines))
    for file in (f"EUR trades\n{table}\n\nUSD trades\n{table}", workbook(**{"EUR book": lines, "USD": lines})):
        assert list(reading(file, currency="EUR").book["currency"]) == ["EUR", "USD"]


def test_a_converted_notional_stays_converted_under_a_new_title():
    book = "Name,Ccy,Side,Notional USD Equiv,Coupon,Maturity\nItaly,EUR,Buy,11800000,100,2016-06-20"
    with pytest.raises(InputError, match="the notional is in USD, but the trade is in EUR"):
        reading(book, columns=(("Notional USD Equiv", "notional"),))


def test_a_trades_own_name_may_not_be_its_entity():
    book = BOOK.format("Coupon,Underlying", "100,Enel").replace("Italy", "Utility carry")
    answer = reading(book).questions[0].choices[1]
    assert list(reading(book, columns=(answer.rpartition("=")[::2],)).book["entity"]) == ["Enel"]


def test_exchange_rates_and_rate_curves_are_known_by_their_names():
    money = f"Date,Korean Won,Japanese Yen\n{DAY},1379.1,146.52"
    assert rows(reading(money, pair="USDJPY").fx, "pair", "rate") == [("USDJPY", 146.52)]
    h10 = f"Series,Euro,Yen\nMultiplier:,1,1\nTime Period,RXI$US_N.B.EU,RXI_N.B.JA\n{DAY},1.1845,146.52"
    assert rows(reading(h10).fx, "pair", "rate") == [("EURUSD", 1.1845), ("USDJPY", 146.52)]
    curves = f"Date,Curve,Tenor,Value\n{DAY},USD-Disc,1Y,0.036\n{DAY},EUR-Disc,1Y,0.0188"
    assert rows(reading(curves).rates, "currency", "zero_rate") == [("EUR", 0.0188), ("USD", 0.036)]


@pytest.mark.parametrize(
    "content",
    [
        f"Date,Brazil,EMBI,Brent,DXY\n{DAY},127,285,68.4,96.9",
        f"Date,CDS,US10Y,RESERVES,ln_RES\n{DAY},127,3.85,74810,11.2",
        f"Data,Último,Abertura,Máxima,Mínima\n{DAY},127,129,130,126",
        "Brazil\nWed 13 Apr 2011 126/128",
        "20110413 CDS/CREDIT_SPREAD/Brazil/SR/USD/5Y 0.0127",
    ],
)
def test_one_names_history_is_read_without_what_stands_beside_it(content):
    assert mids(text(content, "Brazil.csv"), currency="USD", tenor=5) == [(DAY, "Brazil", "USD", 5, 127)]


def test_a_few_blank_keys_repeat_the_cell_above_only_where_the_table_or_the_user_says_so():
    grouped = f"{DAY}\nName,Ccy,Tenor,Mid\nItaly,USD,5Y,38\n,,10Y,78\n,EUR,5Y,29"
    assert points(grouped) == [("Italy", "EUR", 5, 29), ("Italy", "USD", 5, 38), ("Italy", "USD", 10, 78)]
    few = f"{DAY}\nName,Ccy,5Y\nItaly,USD,38\n,EUR,29\nPeru,USD,84"
    with pytest.raises(InputError, match="needs an entity's name"):
        reading(few)
    assert points(few, columns=(("Name", "Name (fill down)"),))[0] == ("Italy", "EUR", 5, 29)


@pytest.mark.parametrize(("titles", "cells"), [("Running (bps)", "500"), ("Spread,Premium", "47.5,500")])
def test_the_column_of_standard_coupons_is_the_coupon(titles, cells):
    assert list(reading(BOOK.format(titles, cells)).book["coupon_bp"]) == [500]
    assert codes(BOOK.format(titles, cells), coupon_bp=100) == {"unused-numbers"}


def test_protection_may_be_called_a_swap_but_a_swap_is_no_protection():
    for titles, cells in (("Hedged item", "Bond"), ("Sec Group,Sec Type", "SWAP,CDSWAP")):
        assert len(reading(BOOK.format(f"Coupon,{titles}", f"100,{cells}")).book) == 1
    swap = BOOK.format("Coupon,Instrument Type", "100,Swap")
    assert len(reading(swap.replace("Buy", "Buy Protection")).book) == 1
    with pytest.raises(InputError, match="no single-name CDS"):
        reading(swap.replace("Buy", "Pay"))


def test_a_book_in_a_systems_own_words():
    book = (
        "Security Description,ccy,notional_usd,notional_local,isBuyProtection\n"
        "CDS Italy 1% 20/06/2016,EUR,10620000,9000000,False"
    )
    found = reading(book, columns=(("A", "entity"),)).book
    assert rows(found, "entity", "side", "notional", "coupon_bp", "maturity") == [
        ("Italy", "sell", 9e6, 100, "2016-06-20")
    ]
    with pytest.raises(Question, match="no notional column"):
        reading("Name,Ccy,Side,Units,Cpn %,Maturity,Price\nItaly,USD,Buy,10000000,1.0,2016-06-20,102.1")


def test_a_currency_inside_a_name_is_read_or_warned_of():
    curves = f"COB,Curve,Point,Value\n{DAY},ITALY.USD.SNRFOR.CR14,5Y,41\n{DAY},ITALY.EUR.SNRFOR.CR14,5Y,31"
    curves += f"\n{DAY},USD.SOFR,5Y,3.2"
    assert points(curves) == [("Italy", "EUR", 5, 31), ("Italy", "USD", 5, 41)]
    assert codes(f"{HEAD}Name,Mid\nAcme|EUR|x,112\nPeru,84\nChile,77") == {"remark-not-applied"}


def test_percentages_by_tenor_with_no_name_may_be_rates():
    assert codes(f"Date,Ccy,Tenor,Mid (%)\n{DAY},EUR,1Y,1.88") == {"kind-assumed"}
    for titles, cells in (("Name,Quote", "EUR6M,1.88%"), ("Zinssatz", "1.88%")):
        assert list(reading(f"Date,Ccy,Tenor,{titles}\n{DAY},EUR,1Y,{cells}").rates["zero_rate"]) == [0.0188]


def test_forward_points_are_no_spot_and_days_may_run_across():
    assert list(reading(f"Date,EURUSD Spot,EURUSD 1M pts\n{DAY},1.1867,22.5").fx["rate"]) == [1.1867]
    across = reading(f"Pair,{DAY},2011-04-14\nEURUSD,1.45,1.46").fx
    assert rows(across, "date", "rate") == [(DAY, 1.45), ("2011-04-14", 1.46)]
    swaps = reading(f"SOFR swaps\nTenor,{DAY},2011-04-14\n1y,3.61/3.63,3.71/3.73").rates
    assert rows(swaps, "date", "par_rate") == [(DAY, pytest.approx(0.0362)), ("2011-04-14", pytest.approx(0.0372))]


@pytest.mark.parametrize(
    ("choice", "notional", "warned"),
    [
        ({"columns": (("D", "Notional (sign ignored)"),)}, 10, True),
        ({"columns": (("D", "Notional"),)}, 10, True),
        ({"column_roles": (("D", "notional"),)}, 10, True),
        ({"columns": (("D", "as read"),)}, 10, False),
        ({"columns": (("D", "Notional (m)"),)}, 10e6, False),
    ],
)
def test_only_an_answer_on_its_scale_ends_the_warning_of_a_small_notional(choice, notional, warned):
    content = "Name,Ccy,Side,Amount,Coupon,Maturity\nItaly,EUR,Buy,10,100,2016-06-20"
    found = reading(content, files=(("quotes.csv", tuple(choice.items())),))
    assert found.book["notional"].tolist() == [notional]
    assert ("small-notional" in {warning.code for warning in found.warnings}) == warned
