"""What a file leaves open is asked, and what is wrong in it is reported. Expected values are written in each file."""

import datetime as dt
import json
import pickle

import pytest

from analytics.errors import InputError
from analytics.readers import Question, ReadOptions, ReadWarning, Source, entity_key, read, read_quotes
from tests.analytics.readers.files import DAY, mids, reading, rows, text, workbook

HEAD = "date,entity,currency,tenor,"


def history(*extra):
    days = [f"2011-04-{day},Italy,USD,5Y,129,132" for day in range(11, 19)]
    return "\n".join([HEAD + "bid,ask", *days, *extra])


@pytest.mark.parametrize(
    ("content", "option", "answer", "expected"),
    [
        (HEAD + "mid\n04/05/2011,Italy,USD,5Y,130", "date_order", "mdy", ("2011-04-05", "USD", 5, 130)),
        (HEAD + "mid\n11-04-13,Italy,USD,5Y,130", "date_order", "ymd", (DAY, "USD", 5, 130)),
        ("Italy 04/05/2011\ntenor,USD\n5Y,130", "date_order", "dmy", ("2011-05-04", "USD", 5, 130)),
        (HEAD + "mid\n2011-04-13,Italy,USD,5Y,1.3", "unit", "percent", (DAY, "USD", 5, 130)),
        (HEAD + "mid\n2011-04-13,Italy,USD,5Y,0.13", "unit", "decimal", (DAY, "USD", 5, 1300)),
        (HEAD + "mid_bp\n2011-04-13,Italy,USD,5Y,0.0066", "unit", "decimal", (DAY, "USD", 5, 66)),
        ("date;USD 5Y (bp)\n2011-04-13;1,305", "decimal", "point", (DAY, "USD", 5, 1305)),
        ("date;USD 5Y (bp)\n2011-04-13;1.305", "decimal", "comma", (DAY, "USD", 5, 1305)),
        ("date,Italy 5Y\n2011-04-13,130", "currency", "EUR", (DAY, "EUR", 5, 130)),
        ("date,Italy USD\n2011-04-13,130", "tenor", "6M", (DAY, "USD", 0.5, 130)),
        ("tenor,USD\n5Y,130", "date", DAY, (DAY, "USD", 5, 130)),
        ("date,USD 5Y upfront\n2011-04-13,12", "coupon_bp", 500, (DAY, "USD", 5, 1200)),
        (HEAD + "foo,bar\n2011-04-13,Italy,USD,5Y,7,130", "columns", (("bar", "mid"),), (DAY, "USD", 5, 130)),
        (
            HEAD + "clause,mid\n2011-04-13,Italy,USD,5Y,CR,110\n2011-04-13,Italy,USD,5Y,CR14,130",
            *("clause", "cr14", (DAY, "USD", 5, 130)),
        ),
    ],
)
def test_what_is_open_is_asked_and_the_answer_settles_it(content, option, answer, expected):
    with pytest.raises(Question) as asked:
        reading(content)
    assert (asked.value.option, asked.value.file) == (option, "quotes.csv")
    assert str(pickle.loads(pickle.dumps(asked.value))) == str(asked.value)
    for options in (ReadOptions(**{option: answer}), ReadOptions().correct("quotes.csv", **{option: answer})):
        assert rows(read([text(content)], options).quotes, "date", "currency", "tenor_years", "mid_bp") == [expected]


def test_a_percent_title_over_cells_formatted_as_percent_is_asked():
    with pytest.raises(Question, match="another unit"):
        reading(workbook(Sheet1=[["Date", "USD 5Y (%)"], [dt.date(2011, 4, 13), 0.013]]))


def test_a_loose_file_name_does_not_label_the_columns_of_many_names():
    content = "Date,Italy,Spain\n2011-04-13,130,200"
    with pytest.raises(Question) as asked:
        reading(text(content, "some-eur-5y.csv"))
    assert asked.value.choices[0] == "EUR"
    assert mids(text(content, "EUR 5Y.csv"))[0] == (DAY, "Italy", "EUR", 5, 130)


def test_the_date_of_an_export_is_not_that_of_its_quotes():
    with pytest.raises(Question, match="what day"):
        reading(text("tenor,USD\n5Y,130", "export_20240131.csv"))


