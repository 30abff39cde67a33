"""Numbers that look like another kind, and rows that look alike. Expected values are written in each file."""

import pytest

from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, read
from tests.analytics.readers.files import DAY, mids, reading, rows, text

EM = "EM 5Y USD 13 Apr 2011\n"


def codes(found):
    return {warning.code for warning in found.warnings}


def points(content, **options):
    return [row[1:] for row in mids(content, **options)]


def asked(content, **options):
    with pytest.raises(Question) as raised:
        reading(content, **options)
    return raised.value


def answered(content, **options):
    """With the first choice of the one question."""
    choice = asked(content, **options).choices[0]
    return reading(content, columns=(choice.rpartition("=")[::2],), **options)


@pytest.mark.parametrize(
    "content",
    [
        "Name,Bid,Ask,Comment\nArgentina,14.5,15.5,pts upfront + 500\nBrazil,182,184,\nPeru,84,86,firm",
        "Name,Bid,Ask,\nArgentina,14.5,15.5,UF +500\nBrazil,182,184,\nPeru,84,86,",
        "Name,Bid,Ask\nArgentina*,14.5,15.5\nBrazil,182,184\nPeru,84,86\n* points upfront + 500 running,,",
        "Brazil 182/184\nPeru 84/86\nUpfront + 500:\nArgentina 14.5/15.5",
        "Upfront + 500:\nArgentina 14.5/15.5\nSpreads:\nBrazil 182/184\nPeru 84/86",
        "Name,Bid,Ask\nArgentina,14.5,15.5\nBrazil,182,184\nPeru,84,86\n\nNote: Argentina trades up front + 500",
        "Name,Bid,Ask\nBrazil,182,184\nDistressed (upfront + 500),,\nArgentina,14.5,15.5\nAndes,,\nPeru,84,86",
        "Upfront + 500\nArgentina 14.5/15.5\n\nInvestment grade\nBrazil 182/184\nPeru 84/86",
        "Argentina 14½/15½ +500\nBrazil 182/184\nPeru 84/86",
        "Argentina 14.5/15.5 pts +500\nBrazil 182/184\nPeru 84/86",
        "Argentina 14 1/2 / 15 1/2 pts +500\nBrazil 182/184\nPeru 84/86",
    ],
)
def test_a_remark_makes_upfronts_of_its_own_rows_alone(content):
    quotes = reading(EM + content).quotes
    assert rows(quotes, "entity", "mid_bp", "quote_type") == [
        ("Argentina", 1500, "upfront"),
        ("Brazil", 183, "par"),
        ("Peru", 85, "par"),
    ]
    assert quotes["coupon_bp"].iloc[0] == 500


@pytest.mark.parametrize(
    "content",
    [
        "Name,Mid,Comment\nAcme,182,sub debt\nPeru,84,",
        "Name,Mid,Comment\nAcme,182,in EUR\nPeru,84,",
        "Name,Mid,Info\nAcme,18,may trade upfront soon\nPeru,84,",
        "Name,Mid\nAcme*,182\nPeru,84\n* 10Y,",
        "Name,Mid\nAcme,18\nPeru,84\nDistressed names shown upfront,",
    ],
)
def test_a_remark_that_is_not_applied_is_pointed_out(content):
    assert "remark-not-applied" in codes(reading(EM + content))


def test_an_idle_comment_brings_no_warning():
    assert not codes(reading(EM + "Name,Mid,Comment\nAcme,182,better buyer\nPeru,84,quiet"))


@pytest.mark.parametrize("bond", ["ASW", "Z-Spread", "Bond OAS"])
def test_a_basis_beside_a_bond_is_no_quanto(bond):
    table = f"Date,Name,Ccy,Tenor,CDS,{bond},{{}}\n{DAY},Brazil,USD,5Y,183,160,23"
    assert points(table.format("Basis")) == [("Brazil", "USD", 5, 183)]
    assert "Basis" in " ".join(reading(table.format("Basis")).warnings)
    assert ("Brazil", "QUANTO", 5, 23) in points(table.format("Quanto basis"))


@pytest.mark.parametrize("title", ["Lvl", "LVL", "Mid Lvl", "5Y lvl"])
def test_a_level_is_not_in_lats(title):
    assert points(f"Date,Name,{title}\n{DAY},Italy,55.5", currency="USD", tenor=5) == [("Italy", "USD", 5, 55.5)]


