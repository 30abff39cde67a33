"""The WSGI application in front of the dashboard: access, sign-in, the health route and security headers."""

import base64
import hashlib
import logging
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import orjson
from flask import Flask, Request, Response

from app.jobs.services import Services
from app.server import access, sign_in
from app.server.settings import Settings

if TYPE_CHECKING:
    from _typeshed import OptExcInfo

_log = logging.getLogger(__name__)


class Gate:
    def __init__(self, dashboard: Flask, services: Services, settings: Settings) -> None:
        self._dashboard, self._services, self._settings = dashboard, services, settings
        self._sign_in = sign_in.SignIn(settings.token, settings.url_prefix) if settings.token else None
        # Dash sets itself up on its first request, which must not race with a second.
        page = dashboard.test_client().get(settings.url_prefix).text
        self._headers = _security_headers([sign_in.SCRIPT, *_inline_scripts(page)])

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        request, usual = Request(environ, populate_request=False), self._headers
        if request.path.startswith(f"{self._settings.url_prefix}_dash-component-suites/"):
            # Libraries hold no data. A browser that may keep Plotly need not fetch and compile it on every visit.
            usual = usual | {"Cache-Control": "no-cache"}

        def start(
            status: str, headers: list[tuple[str, str]], exc_info: "OptExcInfo | None" = None
        ) -> Callable[[bytes], object]:
            own = {name.lower() for name, _ in headers}
            added = [(name, value) for name, value in usual.items() if name.lower() not in own]
            return start_response(status, headers + added, exc_info)

        return self._choose(request)(environ, start)

    def _choose(self, request: Request) -> WSGIApplication:
        settings, prefix = self._settings, self._settings.url_prefix
        if request.path == f"{prefix}health":
            # A load balancer has no token, and calls each machine by its address.
            return (access.foreign_host(request, settings) if access.from_loopback(request) else None) or self._health()
        for check in (access.foreign_host, access.unprotected, access.cross_origin, access.oversized):
            if refusal := check(request, settings):
                return refusal
        if not request.path.startswith(prefix):
            if request.path in ("/", prefix.rstrip("/")):
                return Response(status=302, headers={"Location": prefix})
            return access.refusal(404, f"The dashboard is at {prefix}")
        if self._sign_in and not self._sign_in.admits(request):
            return self._sign_in.challenge(request)
        if self._sign_in and (request.method, request.path) == ("POST", f"{prefix}sign-in"):
            return self._sign_in.remember(request)
        return self._dashboard

    def _health(self) -> Response:
        try:
            self._services.store.put("health", b"")
            report, status = {"status": "ok", "jobs": self._services.jobs.where()}, 200
        except Exception as error:
            _log.error("The store cannot be written: %s", type(error).__name__)
            report, status = {"status": "the store cannot be written"}, 503
        return Response(orjson.dumps(report), status, mimetype="application/json")


def _inline_scripts(page: str) -> list[str]:
    scripts = re.findall(r"<script\b([^>]*)>(.*?)</script>", page, re.DOTALL)
    return [text for attributes, text in scripts if text and "application/json" not in attributes]


def _security_headers(inline_scripts: Iterable[str]) -> dict[str, str]:
    hashes = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in inline_scripts)
    policy = (
        "default-src 'self'",
        # Plotly compiles its WebGL drawing code at run time.
        "script-src 'self' 'unsafe-eval' " + " ".join(f"'sha256-{digest}'" for digest in hashes),
        "style-src 'self' 'unsafe-inline'",
        *(f"{kind}-src 'self' data: blob:" for kind in ("img", "font", "connect", "worker")),
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'self'",
    )
    return {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "same-origin",
        "Cross-Origin-Resource-Policy": "same-origin",
        "Cache-Control": "no-store",
    }
