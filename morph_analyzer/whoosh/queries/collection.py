"""The documents of a Whoosh searcher, as the search core's `Collection`."""

from functools import cached_property
from typing import Any

import numpy as np
from whoosh import scoring
from whoosh.query import Every, MultiTerm, Not, Query, Span, Term
from whoosh.searching import Searcher

from morph_analyzer.errors import InputError
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.ranking import tree
from morph_analyzer.search.ranking.bm25 import Scores, Weighting, no_scores
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import Everything, StoreQuery, TextQuery
from morph_analyzer.whoosh.codec.source import index_source
from morph_analyzer.whoosh.compat.private import length_weight


class SearcherCollection(Collection):
    """The searcher may be that of one segment, as when Whoosh asks for a matcher. Numbers are then the segment's."""

    def __init__(self, searcher: Searcher) -> None:
        self._searcher = searcher
        self._fields: dict[str, Field] = {}
        self._found: dict[tree.Node, list[Occurrences]] = {}
        self.size = searcher.doc_count_all()

    def field(self, name: str) -> Field | None:
        if name not in self._fields and name in (schema := self._searcher.schema):
            language, weighting = field_language(schema[name], name), _weighting(self._searcher.weighting, name)
            self._fields[name] = Field(language, index_source(self._searcher, name), weighting)
        return self._fields.get(name)

    def documents(self) -> np.ndarray:
        return np.fromiter(self._searcher.reader().all_doc_ids(), np.int64)

    def field_scores(self, node: Everything | TextQuery) -> Scores:
        # Text is scored over the whole index and cached, so each segment only takes its share.
        found = super().field_scores(node)
        if not self._searcher.has_parent():
            return found
        offset = self._offset
        share = found.where(slice(*np.searchsorted(found.documents, (offset, offset + self.size))))
        return share._replace(documents=share.documents - offset)

    def spans(self, node: tree.Node, document: int) -> list[Span]:
        """Returns the first and the last unit of each match of the node's texts in a document, in order."""
        rows = (row for found in self._occurrences(node) for row in found.rows_in(self._offset + document))
        return [Span(*ends) for ends in sorted({(start, start + max(size, 1) - 1) for start, size, _, _ in rows})]

    def _occurrences(self, node: tree.Node) -> list[Occurrences]:
        if node not in self._found:
            self._found[node] = [
                found
                for leaf, _ in node.leaves()
                if isinstance(leaf, TextQuery) and (field := self.field(leaf.fieldname))
                for _, found in leaf.find_words(field.language, field.source)
            ]
        return self._found[node]

    @cached_property
    def _offset(self) -> int:
        """The number that the searcher's first document has in the whole index."""
        if not self._searcher.has_parent():
            return 0
        return next(offset for leaf, offset in self._searcher.get_parent().leaf_searchers() if leaf is self._searcher)

    def store_scores(self, node: StoreQuery) -> Scores:
        parts = [no_scores()]
        for segment, offset in self._searcher.leaf_searchers():
            found = _stock_scores(node.query, segment)
            parts.append(found._replace(documents=found.documents + offset))
        return Scores(*map(np.concatenate, zip(*parts, strict=True)))


def all_scores(searcher: Searcher, query: Query) -> Scores:
    """Returns every match of any query, and its score."""
    return SearcherCollection(searcher).scores(node_of(query))


def node_of(query: Query) -> tree.Node:
    """Returns the core's tree for a query. Whoosh's own classes, except Not, become leaves that Whoosh runs."""
    if hasattr(query, "node"):
        return query.node()
    if isinstance(query, Not):
        return tree.Not(node_of(query.query))
    is_scan = isinstance(query, MultiTerm) or (isinstance(query, Every) and query.fieldname is not None)
    return StoreQuery(query, is_scan)


def field_language(field: Any, fieldname: str) -> Language:
    if not hasattr(type(field), "language"):
        raise InputError(f"the field {fieldname!r} is {type(field).__name__}; this needs it to be a LatticeField")
    return field.language


def _weighting(model: scoring.WeightingModel, fieldname: str) -> Weighting:
    """Follows a searcher's BM25F, TF_IDF or Frequency. Any other model gets BM25."""
    if isinstance(model, scoring.MultiWeighting):
        model = model.weightings.get(fieldname, model.default)
    if isinstance(model, scoring.Frequency | scoring.TF_IDF):
        return Weighting(saturates=False, has_idf=isinstance(model, scoring.TF_IDF))
    if isinstance(model, scoring.BM25F):
        return Weighting(model.K1, length_weight(model, fieldname))
    usual = Weighting()
    return Weighting(getattr(model, "K1", usual.k1), getattr(model, "B", usual.b))


def _stock_scores(query: Query, segment: Searcher) -> Scores:
    if query.is_leaf() and not _is_ranked(query, segment):
        return Scores.sure(np.fromiter(query.docs(segment), np.int64), getattr(query, "boost", 1.0))
    matcher = query.matcher(segment, segment.context())
    numbers, scores = [], []
    while matcher.is_active():
        numbers.append(matcher.id())
        scores.append(matcher.score())
        matcher.next()
    return Scores.sure(np.array(numbers, np.int64), np.array(scores, np.float64))


def _is_ranked(leaf: Query, searcher: Searcher) -> bool:
    if isinstance(leaf, Every) or getattr(leaf, "constantscore", False):
        return False
    return (
        not (isinstance(leaf, Term) and leaf.fieldname in searcher.schema) or searcher.schema[leaf.fieldname].scorable
    )
