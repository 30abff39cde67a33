"""Every setting that a state may hold."""

from collections.abc import Mapping

from app.pages import PAGE, PAGES
from app.panels.talk import ALONE
from app.state.settings import AnySetting
from app.state.shared import SHARED

_OF_PAGES: list[AnySetting] = [PAGE, ALONE, *(own for page in PAGES.values() for own in page.settings)]
SETTINGS: Mapping[str, AnySetting] = {**SHARED, **{setting.key: setting for setting in _OF_PAGES}}
