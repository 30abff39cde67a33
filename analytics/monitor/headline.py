"""Where the market prices the deepest fall, and what moved most, in words."""

import math
from collections import defaultdict

import pandas as pd

from analytics.market.clauses import prices_both_events
from analytics.market.tenors import tenor_label
from analytics.monitor.rows import Row, rows_of
from analytics.notes import listing

_NAMING = ("entity", "seniority", "contract")
_TOLD = (
    *_NAMING, "date", "liquid", "clause", "simulated", "state", "status", "contract_bp", "basis_bp", "gamma",
    "gamma_se", "gamma_any_rho_low", "gamma_any_rho_high", "trend_tenor_years", "basis_day_change_bp",
    "basis_month_change_bp",
)  # fmt: skip
_UNSOUND = ("not converged", "extrapolated", "clauses differ")
_RECENT = pd.Timedelta(days=7)
_CLEAR = 2.0
"""Standard errors."""


def labels(frame: pd.DataFrame) -> "pd.Series[str]":
    """Each row's name, with its seniority or its currency where the name has several."""
    return pd.Series(_labels(rows_of(frame, *_NAMING)), frame.index, "str")


def headline(frame: pd.DataFrame, has_jump: bool) -> tuple[str, str]:
    """The answer in one sentence, and what qualifies it."""
    rows = rows_of(frame, *_TOLD)
    for row, label in zip(rows, _labels(rows), strict=True):
        # Where γ is above zero it is the liquid currency that falls, by γ/(1 + γ).
        rise = 1 + max(row["gamma"], 0)
        row.update(fall=abs(row["gamma"]) / rise, error=row["gamma_se"] / rise**2)
        row["label"] = f"{label} (simulated)" if row["simulated"] else label
    sound = sorted(filter(_is_sound, rows), key=lambda row: -row["fall"])
    falls = [row for row in sound if row["fall"] > _CLEAR * row["error"]]
    own = [row for row in rows if row["state"] != "borrowed"]
    quoted = _having(own, "basis_bp")
    latest, details = max((row["date"] for row in quoted), default=None), []
    if not has_jump:
        answer = "This model has no jump, so it prices no fall at default"
    elif falls:
        deeper = [row for row in sound if row["fall"] > falls[0]["fall"]]
        rank = "the deepest clear" if deeper else "the deepest" if len(sound) > 1 else "a"
        answer = _deepest(falls[0], rank, latest)
        if deeper:
            noisy = [f"{row['label']} ({row['fall']:.0%} ± {row['error']:.0%})" for row in deeper]
            details.append(f"Deeper, but not clear of the quotes' noise: {listing(noisy, 2)}.")
        details += _doubts(falls)
    elif sound:
        answer = "No name's quotes price a fall at default that is clear of their noise"
    elif _having(own, "gamma") and not _having(rows, "gamma_se"):
        answer = "γ is held for every name, so the quotes say nothing of the fall at default"
    elif not _having(rows, "gamma_se") and not _having(own, "contract_bp"):
        answer = "No name has a basis on any one day, so there is no fall at default to measure"
    else:
        answer = "No name's quotes give a sound γ"
    if 0 < len(sound) < len(rows):
        details.append(_unranked([row for row in rows if not _is_sound(row)]))
    mover = _mover([row for row in quoted if row["date"] == latest], len({row["date"] for row in rows}) > 1)
    return f"{answer}{mover}.", " ".join(details)


def _labels(rows: list[Row]) -> list[str]:
    seen, telling = defaultdict(set), ("seniority", "contract")
    for row in rows:
        for name in telling:
            seen[row["entity"], name].add(row[name])
    return [
        " ".join([row["entity"], *(row[name] for name in telling if len(seen[row["entity"], name]) > 1)])
        for row in rows
    ]


def _having(rows: list[Row], name: str) -> list[Row]:
    return [row for row in rows if not math.isnan(row[name])]


def _is_sound(row: Row) -> bool:
    return not math.isnan(row["gamma_se"]) and row["state"] not in _UNSOUND and -0.9998 <= row["gamma"] <= 9.99


def _unranked(rows: list[Row]) -> str:
    reasons = defaultdict(list)
    for row in rows:
        is_held = not math.isnan(row["gamma"]) and math.isnan(row["gamma_se"]) and row["state"] != "borrowed"
        reasons["γ held" if is_held else row["state"]].append(row["label"])
    return f"Not ranked: {'; '.join(f'{listing(reasons[why], 2)} ({why})' for why in sorted(reasons))}."


def _day(date: pd.Timestamp) -> str:
    return f"{date.day} {date:%B %Y}"


def _deepest(row: Row, rank: str, latest: pd.Timestamp | None) -> str:
    currency = row["contract"] if row["gamma"] < 0 else row["liquid"]
    when = f" on {_day(row['date'])}" if row["date"] != latest else ""
    fall = f"{currency} by {row['fall']:.0%} ± {row['error']:.{1 if row['error'] < 0.0095 else 0}%}"
    event = (
        "default or redenomination" if prices_both_events(row["entity"], row["clause"], row["simulated"]) else "default"
    )
    return f"The market prices {rank} fall at {event} for {row['label']}{when}: {fall}"


def _doubts(falls: list[Row]) -> list[str]:
    first, dates, doubts = falls[0], [row["date"] for row in falls], []
    if len(falls) > 1:
        second = falls[1]
        if first["fall"] - second["fall"] < _CLEAR * math.hypot(first["error"], second["error"]):
            doubts.append(f"{second['label']}, at {second['fall']:.0%}, is too close to tell apart from it.")
    if not math.isnan(first["gamma_any_rho_low"]):
        span = f"{first['gamma_any_rho_low']:z.2f} to {first['gamma_any_rho_high']:z.2f}".replace("-", "−")
        doubts.append(f"{first['label']}'s quotes cannot give ρ, and over all ρ its γ runs from {span}.")
    if first["state"] in ("misses quotes", "at bound"):
        doubts.append(f"{first['label']}'s fit is imperfect: {first['status']}.")
    if max(dates) - min(dates) > _RECENT:
        doubts.append("The names' days are over a week apart.")
    return doubts


def _mover(today: list[Row], has_older: bool) -> str:
    for period in ("day", "month"):
        name = f"basis_{period}_change_bp"
        changes = [(row[name], row) for row in _having(today, name)]
        if any(change for change, _ in changes):
            change, row = max(changes, key=lambda each: abs(each[0]))
            last = _day(row["date"])
            if period == "day":
                when = f"on {last}" if has_older else "on the day"
            else:
                when = f"in the month to {last}" if has_older else "over the month"
            # Halves round away from zero, as in the table.
            size = f"{change * (1 + 1e-13):+.{1 if abs(change) >= 0.1 else 2}f}".replace("-", "−")
            basis = f"its {tenor_label(row['trend_tenor_years'])} basis by {size} bp"
            return f"; {row['label']} moved{' most' if len(changes) > 1 else ''} {when}, {basis}"
    return ""
