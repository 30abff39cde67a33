"""The CDS quotes in one table, whatever its shape."""

import numpy as np

from analytics.arrays import Bools, Floats
from analytics.market.tenors import parse_tenor, tenor_label
from analytics.readers import units, words
from analytics.readers.entities import display_name, entity_key
from analytics.readers.keys import USUAL_CURRENCIES, USUAL_TENORS, Keys
from analytics.readers.layout import PARAMETER, Field, Layout
from analytics.readers.numbers import decimal_mark, read_numbers
from analytics.readers.points import Labels, Part, Points, select, size, stack
from analytics.readers.prices import Prices, read_prices, settle_units
from analytics.readers.results import Understood, listing
from analytics.readers.series import Series, explain, group
from analytics.readers.tables import NoTable

SHORTEST_HISTORY = 5  # curves: with fewer, a faulty row stops the reading
_PREFERENCE = ("par", "", "conventional", "upfront")
_MOST_EMPTY_ROWS = 20
_FROZEN_DAYS = 60


def read_quote_table(layout: Layout, fields: list[Field], labels: Labels) -> Part:
    series = group(layout, fields)
    if not series:
        raise NoTable(f"{layout.place} has no column of quotes, such as bid, ask, mid or spread.")
    keys = Keys(layout, series, labels)
    series = keys.series = _with_currency_and_tenor(layout, keys)
    mark = decimal_mark(layout, [*fields, *layout.having("coupon", "recovery", PARAMETER)])
    extras, usable = _extras(layout, mark)
    table = []
    for each in series:
        prices = read_prices(layout, each, mark)
        points, sound = keys.of(each, prices.quoted & usable)
        table.append((prices, points | extras, sound))
    _report_blanks(layout, [prices for prices, _, _ in table])
    _keep_preferred_type(layout, table, labels)
    found_units = settle_units(layout, [(prices, *_classes(points, sound, labels)) for prices, points, sound in table])
    points = stack([_checked(layout, prices, points, sound, labels) for prices, points, sound in table])
    layout.log.settle(stop=must_stop(layout, points))
    if not size(points):
        raise NoTable(f"{layout.place} holds no quotes between 3M and 30Y.")
    points = _corrected(layout, points, labels)
    _need_coupons(layout, points, labels)
    for each in series:
        if each.fields[0].index not in layout.left_out:
            explain(layout, each)
    _warn_of_frozen_series(layout, series)
    tickers = keys.tickers()
    layout.log.understood.append(_understood(layout, points, labels, found_units, keys.calendar.order, mark))
    for name, text in (("source", layout.file), ("sheet", layout.sheet)):
        points[name] = np.full(size(points), labels.code(text), dtype=np.int32)
    sign = next((each.facts.sign for each in series if each.facts.currency == words.QUANTO), "")
    is_a_guess = keys.name_is_a_guess and "entity" not in layout.corrections
    return Part(layout.file, layout.sheet, points, is_a_guess, tickers, sign)


def must_stop(layout: Layout, points: Points) -> bool:
    """A fault spoils a single run, but costs a history or a file of many names only its own point."""
    if layout.options.bad_rows:
        return layout.options.bad_rows == "stop" or not size(points)
    return is_short(points) or layout.log.fault_count > size(points)


