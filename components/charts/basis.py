"""The charts of the Basis page."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import BP, Floats
from analytics.calibration.region import Region
from analytics.calibration.single import Calibration
from analytics.market.market import Market
from analytics.market.quotes import Strip
from analytics.market.tenors import tenor_label
from analytics.pricing import Prices
from analytics.quoted import QuotedBasis
from analytics.studies.drivers import Drivers
from components.charts.parts import (
    Trace,
    axis,
    band,
    bars,
    error_bars,
    figure,
    line,
    plain,
    points,
    steady_axis,
    tenor_axis,
)
from components.theme import Colour, Figure

_BP = "%{x}Y: %{y:.1f} bp"
_POINT = "ρ %{x:.2f}, γ %{y:.3f}"


def curves(
    market: Market,
    prices: Prices,
    quoted: QuotedBasis,
    ticks: Sequence[float],
    rho_band: pd.DataFrame | None,
    ghost: Prices | None,
) -> Figure:
    traces, outside = [], quoted.targets.left_out
    if rho_band is not None:
        edges = rho_band["low_bp"], rho_band["high_bp"]
        traces.append(band(rho_band["tenor_years"], *edges, "Any ρ, γ refitted", Colour.CONTRACT, legendrank=1002))
    if ghost:
        for spreads, first in ((ghost.contract_bp, True), (ghost.liquid_bp, False)):
            grouped: Trace = {"legendgroup": "pinned", "showlegend": first, "legendrank": 1003}
            traces.append(line(ghost.tenors, spreads, "Pinned", Colour.GHOST, _BP, "dash", **grouped))
    is_used = ~np.isin(market.tenors, outside.tenors[outside.at[~outside.is_basis]])
    sides = []
    for name, colour, spreads, strip, shown in (
        (market.liquid, Colour.LIQUID, prices.liquid_bp, market.liquid_quotes, market.liquid_quotes.quoted),
        (market.contract, Colour.CONTRACT, prices.contract_bp, market.contract_quotes, is_used),
    ):
        traces.append(line(prices.tenors, spreads, f"{name} model", colour, _BP))
        if (drawn := strip.quoted & shown).any():
            traces.append(_quotes(market.tenors[drawn], strip[drawn], f"{name} quotes", colour))
            sides += strip.two_sided[drawn].tolist()
    if sides:
        name = "Bid/ask" if all(sides) else "Quotes" if any(sides) else "Mid quotes"
        traces.append(points([np.nan], [np.nan], name, Colour.MUTED, ""))
    if not is_used.all():
        left_out = quoted.left_out.query("quote == 'contract'")
        traces.append(_left_out(left_out, left_out["market_bp"], Colour.CONTRACT, _BP))
    y = axis("Par spread (bp)", rangemode="tozero")
    return figure(traces, tenor_axis(ticks), y, uirevision=f"{market.entity} {market.date}")


def _left_out(quotes: pd.DataFrame, values: ArrayLike, colour: Colour, hover: str) -> Trace:
    """Hollow, with the reason on hover."""
    reasons = [plain(reason) for reason in quotes["reason"]]
    trace = points(quotes["tenor_years"], values, "Left out", colour, hover + "<br>%{text}", "circle-open", 9)
    trace["marker"]["line"] = {"width": 2}
    return trace | {"text": reasons}


def _tidy(values: Floats) -> Floats:
    """With a solver's rounding noise as the zero that it stands for."""
    return np.round(values, 4) + 0.0


def _quotes(tenors: Floats, own: Strip, name: str, colour: Colour) -> Trace:
    bid, ask, mid = own.bid / BP, own.ask / BP, own.mid / BP
    sides = [f"{b:.6g} / {a:.6g}, mid " if np.isfinite(b + a) else "" for b, a in zip(bid, ask, strict=True)]
    reach = error_bars(np.nan_to_num(mid - bid), np.nan_to_num(ask - mid), colour)
    return points(
        tenors,
        mid,
        name,
        colour,
        "%{x}Y: %{text}%{y:.1f} bp",
        text=sides,
        error_y=reach | {"visible": bool(own.two_sided.any())},
        showlegend=False,
    )


def basis_by_tenor(
    quoted: QuotedBasis, prices: Prices, ticks: Sequence[float], relative: bool, ghost: Prices | None
) -> Figure:
    """The market's basis with the model's through it, and under them the model less the market."""
    unit, title = ("%", "Relative basis (%)") if relative else (" bp", "Basis (bp)")
    hover = "%{x}Y: %{y:.1f}" + unit
    scale = -100 / np.maximum(quoted.liquid_bp, 1e-9) if relative else np.ones(len(quoted.basis_bp))
    market, error = _tidy(quoted.basis_bp * scale), quoted.error_bp * np.abs(scale)

    def model(own: Prices) -> Floats:
        return _tidy(100 * own.relative_basis if relative else own.basis_bp)

    traces = [line(ghost.tenors, model(ghost), "Pinned", Colour.GHOST, hover, "dash", legendrank=1003)] if ghost else []
    traces.append(line(prices.tenors, model(prices), "Model", Colour.BASIS, hover))
    is_basis = quoted.targets.is_basis
    for chosen, name, colour, symbol in (
        (~is_basis, "Market", Colour.INK, "circle"),
        (is_basis, "Quoted quanto", Colour.GREEN, "diamond"),
    ):
        if chosen.any():
            reach = error_bars(error[chosen], error[chosen], colour)
            traces.append(points(quoted.tenors[chosen], market[chosen], name, colour, hover, symbol, error_y=reach))
    if quoted.targets.left_out.at.size:
        left_out = quoted.left_out
        unfitted = left_out["basis_bp"] * (-100 / left_out["liquid_bp"] if relative else 1)
        traces.append(_left_out(left_out, unfitted, Colour.MUTED, hover))
    least = -1.0 if relative else 1.0
    if not market.size:
        return figure(traces, tenor_axis(ticks), steady_axis(title, 0, least), uirevision=title)

    residuals = np.round(np.interp(quoted.tenors, prices.tenors, model(prices)) - market, 3) + 0.0
    colours = [Colour.BAD if abs(score) > 1 + 1e-6 else Colour.GHOST for score in quoted.scores]
    placed = {"yaxis": "y2", "width": max(ticks) / 45, "showlegend": False}
    traces.append(bars(quoted.tenors, residuals, "Model − market", colours, "%{x}Y: %{y:+.1f}" + unit, **placed))
    top = steady_axis(title, 0, least, 1.25 * market.min(), 1.25 * market.max(), domain=[0.3, 1])
    bottom = steady_axis(f"Miss ({unit.strip()})", -error.max(), error.max(), domain=[0, 0.22], nticks=4)
    return figure(traces, tenor_axis(ticks, anchor="y2"), top, yaxis2=bottom, uirevision=title, barmode="overlay")


