"""One round of the dashboard: a state and the user's actions in, the next state and what to redraw out."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from analytics.errors import InputError
from analytics.notes import Note
from app.pages import PAGE, PAGES
from app.pages.page import Handler, Needs, Page, argument, look_of
from app.panels import drawer, talk
from app.panels.choices import above_the_answer, open_question
from app.panels.side_panel import side_panel
from app.panels.subject import subject_lines
from app.panels.top_bar import top_bar
from app.runtime.actions import ACTIONS
from app.runtime.catalogue import SETTINGS
from app.state.context import Context
from app.state.sharing import restore, to_link
from app.state.state import State, check_encodable
from app.state.view import View, attempt, maybe
from components.blocks import Block, Group, Kept, Notes, Progress, flatten, keeping
from components.nodes import Action, Node, NotKeptError, changes, tag
from components.theme import Look

_log = logging.getLogger(__name__)

_HANDLERS: Mapping[str, Handler] = {
    **ACTIONS,
    **drawer.ACTIONS,
    **talk.ACTIONS,
    "step-chart": lambda view, action: _step_chart(view, action),
    **{name: handler for page in PAGES.values() for name, handler in page.actions.items()},
}
_MOST_ACTIONS = _MOST_JOBS = 200
_UNEXPECTED = "This failed unexpectedly; your inputs are unchanged. The server's log says where."
# An action that names no control to show its error has it shown at the top of the page.
_FRAME = "frame"
# Settings that only say where the user is looking. A change of one is no step to undo.
_LOOKING = ("page", ".tab", ".more", ".cancelled", ".chart")


def respond(request: Mapping[str, Any], context: Context) -> dict[str, Any]:
    """`request` has the browser's `state`, its `actions` since, the digests of what is `shown`, and its look.

    It names the tab as its `user`, with the `jobs` that the last answer was waiting for. In a drag it lists the blocks
    that are `unseen`.
    """
    jobs = context.services.jobs.for_user(str(request.get("user") or "anyone")[:64])
    context = replace(context, services=replace(context.services, jobs=jobs))
    view = start = current_view(request.get("state"), context)
    actions, dragging = request.get("actions"), False
    for action in actions[:_MOST_ACTIONS] if isinstance(actions, list) else []:
        view, dragging = View(act(view, action), context), isinstance(action, dict) and action.get("dragged") is True
    shown = request["shown"] if isinstance(request.get("shown"), dict) else {}
    unseen = set(map(str, request["unseen"])) if dragging and isinstance(request.get("unseen"), list) else set()
    look = Look(dark=request.get("dark") is True, large=request.get("large") is True)
    drawn = _drawn_keeping(View(view.state, replace(context, shown=shown, unseen=unseen), dragging), look, shown)
    if isinstance(earlier := request.get("jobs"), list):
        # A slider that has moved on, or a page that was left, frees its workers at once.
        maybe(lambda: jobs.let_go({str(key) for key in earlier[:_MOST_JOBS]} - jobs.unfinished.keys()))
    return {
        "state": view.state.to_json(transient=True),
        "step": is_a_step(start.state, view.state),
        "message": view.state.message,
        "link": to_link(view.state),
        "page": view[PAGE],
        "title": f"{PAGES[view[PAGE]].title} · quanto-basis",
        "jobs": list(jobs.unfinished),
        **drawn,
    }


def _drawn_keeping(view: View, look: Look, shown: Mapping[str, object]) -> dict[str, Any]:
    """Where the browser cannot keep a block, it gets first what is out of sight too, and only then a page afresh."""
    try:
        return _drawn(view, look, shown)
    except NotKeptError:
        if view.context.unseen:
            return _drawn_keeping(View(view.state, replace(view.context, unseen=()), view.dragging), look, shown)
        return _drawn(View(view.state, replace(view.context, shown=()), view.dragging), look, shown)


def _drawn(view: View, look: Look, shown: Mapping[str, object]) -> dict[str, Any]:
    page, unfinished = PAGES[view[PAGE]], view.context.services.jobs.unfinished
    blocks = page_blocks(view, page)
    needs = page.needs(view)
    running = [block for block in flatten(blocks) if isinstance(block, Progress)]
    own = look_of(view, needs)
    stamp = " · ".join(filter(None, [own.stamp, *(block.stamp for block in running)]))
    waiting = bool(unfinished) and all(job.is_waiting for job in unfinished.values())
    look = replace(look, stamp=stamp, source=own.source, waiting=waiting)
    blocks = keeping(blocks, view.context.unseen)
    updates, digests = changes(_tree(view, needs, blocks, look), shown)
    kept = [block.id for block in flatten(blocks) if isinstance(block, Kept)]
    return {"updates": updates, "shown": digests, "kept": kept, "poll": bool(running or kept)}


def current_view(stored: object, context: Context) -> View:
    """The browser's state; or for a new visitor the examples."""
    try:
        return View(State() if stored is None else restore(stored, SETTINGS, context), context)
    except InputError as error:
        return View(State().with_error(_FRAME, f"The page's state was refused, so it has been reset. {error}"), context)


