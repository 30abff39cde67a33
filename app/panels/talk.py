"""Presenting: the list of saved views, one chart alone, and the strip that takes the side panel's place."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from analytics.notes import Note
from app.pages import PAGE, PAGES
from app.pages.page import Handler, argument, setter
from app.state import shared, talk
from app.state.settings import Text
from app.state.view import View, maybe
from components.blocks import Block, Chart, Controls, Group, Kept, Lead, Notes, Progress, flatten
from components.controls import Button, Control, Field, Label
from components.shell import PanelSection

ALONE = Text("talk.chart", "The chart shown alone", "")

_MAIN_SLIDERS, _MOST_SLIDERS = ("gamma", "rho", "sigma_y", "sigma_z", "recovery"), 3


def view_list(view: View) -> list[Block]:
    """For the drawer."""
    saved, at = view.state.talk, "view-name"
    name = Field(
        at, "text", "Save what is on show as", "", {"do": "save-view", "at": at},
        error=view.state.errors.get(at, ""), placeholder="a name, then Enter", style="wide",
    )  # fmt: skip
    how = (
        "A view keeps the page, the name, the day and every value, and stays live. Under Present, Page Down and Page "
        "Up step through the views, and the arrow keys through a page's charts. Workspaces and links hold them."
    )
    blocks: list[Block] = [Controls("view-save", [name]), Notes("view-notes", [Note(how, "help")])]
    for number, each in enumerate(saved.views):
        target, settings = {"name": each.name}, each.state.settings
        buttons = [
            Button(f"view-{number}", "Show", {"do": "show-view", **target}, pressed=each.name == saved.on_show),
            Button(f"view-{number}-up", "↑", {"do": "move-view", "by": -1, **target}, help="Earlier"),
            Button(f"view-{number}-down", "↓", {"do": "move-view", "by": 1, **target}, help="Later"),
            Button(f"view-{number}-remove", "Remove", {"do": "remove-view", **target}),
        ]
        where = filter(None, [PAGES[str(settings.get(PAGE.key, PAGE.default))].title, settings.get(shared.ENTITY.key)])
        label = f"{number + 1}. {each.name} ({', '.join(map(str, where))})"
        blocks.append(Controls(f"view-{number}-row", buttons, label, style="title"))
    return blocks


def view_banner(view: View) -> list[Block]:
    """While a saved view is on show: the way back, and a warning if its name has gone."""
    saved, name = view.state.talk, view[shared.ENTITY]
    if saved.own is None:
        return []
    buttons = [
        Button("update-view", "Keep changes", {"do": "save-view", "value": saved.on_show}),
        Button("leave-view", "Back to my settings", {"do": "leave-view"}, primary=True),
    ]
    is_gone = name and view.data.find(name) is None
    gone = Note(f"This view was saved on {name}, which has no quotes now.", "name-gone", "warning")
    label = f"View: {saved.on_show}. Your own settings are set aside."
    return [Controls("view-banner", buttons, label, style="banner"), Notes("view-gone", [gone] if is_gone else [])]


def chart_ids(blocks: Sequence[Block]) -> list[str]:
    return [block.id for block in flatten(blocks) if isinstance(block, Chart)]


def presented(view: View, blocks: Sequence[Block]) -> Sequence[Block]:
    """With a chart chosen: that one at full size, under the answer and whatever qualifies it.

    Each stays in its group, so that the browser can keep it while a new result is worked out.
    """
    shown = view.context.shown
    chart = next((block for block in flatten(blocks) if isinstance(block, Chart) and block.id == view[ALONE]), None)
    is_kept = f"{view[ALONE]}-card" in shown and any(isinstance(block, Kept) for block in flatten(blocks))
    if not (chart or is_kept):
        return blocks
    said: set[str] = set()

    def left_of(block: Block) -> list[Block]:
        if isinstance(block, Group):
            inner = [left for part in block.blocks for left in left_of(part)]
            is_bare = all(isinstance(part, Notes | Group) and not _has_content(part) for part in inner)
            return [Group(block.id, [] if is_bare else inner)]
        if isinstance(block, Notes):
            warnings = [note for note in block.notes if note.level != "note" and note not in said]
            said.update(warnings)
            return [replace(block, notes=warnings)]
        if chart and block is chart:
            return [replace(chart, span=12, height="whole")]
        if isinstance(block, Kept):
            return [block] if block.id in shown else []
        if isinstance(block, Lead) and chart and chart.subject:
            return [Lead(block.id, "", chart.subject)]
        return [block] if isinstance(block, Lead | Progress) else []

    return [left for block in blocks for left in left_of(block)]


def _has_content(block: Notes | Group) -> bool:
    return bool(block.notes if isinstance(block, Notes) else block.blocks)


def strip(view: View, panel: Sequence[PanelSection], blocks: Sequence[Block]) -> list[PanelSection]:
    """The main sliders among those of the side `panel`, and the buttons that step through charts and views."""
    fields = (control for section in panel for control in section.controls if isinstance(control, Field))
    by_key = {field.action.get("key"): field for field in fields}
    sliders = [by_key[key] for key in _MAIN_SLIDERS if key in by_key][:_MOST_SLIDERS]
    owner = "All names" if view[shared.SCOPE] == "all" else maybe(lambda: view.name) or ""
    return [
        PanelSection("strip-owner", [Label("strip-name", owner)] if sliders else [], row=True),
        PanelSection("strip-sliders", sliders, row=True),
        PanelSection("strip-charts", _chart_buttons(view, blocks), row=True),
        PanelSection("strip-views", _view_buttons(view), row=True),
    ]


def _chart_buttons(view: View, blocks: Sequence[Block]) -> list[Control]:
    """They stay while the charts are out of date, or the sliders beside them would move under the hand."""
    charts = chart_ids(blocks)
    is_waiting = "chart-alone" in view.context.shown and any(isinstance(each, Kept) for each in flatten(blocks))
    if not (charts or is_waiting):
        return []
    if view[ALONE] in charts:
        label = f"Chart {charts.index(view[ALONE]) + 1} of {len(charts)}"
        middle = setter("chart-alone", label, {ALONE.key: None}, "Show the whole page again")
    elif not charts:
        middle = setter("chart-alone", "Updating…", {ALONE.key: None}, "Show the whole page")
    else:
        middle = setter("chart-alone", "One chart", {ALONE.key: charts[0]}, "Show one chart alone, at full size")
    return [
        Button("chart-before", "‹", {"do": "step-chart", "by": -1}, help="The chart before (left arrow)"),
        middle,
        Button("chart-after", "›", {"do": "step-chart", "by": 1}, help="The next chart (right arrow)"),
    ]


def _view_buttons(view: View) -> list[Control]:
    saved = view.state.talk
    if not saved.views:
        return []
    count = len(saved.views)
    is_on_show = saved.on_show in saved.names
    label = f"{saved.names.index(saved.on_show) + 1}/{count} {saved.on_show}" if is_on_show else f"Views ({count})"
    return [
        Button("view-before", "«", {"do": "step-view", "by": -1}, help="The view before (Page Up)"),
        Label("view-on-show", label),
        Button("view-after", "»", {"do": "step-view", "by": 1}, help="The next view (Page Down)"),
    ]


ACTIONS: Mapping[str, Handler] = {
    "save-view": lambda view, action: talk.save(view, argument(action, "value", str)),
    "show-view": lambda view, action: talk.show(view, argument(action, "name", str)),
    "step-view": lambda view, action: talk.step(view, argument(action, "by", int)),
    "move-view": lambda view, action: talk.move(view, argument(action, "name", str), argument(action, "by", int)),
    "remove-view": lambda view, action: talk.remove(view, argument(action, "name", str)),
    "edit-picture": lambda view, action: talk.edit_picture(
        view, *(argument(action, name, str) for name in ("picture", "title", "source"))
    ),
    "leave-view": lambda view, action: talk.leave(view),
}
