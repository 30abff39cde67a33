"""Files that need a word from the user, and the word that reads them. Expected values are written in each file."""

import pytest

from analytics.errors import InputError
from analytics.readers import BadRows, Question, ReadOptions, Recipe, read
from tests.analytics.readers.files import DAY, mids, reading, rows, text

STACKED = "Italy 13 Apr 2011\nTenor,Mid\n5Y,130\n10Y,145\n\nTenor,Mid\n5Y,0.9\n10Y,1.02\n"


def book(titles, *trades):
    lines = (
        f"{name},EUR,100,2016-06-20,{each}" for name, each in zip(["Italy", "Spain", "Peru"], trades, strict=False)
    )
    return "\n".join([f"Name,Ccy,Coupon,Maturity,{titles}", *lines])


def trades(content, **options):
    return rows(reading(content, **options).book, "side", "notional")


def answer(question, choice):
    value = question.choices[choice]
    return {question.option: (value.rpartition("=")[::2],) if question.option == "columns" else value}


def asked(content):
    with pytest.raises(Question) as raised:
        reading(content)
    return raised.value


@pytest.mark.parametrize(
    "content",
    [
        book("Bought,Sold", "5000000,", ",3000000"),
        book("Protection sold (m),Protection bought (m)", "0,5", "-3,0"),
        book("Short risk,Long risk", "7m,2m", "-,3m"),
        book("Notional bought,Notional sold,Net notional", "5000000,,5000000", ",(3000000),(3000000)"),
    ],
)
def test_each_side_may_have_a_column_of_amounts(content):
    assert trades(content) == [("buy", 5e6), ("sell", 3e6)] and not reading(content).warnings


@pytest.mark.parametrize(("choice", "sides"), [(0, ["buy", "sell"]), (1, ["sell", "buy"])])
def test_columns_of_long_and_short_are_asked_about(choice, sides):
    content = book("Long (m),Short (m)", "5,", ",3")
    assert trades(content, **answer(asked(content), choice)) == list(zip(sides, [5e6, 3e6], strict=True))


def test_a_minus_on_protection_bought_is_asked_about_or_is_a_fault():
    content = book("Side,Notional (m)", "Buy,-5", "Sell,3")
    assert trades(content, **answer(asked(content), 0)) == [("buy", 5e6), ("sell", 3e6)]
    with pytest.raises(BadRows, match=r"row 3.*negative"):
        reading(book("Side,Notional (m)", "Buy,5", "Buy,-3", "Sell,2"))


@pytest.mark.parametrize(
    ("content", "kind", "column", "assumed", "other"),
    [
        (book("Notional", "5m", "-3m"), "book", "side", ["buy", "sell"], ["sell", "buy"]),
        (f"Date,Name,USD 5Y\n{DAY},Acme,12", "quotes", "mid_bp", [12], [1200]),
        (f"Date,Name,Tenor,USD\n{DAY},Acme,12,90\n{DAY},Acme,24,99", "quotes", "tenor_years", [1, 2], [12, 24]),
        (f"Date,Name,Ccy,Tenor,Mid,Basis\n{DAY},Italy,USD,5Y,55,13", "quotes", "mid_bp", [13, 55], [55]),
    ],
)
def test_either_answer_to_an_assumption_ends_its_warning(content, kind, column, assumed, other):
    found = reading(content)
    (question,) = found.questions
    assert list(found.warnings) == [question.problem] and list(getattr(found, kind)[column]) == assumed
    for choice, expected in enumerate([assumed, other]):
        settled = reading(content, **answer(question, choice))
        assert list(getattr(settled, kind)[column]) == expected and not settled.warnings


def test_each_of_stacked_tables_takes_its_own_choices_and_a_recipe_keeps_them():
    options = ReadOptions(column_currencies=(("B", "USD"), ("B#2", "EUR")), column_units=(("B#2", "percent"),))
    longer = text(STACKED.replace("5Y,130", "3Y,111\n5Y,130"))
    found = read([longer], recipe=Recipe.of(text(STACKED), options))
    assert rows(found.quotes, "currency", "mid_bp") == [
        *(("EUR", 90), ("EUR", 102)),
        *(("USD", 111), ("USD", 130), ("USD", 145)),
    ]


PAGE = """<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><title>Export 7</title></head>
<body><h2>CDS 13&nbsp;Apr 2011</h2><table>
<tr><th rowspan=2>Name<th rowspan=2>Tenor<th colspan=2>USD<th colspan=2>EUR
<tr><th>Bid<th>Ask<th>Bid<th>Ask
<tr><td rowspan=2>AT&amp;T</td><td>5Y</td><td><b>1</b>29</td><td>132</td><td>87</td><td>94</td></tr>
<tr><td>10Y</td><td>142<sup>1</sup></td><td>147</td><td><s>99</s></td><td><s>106</s></td></tr>
</table><script>var spread = "5Y 300";</script></body></html>"""


def test_a_web_page_under_a_workbooks_name_is_read_as_it_shows():
    assert [each[1:] for each in mids(text(PAGE, "export.xls"))] == [
        ("AT&T", "EUR", 5, 90.5),
        ("AT&T", "USD", 5, 130.5),
        ("AT&T", "USD", 10, 144.5),
    ]
    assert "struck through" in reading(text(PAGE, "export.xls")).warnings[0]


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        ("<html><body>Please sign in. Error 401</body></html>", "a web page with no table"),
        ("<table><tr>" + "<td colspan=999>1" * 6, "the limit is 5,000"),
    ],
)
def test_a_web_page_that_cannot_be_read_says_why(page, cause):
    with pytest.raises(InputError, match=cause):
        reading(text(page, "export.xls"))
