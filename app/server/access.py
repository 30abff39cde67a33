"""Which requests are refused before the dashboard sees them. Each check gives a refusal, or None."""

from flask import Request, Response

from analytics.readers import MOST_BYTES
from app.server.settings import Settings, host_name, is_loopback

MOST_STATE_BYTES = 16_000_000

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")
_SAFE_METHODS = ("GET", "HEAD")


def refusal(status: int, reason: str) -> Response:
    return Response(reason, status, mimetype="text/plain")


def from_loopback(request: Request) -> bool:
    return is_loopback(request.remote_addr or "")


def foreign_host(request: Request, settings: Settings) -> Response | None:
    """A web page can point its own name at 127.0.0.1, but it cannot hide that name from the Host header."""
    name = host_name(request.headers.get("Host", ""))
    checked = settings.allowed_hosts or settings.on_loopback or (from_loopback(request) and not settings.token)
    if not checked or is_loopback(name) or name in settings.allowed_hosts:
        return None
    return refusal(403, "This server does not answer to that name. To allow it, set QUANTO_BASIS_ALLOWED_HOSTS.")


def unprotected(request: Request, settings: Settings) -> Response | None:
    """With no sign-in of any kind, only this machine is served, whatever address the server listens on."""
    proxied = any(header in request.headers for header in _PROXY_HEADERS)
    if settings.token or settings.proxy_signs_in or (from_loopback(request) and not proxied):
        return None
    return refusal(
        403,
        "This server answers only its own machine. To share it, set QUANTO_BASIS_TOKEN, "
        "or QUANTO_BASIS_PROXY_SIGNS_IN=true if a proxy in front signs users in.",
    )


def cross_origin(request: Request, settings: Settings) -> Response | None:
    """Browsers say where a request comes from; scripts say nothing, and carry no cookie of the user's."""
    if request.method in _SAFE_METHODS:
        return None
    if site := request.headers.get("Sec-Fetch-Site"):
        own = site in ("same-origin", "none")
    elif request.origin is None:
        own = True
    else:
        authority = request.origin.partition("://")[2].lower()
        hosts = {request.headers[name].lower() for name in ("Host", "X-Forwarded-Host") if name in request.headers}
        own = authority in hosts | settings.allowed_hosts
    return None if own else refusal(403, "Requests from other sites are refused.")


def oversized(request: Request, settings: Settings) -> Response | None:
    if request.content_length is None:
        return refusal(411, "The request must state its length.") if "Transfer-Encoding" in request.headers else None
    most = MOST_BYTES if request.path == f"{settings.url_prefix}files" else MOST_STATE_BYTES
    if request.content_length > most:
        return refusal(413, f"That is {request.content_length / 1e6:,.1f} MB; the limit is {most / 1e6:.0f} MB.")
    return None
