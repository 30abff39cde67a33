"""The files that the page can save, by name."""

from codecs import BOM_UTF8
from collections.abc import Callable, Mapping
from functools import partial

from app.pages import PAGES
from app.pages.page import Download
from app.panels import recipes, templates
from app.report.content import Report, build_report, takes_risk
from app.report.page import to_html
from app.report.workbook import to_xlsx
from app.runtime.catalogue import SETTINGS
from app.state.sharing import to_workspace
from app.state.view import View


def _workspace(view: View) -> tuple[str, bytes]:
    return "quanto-basis-workspace.json", to_workspace(view.state, SETTINGS, view.context.services.store)


def _report(extension: str, view: View) -> tuple[str, bytes]:
    report = build_report(view, with_risk=takes_risk(view))
    return f"quanto-basis-{report.date}.{extension}", REPORT_FORMATS[extension](report)


def _for_excel(download: Download, view: View) -> tuple[str, bytes]:
    """Without a byte order mark, Excel takes a CSV file for the local code page and garbles its accents."""
    name, contents = download(view)
    return name, BOM_UTF8 + contents.removeprefix(BOM_UTF8) if name.endswith(".csv") else contents


REPORT_FORMATS: Mapping[str, Callable[[Report], bytes]] = {"html": to_html, "xlsx": to_xlsx}
DOWNLOADS: Mapping[str, Download] = {
    "workspace": _workspace,
    **{f"report.{extension}": partial(_report, extension) for extension in REPORT_FORMATS},
    **{
        name: partial(_for_excel, download)
        for downloads in (templates.DOWNLOADS, recipes.DOWNLOADS, *(page.downloads for page in PAGES.values()))
        for name, download in downloads.items()
    },
}
