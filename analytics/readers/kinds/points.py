"""Quotes on their way to being joined: one array for each column, with every text as a number in a shared list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Ints
from analytics.readers.log import Log

Points: TypeAlias = dict[str, NDArray[Any]]

# Where each price comes from when a quote changes its sign.
OTHER_SIDE = {"bid_bp": "ask_bp", "ask_bp": "bid_bp", "mid_bp": "mid_bp"}
_TERMS = ("entity", "currency", "seniority", "quote_type")
LABELLED = (
    "entity",
    "currency",
    "quote_type",
    "seniority",
    "clause",
    "origin",
    "region",
    "sector",
    "country",
    "against",
    "source",
    "sheet",
)


class Labels:
    """Numbers the texts of one reading. The empty text is 0."""

    def __init__(self) -> None:
        self.texts = [""]
        self._codes = {"": 0}

    def code(self, text: str) -> int:
        if text not in self._codes:
            self._codes[text] = len(self.texts)
            self.texts.append(text)
        return self._codes[text]

    def distinct(self, codes: Ints) -> list[str]:
        """The texts that occur, sorted, without the empty one."""
        return sorted(self.texts[code] for code in _occurring(codes) if code)

    def translate(self, codes: Ints, change: Callable[[str], str]) -> Ints:
        table = np.zeros(len(self.texts), dtype=np.int32)
        for code in _occurring(codes):
            table[code] = self.code(change(self.texts[code]))
        return np.asarray(table[codes])

    def ranks(self, codes: Ints) -> tuple[Ints, int]:
        """Each text's place in alphabetical order, and the number of places."""
        order = [self._codes[text] for text in self.distinct(codes)]
        table = np.zeros(len(self.texts), dtype=np.int64)
        table[order] = np.arange(1, len(order) + 1)
        return table[codes], len(order) + 1


def _occurring(codes: Ints) -> Ints:
    """Most columns hold long runs of one code, of which only the first need be counted."""
    return np.flatnonzero(np.bincount(np.concatenate([codes[:1], codes[1:][codes[1:] != codes[:-1]]])))


@dataclass(frozen=True, eq=False)
class Part:
    """The quotes of one table."""

    file: str
    sheet: str
    points: Points
    name_is_a_guess: bool  # the entity is only what was left of a heading, a title or the file's name
    tickers: dict[str, str]  # other names that the table gives its entities
    quanto_sign: str  # "USDEUR" where the title says USD - EUR
    is_signed: bool  # whether its quoted bases are already liquid minus contract


def size(points: Points) -> int:
    return len(points["row"])


def terms_of(points: Points, labels: Labels) -> pd.DataFrame:
    """Each quote's row, name and terms."""
    texts = {name: pd.Categorical.from_codes(points[name], pd.Index(labels.texts)) for name in _TERMS}
    return pd.DataFrame({**{name: points[name] for name in ("row", "date", "tenor_years")}, **texts})


def select(points: Points, rows: Bools | Ints) -> Points:
    if rows.dtype == bool and rows.all():
        return points
    return {name: values[rows] for name, values in points.items()}


def stack(parts: Sequence[Points]) -> Points:
    """One after another. A column that only some have is blank in the others."""
    if len(parts) == 1:
        return parts[0]
    names = dict.fromkeys(name for part in parts for name in part)
    blanks = {name: np.int32(0) if name in LABELLED else np.nan for name in names}
    return {
        name: np.concatenate([part[name] if name in part else np.full(size(part), blanks[name]) for part in parts])
        for name in names
    }


def skip_points(
    points: Points, rows: Bools, reason: Callable[[int], str], labels: Labels, log: Log, faulty: bool = True
) -> None:
    at = np.flatnonzero(rows)

    def skip(file: int, sheet: int) -> None:
        own = at[(points["source"][at] == file) & (points["sheet"][at] == sheet)]
        log.skip_rows(labels.texts[file], labels.texts[sheet], points["row"][own], "", lambda i: reason(own[i]), faulty)

    for file, sheet in sorted(set(zip(points["source"][at].tolist(), points["sheet"][at].tolist(), strict=True))):
        skip(file, sheet)
