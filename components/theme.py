"""One theme for every chart. Figures name their colours by role, and get the light or the dark one when shown."""

from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeAlias

Figure: TypeAlias = dict[str, Any]

FONT = 'Inter, "Segoe UI", "Helvetica Neue", "Liberation Sans", Arial, sans-serif'


class Colour(Enum):
    """(light, dark). The hues follow Okabe and Ito's palette for the colour-blind; `style.css` has the same ones."""

    INK = ("#1b2430", "#e6ebf2")
    MUTED = ("#586474", "#9aa7b8")
    GRID = ("#e8ecf1", "#263040")
    PAPER = ("#ffffff", "#161d28")
    LIQUID = ("#0072b2", "#56b4e9")
    CONTRACT = ("#d55e00", "#f5a03c")
    BASIS = ("#7a4fb5", "#b99af0")
    GREEN = ("#008f68", "#35c79a")
    PINK = ("#c2569a", "#e590c0")
    GOLD = ("#a67c00", "#e6d24a")
    GHOST = ("#8792a2", "#7d8a9c")
    BAD = ("#b3261e", "#ff8a80")
    NEUTRAL = ("#f6f7f9", "#1d2633")
    TINT = ("#fcebdc", "#33291f")
    COOL = ("#2f7fc1", "#2b7fc4")
    WARM = ("#e07b2a", "#c4661c")

    def faded(self, opacity: float) -> "Faded":
        return Faded(self, opacity)


@dataclass(frozen=True)
class Faded:
    colour: Colour
    opacity: float


Paint: TypeAlias = Colour | Faded

# For series that are not currencies. The last two are the currencies' own, for charts that show neither.
SERIES = (Colour.BASIS, Colour.GREEN, Colour.GOLD, Colour.PINK, Colour.MUTED, Colour.LIQUID, Colour.CONTRACT)
DIVERGING = [[0, Colour.COOL], [0.5, Colour.NEUTRAL], [1, Colour.WARM]]
SEQUENTIAL = [[0, Colour.TINT], [1, Colour.WARM]]


@dataclass(frozen=True)
class Look:
    """How a page is being shown. `stamp` goes on every chart, and `source` under every exported picture."""

    dark: bool = False
    large: bool = False
    stamp: str = ""
    source: str = ""
    waiting: bool = False
    """True while the page's jobs wait for a free worker."""

    @property
    def font_size(self) -> int:
        return 18 if self.large else 13


def themed(figure: Figure, look: Look) -> Figure:
    """The figure as Plotly takes it: with its colours, the template, and the stamp if there is one."""
    layout = {"template": {"layout": _template(look)}, "uirevision": "kept", **figure["layout"]}
    if look.stamp:
        corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "bottom"}
        if any(trace.get("texttemplate") and trace["type"] == "heatmap" for trace in figure["data"]):
            # Inside, it would hide a figure.
            corner["y"] = 1.01
        style = {"showarrow": False, "font": {"color": Colour.BAD}, "bgcolor": Colour.PAPER.faded(0.75)}
        layout["annotations"] = [*layout.get("annotations", []), {"text": look.stamp, **corner, **style}]
    return {"data": _painted(figure["data"], look.dark), "layout": _painted(layout, look.dark)}


def _template(look: Look) -> dict[str, Any]:
    axis = {
        "gridcolor": Colour.GRID,
        "linecolor": Colour.GRID,
        "zerolinecolor": Colour.GHOST,
        "tickfont": {"color": Colour.MUTED},
        "title": {"font": {"size": look.font_size, "color": Colour.MUTED}, "standoff": 8},
    }
    # Plotly scales a scene's text with the picture, so it keeps one size.
    lettering = {"tickfont": {"color": Colour.MUTED, "size": 12}, "title": {"font": {"size": 14}}}
    wall = {**axis, **lettering, "showbackground": False}
    flat = {**axis, "automargin": True, "ticks": "", "ticklabelstandoff": 4}
    unit = look.font_size
    return {
        "font": {"family": FONT, "size": unit, "color": Colour.INK},
        "paper_bgcolor": Colour.PAPER,
        "plot_bgcolor": Colour.PAPER,
        "colorway": list(SERIES),
        "margin": {"l": 5 * unit, "r": 14, "t": round(2.6 * unit), "b": round(3.6 * unit)},
        "xaxis": flat,
        "yaxis": flat,
        "scene": {"xaxis": wall, "yaxis": wall, "zaxis": wall},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "bgcolor": Colour.PAPER.faded(0)},
        "hoverlabel": {"bgcolor": Colour.PAPER, "font": {"color": Colour.INK, "size": unit}, "namelength": -1},
        "hovermode": "closest",
    }


def _painted(value: Any, dark: bool) -> Any:
    if isinstance(value, Colour):
        return value.value[dark]
    if isinstance(value, Faded):
        red, green, blue = bytes.fromhex(value.colour.value[dark][1:])
        return f"rgba({red},{green},{blue},{value.opacity})"
    if isinstance(value, dict):
        return {key: _painted(item, dark) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_painted(item, dark) for item in value]
    return value
