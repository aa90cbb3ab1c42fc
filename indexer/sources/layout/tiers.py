"""Puts vertical lines in reading order: tiers (段) from the top down, and the lines of a tier from right to left.

This is the recursive XY-cut of Nagy and Seth (1984). Since there is a gap between any two lines, a cut from top to
bottom is made only where tiers begin or end, as they do beside a headline that spans several.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from indexer.sources.layout.glyphs import Column, middle_value

Span = tuple[float, float]

_TIER_GAP = 0.6  # in ems
# LibreOffice moves the base of ruby nearly half an em out of its line.
_OFF_LINE = 0.6
_RUBY_BETWEEN = 8  # in glyphs
# These keep the time linear on a page that is no ordinary text.
_MAX_DEPTH, _MAX_TIERS = 8, 50


def blocks(columns: list[Column], depth: int = 0) -> Iterator[list[list[Column]]]:
    """Yields each block of text as its lines, and each line as its stretches from the top down."""
    gap = _TIER_GAP * middle_value([column.size for column in columns])
    parts = _tiers(columns, gap)
    if len(parts) == 1:
        parts = _sections(columns, gap)
    if len(parts) == 1 or depth == _MAX_DEPTH:
        yield [sorted(line, key=lambda column: column.top) for line in _lines(columns)]
    else:
        for part in parts:
            yield from blocks(part, depth + 1)


def _tiers(columns: list[Column], gap: float) -> list[list[Column]]:
    tiers: list[list[Column]] = []
    bottom = -float("inf")
    for column in sorted(columns, key=lambda column: column.span):
        if column.span[0] > bottom + gap:
            tiers.append([])
        tiers[-1].append(column)
        bottom = max(bottom, column.span[1])
    return tiers


def _sections(columns: list[Column], gap: float) -> list[list[Column]]:
    """Groups the lines, from the right, for as long as a gap between tiers runs through them all, or through none."""
    sections: list[list[Column]] = []
    covered: list[Span] = []
    for line in _lines(columns):
        own = _merged(_spans(line), gap)
        both = _merged(covered + own, gap)
        if sections and (1 < len(both) <= _MAX_TIERS or len(covered) == len(own) == 1):
            sections[-1] += line
            covered = both
        else:
            sections.append(line)
            covered = own
    return sections


def _spans(line: list[Column]) -> Iterator[Span]:
    """A gap that was drawn across in one go is a space, or a line's justification, and parts no tiers."""
    yield from (column.span for column in line)
    for above, below in pairwise(sorted(line, key=lambda column: column.top)):
        if 0 < below.cells[0].glyphs[0].number - above.cells[-1].glyphs[-1].number <= _RUBY_BETWEEN:
            yield above.span[1], below.span[0]


def _lines(columns: list[Column]) -> list[list[Column]]:
    lines: list[list[Column]] = []
    for column in sorted(columns, key=lambda column: -column.middle):
        if not lines or lines[-1][0].middle - column.middle > _OFF_LINE * max(column.size, lines[-1][0].size):
            lines.append([])
        lines[-1].append(column)
    return lines


def _merged(spans: Iterable[Span], gap: float) -> list[Span]:
    merged: list[Span] = []
    for top, bottom in sorted(spans):
        if merged and top <= merged[-1][1] + gap:
            merged[-1] = merged[-1][0], max(merged[-1][1], bottom)
        else:
            merged.append((top, bottom))
    return merged
