"""The History page's long job: what it is asked, how it runs, and how the page waits for it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from analytics.errors import InputError
from analytics.history import History, fit_history
from analytics.history.results import from_bytes, to_bytes
from analytics.inputs.market_data import MarketData
from app.jobs.jobs import JSON, Jobs, JobStatus, Progress
from app.jobs.store import Store
from app.state.pool import data_for_a_job
from app.state.state import sources_from_json, values_from_json
from app.state.view import View

TASK = "history"
_REFUSED = b"refused: "


@dataclass(frozen=True)
class Request:
    """Everything that a calibration depends on, and nothing else."""

    sources: list[dict[str, Any]]
    name: str
    model: str
    convention: str
    typed: list[dict[str, Any]]
    options: dict[str, Any]
    """The other keywords of `fit_history`."""

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(vars(self), sort_keys=True).encode()).hexdigest()[:32]

    def cancel(self, jobs: Jobs) -> None:
        jobs.cancel(TASK, {}, [asdict(self)])

    def fit(self, data: MarketData, **more: Any) -> History:
        assumptions = replace(values_from_json(self.typed), model=self.model, convention=self.convention)
        return fit_history(data, self.name, assumptions=assumptions, **self.options, **more)


class UnfinishedError(Exception):
    """`status` is None for a job that the user has cancelled."""

    def __init__(self, status: JobStatus | None) -> None:
        super().__init__()
        self.status = status

    @property
    def is_running(self) -> bool:
        return self.status is not None and self.status.state == "running"


def histories(view: View, requests: Sequence[Request], start: bool = True) -> list[History | UnfinishedError]:
    """One job, with a part for each name. It is not started in a drag, whose next step would end it."""
    memo, parts = view.context.large_results, [asdict(request) for request in requests]
    found = [memo.peek(("history", request.digest)) for request in requests]
    if all(history is not None for history in found):
        return found
    status = view.context.services.jobs.poll_parts(TASK, {}, parts, start and not view.dragging)

    def outcome(request: Request, result: bytes | None) -> History | UnfinishedError:
        if result is None:
            return UnfinishedError(status)
        if result.startswith(_REFUSED):
            return UnfinishedError(JobStatus("failed", error=result.removeprefix(_REFUSED).decode()))
        return memo.get(("history", request.digest), lambda: from_bytes(result))

    return list(map(outcome, requests, status.results or [None] * len(requests)))


def calibrate_days(store: Store, arguments: Mapping[str, JSON], progress: Progress) -> bytes:
    """A refusal is a result too, so that it does not end the other names' parts."""
    request = Request(**json.loads(json.dumps(arguments)))
    data = data_for_a_job(sources_from_json(request.sources, store), store)
    try:
        return to_bytes(request.fit(data, progress=lambda done, total: progress(done / max(total, 1))))
    except InputError as error:
        return _REFUSED + str(error).encode(errors="replace")
