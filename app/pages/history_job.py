"""The History page's long job: what it is asked, how it runs, and how the page waits for it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from analytics.history import History, calibrate_history
from analytics.history.results import from_bytes, to_bytes
from analytics.models import make_model
from analytics.readers import Reading
from app.server.jobs import JSON, Jobs, JobStatus, Progress
from app.server.store import Store
from app.state.datasets import Dataset

TASK = "history"


@dataclass(frozen=True)
class Request:
    """Everything that a calibration depends on, and nothing else. An `entity` of None asks for all of them."""

    quotes: dict[str, Any]
    rates: dict[str, Any]
    entity: str | None
    liquid: str | None
    contract: str | None
    model: str
    parameters: dict[str, float]
    options: dict[str, Any]
    """The keywords of `calibrate_history`."""

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(asdict(self), sort_keys=True).encode()).hexdigest()[:32]

    def result(self, jobs: Jobs) -> History:
        """Starts the job if need be, and raises `UnfinishedError` until it is done."""
        status = jobs.poll(TASK, asdict(self))
        if status.state != "done":
            raise UnfinishedError(status)
        return from_bytes(status.result)

    def cancel(self, jobs: Jobs) -> None:
        jobs.cancel(TASK, asdict(self))


class UnfinishedError(Exception):
    """`status` is None for a job that the user has cancelled."""

    def __init__(self, status: JobStatus | None) -> None:
        super().__init__(status)
        self.status = status


def calibrate_days(store: Store, arguments: Mapping[str, JSON], progress: Progress) -> bytes:
    request = Request(**json.loads(json.dumps(arguments)))

    def read_files(stored: object) -> Reading:
        return Dataset.from_json(stored, store).read(store, request.liquid, request.contract)

    reading = read_files(request.quotes)
    quotes = reading.quotes
    history = calibrate_history(
        quotes if request.entity is None else quotes[quotes["entity"] == request.entity],
        make_model(request.model, **request.parameters),
        reading.fx,
        rates=(read_files(request.rates) if request.rates["files"] else reading).rates,
        progress=lambda done, total: progress(done / max(total, 1)),
        **request.options,
    )
    return to_bytes(history)
