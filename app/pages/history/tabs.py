"""What each tab of the History page shows."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from analytics.history.evidence import Evidence
from analytics.history.quality import Finding
from analytics.history.rules import rules_by_day, summarise_rules
from analytics.history.table import by_tenor
from analytics.history.timeline import Timeline
from analytics.market.tenors import tenor_label
from analytics.notes import Note
from app.state.view import View
from components.blocks import Block, Chart, Column, Group, Notes, Table
from components.charts import history as charts
from components.text import number, percent
from components.theme import Figure

_OPEN_DAY = {"do": "open-day"}
_RULES = {"relative_1Y": "1Y relative basis for γ", "relative_5Y": "5Y relative basis for γ"}
_STATISTICS = {
    "historical correlation": "Correlation of log-returns",
    "correlation with lead and lag": "With lead and lag, as tested",
    "quasi-likelihood correlation": "Quasi-likelihood correlation",
    "quasi-likelihood loading": "Its FX loading on the spread",
}


def at_tenor(line: Timeline, days: pd.DataFrame, tenor: float) -> tuple[pd.DataFrame, float]:
    """The days with their spreads and basis at this tenor if it is quoted, or else at the usual one; and which."""
    if tenor not in line.run.tenors or not np.isfinite(line.relative_basis_at(tenor)).any():
        return days, line.tenor
    liquid, contract = (line.columns[by_tenor(side, tenor)] for side in ("liquid_bp", "contract_bp"))
    return days.assign(liquid_bp=liquid, contract_bp=contract, basis_bp=liquid - contract), tenor


def through_time(
    page: View,
    line: Timeline,
    days: pd.DataFrame,
    findings: Sequence[Finding],
    ghost: pd.DataFrame | None,
    marks: charts.Marks,
) -> Block:
    """The spreads are shown at the side panel's tenor if it is quoted. `ghost` is the pinned days."""
    run, view, name = line.run, line.view, line.entity
    about_rho = [finding.text for finding in findings if finding.topic in ("held", "loose")]
    window = f"{view.window} {view.returns} returns of the {tenor_label(line.correlation_tenor)} spread"
    historical = f"Historical: {window} and {run.contract}{run.liquid}." if run.has_fx else ""
    quoted, tenor = at_tenor(line, days, page.tenor)
    label, has_basis = tenor_label(tenor), quoted["basis_bp"].notna().any()

    def chart(key: str, title: str, draw: Callable[[], Figure], note: str, span: int = 6) -> list[Block]:
        def build() -> list[Block]:
            figure = charts.marked(draw(), marks)
            height: Literal["normal", "short"] = "normal" if span == 6 else "short"
            return [Chart(f"history-{key}", title, figure, note, span, height, click=_OPEN_DAY)]

        return page.in_sight(f"history-{key}", build)

    implied = days["rho_se"].notna().any()
    question = "Does implied correlation match history?" if implied else "How have FX and credit moved together?"
    rho = chart("rho", question, lambda: charts.rho(days, name), " ".join([*about_rho, historical]))
    spreads = chart(
        "spreads", f"Where did {label} spreads trade?", lambda: charts.spreads(quoted, name, run), "Mid quotes."
    )
    if days["gamma_se"].notna().any():
        title = f"What jump in {run.contract} do the quotes imply?"
        note = "Bands are 95%. Click a day to open it on the Basis page."
        blocks = [*chart("gamma", title, lambda: charts.gamma(days, name, ghost), note), *rho, *spreads]
    else:
        blocks = [*spreads, *rho]
    if has_basis:
        title, note = f"How wide was the {label} basis?", f"{run.liquid} less {run.contract}."
        blocks += chart("basis", title, lambda: charts.basis(quoted, name), note)
    if days["rho_gap"].notna().any():
        note = (
            f"The mean gap is {number(days['rho_gap'].mean(), 2, True)}. Its band takes the two errors as independent."
        )
        blocks += chart(
            "gap", "How far is implied correlation from historical?", lambda: charts.gap(days, name), note, 12
        )
    return Group("history-charts", blocks)