@pytest.mark.parametrize(("cell", "expected"), [("12", 12), ("0.03", 300)])
def test_a_size_that_could_just_be_percent_is_flagged(cell, expected):
    found = reading(f"date,USD 5Y\n2011-04-13,{cell}")
    assert list(found.quotes["mid_bp"]) == [expected]
    assert "not percent" in found.warnings[0]


def test_gaps_are_accounted_for():
    found = reading("name,USD 1Y,USD 5Y\nItaly,,130\nSpain,#N/A,\nFrance,40,70", date=DAY)
    assert [(each.row, each.column) for each in found.skipped] == [(3, ""), (None, "B (USD 1Y)")]


def test_another_date_settles_the_order_but_one_typo_does_not():
    assert [row[0] for row in mids("date,USD 5Y\n04/05/2011,130\n04/13/2011,131")] == ["2011-04-05", DAY]
    monthly = [f"01/{month:02}/{year},130" for year in range(2005, 2012) for month in range(1, 13)]
    with pytest.raises(Question):
        reading("\n".join(["date,USD 5Y", *monthly, "01/13/2012,130"]))


def test_dates_half_converted_by_a_spreadsheet_are_put_back():
    sheet = [["Date", "USD 5Y"], [dt.date(2011, 11, 4), 111], [dt.date(2011, 12, 4), 112], ["04/13/2011", 113]]
    found = reading(workbook(Sheet1=sheet))
    assert rows(found.quotes, "date", "mid_bp") == [("2011-04-11", 111), ("2011-04-12", 112), (DAY, 113)]
    assert "swapped" in found.warnings[0]


def test_an_option_meant_for_one_file_does_not_spoil_another():
    plain = text(HEAD + "mid\n04/13/2011,Italy,USD,5Y,130.125\n04/13/2011,Italy,USD,1Y,50.5", "a.csv")
    open_file = text("date;name;EUR 5Y\n04/05/2011;Italy;1,305", "b.csv")
    found = mids(plain, open_file, unit="percent", date_order="dmy", decimal="comma")
    assert [(row[0], row[4]) for row in found] == [(DAY, 50.5), (DAY, 130.125), ("2011-05-04", 130.5)]


@pytest.mark.parametrize(
    "columns",
    [
        "bid,ask\n5Y,12.35,12.40",
        "quote\n5Y,12.35/12.40",
        "mid,Chg\n5Y,12.375,-7",
        "mid\n1Y,12.375\n2Y,12.375\n5Y,10",
    ],
)
def test_a_size_that_could_be_percent_is_asked_where_the_file_speaks_against_bp(columns):
    with pytest.raises(Question, match="could be 1,23") as asked:
        reading(f"tenor,{columns}", date=DAY, currency="USD")
    found = [mids(f"tenor,{columns}", date=DAY, currency="USD", unit=unit)[0][-1] for unit in asked.value.choices]
    assert found == [1237.5, 12.375]


@pytest.mark.parametrize("columns", ["bid,ask\n5Y,11.5,12.5", "mid,Chg,Change %\n5Y,12,-1,-8.3", "mid\n1Y,12\n5Y,25"])
def test_a_safe_names_plain_quotes_are_not_asked_about(columns):
    assert mids(f"Germany USD\ntenor,{columns}", date=DAY)[0][-1] == 12


def test_an_answer_for_one_table_that_makes_another_huge_brings_a_warning():
    found = reading("Spain USD\n5y 60/62\n\nGreece USD\n5y 12.35/12.40", date=DAY, unit="percent")
    assert [each.code for each in found.warnings] == ["unit-given"]


def test_columns_in_different_units_are_each_read_in_their_own():
    assert [row[4] for row in mids("date,USD 5Y,USD 3Y,EUR 5Y\n2011-04-13,130,96,0.009")] == [90, 96, 130]


def test_a_column_in_percent_beside_one_in_bp():
    content = "Tenor,USD,EUR\n1Y,50,0.35\n5Y,130,0.9"
    with pytest.raises(Question) as asked:
        reading(content, date=DAY)
    answer = (tuple(asked.value.choices[0].split("=")),)
    assert [row[4] for row in mids(content, date=DAY, columns=answer)] == [35, 90, 50, 130]
    assert [row[4] for row in mids("Tenor,USD,EUR\n1Y,0.5,35\n5Y,1.3%,90", date=DAY)] == [35, 90, 50, 130]


