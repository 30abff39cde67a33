"""The Monitor's tables."""

from math import isnan

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.market.tenors import tenor_label
from analytics.monitor.result import KEY, Monitor
from analytics.monitor.rows import Row, rows_of
from analytics.notes import listing
from components.blocks import Block, Column, Group, Notes, Table
from components.controls import Control
from components.text import day

OPEN = {"do": "open-entity"}

_SPARK_POINTS, _STALE_DAYS, _MOST_NOTES = 52, 5, 100
_STATES = {"rho held": "ρ held", "misses quotes": "misses some"}
_WORDED = (
    "label", "date", "liquid", "contract", "clause", "state", "status", "gamma", "gamma_se", "liquid_bp",
    "spreads_from", "stale_days", "z_score", "trend_tenor_years", "simulated",
)  # fmt: skip


def names(found: Monitor, frame: pd.DataFrame, excess: pd.DataFrame | None, controls: list[Control]) -> Table:
    """A column that would be empty, or the same on every row, is left out."""
    tenor = tenor_label(found.tenor)
    sparks = [_spark(values) for values in found.sparklines()]
    rows = rows_of(frame, *_WORDED)
    pair = [f"{row['liquid']}/{row['contract']}".strip("/") for row in rows]
    frame = frame.assign(pair=pair, fit=[_fit(row, found.has_jump) for row in rows], spark=sparks)
    pairs = {(row["liquid"], row["contract"]) for row in rows if row["liquid"]}
    liquid, contract = pairs.pop() if len(pairs) == 1 else ("Liquid", "Contract")
    dates = {row["date"] for row in rows}
    fitted, symbol = ("gamma", "γ") if found.has_jump else ("rho", "ρ")
    columns = [Column("label", "Name")]
    columns += [Column("date", "Date")] if len(dates) > 1 else []
    columns += [Column("pair", "Pair")] if len(set(pair)) > 1 else []
    columns += [Column("clause", "Clause")] if any(row["clause"] for row in rows) else []
    columns += [
        Column("liquid_bp", f"{liquid} {tenor}", 1, tone="liquid"),
        Column("contract_bp", f"{contract} {tenor}", 1, tone="contract"),
        Column("basis_bp", "Basis", 1, tone="basis"),
        Column("relative_basis", "Relative (%)", 1, 100, tone="basis"),
        Column(fitted, symbol, 3),
        Column(f"{fitted}_se", "±", 3),
        Column("fit", "Fit"),
    ]
    optional = [
        Column("basis_day_change_bp", "Day", 1, signed=True, tone="basis"),
        Column("basis_month_change_bp", "Month", 1, signed=True, tone="basis"),
        Column("z_score", "Unusual (z)", 1, signed=True),
    ]
    if excess is not None and len(excess):
        frame = frame.merge(excess[["label", "excess_basis_bp"]], on="label", how="left")
        optional.insert(
            0, Column("excess_basis_bp", f"Less {excess['benchmark'].iloc[0]}", 1, signed=True, tone="basis")
        )
    columns += [column for column in optional if frame[column.key].notna().any()]
    columns += [Column("spark", "Basis, past year", tone="basis", is_sparkline=True)] if any(sparks) else []
    title = "Where each name stands" + (f" on {day(rows[0]['date'])}" if len(dates) == 1 else "")
    note = " ".join([_note(found, rows), *([] if excess is None else remarks(excess))])
    borrowed = [row["label"] for row in rows if row["state"] == "borrowed"]
    return Table("monitor-names", title, frame, columns, note, controls=controls, click=OPEN, indicative=borrowed)


def remarks(excess: pd.DataFrame) -> list[str]:
    """Why a name's basis less the benchmark's is missing, or in doubt."""
    return [f"{listing(own['label'].tolist(), 3)}: {why!s}." for why, own in excess.groupby("remark") if why]


