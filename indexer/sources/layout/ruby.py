"""Finds ruby: small kana, or dots of emphasis, just above a horizontal line or just right of a vertical one."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import floor, log2

from indexer.sources.layout.glyphs import SIMILAR_SIZE, Column, Glyph, Run

_READING = re.compile("[ぁ-ヿｦ-ﾟ﹅﹆•◦●○◉◎▲△]+")
_SMALLEST = 0.25
# In ems of the base: how far ruby may be set into its base or away from it, and how far it may overhang.
_OVERLAP, _DISTANCE, _OVERHANG = -0.3, 0.4, 0.5
# More glyphs than this in one square are drawn over one another.
_CROWD = 24

Square = tuple[int, int, int]


def find_ruby(rows: Sequence[Run], columns: Sequence[Column]) -> list[list[Glyph]]:
    """Returns the glyphs of each reading, and sets `has_ruby` on those of its base."""
    lines = [(column.glyphs, True) for column in columns] + [(row.glyphs, False) for row in rows]
    largest = max((glyphs[0].size for glyphs, _ in lines), default=0)
    small = (glyphs for glyphs, _ in lines if glyphs[0].size < SIMILAR_SIZE * largest)
    candidates = [glyphs for glyphs in small if all(_READING.fullmatch(glyph.text) for glyph in glyphs)]
    if not candidates:
        return []
    bases = _Bases(lines, min(glyphs[0].size for glyphs in candidates) / SIMILAR_SIZE)
    readings = []
    for glyphs in candidates:
        under = [list(bases.under(glyph)) for glyph in glyphs]
        if 2 * sum(map(bool, under)) >= len(glyphs):
            readings.append(glyphs)
            for base in (base for some in under for base in some):
                base.has_ruby = True
    return readings


class _Bases:
    """The glyphs that could have ruby, in a grid for each size, whose squares are two to four ems wide."""

    def __init__(self, lines: Sequence[tuple[list[Glyph], bool]], least_size: float) -> None:
        self._squares: dict[Square, list[tuple[Glyph, bool]]] = defaultdict(list)
        for glyphs, is_vertical in lines:
            for glyph in glyphs:
                if glyph.size > least_size and glyph.text.isalnum():
                    self._squares[_square(glyph, _scale(glyph.size))].append((glyph, is_vertical))

    def under(self, ruby: Glyph) -> Iterator[Glyph]:
        for scale in range(_scale(ruby.size / SIMILAR_SIZE), _scale(ruby.size / _SMALLEST) + 1):
            _, x, y = _square(ruby, scale)
            for square in ((scale, x + right, y + down) for right in (-1, 0, 1) for down in (-1, 0, 1)):
                near = self._squares.get(square, [])[:_CROWD]
                yield from (base for base, is_vertical in near if _annotates(ruby, base, is_vertical))


def _scale(size: float) -> int:
    return floor(log2(size)) + 2


def _square(glyph: Glyph, scale: int) -> Square:
    return scale, floor(glyph.left / 2**scale), floor(glyph.top / 2**scale)


def _annotates(ruby: Glyph, base: Glyph, is_vertical: bool) -> bool:
    if is_vertical:
        distance, apart = ruby.left - base.right, max(ruby.top - base.bottom, base.top - ruby.bottom)
    else:
        distance, apart = base.top - ruby.bottom, max(ruby.left - base.right, base.left - ruby.right)
    is_small = _SMALLEST < ruby.size / base.size < SIMILAR_SIZE
    return is_small and _OVERLAP < distance / base.size < _DISTANCE and apart / base.size < _OVERHANG
