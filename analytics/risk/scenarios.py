"""What the whole book makes or loses in a scenario."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import BP, Bools, Floats
from analytics.errors import InputError
from analytics.inputs.tables import SENIOR
from analytics.market.terms import TERMS
from analytics.notes import Note, listing
from analytics.origins import Inputs
from analytics.readers import entity_key, words
from analytics.results import Result
from analytics.risk.blocks import Block, blocks, with_mids
from analytics.risk.book import Texts, label
from analytics.risk.result import BookRisk
from analytics.risk.shocks import Scenario, Shock
from analytics.risk.tables import (
    amounts_table,
    incomplete_names,
    money,
    name_list,
    name_status,
    sums_by,
    the_book,
    whole_sums,
)

_FIGURES = ("pnl", "credit", "fx")
_ANCHOR = "USD"
_LOWEST_GAMMA = -0.999


@dataclass(frozen=True, eq=False, repr=False)
class ScenarioPnl(Result):
    """The change in a book's cash in a `scenario`, in the base currency.

    `pnl` is `credit`, from defaults and new marks at today's exchange rates, plus `fx`. `fx_moves` has the change in
    each currency's price in the base, as a fraction. `notes` say which of those were implied by a default.
    """

    scenario: Scenario
    fx_moves: Mapping[str, float]
    notes: tuple[Note, ...]
    _risk: BookRisk
    _figures: Mapping[str, Floats]
    _reasons: Texts

    @property
    def inputs(self) -> Inputs:
        """Those of the valuation that the scenario moves."""
        return self._risk.inputs

    @property
    def total(self) -> float:
        """The sum over the names that are not `incomplete`; NaN if there is none."""
        return whole_sums(self.by_name(), ["pnl"])["pnl"]

    @cached_property
    def incomplete(self) -> dict[str, str]:
        """The names with a live trade that has no value in it, each with the first reason."""
        return incomplete_names(self._risk.converted.marked.book, self._reasons, self._risk.shown)

    def to_frame(self) -> pd.DataFrame:
        """One row for each trade."""
        book, status = self._risk.converted.marked.book, np.where(self._reasons == "", "ok", self._reasons)
        columns = {"trade_id": book.ids, "entity": book.entities, "currency": book.currencies, **self._figures}
        return pd.DataFrame(columns).assign(status=status)[self._risk.shown].reset_index(drop=True)

    def by_name(self) -> pd.DataFrame:
        """Each name's sums. The `status` of one that is not `complete` says what it lacks."""
        names, lines = {"entity": self._risk.converted.marked.book.entities}, np.flatnonzero(self._risk.shown)
        return name_status(sums_by(names, self._figures, _FIGURES, lines), self.incomplete)

    @property
    def headline(self) -> str:
        """The total, in words that are true of what is left out too."""
        if np.isnan(self.total):
            return f"No name can be valued whole in '{self.scenario.name}'."
        change = f"{'loses' if self.total < 0 else 'gains'} {money(abs(self.total), self._risk.base)}"
        return f"{the_book(self.incomplete)} {change} in '{self.scenario.name}'."

    def summary(self) -> str:
        """A few lines for a terminal or a notebook. `to_frame` has all the figures."""
        heading = f"ScenarioPnl: {self.scenario.moves}{', simulated data' if self._risk.is_simulated else ''}"
        table = amounts_table(self.by_name()[["entity", *_FIGURES, "complete"]])
        return "\n".join([heading, self.headline, *self.notes, table])


def run_scenario(risk: BookRisk, scenario: Scenario | str) -> ScenarioPnl:
    """Move the whole of the book that `risk` values by a `scenario`, or by moves in a `Scenario`'s words.

    A name that defaults pays out at its marked recovery, unless the scenario gives one. Its currencies then jump by its
    γ, for every trade in the book, unless the scenario moves them itself. Other names are valued in full on their
    moved quotes, recovery and γ.

    >>> round(run_scenario(risk, "Italy defaults; EUR falls 30%").total, -5)
    2800000.0
    """
    scenario = Scenario(scenario) if isinstance(scenario, str) else scenario
    moves, converted = _Moves(risk, scenario), risk.converted
    book, figures = converted.marked.book, converted.figures
    credit, reasons = np.full(len(book), np.nan), converted.reasons.copy()
    credit[risk.lines] = 0.0
    held: dict[str, set[str]] = {}
    for position in risk.positions:
        trades, tier = position.trades, position.seniority
        shocks = [moves.of(name, tier) for name in position.marks.market.entities]
        defaults = np.array(["default" in own for own in shocks])[trades.row]
        recovery = np.array([own["recovery"].size if "recovery" in own else np.nan for own in shocks])[trades.row]
        protection = figures["net_protection"][trades.line]
        payout = np.where(np.isnan(recovery), converted.payouts[trades.line], (1 - recovery) * protection)
        credit[trades.line[defaults]] = (payout - figures["value"][trades.line])[defaults]
        is_moved = np.array([bool(own) for own in shocks])[trades.row] & ~defaults
        for block in blocks(position.marks, trades[is_moved]):
            lines = block.trades.line
            change, problems, bounded = _revalued(block, [shocks[row] for row in block.rows])
            for what, rows in bounded.items():
                held.setdefault(what, set()).update(block.market.entities[rows])
            credit[lines], reasons[lines] = change * converted.rates[lines], problems
    factors, notes = moves.exchange()
    notes += [
        Note(f"{what} for {listing(sorted(names))}.", "held-at-bound", "warning")
        for what, names in held.items()
        if names
    ]
    fx_moves = {code: factors.get(code, 1.0) / factors.get(risk.base, 1.0) - 1 for code in risk.spots}
    fx = (figures["cash"] + credit) * pd.Series(book.currencies).map(fx_moves).fillna(0.0).to_numpy(float)
    found = dict(zip(_FIGURES, (credit + fx + 0.0, credit + 0.0, fx + 0.0), strict=True))
    return ScenarioPnl(scenario, fx_moves, tuple(notes), risk, found, reasons)


