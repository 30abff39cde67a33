"""The charts of the History page. `days` is a history's table for one entity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Dates
from analytics.history.evidence import Evidence
from analytics.history.statistics import Estimate
from analytics.history.table import Run
from components.charts.parts import Trace, axis, band, error_bars, figure, line, plain, points, steady_axis
from components.text import percent
from components.theme import SERIES, Colour, Figure

_FEW_DAYS = 40
_HALF_A_DAY = np.timedelta64(12, "h")
_BY_NAME = {
    "gamma": ("Jump γ at default", "%{y:.3f}"),
    "basis_bp": ("Basis (bp)", "%{y:.1f} bp"),
    "rho_historical": ("Historical correlation", "%{y:.2f}"),
}


@dataclass(frozen=True)
class Marks:
    """Events, each a date and a label; and the first and the last day of each dropped stretch."""

    events: Sequence[tuple[str, str]]
    dropped: Sequence[Dates]


def marked(chart: Figure, marks: Marks) -> Figure:
    """A chart through time, with the marks that fall within its dates."""
    dates = [np.asarray(trace["x"], dtype="datetime64[D]") for trace in chart["data"] if len(trace["x"])]
    if not dates:
        return chart
    first, last = min(own.min() for own in dates), max(own.max() for own in dates)
    upright, shapes, labels = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}, [], []
    for index, (start, end) in enumerate(marks.dropped):
        edges = {"x0": str(start - _HALF_A_DAY), "x1": str(end + _HALF_A_DAY)}
        paint = {"fillcolor": Colour.PINK.faded(0.2), "line": {"width": 1, "color": Colour.PINK.faded(0.2)}}
        shapes.append({"type": "rect", **upright, **edges, **paint, "name": "Dropped", "showlegend": index == 0})
    for date, label in marks.events:
        if first <= np.datetime64(date) <= last:
            style = {"color": Colour.MUTED, "width": 1, "dash": "dot"}
            shapes.append({"type": "line", **upright, "x0": date, "x1": date, "line": style, "layer": "above"})
            side = "left" if np.datetime64(date) - first < (last - first) / 20 else "right"
            place = {"x": date, "y": 1, "yref": "paper", "xanchor": side, "yanchor": "top", "textangle": -90}
            look = {"font": {"color": Colour.INK, "size": 12}, "bgcolor": Colour.PAPER.faded(0.75), "showarrow": False}
            labels += [{"text": plain(label), **place, **look}] if label else []
    return {**chart, "layout": {**chart["layout"], "shapes": shapes, "annotations": labels}}


def by_name(histories: Mapping[str, pd.DataFrame], key: str) -> Figure:
    """One column of several names' tables. A name keeps its colour on every chart."""
    (title, hover), traces = _BY_NAME[key], []
    for colour, (name, days) in zip(SERIES, histories.items(), strict=False):
        is_held = key == "gamma" and days["gamma_se"].isna().all()
        label = f"{plain(name)}, held" if is_held else plain(name)
        own = (_banded if key == "gamma" else _series)(_with_breaks(days), key, label, colour, hover, 1.5)
        traces += [trace | {"legendgroup": plain(name)} for trace in own]
    return _through_time(traces, steady_axis(title, 0.0), " ".join(histories))


def gamma(days: pd.DataFrame, entity: str, ghost: pd.DataFrame | None) -> Figure:
    days = _with_breaks(days)
    traces = [] if ghost is None else _series(_with_breaks(ghost), "gamma", "Pinned", Colour.GHOST, "%{y:.3f}", 1.5)
    if days["gamma_any_rho_low"].notna().any():
        edges = days["gamma_any_rho_low"], days["gamma_any_rho_high"]
        traces.append(band(days["date"].to_numpy(), *edges, "Any ρ", Colour.GHOST, legendrank=1002))
    traces += [*_banded(days, "gamma", "Implied γ", Colour.CONTRACT, "%{y:.3f}"), *_truth(days, "gamma", "γ")]
    return _through_time(traces, steady_axis("Jump γ at default", 0.0), entity)


