"""Jobs on a real Redis and a real Celery worker."""

import os
import signal
import ssl

import pytest

from app.jobs.jobs import JobStatus
from app.jobs.runner import UNEXPECTED
from app.runtime.screen import respond
from app.runtime.tasks import TASKS as REAL_TASKS
from app.server.desk import _celery, desk_services
from app.state.context import Context
from components.nodes import to_json
from tests.app.server.harness import celery_worker, redis_server, until
from tests.app.server.toy_tasks import TASKS, starts

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=["fork", "spawn"])
def desk(tmp_path_factory, request):
    """Celery forks its children on Linux, and spawns them on macOS."""
    folder, toys = tmp_path_factory.mktemp("desk"), "tests.app.server.toy_tasks"
    with redis_server(folder) as url, celery_worker(folder, url, toys, test_start=request.param) as worker:
        services = desk_services(url, TASKS)
        until(lambda: services.jobs.where() == "celery")
        yield services.store, services.jobs, worker


def outcome(jobs, task, arguments):
    return until(lambda: (status := jobs.poll(task, arguments)).state != "running" and status)


def test_a_job_outlives_the_worker_that_ran_it(desk):
    store, jobs, _ = desk
    until(lambda: jobs.poll("held", {"name": "a"}).progress == 0.25)
    [first] = starts(store, "a")
    assert first != os.getpid()
    os.kill(first, signal.SIGKILL)
    store.put("release:a", b"")
    status = outcome(jobs, "held", {"name": "a"})
    assert status.state == "done"
    assert int(status.result) not in (first, os.getpid())
    assert len(starts(store, "a")) == 2


def test_cancel_reaches_the_worker(desk):
    store, jobs, _ = desk
    until(lambda: jobs.poll("held", {"name": "b"}).progress)
    jobs.cancel("held", {"name": "b"})
    assert until(lambda: store.get("ended:b"))


def test_a_failure_is_logged_without_its_quotes(desk):
    _, jobs, worker = desk
    assert outcome(jobs, "double", {"quote": -1}) == JobStatus("failed", error="The 5Y quote is negative.")
    assert outcome(jobs, "broken", {"quote": 131.25}) == JobStatus("failed", error=UNEXPECTED)
    assert "in broken" in worker.log
    assert "ValueError" in worker.log
    assert "131.25" not in worker.log


def test_the_parts_of_a_job_all_run_after_one_poll(desk):
    store, jobs, _ = desk
    names = [f"part {number}" for number in range(9)]
    jobs.poll_parts("held", {}, [{"name": name} for name in names])
    for name in names:
        store.put(f"release:{name}", b"")
    assert until(lambda: all(store.get(f"ended:{name}") for name in names))


def test_a_lost_redis_is_named_on_the_page(tmp_path):
    with redis_server(tmp_path) as url:
        context = Context(desk_services(url, REAL_TASKS))
    answer = respond({"actions": [{"do": "set", "key": "page", "value": "history"}]}, context)
    assert b"cannot reach its Redis" in to_json(answer["updates"])


def test_threads_stand_in_while_no_worker_is_alive(tmp_path):
    with redis_server(tmp_path) as url:
        jobs = desk_services(url, TASKS).jobs
        assert "no Celery worker" in jobs.where()
        assert outcome(jobs, "double", {"quote": 21}).result == b"42"


@pytest.mark.parametrize("query", ["", "?ssl_ca_certs=authority.pem"])
def test_the_brokers_certificate_is_checked(query):
    assert _celery(f"rediss://127.0.0.1/0{query}").connection().ssl["ssl_cert_reqs"] == ssl.CERT_REQUIRED
