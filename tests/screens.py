"""Drive the dashboard's logic with no browser."""

from app.catalogue import PAGE
from app.pages import PAGES
from app.screen import act, current_view
from app.server.local import local_services
from app.view import Context, attempt
from components.blocks import flatten


class Screen:
    def __init__(self, directory):
        self.view = current_view(None, Context(local_services(directory)))

    def do(self, name, **arguments):
        self.view = self.view.of(act(self.view, {"do": name, **arguments}))
        return self

    def set(self, key, value):
        """As if typed in the setting's field."""
        return self.do("set", key=key, at=key, value=value)

    def load(self, slot, name, text):
        return self.do("load", slot=slot, files=[{"name": name, "text": text}])

    @property
    def errors(self):
        return dict(self.view.state.errors)

    def blocks(self):
        """The current page's blocks by id. Anything but bad input raises."""
        page = PAGES[self.view[PAGE]]
        return {block.id: block for block in flatten(attempt("page", lambda: page.render(self.view)))}
