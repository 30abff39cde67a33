"""Dates in their usual forms. The order of day and month is shown by the table's other dates, or else asked."""

import datetime as dt
import math
import re
from collections.abc import Iterable

import numpy as np

from analytics.arrays import Dates, Floats
from analytics.market.dates import days, standard_maturity
from analytics.readers import words
from analytics.readers.formats.cells import Kind, date_parts, shown
from analytics.readers.formats.lines import MONTH
from analytics.readers.layouts.layout import Field, Layout

NO_DATE = np.datetime64("NaT", "D")
_SERIAL_ZERO = dt.date(1899, 12, 30)
_ANOTHER_DAY = re.compile(
    r"(?:yesterday|last night|y'?day|previous day)'?s? (?:clos|mark|level|run|eod)\w*"
    r"|\b(?:cob|clos(?:es?|ing)|eod|marks|as (?:of|at))\W+(?:for |of |on )?"
    rf"(?P<day>\d\d?(?:st|nd|rd|th)?[ -]{MONTH}|{MONTH} \d\d?)\b(?!,?[ -]\d)",
    re.IGNORECASE,
)
_EPOCH = dt.date(1970, 1, 1).toordinal()
_NAT = int(NO_DATE.astype(np.int64))


class Calendar:
    """Reads the dates of one table."""

    def __init__(self, layout: Layout, fields: Iterable[Field], titles: Iterable[str] = ()) -> None:
        self.layout = layout
        texts = [text for field in fields for text in field.cells.texts[field.cells.text_kinds == Kind.DATE]]
        self.order = _order(layout, [*texts, *filter(None, titles)])
        self._read: dict[int, Dates] = {}

    def one(self, text: str, is_maturity: bool = False) -> np.datetime64:
        date = parse_date(text, self.order, is_maturity)
        return np.datetime64(date, "D") if date else NO_DATE

    def column(self, field: Field) -> Dates:
        if field.index not in self._read:
            is_maturity = field.role == "maturity"
            dates = field.cells.ints(lambda text: day_number(text, self.order, is_maturity)).view("datetime64[D]")
            self._read[field.index] = _unswapped(self.layout, field, dates) if self.order else dates
        return self._read[field.index]

    def of_table(self, is_needed: bool = True) -> np.datetime64:
        """The date in the headings or the file's name, or else the one that the user gave; or NaT."""
        layout = self.layout
        written, given = layout.context.facts.date, layout.options.date
        if written and "date" not in layout.corrections:
            readings = {parse_date(written, order) for order in ("dmy", "mdy")}
            if given and dt.date.fromisoformat(given) in readings:
                return np.datetime64(given, "D")
            if date := parse_date(written, self.order or _order(layout, [written])):
                return np.datetime64(_unless_of_another_day(layout, date), "D")
        return np.datetime64(given, "D") if given and is_needed else NO_DATE


def _unless_of_another_day(layout: Layout, date: dt.date) -> dt.date:
    """A message's own date is not that of its quotes, where another line says "COB 16 Sep" or "yesterday's closes"."""
    for line in layout.table.headings:
        if not (match := _ANOTHER_DAY.search(line)):
            continue
        if match["day"]:
            years = (parse_date(f"{match['day']} {year}", "") for year in (date.year, date.year - 1))
            other = next((each for each in years if each and each <= date), None)
        else:
            other = dt.date.fromisoformat(str(np.busday_offset(date, -1, roll="forward")))
        if other and other != date:
            if layout.options.date == str(other):
                return other
            text = f"its quotes were read as of {date}, though it also says {shown(match[0])}."
            layout.assume(text, "date-assumed", "date", (str(date), str(other)))
            return date
    layout.note(f"the date {date} is from its heading or its name.", "date-from-heading")
    return date


def parse_date(text: str, order: str, is_maturity: bool = False) -> dt.date | None:
    """A month alone, such as Jun-16, is a date only as a maturity, which falls on the 20th."""
    if re.fullmatch(r"\d{5}(?:[.,]\d*)?", text):
        date = _SERIAL_ZERO + dt.timedelta(int(text[:5]))
        return date if 1950 <= date.year <= 2150 else None
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0+)?", text):
        return _date(compact[1], compact[2], compact[3], is_maturity)
    if not (parts := date_parts(text)):
        return None
    if "a" not in parts:
        return _date(parts["y"], parts["m"], parts.get("d", "20" if is_maturity else "0"), is_maturity)
    first, second, last = parts["a"], parts["b"], parts["y"]
    year, month, day = {"mdy": (last, first, second), "ymd": (first, second, last)}.get(order, (last, second, first))
    return _date(year, month, day, is_maturity)


