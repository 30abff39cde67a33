"""A job on many names, on two Celery workers against one. It needs `redis-server` and two free cores."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict

from analytics.history.simulation import Name, simulate
from app.jobs.services import Services
from app.pages.history.job import TASK, Request
from app.runtime.tasks import TASKS
from app.server.desk import desk_services
from app.state.datasets import Dataset, File
from benchmarks.timing import Ratio

_NAMES, _DAYS = [f"Name {number}" for number in range(24)], 250


@contextlib.contextmanager
def _running(*command: str, **variables: str) -> Iterator[None]:
    process = subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT)
    try:
        yield
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def _desk(workers: int) -> Iterator[Services]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    url = f"redis://127.0.0.1:{port}/0"
    worker = sys.executable, "-m", "celery", "-A", "app.worker", "worker", "--concurrency", str(workers)
    with _running("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""):
        time.sleep(1)
        with _running(*worker, QUANTO_BASIS_REDIS_URL=url):
            services, deadline = desk_services(url, TASKS), time.monotonic() + 120
            while services.jobs.where() != "celery":
                if time.monotonic() > deadline:
                    raise TimeoutError("The Celery worker did not start.")
                time.sleep(0.2)
            yield services


def _seconds(workers: int, quotes: bytes) -> float:
    with _desk(workers) as services:
        source = Dataset((File.keep("quotes.csv", quotes, services.store),))
        request = asdict(Request([source.to_json()], "", "lognormal", "isda", [], {}))
        start, parts = time.perf_counter(), [{"name": name} for name in _NAMES]
        while (status := services.jobs.poll_parts(TASK, request, parts)).state == "running":
            time.sleep(0.3)
        if status.error:
            raise RuntimeError(status.error)
        return time.perf_counter() - start


def run() -> list[Ratio]:
    if not shutil.which("redis-server"):
        print("The benchmark of jobs needs redis-server.")
        return []
    table = simulate([Name(name) for name in _NAMES], _DAYS, seed=1)[0].rename(columns={"tenor_years": "tenor"})
    quotes = table[["date", "entity", "currency", "tenor", "bid_bp", "ask_bp"]].to_csv(index=False).encode()
    return [Ratio("24 histories on two workers", "one worker", _seconds(2, quotes), _seconds(1, quotes), 1 / 1.6)]