def rho(days: pd.DataFrame, entity: str) -> Figure:
    days = _with_breaks(days)
    implied = days["rho_se"].notna()
    days = days.assign(rho=days["rho"].where(implied), held=days["rho"].where(days["rho_source"] == "typed"))
    traces = [
        *_banded(days, "rho", "Implied", Colour.BASIS, "%{y:.2f}"),
        *_banded(days, "rho_historical", "Historical", Colour.GREEN, "%{y:.2f}", 2.0),
        *_series(days, "held", "Held", Colour.GHOST, "%{y:.2f}", 2.0, "dot"),
        *_truth(days, "rho", "ρ"),
    ]
    return _through_time(traces, axis("Correlation ρ", range=[-1.03, 1.03], dtick=0.5), entity)


def gap(days: pd.DataFrame, entity: str) -> Figure:
    traces = _banded(_with_breaks(days), "rho_gap", "Implied less historical", Colour.BASIS, "%{y:+.2f}")
    return _through_time(traces, steady_axis("Gap in correlation", -0.5, 0.5), entity)


def spreads(days: pd.DataFrame, entity: str, run: Run) -> Figure:
    days = _with_breaks(days)
    sides = ("liquid_bp", run.liquid, Colour.LIQUID), ("contract_bp", run.contract, Colour.CONTRACT)
    traces = [trace for side in sides for trace in _series(days, *side, "%{y:.1f} bp", 1.8)]
    return _through_time(traces, axis("Par spread (bp)", rangemode="tozero"), entity)


def basis(days: pd.DataFrame, entity: str) -> Figure:
    traces = _series(_with_breaks(days), "basis_bp", "Basis", Colour.BASIS, "%{y:.1f} bp", 1.8)
    return _through_time(traces, steady_axis("Basis (bp)", 0, 1), entity)


def diffusion(evidence: Evidence) -> Figure:
    """The quoted devaluation above what the model gives with no jump."""
    test, found = evidence.diffusion, evidence.correlations
    rows: list[tuple[str, Estimate, Colour]] = []
    if test:
        rows.append(("As quoted", test.observed.estimate(), Colour.CONTRACT))
        if test.explained:
            rows.append(("No jump, as they moved together", test.explained, Colour.GREEN))
        if found:
            rows.append(("No jump, quasi-likelihood ρ", test.at(found.quasi_likelihood), Colour.GREEN))
        rows.append(("No jump, ρ from −1 to 1", test.reach, Colour.GHOST))
    traces = [
        points(
            [100 * each.value], [name], name, colour, f"%{{x:.1f}}% ({percent(each.low)} to {percent(each.high)})",
            size=12, error_x=error_bars([100 * (each.value - each.low)], [100 * (each.high - each.value)], colour),
        )
        for name, each, colour in rows
    ]  # fmt: skip
    x = axis("Mean devaluation, 1 − contract/liquid (%)")
    y = axis("", range=[len(rows) - 0.5, -0.5], tickfont={"color": Colour.INK}, ticksuffix="  ")
    return figure(traces, x, y, showlegend=False, margin={"t": 8}, uirevision=evidence.entity)


def gamma_rule(by_day: pd.DataFrame) -> Figure:
    traces = [
        _cloud(by_day, f"relative_{tenor}", "gamma", tenor, colour, "relative basis %{x:.3f}, γ %{y:.3f}")
        for tenor, colour in (("5Y", Colour.BASIS), ("1Y", Colour.GREEN))
    ]
    traces.append(_diagonal(by_day[["gamma", "relative_1Y", "relative_5Y"]]))
    x, y = axis("Relative basis"), axis("Calibrated γ")
    return _scatter(traces, x, y, by_day)


