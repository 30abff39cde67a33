"""One batch's share of a book's risk and of its profit and loss, worked out into a ledger."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from analytics.inputs.market_data import MarketData
from analytics.risk.attribution import moves
from analytics.risk.batches import Batch, Plan, Settings, mark
from analytics.risk.ledger import Ledger
from analytics.risk.positions import Position


def overlapping(batch: Batch, earlier: Plan | None) -> list[Batch]:
    """The batches of an `earlier` day that have any of this one's names."""
    return [each for each in earlier.batches if not each.keys.isdisjoint(batch.keys)] if earlier else []


def work_out(
    batch: Batch, earlier: Plan | None, data: MarketData, settings: Settings, progress: Callable[[float], None]
) -> Ledger:
    """The fits, values and risk of the batch on its day, and the moves since the `earlier` day."""
    ledger = Ledger()
    ends = _positions([batch], data, replace(settings, ledger=ledger))
    for done, position in enumerate(ends):
        progress((1 + done / len(ends)) / 4)
        _ = position.measured, position.marks.quality, earlier and position.valued
    if earlier is None:
        return ledger
    progress(0.5)
    starts = _positions(overlapping(batch, earlier), data, replace(settings, day=earlier.day, ledger=ledger))
    for done, start in enumerate(starts):
        progress((3 + done / len(starts)) / 4)
        _ = start.valued
        rows = np.full(len(batch.book), -1)
        rows[start.trades.line] = start.trades.row
        for end in ends:
            if (shared := rows[end.trades.line] >= 0).any():
                moves(start, end, end.trades[shared], rows)
    return ledger


def _positions(batches: Iterable[Batch], data: MarketData, settings: Settings) -> list[Position]:
    groups = (group for batch in batches for group in mark(batch, data, settings, {}).groups.values())
    return [position for group in groups for position in group.positions]
