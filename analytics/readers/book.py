"""A book of CDS trades."""

import math
import re

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.readers import units, words
from analytics.readers.cells import shown
from analytics.readers.dates import Calendar
from analytics.readers.entities import display_name
from analytics.readers.grid import Texts
from analytics.readers.keys import USUAL_CURRENCIES
from analytics.readers.layout import VALUE, Field, Layout
from analytics.readers.log import Log
from analytics.readers.naming import Names
from analytics.readers.numbers import decimal_mark, parse_number, read_numbers
from analytics.readers.results import COLUMNS, Understood, listing
from analytics.readers.tidy import sheet_frame

_MULTIPLES = {"k": 1e3, "000": 1e3, "000s": 1e3, "thousands": 1e3, "b": 1e9, "bn": 1e9} | dict.fromkeys(
    ("m", "mm", "mn", "mio", "mln", "mil", "million", "millions"), 1e6
)
_AMOUNT = re.compile(r"(?:([a-z]{3}) ?)?(\(?[-+$€£]{0,2} ?[\d.,' ]+(?:e[+-]?\d+)?) ?([a-z]+)?(\))? ?([a-z]{3}|[$€£])?")


def read_book_table(layout: Layout) -> pd.DataFrame:
    notional, maturity = _needed(layout, "notional"), _needed(layout, "maturity")
    coupon = None if layout.options.coupon_bp is not None and not layout.having("coupon") else _coupon_field(layout)
    mark = decimal_mark(layout, filter(None, [notional, coupon]), usual="point" if _multiple(notional) == 1 else "")
    calendar = Calendar(layout, layout.having("maturity", "date"))
    sound = ~layout.overflowing()

    def check(field: Field | None, good: np.ndarray, what: str) -> None:
        if field:
            layout.refuse(sound & ~good, field, what)
            sound[~good] = False

    amounts = notional.cells.floats(lambda text: _amount(text, mark, _multiple(notional)))
    check(notional, np.isfinite(amounts) & (amounts != 0), "a notional, such as 10000000 or 10m")
    check(layout.key("side"), (sides := _sides(layout)) != "", "a side: buy or sell, of protection")
    conflict = sound & (amounts < 0) & (sides == "buy")
    layout.skip(conflict, notional, lambda _: "protection is bought, but the notional is negative.")
    sound &= ~conflict
    check(coupon, (coupons := _coupons(layout, coupon, mark)) >= 0, "a coupon")
    check(maturity, ~np.isnat(maturities := calendar.column(maturity)), "a date")
    check(layout.key("currency"), (currencies := _currencies(layout, notional)) != "", "a currency")
    check(layout.key("entity"), (entities := _entities(layout)) != "", "an entity's name")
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
    layout.log.settle(stop=layout.options.bad_rows != "skip" or frame.empty)
    if frame["notional"].max() < 1000:
        layout.warn(f"its largest notional is {frame['notional'].max():g}. If that is millions, title it Notional (m).")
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


def join_books(frames: list[pd.DataFrame], names: Names, log: Log) -> pd.DataFrame:
    book = pd.concat(frames, ignore_index=True)
    book["entity"] = book["entity"].map({name: names(name) for name in book["entity"].unique()})
    if repeated := list(book["trade_id"][book["trade_id"].duplicated()].unique()):
        log.warnings.append(f"More than one trade has the id {listing(repeated)}. All of them are counted.")
    return book[list(COLUMNS["book"])].astype(dict(COLUMNS["book"]))


def _needed(layout: Layout, role: str) -> Field:
    if field := layout.key(role):
        return field
    if role == "maturity" and (field := layout.key("tenor")):
        raise InputError(f"{layout.place}, column {field.label}: a trade needs its maturity date, such as 2016-06-20.")
    raise _lacking(layout, role)


def _lacking(layout: Layout, role: str) -> InputError:
    unknown = tuple(f"{field.title}={role}" for field in layout.having(VALUE, "") if field.title)
    return layout.ask(f" is read as a book of trades, but has no {role} column.", "columns", unknown)


