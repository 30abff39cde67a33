"""Rows of rates that remember where they came from, so that a clash between two can be reported."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools
from analytics.readers.layouts.layout import Layout
from analytics.readers.log import Log
from analytics.readers.results import place


def sheet_frame(layout: Layout, rows: Bools, **columns: NDArray[Any]) -> pd.DataFrame:
    frame = pd.DataFrame({name: values[rows] for name, values in columns.items()})
    return frame.assign(source=layout.file, sheet=layout.sheet, row=layout.table.rows[rows])


def without_repeats(frame: pd.DataFrame, keys: list[str], value: str, log: Log) -> pd.DataFrame:
    """One row for each key. Where two rows give it different values, both go, and the fault is logged."""
    frame = frame.drop_duplicates([*keys, value])
    clashing = frame.duplicated(keys, keep=False)
    if clashing.any():
        both = frame[clashing].drop_duplicates(keys).merge(frame[clashing].drop_duplicates(keys, keep="last"), on=keys)
        for (file, sheet), clashes in both.groupby(["source_x", "sheet_x"]):
            _report(str(file), str(sheet), clashes, value, log)
    return frame[~clashing]


def _report(file: str, sheet: str, clashes: pd.DataFrame, value: str, log: Log) -> None:
    def reason(i: int) -> str:
        clash = clashes.iloc[i]
        other = place(clash["source_y"], clash["sheet_y"])
        where = "" if other == place(file, sheet) else f"{other}, "
        return (
            f"the rate is {clash[f'{value}_x']:.7g} here, but {clash[f'{value}_y']:.7g} in {where}row {clash['row_y']}."
        )

    log.skip_rows(file, sheet, clashes["row_x"].to_numpy(dtype=np.int64), "", reason, faulty=True)
