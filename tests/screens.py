"""Drive the dashboard's logic with no browser."""

import threading
import time
from dataclasses import replace

from app.pages import PAGE, PAGES
from app.panels.choices import above_the_answer, open_question
from app.panels.drawer import drawer
from app.panels.side_panel import side_panel
from app.runtime.screen import act, current_view
from app.server.local import local_services
from app.state.context import Context
from app.state.memo import Memo
from app.state.view import attempt
from components.blocks import Controls, Notes, Progress, flatten

_READ = Memo(400)


class ReadOnce(Context):
    """Files that need no store are read once for all tests, as for all of a server's users. Nothing else is shared."""

    def _memo(self, sources):
        return _READ if all(source.travels for source in sources) else super()._memo(sources)


class Screen:
    def __init__(self, directory, **memos):
        self.view = current_view(None, ReadOnce(local_services(directory), **memos))

    def do(self, name, /, **arguments):
        self.view = self.view.of(act(self.view, {"do": name, **arguments}))
        return self

    def set(self, key, value):
        """As if typed in the setting's field."""
        return self.do("set", key=key, at=key, value=value)

    def drag(self, key, value):
        return self.do("set", key=key, at=key, value=value, dragged=True)

    def paste(self, text):
        return self.do("paste", text=text)

    def load(self, name, text, *more):
        """Files that are dropped together, each as its name and then its text."""
        parts = (name, text, *more)
        return self.do("load", files=[{"name": n, "text": t} for n, t in zip(parts[::2], parts[1::2], strict=True)])

    def operate(self, name, **value):
        """Press a button or change a field, wherever on the screen it is."""
        action = dict(self.controls()[name].action) | value
        return self.do(action.pop("do"), **action)

    @property
    def errors(self):
        return dict(self.view.state.errors)

    @property
    def page(self):
        return PAGES[self.view[PAGE]]

    def blocks(self):
        """The current page's blocks by id. Anything but bad input raises."""
        view, page = self.view, self.page
        blocks = open_question(view, page.needs(view)) or attempt("page", lambda: page.render(view))
        return {block.id: block for block in flatten(blocks)}

    def finished(self):
        """The same, once no job is running."""
        deadline, blocks = time.monotonic() + 300, self.blocks()
        while any(isinstance(block, Progress) for block in blocks.values()):
            assert time.monotonic() < deadline
            time.sleep(0.005)
            # Drawing the page again and again would only hold the job up.
            for thread in threading.enumerate():
                if thread.name == "job" and thread.is_alive():
                    thread.join(timeout=1)
            blocks = self.blocks()
        return blocks

    def frame(self):
        """The blocks around the page, by id: those above the answer, and the drawer's."""
        view = self.view
        return {block.id: block for block in flatten([*above_the_answer(view, self.page.needs(view)), *drawer(view)])}

    def panel(self):
        """The side panel's controls by id."""
        sections = side_panel(self.view, self.page.needs(self.view))
        return {control.id: control for section in sections for control in (*section.tools, *section.controls)}

    def controls(self):
        rows = [block for block in (self.blocks() | self.frame()).values() if isinstance(block, Controls)]
        return self.panel() | {control.id: control for row in rows for control in row.controls}

    def without_messages(self):
        return replace(self.view.state, drawer={}, errors={})


def error_notes(blocks):
    """What stands on a page in place of a result."""
    notes = (note for block in blocks.values() if isinstance(block, Notes) for note in block.notes)
    return [str(note) for note in notes if note.level == "error"]
