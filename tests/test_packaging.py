"""Installed in an empty environment outside the checkout, the program serves the dashboard whole."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.app.server.harness import ROOT, environment, free_port, request, serving, unavailable
from tests.app.server.user import User

pytestmark = pytest.mark.slow

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


@pytest.fixture(autouse=True)
def no_way_back_to_the_checkout(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True, timeout=900)
    if done.returncode and "NewConnectionError" in done.stderr:
        unavailable("pip cannot reach a package index.")
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The programs' folder of a new environment. It gets only the dependencies that the package declares."""
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def wheel(folder):
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        unavailable("This is not a git checkout, or git is missing.")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_installed_program_serves_the_dashboard(source, scripts, tmp_path):
    pip = [*PIP, "--python", scripts.parent]
    run(*pip, "uninstall", "--yes", "quanto-basis", cwd=tmp_path)
    run(*pip, "install", "--no-compile", source(tmp_path), cwd=tmp_path)

    port = free_port()
    with serving(tmp_path, port, program=[scripts / "quanto-basis"], cwd=tmp_path) as server:
        page = request(port, "/")[1].decode()
        linked = re.findall(r'(?:href|src)="(/[^"]+)"', page)
        assert {path: request(port, path)[0] for path in linked} == dict.fromkeys(linked, 200)
        assert "/assets/style.css" in page
        for example in (ROOT / "assets" / "examples").iterdir():
            assert request(port, f"/assets/examples/{example.name}")[0] == 200

        user = User(port).send()
        # Jäckel's quotes for Italy, which calibrate to γ = −0.324 ± 0.054.
        assert "a 32% (± 5) fall in EUR against USD if Italy defaults" in user.text
        for name, _ in user.answer["updates"]["pages"]["children"][0]["props"]["pages"]:
            assert user.set("page", name).wait().answer["page"] == name
        assert user.answer["page"] != "basis"
        assert "withheld" not in server.log, server.log
