"""Tell from its columns whether a table holds quotes, exchange rates, a rate curve or trades."""

import itertools
import re

import numpy as np

from analytics.entities import sovereign
from analytics.readers import words
from analytics.readers.formats.cells import shown
from analytics.readers.kinds.fx import fx_fields, is_against_one
from analytics.readers.kinds.fx_spots import spot_rows
from analytics.readers.kinds.rate_words import CURVE_NAME
from analytics.readers.kinds.rates import names_interest_rates
from analytics.readers.kinds.sides import by_side, side_of_table
from analytics.readers.layouts.currency_names import named_currency
from analytics.readers.layouts.instruments import is_other_market
from analytics.readers.layouts.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.tables import ENDED, NoTable
from analytics.readers.layouts.titles import Facts, describe, is_heading_of
from analytics.readers.layouts.units import typical
from analytics.readers.results import KIND_NAMES

_NOT_QUOTES = re.compile(
    r"(?:daily |weekly |1[dwm] )?(?:changes?|chg|moves?|dv01|cs01|rpv01|volumes?|durations?)"
    r"(?: on(?: the)? (?:day|week|month))?(?:,? \(?(?:in )?bps?\)?)?:?"
    r"|(?:stress(?:ed)?|shock(?:ed)?|bumped)(?: ?[+-]?\d.*)?"
    rf"|{ENDED.pattern}",
    re.IGNORECASE,
)
_OF_BONDS = re.compile(r"(?:bond (?:yield|spread|price)|asset swap|asw|z-?spread)s?\b", re.IGNORECASE)
_OF_DEFAULT = "hazard|survival|probabilit"
_RATE_TOPICS = ("zero", "discount", "swap")


def kind_of_table(layout: Layout) -> str:
    """The option `kind` overrules a file's titles only when it is given for that file."""
    given = layout.options.kind
    if given == "skip":
        raise NoTable(f"{layout.place} was left out, as you asked.")
    is_cds = layout.having("side", "recovery") or any(f.facts.topic == "cds" for f in layout.having(VALUE))
    if layout.context.facts.topic == "volatility" and not is_cds:
        raise NoTable(f"{layout.place} holds volatilities, which are read only as a column beside CDS quotes.")
    if given and "kind" in layout.corrections:
        return given
    for heading in (*layout.table.headings[:1], layout.sheet):
        is_of_bonds = layout.table.is_later and _OF_BONDS.match(heading)
        if _NOT_QUOTES.fullmatch(heading) or is_of_bonds:
            raise _not_read(layout, heading)
    if _is_a_run_of_another_market(layout):
        raise NoTable(f"{layout.place} is headed '{layout.table.headings[0]}', which is not a CDS.")
    if spot_rows(layout) is not None and not is_cds:
        return "fx"
    if _has_spreads_beside_rates(layout):
        return "quotes"
    if names_interest_rates(layout):
        return "rates"
    kind = _evident_kind(layout) or given or _likely_kind(layout)
    if kind in ("quotes", "rates"):
        _check_measure(layout, kind)
    return kind


def _check_measure(layout: Layout, kind: str) -> None:
    """A heading such as "CS01 by tenor" or "Italy ASW" says that the numbers are of something else.

    That is so unless a column's title takes up the word. Where the heading says more than that, it may also speak of
    quotes, and they are read with a warning.
    """
    table, values = layout.table, layout.having(VALUE)
    headings = table.headings[: table.own_headings][:3]
    lines, titles = [*headings, layout.sheet, table.grid.stem], " ".join(field.title for field in layout.fields)
    if kind == "rates":
        measures = [_OF_DEFAULT]
    else:
        is_explained = any(field.facts.field in ("other", "bid") or field.cells.has_two_way for field in values)
        is_cds = "cds" in " ".join([*lines, titles]).lower() or re.search(words.OTHER_MEASURE, titles, re.IGNORECASE)
        measures = [words.RISK_OR_CHANGE] * (not is_explained) + [words.OTHER_MEASURE] * (not is_cds)
    for measure, line in itertools.product(measures, lines[:-1]):
        if (table.is_later or measure == words.RISK_OR_CHANGE) and is_heading_of(measure, line):
            raise _not_read(layout, line)
    if doubts := [line for line in lines for measure in measures if re.search(measure, line, re.IGNORECASE)]:
        text = f"despite {shown(doubts[0])}, its numbers were read as {KIND_NAMES[kind]}."
        layout.assume(text, "kind-assumed", "kind", (kind, "skip"))


