"""Which entity, day and currencies of a table of quotes the dashboard is showing."""

from dataclasses import dataclass

import pandas as pd

from analytics.errors import InputError
from analytics.market.quotes import QUANTO


@dataclass(frozen=True, eq=False)
class Selection:
    """`quotes` are one entity's on one day. `entities`, `days` and `currencies` are what there was to choose from."""

    quotes: pd.DataFrame
    entity: str
    date: pd.Timestamp
    liquid: str
    contract: str
    entities: tuple[str, ...]
    days: int
    currencies: tuple[str, ...]


def select(quotes: pd.DataFrame, entity: str, date: str, liquid: str, contract: str) -> Selection:
    """What was asked for. What was not is the first entity, and its latest day, with quotes in two currencies."""
    if quotes.empty:
        raise InputError("There are no CDS quotes in these files.")
    currency_counts = quotes.groupby("entity")["currency"].nunique()
    entities = tuple(currency_counts.index)
    if entity not in entities:
        entity = str(currency_counts.clip(upper=2).idxmax())
    own = quotes[quotes["entity"] == entity]
    by_day = own.groupby("date")["currency"].nunique().clip(upper=2)
    on_or_before = int((by_day.index <= pd.Timestamp(date)).sum()) if date else 0
    day = by_day.index[max(on_or_before - 1, 0)] if date else by_day[::-1].idxmax()
    chosen = own[own["date"] == day]
    currencies = tuple(sorted(set(chosen["currency"]) - {QUANTO}))
    pair = currency_pair(currencies, liquid, contract)
    return Selection(chosen, entity, chosen["date"].iloc[0], *pair, entities, len(by_day), currencies)


def currency_pair(quoted: tuple[str, ...], liquid: str, contract: str) -> tuple[str, str]:
    """The liquid currency is USD if that is quoted, and the contract currency EUR unless another is."""
    if liquid not in quoted:
        liquid = "USD" if "USD" in quoted or not quoted else quoted[0]
    others = [currency for currency in quoted if currency != liquid]
    if not contract or contract == liquid:
        contract = "EUR" if "EUR" in others else others[0] if others else "USD" if liquid == "EUR" else "EUR"
    return liquid, contract
