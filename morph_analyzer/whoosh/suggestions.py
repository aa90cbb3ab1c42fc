"""Suggestions for "Did you mean", for a Whoosh searcher."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice

from whoosh.query import AndNot, Not, Query
from whoosh.searching import Searcher

from morph_analyzer.errors import InputError
from morph_analyzer.search.ranking.parsing.parser import parse
from morph_analyzer.search.ranking.suggestion import mendable_text, mendings, suggestions
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.whoosh.compat.query_correction import Misspelt
from morph_analyzer.whoosh.parsing.fields import SchemaFields
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.boolean import all_scores
from morph_analyzer.whoosh.queries.collection import SearcherCollection, field_language


def suggest(searcher: Searcher, fieldname: str | Iterable[str], text: str, limit: int = 5) -> list[str]:
    """Returns corrected queries that have hits, best first; none if the text has no slip that the index can mend.

    The text is read as `LatticeParser` reads it, and keeps its operators, field names and quotes.
    """
    if not isinstance(limit, int) or limit < 0:
        raise InputError(f"the limit cannot be {limit!r}; give a whole number, 0 or more")
    names, fields = [fieldname] if isinstance(fieldname, str) else list(fieldname), SchemaFields(searcher.schema)
    fields.require(names or [""])
    for name in names:
        field_language(searcher.schema[name], name)
    parse_text = partial(parse, fields=fields, defaults=dict.fromkeys(names, 1.0))
    return list(islice(suggestions(SearcherCollection(searcher.get_parent()), text, parse_text), limit))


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
    leaves = query.node().leaves() if isinstance(query, LatticeQuery) else ()
    return [leaf for leaf, _ in leaves if isinstance(leaf, TextQuery) and leaf.fieldname in fieldnames]


def _with_text(fieldnames: Collection[str], mended: Mapping[str, str], query: Query) -> Query:
    for leaf in _text_leaves(query, fieldnames):
        if (old := mendable_text(leaf)) in mended:
            return query.replace(leaf.fieldname, Misspelt(old), mended[old])
    return query
