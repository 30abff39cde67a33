"""Bytes under keys: uploaded files and the results of jobs. Anything here may be dropped to make room."""

import os
from pathlib import Path
from typing import Protocol

import diskcache

from analytics.errors import InputError

DEFAULT_BYTES = 1_000_000_000


class PassingError(InputError):
    """The store lacks something, or cannot be reached. That may mend itself, so it is never remembered."""


class Store(Protocol):
    def get(self, key: str) -> bytes | None:
        """The value, or None if it was never put or has been dropped."""

    def put(self, key: str, value: bytes) -> None: ...


class Board(Store, Protocol):
    """A store for leases: short values that expire. Processes agree through it on who runs which job."""

    def post(self, key: str, value: bytes, seconds: float) -> None: ...

    def claim(self, key: str, seconds: float) -> bool:
        """Post an empty lease unless there is one. Of several who try at once, one is told True."""

    def remove(self, key: str) -> None: ...


class PrivateBoard:
    """A `Board` for one short piece of work, whose leases need not expire."""

    def __init__(self) -> None:
        self._values: dict[str, bytes] = {}

    def get(self, key: str) -> bytes | None:
        return self._values.get(key)

    def put(self, key: str, value: bytes) -> None:
        self._values[key] = value

    def post(self, key: str, value: bytes, seconds: float) -> None:
        self.put(key, value)

    def claim(self, key: str, seconds: float) -> bool:
        is_free = key not in self._values
        self._values.setdefault(key, b"")
        return is_free

    def remove(self, key: str) -> None:
        self._values.pop(key, None)


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]  # diskcache ships no types
    """Never unpickles, whatever is found in the folder."""

    def fetch(self, mode: int, filename: str | None, value: object, read: bool) -> object:
        return None if mode == diskcache.core.MODE_PICKLE else super().fetch(mode, filename, value, read)

    def get(self, key: object, raw: bool) -> object:
        return key


class DiskStore:
    """A `Board` in a folder that only its owner can open, shared by that user's processes.

    Beyond `most_bytes`, what was used longest ago is dropped.
    """

    def __init__(self, directory: Path, most_bytes: int = DEFAULT_BYTES) -> None:
        _make_private(directory)
        self._cache = diskcache.Cache(
            str(directory),
            disk=_BytesOnly,
            size_limit=most_bytes,
            eviction_policy="least-recently-used",
            cull_limit=0,
        )
        self._most_bytes = most_bytes

    def get(self, key: str) -> bytes | None:
        value = self._cache.get(key, retry=True)
        return value if isinstance(value, bytes) else None

    def put(self, key: str, value: bytes) -> None:
        self._make_room(len(value))
        self._cache.set(key, bytes(value), retry=True)

    def post(self, key: str, value: bytes, seconds: float) -> None:
        self._cache.set(key, bytes(value), expire=seconds, retry=True)

    def claim(self, key: str, seconds: float) -> bool:
        self._cache.expire(retry=True)
        return bool(self._cache.add(key, b"", expire=seconds, retry=True))

    def remove(self, key: str) -> None:
        self._cache.delete(key, retry=True)

    def _make_room(self, size: int) -> None:
        # Room is made first: diskcache drops ten entries at a time, which could include the one just put.
        if self._cache.volume() + size > self._most_bytes:
            self._cache.size_limit = max(self._most_bytes - size, 0)
            self._cache.cull(retry=True)


def _make_private(directory: Path) -> None:
    try:
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
        if hasattr(os, "getuid") and directory.stat().st_uid != os.getuid():
            raise PermissionError(0, "it belongs to another user")
        directory.chmod(0o700)
    except OSError as error:
        raise InputError(
            f"The cache folder {directory} cannot be used: {error.strerror}. Set QUANTO_BASIS_CACHE_DIR to another."
        ) from error
