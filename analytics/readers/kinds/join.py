"""Join the quotes of all tables into one: sorted, with one row for each date, entity, currency and tenor."""

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Ints
from analytics.errors import InputError
from analytics.market.tenors import tenor_label
from analytics.notes import counted, listing
from analytics.readers.kinds import likeness
from analytics.readers.kinds.naming import Names, chosen, named_points
from analytics.readers.kinds.pairs import in_named_currencies
from analytics.readers.kinds.points import LABELLED, Labels, Part, Points, select, size, skip_points, stack
from analytics.readers.kinds.quotes import is_short
from analytics.readers.log import Log
from analytics.readers.options import ReadOptions
from analytics.readers.results import COLUMNS, DATE, place

_PRICES = ("bid_bp", "ask_bp", "mid_bp")
_MONTHS = 361  # the tenors that a curve can have
_SAME = 1e-7  # relative: quotes closer than this are one quote, stored two ways


def join_quotes(
    parts: list[Part], names: Names, options: ReadOptions, labels: Labels, log: Log, every_curve: bool, with_sheet: bool
) -> pd.DataFrame:
    tables = named_points(parts, names, options, labels, log)
    points = stack(tables)
    signed = [likeness.signed_bases(*each, points, options, labels, log) for each in zip(parts, tables, strict=True)]
    if any(new is not old for new, old in zip(signed, tables, strict=True)):
        points = stack(signed)
    points = in_named_currencies(points, options, labels, log) if "against" in points else points
    points = chosen(points, names, options, labels, log)
    if options.seniority or not every_curve:
        points = likeness.one_seniority(points, options, labels, log)
    if options.clause or not every_curve:
        points = likeness.one_clause(points, options, labels, log)
    points = _one_for_each_point(points, options, labels, log)
    if not every_curve:
        likeness.warn_of_unlike_currencies(points, labels, log)
    _warn_of_mixed_units(points, labels, log)
    return _frame(points, labels, with_sheet)


