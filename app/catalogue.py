"""Every setting that a state may hold."""

from collections.abc import Mapping

from app import data_panel
from app.pages import PAGES
from app.state.settings import AnySetting, Choice
from app.state.shared import SHARED

PAGE = Choice("page", "Page", "basis", {name: page.title for name, page in PAGES.items()})

_OTHERS: list[AnySetting] = [PAGE, *data_panel.SETTINGS, *(own for page in PAGES.values() for own in page.settings)]
SETTINGS: Mapping[str, AnySetting] = {**SHARED, **{setting.key: setting for setting in _OTHERS}}
