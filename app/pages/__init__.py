"""The pages, in the order of the top bar. Adding one is one file, and one line here."""

from collections.abc import Mapping

from app.page import Page
from app.pages import approximations, basis, history, method, models, risk, sensitivity

_PAGES = (
    basis.PAGE,
    sensitivity.PAGE,
    history.PAGE,
    approximations.PAGE,
    models.PAGE,
    risk.PAGE,
    method.PAGE,
)

PAGES: Mapping[str, Page] = {page.name: page for page in _PAGES}
