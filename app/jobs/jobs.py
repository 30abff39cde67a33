"""Long work that a page asks for again and again until it is done. `runner` says how it is shared out."""

import functools
import hashlib
import json
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import analytics
from app.jobs.runner import JSON as JSON
from app.jobs.runner import Job, Runner, Task, Turn
from app.jobs.runner import Progress as Progress
from app.jobs.starters import AtOnce, Starter, Threads
from app.jobs.store import PrivateBoard, Store


@dataclass(frozen=True)
class JobStatus:
    """`results` has each part's, or None where it is unfinished. A job that `is_waiting` has no part running now."""

    state: Literal["running", "done", "failed"]
    progress: float = 0.0
    results: Sequence[bytes | None] = ()
    error: str = ""
    is_waiting: bool = False

    @property
    def result(self) -> bytes:
        """Of a job with one part."""
        return next(iter(self.results), None) or b""


@dataclass(frozen=True)
class Jobs:
    """What pages call. A job goes on until each `user` who polled it has let it go, or none has polled for long."""

    runner: Runner
    starter: Starter
    user: str = ""
    unfinished: dict[str, JobStatus] = field(default_factory=dict)
    """By their keys, the jobs that were found running. It is kept only for a `user`, who lasts for one request."""

    @classmethod
    def in_threads(cls, runner: Runner) -> "Jobs":
        return cls(runner, Threads(runner))

    @classmethod
    def at_once(cls, store: Store, tasks: Mapping[str, Task]) -> "Jobs":
        """Its first poll finishes a job, with whatever parts the `store` already has."""
        runner = Runner(store, PrivateBoard(), tasks)
        return cls(runner, AtOnce(runner))

    def for_user(self, user: str) -> "Jobs":
        return type(self)(self.runner, self.starter, user)

    def poll(self, task: str, arguments: Mapping[str, JSON]) -> JobStatus:
        """How the job stands, having started it if need be."""
        return self.poll_parts(task, arguments, [{}])

    def poll_parts(
        self, task: str, shared: Mapping[str, JSON], parts: Sequence[Mapping[str, JSON]], start: bool = True
    ) -> JobStatus:
        """The same for a job in `parts` of a second or two each. The task gets `shared | part`.

        Unless it may `start` the job, as in a drag, it only keeps alive one that this user has started.
        """
        job = self._job(task, shared, parts)
        status, turns = self._status(job)
        if not start and status.state == "running" and self.user not in self._users(job.key):
            return status
        if status.state == "running":
            is_new = self._want(job, turns)
            status, _ = self._status(job) if turns else (status, turns)
            deadline = time.monotonic() + (self.runner.timing.wait if is_new else 0.0)
            while status.state == "running" and time.monotonic() < deadline:
                time.sleep(0.005)
                status, _ = self._status(job)
        if self.user and status.state == "running":
            self.unfinished[job.key] = status
        return status

    def cancel(self, task: str, shared: Mapping[str, JSON], parts: Sequence[Mapping[str, JSON]] = ({},)) -> None:
        self.let_go([self._job(task, shared, parts).key])

    def let_go(self, keys: Iterable[str]) -> None:
        """Each of these jobs stops, unless another user waits for it."""
        for key in keys:
            self._post_users(key, self._users(key) - {self.user})

    def where(self) -> str:
        return self.starter.where()

    def _job(self, task: str, shared: Mapping[str, JSON], parts: Sequence[Mapping[str, JSON]]) -> Job:
        if task not in self.runner.tasks:
            raise KeyError(f"No task is named {task!r}.")
        common = _digest([_program(), task, dict(shared)])
        keyed = [(_digest([common, dict(part)]), dict(part)) for part in parts]
        return Job(_digest([key for key, _ in keyed]), task, dict(shared), keyed)

    def _status(self, job: Job) -> tuple[JobStatus, list[Turn]]:
        """With the turns that are due: the first unfinished part of each lane, where it is not running."""
        board, lanes = self.runner.board, self.starter.lanes
        results: list[bytes | None] = []
        heads: dict[int, tuple[int, bytes | None]] = {}
        for index, (key, _) in enumerate(job.parts):
            # The lease is read first: a run stores its outcome before it gives the lease up.
            lease = None if index % lanes in heads else board.get(f"run:{key}")
            results.append(self.runner.store.get(f"result:{key}"))
            if results[-1] is None:
                heads.setdefault(index % lanes, (index, lease))
        if not heads:
            return JobStatus("done", 1.0, results), []
        if error := self._error(job):
            return JobStatus("failed", error=error), []
        running = [float(lease or 0) for _, lease in heads.values() if lease is not None]
        progress = (len(results) - results.count(None) + sum(running)) / len(results)
        turns = [Turn(job.key, index, lanes) for index, lease in heads.values() if lease is None]
        return JobStatus("running", progress, results, is_waiting=not running), turns

    def _error(self, job: Job) -> str:
        """It waits for the slowest poll, and lapses soon after it is first seen, so that the job can be tried again."""
        board, timing = self.runner.board, self.runner.timing
        error = board.get(f"error:{job.key}")
        if error is not None and board.claim(f"seen:{job.key}", timing.patience):
            board.post(f"error:{job.key}", error, timing.lease)
        return (error or b"").decode()

    def _want(self, job: Job, turns: Sequence[Turn]) -> bool:
        """True if nobody wanted it before."""
        users = self._users(job.key)
        self._post_users(job.key, users | {self.user})
        if turns and self.runner.store.get(f"job:{job.key}") is None:
            self.runner.store.put(f"job:{job.key}", json.dumps(vars(job)).encode())
        for turn in turns:
            self.starter.start(turn)
        return not users

    def _users(self, key: str) -> set[str]:
        return set(json.loads(self.runner.board.get(f"wanted:{key}") or b"[]"))

    def _post_users(self, key: str, users: set[str]) -> None:
        if users:
            self.runner.board.post(f"wanted:{key}", json.dumps(sorted(users)).encode(), self.runner.timing.patience)
        else:
            self.runner.board.remove(f"wanted:{key}")


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@functools.cache
def _program() -> str:
    """A digest of the program's source, version included, so that no result outlives the code that made it."""
    digest = hashlib.sha256()
    for package in (Path(analytics.__file__).parent, Path(__file__).parents[1]):
        for path in sorted(package.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
