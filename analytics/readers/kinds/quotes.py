"""The CDS quotes in one table, whatever its shape."""

import functools

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.entities import display_name, entity_key
from analytics.errors import InputError
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.kinds.clashes import (
    ask_of_clashes,
    check_names_beside_countries,
    question_of_rows,
    warn_of_names_under_a_state,
)
from analytics.readers.kinds.keys import USUAL_CURRENCIES, USUAL_TENORS, Keys
from analytics.readers.kinds.levels import check_levels
from analytics.readers.kinds.odd_titles import warn_of_titles_without_cds, warn_of_unknown_words
from analytics.readers.kinds.points import Labels, Part, Points, select, size, stack, terms_of
from analytics.readers.kinds.prices import (
    Prices,
    Quoted,
    prices_to_upfronts,
    read_prices,
    scale_spreads,
    scale_the_rest,
)
from analytics.readers.kinds.products import single_names, without_indices
from analytics.readers.kinds.relative import convert_relative
from analytics.readers.kinds.remarks import apply_remarks
from analytics.readers.kinds.terms import Terms
from analytics.readers.layouts.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.numbers import BP_IN, decimal_mark
from analytics.readers.layouts.series import KEYS, Series, explain, group
from analytics.readers.layouts.tables import NoTable
from analytics.readers.layouts.titles import Facts
from analytics.readers.results import Understood

SHORTEST_HISTORY = 5  # curves: with fewer, a faulty row stops the reading
_PREFERENCE = ("par", "", "conventional", "upfront", "price", "ratio", "inverse", "discount")
_MOST_EMPTY_ROWS = 20
_FROZEN_DAYS = 60
_HIGHEST_SPREAD = 1e7  # bp: a thousand times the notional, each year
_HIGHEST_ASK_OVER_ZERO = 10  # bp: only the safest names are really bid at nothing


def read_quote_table(layout: Layout, fields: list[Field], labels: Labels, with_indices: bool) -> Part:
    series = group(layout, fields if with_indices else without_indices(layout, fields))
    if not series:
        raise NoTable(f"{layout.place} has no column of quotes, such as bid, ask, mid or spread.")
    usable = single_names(layout, are_trades=False, with_indices=with_indices) & ~layout.overflowing()
    if layout.context.withheld and not (layout.options.quote_type or any(each.facts.quote_type for each in series)):
        rows = f"the quotes from row {layout.table.rows[0]}"
        layout.warn(
            f"{rows} were read as par spreads: '{layout.context.withheld}' stands over another name.", "kind-assumed"
        )
    check_names_beside_countries(layout)
    series = _named(layout, series)
    keys = Keys(layout, series, labels)
    series = keys.series = _with_currency_and_tenor(layout, keys)
    mark = decimal_mark(layout, [*fields, *layout.having("coupon", "recovery", PARAMETER)])
    terms = Terms(layout, mark, usable)
    table = []
    for each in series:
        extras, has_sound_terms = terms.of(each)
        prices = read_prices(layout, each, mark, usable)
        points, sound = keys.of(each, prices.quoted & has_sound_terms)
        table.append(Quoted(prices, points | extras, sound))
    _report_blanks(layout, [each.prices for each in table])
    apply_remarks(layout, table, labels)
    _keep_preferred_type(layout, table, labels)
    for entry in table:
        prices_to_upfronts(layout, entry, labels)
        entry.classify(labels)
    ask_of_clashes(layout, table)
    _need_coupons(layout, table)
    spread_units = scale_spreads(layout, table)
    check_levels(layout, table, labels)
    is_signed = convert_relative(layout, table, labels, spread_units)
    found_units = scale_the_rest(layout, table, spread_units)
    for entry in table:
        _record_terms(layout, entry, labels)
    points = stack([_checked(layout, each, labels) for each in table])
    layout.log.settle(stop=must_stop(layout, points))
    if not size(points):
        raise NoTable(f"{layout.place} holds no quotes between 3M and 30Y.")
    points = _corrected(layout, points, labels)
    for each in series:
        if each.fields[0].index not in layout.left_out | layout.unaccounted:
            explain(layout, each)
    _warn_of_frozen_series(layout, series)
    entities = labels.distinct(points["entity"])
    warn_of_names_under_a_state(layout, entities)
    warn_of_unknown_words(layout, series, entities)
    warn_of_titles_without_cds(layout, series)
    layout.read_as = functools.cache(functools.partial(terms_of, points, labels))
    tickers = keys.tickers()
    layout.log.understood.append(_understood(layout, points, labels, found_units, keys.calendar.order, mark))
    for name, text in (("source", layout.file), ("sheet", layout.sheet)):
        points[name] = np.full(size(points), labels.code(text), dtype=np.int32)
    sign = next((each.facts.sign for each in series if each.facts.currency == words.QUANTO), "")
    is_a_guess = keys.name_is_a_guess and "entity" not in layout.corrections
    return Part(layout.file, layout.sheet, points, is_a_guess, tickers, sign, is_signed)


