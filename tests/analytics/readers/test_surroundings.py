"""What headings, labels and neighbouring blocks say of a table's numbers. Expected values are written in each file."""

import pytest

from analytics import MarketData
from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, Recipe
from tests.analytics.readers.files import DAY, mids, reading, rows, text

BOOK = "Name,Ccy,Side,Notional,Coupon,Maturity\nItaly,EUR,Buy,2500,100,2016-06-20\n"
RUN = "Italy USD 13 Apr 2011\n3y 100/104\n5y 130/134\n"


def codes(found):
    return {warning.code for warning in found.warnings}


def points(content):
    return [row[1:] for row in mids(content)]


@pytest.mark.parametrize(
    ("content", "notional"),
    [
        ("Notionals in thousands\n" + BOOK, 2.5e6),
        ("(in 000s)\n" + BOOK, 2.5e6),
        ("Positions (EUR '000)\n" + BOOK, 2.5e6),
        (BOOK + "All amounts in thousands", 2.5e6),
        ("EUR millions\n" + BOOK, 2.5e9),
        ("Limit 500 millions\n" + BOOK, 2500),
        ("Amounts in millions\n" + BOOK.replace("Notional", "Notional (k)"), 2.5e6),
    ],
)
def test_a_book_takes_its_scale_from_the_text_around_it(content, notional):
    assert list(reading(content).book["notional"]) == [notional]


@pytest.mark.parametrize(
    "heading",
    [
        "P&L in thousands",
        "MTM (EUR '000)",
        "NAV ($m)",
        "Amounts in thousands except notional",
        "Notional in EUR, MTM in k",
    ],
)
def test_the_scale_of_another_measure_is_pointed_out_and_not_applied(heading):
    found = reading(f"{heading}\n{BOOK}")
    assert (list(found.book["notional"]), codes(found)) == ([2500], {"scale-not-applied"})


@pytest.mark.parametrize(
    "content",
    [
        "negative = protection bought\nName,Ccy,Notional,Coupon,Maturity\nItaly,EUR,-5m,100,2016-06-20\nSpain,EUR,5m",
        "Name,Ccy,Risk,Notional,Coupon,Maturity\nItaly,EUR,Short,5m,100,2016-06-20\nSpain,EUR,Long,5m",
    ],
)
def test_sides_follow_a_heading_or_a_column_of_long_and_short_risk(content):
    found = reading(content + ",100,2016-06-20")
    assert (list(found.book["side"]), codes(found)) == (["buy", "sell"], set())


@pytest.mark.parametrize(
    "content",
    [
        f"Date,Name,Tenor,USD,JPY as % of USD\n{DAY},Japan,5Y,80,75",
        f"Date,Name,Tenor,USD,USD-JPY\n{DAY},Japan,5Y,80,20",
        f"Date,Name,Tenor,USD,JPY-USD\n{DAY},Japan,5Y,80,-20",
        f"Date,Name,Tenor,Ccy,Mid\n{DAY},Japan,5Y,USD,80\n{DAY},Japan,5Y,JPY quanto,20",
        "Japan USD 13 Apr 2011\n5y 79/81\n5y JPY quanto 19/21",
        "Japan USD 13 Apr 2011\n5y 79/81\nJPY quanto\n5y 19/21",
        "Japan JPY quanto run 13 Apr 2011\nTenor,USD,Quanto\n5Y,80,20",
        f"Date,Name,Tenor,USD,Quanto,Quanto Ccy\n{DAY},Japan,5Y,80,20,JPY",
    ],
)
def test_a_quanto_that_names_its_currency_is_not_the_euros(content):
    assert points(content) == [("Japan", "JPY", 5, 60), ("Japan", "USD", 5, 80)]
    assert MarketData.of(reading(content)).select().contract == "JPY"


def test_one_name_may_have_a_quanto_in_each_of_two_currencies():
    found = points(f"Date,Name,Tenor,USD,USD-EUR,USD-GBP\n{DAY},UK,5Y,80,5,20")
    assert [row[1:] for row in found] == [("EUR", 5, 75), ("GBP", 5, 60), ("USD", 5, 80)]


@pytest.mark.parametrize(
    ("foot", "spain"),
    [("Recovery,25%", 0), ("RR 25%", 0), ("Recovery,25%,,,Recovery,35%", 0.35), ("\nRR,25%,,,RR,35%", 0.35)],
)
def test_a_recovery_under_one_block_is_not_its_neighbours(foot, spain):
    content = f"Italy,13 Apr 2011,,,Spain,13 Apr 2011,\nTenor,USD,EUR,,Tenor,USD,EUR\n5Y,130,95,,5Y,60,45\n{foot}"
    found = reading(content)
    assert set(rows(found.quotes.fillna(0), "entity", "recovery")) == {("Italy", 0.25), ("Spain", spain)}
    assert codes(found) == (set() if spain else {"term-of-another"})