def test_bare_tenors_that_look_like_months_are_flagged():
    found = reading("tenor,USD\n6,30\n12,50\n24,72", date=DAY)
    assert (list(found.quotes["tenor_years"]), len(found.warnings)) == ([0.5, 1, 2], 1)
    assert list(reading("tenor_years,USD\n3,30\n12,50", date=DAY).quotes["tenor_years"]) == [3, 12]


def test_rows_in_another_unit_are_flagged():
    found = reading(history("2011-04-13,Italy,EUR,5Y,0.87,0.94"))
    assert "row 10" in found.warnings[0]


FAULTS = {
    "2011-04-20,Italy,USD,5Y,132,129": "5Y USD quote is crossed",
    "2011-04-20,Italy,USD,5Y,12g,132": "'12g' is not a number",
    "2011-04-20,Italy,USD,5Y,inf,132": "'inf' is not a number",
    "2011-04-20,Italy,USD,5Y,1_29,132": "'1_29' is not a number",
    "2011-04-20,Italy,USD,5Y,-129,132": "above zero",
    "2011-04-20,Italy,USD,5Y,,132": "only one side",
    "2011-04-31,Italy,USD,5Y,129,132": "'2011-04-31' is not a date",
    "2011-04-20,Italy,USX,5Y,129,132": "'USX' is not a currency",
    "2011-04-20,Italy,USD,5X,129,132": "'5X' is not a tenor",
    "2011-04-20,,USD,5Y,129,132": "needs an entity",
    "2011-04-20,Italy,USD,5Y,1,29,132": "more cells than there are titles",
    "2011-04-20,Italy,USD,5Y,129,132\n2011-04-20,Italy,USD,5Y,128,132": "129/132 bp here, but 128/132 in row",
}


@pytest.mark.parametrize("line", FAULTS)
def test_a_fault_stops_a_single_run_with_its_row(line):
    content = f"{HEAD}bid,ask\n2011-04-20,Italy,USD,1Y,45,55\n{line}\n2011-04-20,Italy,USD,3Y,92,100"
    with pytest.raises(InputError, match=f"quotes.csv, row 3.*{FAULTS[line]}"):
        reading(content)
    assert [row[3] for row in mids(content, bad_rows="skip")] == [1, 3]


@pytest.mark.parametrize("line", FAULTS)
def test_a_fault_costs_a_history_only_its_point(line):
    found = reading(history(line))
    assert len(found.quotes) == 8
    assert [(each.row, FAULTS[line] in each.reason) for each in found.skipped if each.faulty] == [(10, True)]
    assert "row 10" in found.warnings[0]


def test_the_library_warns_by_a_named_class():
    with pytest.warns(ReadWarning, match="12g"):
        assert len(read_quotes(text(history("2011-04-20,Italy,USD,5Y,12g,132")))) == 8


def test_the_same_quotes_twice_are_one():
    once = reading(history()).quotes
    assert reading(history(), history()).quotes.equals(once)
    assert reading(history(), text(history(), "copy.csv")).quotes.equals(once)


def test_two_files_that_disagree_name_each_other():
    with pytest.raises(InputError, match=r"a\.csv, row 2.*130 bp here, but 131 in b\.csv, row 2"):
        reading(text("date,Italy USD 5Y\n2011-04-13,130", "a.csv"), text("date,Italy USD 5Y\n2011-04-13,131", "b.csv"))


TIERS = (
    "ccy,tier,clause,1Y,5Y\nUSD,SNRFOR,CR14,50,130\nUSD,SUBLT2,CR14,,260\nEUR,SNRFOR,CR14,35,90\nEUR,SNRFOR,CR,20,60"
)


def test_a_curve_keeps_one_seniority_and_the_clause_that_both_currencies_have():
    found = reading(TIERS, date=DAY)
    assert list(found.quotes["mid_bp"]) == [35, 90, 50, 130]
    assert "subordinated" in found.warnings[0]
    assert list(reading(TIERS, date=DAY, seniority="sub").quotes["mid_bp"]) == [260]


@pytest.mark.parametrize(
    ("day", "clause", "count"), [("2018-04-20", "CR", 1), ("2018-04-20", "CR14", 0), (DAY, "CR", 0)]
)
def test_a_code_that_does_not_give_its_definitions_may_differ_after_2014(day, clause, count):
    warnings = reading(f"Date,ITGV5YUSAC=R,ITALY SNR {clause} 5Y E\n{day},91,45").warnings
    assert ["may differ" in warning for warning in warnings] == [True] * count


