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
    trade = records(book["Risk of each trade, in USD"])[0]
    assert (trade["Value"], trade["CS01"]) == pytest.approx((78519.1, -4857.8), rel=1e-3)
    assert records(book["Book"])[0]["Maturity"] == dt.datetime(2016, 6, 20)
    assert len([row for row in records(book["Quotes"]) if row["Mid (bp)"]]) == 14
    assumptions = {row["Parameter"]: (row["Value"], row["Origin"]) for row in records(book["Assumptions"])}
    assert assumptions["Hazard volatility σY"] == (50, "assumed")
    assert assumptions["FX jump at default γ"] == (-0.32, "assumed")
    summary = " ".join(str(cell) for row in book["Summary"].values for cell in row)
    assert __version__ in summary
    assert ITALY.name in summary


def test_gamma_and_rho_are_calibrated_unless_set(tmp_path):
    book = openpyxl.load_workbook(report(tmp_path, "r.xlsx"))
    gamma = records(book["Calibration"])[0]
    assert (gamma["Value"], gamma["Standard error"]) == pytest.approx((-0.32397, 0.04938), abs=1e-4)
    assert records(book["Assumptions"])[0]["Origin"] == "calibrated"
    assert "Book" not in book


def test_simulated_quotes_are_labelled_and_no_name_can_end_a_script(tmp_path):
    header, *lines = ITALY.read_text().replace("Italy", "</script><i>").splitlines()
    (tmp_path / "q.csv").write_text("\n".join([header + ",origin", *(line + ",simulated" for line in lines)]))
    page = report(tmp_path, "r.html", quotes=tmp_path / "q.csv").read_text(encoding="utf-8").partition("</main>")[0]
    assert "<i>" not in page
    assert page.count('"text":"Simulated data"') == page.count("<img ") == 5


@pytest.mark.parametrize(("name", "message"), [("r.pdf", ".html or .xlsx"), ("no/r.html", "cannot be written")])
def test_a_bad_destination_is_named(tmp_path, capsys, name, message):
    assert main(["report", str(ITALY), "--out", str(tmp_path / name)]) == 2
    assert message in capsys.readouterr().err