def is_short(points: Points) -> bool:
    step = max(1, size(points) // 5000)
    curves = zip(points["date"][::step].tolist(), points["entity"][::step].tolist(), strict=True)
    return len(set(curves)) < SHORTEST_HISTORY


def _with_currency_and_tenor(layout: Layout, keys: Keys) -> list[Series]:
    series = keys.series
    for role, choices in (("currency", USUAL_CURRENCIES), ("tenor", USUAL_TENORS)):
        kept = [each for each in series if keys.states(role, each)]
        if not kept:
            nor = " or tenor" if role == "currency" and not keys.states("tenor", series[0]) else ""
            hint = getattr(layout.context.hints, role)
            likely = [tenor_label(float(hint)) if role == "tenor" else hint] if hint else []
            raise layout.ask(f" names no {role}{nor} for its quotes.", role, tuple(dict.fromkeys([*likely, *choices])))
        if lacking := [field for each in series if not keys.states(role, each) for field in each.fields]:
            layout.left_out |= {field.index: f"it names no {role}." for field in lacking}
            layout.warn(f"no {role} is named for {listing([field.label for field in lacking])}, which was left out.")
        series = kept
    return series


def _extras(layout: Layout, mark: str) -> tuple[Points, Bools]:
    """The row's number, coupon, recovery and parameters; and the rows where all are sound."""
    count, terms = len(layout.table.rows), layout.context.terms
    usable = ~layout.overflowing()
    coupon, recovery = np.full((2, count), np.nan)
    if field := layout.key("coupon"):
        numbers = read_numbers(field.cells, mark)
        coupon = units.coupons_bp(numbers.single, numbers.scale, field.facts.unit)
        layout.refuse(bad := field.cells.filled & ~(coupon >= 0), field, "a coupon")
        usable &= ~bad
    elif "coupon" in terms and "coupon_bp" not in layout.corrections:
        coupon = units.coupons_bp(np.full(count, terms["coupon"][0]), np.nan, terms["coupon"][1])
    if layout.options.coupon_bp is not None:
        coupon = np.where(np.isnan(coupon), layout.options.coupon_bp, coupon)
    if field := layout.key("recovery"):
        recovery = units.fractions(field, mark).first
        layout.refuse(bad := field.cells.filled & ~((recovery >= 0) & (recovery < 1)), field, "a recovery below 100%")
        usable &= ~bad
    elif "recovery" in terms and (value := terms["recovery"][0]) < 100:
        recovery[:] = value / 100 if value >= 1 else value
        layout.note(f"the recovery of {recovery[0]:.0%} is from the text around the table.")
    extras: Points = {"row": layout.table.rows, "coupon_bp": coupon, "recovery": recovery}
    for field in layout.having(PARAMETER):
        numbers = units.fractions(field, mark)
        layout.refuse(numbers.unreadable, field, "a number")
        extras[field.word], usable = numbers.first, usable & ~numbers.unreadable
        layout.meanings[field.index] = f"the parameter {field.word}"
    return extras, usable


def _report_blanks(layout: Layout, table: list[Prices]) -> None:
    """A few rows with no quote at all are listed. Other gaps are counted by column."""
    blanks = [~prices.quoted & ~prices.unreadable for prices in table]
    empty = np.logical_and.reduce(blanks)
    listed = empty & (np.count_nonzero(empty) <= _MOST_EMPTY_ROWS)
    layout.skip(listed, None, lambda _: "it has no quote.", faulty=False)
    for prices, blank in zip(table, blanks, strict=True):
        layout.note_blanks(blank & ~listed, prices.series.fields[0])


def _keep_preferred_type(layout: Layout, table: list[tuple[Prices, Points, Bools]], labels: Labels) -> None:
    """Where one point is quoted as a spread and as an upfront too, keep the type asked for, or else the spread."""
    wanted = layout.options.quote_type
    taken: dict[tuple[object, ...], tuple[str, Bools]] = {}

    def preference(entry: tuple[Prices, Points, Bools]) -> int:
        quote_type = entry[0].series.facts.quote_type
        return -1 if quote_type == wanted else _PREFERENCE.index(quote_type)

    for prices, points, sound in sorted(table, key=preference):
        facts, first = prices.series.facts, prices.series.fields[0]
        point = (facts._replace(quote_type=""), layout.key("date", first), layout.key("currency", first))
        quote_type, rows = taken.setdefault(point, (facts.quote_type, sound))
        if quote_type != facts.quote_type:
            sound &= ~rows
            taken[point] = (quote_type, rows | sound)
            if not sound.any():
                layout.left_out |= {f.index: "another column quotes the same points." for f in prices.series.fields}
        types = points["quote_type"]
        points["quote_type"] = np.where(types <= 0, labels.code(wanted or "par"), types).astype(np.int32)
    if "quote_type" in layout.corrections and wanted and len({p.series.facts.quote_type for p, _, _ in table}) == 1:
        for _, points, _ in table:
            points["quote_type"][:] = labels.code(wanted)


def _classes(points: Points, sound: Bools, labels: Labels) -> tuple[Bools, Bools, Bools]:
    """Which rows are spreads, upfronts and quoted bases."""
    bases = points["currency"] == labels.code(words.QUANTO)
    points["quote_type"][bases] = labels.code("par")
    upfronts = points["quote_type"] == labels.code("upfront")
    return sound & ~upfronts & ~bases, sound & upfronts, sound & bases


def _checked(layout: Layout, prices: Prices, points: Points, sound: Bools, labels: Labels) -> Points:
    spreads, _, bases = _classes(points, sound, labels)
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
        name = "tenor_years" if option == "tenor" else option
        wanted: object
        if option == "date":
            wanted = np.datetime64(value, "D")
        elif option == "tenor":
            wanted = parse_tenor(value)
        else:
            names = labels.distinct(points[name])
            wanted = labels.code(next((text for text in names if entity_key(text) == entity_key(value)), value))
        column = points[name]
        rows = points["currency"] != labels.code(words.QUANTO) if option == "currency" else np.full(len(column), True)
        if (column[rows] == column[rows][:1]).all():
            points = points | {name: np.where(rows, np.array(wanted, dtype=column.dtype), column)}
        elif not (column == wanted).any():
            raise layout.ask(f" has no quotes for the {option} {value}.", option)
        elif option != "currency" or layout.having("currency") or _all_titled(layout):
            points = select(points, column == wanted)
    return points


def _all_titled(layout: Layout) -> bool:
    return all(field.facts.currency for field in layout.having("value") if field.facts.field != "other")


def _need_coupons(layout: Layout, points: Points, labels: Labels) -> None:
    lacking = (points["quote_type"] == labels.code("upfront")) & np.isnan(points["coupon_bp"])
    if lacking.any():
        problem = f", row {points['row'][lacking][0]}: an upfront needs its running coupon."
        raise layout.ask(problem, "coupon_bp", ("100", "500", "25"))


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
        layout.note(f"one quote is repeated for {_FROZEN_DAYS} rows or more, as in a dead series, for {names}.")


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
