"""The text of a page that has vertical lines or ruby. Horizontal text stays in the order in which it was drawn."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from indexer.sources.layout.glyphs import KANJI, Column, Glyph, is_similar, middle_value
from indexer.sources.layout.lines import find_lines, is_mostly_vertical
from indexer.sources.layout.ruby import find_ruby
from indexer.sources.layout.tiers import blocks
from indexer.sources.wrapping import STARTS_AN_ITEM, WRAPS

# In ems: the gaps that count as a space, the gap that long ruby may open, and how far short a full line may stop.
_LATIN_SPACE, _SPACE, _RUBY_GAP, _RAGGED = 0.15, 0.7, 1.3, 1.5
_SHORTEST_PROSE = 5
_PROSE = re.compile("[、。，．︑︒]")


class _Line(NamedTuple):
    text: str
    size: float
    # Whether it reaches the foot of a block of prose, so that its sentence goes on in the next line.
    is_full: bool


def rearranged_text(glyphs: Sequence[Glyph]) -> str | None:
    """Returns the page's text in reading order, without its ruby; or None if it has no vertical text and no ruby."""
    rows, columns = find_lines(glyphs)
    readings = find_ruby(rows, columns)
    if not columns and not readings:
        return None
    ruby = {glyph for reading in readings for glyph in reading}
    columns = [column for column in columns if column.cells[0].glyphs[0] not in ruby]
    vertical = {glyph for column in columns for glyph in column.glyphs}
    passages = dict(_vertical_passages(columns, len(glyphs) - len(ruby))) if columns else {}
    pieces: list[str] = []
    last = None
    for glyph in glyphs:
        if glyph.number in passages:
            pieces += "\n", passages[glyph.number]
            last = None
        elif glyph not in ruby and glyph not in vertical:
            pieces += _space_across(last, glyph) if last else "\n", glyph.text
            last = glyph
    # Kana as large as the body may be a line of their own above a big title, so they are only moved out of the way.
    body_size = middle_value([glyph.size for glyph in glyphs if KANJI.match(glyph.text)])
    large = (reading for reading in readings if reading[0].size > 0.8 * body_size)
    return "\n".join(["".join(pieces), *("".join(glyph.text for glyph in reading) for reading in large)]).strip()


def _space_across(last: Glyph, glyph: Glyph) -> str:
    is_in_order = glyph.number == last.number + 1
    gap = (glyph.left - last.right) / last.size
    if abs(glyph.bottom - last.bottom) > last.size / 2 or gap < -1:
        return glyph.space if is_in_order else "\n"
    # Where PDFium takes a page for vertical, it breaks the horizontal lines.
    if is_in_order and not (last.has_ruby or glyph.has_ruby or "\n" in glyph.space):
        return glyph.space
    return " " if _is_space(last, glyph, gap) else ""


def _is_space(last: Glyph, glyph: Glyph, gap: float) -> bool:
    if last.is_narrow and glyph.is_narrow and last.turns == glyph.turns and last.text.isascii():
        return gap > _LATIN_SPACE
    return gap > (_RUBY_GAP if last.has_ruby or glyph.has_ruby else _SPACE)


def _vertical_passages(columns: list[Column], glyph_count: int) -> Iterator[tuple[int, str]]:
    """Yields the first glyph's number and the text: of a vertical page, or of each block on a horizontal one."""
    found = list(blocks(columns))
    for passage in [found] if is_mostly_vertical(columns, glyph_count) else [[block] for block in found]:
        first = min(column.cells[0].glyphs[0].number for block in passage for line in block for column in line)
        lines = [line for block in passage for line in _block_lines(block)]
        joined = (line.text + _line_end(line, after) for line, after in pairwise(lines))
        yield first, "".join(joined) + lines[-1].text


def _block_lines(block: list[list[Column]]) -> Iterator[_Line]:
    texts = [_line_text(line) for line in block]
    foot = max(line[-1].span[1] for line in block)
    is_prose = len(block) > 1 and any(map(_PROSE.search, texts))
    for line, text in zip(block, texts, strict=True):
        is_full = foot - line[-1].bottom < _RAGGED * line[-1].size and len(text) >= _SHORTEST_PROSE
        # A name set against the foot of the line, as under a notice, ends there.
        is_signature = " " in text[-_SHORTEST_PROSE:] and not _PROSE.search(text)
        yield _Line(text, line[-1].size, is_prose and is_full and not is_signature)


def _line_text(line: list[Column]) -> str:
    cells = [cell for column in line for cell in column.cells]
    usual_gap = max(middle_value([gap for column in line for gap in column.gaps]), 0)
    pieces = [cells[0].text]
    for above, cell in pairwise(cells):
        last, glyph = above.glyphs[-1], cell.glyphs[0]
        gap = (cell.top - above.bottom) / above.size
        # Upright letters and digits take a whole em each, however narrow they are.
        is_space = _is_space(last, glyph, gap - usual_gap) if last.turns or not last.is_narrow else gap > 1.5 * _SPACE
        pieces += " " * is_space, cell.text
    return "".join(pieces)


def _line_end(line: _Line, after: _Line) -> str:
    if not is_similar(line.size, after.size):
        return "\n\n"  # A headline never runs on into the body.
    is_between_words = (line.text[-1] + after.text[0]).isascii() or line.text[-1] in "。︒"
    return WRAPS * (line.is_full and not is_between_words and not STARTS_AN_ITEM.match(after.text)) + "\n"
