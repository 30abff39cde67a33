"""Reading a million-row CSV against `pandas.read_csv`, and how time and memory grow with the file."""

import csv
import io
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd

from analytics.readers import Source, read
from benchmarks.timing import Ratio, paired

NAMES, TENORS = 100, ("1Y", "3Y", "5Y", "7Y", "10Y")


def history(days: int, is_quoted: bool = False, line_end: str = "\n") -> Source:
    """A thousand rows a day. Nearly every price differs, which is the reader's slowest case."""
    rng = np.random.default_rng(4)
    keys = pd.MultiIndex.from_product(
        [pd.bdate_range("2010-01-04", periods=days), [f"Name {i}" for i in range(NAMES)], ["USD", "EUR"], TENORS],
        names=["date", "entity", "currency", "tenor"],
    )
    bids = rng.uniform(50, 500, len(keys))
    frame = pd.DataFrame({"bid_bp": bids, "ask_bp": bids + rng.uniform(1, 20, len(keys))}, index=keys).round(4)
    text = frame.to_csv(quoting=csv.QUOTE_ALL if is_quoted else csv.QUOTE_MINIMAL, lineterminator=line_end)
    return Source("history.csv", text.encode())


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def against_pandas(what: str, file: Source) -> Ratio:
    times = paired(lambda: read([file]), lambda: pd.read_csv(io.BytesIO(file.data)), rounds=5)
    return Ratio(what, "pandas.read_csv", *times, target=5)


def run() -> list[Ratio]:
    large, small = history(1000), history(100)
    growth = paired(lambda: read([large]), lambda: read([small]), rounds=3)
    memory = peak_megabytes(lambda: read([large])), peak_megabytes(lambda: read([small]))
    return [
        against_pandas("Read a million-row CSV", large),
        against_pandas("The same, with CRLF", history(1000, line_end="\r\n")),
        against_pandas("The same, every cell quoted", history(1000, is_quoted=True)),
        against_pandas("The same, quoted and with CRLF", history(1000, is_quoted=True, line_end="\r\n")),
        Ratio("Read a million rows", "a tenth of the rows", *growth, target=12),
        Ratio("Peak memory for a million rows", "a tenth of the rows", *memory, target=12, unit="MB"),
    ]
