"""Runs a query tree against the documents of a store. Every match is scored, so a first page is always exact."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from morph_analyzer.search.ranking.bm25 import Scores, no_scores
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import AllOf, AnyOf, Everything, Node, Not, StoreQuery, TextQuery


class Collection(ABC):
    """Documents that are numbered from 0 up to `size`. Some of the numbers may be those of deleted documents."""

    size: int

    @abstractmethod
    def field(self, name: str) -> Field | None:
        """Returns a text field, or None if there is no field of that name."""

    @abstractmethod
    def documents(self) -> np.ndarray:
        """Returns the numbers of the documents that are not deleted, in rising order."""

    def store_scores(self, node: StoreQuery) -> Scores:
        """Runs a query of the store's own. Only a store that makes such queries needs this."""
        raise NotImplementedError

    def scores(self, node: Node) -> Scores:
        """Returns the numbers of all the documents that match, in rising order, and their scores."""
        match node:
            case AllOf():
                documents, scores = self._all_of(node.parts)
            case AnyOf():
                documents, scores = self._any_of(node.parts)
            case Not():
                return self._all_of((node,))
            case StoreQuery():
                documents, scores = self.store_scores(node)
            case Everything(fieldname=None):
                documents = self.documents()
                scores = np.ones(len(documents))
            case Everything() | TextQuery():
                documents, scores = self.field_scores(node)
        return documents, scores * node.boost

    def field_scores(self, node: Everything | TextQuery) -> Scores:
        """Returns the scores of a leaf that names a text field, before its boost."""
        field = self.field(node.fieldname or "")
        if field is None:
            return no_scores()
        if isinstance(node, Everything):
            documents = np.flatnonzero(~np.isnan(field.source.lengths.boosts))
            return documents, np.ones(len(documents))
        return field.cached_scores(replace(node, boost=1.0), lambda: node.score(field))

    def _all_of(self, parts: tuple[Node, ...]) -> Scores:
        first, *others = [part for part in parts if not isinstance(part, Not)] or [Everything()]
        documents, scores = self.scores(first)
        for part in others:
            if len(documents):
                found, more = self.scores(part)
                documents, here, there = np.intersect1d(documents, found, assume_unique=True, return_indices=True)
                scores = scores[here] + more[there]
        for part in parts:
            if isinstance(part, Not) and len(documents):
                kept = ~np.isin(documents, self.scores(part.part)[0])
                documents, scores = documents[kept], scores[kept]
        return documents, scores

    def _any_of(self, parts: tuple[Node, ...]) -> Scores:
        is_found, totals = np.zeros(self.size, bool), np.zeros(self.size)
        for part in parts:
            documents, scores = self.scores(part)
            is_found[documents] = True
            totals[documents] += scores
        documents = np.flatnonzero(is_found)
        return documents, totals[documents]
