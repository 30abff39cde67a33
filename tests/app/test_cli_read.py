"""The reading flags. Expected values are written in each file."""

import io

import pandas as pd
import pytest

from app.cli import main

FORMS = "tests/data/forms/"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if status == 0 else None), err

    return run


@pytest.fixture
def file(tmp_path):
    def file(name, text):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_text(text)
        return path

    return file


def test_a_question_names_its_flag_and_the_flag_settles_it(run):
    assert "Give --date-order (dmy, mdy)" in run("read", FORMS + "day-or-month.csv")[1]
    table, told = run("read", FORMS + "day-or-month.csv", "--date-order", "dmy")
    assert list(table["date"]) == ["2011-05-04"]
    assert "1 CDS quote; Italy; USD; 5Y; 2011-05-04; bp" in told


def test_faulty_rows_can_be_skipped_and_listed(run):
    assert "--bad-rows skip" in run("read", FORMS + "typo.csv")[1]
    table, _ = run("read", FORMS + "typo.csv", "--bad-rows", "skip", "--show", "skipped")
    assert table[["row", "reason"]].to_numpy().tolist() == [[3, "'12g' is not a number."]]


def test_options_for_each_of_two_files_with_one_name(run, file):
    usd, eur = file("a/q.csv", "date,name,5Y\n2011-04-13,A,130"), file("b/q.csv", "date,name,x,y\n2011-04-13,B,7,0.9")
    own = [word for option in ("currency=EUR", "unit=percent", "column=y=5Y") for word in ("--for", eur, option)]
    table, _ = run("read", usd, eur, "--currency", "USD", "--alias", "B=A", *own)
    assert table[["entity", "currency", "mid_bp"]].to_numpy().tolist() == [["A", "EUR", 90], ["A", "USD", 130]]
    assert "not one of the files" in run("read", usd, "--for", "other.csv", "unit=bp")[1]


def test_a_question_about_a_rates_file_names_that_file(run, file):
    command = "price", FORMS + "european-excel.csv", "--rates", file("r.csv", "tenor,USD,EUR\n5Y,0.5,0.4")
    assert "Give --for r.csv unit=..." in run(*command)[1]
    assert len(run(*command, "--for", "r.csv", "unit=percent")[0]) == 7
