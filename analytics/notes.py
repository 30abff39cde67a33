"""What a result has to say besides its numbers."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, Self, TypeAlias

Level: TypeAlias = Literal["note", "warning", "error"]


class Note(str):
    """A sentence for the user. Programs go by its `code` and `level`, which do not change when it is reworded.

    `text` is the sentence. `level` is "note", "warning" or "error". `place` is the file, name or currency that it is
    about, or ''.

    >>> note = Note("The search did not converge.", "not-converged", "warning", "Italy")
    >>> note.level, note.startswith("The search")
    ('warning', True)
    """

    code: str
    level: Level
    place: str

    def __new__(cls, text: str, code: str = "", level: Level = "note", place: str = "") -> Self:
        note = super().__new__(cls, text)
        note.code, note.level, note.place = code, level, place
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.parts()

    def parts(self) -> tuple[str, str, Level, str]:
        """Plain values that survive JSON, and from which `Note(*parts)` makes it again."""
        return str.__str__(self), self.code, self.level, self.place

    def about(self, place: str) -> "Note":
        """The same note led by the name `place` that it is about, for a result that covers several."""
        return Note(f"{place}: {self}", self.code, self.level, place)


def of_level(notes: Iterable[Note], level: Level) -> tuple[Note, ...]:
    return tuple(note for note in notes if note.level == level)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
