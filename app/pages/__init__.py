"""The pages, in the order of the top bar. Adding one is one file or folder, and one line here."""

from collections.abc import Mapping

from app.pages import method, sensitivity
from app.pages.approximations import page as approximations
from app.pages.basis import page as basis
from app.pages.history import page as history
from app.pages.models import page as models
from app.pages.monitor import page as monitor
from app.pages.page import Page
from app.pages.risk import page as risk
from app.pages.trade import page as trade
from app.state.settings import Choice

_PAGES = (
    basis.PAGE,
    monitor.PAGE,
    trade.PAGE,
    risk.PAGE,
    history.PAGE,
    sensitivity.PAGE,
    approximations.PAGE,
    models.PAGE,
    method.PAGE,
)

PAGES: Mapping[str, Page] = {page.name: page for page in _PAGES}
PAGE = Choice("page", "Page", "basis", {name: page.title for name, page in PAGES.items()})
