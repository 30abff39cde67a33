"""The four tables of loaded data: what makes one sound, and how a later one joins an earlier."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.arrays import Bools
from analytics.entities import entity_key
from analytics.errors import InputError
from analytics.market.quotes import QUANTO
from analytics.market.tenors import tenor_label
from analytics.notes import Note, counted, listing
from analytics.readers import words
from analytics.readers.results import COLUMNS, DATE, empty

SENIOR = "senior"
POINT = ["entity", "seniority", "currency", "date", "tenor_years"]
"""With the clause, what a quote is known by."""

_REQUIRED = {
    "quotes": ("date", "entity", "currency", "tenor_years", "mid_bp"),
    "fx": ("date", "pair", "rate"),
    "rates": ("currency", "tenor_years", "zero_rate"),
    "book": ("trade_id", "entity", "currency", "side", "notional", "coupon_bp", "maturity"),
}
_BLANK: Mapping[str, object] = {"str": "", "float64": np.nan, "int64": 0, DATE: pd.NaT}


def checked_table(kind: str, table: pd.DataFrame | None) -> pd.DataFrame:
    """The table with every usual column. A book's rows are judged one by one when it is valued."""
    if table is None:
        return empty(kind)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{kind} must be a pandas DataFrame. To read files, use MarketData.read.")
    if missing := [name for name in _REQUIRED[kind] if name not in table]:
        raise InputError(f"The table of {kind} lacks the column {', '.join(missing)}.")
    if kind == "book":
        return table.reset_index(drop=True)
    columns = {name: _column(table, kind, name, dtype) for name, dtype in COLUMNS[kind].items()}
    table = table.assign(**columns).reset_index(drop=True)
    if kind == "quotes":
        return _checked_quotes(table)
    if kind == "fx":
        _refuse(table, kind, ~(np.isfinite(table["rate"]) & (table["rate"] > 0)), "its rate is not a positive number")
        _refuse(table, kind, ~table["pair"].str.fullmatch("[A-Z]{6}"), "its pair is not written as EURUSD")
    else:
        _refuse(table, kind, ~(table["tenor_years"] > 0), "its tenor is not above zero")
    return table


def one_spelling(*tables: pd.DataFrame) -> list[pd.DataFrame]:
    """The tables with each entity spelt as where it first stands."""
    shown: dict[str, str] = {}
    spelt = []
    for table in tables:
        names = {name: shown.setdefault(entity_key(str(name)), name) for name in table["entity"].dropna().unique()}
        changed = {name: first for name, first in names.items() if name != first}
        spelt.append(table.assign(entity=table["entity"].replace(changed)) if changed else table)
    return spelt


