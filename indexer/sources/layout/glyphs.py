"""Glyphs, and the boxes that they fill. Distances between them are measured in ems: multiples of the font's size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

KANJI = re.compile("[々〆〇⺀-⿕㐀-鿿豈-﫿\U00020000-\U0003ffff]")
JAPANESE_LETTER = re.compile(f"[ぁ-ヺ]|{KANJI.pattern}")
# Ruby is about half the size of its base; Latin letters among Japanese ones differ far less.
SIMILAR_SIZE = 0.72
_OPENING, _CLOSING = set("「『（〔【〈《﹁﹃︵︹︻︿︽"), set("、。，．」』）〕】〉》︑︒︐﹂﹄︶︺︼﹀︾")


@dataclass(slots=True, eq=False)
class Glyph:
    """A character in its em box, on a page whose y grows downwards. `number` is its place in the order of drawing.

    `space` is the white space before it in that order. `turns` counts its quarter turns clockwise.
    """

    number: int
    text: str
    space: str
    size: float
    left: float
    top: float
    right: float
    bottom: float
    turns: int = 0
    has_ruby: bool = False

    @property
    def is_narrow(self) -> bool:
        """Whether it is of a script that puts spaces between words."""
        return self.text < "\u2000"


class Run:
    """Glyphs that follow one another in a line, and the box around them."""

    __slots__ = ("bottom", "glyphs", "left", "right", "size", "top")

    def __init__(self, glyph: Glyph) -> None:
        self.glyphs, self.size = [glyph], glyph.size
        self.left, self.top, self.right, self.bottom = glyph.left, glyph.top, glyph.right, glyph.bottom

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @property
    def text(self) -> str:
        return "".join(glyph.text for glyph in self.glyphs)


class Column:
    """A stretch of a vertical line. A cell of it is one glyph, or a few upright digits side by side (縦中横)."""

    __slots__ = ("bottom", "cells", "gaps", "middle", "size", "top")

    def __init__(self, cell: Run) -> None:
        self.cells, self.gaps = [cell], list[float]()
        self.middle, self.top, self.bottom, self.size = cell.middle, cell.top, cell.bottom, cell.size

    def append(self, cell: Run) -> None:
        self.gaps.append((cell.top - self.bottom) / self.size)
        self.cells.append(cell)
        self.bottom = max(self.bottom, cell.bottom)

    @property
    def span(self) -> tuple[float, float]:
        """Its top and bottom, less the punctuation that may hang into the space between two tiers."""
        top = self.top + self.size / 2 * (self.cells[0].text in _OPENING)
        return top, max(top, self.bottom - self.size * (self.cells[-1].text in _CLOSING))

    @property
    def glyphs(self) -> list[Glyph]:
        return [glyph for cell in self.cells for glyph in cell.glyphs]


def is_similar(size: float, other: float) -> bool:
    return SIMILAR_SIZE * size < other and SIMILAR_SIZE * other < size


def middle_value(values: Sequence[float]) -> float:
    """The lower median, or 0 if there are no values."""
    return sorted(values)[(len(values) - 1) // 2] if values else 0
