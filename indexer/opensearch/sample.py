"""Some fetched documents, as a collection that the search core scores with the statistics of the whole index."""

from collections.abc import Sequence

import numpy as np

from indexer.opensearch import clauses
from indexer.opensearch.candidates import condition
from indexer.opensearch.commit import Commit
from indexer.opensearch.documents import Fetched, Postings
from indexer.opensearch.layout import TEXT_FIELDS
from indexer.searching.named_columns import ValueQuery
from indexer.searching.views import View, is_view
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Lengths, Source
from morph_analyzer.search.ranking.bm25 import Scores
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import StoreQuery


class Sample(Collection):
    def __init__(self, commit: Commit, fetched: Sequence[Fetched]) -> None:
        self.commit, self.fetched, self.size = commit, fetched, len(fetched)
        self._fields = {}
        for name in TEXT_FIELDS:
            source = _FetchedSource([each.postings[name] for each in fetched], commit.schema[name].format.field_boost)
            self._fields[name] = Field(commit.language, source, statistics=commit.statistics[name])

    def field(self, name: str) -> Field | None:
        text = self._fields["text"]
        return text._replace(source=View(text.source, name)) if is_view(name) else self._fields.get(name)

    def documents(self) -> np.ndarray:
        return np.arange(self.size)

    def store_scores(self, node: StoreQuery) -> Scores:
        """Only the server knows the columns, so it says which of these documents match."""
        commit, numbers = self.commit, {each.key: number for number, each in enumerate(self.fetched)}
        here = commit.everything.narrowed(clauses.one_of("_id", numbers))
        matching = here.narrowed(condition(node, commit.language, commit.columns))
        pages = commit.server.sorted_hits(
            matching.index, {"query": matching.clause, "sort": ["order"], "_source": False}
        )
        found = np.array(sorted(numbers[hit["_id"]] for hit in pages), np.int64)
        return Scores.sure(found, 0.0 if isinstance(node.query, ValueQuery) else 1.0)


class _FetchedSource(Source):
    def __init__(self, documents: Sequence[Postings], boost: float) -> None:
        super().__init__()
        self._documents, self._boost = documents, boost

    def read(self, term: bytes) -> Occurrences:
        found = Occurrences()
        for number, postings in enumerate(self._documents):
            if (value := postings.value(term)) is not None:
                found.read(number, value)
        return found

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        return sorted(set().union(*(postings.terms_from(prefix, first) for postings in self._documents)))

    def read_lengths(self) -> Lengths:
        found = self.read(terms.LENGTH)
        return Lengths.decoded(found, [self._boost] * len(found), len(self._documents))

    def frequency(self, term: bytes) -> float:
        return float(self.occurrences(term).tally()[1].sum())
