"""What is untidy in one entity's history, and what was done about it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.history.dropping import STALE, Drop, repeats, spikes, stale_series, stretches
from analytics.history.series import Z95, days_unchanged, pearson
from analytics.history.statistics import FEWEST
from analytics.history.timeline import Timeline
from analytics.market.tenors import tenor_label
from analytics.notes import listing

_NEW_DEFINITIONS = np.datetime64("2014-09-22")
LOOSE_BAND = 1.0
"""A band of ρ that is wider than this spans most of its range."""


@dataclass(frozen=True)
class Finding:
    """One untidy thing in a history: its `topic` in a word or two, and its `text` in sentences.

    A `serious` one changes how the results should be read.
    """

    topic: str
    text: str
    serious: bool = False


def inspect(timeline: Timeline) -> list[Finding]:
    checks = (
        _dropped,
        _currencies,
        _clauses,
        _failures,
        _outside,
        _held_rho,
        _loose_rho,
        _tenors,
        _staleness,
        _spikes,
        _exchange_rates,
        _timing,
    )
    return [finding for check in checks for finding in check(timeline)]


def flagged_days(line: Timeline) -> pd.DataFrame:
    """A row for each spike and stale stretch, found before any day was dropped."""
    liquid, contract, tenor = line.whole["liquid_bp"], line.whole["contract_bp"], tenor_label(line.tenor)
    leaps, stale = spikes(liquid, contract), np.array([repeats(own) for own in stale_series(liquid, contract)])
    found = [
        (slice(row, row + 1), "spikes", f"The {tenor} relative basis leaps by {leaps[row]:.0%} for one day")
        for row in np.flatnonzero(leaps)
    ]
    for rows in stretches(np.asarray(stale.any(axis=0))):
        still = [own[rows].any() for own in stale]
        codes = [code for code, own in zip((line.run.liquid, line.run.contract), still, strict=False) if own]
        what = {0: "basis does", 1: "quote does", 2: "quotes do"}[len(codes)]
        found.append((rows, "stale", " ".join(filter(None, ["The", tenor, " and ".join(codes), what, "not move"]))))
    table = [
        (line.entity, *line.dates[rows][[0, -1]], len(line.dates[rows]), kind, reason, line.dropped[rows].all(),
         str(Drop(line.entity, "", *map(str, line.dates[rows][[0, -1]]))))
        for rows, kind, reason in sorted(found, key=lambda each: each[0].start)
    ]  # fmt: skip
    frame = pd.DataFrame(table, columns=["entity", "first", "last", "days", "kind", "reason", "dropped", "drop"])
    return frame.astype({"first": "datetime64[s]", "last": "datetime64[s]", "days": int, "dropped": bool})


def _dropped(line: Timeline) -> Iterator[Finding]:
    if line.dropped.any():
        ends = (dict.fromkeys(map(str, line.dates[rows][[0, -1]])) for rows in stretches(line.dropped))
        when = listing([" to ".join(own) for own in ends], 4)
        text = f"Dropped as asked, {_share(line.dropped.sum(), line)}: {when}."
        if line.run.sources.get("sigma_y") == "realised":
            text += " The realised σY still counts them."
        yield Finding("dropped", text)


def _currencies(line: Timeline) -> Iterator[Finding]:
    run = line.run
    if line.dropped.all():
        return
    if not line.has_liquid:
        tenor = tenor_label(line.correlated_tenor(line.view.tenor))
        text = f"There are no {run.liquid} quotes, so no γ or ρ is implied."
        stand_in = f" The historical correlation is of the {tenor} {run.contract} spread." if run.has_fx else ""
        yield Finding("currencies", text + stand_in, True)
    elif not line.quoted("contract").any():
        yield Finding("currencies", f"There are no {run.contract} quotes, so no γ or ρ is implied.", True)


def _clauses(line: Timeline) -> Iterator[Finding]:
    dates = line.dates[np.isfinite(line.relative_basis)]
    if any(note.code in ("clauses-unknown", "clauses-differ") for note in line.run.notes):
        return
    if len(dates) and dates[0] < _NEW_DEFINITIONS <= dates[-1] and "EUR" in (line.run.liquid, line.run.contract):
        text = (
            "Contract terms changed in September 2014: CR14 covers redenomination and CR does not. "
            "If the two currencies differ in clause after that, the gap between them is not all a quanto basis."
        )
        yield Finding("clauses", text, True)


def _failures(line: Timeline) -> Iterator[Finding]:
    status, failed = line.fits.status, np.flatnonzero(np.isnan(line.fits.values["gamma"]) & ~line.dropped)
    if len(failed) and line.has_liquid and line.quoted("contract").any():
        kinds = [re.sub(r"[\d.]+", "", status[row]) for row in failed]
        common, count = Counter(kinds).most_common(1)[0]
        row = failed[kinds.index(common)]
        text = f"There is no fit on {_share(len(failed), line)}, which leaves gaps."
        example = f"On {line.dates[row]}{f' and {count - 1:,} like it' if count > 1 else ''}: {status[row]}"
        yield Finding("gaps", f"{text} {example}", len(failed) > len(status) / 10)
    for mark, what in (
        ("at bound", "γ or ρ ends on its bound"),
        ("misses", "the fit leaves a quote outside its bid/ask or assumed error"),
        ("not converged", "the search did not converge"),
    ):
        if count := sum(mark in text for text in status):
            yield Finding("fit", f"On {_share(count, line)} {what}.")


def _outside(line: Timeline) -> Iterator[Finding]:
    outside = f"outside the {line.run.liquid} tenors"
    if count := int((line.columns["left_out"] > 0).sum()):
        text = f"On {_share(count, line)} quotes {outside} are left out: they would measure an extrapolation, not γ."
        yield Finding("left out", text)
    if count := int((line.columns["extrapolated"] > 0).sum()):
        text = f"On {_share(count, line)} every quote to fit is {outside}, so γ rests on an extrapolated curve."
        yield Finding("extrapolated", f"{text} It may be far off, and its band does not allow for that.", True)


def _held_rho(line: Timeline) -> Iterator[Finding]:
    sources = line.fits.rho_source
    if count := int((sources == "historical").sum()):
        text = f"One tenor cannot give both γ and ρ, so on {_share(count, line)} ρ is held at its historical value."
        yield Finding("held", text)
    if len(held := line.fits.values["rho"][sources == "typed"]):
        origins = set(line.fits.rho_origin[sources == "typed"])
        whose = {"file": "the file's", "typed": "the typed", "assumed": "the assumed"}[min(origins)]
        value = f"{whose} value, {held[0]:z.2f}".replace("-", "−") if np.ptp(held) == 0 else "the file's values"
        forced = "rho" not in line.run.held and any("one tenor" in status for status in line.status)
        cause = "One tenor cannot give both γ and ρ, so on" if forced else "On"
        yield Finding("held", f"{cause} {_share(len(held), line)} ρ is held at {value}.")


def _loose_rho(line: Timeline) -> Iterator[Finding]:
    rho, error = line.fits.values["rho"], line.fits.values["rho_se"]
    widths = (np.minimum(rho + Z95 * error, 1) - np.maximum(rho - Z95 * error, -1))[np.isfinite(error)]
    if count := int((widths > LOOSE_BAND).sum()):
        text = f"The quotes do not pin ρ down on {_share(count, line)}: its band spans most of −1 to 1."
        advice = "" if line.view.pool > 1 else " Pooling days steadies it."
        yield Finding("loose", text + advice, count > len(widths) / 2)


def _tenors(line: Timeline) -> Iterator[Finding]:
    days = int((~line.dropped).sum())
    for side, currency in (("liquid", line.run.liquid), ("contract", line.run.contract)):
        counts = zip(line.run.tenors, line.quoted(side).sum(axis=0), strict=True)
        if partial := [f"{tenor_label(t)} on {days - n:,}" for t, n in counts if 0 < n < days]:
            yield Finding("tenors", f"Of {days:,} days, {currency} lacks {', '.join(partial)}.")
    tenor = line.correlation_tenor
    modelled = np.isfinite(line.spread_series(tenor)[0]) & ~line.quoted("liquid")[:, line.run.tenors.index(tenor)]
    if line.run.has_fx and line.has_liquid and modelled.any():
        spread = f"{tenor_label(tenor)} {line.run.liquid} spread"
        yield Finding("tenors", f"The {spread} in the correlation is the model's on {_share(modelled.sum(), line)}.")


def _staleness(line: Timeline) -> Iterator[Finding]:
    liquid, contract, basis = stale_series(line.columns["liquid_bp"], line.columns["contract_bp"])
    bias = " That biases a correlation to zero."
    for levels, what, effect in (
        (liquid, f"{line.run.liquid} quote", bias),
        (contract, f"{line.run.contract} quote", "" if line.has_liquid else bias),
        (basis, "basis", " One currency may then be marked off the other."),
    ):
        run = days_unchanged(levels)
        if stale := int(repeats(levels).sum()):
            text = (
                f"The {tenor_label(line.tenor)} {what} is stale on {_share(stale, line)}: it repeats {STALE - 1} times "
                f"or more. The longest stretch, of {run.max()} days, ends on {line.dates[run.argmax()]}.{effect}"
            )
            yield Finding("stale", text, stale > len(run) / 3)


def _spikes(line: Timeline) -> Iterator[Finding]:
    sizes = spikes(line.columns["liquid_bp"], line.columns["contract_bp"])
    if count := int(np.count_nonzero(sizes)):
        text = (
            f"On {_share(count, line)} the relative basis leaps for one day only, most on "
            f"{line.dates[sizes.argmax()]}. That may be a bad quote. It is kept unless you drop it."
        )
        yield Finding("spikes", text)


def _exchange_rates(line: Timeline) -> Iterator[Finding]:
    missing, view = int(np.isnan(line.columns["fx"]).sum()), line.view
    if not line.run.has_fx:
        yield Finding("fx", "There are no exchange rates, so there is no historical correlation.")
        return
    if missing:
        text = f"There is no exchange rate on {_share(missing, line)}. Returns run between days that have both."
        yield Finding("fx", text, missing > len(line.dates) / 2)
    if dropped := line.returns.dropped:
        yield Finding("fx", f"Returns across a long gap or a change of quoted tenors are left out: {dropped:,}.")
    if len(line.returns) < view.window:
        text = f"The window needs {view.window} {view.returns} returns, and there are {len(line.returns)}."
        yield Finding("fx", text, True)


def _timing(line: Timeline) -> Iterator[Finding]:
    if not line.run.has_fx:
        return
    returns = {shift: line.returns_at(line.tenor, "daily", shift) for shift in (-1, 0, 1)}
    found = {shift: float(np.nan_to_num(pearson(*own.values))) for shift, own in returns.items()}
    best, now, count = max(found, key=lambda shift: abs(found[shift])), line.view.fx_shift, len(returns[0])
    if count >= FEWEST and abs(found[best]) > max(abs(found[now]), 3 / np.sqrt(count)):
        moved = ("moved a day earlier", "as dated", "moved a day later")
        text = (
            f"The two series correlate better a day apart: {found[best]:.2f} with the exchange rate {moved[best + 1]}, "
            f"against {found[now]:.2f} {moved[now + 1]}. They may close at different times: shift the exchange rate "
            f"by {best}, or use weekly returns."
        )
        yield Finding("timing", text.replace("-", "−"), True)


def _share(count: int, line: Timeline) -> str:
    return f"all {count:,} days" if count == len(line.dates) > 1 else f"{count:,} of {len(line.dates):,} days"