def _coupon_field(layout: Layout) -> Field:
    if field := layout.key("coupon"):
        return field
    rates = [f for f in layout.fields if f.facts.field == "spread" or f.word == "rate" or f.facts.quote_type == "par"]
    if len(rates) != 1:
        raise layout.ask(" is read as a book of trades, but has no coupon column.", "coupon_bp", ("100", "500", "25"))
    layout.note(f"column {rates[0].label} was read as the running coupon.")
    layout.meanings[rates[0].index] = "coupon"
    return rates[0]


def _coupons(layout: Layout, field: Field | None, mark: str) -> Floats:
    if not field:
        return np.full(len(layout.table.rows), layout.options.coupon_bp, dtype=float)
    numbers = read_numbers(field.cells, mark)
    return units.coupons_bp(numbers.single, numbers.scale, layout.corrections.get("unit") or field.facts.unit)


def _multiple(notional: Field) -> float:
    return next(
        (_MULTIPLES[word] for word in re.findall(r"[a-z0-9]+", notional.title.lower()) if word in _MULTIPLES), 1
    )


def _amount(text: str, mark: str, usual_multiple: float) -> float:
    if not (match := _AMOUNT.fullmatch(text.lower())):
        return math.nan
    before, digits, suffix, bracket, after = match.groups("")
    if suffix and suffix not in _MULTIPLES:
        suffix, after = after, suffix
    if (suffix and suffix not in _MULTIPLES) or any(code and not words.currency(code) for code in (before, after)):
        return math.nan
    return round(parse_number(digits.strip() + bracket, mark)[0] * _MULTIPLES.get(suffix, usual_multiple), 6)


def _sides(layout: Layout) -> Texts:
    """The word "long" alone may mean protection or credit, so it counts only under a title that says which."""
    field = layout.key("side")
    if not field:
        raise _lacking(layout, "side")
    title = next((new for old, new in layout.options.columns if old.casefold() == field.title.casefold()), field.title)
    by_title = {"long": "buy", "short": "sell"} if "protection" in title.lower() else {}
    if not by_title and {"long", "short"} & {text.lower() for text in field.cells.sample()}:
        problem = f", column {field.label}: {shown(field.cells.text(0))} may be of protection or of credit."
        raise layout.ask(
            f"{problem} Write buy or sell, or say that it is protection.", "columns", (f"{title}=protection",)
        )
    return field.cells.strings(lambda text: words.SIDES.get(word := words.squeeze(text)) or by_title.get(word, ""))


def _currencies(layout: Layout, notional: Field) -> Texts:
    if field := layout.key("currency"):
        return field.cells.strings(lambda text: code if (code := words.currency(text)) in words.CURRENCIES else "")
    written = notional.cells.strings(lambda text: next(filter(None, map(words.currency, _codes(text))), ""))
    if (written != "").all():
        return written
    currency = layout.corrections.get("currency") or notional.facts.currency or layout.options.currency
    if not currency:
        raise layout.ask(" names no currency for its trades.", "currency", USUAL_CURRENCIES)
    layout.log.supplied.add("currency")
    return np.where(written == "", currency, written)


def _codes(text: str) -> list[str]:
    return re.findall(r"[A-Za-z]{3}|[$€£]", text)


def _entities(layout: Layout) -> Texts:
    if field := layout.key("entity"):
        return field.cells.strings()
    entity = layout.corrections.get("entity") or layout.context.facts.entity or layout.options.entity
    if not entity:
        raise layout.ask(" names no entity for its trades.", "entity")
    return np.full(len(layout.table.rows), entity, dtype=object)


def _trade_ids(layout: Layout) -> Texts:
    by_row = np.array([f"row {row}" for row in layout.table.rows], dtype=object)
    if not (field := layout.key("trade_id")):
        return by_row
    return np.where(field.cells.filled, field.cells.strings(), by_row)
