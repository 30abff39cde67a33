"""Links and workspaces of format 1, which had a slot for each kind of data and one set of sliders for all names."""

import contextlib
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analytics.errors import InputError
from analytics.inputs.assumptions import Assumptions, Owner
from analytics.market.currencies import parse_currency, usual_contract
from analytics.market.quotes import QUANTO
from analytics.notes import listing
from analytics.readers import ReadOptions
from app.state import shared
from app.state.context import Context
from app.state.datasets import Dataset, examples
from app.state.parameters import OPTION_VOL_VALUE, QUANTO_PARAMETERS, SPOT_VALUE, VALUES
from app.state.settings import AnySetting, Flag, Text, Value
from app.state.state import Preset, State, checked_settings, format_version, section
from app.state.view import View, maybe

_SLOTS = {"history": "history", "quotes": "italy", "rates": "", "book": "book"}
"""Each slot, and the example that stood in it."""
_NEAR = {"gamma": 5e-4, "rho": 5e-3}
_PAPERS_FIT = {"lognormal.b": "b", "lognormal.y0": "y0"}
_RENAMED = {
    "risk.side": "trade.cva_side",
    **{f"risk.{key}": f"trade.{key}" for key in ("fx_strike", "expiry", "option_strike", "option_volatility")},
}
_MOVED_TABS: Mapping[tuple[str, str], Mapping[str, Value]] = {
    ("risk", "contracts"): {"page": "trade", "trade.tab": "contracts"},
    ("history", "screen"): {"page": "monitor"},
}
"""By page and tab, the settings that show the same now."""
_RETIRED: Mapping[str, AnySetting] = {
    **VALUES,
    **{key: Flag(key, key, False) for key in ("hold_gamma", "hold_rho", "risk.edit")},
    **{key: Text(key, key, "") for key in ("history.entity", "risk.spot_pair", "risk.tab")},
    **{(key := f"data.{slot}{part}"): Text(key, key, "") for slot in _SLOTS for part in ("", ".table", ".merge")},
    "liquid": Text("liquid", "Liquid currency", "", parse_currency),
    "risk.spot": SPOT_VALUE,
    "history.option_vol": OPTION_VOL_VALUE,
}


def from_version_1(stored: Any, known: Mapping[str, AnySetting], context: Context) -> State:
    """The same data, page and numbers. A slider that stood at its fit becomes the fit again, not a typed value."""
    slots = _slots(stored, context)
    state = _migrated(stored, slots, known, context)
    if (pinned := stored.get("pinned")) is None:
        return state
    if "pinned" in section(stored, "pinned"):
        raise InputError("A pinned scenario cannot have one of its own.")
    format_version(pinned)
    # A pinned scenario had its own quotes and rates, and shared the rest.
    shared_slots = {slot: slots[slot] for slot in ("history", "book") if slot in slots}
    page = {key: value for key, value in section(stored, "settings").items() if key in ("page", "history.entity")}
    pinned = {**pinned, "settings": {**section(pinned, "settings"), **page}}
    return replace(state, pinned=_migrated(pinned, shared_slots | _slots(pinned, context), known, context))


def _slots(stored: dict[str, Any], context: Context) -> dict[str, Dataset]:
    """Those that held the user's own data. A workspace had copies of the examples in the others."""
    data = section(stored, "data")
    if unknown := [slot for slot in data if slot not in _SLOTS]:
        raise InputError(f"'{unknown[0][:40]}' is not a kind of data. The kinds are {', '.join(_SLOTS)}.")
    slots = {slot: Dataset.from_json(each, context.services.store) for slot, each in data.items()}
    return {slot: each for slot, each in slots.items() if not _is_example(slot, each)}


def _is_example(slot: str, dataset: Dataset) -> bool:
    example = examples().get(_SLOTS[slot])
    return bool(example and dataset.origin == example.origin and set(dataset.files) <= set(example.files))


def _migrated(stored: Any, slots: Mapping[str, Dataset], known: Mapping[str, AnySetting], context: Context) -> State:
    given = {_RENAMED.get(key, key): value for key, value in section(stored, "settings").items()}
    page = str(given.get("page"))
    moved = _MOVED_TABS.get((page, str(given.get(f"{page}.tab"))), {})
    if given.get("history.tab") == "screen":
        del given["history.tab"]
    old = checked_settings(given, {**known, **_RETIRED})
    settings = {key: value for key, value in old.items() if key not in _RETIRED}
    if old.get("page") == "history":
        settings.pop("entity", None)
    state = State(settings, _with_examples_apart(_sources(slots, old), slots, context))
    values = {key: old[key] for key in old.keys() & VALUES.keys() - set(QUANTO_PARAMETERS)}
    values |= {name: old.get(name, 0.0) for name in QUANTO_PARAMETERS if old.get(f"hold_{name}")}
    if old.get("history.sigma_y") == "option" and "history.option_vol" in old:
        values["option_vol"] = old["history.option_vol"]
    view = View(replace(state, typed=state.typed.with_values(Owner(), values)), context)
    for step in (
        _with_name,
        _with_currencies,
        _with_spot,
        _with_rates,
        _without_papers_fit,
        _with_sliders,
        _as_a_preset,
    ):
        view = view.of(step(view, old, slots))
    state = view.state.with_settings(moved)
    if columns := [VALUES[name].parameter.symbol for name in QUANTO_PARAMETERS if name in view.data.quotes]:
        said = f"The file's own {listing(columns)} is now held, so figures may differ from when this was saved."
        return replace(state, message=said)
    return state


