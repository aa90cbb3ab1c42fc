"""The text of a PowerPoint file, with a page for each slide."""

from typing import IO

from indexer.sources.ooxml import Package, drawing_lines, link_id
from indexer.sources.opening import opening
from indexer.sources.pages import from_pages
from indexer.sources.records import Record


def from_powerpoint(file: IO[bytes], source: str) -> Record:
    with opening(source, "PowerPoint"):
        package = Package(file, source)
        links = package.links(package.main)
        listed = package.xml(package.main, "presentation").iterfind("{*}sldIdLst/{*}sldId")
        slides = dict.fromkeys(links[link_id(slide)].part for slide in listed)
        return from_pages([_slide_text(package, slide) for slide in slides])


def _slide_text(package: Package, slide: str) -> str:
    lines = [*drawing_lines(package.xml(slide)), *package.drawn_lines(slide)]
    for notes in package.linked(slide, "notesSlide"):
        lines += drawing_lines(package.xml(notes))
    return "\n".join(lines)
