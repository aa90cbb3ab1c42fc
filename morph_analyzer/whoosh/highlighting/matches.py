"""Where a whole query matches a text: the data behind highlighting and explanations."""

from collections.abc import Iterator
from typing import Any

from whoosh import query as stock

from morph_analyzer.whoosh.postings import terms
from morph_analyzer.whoosh.queries.base import LatticeQuery, Match
from morph_analyzer.whoosh.queries.words import ExactPhrase, Keyword, WordPattern, WordPrefix


def find_matches(query: Any, schema: Any, fieldname: str, text: str) -> list[Match]:
    """The matches of each part of the query that seeks something in that field, in order. They may overlap."""
    leaves = dict.fromkeys(leaf for leaf in sought_leaves(query) if leaf.fieldname == fieldname)
    return sorted({match for leaf in leaves for match in leaf.locate(schema[fieldname], text)})


def sought_leaves(query: Any) -> Iterator[LatticeQuery]:
    if isinstance(query, stock.AndNot):
        yield from sought_leaves(query.a)
    elif isinstance(query, stock.Not):
        return
    elif leaf := as_lattice_query(query):
        yield leaf
    else:
        for child in query.children():
            yield from sought_leaves(child)


def as_lattice_query(query: Any) -> LatticeQuery | None:
    """Our query for what a leaf seeks, be it ours or one of Whoosh's."""
    if isinstance(query, LatticeQuery):
        return query
    if isinstance(query, stock.Phrase):
        return ExactPhrase(query.fieldname, " ".join(map(terms.unmarked, query.words)))
    if isinstance(query, stock.Term) and isinstance(query.text, str):
        text = terms.unmarked(query.text)
        return (Keyword if text == query.text else ExactPhrase)(query.fieldname, text)
    if isinstance(query, stock.Prefix):
        return WordPrefix(query.fieldname, query.text)
    if isinstance(query, stock.Wildcard):
        return WordPattern(query.fieldname, query.text)
    return None
