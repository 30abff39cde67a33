"""Named views for a talk. Each keeps a page with its settings and values, and draws on the live pool of data."""

from dataclasses import replace

from analytics.errors import InputError
from app.state import shared
from app.state.state import MOST_VIEWS, NamedView, State, Talk
from app.state.view import View, maybe


def with_choices_fixed(view: View) -> State:
    """The state with the name and the day that are on show written into it, so that later data does not move them."""
    on_show = maybe(lambda: {shared.ENTITY.key: view.selection.name, shared.DATE.key: str(view.day)}) or {}
    return view.state.with_settings(on_show)


def save(view: View, name: str) -> State:
    """A view of the same name is replaced where it stands."""
    if not (name := " ".join(name.split())[:100]):
        raise InputError("Give the view a name.")
    talk, saved = view.state.talk, NamedView(name, with_choices_fixed(view).as_a_view())
    views = tuple({each.name: each for each in (*talk.views, saved)}.values())
    if len(views) > MOST_VIEWS:
        raise InputError(f"A talk can have at most {MOST_VIEWS} views.")
    return replace(view.state, talk=replace(talk, views=views), message=f"Saved the view “{name}”.")


def show(view: View, name: str) -> State:
    """The user's own settings are set aside until `leave`."""
    state, talk = view.state, view.state.talk
    chosen = talk.views[_place(talk, name)]
    return state.showing(chosen.state, replace(talk, on_show=name, own=talk.own or state.as_a_view()))


def step(view: View, by: int) -> State:
    """To the next or the last view. It stops at the ends."""
    talk = view.state.talk
    if not talk.views:
        return view.state
    at = talk.names.index(talk.on_show) + by if talk.on_show in talk.names else 0
    return show(view, talk.names[at]) if 0 <= at < len(talk.views) else view.state


def leave(view: View) -> State:
    talk = view.state.talk
    return view.state.showing(talk.own, replace(talk, on_show="", own=None)) if talk.own else view.state


def move(view: View, name: str, by: int) -> State:
    talk = view.state.talk
    views, at = list(talk.views), _place(talk, name)
    views.insert(max(at + by, 0), views.pop(at))
    return replace(view.state, talk=replace(talk, views=tuple(views)))


def remove(view: View, name: str) -> State:
    state = leave(view) if view.state.talk.on_show == name else view.state
    views = tuple(each for each in state.talk.views if each.name != name)
    return replace(state, talk=replace(state.talk, views=views), message=f"Removed the view “{name}”.")


def edit_picture(view: View, picture: str, title: str, source: str) -> State:
    """The oldest edits make room for new ones."""
    talk = view.state.talk
    pictures = list({**talk.pictures, picture[:1000]: (title[:300], source[:300])}.items())
    return replace(view.state, talk=replace(talk, pictures=dict(pictures[-MOST_VIEWS:])))


def _place(talk: Talk, name: str) -> int:
    if name not in talk.names:
        raise InputError("That view is no longer there.")
    return talk.names.index(name)
