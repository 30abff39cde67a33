"""The charts of a whole book: who loses most, and what made the profit and loss."""

import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd

from components.charts.parts import axis, bars, figure, line, plain, points
from components.charts.risk import unit_for
from components.text import amount
from components.theme import Colour, Figure

MOST_BARS = 10
PART_LABELS = {"time": "Time", "rates": "Rates", "spread": "Spreads", "quanto": "Quanto", "fx": "FX"}
_PART_COLOURS = {
    "time": Colour.MUTED, "rates": Colour.GOLD, "spread": Colour.GREEN, "quanto": Colour.BASIS, "fx": Colour.PINK,
}  # fmt: skip
_TICK = {"symbol": "line-ns", "size": 26, "color": Colour.GHOST, "line": {"color": Colour.GHOST, "width": 2}}
_LABELLED = {"textposition": "outside", "cliponaxis": False, "textfont": {"color": Colour.INK}, "showlegend": False}


def ranked(
    amounts: "pd.Series[float]",
    what: str,
    base: str,
    limit: float | None = None,
    pinned: "pd.Series[float] | None" = None,
) -> Figure:
    """Bars from the top down, by the index's names. A loss is warm and a gain cool."""
    values, rows = amounts.to_numpy(float), [plain(str(name)) for name in amounts.index]
    ghosts = np.empty(0) if pinned is None else pinned.reindex(amounts.index).to_numpy(float)
    # A limit far beyond every bar would only squeeze them.
    limits = [limit] if limit and abs(limit) < 3 * np.abs(values).max(initial=0) else []
    reach = np.array([0.0, *values, *ghosts[np.isfinite(ghosts)], *limits])
    size, unit = unit_for(float(np.abs(reach).max()))
    hover = f"%{{x:,.3f}}{unit} {base}<extra></extra>"
    colours = [Colour.WARM if value < 0 else Colour.COOL for value in values]
    texts, names = [amount(value, True) for value in values.tolist()], amounts.index.tolist()
    more = {"orientation": "h", "text": texts, "customdata": names, **_LABELLED}
    traces = [bars(values / size, rows, what, colours, hover, **more)]
    if pinned is not None:
        traces.append({**points(ghosts / size, rows, "Pinned", Colour.GHOST, hover), "marker": _TICK})
    room = 0.3 * (np.ptp(reach) or 1.0)
    low, high = reach.min(), reach.max()
    ends = [(low - room if low < 0 else 0.0) / size, (high + room if high > 0 or 0 in values else 0.0) / size]
    ticks = ["<br>".join(map(plain, textwrap.wrap(str(name), 24, max_lines=2, placeholder="…"))) for name in names]
    y = {"type": "category", "tickvals": rows, "ticktext": ticks, "range": [len(rows) - 0.1, -0.6], "showgrid": False}
    x = axis(f"{what} ({f'{unit} {base}'.strip()})", range=ends)
    across = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": Colour.BAD, "dash": "dash"}}
    marks = [{**across, "x0": at / size, "x1": at / size, "name": "Limit", "showlegend": True} for at in limits]
    return figure(traces, x, y, bargap=0.35, shapes=marks, uirevision=f"{ends}")


def waterfall(totals: Mapping[str, float], base: str) -> Figure:
    parts = np.array([totals[part] for part in PART_LABELS])
    values, starts = np.append(parts, totals["pnl"]), np.append(np.cumsum(parts) - parts, 0.0)
    levels = np.nan_to_num(np.append(starts, totals["pnl"]))
    size, unit = unit_for(float(np.abs(levels).max()))
    labels = [*PART_LABELS.values(), "Total"]
    colours = [*(Colour.WARM if value < 0 else Colour.COOL for value in parts), Colour.MUTED]
    more = {"base": starts / size, "text": [amount(value, True) for value in values], **_LABELLED}
    trace = bars(labels, values / size, "Profit and loss", colours, f"%{{x}}: %{{text}} {base}<extra></extra>", **more)
    steps = [
        {"type": "line", "x0": at + 0.35, "x1": at + 0.65, "y0": level, "y1": level, "line": {"color": Colour.GHOST}}
        for at, level in enumerate(np.nan_to_num(np.cumsum(parts)) / size)
    ]
    room = 0.12 * (np.ptp(levels) or 1.0)
    ends = [(levels.min() - room) / size, (levels.max() + room) / size]
    y = axis(f"Profit and loss ({f'{unit} {base}'.strip()})", range=ends)
    # A workbook has no charts, and lists these in its place.
    meta = {"amounts": dict(zip(labels, values.tolist(), strict=True))}
    layout = {"bargap": 0.3, "shapes": steps, "showlegend": False, "uirevision": f"{ends}", "meta": meta}
    return figure([trace], {"type": "category"}, y, **layout)


def running(frame: pd.DataFrame, base: str) -> Figure:
    size, unit = unit_for(float(frame[["pnl", *PART_LABELS]].abs().to_numpy().max()))
    hover = f"%{{x|%-d %b %Y}}: %{{y:,.1f}}{unit} {base}"
    traces = [
        line(frame["date"], frame[part] / size, label, _PART_COLOURS[part], hover)
        for part, label in PART_LABELS.items()
    ]
    total = line(frame["date"], frame["pnl"] / size, "Total", Colour.INK, hover)
    traces.insert(0, {**total, "line": {"color": Colour.INK, "width": 4}})
    y = axis(f"Running total ({f'{unit} {base}'.strip()})")
    return figure(traces, {"type": "date", "tickformat": "%-d %b", "showgrid": False}, y)
