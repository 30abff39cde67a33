"""The traces and axes from which every chart is made."""

import html
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from analytics.market.tenors import tenor_label
from components.theme import Colour, Figure, Paint

Trace: TypeAlias = dict[str, Any]


def plain(text: str) -> str:
    """A user's text, which Plotly would otherwise read as markup or as a hover template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """Zoom and camera are kept until `uirevision`, if given, changes."""
    return {"data": list(traces), "layout": {"xaxis": x, "yaxis": y, "showlegend": True, **layout}}


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **options}


def steady_axis(title: str, *values: float, **options: Any) -> dict[str, Any]:
    """An axis that always takes in `values`, so that it holds still while a slider moves the lines within them."""
    return axis(title, autorangeoptions={"include": [v for v in values if np.isfinite(v)]}, **options)


def tenor_axis(tenors: ArrayLike, **options: Any) -> dict[str, Any]:
    """Ticks at the tenors, less any that would crowd the one before."""
    years = np.unique(np.asarray(tenors, dtype=float))
    ticks: list[float] = []
    for tenor in years:
        if not ticks or tenor - ticks[-1] >= years[-1] / 16:
            ticks.append(float(tenor))
    labels = [tenor_label(tenor) for tenor in ticks]
    return axis("Tenor", tickvals=ticks, ticktext=labels, hoverformat=".3~g", zeroline=False, **options)


def line(x: ArrayLike, y: ArrayLike, name: str, colour: Paint, hover: str, dash: str = "solid", **more: Any) -> Trace:
    """`hover` is a Plotly template with its units, such as `"%{x}Y: %{y:.1f} bp"`."""
    style = {"color": colour, "width": 2.5 if dash == "solid" else 2, "dash": dash}
    return {**_scatter(x, y, name, hover), "mode": "lines", "line": style, **more}


def points(
    x: ArrayLike, y: ArrayLike, name: str, colour: Paint, hover: str, symbol: str = "circle", size: int = 8, **more: Any
) -> Trace:
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": Colour.PAPER, "width": 1}}
    return {**_scatter(x, y, name, hover), "mode": "markers", "marker": marker, **more}


def error_bars(below: ArrayLike, above: ArrayLike, colour: Paint) -> dict[str, Any]:
    """A trace's `error_y`."""
    reach = {"array": np.asarray(above), "arrayminus": np.asarray(below)}
    return {"type": "data", "symmetric": False, **reach, "color": colour, "thickness": 2, "width": 6}


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: Colour, **more: Any) -> Trace:
    """The area between two lines. Where either is NaN it has a gap."""
    xs, lows, highs = np.asarray(x), np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    known = np.flatnonzero(np.isfinite(lows + highs))
    runs = [run for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if run.size]
    outline_x = [part for run in runs for part in (xs[run], xs[run[::-1]], xs[run[:1]])]
    outline_y = [part for run in runs for part in (highs[run], lows[run[::-1]], np.full(1, np.nan))]
    return {
        "type": "scatter",
        "x": np.concatenate(outline_x or [xs[:0]]),
        "y": np.concatenate(outline_y or [lows[:0]]),
        "name": name,
        "mode": "lines",
        "fill": "toself",
        "fillcolor": colour.faded(0.17),
        "line": {"width": 0},
        "hoverinfo": "skip",
        **more,
    }


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: Paint | Sequence[Paint], hover: str, **more: Any) -> Trace:
    return {**_scatter(x, y, name, hover), "type": "bar", "marker": {"color": colour}, **more}


def _scatter(x: ArrayLike, y: ArrayLike, name: str, hover: str) -> Trace:
    return {"type": "scatter", "x": np.asarray(x), "y": np.asarray(y), "name": name, "hovertemplate": hover}
