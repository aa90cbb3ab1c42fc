"""Wraps a query tree of the search core in Whoosh's query classes. `collection.node_of` goes the other way."""

from whoosh.query import ConstantScoreQuery, Every, Not, NullQuery, Query, Term

from morph_analyzer.search.postings.terms import LENGTH
from morph_analyzer.search.ranking import tree
from morph_analyzer.whoosh.queries.all_words import AllWords
from morph_analyzer.whoosh.queries.any_words import AnyWords
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.proximity import NearPhrase
from morph_analyzer.whoosh.queries.words import ExactPhrase, Keyword, SureKeyword, WordPattern, WordPrefix

_TEXT_QUERIES: list[type[LatticeQuery]] = [
    AllWords,
    AnyWords,
    ExactPhrase,
    Keyword,
    NearPhrase,
    SureKeyword,
    WordPattern,
    WordPrefix,
]
_WRAPPERS = {wrapper.kind: wrapper for wrapper in _TEXT_QUERIES}


class _HasField(ConstantScoreQuery):
    """It says how it is typed, since `whoosh3` cannot print its base class."""

    def __str__(self) -> str:
        return f"{self.child.fieldname}:*"

    __unicode__ = __str__


def wrapped(node: tree.Node | None) -> Query:
    match node:
        case tree.TextQuery():
            query = _WRAPPERS[type(node)](node.fieldname, node.text, node.boost, min_weight=node.min_weight)
            if isinstance(query, AllWords):
                query.other_fields = getattr(node, "other_fields", ())
            return query
        case tree.Group():
            return (AllOf if isinstance(node, tree.AllOf) else AnyOf)(map(wrapped, node.parts), node.boost)
        case tree.Not():
            return Not(wrapped(node.part))
        case tree.Everything(fieldname=None):
            return Every(boost=node.boost)
        case tree.Everything():
            # Every(fieldname) would walk all the field's terms.
            return AllOf([_HasField(Term(node.fieldname, LENGTH))], node.boost)
        case tree.StoreQuery():
            return node.query if node.boost == 1 else node.query.with_boost(node.query.boost * node.boost)
    return NullQuery
