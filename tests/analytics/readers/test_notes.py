"""What a reading says has a code, a level and a place."""

from analytics.readers import Source, read


def test_notes_and_warnings_are_coded():
    text = b"date,tenor,USD,EUR\n2021-01-04,5Y,12,9\n2021-01-04,5Y,12,9\n"
    reading = read([Source("Italy.csv", text)])
    assert [each.parts()[1:] for each in reading.warnings] == [("unit-assumed", "warning", "Italy.csv")]
    assert [each.parts()[1:] for each in reading.notes] == [("repeated-quotes", "note", "Italy.csv")]


def test_a_book_has_a_seniority_only_where_its_file_does():
    text = "id,entity,ccy,side,notional,coupon,maturity{}\nT1,Acme,EUR,buy,5000000,100,2026-06-20{}\n"
    assert "seniority" not in read([Source("a.csv", text.format("", "").encode())]).book
    book = read([Source("a.csv", text.format(",tier", ",SUBLT2").encode())]).book
    assert book["seniority"].tolist() == ["subordinated"]
