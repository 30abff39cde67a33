"""The charts of the contracts that depend on default and the currency."""

from collections.abc import Mapping, Sequence

from analytics.arrays import Floats
from analytics.contracts import ExchangeRates
from components.charts.parts import axis, figure, line, steady_axis, tenor_axis
from components.theme import Colour, Figure

RATES: Mapping[str, str] = {
    "forward": "Plain forward",
    "cancellable_forward": "Cancelled at default",
    "cancellable_swap": "Swap, cancelled",
    "default_forward": "Only at default",
}


def exposure(times: Floats, shares: Floats, cases: Sequence[str]) -> Figure:
    """`shares` of the notional, with a row for each case."""
    hover = "Default after %{x:.2f} years: %{y:.1f}%"
    styles = (Colour.MUTED, "solid"), (Colour.BASIS, "dash"), (Colour.CONTRACT, "solid")
    traces = [
        line(times, 100 * share, case, colour, hover, dash)
        for share, case, (colour, dash) in zip(shares, cases, styles, strict=False)
    ]
    return figure(traces, axis("Time of default (years)", zeroline=False), steady_axis("Exposure (% of notional)", 0))


def exchange_rates(
    rates: ExchangeRates, tenors: Sequence[float], liquid: str, contract: str, pinned: ExchangeRates | None
) -> Figure:
    hover, years = "%{x}Y: %{y:.5~g}", rates.tenor_years
    styles = (Colour.MUTED, "dot"), (Colour.GREEN, "solid"), (Colour.BASIS, "solid"), (Colour.CONTRACT, "solid")
    traces = [
        line(years, getattr(rates, key), name, colour, hover, dash)
        for (key, name), (colour, dash) in zip(RATES.items(), styles, strict=True)
    ]
    if pinned:
        traces.insert(0, line(years, pinned.default_forward, "Pinned", Colour.GHOST, hover, "dash"))
    return figure(traces, tenor_axis(tenors), axis(f"{liquid} per {contract}"))
