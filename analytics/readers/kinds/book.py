"""A book of CDS trades."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.arrays import Bools, Floats
from analytics.entities import display_name
from analytics.errors import InputError
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.cells import shown
from analytics.readers.formats.grid import Texts
from analytics.readers.kinds.book_currencies import foreign_notionals, trade_currencies
from analytics.readers.kinds.legends import MULTIPLES, multiple_of
from analytics.readers.kinds.naming import Names
from analytics.readers.kinds.products import is_headed_index, live_trades, single_names
from analytics.readers.kinds.sides import (
    against_their_signs,
    bought_and_sold,
    by_side,
    parties,
    sides_by_party,
    sides_by_sign,
    sides_in,
)
from analytics.readers.kinds.tidy import sheet_frame
from analytics.readers.layouts import units
from analytics.readers.layouts.dates import Calendar
from analytics.readers.layouts.layout import AS_READ, PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.numbers import decimal_mark, parse_number
from analytics.readers.layouts.tables import NoTable
from analytics.readers.log import Log
from analytics.readers.results import COLUMNS, Understood

_WHAT_IS_LEFT = ("currentnotional", "netnotional", "netposition", "position")
_SMALLEST_NOTIONAL = 1000
_NOT_THE_COUPON = re.compile(r"current|market|mkt|\bpar\b|implied|credit|mid|mark|quoted|bond", re.IGNORECASE)
_AS_OF = words.word_set("asof asofdate valuationdate pricingdate businessdate cob cobdate snapdate")
_TRAILING_MINUS = re.compile(r"([^-]*\d[^-]*?) ?- ?([^-\d]*)")  # as accounting systems write it: 5000000-
_AMOUNT = re.compile(r"(?:([a-z]{3}) ?)?(\(?[-+$€£]{0,2} ?[\d.,' ]+(?:e[+-]?\d+)?) ?([a-z]+)?(\))? ?([a-z]{3}|[$€£])?")


def read_book_table(layout: Layout) -> pd.DataFrame:
    if not layout.having("entity") and is_headed_index(layout):
        raise NoTable(f"{layout.place} holds trades on an index, not on a single name.")
    sound = single_names(layout, are_trades=True) & live_trades(layout) & ~layout.overflowing()
    if not sound.any() and not layout.log.fault_count:
        raise NoTable(f"{layout.place} holds no live trade.")
    both = bought_and_sold(layout, sided) if (sided := by_side(layout)) else []
    notional, maturity = both[0] if both else _notional(layout), _needed(layout, "maturity")
    coupon = None if layout.options.coupon_bp is not None and not layout.having("coupon") else _coupon_field(layout)
    multiple = multiple_of(layout, notional)
    mark = _decimal_mark(layout, notional, coupon, is_whole=multiple == 1)
    calendar = Calendar(layout, layout.having("maturity", "date"))

    def check(field: Field | None, good: np.ndarray, what: str) -> None:
        if field:
            layout.refuse(sound & ~good, field, what)
            sound[~good] = False

    amounts = _net(layout, both, mark) if both else notional.cells.floats(lambda text: _amount(text, mark, multiple))
    if (both or notional.word in _WHAT_IS_LEFT) and (amounts[sound] != 0).any():
        closed = sound & (amounts == 0)
        layout.skip(closed, notional, lambda _: "nothing is left of the trade.", faulty=False, is_unaccounted=True)
        sound &= ~closed
    check(notional, np.isfinite(amounts) & (amounts != 0), "a notional, such as 10000000 or 10m")
    if both:
        sides = np.where(amounts > 0, "buy", "sell").astype(object)
    elif side := layout.key("side"):
        check(side, (sides := sides_in(layout, side)) != "", "a side: buy or sell, of protection")
    elif named := parties(layout):
        sides = sides_by_party(layout, *named)
        layout.skip(sound & (sides == ""), named[0], lambda _: "you are neither its buyer nor its seller, or both.")
        sound &= sides != ""
    else:
        sides = sides_by_sign(layout, notional, amounts)
    if layout.has("side") or parties(layout):
        sound &= ~against_their_signs(layout, notional, sides, amounts, sound)
    check(coupon, (coupons := _coupons(layout, coupon, mark)) >= 0, "a coupon")
    check(maturity, ~np.isnat(maturities := calendar.column(maturity)), "a date")
    check(layout.key("currency"), (currencies := trade_currencies(layout, notional)) != "", "a currency")
    sound &= ~foreign_notionals(layout, notional, currencies, sound)
    check(layout.key("entity"), (entities := _entities(layout)) != "", "an entity's name")
    sound &= ~_of_other_days(layout, calendar, sound, entities, currencies, maturities)
    frame = sheet_frame(
        layout,
        sound,
        trade_id=_trade_ids(layout),
        entity=entities,
        currency=currencies,
        side=sides,
        notional=np.abs(amounts),
        coupon_bp=coupons,
        maturity=maturities,
    )
    if tier := layout.key("seniority"):
        frame["seniority"] = tier.cells.strings(lambda text: words.seniority(text) or text)[sound]
    if terms := layout.key("clause"):
        frame["clause"] = terms.cells.strings(lambda text: words.clause(text) or text)[sound]
    layout.log.settle(stop=layout.options.bad_rows != "skip" or frame.empty)
    layout.read_as = lambda: frame.reindex(columns=["row", "entity", "currency", "seniority"])
    _warn_of_small_notionals(layout, notional, frame)
    for field in layout.having(VALUE):
        if not coupon and np.isin(field.cells.plain[field.cells.codes], words.STANDARD_COUPONS).all():
            layout.unaccounted[field.index] = "the coupon given was used for every trade."
        elif field.facts.field or field.facts.quote_type or field.facts.pair:
            layout.left_out[field.index] = "it is not a term of the trade."
    for field in layout.having("recovery"):
        layout.unaccounted[field.index] = "a trade is valued at the recovery of its name's quotes."
    layout.log.understood.append(
        Understood(
            layout.file,
            layout.sheet,
            "book",
            len(frame),
            entities=tuple(sorted(set(map(display_name, frame["entity"].unique())))),
            currencies=tuple(sorted(frame["currency"].unique())),
            date_order=calendar.order,
            decimal=mark,
            columns=layout.account(),
        )
    )
    return frame


def join_books(frames: list[pd.DataFrame], names: Names, log: Log, with_sheet: bool) -> pd.DataFrame:
    book = pd.concat(frames, ignore_index=True)
    book["entity"] = book["entity"].map({name: names(name) for name in book["entity"].unique()})
    ids = book["trade_id"][book["trade_id"] != "row " + book["row"].astype(str)]  # those that the files gave
    if repeated := list(ids[ids.duplicated()].unique()):
        log.warn(
            f"More than one trade has the id {listing(repeated)}. All of them are counted.",
            "repeated-trade-id",
            repeated[0],
        )
    columns = dict(COLUMNS["book"]) | ({"sheet": "str"} if with_sheet else {})
    for name in ("seniority", "clause"):
        if name in book:
            book[name], columns[name] = book[name].fillna(""), "str"
    return book[list(columns)].astype(columns)


def _notional(layout: Layout) -> Field:
    """Of several, the one that is not turned into a reporting currency."""
    chosen = _needed(layout, "notional")
    local = [field for field in layout.having("notional") if field.word == chosen.word and not field.facts.currency]
    if chosen.facts.currency and local and layout.has("currency") and not chosen.said:
        del layout.meanings[chosen.index]
        layout.left_out[chosen.index] = "another column gives the notional in each trade's own currency."
        layout.meanings[(chosen := local[0]).index] = "notional"
    for field in layout.having("notional"):
        if field is not chosen and field.index not in layout.left_out and not field.facts.currency:
            layout.unaccounted[field.index] = f"column {chosen.label} gives the notional."
    return chosen


def _of_other_days(layout: Layout, calendar: Calendar, sound: Bools, *terms: NDArray[Any]) -> Bools:
    """Where most trades are listed as of several days, report the rows of all but the day chosen, or the last."""
    field = next((each for each in layout.having("date") if each.word in _AS_OF), None)
    if not field or len(np.unique((days := calendar.column(field))[sound])) < 2:
        return np.zeros(len(sound), dtype=bool)
    ids = [column.cells.strings() for column in layout.having("trade_id")]
    held = pd.DataFrame(dict(enumerate([*ids[:1], *terms]))).assign(day=days)[sound].drop_duplicates()
    is_repeated = held.drop(columns="day").duplicated(keep=False).mean() > 0.5
    day = layout.options.date if (held["day"] == layout.options.date).any() else held["day"].max()
    other: Bools = sound & (days != np.datetime64(day, "D")) & is_repeated
    layout.skip(other, field, lambda _: "it is the position of another day.", faulty=False, is_unaccounted=True)
    return other


def _warn_of_small_notionals(layout: Layout, notional: Field, trades: pd.DataFrame) -> None:
    small = trades[trades["notional"] < _SMALLEST_NOTIONAL]
    if small.empty:
        return
    text = f"the notional in row {small['row'].iloc[0]} is only {small['notional'].iloc[0]:g}."
    text += " If that is millions, write 5m, or title it Notional (m)."
    if "title" not in notional.said:
        titles = [f"{notional.title} (m)"] * (len(small) == len(trades)) + [AS_READ]
        layout.assume(text, "small-notional", "columns", tuple(layout.retitled(notional, title) for title in titles))
    elif notional.titles != layout.table.titles[notional.index]:  # a choice here would undo the user's own title
        layout.warn(text, "small-notional")


def _net(layout: Layout, both: list[Field], mark: str) -> Floats:
    """Protection bought less protection sold. Either column may be written with a minus."""

    def amounts(field: Field, meaning: str) -> Floats:
        layout.meanings[field.index], multiple = meaning, multiple_of(layout, field)
        return field.cells.floats(lambda text: abs(_amount(text, mark, multiple)) if text else 0.0)

    for field in layout.having("notional"):
        if field not in both:
            layout.left_out[field.index] = "the amounts bought and sold give the notional."
    return amounts(both[0], "notional bought") - amounts(both[1], "notional sold")


def _decimal_mark(layout: Layout, notional: Field, coupon: Field | None, is_whole: bool) -> str:
    """In whole units, 500,000 is half a million. So may 500.000 be."""
    mark = decimal_mark(layout, filter(None, [notional, coupon]), usual="point" if is_whole else "")
    dotted = next((text for text in notional.cells.sample(200) if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text)), "")
    if is_whole and dotted and mark == "point" and not layout.options.decimal:
        problem = f", column {notional.label}: {shown(dotted)} could be {dotted.replace('.', '')} or {float(dotted):g}."
        raise layout.ask(f"{problem} Which is the decimal mark?", "decimal", ("comma", "point"))
    return mark


def _needed(layout: Layout, role: str) -> Field:
    if field := layout.key(role):
        return field
    if role == "maturity" and (field := layout.key("tenor")):
        raise InputError(f"{layout.place}, column {field.label}: a trade needs its maturity date, such as 2016-06-20.")
    raise _lacking(layout, role)


def _lacking(layout: Layout, role: str) -> InputError:
    unknown = tuple(layout.retitled(f, role) for f in layout.having(VALUE, "") if f.cells.filled.any() and not f.said)
    return layout.ask(f" is read as a book of trades, but has no {role} column.", "columns", unknown)


def _coupon_field(layout: Layout) -> Field:
    """A column titled only as a spread or a rate stands in for the coupon, but never one of the market's spreads."""
    if field := layout.key("coupon"):
        return field
    numbers = [f for f in layout.having(VALUE, PARAMETER) if not _NOT_THE_COUPON.search(f.title)]
    fixed = [f for f in numbers if re.search("coupon|cpn|fixed", f.title.lower())]
    rates = fixed or [
        f for f in numbers if f.facts.field == "spread" or f.word == "rate" or f.facts.quote_type == "par"
    ]
    standard = [f for f in rates if np.isin(units.coupons_in(f, "point"), words.STANDARD_COUPONS).all()]
    rates = standard or rates
    if len(rates) != 1:
        raise layout.ask(" is read as a book of trades, but has no coupon column.", "coupon_bp", ("100", "500", "25"))
    field, text = rates[0], f"column {rates[0].label} was read as the running coupon."
    layout.meanings[field.index] = "coupon"
    if fixed or standard or field.said:
        layout.note(text, "coupon-column")
    else:
        layout.doubt_column(field, f"{text} If it is the market's spread, leave it out.", "coupon-column")
    return field


