"""What γ depends on, under the other charts of the Basis page."""

import numpy as np

from analytics.calibration.dependence import Dependence, gamma_dependence
from analytics.calibration.single import Calibration
from app.state import shared
from app.state.view import TRIED, View
from components.blocks import Block, Chart, Group, Kept, Progress
from components.charts.dependence import tornado
from components.text import number


class _PutOffError(Exception):
    """A dozen more calibrations would slow a drag."""


def section(view: View, fit: Calibration | None) -> Block:
    if fit is None or not view.fitted or view[shared.MODE] == "parameter":
        return Group("dependence", [])

    def compute() -> Dependence:
        if view.dragging:
            raise _PutOffError
        return gamma_dependence(fit)

    symbol = "γ" if "gamma" in view.fitted else "ρ"
    try:
        found = view.cached("dependence", compute, (TRIED, "tenor", "tenors"))
    except _PutOffError:
        if "depends" in view.context.shown:
            return Kept("dependence")
        return Group("dependence", [Progress("depends-progress", f"Working out what {symbol} depends on…", 0.0)])
    chart = Chart("depends", f"What does {symbol} depend on?", tornado(found), _caption(found, symbol), span=12)
    return Group("dependence", [chart])


def _caption(found: Dependence, symbol: str) -> str:
    frame = found.to_frame()
    moves, digits = (frame["gamma_move"], 3) if symbol == "γ" else (frame["rho_move"], 2)
    parts = []
    if np.isfinite(moves[1]):
        parts.append(
            f"{frame['label'][1]} moves {symbol} most, by up to {number(moves[1], digits)}; "
            f"the quotes' own error is {number(moves[0], digits)}."
        )
    parts.append("Each bar is a new fit with one assumption moved. The ranges are not confidence intervals.")
    if (frame[["rho_at_low", "rho_at_high"]][1:].abs() == 1).any(axis=None):
        parts.append("Where ρ reaches ±1 it can go no further.")
    return " ".join([*parts, *found.notes])
