"""The Monitor's charts. Each frame has a `label` for every row, and a click on a point sends it."""

from collections.abc import Sequence
from math import isnan
from typing import Any

import numpy as np
import pandas as pd

from analytics.market.tenors import tenor_label
from analytics.monitor.rows import Row, rows_of
from components.charts.parts import Trace, axis, band, bars, figure, line, plain, points, steady_axis, tenor_axis
from components.theme import Colour, Figure, Paint

_LONGEST_LABEL = 24
_MOST_LABELLED = 12
_OF_A_POINT = ("label", "state", "gamma", "gamma_se")
_SPANS = ("gamma_any_rho_low", "gamma_any_rho_high", "gamma_borrowed_low", "gamma_borrowed_high")
_STYLES = {"Fitted": (Colour.CONTRACT, "circle"), "Borrowed": (Colour.MUTED, "diamond"), "Held": (Colour.INK, "square")}


def gamma_by_name(frame: pd.DataFrame) -> Figure:
    """The first row is at the top."""
    rows = rows_of(frame, *_OF_A_POINT, *_SPANS)
    kinds = _kinds(rows)
    traces = [
        *_spans(kinds.get("Fitted", []), "gamma_any_rho", "Over all ρ", Colour.CONTRACT.faded(0.25)),
        *_spans(kinds.get("Borrowed", []), "gamma_borrowed", "Lenders' range", Colour.GHOST.faded(0.35)),
    ]
    for name, own in kinds.items():
        labels = _column(own, "label")
        trace = _named(labels, _column(own, "gamma"), labels, name, *_STYLES[name], "γ = %{x:.3f}")
        traces.append(trace | ({"error_x": _errors(own)} if name == "Fitted" else {}))
    names = _names_axis(_column(rows, "label"))
    return figure(traces, steady_axis("Jump γ at default", 0.0), names, **_legend(traces))


def gamma_by_spread(frame: pd.DataFrame) -> Figure:
    rows = [row for row in rows_of(frame, *_OF_A_POINT, "liquid_bp", "tenor_years") if row["liquid_bp"] > 0]
    if few := len(rows) <= _MOST_LABELLED:
        rows = [row | {"side": side} for row, side in zip(rows, _sides(rows), strict=True)]
    traces = []
    for name, own in _kinds(rows).items():
        labels, spreads, gammas = (_column(own, key) for key in ("label", "liquid_bp", "gamma"))
        trace = _named(labels, spreads, gammas, name, *_STYLES[name], "%{x:.0f} bp, γ = %{y:.3f}")
        if few:
            trace |= {"mode": "markers+text", "text": _short(labels), "textposition": _column(own, "side")}
            trace |= {"cliponaxis": False} | ({"error_y": _errors(own)} if name == "Fitted" else {})
        else:
            trace["marker"] |= {"size": 6, "opacity": 0.6}
        traces.append(trace)
    spreads = _column(rows, "liquid_bp")
    low, high = np.log10([min(spreads), max(spreads)]) if rows else (1.0, 3.0)
    room = max(high - low, 0.6)
    steps = (1, 2, 5) if room > 1 else (1, 1.5, 2, 3, 5, 7)
    ticks = [step * 10.0**power for power in range(-1, 6) for step in steps]
    title = f"{tenor_label(rows[0]['tenor_years']) if rows else ''} liquid spread (bp)"
    x = axis(title, type="log", range=[low - 0.15 * room, high + 0.15 * room], tickvals=ticks)
    return figure(
        traces, x, steady_axis("Jump γ at default", 0.0), uirevision=f"{low:.3f} {high:.3f}", **_legend(traces)
    )


