"""Exchange rates. The direction comes from the pair's name, and is asked where there is none."""

import functools
import itertools
import math
import re
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.formats.grid import Texts
from analytics.readers.kinds.fx_levels import has_been, is_far_off, market_pair
from analytics.readers.kinds.tidy import sheet_frame, without_repeats
from analytics.readers.layouts.currency_names import named_currency
from analytics.readers.layouts.dates import Calendar
from analytics.readers.layouts.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.numbers import decimal_mark, read_numbers
from analytics.readers.layouts.tables import NoTable
from analytics.readers.layouts.titles import describe
from analytics.readers.log import Log
from analytics.readers.options import ReadOptions
from analytics.readers.results import COLUMNS, Understood

_FIELD_ORDER = ("mid", "last", "", "bid", "ask")
_HALVES = (("base", "quote"), ("base", "target"), ("base", "counter"), ("base", ""), ("from", "to"))
_UNIT_TITLES = words.word_set("nominal unit units amount quantity multiplier")
_SHORTEST_SERIES = 5


def fx_fields(layout: Layout) -> list[Field]:
    fields = [f for f in layout.having(VALUE, PARAMETER) if f.role == VALUE or f.word in ("rate", "spot")]
    fields = [field for field in fields if words.squeeze(field.title) not in _UNIT_TITLES] or fields
    return [field for field in fields if field.facts.field != "other" and (field.title or len(fields) == 1)]


def read_fx_table(layout: Layout, fields: list[Field], is_whole_table: bool = True) -> pd.DataFrame:
    """`is_whole_table` is False for a column of rates that stands beside CDS quotes."""
    if not fields:
        raise NoTable(f"{layout.place} needs a column of exchange rates.")
    mark = decimal_mark(layout, fields)
    keys = dict.fromkeys(layout.key("date", field) for field in fields)
    calendar = Calendar(layout, filter(None, keys), (field.facts.date for field in fields))
    has_days_across = not layout.has("date") and all(field.facts.date for field in fields)
    parts = [[field] for field in fields] if has_days_across else [fields]
    usable = ~layout.overflowing() if is_whole_table else np.full(len(layout.table.rows), True)
    frames = []
    for pair, members in (item for part in parts for item in _by_pair(layout, part).items()):
        rates = np.mean([_rates(layout, field, mark) for field in members], axis=0)
        if is_whole_table:
            rates = rates / _units_priced(layout, mark)
        if date_field := layout.key("date", members[0]):
            dates = calendar.column(date_field)
            layout.refuse(np.isnat(dates) & ~np.isnan(rates), date_field, "a date")
        else:
            day = calendar.one(members[0].facts.date) if has_days_across else _day_of_table(layout, calendar)
            dates = np.full(len(rates), day)
        if pair:
            pairs = np.full(len(rates), _checked(layout, pair, rates), dtype=object)
        else:
            pairs = _by_row(layout, rates, members[0])
        rows = usable & ~np.isnat(dates) & ~np.isnan(rates) & (pairs != "")
        frames.append(sheet_frame(layout, rows, date=dates, pair=pairs, rate=rates))
        meaning = f"{pairs[0][3:]} per {pairs[0][:3]}" if pair else "exchange rate"
        layout.meanings |= {field.index: meaning for field in members}
    frame = pd.concat(frames, ignore_index=True)
    rule = layout.options.bad_rows
    layout.log.settle(stop=rule == "stop" if rule else len(frame) < max(_SHORTEST_SERIES, layout.log.fault_count))
    if frame.empty:
        raise NoTable(f"{layout.place} holds no exchange rates.")
    layout.log.understood.append(
        Understood(
            layout.file,
            layout.sheet,
            "fx",
            len(frame),
            pairs=tuple(frame["pair"].unique()),
            first_date=f"{frame['date'].min():%Y-%m-%d}",
            last_date=f"{frame['date'].max():%Y-%m-%d}",
            date_order=calendar.order,
            decimal=mark,
            columns=layout.account() if is_whole_table else (),
        )
    )
    return frame


def _day_of_table(layout: Layout, calendar: Calendar) -> np.datetime64:
    """For one day's rates, whose rows are told apart by their currencies."""
    if len(layout.table.rows) > 1 and not layout.has("pair", "currency"):
        raise NoTable(f"{layout.place} needs a column of dates beside its exchange rates.")
    if np.isnat(day := calendar.of_table()):
        if layout.table.is_later:
            raise NoTable(f"{layout.place} does not say what day its exchange rates are from.")
        raise layout.ask(" does not say what day its exchange rates are from.", "date")
    return day


