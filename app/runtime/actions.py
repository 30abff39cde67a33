"""What the shared controls do. Each takes a view and an action, and gives the next state."""

from collections.abc import Mapping
from dataclasses import replace

from analytics.errors import InputError
from analytics.inputs.assumptions import CURRENCY_CHOICES, Assumptions, Owner
from analytics.inputs.standard_terms import offers
from analytics.market.currencies import parse_currency
from analytics.market.quotes import QUANTO
from analytics.notes import listing
from app.pages import PAGE, PAGES
from app.pages.page import Handler, argument
from app.runtime.catalogue import SETTINGS
from app.state import shared
from app.state.choosing import showing
from app.state.datasets import File
from app.state.parameters import QUANTO_PARAMETERS, VALUES
from app.state.settings import AnySetting, Value
from app.state.sharing import from_link, from_workspace, is_link
from app.state.state import Preset, State, Talk
from app.state.talk import with_choices_fixed
from app.state.values import in_force, untried, with_dragged, with_typed
from app.state.view import View
from components.nodes import Action

_ON_SHOW = frozenset(setting.key for setting in (shared.ENTITY, shared.DATE, *shared.CURVES))


def _set(view: View, action: Action) -> State:
    key = argument(action, "key", str)
    value = _setting(key).parse(action.get("value"))
    is_tried = action.get("dragged") is True and not PAGES[view[PAGE]].needs(view).refits
    if key in VALUES and isinstance(value, float) and is_tried:
        return with_dragged(view, {key: value})
    return _changed(view, key, value)


def _apply(view: View, action: Action) -> State:
    for key, value in argument(action, "values", dict).items():
        view = view.of(_changed(view, key, None if value is None else _setting(key).check(value)))
    return view.state


def _changed(view: View, key: str, value: Value | None) -> State:
    if _setting(key).key in VALUES:
        return with_typed(view, key, None if value is None else float(value))
    leaves = key == PAGE.key and not PAGES[str(value or PAGE.default)].takes_presets
    if leaves or key in _ON_SHOW or (key == shared.MODE.key and value != "parameter" and not view.has_quotes):
        view = view.of(view.state.without_preset())
    if key == shared.ENTITY.key:
        return showing(view, str(value or ""))
    if key == shared.CONTRACT.key and value:
        return _with_contract(view, str(value))
    state = view.state.with_settings({key: value})
    # The paper's method is for one model.
    return state.with_settings({shared.METHOD.key: None}) if key == shared.MODEL.key else state


def _with_contract(view: View, currency: str) -> State:
    """For a name that is quoted in one currency, it is the name's own other currency. Otherwise it is only a view."""
    chosen = view.selection
    if currency == chosen.liquid:
        raise InputError(f"{currency} is the liquid currency. The contract currency must be another.")
    if set(chosen.currencies) - {chosen.liquid, QUANTO}:
        return view.state.with_settings({shared.CONTRACT.key: currency})
    typed = view.state.typed.with_values(Owner(chosen.name), {"contract": currency})
    return replace(view.state, typed=typed).with_settings({shared.CONTRACT.key: None})


def _set_liquid(view: View, action: Action) -> State:
    currency, view = parse_currency(argument(action, "value", str)), view.of(view.state.without_preset())
    if not view.has_quotes:
        raise InputError("There is no name on show.")
    typed = view.state.typed.with_values(Owner(view.name), {"liquid": currency})
    return replace(view.state, typed=typed).with_settings({shared.CONTRACT.key: None})


def _take_standard(view: View, action: Action) -> State:
    typed, parameter = view.state.typed, argument(action, "parameter", str)
    for offer in offers(view.setup.market):
        typed = offer.accept(typed) if offer.parameter == parameter else typed
    state = replace(view.state, typed=typed)
    return state.with_settings({shared.CONTRACT.key: None}) if parameter == "liquid" else state


def _calibrate(view: View, action: Action) -> State:
    """Let go of γ and ρ, so that the quotes give them again."""
    view = view.of(untried(view.of(view.state if view.has_quotes else view.state.without_preset())))
    is_for_all = view[shared.SCOPE] == "all" or len(view.data.names) == 1 or view.state.preset
    for key in QUANTO_PARAMETERS:
        while (typed := in_force(view, key)) and (is_for_all or typed[0].owner != Owner()):
            view = view.of(with_typed(view, key, None))
    view = view.of(view.state.with_settings({shared.MODE.key: None}))
    _ = view.fit
    if held := [VALUES[key].parameter.symbol for key in QUANTO_PARAMETERS if in_force(view, key)]:
        return replace(view.state, message=f"What is typed for all names stays held: {listing(held)}. ↺ clears it.")
    return view.state


