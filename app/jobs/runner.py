"""Running long work, in whichever thread or process is free.

A job has one part or many, each named by its task and arguments. So any process can answer any poll, users who want
the same result share one run, and a finished part is never done again. The processes know of each other only through
leases on a `Board`: `wanted`, which polls renew and without which the job stops; and `run`, which a running part
renews and without which the next poll starts it again.

A job has only a few parts under way, one in each of its lanes. A part that ends sends the next of its lane to the back
of the queue, so users take turns, and the work goes on however seldom they poll.
"""

import json
import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from analytics.errors import InputError
from app.jobs.store import Board, Store

JSON: TypeAlias = "bool | int | float | str | Sequence[JSON] | Mapping[str, JSON] | None"
Progress: TypeAlias = Callable[[float], None]
Task: TypeAlias = Callable[[Store, Mapping[str, JSON], Progress], bytes]

UNEXPECTED = "The calculation failed unexpectedly. The server's log says where."

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Timing:
    """All in seconds."""

    wait: float = 0.05  # that the poll which starts a job waits for it
    beat: float = 0.15  # between a run's signs of life
    patience: float = 150.0  # that a job outlives its last poll: a browser polls once a minute from a hidden tab
    lease: float = 4.0  # without a sign of life, after which a run counts as dead


@dataclass(frozen=True)
class Job:
    """Each part is its own key, and the arguments that it adds to the `shared` ones."""

    key: str
    task: str
    shared: Mapping[str, JSON]
    parts: Sequence[tuple[str, Mapping[str, JSON]]]


@dataclass(frozen=True)
class Turn:
    """The part at this `index` of the job that is stored under this key. Its lane goes on at `index + lanes`."""

    job: str
    index: int
    lanes: int


class _Stopped(BaseException):
    """Raised by `progress`. It passes through a task's `except Exception`."""


@dataclass(frozen=True)
class Runner:
    store: Store
    board: Board
    tasks: Mapping[str, Task]
    timing: Timing = Timing()

    def run(self, turn: Turn) -> Turn | None:
        """Run that part, unless it is unwanted, done, or running elsewhere. After a run, give its lane's next turn."""
        if not self._wanted(turn.job) or (stored := self.store.get(f"job:{turn.job}")) is None:
            return None
        job = Job(**json.loads(stored))
        key, own = job.parts[turn.index]
        if not self.board.claim(f"run:{key}", self.timing.lease):
            return None
        try:
            if self._is_done(key):
                return None
            self.store.put(f"result:{key}", self._compute(job, key, {**job.shared, **own}))
        except _Stopped:
            _log.debug("Job %s stopped: nobody is waiting", job.task)
        except InputError as error:
            self._fail(job, str(error))
        except Exception:
            _log.exception("Job %s failed", job.task)
            self._fail(job, UNEXPECTED)
        else:
            later = range(turn.index + turn.lanes, len(job.parts), turn.lanes)
            return next((replace(turn, index=index) for index in later if not self._is_done(job.parts[index][0])), None)
        finally:
            self.board.remove(f"run:{key}")
        return None

    def _is_done(self, key: str) -> bool:
        return self.store.get(f"result:{key}") is not None

    def _wanted(self, job: str) -> bool:
        return self.board.get(f"wanted:{job}") is not None

    def _fail(self, job: Job, message: str) -> None:
        self.board.remove(f"seen:{job.key}")
        self.board.post(f"error:{job.key}", message.encode(errors="replace"), self.timing.patience)
        self.board.remove(f"wanted:{job.key}")

    def _compute(self, job: Job, key: str, arguments: Mapping[str, JSON]) -> bytes:
        ended, done = threading.Event(), 0.0

        def progress(fraction: float) -> None:
            nonlocal done
            done = min(max(0.0, float(fraction)), 1.0)
            if not heart.is_alive():
                raise _Stopped

        def beat() -> None:
            while not ended.wait(self.timing.beat) and self._wanted(job.key):
                self.board.post(f"run:{key}", repr(done).encode(), self.timing.lease)

        heart = threading.Thread(target=beat, name="job-heart", daemon=True)
        heart.start()
        try:
            return self.tasks[job.task](self.store, arguments, progress)
        finally:
            ended.set()
            heart.join()
