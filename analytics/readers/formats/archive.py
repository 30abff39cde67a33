"""ZIP and GZ archives. What they unpack to is held to the limits before it is kept."""

import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from analytics.errors import InputError
from analytics.readers.formats.source import MB, MOST_BYTES, Source

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
MOST_MEMBERS = 5_000
# What macOS, Windows and Excel leave in a folder.
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^/.]|~\$|Thumbs\.db$|desktop\.ini$)")


@contextmanager
def opened(source: Source) -> Iterator[zipfile.ZipFile]:
    """The ZIP archive in a file, which may be a workbook. Any fault met while it is open is put down to damage."""
    with refusing_damage(source.name), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise InputError(f"{source.name} is locked by a password. Unpack it, and give the files in it.")
        # The other methods unpack a whole block at once, whatever size the archive states.
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
            raise InputError(f"{source.name} is damaged, or packed in an unusual way. Give the files in it.")
        yield archive


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Damage can surface as almost any error, from a bad checksum to a string that a table does not have."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError(f"{name} is damaged, or locked by a password. Save or download it again.") from None


def gunzipped(source: Source) -> Source:
    with refusing_damage(source.name), gzip.GzipFile(fileobj=io.BytesIO(source.data)) as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InputError(
            f"{source.name} unpacks to more than the limit of {MOST_BYTES // MB} MB. Split it, or trim it."
        )
    return Source(source.name, data)


def members(source: Source) -> dict[str, bytes]:
    """The files in a ZIP archive, by their paths."""
    with opened(source) as archive:
        files = [each for each in archive.infolist() if not (each.is_dir() or _LITTER.search(each.filename))]
        if len(files) > MOST_MEMBERS:
            raise InputError(f"{source.name} holds {len(files):,} files; the limit is {MOST_MEMBERS:,}.")
        if (size := sum(each.file_size for each in files)) > MOST_BYTES:
            limit = f"the limit is {MOST_BYTES // MB} MB"
            raise InputError(f"{source.name} unpacks to {size / MB:,.0f} MB; {limit}. Split it, or trim it.")
        if len({each.filename for each in files}) < len(files):
            raise InputError(f"{source.name} holds two files of one name. Unpack it, and give the one that you mean.")
        return {each.filename: unpacked(archive, each) for each in files}


def unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than the size that the archive states. A member that is really larger fails its checksum."""
    with archive.open(member) as file:
        return file.read(member.file_size + 1)
