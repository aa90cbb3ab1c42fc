"""A phrase with slop. Whoosh's own takes time in the square of the occurrences, and would let every character stray."""

from collections.abc import Iterator

import numpy as np

from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.postings.occurrences import Occurrences
from morph_analyzer.whoosh.postings.sources import IndexSource, Source
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.scoring import Scorer, Scores
from morph_analyzer.whoosh.spelling.graph import Spellings

_POSITION_BITS = 32


class NearPhrase(LatticeQuery):
    """The text is "京都 寺~5": those parts as typed and in order, with fewer than five units between neighbours."""

    def _find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        for part in self.text.rpartition("~")[0].split():
            yield part, Spellings(language.read(part)).find(source)

    def _score(self, language: Language, source: IndexSource, scorer: Scorer) -> Scores:
        slop = int(self.text.rpartition("~")[2])
        totals, ends = np.zeros(scorer.size), None
        for part, found in self._find_words(language, source):
            documents, counts, _ = scorer.live(*found.tally())
            totals[documents] += scorer.score(documents, counts)
            documents, positions = found.places()
            starts = np.sort((documents.astype(np.int64) << _POSITION_BITS) + positions)
            if ends is not None:
                starts = starts[np.searchsorted(ends, starts, "right") > np.searchsorted(ends, starts - slop, "right")]
            ends = starts + len(language.read(part).units)
        matched = np.unique(ends >> _POSITION_BITS) if ends is not None else np.zeros(0, np.int64)
        matched = scorer.live(matched)[0]
        return matched, totals[matched]

    def _as_typed(self) -> str:
        parts, _, slop = self.text.rpartition("~")
        return f'"{parts}"~{slop}'