def _not_read(layout: Layout, heading: str) -> NoTable:
    return NoTable(f"{layout.place} is headed '{heading}', so it is not read unless you say what kind it is.")


def _is_a_run_of_another_market(layout: Layout) -> bool:
    """Bid/asks by tenor under "SOFR" or "OAT ASW", below a run of CDS."""
    table, values = layout.table, layout.having(VALUE)
    if not (table.is_later and table.own_headings and layout.has("tenor") and is_other_market(table.headings[0])):
        return False
    is_quanto = describe(table.headings[0]).currency == words.QUANTO
    return not is_quanto and len(values) == 1 and values[0].cells.has_two_way


def _has_spreads_beside_rates(layout: Layout) -> bool:
    """A column of swap rates does not make a rate curve of a quanto, or of numbers too large to be rates."""
    values = [field for field in layout.having(VALUE) if field.facts.field != "other"]
    rates = [field for field in values if field.facts.topic in ("zero", "swap")]
    others = [field for field in values if field not in rates and field.facts.currency and not field.facts.name]
    if not rates or layout.options.kind == "rates" or any(typical(field.cells.plain)[0] > 40 for field in rates):
        return False
    is_named = bool(layout.context.facts.entity)
    return any(is_named or each.facts.currency == words.QUANTO or typical(each.cells.plain)[0] > 25 for each in others)


def _evident_kind(layout: Layout) -> str:
    values = [field for field in layout.having(VALUE) if field.facts.field != "other"]
    titles, context = [field.facts for field in values], layout.context.facts
    is_two_way = any(facts.field in ("bid", "ask") for facts in titles)
    is_traded = (
        layout.having("side", "trade_id")
        or by_side(layout)
        or side_of_table(layout)
        or (layout.having("coupon") and not _any_quote(layout))
    )
    is_signed = all(
        any("-" in text or "(" in text for text in field.cells.sample()) for field in layout.having("notional")
    )
    if layout.having("notional") and (is_traded or (is_signed and layout.having("maturity"))) and not is_two_way:
        return "book"
    if layout.having("side") and (layout.having("trade_id") or (layout.having("maturity") and not is_two_way)):
        return "book"
    is_all_pairs = all(facts.pair and not facts.sign for facts in titles) and not layout.having("entity", "tenor")
    if is_all_pairs and len({bool(facts.tenor) for facts in titles}) == 2:  # a spot beside its forwards
        return "fx"
    if any(facts.topic == "cds" or facts.entity or facts.quote_type == "upfront" for facts in titles):
        return "quotes"
    has_term = bool(layout.having("tenor", "maturity") or any(facts.tenor for facts in titles))
    if has_term and _names_rate_curves(layout):
        return "rates"
    if not has_term and values and not layout.having("entity") and all(map(_is_titled_as_money, values)):
        return "fx"
    has_rate = any(field.word == "rate" for field in layout.having(PARAMETER))
    if not has_term and _names_a_pair(layout):
        return "fx"
    if has_term and _names_only_rates(layout):
        return "rates"
    if layout.having("entity", "seniority", "clause", "recovery") and not _only_rates(layout):
        return "quotes"
    if any(facts.topic in _RATE_TOPICS for facts in titles) or (has_term and has_rate and not _any_quote(layout)):
        return "rates"
    if has_term and context.topic in _RATE_TOPICS and not context.entity:
        return "rates"
    return "quotes" if context.topic == "cds" else ""


def _names_rate_curves(layout: Layout) -> bool:
    """Whether a table with no term of credit has labels such as USD-Disc."""
    labels = [text for field in layout.having("") for text in field.cells.sample(3)]
    return any(map(CURVE_NAME.match, labels)) and not layout.having("entity", "seniority", "clause", "recovery")


def _names_only_rates(layout: Layout) -> bool:
    """Whether its names are all such as EUR6M."""
    names = [text for field in layout.having("entity") for text in field.cells.sample()]
    return bool(names) and all(
        re.fullmatch(r"[A-Z]{3}[ ._-]?[136]M", name) and words.currency(name[:3]) for name in names
    )


