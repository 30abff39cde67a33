import io
from pathlib import Path

import pandas as pd
import pytest

from app.cli import main

BOOK, QUOTES = "assets/examples/example-book.csv", "assets/examples/italy-2011-04-13.csv"
HELD = ["--set", "gamma=-0.32", "--set", "rho=-0.1"]


@pytest.fixture
def risk(capsys):
    def run(*options, book=BOOK, quotes=QUOTES):
        assert main(["risk", str(book), str(quotes), "--set", "spot=1.45", *options]) == 0
        return capsys.readouterr()

    return run


def table(output):
    return pd.read_csv(io.StringIO(output.out))


def test_one_row_for_each_trade_with_quantlibs_values(risk):
    """QuantLib 1.44's ISDA engine on a daily lattice."""
    frame = table(risk(*HELD)).set_index("trade_id")
    assert len(frame) == 6
    assert frame.loc["EX-2", ["value", "jump_to_default"]].tolist() == pytest.approx([78519.1, -5994519.1], abs=60)
    assert frame.loc["EX-2", ["cs01", "gamma01"]].tolist() == pytest.approx([-4857.78, -8824.23], rel=5e-3)


def test_gamma_and_rho_are_calibrated_and_told_with_their_errors(risk):
    output = risk("--show", "fits")
    assert table(output).loc[0, ["gamma", "gamma_se"]].tolist() == pytest.approx([-0.324, 0.049], abs=1e-3)
    assert "gamma = -0.324 ± 0.049" in output.err
    assert "sigma_y = 0.5 is assumed" in output.err


@pytest.mark.parametrize("name", ["tenors", "hedges", "protection", "grid", "default", "range", "region", "models"])
def test_each_table(risk, name):
    assert table(risk("--show", name)).select_dtypes("number").notna().any(axis=1).all()


def test_a_matured_trade_is_listed_and_the_totals_say_so(risk, tmp_path):
    book = tmp_path / "book.csv"
    book.write_text(Path(BOOK).read_text() + "OLD,Italy,USD,buy,1000000,100,2010-12-20\n")
    output = risk(book=book)
    assert table(output)["status"].tolist() == ["ok"] * 6 + ["It matured on 2010-12-20."]
    assert "leave out 1 of 7 trades" in output.err
    totals = table(risk("--show", "totals", book=book)).iloc[-1]
    assert totals["value"] == pytest.approx(table(output)["value"].sum())
    assert "leave out 1 of 7 trades" in totals["status"]
    last = risk("--format", "table", book=book).out.splitlines()[-1]
    assert last.split()[:2] == ["TOTAL", f"{totals['value']:,.0f}"]


def test_a_name_that_looks_like_a_formula_stays_text(risk, tmp_path):
    for path in map(Path, (BOOK, QUOTES)):
        (tmp_path / path.name).write_text(path.read_text().replace("Italy", "=1+1").replace("EX-1", "@SUM(A1)"))
    frame = table(risk(book=tmp_path / Path(BOOK).name, quotes=tmp_path / Path(QUOTES).name))
    assert frame.loc[0, ["trade_id", "entity", "status"]].tolist() == ["'@SUM(A1)", "'=1+1", "ok"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([BOOK, QUOTES], "--set spot="),
        ([BOOK, QUOTES, "--set", "spot=-1"], "spot"),
        ([BOOK, QUOTES, "--set", "spot=1.45", "--model", "gamma", *HELD], "has no jump"),
        ([QUOTES, BOOK, "--set", "spot=1.45"], "example-book.csv"),
    ],
)
def test_bad_input_exits_2_with_its_cause(capsys, arguments, words):
    assert main(["risk", *arguments]) == 2
    assert words in capsys.readouterr().err
