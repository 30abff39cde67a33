"""One round of the dashboard: a state and the user's actions in, the next state and what to redraw out."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from analytics.errors import InputError
from analytics.readers import MOST_BYTES
from app import data_panel
from app.actions import ACTIONS
from app.catalogue import PAGE, SETTINGS
from app.fitting import refitted
from app.page import Handler, Page
from app.pages import PAGES
from app.side_panel import side_panel
from app.state.sharing import to_link
from app.state.state import State, check_encodable
from app.view import Context, View, attempt
from components.blocks import Block, Group, Note, Notes, Progress, flatten
from components.controls import Button, Control, Upload
from components.nodes import Node, changes, tag
from components.shell import navigation, toolbar
from components.theme import Look

_log = logging.getLogger(__name__)

_HANDLERS: Mapping[str, Handler] = {
    **ACTIONS,
    **data_panel.ACTIONS,
    **{name: handler for page in PAGES.values() for name, handler in page.actions.items()},
}
_MOST_ACTIONS = 200
_UNEXPECTED = "This failed unexpectedly; your inputs are unchanged. The server's log says where."
# An action that names no control to show its error has it shown at the top of the page.
_FRAME = "frame"


def respond(request: Mapping[str, Any], context: Context) -> dict[str, Any]:
    """`request` has the browser's `state`, its `actions` since, the digests of what is `shown`, and its look."""
    view = current_view(request.get("state"), context)
    actions, shown = request.get("actions"), request.get("shown")
    for action in actions[:_MOST_ACTIONS] if isinstance(actions, list) else []:
        view = View(act(view, action), context, dragging=isinstance(action, dict) and action.get("dragged") is True)
    page = PAGES[view[PAGE]]
    blocks = page_blocks(view, page)
    look = replace(view.look(page.slots), dark=request.get("dark") is True, large=request.get("large") is True)
    updates, digests = changes(_tree(view, blocks, look), shown if isinstance(shown, dict) else {})
    return {
        "state": view.state.to_json(transient=True),
        "updates": updates,
        "shown": digests,
        "link": to_link(view.state),
        "page": page.name,
        "title": f"{page.title} · quanto-basis",
        "poll": any(isinstance(block, Progress) for block in flatten(blocks)),
    }


def current_view(stored: object, context: Context) -> View:
    """The browser's state; or for a new visitor the example, calibrated."""
    fresh = View(State(), context)
    if stored is None:
        return fresh.of(refitted(fresh))
    try:
        return fresh.of(State.from_json(stored, SETTINGS, context.services.store))
    except InputError as error:
        return fresh.of(
            refitted(fresh).with_error(_FRAME, f"The page's state was refused, so it has been reset. {error}")
        )


def act(view: View, action: object) -> State:
    """The next state. If the action is refused, that is the same state with a message for its control."""
    if not (isinstance(action, dict) and isinstance(name := action.get("do"), str) and name in _HANDLERS):
        return view.state.with_error(_FRAME, "The request names no known action.")
    at = str(action.get("at", _FRAME))[:100].encode(errors="replace").decode()
    cleared = view.state if name == "poll" else view.state.with_error(_FRAME, None).with_error(at, None)
    try:
        check_encodable(action)
        return _HANDLERS[name](view.of(cleared), action)
    except InputError as error:
        return cleared.with_error(at, str(error))
    except Exception:
        _log.exception("The action %s failed", name)
        return cleared.with_error(at, _UNEXPECTED)


def page_blocks(view: View, page: Page) -> list[Block]:
    try:
        return attempt("page", lambda: page.render(view))
    except Exception:
        _log.exception("The page %s failed", page.name)
        return [Notes("page-error", [Note(_UNEXPECTED, "error")])]


def _tree(view: View, blocks: Sequence[Block], look: Look) -> list[Node]:
    page, error = PAGES[view[PAGE]], view.state.errors.get(_FRAME)
    above: list[Block] = [
        Notes("frame-notes", [Note(error, "error")] if error else []),
        Group("data", [block for slot in page.slots for block in data_panel.data_panel(view, slot)]),
    ]
    content = Group(f"page-{page.name}", blocks)
    return [
        navigation([(name, each.title) for name, each in PAGES.items()], page.name),
        _toolbar(view),
        tag("Aside", *(section.node() for section in side_panel(view)), id="panel"),
        tag("Div", *(block.node(look) for block in above), id="above"),
        tag("Div", content.node(look), id="content"),
    ]


def _toolbar(view: View) -> Node:
    pinned = view.state.pinned is not None
    pin = Button(
        "pin", "Unpin" if pinned else "Pin", {"do": "unpin" if pinned else "pin"}, pressed=pinned,
        help="Keep this scenario as a ghost line beside the live one.",
    )  # fmt: skip
    left_out = [file.name for data in view.state.data.values() if not data.travels for file in data.files]
    link = Button("copy-link", "Copy link", {"do": "copy-link", "left_out": left_out}, help="The link holds this view.")
    workspace: list[Control] = [
        Button("save-workspace", "Save workspace", {"do": "download", "name": "workspace"}),
        Upload("open-workspace", "Open workspace…", {"do": "open-workspace"}, MOST_BYTES, multiple=False),
    ]
    report = [
        Button("report-html", "HTML, to read and print", {"do": "download", "name": "report.html"}),
        Button("report-xlsx", "Excel workbook", {"do": "download", "name": "report.xlsx"}),
    ]
    return toolbar([pin, link], [("Workspace", workspace), ("Report", report)])
