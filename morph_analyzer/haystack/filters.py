"""From a SearchQuerySet's filters to a Whoosh query. No query string lies between, so a value is never syntax."""

import logging
import re
from collections.abc import Iterable, Iterator
from typing import Any

from haystack.constants import FUZZY_WHOOSH_MAX_EDITS, FUZZY_WHOOSH_MIN_PREFIX
from haystack.fields import DecimalField
from whoosh.fields import ID, NUMERIC, Schema
from whoosh.query import Every, FuzzyTerm, Query, Term

from morph_analyzer.errors import InputError
from morph_analyzer.haystack.conditions import Condition, Filters, Group, read_group
from morph_analyzer.haystack.conditions import LatticeSearchQuery as LatticeSearchQuery  # Pickles name it here.
from morph_analyzer.haystack.facets import SortKey
from morph_analyzer.haystack.syntax import parse_with_ranges, unescaped, without_escapes
from morph_analyzer.haystack.values import ValueRange, decimal
from morph_analyzer.search.ranking import tree
from morph_analyzer.search.ranking.parsing.keywords import as_exclusion, run_query
from morph_analyzer.search.ranking.parsing.parser import term_query
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token
from morph_analyzer.search.ranking.tree import with_leaves
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh import LatticeField, LatticeParser
from morph_analyzer.whoosh.parsing.fields import SchemaFields, range_leaf
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.collection import node_of
from morph_analyzer.whoosh.queries.wrapping import wrapped

_SELECTED_FACET = re.compile(r'(\w+):"(.*)"', re.DOTALL)
_PATTERNS = {"startswith": "{}*", "endswith": "*{}", "contains": "*{}*"}