def test_one_spread_over_another_is_no_exchange_rate():
    table = f"Date,Name,Tenor,USD,EUR,EUR/USD\n{DAY},Italy,5Y,55.5,48.8,"
    assert reading(table + "0.88").fx.empty and codes(reading(table + "0.88")) == {"unused-numbers"}
    assert list(reading(table + "1.088").fx["rate"]) == [1.088]


@pytest.mark.parametrize(
    ("content", "bases"),
    [
        (f"Date,Name,Tenor,USD,EUR/USD\n{DAY},Italy,5Y,100,0.88\n{DAY},Spain,5Y,200,0.9", [12, 20]),
        (f"Date,Name,Tenor,USD,JPY/USD\n{DAY},Japan,5Y,100,0.55", [45]),
        (f"Date,Name,Tenor,USD,EUR/USD\n{DAY},Italy,5Y,100,0.76", [24]),
        (f"Date,Name,Tenor,USD,USD/EUR\n{DAY},Italy,5Y,55,13\n{DAY},Spain,5Y,32,8", [13, 8]),
    ],
)
def test_a_pair_that_cannot_be_an_exchange_rate_is_offered_as_a_quanto(content, bases):
    found = answered(content, contract="JPY" if "JPY" in content else "EUR")
    assert list(found.quotes.query("currency == 'QUANTO'")["mid_bp"]) == pytest.approx(bases)


def test_a_sender_with_no_time_is_no_part_of_the_name():
    chat = "13 Apr 2011\nTom Lee: Enel 5y USD 54/58\nAnna: thanks\nAnna Rossi: Enel 5y EUR 41/45"
    assert points(chat) == [("Enel", "EUR", 5, 43), ("Enel", "USD", 5, 56)]
    assert points("13 Apr 2011\nEnel: 5y USD 54/58\nEni: 5y USD 41/45") == [
        ("Enel", "USD", 5, 56),
        ("Eni", "USD", 5, 43),
    ]


def test_a_bid_of_zero_is_no_bid_unless_the_name_is_very_safe():
    with pytest.raises(InputError, match=r"row 3.*0/80 means that there is no bid"):
        reading(EM + "Name,Bid,Ask\nAcme,0,80\nPeru,84,86")
    assert points(EM + "Name,Bid,Ask\nNorway,0,8\nPeru,84,86")[0] == ("Norway", "USD", 5, 4)


def test_rates_against_the_dollar_may_each_run_the_markets_way():
    table = f"Date,Ccy,Rate vs USD\n{DAY},EUR,1.088\n{DAY},CHF,0.885\n"
    usual = {"EURUSD": 1.088, "USDCHF": 0.885, "GBPUSD": 1.29, "USDJPY": 148.6}
    more = f"{DAY},GBP,1.29\n{DAY},JPY,148.6"
    assert dict(rows(reading(table + more).fx, "pair", "rate")) == usual
    assert asked(table).choices == ("USDCHF", "CHFUSD")
    assert codes(found := read([text(table)], ReadOptions(pair="USDCHF"), every_curve=True)) == {"fx-direction"}
    assert dict(rows(found.fx, "pair", "rate")) == {"EURUSD": 1.088, "USDCHF": 0.885}
    assert codes(reading((table + more).replace(" vs USD", ""), pair="USDJPY")) == {"fx-direction"}


def test_of_exchange_rates_by_tenor_the_spot_is_read():
    table = f"Date,Pair,Tenor,Rate\n{DAY},EUR/USD,SPOT,1.088\n{DAY},EUR/USD,1Y,1.11"
    assert rows(reading(table).fx, "pair", "rate") == [("EURUSD", 1.088)]


def test_a_book_that_names_both_parties_asks_which_is_ours():
    book = "ID,Name,Protection Buyer,Protection Seller,Notional,Ccy,Coupon,Maturity\n" + "".join(
        f"{n},Italy,{parties},5000000,EUR,100,2016-06-20\n" for n, parties in enumerate(["Us LP,JPM", "GS,Us LP"])
    )
    assert list(answered(book).book["side"]) == ["buy", "sell"]


def test_subtotals_and_closed_trades_do_not_stop_a_book():
    book = (
        "ID,Name,Ccy,Side,Current Notional,Coupon,Maturity\n1,Italy,EUR,B,5000000,100,2016-06-20\n"
        "Italy Total,,,,5000000,,\n2,Spain,EUR,S,0,100,2016-06-20\n3,Spain,EUR,S,2000000,100,2016-06-20\n"
        "Subtotal Spain,,,,2000000,,\n"
    )
    found = reading(book)
    assert list(found.book["notional"]) == [5e6, 2e6]
    assert ["row 4" in warning for warning in found.warnings] == [True]


