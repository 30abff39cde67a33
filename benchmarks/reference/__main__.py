"""Works out again each value in the tests' tables of reference prices, and rewrites the tables.

To add a case, add a row with its inputs and a tolerance. Rows whose source is a publication are left as they are.
"""

import shlex
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from analytics import Market, make_model
from analytics.market.terms import TERMS
from benchmarks.reference.prices import reference_prices

_DATA = Path(__file__).parents[2] / "tests" / "data"


def _value(name: str, convention: str, settings: Iterable[str], tenor: float, column: str) -> float:
    given = {key: float(value) for key, value in (setting.split("=") for setting in settings)}
    terms = {key: given.pop(key) for key in TERMS if key in given}
    market = Market.without_quotes("USD", None, date=None, convention=convention, rates=None, **terms)
    return float(reference_prices(market, make_model(name).replace(**given), [tenor])[column].item())


def _from_columns(row: dict[str, str]) -> float:
    return _value(row["model"], row["convention"], row["parameters"].split(), float(row["tenor_years"]), row["column"])


def _from_command(row: dict[str, str]) -> float:
    words = shlex.split(row["arguments"])[1:]
    flags = list(zip(words[::2], words[1::2], strict=True))
    settings, tenor = [value for flag, value in flags if flag == "--set"], float(row["where"].split("=")[1])
    return _value(dict(flags)["--model"], dict(flags)["--convention"], settings, tenor, row["column"])


def _rewrite(path: Path, value_of: Callable[[dict[str, str]], float]) -> None:
    table = pd.read_csv(path, dtype=str)
    before = table["value"].astype(float)
    rows = (dict(zip(table.columns, row, strict=True)) for row in table.to_numpy())
    table["value"] = [row["value"] if row["source"].startswith("published") else f"{value_of(row):.9g}" for row in rows]
    table.to_csv(path, index=False, lineterminator="\n")
    moved = ((table["value"].astype(float) - before).abs() / table["tolerance"].astype(float)).max()
    print(f"{path.name}: {len(table)} values. The furthest moved by {moved:.1%} of its tolerance.")


if __name__ == "__main__":
    _rewrite(_DATA / "models.csv", _from_columns)
    _rewrite(_DATA / "reference-lognormal.csv", _from_command)
