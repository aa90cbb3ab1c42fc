"""The package that holds a Word, Excel or PowerPoint file, in the Transitional or the Strict form of Open XML."""

import posixpath
import zipfile
from collections.abc import Iterator
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

from indexer.sources.opening import refuse_huge_archive

_DRAWN_PARTS = ("drawing", "diagramData", "chart")


class Link(NamedTuple):
    """`kind` is the last word of a relationship's type, such as worksheet."""

    kind: str
    part: str


class Package:
    """The two forms differ in their namespaces, so readers know elements by their local names."""

    def __init__(self, file: IO[bytes], source: str) -> None:
        refuse_huge_archive(file, source)
        self._archive = zipfile.ZipFile(file)
        self._members = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}
        self.main = self.linked("", "officeDocument")[0]

    def read(self, part: str) -> bytes:
        return self._archive.read(self._members[part])

    def xml(self, part: str, root: str = "") -> Element:
        """Raises ValueError unless the part is a `root`, as when a presentation has been renamed to .docx."""
        element = fromstring(self.read(part))
        if root and local_name(element) != root:
            raise ValueError(f"{part} is not a {root}")
        return element

    def links(self, part: str) -> dict[str, Link]:
        """Returns the other parts that this one refers to, by the ids under which it does so."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", name + ".rels")
        links = {}
        for link in self.xml(listing) if listing in self._members else ():
            path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "").replace("\\", "/")))
            for target in path.lstrip("/").lower(), unquote(path).lstrip("/").lower():
                if target in self._members:
                    links[link.get("Id", "")] = Link(link.get("Type", "").rpartition("/")[2], target)
        return links

    def linked(self, part: str, *kinds: str) -> list[str]:
        return list(dict.fromkeys(link.part for link in self.links(part).values() if link.kind in kinds))

    def drawn_lines(self, part: str) -> list[str]:
        """Returns the text of the shapes, SmartArt and charts that the part keeps in parts of their own."""
        drawings = self.linked(part, *_DRAWN_PARTS)
        inner = [each for drawing in drawings for each in self.linked(drawing, *_DRAWN_PARTS)]
        return [line for each in dict.fromkeys(drawings + inner) for line in drawing_lines(self.xml(each))]


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def link_id(element: Element) -> str:
    return next((value for name, value in element.items() if name.endswith("}id")), "")


def drawing_lines(element: Element) -> Iterator[str]:
    """Yields the paragraphs of DrawingML, in tables and groups too, and the labels of a chart."""
    for child in element:
        name = local_name(child)
        if name == "p":
            runs = (run for run in child if run.get("type") != "slidenum")
            pieces = ("\n" if local_name(run) == "br" else run.findtext("{*}t", "") for run in runs)
            if text := "".join(pieces).strip():
                yield text
        elif name == "strCache":
            yield from (label.text for label in child.iterfind(".//{*}v") if label.text)
        elif name != "Fallback":  # a second copy, for older programs
            yield from drawing_lines(child)
