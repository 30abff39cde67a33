"""Days that look wrong, and days that the user has dropped."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Bools, Dates, Floats
from analytics.entities import entity_key
from analytics.errors import InputError
from analytics.history.series import days_unchanged
from analytics.history.statistics import FEWEST
from analytics.market.dates import parse_date

STALE = 5
"""A quote that is the same on this many days running is stale."""
KINDS = ("spikes", "stale")
_SPIKE = 0.1
_WRITTEN = re.compile(
    r"(?:(?P<entity>.+):)?\s*(?:(?P<kind>spikes|stale)|(?P<first>[\d-]+)(?:\s*\.\.\s*(?P<last>[\d-]+))?)", re.IGNORECASE
)


@dataclass(frozen=True)
class Drop:
    """The days from `first` to `last`, or those flagged as one `kind`; of one `entity`, or of all if it is ''."""

    entity: str
    kind: str = ""
    first: str = ""
    last: str = ""

    @classmethod
    def parse(cls, text: object) -> "Drop":
        if not (found := _WRITTEN.fullmatch(str(text).strip().removesuffix(" 00:00:00"))):
            raise InputError(
                f"'{str(text)[:60]}' does not say which days to drop. Write 2012-03-05, 2012-03-05..2012-03-20, "
                "spikes or stale, led by a name and a colon if it is for one name."
            )
        entity = (found["entity"] or "").strip()
        if found["kind"]:
            return cls(entity, found["kind"].lower())
        first, last = (str(parse_date(date)) for date in (found["first"], found["last"] or found["first"]))
        if last < first:
            raise InputError(f"The days to drop end on {last}, before they start on {first}.")
        return cls(entity, "", first, last)

    def is_for(self, entity: str) -> bool:
        return not self.entity or entity_key(self.entity) == entity_key(entity)

    def covers(self, dates: Dates, liquid: Floats, contract: Floats) -> Bools:
        """Which of one entity's days, given its spreads in both currencies."""
        if self.kind == "spikes":
            return spikes(liquid, contract) > 0
        if self.kind == "stale":
            return np.asarray(np.any([repeats(levels) for levels in stale_series(liquid, contract)], axis=0))
        return self.between(dates)

    def between(self, dates: Dates) -> Bools:
        return (dates >= np.datetime64(self.first)) & (dates <= np.datetime64(self.last))

    def __str__(self) -> str:
        days = self.kind or (self.first if self.first == self.last else f"{self.first}..{self.last}")
        return f"{self.entity}:{days}" if self.entity else days


def dropped_days(drops: Iterable[str], entity: str, dates: Dates, liquid: Floats, contract: Floats) -> Bools:
    dropped = np.zeros(len(dates), dtype=bool)
    for drop in map(Drop.parse, drops):
        if drop.is_for(entity):
            dropped |= drop.covers(dates, liquid, contract)
    return dropped


def stale_series(liquid: Floats, contract: Floats) -> tuple[Floats, Floats, Floats]:
    """Each spread, and the basis: one that stands still while they move shows a currency marked off the other."""
    return liquid, contract, np.round(liquid - contract, 2)


def repeats(levels: Floats) -> Bools:
    """The days of each stale spell but its first, on which the quote was new."""
    rows = np.flatnonzero(np.isfinite(levels))
    unchanged = days_unchanged(levels)[rows]
    spell = np.cumsum(unchanged == 0)
    found = np.zeros(len(levels), dtype=bool)
    found[rows] = (unchanged > 0) & (np.bincount(spell)[spell] >= STALE)
    return found


def spikes(liquid: Floats, contract: Floats) -> Floats:
    """How far the relative basis leaps on each day on which it leaps and comes straight back; 0 on the others."""
    relative, found = contract / np.where(liquid > 0, liquid, np.nan), np.zeros(len(liquid))
    rows = np.flatnonzero(np.isfinite(relative))
    if len(rows) >= FEWEST:
        moves = np.diff(relative[rows])
        out, back = moves[:-1], -moves[1:]
        sizes = np.where(out * back > 0, np.minimum(np.abs(out), np.abs(back)), 0.0)
        found[rows[1:-1]] = np.where(sizes > max(_SPIKE, 10 * np.median(np.abs(moves))), sizes, 0.0)
    return found


def stretches(days: Bools) -> Iterator[slice]:
    """Each run of `days`."""
    edges = np.flatnonzero(np.diff(days, prepend=False, append=False)).tolist()
    return map(slice, edges[::2], edges[1::2])
