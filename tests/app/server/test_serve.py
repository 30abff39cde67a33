import json
import os
import socket
import sys

import pytest

from app.cli import main
from tests.app.server.harness import LOOPBACK, free_port, request, running, serving, until

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def no_settings(monkeypatch):
    for name in [name for name in os.environ if name.startswith("QUANTO_BASIS_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def taken_port():
    with socket.create_server((LOOPBACK, 0)) as listener:
        yield listener.getsockname()[1]


def test_a_taken_port_is_explained(taken_port, capsys):
    assert main(["serve", "--port", str(taken_port)]) == 2
    assert f"Port {taken_port} is in use" in capsys.readouterr().err


def test_an_impossible_port_is_explained(capsys):
    assert main(["serve", "--port", "70000"]) == 2
    assert "from 0 to 65535" in capsys.readouterr().err


def test_another_address_needs_a_token(monkeypatch, capsys):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("It tried to listen"))
    assert main(["serve", "--host", "0.0.0.0"]) == 2
    assert "needs an access token" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="The stand-in browser is a POSIX command line")
def test_by_default_it_opens_a_browser_and_serves_only_this_machine(tmp_path, monkeypatch):
    port, opened = free_port(), tmp_path / "opened"
    monkeypatch.setenv("BROWSER", f"sh -c 'echo $0 > {opened}' %s")
    monkeypatch.setenv("DASH_DEBUG", "true")
    with running([sys.executable, "-m", "app", "--port", port], tmp_path / "log", cache_dir=tmp_path) as server:
        server.wait_for(opened.exists)
        assert until(opened.read_text) == f"http://127.0.0.1:{port}/\n"
        status, page = request(port, "/")
        assert status == 200
        assert b'"ui":false' in page
        assert json.loads(request(port, "/health")[1]) == {"status": "ok", "jobs": "threads"}
        assert request(port, "/", headers={"Host": "other.example"})[0] == 403
        assert request(port, "/", headers={"X-Forwarded-For": "192.0.2.7"})[0] == 403
        nested = b"[" * 100_000 + b"]" * 100_000
        assert request(port, "/_dash-update-component", nested, {"Content-Type": "application/json"})[0] == 400


def test_flags_come_before_variables_and_the_token_is_not_logged(tmp_path):
    port, token = free_port(), "a-token-for-tests-only"
    with serving(tmp_path, port, "--url-prefix", "flag", url_prefix="variable", token=token) as server:
        assert request(port, "/flag/")[0] == 401
        assert request(port, "/flag/", headers={"Authorization": f"Bearer {token}"})[0] == 200
        assert token not in server.log