def drivers(tenors: Sequence[float], split: Drivers) -> Figure:
    labels = [tenor_label(tenor) for tenor in tenors]
    names = "Jump γ", "Correlation ρ", "Recovery", "Rates"
    colours = Colour.BASIS, Colour.GREEN, Colour.GOLD, Colour.PINK
    hover = "%{x}: %{y:+.2f} bp"
    shares = _tidy(split.shares_bp)
    traces = [bars(labels, *driver, hover) for driver in zip(shares, names, colours, strict=True)]
    total = points(labels, shares.sum(axis=0), "Basis", Colour.INK, hover, "diamond", 10)
    return figure(
        [*(trace | {"showlegend": bool(np.abs(trace["y"]).max() >= 0.005)} for trace in traces), total],
        axis("Tenor", type="category"),
        steady_axis("Basis (bp)", 0, 1),
        barmode="relative",
        bargap=0.35,
    )


def plane(
    region: Region, fit: Calibration | None, rho: float, gamma: float, ghost: tuple[float, float] | None, allowed: str
) -> Figure:
    """The shading is the worst miss. It also gives a click somewhere to land."""
    shading = {
        "type": "heatmap",
        "name": "Worst miss (half bid/asks)",
        "x": region.rhos[::4],
        "y": region.gammas,
        "z": region.worst[:, ::4].round(2),
        "zmin": 1,
        "zmax": 12,
        "zsmooth": "fast",
        "colorscale": [[0, Colour.BASIS.faded(0.3)], [0.3, Colour.BASIS.faded(0.1)], [1, Colour.BASIS.faded(0)]],
        "showscale": False,
        "hovertemplate": _POINT + "<br>worst miss %{z:.1f} × half bid/ask<extra></extra>",
    }
    traces: list[Trace] = [shading]
    if not region.is_empty:
        area = band(region.rho, region.gamma_low, region.gamma_high, f"Inside {allowed}", Colour.GREEN)
        traces.append({**area, "fillcolor": Colour.GREEN.faded(0.6), "line": {"width": 1.5, "color": Colour.GREEN}})
    if ghost:
        traces.append(points([ghost[0]], [ghost[1]], "Pinned", Colour.GHOST, _POINT, size=12))
    traces.append(points([rho], [gamma], "Sliders", Colour.CONTRACT, _POINT, size=14))
    if fit:
        traces.append(points([fit.rho], [fit.gamma], "Best fit", Colour.INK, _POINT, "x", 9))
    x, y = axis("Correlation ρ", range=[-1.02, 1.02], dtick=0.5, showgrid=False), axis("Jump γ", showgrid=False)
    return figure(traces, x, y)


def rho_line(region: Region, fit: Calibration | None, rho: float, allowed: str) -> Figure:
    """The plane of a model with no jump is one line."""
    hover = "ρ %{x:.2f}: %{y:.1f} × half bid/ask"
    worst = region.worst[0]
    traces = [
        band(region.rhos[[0, -1]], [0, 0], [1, 1], f"Inside {allowed}", Colour.GREEN),
        line(region.rhos, worst, "Worst miss", Colour.BASIS, hover),
        points([rho], [np.interp(rho, region.rhos, worst)], "Slider", Colour.CONTRACT, hover, size=14),
    ]
    if fit:
        traces.append(
            points([fit.rho], [np.interp(fit.rho, region.rhos, worst)], "Best fit", Colour.INK, hover, "x", 9)
        )
    return figure(traces, axis("Correlation ρ"), axis("Worst miss (half bid/asks)", rangemode="tozero"))


def correlation_reach(tenors: Floats, low: Floats, high: Floats, quoted: QuotedBasis, ticks: Sequence[float]) -> Figure:
    reach = error_bars(quoted.basis_error_bp, quoted.basis_error_bp, Colour.INK)
    edge: Trace = {"showlegend": False, "line": {"color": Colour.GREEN, "width": 1.5}}
    traces = [
        band(tenors, _tidy(low), _tidy(high), "No jump, ρ from −1 to 1", Colour.GREEN),
        line(tenors, _tidy(high), "Highest with no jump", Colour.GREEN, _BP, **edge),
        line(tenors, _tidy(low), "Lowest with no jump", Colour.GREEN, _BP, **edge),
    ]
    if quoted.scores.size:
        traces.append(points(quoted.tenors, _tidy(quoted.basis_bp), "Market", Colour.INK, _BP, error_y=reach))
    return figure(traces, tenor_axis(ticks), steady_axis("Basis (bp)", 0, 1))
