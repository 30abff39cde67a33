"""Approximations: Proposition 3 and the traders' spread rules against the exact answer."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.arrays import Floats
from analytics.market.tenors import LONGEST, tenor_label
from analytics.parameters import Parameter
from analytics.studies.approximations import RULES, Proposition3, proposition3_at, spread_rules, table5
from app.pages.approximations import expansions
from app.pages.page import Needs, Page
from app.pages.presets import paper_setup, preset
from app.state import shared
from app.state.parameters import QUANTO_PARAMETERS
from app.state.settings import Choice, Number
from app.state.view import View, attempt, maybe
from components.blocks import Block, Chart, Column, Controls, Lead, Table, Tile, Tiles
from components.charts import approximations as charts
from components.controls import Label
from components.text import bp, number, percent

TAB = Choice(
    "approximations.tab",
    "Approximation",
    "proposition",
    {"proposition": "Proposition 3", "rules": "Spread rules", "expansions": "GARCH expansions"},
    "tabs",
)
TOLERANCE = Number.of(
    Parameter("tolerance", "", "Tolerance", 0.02, (0.0, 1.0), (0.001, 0.1, 0.001), "Largest error.", "%", True),
    "approximations.tolerance",
    slider=False,
)  # fmt: skip

_GAMMAS, _RHOS, _SPREADS_BP = np.linspace(-0.99, 0.5, 21), np.linspace(-1, 1, 11), np.geomspace(25, 3000, 12)
_MOST_LINES = 4
_PAPER = "Proposition 3 and the figures are those of Brigo, Pede and Petrelli"
_PRESETS = [
    preset(
        f"figure-{figure}",
        f"Figure {figure}: {level} spreads",
        "Brigo, Pede and Petrelli",
        {**paper_setup(b=-210.45, y0=y0, gamma=-0.5), shared.TENORS.key: "1, 4, 10", shared.TENOR.key: 4.0},
    )
    for figure, level, y0 in ((6, "low", -4.089), (7, "high", -2.089))
]


def render(view: View) -> list[Block]:
    section = {"proposition": _proposition, "rules": _rules, "expansions": expansions.render}[view[TAB]]
    return [Controls("approximation-tabs", [view.field(TAB)]), *attempt("approximation", lambda: section(view))]


def _proposition(view: View) -> list[Block]:
    model, tolerance, tenors = view.model, view[TOLERANCE], _line_tenors(view)
    by_tenor, pinned = _by_tenor(view), view.pinned
    ghost = maybe(lambda: _by_tenor(pinned)) if pinned else None
    span = 4 if model.has_jump() else 6
    figure = charts.error_by_tenor(by_tenor, tolerance, ghost)
    main: list[Block] = [Chart("error-tenor", "How long does it hold?", figure, span=6 if model.has_jump() else 12)]
    if model.has_jump():
        over_gamma = view.cached("over gamma", lambda: _exact(view, "lines", tenors)(_GAMMAS, view.rho), ["gamma"])
        main += [
            Chart("exact", "How close is the exact ratio to 1 + γ?", charts.exact_against_approximate(over_gamma)),
            Chart("error-gamma", "Error over γ", charts.error_over(_GAMMAS, "Jump γ", over_gamma, tolerance), span=4),
        ]
    return [
        *_headline(view, by_tenor),
        Controls("approximation-controls", [view.field(TOLERANCE), *_PRESETS, Label("approximation-paper", _PAPER)]),
        *main,
        *view.in_sight("error-rho", lambda: [_over_rho(view, tenors, span)]),
        *attempt("error-spread", lambda: view.in_sight("error-spread", lambda: [_over_spread(view, tenors, span)])),
        *view.in_sight("table-5", lambda: [_table5(view)]),
    ]


def _over_rho(view: View, tenors: list[float], span: int) -> Chart:
    result = view.cached("over rho", lambda: _exact(view, "lines", tenors)(view.gamma, _RHOS), ["rho"])
    figure = charts.error_over(_RHOS, "Correlation ρ", result, view[TOLERANCE])
    return Chart("error-rho", "Error over ρ", figure, span=span)


def _over_spread(view: View, tenors: list[float], span: int) -> Chart:
    """Apart from the rest, since a first-passage model with a rising driver cannot reach the widest spreads."""
    result = _exact(view, "over spread", tenors, _SPREADS_BP)(view.gamma, view.rho)
    drawn = charts.error_over(_SPREADS_BP, f"Flat {view.market.liquid} spread (bp)", result, view[TOLERANCE], log=True)
    return Chart("error-spread", "Error over spread level", drawn, span=span)


def _by_tenor(view: View) -> Proposition3:
    return _exact(view, "by tenor")(view.gamma, view.rho)


def _exact(
    view: View, name: str, tenors: list[float] | None = None, spread_bp: Floats | None = None
) -> Callable[[ArrayLike, ArrayLike], Proposition3]:
    """Kept while γ and ρ are dragged."""
    return view.cached(name, lambda: proposition3_at(view.market, view.model, tenors, spread_bp), QUANTO_PARAMETERS)


def _line_tenors(view: View) -> list[float]:
    """A few of the listed tenors: the ends and the chosen one."""
    tenors = view.tenors
    return list(tenors) if len(tenors) <= _MOST_LINES else sorted({tenors[0], view.tenor, tenors[-1]})


def _headline(view: View, result: Proposition3) -> list[Block]:
    tolerance, label = f"{100 * view[TOLERANCE]:g}%", tenor_label(view.tenor)
    longest, at = result.longest_tenor(view[TOLERANCE]), round(view.tenor * 12) - 1
    years, months = divmod(round(longest * 12), 12)
    reach = " ".join(f"{count}{unit}" for count, unit in ((years, "Y"), (months, "M")) if count) or "none"
    if longest:
        sentence = (
            f"Proposition 3 holds within {tolerance} {'all the way' if longest == LONGEST else 'out'} to {reach}."
        )
    else:
        sentence = f"Proposition 3 is off by more than {tolerance} even at one month."
    curve = f"the {view.market.entity} curve" if view.market.mode == "market" else "assumed parameters"
    detail = (
        f"It takes the ratio of default probabilities, (1 − p̂)/(1 − p), to be 1 + γ · {view.model.title}, on {curve}"
    )
    tiles = [
        Tile(f"Exact ratio, {label}", number(result.exact[at], 4)),
        Tile("Approximation, 1 + γ", number(1 + view.gamma, 4)),
        Tile(f"Error, {label}", percent(result.error[at], 2, signed=True), tone="basis"),
        Tile(f"Longest tenor within {tolerance}", reach),
    ]
    return [Lead("answer", sentence, detail), Tiles("headline", tiles)]


def _table5(view: View) -> Table:
    result = view.cached("table 5", lambda: table5(view.market, view.model), ["tenor", "tenors", *QUANTO_PARAMETERS])
    cells = {
        f"{tenor_label(tenor)}, ρ = {number(rho, 1)}": result.error[:, j, k]
        for k, tenor in enumerate(result.tenors)
        for j, rho in enumerate(result.rho)
    }
    columns = [Column("gamma", "γ", 2), *(Column(name, name, 2, 100, signed=True) for name in cells)]
    note = (
        "Error is (1 + γ) over the exact ratio, less one. Figure 6 gives the paper's set-up. Its printed table cannot "
        "be reproduced: it has 0.47% at γ = ρ = 0, where the error is exactly zero."
    )
    return Table(
        "table-5", "Table 5, exact: error in %", pd.DataFrame({"gamma": result.gamma[:, 0], **cells}), columns, note
    )


def _rules(view: View) -> list[Block]:
    rules, label = spread_rules(view.market, view.model, view.tenors), tenor_label(view.tenor)
    at, currency = view.tenors.index(view.tenor), view.market.contract
    known = [i for i in range(len(RULES)) if np.isfinite(rules.error_bp[i, at])]
    tiles = [
        Tile(
            f"Exact {currency} spread, {label}",
            bp(rules.exact.contract_bp[at], 2),
            f"at γ = {number(view.gamma, 3)}",
            tone="contract",
        )
    ]
    columns = [Column("tenor", "Tenor"), Column("exact_bp", "Exact (bp)", 2, tone="contract")]
    for i in known:
        name, inferred = charts.RULE_NAMES[i], number(rules.inferred_gamma[i, at], 3)
        tiles.append(
            Tile(
                name,
                bp(rules.contract_bp[i, at], 2),
                f"would infer γ = {inferred}",
                number(rules.error_bp[i, at], 2, True),
            )
        )
        columns += [
            Column(f"{RULES[i]}_bp", f"{name} (bp)", 2),
            Column(f"{RULES[i]}_error_bp", "Error (bp)", 2, signed=True),
            Column(f"{RULES[i]}_gamma", "Inferred γ", 3),
        ]
    worst = max((abs(rules.error_bp[i, at]) for i in known), default=float("nan"))
    formulas = "Jump only: γ · Hedging cost: γ + ρσYσZ·RPV01 · Short time: (1 + γ)(1 + ρσYσZ·T/2) − 1"
    return [
        Lead(
            "answer",
            f"At {label}, the rules of thumb miss the {currency} spread by up to {bp(worst)}.",
            f"Each gives the relative basis. {formulas}",
        ),
        Tiles("headline", tiles),
        Chart(
            "rule-errors",
            "How far off is each rule?",
            charts.rule_errors(rules),
            "The hedging-cost rule is as published: its correlation term is about twice the exact one.",
        ),
        Chart(
            "rule-gammas",
            "Which γ would a trader infer?",
            charts.inferred_gammas(rules, view.gamma),
            "Each rule solved for γ from the exact spreads, with ρ known.",
        ),
        Table(
            "rules", "The rules by tenor", rules.to_frame().assign(tenor=[tenor_label(t) for t in view.tenors]), columns
        ),
    ]


def _needs(view: View) -> Needs:
    """The expansions are of the liquid curve alone."""
    of_the_contract = (
        "gamma",
        "rho",
        "sigma_z",
        "rate_contract",
        "recovery_contract",
        "recovery_sd",
        "use",
        "fit_tenors",
    )
    return Needs(idle=(*of_the_contract, "method", "quote_error") if view[TAB] == "expansions" else ())


PAGE = Page("approximations", "Approximations", render, [TAB, TOLERANCE], needs=_needs)
