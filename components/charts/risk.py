"""The charts of a book's risk. Amounts are in the base currency."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd

from analytics.risk import Grid
from components.charts.parts import Trace, axis, bars, figure, line, points, steady_axis
from components.text import number
from components.theme import Colour, Figure

# A loss is warm and a gain cool.
_PROFIT = [[0, Colour.WARM], [0.5, Colour.NEUTRAL], [1, Colour.COOL]]
_CURRENCY_COLOURS = (Colour.CONTRACT, Colour.GREEN, Colour.PINK, Colour.GOLD, Colour.BASIS, Colour.MUTED)
_UNITS = ((1e9, "bn"), (1e6, "m"), (1e3, "k"))


def protection(frame: pd.DataFrame, spot: float, base: str, contract: str, pinned: pd.DataFrame | None) -> Figure:
    """A rate far below one is shown the other way up, as it is quoted: USDRUB 30."""
    inverted = spot < 0.2
    x, here = (frame["inverse_spot"], 1 / spot) if inverted else (frame["spot"], spot)
    size, unit = unit_for(float(frame[["net_protection", "net_after_jump"]].abs().to_numpy().max()))
    hover = f"At %{{x:.5~g}}: %{{y:,.2f}}{unit} {base}"
    traces = [] if pinned is None else [line(x, pinned["net_after_jump"] / size, "Pinned", Colour.GHOST, hover, "dash")]
    traces += [
        line(x, frame["net_protection"] / size, "Before default", Colour.BASIS, hover),
        line(x, frame["net_after_jump"] / size, "After the jump", Colour.CONTRACT, hover),
    ]
    now = [np.interp(spot, frame["spot"], frame[key]) / size for key in ("net_protection", "net_after_jump")]
    traces.append(points([here, here], now, "Spot", Colour.INK, hover, size=10))
    rate = f"{contract} per {base}" if inverted else f"{base} per {contract}"
    y = steady_axis(f"Net protection ({f'{unit} {base}'.strip()})", 0)
    return figure(traces, axis(f"Exchange rate ({rate})", zeroline=False), y, uirevision=f"{rate}{unit}{spot}")


def default_outcomes(grid: Grid, marked: tuple[float, float], base: str, contract: str) -> Figure:
    """`marked` is the (γ, recovery) that the book is valued at. The nearest cell is outlined."""
    x, y = 100 * grid.x, 100 * grid.y
    cells = _cells(grid, x, y, base, f"{contract} %{{x:+.0f}}%, recovery %{{y:.0f}}%")
    across, up = x[np.abs(grid.x - marked[0]).argmin()], y[np.abs(grid.y - marked[1]).argmin()]
    width, height = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    box = {"type": "rect", "x0": across - width, "x1": across + width, "y0": up - height, "y1": up + height}
    outline = {**box, "line": {"color": Colour.INK, "width": 2.5}}
    plain = {"zeroline": False, "showgrid": False}
    axes = (
        axis(f"Realised jump of {contract} (%)", tickvals=x, **plain),
        axis("Realised recovery (%)", tickvals=y, **plain),
    )
    return figure([cells], *axes, shapes=[outline], **_titled(cells))


def spread_fx(grid: Grid, base: str, contract: str) -> Figure:
    x, y = ([f"{100 * move:+g}%".replace("+0%", "0").replace("-", "−") for move in moves] for moves in (grid.x, grid.y))
    cells = _cells(grid, x, y, base, f"{contract} %{{x}}, spreads %{{y}}")
    plain = {"type": "category", "showgrid": False}
    axes = axis(f"Move of {contract} against {base}", **plain), axis("Move of spreads", **plain)
    return figure([cells], *axes, **_titled(cells))


def cs01_by_tenor(
    by_currency: pd.DataFrame, columns: Sequence[str], base: str, pinned: Mapping[str, float] | None
) -> Figure:
    tenors, hover = [name.removeprefix("cs01_") for name in columns], f"%{{x}}: %{{y:,.0f}} {base}"
    others = [code for code in by_currency["currency"] if code != base]
    colours = {base: Colour.LIQUID} | dict(zip(others, cycle(_CURRENCY_COLOURS)))
    traces = [
        bars(tenors, values, f"{currency} trades", colours[currency], hover)
        for currency, values in zip(by_currency["currency"], by_currency[list(columns)].to_numpy(), strict=True)
    ]
    if pinned:
        traces.append(
            points(tenors, [pinned.get(n, np.nan) for n in columns], "Pinned", Colour.GHOST, hover, "diamond", 11)
        )
    traces.append(points(tenors, by_currency[list(columns)].sum(), "Net", Colour.INK, hover, "diamond", 11))
    y = axis(f"CS01 ({base} per bp)", tickformat=",")
    return figure(traces, axis("Liquid quote", type="category"), y, barmode="relative")


def value_range(value: float, low: float, high: float, models: pd.DataFrame, base: str) -> Figure:
    valued = models.dropna(subset="value")
    size, unit = unit_for(float(np.nanmax(np.abs([value, low, high, *valued["value"]]))))
    hover, region = f"%{{y}}: %{{x:,.4~g}}{unit} {base}", "(ρ, γ) inside bid/ask"
    rows = [region] * bool(np.isfinite(low)) + valued["title"].tolist()
    traces = [line([value / size] * len(rows), rows, "Now", Colour.INK, f"%{{x:,.4~g}}{unit} {base}", "dot")]
    if np.isfinite(low):
        span = line([low / size, high / size], [region] * 2, "Range that the quotes allow", Colour.BASIS, hover)
        traces.append({**span, "mode": "lines+markers", "line": {"color": Colour.BASIS, "width": 10}})
    for fits, name, colour, symbol in (
        (True, "Fits the quotes", Colour.GREEN, "circle"),
        (False, "Misses quotes", Colour.BAD, "x"),
    ):
        if len(own := valued[valued["fits"] == fits]):
            traces.append(points(own["value"] / size, own["title"].tolist(), name, colour, hover, symbol, 12))
    y = {"type": "category", "categoryorder": "array", "categoryarray": rows[::-1], "dtick": 1}
    return figure(traces, axis(f"Value of the book ({f'{unit} {base}'.strip()})", zeroline=False), y)


def _cells(grid: Grid, x: Sequence[str] | np.ndarray, y: Sequence[str] | np.ndarray, base: str, where: str) -> Trace:
    largest = float(np.abs(np.nan_to_num(grid.pnl)).max())
    size, unit = unit_for(largest / 3)
    digits = int(largest / size < 100)
    z = grid.pnl / size
    return {
        "type": "heatmap",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "z": z,
        "name": f"Profit and loss ({f'{unit} {base}'.strip()})",
        "text": [[number(cell, digits) for cell in row] for row in z.tolist()],
        "texttemplate": "%{text}",
        "textfont": {"color": Colour.INK},
        "colorscale": _PROFIT,
        "zmin": -max(largest / size, 1e-9),
        "zmax": max(largest / size, 1e-9),
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
        "hovertemplate": f"{where}: %{{z:,.3f}}{unit} {base}<extra></extra>",
    }


def _titled(cells: Trace) -> Figure:
    """The cells carry their own figures, so their unit stands where the legend would."""
    corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 1.01, "xanchor": "left", "yanchor": "bottom"}
    return {"showlegend": False, "annotations": [{"text": cells["name"], "showarrow": False, **corner}]}


def unit_for(largest: float) -> tuple[float, str]:
    return next((unit for unit in _UNITS if largest >= unit[0]), (1.0, ""))
