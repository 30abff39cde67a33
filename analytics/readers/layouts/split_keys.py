"""Keys that a table spreads over several columns: a tenor and its unit, or a year, a month and a day."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.grid import Column


def split_keys(columns: Sequence[Column], titles: Sequence[tuple[str, ...]]) -> list[tuple[str, list[int], Column]]:
    """Each such key's role, its columns, and its cells as one column would have them."""
    last = [words.squeeze(stack[-1]) if stack else "" for stack in titles]
    found = []
    if all(last.count(part) == 1 for part in ("year", "month", "day")):
        parts = [last.index(part) for part in ("year", "month", "day")]
        found.append(("date", parts, _joined([columns[index] for index in parts], "-")))
    for index, (count, unit) in enumerate(itertools.pairwise(columns)):
        is_a_count = count.usual_kind == Kind.NUMBER and words.ROLES.get(last[index]) in ("tenor", "maturity", "date")
        if (
            is_a_count
            and unit.usual_kind == Kind.TEXT
            and not any(math.isnan(words.tenor(f"1 {each}")) for each in unit.sample())
        ):
            found.append(("tenor", [index, index + 1], _joined([count, unit], " ")))
    return found


def _joined(parts: list[Column], mark: str) -> Column:
    codes = pd.DataFrame({index: part.codes for index, part in enumerate(parts)})
    groups = np.asarray(codes.groupby(list(codes), sort=False).ngroup(), dtype=np.int64)
    firsts = np.unique(groups, return_index=True)[1]
    texts = [mark.join(part.text(row).removesuffix(".0") for part in parts).strip(mark) for row in firsts]
    return Column.coded(groups, np.array(texts, dtype=object))
