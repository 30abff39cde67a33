"""The state as a link and as a workspace file."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import replace

from analytics import __version__
from analytics.errors import InputError
from analytics.readers import MOST_BYTES
from app.server.store import Store
from app.state.datasets import Dataset, example
from app.state.settings import AnySetting
from app.state.state import State

_LINK_PREFIX = "s="
_MOST_LINK_BYTES = 8_000_000
_WORKSPACE = "quanto-basis workspace"


def to_link(state: State) -> str:
    """The URL's fragment, which a browser never sends to a server as part of an address."""
    packed = zlib.compress(json.dumps(state.to_json(), separators=(",", ":")).encode())
    return _LINK_PREFIX + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def is_link(fragment: str) -> bool:
    return fragment.startswith(_LINK_PREFIX)


def from_link(fragment: str, known: Mapping[str, AnySetting], store: Store) -> State:
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(fragment.removeprefix(_LINK_PREFIX) + "===")
        stored = json.loads(unpacker.decompress(packed, _MOST_LINK_BYTES))
    except (ValueError, zlib.error, RecursionError):
        stored = None
    if stored is None or not unpacker.eof:
        raise InputError("The link could not be opened: it is damaged, or was cut short when it was copied.")
    return _restored(stored, "The link", known, store)


def to_workspace(state: State, known: Mapping[str, AnySetting], store: Store) -> bytes:
    """Readable JSON with every file inside it, the example quotes and book included.

    `defaults` is a record for its reader. As settings they would overrule the files' own columns.
    """

    def whole(dataset: Dataset) -> Dataset:
        return replace(dataset, files=tuple(replace(file, data=file.contents(store)) for file in dataset.files))

    def filled(part: State, examples: tuple[str, ...]) -> State:
        data = {**{slot: example(slot) for slot in examples}, **part.data}
        pinned = part.pinned and filled(part.pinned, ("quotes",))
        return replace(part, data={slot: whole(dataset) for slot, dataset in data.items()}, pinned=pinned)

    stored = {"format": _WORKSPACE, "saved_by": __version__, **filled(state, ("quotes", "book")).to_json()}
    unset = {key: setting.default for key, setting in known.items() if key not in state.settings}
    stored["defaults"] = {key: value for key, value in unset.items() if str(value) not in ("", "nan")}
    written = json.dumps(stored, indent=2, ensure_ascii=False).encode(errors="replace") + b"\n"
    if len(written) > MOST_BYTES:
        raise InputError(f"This workspace would pass {MOST_BYTES // 10**6} MB, and could not be opened again.")
    return written


def from_workspace(name: str, data: bytes, known: Mapping[str, AnySetting], store: Store) -> State:
    try:
        stored = json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(f"{name} is not a workspace file: line {error.lineno} is not JSON ({error.msg}).") from None
    except (ValueError, RecursionError):
        stored = None
    if not (isinstance(stored, dict) and stored.get("format") == _WORKSPACE):
        raise InputError(f"{name} is not a workspace file.")
    state = _restored(stored, name, known, store)
    # A copy of today's example is the example again, and is labelled as one.
    return replace(state, data={slot: dataset for slot, dataset in state.data.items() if dataset != example(slot)})


def _restored(stored: object, name: str, known: Mapping[str, AnySetting], store: Store) -> State:
    try:
        return replace(State.from_json(stored, known, store), drafts={}, errors={})
    except InputError as error:
        raise InputError(f"{name} could not be opened. {error}") from None
