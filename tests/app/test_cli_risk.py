import io
from pathlib import Path

import pandas as pd
import pytest

from app.cli import main
from app.runtime.catalogue import SETTINGS
from app.state.sharing import to_workspace
from tests.screens import Screen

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
    jump = -5994519.1 - 0.32 * 1.45 * 10e6 * 0.01 * 24 / 360
    assert frame.loc["EX-2", ["value", "jump_to_default"]].tolist() == pytest.approx([78519.1, jump], abs=60)
    assert frame.loc["EX-2", ["cs01", "gamma01"]].tolist() == pytest.approx([-4857.78, -8824.23], rel=5e-3)


def test_gamma_and_rho_are_calibrated_and_told_with_their_errors(risk):
    output = risk("--show", "fits")
    assert table(output).loc[0, ["gamma", "gamma_se"]].tolist() == pytest.approx([-0.324, 0.054], abs=1e-3)
    assert "gamma = -0.324 ± 0.054" in output.err
    assert "sigma_y = 0.5 is assumed" in output.err


@pytest.mark.slow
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


def desk(capsys, command, *options):
    files = [f"tests/data/desk/{kind}.csv" for kind in ("book", "quotes", "rates")]
    status = main([command, *files[:2], "--rates", files[2], *options])
    return status, capsys.readouterr()


FX = ["--fx", "tests/data/desk/fx.csv"]


def test_a_currency_without_a_rate_stops_the_command(capsys):
    for command in ("risk", "pnl"):
        status, output = desk(capsys, command, "--set", "EURUSD=1.15")
        assert (status, output.out) == (2, "")
        assert "needs GBPUSD, USDJPY" in output.err


def test_the_quotes_own_columns_give_the_rate_and_rho_and_the_rest_is_named_as_assumed(capsys, tmp_path):
    pd.read_csv(QUOTES).assign(EURUSD=1.45, rho=-0.1).to_csv(tmp_path / "q.csv", index=False)
    assert main(["risk", BOOK, str(tmp_path / "q.csv"), "--set", "gamma=-0.32"]) == 0
    output = capsys.readouterr()
    assert table(output)["value"][1] == pytest.approx(78519.1, abs=60)
    for words in ("EURUSD = 1.45 (file)", "rho = -0.1 (file)", "recovery = 0.4 is assumed", "rate = 0.02 is assumed"):
        assert words in output.err


def test_scenarios_and_limits(capsys):
    """QuantLib's jumps to default of Okushima's two trades sum to −6,117,069."""
    _, output = desk(capsys, "risk", *FX, "--scenario", "Shock: Okushima defaults", "--limit", "jump_to_default=6m")
    assert table(output).loc[0, ["scenario", "pnl"]].tolist() == ["Shock", pytest.approx(-6_117_069, abs=400)]
    assert "Okushima is over the limit on jump_to_default" in output.err


def test_a_workspaces_limits_hold_in_any_base_unless_one_is_given(capsys, tmp_path):
    """At EURUSD 1.45, a limit of 1,000 EUR is one of 1,450 USD."""
    files = {"book.csv": BOOK, "quotes.csv": QUOTES, "fx.csv": "assets/examples/eurusd-2011-04-13.csv"}
    screen = Screen(tmp_path).load(*(part for name, path in files.items() for part in (name, Path(path).read_text())))
    screen.do("apply", values={"spot": 1.45, "risk.limit_cs01": "1k EUR", "risk.limit_value": "1 JPY"})
    assert screen.errors == {}
    saved = tmp_path / "saved.json"
    saved.write_bytes(to_workspace(screen.view.state, SETTINGS, screen.view.context.services.store))
    for options, limit in (([], 1450), (["--base", "EUR"], 1000), (["--limit", "cs01=500"], 500)):
        assert main(["risk", str(saved), "--show", "limits", *options]) == 0
        output = capsys.readouterr()
        assert table(output)[["measure", "limit"]].values.tolist() == [["cs01", pytest.approx(limit)]]
        assert "Italy is over the limit on cs01" in output.err
        assert "limit on value is not checked. There is no exchange rate between JPY and" in output.err


@pytest.mark.parametrize("show", ["totals", "running"])
def test_pnl_totals(capsys, show):
    """The sum of QuantLib's seven."""
    _, output = desk(capsys, "pnl", *FX, "--show", show)
    assert table(output)["pnl"].iloc[-1] == pytest.approx(91_196.8, abs=50)


def test_every_total_leaves_out_the_whole_of_an_incomplete_name(capsys, tmp_path):
    """What is left is QuantLib's value of the Albany trade."""
    header, *rows = Path("tests/data/desk/book.csv").read_text().splitlines()
    (tmp_path / "b.csv").write_text("\n".join([header, rows[0], rows[1].replace("2031", "2099"), rows[4]]))
    options = ["tests/data/desk/quotes.csv", *FX, "--rates", "tests/data/desk/rates.csv", "--show", "totals"]
    assert main(["risk", str(tmp_path / "b.csv"), *options]) == 0
    output = capsys.readouterr()
    assert table(output)["value"].iloc[-1] == pytest.approx(26989.9, abs=2)
    assert "of the whole names, in USD: value 26,99" in output.err
