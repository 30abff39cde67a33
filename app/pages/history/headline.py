"""The answer of the History page, in a sentence and five figures."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analytics.history.evidence import Evidence, p_text
from analytics.history.quality import LOOSE_BAND
from analytics.history.timeline import Timeline
from analytics.market.tenors import tenor_label
from analytics.models import MODELS
from analytics.notes import counted
from app.pages.history.tabs import at_tenor
from components.blocks import Lead, Tile, Tiles
from components.text import MISSING, bp, day, number, percent

_SYMBOLS = {"sigma_y": "σY", "sigma_z": "σZ", "recovery": "recovery"}
_SOURCES = {"column": "from the file", "realised": "realised", "option": "fitted to the option volatility"}
_HELD = {"historical": "the historical value", "typed": "as typed", "file": "from the file", "assumed": "assumed"}
_LABELS = ("Jump γ", "Implied ρ", "Historical ρ", "Basis", "Does it need a jump?")


def waiting(sentence: str) -> tuple[Lead, Tiles]:
    """The same shapes with no figures in them, so that the page holds still."""
    tiles = [Tile(label, MISSING, "no result yet") for label in _LABELS]
    return Lead("answer", sentence, "Results appear when they match the inputs."), Tiles("headline", tiles)


def answer(line: Timeline, days: pd.DataFrame, evidence: Evidence, event: str, tenor: float) -> tuple[Lead, Tiles]:
    tiles = [_gamma(line, days), _rho(days), _historical(line, days), _basis(line, days, tenor), _verdict(evidence)]
    return Lead("answer", _sentence(line, days, evidence, event) + _dropped(line), _detail(line, days)), Tiles(
        "headline", tiles
    )


def preview(line: Timeline, days: pd.DataFrame, event: str, tenor: float, sample: int) -> tuple[Lead, Tiles]:
    """Each figure that rests on the fits says that it is rough. The test for a jump waits for the exact ones."""
    rough = [replace(tile, detail="preview") for tile in (_gamma(line, days), _rho(days), _historical(line, days))]
    tiles = [*rough, _basis(line, days, tenor), Tile(_LABELS[-1], MISSING, "no result yet")]
    lead = Lead("answer", _sentence(line, days, None, event) + _dropped(line), _detail(line, days, sample))
    return lead, Tiles("headline", tiles)


def _sentence(line: Timeline, days: pd.DataFrame, evidence: Evidence | None, event: str) -> str:
    run, gamma = line.run, days["gamma"].mean()
    if np.isnan(gamma):
        if evidence is None or evidence.correlations is None:
            return f"No day of {line.entity}'s quotes gives a fit."
        rho = number(evidence.correlations.historical.value, 2)
        return f"{line.entity}'s spread has had a correlation of {rho} with {run.contract}{run.liquid}."
    if days["gamma_se"].isna().all():
        jump = f"γ held at {number(gamma, 2)}" if run.has_jump else "no jump"
        rho, fitted = number(days["rho"].mean(), 2), days["rho"][days["rho_se"].notna()]
        if fitted.empty:
            at = rho if days["rho"].nunique() == 1 else f"{rho} on average"
            return f"With {jump} and ρ held at {at}, nothing is fitted to {line.entity}'s quotes."
        bound = f", on its bound on {counted(count, 'day')}" if (count := int((fitted.abs() == 1).sum())) else ""
        return f"With {jump}, {line.entity}'s quotes give a mean ρ of {number(fitted.mean(), 2)}{bound}."
    move = f"a {'fall' if gamma <= 0 else 'rise'} of {percent(abs(gamma), int(abs(gamma) < 0.05))}"
    held = days["rho"][days["rho_source"] == "typed"]
    given = f", given ρ = {number(held.iloc[0], 2)}" if len(held) == days["gamma"].count() and np.ptp(held) == 0 else ""
    when = f"in {run.contract} against {run.liquid} if {line.entity} {event}"
    return f"On average the market priced {move} {when}{given}."


def _dropped(line: Timeline) -> str:
    count = int(line.dropped.sum())
    return f" {counted(count, 'day')} {'is' if count == 1 else 'are'} dropped." if count else ""


def _detail(line: Timeline, days: pd.DataFrame, sample: int = 0) -> str:
    """A preview says how many days are in its `sample`."""
    run, fitted = line.run, days["gamma"].count()
    parts = [
        f"{line.entity}, {day(days['date'].iloc[0])} to {day(days['date'].iloc[-1])}",
        f"{min(sample or fitted, fitted):,} of {len(days):,} days fitted",
        MODELS[run.model].title + (", the paper's method" if run.method == "paper" else ""),
    ]
    return " · ".join([*parts, *assumptions(line)])


def assumptions(line: Timeline) -> list[str]:
    """What one name's figures rest on, each in a few words."""
    run, view, parts = line.run, line.view, []
    for name, symbol in _SYMBOLS.items():
        if name in run.sources and run.sources[name] in _SOURCES:
            parts.append(f"{symbol} {_SOURCES[run.sources[name]]}")
        elif found := run.inputs.find(name):
            value = percent(float(found.value), 0) if np.isfinite(float(found.value)) else "from the file"
            parts.append(f"{symbol} {value}{' assumed' if found.origin == 'assumed' else ''}")
    if run.has_fx:
        parts.append(f"window {view.window} {view.returns} returns at {tenor_label(line.correlation_tenor)}")
    if view.pool > 1:
        parts.append(f"ρ pooled over {view.pool} days")
    return parts


