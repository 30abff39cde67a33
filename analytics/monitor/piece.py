"""Some names' share of the Monitor, which can be worked out apart from the others' and stored."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analytics.arrays import Dates, Floats
from analytics.notes import Note
from analytics.origins import Input


class Past(NamedTuple):
    """A row's quoted `basis` in bp on each of its `dates`; and the part of it that makes its sparkline."""

    dates: Dates
    basis: Floats
    last_year: Floats


@dataclass(frozen=True, eq=False)
class Piece:
    """`rows` and `misses` are indexed by the place in `pasts`. `given` lists the values before any fit."""

    rows: pd.DataFrame
    misses: pd.DataFrame
    pasts: Sequence[Past]
    notes: Sequence[Note]
    given: Callable[[], Iterable[Input]]

    def to_bytes(self) -> bytes:
        """As JSON, so that reading it back runs no code."""
        pasts = [
            (past.dates.astype(np.int64).tolist(), past.basis.tolist(), past.last_year.tolist()) for past in self.pasts
        ]
        notes, given = [note.parts() for note in self.notes], [vars(each) for each in self.given()]
        return json.dumps([_plain(self.rows), _plain(self.misses), pasts, notes, given]).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Piece":
        rows, misses, pasts, notes, given = json.loads(data)
        return cls(
            _table(rows),
            _table(misses),
            [Past(np.array(days, "datetime64[D]"), np.array(basis), np.array(year)) for days, basis, year in pasts],
            [Note(*parts) for parts in notes],
            partial(tuple, [Input(**each) for each in given]),
        )


def _plain(table: pd.DataFrame) -> dict[str, Any]:
    columns = {
        name: (str(own.dtype), (own.astype("str") if own.dtype.kind == "M" else own).tolist())
        for name, own in table.items()
    }
    return {"index": table.index.tolist(), "columns": columns}


def _table(stored: dict[str, Any]) -> pd.DataFrame:
    index = pd.Index(stored["index"], dtype=np.int64)
    return pd.DataFrame({name: pd.Series(own, index, kind) for name, (kind, own) in stored["columns"].items()}, index)
