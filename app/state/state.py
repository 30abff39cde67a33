"""The state, and its stored form."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

import orjson

from analytics.errors import InputError
from analytics.inputs.assumptions import Assumptions, Owner, Typed
from app.jobs.store import Store
from app.state.datasets import Dataset, examples
from app.state.settings import AnySetting, Value

FORMAT_VERSION = 2
MOST_SOURCES = 200
MOST_VIEWS = 60
_MOST_VALUES = 20_000


@dataclass(frozen=True)
class Preset:
    """A paper's set-up that is on show. `own` has the user's settings and values, to come back to."""

    label: str
    own: "State"


@dataclass(frozen=True)
class NamedView:
    """`state` has no sources of its own: see `State.as_a_view`."""

    name: str
    state: "State"


@dataclass(frozen=True)
class Talk:
    """The saved views. While one is `on_show`, `own` has the user's settings and values, to come back to."""

    views: tuple[NamedView, ...] = ()
    on_show: str = ""
    own: "State | None" = None
    pictures: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The title and source that the user gave a picture, by its chart and its subject."""

    @property
    def names(self) -> list[str]:
        return [view.name for view in self.views]


@dataclass(frozen=True)
class State:
    """A setting that is absent has its default, and with no `sources` the examples are shown.

    `typed` has the values that the user has typed. `tried` has each γ or ρ that was dragged away from its fit: the
    lines follow it, and the fit does not. `drawer` says what the data drawer shows, `errors` are messages by the key
    of the control that shows them, and `message` is said once, in passing. Those three are in no link or workspace.
    """

    settings: Mapping[str, Value] = field(default_factory=dict)
    sources: tuple[Dataset, ...] = ()
    typed: Assumptions = field(default_factory=Assumptions)
    tried: Assumptions = field(default_factory=Assumptions)
    pinned: "State | None" = None
    preset: Preset | None = None
    talk: Talk = field(default_factory=Talk)
    drawer: Mapping[str, str] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)
    message: str = field(default="", compare=False)

    def with_settings(self, values: Mapping[str, Value | None]) -> Self:
        """None returns a setting to its default. The errors of these settings are withdrawn."""
        return replace(
            self, settings=_merged(self.settings, values), errors=_merged(self.errors, dict.fromkeys(values))
        )

    def with_drawer(self, **values: str | None) -> Self:
        return replace(self, drawer=_merged(self.drawer, values))

    def with_error(self, key: str, message: str | None) -> Self:
        return replace(self, errors=_merged(self.errors, {key: message}))

    def without_preset(self) -> Self:
        """The user's own settings and values again, on the page that is on show."""
        if self.preset is None:
            return self
        own, page = self.preset.own, {"page": self.settings.get("page")}
        settings = _merged(own.settings, page)
        return replace(self, settings=settings, typed=own.typed, tried=own.tried, preset=None, errors={})

    def as_a_view(self) -> "State":
        """All but the data and the talk. A pinned scenario keeps its sources only if it has others of its own."""
        pinned = self.pinned
        if pinned:
            pinned = replace(pinned, sources=() if pinned.sources == self.sources else pinned.sources_or_examples)
        return State(self.settings, (), self.typed, self.tried, pinned, self.preset)

    def showing(self, view: "State", talk: Talk) -> "State":
        """The `view` on this state's data."""
        pinned = view.pinned and replace(view.pinned, sources=view.pinned.sources or self.sources)
        return replace(view, sources=self.sources, pinned=pinned, talk=talk, drawer=self.drawer)

    @property
    def sources_or_examples(self) -> tuple[Dataset, ...]:
        return self.sources or tuple(examples().values())

    def to_json(self, transient: bool = False) -> dict[str, Any]:
        stored = {"version": FORMAT_VERSION, **self._own_json(), "sources": [each.to_json() for each in self.sources]}
        if self.preset:
            stored["preset"] = {"label": self.preset.label, **self.preset.own._own_json()}
        if self.pinned:
            stored["pinned"] = self.pinned.to_json()
            if self.pinned.sources == self.sources:
                del stored["pinned"]["sources"]
        if self.talk.views:
            stored["views"] = [{"name": view.name, **view.state.to_json()} for view in self.talk.views]
        if self.talk.pictures:
            stored["pictures"] = {key: list(words) for key, words in self.talk.pictures.items()}
        if self.talk.own:
            stored["before_views"] = {"name": self.talk.on_show, **self.talk.own.to_json()}
        return stored | ({"drawer": dict(self.drawer), "errors": dict(self.errors)} if transient else {})

    @classmethod
    def from_json(cls, stored: Any, known: Mapping[str, AnySetting], store: Store) -> Self:
        """Check every value, wherever it came from. An earlier format goes through `migration` first."""
        if format_version(stored) != FORMAT_VERSION:
            raise InputError("Its parts are in different formats.")
        state = replace(cls._from_own_json(stored, known), sources=sources_from_json(stored.get("sources", []), store))
        if (preset := stored.get("preset")) is not None:
            own = cls._from_own_json(section(stored, "preset"), known)
            state = replace(state, preset=Preset(str(preset.get("label", ""))[:200], own))
        if (pinned := stored.get("pinned")) is not None:
            if section(stored, "pinned").keys() & {"pinned", "views", "before_views"}:
                raise InputError("A pinned scenario cannot have one of its own, nor views.")
            scenario = cls.from_json(pinned, known, store)
            state = replace(state, pinned=scenario if "sources" in pinned else replace(scenario, sources=state.sources))
        drawer, errors = (
            {key: str(text)[:2000] for key, text in list(section(stored, name).items())[:50]}
            for name in ("drawer", "errors")
        )
        return replace(state, talk=_talk_from_json(stored, known, store), drawer=drawer, errors=errors)

    def _own_json(self) -> dict[str, Any]:
        values = {"typed": values_to_json(self.typed), "tried": values_to_json(self.tried)}
        return {"settings": dict(self.settings), **{name: own for name, own in values.items() if own}}

    @classmethod
    def _from_own_json(cls, stored: dict[str, Any], known: Mapping[str, AnySetting]) -> Self:
        typed, tried = (values_from_json(stored.get(name, [])) for name in ("typed", "tried"))
        return cls(checked_settings(section(stored, "settings"), known), typed=typed, tried=tried)


