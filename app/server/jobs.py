"""Long work that a page asks for again and again until it is done.

A job is named by its task and arguments, so any process can answer any poll, and users who want the same result share
one run. All that the processes know of each other is a few notes that lapse: one that polls renew, without which the
run stops, and one that the run renews, without which the next poll starts it again.
"""

import functools
import hashlib
import json
import logging
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Protocol, TypeAlias

import analytics
from analytics.errors import InputError
from app.server.store import Board, Store

JSON: TypeAlias = "bool | int | float | str | Sequence[JSON] | Mapping[str, JSON] | None"
Progress: TypeAlias = Callable[[float], None]
Task: TypeAlias = Callable[[Store, Mapping[str, JSON], Progress], bytes]

UNEXPECTED = "The calculation failed unexpectedly. The server's log says where."

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class JobStatus:
    state: Literal["running", "done", "failed"]
    progress: float = 0.0
    result: bytes = b""
    error: str = ""


@dataclass(frozen=True)
class Job:
    key: str
    task: str
    arguments: Mapping[str, JSON]


@dataclass(frozen=True)
class Timing:
    """All in seconds."""

    wait: float = 0.05  # that the poll which starts a job waits for it
    beat: float = 0.15  # between a run's signs of life
    grace: float = 1.0  # that a run outlives a cancel, or its only poll: a slider that passed by
    patience: float = 4.0  # that a run outlives its last poll
    lease: float = 4.0  # without a sign of life, after which a run counts as dead


class _Stopped(BaseException):
    """Raised by `progress`. It passes through a task's `except Exception`."""


@dataclass(frozen=True)
class Runner:
    """Runs jobs, in whichever thread or process calls it."""

    store: Store
    board: Board
    tasks: Mapping[str, Task]
    timing: Timing = Timing()

    def run(self, job: Job) -> None:
        """Run the job, unless it is unwanted, done, or running elsewhere."""
        if not self._wanted(job) or not self.board.claim(f"run:{job.key}", self.timing.lease):
            return
        try:
            if self.store.get(f"result:{job.key}") is None:
                self.store.put(f"result:{job.key}", self._compute(job))
        except _Stopped:
            _log.debug("Job %s stopped: nobody is waiting", job.task)
        except InputError as error:
            self.board.post(f"error:{job.key}", str(error).encode(errors="replace"), self.timing.patience)
        except Exception:
            _log.exception("Job %s failed", job.task)
            self.board.post(f"error:{job.key}", UNEXPECTED.encode(), self.timing.patience)
        finally:
            self.board.remove(f"run:{job.key}")

    def _wanted(self, job: Job) -> bool:
        return self.board.get(f"wanted:{job.key}") is not None

    def _compute(self, job: Job) -> bytes:
        ended, done = threading.Event(), 0.0

        def progress(fraction: float) -> None:
            nonlocal done
            done = min(max(0.0, float(fraction)), 1.0)
            if not heart.is_alive():
                raise _Stopped

        def beat() -> None:
            while not ended.wait(self.timing.beat) and self._wanted(job):
                self.board.post(f"run:{job.key}", repr(done).encode(), self.timing.lease)

        heart = threading.Thread(target=beat, name="job-heart", daemon=True)
        heart.start()
        try:
            return self.tasks[job.task](self.store, job.arguments, progress)
        finally:
            ended.set()
            heart.join()


class Starter(Protocol):
    def start(self, job: Job) -> bool:
        """Hand the job to something that calls `Runner.run`. False if it must be offered again later."""

    def where(self) -> str:
        """What would run a job now, for the health route."""


class Threads:
    """Starts jobs in this process. There is no queue: a job that finds no free thread waits for its next poll."""

    def __init__(self, runner: Runner, most: int = 2) -> None:
        self._runner = runner
        self._free = threading.BoundedSemaphore(most)

    def where(self) -> str:
        return "threads"

    def start(self, job: Job) -> bool:
        if not self._free.acquire(blocking=False):
            return False
        threading.Thread(target=self._run, args=(job,), name="job", daemon=True).start()
        return True

    def _run(self, job: Job) -> None:
        try:
            self._runner.run(job)
        finally:
            self._free.release()


class Jobs:
    """What pages call. Jobs run in threads unless another `starter` is given."""

    def __init__(self, runner: Runner, starter: Starter | None = None) -> None:
        self._runner = runner
        self._board = runner.board
        self._timing = runner.timing
        self._starter = starter or Threads(runner)

    def poll(self, task: str, arguments: Mapping[str, JSON]) -> JobStatus:
        """How the job stands, having started it if need be. Poll about three times a second to keep it going."""
        job = self._job(task, arguments)
        status = self._status(job)
        if status is None or status.state == "running":
            first = self._board.claim(f"polled:{job.key}", 4 * self._timing.patience)
            self._board.post(f"wanted:{job.key}", b"", self._timing.grace if first else self._timing.patience)
        if status is None and self._starter.start(job):
            status = self._wait(job)
        return status or JobStatus("running")

    def cancel(self, task: str, arguments: Mapping[str, JSON]) -> None:
        """Stop the job within a second, unless someone else polls for it meanwhile."""
        self._board.post(f"wanted:{self._job(task, arguments).key}", b"", self._timing.grace)

    def where(self) -> str:
        return self._starter.where()

    def _job(self, task: str, arguments: Mapping[str, JSON]) -> Job:
        if task not in self._runner.tasks:
            raise KeyError(f"No task is named {task!r}.")
        text = json.dumps(dict(arguments), sort_keys=True)
        key = hashlib.sha256(f"{_program()}\n{task}\n{text}".encode()).hexdigest()
        # Through JSON and back, so that a task sees the same types in a thread as on another machine.
        return Job(key, task, json.loads(json.dumps(dict(arguments))))

    def _status(self, job: Job) -> JobStatus | None:
        # The run's note is read first: a run stores its outcome before it takes the note down.
        note = self._board.get(f"run:{job.key}")
        if (result := self._runner.store.get(f"result:{job.key}")) is not None:
            return JobStatus("done", 1.0, result)
        if (error := self._board.get(f"error:{job.key}")) is not None:
            return JobStatus("failed", error=error.decode())
        return None if note is None else JobStatus("running", float(note or 0))

    def _wait(self, job: Job) -> JobStatus | None:
        deadline = time.monotonic() + self._timing.wait
        while True:
            time.sleep(0.005)
            status = self._status(job)
            if (status and status.state != "running") or time.monotonic() > deadline:
                return status


@functools.cache
def _program() -> str:
    """A digest of the program's source, version included, so that no result outlives the code that made it."""
    digest = hashlib.sha256()
    for package in (Path(analytics.__file__).parent, Path(__file__).parents[1]):
        for path in sorted(package.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