def _sources(slots: Mapping[str, Dataset], old: Mapping[str, Value]) -> tuple[Dataset, ...]:
    """An example stays only where the user's own data leant on it. What was on show comes last, and so wins."""
    if not slots:
        return ()
    page = old.get("page", "basis")
    needed = {"history"} if page == "history" else {"quotes", "book"} if page == "risk" else {"quotes"}
    needed |= {"quotes"} if "book" in slots else set()
    sources = {slot: examples()[_SLOTS[slot]] for slot in needed - slots.keys()}
    market = ("quotes", "fx") if "rates" in slots else ("quotes", "fx", "rates")
    for slot, dataset in slots.items():
        options = replace(dataset.options, liquid=str(old["liquid"])) if "liquid" in old else dataset.options
        sources[slot] = replace(dataset, options=options, kinds=market if slot in ("quotes", "history") else (slot,))
    order = ["quotes", "history"] if page == "history" else ["history", "quotes"]
    ordered = [sources[slot] for slot in ("book", "rates", *order) if slot in sources]
    return tuple(dict.fromkeys(ordered))


def _with_examples_apart(
    sources: tuple[Dataset, ...], slots: Mapping[str, Dataset], context: Context
) -> tuple[Dataset, ...]:
    """The example's Italy had a slot of its own, and must not become a day of the user's Italy."""
    own = tuple(source for source in sources if source not in examples().values())
    if "book" in slots or examples()["italy"] not in sources or context.pool(own).waiting:
        return sources
    if not context.pool(own).data.find("Italy"):
        return sources
    renamed = ReadOptions(aliases=(("Italy", "Italy example"),))
    return tuple(source if source in own else replace(source, options=renamed) for source in sources)


def _with_name(view: View, old: Mapping[str, Value], slots: Mapping[str, Dataset]) -> State:
    """The name and day that were on show, which were the first and the latest of one slot unless chosen."""
    slot = "history" if old.get("page") == "history" else "quotes"
    files = (slots.get(slot) or examples()[_SLOTS[slot]]).files
    source = next((each for each in view.pool.names if each.files == files), None)
    if source is None or (quotes := view.context.read(source).quotes).empty:
        return view.state
    counts = quotes.groupby("entity")["currency"].nunique().clip(upper=2)
    chosen = old.get("history.entity" if slot == "history" else "entity")
    name = str(chosen if chosen in counts.index else counts.idxmax())
    view = view.of(view.state.with_settings({shared.ENTITY.key: name}))
    by_day = quotes[quotes["entity"] == name].groupby("date")["currency"].nunique().clip(upper=2)
    if slot == "history":
        return view.state
    latest = f"{by_day[::-1].idxmax():%Y-%m-%d}"
    day = max(str(old.get("date") or latest), f"{by_day.index[0]:%Y-%m-%d}")
    is_usual = not old.get("date") and maybe(lambda: str(view.day) == day)
    return view.state if is_usual else view.state.with_settings({shared.DATE.key: day})


def _with_currencies(view: View, old: Mapping[str, Value], slots: Mapping[str, Dataset]) -> State:
    """The liquid currency was the one chosen if that was quoted; or else USD, or the first in the alphabet."""
    if not view.has_quotes:
        return view.state
    quoted = sorted(view.data.currencies(view.name)[view.seniority] - {QUANTO})
    usual = "USD" if "USD" in quoted or not quoted else quoted[0]
    liquid = str(old["liquid"]) if old.get("liquid") in quoted else usual
    values = {} if maybe(lambda: view.selection.liquid) == liquid else {"liquid": liquid}
    contract = str(old.get("contract", ""))
    if quoted == [liquid] and contract not in ("", liquid, usual_contract(liquid)):
        values["contract"] = contract
    return replace(view.state, typed=view.state.typed.with_values(Owner(view.name), values))


def _with_spot(view: View, old: Mapping[str, Value], slots: Mapping[str, Dataset]) -> State:
    pair = old.get("risk.spot_pair") or maybe(lambda: view.selection.contract + view.selection.liquid) or "EURUSD"
    # One that was typed upside down gave wrong values. It is left out, and the page asks for the rate.
    with contextlib.suppress(InputError):
        if "risk.spot" in old:
            return replace(view.state, typed=view.state.typed.for_pair(str(pair), spot=float(old["risk.spot"])))
    return view.state