def format_version(stored: object) -> int:
    if not (isinstance(stored, dict) and type(version := stored.get("version")) is int and version >= 1):
        raise InputError("It has no format version.")
    check_encodable(stored)
    if version > FORMAT_VERSION:
        raise InputError(f"It is in format {version}, from a later release. This one reads up to {FORMAT_VERSION}.")
    return version


def checked_settings(stored: Mapping[str, object], known: Mapping[str, AnySetting]) -> dict[str, Value]:
    if unknown := [key for key in stored if key not in known]:
        raise InputError(f"'{unknown[0][:40]}' is not a setting that this release knows.")
    return {key: known[key].check(value) for key, value in stored.items()}


def sources_from_json(stored: object, store: Store) -> tuple[Dataset, ...]:
    if not (isinstance(stored, list) and len(stored) <= MOST_SOURCES):
        raise InputError(f"Its sources must be a list of at most {MOST_SOURCES}.")
    return tuple(Dataset.from_json(each, store) for each in stored)


def values_to_json(values: Assumptions) -> list[dict[str, Any]]:
    return [
        {**{part: text for part, text in asdict(owner).items() if text}, "parameter": parameter, "value": value}
        for owner, parameter, value in values.typed
    ]


def values_from_json(stored: object) -> Assumptions:
    if not (isinstance(stored, list) and len(stored) <= _MOST_VALUES):
        raise InputError(f"Its values must be a list of at most {_MOST_VALUES:,}.")
    return Assumptions(typed=tuple(map(_typed, stored)))


def check_encodable(stored: object) -> None:
    """JSON can spell what could never be sent back: half a character, a vast integer, endless nesting."""
    try:
        orjson.dumps(stored)
    except TypeError:
        raise InputError("It holds damaged text or numbers.") from None


def section(stored: dict[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(found := stored.get(name, {}), dict):
        raise InputError(f"Its {name} must be names with values.")
    return found


def _talk_from_json(stored: dict[str, Any], known: Mapping[str, AnySetting], store: Store) -> Talk:
    def named(view: object) -> NamedView:
        if not isinstance(view, dict) or not isinstance(view.get("name"), str) or {"views", "before_views"} & {*view}:
            raise InputError("Each of its views needs a name, and cannot have views of its own.")
        return NamedView(view["name"][:100], State.from_json(view, known, store).as_a_view())

    if not (isinstance(views := stored.get("views", []), list) and len(views) <= MOST_VIEWS):
        raise InputError(f"Its views must be a list of at most {MOST_VIEWS}.")
    pictures = list(section(stored, "pictures").items())[:MOST_VIEWS]
    if not all(isinstance(words, list) and len(words) == 2 for _, words in pictures):
        raise InputError("Each of its pictures needs a title and a source.")
    edited = {key[:1000]: (str(title)[:300], str(source)[:300]) for key, (title, source) in pictures}
    talk = Talk(tuple(map(named, views)), pictures=edited)
    if "before_views" not in stored:
        return talk
    before = named(stored["before_views"])
    return replace(talk, on_show=before.name, own=before.state)


def _typed(stored: object) -> Typed:
    if isinstance(stored, dict) and isinstance(value := stored.get("value"), int | float | str):
        parameter, *owner = (stored.get(part, "") for part in ("parameter", "name", "seniority", "currency", "pair"))
        if all(isinstance(text, str) and len(text) <= 1000 for text in (parameter, *owner)):
            return Typed(Owner(*owner), parameter, value)
    raise InputError("Each of its values needs a parameter and a number, and text for its owner.")


def _merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**old, **new}.items() if value is not None}
