"""From settings to the WSGI application."""

import importlib.util
import mimetypes

from analytics.errors import InputError
from app.jobs.services import Services
from app.runtime.dashboard import create_dashboard
from app.runtime.tasks import TASKS
from app.server.access import refusal
from app.server.gate import Gate
from app.server.local import local_services
from app.server.logs import configure_logs
from app.server.settings import Settings


def create_application(settings: Settings) -> Gate:
    configure_logs()
    # The Windows registry may call these plain text, which a browser then refuses to run or draw.
    for suffix, kind in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(kind, suffix)
    services = _services(settings)
    dashboard = create_dashboard(services, settings.url_prefix).server
    dashboard.register_error_handler(RecursionError, lambda _: refusal(400, "The request is nested too deeply."))
    return Gate(dashboard, services, settings)


def _services(settings: Settings) -> Services:
    if not settings.redis_url:
        return local_services(settings.cache_dir, settings.cache_mb * 1_000_000)
    if not all(importlib.util.find_spec(name) for name in ("celery", "redis")):
        raise InputError('A Redis URL is set, but Redis and Celery need the desk extra: pip install ".[desk]".')
    from app.server.desk import desk_services

    return desk_services(settings.redis_url, TASKS)
