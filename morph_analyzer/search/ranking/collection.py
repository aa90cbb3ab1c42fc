"""Runs a query tree against the documents of a store. Every match is scored, so a first page is always exact."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from morph_analyzer.search.ranking.bm25 import Scores, no_scores
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import AllOf, AnyOf, Everything, Node, Not, StoreQuery, TextQuery
from morph_analyzer.search.spelling.slips.indexed_words import IndexedWords


class Collection(ABC):
    """Documents that are numbered from 0 up to `size`. Some of the numbers may be those of deleted documents."""

    size: int

    @abstractmethod
    def field(self, name: str) -> Field | None:
        """Returns a text field, or None if there is no field of that name."""

    @abstractmethod
    def documents(self) -> np.ndarray:
        """Returns the numbers of the documents that are not deleted, in rising order."""

    def indexed_words(self, name: str) -> IndexedWords | None:
        """Returns the words of a text field, from which suggestions are made."""
        return (field := self.field(name)) and IndexedWords(field.language, field.source)

    def store_scores(self, node: StoreQuery) -> Scores:
        """Runs a query of the store's own. Only a store that makes such queries needs this."""
        raise NotImplementedError

    def scores(self, node: Node) -> Scores:
        """Returns all the documents that match, with their scores."""
        match node:
            case AllOf():
                found = self._all_of(node.parts)
            case AnyOf():
                found = self._any_of(node.parts)
            case Not():
                return self._all_of((node,))
            case StoreQuery():
                found = self.store_scores(node)
            case Everything(fieldname=None):
                found = Scores.sure(self.documents())
            case Everything() | TextQuery():
                found = self.field_scores(node)
        return found._replace(values=found.values * node.boost)

    def field_scores(self, node: Everything | TextQuery) -> Scores:
        """Returns the scores of a leaf that names a text field, before its boost."""
        field = self.field(node.fieldname or "")
        if field is None:
            return no_scores()
        if isinstance(node, Everything):
            return Scores.sure(np.flatnonzero(~np.isnan(field.source.lengths.boosts)))
        unboosted = node if node.boost == 1 else replace(node, boost=1.0)
        return field.cached_scores(unboosted, lambda: node.score(field, self.field))

    def _all_of(self, parts: tuple[Node, ...]) -> Scores:
        first, *others = [part for part in parts if not isinstance(part, Not)] or [Everything()]
        found = self.scores(first)
        for part in others:
            if len(found.documents):
                more = self.scores(part)
                both, here, there = np.intersect1d(found.documents, more.documents, True, return_indices=True)
                weights = np.minimum(found.weights[here], more.weights[there])
                found = Scores(both, found.values[here] + more.values[there], weights)
        for part in parts:
            if isinstance(part, Not) and len(found.documents):
                found = found.where(~np.isin(found.documents, self.scores(part.part).documents))
        return found

    def _any_of(self, parts: tuple[Node, ...]) -> Scores:
        totals, weights = np.zeros((2, self.size))
        for part in parts:
            found = self.scores(part)
            totals[found.documents] += found.values
            weights[found.documents] = np.maximum(weights[found.documents], found.weights)
        documents = (weights > 0).nonzero()[0]
        return Scores(documents, totals[documents], weights[documents])
