"""The parts of a workbook that is a ZIP archive, and the links between them."""

import posixpath
import zipfile
from collections.abc import Iterator

from analytics.readers.formats import markup
from analytics.readers.formats.source import MB


class Package:
    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self.name, self._archive = name, archive
        self._parts = {each.filename.replace("\\", "/").lstrip("/").lower(): each for each in archive.infolist()}
        self._read: set[str] = set()

    def has(self, path: str) -> bool:
        return path.lower() in self._parts

    def chunks(self, path: str) -> Iterator[bytes]:
        """A part, piece by piece. None is read twice, so the work is bounded by the size that the archive states."""
        if path.lower() in self._read:
            raise ValueError("Two sheets share a part.")
        self._read.add(path.lower())
        with self._archive.open(self._parts[path.lower()]) as part:
            while chunk := part.read(MB):
                yield chunk

    def elements(self, path: str, *tags: str) -> list[tuple[str, str, dict[str, str]]]:
        """Each element with one of these tags: the tag, its parent's, and its attributes without their prefixes."""
        found, parents = [], [""]

        def start(tag: str, attributes: dict[str, str]) -> None:
            if tag in tags:
                found.append((tag, parents[-1], markup.unprefixed(attributes)))
            parents.append(tag)

        def end(*_: str) -> None:
            parents.pop()

        markup.walk(self.name, self.chunks(path), start, end)
        return found

    def comments_of(self, sheet: str) -> str:
        """The part that holds the comments on a sheet's cells, or ""."""
        folder, file = posixpath.split(sheet)
        return self.links(sheet).get("comments", "") if self.has(f"{folder}/_rels/{file}.rels") else ""

    def links(self, path: str) -> dict[str, str]:
        """The parts that a workbook points to: by each link's id, and by its type, such as "styles"."""
        folder, file = posixpath.split(path)
        links = {}
        for _, _, link in self.elements(f"{folder}/_rels/{file}.rels", "Relationship"):
            target = posixpath.normpath(posixpath.join(folder, link["Target"].replace("\\", "/"))).lstrip("/")
            links[link["Id"]] = links[link["Type"].rpartition("/")[2]] = target
        return links
