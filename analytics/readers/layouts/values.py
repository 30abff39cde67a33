"""Which of a table's columns of numbers hold quotes, and what the others are."""

import dataclasses
import itertools
import math
import re

import numpy as np

from analytics.arrays import Floats
from analytics.market.tenors import SHORTEST
from analytics.readers import words
from analytics.readers.layouts.instruments import is_a_gap, is_other_market
from analytics.readers.layouts.layout import PARAMETER, VALUE, Field, Layout
from analytics.readers.layouts.numbers import decimal_mark, read_numbers
from analytics.readers.layouts.titles import Facts
from analytics.readers.layouts.units import typical

_RATE_TOPICS = ("zero", "discount", "swap")
_PRICES = (2, 160)  # the lowest and the highest that a CDS trades at, per 100 of notional
_NEVER_NAMES = words.word_set("chg change chng index row no nr volume count")
_SUMMARIES = words.word_set("average avg mean median sum")
_OF_A_BOND = re.compile(
    r"(?<![a-z])(?:asw|asset.?swap|[zgi].?spr(?:ea)?d|oas|bond|cash|yield|ytm)(?![a-z])", re.IGNORECASE
)
_ROUNDING = 0.0051  # of a ratio written to two decimals
_STANDARD_COUPONS = (*words.STANDARD_COUPONS, 1, 5, 0.01, 0.05)  # in bp, in percent and as decimals


def value_fields(layout: Layout) -> list[Field]:
    """The columns that hold quotes."""
    if not layout.having(VALUE):
        for field in layout.having(PARAMETER):
            if field.word == "rate":
                layout.fields[field.index] = dataclasses.replace(field, role=VALUE, facts=Facts(unit=field.facts.unit))
    for field in layout.having(PARAMETER) if layout.having("pair") else ():
        if field.word == "rate":
            layout.fields[field.index] = dataclasses.replace(field, role="")
            layout.unaccounted[field.index] = "it holds exchange rates. Give those in a table of their own."
    _drop_currency_sign(layout)
    _find_prices(layout)
    _find_coupon(layout)
    _find_bases(layout)
    _find_ratios(layout)
    _find_periods(layout)
    _find_derived(layout)
    fields, titled = [], [field for field in layout.having(VALUE) if field.title]
    is_mixed = any(f.facts.topic not in _RATE_TOPICS and f.facts.field != "other" for f in titled)
    quoted = {field.facts.currency for field in titled if field.facts.field != "other"}
    for field in layout.having(VALUE):
        if doubt := _doubt(layout, field, quoted):
            layout.unaccounted[field.index] = doubt
        elif field.facts.field == "other":
            layout.left_out[field.index] = "it is not a quote."
        elif is_mixed and field.facts.topic in _RATE_TOPICS:
            layout.unaccounted[field.index] = "it holds interest rates. Give those in a table of their own."
        elif field.title or field.said or not any(layout.table.own_titles) or _follows_a_title(layout, field):
            fields.append(field)
    if len(quoted - {words.QUANTO}) == 1 and "quanto" not in layout.context.text:
        for field in filter(_is_a_bare_basis, fields):
            text = f"column {field.label} was read as the gap between two currencies."
            layout.doubt_column(field, f"{text} If it is to a bond or an index, leave it out.", "basis-assumed")
    if not fields:
        fields = [field for field in layout.having(VALUE) if not field.title]
    named = [field for field in fields if field.facts.names_a_series or field.facts.date or _is_a_term(field)]
    # A title with words that mean nothing here counts only if it is the one title for its currency, tenor and side.
    taken = {("", "", ""), *(_point(field.facts) for field in named if not field.facts.name)}
    if layout.having("entity"):
        kept = [field for field in named if not field.facts.name or _point(field.facts) not in taken] or named
        if not kept and len({field.title for field in fields} - {""}) > 1:
            titles = tuple(layout.retitled(field, "mid") for field in fields if field.title)
            raise layout.ask(" has several columns of numbers, and none is titled as a quote.", "columns", titles)
        return kept or fields
    if not layout.has_names_across and any(not (field.facts.name or field.facts.entity) for field in named):
        return [field for field in fields if not field.facts.name or _point(field.facts) not in taken]
    return fields