def read_tenors(field: Field) -> Floats:
    """Years, from cells such as 5Y, or from bare numbers in the unit that the title gives."""
    title = words.plain(" ".join(field.titles[-2:]))
    per_year = 12 if re.search(r"month|\(m\)", title) else 365 if re.search(r"day|\(d\)", title) else 1
    return field.cells.floats(lambda text: _years(text, per_year))


def tenors_to(maturities: Dates, dates: Dates) -> tuple[Floats, Floats]:
    """The tenor, in whole months, of the standard contract nearest to each maturity; and how many days it is off."""
    known = ~(np.isnat(maturities) | np.isnat(dates))
    tenors, misses = np.full((2, len(known)), np.nan)
    start = standard_maturity(dates[known], 0.0)
    tenors[known] = np.rint((maturities[known] - start).astype(float) / 30.4375) / 12
    misses[known] = np.abs((maturities[known] - standard_maturity(dates[known], tenors[known])).astype(float))
    return tenors, misses


def _years(text: str, per_year: int) -> float:
    if re.fullmatch(r"\d{1,5}(?:[.,]\d*)?(?:[eE][+-]?\d\d?)?|[.,]\d+", text):
        return float(text.replace(",", ".")) / per_year
    return words.tenor(text) if text else math.nan


def _date(year: str, month: str, day: str, is_maturity: bool) -> dt.date | None:
    number = int(year)
    if len(year) <= 2:
        number += 2000 if is_maturity or number < 70 else 1900
    try:
        return dt.date(number, int(month), int(day)) if 1900 < number <= 2150 else None
    except ValueError:
        return None


def day_number(text: str, order: str, is_maturity: bool = False) -> int:
    """A date as NumPy counts it, or the number of NaT."""
    date = parse_date(text, order, is_maturity)
    return date.toordinal() - _EPOCH if date else _NAT


def _order(layout: Layout, texts: list[str]) -> str:
    """The order of a table's all-number dates; "" where it has none."""
    open_texts = {text: parts for text in texts if not text[:4].isdigit() and "a" in (parts := date_parts(text) or {})}
    if not open_texts:
        return ""
    could_lead_with_year = all(len(p["y"]) == len(p["a"]) == 2 and p["mark"] == "-" for p in open_texts.values())
    given = layout.options.date_order
    orders = ("dmy", "mdy", "ymd") if could_lead_with_year or given == "ymd" else ("dmy", "mdy")
    readings = {order: [parse_date(text, order) for text in open_texts] for order in orders}
    failures = {order: dates.count(None) for order, dates in readings.items()}
    best = min(orders, key=failures.__getitem__)
    # One mistyped date among many must not decide the order.
    allowed = 4 * failures[best] + (1 if len(open_texts) > 40 else 0)
    rivals = [order for order in orders if failures[order] <= allowed]
    if given and (given in rivals or "date_order" in layout.corrections):
        return given
    for rival in rivals:
        for text, ours, theirs in zip(open_texts, readings[best], readings[rival], strict=True):
            if ours and theirs and ours != theirs:
                either = f"{ours.day} {ours:%B %Y} or {theirs.day} {theirs:%B %Y}"
                raise layout.ask(f": the date {shown(text)} could be {either}.", "date_order", tuple(rivals))
    if given:
        layout.note(f"its dates can only be in the order {best}, not {given}.", "date-order")
    return best


def _unswapped(layout: Layout, field: Field, dates: Dates) -> Dates:
    """Mend a column that a spreadsheet half converted: it swapped day and month where it could, and left the rest."""
    converted = field.cells.ints(lambda text: bool(re.fullmatch(r"\d{4}-\d\d-\d\d", text))).astype(bool)
    converted &= ~np.isnat(dates)
    months = dates[converted].astype("datetime64[M]")
    day, month = (dates[converted] - days(months)).astype(np.int64), months.astype(np.int64) % 12
    if not converted.any() or (day >= 12).any() or (day == month).all():
        return dates
    swapped = dates.copy()
    swapped[converted] = days(months + (day - month)) + month
    travel = [np.abs(np.diff(each[~np.isnat(each)]).astype(np.int64)).sum() for each in (swapped, dates)]
    if 2 * travel[0] > travel[1]:
        return dates
    layout.warn(
        f"a spreadsheet has swapped day and month in some dates of column {field.label}. They were put back.",
        "dates-swapped",
    )
    return swapped
