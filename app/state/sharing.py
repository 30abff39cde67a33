"""The state as a link and as a workspace file."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import replace

from analytics import __version__
from analytics.errors import InputError
from analytics.readers import MOST_BYTES
from app.jobs.store import Store
from app.state.context import Context
from app.state.datasets import Dataset, examples
from app.state.migration import from_version_1
from app.state.parameters import VALUES
from app.state.settings import AnySetting
from app.state.state import State, format_version
from app.state.workspace_file import FORMAT_NAME

_LINK_PREFIX = "s="
_MOST_LINK_BYTES = 8_000_000


def to_link(state: State) -> str:
    """The URL's fragment, which a browser never sends to a server as part of an address."""
    packed = zlib.compress(json.dumps(state.to_json(), separators=(",", ":")).encode())
    return _LINK_PREFIX + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def is_link(fragment: str) -> bool:
    return fragment.startswith(_LINK_PREFIX)


def from_link(fragment: str, known: Mapping[str, AnySetting], context: Context) -> State:
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(fragment.removeprefix(_LINK_PREFIX) + "===")
        stored = json.loads(unpacker.decompress(packed, _MOST_LINK_BYTES))
    except (ValueError, zlib.error, RecursionError):
        stored = None
    if stored is None or not unpacker.eof:
        raise InputError("The link could not be opened: it is damaged, or was cut short when it was copied.")
    return _restored(stored, "The link", known, context)


def to_workspace(state: State, known: Mapping[str, AnySetting], store: Store) -> bytes:
    """Readable JSON with every file inside it, the examples included while they are on show.

    `defaults` is a record for its reader. As typed values they would overrule the files' own columns.
    """

    def whole(dataset: Dataset) -> Dataset:
        return replace(dataset, files=tuple(replace(file, data=file.contents(store)) for file in dataset.files))

    def filled(part: State) -> State:
        pinned = part.pinned and replace(part.pinned, sources=tuple(map(whole, part.pinned.sources)))
        return replace(part, sources=tuple(map(whole, part.sources)), pinned=pinned)

    pinned = state.pinned and replace(state.pinned, sources=state.pinned.sources_or_examples)
    views = tuple(replace(view, state=filled(view.state)) for view in state.talk.views)
    talk = replace(state.talk, views=views, own=state.talk.own and filled(state.talk.own))
    saved = filled(replace(state, sources=state.sources_or_examples, pinned=pinned, talk=talk))
    stored = {"format": FORMAT_NAME, "saved_by": __version__, **saved.to_json()}
    unset = {key: setting.default for key, setting in {**known, **VALUES}.items() if key not in state.settings}
    stored["defaults"] = {key: value for key, value in unset.items() if str(value) not in ("", "nan")}
    written = json.dumps(stored, indent=2, ensure_ascii=False).encode(errors="replace") + b"\n"
    if len(written) > MOST_BYTES:
        raise InputError(f"This workspace would pass {MOST_BYTES // 10**6} MB, and could not be opened again.")
    return written


def from_workspace(name: str, data: bytes, known: Mapping[str, AnySetting], context: Context) -> State:
    try:
        stored = json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(f"{name} is not a workspace file: line {error.lineno} is not JSON ({error.msg}).") from None
    except (ValueError, RecursionError):
        stored = None
    if not (isinstance(stored, dict) and stored.get("format") == FORMAT_NAME):
        raise InputError(f"{name} is not a workspace file.")
    return _with_examples_aside(_restored(stored, name, known, context))


def restore(stored: object, known: Mapping[str, AnySetting], context: Context) -> State:
    """A stored state of any released format."""
    if format_version(stored) == 1:
        return from_version_1(stored, known, context)
    return State.from_json(stored, known, context.services.store)


def _with_examples_aside(state: State) -> State:
    """A copy of today's examples is the examples again, which step aside when the user's data arrives."""
    sources = () if state.sources == tuple(examples().values()) else state.sources
    return replace(state, sources=sources, pinned=state.pinned and _with_examples_aside(state.pinned))


def _restored(stored: object, name: str, known: Mapping[str, AnySetting], context: Context) -> State:
    try:
        return replace(restore(stored, known, context), drawer={}, errors={})
    except InputError as error:
        raise InputError(f"{name} could not be opened. {error}") from None
