"""What is untidy in one entity's history, and what was done about it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analytics.history.series import Z95, days_unchanged, pearson
from analytics.history.statistics import FEWEST
from analytics.history.timeline import Timeline
from analytics.market.tenors import tenor_label

_STALE = 5
_SPIKE = 0.1
_NEW_DEFINITIONS = np.datetime64("2014-09-22")
LOOSE_BAND = 1.0
"""A band of ρ that is wider than this spans most of its range."""


@dataclass(frozen=True)
class Finding:
    """A `serious` one changes how the results should be read."""

    topic: str
    text: str
    serious: bool = False


def inspect(timeline: Timeline) -> list[Finding]:
    checks = (
        _currencies,
        _clauses,
        _failures,
        _held_rho,
        _loose_rho,
        _tenors,
        _staleness,
        _spikes,
        _exchange_rates,
        _timing,
    )
    return [finding for check in checks for finding in check(timeline)]


def _currencies(line: Timeline) -> Iterator[Finding]:
    run = line.run
    if not line.has_liquid:
        tenor = tenor_label(line.correlated_tenor(line.view.tenor))
        text = f"There are no {run.liquid} quotes, so no γ or ρ is implied."
        stand_in = f" The historical correlation is of the {tenor} {run.contract} spread." if run.has_fx else ""
        yield Finding("currencies", text + stand_in, True)
    elif not line.quoted("contract").any():
        yield Finding("currencies", f"There are no {run.contract} quotes, so no γ or ρ is implied.", True)


def _clauses(line: Timeline) -> Iterator[Finding]:
    dates = line.dates[np.isfinite(line.relative_basis)]
    if len(dates) and dates[0] < _NEW_DEFINITIONS <= dates[-1] and "EUR" in (line.run.liquid, line.run.contract):
        text = (
            "Contract terms changed in September 2014: CR14 covers redenomination and CR does not. "
            "If the two currencies differ in clause after that, the gap between them is not all a quanto basis."
        )
        yield Finding("clauses", text, True)


def _failures(line: Timeline) -> Iterator[Finding]:
    status, failed = line.fits.status, np.flatnonzero(np.isnan(line.fits.values["gamma"]))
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


def _held_rho(line: Timeline) -> Iterator[Finding]:
    sources = line.fits.rho_source
    if count := int((sources == "historical").sum()):
        text = f"One tenor cannot give both γ and ρ, so on {_share(count, line)} ρ is held at its historical value."
        yield Finding("held", text)
    if len(held := line.fits.values["rho"][sources == "typed"]):
        value = (
            f"the typed value, {round(held[0], 2) + 0:.2f}".replace("-", "−")
            if np.ptp(held) == 0
            else "the file's values"
        )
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
    for side, currency in (("liquid", line.run.liquid), ("contract", line.run.contract)):
        counts = zip(line.run.tenors, line.quoted(side).sum(axis=0), strict=True)
        if partial := [f"{tenor_label(t)} on {len(line.dates) - n:,}" for t, n in counts if 0 < n < len(line.dates)]:
            yield Finding("tenors", f"Of {len(line.dates):,} days, {currency} lacks {', '.join(partial)}.")
    modelled = np.isfinite(line.spread_series(line.view.tenor)[0])
    modelled &= ~line.quoted("liquid")[:, line.run.tenors.index(line.view.tenor)]
    if line.run.has_fx and line.has_liquid and modelled.any():
        spread = f"{tenor_label(line.view.tenor)} {line.run.liquid} spread"
        yield Finding("tenors", f"The {spread} in the correlation is the model's on {_share(modelled.sum(), line)}.")


def _staleness(line: Timeline) -> Iterator[Finding]:
    """A basis that stands still while the spreads move shows that one currency is marked off the other."""
    liquid, contract = line.columns["liquid_bp"], line.columns["contract_bp"]
    bias = " That biases a correlation to zero."
    for levels, what, effect in (
        (liquid, f"{line.run.liquid} quote", bias),
        (contract, f"{line.run.contract} quote", "" if line.has_liquid else bias),
        (np.round(liquid - contract, 2), "basis", " One currency may then be marked off the other."),
    ):
        run = days_unchanged(levels) + 1
        if spells := int((run == _STALE).sum()):
            stale = int((run >= _STALE).sum()) + spells * (_STALE - 1)
            text = (
                f"The {tenor_label(line.tenor)} {what} is stale on {_share(stale, line)}, in spells of {_STALE} days "
                f"or more. The longest, of {run.max()} days, ends on {line.dates[run.argmax()]}.{effect}"
            )
            yield Finding("stale", text, stale > len(run) / 3)


def _spikes(line: Timeline) -> Iterator[Finding]:
    rows = np.flatnonzero(np.isfinite(line.relative_basis))
    if len(rows) < FEWEST:
        return
    moves = np.diff(line.relative_basis[rows])
    out, back = moves[:-1], -moves[1:]
    sizes = np.where(out * back > 0, np.minimum(np.abs(out), np.abs(back)), 0.0)
    if count := int((sizes > max(_SPIKE, 10 * np.median(np.abs(moves)))).sum()):
        text = (
            f"On {_share(count, line)} the relative basis leaps for one day only, most on "
            f"{line.dates[rows[sizes.argmax() + 1]]}. That may be a bad quote. It is kept."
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
