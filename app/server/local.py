"""The services of one machine, which need no set-up."""

from pathlib import Path

import platformdirs

from app.jobs.jobs import Jobs
from app.jobs.runner import Runner
from app.jobs.services import Services
from app.jobs.store import DEFAULT_BYTES, DiskStore
from app.runtime.tasks import TASKS


def local_services(directory: Path | None = None, most_bytes: int = DEFAULT_BYTES) -> Services:
    """A disk cache and threads, by default in the user's own cache folder."""
    directory = directory or platformdirs.user_cache_path("quanto-basis", appauthor=False)
    store = DiskStore(directory / "store", most_bytes)
    return Services(store, Jobs.in_threads(Runner(store, DiskStore(directory / "board"), TASKS)))
