"""The Monitor against `calibrate`, on one file of 2,000 names: as a command, as a page, and in the library."""

import contextlib
import io
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analytics import MarketData, monitor_names
from app.cli import main
from app.runtime.screen import respond
from app.server.local import local_services
from app.state.context import Context
from benchmarks.timing import Ratio, paired

_NAMES = 2000


def desk_quotes(names: int, days: int = 1) -> pd.DataFrame:
    """Made-up names from 20 to 1,000 bp, each at five tenors in two currencies."""
    random = np.random.default_rng(1)
    axes: dict[str, Any] = {
        "date": pd.bdate_range("2024-03-04", periods=days),
        "entity": [f"Name {number:04}" for number in range(names)],
        "currency": ["USD", "EUR"],
        "tenor_years": [1.0, 3.0, 5.0, 7.0, 10.0],
    }
    table = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    name = pd.factorize(table["entity"])[0]
    level, gamma = np.exp(random.uniform(np.log(20), np.log(1000), names)), random.uniform(-0.5, 0, names)
    true = level[name] * (table["tenor_years"] / 5) ** 0.15 * (1 + gamma[name] * (table["currency"] == "EUR"))
    mid = true * (1 + 0.007 * random.standard_normal(len(table)))
    return table.assign(bid_bp=(0.985 * mid).round(2), ask_bp=(1.015 * mid).round(2), origin="simulated")


def _command(*arguments: str) -> Callable[[], None]:
    def work() -> None:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            if main(arguments):
                raise RuntimeError(f"{arguments[0]} failed.")

    return work


def _page(path: Path) -> Callable[[], None]:
    """The server's work for every request, with nothing remembered from an earlier round."""

    def work() -> None:
        context = Context(local_services(path.parent / "store"))
        upload = {"do": "load", "files": [{"name": path.name, "text": path.read_text(encoding="utf-8")}]}
        answer = respond({"actions": [upload, {"do": "set", "key": "page", "value": "monitor"}]}, context)
        while answer["poll"]:
            answer = respond({**answer, "actions": [{"do": "poll"}]}, context)
        if "deepest fall" not in str(answer["updates"]):
            raise RuntimeError("The Monitor gave no answer.")

    return work


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "names.csv")
        desk_quotes(_NAMES).to_csv(path, index=False)
        data = MarketData.read(path)
        commands = paired(_command("monitor", str(path)), _command("calibrate", str(path)), rounds=3)
        page = paired(_page(path), _command("calibrate", str(path)), rounds=3)

    def monitor() -> object:
        found = monitor_names(data)
        return found.to_frame(), found.rich_and_cheap(), found.headline, found.against("Name 0000"), found.sparklines()

    def calibrate() -> object:
        return [setup.calibrate_rows() for setup in data.setups()[0]]

    return [
        Ratio("the command monitor on 2,000 names", "the command calibrate", *commands, 2),
        Ratio("the page, from the upload to its last answer", "the command calibrate", *page, 2),
        Ratio("all the Monitor's tables, from loaded quotes", "their fits alone", *paired(monitor, calibrate, 3), 2),
    ]
