"""Expected values are the simulator's truth, or pandas on the same files."""

import io
import sys

import numpy as np
import pandas as pd
import pytest

from analytics.history.simulation import Name, simulate
from app.cli import main


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    names = [Name("Aldoria"), Name("=Brevania", gamma=(-0.1, -0.1))]
    quotes, fx = simulate(names, 60, seed=4, tenors=(1, 5), noise=(0, 0))
    quotes = quotes.rename(columns={"tenor_years": "tenor", "mid_bp": "spread_bp"})
    quotes[["date", "entity", "currency", "tenor", "spread_bp", "origin"]].to_csv(folder / "quotes.csv", index=False)
    for name, column, rates in (("eurusd", "EURUSD", 1), ("usdeur", "USDEUR", -1), ("series", "rate", 1)):
        pd.DataFrame({"date": fx["date"], column: fx["rate"] ** rates}).to_csv(folder / f"{name}.csv", index=False)
    return folder


@pytest.fixture
def run(files, capsys, monkeypatch):
    monkeypatch.chdir(files)

    def history(arguments, status=0):
        assert main(["history", "quotes.csv", *arguments.split()]) == status
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if out else None), err

    return history


@pytest.mark.parametrize("fx", ["--fx eurusd.csv", "--fx usdeur.csv", "eurusd.csv", "--fx series.csv --pair EURUSD"])
def test_days_give_the_truth_and_the_rolling_correlation(run, fx):
    table, notes = run(f"{fx} --entity aldoria --window 40")
    np.testing.assert_allclose(table[["gamma", "rho"]], [[-0.25, -0.4]] * 60, atol=1e-4)
    quotes = pd.read_csv("quotes.csv").query("entity == 'Aldoria'").pivot(index="date", columns=["currency", "tenor"])
    spreads, rates = quotes["spread_bp"].reset_index(drop=True), pd.read_csv("eurusd.csv")["EURUSD"]
    expected = np.log(spreads["USD", 1]).diff().rolling(40).corr(np.log(rates).diff())
    np.testing.assert_allclose(table["rho_historical"], expected)
    np.testing.assert_allclose(table["relative_basis"], spreads["EUR", 5] / spreads["USD", 5] - 1)
    assert set(table["origin"]) == {"simulated"}
    assert "These quotes are simulated." in notes
    assert "sigma_y = 0.5 is assumed." in notes


def test_the_other_tables(run):
    screen, _ = run("--show screen --pool 10")
    assert screen.set_index("entity")["gamma"].to_dict() == pytest.approx(
        {"'=Brevania": -0.1, "Aldoria": -0.25}, abs=1e-4
    )
    evidence, notes = run("--show evidence --fx eurusd.csv")
    assert "verdict: Aldoria: Diffusion alone cannot explain the basis." in notes
    assert set(evidence["origin"]) == {"simulated"}
    assert "quasi-likelihood correlation" in set(evidence["statistic"])
    assert set(run("--show rules")[0]["rule"]) <= {"relative_1Y", "relative_5Y", "rho_hedging"}
    assert run("--show quality")[0]["text"].str.contains("no exchange rates").sum() == 2


def test_a_terminal_sees_progress(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\rcalibrating: 0 of 120 days\r" in run("")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--fx series.csv", "--pair"),
        ("--window 2", "from 5 to 2500"),
        ("--rho-from historical", "needs a series of exchange rates"),
        ("--rho-from historical --set rho=0", "Give one"),
        ("--correlation-tenor 4Y", "no 4Y spread"),
        ("--method paper --model cir", "lognormal"),
        ("--model first-passage --set option_vol=60%", "no sigma_y"),
    ],
)
def test_bad_input_is_one_message(run, arguments, message):
    assert message in run(arguments, status=2)[1].splitlines()[-1]
