"""Where each word goes. A line has the single characters on top, the best path next, and other words below."""

import unicodedata
from collections.abc import Iterator
from itertools import accumulate, count
from typing import NamedTuple

from search_demo.display.picture.words import Word, WordLattice

CHARACTER_LANE, BEST_LANE = 0, 1
_CELL_WIDTH = 56
_LETTER_WIDTH = 10


class Box(NamedTuple):
    """A word, or as much of it as lies on one line."""

    word: Word
    label: str
    left: int
    right: int
    lane: int


class Line(NamedTuple):
    cells: list[tuple[str, int]]  # each with its centre
    boxes: list[Box]
    width: int


def lay_out(lattice: WordLattice, width: int) -> list[Line]:
    """Wraps the lattice into lines of at most `width` pixels, breaking only between words of the best path."""
    edges = [0, *accumulate(map(_width, lattice.cells))]
    return [_line(lattice, edges, start, end) for start, end in _line_ranges(lattice, edges, width)]


def _width(cell: str) -> int:
    letters = sum(1 + (unicodedata.east_asian_width(each) == "W") for each in cell if not unicodedata.combining(each))
    return _CELL_WIDTH + _LETTER_WIDTH * max(letters - 2, 0)


def _line_ranges(lattice: WordLattice, edges: list[int], width: int) -> Iterator[tuple[int, int]]:
    start = 0
    for word in sorted(word for word in lattice.words if word.is_best):
        if word.start > start and edges[word.end] - edges[start] > width:
            yield start, word.start
            start = word.start
    if lattice.cells:
        yield start, len(lattice.cells)


def _line(lattice: WordLattice, edges: list[int], start: int, end: int) -> Line:
    origin = edges[start]
    taken: set[tuple[int, int]] = set()
    boxes = []
    for word in lattice.words:
        if cells := range(max(word.start, start), min(word.end, end)):
            if word.is_best or word.end - word.start == 1:
                lane = BEST_LANE if word.is_best else CHARACTER_LANE
            else:
                lane = next(lane for lane in count(BEST_LANE + 1) if all((lane, cell) not in taken for cell in cells))
                taken.update((lane, cell) for cell in cells)
            if word.probability or word.is_best:
                label = "".join(lattice.cells[cells.start : cells.stop])
                label = "…" * (word.start < start) + label + "…" * (word.end > end)
                boxes.append(Box(word, label, edges[cells.start] - origin, edges[cells.stop] - origin, lane))
    centres = [(lattice.cells[cell], (edges[cell] + edges[cell + 1]) // 2 - origin) for cell in range(start, end)]
    return Line(centres, sorted(boxes, key=lambda box: (box.lane, box.left)), edges[end] - origin)