def _is_titled_as_money(field: Field) -> bool:
    """As "Korean Won" is, but not "Korea $"."""
    return bool(named_currency(field.title) and field.facts.name) and field.title[-1].isalpha()


def _any_quote(layout: Layout) -> bool:
    return any(f.facts.field not in ("", "other") or f.facts.currency for f in layout.having(VALUE))


def _only_rates(layout: Layout) -> bool:
    """A curve may have a "Name" or an "Instrument" too."""
    rates = [f for f in layout.having(VALUE, PARAMETER) if f.facts.topic in _RATE_TOPICS or f.word == "rate"]
    is_name = any(sovereign(text) for field in layout.having("entity") for text in field.cells.sample(3))
    return bool(rates) and not _any_quote(layout) and not is_name and not typical(rates[0].cells.plain)[0] > 25


def _names_a_pair(layout: Layout) -> bool:
    titles, context = [field.facts for field in fx_fields(layout)], layout.context.facts
    if any(facts.currency == words.QUANTO for facts in titles):
        return False
    if layout.having("pair") or any(facts.pair or facts.topic == "fx" for facts in titles):
        return not layout.having("entity") or not any(not facts.pair and facts.field for facts in titles)
    is_cds = context.topic == "cds" or context.tenor or context.entity or layout.having("entity")
    is_both_currencies = context.pair and {context.pair[:3], context.pair[3:]} <= {facts.currency for facts in titles}
    return not is_cds and not is_both_currencies and bool(context.pair or context.topic == "fx")


def _may_be_rates(layout: Layout) -> bool:
    """Numbers such as 3.8, by tenor and currency alone: with no name, unit, bid or ask."""
    context, options, values = layout.context.facts, layout.options, layout.having(VALUE)
    if context.entity or context.unit or options.entity or options.unit or layout.table.headings or not values:
        return False
    are_bare = all(field.facts._replace(currency="", tenor="") == Facts() and not field.said for field in values)
    are_small = all(0.5 <= typical(field.cells.plain)[1] < 10 for field in values)
    return (
        are_bare
        and are_small
        and all(field.facts.currency in words.CURRENCIES or field.facts.tenor for field in values)
    )


def _is_bare_percent(layout: Layout) -> bool:
    """Numbers such as 1.88%, with nothing to say whose credit they are."""
    values, context = layout.having(VALUE), layout.context.facts
    if context.entity or layout.options.entity or len({field.facts.name for field in values} - {""}) > 1:
        return False
    units = {field.facts.unit or context.unit for field in values}
    is_percent = units == {"percent"} or any("%" in text for field in values for text in field.cells.sample(3))
    return is_percent and not any(field.facts.currency == words.QUANTO or field.facts.quote_type for field in values)


def _likely_kind(layout: Layout) -> str:
    """For numbers with no word of what they are."""
    fields, context, options = fx_fields(layout), layout.context.facts, layout.options
    has_term = layout.having("tenor", "maturity") or context.tenor or any(field.facts.tenor for field in fields)
    if has_term and _may_be_rates(layout):
        raise layout.ask(" does not say whether it holds CDS quotes or interest rates.", "kind", ("quotes", "rates"))
    if has_term and _is_bare_percent(layout):
        text = "it names no entity and is in percent, as interest rates are. It was read as CDS quotes."
        layout.assume(text, "kind-assumed", "kind", ("quotes", "rates"))
    if has_term or not layout.having("date") or not fields:
        return "quotes"
    currencies = {field.facts.currency for field in fields}
    for field in layout.having("currency"):
        currencies |= set(map(words.currency, field.cells.sample(200)))
    if len(currencies) >= 8 and "EUR" not in currencies:
        return "fx"
    is_rate = is_against_one(layout) and re.search("rate|spot", fields[0].title.lower())
    if is_rate or all(field.role == PARAMETER for field in fields):
        return "fx"
    if options.pair and not (options.currency or options.tenor) and not {"USD", "EUR"} <= currencies:
        return "fx"
    first = fields[0].cells.sample(20)
    is_near_one = np.mean([bool(re.match(r"1[.,]|0[.,][1-9]", text)) for text in first]) > 0.5
    if is_near_one and not context.entity and not (options.tenor and not options.pair):
        raise layout.ask(" does not say whether it holds CDS quotes or an exchange rate.", "kind", ("quotes", "fx"))
    return "quotes"
