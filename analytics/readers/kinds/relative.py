"""A quanto quoted against the liquid spread, as a ratio or a percentage, turned into bp."""

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Floats
from analytics.errors import InputError
from analytics.readers import words
from analytics.readers.kinds.points import Labels, Points
from analytics.readers.kinds.prices import Prices, Quoted
from analytics.readers.layouts.layout import Layout
from analytics.readers.layouts.numbers import BP_IN
from analytics.readers.layouts.titles import Facts, describe, named_pair
from analytics.readers.layouts.units import typical

_MEANINGS = {
    "ratio": "the contract spread over the liquid spread",
    "inverse": "the liquid spread over the contract spread",
    "discount": "a share of the liquid spread",
}
_PLAUSIBLE = {"ratio": (0.5, 1.1), "inverse": (0.9, 2.0), "discount": (0.0, 0.5)}
_POINT = ("date", "entity", "tenor_years", "seniority")


def convert_relative(layout: Layout, table: list[Quoted], labels: Labels, spread_units: set[str]) -> bool:
    """Turn every relative quanto in a table whose spreads are scaled into bp. Returns whether their sign is settled."""
    bases = [each for each in table if each.bases.any() and each.prices.quoted[each.bases].any()]
    relative = [each for each in bases if _may_be_relative(layout, each, table, spread_units)]
    if not relative:
        return False
    liquid = layout.options.liquid or "USD"
    others = {c for each in table for c in labels.distinct(each.points["currency"][each.spreads])} - {liquid}
    contract = layout.options.contract or ("EUR" if "EUR" in others else min(others, default=""))
    forms = []
    for each in relative:
        field = each.prices.series.fields[0]
        if any(_is_same_point(each, other) for other in bases if other not in relative):
            layout.left_out |= {f.index: "another column quotes the same points." for f in each.prices.series.fields}
            each.drop(each.bases)
            continue
        pair = named_pair(_said(layout, each), liquid) or liquid + contract
        ours, theirs = (_spreads_at(each.points, table, labels.code(currency)) for currency in (pair[:3], pair[3:]))
        shares = _shares(each.prices, each.bases, _said(layout, each))
        if not (form := _form(layout, each, shares, ours, theirs)):
            continue
        lacking = each.bases & np.isnan(ours)
        reason = f"a relative quanto needs the {pair[:3]} spread beside it."
        layout.skip(lacking, field, lambda _: reason, faulty=False, is_unaccounted=True)  # noqa: B023
        each.drop(lacking)
        in_bp = np.round(_basis(form, shares) * ours, 10)
        each.prices.values[:, each.bases] = (in_bp[[1, 0, 2]] if form == "ratio" else in_bp)[:, each.bases]
        each.prices.scales[:, each.bases] = 1
        layout.note(f"the quanto in column {field.label} was read as {_MEANINGS[form]}.", "relative-quanto")
        forms.append(form)
    return bool(forms) and "discount" not in forms


def _may_be_relative(layout: Layout, each: Quoted, table: list[Quoted], spread_units: set[str]) -> bool:
    """By its title; or as percent beside bp, a number near 1 beside bp, or a basis larger than the spreads."""
    prices = each.prices
    if _said(layout, each).quote_type in _MEANINGS:
        return True
    if _said(layout, each).unit == "bp" or (prices.scales[:, each.bases] == 1).any() or not spread_units:
        return False
    middle, most = typical(prices.values[:, each.bases].ravel())
    if _is_percent(layout, each) and "percent" not in spread_units:
        return True
    if spread_units == {"bp"}:
        return most < 2 and not layout.options.unit
    spreads = np.concatenate([other.prices.in_bp()[:, other.spreads].ravel() for other in table])
    unit = "percent" if _is_percent(layout, each) else min(spread_units)
    return middle * BP_IN[unit] > typical(spreads)[0]


def _said(layout: Layout, each: Quoted) -> Facts:
    """What a quanto's title says; or its label, where it is a row among the spreads."""
    field = each.prices.series.fields[0]
    if each.prices.series.facts.currency or not (labels := layout.key("currency", field)):
        return each.prices.series.facts._replace(unit=field.facts.unit)
    found = {describe(labels.cells.text(row)) for row in np.flatnonzero(each.bases)[:200]}
    if len({(facts.quote_type, facts.unit) for facts in found}) > 1:
        raise InputError(f"{layout.place}, column {labels.label}: write every quanto in the same form.")
    return found.pop().otherwise(Facts(unit=field.facts.unit))