def usual_scenarios(risk: BookRisk) -> list[Scenario]:
    """A few for the book that `risk` values: wider and tighter spreads, a deeper γ, its currencies, its worst name.

    >>> [scenario.moves for scenario in usual_scenarios(risk)][:3]
    ['spreads +50%', 'spreads −25%', 'γ −0.1']
    """
    found = [Scenario("spreads +50%", "Spreads widen by half"), Scenario("spreads -25%", "Spreads tighten a quarter")]
    if risk.model.has_jump() and risk.trades.in_contract.any():
        found.append(Scenario("gamma -0.1", "Every γ falls by 0.1"))
    if risk.spots and risk.base in words.CURRENCIES:
        found.append(Scenario(f"{risk.base} +10%", f"{risk.base} rises 10%"))
    if worst := risk.worst_default:
        name = worst[0]
        found.append(Scenario([Shock("default", name)], f"{name} defaults"))
        harsh = [Shock("default", name), Shock("recovery", name, 0.1), Shock("spread", "", 1.0)]
        found.append(Scenario(harsh, f"{name} defaults at 10%, and spreads double"))
    return found


def scenario_table(results: Iterable[ScenarioPnl]) -> pd.DataFrame:
    """A row for each scenario, with the whole name that fares worst in it."""
    rows = []
    for each in results:
        names = each.by_name()
        losers = names[names["complete"] & (names["pnl"] < 0)].nsmallest(1, "pnl")
        worst = next(zip(losers["entity"], losers["pnl"], strict=True), ("", np.nan))
        sums = whole_sums(names, _FIGURES).values()
        status = f"Without {name_list(each.incomplete)}: incomplete." if each.incomplete else "ok"
        if bounds := " ".join(note for note in each.notes if note.level == "warning"):
            status = bounds if status == "ok" else f"{status} {bounds}"
        rows.append((each.scenario.name, each.scenario.moves, *sums, *worst, not each.incomplete, status))
    return pd.DataFrame(rows, columns=["scenario", "moves", *_FIGURES, "worst_name", "worst_pnl", "complete", "status"])