def _doubt(layout: Layout, field: Field, quoted: set[str]) -> str:
    """Why a column that is no CDS quote may still matter; or "". `quoted` are the currencies in the quotes' titles."""
    facts, title = field.facts, " ".join(field.titles)
    if _is_a_bare_basis(field) and any(_OF_A_BOND.search(" ".join(each.titles)) for each in layout.having(VALUE)):
        return "beside a bond's spread, a basis is the gap to that. If it is between currencies, title it Quanto."
    if facts.field != "other":
        is_foreign = facts.name and not facts.pair and "role" not in field.said and is_other_market(title)
        return "it is of another market." if is_foreign and facts.topic not in _RATE_TOPICS else ""
    if set(re.findall("[a-z]+", title.lower())) & words.VOLATILITY:
        if field.cells.has_two_way:  # a line of a dealer's run
            return "it holds volatilities."
        is_of_fx = facts.pair or facts.topic == "fx"
        return "it holds FX volatilities. Title it sigma_z to use them." if is_of_fx else ""
    if facts.currency and facts.currency not in quoted and "" not in quoted:
        return f"its title is not that of a quote, though no other column is in {facts.currency}."
    if words.squeeze(title) == "ratio" and len(quoted) == 1 and not layout.has("currency"):
        return "it does not say what it is the ratio of. Title it Quanto ratio to use it."
    if layout.has_names_across and title.isalpha() and title.lower() not in _NEVER_NAMES:
        return "its title may be a name, or say that it is not a quote."
    return ""


def _is_a_bare_basis(field: Field) -> bool:
    is_told = field.said or field.facts.sign or re.search("quanto|qto", " ".join(field.titles).lower())
    return field.facts.currency == words.QUANTO and not is_told


def _is_a_term(field: Field) -> bool:
    """Whether its title is only a unit or a seniority."""
    return bool((field.facts.unit or field.facts.seniority) and not field.facts.name)


def _point(facts: Facts) -> tuple[str, str, str]:
    return facts.currency, facts.tenor, facts.field if facts.field in ("bid", "ask") else ""


def _follows_a_title(layout: Layout, field: Field) -> bool:
    """An untitled column of numbers may be the ask beside its neighbour's bid."""
    left = layout.fields[max(field.index - 1, 0)]
    is_overflow = layout.table.grid.delimiter == "," and not any(layout.table.own_titles[field.index :])
    is_bare = left.role == VALUE and bool(left.title) and not left.facts.field and not left.cells.has_two_way
    return is_bare and not is_overflow and bool(left.facts.currency or left.facts.tenor)


def _drop_currency_sign(layout: Layout) -> None:
    """Beside a column of currencies, the one sign in a title such as "Price ($)" says only that it is money."""
    fields = [field for field in layout.having(VALUE) if field.facts.currency in words.CURRENCIES]
    are_signs = all(set(f.title) & set("$€£¥") and f.facts.currency not in f.title and not f.said for f in fields)
    if layout.having("currency") and are_signs and len({field.facts.currency for field in fields}) == 1:
        for field in (each for each in fields if each.facts.field or each.facts.quote_type):
            layout.fields[field.index] = dataclasses.replace(field, facts=field.facts._replace(currency=""))


def _find_bases(layout: Layout) -> None:
    """Beside spreads, "USD-EUR" is their difference, unless its numbers are those of an exchange rate."""
    for field in layout.having(VALUE):
        numbers = field.cells.plain[~np.isnan(field.cells.plain)]
        is_rate = len(numbers) and not field.facts.tenor and ((numbers > 0.5) & (numbers < 2.5)).all()
        if field.facts.sign and not is_rate and not field.said & {"role", "currency"}:
            layout.fields[field.index] = dataclasses.replace(field, facts=field.facts._replace(currency=words.QUANTO))


def _find_ratios(layout: Layout) -> None:
    """Beside spreads in both currencies, "EUR/USD" may be one over the other, and not the exchange rate."""
    for field in layout.having(VALUE):
        if not field.facts.pair or field.facts.currency or field.said:
            continue
        over, under = (
            [f for f in layout.having(VALUE) if f.facts.currency == code and f.facts.field != "other"][:30]
            for code in (field.facts.pair[:3], field.facts.pair[3:])
        )
        mark = decimal_mark(layout, [field, *over, *under]) if over and under else ""
        if any(_is_quotient(field, one, other, mark) for one, other in itertools.product(over, under)):
            layout.fields[field.index] = dataclasses.replace(field, role="")
            layout.unaccounted[field.index] = "it is the ratio of two columns of spreads, and not an exchange rate."


def _find_periods(layout: Layout) -> None:
    """After a spread, titles that run 1D, 1W, 1M, 3M are periods over which it changed, and no tenors."""

    def years(field: Field) -> float:
        """Of a title that is a tenor and nothing else; or NaN."""
        is_bare = field.facts.tenor and field.facts._replace(tenor="", unit="") == Facts() and not field.said
        return float(field.facts.tenor) if is_bare else math.nan

    values = layout.having(VALUE)
    for at, (before, first) in enumerate(itertools.pairwise(values), 1):
        is_after_a_spread = before.facts.names_a_series and before.facts.field != "other"
        if not (is_after_a_spread and 0 < years(first) < min(SHORTEST, float(before.facts.tenor or "inf"))):
            continue
        run = list(itertools.takewhile(lambda field: years(field) > 0, values[at:]))
        for field in run if max(map(years, run)) <= 1 else ():
            layout.fields[field.index] = dataclasses.replace(field, role="")
            layout.unaccounted[field.index] = "its title is taken for a period over which the spread changed."


