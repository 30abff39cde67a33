"""Tell from its columns whether a table holds quotes, exchange rates, a rate curve or trades."""

import numpy as np

from analytics.readers import words
from analytics.readers.entities import sovereign
from analytics.readers.fx import fx_fields
from analytics.readers.layout import PARAMETER, VALUE, Layout
from analytics.readers.units import typical

_RATE_TOPICS = ("zero", "discount", "swap")


def kind_of_table(layout: Layout) -> str:
    """The option `kind` overrules a file's titles only when it is given for that file."""
    given = layout.options.kind
    if given and "kind" in layout.corrections:
        return given
    return _evident_kind(layout) or given or _likely_kind(layout)


def _evident_kind(layout: Layout) -> str:
    values = [field for field in layout.having(VALUE) if field.facts.field != "other"]
    titles, context = [field.facts for field in values], layout.context.facts
    is_two_way = any(facts.field in ("bid", "ask") for facts in titles)
    is_traded = layout.having("side", "trade_id") or (layout.having("coupon") and not _any_quote(layout))
    if layout.having("notional") and is_traded and not is_two_way:
        return "book"
    if layout.having("side") and layout.having("trade_id"):
        return "book"
    if any(facts.topic == "cds" or facts.entity or facts.quote_type == "upfront" for facts in titles):
        return "quotes"
    has_term = bool(layout.having("tenor", "maturity") or any(facts.tenor for facts in titles))
    has_rate = any(field.word == "rate" for field in layout.having(PARAMETER))
    if not has_term and _names_a_pair(layout):
        return "fx"
    if layout.having("entity", "seniority", "clause", "recovery") and not _only_rates(layout):
        return "quotes"
    if any(facts.topic in _RATE_TOPICS for facts in titles) or (has_term and has_rate and not _any_quote(layout)):
        return "rates"
    if has_term and context.topic in _RATE_TOPICS and not context.entity:
        return "rates"
    return "quotes" if context.topic == "cds" else ""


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


def _likely_kind(layout: Layout) -> str:
    """For numbers with no word of what they are."""
    fields, context, options = fx_fields(layout), layout.context.facts, layout.options
    has_term = layout.having("tenor", "maturity") or context.tenor or any(field.facts.tenor for field in fields)
    if has_term or not layout.having("date") or not fields:
        return "quotes"
    currencies = {field.facts.currency for field in fields}
    for field in layout.having("currency"):
        currencies |= set(map(words.currency, field.cells.sample(200)))
    if len(currencies) >= 8 and "EUR" not in currencies:
        return "fx"
    if all(field.role == PARAMETER for field in fields):
        return "fx"
    if options.pair and not (options.currency or options.tenor) and not {"USD", "EUR"} <= currencies:
        return "fx"
    first = fields[0].cells.sample(20)
    is_near_one = np.mean([text.replace(",", ".")[:2] in ("0.", "1.") and text[2:3] != "0" for text in first]) > 0.5
    if is_near_one and not context.entity and not (options.tenor and not options.pair):
        raise layout.ask(" does not say whether it holds CDS quotes or an exchange rate.", "kind", ("quotes", "fx"))
    return "quotes"
