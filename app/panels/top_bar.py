"""The top bar: the pages, the way into the data, and the ways of taking a view away."""

from analytics.readers import MOST_BYTES
from app.pages import PAGE, PAGES
from app.panels.drawer import toggle
from app.state.view import View
from components.controls import Button, Control, Upload
from components.nodes import Node
from components.shell import navigation, toolbar


def top_bar(view: View) -> list[Node]:
    pinned = view.state.pinned is not None
    pin = Button(
        "pin", "Unpin" if pinned else "Pin", {"do": "unpin" if pinned else "pin"}, pressed=pinned,
        help="Keep this scenario as a ghost line beside the live one.",
    )  # fmt: skip
    left_out = [file.name for source in view.state.sources if not source.travels for file in source.files]
    share: list[Control] = [
        Button("copy-link", "Copy link", {"do": "copy-link", "left_out": left_out}, help="The link holds this view."),
        Button("save-workspace", "Save workspace", {"do": "download", "name": "workspace"}),
        Upload("open-workspace", "Open workspace…", {"do": "open-workspace"}, MOST_BYTES, multiple=False),
        Button("open-views", "Views for a talk…", {"do": "drawer", "part": "views"}),
        Button("report-html", "Report, to read and print", {"do": "download", "name": "report.html"}),
        Button("report-xlsx", "Report, as an Excel workbook", {"do": "download", "name": "report.xlsx"}),
    ]
    links = navigation([(name, page.title) for name, page in PAGES.items()], view[PAGE])
    return [links, toolbar([toggle(view), pin], [("Share", share)], MOST_BYTES)]
