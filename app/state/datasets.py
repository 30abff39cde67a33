"""The user's files. Small ones travel inside the state; large ones stay in the store under their digest."""

import base64
import binascii
import hashlib
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from functools import cache
from importlib import resources
from typing import Any, Self

from analytics.errors import InputError
from analytics.readers import MOST_BYTES, Reading, ReadOptions, Source, read
from app.server.store import Store

SLOTS = ("quotes", "rates", "history", "book")
MOST_FILES = 200

# What a link can carry and still survive being pasted into a chat or a mail.
_INLINE_PACKED_BYTES, _INLINE_BYTES = 6_000, 100_000
_MOST_BYTES_TOGETHER = 3 * MOST_BYTES
_EXAMPLES = {
    "quotes": ("italy-*.csv", "Dealer run for Italy, from P. Jäckel, “Quanto CDS” (2012)"),
    "history": ("simulated-history*.csv", "Simulated example with invented names"),
    "book": ("example-book.csv", "Example, with made-up trades"),
}


class MissingFileError(InputError):
    """The store has dropped a file. Unlike other bad input, this mends itself once the file is loaded again."""


@dataclass(frozen=True)
class File:
    """`data` is None for a file that is too large to travel."""

    name: str
    digest: str
    data: bytes | None = field(default=None, compare=False, repr=False)

    @classmethod
    def keep(cls, name: str, data: bytes, store: Store) -> Self:
        """A file that can be had again: from the state if it is small, or else from the store."""
        if len(data) > MOST_BYTES:
            raise InputError(f"{name} is larger than the limit of {MOST_BYTES // 10**6} MB.")
        if len(data) <= _INLINE_BYTES and len(zlib.compress(data)) <= _INLINE_PACKED_BYTES:
            return cls(name, hashlib.sha256(data).hexdigest(), data)
        return cls(name, put_file(data, store))

    @classmethod
    def from_json(cls, stored: object, store: Store) -> Self:
        if not (isinstance(stored, dict) and isinstance(name := stored.get("name"), str) and len(name) <= 255):
            raise InputError("A file needs a name of at most 255 characters.")
        if isinstance(text := stored.get("text"), str):
            return cls.keep(name, text.encode(errors="replace"), store)
        if isinstance(encoded := stored.get("base64"), str):
            try:
                return cls.keep(name, base64.b64decode(encoded.encode(errors="replace"), validate=True), store)
            except binascii.Error:
                raise InputError(f"The contents of {name} are damaged.") from None
        if not (isinstance(digest := stored.get("digest"), str) and re.fullmatch("[0-9a-f]{64}", digest)):
            raise InputError(f"{name} has neither contents nor a digest.")
        return cls(name, digest)

    def to_json(self) -> dict[str, str]:
        if self.data is None:
            return {"name": self.name, "digest": self.digest}
        try:
            return {"name": self.name, "text": self.data.decode()}
        except UnicodeDecodeError:
            return {"name": self.name, "base64": base64.b64encode(self.data).decode()}

    def contents(self, store: Store) -> bytes:
        data = self.data if self.data is not None else _shipped().get(self.digest) or store.get(f"file:{self.digest}")
        if data is None:
            raise MissingFileError(f"This server does not have {self.name}. Load that file again.")
        return data


@dataclass(frozen=True)
class Dataset:
    """Files that are read together, and how. `origin` is a credit or a label that must show wherever they do."""

    files: tuple[File, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    origin: str = ""

    @classmethod
    def from_json(cls, stored: object, store: Store) -> Self:
        if not (isinstance(stored, dict) and isinstance(files := stored.get("files"), list)):
            raise InputError("A set of data needs a list of files.")
        options, origin = stored.get("options", {}), stored.get("origin", "")
        if len(files) > MOST_FILES or not isinstance(origin, str):
            raise InputError(f"A set of data takes at most {MOST_FILES} files, and text as its origin.")
        try:
            reading = ReadOptions(**options)
        except TypeError:
            raise InputError("The options for reading the files are not understood.") from None
        return cls(tuple(File.from_json(file, store) for file in files), reading, origin[:300])

    def to_json(self) -> dict[str, Any]:
        parts = {"options": self.options.to_dict(), "origin": self.origin}
        return {"files": [file.to_json() for file in self.files], **{k: part for k, part in parts.items() if part}}

    def sources(self, store: Store) -> list[Source]:
        """The files' contents, fetched one by one so that too much is refused before it is all in memory."""
        sources, total = [], 0
        for file in self.files:
            sources.append(Source(file.name, file.contents(store)))
            if (total := total + len(sources[-1].data)) > _MOST_BYTES_TOGETHER:
                raise InputError(f"Files that are read together may hold at most {_MOST_BYTES_TOGETHER // 10**6} MB.")
        return sources

    def read(self, store: Store, liquid: str | None, contract: str | None) -> Reading:
        if not self.files:
            return Reading()
        return read(self.sources(store), replace(self.options, liquid=liquid, contract=contract))

    @property
    def description(self) -> str:
        return self.origin or ", ".join(file.name for file in self.files)

    @property
    def travels(self) -> bool:
        """Whether a link can carry it to another machine."""
        return all(file.data is not None or file.digest in _shipped() for file in self.files)


def put_file(data: bytes, store: Store) -> str:
    digest = hashlib.sha256(data).hexdigest()
    store.put(f"file:{digest}", data)
    return digest


@cache
def example(slot: str) -> Dataset:
    """What a slot holds until the user loads something."""
    if slot not in _EXAMPLES:
        return Dataset()
    files = [File(name, hashlib.sha256(data).hexdigest()) for name, data in _example_files(slot).items()]
    return Dataset(tuple(files), origin=_EXAMPLES[slot][1])


@cache
def _example_files(slot: str) -> Mapping[str, bytes]:
    paths = sorted((resources.files("assets") / "examples").iterdir(), key=lambda path: path.name)
    return {path.name: path.read_bytes() for path in paths if fnmatch(path.name, _EXAMPLES[slot][0])}


@cache
def _shipped() -> Mapping[str, bytes]:
    return {hashlib.sha256(data).hexdigest(): data for slot in _EXAMPLES for data in _example_files(slot).values()}
