"""A surface of spreads, flat or in three dimensions, and the slices through it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.arrays import Floats
from components.charts.parts import Trace, axis, figure, line, points
from components.theme import DIVERGING, SEQUENTIAL, Colour, Figure


@dataclass(frozen=True, eq=False)
class Scale:
    """One quantity as it is shown: its values on the grid and at the current point, in `unit`."""

    symbol: str
    title: str
    unit: str
    values: Floats
    current: float

    def hover(self, coordinate: str) -> str:
        return f"{self.symbol} %{{{coordinate}:.4~g}}{self.unit}"


def heatmap(x: Scale, y: Scale, z: Scale, signed: bool, quote: float | None) -> Figure:
    """`quote` is the market's value of z, drawn as its own contour."""
    grid = {"type": "contour", "x": x.values, "y": y.values, "z": z.values}
    labelled = {"coloring": "heatmap", "showlabels": True, "labelfont": {"color": Colour.INK}}
    traces = [
        {
            **grid,
            **_colours(x, y, z, signed),
            "contours": labelled,
            "line": {"color": Colour.INK.faded(0.3), "width": 1},
        }
    ]
    if quote is not None and _within(quote, z):
        matching = {"type": "constraint", "operation": "=", "value": quote}
        style = {"line": {"color": Colour.INK, "width": 3, "dash": "dash"}, "hoverinfo": "skip", "showlegend": True}
        traces.append({**grid, "name": f"Market quote, {quote:.1f}{z.unit}", "contours": matching, **style})
    hover = f"{x.hover('x')}, {y.hover('y')}: {z.current:.1f}{z.unit}"
    here = points([x.current], [y.current], "Sliders", Colour.INK, hover, size=14, cliponaxis=False)
    here["marker"]["line"]["width"] = 2
    axes = (axis(scale.title, range=[scale.values[0], scale.values[-1]], zeroline=False) for scale in (x, y))
    return figure([*traces, here], *axes, uirevision=x.title + y.title)


def surface3d(x: Scale, y: Scale, z: Scale, signed: bool, quote: float | None) -> Figure:
    sheet: Trace = {"type": "surface", "x": x.values, "y": y.values, "z": z.values, **_colours(x, y, z, signed, "c")}
    sheet["lighting"] = {"ambient": 0.85, "diffuse": 0.3}
    if quote is not None and _within(quote, z):
        level = {"start": quote, "end": quote + 1e-6, "size": 1e9}
        sheet["contours"] = {"z": {"show": True, "color": Colour.INK, "width": 6, **level}}
    position = {"x": [x.current], "y": [y.current], "z": [z.current]}
    here = {
        "type": "scatter3d",
        **position,
        "mode": "markers",
        "name": "Sliders",
        "hovertemplate": sheet["hovertemplate"],
    }
    scene = {"xaxis": axis(x.title), "yaxis": axis(y.title), "zaxis": axis(z.title)}
    view = {
        "camera": {"eye": {"x": -1.35, "y": -1.75, "z": 1.05}, "center": {"z": -0.2}},
        "aspectratio": {"x": 1.1, "y": 1.1, "z": 0.8},
    }
    layout = {"scene": scene | view, "margin": {"l": 0, "r": 0, "b": 0}, "showlegend": True, "uirevision": "3d"}
    return {"data": [sheet, {**here, "marker": {"size": 7, "color": Colour.INK}}], "layout": layout}


def slice_chart(along: Scale, z: Scale, colour: Colour, quote: float | None, ghost: Floats | None) -> Figure:
    """`z.values` is the slice."""
    hover = f"{along.hover('x')}: %{{y:.1f}}{z.unit}"
    traces = [] if ghost is None else [line(along.values, ghost, "Pinned", Colour.GHOST, hover, "dash")]
    if quote is not None:
        traces.append(line(along.values[[0, -1]], [quote, quote], "Market quote", Colour.INK, hover, "dot"))
    traces.append(line(along.values, z.values, "Model", colour, hover))
    traces.append(points([along.current], [z.current], "Sliders", Colour.INK, hover, size=11, showlegend=False))
    return figure(traces, axis(along.title, zeroline=False), axis(z.title), uirevision=along.title + z.title)


def _colours(x: Scale, y: Scale, z: Scale, signed: bool, prefix: str = "z") -> dict[str, Any]:
    return {
        "name": z.title,
        "colorscale": DIVERGING if signed else SEQUENTIAL,
        **({f"{prefix}mid": 0} if signed else {}),
        "colorbar": {"title": {"text": z.title, "side": "right"}, "thickness": 12, "outlinewidth": 0},
        "hovertemplate": f"{x.hover('x')}, {y.hover('y')}: %{{z:.1f}}{z.unit}<extra></extra>",
    }


def _within(value: float, z: Scale) -> bool:
    known = z.values[np.isfinite(z.values)]
    return bool(known.size and known.min() < value < known.max())