class Translator:
    def __init__(
        self, schema: Schema, unified_index: Any, content_field: str, query_fields: Iterable[str], is_strict: bool
    ) -> None:
        """With `is_strict`, a filter on an unknown field is an error, unless it is one of several alternatives."""
        self._schema, self._index, self._content, self._is_strict = schema, unified_index, content_field, is_strict
        self._query_fields = [self._field(name) for name in query_fields]

    def query(self, asked: str) -> Query:
        if not isinstance(asked, Filters):
            return self.typed(self._content, asked)
        boosted = [self._words(self._content, word).with_boost(factor) for word, factor in asked.boosts.items()]
        return AllOf([self._all(Group.of(asked.tree)), *([AnyOf([*boosted, Every(boost=0.0)])] if boosted else [])])

    def typed(self, name: str, text: str) -> Query:
        """Written by the programmer, who may name any field."""
        return parse_with_ranges(without_escapes(text), name, self._schema, self._range)

    def visitors(self, name: str, text: str) -> Query:
        """Typed by a visitor, who may name only the fields that the settings allow."""
        allowed = Schema(**{each: self._schema[each] for each in (name, *self._query_fields)})
        return LatticeParser(name, allowed).parse(without_escapes(text))

    def content_text(self, asked: str) -> str:
        """Returns the texts that are sought in the content field, with a space between them."""
        return " ".join(self._content_texts(Group.of(asked.tree))) if isinstance(asked, Filters) else asked

    def narrowing(self, text: str) -> Query:
        if group := read_group(text):
            return self._all(group)
        selected = _SELECTED_FACET.fullmatch(text)
        if selected and selected[1] in self._schema and isinstance(self._schema[selected[1]], ID):
            return AnyOf([Term(selected[1], selected[2]), self.typed(self._content, text)])
        return self.typed(self._content, text)

    def sort_key(self, key: str) -> SortKey:
        name = key.removeprefix("-")
        name = name if name == "score" else self._field(name)
        return SortKey(name, key.startswith("-"), decimal if self._is_decimal(name) else None)

    def _field(self, name: str) -> str:
        if (found := self._index_name(name)) not in self._schema:
            raise InputError(f"no search index has a field {name!r}; choose from {', '.join(self._schema.names())}")
        return found

    def _index_name(self, name: str) -> str:
        return self._content if name == "content" else self._index.get_index_fieldname(name)

    def _is_decimal(self, name: str) -> bool:
        return isinstance(self._index.all_searchfields().get(name), DecimalField)

    def _content_texts(self, group: Group) -> Iterator[str]:
        for part in () if group.is_negated else group.parts:
            if isinstance(part, Group):
                yield from self._content_texts(part)
            elif self._index_name(part.field) == self._content and isinstance(part.value, str) and part.kind != "not":
                yield part.value

    def _all(self, group: Group) -> Query:
        query = self._group(group, is_optional=False)
        return Every() if query is None else query

    def _group(self, group: Group, is_optional: bool) -> Query | None:
        """Returns None if the group sets no condition."""
        is_optional = is_optional or (group.is_any and len(group.parts) > 1)
        queries = (
            self._group(part, is_optional) if isinstance(part, Group) else self._condition(part, is_optional)
            for part in group.parts
        )
        if not (parts := [query for query in queries if query is not None]):
            return None
        joined = (AnyOf if group.is_any else AllOf)(parts)
        return _excluding(joined) if group.is_negated else joined

    def _condition(self, condition: Condition, is_optional: bool) -> Query | None:
        field, test, kind, value = condition
        if kind == "alt_parser" or _is_empty_search(condition):
            return None
        try:
            name = self._field(field)
        except InputError as error:
            if self._is_strict and not is_optional:
                raise
            logging.getLogger("haystack").warning("A filter matches nothing: %s", error)
            return AnyOf([])
        if kind == "raw":
            return self.typed(name, value)
        if kind == "auto_query":
            return self.visitors(name, value)
        query = self._filter(
            name, "exact" if kind == "exact" and test in (*_PATTERNS, "content", "fuzzy") else test, value
        )
        return _excluding(query) if kind == "not" else query

    def _filter(self, name: str, test: str, value: Any) -> Query:
        if test == "in":
            return AnyOf([self._filter(name, "exact", each) for each in value])
        if test == "range":
            return self._range(name, value[0], value[1], False, False)
        if test in ("gt", "gte"):
            return self._range(name, value, "", test == "gt", False)
        if test in ("lt", "lte"):
            return self._range(name, "", value, False, test == "lt")
        if test in ("content", "exact") and value and self._is_decimal(name):
            return self._range(name, value, value, False, False)
        if test == "exact" or isinstance(self._schema[name], NUMERIC):
            return self._term(Token(Kind.PHRASE, value), name) or AnyOf([])
        if isinstance(self._schema[name], LatticeField) and unescaped(value) != value:
            return AnyOf([self._words(name, value, test), self._words(name, unescaped(value), test)])
        return self._words(name, value, test)

    def _range(self, name: str, start: str, end: str, skip_start: bool, skip_end: bool) -> Query:
        """An empty end is open."""
        if not self._is_decimal(name) and not isinstance(self._schema[name], LatticeField):
            return range_leaf(name, self._schema, start, end, skip_start, skip_end)
        key = decimal if self._is_decimal(name) else fold
        if any(key(text) is None for text in (start, end) if text):
            return AnyOf([])
        first, last = (key(text) if text else None for text in (start, end))
        return ValueRange(name, key, first, last, skip_start, skip_end, is_text=name == self._content)

    def _term(self, token: Token, name: str) -> Query | None:
        fields = SchemaFields(self._schema)
        language = fields.language(name)
        is_run = language and token.kind is Kind.LITERAL
        node = run_query(token.text, name, language) if language and is_run else term_query(token, name, fields)
        return None if node is None else wrapped(node)

    def _words(self, name: str, text: str, test: str = "content") -> Query:
        if getattr(self._index.all_searchfields().get(name), "field_type", "") == "edge_ngram":
            test = "startswith"
        words = [text] if isinstance(self._schema[name], ID) or not text else text.split()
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


def _is_empty_search(condition: Condition) -> bool:
    """Tells whether it is an empty search box, which the stock backend takes as no condition at all."""
    field, test, kind, value = condition
    if field != "content" or test != "content" or kind in ("exact", "not"):
        return False
    return not (value.strip() if kind == "auto_query" else value)
