"""AND, OR and NOT over arrays of documents.

Whoosh's own And, Or and AndNot prune by score in ways that change the top ten, and their negation lets excluded and
deleted documents through. These score every match, and are quicker for doing it in NumPy.
"""

import copy
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from whoosh.matching import Matcher, WrappingMatcher
from whoosh.query import CompoundQuery, Every, Not, Query, Term
from whoosh.searching import SearchContext, Searcher

from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.matcher import ScoredMatcher

Scored = tuple[NDArray[np.int64], NDArray[np.float64]]  # document numbers in rising order, and their scores


class _Combination(CompoundQuery):
    def __init__(self, subqueries: Iterable[Query], boost: float = 1.0) -> None:
        super().__init__(list(subqueries), boost)
        self.depth: int = 1 + max((getattr(_positive(each), "depth", 0) for each in self.subqueries), default=0)

    def __bool__(self) -> bool:
        return True  # Whoosh would skip a filter that is false, though this one matches nothing.

    def __hash__(self) -> int:
        return hash((type(self), self.boost, *self.subqueries))

    def normalize(self) -> Query:
        return self

    def simplify(self, ixreader: Any) -> Query:
        return self

    def with_boost(self, boost: float) -> Query:
        boosted = copy.copy(self)
        boosted.boost = boost
        return boosted

    def estimate_size(self, ixreader: Any) -> int:
        return ixreader.doc_count()

    def estimate_min_size(self, ixreader: Any) -> int:
        return 0

    def matcher(self, searcher: Searcher, context: SearchContext | None = None) -> Matcher:
        documents, scores = self.scored(searcher, context or searcher.context())
        return _CombinationMatcher(documents.tolist(), scores.tolist(), self, searcher)

    def leaves(self) -> Iterator[Query]:
        """Those that are sought. Whoosh takes the terms to highlight from here."""
        return (leaf for query in self.subqueries if not isinstance(query, Not) for leaf in query.leaves())

    def scored(self, searcher: Searcher, context: SearchContext) -> Scored:
        raise NotImplementedError


class AllOf(_Combination):
    """Documents that match every subquery; the scores add up. A Not excludes, and adds nothing."""

    JOINT = " AND "

    def scored(self, searcher: Searcher, context: SearchContext) -> Scored:
        wanted = [each for each in self.subqueries if not isinstance(each, Not)] or [Every()]
        documents, scores = _scored(wanted[0], searcher, context)
        for query in wanted[1:]:
            if len(documents):
                others, more = _scored(query, searcher, context)
                documents, here, there = np.intersect1d(documents, others, assume_unique=True, return_indices=True)
                scores = scores[here] + more[there]
        for query in self.subqueries:
            if isinstance(query, Not) and len(documents):
                kept = ~np.isin(documents, _scored(query.query, searcher, searcher.boolean_context())[0])
                documents, scores = documents[kept], scores[kept]
        return documents, scores * self.boost


class AnyOf(_Combination):
    """Documents that match some subquery; the scores add up. With no subquery, none."""

    JOINT = " OR "

    def scored(self, searcher: Searcher, context: SearchContext) -> Scored:
        is_found, totals = np.zeros(searcher.doc_count_all(), bool), np.zeros(searcher.doc_count_all())
        for query in self.subqueries:
            documents, scores = _scored(query, searcher, context)
            is_found[documents] = True
            totals[documents] += scores
        documents = np.flatnonzero(is_found)
        return documents, totals[documents] * self.boost


class _CombinationMatcher(ScoredMatcher):
    """Also tells a search with `terms=True` which terms each hit holds."""

    def __init__(self, documents: list[int], scores: list[float], query: Query, searcher: Searcher) -> None:
        super().__init__(documents, scores, None)
        self._query, self._searcher = query, searcher

    def term_matchers(self) -> Iterator[Matcher]:
        context = self._searcher.context(needs_current=True)
        for leaf in self._query.leaves():
            for matcher in leaf.matcher(self._searcher, context).term_matchers():
                yield _Follower(matcher, self)


class _Follower(WrappingMatcher):
    """A term's matcher that catches up with the leader whenever it is asked where it is."""

    def __init__(self, child: Matcher, leader: Matcher) -> None:
        super().__init__(child)
        self._leader = leader

    def term(self) -> Any:
        return self.child.term()

    def is_active(self) -> bool:
        if self._leader.is_active() and self.child.is_active() and self.child.id() < self._leader.id():
            self.child.skip_to(self._leader.id())
        return self._leader.is_active() and self.child.is_active()


def all_scores(searcher: Searcher, query: Query) -> Scored:
    """Every match of any query in the whole index."""
    parts = [(np.zeros(0, np.int64), np.zeros(0))]
    for segment, offset in searcher.leaf_searchers():
        documents, scores = _scored(query, segment, searcher.context())
        parts.append((documents + offset, scores))
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])


def _positive(query: Query) -> Query:
    return query.query if isinstance(query, Not) else query


def _scored(query: Query, searcher: Searcher, context: SearchContext) -> Scored:
    """The matches in one segment."""
    if isinstance(query, _Combination):
        return query.scored(searcher, context)
    if isinstance(query, LatticeQuery):
        return query.segment_scores(searcher)
    if isinstance(query, Not):
        return AllOf([query]).scored(searcher, context)
    if query.is_leaf() and not _is_ranked(query, searcher):
        documents = np.fromiter(query.docs(searcher), np.int64)
        return documents, np.full(len(documents), getattr(query, "boost", 1.0), np.float64)
    matcher = query.matcher(searcher, context)
    numbers, scores = [], []
    while matcher.is_active():
        numbers.append(matcher.id())
        scores.append(matcher.score() if context.weighting else 1.0)
        matcher.next()
    return np.array(numbers, np.int64), np.array(scores, np.float64)


def _is_ranked(leaf: Query, searcher: Searcher) -> bool:
    if isinstance(leaf, Every) or getattr(leaf, "constantscore", False):
        return False
    return (
        not (isinstance(leaf, Term) and leaf.fieldname in searcher.schema) or searcher.schema[leaf.fieldname].scorable
    )
