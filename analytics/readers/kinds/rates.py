"""Interest-rate curves, from zero rates, discount factors, or deposit and swap rates, by tenor or by maturity date."""

import re

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Dates, Floats
from analytics.market.dates import year_fraction
from analytics.market.standard_curve import with_zero_rates
from analytics.notes import Note, listing
from analytics.readers import words
from analytics.readers.formats.cells import Kind
from analytics.readers.formats.grid import Texts
from analytics.readers.kinds.keys import USUAL_CURRENCIES
from analytics.readers.kinds.rate_words import OVERNIGHT, PAR, PAR_YIELD, ZERO, RateWords, overnight_index, rate_words
from analytics.readers.kinds.tidy import sheet_frame, without_repeats
from analytics.readers.layouts.dates import Calendar, read_tenors
from analytics.readers.layouts.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.numbers import BP_IN, Numbers, decimal_mark, read_numbers, warn_of_lost_percent
from analytics.readers.layouts.tables import NoTable
from analytics.readers.log import Log
from analytics.readers.options import CHOICES, ReadOptions
from analytics.readers.results import COLUMNS, Understood

LONGEST_RATE = 101.0
_PERIODS = (("semi", 2), ("quarterly comp", 4), ("annually", 1), ("annual comp", 1), ("(annual)", 1))
_PAR_COLUMNS = {"par_rate": "float64", "index": "str"}
_YEAR_TITLES = words.word_set("t time ttm tau yearfrac yearfraction timetomaturity")
_INDEX_TITLES = words.word_set("index rateindex floatingindex floatindex benchmark")


def names_interest_rates(layout: Layout) -> bool:
    """Whether a table's words leave no doubt that it holds interest rates, whatever else they suggest."""
    fields, context = _candidates(layout), layout.context.facts
    has_term = layout.having("tenor", "maturity") or any(field.facts.tenor for field in fields)
    is_credit = context.topic == "cds" or layout.having("seniority", "clause", "recovery", "notional", "coupon")
    if not (fields and has_term) or is_credit or any(f.facts.topic == "cds" or f.facts.entity for f in fields):
        return False
    said = [*(rate_words(field.title) for field in fields)]
    for labels in (field.cells.sample(12) for field in _labels(layout)):  # a few rates among names are not a curve
        if 2 * sum(any(rate_words(text)) for text in labels) > len(labels) and "cds" not in " ".join(labels).lower():
            said += map(rate_words, labels)
    if not (context.entity or layout.having("entity")):
        said.append(_said_of_table(layout))
    return any(each.kind == PAR or each.benchmark not in ("", PAR_YIELD) or all(each[1:]) for each in said)


