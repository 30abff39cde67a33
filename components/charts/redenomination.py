"""Default or redenomination: one day by tenor, and through time. `side` is "liquid" or "contract"."""

import numpy as np
import pandas as pd

from analytics.history.series import Z95
from analytics.redenomination.split import Redenomination
from components.charts.parts import Trace, axis, band, error_bars, figure, line, points, steady_axis, tenor_axis
from components.theme import Colour, Figure

_JUMPS = ("gamma_default", "At default", Colour.CONTRACT), ("gamma_redenomination", "At redenomination", Colour.GREEN)
_LONGEST_GAP = pd.Timedelta(days=6)


def bases_by_tenor(found: Redenomination, tenors: pd.DataFrame) -> Figure:
    traces = [
        _with_errors(tenors, f"{key}_bp", f"{key}_se_bp", name, colour, "%{x}Y: %{y:.1f} bp")
        for key, name, colour in _bases(found, tenors)
    ]
    return figure(traces, tenor_axis(tenors["tenor_years"]), steady_axis("Basis (bp)", 0.0))


def chance_by_tenor(found: Redenomination, tenors: pd.DataFrame) -> Figure:
    traces = [
        _with_errors(tenors, key, f"{key}_se", name, colour, "By %{x}Y: %{y:.2%}")
        for key, name, colour in _chances(found, tenors)
    ]
    return figure(traces, tenor_axis(tenors["tenor_years"]), steady_axis("Implied chance", 0.0, tickformat=".1~%"))


def bases_through_time(found: Redenomination, days: pd.DataFrame) -> Figure:
    traces = [
        trace
        for key, name, colour in _bases(found, days)
        for trace in _banded(days, f"{key}_bp", f"{key}_se_bp", name, colour, "%{y:.1f} bp")
    ]
    return _through_time(traces, steady_axis("Basis (bp)", 0.0), found)


def chance_through_time(found: Redenomination, days: pd.DataFrame) -> Figure:
    traces = [
        trace
        for key, name, colour in _chances(found, days)
        for trace in _banded(days, key, f"{key}_se", name, colour, "%{y:.2%}")
    ]
    return _through_time(traces, steady_axis("Implied chance", 0.0, tickformat=".1~%"), found)


def jumps_through_time(found: Redenomination, days: pd.DataFrame) -> Figure:
    drawn = [each for each in _JUMPS[::-1] if days[each[0]].notna().any()]
    traces = [
        trace for key, name, colour in drawn for trace in _banded(days, key, f"{key}_se", name, colour, "%{y:.3f}")
    ]
    return _through_time(traces, steady_axis(f"Jump in {found.contract}", 0.0), found)


def _bases(found: Redenomination, rows: pd.DataFrame) -> list[tuple[str, str, Colour]]:
    """The quanto basis is that of the 2003 pair, which has no redenomination in it, wherever that is quoted."""
    is_old = rows["quanto_basis_2003_bp"].notna().any()
    every = [
        ("isda_basis_liquid", f"ISDA, {found.liquid}", Colour.LIQUID),
        ("isda_basis_contract", f"ISDA, {found.contract}", Colour.CONTRACT),
        (f"quanto_basis_{2003 if is_old else 2014}", f"Quanto, {found.clauses[0 if is_old else 1]}", Colour.BASIS),
    ]
    return [each for each in every if rows[f"{each[0]}_bp"].notna().any()]


def _chances(found: Redenomination, rows: pd.DataFrame) -> list[tuple[str, str, Colour]]:
    every = [
        ("probability_liquid", f"As priced in {found.liquid}", Colour.LIQUID),
        ("probability_contract", f"In {found.contract}", Colour.CONTRACT),
    ]
    return [each for each in every if rows[each[0]].notna().any()]


def _with_errors(rows: pd.DataFrame, key: str, error: str, name: str, colour: Colour, hover: str) -> Trace:
    rows = rows[rows[key].notna()]
    trace = points(
        rows["tenor_years"], rows[key], name, colour, hover, error_y=error_bars(rows[error], rows[error], colour)
    )
    return trace | {"mode": "lines+markers", "line": {"color": colour, "width": 2}}


def _banded(days: pd.DataFrame, key: str, error: str, name: str, colour: Colour, hover: str) -> list[Trace]:
    """No line is drawn across a long run of missing dates, and a day on its own gets a dot."""
    waits = days["date"].diff()
    late = days.loc[waits > max(_LONGEST_GAP, 3 * waits.median()), ["date"]] - pd.Timedelta(days=1)
    days = pd.concat([days, late]).sort_values("date")
    dates, reach, known = days["date"].to_numpy(), Z95 * days[error], np.pad(days[key].notna().to_numpy(), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    dots = {"mode": "lines+markers", "marker": {"size": 5 * alone}} if alone.any() else {}
    return [
        band(
            dates, days[key] - reach, days[key] + reach, f"{name}, 95% band", colour, showlegend=False, legendgroup=key
        ),
        line(dates, days[key], name, colour, hover, legendgroup=key) | dots | {"line": {"color": colour, "width": 1.4}},
    ]


def _through_time(traces: list[Trace], y: dict[str, object], found: Redenomination) -> Figure:
    x = axis("Date", type="date", hoverformat="%-d %b %Y", spikethickness=1, spikecolor=Colour.GHOST)
    return figure(traces, x, y, hovermode="x unified", uirevision=found.entity, legend={"traceorder": "normal"})
