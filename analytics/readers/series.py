"""Group a table's value columns into series: a bid, an ask and a mid of one entity, currency and tenor."""

import dataclasses
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from analytics.market.tenors import tenor_label
from analytics.readers import words
from analytics.readers.cells import Kind
from analytics.readers.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.titles import Facts

_Identity: TypeAlias = tuple[Facts, tuple[Field | None, ...]]
_MIDS = ("mid", "spread", "last", "")
_STANDARD_COUPONS = (25, 100, 300, 500, 750, 1000, 1, 5, 0.01, 0.05)


@dataclass(frozen=True, eq=False)
class Series:
    facts: Facts
    bid: Field | None
    ask: Field | None
    mid: Field | None

    @property
    def fields(self) -> list[Field]:
        return [field for field in (self.bid, self.ask, self.mid) if field]


def value_fields(layout: Layout) -> list[Field]:
    """The columns that hold quotes."""
    if not layout.having(VALUE):
        for field in layout.having(PARAMETER):
            if field.word == "rate":
                layout.fields[field.index] = dataclasses.replace(field, role=VALUE, facts=Facts(unit=field.facts.unit))
    _find_coupon(layout)
    _find_bases(layout)
    fields = []
    for field in layout.having(VALUE):
        if field.facts.field == "other":
            layout.left_out[field.index] = "it is not a quote."
        elif field.title or not any(layout.table.own_titles) or _follows_a_title(layout, field):
            fields.append(field)
        else:
            layout.left_out[field.index] = "it has no title."
    if not fields:
        fields = [field for field in layout.having(VALUE) if not field.title]
    named = [field for field in fields if field.facts.names_a_series or field.facts.date or _is_unit(field)]
    # A title with words that mean nothing here counts only if it is the one title for its currency, tenor and side.
    taken = {("", "", ""), *(_point(field.facts) for field in named if not field.facts.name)}
    if layout.having("entity"):
        kept = [field for field in named if not field.facts.name or _point(field.facts) not in taken] or named
        if not kept and sum(bool(field.title) for field in fields) > 1:
            titles = tuple(f"{field.title}=mid" for field in fields if field.title)
            raise layout.ask(" has several columns of numbers, and none is titled as a quote.", "columns", titles)
        return kept or fields
    if any(not (field.facts.name or field.facts.entity) for field in named):
        return [field for field in fields if not field.facts.name or _point(field.facts) not in taken]
    return fields


def group(layout: Layout, fields: list[Field]) -> list[Series]:
    sides: dict[_Identity, dict[str, list[Field]]] = {}
    previous: _Identity = (Facts(), ())
    is_named = not layout.having("entity") and all(f.facts.name or f.facts.entity or not f.title for f in fields)
    for field in fields:
        facts = field.facts._replace(field="", unit="", topic="", name=field.facts.name if is_named else "")
        keys = tuple(layout.key(role, field) for role in ("date", "tenor", "maturity", "currency"))
        same = previous if previous[1] == keys and not field.title else (facts, keys)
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
            side = "bid/ask" if (field.cells.text_kinds == Kind.TWO_WAY).any() else side
            layout.meanings[field.index] = " ".join(filter(None, [*what, side]))


def _series(layout: Layout, facts: Facts, by_field: dict[str, list[Field]]) -> list[Series]:
    bids, asks = by_field.get("bid", []), by_field.get("ask", [])
    mids = next((by_field[field] for field in _MIDS if field in by_field), [])
    mids += [f for name in _MIDS for f in by_field.get(name, []) if f not in mids and _is_two_way(f)]
    untitled = [field for field in by_field.get("", []) if not field.title]
    if len(mids) == 1 and untitled and untitled != mids:
        mids = [*mids, *untitled]
    if len(mids) == 2 and not bids and not asks and (untitled or len({f.title for f in mids}) == 1):
        low, high = (field.cells.plain[field.cells.codes] for field in mids)
        if np.count_nonzero(low <= high) > 2 * np.count_nonzero(low > high):
            layout.note(f"columns {mids[0].label} and {mids[1].label} were read as bid and ask.")
            bids, asks, mids = mids[:1], mids[1:], []
    if len(mids) > 1 and not mids[-1].title:
        titles = tuple(f"{field.label.split()[0]}=skip" for field in mids if not field.title)
        raise layout.ask(f": column {mids[-1].label} has no title to say what its numbers are.", "columns", titles)
    if len(bids) == len(asks) == len(mids) == 1 and mids[0].facts.field != "mid" and _is_width(bids[0], mids[0]):
        layout.left_out[mids[0].index] = "it does not lie between the bid and the ask."
        mids = []
    if any(map(_is_two_way, mids)):
        mids = [field for field in mids if _is_two_way(field)]
    count = max(len(bids), len(asks), len(mids))
    return [Series(facts, *(side[i] if i < len(side) else None for side in (bids, asks, mids))) for i in range(count)]


def _is_two_way(field: Field) -> bool:
    return bool((field.cells.text_kinds == Kind.TWO_WAY).any())


def _is_width(bid: Field, spread: Field) -> bool:
    """Beside a bid and an ask, "Spread" may be the distance between them."""
    bids, spreads = (field.cells.plain[field.cells.codes] for field in (bid, spread))
    return not np.count_nonzero(spreads >= bids) > np.count_nonzero(spreads < bids)


def _is_unit(field: Field) -> bool:
    return bool(field.facts.unit and not field.facts.name)


def _point(facts: Facts) -> tuple[str, str, str]:
    return facts.currency, facts.tenor, facts.field if facts.field in ("bid", "ask") else ""


def _follows_a_title(layout: Layout, field: Field) -> bool:
    """An untitled column of numbers may be the ask beside its neighbour's bid."""
    left = layout.fields[max(field.index - 1, 0)]
    is_overflow = layout.table.grid.delimiter == "," and not any(layout.table.own_titles[field.index :])
    is_bare = left.role == VALUE and bool(left.title) and not left.facts.field and not _is_two_way(left)
    return is_bare and not is_overflow and bool(left.facts.currency or left.facts.tenor)


def _find_bases(layout: Layout) -> None:
    """Beside spreads, "USD-EUR" is their difference, unless its numbers are those of an exchange rate."""
    for field in layout.having(VALUE):
        numbers = field.cells.plain[~np.isnan(field.cells.plain)]
        is_rate = len(numbers) and not field.facts.tenor and ((numbers > 0.5) & (numbers < 2.5)).all()
        if field.facts.sign and not is_rate:
            layout.fields[field.index] = dataclasses.replace(field, facts=field.facts._replace(currency=words.QUANTO))


def _find_coupon(layout: Layout) -> None:
    """Beside an upfront, a "Running" or "Spread" column of standard coupons is the coupon."""
    fields = layout.having(VALUE)
    if layout.having("coupon") or not any(field.facts.quote_type == "upfront" for field in fields):
        return
    for field in fields:
        numbers = field.cells.plain[~np.isnan(field.cells.plain)]
        is_standard = len(numbers) > 0 and np.isin(numbers, _STANDARD_COUPONS).all()
        is_running = "running" in words.plain(field.title) or (field.facts.field == "spread" and is_standard)
        if is_running and field.facts.quote_type != "upfront":
            layout.fields[field.index] = dataclasses.replace(field, role="coupon")
