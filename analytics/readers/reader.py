"""The entry points."""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

from analytics.readers import words
from analytics.readers.options import ReadKeywords, ReadOptions
from analytics.readers.results import COLUMNS, Reading
from analytics.readers.source import Source, load


def read(sources: Iterable[Source | str | Path], options: ReadOptions | None = None) -> Reading:
    found = {}
    for item in sources:
        source = item if isinstance(item, Source) else load(Path(item), Path(item).name)
        f = pd.read_csv(io.BytesIO(source.data)).rename(columns={"spread_bp": "mid_bp"})
        f = f.assign(source=source.name, row=f.index + 2)
        kind = "book" if "notional" in f else "quotes" if "tenor" in f else "fx"
        if kind == "fx":
            f = f.assign(pair=f.columns[1], rate=f.iloc[:, 1])
        if kind == "quotes":
            if "mid_bp" not in f:
                f["mid_bp"] = (f["bid_bp"] + f["ask_bp"]) / 2
            f = f.assign(tenor_years=f["tenor"].map(words.tenor), quote_type="par", seniority="", clause="")
            f = f.sort_values(["date", "entity", "currency", "tenor_years"], ignore_index=True)
        found[kind] = f.reindex(columns=list(COLUMNS[kind]), fill_value=np.nan).astype(dict(COLUMNS[kind]))
    return Reading(**found)  # type: ignore[arg-type]


def read_quotes(*paths: Source | str | Path, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    return read(paths, ReadOptions(**options)).quotes


def read_fx(*paths: Source | str | Path, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    return read(paths, ReadOptions(**options)).fx


def read_rates(*paths: Source | str | Path, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    return read(paths, ReadOptions(**options)).rates


def read_book(*paths: Source | str | Path, **options: Unpack[ReadKeywords]) -> pd.DataFrame:
    return read(paths, ReadOptions(**options)).book