@pytest.mark.parametrize(
    "content",
    [
        RUN + "eurusd vols\n7y 7.5/7.9",
        RUN + "Main 5y 55/56",
        RUN + "SOFR\n10y 3.90/3.92",
        RUN + "OAT ASW\n10y 60/62",
        RUN + "\nSnr Fin\n5y 60/62",
        "Italy 13 Apr 2011\nTenor,USD\n3Y,102\n5Y,132\n\nFX implied vols\nTenor,EUR\n3Y,7.5",
    ],
)
def test_another_market_under_a_run_is_left_out_with_a_warning(content):
    assert points(content) == [("Italy", "USD", 3, 102), ("Italy", "USD", 5, 132)]
    assert "unused-numbers" in codes(reading(content))


@pytest.mark.parametrize("name", ["Dollar General", "Phillips 66", "3M Co"])
@pytest.mark.parametrize("change", ["", " unch"])
def test_a_name_in_a_list_of_names_stays_whole(name, change):
    found = points(f"USD 5y 13 Apr 2011\nItaly 98/102\nSpain 58/62\n{name} 71/75{change}")
    assert {(row[0], row[3]) for row in found} == {("Italy", 100), ("Spain", 60), (name, 73)}


@pytest.mark.parametrize(
    "content",
    [
        RUN + "3y quanto ratio 0.74/0.76\n5y quanto ratio 74/76",
        "Italy 13 Apr 2011\n3y USD 100/104\n5y USD 130/134\n3y quanto ratio 0.74/0.76\n5y quanto ratio 74/76",
    ],
)
def test_a_run_may_have_lines_of_ratios(content):
    assert points(content)[:2] == [("Italy", "QUANTO", 3, 102 / 4), ("Italy", "QUANTO", 5, 132 / 4)]


def test_a_line_that_fits_no_other_is_named_in_the_refusal():
    with pytest.raises(InputError, match="row 4: 'Spain 5y 55/56' has more before its bid/ask"):
        reading(RUN + "Spain 5y 55/56")


def test_a_pair_over_percentages_is_asked_about():
    content = f"Date,Name,Tenor,USD,EUR/USD\n{DAY},Italy,5Y,120,75%"
    with pytest.raises(Question) as asked:
        reading(content)
    assert mids(content, columns=(tuple(asked.value.choices[0].split("=")),))[0][2:] == ("QUANTO", 5, 30)


def test_bare_numbers_at_the_level_of_interest_rates_are_asked_about():
    content = "Tenor,USD,EUR\n1Y,3.80,2.10\n5Y,3.60,2.40"
    with pytest.raises(Question) as asked:
        reading(content)
    assert asked.value.choices == ("quotes", "rates")


def test_a_range_keeps_the_day_above_it_and_its_recipe_cuts_no_longer_table_short():
    def file(*more):
        return text("\n".join(["as of 13 Apr 2011", "Name,USD 5Y", "Italy,130", *more, "Checksum,999"]))

    options = ReadOptions().correct("quotes.csv", header_row=2, cell_range="A2:B3")
    assert mids(file(), files=options.files) == [(DAY, "Italy", "USD", 5, 130)]
    recipe = Recipe.of(file(), options)
    assert not recipe.fits(text("as of 14 Apr 2011\nName,USD 5Y\nItaly,130\nSpain,60"))
    assert (recipe.fits(file()), recipe.fits(file("Spain,60"))) == (True, False)


@pytest.mark.parametrize(
    ("legend", "side"),
    [
        ("Protection bought (+) / sold (-)", "buy"),
        ("Sell (+) / Buy (-)", "sell"),
        ("Protection bought = positive; protection sold = negative", "buy"),
        ("Positive = long risk", "sell"),
        ("+ve = sold protection", "sell"),
    ],
)
def test_the_signs_in_a_legend_go_with_their_own_sides(legend, side):
    trades = "Italy,EUR,5m,100,2016-06-20\nSpain,EUR,-5m,100,2016-06-20"
    found = reading(f"{legend}\nName,Ccy,Notional,Coupon,Maturity\n{trades}")
    assert (found.book["side"][0], codes(found)) == (side, set())


@pytest.mark.parametrize(
    ("title", "value", "liquid"),
    [("GBP as % of EUR", 90, "EUR"), ("GBP as % of EUR", 90, None), ("GBP quanto", 8, "EUR"), ("EUR-GBP", 8, None)],
)
def test_a_quanto_from_the_euro_is_not_taken_from_the_dollar(title, value, liquid):
    found = mids(f"Date,Name,Tenor,USD,EUR,{title}\n{DAY},Tesco,5Y,90,80,{value}", liquid=liquid)
    assert [(row[2], row[4]) for row in found] == [("EUR", 80), ("GBP", 72), ("USD", 90)]
