"""A Chromium and a loopback server, for the benchmarks and the browser tests."""

import logging
import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import flask
import waitress
from playwright.sync_api import Browser, Error, Playwright

_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge")
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-unsafe-swiftshader",
]


class NoBrowserError(Exception):
    pass


def launch(playwright: Playwright, *more_flags: str) -> Browser:
    """The browser named by CHROMIUM, one that is installed, or else one that Playwright fetches."""
    flags = [*_FLAGS, *more_flags]
    for path in filter(None, [os.environ.get("CHROMIUM"), *map(shutil.which, _PROGRAMS)]):
        with suppress(Error):
            return playwright.chromium.launch(executable_path=path, args=flags)
    for channel in (None, "chrome", "msedge"):
        with suppress(Error):
            return playwright.chromium.launch(channel=channel, args=flags)
    with suppress(Error, subprocess.SubprocessError):
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], timeout=600, check=True)
        return playwright.chromium.launch(args=flags)
    raise NoBrowserError("No browser could be found or installed. Install Chromium, or set CHROMIUM to its path.")


@contextmanager
def serving(application: flask.Flask) -> Iterator[str]:
    """The application's address while it is served."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(application, host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.effective_port}/"
    finally:
        server.task_dispatcher.shutdown()