def test_unlike_currencies_are_flagged():
    assert "differ in restructuring clause" in reading(TIERS, date=DAY, clause="CR").warnings[-1]
    assert "differ in seniority" in reading("ccy,tier,5Y\nUSD,senior,130\nEUR,sub,260", date=DAY).warnings[0]
    assert not reading("ccy,clause,5Y\nUSD,D14,130\nEUR,CR14,90", date=DAY).warnings


@pytest.mark.parametrize(
    ("title", "cell", "options", "expected"),
    [
        ("Quanto", "37/42", {}, (37, 42)),
        ("Quanto", "-42/-37", {}, (37, 42)),
        ("Quanto", "-37/-42", {}, (37, 42)),
        ("Quanto", "37/42", {"liquid": "EUR"}, (-42, -37)),
        ("Basis EUR-USD", "-42/-37", {}, (37, 42)),
        ("USD-EUR", "37/42", {}, (37, 42)),
        ("Quanto", "37/42", {"quanto_sign": "contract-liquid"}, (-42, -37)),
    ],
)
def test_a_quoted_basis_is_liquid_minus_contract(title, cell, options, expected):
    found = reading(f"Tenor,USD,EUR,{title}\n5Y,129/132,87/94,{cell}", date=DAY, **options)
    assert rows(found.quotes.query("currency == 'QUANTO'"), "bid_bp", "ask_bp") == [expected]
    assert any("sign" in note for note in found.notes) == (title == "Quanto" and "quanto_sign" not in options)


def test_names():
    assert {entity_key(name) for name in ("ITALY", "Republic of Italy", "Rep Italy", "ITGV", "Italia")} == {"italy"}
    assert entity_key("Société Générale S.A.") == entity_key("SOCIETE GENERALE SA")
    different = ["Telecom Italia", "Italy", "Bank of Ireland", "Ireland", "United", "UK", "=1+1", "11", "Republic"]
    assert len({entity_key(name) for name in different}) == len(different)


def test_two_names_merge_and_a_ticker_chooses():
    first = text("date,ticker,name,USD 5Y\n2011-04-13,UCGIM,UniCredit SpA,170\n2011-04-13,ISP,Intesa,160", "a.csv")
    second = text("date,name,EUR 5Y\n2011-04-13,Unicredito,150", "b.csv")
    found = mids(first, second, aliases=(("unicredito", "UCGIM"),), entity="ucgim")
    assert [row[1:3] for row in found] == [("UniCredit SpA", "EUR"), ("UniCredit SpA", "USD")]
    with pytest.raises(InputError, match="nearest names are Intesa"):
        reading(first, entity="Intessa")


def test_a_nameless_file_beside_a_named_one_is_asked_about():
    with pytest.raises(Question) as asked:
        reading(history(), text("date,EUR 5Y\n2011-04-13,90", "data.csv"))
    assert (asked.value.option, asked.value.choices) == ("entity", ("Italy",))


def test_a_correction_for_one_file_overrules_it():
    options = ReadOptions().correct("quotes.csv", entity="Spain", currency="GBP", tenor=3, unit="percent")
    quotes = read([text("date,Italy USD 5Y bp\n2011-04-13,13")], options).quotes
    assert rows(quotes, "entity", "currency", "tenor_years", "mid_bp") == [("Spain", "GBP", 3, 1300)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    content = "date;name;€ 5Y\r\n2011-04-13;Société Générale;90,5\r\n"
    assert mids(Source("a.csv", content.encode(encoding))) == [(DAY, "Société Générale", "EUR", 5, 90.5)]


def test_another_code_page_is_flagged_and_can_be_named():
    source = Source("a.csv", "date,name,USD 5Y\n2011-04-13,Газпром,200".encode("cp1251"))
    assert "code page" in reading(source).warnings[0]
    assert mids(source, encoding="cp1251")[0][1] == "Газпром"


def test_options_survive_json_and_are_checked():
    options = ReadOptions(tenor="6M", aliases=(("a", "b"),)).correct("a.xlsx", "EUR", unit="%", columns={"B": "skip"})
    assert hash(ReadOptions(**json.loads(json.dumps(options.to_dict())))) == hash(options)
    assert options.for_file("a.xlsx", "EUR").unit == "percent"
    for bad in ({"unit": "feet"}, {"pair": "EUREUR"}, {"aliases": 3}, {"files": [("a", [("x", 1)])]}, {"tenor": [1]}):
        with pytest.raises(InputError):
            ReadOptions(**bad)
