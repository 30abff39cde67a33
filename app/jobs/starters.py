"""What hands a job's turns to a `Runner`."""

import logging
import threading
from typing import Protocol

from app.jobs.runner import Runner, Turn

_log = logging.getLogger(__name__)


class Starter(Protocol):
    lanes: int
    """How many parts of one job may be under way at once."""

    def start(self, turn: Turn) -> None:
        """Queue the turn. Every poll offers it again until it runs."""

    def where(self) -> str:
        """What would run a job now, for the health route."""


class Threads:
    """Runs turns in this process, in the order in which they came."""

    def __init__(self, runner: Runner, most: int = 2) -> None:
        self.lanes = self._free = most
        self._runner = runner
        self._lock = threading.Lock()
        self._queue: dict[Turn, None] = {}

    def where(self) -> str:
        return "threads"

    def start(self, turn: Turn) -> None:
        with self._lock:
            self._queue[turn] = None
            if self._free:
                self._free -= 1
                threading.Thread(target=self._work, name="job", daemon=True).start()

    def _work(self) -> None:
        following = None
        while turn := self._take(following):
            try:
                following = self._runner.run(turn)
            except Exception:
                _log.exception("A job was lost")
                following = None

    def _take(self, following: Turn | None) -> Turn | None:
        with self._lock:
            if following:
                self._queue[following] = None
            if turn := next(iter(self._queue), None):
                del self._queue[turn]
            else:
                self._free += 1
            return turn


class AtOnce:
    """Runs a job to its end in the thread that polls it: for a command, and for work that is already a job."""

    lanes = 1

    def __init__(self, runner: Runner) -> None:
        self._runner = runner

    def where(self) -> str:
        return "at once"

    def start(self, turn: Turn) -> None:
        following: Turn | None = turn
        while following:
            following = self._runner.run(following)
