"""The Monitor's table as plain rows. On a few names, a step in pandas costs as much as a hundred on these."""

from typing import Any, TypeAlias

import pandas as pd

Row: TypeAlias = dict[str, Any]


def rows_of(frame: pd.DataFrame, *names: str) -> list[Row]:
    """With the columns that it `names`."""
    return [dict(zip(names, row, strict=True)) for row in zip(*(frame[name].tolist() for name in names), strict=True)]