def _find_derived(layout: Layout) -> None:
    """What a researcher keeps beside the quotes: other series, and such sums as "Average" and "Italy-Spain"."""
    values = layout.having(VALUE)
    names = {field.facts.entity or field.facts.name for field in values}
    is_of_one_name = not layout.having("entity") and any(words.squeeze(field.title) == "cds" for field in values)
    for field in values if is_of_one_name else ():
        if (field.facts.name or field.facts.entity) and not (field.said or field.facts.topic or field.facts.currency):
            layout.fields[field.index] = dataclasses.replace(field, role="")
            layout.unaccounted[field.index] = "it stands beside the column titled CDS, and is taken for something else."
    for field in values if len(names) > 2 else ():
        if not field.said and (is_a_gap(field.facts.name, names) or field.facts.name.lower() in _SUMMARIES):
            layout.fields[field.index] = dataclasses.replace(field, role="")
            layout.unaccounted[field.index] = "it is worked out from the other columns."


def _is_quotient(field: Field, over: Field, under: Field, mark: str) -> bool:
    def middles(each: Field) -> Floats:
        return read_numbers(each.cells.take(np.arange(min(len(each.cells.codes), 200))), mark).middle

    ratio, top, bottom = map(middles, (field, over, under))
    misses = np.abs(ratio - top / np.where(bottom > 0, bottom, np.nan))
    return bool(9 * np.count_nonzero(misses > _ROUNDING) < np.count_nonzero(misses <= _ROUNDING))


def _find_prices(layout: Layout) -> None:
    """ "Price" may title a spread. It is a price beside a coupon, and is asked about where its size allows both."""
    fields = layout.having(VALUE)
    has_coupon = layout.having("coupon") or "coupon" in layout.context.terms or any(map(_is_standard_coupon, fields))
    # Beside a spread, an open or a high, as in a web site's history, there is no doubt to settle.
    is_explained = any(f.facts.field in ("other", "spread") and not _is_titled_price(f) for f in fields)
    given = layout.options.quote_type
    is_headed = bool(re.search(r"\bprices?\b", " ".join(layout.table.headings), re.IGNORECASE))
    is_doubted = not given and bool(has_coupon or "clean price" in layout.context.text)
    hinted = [f for f in fields if is_doubted and _is_bare(f) and (is_headed or re.match("(?i)px", f.title))]
    titled = list(filter(_is_titled_price, fields))
    if not all(any(map(words.is_index, f.titles)) for f in fields):  # beside single names, an index is left out
        titled = [f for f in titled if not any(map(words.is_index, f.titles))]
    mark = decimal_mark(layout, fields) if titled or hinted else ""
    for field in titled or hinted:
        middle = typical(read_numbers(field.cells, mark).first)[0]
        is_bp = "bp" in (field.facts.unit, layout.options.unit, layout.context.facts.unit) and not has_coupon
        if given not in (None, "price") or layout.having("quote_type") or is_bp or not _PRICES[0] < middle < _PRICES[1]:
            continue
        if titled and (has_coupon or given or re.search("clean|quoted|eod", field.title.lower())):
            side = field.facts.field if field.facts.field in ("bid", "ask") else "mid"
            facts = field.facts._replace(quote_type="price", field=side)
            layout.fields[field.index] = dataclasses.replace(field, facts=facts)
        elif middle > 50 and not is_explained:
            problem = f", column {field.label}: is {middle:g} a spread in bp, or a price per 100?"
            raise layout.ask(problem, "quote_type", ("par", "price"))


def _is_bare(field: Field) -> bool:
    """Whether a quote's title leaves open what kind of number it is."""
    facts = field.facts
    is_known = facts.field in ("other", "spread") or facts.quote_type or facts.unit or facts.currency == words.QUANTO
    return not is_known and "role" not in field.said


def _is_titled_price(field: Field) -> bool:
    title = " ".join(field.titles).lower()
    is_open = field.facts.field != "other" and field.facts.quote_type != "upfront" and "role" not in field.said
    return is_open and bool(re.search(r"price(?![a-z])", title)) and not re.search("spread|prem", title)


def _is_standard_coupon(field: Field) -> bool:
    numbers = field.cells.plain[~np.isnan(field.cells.plain)]
    is_standard = len(numbers) > 0 and bool(np.isin(numbers, _STANDARD_COUPONS).all())
    is_running = "running" in words.plain(field.title) or (field.facts.field == "spread" and is_standard)
    return is_running and field.facts.quote_type != "upfront" and not (_is_titled_price(field) or "role" in field.said)


def _find_coupon(layout: Layout) -> None:
    """Beside an upfront or a price, a "Running" or "Spread" column of standard coupons is the coupon."""
    fields = layout.having(VALUE)
    if not layout.having("coupon") and any(field.facts.quote_type in ("upfront", "price") for field in fields):
        for field in filter(_is_standard_coupon, fields):
            layout.fields[field.index] = dataclasses.replace(field, role="coupon")