def test_a_position_in_an_accountants_form_is_a_notional():
    book = 'Deal,Name,Ccy,Position (positive sells),Cpn,Mat\n1,Italy,USD,"(10,000,000)",100,20-Jun-29'
    assert rows(reading(book).book, "side", "notional") == [("buy", 1e7)]


def test_an_index_beside_single_names_does_not_make_prices_of_them():
    table = (
        ",ITALY CDS USD SR 5Y D14 Corp,ITRX EUR CDSI GEN 5Y Corp\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n"
        f"{DAY},55,58\n2011-04-14,56,59"
    )
    assert [row[-1] for row in mids(table)] == [55, 56]
    assert "ITRX" in reading(table).warnings[0]


@pytest.mark.parametrize("earlier", ["T-1", "Yday"])
def test_yesterdays_column_is_not_todays(earlier):
    assert points(f"5Y 13 Apr 2011\nName,USD Today,USD {earlier}\nItaly,55.5,54") == [("Italy", "USD", 5, 55.5)]


def test_what_would_clash_throughout_is_asked_about():
    assert list(answered(EM + "Name,Mid,Mid\nItaly,55,54\nSpain,35,36").quotes["mid_bp"]) == [55, 35]
    unknown = f"Date,Schuldnerin,Ccy,Tenor,Mid\n{DAY},Acme,EUR,5Y,61\n{DAY},Bolt,EUR,5Y,38"
    assert rows(answered(unknown).quotes, "entity", "mid_bp") == [("Acme", 61), ("Bolt", 38)]
    dealers = "Italy 5Y USD 13 Apr 2011\nDealer,Bid,Ask\nJPM,54,58\nGS,53,56"
    assert list(answered(dealers).quotes["mid_bp"]) == [56]
    mixed = "5Y 13 Apr 2011\nDealer,Name,Ccy,Mid\nJPM,Italy,USD,55\nGS,Italy,USD,54\nJPM,Italy,EUR,42\nGS,Italy,EUR,41"
    assert list(answered(mixed).quotes["mid_bp"]) == [42, 55]


@pytest.mark.parametrize(("skipped", "sides"), [("JPM Bid", (53, 56)), ("GS Ask", (54, 57))])
def test_one_dealers_bid_is_never_paired_with_anothers_ask(skipped, sides):
    table = f"Date,Name,Ccy,Tenor,JPM Bid,JPM Ask,GS Bid,GS Ask\n{DAY},Italy,USD,5Y,54,57,53,56"
    assert rows(reading(table, columns=((skipped, "skip"),)).quotes, "bid_bp", "ask_bp") == [sides]


def test_senior_and_sub_are_titles_of_quotes():
    run = "EUR 5Y 13 Apr 2011\n         SNR      SUB\nAcme     58/62    104/10\nBolt     52/56    95/01"
    assert points(run, seniority="sub") == [("Acme", "EUR", 5, 107), ("Bolt", "EUR", 5, 98)]


def test_a_bloomberg_message_is_dated_by_its_first_line():
    assert (
        mids("From: A DEALER At: 04/13/11 08:02:11 UTC\nSubject: CDS 5Y USD\nBRAZIL 182/184\nPERU 84/86")[0][0] == DAY
    )


def test_a_doubtful_unit_is_asked_about_on_request():
    table = f"Date,Name,Ccy,Tenor,Mid\n{DAY},Acme,USD,5Y,12"
    assert codes(reading(table)) == {"unit-assumed"}
    assert "12 bp or 1,200 bp" in str(asked(table, unit_doubt="ask"))
    assert points(table, unit_doubt="ask", unit="percent") == [("Acme", "USD", 5, 1200)]


@pytest.mark.parametrize("said", [(("E", "EUR"),), (("D", "USD"), ("E", "EUR"))])
def test_a_columns_own_currency_wins_over_the_answer_for_its_file(said):
    options = ReadOptions().correct("quotes.csv", currency="USD", column_currencies=said)
    quotes = read([text(f"Date,Name,Tenor,Lvl A,Lvl B\n{DAY},Italy,5Y,55.5,42.5")], options).quotes
    assert rows(quotes, "currency", "mid_bp") == [("EUR", 42.5), ("USD", 55.5)][: len(said)]


