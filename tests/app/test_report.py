"""The report from the command line. Expected figures are those of QuantLib's ISDA engine on a daily lattice."""

import datetime as dt

import openpyxl
import pytest

from analytics import __version__
from app.cli import main
from tests.markets import ITALY

BOOK = "trade_id,entity,currency,side,notional,coupon_bp,maturity\nT2,Italy,EUR,sell,10000000,100,2016-06-20\n"


def report(tmp_path, name, *options, quotes=ITALY):
    assert main(["report", str(quotes), "--out", str(tmp_path / name), *options]) == 0
    return tmp_path / name


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_has_real_numbers_for_the_fit_the_risk_and_the_inputs(tmp_path):
    (tmp_path / "book.csv").write_text(BOOK)
    options = "--book", str(tmp_path / "book.csv"), "--set", "spot=1.45", "--set", "gamma=-0.32", "--set", "rho=-0.1"
    book = openpyxl.load_workbook(report(tmp_path, "r.xlsx", *options))
    trade = records(book["Trades"])[0]
    assert (trade["Value"], trade["CS01"]) == pytest.approx((78519.1, -4857.8), rel=1e-3)
    assert records(book["Book"])[0]["Maturity"] == dt.datetime(2016, 6, 20)
    assert len([row for row in records(book["Quotes"]) if row["Mid (bp)"]]) == 14
    assumptions = {row["Parameter"]: (row["Value"], row["Origin"]) for row in records(book["Assumptions"])}
    assert assumptions["Hazard volatility σY"] == (50, "assumed")
    assert assumptions["FX jump at default γ"] == (-0.32, "held")
    summary = " ".join(str(cell) for row in book["Summary"].values for cell in row)
    assert __version__ in summary
    assert ITALY.name in summary


@pytest.mark.slow
def test_a_books_workbook_is_about_the_book_with_numbers_on_its_summary_and_short_sheet_names(tmp_path):
    options = [part for kind in ("book", "fx", "rates") for part in (f"--{kind}", f"tests/data/desk/{kind}.csv")]
    book = openpyxl.load_workbook(report(tmp_path, "r.xlsx", *options, quotes="tests/data/desk/quotes.csv"))
    summary = {row[0]: row[1] for row in reversed(list(book["Summary"].values))}
    assert book["Summary"]["A1"].value == "Book review: 4 names, 22 December 2026"
    expected = {"Value, USD": -10_310_916, "Profit and loss": 91_197, "Okushima": -6_117_069, "FX": 129_909}
    assert {label: summary[label] for label in expected} == pytest.approx(expected, abs=20)
    assert max(map(len, book.sheetnames)) <= 16


def test_gamma_and_rho_are_calibrated_unless_set(tmp_path):
    book = openpyxl.load_workbook(report(tmp_path, "r.xlsx"))
    gamma = records(book["Calibration"])[0]
    assert (gamma["Value"], gamma["Standard error"]) == pytest.approx((-0.32397, 0.05409), abs=2e-4)
    assert records(book["Assumptions"])[0]["Origin"] == "fitted"
    assert "Book" not in book
    assert any(cell == pytest.approx(-0.324) for row in book["Summary"].values for cell in row if type(cell) is float)


@pytest.mark.slow
def test_simulated_quotes_are_labelled_and_no_name_can_end_a_script(tmp_path):
    header, *lines = ITALY.read_text().replace("Italy", "</script><i>").splitlines()
    (tmp_path / "q.csv").write_text("\n".join([header + ",origin", *(line + ",simulated" for line in lines)]))
    page = report(tmp_path, "r.html", quotes=tmp_path / "q.csv").read_text(encoding="utf-8").partition("</main>")[0]
    assert "<i>" not in page
    assert page.count('"text":"Simulated data"') == page.count("<img ") == 6


@pytest.mark.parametrize(("name", "message"), [("r.pdf", ".html or .xlsx"), ("no/r.html", "cannot be written")])
def test_a_bad_destination_is_named(tmp_path, capsys, name, message):
    assert main(["report", str(ITALY), "--out", str(tmp_path / name)]) == 2
    assert message in capsys.readouterr().err
