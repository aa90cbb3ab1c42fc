"""A text field of an index, ready to be searched."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, Protocol

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.bm25 import Scores, Weighting
from morph_analyzer.search.ranking.scorer import Scorer


class Statistics(Protocol):
    """What BM25 must know of the whole collection, when a source holds only some of its documents."""

    @property
    def documents(self) -> int: ...

    @property
    def words(self) -> float: ...

    def holders(self, sought: Sequence[Any], /) -> list[float]:
        """Returns about how many documents hold each: a `TextQuery`, a word's `QueryText`, or a tuple of units."""


class Field(NamedTuple):
    language: Language
    source: Source
    weighting: Weighting = Weighting()
    statistics: Statistics | None = None

    @property
    def scorer(self) -> Scorer:
        _, source, weighting, statistics = self
        return source.cached(weighting, lambda: Scorer(source.lengths, weighting, statistics), lambda _: 0)

    def holders(self, sought: Sequence[Any]) -> Sequence[float | None]:
        """Returns each one's document frequency, or None where its list shows that."""
        return self.statistics.holders(sought) if self.statistics else [None] * len(sought)

    def cached_scores(self, key: Hashable, compute: Callable[[], Scores]) -> Scores:
        """Returns the scores under `key`, computing them if need be. The caller must not change the arrays."""
        return self.source.cached((self.weighting, key), compute, lambda scores: 24 * len(scores.documents))


# Gives a text field of the same documents by its name, or None if there is none.
FieldFinder = Callable[[str], Field | None]
