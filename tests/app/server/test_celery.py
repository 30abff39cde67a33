"""Jobs on a real Redis and a real Celery worker."""

import os
import signal
import ssl

import pytest

from app.server.desk import _celery, desk_services
from app.server.jobs import UNEXPECTED, JobStatus
from tests.app.server.harness import celery_worker, redis_server, until
from tests.app.server.toy_tasks import TASKS, starts


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desk")
    with redis_server(folder) as url, celery_worker(folder, url, "tests.app.server.toy_tasks") as worker:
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


def test_threads_stand_in_while_no_worker_is_alive(tmp_path):
    with redis_server(tmp_path) as url:
        jobs = desk_services(url, TASKS).jobs
        assert "no Celery worker" in jobs.where()
        assert outcome(jobs, "double", {"quote": 21}).result == b"42"


@pytest.mark.parametrize("query", ["", "?ssl_ca_certs=authority.pem"])
def test_the_brokers_certificate_is_checked(query):
    assert _celery(f"rediss://127.0.0.1/0{query}").connection().ssl["ssl_cert_reqs"] == ssl.CERT_REQUIRED
