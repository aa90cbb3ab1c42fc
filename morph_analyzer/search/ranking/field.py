"""A text field of an index, ready to be searched."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.bm25 import Scorer, Scores, Weighting


class Field(NamedTuple):
    language: Language
    source: Source
    weighting: Weighting = Weighting()

    @property
    def scorer(self) -> Scorer:
        source, weighting = self.source, self.weighting
        return source.cached(weighting, lambda: Scorer(source.lengths, weighting), lambda scorer: 9 * scorer.size)

    def cached_scores(self, key: Hashable, compute: Callable[[], Scores]) -> Scores:
        """The arrays stay in the source's cache, so the caller must not change them."""
        return self.source.cached((self.weighting, key), compute, lambda scores: 16 * len(scores[0]))
