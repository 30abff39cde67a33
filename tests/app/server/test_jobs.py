import time

import pytest

from app.server import jobs as jobs_module
from app.server.jobs import UNEXPECTED, Jobs, JobStatus, Runner, Timing
from app.server.store import DiskStore
from tests.app.server.harness import until
from tests.app.server.toy_tasks import TASKS, starts

QUICK = Timing(beat=0.02, grace=0.5, patience=1.0)
A = {"name": "a"}


@pytest.fixture
def store(tmp_path):
    return DiskStore(tmp_path)


def make(store, timing=QUICK):
    return Jobs(Runner(store, store, TASKS, timing))


def outcome(jobs, task, arguments):
    return until(lambda: (status := jobs.poll(task, arguments)).state != "running" and status)


def test_a_short_job_answers_its_first_poll(store):
    assert make(store, Timing(wait=20)).poll("double", {"quote": 21}) == JobStatus("done", 1.0, b"42")


def test_two_processes_share_one_run_and_its_result(store):
    one, other = make(store), make(store)
    until(lambda: one.poll("held", {"name": "a", "x": 1}).progress == 0.25)
    assert other.poll("held", {"x": 1, "name": "a"}) == JobStatus("running", 0.25)
    store.put("release:a", b"")
    assert outcome(other, "held", {"x": 1, "name": "a"}).state == "done"
    assert len(starts(store, "a")) == 1


def test_a_changed_program_does_not_reuse_results(store, monkeypatch):
    store.put("release:a", b"")
    outcome(make(store), "held", A)
    monkeypatch.setattr(jobs_module, "_program", lambda: "another version")
    outcome(make(store), "held", A)
    assert len(starts(store, "a")) == 2


def test_only_an_input_error_shows_its_text(store):
    assert outcome(make(store), "double", {"quote": -1}) == JobStatus("failed", error="The 5Y quote is negative.")
    assert outcome(make(store), "broken", {"quote": 131.25}) == JobStatus("failed", error=UNEXPECTED)


def test_a_job_that_nobody_polls_stops_and_can_start_again(store):
    jobs = make(store)
    until(lambda: jobs.poll("held", A).progress)
    until(lambda: store.get("ended:a"))
    store.put("release:a", b"")
    assert outcome(jobs, "held", A).state == "done"
    assert len(starts(store, "a")) == 2


def test_cancel_stops_a_job(store):
    jobs = make(store, Timing(beat=0.02, grace=0.3, patience=600))
    until(lambda: jobs.poll("held", A).progress)
    jobs.poll("held", A)
    jobs.cancel("held", A)
    assert until(lambda: store.get("ended:a"))


def test_cancel_leaves_a_job_to_another_who_waits(store):
    jobs = make(store, Timing(beat=0.02))
    until(lambda: jobs.poll("held", A).progress)
    jobs.cancel("held", A)
    for _ in range(5):
        time.sleep(0.25)
        assert jobs.poll("held", A) == JobStatus("running", 0.25)
    store.put("release:a", b"")
    assert outcome(jobs, "held", A).state == "done"
    assert len(starts(store, "a")) == 1


def test_a_drag_piles_up_nothing(store):
    jobs, names = make(store, Timing(wait=0, beat=0.02, grace=600)), [str(value) for value in range(50)]
    for name in names:
        assert jobs.poll("held", {"name": name}).state == "running"
    for name in [*names, "a"]:
        store.put(f"release:{name}", b"")
    assert outcome(jobs, "held", A).state == "done"
    assert until(lambda: [name for name in names if starts(store, name)] == ["0", "1"])
