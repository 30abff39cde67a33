"""The charts that compare the models."""

from collections.abc import Sequence

import numpy as np

from analytics.models import MODELS
from analytics.pricing import Prices
from analytics.quoted import QuotedBasis
from analytics.studies.comparison import Comparison
from components.charts.parts import Trace, axis, error_bars, figure, line, points, steady_axis, tenor_axis
from components.theme import SERIES, Colour, Figure

_COLOURS = dict(zip(MODELS, (*SERIES[:4], *SERIES[5:], *SERIES), strict=False))
_BP = "%{x}Y: %{y:.1f} bp"


def short_title(title: str) -> str:
    return title.removesuffix(" hazard").removesuffix(" diffusion")


def basis_by_model(comparison: Comparison, quoted: QuotedBasis, ticks: Sequence[float], ghost: Prices | None) -> Figure:
    """Models with no jump are dashed. Those with one often coincide, so each is drawn thinner than the last."""
    traces, width = [], 11.0
    for entry in comparison.entries:
        model = entry.model
        trace = line(comparison.tenors, entry.basis_bp, short_title(model.title), _COLOURS[model.name], _BP, "dash")
        if model.has_jump():
            trace["line"] |= {"dash": "solid", "width": width}
            width = max(width - 3, 2.0)
        traces.append(trace)
    if ghost:
        traces.append(line(ghost.tenors, ghost.basis_bp, "Pinned", Colour.GHOST, _BP, "dot"))
    is_basis = quoted.targets.is_basis
    for chosen, name, symbol in ((~is_basis, "Market", "circle"), (is_basis, "Quoted quanto", "diamond-open")):
        if chosen.any():
            reach = error_bars(quoted.error_bp[chosen], quoted.error_bp[chosen], Colour.INK)
            traces.append(
                points(quoted.tenors[chosen], quoted.basis_bp[chosen], name, Colour.INK, _BP, symbol, error_y=reach)
            )
    return figure(traces, tenor_axis(ticks), axis("Basis (bp)", rangemode="tozero"))


def implied_parameters(comparison: Comparison) -> Figure:
    """γ on the left and ρ on the right, one row for each model, with one standard error either side."""
    traces, gaps = [], []
    for entry in comparison.entries:
        model, fit = entry.model, entry.fit
        name, colour = short_title(model.title), _COLOURS[model.name]
        traces.append(_estimate(name, "ρ", float(model.rho), fit.rho_se if fit else np.nan, colour) | {"xaxis": "x2"})
        if model.has_jump():
            traces.append(_estimate(name, "γ", float(model.jump), fit.gamma_se if fit else np.nan, colour))
        else:
            place = {"xref": "x domain", "x": 0.5, "y": name, "showarrow": False}
            gaps.append({"text": "no jump", "font": {"color": Colour.MUTED}, **place})
    names = [short_title(entry.model.title) for entry in comparison.entries]
    return figure(
        traces,
        steady_axis("Jump γ", 0.02, domain=[0.03, 0.48], nticks=4, tickangle=0),
        {
            "type": "category",
            "categoryarray": names,
            "range": [len(names) - 0.5, -0.5],
            "tickfont": {"color": Colour.INK},
        },
        xaxis2=axis("Correlation ρ", domain=[0.53, 1], range=[-1.15, 1.15], tickvals=[-1, 0, 1]),
        annotations=gaps,
        showlegend=False,
    )


def _estimate(name: str, symbol: str, value: float, error: float, colour: Colour) -> Trace:
    known = bool(np.isfinite(error))
    hover = f"{symbol} = %{{x:.3f}}" + (f" ± {error:.3f}" if known else ", held") + f"<extra>{name}</extra>"
    trace = points([value], [name], f"{name} {symbol}", colour, hover, size=12)
    return trace | ({"error_x": error_bars([error], [error], colour)} if known else {})