def read_rates_table(layout: Layout) -> pd.DataFrame:
    fields = _fields(layout)
    mark = decimal_mark(layout, fields)
    calendar = Calendar(layout, layout.having("date", "maturity"), (field.facts.date for field in fields))
    usable = ~layout.overflowing()
    numbers = {field: read_numbers(field.cells, mark) for field in fields}
    bare = [
        np.where(np.isnan(numbers[f].scale), numbers[f].middle, np.nan) for f in fields if not _is_discount(layout, f)
    ]
    frames, found = [], set()
    for field, values in _mids(layout, numbers).items():
        read = numbers[field]
        rows = usable & ~np.isnan(values)
        is_par, indices, implied = _natures(layout, field)
        is_par &= not _is_discount(layout, field)
        dates, years = _times(layout, field, calendar, rows, bool(is_par.all()))
        currencies = _currencies(layout, field, rows, implied)
        pars = np.full(len(rows), np.nan)
        if _is_discount(layout, field):
            layout.refuse(bad := rows & ~((values > 0) & (values < 2)), field, "a discount factor")
            rows &= ~bad & (years > 0)
            rates = -np.log(np.where(rows, values, 1)) / np.where(rows, years, 1)
        else:
            unit = _unit(layout, field, np.concatenate(bare)) if np.isnan(read.scale[rows]).any() else "percent"
            rates = np.round(values * np.where(np.isnan(read.scale), BP_IN[unit], read.scale) / 10_000, 14)
            layout.refuse(bad := rows & ~((rates > -0.2) & (rates < 3)), field, "a plausible interest rate")
            rows &= ~bad & (years > 0)
            if (rows & is_par).any():
                years = np.where(is_par, _whole_months(layout, field, years, rows & is_par), years)
                rows &= ~np.isnan(years)
                pars = np.where(is_par, rates, np.nan)
            if (rows & ~is_par).any():
                rates = _continuous(layout, field, np.where(rows, rates, 0))
            found.add(unit)
        for currency in set(currencies[indices == "OIS"]):
            indices[(indices == "OIS") & (currencies == currency)] = overnight_index(currency)
        keys = {"date": dates, "currency": currencies, "tenor_years": years, "index": np.where(is_par, indices, "")}
        frames.append(sheet_frame(layout, rows, **keys, zero_rate=np.where(is_par, np.nan, rates), par_rate=pars))
        what = "discount factor" if _is_discount(layout, field) else "par rate" if is_par.any() else "zero rate"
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
    """One curve for each day and currency. `par_rate` and `index` are there only if some row is a par rate."""
    keys = ["date", "currency", "tenor_years"]
    frame = _one_curve_a_day(pd.concat(frames, ignore_index=True), log)
    frame = without_repeats(frame.assign(rate=frame["zero_rate"].fillna(frame["par_rate"])), keys, "rate", log)
    log.settle(stop=_must_stop(frame, options))
    columns = dict(COLUMNS["rates"]) | (_PAR_COLUMNS if frame["par_rate"].notna().any() else {})
    frame, notes = with_zero_rates(frame.sort_values(keys, ignore_index=True)[list(columns)].astype(columns))
    for note in notes:
        (log.notes if note.level == "note" else log.warnings).append(note)
    return frame