class _Moves:
    """A scenario's shocks, matched to the book's names. A name may be narrowed, as in "Norland Bank (sub)"."""

    def __init__(self, risk: BookRisk, scenario: Scenario) -> None:
        self._risk, book = risk, risk.converted.marked.book
        owners: dict[str, tuple[str, str]] = {}
        for name, tier in sorted(set(zip(book.entities, book.seniorities, strict=True))):
            owners[entity_key(name)] = name, ""
            owners[f"{entity_key(name)} ({tier})"] = name, tier
        self._by_owner: dict[tuple[str, str], dict[str, Shock]] = {}
        self._fx = {each.whose: 1 + each.size for each in scenario.shocks if each.kind == "fx"}
        for each in scenario.shocks:
            if each.kind == "gamma" and not risk.model.has_jump():
                raise InputError(f"The {risk.model.name} model has no jump, so there is no γ to move.")
            if each.kind != "fx":
                owner = _owner(each.whose, owners) if each.whose else ("", "")
                self._by_owner.setdefault(owner, {})[each.kind.removesuffix("_bp")] = each

    def of(self, name: str, seniority: str) -> dict[str, Shock]:
        """By kind. A narrower owner comes before a wider one."""
        wide, own, narrow = (self._by_owner.get(owner, {}) for owner in (("", ""), (name, ""), (name, seniority)))
        return wide | own | narrow

    def exchange(self) -> tuple[dict[str, float], list[Note]]:
        """The factor on each currency. A default's jumps are measured from the dollar, which others stay with."""
        factors: dict[str, float] = {}
        notes = []
        for name, jumps in self._jumps().items():
            own = {code: jump / jumps.get(_ANCHOR, 1.0) for code, jump in jumps.items() if code not in self._fx}
            factors |= {code: factors.get(code, 1.0) * jump for code, jump in own.items()}
            if told := [f"{code} {jump - 1:+.1%}".replace("-", "−") for code, jump in own.items() if jump != 1]:
                notes.append(Note(f"The default of {name} brings {listing(told)}, by its γ.", "implied-jump"))
            if jumps.get(_ANCHOR, 1.0) != 1 and self._risk.base not in jumps:
                text = f"{self._risk.base} stays with the dollar here. In {name}'s jump to default it stays with the "
                text += "liquid currency, so the two differ."
                notes.append(Note(text, "base-stays-with-dollar"))
        held = {*self._risk.spots, self._risk.base}
        if idle := sorted(self._fx.keys() - held):
            notes.append(Note(f"The book has no valued trade in {listing(idle)}.", "idle-move"))
        return factors | self._fx, notes

    def _jumps(self) -> dict[str, dict[str, float]]:
        """For each name that defaults, the factor on each of its currencies. The senior curve's γ comes first."""
        found: dict[str, dict[str, float]] = {}
        for position in sorted(self._risk.positions, key=lambda each: each.seniority == SENIOR):
            marks, (liquid, contract) = position.marks, position.pair
            for row in np.flatnonzero(marks.known & position.has_contract).tolist():
                name = marks.market.entities[row]
                if "default" in (shocks := self.of(name, position.seniority)):
                    gamma = max(marks.x[row, 0] + _size(shocks, "gamma"), _LOWEST_GAMMA)
                    found.setdefault(name, {}).update({liquid: 1.0, contract: 1 + float(gamma)})
        return found


def _owner(whose: str, owners: Mapping[str, tuple[str, str]]) -> tuple[str, str]:
    name, bracket, tier = whose.rpartition(" (")
    for key in (f"{entity_key(name)}{bracket}{words.seniority(tier.removesuffix(')'))})", entity_key(whose)):
        if key in owners:
            return owners[key]
    near = difflib.get_close_matches(entity_key(whose), owners, 1)
    hint = f" The nearest is {label(owners[near[0]][0], owners[near[0]][1] or SENIOR)}." if near else ""
    raise InputError(f"The book has no trade on '{whose[:60]}'.{hint}")


def _size(shocks: Mapping[str, Shock], kind: str, usual: float = 0.0) -> float:
    shock = shocks.get(kind.removesuffix("_bp"))
    return shock.size if shock and shock.kind == kind else usual


def _revalued(block: Block, shocks: list[dict[str, Shock]]) -> tuple[Floats, Texts, dict[str, Bools]]:
    """Each trade's change in its own currency; or NaN, and why; and the rows that a move takes past a bound."""
    market, highest = block.market, TERMS["recovery"].limits[1]
    scale, shift, step = (np.array([_size(own, kind) for own in shocks]) for kind in ("spread", "spread_bp", "gamma"))
    lift = np.nan_to_num(np.array([_size(own, "recovery", np.nan) for own in shocks]) - market.recovery)
    sides = np.array([[0.0], [1.0]])
    mids = market.liquid_quotes.mid * (1 + sides * scale)[..., None] + (sides * shift * BP)[..., None]
    recoveries = {
        name: np.clip(getattr(market, name) + sides * lift, 0, highest) for name in ("recovery", "recovery_contract")
    }
    moved = with_mids(market.varied(**recoveries), np.maximum(mids, 0.0))
    problems = moved.problems[1]
    if (failed := problems != "").any():
        kept = {name: np.where(failed, values[0], values) for name, values in recoveries.items()}
        moved = with_mids(market.varied(**kept), np.where(failed[:, None], mids[0], moved.liquid_quotes.mid))
    gamma = np.maximum(block.gamma + sides * step, np.minimum(block.gamma, _LOWEST_GAMMA))
    before, after = block.trades.size * block.modelled(block.engine(moved), gamma, block.rho + 0 * sides)
    quanto = block.trades.row[block.trades.in_contract]
    reasons = np.where(failed, "In this scenario no curve fits. " + problems, "")[block.entity]
    reasons = np.where((reasons == "") & np.isnan(after), "In this scenario the model cannot price it.", reasons)
    return (
        np.where(reasons == "", after - before, np.nan),
        reasons,
        {
            "Some spreads stop at zero": np.asarray((mids[1] < 0).any(axis=-1)),
            "γ stops just short of −1": (block.gamma + step < _LOWEST_GAMMA) & np.isin(block.rows, quanto),
            f"The recovery stops at {highest:.0%}": market.recovery + lift > highest + 1e-12,
        },
    )
