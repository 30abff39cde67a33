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


ODD = "ref 77,88,99\nwhen,Px A,Px B\n2011-04-13,1.29,90\n"
SAID = ["--header-row", 2, "--tenor", "5Y", "--column-currency", "B=USD", "--column-currency", "Px B=EUR"]


def test_a_saved_recipe_reads_the_next_file_and_refuses_another_layout(run, file, tmp_path):
    saved = tmp_path / "desk.json"
    table, _ = run("read", file("monday.csv", ODD), *SAID, "--column-unit", "B=percent", "--save-recipe", saved)
    assert list(table["mid_bp"]) == [90, 129]
    table, told = run("read", file("tuesday.csv", ODD + "2011-04-14,1.31,92"), "--recipe", saved)
    assert list(table["mid_bp"]) == [90, 129, 92, 131] and "column B: percent, USD" in told
    swapped = file("wednesday.csv", ODD.replace("Px A,Px B", "Px B,Px A"))
    assert "does not fit wednesday.csv: column B is 'Px B', not 'Px A'" in run("read", swapped, "--recipe", saved)[1]
    assert "is not a recipe" in run("read", swapped, *SAID, "--unit", "bp", "--save-recipe", swapped)[1]
    assert swapped.read_text().startswith("ref 77")


def test_a_recipe_for_the_book_leaves_the_quotes_alone(run, file, tmp_path):
    book = file("book.csv", "who,how,much,at,until,in\nItaly,buy,5000000,100,2016-06-20,EUR")
    roles = zip("ABCDEF", ("entity", "side", "notional", "coupon", "maturity", "currency"), strict=True)
    flags = [part for column, role in roles for part in ("--column-role", f"{column}={role}")]
    run("read", book, *flags, "--save-recipe", saved := tmp_path / "book.json")
    table, told = run("risk", book, "assets/examples/italy-2011-04-13.csv", "--recipe", saved, "--set", "spot=1.4")
    assert table["notional"].iloc[0] == 5e6 and "No recipe fits" not in told


def test_the_advice_for_one_file_of_several_names_that_file(run, file):
    good = file("good.csv", "date,Italy USD 5Y\n2011-04-13,130")
    odd = file("odd.csv", "Italy 13 Apr 2011\nHorizon,EUR spread\n1,50\n5,90")
    assert "Give --for odd.csv column=... (Horizon=tenor" in run("read", good, odd)[1]
    assert list(run("read", good, odd, "--for", "odd.csv", "column=Horizon=tenor")[0]["mid_bp"]) == [50, 90, 130]


def test_the_use_of_each_column_is_shown(run, file):
    table, _ = run("read", file("q.csv", "date,Italy USD 5Y,Chg\n2011-04-13,130,2"), "--show", "columns")
    assert list(table["meaning"]) == ["date", "Italy USD 5Y mid", "left out: it is not a quote."]
