"""Trades' figures summed by name or by currency, with what the sums lack."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats, Ints
from analytics.notes import listing
from analytics.results import short_table
from analytics.risk.book import Book, Texts


def sums_by(
    keys: Mapping[str, NDArray[Any]], figures: Mapping[str, Floats], names: Sequence[str], lines: Ints
) -> pd.DataFrame:
    """The figures `names` on `lines`, summed for each value of the `keys`; NaN where no trade has one.

    `trades` counts those that have the first.
    """
    codes = np.zeros(len(lines), dtype=np.int64)
    for values in keys.values():
        own, distinct = pd.factorize(values[lines], sort=True)
        codes = codes * len(distinct) + own
    _, first, codes = np.unique(codes, return_index=True, return_inverse=True)
    found = {name: values[lines[first]] for name, values in keys.items()}
    for name in names:
        values = figures[name][lines]
        is_known = np.isfinite(values)
        counts = np.bincount(codes, is_known, len(first)).astype(np.int64)
        found.setdefault("trades", counts)
        found[name] = np.where(counts > 0, np.bincount(codes, np.where(is_known, values, 0.0), len(first)), np.nan)
    return pd.DataFrame(found)


def incomplete_names(book: Book, reasons: Texts, shown: Bools) -> dict[str, str]:
    """The names with a live trade that has a reason to be left out, each with its first."""
    lines = np.flatnonzero(shown & (reasons != "") & ~book.matured)[::-1]
    return dict(sorted(dict(zip(book.entities[lines], reasons[lines], strict=True)).items()))


def name_status(sums: pd.DataFrame, incomplete: Mapping[str, str]) -> pd.DataFrame:
    """With the columns `complete` and `status`."""
    names: Iterable[str] = sums["entity"].to_numpy(object)
    status = np.array(
        [f"Incomplete. {incomplete[name]}" if name in incomplete else "ok" for name in names], dtype=object
    )
    return sums.assign(complete=status == "ok", status=status)


def the_book(incomplete: Collection[str]) -> str:
    """The subject of a sentence on a total that leaves these names out."""
    if not incomplete:
        return "The book"
    return f"Without {name_list(incomplete)}, which {'is' if len(incomplete) == 1 else 'are'} incomplete, the book"


def name_list(names: Collection[str]) -> str:
    return listing([name or "a trade with no name" for name in names], 4 if len(names) == 4 else 3)


def whole_sums(names: pd.DataFrame, columns: Iterable[str]) -> dict[str, float]:
    """Of a table by name, over those that are `complete`; NaN if there is none."""
    is_whole = names["complete"].to_numpy(bool)
    return {column: total(names[column].to_numpy(float)[is_whole]) for column in columns}


def total(values: Floats) -> float:
    """Of those that are not NaN; NaN if there is none."""
    return np.nan if np.isnan(values).all() else float(np.nansum(values))


def amounts_table(frame: pd.DataFrame) -> str:
    amounts = {str(name): frame[name].map("{:z,.0f}".format) for name in frame.select_dtypes(float)}
    return short_table(frame.assign(**amounts))


def money(amount: float, currency: str = "", sign: bool = False) -> str:
    """An amount for a sentence, to three figures.

    >>> money(-8_140_000, "USD"), money(999_700, "EUR"), money(12.4, sign=True)
    ('USD −8.14m', 'EUR 1m', '+12')
    """
    rounded = float(f"{amount:.3g}")
    scale, unit = next((each for each in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if abs(rounded) >= each[0]), (1, ""))
    text = f"{rounded / scale:,g}{unit}" if unit else f"{rounded:z.0f}"
    return f"{currency} {'+' if sign and rounded >= 0.5 else ''}{text.replace('-', '−')}".strip()