def join_fx(
    frames: list[pd.DataFrame], quoted: set[str], options: ReadOptions, log: Log, every_pair: bool = False
) -> pd.DataFrame:
    """Of many pairs, keep those between the currencies in use, and cross them where no file has the pair itself.

    With `every_pair` all are kept and none is crossed: a book or a later file may need any of them.
    """
    frame = pd.concat(frames, ignore_index=True)
    pairs = set(frame["pair"].unique())
    liquid = options.liquid or "USD"
    others = set() if every_pair else ({options.contract or ""} | quoted) & words.CURRENCIES - {liquid}
    routes = {other: route for other in sorted(others) if (route := _route(pairs, liquid, other))}
    if routes and len(pairs) > 2:
        frame = frame[frame["pair"].isin({pair for route in routes.values() for pair in route})]
    elif not (routes or every_pair) and options.pair in pairs:
        frame = frame[frame["pair"] == options.pair]
    frame = without_repeats(frame, ["date", "pair"], "rate", log)
    log.settle(stop=options.bad_rows == "stop" or frame.empty)
    crosses = []
    for other, route in routes.items():
        if len(route) == 2:
            cross = (_price_of(frame, other, route[1]) / _price_of(frame, liquid, route[0])).dropna()
            crosses.append(cross.reset_index().assign(pair=other + liquid))
            log.notes.append(f"{other + liquid} was crossed from {route[0]} and {route[1]}.")
    frame = pd.concat([frame, *crosses]).sort_values(["date", "pair"], ignore_index=True)
    return frame[list(COLUMNS["fx"])].astype(dict(COLUMNS["fx"]))


def _route(pairs: set[str], one: str, other: str) -> list[str]:
    if direct := sorted(pairs & {one + other, other + one}):
        return direct[:1]
    legs = ([pair for pair in sorted(pairs) if currency in (pair[:3], pair[3:])] for currency in (one, other))
    return next(([a, b] for a, b in itertools.product(*legs) if {a[:3], a[3:]} & {b[:3], b[3:]}), [])


def _price_of(frame: pd.DataFrame, currency: str, pair: str) -> "pd.Series[float]":
    rates = frame[frame["pair"] == pair].set_index("date")["rate"]
    return rates if pair.startswith(currency) else 1 / rates


def _by_pair(layout: Layout, fields: list[Field]) -> dict[str, list[Field]]:
    """For each pair its best column, or its bid and ask. The pair is "" where each row names its own."""
    groups: dict[str, list[Field]] = {}
    fields = [field for field in fields if not float(field.facts.tenor or 0)] or fields  # a forward has a tenor
    titled = [field for field in fields if field.facts.pair or _currency(field)]
    across = functools.cache(lambda: _pairs_across(layout, titled[0]))
    currencies = len(set(map(_currency, titled)))
    for field in titled or fields:
        if (pair := _pair(layout, field, currencies, across)) is not None:
            groups.setdefault(pair, []).append(field)
    if "pair" in layout.corrections and len(groups) == 1 and "" not in groups:
        groups = {layout.corrections["pair"]: next(iter(groups.values()))}
    for pair, members in groups.items():
        by_field: dict[str, list[Field]] = {}
        for field in members:
            by_field.setdefault(field.facts.field, []).append(field)
        best = next((by_field[name] for name in _FIELD_ORDER if name in by_field), members)
        if len(best) > 1 and len(clean := [f for f in best if not f.facts.name or f.word]) != 1:
            choices = tuple(layout.retitled(field, f"{field.facts.pair} mid".strip()) for field in best)
            raise layout.ask(" has several columns that could be the exchange rate.", "columns", choices)
        best = clean if len(best) > 1 else best
        groups[pair] = best + by_field.get("ask", [])[:1] if best[0].facts.field == "bid" else best
    if not groups:
        raise NoTable(f"{layout.place} holds no exchange rates.")
    return groups


def _currency(field: Field) -> str:
    """Over exchange rates, "Canadian dollar" is a currency. Over quotes, "Canada $" would be a name in USD."""
    named = named_currency(field.title) or field.facts.currency or words.currency(field.title)
    return "" if field.facts.pair else named


