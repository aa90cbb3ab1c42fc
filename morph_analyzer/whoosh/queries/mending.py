"""Mends the slips in a Whoosh query that is already built, as `correct_query` needs."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial

from whoosh.query import AndNot, Not, Query
from whoosh.searching import Searcher

from morph_analyzer.search.ranking.suggestion import mendable_text, mendings
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.whoosh.compat.query_correction import Misspelt
from morph_analyzer.whoosh.queries.collection import SearcherCollection, all_scores, node_of


def mend_query(
    searcher: Searcher, query: Query, fieldnames: Collection[str], within: str | None = None
) -> dict[str, str]:
    """Returns the new text for each text of these fields that has slips; nothing if no correction has hits.

    With `within`, only texts that are part of it are mended.
    """
    leaves = [leaf for part in _sought(query) for leaf in _text_leaves(part, fieldnames)]
    leaves = [leaf for leaf in leaves if within is None or mendable_text(leaf) in within]
    for mended in mendings(SearcherCollection(searcher.get_parent()), leaves):
        if not all_scores(searcher, query.accept(partial(_with_text, fieldnames, mended))).is_weak.all():
            return mended
    return {}


def _sought(query: Query) -> Iterator[Query]:
    """Yields the leaves that are not excluded."""
    if isinstance(query, AndNot):
        yield from _sought(query.a)
    elif query.is_leaf():
        yield query
    elif not isinstance(query, Not):
        for child in query.children():
            yield from _sought(child)


def _text_leaves(query: Query, fieldnames: Collection[str]) -> list[TextQuery]:
    leaves = node_of(query).leaves() if query.is_leaf() else ()
    return [leaf for leaf, _ in leaves if isinstance(leaf, TextQuery) and leaf.fieldname in fieldnames]


def _with_text(fieldnames: Collection[str], mended: Mapping[str, str], query: Query) -> Query:
    for leaf in _text_leaves(query, fieldnames):
        if (old := mendable_text(leaf)) in mended:
            return query.replace(leaf.fieldname, Misspelt(old), mended[old])
    return query
