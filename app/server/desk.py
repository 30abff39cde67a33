"""Services that several processes or machines share: Redis for bytes, Celery for long jobs. Needs the `desk` extra."""

import contextlib
import logging
import os
import threading
import time
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import astuple

import billiard
import celery
import redis
from celery import signals
from kombu.exceptions import OperationalError

from analytics import __version__
from app.jobs.jobs import Jobs
from app.jobs.runner import Runner, Task, Turn
from app.jobs.services import Services
from app.jobs.starters import Threads
from app.jobs.store import Board, PassingError
from app.server.logs import configure_logs

_SECONDS_KEPT = 7 * 24 * 3600
_TASK, _PROBE = "quanto-basis.turn", "quanto-basis.probe"
# During an upgrade, each version's jobs go to its own workers.
_QUEUE = f"quanto-basis-{__version__}"
_WORKER_NOTE = f"worker:{__version__}"
_WORKER_LEASE = 4.0

_log = logging.getLogger(__name__)


@contextlib.contextmanager
def _reaching_redis() -> Iterator[None]:
    try:
        yield
    except (redis.RedisError, OperationalError):
        _log.warning("Redis cannot be reached")
        raise PassingError(
            "The server cannot reach its Redis, which keeps large files and long jobs. Nothing you entered is lost: "
            "try again when it is back."
        ) from None


class RedisStore:
    """A `Board` in Redis. What is put lapses a week after its last use."""

    def __init__(self, url: str) -> None:
        self._redis = redis.Redis.from_url(url, socket_connect_timeout=3, socket_timeout=20)

    @_reaching_redis()
    def get(self, key: str) -> bytes | None:
        with self._redis.pipeline(transaction=False) as pipeline:
            pipeline.get(_named(key))
            pipeline.ttl(_named(key))
            value, seconds_left = pipeline.execute()
        if 3600 < seconds_left < _SECONDS_KEPT - 3600:
            self._redis.expire(_named(key), _SECONDS_KEPT)
        return value if isinstance(value, bytes) else None

    def put(self, key: str, value: bytes) -> None:
        self.post(key, value, _SECONDS_KEPT)

    @_reaching_redis()
    def post(self, key: str, value: bytes, seconds: float) -> None:
        self._redis.set(_named(key), value, px=round(1000 * seconds))

    @_reaching_redis()
    def claim(self, key: str, seconds: float) -> bool:
        return bool(self._redis.set(_named(key), b"", px=round(1000 * seconds), nx=True))

    @_reaching_redis()
    def remove(self, key: str) -> None:
        self._redis.delete(_named(key))


class _Workers:
    """Starts jobs on Celery workers, or in this process while no worker is alive."""

    lanes = 4

    def __init__(self, url: str, runner: Runner) -> None:
        self._celery, self._board, self._threads = _celery(url), runner.board, Threads(runner)

    def where(self) -> str:
        return "celery" if self._alive() else "threads, as no Celery worker is alive"

    def start(self, turn: Turn) -> None:
        if self._alive():
            _send(self._celery, self._board, turn)
        else:
            self._threads.start(turn)

    def _alive(self) -> bool:
        return self._board.get(_WORKER_NOTE) is not None


def desk_services(url: str, tasks: Mapping[str, Task]) -> Services:
    store = RedisStore(url)
    runner = Runner(store, store, tasks)
    return Services(store, Jobs(runner, _Workers(url, runner)))


def create_worker(url: str, tasks: Mapping[str, Task], module: str) -> celery.Celery:
    """The application for `celery worker` to run, made by importing `module`."""
    application, store = _celery(url), RedisStore(url)
    runner = Runner(store, store, tasks)

    def run(job: str, index: int, lanes: int) -> None:
        try:
            store.remove(f"sent:{job}:{index}")
            if following := runner.run(Turn(job, index, lanes)):
                _send(application, store, following)
        except Exception:  # Celery's own report would repeat the exception's text
            _log.exception("A job was lost")

    def probe(name: str) -> None:
        store.post(f"probe:{name}", b"", 60.0)

    def ready(**_: object) -> None:
        threading.Thread(target=_announce, args=(application, store), daemon=True).start()

    application.task(run, name=_TASK, shared=False)
    application.task(probe, name=_PROBE, shared=False)
    signals.setup_logging.connect(lambda **_: configure_logs(), weak=False)
    signals.worker_ready.connect(ready, weak=False)
    if billiard.get_start_method() != "fork":
        # A child that is spawned, as on macOS, starts with no tasks. These tell Celery to set them up there.
        application.conf.imports = [module]
        os.environ["FORKED_BY_MULTIPROCESSING"] = "1"
    return application


@_reaching_redis()
def _send(application: celery.Celery, board: Board, turn: Turn) -> None:
    """One that no worker has taken after a few seconds is sent again, in case it was lost. Spare ones are dropped."""
    if board.claim(f"sent:{turn.job}:{turn.index}", _WORKER_LEASE):
        application.send_task(_TASK, astuple(turn))


def _announce(application: celery.Celery, store: RedisStore) -> None:
    """The worker counts as alive only once a task has really run."""
    name, works = uuid.uuid4().hex, False
    while True:
        with contextlib.suppress(PassingError), _reaching_redis():
            if not works and (works := store.get(f"probe:{name}") is not None):
                _log.info("The worker is ready")
            if works:
                store.post(_WORKER_NOTE, b"", _WORKER_LEASE)
            elif store.claim(f"sent:{name}", _WORKER_LEASE):
                application.send_task(_PROBE, (name,))
        time.sleep(_WORKER_LEASE / 4 if works else 0.1)


def _celery(url: str) -> celery.Celery:
    if url.startswith("rediss:") and "ssl_cert_reqs=" not in url:
        # Left to itself, Celery would accept any certificate.
        url += ("&" if "?" in url else "?") + "ssl_cert_reqs=required"
    application = celery.Celery("quanto-basis", broker=url, set_as_current=False)
    application.conf.update(
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        task_default_queue=_QUEUE,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    return application


def _named(key: str) -> str:
    return f"quanto-basis:{key}"