def rich_and_cheap(quotes: pd.DataFrame) -> Figure:
    """A line for each name, in the order in which they first come, and on it a point for each quote."""
    tenors = quotes["tenor_years"].map(tenor_label) + np.where(quotes["quote"] == "basis", " basis", "")
    quotes, traces = quotes.assign(tenor=tenors), []
    for is_outside, name, colour, symbol in (
        (False, "Inside its bid/ask", Colour.CONTRACT, "circle"),
        (True, "Outside", Colour.BAD, "diamond"),
    ):
        if len(own := quotes[quotes["outside"] == is_outside]):
            labels = own["label"].tolist()
            trace = _named(labels, own["half_spreads"], labels, name, colour, symbol, "%{text}: %{x:+.2f}")
            trace["text"] = own["tenor"].tolist()
            traces.append(trace | ({"mode": "markers+text", "textposition": "top center"} if is_outside else {}))
    reach = max(1.5, 1.15 * quotes["half_spreads"].abs().max())
    inside = {"type": "rect", "x0": -1, "x1": 1, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    inside |= {"fillcolor": Colour.GHOST.faded(0.14), "line": {"width": 0}}
    x = axis("← cheap · half bid/asks from the curve · rich →", range=[-reach, reach])
    names = _names_axis(list(quotes["label"].unique()))
    return figure(traces, x, names, shapes=[inside], uirevision=f"{reach:.2f}")


def excess_basis(rows: pd.DataFrame, benchmark: str) -> Figure:
    hover = "%{hovertext}: %{x:+.1f} bp<extra></extra>"
    more: dict[str, Any] = {"orientation": "h", "width": 0.55, **_labels(rows["label"].tolist())}
    trace = bars(rows["excess_basis_bp"], rows["label"], "Excess basis", Colour.BASIS, hover, **more)
    x = steady_axis(f"Basis less {plain(benchmark)}'s (bp)", 0.0)
    return figure([trace], x, _names_axis(rows["label"].tolist()), showlegend=False)


def indicative(curve: pd.DataFrame, liquid: str, contract: str) -> Figure:
    tenors, hover = curve["tenor_years"], "%{x}Y: %{y:.1f} bp"
    traces = [
        band(tenors, curve["low_bp"], curve["high_bp"], "Range", Colour.CONTRACT),
        line(tenors, curve["liquid_bp"], liquid, Colour.LIQUID, hover),
        line(tenors, curve["contract_bp"], f"{contract}, borrowed", Colour.CONTRACT, hover, "dash"),
    ]
    return figure(traces, tenor_axis(tenors), axis("Par spread (bp)", rangemode="tozero"))


def _sides(rows: list[Row]) -> list[str]:
    """For each label in turn, the corner of its point at which it covers least, in shares of a half-width chart."""
    x, y = np.log10(_column(rows, "liquid_bp")), np.array(_column(rows, "gamma"))
    if not rows:
        return []
    x = ((x - x.min()) / max(np.ptp(x), 0.6) + 0.15) / 1.3
    y = y / max(np.ptp([0, *y]), 0.01) / 1.2
    # Each box is (left, bottom, right, top). The first two stand for the chart's sides.
    taken = [(-9.0, -9.0, 0.0, 9.0), (1.0, -9.0, 9.0, 9.0), *zip(x - 0.01, y - 0.02, x + 0.01, y + 0.02, strict=True)]
    sides = []
    for across, up, label in zip(x, y, _short(_column(rows, "label")), strict=True):
        width = 0.018 * len(label)
        boxes = {
            f"{level} {side}": (left, bottom, left + width, bottom + 0.08)
            for level, bottom in (("top", up + 0.02), ("bottom", up - 0.1))
            for side, left in (("right", across + 0.01), ("left", across - 0.01 - width))
        }
        covered = {name: _overlap(box, taken) for name, box in boxes.items()}
        sides.append(min(covered, key=covered.__getitem__))
        taken.append(boxes[sides[-1]])
    return sides


def _overlap(box: Sequence[float], others: Sequence[Sequence[float]]) -> float:
    corners = np.array(others)
    sizes = np.minimum(box[2:], corners[:, 2:]) - np.maximum(box[:2], corners[:, :2])
    return round(float(sizes.clip(min=0).prod(axis=1).sum()), 9)


def _legend(traces: list[Trace]) -> dict[str, Any]:
    """Fitted points alone need none."""
    return {"showlegend": False, "margin": {"t": 12}} if [each["name"] for each in traces] == ["Fitted"] else {}


def _column(rows: list[Row], name: str) -> list[Any]:
    return [row[name] for row in rows]


def _kinds(rows: list[Row]) -> dict[str, list[Row]]:
    """By their names in the legend, those kinds of point that there are."""
    kinds: dict[str, list[Row]] = {name: [] for name in _STYLES}
    for row in rows:
        kinds["Borrowed" if row["state"] == "borrowed" else "Held" if isnan(row["gamma_se"]) else "Fitted"].append(row)
    return {name: own for name, own in kinds.items() if own}


def _named(labels: list[str], x: Any, y: Any, name: str, colour: Colour, symbol: str, hover: str) -> Trace:
    return points(x, y, name, colour, f"%{{hovertext}}<br>{hover}<extra></extra>", symbol, 9, **_labels(labels))


def _labels(labels: list[str]) -> dict[str, list[str]]:
    return {"customdata": labels, "hovertext": [plain(label) for label in labels]}


def _errors(fitted: list[Row]) -> dict[str, Any]:
    errors = np.array(_column(fitted, "gamma_se"))
    return {"type": "data", "array": errors, "color": Colour.CONTRACT, "thickness": 1.5, "width": 4}


def _spans(rows: list[Row], column: str, name: str, colour: Paint) -> list[Trace]:
    rows = [row for row in rows if not isnan(row[f"{column}_low"])]
    x = [value for row in rows for value in (row[f"{column}_low"], row[f"{column}_high"], np.nan)]
    trace = line(x, np.repeat(_column(rows, "label"), 3), name, colour, "%{x:.3f}")
    return [trace | {"line": {"color": colour, "width": 11}}] if rows else []


def _names_axis(labels: list[str]) -> dict[str, Any]:
    """The names are the values, for the CSV file. Only their escaped forms are drawn."""
    ticks = {"type": "category", "categoryarray": labels, "tickvals": labels, "ticktext": _short(labels)}
    return {**ticks, "range": [len(labels) - 0.4, -0.8], "zeroline": False, "fixedrange": True}


def _short(labels: list[str]) -> list[str]:
    """The end is kept, since that is where a name's seniority or currency stands."""
    return [plain(text if len(text) <= _LONGEST_LABEL else f"{text[:15]}…{text[-8:]}") for text in labels]
