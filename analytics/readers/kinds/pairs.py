"""A quanto spread goes with its name's usual pair. One that names another pair becomes a spread in that currency."""

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Ints
from analytics.market.currencies import usual_contract
from analytics.notes import listing
from analytics.readers import words
from analytics.readers.kinds.points import OTHER_SIDE, Labels, Points, select, skip_points
from analytics.readers.log import Log
from analytics.readers.options import ReadOptions

_KEYS = ["date", "entity", "tenor_years", "seniority", "currency"]


def in_named_currencies(points: Points, options: ReadOptions, labels: Labels, log: Log) -> Points:
    """`points` has the pair that each quanto names as `against`, which the result has not."""
    first, second = (labels.translate(points["against"], part) for part in (lambda p: p[:3], lambda p: p[3:]))
    points = {name: own for name, own in points.items() if name != "against"}
    if not (foreign := _of_another_pair(points, first, second, options, labels)).any():
        return points
    quoted = pd.DataFrame({name: points[name] for name in (*_KEYS, "mid_bp", "quote_type")})
    spreads = quoted[quoted["quote_type"] != labels.code("upfront")]
    ours, theirs = (
        quoted[_KEYS].assign(currency=codes).merge(among.drop_duplicates(_KEYS), on=_KEYS, how="left")
        for codes, among in ((first, spreads), (second, quoted))
    )
    mids, is_spare = ours["mid_bp"].to_numpy(), foreign & theirs["mid_bp"].notna().to_numpy()
    lacking = foreign & ~is_spare & ~(mids > np.fmax(points["ask_bp"], points["mid_bp"]))
    skip_points(points, is_spare, lambda _: "that currency's own spread is quoted too.", labels, log, faulty=False)
    reason = "this quanto needs a wider {} spread beside it, or its pair in its title, as in EUR-GBP."
    skip_points(points, lacking, lambda i: reason.format(labels.texts[first[i]]), labels, log)
    if is_spare.any():
        currencies = listing(labels.distinct(second[is_spare]))
        log.warn(f"The quanto in {currencies} was not used where it has its own spreads.", "unused-numbers")
    if (turned := foreign & ~is_spare & ~lacking).any():
        new = {name: np.round(mids - points[other], 10) for name, other in OTHER_SIDE.items()}
        new |= {"currency": second, "quote_type": ours["quote_type"].fillna(0).to_numpy(np.int32)}
        points = points | {name: np.where(turned, values, points[name]) for name, values in new.items()}
        made, taken_from = (listing(labels.distinct(codes[turned])) for codes in (second, first))
        log.note(f"The {made} spreads are the {taken_from} mids less their quanto.", "quanto-in-currency")
    return select(points, ~foreign | turned)


def _of_another_pair(points: Points, first: Ints, second: Ints, options: ReadOptions, labels: Labels) -> Bools:
    """The quantos that name a pair, and would be taken for another if they stayed quantos."""
    liquid_code = options.liquid or "USD"
    liquid, usual, quanto = map(labels.code, (liquid_code, usual_contract(liquid_code), words.QUANTO))
    if options.contract:
        return np.asarray((second > 0) & ((first != liquid) | (second != labels.code(options.contract))))
    names, count = points["entity"].astype(np.int64), len(labels.texts)
    is_other = ~np.isin(points["currency"], (liquid, quanto))
    quoted, named = names * count + points["currency"], names * count + second
    curves = np.unique(np.concatenate([quoted[is_other], named[second > 0]]))
    is_only = np.bincount(curves // count, minlength=count)[names] == 1
    is_quoted = np.isin(named, quoted[is_other])
    stays = np.where(second == usual, is_only | is_quoted, is_only & is_quoted)
    return np.asarray((second > 0) & ~(stays & (first == liquid)))
