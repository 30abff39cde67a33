"""The files that the page can save, by name."""

from collections.abc import Callable, Mapping
from functools import partial

from app import data_panel
from app.catalogue import PAGE, SETTINGS
from app.page import Download
from app.pages import PAGES
from app.report.content import Report, build_report
from app.report.page import to_html
from app.report.workbook import to_xlsx
from app.state.sharing import to_workspace
from app.view import View


def _workspace(view: View) -> tuple[str, bytes]:
    return "quanto-basis-workspace.json", to_workspace(view.state, SETTINGS, view.context.services.store)


def _report(extension: str, view: View) -> tuple[str, bytes]:
    """The made-up book goes only into a report on the example quotes, or one asked for from the Risk page."""
    loaded = view.state.data
    with_risk = "book" in loaded or "quotes" not in loaded or view[PAGE] == "risk"
    return f"quanto-basis-{view.market.date}.{extension}", REPORT_FORMATS[extension](build_report(view, with_risk))


REPORT_FORMATS: Mapping[str, Callable[[Report], bytes]] = {"html": to_html, "xlsx": to_xlsx}
DOWNLOADS: Mapping[str, Download] = {
    "workspace": _workspace,
    **{f"report.{extension}": partial(_report, extension) for extension in REPORT_FORMATS},
    **data_panel.DOWNLOADS,
    **{name: download for page in PAGES.values() for name, download in page.downloads.items()},
}
