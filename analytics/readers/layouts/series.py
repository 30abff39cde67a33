"""Group a table's value columns into series: a bid, an ask and a mid of one entity, currency and tenor."""

import dataclasses
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from analytics.market.tenors import tenor_label
from analytics.readers import words
from analytics.readers.layouts.layout import Field, Layout
from analytics.readers.layouts.titles import Facts

_Identity: TypeAlias = tuple[Facts, tuple[Field | None, ...]]
_MIDS = ("mid", "spread", "last", "")
KEYS = ("date", "tenor", "maturity", "currency", "entity", "seniority", "clause")


@dataclass(frozen=True, eq=False)
class Series:
    facts: Facts
    bid: Field | None
    ask: Field | None
    mid: Field | None

    @property
    def fields(self) -> list[Field]:
        return [field for field in (self.bid, self.ask, self.mid) if field]


def group(layout: Layout, fields: list[Field]) -> list[Series]:
    sides: dict[_Identity, dict[str, list[Field]]] = {}
    previous: _Identity = (Facts(), ())
    all_named = all(f.facts.name or f.facts.entity or not f.title for f in fields)
    is_named = not layout.having("entity") and (all_named or layout.has_names_across)
    for field in fields:
        facts = field.facts._replace(field="", unit="", topic="", name=field.facts.name if is_named else "")
        keys = tuple(layout.key(role, field) for role in KEYS)
        same = previous if previous[1] == keys and not (field.title or field.said) else (facts, keys)
        sides.setdefault(same, {}).setdefault(field.facts.field, []).append(field)
        previous = same
    series = [each for (facts, _), by_field in sides.items() for each in _series(layout, facts, by_field)]
    tenors = {each.facts.tenor for each in series if each.facts.currency != words.QUANTO}
    if len(tenors) == 1:  # a basis beside spreads of one tenor has that tenor
        shared = Facts(tenor=tenors.pop())
        series = [dataclasses.replace(each, facts=each.facts.otherwise(shared)) for each in series]
    return series


def explain(layout: Layout, series: Series) -> None:
    facts = series.facts
    tenor = tenor_label(float(facts.tenor)) if facts.tenor else ""
    what = [facts.entity or facts.name, facts.currency, tenor, facts.seniority, facts.clause, facts.quote_type]
    for side, field in (("bid", series.bid), ("ask", series.ask), ("mid", series.mid)):
        if field:
            side = "bid/ask" if field.cells.has_two_way else side
            layout.meanings[field.index] = " ".join(filter(None, [*what, side]))


def _series(layout: Layout, facts: Facts, by_field: dict[str, list[Field]]) -> list[Series]:
    bids, asks = _of_whole_pairs(layout, by_field.get("bid", []), by_field.get("ask", []))
    mids = next((by_field[field] for field in _MIDS if field in by_field), [])
    mids += [f for name in _MIDS for f in by_field.get(name, []) if f not in mids and f.cells.has_two_way]
    untitled = [field for field in by_field.get("", []) if not field.title]
    beaten = [field for name in ("spread", "last") for field in by_field.get(name, []) if field not in mids]
    layout.left_out |= {field.index: "another column gives the mid." for field in beaten}
    if len(mids) == 1 and untitled and untitled != mids:
        mids = [*mids, *untitled]
    if len(mids) == 2 and not bids and not asks and (untitled or len({f.title for f in mids}) == 1):
        low, high = (field.cells.plain[field.cells.codes] for field in mids)
        if np.count_nonzero(low <= high) > 2 * np.count_nonzero(low > high):
            layout.note(f"columns {mids[0].label} and {mids[1].label} were read as bid and ask.", "bid-and-ask")
            bids, asks, mids = mids[:1], mids[1:], []
    if len(mids) > 1 and not mids[-1].title:
        titles = tuple(layout.retitled(field, "skip") for field in reversed(mids) if not field.title)
        raise layout.ask(f": column {mids[-1].label} has no title to say what its numbers are.", "columns", titles)
    if len(bids) == len(asks) == len(mids) == 1 and mids[0].facts.field != "mid" and _is_width(bids[0], mids[0]):
        layout.left_out[mids[0].index] = "it does not lie between the bid and the ask."
        mids = []
    if any(field.cells.has_two_way for field in mids):
        layout.left_out |= {f.index: "another column gives the mid." for f in mids if f.facts.field in _MIDS[:-1]}
        mids = [field for field in mids if field.cells.has_two_way]
    count = max(len(bids), len(asks), len(mids))
    return [Series(facts, *(side[i] if i < len(side) else None for side in (bids, asks, mids))) for i in range(count)]


def _of_whole_pairs(layout: Layout, bids: list[Field], asks: list[Field]) -> tuple[list[Field], list[Field]]:
    """With "JPM Bid" left out, "JPM Ask" goes too, or it would be paired with another dealer's bid."""
    whole = {field.facts.name for field in bids} & {field.facts.name for field in asks} - {""}
    if len(bids) == len(asks) or not whole:
        return bids, asks
    odd = [field for field in (*bids, *asks) if field.facts.name not in whole]
    layout.unaccounted |= {field.index: "it is one side of a quote whose other side is not read." for field in odd}
    return [field for field in bids if field not in odd], [field for field in asks if field not in odd]


def _is_width(bid: Field, spread: Field) -> bool:
    """Beside a bid and an ask, "Spread" may be the distance between them."""
    bids, spreads = (field.cells.plain[field.cells.codes] for field in (bid, spread))
    return not np.count_nonzero(spreads >= bids) > np.count_nonzero(spreads < bids)