def _with_rates(view: View, old: Mapping[str, Value], slots: Mapping[str, Dataset]) -> State:
    """A rate went by its currency's role. It now also belongs to the currency that it was typed for."""
    chosen, typed = maybe(lambda: view.selection), view.state.typed
    if chosen is None or len(view.data.rates) or old.get("mode") == "parameter":
        return view.state
    for key, currency in (("rate", chosen.liquid), ("rate_contract", chosen.contract)):
        if key in old:
            typed = typed.for_currency(currency, rate=float(old[key]))
    return replace(view.state, typed=typed)


def _as_a_preset(view: View, old: Mapping[str, Value], slots: Mapping[str, Dataset]) -> State:
    """A paper's set-up on the examples was written over the user's settings. It becomes a mode that can be left."""
    state = view.state
    if slots or view[shared.MODE] != "parameter" or view[shared.CONVENTION] == "isda":
        return state
    if old.get("page") in ("history", "risk"):
        return state
    sliders = {name: float(old.get(name, 0.0)) for name in QUANTO_PARAMETERS}
    typed = Assumptions(typed=tuple(each for each in state.typed.typed if each.owner == Owner()))
    own = State({key: value for key, value in state.settings.items() if key not in shared.SHARED})
    preset = Preset("The saved parameters", own)
    return replace(state, typed=typed.with_values(Owner(), sliders), tried=Assumptions(), preset=preset)


def _without_papers_fit(view: View, old: Mapping[str, Value], slots: Mapping[str, Dataset]) -> State:
    """The paper's method used to write its b and y0 into the sliders."""
    if old.get("method") != "paper":
        return view.state
    typed = view.state.typed.with_values(Owner(), dict.fromkeys(_PAPERS_FIT))
    free = view.of(replace(view.state, typed=typed).with_settings({shared.MODE.key: None}))
    found = maybe(lambda: free.fit.model.values())
    stood = found and all(
        math.isclose(float(old.get(key, math.nan)), float(found[name]), rel_tol=1e-2)
        for key, name in _PAPERS_FIT.items()
    )
    if stood or old.get("mode") != "parameter":
        return free.state
    return view.state.with_settings({shared.METHOD.key: None})


def _with_sliders(view: View, old: Mapping[str, Value], slots: Mapping[str, Dataset]) -> State:
    """γ and ρ where they were not held: tried if they stood off the fit, and typed where there was no fit."""
    state = view.state
    loose = {name: float(old.get(name, 0.0)) for name in QUANTO_PARAMETERS if not old.get(f"hold_{name}")}
    if old.get("page") == "history":
        # There the sliders belonged to the Basis page's name, but for a ρ that one tenor could not give.
        return _with_historys_rho(view, loose, slots)
    if not (chosen := maybe(lambda: view.selection)):
        return replace(state, tried=state.tried.with_values(Owner(), {k: v for k, v in loose.items() if k in old}))
    owner, as_it_was = Owner(chosen.name, currency=chosen.contract), _fit_without_columns(view, loose)
    at_fit = {name for name, value in as_it_was.items() if math.isclose(loose[name], value, abs_tol=_NEAR[name])}
    moved = {name: value for name, value in loose.items() if name not in at_fit and (value or name in as_it_was)}
    typed = {name: value for name, value in moved.items() if name not in view.fitted}
    tried = {name: value for name, value in moved.items() if name in view.fitted}
    return replace(state, typed=state.typed.with_values(owner, typed), tried=state.tried.with_values(owner, tried))


def _with_historys_rho(view: View, loose: Mapping[str, float], slots: Mapping[str, Dataset]) -> State:
    """Such a ρ is kept unless it was only the fit of the name on the Basis page."""
    rho = loose.get("rho", 0.0)
    if not (rho and view.has_quotes and view.data.quotes_of(view.name)["tenor_years"].nunique() == 1):
        return view.state
    basis = view.of(replace(view.state, sources=(slots.get("quotes") or examples()["italy"],)))
    if math.isclose(_fit_without_columns(basis, loose).get("rho", math.nan), rho, abs_tol=_NEAR["rho"]):
        return view.state
    return replace(view.state, typed=view.state.typed.with_values(Owner(view.name), {"rho": rho}))


def _fit_without_columns(view: View, loose: Mapping[str, float]) -> dict[str, float]:
    """What format 1 fitted: it took no γ or ρ from a file, and held a ρ that it could not fit at its slider."""

    def fitted(rho: float) -> dict[str, float]:
        setup = view.setup
        columns = {name: own for name, own in setup.market.columns.items() if name not in QUANTO_PARAMETERS}
        model = setup.model.replace(rho=rho) if "rho" in loose else setup.model
        fit = replace(setup, market=setup.market.varied(columns=columns), model=model).calibrate(**view.fit_options)
        found = {"gamma": (fit.gamma, fit.gamma_se), "rho": (fit.rho, fit.rho_se)}
        return {name: value for name, (value, error) in found.items() if name in loose and not math.isnan(error)}

    return maybe(lambda: fitted(loose.get("rho", 0.0))) or {}
