"""Typing, trying and clearing a number: whose value it becomes, and where the one on show came from."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from analytics.inputs.assumptions import Assumptions, Owner, Typed
from analytics.market.currencies import market_pair, usual_contract
from analytics.origins import Input
from app.state import shared
from app.state.parameters import QUANTO_PARAMETERS
from app.state.state import State
from app.state.view import TRIED, View, maybe

_OF_A_TIER = ("recovery", "recovery_contract", "recovery_sd", "recovery_conversion")
_ROLES = ("rate", "rate_contract")


def pair_on_show(view: View) -> tuple[str, str]:
    """The liquid and the contract currency."""
    if view.has_quotes:
        return view.selection.liquid, view.selection.contract
    typed = view.state.typed.of_name("")
    liquid = str(typed["liquid"].value) if "liquid" in typed else "USD"
    return liquid, str(typed["contract"].value) if "contract" in typed else usual_contract(liquid)


def spot_text(view: View) -> str:
    """The exchange rate in use, as the market quotes it."""
    liquid, contract = pair_on_show(view)
    pair, rate = market_pair(liquid, contract), float(view.spot.value)
    return f"{pair} {rate if pair == contract + liquid else 1 / rate:.6g}"


def home_of(view: View, key: str) -> tuple[Owner, str]:
    """The owner that a number typed in this field goes to, and the parameter that it is there."""
    liquid, contract = pair_on_show(view)
    if view.state.preset:
        return Owner(), key
    if key in _ROLES:
        return Owner(currency=liquid if key == "rate" else contract), "rate"
    if key == "spot" or (key == "sigma_z" and view[shared.SCOPE] == "name"):
        return Owner(pair=market_pair(liquid, contract)), key
    if view[shared.SCOPE] == "all" or not view.has_quotes:
        return Owner(), key
    if key in QUANTO_PARAMETERS:
        return Owner(view.name, currency=contract), key
    return Owner(view.name, view.seniority if key in _OF_A_TIER else ""), key


def in_force(view: View, key: str) -> list[Typed]:
    """What is typed for this field and bears on the name on show. The one that counts comes first."""
    liquid, contract = pair_on_show(view)
    owners = [Owner(pair=liquid + contract)]
    if view.has_quotes:
        tiers, currencies = (view.seniority, ""), (contract, "")
        owners += [Owner(view.name, tier, currency) for currency in currencies for tier in tiers]
    wanted = [(owner.key, name) for owner in (*owners, Owner()) for name in dict.fromkeys((key, key.split(".")[-1]))]
    if key in _ROLES:
        wanted.insert(0, (Owner(currency=liquid if key == "rate" else contract).key, "rate"))
    typed = {(each.owner.key, each.parameter): each for each in view.state.typed.typed}
    return [typed[place] for place in wanted if place in typed]


def with_typed(view: View, key: str, value: float | None) -> State:
    """A typed value is held. None withdraws the one in force, whoever owns it."""
    typed, found = view.state.typed, in_force(view, key)
    if value is None:
        typed = _without(typed, found[:1])
    else:
        owner, parameter = home_of(view, key)
        # A narrower owner's value would hide the new one on the very name that it was typed on.
        narrower = found if owner == Owner() else [each for each in found if _is_narrower(each.owner, owner)]
        typed = _without(typed, narrower).with_values(owner, {parameter: value})
    return replace(untried(view, [key]), typed=typed).with_error(key, None)


def with_dragged(view: View, values: Mapping[str, float]) -> State:
    """A fitted γ or ρ that is moved by hand is only tried: the fit stays. Any other value is typed."""
    fitted = view.fitted if view[shared.SCOPE] == "name" else {}
    for key, value in values.items():
        if key in fitted:
            tried = view.state.tried.with_values(Owner(view.name, currency=view.selection.contract), {key: value})
            view = view.of(replace(view.state, tried=tried).with_error(key, None))
        else:
            view = view.of(with_typed(view, key, value))
    return view.state


def origin_word(each: Input) -> str:
    """As in the side panel, where a γ or ρ that was set by hand is "tried" or "held", whether dragged or typed."""
    if each.origin == "typed" and each.name in QUANTO_PARAMETERS:
        return "tried" if each.detail == TRIED else "held"
    return each.origin


def untried(view: View, keys: Iterable[str] = QUANTO_PARAMETERS) -> State:
    tried, chosen = view.state.tried, maybe(lambda: view.selection)
    if chosen is None or not tried.typed:
        return view.state
    for owner in (Owner(), Owner(chosen.name, currency=chosen.contract)):
        tried = tried.with_values(owner, dict.fromkeys(keys))
    return replace(view.state, tried=tried)


def with_tried_held(view: View) -> Assumptions:
    """The assumptions with each name whose γ or ρ is being tried held where both of its sliders stand."""
    assumptions = view.assumptions
    for owner in dict.fromkeys(each.owner for each in view.state.tried.typed):
        choice = dict.fromkeys(each.key for each in shared.CURVES)
        choice |= {shared.ENTITY.key: owner.name or view.name, shared.CONTRACT.key: owner.currency or None}
        own = view.of(view.state.with_settings({**choice, shared.MODE.key: None, shared.METHOD.key: None}))
        if own.has_quotes and view.data.find(owner.name or view.name) and maybe(lambda own=own: own.tried):  # type: ignore[misc]
            held = Owner(own.name, currency=own.selection.contract)
            assumptions = assumptions.with_values(held, own.fitted | own.tried)
    return assumptions


def _is_narrower(one: Owner, other: Owner) -> bool:
    return bool(one.name and other.name and (one.currency, one.seniority) > (other.currency, other.seniority))


def _without(assumptions: Assumptions, dropped: list[Typed]) -> Assumptions:
    return replace(assumptions, typed=tuple(each for each in assumptions.typed if each not in dropped))
