"""Which of a name's curves are used: one seniority, two currencies, and one clause to a curve."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.errors import InputError, Question
from analytics.inputs.assumptions import Assumptions, Typed
from analytics.inputs.tables import POINT, SENIOR
from analytics.market.clauses import DEFINITIONS_OF_2014
from analytics.market.currencies import parse_currency, usual_contract
from analytics.market.quotes import QUANTO
from analytics.notes import Note, listing
from analytics.origins import ALL, Input
from analytics.readers import words
from analytics.readers.kinds.likeness import difference
from analytics.readers.kinds.points import OTHER_SIDE

CLAUSE_NOTES = _OTHER_CLAUSE, _CLAUSES_DIFFER = "other-clause", "clauses-differ"
"""The codes of all that `pair_quotes` may say."""

_CURVE = ["entity", "date", "currency"]
_USUAL_LIQUID = "USD"


@dataclass(frozen=True)
class Selection:
    """One name's curves. `currencies` are all that it is quoted in at this seniority, and `seniorities` all it has."""

    name: str
    seniority: str
    liquid: str
    contract: str
    currencies: tuple[str, ...]
    seniorities: tuple[str, ...]
    takes_quanto: bool
    """A quoted quanto spread names no currency. It goes with the name's usual pair, and with no other."""
    settled: tuple[Input, ...]

    @property
    def notes(self) -> list[Note]:
        """What is loaded for this name and not used here."""
        notes = []
        if others := [tier for tier in self.seniorities if tier != self.seniority]:
            text = f"{self.name}'s {self.seniority} quotes are used. It also has {listing(others)} ones."
            notes.append(Note(text, "other-seniority", place=self.name))
        if others := [code for code in self.currencies if code not in (self.liquid, self.contract)]:
            text = f"{self.name} is also quoted in {listing(others)}, which is not used with {self.contract}."
            notes.append(Note(text, "other-currency", place=self.name))
        return notes


def select(
    name: str,
    quoted: Mapping[str, Collection[str]],
    assumptions: Assumptions,
    seniority: str | None = None,
    contract: str | None = None,
    lone_is_liquid: bool = True,
) -> Selection:
    """`quoted` has the name's currencies at each seniority. What they and the user leave open is a `Question`."""
    tier = choose_seniority(name, quoted, seniority)
    currencies = tuple(sorted(set(quoted[tier]) - {QUANTO}))
    typed = assumptions.of_name(name, tier)
    liquid = choose_liquid(name, currencies, typed.get("liquid"), lone_is_liquid)
    others = [code for code in currencies if code != liquid.value]
    usual = _usual_contract(str(liquid.value), others, typed.get("contract"))
    if contract is not None:
        chosen = Input("contract", parse_currency(contract), "", "typed")
    elif usual is None:
        raise Question(f"{name} is quoted in {', '.join(currencies)}.", "contract", "", others)
    else:
        chosen = usual
    if chosen.value == liquid.value:
        raise InputError(f"The liquid and the contract currency are both {liquid.value}. They must differ.")
    takes_quanto = not others or (usual is not None and usual.value == chosen.value)
    tiers = tuple(sorted(quoted))
    settled: tuple[Input, ...] = (liquid, chosen)
    if tiers != (SENIOR,):
        settled += (Input("seniority", tier, "", "file"),)
    return Selection(name, tier, str(liquid.value), str(chosen.value), currencies, tiers, takes_quanto, settled)


def choose_seniority(name: str, quoted: Mapping[str, Collection[str]], wanted: str | None) -> str:
    """Unless one is asked for: a tier that has a basis, and senior before the others."""
    if not wanted:
        return max(sorted(quoted), key=lambda tier: (min(len(quoted[tier]), 2), tier == SENIOR))
    if (tier := words.seniority(wanted) or wanted) not in quoted:
        raise InputError(f"{name} has no {wanted[:40]} quotes, only {listing(sorted(quoted))}.")
    return tier


def choose_liquid(name: str, currencies: tuple[str, ...], typed: Typed | None, lone_is_liquid: bool = True) -> Input:
    if typed:
        return Input("liquid", typed.value, "" if typed.owner.name else ALL, "typed")
    if _USUAL_LIQUID in currencies or not currencies or (len(currencies) == 1 and not lone_is_liquid):
        return Input("liquid", _USUAL_LIQUID, "", "standard")
    if len(currencies) == 1:
        return Input("liquid", currencies[0], "", "file", "the only one quoted")
    problem = f"{name} is quoted in {' and '.join(currencies)}, and nothing says which is the liquid currency."
    raise Question(problem, "liquid", "", currencies)


