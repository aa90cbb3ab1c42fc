"""The words of a lattice that a picture shows."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from morph_analyzer import Analyzer, InputError
from morph_analyzer.search.snippets.matches import Match
from morph_analyzer.text.folding import fold

MAX_CHARACTERS = 1000


class Word(NamedTuple):
    """A word in the picture, which covers `WordLattice.cells[start:end]`."""

    start: int
    end: int
    pos: tuple[str, ...]
    probability: float
    is_best: bool


class Highlight(NamedTuple):
    """A match of a search, which covers `WordLattice.cells[start:end]` whether or not a likely word does."""

    start: int
    end: int
    weight: float


class WordLattice(NamedTuple):
    """`cells` are the pieces of the folded text that no word cuts: mostly characters, and never white space.

    `words` are in an order that does not depend on θ, the best path first, so that each keeps its place in the picture
    as θ moves. To that end, a word that is likely at θ = 1 is always listed, with probability 0 if under the floor.
    """

    cells: list[str]
    words: list[Word]
    theta: float
    highlights: Sequence[Highlight] = ()


def weigh(analyzer: Analyzer, text: str, theta: float, floor: float, matches: Sequence[Match] = ()) -> WordLattice:
    folded = fold(text)
    if len(folded) > MAX_CHARACTERS:
        raise InputError(f"the text is too long to draw; shorten it to {MAX_CHARACTERS:,} characters")
    engine = analyzer._engine

    def spans(theta: float) -> dict[tuple[int, int], tuple[float, int, int]]:
        words = engine.weighted_words(text, theta)[1][["start", "end", "probability", "entry", "tag"]].tolist()
        return {(start, end): (probability, entry, tag) for start, end, probability, entry, tag in words}

    best, usual, current = spans(math.inf), spans(1), spans(theta)
    cuts = sorted({edge for span in best | usual | current for edge in span})
    cells = [(start, end) for start, end in pairwise(cuts) if folded[start:end].strip()]
    starts = {start: number for number, (start, _) in enumerate(cells)}
    ends = {end: number + 1 for number, (_, end) in enumerate(cells)}

    words = []
    for span in sorted(best | usual | current, key=lambda span: (span not in best, -usual.get(span, (0,))[0], span)):
        probability = current.get(span, (0,))[0]
        is_shown = span in best or probability >= floor
        if (is_shown or usual.get(span, (0,))[0] >= floor) and span[0] in starts and span[1] in ends:
            _, entry, tag = best.get(span) or current.get(span) or usual[span]
            pos = engine.morphemes.pos(entry, tag)
            words.append(Word(starts[span[0]], ends[span[1]], pos, probability * is_shown, span in best))
    matched = {(len(fold(text[: match.start])), len(fold(text[: match.end])), match.weight) for match in matches}
    highlights = [
        Highlight(bisect_right(list(ends), start), bisect_left(list(starts), end), weight)
        for start, end, weight in sorted(matched)
    ]
    return WordLattice([folded[start:end] for start, end in cells], words, theta, highlights)
