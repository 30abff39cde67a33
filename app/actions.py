"""What the shared controls do. Each takes a view and an action, and gives the next state."""

from collections.abc import Mapping
from dataclasses import replace

from analytics.errors import InputError
from app.catalogue import PAGE, SETTINGS
from app.fitting import fitted, refitted, unfitted
from app.page import Handler, argument
from app.pages import PAGES
from app.state import shared
from app.state.datasets import File
from app.state.settings import AnySetting
from app.state.sharing import from_link, from_workspace, is_link
from app.state.state import State
from app.view import View
from components.nodes import Action

# After a change to one of these, the old γ and ρ belong to another question.
_REFITTING = {shared.MODEL.key, shared.ENTITY.key, shared.DATE.key, shared.LIQUID.key, shared.CONTRACT.key}
_KEPT_BY_RESET = _REFITTING | {PAGE.key}


def _set(view: View, action: Action) -> State:
    key = argument(action, "key", str)
    setting = _setting(key)
    state = unfitted(view) if key in _REFITTING - {shared.MODEL.key} else view.state
    state = state.with_settings({key: setting.parse(action.get("value"))})
    if key == shared.MODEL.key:
        state = state.with_settings({shared.METHOD.key: None})
    return refitted(view.of(state)) if key in _REFITTING else state


def _apply(view: View, action: Action) -> State:
    values = argument(action, "values", dict)
    return view.state.with_settings(
        {key: None if value is None else _setting(key).check(value) for key, value in values.items()}
    )


def _calibrate(view: View, action: Action) -> State:
    return fitted(view)


def _reset(view: View, action: Action) -> State:
    """The panel's and this page's settings go back to their defaults. The data and the model stay."""
    own = {setting.key for setting in PAGES[view[PAGE]].settings}
    state = view.state.with_settings(dict.fromkeys((shared.SHARED.keys() | own) - _KEPT_BY_RESET))
    return refitted(view.of(replace(state, errors={})))


def _pin(view: View, action: Action) -> State:
    state = view.state
    data = {slot: state.data[slot] for slot in ("quotes", "rates") if slot in state.data}
    return replace(state, pinned=State(state.settings, data))


def _unpin(view: View, action: Action) -> State:
    return replace(view.state, pinned=None)


def _open_link(view: View, action: Action) -> State:
    """The address bar's fragment: a link, or a page's name, or nothing."""
    fragment = argument(action, "fragment", str)
    if is_link(fragment):
        return from_link(fragment, SETTINGS, view.context.services.store)
    return view.state.with_settings({PAGE.key: fragment} if fragment in PAGES else {})


def _open_workspace(view: View, action: Action) -> State:
    store = view.context.services.store
    file = File.from_json(next(iter(argument(action, "files", list)), None), store)
    return from_workspace(file.name, file.contents(store), SETTINGS, store)


def _poll(view: View, action: Action) -> State:
    return view.state


def _setting(key: str) -> AnySetting:
    if key not in SETTINGS:
        raise InputError(f"'{key[:40]}' is not a setting.")
    return SETTINGS[key]


ACTIONS: Mapping[str, Handler] = {
    "set": _set,
    "apply": _apply,
    "calibrate": _calibrate,
    "reset": _reset,
    "pin": _pin,
    "unpin": _unpin,
    "open-link": _open_link,
    "open-workspace": _open_workspace,
    "poll": _poll,
}
