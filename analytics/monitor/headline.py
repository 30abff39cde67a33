"""Where the market prices the deepest fall, and what moved most, in words."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.market.clauses import prices_both_events
from analytics.market.tenors import tenor_label
from analytics.notes import listing

_UNSOUND = ("not converged", "extrapolated", "clauses differ")
_RECENT = pd.Timedelta(days=7)
_CLEAR = 2.0
"""Standard errors."""


def labels(frame: pd.DataFrame) -> "pd.Series[str]":
    """Each row's name, with its seniority or its currency where the name has several."""
    names = frame["entity"].astype("str")
    for column in ("seniority", "contract"):
        several = frame.groupby("entity")[column].transform("nunique") > 1
        names = names.mask(several, names + " " + frame[column])
    return names


def headline(frame: pd.DataFrame, has_jump: bool) -> tuple[str, str]:
    """The answer in one sentence, and what qualifies it."""
    frame = frame.assign(label=labels(frame) + np.where(frame["simulated"], " (simulated)", ""))
    fitted = frame[frame["gamma_se"].notna()]
    sound = fitted[~fitted["state"].isin(_UNSOUND) & fitted["gamma"].between(-0.9998, 9.99)]
    # Where γ is above zero it is the liquid currency that falls, by γ/(1 + γ).
    rise = 1 + sound["gamma"].clip(lower=0)
    sound = sound.assign(fall=sound["gamma"].abs() / rise, error=sound["gamma_se"] / rise**2)
    falls = sound[sound["fall"] > _CLEAR * sound["error"]].sort_values("fall", ascending=False, kind="stable")
    quoted = frame[frame["basis_bp"].notna() & (frame["state"] != "borrowed")]
    latest, details = quoted["date"].max(), []
    if not has_jump:
        answer = "This model has no jump, so it prices no fall at default"
    elif len(falls):
        first = falls.iloc[0]
        deeper = sound[sound["fall"] > first["fall"]].sort_values("fall", ascending=False, kind="stable")
        rank = "the deepest clear" if len(deeper) else "the deepest" if len(sound) > 1 else "a"
        answer = _deepest(first, rank, latest)
        if len(deeper):
            rows = deeper.to_dict("records")
            noisy = [f"{row['label']} ({row['fall']:.0%} ± {row['error']:.0%})" for row in rows]
            details.append(f"Deeper, but not clear of the quotes' noise: {listing(noisy, 2)}.")
        details += _doubts(first, falls)
    elif len(sound):
        answer = "No name's quotes price a fall at default that is clear of their noise"
    elif frame["gamma"][frame["state"] != "borrowed"].notna().any() and fitted.empty:
        answer = "γ is held for every name, so the quotes say nothing of the fall at default"
    elif fitted.empty and frame["contract_bp"][frame["state"] != "borrowed"].isna().all():
        answer = "No name has a basis on any one day, so there is no fall at default to measure"
    else:
        answer = "No name's quotes give a sound γ"
    if 0 < len(sound) < len(frame):
        details.append(_unranked(frame.drop(sound.index)))
    mover = _mover(quoted[quoted["date"] == latest], frame["date"].nunique() > 1)
    return f"{answer}{mover}.", " ".join(details)


def _unranked(rows: pd.DataFrame) -> str:
    is_held = rows["gamma"].notna() & rows["gamma_se"].isna() & (rows["state"] != "borrowed")
    reasons = rows["label"].groupby(rows["state"].mask(is_held, "γ held"))
    return f"Not ranked: {'; '.join(f'{listing(own.tolist(), 2)} ({why!s})' for why, own in reasons)}."


def _day(date: pd.Timestamp) -> str:
    return f"{date.day} {date:%B %Y}"


def _deepest(row: "pd.Series[Any]", rank: str, latest: pd.Timestamp) -> str:
    currency = row["contract"] if row["gamma"] < 0 else row["liquid"]
    when = f" on {_day(row['date'])}" if row["date"] != latest else ""
    fall = f"{currency} by {row['fall']:.0%} ± {row['error']:.{1 if row['error'] < 0.0095 else 0}%}"
    event = (
        "default or redenomination" if prices_both_events(row["entity"], row["clause"], row["simulated"]) else "default"
    )
    return f"The market prices {rank} fall at {event} for {row['label']}{when}: {fall}"


def _doubts(first: "pd.Series[Any]", falls: pd.DataFrame) -> list[str]:
    doubts = []
    if len(falls) > 1:
        second = falls.iloc[1]
        if first["fall"] - second["fall"] < _CLEAR * np.hypot(first["error"], second["error"]):
            doubts.append(f"{second['label']}, at {second['fall']:.0%}, is too close to tell apart from it.")
    if not np.isnan(first["gamma_any_rho_low"]):
        span = f"{first['gamma_any_rho_low']:z.2f} to {first['gamma_any_rho_high']:z.2f}".replace("-", "−")
        doubts.append(f"{first['label']}'s quotes cannot give ρ, and over all ρ its γ runs from {span}.")
    if first["state"] in ("misses quotes", "at bound"):
        doubts.append(f"{first['label']}'s fit is imperfect: {first['status']}.")
    if falls["date"].max() - falls["date"].min() > _RECENT:
        doubts.append("The names' days are over a week apart.")
    return doubts


def _mover(today: pd.DataFrame, has_older: bool) -> str:
    for period in ("day", "month"):
        changes = today[f"basis_{period}_change_bp"].dropna()
        if changes.any():
            row = today[today.index == changes.abs().idxmax()].iloc[0]
            change, last = row[f"basis_{period}_change_bp"], _day(row["date"])
            if period == "day":
                when = f"on {last}" if has_older else "on the day"
            else:
                when = f"in the month to {last}" if has_older else "over the month"
            # Halves round away from zero, as in the table.
            size = f"{change * (1 + 1e-13):+.{1 if abs(change) >= 0.1 else 2}f}".replace("-", "−")
            basis = f"its {tenor_label(row['trend_tenor_years'])} basis by {size} bp"
            return f"; {row['label']} moved{' most' if len(changes) > 1 else ''} {when}, {basis}"
    return ""
