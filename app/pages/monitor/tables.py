"""The Monitor's tables."""

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.market.tenors import tenor_label
from analytics.monitor.result import KEY, Monitor
from analytics.notes import listing
from components.blocks import Block, Column, Group, Notes, Table
from components.controls import Control
from components.text import day

OPEN = {"do": "open-entity"}

_SPARK_POINTS, _STALE_DAYS, _MOST_NOTES = 52, 5, 100


def names(found: Monitor, frame: pd.DataFrame, excess: pd.DataFrame | None, controls: list[Control]) -> Table:
    """A column that would be empty, or the same on every row, is left out."""
    tenor = tenor_label(found.tenor)
    sparks = [_spark(values) for values in found.sparklines()]
    frame = frame.assign(
        pair=(frame["liquid"] + "/" + frame["contract"]).str.strip("/"), fit=_fits(frame, found.has_jump), spark=sparks
    )
    pairs = frame.loc[frame["liquid"] != "", ["liquid", "contract"]].drop_duplicates()
    liquid, contract = pairs.iloc[0] if len(pairs) == 1 else ("Liquid", "Contract")
    fitted, symbol = ("gamma", "γ") if found.has_jump else ("rho", "ρ")
    columns = [Column("label", "Name")]
    columns += [Column(key, label) for key, label in (("date", "Date"), ("pair", "Pair")) if frame[key].nunique() > 1]
    columns += [Column("clause", "Clause")] if (frame["clause"] != "").any() else []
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
    title = "Where each name stands" + (f" on {day(frame['date'].iloc[0])}" if frame["date"].nunique() == 1 else "")
    note = " ".join([_note(found, frame), *([] if excess is None else remarks(excess))])
    borrowed = frame["label"][frame["state"] == "borrowed"].tolist()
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


def _fits(frame: pd.DataFrame, has_jump: bool) -> "pd.Series[str]":
    """The state, with what else a glance should catch."""
    text = frame["state"].astype("str").replace({"rho held": "ρ held", "misses quotes": "misses some"})
    is_held = has_jump & frame["gamma"].notna() & frame["gamma_se"].isna() & ~frame["state"].isin(["held", "borrowed"])
    text = text.mask(is_held, ("γ held, " + text.replace("at bound", "ρ at bound")).replace("γ held, ok", "γ held"))
    text = text.mask(frame["state"] == "failed", frame["status"])
    text = text.mask(
        (frame["spreads_from"] == "fitted curve") & frame["liquid_bp"].notna(), text + ", spread from curve"
    )
    text = text.mask(frame["spreads_from"] == "extrapolated", text + ", spread extrapolated")
    return text.mask(frame["stale_days"] >= _STALE_DAYS, text + ", stale")


def _note(found: Monitor, frame: pd.DataFrame) -> str:
    parts = [
        "Spreads, basis and changes are in bp; ± is one standard error. Click a name to open it, or a heading to sort."
    ]
    if frame["z_score"].notna().any():
        parts.append("z is the relative basis in standard deviations from its past year: below zero, it is wider.")
    other = frame[frame["trend_tenor_years"].notna() & (frame["trend_tenor_years"] != found.tenor)]
    if len(other):
        named = (other["label"] + " " + other["trend_tenor_years"].map(tenor_label)).tolist()
        parts.append(f"The past is at the nearest quoted tenor for {listing(named, 3)}.")
    if (frame["state"] == "borrowed").any():
        parts.append("Figures in italics are borrowed, not quoted.")
    parts += [note for note in found.notes if note.code == "gamma-is-a-blend"]
    if frame["simulated"].any():
        parts.append(f"Simulated: {listing(frame['label'][frame['simulated']].tolist(), 5)}.")
    return " ".join(parts)


def _spark(values: Floats) -> str:
    if len(values) > _SPARK_POINTS:
        values = values[np.linspace(0, len(values) - 1, _SPARK_POINTS).round().astype(int)]
    return " ".join(f"{value:.4g}" for value in values.tolist())
