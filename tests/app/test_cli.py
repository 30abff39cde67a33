"""`price` and `calibrate`. Each reference value names its source in the file that holds it."""

import csv
import io
import json
import shlex
import subprocess
import sys
from collections import defaultdict

import pytest

from app.cli import _COMMANDS, main
from tests.markets import DATA, ITALY, ROOT

CASES = defaultdict(list)
for name in ("lognormal", "market"):
    for case in csv.DictReader((DATA / f"reference-{name}.csv").read_text(encoding="utf-8").splitlines()):
        CASES[case["arguments"]].append(case)


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)

    def command(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return command


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("arguments", CASES, ids=range(len(CASES)))
def test_reference_values(run, arguments):
    status, out, err = run(*shlex.split(arguments))
    for case in CASES[arguments]:
        if case["column"] == "#error":
            assert (status, out) == (2, "")
            assert case["value"] in err
            continue
        tenor = case["where"].partition("=")[2]
        (row,) = [row for row in rows(out) if not tenor or float(row["tenor_years"]) == float(tenor)]
        assert float(row[case["column"]]) == pytest.approx(float(case["value"]), abs=float(case["tolerance"]))


def test_json_and_the_table_hold_the_same_fit(run):
    (fit,) = json.loads(run("calibrate", ITALY, "--set", "rho=0", "--format", "json")[1])
    assert (fit["date"], fit["entity"], fit["rho"], fit["rho_se"]) == ("2011-04-13", "Italy", 0, None)
    assert f"{fit['gamma']:.6g}" in run("calibrate", ITALY, "--set", "rho=0", "--format", "table")[1]


def test_a_percentage_is_a_decimal(run):
    assert run("price", "--set", "gamma=-30%")[1] == run("price", "--set", "gamma=-0.3")[1]


def test_a_column_sets_a_parameter_unless_it_is_typed(run, tmp_path):
    lines = ITALY.read_text().splitlines()
    (tmp_path / "q.csv").write_text("\n".join([lines[0] + ",rho", *(line + ",-0.5" for line in lines[1:])]))
    assert rows(run("calibrate", tmp_path / "q.csv")[1])[0]["rho"] == "-0.5"
    assert rows(run("calibrate", tmp_path / "q.csv", "--set", "rho=0.1")[1])[0]["rho"] == "0.1"


def test_the_curve_from_one_quote_passes_through_it(run):
    curve = rows(run("calibrate", ITALY, "--tenors", "5", "--curve", "5,7")[1])
    assert [float(curve[0][name]) for name in ("low_bp", "high_bp")] == pytest.approx([90.5, 90.5], abs=1e-4)
    assert float(curve[1]["low_bp"]) < float(curve[1]["contract_bp"]) < float(curve[1]["high_bp"])


def test_a_name_that_looks_like_a_formula_stays_text(run, tmp_path):
    (tmp_path / "q.csv").write_text(ITALY.read_text().replace("Italy", "=1+1"))
    assert rows(run("calibrate", tmp_path / "q.csv")[1])[0]["entity"] == "'=1+1"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("price --set kappa=1", "no parameter 'kappa'. It takes rho, sigma_z, gamma"),
        ("price --set gamma", "NAME=VALUE"),
        ("price --set rho=high", "'high' is not a number"),
        ("price --set rho=nan", "rho"),
        ("price --tenors 50", "outside 3M to 30Y"),
        ("price --date soon", "'soon' is not a date"),
        ("price nowhere.csv", "nowhere.csv"),
        ("calibrate tests/data/inverted.csv", "no EUR or quanto quote"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, arguments, message):
    status, out, err = run(*arguments.split())
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]


@pytest.mark.parametrize("command", _COMMANDS)
def test_each_command_has_an_example(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"example:\n  quanto-basis {command}" in capsys.readouterr().out


def test_pricing_loads_neither_the_dashboard_nor_scipys_submodules():
    code = f"import sys; from app.cli import main; main(['price', {str(ITALY)!r}]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT).stdout
    assert "analytics.pricing" in loaded.split()
    assert not {"dash", "plotly", "scipy.special", "scipy.stats", "scipy.optimize"} & set(loaded.split())
