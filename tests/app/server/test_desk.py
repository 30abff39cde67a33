"""A whole desk: gunicorn, Redis and Celery, twenty users at once, and a web worker killed under them."""

import json
import os
import re
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.server.harness import LOOPBACK, celery_worker, free_port, redis_server, request, running, until
from tests.app.server.user import User, flat_quotes

pytestmark = pytest.mark.slow

TOKEN, PREFIX = "a-token-for-tests-only", "/quanto/"
NAMES = [f"Name {letter}land" for letter in "ABCDEFGHIJKLMNOPQRST"]

# With continuous premiums and a hazard that is flat and all but certain, a par spread is (1 − R) λ in closed form.
# So the contract spread is 1 + γ times the liquid one.
CLOSED_FORM = {"scope": "all", "convention": "continuous", "sigma_y": 0.001, "rho": 0.0}


@pytest.fixture
def desk(tmp_path, monkeypatch):
    for name in ("HOME", "XDG_RUNTIME_DIR"):  # where gunicorn puts its control socket
        monkeypatch.setenv(name, str(tmp_path))
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "app.wsgi:application", "--bind", f"{LOOPBACK}:{port}"]
    command += ["--workers", 2, "--threads", 4, "--access-logfile", "-"]
    with (
        redis_server(tmp_path) as url,
        running(command, tmp_path / "web.log", redis_url=url, token=TOKEN, url_prefix=PREFIX) as web,
        celery_worker(tmp_path, url) as worker,
    ):
        web.wait_for(lambda: web.log.count("Booting worker") == 2)
        until(lambda: json.loads(request(port, PREFIX + "health")[1])["jobs"] == "celery")
        yield port, web, worker


def work(user, number):
    name, liquid_bp, gamma = NAMES[number], 200 + 20 * number, -0.1 - 0.02 * number
    user.send({"do": "apply", "values": CLOSED_FORM})
    user.upload("quotes.csv", flat_quotes(name, liquid_bp, gamma, days=400))
    assert "digest" in user.state["sources"][0]["files"][0], "The file should stay in Redis"
    assert f"Implied jump γ −{-gamma:.3f}" in user.text
    for dragged in (-0.25, -0.5, -0.75):
        user.drag("gamma", dragged)
        assert f"Model basis, 5Y {-dragged * liquid_bp:.1f} bp" in user.text
        assert [other for other in NAMES if other in user.text] == [name]
    user.send({"do": "remove-source", "source": 0}, {"do": "apply", "values": {"gamma": None}})
    user.upload("history.csv", flat_quotes(name, liquid_bp, gamma, days=20)).set("page", "history").wait()
    assert f"a fall of {-gamma:.0%} in EUR against USD if {name} defaults" in user.text
    assert user.state["errors"] == {}


def test_twenty_users_get_their_own_answers_while_a_worker_is_killed(desk):
    port, web, worker = desk
    users = [User(port, PREFIX, TOKEN) for _ in NAMES]
    with ThreadPoolExecutor(len(users)) as pool:
        sessions = [pool.submit(work, user, number) for number, user in enumerate(users)]
        until(lambda: sum(user.requests for user in users) >= 3 * len(users), seconds=60)
        os.kill(int(re.search(r"Booting worker with pid: (\d+)", web.log)[1]), signal.SIGKILL)
        assert not all(session.done() for session in sessions)
        for session in sessions:
            session.result()
    print(f"{sum(user.requests for user in users)} requests, {sum(user.retries for user in users)} sent again")
    until(lambda: web.log.count("Booting worker") == 3)
    assert max(user.retries for user in users) <= 1
    for log in (web.log, worker.log):
        assert not any(secret in log for secret in ("Traceback", "withheld", TOKEN, *NAMES)), log
