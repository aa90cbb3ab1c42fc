"""Where a search matches one document: as marks in its text, and as passages for the lattice explorer."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from indexer import Document
from indexer.document import MAX_ID_CHARACTERS
from indexer.searching.results import Reason
from morph_analyzer.search.ranking.bm25 import WEAK
from morph_analyzer.search.snippets.matches import Match
from search_demo.web import parameters
from search_demo.web.parameters import Search
from search_demo.web.served_index import Passage, current_index
from search_demo.web.wording import Refusal

_CLAUSE = re.compile(r"[^、。！？…\n]*[、。！？…]?")
_CONTEXT = 12  # characters on each side of a match


class Piece(NamedTuple):
    text: str
    is_match: bool = False
    is_weak: bool = False


class Opened(NamedTuple):
    """A document, with the very matches that its `reasons` count."""

    document: Document
    title: Passage
    text: Passage
    cells: dict[str, Passage]
    reasons: list[Reason]

    @classmethod
    def requested(cls) -> "Opened":
        """Reads the present request. `meant` is the suggestion through which a related document may have been found."""
        index, search, id_ = current_index(), Search.requested(), parameters.text("id", MAX_ID_CHARACTERS)
        if (document := index.document(id_)) is None:
            raise Refusal("no_document", status=404)
        queries = [search.query, *filter(None, [parameters.query("meant", search.any_word)])]
        reasons = [reason for query in queries for reason in index.explain(query, id_, any_word=search.any_word)]
        return cls(document, *index.matches(queries, document, search.any_word), list(dict.fromkeys(reasons)))

    def passage(self, most: int) -> Passage:
        """Returns the clauses around the matches, in `most` characters. Every spelling gets one before any gets two."""
        source, matches = "", []
        for part in (self.title, self.text, *self.cells.values()):
            matches += _moved(part.matches, len(source))
            source += part.text + "\n"
        ranges: list[tuple[int, int]] = []
        for match in _in_turns(matches, source)[:most]:
            wider = _merged([*ranges, _clause(source, match)])
            if sum(end - start + 1 for start, end in wider) <= most:
                ranges = wider
        text, shown = "", []
        for start, end in ranges:
            shown += _moved((each for each in matches if start <= each.start and each.end <= end), len(text) - start)
            text += re.sub(r"[\s\0]", " ", source[start:end]) + " "
        return Passage(text.rstrip() or " ".join(source[:most].split()), shown)


def pieces(text: str, matches: Sequence[Match]) -> list[Piece]:
    """Cuts a text at its matches. Those that overlap make one piece, which is weak if all of them are."""
    ranges = _merged((match.start, match.end) for match in matches)
    sure = {match.start for match in matches if match.weight >= WEAK}
    cuts = [0, *(edge for each in ranges for edge in each), len(text)]
    return [
        Piece(text[start:end], True, sure.isdisjoint(range(start, end))) if number % 2 else Piece(text[start:end])
        for number, (start, end) in enumerate(pairwise(cuts))
    ]


def _in_turns(matches: Iterable[Match], source: str) -> list[Match]:
    """Returns the likeliest match of each spelling, then the second likeliest of each, and so on."""
    seen: Counter[str] = Counter()

    def turn(match: Match) -> int:
        seen[spelling := source[match.start : match.end]] += 1
        return seen[spelling]

    return sorted(sorted(matches, key=lambda match: -match.weight), key=turn)


def _clause(source: str, match: Match) -> tuple[int, int]:
    clauses = _CLAUSE.finditer(source, max(match.start - _CONTEXT, 0), match.end + _CONTEXT)
    around = [each.span() for each in clauses if each.end() > match.start and each.start() < match.end]
    return min([match.start, *(start for start, _ in around)]), max([match.end, *(end for _, end in around)])


def _merged(ranges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        if merged and start < merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


def _moved(matches: Iterable[Match], by: int) -> list[Match]:
    return [match._replace(start=match.start + by, end=match.end + by) for match in matches]