def _coupons(layout: Layout, field: Field | None, mark: str) -> Floats:
    if not field:
        return np.full(len(layout.table.rows), layout.options.coupon_bp, dtype=float)
    return units.coupons_in(field, mark, layout.corrections.get("unit", ""))


def _amount(text: str, mark: str, usual_multiple: float) -> float:
    if minus := _TRAILING_MINUS.fullmatch(text):
        amount = _amount(f"{minus[1]} {minus[2]}".strip(), mark, usual_multiple)
        return -amount if amount > 0 else math.nan
    if not (match := _AMOUNT.fullmatch(text.lower().replace("¥", "jpy "))):
        return math.nan
    before, digits, suffix, bracket, after = match.groups("")
    if suffix and suffix not in MULTIPLES:
        suffix, after = after, suffix
    if (suffix and suffix not in MULTIPLES) or any(code and not words.currency(code) for code in (before, after)):
        return math.nan
    return round(parse_number(digits.strip() + bracket, mark)[0] * MULTIPLES.get(suffix, usual_multiple), 6)


def _entities(layout: Layout) -> Texts:
    if field := layout.key("entity"):
        return field.cells.strings()
    entity = layout.corrections.get("entity") or layout.context.facts.entity or layout.options.entity
    if not entity:
        if named := [f for f in layout.having("") if re.search("descri|name|entit", f.title.lower()) and not f.said]:
            choices = tuple(layout.retitled(field, "entity") for field in named)
            raise layout.ask(" has no column titled as its trades' entities.", "columns", choices)
        raise layout.ask(" names no entity for its trades.", "entity")
    return np.full(len(layout.table.rows), entity, dtype=object)


def _trade_ids(layout: Layout) -> Texts:
    by_row = np.array([f"row {row}" for row in layout.table.rows], dtype=object)
    if not (field := layout.key("trade_id")):
        return by_row
    return np.where(field.cells.filled, field.cells.strings(), by_row)