def _usual_contract(liquid: str, others: list[str], typed: Typed | None) -> Input | None:
    if typed and typed.value != liquid:
        return Input("contract", typed.value, "" if typed.owner.name else ALL, "typed")
    if not others:
        return Input("contract", usual_contract(liquid), "", "standard")
    if len(others) == 1:
        return Input("contract", others[0], "", "file")
    if usual_contract(liquid) in others:
        return Input("contract", usual_contract(liquid), "", "file")
    return None


def pair_quotes(quotes: pd.DataFrame, like: Selection, clause: str | None) -> tuple[pd.DataFrame, list[Note]]:
    """From the quotes of names that share a selection's seniority and pair: one for each point, and what to say."""
    currencies = [like.liquid, like.contract, *([QUANTO] if like.takes_quanto else [])]
    quotes = quotes[(quotes["seniority"] == like.seniority) & quotes["currency"].isin(currencies)]
    notes: list[Note] = []
    if quotes["clause"].nunique() > 1:
        quotes, notes = _one_clause(quotes, clause)
    return _signed(quotes, like), [*notes, *_unlike_clauses(quotes, like)]


def _one_clause(quotes: pd.DataFrame, wanted: str | None) -> tuple[pd.DataFrame, list[Note]]:
    """Where a curve has several: the one asked for, then the one that both currencies have, then the 2014 terms."""
    if wanted and not words.clause(wanted):
        raise InputError(f"'{wanted[:40]}' is not a restructuring clause, such as CR or MM14.")
    known = quotes[quotes["clause"] != ""]
    curves = known.groupby([*_CURVE, "clause"]).size().rename("count").reset_index()
    curves["asked"] = curves["clause"] == words.clause(wanted or "")
    curves["shared"] = curves.groupby(["entity", "date", "clause"])["currency"].transform("size")
    curves["recent"] = curves["clause"].str.endswith("14")
    ranked = curves.sort_values(["asked", "shared", "recent", "count"], ascending=False, kind="stable")
    lost = ranked[ranked.duplicated(_CURVE)]
    is_lost = pd.MultiIndex.from_frame(quotes[[*_CURVE, "clause"]]).isin(
        pd.MultiIndex.from_frame(lost[[*_CURVE, "clause"]])
    )
    kept = quotes[~is_lost].drop_duplicates(POINT, keep="last")
    if lost.empty:
        return kept, []
    which, whose = (listing(sorted(lost[name].unique())) for name in ("clause", "entity"))
    return kept, [Note(f"A curve has one clause, so the {which} quotes for {whose} are not used.", _OTHER_CLAUSE)]


def _unlike_clauses(quotes: pd.DataFrame, like: Selection) -> list[Note]:
    if not (quotes["clause"] != "").any():
        return []
    curves = quotes[[*_CURVE, "clause"]].drop_duplicates()
    ours, theirs = (curves[curves["currency"] == code] for code in (like.liquid, like.contract))
    pairs = ours.merge(theirs, on=["entity", "date"])
    pairs = pairs.assign(is_recent=pairs["date"] >= DEFINITIONS_OF_2014)[
        ["entity", "is_recent", "clause_x", "clause_y"]
    ]
    found: dict[str, dict[str, str]] = {}
    for name, is_recent, one, other in pairs.drop_duplicates().itertuples(index=False):
        if one and other and (verdict := difference(one, other, is_recent)):
            found.setdefault(verdict, {})[name] = f"{name} ({like.liquid} {one}, {like.contract} {other})"
    return [
        Note(
            f"{verdict} in restructuring clause for {listing(list(unlike.values()), 3)}. "
            "Part of the gap between their spreads is then not a quanto basis.",
            _CLAUSES_DIFFER,
            "warning",
        )
        for verdict, unlike in found.items()
    ]


def _signed(quotes: pd.DataFrame, like: Selection) -> pd.DataFrame:
    """Quanto spreads as liquid less contract. Each was read as one currency, its `quanto_from`, less the other."""
    is_basis = (quotes["currency"] == QUANTO).to_numpy()
    if not is_basis.any():
        return quotes
    read_from = quotes["quanto_from"].replace("", _USUAL_LIQUID) if "quanto_from" in quotes else _USUAL_LIQUID
    turned = is_basis & np.asarray(read_from == like.contract)
    return quotes.assign(**{name: quotes[name].mask(turned, -quotes[other]) for name, other in OTHER_SIDE.items()})