def _one_for_each_point(points: Points, options: ReadOptions, labels: Labels, log: Log) -> Points:
    stop = options.bad_rows == "stop" if options.bad_rows else is_short(points)
    key = _sort_key(points, labels)
    order = np.argsort(key, kind="stable")
    points, key = select(points, order), key[order]
    keep = _with_one_recovery(points, key // _MONTHS, labels, log) & _with_one_coupon(points, key, labels, log)
    points, key = select(points, keep), key[keep]
    starts = np.flatnonzero(np.diff(key, prepend=-1))
    if len(starts) < size(points):
        points = _merged(points, starts, labels, log)
    one_sided = np.isnan(points["bid_bp"]) != np.isnan(points["ask_bp"])
    no_mid = np.isnan(points["mid_bp"])
    skip_points(points, no_mid, lambda i: f"the {_point(points, i, labels)} quote has only one side.", labels, log)
    points["bid_bp"][one_sided] = points["ask_bp"][one_sided] = np.nan
    log.settle(stop=stop or bool(no_mid.all()))
    if no_mid.all():
        raise InputError("No quote is left.")
    return select(points, ~no_mid)


def _sort_key(points: Points, labels: Labels) -> Ints:
    key = (points["date"] - points["date"].min()).astype(np.int64)
    for name in ("entity", "currency"):
        ranks, count = labels.ranks(points[name])
        key = key * count + ranks
    tiers = likeness.tiers(points, labels)
    key = key * (tiers.max() + 1) + tiers
    return np.asarray(key * _MONTHS + np.rint(points["tenor_years"] * 12).astype(np.int64))


def _with_one_recovery(points: Points, curves: Ints, labels: Labels, log: Log) -> Bools:
    """The rows of the curves that have no more than one recovery. `curves` numbers them, in order."""
    recovery = points["recovery"]
    if np.isnan(recovery).all():
        return np.full(len(curves), True)
    starts = np.flatnonzero(np.diff(curves, prepend=-1))
    counts = np.diff(starts, append=len(curves))
    low, high = (np.repeat(extreme.reduceat(recovery, starts), counts) for extreme in (np.fmin, np.fmax))
    clashes = high - low > 1e-6

    def reason(i: int) -> str:
        curve = f"{labels.texts[points['currency'][i]]} curve of {labels.texts[points['entity'][i]]}"
        return f"the {curve} on {points['date'][i]} has two recoveries, {low[i]:g} and {high[i]:g}."

    skip_points(points, clashes, reason, labels, log)
    return np.asarray(~clashes)


def _with_one_coupon(points: Points, key: Ints, labels: Labels, log: Log) -> Bools:
    """Of one point's upfronts at several coupons, the rows of the coupon whose upfront is nearest to zero."""
    keep = np.full(len(key), True)
    at = np.flatnonzero(points["quote_type"] == labels.code("upfront"))
    frame = pd.DataFrame({"key": key[at], "coupon": points["coupon_bp"][at], "size": np.abs(points["mid_bp"][at])})
    if frame["coupon"].nunique() > 1:
        keep[at] = frame["coupon"] == frame.sort_values("size").groupby("key")["coupon"].transform("first").sort_index()
    if not keep.all():
        whose = listing(labels.distinct(points["entity"][~keep]))
        log.warn(
            f"Several coupons are quoted for {whose}. The one priced nearest to par was kept.", "other-coupon", whose
        )
        skip_points(points, ~keep, lambda _: "the same point is quoted at another coupon.", labels, log, faulty=False)
    return keep


def _merged(points: Points, starts: Ints, labels: Labels, log: Log) -> Points:
    """Repeats of a point fill in each other's blanks. Where they differ, neither is kept."""
    merged = select(points, starts)
    counts = np.diff(starts, append=size(points))
    differs = np.zeros(size(points), dtype=bool)
    for name, values in points.items():
        if values.dtype == np.float64:
            merged[name] = np.fmax.reduceat(values, starts)
            if name in _PRICES:
                differs |= np.abs(values - np.repeat(merged[name], counts)) > _SAME * np.abs(values)
    differs |= points["quote_type"] != np.repeat(merged["quote_type"], counts)
    clashes = np.logical_or.reduceat(differs, starts)
    group = np.repeat(np.arange(len(starts)), counts)

    def reason(i: int) -> str:
        others = np.arange(starts[group[i]], starts[group[i]] + counts[group[i]])
        other = next((j for j in others[:50] if _price(points, j) != _price(points, i)), others[-1])
        texts = [[labels.texts[points[name][j]] for name in ("source", "sheet")] for j in (i, other)]
        where = "" if texts[0] == texts[1] else f"{place(*texts[1])}, "
        return (
            f"the {_point(points, i, labels)} quote for {labels.texts[points['entity'][i]]} on {points['date'][i]} is "
            f"{_price(points, i)} bp here, but {_price(points, other)} in {where}row {points['row'][other]}."
        )

    firsts = np.zeros(size(points), dtype=bool)
    firsts[starts[clashes]] = True
    skip_points(points, firsts, reason, labels, log)
    crossed = ~clashes & (merged["bid_bp"] > merged["ask_bp"])
    skip_points(
        merged,
        crossed,
        lambda i: f"the {_point(merged, i, labels)} quote is crossed: {_price(merged, i)}.",
        labels,
        log,
    )
    if repeats := int(np.maximum(np.add.reduceat(~np.isnan(points["mid_bp"]), starts) - 1, 0)[~clashes].sum()):
        log.note(
            f"Dropped {counted(repeats, 'repeat')} of the same quote.",
            "repeated-quotes",
            labels.texts[points["source"][starts[counts.argmax()]]],
        )
    merged["mid_bp"] = np.where(np.isnan(merged["mid_bp"]), (merged["bid_bp"] + merged["ask_bp"]) / 2, merged["mid_bp"])
    return select(merged, ~clashes & ~crossed)


def _point(points: Points, i: int, labels: Labels) -> str:
    return f"{tenor_label(points['tenor_years'][i])} {labels.texts[points['currency'][i]]}"


def _price(points: Points, i: int) -> str:
    sides = [points[name][i] for name in _PRICES[:2] if not np.isnan(points[name][i])]
    return "/".join(f"{value:.10g}" for value in sides or [points["mid_bp"][i]])


def _warn_of_mixed_units(points: Points, labels: Labels, log: Log) -> None:
    """One name's spreads on one day never differ thirtyfold between currencies, nor fall to a tenth of a bp."""
    is_spread = (points["quote_type"] != labels.code("upfront")) & (points["currency"] != labels.code("QUANTO"))
    mids = np.where(is_spread, points["mid_bp"], np.nan)
    odd = mids < 0.1
    new_name = (np.diff(points["entity"], prepend=-1) != 0) | (points["date"] != np.roll(points["date"], 1))
    new_curve = np.flatnonzero(new_name | (np.diff(points["currency"], prepend=-1) != 0))
    levels, firsts = np.fmax.reduceat(mids, new_curve), np.flatnonzero(new_name[new_curve])
    highest = np.repeat(np.fmax.reduceat(levels, firsts), np.diff(firsts, append=len(levels)))
    odd[new_curve[levels * 30 < highest]] = True
    if odd.any():
        i = int(odd.argmax())
        where = place(labels.texts[points["source"][i]], labels.texts[points["sheet"][i]])
        log.warn(
            f"{where}, row {points['row'][i]}: the {_point(points, i, labels)} spread of {points['mid_bp'][i]:.4g} bp "
            f"is far below the others. Is it in another unit?"
            + (f" So are {int(odd.sum()) - 1:,} more." if odd.sum() > 1 else ""),
            "mixed-units",
            where,
        )


def _frame(points: Points, labels: Labels, with_sheet: bool) -> pd.DataFrame:
    texts = pd.array(labels.texts, dtype="str")
    names = [*COLUMNS["quotes"], *(name for name in points if name not in COLUMNS["quotes"] and name != "sheet")]
    names += ["sheet"] * with_sheet
    columns = {name: texts.take(points[name]) if name in LABELLED else points[name] for name in names}
    return pd.DataFrame(columns | {"date": points["date"].astype(DATE)}, copy=False)