def _one_curve_a_day(frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Zero rates come first, then overnight swaps, other swaps, and government yields."""
    is_par = frame["par_rate"].notna()
    if not is_par.any():
        return frame
    curves = (frame["index"].replace("", "swap") + " rates").where(is_par, "zero rates")
    order = ["zero rates", *(f"{index} rates" for index in OVERNIGHT), *sorted(set(curves)), f"{PAR_YIELD} rates"]
    ranks = curves.map({curve: order.index(curve) for curve in order} | {order[-1]: len(order)})
    is_best = ranks == ranks.groupby([frame["date"], frame["currency"]], dropna=False).transform("min")
    for currency in frame["currency"][~is_best].unique():
        others = listing(curves[~is_best & (frame["currency"] == currency)].unique().tolist())
        used = listing(curves[is_best & (frame["currency"] == currency)].unique().tolist())
        text = f"{currency} has more than one curve for a day. Its {used} were used, and its {others} left out."
        log.warnings.append(Note(text, "several-rate-curves", "warning", currency))
    return frame[is_best]


def _must_stop(frame: pd.DataFrame, options: ReadOptions) -> bool:
    return options.bad_rows == "stop" if options.bad_rows else frame["date"].nunique() < 5


def _candidates(layout: Layout) -> list[Field]:
    fields = [f for f in layout.having(VALUE, PARAMETER) if f.role == VALUE or f.word == "rate"]
    fields = [f for f in fields if f is not _years_column(layout)]
    return [f for f in fields if f.facts.field != "other" and not re.search("forward|fwd", f.title, re.IGNORECASE)]


def _years_column(layout: Layout) -> Field | None:
    """A modeller's "t" is the tenor only in a curve of rates that has no other. Elsewhere it may count days."""
    if layout.having("tenor", "maturity") or any(field.facts.tenor for field in layout.fields):
        return None
    return next((field for field in layout.having(VALUE) if words.squeeze(field.title) in _YEAR_TITLES), None)


def _labels(layout: Layout) -> list[Field]:
    """The columns of words that may say what each row's rate is."""
    return [f for f in layout.fields if f.cells.usual_kind == Kind.TEXT and f.role in ("", "entity", "quote_type")]


def _said_of_table(layout: Layout) -> RateWords:
    """Nearer headings win over farther ones, and those over the names of the sheet and the file."""
    corners = [field.title for field in layout.having("date", "tenor", "maturity") if not field.word]
    said = RateWords()
    for text in (*corners, *layout.table.headings, layout.sheet, layout.table.grid.stem):
        said = said.otherwise(rate_words(text))
    return said


def _natures(layout: Layout, field: Field) -> tuple[Bools, Texts, Texts]:
    """For each row: whether its rate is a par rate, its index, and the currency that its words imply."""
    count = len(layout.table.rows)
    said = [np.full(count, word, dtype=object) for word in rate_words(" ".join(layout.table.titles[field.index]))]
    if field.title and field.title not in " ".join(layout.table.titles[field.index]):
        said = [np.full(count, word, dtype=object) for word in rate_words(field.title)]
    for label in _labels(layout):
        by_row = _said_by_row(label)
        if any(each.any() for each in (by_row[0] != "", by_row[1] != "")):
            layout.meanings[label.index] = "index" if (by_row[1] != "").any() else "kind of rate"
            said = [np.where(ours == "", theirs, ours) for ours, theirs in zip(said, by_row, strict=True)]
    kinds, indices, currencies = (
        np.where(ours == "", theirs, ours) for ours, theirs in zip(said, _said_of_table(layout), strict=True)
    )
    kinds = np.where(kinds == "", {"zero": ZERO, "swap": PAR}.get(layout.options.rate_type or "", ""), kinds)
    is_par = (kinds == PAR) | ((kinds == "") & (indices != ""))
    if (~is_par & (kinds == "")).any() and not _is_discount(layout, field):
        text = "it does not say whether its rates are par or zero rates. They were read as zero rates."
        advice = "If they are deposit and swap rates, title their column 'swap rate'."
        layout.log.notes.append(Note(f"{layout.place}: {text} {advice}", "zero-rates-assumed", place=layout.file))
    if (is_par & (kinds == "")).any() and not _is_discount(layout, field):
        text = "it does not say whether its rates are par or zero rates. They were read as par rates, as quoted."
        advice = "If they are zero rates, title their column 'zero rate'."
        layout.log.notes.append(Note(f"{layout.place}: {text} {advice}", "par-rates-assumed", place=layout.file))
    return is_par, indices, currencies


def _said_by_row(label: Field) -> list[Texts]:
    """Under the title "index", a name that is not known here is still the index."""
    is_index = words.squeeze(label.title) in _INDEX_TITLES
    return [
        label.cells.strings(lambda text: rate_words(text).kind),
        label.cells.strings(lambda text: rate_words(text).benchmark or (text.upper() if is_index else "")),
        label.cells.strings(lambda text: rate_words(text).currency),
    ]


def _whole_months(layout: Layout, field: Field, years: Floats, rows: Bools) -> Floats:
    """The tenors of par rates, or NaN. A maturity date is off by the days to the spot date and by weekends."""
    months = np.rint(years * 12)
    slack = 9 + years / 4 if layout.having("maturity") and not layout.having("tenor") else 2
    odd = rows & ((months < 1) | (np.abs(years - months / 12) * 365 > slack))
    layout.skip(odd, field, lambda _: "a par rate needs a tenor of whole months.", faulty=False)
    if odd.any():
        terms = listing([f"{days:.0f}D" for days in np.unique(years[odd] * 365)])
        text = f"{layout.place}: the par rates at {terms} were left out. The standard curve is built on whole months."
        layout.log.warnings.append(Note(text, "par-tenor-not-months", "warning", layout.file))
    return np.where(odd, np.nan, months / 12)


def _fields(layout: Layout) -> list[Field]:
    """The columns that give each currency's curve most directly."""
    fields = _candidates(layout)
    if not (best := _most_direct(layout, fields)):
        raise NoTable(f"{layout.place} has no column of interest rates or discount factors.")
    for currency in sorted({_curve_point(f)[0] for f in fields} - {_curve_point(f)[0] for f in best} - {""}):
        best += _most_direct(layout, [f for f in fields if _curve_point(f)[0] == currency and f.facts.topic])
    points = set(map(_curve_point, best))
    for field in fields:
        is_a_curve = field.facts.topic or "rate" in field.title.lower().split()
        if field not in best and is_a_curve and _curve_point(field) in points:
            layout.left_out[field.index] = "other columns give the same currency's curve more directly."
    return best


def _most_direct(layout: Layout, fields: list[Field]) -> list[Field]:
    """Discount factors leave no doubt about unit or compounding, so they win over rates beside them."""
    best = (
        [field for field in fields if field.facts.topic == "discount" and _is_discount(layout, field)]
        or [field for field in fields if rate_words(field.title).kind == ZERO]
        or [field for field in fields if field.facts.names_a_series or field.facts.topic or field.word]
        or fields
    )
    return [field for field in best if field.facts.field == "mid"] or best


def _mids(layout: Layout, numbers: dict[Field, Numbers]) -> dict[Field, Floats]:
    """Each column's values. A bid and its ask make one column, which is empty where either is."""
    values = {field: read.middle for field, read in numbers.items()}
    for field, own in values.items():
        layout.refuse(field.cells.filled & np.isnan(own), field, "a number")
        layout.note_blanks(~field.cells.filled, field)
        warn_of_lost_percent(layout, field, numbers[field])
    for bid in [field for field in values if field.facts.field == "bid"]:
        asks = [f for f in values if f.facts.field == "ask" and _curve_point(f) == _curve_point(bid)]
        if len(asks) == 1 and rate_words(asks[0].title) == rate_words(bid.title):
            one_sided = np.isnan(values[bid]) != np.isnan(values[asks[0]])
            layout.skip(one_sided, None, lambda _: "its rate has only one side.")
            values[bid] = (values[bid] + values.pop(asks[0])) / 2
            layout.meanings[asks[0].index] = "ask, averaged with its bid"
    return values


def _curve_point(field: Field) -> tuple[str, str, str]:
    return field.facts.currency or rate_words(field.title).currency, field.facts.tenor, field.facts.name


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


def _times(layout: Layout, field: Field, calendar: Calendar, rows: Bools, is_par: bool) -> tuple[Dates, Floats]:
    """Each row's curve date and years to maturity. Rows without them are taken out of `rows`."""
    count = len(rows)
    has_tenor = bool(field.facts.tenor or layout.having("tenor") or _years_column(layout))
    date_field = layout.key("date", field)
    ends = layout.key("maturity", field)
    if date_field and not ends and (not has_tenor or _differs_by_tenor(layout, date_field)):
        date_field, ends = None, date_field  # the only dates are the pillars'
    if date_field:
        dates = calendar.column(date_field)
        layout.refuse(rows & np.isnat(dates), date_field, "a date")
        rows &= ~np.isnat(dates)
    elif has_tenor and field.facts.date and not np.isnat(day := calendar.one(field.facts.date)):
        dates = np.full(count, day)
    else:
        dates = np.full(count, calendar.of_table(is_needed=not has_tenor or "date" in layout.corrections))
    if field.facts.tenor:
        return dates, np.full(count, float(field.facts.tenor))
    if ends and not (has_tenor and (np.isnat(dates).all() or is_par)):
        if np.isnat(dates).all():
            raise layout.ask(" gives maturity dates, but not the date that its curve starts from.", "date")
        source, years = ends, year_fraction(dates, calendar.column(ends))
        layout.meanings[ends.index] = "maturity"
    elif tenors := layout.key("tenor", field) or _years_column(layout):
        source, years = tenors, read_tenors(tenors)
        layout.meanings.setdefault(tenors.index, "tenor")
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


def _currencies(layout: Layout, field: Field, rows: Bools, implied: Texts) -> Texts:
    if not field.facts.currency and (column := layout.key("currency", field)):
        currencies = column.cells.strings(words.currency)
        layout.refuse(rows & (currencies == ""), column, "a currency")
        rows &= currencies != ""
        return currencies
    currency = field.facts.currency or layout.corrections.get("currency") or layout.context.facts.currency
    if not (field.facts.currency or "currency" in layout.corrections) and (implied[rows] != "").all():
        return implied
    if not currency:
        if not (currency := layout.options.currency):
            raise layout.ask(" names no currency for its rates.", "currency", USUAL_CURRENCIES)
        layout.log.supplied.add("currency")
    return np.full(len(rows), currency, dtype=object)
