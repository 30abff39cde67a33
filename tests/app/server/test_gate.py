"""Who gets through to the dashboard. No request here leaves the process: addresses and names are only headers."""

import subprocess
import sys
import time

import flask
import pytest
from werkzeug.test import Client

from analytics.errors import InputError
from app.runtime.dashboard import create_dashboard
from app.server.desk import desk_services
from app.server.gate import Gate
from app.server.local import local_services
from app.server.settings import Settings
from tests.app.server.harness import ROOT, redis_server

TOKEN = "a-token-for-tests-only"
LOCAL, REMOTE = "127.0.0.1", "192.0.2.7"


@pytest.fixture
def visitor(tmp_path):
    def make(peer=LOCAL, on_loopback=False, services=None, **variables):
        variables = {f"QUANTO_BASIS_{name.upper()}": value for name, value in variables.items()}
        settings = Settings.from_environment(variables, on_loopback)
        dashboard = flask.Flask(__name__)
        for path in ("", "files"):
            page = "dashboard<script>start()</script>"
            dashboard.add_url_rule(settings.url_prefix + path, path, page.format, methods=["GET", "POST"])
        gate = Gate(dashboard, services or local_services(tmp_path), settings)
        return Client(lambda environ, start: gate(environ | {"REMOTE_ADDR": peer}, start))

    return make


def status(client, path="/", method="GET", **headers):
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    return client.open(path, method=method, headers=named).status_code


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST.:8050", "127.0.0.1:8050", "[::1]:8050"])
def test_loopback_names_are_served(visitor, host):
    assert status(visitor(), Host=host) == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example", "127.0.0.1.example", "a@localhost", "0"])
@pytest.mark.parametrize("settings", [{}, {"proxy_signs_in": "true"}, {"token": TOKEN, "on_loopback": True}])
def test_foreign_hosts_are_refused_on_loopback(visitor, host, settings):
    client = visitor(**settings)
    assert status(client, Host=host) == status(client, "/health", Host=host) == 403


def test_allowed_hosts_are_the_only_other_names(visitor):
    client = visitor(REMOTE, proxy_signs_in="yes", allowed_hosts="Desk.example, risk.example:443")
    hosts = ("desk.example:8050", "risk.example", "other.example")
    assert [status(client, Host=host) for host in hosts] == [200, 200, 403]


def test_with_no_settings_only_this_machine_is_served(visitor):
    assert status(visitor(REMOTE), Host="localhost") == 403
    assert status(visitor(peer=""), Host="localhost") == 403
    assert status(visitor(), X_Forwarded_For=REMOTE) == 403
    assert status(visitor(REMOTE, allowed_hosts="desk.example"), Host="desk.example") == 403
    assert status(visitor(REMOTE, proxy_signs_in="true"), Host="desk.example") == 200


@pytest.mark.parametrize("peer", [LOCAL, REMOTE])
def test_a_token_is_needed_once_it_is_set(visitor, peer):
    client = visitor(peer, token=TOKEN)
    assert status(client) == status(client, "/files", "POST") == status(client, f"/?token={TOKEN}") == 401
    assert status(client, Authorization="Bearer wröng") == 401
    assert status(client, Authorization=f"Bearer {TOKEN}") == 200


def test_signing_in_leaves_a_cookie_that_is_not_the_token_and_lapses(visitor, monkeypatch):
    client = visitor(REMOTE, token=TOKEN)
    assert status(client, "/sign-in", "POST", X_Access_Token="wrong") == 401
    cookie = client.post("/sign-in", headers={"X-Access-Token": TOKEN}).headers["Set-Cookie"]
    assert "HttpOnly" in cookie
    assert TOKEN not in cookie
    assert status(client) == 200

    name, value = cookie.split(";")[0].split("=")

    def with_cookie(value, token=TOKEN):
        fresh = visitor(REMOTE, token=token)
        fresh.set_cookie(name, value)
        return status(fresh)

    assert with_cookie(value) == 200
    assert with_cookie("9" + value) == with_cookie("é.") == with_cookie(value, token=TOKEN + "2") == 401
    next_year = time.time() + 365 * 86400
    monkeypatch.setattr(time, "time", lambda: next_year)
    assert with_cookie(value) == 401


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({}, 200),
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "https://desk.example", "Sec_Fetch_Site": "same-origin"}, 200),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec_Fetch_Site": "same-site"}, 403),
        ({"Sec_Fetch_Site": "cross-site"}, 403),
    ],
)
def test_posts_from_other_origins_are_refused(visitor, headers, expected):
    assert status(visitor(), "/files", "POST", **headers) == expected


