"""A named file's bytes, and the limits on what is read."""

from dataclasses import dataclass, field
from pathlib import Path

from analytics.errors import InputError

MB = 1_000_000
MOST_BYTES = 100 * MB
MOST_UNPACKED_BYTES = 500 * MB
MOST_ROWS = 2_000_000
MOST_COLUMNS = 5_000
MOST_CELLS = 40_000_000
MOST_EMPTY_CELLS = 8_000_000  # and ten more for each filled one


@dataclass(frozen=True)
class Source:
    """An uploaded file or pasted text. The name matters: vendors put the entity, currency and tenor there."""

    name: str
    data: bytes = field(repr=False)

    def __post_init__(self) -> None:
        check_bytes(self.name, len(self.data))


def load(path: Path, name: str) -> Source:
    try:
        check_bytes(name, path.stat().st_size)
        with path.open("rb") as file:
            return Source(name, file.read(MOST_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {(error.strerror or 'unknown cause').lower()}.") from None


def check_bytes(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{name} is {size / MB:,.1f} MB; the limit is {MOST_BYTES // MB} MB. Split it, or trim it.")


def check_shape(place: str, rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(f"{place} has {count:,} {what}; the limit is {most:,}. Split it, or trim it.")


def check_filled(place: str, rows: int, columns: int, filled: int) -> None:
    """A grid costs as much for an empty cell as for a full one, so a small file must not ask for a vast one."""
    if rows * columns - filled > MOST_EMPTY_CELLS + 10 * filled:
        raise InputError(
            f"{place} is spread over {rows:,} rows and {columns:,} columns, nearly all empty. "
            "Delete the empty rows and columns, and any cells far from the table."
        )