def act(view: View, action: object) -> State:
    """The next state. If the action is refused, that is the same state with a message for its control."""
    if not (isinstance(action, dict) and isinstance(name := action.get("do"), str) and name in _HANDLERS):
        return view.state.with_error(_FRAME, "The request names no known action.")
    at = str(action.get("at", _FRAME))[:100].encode(errors="replace").decode()
    cleared = view.state if name == "poll" else view.state.with_error(_FRAME, None).with_error(at, None)
    try:
        check_encodable(action)
        return _HANDLERS[name](view.of(replace(cleared, message="")), action)
    except InputError as error:
        return cleared.with_error(at, str(error))
    except Exception:
        _log.exception("The action %s failed", name)
        return cleared.with_error(at, _UNEXPECTED)


def is_a_step(before: State, after: State) -> bool:
    """Whether the data or the settings changed, so that the browser keeps the earlier state for Undo."""

    def substance(state: State) -> State:
        settings = {key: value for key, value in state.settings.items() if not key.endswith(_LOOKING)}
        return replace(state, settings=settings, drawer={}, errors={})

    return substance(before) != substance(after)


def page_blocks(view: View, page: Page) -> list[Block]:
    try:
        if question := open_question(view, page.needs(view)):
            return [*page.tabs(view), *question]
        return attempt("page", lambda: page.render(view))
    except Exception:
        _log.exception("The page %s failed", page.name)
        return [Notes("page-error", [Note(_UNEXPECTED, "unexpected", "error")])]


def _step_chart(view: View, action: Action) -> State:
    """Through the page's charts one at a time, with the whole page between the last and the first."""
    stops = ["", *talk.chart_ids(page_blocks(view, PAGES[view[PAGE]]))]
    at = stops.index(view[talk.ALONE]) if view[talk.ALONE] in stops else 0
    return view.state.with_settings({talk.ALONE.key: stops[(at + argument(action, "by", int)) % len(stops)] or None})


def _tree(view: View, needs: Needs, blocks: Sequence[Block], look: Look) -> list[Node]:
    error = view.state.errors.get(_FRAME)
    above = [Notes("frame-notes", [Note(error, "refused", "error")] if error else []), *above_the_answer(view, needs)]
    panel = side_panel(view, needs)
    lines = (tag("P", line) for line in subject_lines(view, needs, panel, blocks) if line)
    subject = tag("Div", *lines, id="picture-subject", hidden=True)
    if look.large:
        panel, blocks = talk.strip(view, panel, blocks), talk.presented(view, blocks)
    return [
        *top_bar(view),
        tag("Aside", *(section.node() for section in panel), id="panel"),
        tag("Div", *(block.node(look) for block in above), subject, id="above"),
        tag("Div", Group(f"page-{view[PAGE]}", blocks).node(look), id="content"),
        tag("Section", *(block.node(Look(dark=look.dark)) for block in drawer.drawer(view)), id="drawer"),
    ]
