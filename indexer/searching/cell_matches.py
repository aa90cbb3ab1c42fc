"""Which cells of a row a query matches, and where in them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from indexer.cells import Layout
from indexer.schema import Card
from morph_analyzer.search.postings.kinds import describe_kinds
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.postings.units import Units
from morph_analyzer.search.ranking.bm25 import WEAK
from morph_analyzer.search.snippets.matches import Match
from morph_analyzer.text.folding import FoldedText


class MatchedCell(NamedTuple):
    column: str
    text: str
    matches: list[Match]
    is_title: bool


def matched_cells(
    found: Sequence[tuple[str, Occurrences]], source: Source, number: int, card: Card, title: str | None
) -> list[MatchedCell]:
    """Returns the title, if it is given, and the other cells, but not the text, in which the words were found.

    A word that has a likely match anywhere in the row is not shown where it matches by accident.
    """
    if not card.layout or not found:
        return []
    ends = source.barriers_in(number)
    skipped_cells = 2 if title is None else 1
    by_cell = defaultdict(list)
    for word, occurrences in found if len(ends) > skipped_cells else ():
        rows = occurrences.rows_in(number, ends[skipped_cells - 1] + 1)
        least = WEAK if rows and any(row[3] >= WEAK for row in occurrences.rows_in(number)) else 0
        for position, span, kinds, weight in rows:
            if span and weight >= least:
                cell = bisect_left(ends, position)
                by_cell[cell].append((position - ends[cell - 1] - 1, span, word, kinds, weight))
    if not by_cell:
        return []
    layout = Layout.unpacked(card.layout)
    cells = [("", ""), (layout.title, title or ""), *layout.searched_cells(card.own_id, card.columns)]
    if len(ends) != len(cells):  # Another release took other values for words. `rebuild` mends that.
        return []
    matched = []
    for cell, located in sorted(by_cell.items()):
        column, text = cells[cell]
        units = Units(FoldedText(text))
        matches = {
            Match(*units.source_range(start, start + span), word, describe_kinds(kinds), weight)
            for start, span, word, kinds, weight in located
            if start + span <= units.count
        }
        if matches:
            matched.append(MatchedCell(column, text, sorted(matches), cell == 1))
    return matched
