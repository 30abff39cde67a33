"""Interest-rate curves, from zero rates or discount factors, by tenor or by maturity date."""

import re

import numpy as np
import pandas as pd

from analytics.arrays import Dates, Floats
from analytics.market.dates import year_fraction
from analytics.readers import words
from analytics.readers.dates import Calendar, read_tenors
from analytics.readers.grid import Texts
from analytics.readers.keys import USUAL_CURRENCIES
from analytics.readers.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.log import Log
from analytics.readers.numbers import BP_IN, decimal_mark, read_numbers
from analytics.readers.options import CHOICES, ReadOptions
from analytics.readers.results import COLUMNS, Understood
from analytics.readers.tables import NoTable
from analytics.readers.tidy import sheet_frame, without_repeats

LONGEST_RATE = 101.0
_PERIODS = (("semi", 2), ("quarterly comp", 4), ("annually", 1), ("annual comp", 1), ("(annual)", 1))
_BENCHMARKS = words.synonyms(USD="sofr", EUR="estr eonia euribor", GBP="sonia", JPY="tona tonar", CHF="saron")


def read_rates_table(layout: Layout) -> pd.DataFrame:
    fields = _fields(layout)
    mark = decimal_mark(layout, fields)
    calendar = Calendar(layout, layout.having("date", "maturity"))
    usable = ~layout.overflowing()
    numbers = {field: read_numbers(field.cells, mark) for field in fields}
    bare = [
        np.where(np.isnan(numbers[f].scale), numbers[f].single, np.nan) for f in fields if not _is_discount(layout, f)
    ]
    frames, found = [], set()
    for field, read in numbers.items():
        values = read.single
        layout.refuse(field.cells.filled & np.isnan(values), field, "a number")
        layout.note_blanks(~field.cells.filled, field)
        rows = usable & ~np.isnan(values)
        dates, years = _times(layout, field, calendar, rows)
        if _is_discount(layout, field):
            layout.refuse(bad := rows & ~((values > 0) & (values < 2)), field, "a discount factor")
            rows &= ~bad & (years > 0)
            rates = -np.log(np.where(rows, values, 1)) / np.where(rows, years, 1)
        else:
            unit = _unit(layout, field, np.concatenate(bare)) if np.isnan(read.scale[rows]).any() else "percent"
            rates = np.round(values * np.where(np.isnan(read.scale), BP_IN[unit], read.scale) / 10_000, 14)
            layout.refuse(bad := rows & ~((rates > -0.2) & (rates < 3)), field, "a plausible interest rate")
            rows &= ~bad & (years > 0)
            rates = _continuous(layout, field, np.where(rows, rates, 0))
            found.add(unit)
        currencies = _currencies(layout, field, rows)
        frames.append(sheet_frame(layout, rows, date=dates, currency=currencies, tenor_years=years, zero_rate=rates))
        what = "discount factor" if _is_discount(layout, field) else "zero rate"
        layout.meanings[field.index] = f"{field.facts.currency} {what}".strip()
    frame = pd.concat(frames, ignore_index=True)
    layout.log.settle(stop=_must_stop(frame, layout.options))
    if frame.empty:
        raise NoTable(f"{layout.place} holds no interest rates.")
    dated = frame["date"].dropna()
    layout.log.understood.append(
        Understood(
            layout.file,
            layout.sheet,
            "rates",
            len(frame),
            currencies=tuple(sorted(frame["currency"].unique())),
            tenors=tuple(np.unique(frame["tenor_years"]).tolist()),
            first_date=f"{dated.min():%Y-%m-%d}" if len(dated) else "",
            last_date=f"{dated.max():%Y-%m-%d}" if len(dated) else "",
            unit=", ".join(sorted(found)),
            date_order=calendar.order,
            decimal=mark,
            columns=layout.account(),
        )
    )
    return frame


def join_rates(frames: list[pd.DataFrame], options: ReadOptions, log: Log) -> pd.DataFrame:
    keys = ["date", "currency", "tenor_years"]
    frame = without_repeats(pd.concat(frames, ignore_index=True), keys, "zero_rate", log)
    log.settle(stop=_must_stop(frame, options))
    return frame.sort_values(keys, ignore_index=True)[list(COLUMNS["rates"])].astype(dict(COLUMNS["rates"]))


def _must_stop(frame: pd.DataFrame, options: ReadOptions) -> bool:
    return options.bad_rows == "stop" if options.bad_rows else frame["date"].nunique() < 5


def _fields(layout: Layout) -> list[Field]:
    """Discount factors leave no doubt about unit or compounding, so they win over rates beside them."""
    fields = [f for f in layout.having(VALUE, PARAMETER) if f.role == VALUE or f.word == "rate"]
    fields = [f for f in fields if f.facts.field != "other" and not re.search("forward|fwd", f.title, re.IGNORECASE)]
    best = (
        [field for field in fields if field.facts.topic == "discount" and _is_discount(layout, field)]
        or [field for field in fields if field.facts.topic == "zero"]
        or [field for field in fields if field.facts.names_a_series or field.facts.topic or field.word]
        or fields
    )
    if not best:
        raise NoTable(f"{layout.place} has no column of zero rates or discount factors.")
    best = [field for field in best if field.facts.field == "mid"] or best
    if "swap" in {field.facts.topic or layout.context.facts.topic for field in best}:
        layout.warn("it seems to hold swap rates or yields. They were used as zero rates, without bootstrapping.")
    return best