def details(found: Monitor, frame: pd.DataFrame) -> list[Block]:
    """Folded away at the foot of the page."""
    fits = [
        Column("label", "Name"), Column("clause", "Clause"), Column("gamma", "γ", 3), Column("gamma_se", "±", 3),
        Column("gamma_any_rho_low", "Any ρ: from", 3), Column("gamma_any_rho_high", "to", 3),
        Column("gamma_day_change", "γ, day", 3, signed=True), Column("gamma_month_change", "γ, month", 3, signed=True),
        Column("rho", "ρ", 2), Column("rho_se", "ρ ±", 2), Column("rms_error_bp", "Miss (bp)", 2),
        Column("status", "Status"),
    ]  # fmt: skip
    fits = [column for column in fits if frame[column.key].replace("", np.nan).notna().any()]
    quotes = found.rich_and_cheap().merge(frame[[*KEY, "label"]], on=KEY)
    quotes = quotes.iloc[np.argsort(-quotes["half_spreads"].abs().to_numpy(), kind="stable")]
    sides = np.where(quotes["half_spreads"] > 0, "Outside: rich", "Outside: cheap")
    inside = np.where(quotes["is_tested"], "Inside", "Too few to test")
    quotes = quotes.assign(
        tenor=quotes["tenor_years"].map(tenor_label), verdict=np.where(quotes["outside"], sides, inside)
    )
    misses = [
        Column("label", "Name"), Column("tenor", "Tenor"), Column("quote", "Quote"), Column("market_bp", "Mid (bp)", 2),
        Column("model_bp", "Curve (bp)", 2), Column("error_bp", "Half bid/ask (bp)", 2),
        Column("half_spreads", "Rich by (half bid/asks)", 2, signed=True), Column("verdict", "Verdict"),
    ]  # fmt: skip
    note = "A quoted basis that is narrow makes contract protection rich."
    blocks: list[Block] = [
        Table("monitor-fits", "Each fit", frame, fits, "A γ or ρ with no error is held or borrowed.", click=OPEN),
        *(
            [Table("monitor-quotes", "Each quote against its curve", quotes, misses, note, click=OPEN)]
            if len(quotes)
            else []
        ),
        Notes("monitor-all-notes", found.notes[:_MOST_NOTES]),
    ]
    return [Group("monitor-details", blocks, "Every fit, quote and note")]


def _fit(row: Row, has_jump: bool) -> str:
    """The state, with what else a glance should catch."""
    state: str = row["state"]
    parts = [row["status"] if state == "failed" else _STATES.get(state, state)]
    if has_jump and not isnan(row["gamma"]) and isnan(row["gamma_se"]) and state not in ("held", "borrowed", "failed"):
        parts = ["γ held"] if state == "ok" else ["γ held", "ρ at bound" if state == "at bound" else parts[0]]
    if row["spreads_from"] == "fitted curve" and not isnan(row["liquid_bp"]):
        parts.append("spread from curve")
    if row["spreads_from"] == "extrapolated":
        parts.append("spread extrapolated")
    if row["stale_days"] >= _STALE_DAYS:
        parts.append("stale")
    return ", ".join(parts)


def _note(found: Monitor, rows: list[Row]) -> str:
    parts = [
        "Spreads, basis and changes are in bp; ± is one standard error. Click a name to open it, or a heading to sort."
    ]
    if not all(isnan(row["z_score"]) for row in rows):
        parts.append("z is the relative basis in standard deviations from its past year: below zero, it is wider.")
    if other := [
        row for row in rows if not isnan(row["trend_tenor_years"]) and row["trend_tenor_years"] != found.tenor
    ]:
        named = [f"{row['label']} {tenor_label(row['trend_tenor_years'])}" for row in other]
        parts.append(f"The past is at the nearest quoted tenor for {listing(named, 3)}.")
    if any(row["state"] == "borrowed" for row in rows):
        parts.append("Figures in italics are borrowed, not quoted.")
    parts += [note for note in found.notes if note.code == "gamma-is-a-blend"]
    if simulated := [row["label"] for row in rows if row["simulated"]]:
        parts.append(f"Simulated: {listing(simulated, 5)}.")
    return " ".join(parts)


def _spark(values: Floats) -> str:
    if len(values) > _SPARK_POINTS:
        values = values[np.linspace(0, len(values) - 1, _SPARK_POINTS).round().astype(int)]
    return " ".join(f"{value:.4g}" for value in values.tolist())
