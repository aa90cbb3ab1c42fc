"""AND, OR and NOT as Whoosh queries that the search core runs. Pickles name this module.

Whoosh's own And, Or and AndNot prune by score in ways that change the top ten, and their negation lets excluded and
deleted documents through. These score every match.
"""

import copy
from collections.abc import Iterable, Iterator
from typing import Any

from whoosh.matching import Matcher
from whoosh.query import CompoundQuery, Not, Query
from whoosh.searching import SearchContext, Searcher

from morph_analyzer.search.ranking import tree
from morph_analyzer.whoosh.queries.collection import all_scores, node_of
from morph_analyzer.whoosh.queries.matcher import GroupMatcher


class _Combination(CompoundQuery):
    kind: type[tree.Group]

    def __init__(self, subqueries: Iterable[Query], boost: float = 1.0) -> None:
        super().__init__(list(subqueries), boost)

    def node(self) -> tree.Node:
        return self.kind(tuple(map(node_of, self.subqueries)), boost=self.boost)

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
        documents, scores, _ = all_scores(searcher, self)
        return GroupMatcher(documents.tolist(), scores.tolist(), self, searcher)

    def leaves(self) -> Iterator[Query]:
        """Yields the leaves that are sought, not excluded. Whoosh takes the terms to highlight from here."""
        return (leaf for query in self.subqueries if not isinstance(query, Not) for leaf in query.leaves())


class AllOf(_Combination):
    """Documents that match every subquery; the scores add up. A Not excludes, and adds nothing."""

    JOINT = " AND "
    kind = tree.AllOf


class AnyOf(_Combination):
    """Documents that match some subquery; the scores add up. With no subquery, none."""

    JOINT = " OR "
    kind = tree.AnyOf
