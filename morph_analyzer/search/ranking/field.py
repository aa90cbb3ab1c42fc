"""A text field of an index, ready to be searched."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.bm25 import Scores, Weighting
from morph_analyzer.search.ranking.scorer import Scorer


class Field(NamedTuple):
    language: Language
    source: Source
    weighting: Weighting = Weighting()

    @property
    def scorer(self) -> Scorer:
        source, weighting = self.source, self.weighting
        return source.cached(weighting, lambda: Scorer(source.lengths, weighting), lambda _: 0)

    def cached_scores(self, key: Hashable, compute: Callable[[], Scores]) -> Scores:
        """Returns the scores under `key`, computing them if need be. The caller must not change the arrays."""
        return self.source.cached((self.weighting, key), compute, lambda scores: 24 * len(scores.documents))


# Gives a text field of the same documents by its name, or None if there is none.
FieldFinder = Callable[[str], Field | None]