def rho_rule(by_day: pd.DataFrame) -> Figure:
    by_day = by_day.dropna(subset="rho_hedging")
    traces = [
        _cloud(own, "rho", "rho_hedging", str(year), SERIES[index % len(SERIES)], "ρ %{x:.2f}, rule %{y:.2f}")
        for index, (year, own) in enumerate(by_day.groupby(by_day["date"].dt.year))
    ]
    traces.append(_diagonal(by_day[["rho", "rho_hedging"]]))
    x, y = axis("Calibrated ρ"), axis("ρ by the hedging-cost rule")
    return _scatter(traces, x, y, by_day)


def _through_time(traces: Sequence[Trace], y: dict[str, object], entity: str) -> Figure:
    x = axis("", type="date", hoverformat="%-d %b %Y", spikethickness=1, spikecolor=Colour.GHOST)
    dates = np.concatenate([np.empty(0, "datetime64[D]"), *(np.asarray(t["x"], "datetime64[D]") for t in traces)])
    dates, one_day = dates[~np.isnat(dates)], np.timedelta64(1, "D")
    if dates.size and dates.max() - dates.min() < 5 * one_day:
        # Left to itself, Plotly would mark hours or milliseconds.
        x |= {"range": [str(dates.min() - one_day), str(dates.max() + one_day)], "dtick": 86_400_000}
    return figure(traces, x, y, hovermode="x unified", uirevision=entity, legend={"traceorder": "normal"})


def _scatter(traces: Sequence[Trace], x: dict[str, object], y: dict[str, object], by_day: pd.DataFrame) -> Figure:
    return figure(traces, x, y, uirevision=str(by_day["entity"].iloc[0]), legend={"itemsizing": "constant"})


def _series(
    days: pd.DataFrame, key: str, name: str, colour: Colour, hover: str, width: float, dash: str = "solid"
) -> list[Trace]:
    """Nothing for an empty column. A day between two gaps has no line, so it gets a dot."""
    known = days[key].notna().to_numpy()
    if not known.any():
        return []
    trace = line(days["date"].to_numpy(), days[key], name, colour, hover, dash, legendgroup=key)
    trace["line"]["width"] = width
    neighbours = np.pad(known, 1)
    alone = known & ((len(days) < _FEW_DAYS) | ~(neighbours[:-2] | neighbours[2:]))
    return [trace | {"mode": "lines+markers", "marker": {"size": 5 * alone}} if alone.any() else trace]


def _banded(days: pd.DataFrame, key: str, name: str, colour: Colour, hover: str, width: float = 1.3) -> list[Trace]:
    if not (lines := _series(days, key, name, colour, hover, width)):
        return []
    edges = days[f"{key}_low"], days[f"{key}_high"]
    return [
        band(days["date"].to_numpy(), *edges, f"{name}, 95% band", colour, showlegend=False, legendgroup=key),
        *lines,
    ]


def _truth(days: pd.DataFrame, key: str, symbol: str) -> list[Trace]:
    if f"true_{key}" not in days:
        return []
    return _series(days, f"true_{key}", f"True {symbol}", Colour.INK, "%{y:.3f}", 1.8, "dash")


def _with_breaks(days: pd.DataFrame) -> pd.DataFrame:
    """An empty row in each long run of missing dates, so that no line is drawn across it."""
    if not (np.diff(days["date"].to_numpy()) > np.timedelta64(6, "D")).any():
        return days
    waits = days["date"].diff()
    late = days.loc[waits > max(pd.Timedelta(days=6), 3 * waits.median()), ["date"]]
    return pd.concat([days, late - pd.Timedelta(days=1)]).sort_values("date") if len(late) else days


def _cloud(by_day: pd.DataFrame, x: str, y: str, name: str, colour: Colour, hover: str) -> Trace:
    dates = by_day["date"].to_numpy()
    trace = points(by_day[x], by_day[y], name, colour.faded(0.55), "%{customdata}: " + hover, size=5, customdata=dates)
    trace["marker"]["line"] = {"width": 0}
    return trace


def _diagonal(values: pd.DataFrame) -> Trace:
    ends = [np.nanmin(values.to_numpy()), np.nanmax(values.to_numpy())]
    return line(ends, ends, "A perfect rule", Colour.GHOST, "", "dash", hoverinfo="skip")
