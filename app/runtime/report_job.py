"""A report as a long job, which finishes whatever its pages would have waited for."""

from collections.abc import Mapping

from app.jobs.jobs import Jobs, JobStatus
from app.jobs.runner import JSON, Progress, Task
from app.jobs.services import Services
from app.jobs.store import Store
from app.runtime.catalogue import SETTINGS
from app.runtime.downloads import DOWNLOADS
from app.state.context import Context
from app.state.sharing import restore
from app.state.view import View

TASK = "report"


def poll_download(view: View, name: str, ticket: str) -> JobStatus:
    """Each click has a `ticket` of its own, since a report says when it was made."""
    return view.context.services.jobs.poll(TASK, {"name": name, "state": view.state.to_json(), "ticket": ticket})


def named_file(result: bytes) -> tuple[str, bytes]:
    name, _, data = result.partition(b"\n")
    return name.decode(), data


def make_report(tasks: Mapping[str, Task], store: Store, arguments: Mapping[str, JSON], progress: Progress) -> bytes:
    context = Context(Services(store, Jobs.at_once(store, tasks)))
    name, data = DOWNLOADS[str(arguments["name"])](View(restore(arguments["state"], SETTINGS, context), context))
    return f"{name}\n".encode() + data
