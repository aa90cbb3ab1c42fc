"""From a SearchQuerySet's filters to a Whoosh query. No query string lies between, so a value is never syntax."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from haystack.backends import BaseSearchQuery, SearchNode
from haystack.constants import FUZZY_WHOOSH_MAX_EDITS, FUZZY_WHOOSH_MIN_PREFIX
from whoosh.fields import ID, NUMERIC, Schema
from whoosh.query import Every, FuzzyTerm, Query, Term

from morph_analyzer.errors import InputError
from morph_analyzer.haystack.facets import moment
from morph_analyzer.search.ranking import tree
from morph_analyzer.search.ranking.parsing.keywords import as_exclusion, run_query
from morph_analyzer.search.ranking.parsing.parser import term_query
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token
from morph_analyzer.search.ranking.tree import with_leaves
from morph_analyzer.whoosh import LatticeParser
from morph_analyzer.whoosh.parsing.fields import SchemaFields, range_leaf
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.collection import node_of
from morph_analyzer.whoosh.queries.wrapping import wrapped

_SELECTED_FACET = re.compile(r'(\w+):"(.*)"', re.DOTALL)
_PATTERNS = {"startswith": "{}*", "endswith": "*{}", "contains": "*{}*"}


class Filters(str):
    """Haystack hands a backend a string, which it also logs. This one carries the filters that it describes."""

    tree: SearchNode
    boosts: dict[str, float]


class LatticeSearchQuery(BaseSearchQuery):
    def build_query(self) -> Filters:
        filters = Filters(super().build_query())
        filters.tree, filters.boosts = self.query_filter, self.boost
        return filters

    def build_query_fragment(self, field: str, filter_type: str, value: Any) -> str:
        return f"{field}__{filter_type}={value}"

    def clean(self, query_fragment: Any) -> Any:
        """Nothing needs escaping, and an escape would change the facet value that FacetedSearchForm passes through."""
        return query_fragment


class Translator:
    def __init__(self, schema: Schema, unified_index: Any, content_field: str, query_fields: Iterable[str]) -> None:
        self._schema, self._index, self._content = schema, unified_index, content_field
        self._query_fields = [self._field(name) for name in query_fields]

    def query(self, asked: str) -> Query:
        if not isinstance(asked, Filters):
            return self.typed(self._content, asked)
        boosted = [self._words(self._content, word).with_boost(factor) for word, factor in asked.boosts.items()]
        return AllOf([self._node(asked.tree), *([AnyOf([*boosted, Every(boost=0.0)])] if boosted else [])])

    def typed(self, name: str, text: str) -> Query:
        """Written by the programmer, who may name any field."""
        return LatticeParser(name, self._schema).parse(text)

    def visitors(self, name: str, text: str) -> Query:
        """Typed by a visitor, who may name only the fields that the settings allow."""
        allowed = Schema(**{each: self._schema[each] for each in (name, *self._query_fields)})
        return LatticeParser(name, allowed).parse(text)

    def content_text(self, asked: str) -> str:
        """Returns the texts that are sought in the content field, with a space between them."""
        return " ".join(self._content_texts(asked.tree)) if isinstance(asked, Filters) else asked

    def narrowing(self, text: str) -> Query:
        selected = _SELECTED_FACET.fullmatch(text)
        if selected and selected[1] in self._schema and isinstance(self._schema[selected[1]], ID):
            return AnyOf([Term(selected[1], selected[2]), self.typed(self._content, text)])
        return self.typed(self._content, text)

    def sort_key(self, key: str) -> tuple[str, bool]:
        name = key.removeprefix("-")
        return name if name == "score" else self._field(name), key.startswith("-")

    def _field(self, name: str) -> str:
        found = self._content if name == "content" else self._index.get_index_fieldname(name)
        if found not in self._schema:
            raise InputError(f"no search index has a field {name!r}; choose from {', '.join(self._schema.names())}")
        return found

    def _content_texts(self, node: Any) -> Iterator[str]:
        for child in () if node.negated else node.children:
            if not isinstance(child, tuple):
                yield from self._content_texts(child)
            elif self._field(node.split_expression(child[0])[0]) == self._content:
                text = getattr(child[1], "query_string", child[1])
                if isinstance(text, str) and getattr(child[1], "input_type_name", None) != "not":
                    yield text

    def _node(self, node: Any) -> Query:
        parts = []
        for child in node.children:
            if isinstance(child, tuple):
                name, test = node.split_expression(child[0])
                parts.append(self._filter(self._field(name), test, child[1]))
            elif child.children:
                parts.append(self._node(child))
        joined = (AnyOf if node.connector == SearchNode.OR else AllOf)(parts) if parts else Every()
        return _excluding(joined) if node.negated and parts else joined

    def _filter(self, name: str, test: str, value: Any) -> Query:
        kind = getattr(value, "input_type_name", None)
        value = value.query_string if kind else value
        if kind == "raw":
            return self.typed(name, str(value))
        if kind == "auto_query":
            return self.visitors(name, str(value))
        if kind == "not":
            return _excluding(self._filter(name, test, value))
        if test == "in":
            return AnyOf([self._filter(name, "exact", each) for each in value])
        if test == "range":
            return range_leaf(name, self._schema, _text(value[0]), _text(value[1]), False, False)
        if test in ("gt", "gte"):
            return range_leaf(name, self._schema, _text(value), "", test == "gt", False)
        if test in ("lt", "lte"):
            return range_leaf(name, self._schema, "", _text(value), False, test == "lt")
        if kind == "exact" or test == "exact" or isinstance(self._schema[name], NUMERIC):
            return self._term(Token(Kind.PHRASE, _text(value)), name) or AnyOf([])
        return self._words(name, _text(value), test)

    def _term(self, token: Token, name: str) -> Query | None:
        fields = SchemaFields(self._schema)
        language = fields.language(name)
        is_run = language and token.kind is Kind.LITERAL
        node = run_query(token.text, name, language) if language and is_run else term_query(token, name, fields)
        return None if node is None else wrapped(node)

    def _words(self, name: str, text: str, test: str = "content") -> Query:
        if getattr(self._index.all_searchfields().get(name), "field_type", "") == "edge_ngram":
            test = "startswith"
        words = [text] if isinstance(self._schema[name], ID) else text.split()
        tokens = [
            Token(Kind.WORD, _PATTERNS[test].format(word)) if test in _PATTERNS else Token(Kind.LITERAL, word)
            for word in words
        ]
        found = [query for token in tokens if (query := self._term(token, name)) is not None]
        if test == "fuzzy":
            near = [
                FuzzyTerm(name, word.lower(), 1.0, FUZZY_WHOOSH_MAX_EDITS, min(FUZZY_WHOOSH_MIN_PREFIX, len(word)))
                for word in words
            ]
            return AnyOf([AllOf(found), AllOf(near)]) if found else AnyOf([])
        return AllOf(found) if found else AnyOf([])


def _excluding(query: Query) -> Query:
    return wrapped(with_leaves(tree.Not(node_of(query)), lambda leaf, is_out: as_exclusion(leaf) if is_out else leaf))


def _text(value: Any) -> str:
    if isinstance(value, date):
        exact = moment(value)
        return f"{exact.year:04}{exact:%m%d%H%M%S%f}" if hasattr(value, "hour") else f"{exact.year:04}{exact:%m%d}"
    return str(value)
