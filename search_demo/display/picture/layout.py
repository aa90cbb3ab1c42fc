"""Where each word goes. A line has the single characters on top, the best path next, and other words below."""

import unicodedata
from collections.abc import Iterator
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from search_demo.display.picture.words import Highlight, Word, WordLattice

CHARACTER_LANE, BEST_LANE = 0, 1
_CELL_WIDTH = 56
_LETTER_WIDTH = 10
_LABEL_CHARACTER_WIDTH = 20


class Box(NamedTuple):
    """A word, or as much of it as lies on one line."""

    word: Word
    label: str
    left: int
    right: int
    lane: int
    is_cut: tuple[bool, bool]  # whether the word goes on to the left, and to the right


class Band(NamedTuple):
    """A highlight, or as much of it as lies on one line. Those that overlap show their weights in different rows."""

    weight: float
    left: int
    right: int
    row: int


class Line(NamedTuple):
    cells: list[tuple[str, int]]  # each with its centre
    boxes: list[Box]
    bands: list[Band]
    width: int


def lay_out(lattice: WordLattice, width: int) -> list[Line]:
    """Wraps the lattice into lines of at most `width` pixels, between words of the best path unless one is wider."""
    edges = [0, *accumulate(map(_width, lattice.cells))]
    ranges = [range(start, end) for start, end in pairwise([0, *_line_ends(lattice, edges, width)])]
    return [_line(lattice, edges, cells, ranges) for cells in ranges]


def _width(cell: str) -> int:
    letters = sum(1 + (unicodedata.east_asian_width(each) == "W") for each in cell if not unicodedata.combining(each))
    return _CELL_WIDTH + _LETTER_WIDTH * max(letters - 2, 0)


def _line_ends(lattice: WordLattice, edges: list[int], width: int) -> Iterator[int]:
    start = 0
    for word in sorted(word for word in lattice.words if word.is_best):
        is_too_wide = edges[word.end] - edges[word.start] > width
        for first, after in pairwise(range(word.start, word.end + 1) if is_too_wide else (word.start, word.end)):
            if first > start and edges[after] - edges[start] > width:
                yield (start := first)
    if lattice.cells:
        yield len(lattice.cells)


def _line(lattice: WordLattice, edges: list[int], line: range, lines: list[range]) -> Line:
    origin = edges[line.start]
    lanes: set[tuple[int, int]] = set()
    boxes = []
    for word in lattice.words:
        cells = _shared(word, line)
        if not cells or not (word.is_best or _is_drawn_on(word, line, lines)):
            continue
        is_single = word.end - word.start == 1
        lane = BEST_LANE if word.is_best else CHARACTER_LANE if is_single else _take(lanes, cells, BEST_LANE + 1)
        if word.probability or word.is_best:
            left, right = edges[cells.start] - origin, edges[cells.stop] - origin
            is_cut = word.start < cells.start, word.end > cells.stop
            boxes.append(Box(word, _label(lattice, word, cells, right - left), left, right, lane, is_cut))
    rows: set[tuple[int, int]] = set()
    bands = [
        Band(each.weight, edges[cells.start] - origin, edges[cells.stop] - origin, _take(rows, cells, 0))
        for each in lattice.highlights
        if (cells := _shared(each, line))
    ]
    centres = [(lattice.cells[cell], (edges[cell] + edges[cell + 1]) // 2 - origin) for cell in line]
    return Line(centres, sorted(boxes, key=lambda box: (box.lane, box.left)), bands, edges[line.stop] - origin)


def _shared(span: Word | Highlight, line: range) -> range:
    return range(max(span.start, line.start), min(span.end, line.stop))


def _is_drawn_on(word: Word, line: range, lines: list[range]) -> bool:
    """A word that a line break cuts is drawn once, where most of it lies. Its scraps would all read alike."""
    return len(_shared(word, line)) == word.end - word.start or line == max(
        lines, key=lambda each: len(_shared(word, each))
    )


def _take(taken: set[tuple[int, int]], cells: range, first: int) -> int:
    """Returns the first row in which the cells are free, and takes them."""
    row = next(row for row in count(first) if all((row, cell) not in taken for cell in cells))
    taken.update((row, cell) for cell in cells)
    return row


def _label(lattice: WordLattice, word: Word, cells: range, width: int) -> str:
    """The best path spells out the text, line by line. Any other word is named whole, or by its two ends."""
    if word.is_best:
        part = "".join(lattice.cells[cells.start : cells.stop])
        return "…" * (word.start < cells.start) + part + "…" * (word.end > cells.stop)
    whole, room = "".join(lattice.cells[word.start : word.end]), width // _LABEL_CHARACTER_WIDTH
    if len(cells) == word.end - word.start or len(whole) <= room:
        return whole
    return f"{whole[: room // 2]}…{whole[len(whole) - (room - 1) // 2 :]}"
