"""A sheet as columns of text. Each distinct text is held and examined once, which is what makes long files quick."""

import contextlib
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats, Ints
from analytics.readers.formats.cells import Kind, clean, kind_of

Texts: TypeAlias = NDArray[np.object_]
Kinds: TypeAlias = NDArray[np.int8]

_BATCH = 2048
_DECIMAL_COMMA = re.compile(r"-?(?:\d+,(?:\d\d?|\d{4,})|0,\d+)")


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `texts[codes[i]]`. `plain` is each text as a float, where it is a bare number, or else NaN.

    A number that was never held as text has "" in `texts`.
    """

    codes: Ints
    texts: Texts
    text_kinds: Kinds
    plain: Floats

    @classmethod
    def of(cls, cells: Texts | Sequence[str]) -> Self:
        return cls.coded(*pd.factorize(np.asarray(cells, dtype=object)))

    @classmethod
    def of_numbers(cls, numbers: Floats) -> Self:
        """NaN is a blank cell."""
        texts = np.empty(len(numbers), dtype=object)
        texts.fill("")
        return cls(np.arange(len(numbers)), texts, ~np.isnan(numbers) * np.int8(Kind.NUMBER), numbers)

    @classmethod
    def stacked(cls, parts: Sequence[Self]) -> Self:
        offsets = np.cumsum([0, *(len(part.texts) for part in parts)])
        codes = np.concatenate([part.codes + offset for part, offset in zip(parts, offsets, strict=False)])
        texts, kinds = np.concatenate([p.texts for p in parts]), np.concatenate([p.text_kinds for p in parts])
        return cls(codes, texts, kinds, np.concatenate([part.plain for part in parts]))

    @classmethod
    def coded(cls, codes: Ints, texts: Texts) -> Self:
        plain = _plain_numbers(texts)
        kinds = np.full(len(texts), Kind.NUMBER, dtype=np.int8)
        for i in np.flatnonzero(np.isnan(plain)).tolist():
            texts[i] = clean(texts[i])
            kinds[i] = kind_of(texts[i])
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
        return self._spelt(int(self.codes[row]))

    def sample(self, most: int = 50) -> list[str]:
        """Some of the distinct texts of the filled cells."""
        return [self._spelt(code) for code in np.flatnonzero(self.text_kinds > Kind.MISSING)[:most].tolist()]

    def take(self, rows: Ints) -> "Column":
        """These rows alone. A text that none of them has is dropped, or marked blank."""
        codes = self.codes[rows]
        if len(codes) * 16 < len(self.texts):
            used, codes = np.unique(codes, return_inverse=True)
            return Column(codes, self.texts[used], self.text_kinds[used], self.plain[used])
        is_used = np.zeros(len(self.texts), dtype=bool)
        is_used[codes] = True
        return Column(codes, self.texts, self.text_kinds * is_used, np.where(is_used, self.plain, np.nan))

    @property
    def has_two_way(self) -> bool:
        """Whether any cell holds a bid and an ask."""
        return bool((self.text_kinds == Kind.TWO_WAY).any())

    def blanked(self, rows: Bools) -> "Column":
        """With nothing in these rows."""
        codes = np.where(rows, len(self.texts), self.codes)
        texts, plain = np.append(self.texts, ""), np.append(self.plain, np.nan)
        return Column(codes, texts, np.append(self.text_kinds, np.int8(Kind.BLANK)), plain).take(np.arange(len(codes)))

    def ints(self, meaning: Callable[[str], int]) -> Ints:
        """`meaning` of each cell. A mark for no value is passed as ""."""
        return np.array([meaning(text) for text in self._values()], dtype=np.int64)[self.codes]

    def floats(self, meaning: Callable[[str], float]) -> Floats:
        return np.array([meaning(text) for text in self._values()], dtype=np.float64)[self.codes]

    def strings(self, meaning: Callable[[str], str] = str) -> Texts:
        return np.array([meaning(text) for text in self._values()], dtype=object)[self.codes]

    def _values(self) -> list[str]:
        return [self._spelt(code) if kind > Kind.MISSING else "" for code, kind in enumerate(self.text_kinds.tolist())]

    def _spelt(self, code: int) -> str:
        text = str(self.texts[code]).strip()
        return text if text or self.text_kinds[code] == Kind.BLANK else spelt_number(self.plain[code])


@dataclass
class Styling:
    """What a workbook shows in one column besides its text. Rows count from 0."""

    struck: list[int] = field(default_factory=list)
    merged: list[tuple[int, int]] = field(default_factory=list)  # the first and the last row of each merged cell
    currencies: dict[int, str] = field(default_factory=dict)  # the code or the sign in a number's format, by row
    comments: dict[int, str] = field(default_factory=dict)  # by row


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns of equal length, whose first cells are row 1 of the file or sheet."""

    file: str
    sheet: str
    columns: list[Column]
    delimiter: str = ""
    is_workbook: bool = False
    styling: Mapping[int, Styling] = field(default_factory=dict)  # by column, for those that have any

    @property
    def stem(self) -> str:
        return stem_of(self.file)

    def cells(self, row: int) -> list[str]:
        return [column.text(row) if column.filled[row] else "" for column in self.columns]


def stem_of(path: str) -> str:
    """A file's name without its folders and endings: "italy" for "data/italy.csv.gz"."""
    return re.sub(r"(?:\.[A-Za-z]{3,4})?(?i:\.gz|\.zip)?$", "", re.split(r"[/\\]", path)[-1], count=1)


def columns_of(rows: Sequence[Sequence[str]]) -> list[Column]:
    width = max(map(len, rows), default=0)
    return [Column.of([row[j] if j < len(row) else "" for row in rows]) for j in range(width)]


def spelt_number(number: float) -> str:
    text = f"{number:.15g}"
    return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.2340 cannot be taken for 1,234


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
        return math.nan if "_" in text else float(text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text)
    except ValueError:
        return math.nan
