"""The container of an XLS workbook ([MS-CFB]): streams, each stored as a chain of sectors."""

import struct
from collections.abc import Sequence

import numpy as np

SIGNATURE = b"\xd0\xcf\x11\xe0"
_ENTRY, _SMALL_SECTOR, _LARGE_STREAM = 128, 64, 4096


def stream(data: bytes, *names: str) -> bytes:
    """The first of these streams that the file has. A chain is never longer than the file, so a loop is damage."""
    (shift,) = struct.unpack_from("<H", data, 30)
    if shift not in (9, 12):
        raise ValueError("Not a size of sector.")
    size = 1 << shift
    sectors = data[size:]
    table_length, first_entry, _, _, first_small, _, more = struct.unpack_from("<7i", data, 44)
    if table_length * size > len(data):
        raise ValueError("The table of sectors is longer than the file.")
    table_sectors = _numbers(data[76:512])
    while len(table_sectors) < table_length:
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        table_sectors += listed or [-1]
    table = _numbers(b"".join(sectors[i * size : (i + 1) * size] for i in table_sectors[:table_length]))
    directory = _chain(sectors, size, table, first_entry)
    entries: dict[str, tuple[int, int]] = {}
    for at in range(_ENTRY, len(directory) - _ENTRY + 1, _ENTRY):
        name = directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        entries.setdefault(name.lower(), struct.unpack_from("<iI", directory, at + 116))
    first, length = next(entries[name] for name in names if name in entries)
    if length < _LARGE_STREAM:
        small_table = _numbers(_chain(sectors, size, table, first_small))
        sectors = _chain(sectors, size, table, struct.unpack_from("<i", directory, 116)[0])
        size, table = _SMALL_SECTOR, small_table
    return _chain(sectors, size, table, first)[:length]


def _numbers(data: bytes) -> list[int]:
    numbers: list[int] = np.frombuffer(data, dtype="<i4", count=len(data) // 4).tolist()
    return numbers


def _chain(sectors: bytes, size: int, table: Sequence[int], at: int) -> bytes:
    pieces: list[bytes] = []
    while at >= 0:
        if max(len(pieces), at) * size >= len(sectors):
            raise ValueError("A chain of sectors loops, or leaves the file.")
        pieces.append(sectors[at * size : (at + 1) * size])
        at = table[at]
    return b"".join(pieces)