def must_stop(layout: Layout, points: Points) -> bool:
    """A fault spoils a single run, but costs a history or a file of many names only its own point."""
    if layout.options.bad_rows:
        return layout.options.bad_rows == "stop" or not size(points)
    return is_short(points) or layout.log.fault_count > size(points)


def is_short(points: Points) -> bool:
    step = max(1, size(points) // 5000)
    curves = zip(points["date"][::step].tolist(), points["entity"][::step].tolist(), strict=True)
    return len(set(curves)) < SHORTEST_HISTORY


def _named(layout: Layout, series: list[Series]) -> list[Series]:
    """Among columns of several names, one that has none belongs to no one."""
    named = [each for each in series if each.facts.entity or each.facts.name]
    if layout.has("entity") or len({each.facts.entity or each.facts.name for each in named}) < 2:
        return series
    layout.unaccounted |= {f.index: "it names no entity." for each in series if each not in named for f in each.fields}
    return named


def _with_currency_and_tenor(layout: Layout, keys: Keys) -> list[Series]:
    series = keys.series
    has_keys = layout.has("date", "tenor", "maturity", "entity", "currency", "field", "seniority", "clause")
    if not has_keys and len(layout.table.rows) > 1:
        first = next(field for field in layout.fields if field.cells.filled.any())
        raise question_of_rows(layout, first, ("tenor", "date") if first.has_numbers else ("entity", "tenor", "date"))
    for role, choices in (("currency", USUAL_CURRENCIES), ("tenor", USUAL_TENORS)):
        kept = [each for each in series if keys.states(role, each)]
        if not kept:
            nor = " or tenor" if role == "currency" and not keys.states("tenor", series[0]) else ""
            hint = getattr(layout.context.hints, role)
            likely = [tenor_label(float(hint)) if role == "tenor" else hint] if hint else []
            raise layout.ask(f" names no {role}{nor} for its quotes.", role, tuple(dict.fromkeys([*likely, *choices])))
        lacking = [field for each in series if not keys.states(role, each) for field in each.fields]
        layout.unaccounted |= {field.index: f"it names no {role}." for field in lacking}
        series = kept
    return series


def _report_blanks(layout: Layout, table: list[Prices]) -> None:
    """A few rows with no quote at all are listed. Other gaps are counted by column."""
    blanks = [~prices.quoted & ~prices.unreadable for prices in table]
    empty = np.logical_and.reduce(blanks)
    listed = empty & (np.count_nonzero(empty) <= _MOST_EMPTY_ROWS)
    layout.skip(listed, None, lambda _: "it has no quote.", faulty=False)
    for prices, blank in zip(table, blanks, strict=True):
        layout.note_blanks(blank & ~listed, prices.series.fields[0])


def _keep_preferred_type(layout: Layout, table: list[Quoted], labels: Labels) -> None:
    """Where one point is quoted as a spread and as an upfront too, keep the type asked for, or else the spread."""
    wanted = layout.options.quote_type
    taken: dict[tuple[object, ...], tuple[str, Bools]] = {}

    def preference(entry: Quoted) -> int:
        quote_type = entry.prices.series.facts.quote_type
        return -1 if quote_type == wanted else _PREFERENCE.index(quote_type)

    for each in sorted(table, key=preference):
        facts, fields = each.prices.series.facts, each.prices.series.fields
        point = (facts._replace(quote_type="", sign=""), *(layout.key(role, fields[0]) for role in KEYS))
        quote_type, rows = taken.setdefault(point, (facts.quote_type, each.sound))
        if quote_type != facts.quote_type:
            each.sound &= ~rows
            taken[point] = (quote_type, rows | each.sound)
            if not each.sound.any():
                layout.left_out |= {field.index: "another column quotes the same points." for field in fields}
        types = each.points["quote_type"]
        each.points["quote_type"] = np.where(types <= 0, labels.code(wanted or "par"), types).astype(np.int32)
    types_titled = {each.prices.series.facts.quote_type for each in table}
    if "quote_type" in layout.corrections and wanted and len(types_titled) == 1:
        for each in table:
            each.points["quote_type"][:] = labels.code(wanted)


def _record_terms(layout: Layout, each: Quoted, labels: Labels) -> None:
    """For Review: the terms that hold for the whole of a series, wherever they came from."""
    row = int(each.sound.argmax())
    if not each.sound[row]:
        return
    scale = np.fmax.reduce(each.prices.scales[:, row])
    taken = Facts(
        unit="" if layout.has("unit", "quote_type") else next((u for u, bp in BP_IN.items() if bp == scale), ""),
        currency="" if layout.has("currency") else labels.texts[each.points["currency"][row]],
        tenor="" if layout.has("tenor", "maturity") else repr(float(each.points["tenor_years"][row])),
    )
    if each.prices.series.facts.currency != words.QUANTO and each.prices.series.facts.quote_type != "price":
        said = Facts(**{term: str(layout.corrections.get(term, "")) for term in ("currency", "tenor")})
        layout.taken_as |= {field.index: said.otherwise(taken) for field in each.prices.series.fields}


def _checked(layout: Layout, each: Quoted, labels: Labels) -> Points:
    prices, points, sound, spreads, bases = each.prices, each.points, each.sound, each.spreads, each.bases
    bid, ask, mid = prices.in_bp()
    reverse = bases & (bid > ask) & (bid <= 0)  # -37/-42
    bid[reverse], ask[reverse] = ask[reverse], bid[reverse]
    field = prices.series.fields[0]

    def refuse(bad: Bools, fault: str) -> None:
        def reason(i: int) -> str:
            point = f"{tenor_label(points['tenor_years'][i])} {labels.texts[points['currency'][i]]}"
            least = np.nanmin([bid[i], ask[i], mid[i]])
            return fault.format(point=point, bid=bid[i], ask=ask[i], mid=mid[i], least=least)

        layout.skip(bad & sound, field, reason)
        sound[bad] = False

    refuse(
        spreads & ((bid < 0) | (ask <= 0) | (mid <= 0)), "the {point} spread is {least:g} bp, and must be above zero."
    )
    refuse(spreads & (np.fmin(bid, mid) > _HIGHEST_SPREAD), "{least:,.0f} bp is too large for the {point} spread.")
    no_bid = spreads & (bid == 0) & (ask > _HIGHEST_ASK_OVER_ZERO) & np.isnan(mid)
    refuse(no_bid, "the {point} quote has only one side: 0/{ask:g} means that there is no bid.")
    refuse(bid > ask, "the {point} quote is crossed: its bid, {bid:g} bp, is above its ask, {ask:g} bp.")
    outside = (mid < bid - _rounding(bid)) | (mid > ask + _rounding(ask))
    if prices.series.mid and prices.series.mid.facts.field == "last":
        mid[~np.isnan(bid + ask)] = np.nan
    else:
        refuse(outside, "the {point} mid, {mid:g} bp, is outside its bid and ask, {bid:g}/{ask:g}.")
    mid = np.where(np.isnan(mid), (bid + ask) / 2, mid)
    return select(points | {"bid_bp": bid, "ask_bp": ask, "mid_bp": mid}, sound & prices.quoted)


def _rounding(values: Floats) -> Floats:
    return np.abs(values) * 1e-4


def _corrected(layout: Layout, points: Points, labels: Labels) -> Points:
    """An option for this file alone overrules the one value that the table has, or chooses among its several."""
    for option, value in layout.corrections.items():
        if option not in ("date", "tenor", "entity", "currency", "seniority", "clause"):
            continue
        if any(option in field.said for field in layout.having(VALUE)):  # it has supplied what the other columns lack
            continue
        name = "tenor_years" if option == "tenor" else option
        wanted: object
        if option == "date":
            wanted = np.datetime64(value, "D")
        elif option == "tenor":
            wanted = parse_tenor(value)
        else:
            names = labels.distinct(points[name])
            wanted = labels.code(next((text for text in names if entity_key(text) == entity_key(value)), value))
        if option == "entity" and not points[name].all():  # it names the quotes that have no name
            points = points | {name: np.where(points[name], points[name], np.int32(labels.code(value)))}
            continue
        column = points[name]
        rows = points["currency"] != labels.code(words.QUANTO) if option == "currency" else np.full(len(column), True)
        if (column[rows] == column[rows][:1]).all():
            points = points | {name: np.where(rows, np.array(wanted, dtype=column.dtype), column)}
        elif not (column == wanted).any():
            raise InputError(f"{layout.place} has no quotes for the {option} {value}.")
        elif option != "currency" or layout.having("currency") or _all_titled(layout):
            points = select(points, column == wanted)
    return points


def _all_titled(layout: Layout) -> bool:
    return all(field.facts.currency for field in layout.having(VALUE) if field.facts.field != "other")


def _need_coupons(layout: Layout, table: list[Quoted]) -> None:
    """Ask for the coupon of upfronts that have none, unless they are a few among many quotes."""
    lacking = [each.upfronts & np.isnan(each.points["coupon_bp"]) for each in table]
    if not (count := sum(map(np.count_nonzero, lacking))):
        return
    if 10 * count > sum(np.count_nonzero(each.sound) for each in table):
        row = layout.table.rows[np.logical_or.reduce(lacking)][0]
        raise layout.ask(f", row {row}: an upfront needs its running coupon.", "coupon_bp", ("100", "500", "25"))
    for each, rows in zip(table, lacking, strict=True):
        layout.skip(rows, each.prices.series.fields[0], lambda _: "an upfront needs its running coupon.")
        each.drop(rows)


def _warn_of_frozen_series(layout: Layout, series: list[Series]) -> None:
    """Vendors repeat a dead series' last quote for years."""
    frozen = []
    for each in series if not layout.having("entity", "tenor", "currency") else ():
        codes = each.fields[0].cells.codes[each.fields[0].cells.filled]
        changes = np.flatnonzero(np.diff(codes, prepend=-1, append=-1))
        if np.diff(changes).max(initial=0) >= _FROZEN_DAYS:
            frozen.append(display_name(each.facts.entity or each.facts.name) or each.fields[0].label)
    if frozen:
        names = listing(list(dict.fromkeys(frozen)))
        layout.note(
            f"one quote is repeated for {_FROZEN_DAYS} rows or more, as in a dead series, for {names}.", "dead-series"
        )


def _understood(
    layout: Layout, points: Points, labels: Labels, found_units: list[str], order: str, mark: str
) -> Understood:
    return Understood(
        layout.file,
        layout.sheet,
        "quotes",
        size(points),
        entities=tuple(sorted({display_name(name) for name in labels.distinct(points["entity"])})),
        currencies=tuple(labels.distinct(points["currency"])),
        tenors=tuple((np.flatnonzero(np.bincount(np.rint(points["tenor_years"] * 12).astype(int))) / 12).tolist()),
        first_date=str(points["date"].min()),
        last_date=str(points["date"].max()),
        unit=", ".join(found_units),
        date_order=order,
        decimal=mark,
        quote_types=tuple(labels.distinct(points["quote_type"])),
        seniorities=tuple(labels.distinct(points["seniority"])),
        clauses=tuple(labels.distinct(points["clause"])),
        columns=layout.account(),
    )