def _pair(layout: Layout, field: Field, currencies: int, across: Callable[[], dict[str, str]]) -> str | None:
    context, given, currency = layout.context.facts, layout.options.pair or "", _currency(field)
    if field.facts.pair:
        return field.facts.pair
    if layout.key("pair") or (layout.key("currency") and (not currency or is_against_one(layout))):
        return ""
    for pair in (given if "pair" in layout.corrections else "", context.pair, given):
        if pair and currencies <= 1 and currency in pair:
            return pair
    if not currency:
        raise layout.ask(" does not say which exchange rate it holds, or which way round.", "pair", _choices(layout))
    return across().get(currency)


def is_against_one(layout: Layout) -> bool:
    """As in "Rate vs USD", beside a column of other currencies."""
    titled, names = set(map(_currency, layout.having(VALUE))) - {""}, layout.having("currency")
    return len(titled) == len(names) == 1 and bool(set(map(words.currency, names[0].cells.sample())) - {"", *titled})


def _pairs_of(layout: Layout, levels: Mapping[str, float], common: str, rates: Field) -> dict[str, str]:
    """Each currency's pair. A table prices them all in one, or one in them all, or each as the market does.

    `levels` are the currencies' typical rates, and `common` is the one that they are said to be against, or "".
    """

    def alike(shared: str) -> dict[str, str]:
        return {code: shared.format(code) for code in levels if code not in shared}

    def usual(against: str) -> dict[str, str]:
        return {code: market_pair(against, code) for code in levels if code != against}

    def fits(way: dict[str, str]) -> bool:
        return all(has_been(pair, levels[code]) for code, pair in way.items() if levels[code] > 0)

    given = layout.options.pair or ""
    if common and not (common in given and given.replace(common, "") in levels):
        ways = [way for way in (usual(common), alike(common + "{}"), alike("{}" + common)) if fits(way)]
        if not ways or any(way != ways[0] for way in ways):
            pair = next(iter(usual(common).values()))
            problem = f" does not say which way round its rates against {common} are."
            raise layout.ask(problem, "pair", (pair, pair[3:] + pair[:3]))
        layout.note(f"by their levels, its rates are {listing(list(ways[0].values()))}.", "fx-direction")
        return ways[0]
    shared = given.replace(given.replace(common, ""), "{}") if common else _shared_half(layout, set(levels), rates)
    found, market = alike(shared), usual(shared.format(""))
    if given not in market.values() or found == market or not fits(market) or shared.format("") != "USD":
        return found
    if common or not fits(found):
        layout.warn(f"its rates were read as the market quotes each: {listing(list(market.values()))}.", "fx-direction")
        return market
    unusual = listing([pair for pair in found.values() if pair not in market.values()])
    layout.warn(f"like {given}, it was read as {unusual}, though the market quotes the inverse.", "fx-direction")
    return found


def _pairs_across(layout: Layout, rates: Field) -> dict[str, str]:
    """For a column of rates under each currency."""
    columns = {_currency(field): field for field in layout.having(VALUE)}
    levels = {code: _level(layout, code, field) for code, field in columns.items() if code not in ("", words.QUANTO)}
    common = layout.context.facts.currency
    is_said = levels and common not in levels and re.search(r"\b(?:against|vs|versus)\b", layout.context.text)
    return _pairs_of(layout, levels or {"USD": math.nan}, common if is_said else "", rates)


def _shared_half(layout: Layout, currencies: set[str], rates: Field) -> str:
    """What the pairs of a table of currencies have in common: "EUR{}" prices the euro, "{}RUB" prices in roubles."""
    stated = layout.context.facts.base or next((f.facts.base for f in layout.fields if f.facts.base), "")
    given = layout.options.pair or ""
    if stated and "pair" not in layout.corrections:
        return stated + "{}"
    if given and given[3:] in currencies:
        return given[:3] + "{}"
    if given and given[:3] in currencies:
        return "{}" + given[3:]
    if len(currencies) >= 8 and "USD" in currencies and "EUR" not in currencies:
        layout.note("it has the ECB's layout, and was read as units of each currency per euro.")
        return "EUR{}"
    quote = "USD" if "USD" in currencies else "EUR" if "EUR" in currencies else min(currencies)
    level = _level(layout, quote, rates)
    bases = [base for base in ("USD", "EUR") if base not in currencies and not is_far_off(base + quote, level)]
    if likely := tuple(dict.fromkeys(pair for base in bases for pair in (base + quote, market_pair(base, quote)))):
        raise layout.ask(f" does not say what its {quote} rate is the price of.", "pair", likely)
    example = f"{quote}BRL would mean BRL for one {quote}"
    raise layout.ask(f" names only one currency of its {quote} rate's pair. For example, {example}.", "pair")