def join_quotes(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """A later quote for the same point wins. One that names no clause stands for whichever clause is in use."""
    if old.empty or new.empty:
        return (new if old.empty else old), []
    near = old[old["entity"].isin(new["entity"].unique()) & old["date"].isin(new["date"].unique())]
    met = (
        near[[*POINT, "clause", "mid_bp", "quote_type", "source"]]
        .reset_index()
        .merge(new, on=POINT, suffixes=("_old", ""))
    )
    same = met["clause_old"] == met["clause"]
    lost = met[same | (met["clause_old"] == "") | (met["clause"] == "")]
    # Where a quote with no clause gives way to several, the one on the 2014 terms is shown in its place.
    lost = lost.sort_values("clause", key=lambda own: ~own.str.endswith("14"), kind="stable").drop_duplicates("index")
    table = _stacked(old[~old.index.isin(met["index"][same])], new)
    if lost.empty:
        return table, []
    first = lost.iloc[(lost["mid_bp"] - lost["mid_bp_old"]).abs().argmax()]
    point = f"{first['entity']} {tenor_label(first['tenor_years'])} {first['currency']} {first['clause']}".strip()
    change = f"{point} was {first['mid_bp_old']:.6g} bp and is now {first['mid_bp']:.6g}"
    if first["quote_type_old"] != first["quote_type"]:
        change += f" ({first['quote_type_old']} then, {first['quote_type']} now)"
    sources = listing([name for name in lost["source_old"].unique() if name], 3)
    text = f"It replaces {counted(len(lost), 'earlier quote')}{f' from {sources}' if sources else ''}: {change}."
    return table, [Note(text, "replaced-quotes", place=str(first["source"]))]


def join_fx(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """A later rate for a pair and day wins, whichever way round it is quoted. The pair keeps its first direction."""
    if old.empty or new.empty:
        return (new if old.empty else old), []
    inverse = new["pair"].str[3:] + new["pair"].str[:3]
    turned = inverse.isin(old["pair"].unique()) & ~new["pair"].isin(old["pair"].unique())
    new = new.assign(pair=new["pair"].mask(turned, inverse), rate=new["rate"].mask(turned, 1 / new["rate"]))
    lost = _is_in(old, new, ["date", "pair"])
    table = _stacked(old[~lost], new).sort_values("date", kind="stable", ignore_index=True)
    return table, _replaced(int(lost.sum()), "earlier exchange rate", "replaced-fx")


def join_rates(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """A later curve for a currency and day replaces the earlier one whole: two sources' points make no one curve."""
    if old.empty or new.empty:
        return (new if old.empty else old), []
    lost = _is_in(old, new, ["date", "currency"])
    count = len(old[lost].drop_duplicates(["date", "currency"]))
    return _stacked(old[~lost], new), _replaced(count, "earlier rate curve", "replaced-rates")


def join_books(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """A later trade replaces one with its id, entity and currency. Ids that are only row numbers match nothing."""
    if old.empty or new.empty:
        return (new if old.empty else old), []
    is_numbered = old["trade_id"].astype(str).str.fullmatch(r"row \d+").to_numpy(bool)
    lost = _is_in(old, new, ["trade_id", "entity", "currency"]) & ~is_numbered
    notes = _replaced(int(lost.sum()), "earlier trade", "replaced-trades")
    if twins := int(_is_in(new, old[~lost], list(_REQUIRED["book"][1:])).sum()):
        text = f"The book already has the same terms as {counted(twins, 'new trade')}. Both are counted."
        notes.append(Note(text, "repeated-trades", "warning"))
    return _stacked(old[~lost], new), notes


def _column(table: pd.DataFrame, kind: str, name: str, dtype: str) -> "pd.Series[float]":
    if name not in table:
        return pd.Series(_BLANK[dtype], index=table.index, dtype=dtype)
    try:
        return (table[name].fillna("") if dtype == "str" else table[name]).astype(dtype)  # type: ignore[call-overload,no-any-return]
    except (TypeError, ValueError):
        wanted = "dates" if dtype == DATE else "numbers"
        raise InputError(f"In the table of {kind}, the column {name} must hold {wanted}.") from None


def _checked_quotes(table: pd.DataFrame) -> pd.DataFrame:
    tiers = {tier: (words.seniority(tier) or tier) if tier else SENIOR for tier in table["seniority"].unique()}
    table = table.assign(
        seniority=table["seniority"].replace({old: new for old, new in tiers.items() if old != new}),
        quote_type=table["quote_type"].mask(table["quote_type"] == "", "par"),
    )
    is_spread = (table["quote_type"] != "upfront") & (table["currency"] != QUANTO)
    for rows, fault in (
        (table["date"].isna(), "it has no date"),
        (table["entity"] == "", "it names no entity"),
        (table["currency"] == "", "it names no currency"),
        (~table["tenor_years"].between(0.08, 100), "its tenor is not from a month to 100 years"),
        (~np.isfinite(table["mid_bp"]), "its mid is not a number"),
        (is_spread & (table["mid_bp"] < 0), "its spread is negative"),
        (table["bid_bp"] > table["ask_bp"], "its bid is above its ask"),
        (~table["quote_type"].isin(["par", "conventional", "upfront"]), "it is not par, conventional or upfront"),
        (table.duplicated([*POINT, "clause"]), "an earlier row is for the same point"),
    ):
        _refuse(table, "quotes", rows, fault)
    return table


def _refuse(table: pd.DataFrame, kind: str, rows: "pd.Series[bool] | Bools", fault: str) -> None:
    if np.any(rows):
        raise InputError(f"Row {int(np.argmax(rows)) + 1} of the {len(table):,} in the table of {kind}: {fault}.")


def _is_in(table: pd.DataFrame, other: pd.DataFrame, keys: list[str]) -> Bools:
    found = table[keys].merge(other[keys].drop_duplicates(), on=keys, how="left", indicator=True)
    return np.asarray(found["_merge"] == "both")


def _stacked(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    table = pd.concat([old, new], ignore_index=True)
    texts = [name for name in set(old) ^ set(new) if table[name].dtype == "str"]
    return table.fillna(dict.fromkeys(texts, ""))


def _replaced(count: int, what: str, code: str) -> list[Note]:
    return [Note(f"It replaces {counted(count, what)}.", code)] if count else []
