import time

import pytest

from app.jobs import jobs as jobs_module
from app.jobs.jobs import Jobs, JobStatus
from app.jobs.runner import UNEXPECTED, Runner, Timing
from app.jobs.store import DiskStore
from tests.app.server.harness import until
from tests.app.server.toy_tasks import RAN, TASKS, starts

QUICK = Timing(beat=0.02, patience=1.0)
A = {"name": "a"}


@pytest.fixture
def store(tmp_path):
    return DiskStore(tmp_path)


def make(store, timing=QUICK):
    return Jobs.in_threads(Runner(store, store, TASKS, timing))


def outcome(jobs, task, arguments):
    return until(lambda: (status := jobs.poll(task, arguments)).state != "running" and status)


def test_a_short_job_answers_its_first_poll(store):
    assert make(store, Timing(wait=20)).poll("double", {"quote": 21}) == JobStatus("done", 1.0, [b"42"])


def test_two_processes_share_one_run_and_its_result(store):
    one, other = make(store), make(store)
    until(lambda: one.poll("held", {"name": "a", "x": 1}).progress == 0.25)
    assert other.poll("held", {"x": 1, "name": "a"}) == JobStatus("running", 0.25, [None])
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


def test_a_job_outlasts_polls_that_are_far_apart(store):
    jobs = make(store, Timing(beat=0.02))
    jobs.poll("held", A)
    until(lambda: starts(store, "a"))
    time.sleep(1.5)
    assert jobs.poll("held", A).progress == 0.25
    store.put("release:a", b"")
    assert outcome(jobs, "held", A).state == "done"
    assert len(starts(store, "a")) == 1


def test_a_job_stops_when_the_last_of_its_users_lets_go(store):
    one, other = (make(store, Timing(beat=0.02)).for_user(name) for name in ("one", "other"))
    until(lambda: one.poll("held", A).progress and other.poll("held", A).progress)
    one.cancel("held", A)
    time.sleep(0.2)
    assert store.get("ended:a") is None
    other.let_go(other.unfinished)
    assert until(lambda: store.get("ended:a"))


def test_a_drag_piles_up_nothing(store):
    jobs, names = make(store, Timing(wait=0, beat=0.02)), [str(value) for value in range(50)]
    for busy in ("x", "y"):
        until(lambda busy=busy: jobs.poll("held", {"name": busy}).progress)
    for name in names:
        request = jobs.for_user("one")
        assert request.poll("held", {"name": name}).is_waiting
        request.let_go(request.unfinished)
    for name in ("x", "y", "a"):
        store.put(f"release:{name}", b"")
    assert outcome(jobs, "held", A).state == "done"
    assert [name for name in names if starts(store, name)] == []


def test_users_take_turns_and_finished_parts_are_kept(store):
    jobs, parts = make(store, Timing(wait=0, beat=0.02)), [{"n": number} for number in range(30)]
    RAN.clear()
    for user, count in (("one", 30), ("two", 30), ("three", 1)):
        status = jobs.for_user(user).poll_parts("part", {"user": user}, parts[:count])
    assert status.is_waiting
    store.put("go", b"")
    until(lambda: len(RAN) == 61, seconds=60)
    assert RAN.index(("three", 0)) < 20
    more = until(lambda: (s := jobs.poll_parts("part", {"user": "one"}, [*parts, {"n": 99}])).state == "done" and s)
    assert (more.results[-2:], len(RAN)) == ([b"29", b"99"], 62)


def test_inside_a_job_a_poll_finishes_the_work(store):
    status = Jobs.at_once(store, TASKS).poll_parts("double", {}, [{"quote": 1}, {"quote": 2}])
    assert status == JobStatus("done", 1.0, [b"2", b"4"])