def test_a_link_from_another_site_opens(visitor):
    assert status(visitor(), Sec_Fetch_Site="cross-site") == 200


def test_requests_are_limited_in_size(visitor):
    def post(path, size):
        return visitor().post(path, environ_overrides={"CONTENT_LENGTH": str(size)})

    assert post("/files", 100_000_000).status_code == 200
    assert post("/files", 120_000_000).text == "That is 120.0 MB; the limit is 100 MB."
    assert post("/", 17_000_000).status_code == 413
    assert status(visitor(), "/files", "POST", Transfer_Encoding="chunked") == 411


def test_a_browser_may_keep_plotly_but_no_page_or_answer(tmp_path):
    services = local_services(tmp_path)
    settings = Settings.from_environment({"QUANTO_BASIS_URL_PREFIX": "/desk/"}, True)
    gate = Gate(create_dashboard(services, "/desk/").server, services, settings)
    client = Client(lambda environ, start: gate(environ | {"REMOTE_ADDR": LOCAL}, start))
    plotly = "/desk/_dash-component-suites/plotly/package_data/plotly.min.js"
    first = client.get(plotly)
    again = client.get(plotly, headers={"If-None-Match": first.headers["ETag"]})
    assert (first.status_code, again.status_code) == (200, 304)
    assert first.headers["Cache-Control"] == again.headers["Cache-Control"] == "no-cache"
    for private in (client.get("/desk/"), client.post("/desk/files", data=b"quotes")):
        assert (private.status_code, private.headers["Cache-Control"]) == (200, "no-store")


def test_only_the_pages_own_scripts_may_run(visitor):
    headers = visitor().get("/").headers
    scripts = next(part for part in headers["Content-Security-Policy"].split("; ") if part.startswith("script-src"))
    # From: printf 'start()' | openssl sha256 -binary | base64
    assert "'sha256-DIm7WJS6ZKDYe5qFLPy+h4JFI9Bol5QmYC57mt3Fb00='" in scripts
    assert "unsafe-inline" not in scripts
    assert headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize("prefix", ["desk/quanto", "/desk/quanto/"])
def test_url_prefix(visitor, prefix):
    client = visitor(url_prefix=prefix)
    assert status(client, "/desk/quanto/") == status(client, "/desk/quanto/health") == 200
    assert client.get("/desk/quanto").location == client.get("/").location == "/desk/quanto/"
    assert status(client, "/files") == 404


def test_health_needs_no_token_and_follows_redis(visitor, tmp_path):
    with redis_server(tmp_path) as url:
        client = visitor(REMOTE, services=desk_services(url, {}), token=TOKEN, allowed_hosts="desk.example")
        assert client.get("/health", headers={"Host": "192.0.2.1"}).json["status"] == "ok"
    assert status(client, "/health") == 503


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("TOKEN", "short", "16 or more"),
        ("URL_PREFIX", "/a/../b", "plain path"),
        ("URL_PREFIX", '/"><b>', "plain path"),
        ("REDIS_URL", "localhost:6379", "redis://"),
        ("PROXY_SIGNS_IN", "maybe", "true or false"),
        ("ALLOWED_HOSTS", "https://desk.example", "bare name"),
        ("CACHE_MB", "1GB", "whole number"),
        ("CACHE_MB", "5", "at least 200"),
    ],
)
def test_bad_settings_are_explained(name, value, message):
    with pytest.raises(InputError, match=message):
        Settings.from_environment({f"QUANTO_BASIS_{name}": value})


def test_logs_show_where_but_never_what():
    script = """
import logging, sys, warnings, flask
from app.server.logs import configure_logs
configure_logs()
server = flask.Flask("test")
@server.get("/")
def parse():
    warnings.warn(sys.argv[1])
    try:
        float(sys.argv[1])
    except ValueError as error:
        logging.error("Failed: %r", error)
        raise KeyError(sys.argv[1]) from error
server.test_client().get("/")
"""
    log = subprocess.run([sys.executable, "-c", script, "131.25x"], cwd=ROOT, capture_output=True, text=True).stderr
    assert all(word in log for word in ("UserWarning", "ValueError", "KeyError", "in parse")), log
    assert "131.25" not in log
