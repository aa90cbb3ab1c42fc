"""Where a Whoosh query matches a text: the data behind highlighting and explanations."""

from collections.abc import Iterable, Iterator
from typing import Any

from whoosh import query as stock
from whoosh.analysis import Token

from morph_analyzer.checks import check_text
from morph_analyzer.search.postings import terms
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.search.ranking.words import ExactPhrase, Keyword, WordPattern, WordPrefix
from morph_analyzer.search.snippets.matches import Match, matches_in_text
from morph_analyzer.whoosh.compat.highlight_terms import SoughtWord
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.collection import field_language


def find_matches(query: Any, schema: Any, fieldname: str, text: str) -> list[Match]:
    """Returns the matches of each part of the query that seeks something in that field, in order. They may overlap."""
    leaves = [leaf for leaf in dict.fromkeys(_sought_leaves(query)) if leaf.fieldname == fieldname]
    return matches_in_text(leaves, field_language(schema[fieldname], fieldname), check_text(text)) if leaves else []


def token_matches(tokens: Iterable[Token]) -> list[Match]:
    """Returns a match for each token that some Whoosh analyzer gave."""
    return [Match(t.startchar, t.endchar, str(t.text), "literal", getattr(t, "boost", 1.0)) for t in tokens]


def _sought_leaves(query: Any) -> Iterator[TextQuery]:
    """Yields the core's query for what each leaf seeks, whether the leaf is ours or one of Whoosh's."""
    match query:
        case LatticeQuery():
            yield from (query.leaf(name, 1.0) for name in query.boosts)
        case stock.AndNot() | stock.SpanNot():
            yield from _sought_leaves(query.a)
        case stock.Not():
            return
        case stock.SpanQuery(q=stock.Query()):
            yield from _sought_leaves(query.q)
        case stock.Phrase():
            yield ExactPhrase(query.fieldname, " ".join(map(terms.unmarked, query.words)))
        case stock.Term(text=SoughtWord()):
            yield query.text.query.kind(query.fieldname, terms.unmarked(query.text))
        case stock.Term(text=str()):
            yield Keyword(query.fieldname, query.text)
        case stock.Prefix():
            yield WordPrefix(query.fieldname, query.text)
        case stock.Wildcard():
            yield WordPattern(query.fieldname, query.text)
        case _:
            for child in query.children():
                yield from _sought_leaves(child)