def _latest(days: pd.DataFrame, name: str) -> tuple[dict[str, Any], str] | None:
    """The figures of the last day that has this one, and that day."""
    if (row := days[name].last_valid_index()) is None:
        return None
    last = {str(key): value for key, value in days.loc[row].items()}
    return last, f"{last['date'].day} {last['date']:%b %Y}"


def _gamma(line: Timeline, days: pd.DataFrame) -> Tile:
    if not line.run.has_jump:
        return Tile("Jump γ", "none", "this model has no jump")
    if not (latest := _latest(days, "gamma")):
        return Tile("Jump γ", MISSING, "no fit")
    last, date = latest
    if np.isnan(last["gamma_se"]):
        return Tile(f"Jump γ, {date}", number(last["gamma"], 3), "held, not fitted")
    span = f"mean {number(days['gamma'].mean(), 3)}"
    if np.isfinite(last["gamma_any_rho_low"]):
        span = f"any ρ: {number(last['gamma_any_rho_low'], 3)} to {number(last['gamma_any_rho_high'], 3)}"
    return Tile(f"Jump γ, {date}", number(last["gamma"], 3), span, f"± {number(last['gamma_se'], 3)}", "contract")


def _rho(days: pd.DataFrame) -> Tile:
    if not (latest := _latest(days, "rho")):
        return Tile("Implied ρ", MISSING, "no fit")
    last, date = latest
    source = last["rho_source"]
    if np.isnan(last["rho_se"]):
        detail = _HELD[last["rho_origin"]]
        return Tile(f"Held ρ, {date}", number(last["rho"], 2), detail)
    detail = "pooled; one standard error" if source == "pooled" else "one standard error"
    detail = "not pinned down" if last["rho_high"] - last["rho_low"] > LOOSE_BAND else detail
    detail = "on its bound" if abs(last["rho"]) == 1 else detail
    error = f"± {number(last['rho_se'], 2)}" if last["rho_se"] < 10 else "± over 10"
    return Tile(f"Implied ρ, {date}", number(last["rho"], 2), detail, error)


def _historical(line: Timeline, days: pd.DataFrame) -> Tile:
    if not (latest := _latest(days, "rho_historical")):
        return Tile("Historical ρ", MISSING, "too few returns" if line.run.has_fx else "needs exchange rates")
    last, date = latest
    interval = f"95%: {number(last['rho_historical_low'], 2)} to {number(last['rho_historical_high'], 2)}"
    return Tile(f"Historical ρ, {date}", number(last["rho_historical"], 2), interval, tone="good")


def _basis(line: Timeline, days: pd.DataFrame, wanted: float) -> Tile:
    days, tenor = at_tenor(line, days, wanted)
    label = f"{tenor_label(tenor)} basis"
    if not (latest := _latest(days, "basis_bp")):
        return Tile(label, MISSING, "needs both currencies")
    last, date = latest
    spreads = f"{line.run.liquid} {number(last['liquid_bp'])} − {line.run.contract} {number(last['contract_bp'])}"
    detail = spreads if tenor == wanted else f"{tenor_label(wanted)} is not quoted"
    return Tile(f"{label}, {date}", bp(last["basis_bp"]), detail if len(line.run.tenors) > 1 else spreads, tone="basis")


def _verdict(evidence: Evidence) -> Tile:
    test, label = evidence.diffusion, _LABELS[-1]
    if test is None or evidence.rejects_diffusion is None:
        if test and test.comovement:
            return Tile(label, "Cannot tell", "the sample is too short")
        if test and test.return_count is not None:
            return Tile(label, "Cannot tell", "too few returns")
        return Tile(label, "Cannot tell", "needs exchange rates" if test else "too few fitted days")
    p = "at any ρ, if σZ is right" if np.isnan(test.p_value) else p_text(test.p_value)
    if evidence.rejects_diffusion:
        return Tile(label, "Yes", f"diffusion fails, {p}" if test.comovement else p)
    return Tile(label, "No", f"diffusion will do, {p}")