@pytest.mark.parametrize(
    ("title", "live", "over"),
    [("Status", "Live", "CXL"), ("Status", "New", "Torn up"), ("Active", "Y", "N"), ("Unwind Date", "", "2011-01-10")],
)
def test_a_trade_that_is_over_is_left_out(title, live, over):
    trade = "Italy,EUR,Buy,{}m,100,2016-06-20,{}\n"
    book = f"Name,Ccy,Side,Notional,Coupon,Maturity,{title}\n{trade.format(1, live)}"
    assert list(reading(book + trade.format(2, over)).book["notional"]) == [1e6]
    heading = over if title == "Status" else "Closed"
    sections = f"{book}{heading} trades\n{trade.format(2, live)}Open trades\n{trade.format(3, live)}"
    assert list(reading(sections).book["notional"]) == [1e6, 3e6]


def test_a_status_that_is_not_known_is_pointed_out():
    book = "Name,Ccy,Side,Notional,Coupon,Maturity,Status\nItaly,EUR,Buy,4m,100,2016-06-20,Partly novated"
    assert codes(reading(book)) == {"status-unknown"}


def test_a_small_subtotal_is_no_row_of_titles():
    book = (
        "Name,Side,Ccy,Notional (mm),Coupon,Maturity\nItaly,B,USD,25,100,2016-06-20\nItaly Total,,,25,,\n"
        "Spain,S,EUR,10,100,2016-06-20\nSpain Total,,,10,,"
    )
    assert list(reading(book).book["notional"]) == [25e6, 10e6]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Italy USD 13 Apr 2011\nJPM: 5y 54/57\nGS: 5y 53/56", "names-under-a-state"),
        ("Italy USD 13 Apr 2011\nTenor,JPM,GS\n5Y,54/57,53/56", "names-under-a-state"),
        ("USD 13 Apr 2011\n09:14 Enel: 5y 50/55\n09:15 Eni: 10y 61/64", "senders-or-names"),
        (f"Date,Name,Ccy,Tenor,Mid,Basis\n{DAY},Italy,USD,5Y,55,13", "basis-assumed"),
    ],
)
def test_what_may_be_read_two_ways_is_pointed_out(content, code):
    assert code in codes(reading(content))


@pytest.mark.parametrize(
    "chat",
    [
        "USD 13 Apr 2011\n09:14 Italy: 5y 50/54\n09:15 Spain: 5y 31/35",
        "13 Apr 2011\nMarco: Italy USD\nMarco: 5y 50/54\nMarco: Spain USD\nMarco: 5y 31/35",
        "[13/04/2011, 09:14:02] Luis: Italy USD 5y 50/54\n13/04/2011, 09:15 - Luis: Spain USD 5y 31/35",
    ],
)
def test_a_state_in_a_chat_is_never_a_sender(chat):
    assert mids(chat) == [(DAY, "Italy", "USD", 5, 52), (DAY, "Spain", "USD", 5, 33)]


def test_exchange_rates_across_may_be_by_tenor_or_run_the_markets_way():
    usual = [("EURUSD", 1.088), ("GBPUSD", 1.29), ("USDJPY", 148.6)]
    for table in (
        f"FX rates against USD\nDate,EUR,GBP,JPY\n{DAY},1.088,1.29,148.6",
        f"Date,Tenor,EURUSD,GBPUSD,USDJPY\n{DAY},Spot,1.088,1.29,148.6\n{DAY},1Y,1.11,1.28,143",
    ):
        assert rows(reading(table).fx, "pair", "rate") == usual
    with pytest.raises(InputError, match="holds forwards"):
        reading("EURUSD forwards 13 Apr 2011\nTenor,Bid,Ask\n3M,54.1,54.8\n1Y,208,211", currency="USD")


@pytest.mark.parametrize("terms", ["pts upfront + 500", "pts +500", "UF+500", "PUF 500 running", "in points, cpn 500"])
def test_a_heading_may_end_in_the_coupon(terms):
    quotes = reading(f"Argentina USD 13 Apr 2011 {terms}\n3y 10.5/12.5\n5y 18/20").quotes
    assert rows(quotes, "entity", "mid_bp", "quote_type", "coupon_bp")[1] == ("Argentina", 1900, "upfront", 500)