def _is_discount(layout: Layout, field: Field) -> bool:
    """A "discount curve" or a "discount rate" may hold rates; factors start near 1 and fall."""
    if (field.facts.topic or layout.context.facts.topic) != "discount" or re.search("rate|%", field.title.lower()):
        return False
    if re.search(r"factor|df", f"{field.title.lower()} {layout.context.text}"):
        return True
    values = [float(text.replace(",", ".")) for text in field.cells.sample() if re.fullmatch(r"\d[.,]?\d*", text)]
    return bool(values) and 0.5 < max(values) < 1.2 and (values[0] > 0.9 or values[-1] > 0.9 > values[0])


def _unit(layout: Layout, field: Field, values: Floats) -> str:
    stated, given = field.facts.unit or layout.context.facts.unit, layout.options.unit
    most, least = np.nanmax(np.abs(values), initial=0), np.nanmin(values, initial=0)
    is_formatted = stated == "percent" and layout.table.grid.is_workbook and most < 0.1
    if given and "unit" in layout.corrections:
        return given
    if stated and not is_formatted:
        return stated
    if most <= 0.12 and least > -0.03 and not is_formatted:
        evident = "decimal"
    else:
        evident = "percent" if 1 < most < 25 or (least < -0.03 and most < 25) else ""
    if given and (not evident or given != "bp"):
        return given
    if not evident:
        raise layout.ask(f" does not settle the unit of a rate of {most:g}.", "unit", CHOICES["unit"])
    layout.note(f"it states no unit. Rates such as {most:g} were read as {evident}.")
    return evident


def _continuous(layout: Layout, field: Field, rates: Floats) -> Floats:
    text = f"{field.title.lower()} {layout.context.text}"
    periods = next((count for word, count in _PERIODS if word in text), 0)
    if periods and "contin" not in text:
        layout.note(f"its rates compound {periods} time(s) a year, and were made continuous.")
        return periods * np.log1p(rates / periods)
    layout.note("its rates were read as continuously compounded, ACT/365F.")
    return rates


def _times(layout: Layout, field: Field, calendar: Calendar, rows: np.ndarray) -> tuple[Dates, Floats]:
    """Each row's curve date and years to maturity. Rows without them are taken out of `rows`."""
    count = len(rows)
    has_tenor = bool(field.facts.tenor or layout.having("tenor"))
    date_field = layout.key("date", field)
    ends = layout.key("maturity", field)
    if date_field and not ends and (not has_tenor or _differs_by_tenor(layout, date_field)):
        date_field, ends = None, date_field  # the only dates are the pillars'
    if date_field:
        dates = calendar.column(date_field)
        layout.refuse(rows & np.isnat(dates), date_field, "a date")
        rows &= ~np.isnat(dates)
    else:
        dates = np.full(count, calendar.of_table(is_needed=not has_tenor))
    if field.facts.tenor:
        return dates, np.full(count, float(field.facts.tenor))
    if ends and not (has_tenor and np.isnat(dates).all()):
        if np.isnat(dates).all():
            raise layout.ask(" gives maturity dates, but not the date that its curve starts from.", "date")
        source, years = ends, year_fraction(dates, calendar.column(ends))
        layout.meanings[ends.index] = "maturity"
    elif tenors := layout.key("tenor", field):
        source, years = tenors, read_tenors(tenors)
    else:
        raise NoTable(f"{layout.place} needs a tenor or a maturity date for each rate.")
    layout.refuse(bad := rows & ~((years >= 0) & (years <= LONGEST_RATE)), source, "a term between today and 100Y")
    rows &= ~bad
    return dates, years


def _differs_by_tenor(layout: Layout, dates: Field) -> bool:
    tenors = layout.key("tenor")
    if tenors is None:
        return False
    pairs = set(zip(dates.cells.codes.tolist(), tenors.cells.codes.tolist(), strict=True))
    return len(pairs) == len({date for date, _ in pairs}) and len({tenor for _, tenor in pairs}) > 1


def _currencies(layout: Layout, field: Field, rows: np.ndarray) -> Texts:
    if not field.facts.currency and (column := layout.key("currency", field)):
        currencies = column.cells.strings(words.currency)
        layout.refuse(rows & (currencies == ""), column, "a currency")
        rows &= currencies != ""
        return currencies
    named = (_BENCHMARKS.get(word) for word in re.findall(r"[a-z]+", f"{field.title.lower()} {layout.context.text}"))
    currency = field.facts.currency or layout.corrections.get("currency") or layout.context.facts.currency
    if not (currency := currency or next(filter(None, named), "")):
        if not (currency := layout.options.currency):
            raise layout.ask(" names no currency for its rates.", "currency", USUAL_CURRENCIES)
        layout.log.supplied.add("currency")
    return np.full(len(rows), currency, dtype=object)
