"""Proposition 3 and the spread rules against the exact answer."""

from collections.abc import Sequence

import numpy as np

from analytics.arrays import Floats
from analytics.market.tenors import tenor_label
from analytics.studies.approximations import Proposition3, SpreadRules
from components.charts.parts import Trace, axis, band, figure, line, points, tenor_axis
from components.theme import SERIES, Colour, Figure

RULE_NAMES = ("Jump only", "Hedging cost", "Short time")
_RULE_COLOURS = (Colour.BASIS, Colour.GOLD, Colour.GREEN)
_ERROR = "Error (%)"


def exact_against_approximate(result: Proposition3) -> Figure:
    hover = "γ %{x:.2f}: %{y:.3f}"
    traces = _by_tenor(result.gamma, result.exact, result.tenors, hover)
    traces.append(line(result.gamma, 1 + result.gamma, "1 + γ", Colour.INK, hover, "dash"))
    return figure(traces, axis("Jump γ", zeroline=False), axis("Ratio of default probabilities"))


def error_over(x: Floats, title: str, result: Proposition3, tolerance: float, log: bool = False) -> Figure:
    """One line for each tenor."""
    traces = _by_tenor(x, 100 * result.error, result.tenors, title + " %{x:.3~g}: %{y:+.2f}%")
    scale = {"type": "log", "tickvals": [25, 100, 300, 1000, 3000]} if log else {"zeroline": False}
    return figure([_tolerance(x, tolerance, showlegend=False), *traces], axis(title, **scale), axis(_ERROR))


def error_by_tenor(result: Proposition3, tolerance: float, ghost: Proposition3 | None) -> Figure:
    hover = "%{x:.2f}Y: %{y:+.2f}%"
    traces = [_tolerance(result.tenors, tolerance)]
    if ghost:
        traces.append(line(ghost.tenors, 100 * ghost.error, "Pinned", Colour.GHOST, hover, "dash"))
    traces.append(line(result.tenors, 100 * result.error, "Error", Colour.BASIS, hover))
    if longest := result.longest_tenor(tolerance):
        error = 100 * np.interp(longest, result.tenors, result.error)
        traces.append(points([longest], [error], "Holds to", Colour.INK, hover, "diamond", 12))
    return figure(traces, axis("Tenor (years)", zeroline=False), axis(_ERROR))


def rule_errors(rules: SpreadRules) -> Figure:
    traces = _by_rule(rules, rules.error_bp, "%{x}Y: %{y:+.2f} bp")
    return figure(traces, tenor_axis(rules.exact.tenors), axis("Rule less exact spread (bp)"))


def inferred_gammas(rules: SpreadRules, gamma: float) -> Figure:
    hover, tenors = "%{x}Y: γ %{y:.3f}", rules.exact.tenors
    truth = line(tenors[[0, -1]], [gamma, gamma], "True γ", Colour.INK, hover, "dash")
    return figure(
        [*_by_rule(rules, rules.inferred_gamma, hover), truth],
        tenor_axis(tenors),
        axis("Inferred γ", hoverformat=".3f"),
    )


def _by_tenor(x: Floats, values: Floats, tenors: Sequence[float] | Floats, hover: str) -> list[Trace]:
    return [
        line(x, own, tenor_label(tenor), colour, hover)
        for own, tenor, colour in zip(values.T, tenors, SERIES, strict=False)
    ]


def _by_rule(rules: SpreadRules, values: Floats, hover: str) -> list[Trace]:
    return [
        line(rules.exact.tenors, own, name, colour, hover, mode="lines+markers", marker={"symbol": symbol, "size": 8})
        for own, name, colour, symbol in zip(
            values, RULE_NAMES, _RULE_COLOURS, ("circle", "square", "diamond"), strict=True
        )
        if np.isfinite(own).any()
    ]


def _tolerance(x: Floats, tolerance: float, showlegend: bool = True) -> Trace:
    edge = np.full(2, 100 * tolerance)
    return band(x[[0, -1]], -edge, edge, "Tolerance", Colour.GHOST, showlegend=showlegend)
