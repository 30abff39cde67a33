"""Like with like: one seniority and one clause to a curve, and one sign for a quoted basis."""

import numpy as np
import pandas as pd

from analytics.arrays import Bools, Ints
from analytics.errors import InputError, Question
from analytics.notes import counted, listing
from analytics.readers import words
from analytics.readers.kinds.points import OTHER_SIDE, Labels, Part, Points, select, size
from analytics.readers.log import Log
from analytics.readers.options import ReadOptions

_DEFINITIONS_OF_2014 = np.datetime64("2014-09-22")
_OF_2014 = words.word_set("CR14 MR14 MM14 XR14")
_CURVE = ["date", "entity", "currency"]
_POINT = ["date", "entity", "tenor_years"]


def one_seniority(points: Points, options: ReadOptions, labels: Labels, log: Log) -> Points:
    """Keep one seniority for each entity and currency. A quote that names none counts as senior."""
    if not points["seniority"].any():
        return points
    senior = labels.code("senior")
    tiers = np.where(points["seniority"] == 0, senior, points["seniority"])
    if options.seniority:
        if not (rows := tiers == labels.code(options.seniority)).any():
            have = listing(labels.distinct(tiers))
            raise InputError(f"There are no {options.seniority} quotes, only {have}.")
        return select(points, rows)
    if len(labels.distinct(tiers)) == 1:
        return points
    frame = _frame(points, "entity", "currency").assign(tier=tiers)
    keep = _best(frame, ["entity", "currency"], ["entity"], senior)
    _report_dropped(points, keep, tiers, "seniority", labels, log)
    return select(points, keep)


def one_clause(points: Points, options: ReadOptions, labels: Labels, log: Log) -> Points:
    """Keep one clause for each curve: the one asked for, or the one that its other currencies have."""
    if len(labels.distinct(points["clause"])) < 2:
        return points
    known = np.flatnonzero(points["clause"])
    frame = _frame(select(points, known), *_CURVE).assign(tier=points["clause"][known])
    several = frame.groupby(_CURVE)["tier"].transform("nunique").to_numpy() > 1
    if not several.any():
        return points
    keep = np.full(size(points), True)
    keep[known] = _best(frame, _CURVE, ["date", "entity"], labels.code(options.clause or "-"), asked=True)
    shared = frame.groupby(["date", "entity", "tier"])["currency"].transform("nunique")
    tied = frame[shared == shared.groupby([frame[name] for name in _CURVE]).transform("max")]
    tied = tied[tied.groupby(_CURVE)["tier"].transform("nunique") > 1]
    # A few names with several clauses do not stop a file of many: they keep their commonest, with a warning.
    if 2 * tied["entity"].nunique() > len(labels.distinct(points["entity"])) and not options.clause:
        first = known[tied.index[0]]
        file, entity, currency = (labels.texts[points[name][first]] for name in ("source", "entity", "currency"))
        clauses = labels.distinct(tied["tier"].to_numpy())
        raise Question(f"{file} quotes {entity} in {currency} under several clauses.", "clause", file, clauses)
    _report_dropped(points, keep, points["clause"], "clause", labels, log)
    return select(points, keep)


def tiers(points: Points, labels: Labels) -> Ints:
    """A number that tells apart one currency's curves on a name: by seniority, and by clause where it has several."""
    seniority = np.where(points["seniority"] == labels.code("senior"), 0, points["seniority"]).astype(np.int64)
    clause = np.zeros_like(seniority)
    if len(labels.distinct(points["clause"])) > 1:
        frame = _frame(points, *_CURVE).assign(
            tier=seniority, clause=np.where(points["clause"], points["clause"], np.nan)
        )
        several = frame.groupby([*_CURVE, "tier"])["clause"].transform("nunique").to_numpy() > 1
        clause = np.where(several, points["clause"], 0)
    both = seniority * len(labels.texts) + clause
    return np.asarray(np.unique(both, return_inverse=True)[1]) if both.any() else both


def warn_of_unlike_currencies(points: Points, labels: Labels, log: Log) -> None:
    for name, what in (("seniority", "seniority"), ("clause", "restructuring clause")):
        if len(labels.distinct(points[name])) < 2:
            continue
        curves = _frame(points, *_CURVE, name)[points[name] != 0].drop_duplicates()
        pairs = curves.merge(curves, on=["date", "entity"])
        pairs = pairs[pairs["currency_x"] < pairs["currency_y"]]
        pairs = pairs.assign(date=pairs["date"] >= _DEFINITIONS_OF_2014).drop_duplicates()
        found: dict[str, dict[str, str]] = {}
        for is_recent, *codes in pairs.itertuples(index=False):
            entity, one, ours, other, theirs = (labels.texts[code] for code in codes)
            if verdict := difference(ours, theirs, is_recent):
                found.setdefault(verdict, {})[entity] = f"{entity} ({one} {ours}, {other} {theirs})"
        for verdict, unlike in found.items():
            log.warn(
                f"{verdict} in {what} for {listing(list(unlike.values()), 3)}. "
                "Part of the gap between their spreads is then not a quanto basis.",
                f"unlike-{name}",
                listing(list(unlike), 3),
            )