def _level(layout: Layout, currency: str, rates: Field) -> float:
    """A typical rate in this currency's column or rows."""
    rates = next((field for field in layout.having(VALUE) if _currency(field) == currency), rates)
    numbers = read_numbers(rates.cells, decimal_mark(layout, [rates])).first
    if not _currency(rates) and (names := layout.key("currency")):
        numbers = numbers[names.cells.strings(words.currency) == currency]
    return math.nan if np.isnan(numbers).all() else float(np.nanmedian(numbers))


def _choices(layout: Layout) -> tuple[str, ...]:
    liquid, contract = layout.options.liquid or "USD", layout.options.contract or "EUR"
    return contract + liquid, liquid + contract


def _halves(layout: Layout) -> list[Field]:
    """The two columns that name each row's pair between them, such as Base and Quote; or none."""
    titled = {words.squeeze(f.title).removesuffix("currency").removesuffix("ccy"): f for f in layout.having("currency")}
    return next(([titled[base], titled[quote]] for base, quote in _HALVES if {base, quote} <= titled.keys()), [])


def _by_row(layout: Layout, rates: Floats, column: Field) -> Texts:
    if field := layout.key("pair"):
        pairs = field.cells.strings(lambda text: describe(text).pair)
    elif halves := _halves(layout):
        base, quote = (each.cells.strings(words.currency) for each in halves)
        pairs = np.where((base == "") | (quote == "") | (base == quote), "", base + quote)
        field = halves[0]
        layout.meanings |= {halves[0].index: "currency priced", halves[1].index: "currency of the price"}
    else:
        field = layout.key("currency")
        assert field
        medians = pd.Series(rates).groupby(field.cells.strings(words.currency)).median()
        levels = {str(code): float(level) for code, level in medians.items() if code} or {"USD": math.nan}
        by_currency = _pairs_of(layout, levels, _currency(column), column)
        pairs = field.cells.strings(lambda text: by_currency.get(words.currency(text), ""))
    layout.refuse((pairs == "") & ~np.isnan(rates) & (rates != 1), field, "a currency pair")
    for pair in set(pairs) - {""}:
        pairs[pairs == pair] = _checked(layout, pair, rates[pairs == pair])
    return pairs


def _rates(layout: Layout, field: Field, mark: str) -> Floats:
    numbers = read_numbers(field.cells, mark)
    rates = np.where(np.isnan(numbers.second), numbers.first, (numbers.first + numbers.second) / 2)
    bad = numbers.unreadable | (rates <= 0) | ~np.isnan(numbers.scale) | (numbers.second > 1.1 * numbers.first)
    bad |= numbers.second < numbers.first
    layout.refuse(bad, field, "an exchange rate")
    layout.note_blanks(~field.cells.filled, field)
    return np.where(bad, np.nan, rates)


def _units_priced(layout: Layout, mark: str) -> Floats:
    """Central banks price small currencies by the hundred, and say so in a column such as Nominal."""
    for field in layout.fields:
        if words.squeeze(field.title) in _UNIT_TITLES:
            counts = read_numbers(field.cells, mark).single
            if np.isin(counts[field.cells.filled], 10.0 ** np.arange(7)).all() and field.cells.filled.any():
                layout.meanings[field.index] = "number of units priced"
                if (counts > 1).any():
                    layout.note(f"each rate was divided by the number of units in column {field.label}.", "fx-units")
                return np.nan_to_num(counts, nan=1.0)
    return np.ones(len(layout.table.rows))


def _checked(layout: Layout, pair: str, rates: Floats) -> str:
    """Ask about a rate that has never been at this level, when its inverse has."""
    reverse = pair[3:] + pair[:3]
    if np.isnan(rates).all():
        return pair
    middle = float(np.nanmedian(rates))
    if is_far_off(pair, middle):
        layout.warn(f"{pair} has never been near {middle:.4g}. Check the pair and the unit.", "fx-level")
    if has_been(pair, middle) or not has_been(reverse, middle):
        if layout.options.pair == reverse:
            layout.note(f"it names its pair as {pair}, and was read so.")
        return pair
    problem = f"{pair} means {pair[3:]} per {pair[:3]}, but {middle:.4g} looks like {pair[:3]} per {pair[3:]}."
    if layout.options.pair not in (pair, reverse):
        raise layout.ask(f": {problem}", "pair", (reverse, pair))
    if layout.options.pair == pair or "pair" in layout.corrections:
        layout.warn(problem)
        return pair
    return reverse
