import io

import pandas as pd
import pytest

from app.cli import main
from tests.markets import DATA, ITALY

TURKEY = ["--entity", "Turkey", "--date", "10 Apr 2026", "--rates", str(DATA / "par-rates.csv"), "--currency", "USD"]


def run(capsys, *arguments):
    status = main(["trade", *map(str, arguments)])
    output = capsys.readouterr()
    return (pd.read_csv(io.StringIO(output.out)) if status == 0 else None), output.err


def test_it_converts_with_no_quotes(capsys):
    """The values are a second ISDA converter's, at 25% recovery."""
    frame, told = run(capsys, *TURKEY, "--maturity", "Jun31", "--spread", "420", "--side", "SELL")
    assert frame.loc[0, ["principal", "cash"]].tolist() == pytest.approx([-1324041.73, -1317930.61], abs=0.05)
    assert "assumed" not in told
    assert main(["trade", *TURKEY, "--upfront", "13.24041725", "--line"]) == 0
    assert "@ 420.00 bp, price 86.7596 | we pay USD 1,317,931 on 2026-04-15" in capsys.readouterr().out


def test_the_currency_is_the_trades_and_does_not_choose_among_the_quotes(capsys):
    frame, told = run(capsys, ITALY, "--currency", "EUR", "--against", "USD", "--set", "EURUSD=1.45", "--coupon-bp", 25)
    assert frame[["currency", "side", "notional", "coupon_bp"]].to_numpy().tolist() == [
        ["EUR", "buy", 10e6, 25],
        ["USD", "sell", 14.5e6, 25],
    ]
    assert "The cash rests on an assumed flat EUR rate of 2%" in told


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give QUOTES, or the level as --spread"),
        (["--spread", "90", "--quanto", "20"], "--against"),
        (["--spread", "90", "--convention", "quarterly"], "always under the ISDA convention"),
        ([ITALY, "--maturity", "Mar11"], "not after the trade date, 2011-04-13"),
    ],
)
def test_refusals(capsys, arguments, message):
    frame, told = run(capsys, "--currency", "EUR", *arguments)
    assert frame is None
    assert message in told


def test_quotes_that_name_no_currency_are_told_how_to_give_it(capsys, tmp_path):
    (path := tmp_path / "run.csv").write_text("date,entity,tenor,mid\n2026-04-10,Acme,5Y,120\n")
    assert "--for run.csv currency=" in run(capsys, path, "--currency", "EUR")[1]
    assert run(capsys, path, "--currency", "EUR", "--for", path, "currency=EUR")[0].loc[0, "level"] == "quotes"
