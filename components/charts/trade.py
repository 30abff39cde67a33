"""The charts of a ticket and of a switch."""

from collections.abc import Mapping

import numpy as np

from analytics.arrays import Floats
from analytics.trade.switch import Switch
from components.charts.parts import axis, figure, line, points, steady_axis, tenor_axis
from components.theme import Colour, Figure


def rate_curves(years: Floats, zero_rates: Mapping[str, Floats], liquid: str) -> Figure:
    """The second is dashed, so that two equal curves both show."""
    traces = [
        line(years, 100 * rates, code, colour, f"{code} %{{x}}Y: %{{y:.3f}}%", dash)
        for (code, rates), dash in zip(zero_rates.items(), ("solid", "dash"), strict=False)
        for colour in [Colour.LIQUID if code == liquid else Colour.CONTRACT]
    ]
    level = 100 * float(np.mean(list(zero_rates.values())))
    ticks = [tenor for tenor in (1, 2, 3, 5, 7, 10, 15, 20, 30) if tenor <= years[-1]]
    return figure(traces, tenor_axis(ticks), steady_axis("Zero rate (%)", level - 0.25, level + 0.25))


def profit_at_default(switch: Switch) -> Figure:
    currency = switch.liquid.currency
    marks = {
        "Implied by the levels": (-switch.implied_gamma, Colour.CONTRACT, "diamond", 16),
        "Breaks even": (switch.break_even, Colour.INK, "circle", 9),
    }
    shown = {name: mark for name, mark in marks.items() if -1 <= mark[0] <= 1}
    grid = np.linspace(min([-0.2, *(round(at - 0.1, 1) for at, *_ in shown.values())]), 1, 121)
    hover = f"%{{x:.1f}}%: %{{y:,.0f}} {currency}"
    traces = [line(100 * grid, switch.at_default(grid), "Profit", Colour.BASIS, hover)]
    for name, (at, colour, symbol, size) in shown.items():
        traces.append(points([100 * at], switch.at_default([at]), name, colour, hover, symbol, size))
    x = axis(f"Fall of {switch.contract.currency} against {currency} at default (%)")
    return figure(traces, x, axis(f"Profit ({currency})"))