def _reset(view: View, action: Action) -> State:
    """This name's values, and this page's settings, go back to their defaults. In a preset, it is left."""
    if view.state.preset:
        return view.state.without_preset()
    state, name = untried(view), Owner(view.name).key[0]
    kept = [each for each in state.typed.typed if each.owner.key[0] != name or each.parameter in CURRENCY_CHOICES]
    typed = replace(state.typed, typed=tuple(kept)) if name else Assumptions()
    own = {setting.key for setting in PAGES[view[PAGE]].settings if not setting.key.endswith(".tab")}
    own -= {setting.key for setting in PAGES[view[PAGE]].kept}
    own |= {setting.key for setting in (shared.MODE, shared.TENOR, shared.TENORS)}
    return replace(state, typed=typed, errors={}).with_settings(dict.fromkeys(own))


def _clear_values(view: View, action: Action) -> State:
    return replace(view.state.without_preset(), typed=Assumptions(), tried=Assumptions(), errors={})


def _preset(view: View, action: Action) -> State:
    own, given = view.state.without_preset(), argument(action, "values", dict)
    values = {key: _setting(key).check(value) for key, value in given.items()}
    kept = {key: value for key, value in own.settings.items() if key not in shared.SHARED or key in _ON_SHOW}
    settings = kept | {key: value for key, value in values.items() if key not in VALUES}
    # On the user's own quotes, it still matters which currency is the liquid one.
    currencies = Assumptions(
        typed=tuple(e for e in own.typed.typed if e.owner.name and e.parameter in CURRENCY_CHOICES)
    )
    typed = currencies.with_values(Owner(), {key: float(value) for key, value in values.items() if key in VALUES})
    preset = Preset(argument(action, "label", str)[:200], State(own.settings, typed=own.typed, tried=own.tried))
    return replace(own, settings=settings, typed=typed, tried=Assumptions(), preset=preset, errors={})


def _leave_preset(view: View, action: Action) -> State:
    return view.state.without_preset()


def _pin(view: View, action: Action) -> State:
    scenario = replace(with_choices_fixed(view), pinned=None, talk=Talk(), drawer={}, errors={})
    if "date" in PAGES[view[PAGE]].needs(view).idle:
        # The page has a day of its own, which need not be that of the name on show.
        scenario = scenario.with_settings({shared.DATE.key: view[shared.DATE] or None})
    return replace(view.state, pinned=scenario)


def _unpin(view: View, action: Action) -> State:
    return replace(view.state, pinned=None)


def _open_link(view: View, action: Action) -> State:
    """The address bar's fragment: a link, or a page's name, or nothing."""
    fragment = argument(action, "fragment", str)
    if is_link(fragment):
        return from_link(fragment, SETTINGS, view.context)
    return _changed(view, PAGE.key, fragment) if fragment in PAGES else view.state


def _open_workspace(view: View, action: Action) -> State:
    store = view.context.services.store
    file = File.from_json(next(iter(argument(action, "files", list)), None), store)
    opened = from_workspace(file.name, file.contents(store), SETTINGS, view.context)
    return replace(opened, message=f"Opened {file.name}. {opened.message}".strip())


def _poll(view: View, action: Action) -> State:
    return view.state


def _setting(key: str) -> AnySetting:
    if (setting := SETTINGS.get(key) or VALUES.get(key)) is None:
        raise InputError(f"'{key[:40]}' is not a setting.")
    return setting


ACTIONS: Mapping[str, Handler] = {
    "set": _set,
    "apply": _apply,
    "set-liquid": _set_liquid,
    "take-standard": _take_standard,
    "calibrate": _calibrate,
    "reset": _reset,
    "clear-values": _clear_values,
    "preset": _preset,
    "leave-preset": _leave_preset,
    "pin": _pin,
    "unpin": _unpin,
    "open-link": _open_link,
    "open-workspace": _open_workspace,
    "poll": _poll,
}
