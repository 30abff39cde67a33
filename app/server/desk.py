"""Services that several processes or machines share: Redis for bytes, Celery for long jobs. Needs the `desk` extra."""

import logging
import threading
import time
from collections.abc import Mapping

import celery
import redis
from celery import signals

from analytics import __version__
from app.server.jobs import JSON, Job, Jobs, Runner, Task, Threads
from app.server.logs import configure_logs
from app.server.services import Services

_SECONDS_KEPT = 7 * 24 * 3600
_TASK = "quanto-basis.run"
# During an upgrade, each version's jobs go to its own workers.
_QUEUE = f"quanto-basis-{__version__}"
_WORKER_NOTE = f"worker:{__version__}"
_WORKER_LEASE = 4.0

_log = logging.getLogger(__name__)


class RedisStore:
    """A `Board` in Redis. What is put lapses a week after its last use."""

    def __init__(self, url: str) -> None:
        self._redis = redis.Redis.from_url(url, socket_connect_timeout=3, socket_timeout=20)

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

    def post(self, key: str, value: bytes, seconds: float) -> None:
        self._redis.set(_named(key), value, px=round(1000 * seconds))

    def claim(self, key: str, seconds: float) -> bool:
        return bool(self._redis.set(_named(key), b"", px=round(1000 * seconds), nx=True))

    def remove(self, key: str) -> None:
        self._redis.delete(_named(key))


class _Workers:
    """Starts jobs on Celery workers, or in this process while no worker is alive."""

    def __init__(self, url: str, runner: Runner) -> None:
        self._celery, self._board, self._threads = _celery(url), runner.board, Threads(runner)

    def where(self) -> str:
        return "celery" if self._alive() else "threads, as no Celery worker is alive"

    def start(self, job: Job) -> bool:
        if not self._alive():
            return self._threads.start(job)
        # A job that is still waiting after a second is sent again, in case it was lost. Workers drop the spare ones.
        if not self._board.claim(f"sent:{job.key}", 1.0):
            return False
        self._celery.send_task(_TASK, (job.key, job.task, job.arguments), argsrepr=job.task)
        return True

    def _alive(self) -> bool:
        return self._board.get(_WORKER_NOTE) is not None


def desk_services(url: str, tasks: Mapping[str, Task]) -> Services:
    store = RedisStore(url)
    runner = Runner(store, store, tasks)
    return Services(store, Jobs(runner, _Workers(url, runner)))


def create_worker(url: str, tasks: Mapping[str, Task]) -> celery.Celery:
    """The application for `celery worker` to run."""
    application, store = _celery(url), RedisStore(url)
    runner = Runner(store, store, tasks)

    def run(key: str, task: str, arguments: Mapping[str, JSON]) -> None:
        try:
            runner.run(Job(key, task, arguments))
        except Exception:  # Celery's own report would repeat the exception's text
            _log.exception("Job %s was lost", task)

    def ready(**_: object) -> None:
        threading.Thread(target=_announce, args=(store,), daemon=True).start()
        _log.info("The worker is ready")

    application.task(run, name=_TASK, shared=False)
    signals.setup_logging.connect(lambda **_: configure_logs(), weak=False)
    signals.worker_ready.connect(ready, weak=False)
    return application


def _announce(store: RedisStore) -> None:
    while True:
        try:
            store.post(_WORKER_NOTE, b"", _WORKER_LEASE)
        except redis.RedisError:
            _log.warning("Redis cannot be reached")
        time.sleep(_WORKER_LEASE / 4)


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