def _is_percent(layout: Layout, each: Quoted) -> bool:
    return _said(layout, each).unit == "percent" or bool((each.prices.scales[:, each.bases] == BP_IN["percent"]).any())


def _is_same_point(one: Quoted, other: Quoted) -> bool:
    return all(np.array_equal(one.points[name], other.points[name]) for name in _POINT)


def _shares(prices: Prices, rows: Bools, said: Facts) -> Floats:
    """As fractions. No ratio is as high as 3, so 70 is in percent."""
    is_large = prices.values > 3 if said.quote_type == "ratio" else typical(prices.unscaled(rows))[1] > 3
    is_percent = is_large | (said.unit == "percent")
    return np.asarray(prices.values / np.where((prices.scales == BP_IN["percent"]) | is_percent, 100, 1))


def _basis(form: str, shares: Floats) -> Floats:
    """Liquid minus contract, as a share of the liquid spread."""
    if form == "inverse":
        return 1 - 1 / np.where(shares > 0, shares, np.nan)
    return 1 - shares if form == "ratio" else shares


def _form(layout: Layout, each: Quoted, shares: Floats, ours: Floats, theirs: Floats) -> str:
    """What the user said, or the two curves show, or the title says where the size agrees. "" is plain bp."""
    facts, field = _said(layout, each), each.prices.series.fields[0]
    titled = facts.quote_type if facts.quote_type in _MEANINGS else ""
    if titled and field.said & {"title", "role"}:
        return titled
    is_bare = not titled and not _is_percent(layout, each)
    middles = np.fmax(shares[0], np.fmax(shares[1], shares[2]))
    if (both := each.bases & ~np.isnan(ours + theirs + middles) & (ours > 0)).any():
        actual = 1 - theirs[both] / ours[both]
        readings = {form: _basis(form, middles[both]) for form in _MEANINGS}
        misses = {form: np.abs(reading - actual) for form, reading in readings.items()}
        misses["discount"] = np.abs(np.abs(middles[both]) - np.abs(actual))
        if is_bare:
            misses[""] = np.abs(np.abs(middles[both] / ours[both]) - np.abs(actual))
        scores = {form: float(np.median(np.nan_to_num(miss, nan=np.inf))) for form, miss in misses.items()}
        if scores[best := min(scores, key=scores.__getitem__)] < 0.05:
            return best
    if titled == "ratio" and facts.sign:
        return "inverse" if facts.sign.startswith(layout.options.liquid or "USD") else "ratio"
    size, form = typical(middles[each.bases])[0], titled or "discount"
    if not is_bare and not (size < _PLAUSIBLE[form][0] or size > _PLAUSIBLE[form][1]):
        return form
    titles = [f"{words.QUANTO} {word}".lower() for word in ("ratio", "discount", "inverse ratio", "bp")]
    problem = f", column {field.label}: is a quanto of {size:.4g} a ratio of the spreads, a discount, or in bp?"
    if not each.prices.series.facts.currency:  # a new title would also be that of the spreads in the column
        problem += f" Label its rows as one of: {', '.join(titles)}."
        is_open = is_bare and not layout.options.unit
        raise layout.ask(problem, "unit", ("bp",)) if is_open else InputError(f"{layout.place}{problem}")
    raise layout.ask(problem, "columns", tuple(layout.retitled(field, f"{_point(each)} {t}".strip()) for t in titles))


def _point(each: Quoted) -> str:
    """What the column's title says besides that it is a quanto."""
    facts, field = each.prices.series.facts, each.prices.series.fields[0]
    tenor = f"{float(facts.tenor) * 12:g}M" if facts.tenor else ""
    return " ".join(filter(None, [facts.entity or facts.name, tenor, facts.date, field.facts.field]))


def _spreads_at(points: Points, table: list[Quoted], currency: int) -> Floats:
    """The table's mid spread in this currency at each of these points, or NaN."""
    frames = []
    for each in table:
        rows = each.spreads & (each.points["currency"] == currency)
        bid, ask, mid = each.prices.in_bp()[:, rows]
        frame = pd.DataFrame({name: each.points[name][rows] for name in _POINT})
        frames.append(frame.assign(mid=np.where(np.isnan(mid), (bid + ask) / 2, mid)))
    known = pd.concat(frames).dropna().drop_duplicates()
    keys = list(_POINT if points["seniority"].any() else _POINT[:-1])
    wanted = pd.DataFrame({name: points[name] for name in keys})
    return wanted.merge(known.drop_duplicates(keys, keep=False), on=keys, how="left")["mid"].to_numpy(float)
