"""The user's files. Small ones travel inside the state; large ones stay in the store under their digest."""

import base64
import binascii
import hashlib
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from typing import Any, Self

from analytics.errors import InputError
from analytics.inputs.edits import QuoteEdit
from analytics.market.dates import parse_date
from analytics.notes import listing
from analytics.readers import MOST_BYTES, Reading, ReadOptions, Source, read
from app.jobs.store import PassingError, Store

KINDS = ("quotes", "fx", "rates", "book")
MOST_FILES = 200
MOST_EDITS = 5_000

# What a link can carry and still survive being pasted into a chat or a mail.
_INLINE_PACKED_BYTES, _INLINE_BYTES = 6_000, 100_000
_MOST_BYTES_TOGETHER = 3 * MOST_BYTES
# Links name these files by their digests, so a file that has been released never changes.
_EXAMPLES = {
    "italy": (
        ("italy-2011-04-13.csv", "eurusd-2011-04-13.csv"),
        "Dealer run for Italy, from P. Jäckel, “Quanto CDS” (2012)",
    ),
    "history": (("simulated-history-fx.csv", "simulated-history.csv"), "Simulated example with invented names"),
    "clauses": (("simulated-clauses.csv",), "Simulated example with an invented name under two clauses"),
    "book": (("example-book.csv",), "Example, with made-up trades"),
}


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
        if self.digest in _example_files():
            return _example_files()[self.digest][1]
        data = self.data if self.data is not None else store.get(f"file:{self.digest}")
        if data is None:
            raise PassingError(f"This server does not have {self.name}. Load that file again.")
        return data


@dataclass(frozen=True)
class Dataset:
    """One source of data: files that are read together and how, or else edits to the quotes before it.

    `origin` is a credit or a label that must show wherever the data does. Only the `kinds` of table named are taken.
    With `replaces_book` its trades stand in place of all earlier ones. `undated` marks a paste that was given the day
    on which it came.
    """

    files: tuple[File, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    origin: str = ""
    kinds: tuple[str, ...] = KINDS
    replaces_book: bool = False
    undated: bool = False
    edits: tuple[QuoteEdit, ...] = ()

    @classmethod
    def from_json(cls, stored: object, store: Store) -> Self:
        if not (isinstance(stored, dict) and isinstance(files := stored.get("files"), list)):
            raise InputError("A set of data needs a list of files.")
        options, origin, kinds = stored.get("options", {}), stored.get("origin", ""), stored.get("kinds", KINDS)
        if len(files) > MOST_FILES or not isinstance(origin, str):
            raise InputError(f"A set of data takes at most {MOST_FILES} files, and text as its origin.")
        if not (isinstance(kinds, list | tuple) and all(kind in KINDS for kind in kinds)):
            raise InputError(f"The kinds of data are {', '.join(KINDS)}.")
        try:
            reading = ReadOptions(**options)
        except TypeError:
            raise InputError("The options for reading the files are not understood.") from None
        return cls(
            tuple(File.from_json(file, store) for file in files),
            reading,
            origin[:300],
            tuple(kinds),
            stored.get("replaces_book") is True,
            stored.get("undated") is True,
            _edits(stored.get("edits", [])),
        )

    def to_json(self) -> dict[str, Any]:
        parts = {
            "options": self.options.to_dict(),
            "origin": self.origin,
            "kinds": [] if self.kinds == KINDS else list(self.kinds),
            "replaces_book": self.replaces_book,
            "undated": self.undated,
            "edits": [edit._asdict() for edit in self.edits],
        }
        return {"files": [file.to_json() for file in self.files], **{k: part for k, part in parts.items() if part}}

    def sources(self, store: Store) -> list[Source]:
        """The files' contents, fetched one by one so that too much is refused before it is all in memory."""
        sources, total = [], 0
        for file in self.files:
            sources.append(Source(file.name, file.contents(store)))
            if (total := total + len(sources[-1].data)) > _MOST_BYTES_TOGETHER:
                raise InputError(f"Files that are read together may hold at most {_MOST_BYTES_TOGETHER // 10**6} MB.")
        return sources

    def read(self, store: Store) -> Reading:
        return read(self.sources(store), self.options, every_curve=True) if self.files else Reading()

    def with_files(self, files: tuple[File, ...]) -> Self:
        """Some of its files, with their own corrections."""
        names = {file.name for file in files}
        kept = tuple(entry for entry in self.options.files if {entry[0], entry[0].rpartition("[")[0]} & names)
        return replace(self, files=files, options=replace(self.options, files=kept))

    @property
    def description(self) -> str:
        return self.origin or listing([file.name for file in self.files], 3)

    @property
    def travels(self) -> bool:
        """Whether a link can carry it to another machine."""
        return all(file.data is not None or file.digest in _example_files() for file in self.files)


def put_file(data: bytes, store: Store) -> str:
    digest = hashlib.sha256(data).hexdigest()
    store.put(f"file:{digest}", data)
    return digest


@cache
def examples() -> Mapping[str, Dataset]:
    """What is shown until the user's own data arrives."""
    digests = {name: digest for digest, (name, _) in _example_files().items()}
    return {
        key: Dataset(tuple(File(name, digests[name]) for name in names), origin=origin)
        for key, (names, origin) in _EXAMPLES.items()
    }


@cache
def desk_example() -> Dataset:
    """A book on several names, currencies and days, with all that it needs. It is loaded only when asked for."""
    files = (File(name, digest) for digest, (name, _) in _example_files().items() if name.startswith("simulated-desk"))
    return Dataset(tuple(sorted(files, key=lambda file: file.name)), origin="Simulated desk with invented names")


def _edits(stored: object) -> tuple[QuoteEdit, ...]:
    if not (isinstance(stored, list) and len(stored) <= MOST_EDITS):
        raise InputError(f"The edits must be a list of at most {MOST_EDITS:,}.")
    try:
        edits = tuple(QuoteEdit(**each) for each in stored)
    except TypeError:
        raise InputError("An edit to the quotes is not understood.") from None
    for edit in edits:
        texts = edit.entity, edit.seniority, edit.currency, edit.date, edit.clause, edit.quote_type
        numbers = edit.bid_bp, edit.ask_bp, edit.mid_bp, edit.coupon_bp
        is_typed = all(isinstance(text, str) for text in texts) and isinstance(edit.tenor_years, int | float)
        if not (is_typed and all(isinstance(number, int | float | None) for number in numbers)):
            raise InputError("An edit to the quotes is not understood.")
        parse_date(edit.date)
    return edits


@cache
def _example_files() -> Mapping[str, tuple[str, bytes]]:
    """Each shipped file's name and contents, by its digest."""
    files = ((path.name, path.read_bytes()) for path in (resources.files("assets") / "examples").iterdir())
    return {hashlib.sha256(data).hexdigest(): (name, data) for name, data in files}
