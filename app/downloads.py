"""The files that the page can save, by name."""

from collections.abc import Mapping

from app import data_panel
from app.page import Download
from app.pages import PAGES
from app.state.sharing import to_workspace
from app.view import View


def _workspace(view: View) -> tuple[str, bytes]:
    return "quanto-basis-workspace.json", to_workspace(view.state, view.context.services.store)


DOWNLOADS: Mapping[str, Download] = {
    "workspace": _workspace,
    **data_panel.DOWNLOADS,
    **{name: download for page in PAGES.values() for name, download in page.downloads.items()},
}
