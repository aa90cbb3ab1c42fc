"""Gathers glyphs into lines, and tells the vertical ones from the horizontal.

A font does not say which way its text runs, since browsers set vertical text glyph by glyph in a horizontal font.
Nor do places alone, as Japanese glyphs stand in a grid. But nearly every program draws a line from its start to its
end, so a line runs the way in which glyphs drawn one after another touch.
"""

import re
from collections.abc import Iterable, Sequence
from math import isnan, nan

from indexer.sources.layout.glyphs import JAPANESE_LETTER, Column, Glyph, Run, is_similar, middle_value

# Gaps in ems. Punctuation may be set half an em into its neighbour, and justified lines are stretched.
_OVERLAP, _SOLID, _TOUCHING, _STRETCHED, _SPACED_OUT = -0.7, 0.1, 0.35, 0.6, 1.6
_OFF_LINE = 0.35
_WIDEST_CELL, _LINE_PITCH = 1.7, 2.2
# How many lines back a glyph may continue: ruby is often drawn between the glyphs of its base.
_OPEN_LINES = 3
_HIRAGANA = re.compile("[ぁ-ん]")


def find_lines(glyphs: Sequence[Glyph]) -> tuple[list[Run], list[Column]]:
    """Returns the horizontal runs and the vertical ones. Every glyph is in one of them."""
    rows, cells = list[Run](), list[Run]()
    for run in _runs_across(glyphs):
        (cells if _is_cell(run) else rows).append(run)
    columns, strays = list[Column](), list[Column]()
    for column in _runs_down(cells):
        (columns if _is_vertical(column) else strays).append(column)
    # A few programs draw row by row across the columns. Only text that is set solid gives that away.
    lone = [column.cells[0] for column in strays if not column.gaps]
    by_place = _runs_down(sorted(lone, key=lambda cell: (round(cell.middle), cell.top)))
    found = [column for column in by_place if len(_letters(column)) >= 4 and middle_value(column.gaps) <= _SOLID]
    taken = {cell for column in found for cell in column.cells}
    strays = [column for column in strays if column.cells[0] not in taken]
    columns += found
    if columns:
        adopted = _among(columns, strays, is_mostly_vertical(columns, len(glyphs)))
        columns += [column for column in strays if column in adopted]
        strays = [column for column in strays if column not in adopted]
    return rows + [cell for column in strays for cell in column.cells], columns


def is_mostly_vertical(columns: Iterable[Column], glyph_count: int) -> bool:
    return 3 * sum(len(column.cells) for column in columns) > glyph_count


def _runs_across(glyphs: Iterable[Glyph]) -> list[Run]:
    runs: list[Run] = []
    recent: list[Run] = []
    for glyph in glyphs:
        run = next((run for run in recent if is_similar(run.size, glyph.size)), None)
        if run and _is_beside(run.glyphs[-1], glyph):
            run.glyphs.append(glyph)
            run.right = max(run.right, glyph.right)
        else:
            runs.append(run := Run(glyph))
        if not recent or recent[0] is not run:
            recent = [run, *(other for other in recent if not is_similar(other.size, run.size))][:_OPEN_LINES]
    return runs


def _is_beside(last: Glyph, glyph: Glyph) -> bool:
    gap, rise = (glyph.left - last.right) / last.size, abs(glyph.bottom - last.bottom) / last.size
    return not (last.turns or glyph.turns) and _OVERLAP < gap < _TOUCHING and rise < _OFF_LINE / 2


def _is_cell(run: Run) -> bool:
    if len(run.glyphs) == 1:
        return run.glyphs[0].turns <= 1
    return run.right - run.left < _WIDEST_CELL * run.size and not JAPANESE_LETTER.search(run.text)


def _runs_down(cells: Iterable[Run]) -> list[Column]:
    columns: list[Column] = []
    recent: list[Column] = []
    for cell in cells:
        column = next((column for column in recent if is_similar(column.size, cell.size)), None)
        if column and _is_below(column, cell):
            column.append(cell)
        else:
            columns.append(column := Column(cell))
        recent = [column, *(other for other in recent if not is_similar(other.size, column.size))][:_OPEN_LINES]
    return columns


def _is_below(column: Column, cell: Run) -> bool:
    gap = (cell.top - column.bottom) / column.size
    # A wide gap is the space between two tiers, unless the whole line is spaced out like that.
    is_even = not column.gaps or abs(gap - column.gaps[-1]) < _SOLID
    is_in_line = abs(cell.middle - column.middle) < _OFF_LINE * column.size
    return is_in_line and _OVERLAP < gap < (_SPACED_OUT if is_even else _STRETCHED)


def _is_vertical(column: Column) -> bool:
    """Horizontal lines of one character each, as in a table, are further apart and make no sentence."""
    letters = _letters(column)
    if len(letters) >= 6 and len(set(_HIRAGANA.findall(letters))) >= 2:
        return True
    return len(letters) >= 2 and middle_value(column.gaps) < (_TOUCHING if len(letters) > 2 else _SOLID)


def _letters(column: Column) -> str:
    return "".join(glyph.text for glyph in column.glyphs if not glyph.turns and JAPANESE_LETTER.match(glyph.text))


def _among(columns: list[Column], strays: list[Column], is_vertical_page: bool) -> set[Column]:
    """Returns the doubtful runs that are drawn next to vertical text, and are neither above nor below all of it.

    On a horizontal page they must also stand in the same line as that text, or in the next.
    """
    top, bottom = min(column.top for column in columns), max(column.bottom for column in columns)
    middles = {glyph.number: column.middle for column in columns for glyph in column.glyphs}
    adopted = set()
    for stray in (*strays, *reversed(strays)):
        numbers = [glyph.number for glyph in stray.glyphs]
        before, after = middles.get(numbers[0] - 1, nan), middles.get(numbers[-1] + 1, nan)
        steps = (before - stray.middle) / stray.size, (stray.middle - after) / stray.size
        is_next = any(not isnan(step) if is_vertical_page else -_OFF_LINE < step < _LINE_PITCH for step in steps)
        if is_next and top - stray.size / 2 < stray.bottom and stray.top < bottom + stray.size / 2:
            adopted.add(stray)
            middles.update(dict.fromkeys(numbers, stray.middle))
    return adopted