def jump_evidence(line: Timeline, evidence: Evidence) -> list[Block]:
    frame, found = evidence.to_frame(), evidence.correlations
    frame["tenor"] = frame["tenor_years"].map(tenor_label)
    blocks: list[Block] = [Notes("history-verdict", [Note(evidence.verdict, "verdict")])]
    if evidence.diffusion:
        test = evidence.diffusion
        sigma, sigma_z = percent(test.spread_volatility, 0), percent(test.fx_volatility, 0)
        whose = "the sample's own volatilities" if test.comovement else "volatilities that are partly assumed"
        note = f"Bars are 95% intervals; the last is the whole range, at {whose}: spread {sigma}, FX {sigma_z}."
        if test.comovement:
            note += " The test allows for different closing times, and for a gap that lasts."
        title = "Can diffusion alone explain the basis?"
        blocks.append(Chart("history-diffusion", title, charts.diffusion(evidence), note, 12, "short"))
    if evidence.devaluations:
        columns = [
            Column("tenor", "Tenor"), Column("count", "Days", 0), Column("value", "Mean (%)", 1, 100),
            Column("low", "95% from", 1, 100), Column("high", "to", 1, 100), Column("t", "Plain t", 1),
            Column("p", "p", 3), Column("t_newey_west", "Newey–West t", 1), Column("p_newey_west", "NW p", 3),
            Column("lags", "Lags", 0),
        ]  # fmt: skip
        note = (
            f"How far the {line.run.contract} spread is below the {line.run.liquid} one, as a share of it. "
            "The plain test takes days as independent, which they are not. The interval is Newey–West's."
        )
        means = frame[frame["statistic"] == "mean devaluation"]
        blocks.append(Table("history-means", "Mean devaluation", means, columns, note, 7))
    if found:
        rows = frame.assign(name=frame["statistic"].map(_STATISTICS)).dropna(subset="name")
        columns = [Column("name", "Estimator"), Column("value", "Value", 2), Column("low", "From", 2)]
        note = (
            f"From {found.sample.count:,} {line.view.returns} returns at {tenor_label(evidence.tenor)}; 95% intervals."
        )
        title = "Correlation over the whole sample"
        blocks.append(Table("history-correlations", title, rows, [*columns, Column("high", "to", 2)], note, 5))
    return blocks


def rules_of_thumb(line: Timeline) -> list[Block]:
    by_day = rules_by_day(line)
    blocks: list[Block] = []
    if np.isfinite(line.fits.values["gamma_se"]).any():
        note = "After Figure 9 of Brigo et al., from the model's spreads."
        title = "Does the relative basis give γ?"
        blocks.append(Chart("history-figure-9", title, charts.gamma_rule(by_day), note, 6, "normal", click=_OPEN_DAY))
    else:
        blocks.append(
            Notes("history-no-figure-9", [Note("No γ is fitted to set against the relative basis.", "no-gamma")])
        )
    if by_day["rho_hedging"].notna().any():
        note = "After Figure 10, from the model's 1Y and 10Y. "
        note += "The rule doubles the correlation term, and leaves out that a jump tilts the basis too."
        title = "Does the hedging-cost rule give ρ?"
        blocks.append(Chart("history-figure-10", title, charts.rho_rule(by_day), note, 6, "normal", click=_OPEN_DAY))
    else:
        text = "The hedging-cost rule needs a calibrated ρ, and so two tenors, and a model with a σY."
        blocks.insert(0, Notes("history-no-figure-10", [Note(text, "no-rho")]))
    summary = summarise_rules(by_day).sort_values("rule", kind="stable")
    summary["name"] = summary["rule"].map(lambda rule: _RULES.get(rule, "Hedging-cost rule for ρ"))
    columns = [
        Column("name", "Rule"), Column("period", "Year"), Column("count", "Days", 0), Column("slope", "Slope", 2),
        Column("intercept", "Intercept", 3), Column("r_squared", "R²", 3),
        Column("mean_error", "Mean error", 3, 1, True),
    ]  # fmt: skip
    note = "Each rule is regressed on the calibrated value. A perfect one has a slope of 1 and no error."
    return [*blocks, Table("history-rules", "Overall and by year", summary, columns, note)] if len(summary) else blocks


def data_quality(
    line: Timeline, days: pd.DataFrame, findings: Sequence[Finding], dropping: Sequence[Block]
) -> list[Block]:
    run = line.run
    notes = [Note(finding.text, finding.topic, "warning" if finding.serious else "note") for finding in findings]
    notes += [Note(text.replace("sigma_y", "σY").replace("sigma_z", "σZ"), text.code, text.level) for text in run.notes]
    columns = [
        Column("date", "Date"), Column("liquid_bp", f"{run.liquid} (bp)", 2, tone="liquid"),
        Column("contract_bp", f"{run.contract} (bp)", 2, tone="contract"),
        Column("basis_bp", "Basis (bp)", 2, tone="basis"), Column("gamma", "γ", 3), Column("gamma_se", "γ error", 3),
        Column("rho", "ρ", 2), Column("rho_se", "ρ error", 2),
        Column("rho_historical", "Historical ρ", 2), Column("rms_error_bp", "Miss (bp)", 2), Column("status", "Status"),
    ]  # fmt: skip
    note = f"Spreads are at {tenor_label(line.tenor)}. Click a date to open it on the Basis page."
    return [
        *dropping,
        Notes("history-quality", notes),
        Table("history-days", "Every day", days[::-1], columns, note, click=_OPEN_DAY),
    ]
