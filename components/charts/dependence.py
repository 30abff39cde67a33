"""How far the implied γ and ρ move with each assumption, beside the quotes' own error."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.calibration.dependence import Dependence
from components.charts.parts import Trace, axis, bars, figure, steady_axis
from components.theme import Colour, Figure

_PANELS = {"gamma": ("Implied jump γ", "γ %{customdata:.3f}", 0.02), "rho": ("Implied ρ", "ρ %{customdata:.2f}", 0.1)}


def tornado(found: Dependence) -> Figure:
    """A panel for each fitted parameter, with a bar from the fit to where each end of a range takes it."""
    frame = found.to_frame()
    frame["row"] = frame["label"] + ": " + frame["range"]
    fitted = [name for name in _PANELS if frame[f"{name}_move"].notna().any()]
    domains = [[0.0, 1.0]] if len(fitted) == 1 else [[0.0, 0.55], [0.6, 1.0]]
    traces: list[Trace] = []
    axes: list[dict[str, Any]] = []
    lines = []
    for name, domain, anchor in zip(fitted, domains, ("x", "x2"), strict=False):
        (title, hover, least), centre = _PANELS[name], getattr(found, name)
        placed = {"xaxis": anchor, "orientation": "h", "base": centre, "showlegend": anchor == "x"}
        quotes, others = frame[:1], frame[1:]
        for rows, ends, label, colour in (
            (quotes, ("low", "high"), "Quotes' own error", Colour.GHOST),
            (others, ("low",), "Low end of the range", Colour.BASIS),
            (others, ("high",), "High end", Colour.GREEN),
        ):
            values = np.concatenate([rows[f"{name}_at_{end}"] for end in ends])
            names = pd.concat([rows["row"]] * len(ends)).tolist()
            # Both ends may move a value the same way, so the second bar is the thinner.
            own = {"customdata": values, "legendgroup": label, "width": 0.4 if ends == ("high",) else 0.7}
            traces.append(bars(values - centre, names, label, colour, hover, **placed, **own))
        axes.append(steady_axis(title, centre - least, centre + least, domain=domain, zeroline=False))
        at = {"xref": anchor, "x0": centre, "x1": centre, "yref": "paper", "y0": 0, "y1": 1}
        lines.append({"type": "line", **at, "line": {"color": Colour.INK, "width": 1.5}})
    order = {"type": "category", "categoryorder": "array", "categoryarray": frame["row"].tolist(), "dtick": 1}
    y = axis("", range=[len(frame) - 0.5, -0.5], tickfont={"color": Colour.INK}, ticksuffix="  ", **order)
    second = {"xaxis2": axes[1]} if len(axes) > 1 else {}
    return figure(traces, axes[0], y, barmode="overlay", shapes=lines, **second)
