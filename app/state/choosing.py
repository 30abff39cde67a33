"""Putting a name on show. That changes no value."""

from dataclasses import replace

from app.state import shared
from app.state.parameters import VALUES
from app.state.settings import Value
from app.state.state import State
from app.state.view import View


def showing(view: View, name: str, **settings: Value | None) -> State:
    """With this name on show, and these other `settings`. What was refused in the last name's boxes goes with it."""
    state = view.state
    if name != view.name:
        errors = {key: error for key, error in state.errors.items() if key not in VALUES}
        state = replace(state, errors=errors).with_settings(dict.fromkeys(each.key for each in shared.CURVES))
    return state.with_settings({shared.ENTITY.key: name or None, **settings})
