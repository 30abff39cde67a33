"""A sheet as columns of text. Each distinct text is held and examined once, which is what makes long files quick."""

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats, Ints
from analytics.readers.cells import Kind, clean, kind_of

Texts: TypeAlias = NDArray[np.object_]
Kinds: TypeAlias = NDArray[np.int8]

_BATCH = 2048


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `texts[codes[i]]`. `plain` is each text as a float, where Python reads it as one, or else NaN."""

    codes: Ints
    texts: Texts
    text_kinds: Kinds
    plain: Floats

    @classmethod
    def of(cls, cells: Texts | Sequence[str]) -> Self:
        cells = np.asarray(cells, dtype=object)
        sample = cells[:: max(1, len(cells) // 20_000)]
        if len(cells) > 40_000 and len(set(sample)) > 0.8 * len(sample):
            return cls.coded(np.arange(len(cells)), cells.copy())
        return cls.coded(*pd.factorize(cells))

    @classmethod
    def coded(cls, codes: Ints, texts: Texts) -> Self:
        plain = _plain_numbers(texts)
        kinds = np.full(len(texts), Kind.NUMBER, dtype=np.int8)
        known: dict[str, tuple[str, Kind]] = {}
        for i in np.flatnonzero(np.isnan(plain)).tolist():
            if (raw := texts[i]) not in known:
                known[raw] = (text := clean(raw), kind_of(text))
            texts[i], kinds[i] = known[raw]
        return cls(codes, texts, kinds, plain)

    @cached_property
    def kinds(self) -> Kinds:
        return self.text_kinds[self.codes]

    @cached_property
    def filled(self) -> Bools:
        return self.kinds > Kind.MISSING

    @cached_property
    def usual_kind(self) -> Kind:
        """The commonest kind among the filled cells. Two-way quotes count as numbers."""
        counts = np.bincount(self.kinds, minlength=len(Kind))
        counts[Kind.NUMBER] += counts[Kind.TWO_WAY]
        counts[: Kind.NUMBER] = 0
        return Kind(int(counts.argmax()))

    def text(self, row: int) -> str:
        return str(self.texts[self.codes[row]]).strip()

    def sample(self, most: int = 50) -> list[str]:
        """Some of the distinct texts of the filled cells."""
        return [text.strip() for text in self.texts[np.flatnonzero(self.text_kinds > Kind.MISSING)[:most]]]

    def take(self, rows: Ints) -> "Column":
        codes = self.codes[rows]
        if len(codes) * 16 < len(self.texts):
            used, codes = np.unique(codes, return_inverse=True)
        else:
            is_used = np.zeros(len(self.texts), dtype=bool)
            is_used[codes] = True
            used, codes = np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[codes]
        return Column(codes, self.texts[used], self.text_kinds[used], self.plain[used])

    def ints(self, meaning: Callable[[str], int]) -> Ints:
        """`meaning` of each cell. A mark for no value is passed as ""."""
        return np.array([meaning(text) for text in self._values()], dtype=np.int64)[self.codes]

    def floats(self, meaning: Callable[[str], float]) -> Floats:
        return np.array([meaning(text) for text in self._values()], dtype=np.float64)[self.codes]

    def strings(self, meaning: Callable[[str], str] = str) -> Texts:
        return np.array([meaning(text) for text in self._values()], dtype=object)[self.codes]

    def _values(self) -> list[str]:
        return [text.strip() for text in np.where(self.text_kinds > Kind.MISSING, self.texts, "")]


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns of equal length, whose first cells are row 1 of the file or sheet."""

    file: str
    sheet: str
    columns: list[Column]
    delimiter: str = ""
    is_workbook: bool = False

    def cells(self, row: int) -> list[str]:
        return [column.text(row) if column.filled[row] else "" for column in self.columns]


def columns_of(rows: Sequence[Sequence[str]]) -> list[Column]:
    width = max(map(len, rows), default=0)
    return [Column.of([row[j] if j < len(row) else "" for row in rows]) for j in range(width)]


def letter(index: int) -> str:
    """A for 0 and AA for 26, as a spreadsheet names its columns."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _plain_numbers(texts: Texts) -> Floats:
    numbers = np.empty(len(texts))
    for start in range(0, len(texts), _BATCH):
        batch = texts[start : start + _BATCH]
        with contextlib.suppress(ValueError):
            if "_" not in "".join(batch):
                numbers[start : start + _BATCH] = batch.astype(np.float64)
                continue
        numbers[start : start + _BATCH] = [_plain_number(text) for text in batch]
    return np.where(np.abs(numbers) < 1e30, numbers, np.nan)


def _plain_number(text: str) -> float:
    try:
        return math.nan if "_" in text else float(text)
    except ValueError:
        return math.nan
