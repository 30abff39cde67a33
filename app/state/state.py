"""The state, and its stored form."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import orjson

from analytics.errors import InputError
from app.server.store import Store
from app.state.datasets import SLOTS, Dataset
from app.state.settings import AnySetting, Value

FORMAT_VERSION = 1


@dataclass(frozen=True)
class State:
    """Whatever is absent has its default: a setting its declared one, and a slot of data its example.

    `drafts` are files that were offered but could not be used yet, and `errors` are messages by the key of the control
    that shows them. Neither goes into a link or a workspace.
    """

    settings: Mapping[str, Value] = field(default_factory=dict)
    data: Mapping[str, Dataset] = field(default_factory=dict)
    pinned: "State | None" = None
    drafts: Mapping[str, Dataset] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)

    def with_settings(self, values: Mapping[str, Value | None]) -> Self:
        """None returns a setting to its default. The errors of these settings are withdrawn."""
        return replace(
            self, settings=_merged(self.settings, values), errors=_merged(self.errors, dict.fromkeys(values))
        )

    def with_data(self, slot: str, dataset: Dataset | None) -> Self:
        """None returns the slot to its example. Its draft is dropped."""
        return replace(self, data=_merged(self.data, {slot: dataset})).with_draft(slot, None)

    def with_draft(self, slot: str, dataset: Dataset | None) -> Self:
        return replace(self, drafts=_merged(self.drafts, {slot: dataset}))

    def with_error(self, key: str, message: str | None) -> Self:
        return replace(self, errors=_merged(self.errors, {key: message}))

    def to_json(self, transient: bool = False) -> dict[str, Any]:
        stored: dict[str, Any] = {"version": FORMAT_VERSION, "settings": dict(self.settings), "data": _json(self.data)}
        if self.pinned:
            stored["pinned"] = self.pinned.to_json()
        return stored | ({"drafts": _json(self.drafts), "errors": dict(self.errors)} if transient else {})

    @classmethod
    def from_json(cls, stored: object, known: Mapping[str, AnySetting], store: Store) -> Self:
        """Check every value, wherever it came from. A change of format gets its migration here."""
        if not (isinstance(stored, dict) and type(version := stored.get("version")) is int and version >= 1):
            raise InputError("It has no format version.")
        check_encodable(stored)
        if version > FORMAT_VERSION:
            raise InputError(f"It is in format {version}, from a later release. This one reads up to {FORMAT_VERSION}.")
        settings, errors, pinned = _section(stored, "settings"), _section(stored, "errors"), stored.get("pinned")
        if unknown := [key for key in settings if key not in known]:
            raise InputError(f"'{unknown[0][:40]}' is not a setting that this release knows.")
        if isinstance(pinned, dict) and "pinned" in pinned:
            raise InputError("A pinned scenario cannot have one of its own.")
        return cls(
            {key: known[key].check(value) for key, value in settings.items()},
            _datasets(stored, "data", store),
            None if pinned is None else cls.from_json(pinned, known, store),
            _datasets(stored, "drafts", store),
            {key: str(message)[:2000] for key, message in list(errors.items())[:50]},
        )


def check_encodable(stored: object) -> None:
    """JSON can spell what could never be sent back: half a character, a vast integer, endless nesting."""
    try:
        orjson.dumps(stored)
    except TypeError:
        raise InputError("It holds damaged text or numbers.") from None


def _merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**old, **new}.items() if value is not None}


def _json(datasets: Mapping[str, Dataset]) -> dict[str, Any]:
    return {slot: dataset.to_json() for slot, dataset in datasets.items()}


def _section(stored: dict[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(section := stored.get(name, {}), dict):
        raise InputError(f"Its {name} must be names with values.")
    return section


def _datasets(stored: dict[str, Any], name: str, store: Store) -> dict[str, Dataset]:
    section = _section(stored, name)
    if unknown := [slot for slot in section if slot not in SLOTS]:
        raise InputError(f"'{unknown[0][:40]}' is not a kind of data. The kinds are {', '.join(SLOTS)}.")
    return {slot: Dataset.from_json(dataset, store) for slot, dataset in section.items()}
