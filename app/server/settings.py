"""How the server is set up, from environment variables that start with `QUANTO_BASIS_`."""

import ipaddress
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from analytics.errors import InputError

ENVIRONMENT_PREFIX = "QUANTO_BASIS_"
MAKE_A_TOKEN = 'python -c "import secrets; print(secrets.token_urlsafe())"'


@dataclass(frozen=True, kw_only=True)
class Settings:
    redis_url: str = field(default="", repr=False)
    """Files and results go to this Redis, and long jobs to Celery. Without it, to a disk cache and threads."""
    url_prefix: str = "/"
    token: str = field(default="", repr=False)
    proxy_signs_in: bool = False
    allowed_hosts: frozenset[str] = frozenset()
    cache_dir: Path | None = None
    cache_mb: int = 1000
    on_loopback: bool = False
    """Known to listen on a loopback address only. Under a WSGI server of the user's own, it is not known."""

    def __post_init__(self) -> None:
        if self.redis_url and not self.redis_url.startswith(("redis://", "rediss://")):
            raise InputError("The Redis URL must start with redis:// or rediss://, as in redis://localhost:6379/0.")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*/", self.url_prefix, re.ASCII):
            raise InputError(f"The URL prefix {self.url_prefix!r} must be a plain path, such as /quanto/.")
        if self.token and not re.fullmatch(r"[!-~]{16,}", self.token):
            raise InputError(
                f"The access token must be 16 or more ASCII characters with no spaces. Make one with: {MAKE_A_TOKEN}"
            )
        if self.cache_mb < 200:
            raise InputError("QUANTO_BASIS_CACHE_MB must be at least 200, to hold the largest file and its results.")

    @classmethod
    def from_environment(cls, environment: Mapping[str, str], on_loopback: bool = False) -> "Settings":
        def text(name: str) -> str:
            return environment.get(ENVIRONMENT_PREFIX + name, "").strip()

        prefix = text("URL_PREFIX").strip("/")
        return cls(
            redis_url=text("REDIS_URL"),
            url_prefix=f"/{prefix}/" if prefix else "/",
            token=text("TOKEN"),
            proxy_signs_in=_yes("PROXY_SIGNS_IN", text("PROXY_SIGNS_IN")),
            allowed_hosts=frozenset(_allowed_host(host) for host in text("ALLOWED_HOSTS").replace(",", " ").split()),
            cache_dir=Path(text("CACHE_DIR")).expanduser() if text("CACHE_DIR") else None,
            cache_mb=_whole("CACHE_MB", text("CACHE_MB")) if text("CACHE_MB") else cls.cache_mb,
            on_loopback=on_loopback,
        )


def host_name(authority: str) -> str:
    """The name in `name:port`, in lower case; empty if that is not what it is."""
    match = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?", authority.lower())
    return (match[1] or match[2]) if match else ""


def is_loopback(name: str) -> bool:
    try:
        return ipaddress.ip_address(name.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return name == "localhost"


def _allowed_host(text: str) -> str:
    if name := host_name(text):
        return name
    raise InputError(f"The allowed host {text!r} must be a bare name, such as quanto.example.com.")


def _yes(name: str, text: str) -> bool:
    if text.lower() not in ("1", "true", "yes", "0", "false", "no", ""):
        raise InputError(f"{ENVIRONMENT_PREFIX}{name} is {text!r}; it must be true or false.")
    return text.lower() in ("1", "true", "yes")


def _whole(name: str, text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise InputError(f"{ENVIRONMENT_PREFIX}{name} is {text!r}; it must be a whole number.")
    return int(text)