def difference(ours: str, theirs: str, is_recent: bool) -> str:
    """How surely two terms differ. A vendor's code that does not give the year usually follows the market to 2014."""
    if ours == theirs:
        return ""
    one, other = (set(_OF_2014 if term == "D14" else term.split("/")) for term in (ours, theirs))
    if not one & other:
        return "The currencies differ"
    return "From September 2014 the currencies may differ" if is_recent and not one & other & _OF_2014 else ""


def signed_bases(
    part: Part, points: Points, everything: Points, options: ReadOptions, labels: Labels, log: Log
) -> Points:
    """A table's quoted bases as liquid minus contract."""
    bases = points["currency"] == labels.code(words.QUANTO)
    if part.is_signed or not bases.any():
        return points
    liquid = options.liquid or "USD"
    given = options.for_file(part.file, part.sheet).quanto_sign
    if not given and part.quanto_sign and liquid not in part.quanto_sign:
        return points
    if given or liquid in (part.quanto_sign[:3], part.quanto_sign[3:]):
        is_reversed = given == "contract-liquid" if given else part.quanto_sign[3:] == liquid
    else:
        is_reversed = _is_reversed(part.file, select(points, bases), everything, options, labels, log)
    if not is_reversed:
        return points
    return points | {name: np.where(bases, 0 - points[source], points[name]) for name, source in OTHER_SIDE.items()}


def _is_reversed(file: str, bases: Points, everything: Points, options: ReadOptions, labels: Labels, log: Log) -> bool:
    liquid = options.liquid or "USD"
    spreads = _frame(everything, *_POINT, "currency", "mid_bp")[everything["quote_type"] != labels.code("upfront")]
    others = [c for c in labels.distinct(everything["currency"]) if c not in (liquid, words.QUANTO)]
    named = [pair[3:] for pair in labels.distinct(bases["against"])] if "against" in bases else []
    contract = next(iter(named), options.contract) or ("EUR" if "EUR" in others else next(iter(others), ""))
    ours, theirs = (
        spreads[spreads["currency"] == labels.code(currency)].groupby(_POINT)["mid_bp"].first()
        for currency in (liquid, contract)
    )
    gaps = (ours - theirs).groupby(["date", "entity"]).mean()
    quoted = _frame(bases, "date", "entity", "mid_bp").groupby(["date", "entity"])["mid_bp"].mean()
    agreement = float((gaps * quoted).sum())
    start = f"{file} does not state the sign of its quanto spread."
    if agreement:
        written = (
            f"{liquid} minus {contract}" if agreement > 0 else f"{contract} minus {liquid}, so it was turned round"
        )
        log.note(f"{start} By the two curves it is {written}.", "quanto-sign", file)
    else:
        say = log.note if quoted.mean() > 0 else log.warn
        say(
            f"{start} With no second curve to tell by, it was taken as {liquid} minus the other currency.",
            "quanto-sign",
            file,
        )
    return agreement < 0


def _frame(points: Points, *names: str) -> pd.DataFrame:
    return pd.DataFrame({name: points[name] for name in names})


def _best(frame: pd.DataFrame, curve: list[str], family: list[str], wanted: int, asked: bool = False) -> Bools:
    """The rows of each curve's best tier: shared by the most currencies, then `wanted`, unless that was `asked` for."""
    shared = frame.groupby([*family, "tier"])["currency"].transform("nunique").astype(float)
    quotes = frame.groupby([*family, "tier"])["currency"].transform("size")
    score = ((shared + (frame["tier"] == wanted) * (1000 if asked else 0.5)) * 2 * len(frame) + quotes) * 2
    score += 1 / (1 + frame["tier"].rank(method="dense"))
    return np.asarray(score == score.groupby([frame[name] for name in curve]).transform("max"))


def _report_dropped(points: Points, keep: Bools, tiers: np.ndarray, option: str, labels: Labels, log: Log) -> None:
    if not keep.all():
        which, whose = (listing(labels.distinct(codes[~keep])) for codes in (tiers, points["entity"]))
        log.warn(
            f"A curve has one {option}, so {counted(int((~keep).sum()), 'quote')} ({which}) for {whose} "
            f"had to be left out. Choose the {option} to use those instead.",
            f"other-{option}",
            whose,
        )
