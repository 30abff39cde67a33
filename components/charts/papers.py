"""The papers' own figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.arrays import BP, Floats
from analytics.studies.papers.li_mercurio_resnick import RESOLUTION_BP, Expansion
from components.charts.parts import Trace, axis, error_bars, figure, line, points, tenor_axis
from components.theme import SERIES, Colour, Figure

_ORDER_COLOURS = (Colour.MUTED, Colour.GOLD, Colour.GREEN, Colour.LIQUID, Colour.PINK, Colour.BASIS)
_BY_TENOR_BP, _BY_TENOR_PERCENT = "%{x}Y: %{y:.2f} bp", "%{x}Y: %{y:.1f}%"
_PAPER_RHO = "The paper's ρ: credit driver with bond price"


def _years(tenors: Floats | pd.Series) -> dict[str, object]:
    longest = float(np.max(tenors))
    step = 1 if longest <= 10 else 5
    return tenor_axis(np.arange(step, longest + 0.5, step), range=[0, 1.04 * longest])


def expansion_errors(expansion: Expansion, tolerance_bp: float) -> Figure:
    """Sizes on a log scale, which stop at what the exact solver can resolve."""
    traces = [
        line(
            expansion.tenors, np.maximum(np.abs(error), RESOLUTION_BP), f"Order {order}", colour,
            "%{x}Y: %{customdata:+.4f} bp", customdata=error,
        )
        for order, error, colour in zip(expansion.orders, expansion.error_bp, _ORDER_COLOURS, strict=True)
    ]  # fmt: skip
    ends = expansion.tenors[[0, -1]]
    limit = line(ends, [tolerance_bp] * 2, f"{tolerance_bp:g} bp", Colour.INK, "", "dot", hoverinfo="skip")
    sizes = 10.0 ** np.arange(-4, 5)
    y = axis("Size of error (bp)", type="log", range=[-4.1, 3], tickvals=sizes, ticktext=[f"{s:g}" for s in sizes])
    return figure([*traces, limit], _years(expansion.tenors), y, shapes=_divergence(expansion))


def expansion_curves(expansion: Expansion) -> Figure:
    """The axis follows the exact curve, so an order that diverges leaves the chart."""
    traces = [
        line(expansion.tenors, mean, f"Order {order}", colour, _BY_TENOR_BP, "dash")
        for order, mean, colour in zip(expansion.orders, expansion.approximate_bp, _ORDER_COLOURS, strict=True)
    ]
    exact = expansion.exact_bp
    margin = max(0.4 * np.ptp(exact), 0.05 * exact.max())
    y = axis("Mean hazard (bp)", range=[exact.min() - margin, exact.max() + margin])
    traces.append(line(expansion.tenors, exact, "Exact", Colour.INK, _BY_TENOR_BP))
    return figure(traces, _years(expansion.tenors), y, shapes=_divergence(expansion))


def _divergence(expansion: Expansion) -> list[dict[str, object]]:
    if (start := expansion.diverges_from) is None:
        return []
    span = {"x0": start, "x1": expansion.tenors[-1], "yref": "paper", "y0": 0, "y1": 1}
    return [{"type": "rect", **span, "fillcolor": Colour.BAD.faded(0.07), "line": {"width": 0}, "layer": "below"}]


def hazard_densities(hazards: Floats, stationary: Floats, simulated: Mapping[int, Floats]) -> Figure:
    hover = "%{x:.0f} bp: %{y:.3f}% a bp"
    traces = [
        line(hazards / BP, 100 * BP * density, f"After {years}Y, simulated", colour, hover, "dash")
        for (years, density), colour in zip(simulated.items(), SERIES[1:], strict=False)
    ]
    traces.append(line(hazards / BP, 100 * BP * stationary, "Stationary", Colour.BASIS, hover))
    return figure(traces, axis("Hazard (bp)"), axis("Density (% a bp)", rangemode="tozero"))


def normal_adjustment(frame: pd.DataFrame) -> Figure:
    hover = "κ %{x:.2f}: %{y:.2f}%"
    traces = [
        line(frame["kappa"], 100 * frame[column], name, colour, hover, dash)
        for column, name, colour, dash in (
            ("adjustment", "Adjustment η", Colour.BASIS, "solid"),
            ("negative_chance", "Chance of a negative hazard", Colour.GOLD, "solid"),
            ("negative_chance_printed", "As printed", Colour.GOLD, "dot"),
        )
    ]
    return figure(traces, axis("Mean reversion κ"), axis("At 5Y (%)", rangemode="tozero"))


def copula_check(frames: Mapping[float, pd.DataFrame]) -> Figure:
    """One frame for each σx. The bars are two standard errors of the simulation."""
    traces: list[Trace] = []
    for (sigma, frame), colour in zip(frames.items(), SERIES, strict=False):
        years, error, label = frame["tenor_years"], 200 * frame["gamma_copula_se"], f"σx {sigma:.0%}"
        simulated, reach = 100 * frame["gamma_copula"], error_bars(error, error, colour)
        hidden: Trace = {"showlegend": False}
        traces += [
            line(years, 100 * frame["gaussian_copula"], label, colour, _BY_TENOR_PERCENT),
            points(years, simulated, f"{label}, simulated", colour, _BY_TENOR_PERCENT, error_y=reach),
            *(
                line(
                    years, 100 * frame[f"limit_eq_{n}"], f"{label}, eq. {n}", colour, _BY_TENOR_PERCENT, dash, **hidden
                )
                for n, dash in ((57, "dot"), (58, "dash"))
            ),
        ]
    return figure(traces, _years(years), axis("ln p̂ / ln p − 1 (%)", rangemode="tozero"))


def normal_against_gamma(frame: pd.DataFrame) -> Figure:
    years = frame["tenor_years"]
    traces = [
        line(years, frame["normal_bp"], "Normal", Colour.BASIS, _BY_TENOR_BP),
        line(years, frame["gamma_bp"], "Gamma", Colour.GREEN, _BY_TENOR_BP),
        line(years, frame["long_tenor_limit_bp"], "Its limit", Colour.GREEN, _BY_TENOR_BP, "dot"),
        line(
            years, 100 * frame["negative_chance"], "Negative hazard", Colour.GOLD, _BY_TENOR_PERCENT, "dash", yaxis="y2"
        ),
    ]
    right = axis("Chance (%)", overlaying="y", side="right", range=[0, 40], showgrid=False)
    return figure(traces, _years(years), axis("Contract less liquid (bp)", range=[0, 40]), yaxis2=right)


def inverse_problem(frame: pd.DataFrame) -> Figure:
    hover, negative = "ρ %{x:.2f}: %{y:.1f} bp", frame[frame["rho"] <= 0]
    traces = [
        line(frame["rho"], frame["direct_bp"], "Direct formula", Colour.GREEN, hover),
        line(negative["rho"], negative["inverse_bp"], "Inverse problem", Colour.BASIS, hover, "dash"),
    ]
    return figure(traces, axis("Correlation ρ"), axis("5Y basis (bp)"))


def rate_credit_spreads(rhos: Floats, spreads_bp: Mapping[str, Floats]) -> Figure:
    traces = [
        line(rhos, spreads, tenor, colour, "ρ %{x:.1f}: %{y:.2f} bp")
        for (tenor, spreads), colour in zip(spreads_bp.items(), SERIES, strict=False)
    ]
    return figure(traces, axis(_PAPER_RHO), axis("Par spread (bp)", rangemode="tozero"))


def averaged_drift(rhos: Floats, constant: Floats, averaged: Floats, exact: Floats) -> Figure:
    hover = "ρ %{x:.1f}: %{y:.3f}%"
    traces = [
        line(rhos, 100 * constant, "Constant ν", Colour.MUTED, hover, "dot"),
        line(rhos, 100 * averaged, "Rising ν, the formula", Colour.GOLD, hover, "dash"),
        line(rhos, 100 * exact, "Rising ν, exact", Colour.BASIS, hover),
    ]
    return figure(traces, axis(_PAPER_RHO), axis("Default in year 5, × exp(r) (%)"))


def by_uncertainty(gammas: Floats, lines: Mapping[float, Floats], title: str) -> Figure:
    """One line of fractions against γ for each standard deviation of the recovery."""
    traces = [
        line(
            gammas, 100 * values, f"R ± {deviation:.0%}" if deviation else "R certain", colour, "γ %{x:.2f}: %{y:.1f}%"
        )
        for (deviation, values), colour in zip(lines.items(), (Colour.MUTED, *SERIES), strict=False)
    ]
    return figure(traces, axis("Jump γ"), axis(title))
